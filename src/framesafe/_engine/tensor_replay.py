"""Replays a kernel on tensors. It never reads a number, so it never waits for a device."""

from collections.abc import Callable, Sequence
from functools import cache, reduce
from operator import and_
from typing import Any

import numpy as np

from framesafe._engine.arrays import Data, Shape, common_shape, shape_of
from framesafe._engine.tensor_steps import Variant, tensor_function
from framesafe._engine.tensors import Library, Tensor, Tensors
from framesafe._engine.tracing import Kernel
from framesafe._kernels.tensor_checks import BOUNDED
from framesafe.errors import InvalidTypeError


def leader(operands: Sequence[Data]) -> tuple[Library, Tensor]:
    """The library of the operands that hold tensors, and a tensor with the dtype of a result."""
    held = [operand for operand in operands if isinstance(operand, Tensors)]
    library = held[0].library
    if any(operand.library is not library for operand in held):
        raise InvalidTypeError(
            "values of PyTorch and of JAX do not mix. Convert one of them with to_numpy(value), "
            "which drops its gradient"
        )
    rows = [operand.rows[0] for operand in held]
    dtype = library.common_dtype(rows)
    return library, next(row for row in rows if row.dtype == dtype)


def rows_like(operand: Data, library: Library, like: Tensor) -> Sequence[Tensor]:
    """The components as tensors with the dtype of `like`."""
    if isinstance(operand, tuple):
        return [library.scalar(number, like) for number in operand]
    if not isinstance(operand, Tensors):
        return tuple(library.convert(np.array(operand), like.dtype, like))
    if operand.rows[0].dtype == like.dtype:
        return operand.rows
    return [library.convert(row, like.dtype, like) for row in operand.rows]


def _is_same(a: Shape, b: Shape) -> bool:
    """Tuples compare their items before their lengths, which would constrain a symbolic one."""
    return len(a) == len(b) and a == b


def result_shape(library: Library, shapes: list[Shape]) -> Shape:
    """Under `torch.compile` a length may be a symbol, which NumPy would fix to one number."""
    batches = [shape for shape in shapes if shape] or shapes
    if all(_is_same(shape, batches[0]) for shape in batches):
        return batches[0]
    try:
        return tuple(library.xp.broadcast_shapes(*batches))
    except (RuntimeError, ValueError):
        return common_shape(batches)  # raises the usual error


@cache
def _prepare(
    library: Library, kernel: Kernel, variant: Variant, floats: tuple[int, ...]
) -> Callable[..., Any]:
    """A function of `like` and the components. Those at the places `floats` are no tensors."""
    steps, xp = tensor_function(kernel, variant), library.xp

    def function(like: Tensor, components: list[Tensor]) -> tuple[list[Tensor], Tensor]:
        def constant(number: float) -> Tensor:
            return library.scalar(number, like)

        for place in floats:
            components[place] = constant(components[place])
        rows, accepted = steps(xp, constant, library.store, *components)
        if accepted is not None and kernel not in BOUNDED:
            rows = [xp.where(accepted, row, 0.0) for row in rows]
        return library.store(rows), accepted

    return library.jit(function) if library.jit else function


def replay(kernel: Kernel, operands: Sequence[Data]) -> Tensors:
    """`kernel` on every item. An item is refused if the kernel or an operand refuses it."""
    operands = [o.screened() if isinstance(o, Tensors) else o for o in operands]
    held = [operand for operand in operands if isinstance(operand, Tensors)]
    library, like = leader(held)
    shape = result_shape(library, [shape_of(operand) for operand in operands])
    components: list[Tensor] = []
    floats: list[int] = []
    for operand in operands:
        if isinstance(operand, tuple):
            floats += range(len(components), len(components) + len(operand))
            components += operand
        else:
            components += rows_like(operand, library, like)
    # Most numbers of a robot's links are 0 or 1, and a compiler is spared the steps on those.
    # PyTorch is not: a result that is left without any step would have no gradient, not even 0.
    known = [(n, components[n]) for n in floats if library.jit and components[n] in (0.0, 1.0)]
    variant = Variant(
        tuple(map(len, operands)),
        "float32" if like.dtype == library.xp.float32 else "float64",
        any(operand.was_bfloat16 for operand in held),
        tuple(known),
    )
    rows, accepted = _prepare(library, kernel, variant, tuple(floats))(like, components)
    masks = [operand.valid for operand in held] + ([] if accepted is None else [accepted])
    *rows, valid = [
        row if _is_same(row.shape, shape) else library.xp.broadcast_to(row, shape)
        for row in (*rows, reduce(and_, masks))
    ]
    return Tensors(library, rows, valid, variant.was_bfloat16)
