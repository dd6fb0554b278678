"""One matrix on many vectors, which BLAS does faster than a NumPy call for each step."""

import numpy as np

from framesafe._engine import switch
from framesafe._engine.arrays import Data, FloatArray, allocate, export, freeze
from framesafe._engine.dispatch import run
from framesafe._engine.tensors import Tensors
from framesafe._kernels import matrix, rigid
from framesafe._kernels.primitives import Item

_BLOCK = 65_536


def carry_many(m: Item, xyz: FloatArray, origin: Item | None = None) -> Data:
    """`m (xyz - origin)` for every item."""
    if switch.level or isinstance(xyz, Tensors) or not xyz.flags.c_contiguous:
        return (
            run(matrix.carry, m, xyz)
            if origin is None
            else run(rigid.carry_by_matrix, m, origin, xyz)
        )
    flat, rows = xyz.reshape(3, -1), export(m, (3, 3))
    out = allocate(*flat.shape)
    if origin is None:
        np.matmul(rows, flat, out=out)
    else:
        scratch, column = allocate(3, min(_BLOCK, flat.shape[1])), export(origin, (3, 1))
        for start in range(0, flat.shape[1], _BLOCK):
            block = flat[:, start : start + _BLOCK]
            moved = np.subtract(block, column, out=scratch[:, : block.shape[1]])
            np.matmul(rows, moved, out=out[:, start : start + _BLOCK])
    return freeze(out.reshape(xyz.shape))
