"""Wahba's problem without frames: the matrix R for which each R a is nearest to its b.

Each solver takes many sets at once. For each set it returns a matrix, and whether there is a tie.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray
from framesafe.fitting._weights import TIE

Fit: TypeAlias = tuple[FloatArray, NDArray[np.bool_]]
# Two unit vectors with a shorter cross product are parallel, but for rounding.
_PARALLEL = 1e-15
_LEAST = 5e-324  # the least float above zero
_NEXT, _LAST, _IDENTITY = np.array([1, 2, 0]), np.array([2, 0, 1]), np.eye(3)


class Pairs(NamedTuple):
    a: FloatArray  # (*sets, pairs, 3)
    b: FloatArray
    weights: FloatArray  # (*sets, pairs)


def scaled(xyz: FloatArray, axes: tuple[int, ...] = (-2, -1)) -> FloatArray:
    """Each set over its largest number, so that products neither overflow nor vanish."""
    ratios: FloatArray = xyz / np.maximum.reduce(np.abs(xyz), axes, keepdims=True, initial=_LEAST)
    return ratios


def _cross(a: FloatArray, b: FloatArray) -> FloatArray:
    """`np.cross`, which takes several times as long on a few vectors."""
    return a.take(_NEXT, -1) * b.take(_LAST, -1) - a.take(_LAST, -1) * b.take(_NEXT, -1)


def _length(xyz: FloatArray) -> FloatArray:
    """With shape `(..., 1)`."""
    length: FloatArray = np.sqrt(np.add.reduce(xyz * xyz, -1, keepdims=True))
    return length


def unit(xyz: FloatArray) -> FloatArray:
    """A zero vector stays zero."""
    xyz = scaled(xyz, (-1,))
    direction: FloatArray = xyz / np.maximum(_length(xyz), 1.0)
    return direction


def heaviest(xyz: FloatArray, weights: FloatArray) -> FloatArray:
    """The row with the largest weight in each set, with shape `(*sets, 1, 3)`."""
    if weights.ndim == 1:
        return xyz[np.newaxis, weights.argmax()]
    return np.take_along_axis(xyz, weights.argmax(-1)[..., np.newaxis, np.newaxis], -2)


def free(pairs: Pairs) -> Fit:
    """Markley's solution by singular values."""
    weighted = scaled(pairs.b) * pairs.weights[..., np.newaxis]
    left, sizes, right = np.linalg.svd(weighted.swapaxes(-1, -2) @ scaled(pairs.a))
    handedness = np.sign(np.linalg.det(left @ right))
    left[..., 2] *= handedness[..., np.newaxis]
    return left @ right, sizes[..., 1] + handedness * sizes[..., 2] <= TIE * sizes[..., 0]


def turning(axis: FloatArray, pairs: Pairs) -> Fit:
    """The best turn about the unit vector `axis`. A set that ties gets no turn."""
    a, b = (scaled(xyz * (pairs.weights > 0)[..., np.newaxis]) for xyz in (pairs.a, pairs.b))
    each = axis[..., np.newaxis, :]
    sine, cosine, size = (
        (pairs.weights * products).sum(-1)
        for products in (
            (_cross(a, b) * each).sum(-1),
            (_cross(a, each) * _cross(b, each)).sum(-1),
            (_length(a) * _length(b))[..., 0],
        )
    )
    is_tied = np.hypot(sine, cosine) <= TIE * size
    return _rodrigues(axis, np.where(is_tied, 0.0, np.arctan2(sine, cosine))), is_tied


def holding(a: FloatArray, b: FloatArray, others: Pairs) -> Fit:
    """The smallest rotation from `a` to `b`, and then the turn about `b` that suits the others."""
    a, b = unit(a), unit(b)
    # Sums and differences keep their digits where the two are nearly equal or opposite.
    cosine, sine = _length(a + b), _length(a - b)
    normal = _cross(np.where(sine < cosine, a - b, a + b), b)
    is_opposite = (sine >= cosine) & (_length(normal) < _PARALLEL)
    normal = np.where(is_opposite, _cross(_IDENTITY[np.abs(b).argmin(-1)], b), normal)
    swing = _rodrigues(unit(normal), 2 * np.arctan2(sine, cosine)[..., 0])
    used = scaled(others.a * (others.weights > 0)[..., np.newaxis])
    twist, is_tied = turning(b, others._replace(a=used @ swing.swapaxes(-1, -2)))
    return twist @ swing, is_tied


def _rodrigues(axis: FloatArray, angle: FloatArray) -> FloatArray:
    """The matrix that turns a vector by `angle` about the unit vector `axis`."""
    cross = _cross(_IDENTITY, axis[..., np.newaxis, :])
    angle = angle[..., np.newaxis, np.newaxis]
    matrix: FloatArray = _IDENTITY + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross
    return matrix
