"""Picks, joins and replaces the items of batches of tensors.

No shape goes to NumPy: under `torch.export` a length may be a symbol, which NumPy would fix.
"""

from collections.abc import Callable, Sequence
from math import prod

from framesafe._engine.arrays import Data, shape_of
from framesafe._engine.tensor_replay import leader, result_shape, rows_like
from framesafe._engine.tensors import Library, Tensor, Tensors


def take(data: Tensors, key: tuple[object, ...]) -> Tensors:
    return data.rearranged(lambda row: data.library.take(row, key))


def _merged(pieces: Sequence[Data], merge: Callable[..., Tensor]) -> Tensors:
    """`merge` gets the library's module, and then the same component of each piece."""
    pieces = [piece.screened() if isinstance(piece, Tensors) else piece for piece in pieces]
    library, like = leader(pieces)
    columns = [_with_validity(piece, library, like) for piece in pieces]
    *rows, valid = [merge(library.xp, *row) for row in zip(*columns, strict=True)]
    was_bfloat16 = any(isinstance(piece, Tensors) and piece.was_bfloat16 for piece in pieces)
    return Tensors(library, rows, valid, was_bfloat16)


def _with_validity(piece: Data, library: Library, like: Tensor) -> list[Tensor]:
    rows, xp = rows_like(piece, library, like), library.xp
    if isinstance(piece, Tensors):
        return [*rows, piece.valid]
    return [*rows, xp.ones_like(rows[0], dtype=xp.bool)]


def join(pieces: Sequence[Data], verb: str, axis: int) -> Tensors:
    """`verb` is "stack" or "concatenate". As in NumPy, shapes that do not fit are a ValueError."""
    shapes = [shape_of(piece) for piece in pieces]
    fixed = shapes if verb == "stack" else [s[:axis] + s[axis + 1 :] for s in shapes]
    if any(len(s) != len(shapes[0]) for s in shapes) or any(s != fixed[0] for s in fixed):
        raise ValueError("the shapes differ")
    return _merged(pieces, lambda xp, *rows: getattr(xp, verb)(rows, axis))


def where(mask: Tensor, if_true: Data, if_false: Data) -> Tensors:
    """`mask` is a tensor or NumPy's array, and at least one of the others holds tensors."""
    library, like = leader([if_true, if_false])
    result_shape(library, [tuple(mask.shape), shape_of(if_true), shape_of(if_false)])
    mask = library.convert(mask, library.xp.bool, like)
    return _merged([if_true, if_false], lambda xp, a, b: xp.where(mask, a, b))


def put(data: Data, key: tuple[object, ...], new: Data) -> Tensors:
    """Assigns to the places of the items, and then takes the items from those places.

    If an index repeats, one whole item wins, and only that item gets a gradient.
    """
    pool = _merged([data, new], lambda xp, *rows: xp.concatenate([r.reshape(-1) for r in rows]))
    library, shape, count = pool.library, shape_of(data), prod(shape_of(data))
    places = library.xp.cumsum(library.xp.ones_like(pool.valid), 0) - 1
    old, given = places[:count].reshape(shape), places[count:].reshape(shape_of(new))
    return take(pool, (library.put(old, key, given),))
