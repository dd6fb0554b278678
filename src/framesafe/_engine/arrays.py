"""How numbers are stored.

One item is a tuple of floats. A batch is a read-only float64 array of shape
`(components, *shape)`, so that each component lies contiguous in memory. The numbers of
PyTorch or JAX are `Tensors`.
"""

from collections.abc import Callable, Sequence
from ctypes import addressof, c_char
from struct import Struct
from typing import TypeAlias

import numpy as np
from numpy import ndarray
from numpy.typing import NDArray

from framesafe._engine.switch import in_c
from framesafe._engine.tensors import Tensors
from framesafe.errors import InvalidValueError

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]
Numbers: TypeAlias = float | FloatArray
Booleans: TypeAlias = bool | NDArray[np.bool_]
Data: TypeAlias = tuple[float, ...] | FloatArray  # to checkers, `Tensors` pass for either
Shape: TypeAlias = tuple[int, ...]

FLOAT = np.dtype(np.float64)


class _Packers(dict[int, Callable[..., bytes]]):
    def __missing__(self, count: int) -> Callable[..., bytes]:
        return self.setdefault(count, Struct(f"{count}d").pack)


PACK = _Packers()


def allocate(rows: int, count: int) -> FloatArray:
    """An empty array that starts on a cache line, so that no vector load straddles two."""
    if count < 1024:
        return np.empty((rows, count))
    memory = np.empty(rows * count + 8)
    return np.ndarray(
        (rows, count), FLOAT, memory, -addressof(c_char.from_buffer(memory.data)) % 64
    )


def freeze(array: FloatArray) -> Data:
    """Stored form for an array of components that nobody else can write to."""
    if array.ndim == 1:
        return tuple(array.tolist())
    if isinstance(base := array.base, np.ndarray):
        base.setflags(write=False)
    array.setflags(write=False)
    return array


def shape_of(data: Data) -> Shape:
    return () if isinstance(data, tuple) else data.shape[1:]


def components_first(array: FloatArray) -> FloatArray:
    return array.T if array.ndim < 3 else array.transpose(-1, *range(array.ndim - 1))


def components_last(rows: FloatArray) -> FloatArray:
    return rows.T if rows.ndim == 2 else rows.transpose(*range(1, rows.ndim), 0)


@in_c
def export(data: Data, item_shape: Shape) -> FloatArray:
    """A read-only array with the components last, as users lay them out."""
    if type(data) is tuple:
        # An array over bytes is read-only from the start, and the quickest to make.
        return ndarray(item_shape, FLOAT, PACK[len(data)](*data))
    if type(data) is Tensors:
        tensor: FloatArray = data.export(item_shape)  # checkers see NumPy's types throughout
        return tensor
    rows = np.asarray(data)
    return components_last(rows).reshape(rows.shape[1:] + item_shape)


def component(data: Data, index: int) -> Numbers:
    number: Numbers = data[index]
    return number


def item_at(data: Data, index: Shape) -> tuple[float, ...]:
    return data if isinstance(data, tuple) else tuple(export(data, (len(data),))[index].tolist())


def common_shape(shapes: Sequence[Shape]) -> Shape:
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = " and ".join(str(shape) for shape in shapes if shape)
        raise InvalidValueError(
            f"batches of shapes {listed} do not broadcast: counting from the last axis, "
            "lengths must be equal or 1. Indexing with [:, None] adds an axis"
        ) from None


def broadcast(data: Data, shape: Shape) -> FloatArray:
    """A view of `data` as a batch of `shape`."""
    if type(data) is Tensors:
        return data.rearranged(lambda row: data.library.xp.broadcast_to(row, shape))
    array = np.asarray(data)
    padded = array.reshape(len(array), *[1] * (len(shape) + 1 - array.ndim), *array.shape[1:])
    return np.broadcast_to(padded, (len(array), *shape))


def join_rows(pieces: Sequence[Data]) -> Data:
    """The components of all the pieces in order, broadcast to one batch."""
    if all(type(piece) is tuple for piece in pieces):
        return tuple([number for piece in pieces for number in piece])
    if len(set(shapes := [shape_of(piece) for piece in pieces])) > 1:
        shape = common_shape(shapes)
        pieces = [broadcast(piece, shape) for piece in pieces]
    return freeze(np.concatenate(pieces))


def first_true(mask: Booleans | np.bool_) -> Shape:
    return tuple(int(i) for i in np.unravel_index(np.argmax(mask), np.shape(mask)))


def at_index(index: Shape) -> str:
    """Words that place an item in its batch, or none for a single item."""
    return f" at index {index[0] if len(index) == 1 else index}" if index else ""
