"""Builds batches from values."""

from collections.abc import Iterable

import numpy as np

from framesafe._engine import tensor_batches
from framesafe._engine.arrays import Data, freeze, shape_of
from framesafe._engine.tensors import LIBRARIES, Tensors
from framesafe._frame import Frame, label, lineage, outdated_remark
from framesafe._values.shared.value import V, Value, check_class, describe, frames_of, mismatch
from framesafe.errors import InvalidTypeError, InvalidValueError

_ONE_ITEM, _BATCH = frozenset({tuple}), frozenset({np.ndarray})


def _tags(item: object) -> tuple[type, ...]:
    return item._tags() if isinstance(item, Value) else ()


def _alike(values: Iterable[V], verb: str) -> list[V]:
    if type(values) is not list and not isinstance(values, Iterable):
        raise InvalidTypeError(f"{verb} takes a list of values, not {describe(values)}")
    items = values if type(values) is list else list(values)
    if not items:
        raise InvalidValueError(f"cannot {verb} an empty list: it has no class and no frames")
    first = items[0]
    if not isinstance(first, Value):
        check_class(first, Value, f"what is given to {verb}")
    cls, tags = type(first), first._tags()
    for item in items[1:]:
        if type(item) is not cls or item._tags() != tags:
            raise _unlike(first, item, list(map(id, items)).index(id(item)), verb)
    return items


def _unlike(first: Value, item: Value, index: int, verb: str) -> TypeError:
    message = f"cannot {verb} {describe(first)} with {describe(item)} at index {index}"
    if type(item) is type(first) and frames_of(item) != frames_of(first):
        return mismatch(message + _frame_remedy(first, item, verb), first, item)
    if hasattr(first, "to") and hasattr(item, "to"):
        message += ". Convert them to one representation first, as with .to(Quaternion)"
    return InvalidTypeError(
        message + outdated_remark(type(first), type(item), *first._tags(), *_tags(item))
    )


def _frame_remedy(first: Value, item: Value, verb: str) -> str:
    remedy = ". A batch has one set of frames, so carry all items into the same frames first"
    names = getattr(first, "_TAGS", ("source", "target"))
    keywords = []
    for name, ours, theirs in zip(names, first._tags(), item._tags(), strict=True):
        if not (issubclass(ours, Frame) and issubclass(theirs, Frame)):
            continue
        root = lineage(ours)[0]
        if lineage(theirs)[0] is not root:
            return remedy
        keywords.append(f"{name}={label(ours if ours is theirs else root)}")
    return (
        f"{remedy}. If each item is meant to have its own instance, as the poses of keyframes "
        f"do, drop the instances: {verb}([v.retag({', '.join(keywords)}) for v in values])"
    )


def _join(items: list[V], pieces: list[Data], verb: str, axis: int) -> V:
    """`verb` is the name of the function in NumPy, PyTorch and JAX."""
    rank = len(shape_of(pieces[0])) + (verb == "stack")
    if not -rank <= axis < rank:
        raise InvalidValueError(f"cannot {verb} along axis {axis}: the result has {rank} axes")
    try:
        if LIBRARIES and Tensors in map(type, pieces):
            return items[0]._like(tensor_batches.join(pieces, verb, axis % rank))
        if verb == "concatenate":
            return items[0]._like(freeze(np.concatenate(pieces, axis % rank + 1)))
        # This is `np.stack`, without its checks in Python.
        key = (*[slice(None)] * (axis % rank + 1), None)
        widened = [np.asarray(piece)[key] for piece in pieces]
        return items[0]._like(freeze(np.concatenate(widened, axis % rank + 1)))
    except (IndexError, ValueError):
        shapes = " and ".join(dict.fromkeys(str(shape_of(piece)) for piece in pieces))
        raise InvalidValueError(f"cannot {verb} batches of shapes {shapes:.200}") from None


def stack(values: Iterable[V], axis: int = 0) -> V:
    """A batch with one more axis, from values with the same class, frames and shape.

    `n` values of the shape `s` give the shape `(n, *s)`. `axis` counts only the axes of the batch.

    Examples:
        >>> both = stack([Vector([1, 2, 3], Body), Vector([4, 5, 6], Body)])
        >>> both.shape, both.z
        ((2,), array([3., 6.]))
    """
    items = _alike(values, "stack")
    pieces = [item._numbers() for item in items]
    if axis == 0 and _ONE_ITEM.issuperset(map(type, pieces)):
        return items[0]._like(freeze(np.array(pieces, order="F").T))
    return _join(items, pieces, "stack", axis)


def concatenate(values: Iterable[V], axis: int = 0) -> V:
    """One batch from several with the same class and frames.

    The shapes `(m, *s)` and `(n, *s)` give `(m + n, *s)`. A single item counts as a batch of one.
    `axis` counts only the axes of the batch.

    Examples:
        >>> two = Vector([[1, 2, 3], [4, 5, 6]], Body)
        >>> concatenate([two, Vector.zero(Body)]).z
        array([3., 6., 0.])
    """
    items = _alike(values, "concatenate")
    pieces = [item._numbers() for item in items]
    if not _BATCH.issuperset(map(type, pieces)):
        pieces = [(item if item.shape else item.reshape(1))._numbers() for item in items]
    return _join(items, pieces, "concatenate", axis)
