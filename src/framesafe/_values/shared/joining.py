"""Builds batches from values."""

from collections.abc import Iterable

import numpy as np

from framesafe._engine.arrays import freeze
from framesafe._engine.tensor_replay import aligned
from framesafe._engine.tensors import LIBRARIES, Tensors
from framesafe._frame import FrameType, outdated_remark
from framesafe._values.shared.value import V, Value, check_class, describe, mismatch
from framesafe.errors import InvalidTypeError, InvalidValueError


def _tags(item: object) -> tuple[type, ...]:
    return item._tags() if isinstance(item, Value) else ()


def _frames(value: Value) -> list[type]:
    return [tag for tag in value._tags() if isinstance(tag, FrameType)]


def _alike(values: Iterable[V], verb: str) -> list[V]:
    if not isinstance(values, Iterable):
        raise InvalidTypeError(f"{verb} takes a list of values, not {describe(values)}")
    items = list(values)
    if not items:
        raise InvalidValueError(f"cannot {verb} an empty list: it has no class and no frames")
    first = items[0]
    check_class(first, Value, f"what is given to {verb}")
    tags = first._tags()
    for index, item in enumerate(items):
        if type(item) is not type(first) or item._tags() != tags:
            message = f"cannot {verb} {describe(first)} with {describe(item)} at index {index}"
            if type(item) is type(first) and _frames(item) != _frames(first):
                raise mismatch(message, first, item)
            raise InvalidTypeError(
                message + outdated_remark(type(first), type(item), *tags, *_tags(item))
            )
    return items


def _join(items: list[V], verb: str, axis: int, rank: int) -> V:
    """`verb` is the name of the function in NumPy, PyTorch and JAX."""
    if not -rank <= axis < rank:
        raise InvalidValueError(f"cannot {verb} along axis {axis}: the result has {rank} axes")
    pieces = [item._numbers() for item in items]
    try:
        if LIBRARIES and Tensors in map(type, pieces):
            return items[0]._like(_join_tensors(aligned(pieces), verb, axis))
        return items[0]._like(freeze(getattr(np, verb)(pieces, axis % rank + 1)))
    except ValueError:
        shapes = " and ".join(map(str, dict.fromkeys(item.shape for item in items)))
        raise InvalidValueError(f"cannot {verb} batches of shapes {shapes:.200}") from None


def _join_tensors(pieces: list[Tensors], verb: str, axis: int) -> Tensors:
    # NumPy checks the shapes, so that both libraries give the same error.
    getattr(np, verb)([np.empty(piece.shape[1:], dtype=[]) for piece in pieces], axis)
    library, components = pieces[0].library, zip(*[p.marked() for p in pieces], strict=True)
    return Tensors(library, [getattr(library.xp, verb)(rows, axis) for rows in components])


def stack(values: Iterable[V], axis: int = 0) -> V:
    """A batch with one more axis, from values of one class, frames and shape."""
    items = _alike(values, "stack")
    return _join(items, "stack", axis, len(items[0].shape) + 1)


def concatenate(values: Iterable[V], axis: int = 0) -> V:
    """One batch from several of one class and frames. A single item counts as a batch of one."""
    items = [item if item.shape else item.reshape(1) for item in _alike(values, "concatenate")]
    return _join(items, "concatenate", axis, len(items[0].shape))
