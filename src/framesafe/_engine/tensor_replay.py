"""Replays a kernel on tensors. It never reads a number, so it never waits for a device."""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from operator import and_
from typing import Any

import numpy as np

from framesafe._engine.arrays import Data, Shape, common_shape, shape_of
from framesafe._engine.tensor_steps import tensor_function
from framesafe._engine.tensors import Library, Tensor, Tensors
from framesafe._engine.tracing import Kernel
from framesafe._kernels.stand_ins import Precision
from framesafe.errors import InvalidTypeError


def aligned(operands: Sequence[Data]) -> list[Tensors]:
    """The operands with one library and one dtype. At least one of them must hold tensors."""
    held = [operand for operand in operands if isinstance(operand, Tensors)]
    library, like = held[0].library, held[0].rows[0]
    if any(operand.library is not library for operand in held):
        raise InvalidTypeError(
            "values of PyTorch and of JAX do not mix. Convert one of them with to_numpy(value), "
            "which drops its gradient"
        )
    dtype = reduce(library.xp.promote_types, {operand.rows[0].dtype for operand in held})

    def align(operand: Data) -> Tensors:
        if not isinstance(operand, Tensors):
            return Tensors(library, tuple(library.convert(np.array(operand), dtype, like)))
        if operand.rows[0].dtype == dtype:
            return operand
        rows = [library.convert(row, dtype, like) for row in operand.rows]
        return Tensors(library, rows, operand.valid)

    return [align(operand) for operand in operands]


@cache
def _prepare(
    library: Library, kernel: Kernel, widths: tuple[int, ...], precision: Precision
) -> Callable[..., Any]:
    steps, xp = tensor_function(kernel, widths, precision), library.xp

    def function(*components: Tensor) -> tuple[list[Tensor], Tensor]:
        like = components[0]
        rows, accepted = steps(
            xp, lambda x: library.convert(x, like.dtype, like), library.store, *components
        )
        if accepted is not None:
            rows = [xp.where(accepted, row, 0.0) for row in rows]
        return library.store(rows), accepted

    return library.compile(function)


def _common_shape(library: Library, shapes: list[Shape]) -> Shape:
    """Under `torch.compile` a length may be a symbol, which NumPy would fix to one number."""
    batches = [shape for shape in shapes if shape] or shapes
    if all(shape == batches[0] for shape in batches):
        return batches[0]
    try:
        return tuple(library.xp.broadcast_shapes(*batches))
    except (RuntimeError, ValueError):
        return common_shape(batches)  # raises the usual error


def replay(kernel: Kernel, operands: Sequence[Data]) -> Tensors:
    """`kernel` on every item. An item is refused if the kernel or an operand refuses it."""
    operands = [o.screened() if isinstance(o, Tensors) else o for o in operands]
    tensors = aligned(operands)
    library, components = tensors[0].library, [row for t in tensors for row in t.rows]
    shape = _common_shape(library, [shape_of(t) for t in tensors])
    precision: Precision = "float32" if components[0].dtype == library.xp.float32 else "float64"
    rows, accepted = _prepare(library, kernel, tuple(map(len, tensors)), precision)(*components)
    rows = [row if row.shape == shape else library.xp.broadcast_to(row, shape) for row in rows]
    masks = [mask for mask in (*(t.valid for t in tensors), accepted) if mask is not None]
    return Tensors(library, rows, reduce(and_, masks))
