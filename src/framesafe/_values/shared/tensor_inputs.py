"""Turns the tensors that users pass into stored numbers."""

from collections.abc import Sequence
from math import prod

from framesafe._engine.arrays import Data, Shape
from framesafe._engine.tensors import Kept, Tensors, screen
from framesafe.errors import InvalidTypeError, InvalidValueError

# What a reader of numbers does with a tensor: `REFUSE`, `IF_KEPT` or `if_kept_or_with(...)`.
TensorPolicy = Sequence[Data] | None
# For a function that works on NumPy's numbers only.
REFUSE: TensorPolicy = None
# For a constructor. A tensor stays one only if the user marked it with `keep`.
IF_KEPT: TensorPolicy = ()


def if_kept_or_with(*operands: Data) -> TensorPolicy:
    """For an operation. If one of its other `operands` holds tensors, a tensor needs no `keep`."""
    return operands


def as_kept(given: object, policy: TensorPolicy) -> Kept | None:
    """`given`, if it is to stay a tensor."""
    if policy is None:
        return None
    if isinstance(given, Kept):
        return given
    for operand in policy:
        if isinstance(operand, Tensors) and isinstance(given, operand.library.tensor_class):
            return Kept(operand.library, given)
    return None


def batch_shape(
    shape: Shape, item_shape: Shape, what: str, error: type[InvalidValueError]
) -> Shape:
    """What comes before `item_shape` in the `shape` of an array or a tensor."""
    batch = shape[: len(shape) - len(item_shape)]
    if batch + item_shape != shape:
        inner = ", ".join(map(str, item_shape))
        raise error(
            f"{what} must have shape {item_shape}, or (..., {inner}) for a batch, not {shape}"
        )
    return batch


def read_tensor(
    kept: Kept, item_shape: Shape, what: str, error: type[InvalidValueError]
) -> Tensors:
    """A copy, in float32 or float64. An item that is not finite is refused."""
    library, tensor, xp = kept.library, kept.tensor, kept.library.xp
    if not library.is_real(tensor.dtype):
        raise InvalidTypeError(f"{what} must be real numbers, not {tensor.dtype}")
    batch = batch_shape(tuple(tensor.shape), item_shape, what, error)
    was_bfloat16 = tensor.dtype == xp.bfloat16
    if tensor.dtype not in (xp.float32, xp.float64):
        tensor = library.convert(tensor, xp.float32, tensor)
    if len(item_shape) != 1:
        tensor = tensor.reshape((*batch, prod(item_shape)))
    return screen(library, library.move_axis(tensor, -1, 0), was_bfloat16)
