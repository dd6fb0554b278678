"""Builds batches from values."""

from collections.abc import Iterable

import numpy as np

from framesafe._engine.arrays import freeze
from framesafe._engine.tensor_replay import aligned
from framesafe._engine.tensors import LIBRARIES, Tensors
from framesafe._frame import Frame, FrameType, label, lineage, outdated_remark
from framesafe._values.shared.value import V, Value, check_class, describe, mismatch
from framesafe.errors import InvalidTypeError, InvalidValueError

_ONE_ITEM = frozenset({tuple})


def _tags(item: object) -> tuple[type, ...]:
    return item._tags() if isinstance(item, Value) else ()


def _frames(value: Value) -> list[type]:
    return [tag for tag in value._tags() if isinstance(tag, FrameType)]


def _alike(values: Iterable[V], verb: str) -> list[V]:
    if type(values) is not list and not isinstance(values, Iterable):
        raise InvalidTypeError(f"{verb} takes a list of values, not {describe(values)}")
    items = list(values)
    if not items:
        raise InvalidValueError(f"cannot {verb} an empty list: it has no class and no frames")
    first = items[0]
    if not isinstance(first, Value):
        check_class(first, Value, f"what is given to {verb}")
    cls, tags = type(first), first._tags()
    for index in range(1, len(items)):
        item = items[index]
        if type(item) is not cls or item._tags() != tags:
            raise _unlike(first, item, index, verb)
    return items


def _unlike(first: Value, item: Value, index: int, verb: str) -> TypeError:
    message = f"cannot {verb} {describe(first)} with {describe(item)} at index {index}"
    if type(item) is type(first) and _frames(item) != _frames(first):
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
    pieces = [item._numbers() for item in items]
    if axis == 0 and _ONE_ITEM.issuperset(map(type, pieces)):
        return items[0]._like(freeze(np.array(pieces, order="F").T))
    return _join(items, "stack", axis, len(items[0].shape) + 1)


def concatenate(values: Iterable[V], axis: int = 0) -> V:
    """One batch from several of one class and frames. A single item counts as a batch of one."""
    items = [item if item.shape else item.reshape(1) for item in _alike(values, "concatenate")]
    return _join(items, "concatenate", axis, len(items[0].shape))
