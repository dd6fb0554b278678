"""Turns what users pass into stored numbers, or says what is wrong with it."""

from collections.abc import Callable, Sequence
from math import isfinite, prod
from numbers import Number, Real
from typing import Any

import numpy as np

from framesafe._engine.arrays import (
    FLOAT,
    Data,
    FloatArray,
    Shape,
    at_index,
    components_first,
    item_at,
    shape_of,
)
from framesafe._engine.dispatch import attempt, first_refused
from framesafe._engine.switch import in_c
from framesafe._engine.tensors import LIBRARIES, Tensors
from framesafe._kernels import vector
from framesafe._kernels.primitives import Checked
from framesafe._values.shared.tensor_inputs import (
    REFUSE,
    TensorPolicy,
    as_kept,
    batch_shape,
    read_tensor,
)
from framesafe._values.shared.units import NO_UNIT, RELATIVE, Unit, UnitError, in_degrees, is_from
from framesafe._values.shared.unwrapping import NUMBERS, unwrapped
from framesafe.errors import InvalidTypeError, InvalidValueError

_NUMERIC = (float, int, np.ndarray, list, tuple, np.floating, np.integer)
_KINDS = {
    "b": "booleans",
    "c": "complex numbers",
    "S": "text",
    "U": "text",
    "m": "times",
    "M": "times",
}
_AXES = {"x": (1.0, 0.0, 0.0), "y": (0.0, 1.0, 0.0), "z": (0.0, 0.0, 1.0)}

# Up to here, a mask is the quickest test of an array. Beyond, it would take memory.
_FEW = 65_536
# Up to here, a copy takes less time than that mask.
_TINY = 8

Error = type[InvalidValueError]


def _is_real(entry: object) -> bool:
    # Decimal is a Number but not Real; a complex number is the only other such.
    return isinstance(entry, Real) or (isinstance(entry, Number) and not isinstance(entry, complex))


def as_floats(
    given: object, what: str, error: Error = InvalidValueError, unit: Unit = NO_UNIT
) -> FloatArray:
    """`given` as an array, which may share its memory. A quantity must fit `unit`."""
    if type(given) is np.ndarray and given.dtype is FLOAT:
        return given
    given = unwrapped(given, what, error, unit)
    try:
        array = np.asarray(given)
    except ValueError:
        raise error(f"{what} must be a regular array, but its rows differ in length") from None
    kind = array.dtype.kind
    if array.dtype is FLOAT or kind in "iu":
        return array.astype(FLOAT, copy=False)
    if kind != "f" and not (kind == "O" and all(map(_is_real, array.flat))):
        raise InvalidTypeError(
            f"{what} must be real numbers, not {_KINDS.get(kind, 'other objects')}: {given!r:.80}"
        )
    try:
        with np.errstate(all="ignore"):
            return array.astype(FLOAT, copy=False)
    except OverflowError:
        raise error(f"{what} has a number too large for a float") from None


@in_c
def read(
    given: object,
    item_shape: Shape,
    what: str,
    error: Error = InvalidValueError,
    tensors: TensorPolicy = REFUSE,
) -> Data:
    """The components of `given`. A batch may share its memory: a kernel must copy it."""
    if type(given) is np.ndarray and given.shape == item_shape == (3,) and given.dtype is FLOAT:
        return tuple(given.tolist())
    listed: Any = given if item_shape else (given,)
    if (
        (type(listed) is list or type(listed) is tuple)
        and item_shape in ((), (len(listed),))
        and NUMBERS.issuperset(map(type, listed))
    ):
        try:
            return tuple(map(float, listed))
        except OverflowError:
            pass  # reported below
    if LIBRARIES and (kept := as_kept(given, tensors)):
        return read_tensor(kept, item_shape, what, error)
    array = as_floats(given, what, error)
    if array.shape == item_shape:
        return tuple((array if array.ndim == 1 else array.ravel()).tolist())
    batch = batch_shape(array.shape, item_shape, what, error)
    return components_first(array.reshape(*batch, prod(item_shape)))


def read_finite(
    given: object,
    what: str,
    error: Error = InvalidValueError,
    degrees: bool = False,
    item_shape: Shape = (3,),
    unit: Unit = NO_UNIT,
    tensors: TensorPolicy = REFUSE,
) -> Data:
    """A stored copy of `given`, in radians if it came in degrees.

    `degrees` speaks of plain numbers. A quantity has its own unit, which must fit `unit`.
    """
    raw: Data | None
    try:
        raw = read(given, item_shape, what, error, tensors)
    except UnitError:  # so that plain numbers pay nothing for units
        raw = None
    if raw is None:
        numbers_only = as_floats(given, what, error, in_degrees(unit) if degrees else unit)
        raw = read(numbers_only, item_shape, what, error)
    if type(raw) is tuple and not degrees and isfinite(sum(raw)):
        return raw
    if type(raw) is Tensors and not degrees:
        return raw
    data = attempt(vector.finite_radians if degrees else vector.finite, raw)
    if data is None:
        index = first_refused(vector.finite, raw)
        numbers = item_at(raw, index)
        shown = list(numbers) if item_shape else numbers[0]
        raise error(f"{what} must be finite, not {shown}{at_index(index)}")
    return data


def _is_finite(array: FloatArray) -> bool:
    if array.size <= _FEW:
        return int(np.count_nonzero(np.isfinite(array))) == array.size
    return isfinite(array.min()) and isfinite(array.max())


def read_number(
    given: object,
    what: str,
    error: Error = InvalidValueError,
    degrees: bool = False,
    unit: Unit = NO_UNIT,
    tensors: TensorPolicy = REFUSE,
) -> Data:
    """One finite number per item. A batch may share its memory."""
    if type(given) is float and not degrees and isfinite(given):
        return (given,)
    if type(given) in NUMBERS or (type(given) is np.ndarray and given.size <= _TINY):
        return read_finite(given, what, error, degrees, (), unit)
    if LIBRARIES and (kept := as_kept(given, tensors)):
        return read_finite(kept, what, error, degrees, (), tensors=tensors)
    array = as_floats(given, what, error, in_degrees(unit) if degrees else unit)
    if array.size > 1 and not degrees and _is_finite(array):
        return array[np.newaxis]
    return read_finite(array, what, error, degrees, ())


def read_axis(given: object, error: Error, tensors: TensorPolicy) -> Data:
    """A unit vector, from three numbers of any length or from a letter."""
    if isinstance(given, str):
        if given not in _AXES:
            raise error(f"axis must be 'x', 'y', 'z' or three numbers, not {given!r}")
        return _AXES[given]
    return require(
        vector.unit,
        "axis has zero length",
        read_finite(given, "axis", error, unit=RELATIVE, tensors=tensors),
        error=error,
    )


def read_tolerance(given: float, what: str, unit: Unit = NO_UNIT) -> float:
    tolerance = read_number(given, what, unit=unit)
    if shape_of(tolerance) or tolerance[0] < 0:
        raise InvalidValueError(f"{what} must be one number, zero or more, not {given!r:.80}")
    return float(tolerance[0])


def is_numeric(given: object) -> bool:
    """Whether an operator should try to use `given` as a number or an array of them."""
    if isinstance(given, _NUMERIC):
        return True
    if hasattr(given, "__array__"):  # a value has that too, but keeps out of NumPy's operators
        return getattr(given, "__array_ufunc__", True) is not None
    is_sequence = isinstance(given, Sequence) and not isinstance(given, str | bytes)
    # A bare unit of pint, if left to itself, would wrap the value.
    return is_sequence or _is_real(given) or is_from("pint", given)


def require(
    kernel: Callable[..., Checked],
    complaint: str,
    *operands: Data,
    error: Error = InvalidValueError,
) -> Data:
    """`kernel` on every item, or an error with the index of the first that it refuses."""
    data = attempt(kernel, *operands)
    if data is None:
        raise error(complaint + at_index(first_refused(kernel, *operands)))
    return data


def draw_normal(
    shape: int | Shape, item: Shape, rng: "np.random.Generator | int | None"
) -> FloatArray:
    """Standard normal numbers of the shape `item`, for a user's `shape` of batch and `rng`."""
    try:
        return np.random.default_rng(rng).standard_normal((*np.broadcast_shapes(shape), *item))
    except (TypeError, ValueError) as error:
        raise InvalidValueError(
            f"cannot draw the shape {shape!r} with rng={rng!r}: {error}"
        ) from None
