"""Chooses the path for a kernel by the size of the batch, and broadcasts its operands."""

from collections.abc import Callable, Iterator, Sequence
from math import prod

import numpy as np

from framesafe._engine import blocks, switch
from framesafe._engine.arrays import (
    Data,
    FloatArray,
    Shape,
    allocate,
    broadcast,
    common_shape,
    freeze,
    shape_of,
)
from framesafe._engine.tensor_replay import replay
from framesafe._engine.tensors import LIBRARIES, Tensors
from framesafe._engine.tracing import Kernel
from framesafe._kernels.primitives import Checked, Item

# Up to here, a Python loop costs less than one NumPy call per step.
SMALL = 8
# Operands that must be copied to become flat are copied this many items at a time.
_PIECE = 16_384

_Result = tuple[FloatArray, bool]
_Key = tuple[int | slice, ...]


@switch.in_c
def run(kernel: Callable[..., Item], *operands: Data) -> Data:
    """`kernel` applied to every item."""
    for operand in operands:
        if type(operand) is not tuple:
            if LIBRARIES and Tensors in map(type, operands):
                return replay(kernel, operands)
            return freeze(_run_batch(kernel, operands)[0])
    return kernel(*operands)


@switch.in_c
def attempt(kernel: Callable[..., Checked], *operands: Data) -> Data | None:
    """`kernel` applied to every item, or None if it refuses any. In tensors, that item is NaN."""
    for operand in operands:
        if type(operand) is not tuple:
            if LIBRARIES and Tensors in map(type, operands):
                return replay(kernel, operands)
            rows, accepted = _run_batch(kernel, operands)
            return freeze(rows) if accepted else None
    numbers, accepted = kernel(*operands)
    return numbers if accepted else None


def first_refused(kernel: Callable[..., Checked], *operands: Data) -> Shape:
    """The index of the first item that `kernel` refuses."""
    shape = common_shape([shape_of(operand) for operand in operands])
    flat = [broadcast(operand, shape).reshape(len(operand), -1) for operand in operands]
    low, high = 0, prod(shape)
    while high - low > 1:
        middle = (low + high) // 2
        if attempt(kernel, *[operand[:, low:middle] for operand in flat]) is not None:
            low = middle
        else:
            high = middle
    return tuple(int(index) for index in np.unravel_index(low, shape))


def _run_batch(kernel: Kernel, operands: Sequence[Data]) -> _Result:
    count = -1
    for operand in operands:
        if not isinstance(operand, tuple):
            flags = operand.flags
            if (
                operand.ndim != 2
                or count not in (-1, operand.shape[1])
                or not (flags.forc and flags.aligned)
            ):
                return _run_any_layout(kernel, operands)
            count = operand.shape[1]
    if 0 < count <= SMALL:
        return _item_by_item(kernel, operands, count)
    return blocks.fill(kernel, operands, None, 0, count)


def _run_flat(kernel: Kernel, operands: Sequence[Data]) -> _Result:
    """On operands that were not flat when the extension first saw them."""
    if not switch.level:
        return _run_batch(kernel, operands)
    count = next(o.shape[1] for o in operands if not isinstance(o, tuple))
    out = allocate(blocks.width(kernel, operands), count)
    return out, _fill(kernel, operands, out, 0, count)


def _fill(kernel: Kernel, operands: Sequence[Data], out: FloatArray, start: int, stop: int) -> bool:
    """Fills `out[:, start:stop]` from flat operands, and tells whether all were accepted."""
    accepted = switch.native.fill(kernel, out[:, start:stop], *operands) if switch.level else None
    return blocks.fill(kernel, operands, out, start, stop)[1] if accepted is None else accepted


def _run_any_layout(kernel: Kernel, operands: Sequence[Data]) -> _Result:
    shapes = {operand.shape[1:] for operand in operands if not isinstance(operand, tuple)}
    shape = shapes.pop()
    if shapes:
        shape = common_shape([shape_of(operand) for operand in operands])
        operands = [o if isinstance(o, tuple) else broadcast(o, shape) for o in operands]
    count = prod(shape)
    if count <= _PIECE or all(isinstance(o, tuple) or o.flags.c_contiguous for o in operands):
        out, accepted = _run_flat(kernel, _flat(operands, ()))
    else:
        out, accepted = allocate(blocks.width(kernel, operands), count), True
        for start, stop, key in _pieces(shape):
            accepted &= _fill(kernel, _flat(operands, key), out, start, stop)
    return out.reshape(len(out), *shape), accepted


def _flat(operands: Sequence[Data], key: _Key) -> list[Data]:
    return [
        o if isinstance(o, tuple) else np.require(o[key], None, ["C", "A"]).reshape(len(o), -1)
        for o in operands
    ]


def _pieces(shape: Shape) -> Iterator[tuple[int, int, _Key]]:
    """Ranges of the flattened batch, and the index that picks each from an operand."""
    axis = next(n for n in range(len(shape)) if prod(shape[n + 1 :]) <= _PIECE)
    inner = prod(shape[axis + 1 :])
    start, step = 0, _PIECE // inner
    for outer in np.ndindex(shape[:axis]):
        for first in range(0, shape[axis], step):
            last = min(first + step, shape[axis])
            stop = start + (last - first) * inner
            yield start, stop, (slice(None), *outer, slice(first, last))
            start = stop


def _item_by_item(kernel: Kernel, operands: Sequence[Data], count: int) -> _Result:
    columns = [[o] * count if isinstance(o, tuple) else map(tuple, o.T.tolist()) for o in operands]
    results = list(map(kernel, *columns))
    accepted = True
    if type(results[0][0]) is tuple:
        accepted = all(verdict for _, verdict in results)
        results = [numbers for numbers, _ in results]
    return np.array(results, order="F").T, accepted
