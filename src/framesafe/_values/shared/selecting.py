"""Picks the items of a batch, and mixes those of two values by a mask or by an index."""

from itertools import zip_longest
from types import EllipsisType, NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from framesafe._engine import tensor_batches
from framesafe._engine.arrays import (
    Data,
    FloatArray,
    common_shape,
    components_first,
    components_last,
    freeze,
    shape_of,
)
from framesafe._engine.tensors import LIBRARIES, Tensors
from framesafe._values.shared.tensor_inputs import as_kept, if_kept_or_with
from framesafe._values.shared.unwrapping import unwrapped
from framesafe.errors import FramesafeError, InvalidIndexError, InvalidTypeError, InvalidValueError

_ALL = slice(None)
# An index that has only these gives a view.
_BASIC = frozenset({int, np.intp, slice, EllipsisType, NoneType})
# What NumPy, PyTorch and JAX raise for an index or a shape that does not fit.
_MISFITS = IndexError, RuntimeError, TypeError, ValueError
_BOOL, _INTP = np.dtype(bool), np.dtype(np.intp)


def take(data: FloatArray, index: object) -> Data:
    key: tuple[Any, ...] = index if isinstance(index, tuple) else (index,)  # the library checks it
    try:
        if type(data) is Tensors:
            return tensor_batches.take(data, key)
        if _BASIC.issuperset(map(type, key)):
            view: FloatArray = data[(_ALL, *key)]
            return view if view.ndim > 1 else tuple(view.tolist())
        if type(index) is np.ndarray and data.flags.c_contiguous:
            if index.dtype is _INTP:
                return freeze(data.take(index, 1))
            if index.dtype is _BOOL and index.shape == data.shape[1:2]:
                return freeze(data.compress(index, 1))
        # Several arrays in an index may put their axes first, ahead of the components.
        items = components_last(data)[(*key, _ALL)]
    except _MISFITS as error:
        cause = f": {error}" if type(data) is Tensors else ""
        raise InvalidIndexError(
            f"the index {index!r:.80} does not fit a batch of shape {shape_of(data)}{cause}"
        ) from None
    return freeze(components_first(items).copy())


def _check_booleans(dtype: object, wanted: object) -> None:
    if dtype != wanted:
        raise InvalidTypeError(
            f"mask must be booleans, not {dtype}. For indices, use replaced(index, new)"
        )


def _read_mask(given: object) -> NDArray[np.bool_]:
    if type(given) is np.ndarray and given.dtype is _BOOL:
        return given
    plain = unwrapped(given, "mask")
    try:
        mask = np.array(plain)
    except ValueError:
        raise InvalidValueError("mask must be a regular array, but its rows differ") from None
    if mask.size:  # an empty list becomes floats
        _check_booleans(mask.dtype, _BOOL)
    return mask


def _with_rank(array: FloatArray, rank: int) -> FloatArray:
    """With axes of length 1 after that of the components."""
    return array if array.ndim == rank else array[(_ALL, *[None] * (rank - array.ndim))]


def where(given: object, if_true: Data, if_false: Data, takes_tensors: bool) -> Data:
    if LIBRARIES and takes_tensors:
        has_tensors = Tensors in (type(if_true), type(if_false))
        if kept := as_kept(given, if_kept_or_with(if_true, if_false)):
            library, tensor = kept.library, kept.tensor
            _check_booleans(tensor.dtype, library.xp.bool)
            if not has_tensors:
                if_true = Tensors(library, tuple(library.convert(np.array(if_true), None, tensor)))
            return tensor_batches.where(tensor, if_true, if_false)
        if has_tensors:
            # A copy, since a tensor may share its memory and keep it for the backward pass.
            return tensor_batches.where(_read_mask(given).copy(), if_true, if_false)
    mask, a, b = _read_mask(given), np.asarray(if_true), np.asarray(if_false)
    rank = max(mask.ndim + 1, a.ndim, b.ndim)
    try:
        return freeze(np.where(mask, _with_rank(a, rank), _with_rank(b, rank)))
    except ValueError:
        common_shape([mask.shape, a.shape[1:], b.shape[1:]])  # raises the usual error
        raise


def replaced(data: FloatArray, index: object, new: Data) -> Data:
    key: tuple[Any, ...] = index if isinstance(index, tuple) else (index,)  # the library checks it
    try:
        if type(data) is Tensors or type(new) is Tensors:
            return tensor_batches.put(data, key, new)
        copy = data.copy()
        items = new if isinstance(new, tuple) else components_last(new)
        components_last(copy)[(*key, _ALL)] = items
    except FramesafeError:
        raise
    except _MISFITS:
        places = shape_of(take(data, index))  # raises if the index is at fault
        pairs = zip_longest(shape_of(new)[::-1], places[::-1], fillvalue=1)
        if all(given in (1, wanted) for given, wanted in pairs):
            raise  # a limit of PyTorch or JAX, in their own words
        raise InvalidValueError(
            f"new has the shape {shape_of(new)}, which does not broadcast to the shape {places} "
            "that the index picks. To choose between two whole batches, use where(mask, other)"
        ) from None
    return freeze(copy)
