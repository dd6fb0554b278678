"""Averages."""

from collections.abc import Iterable
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import FloatArray, at_index, first_true
from framesafe._frame import A, B
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.coordinates import Coordinates
from framesafe._values.shared.hints import conversion_hint
from framesafe._values.shared.joining import stack
from framesafe._values.shared.value import Value, describe, refuse_tensors
from framesafe.errors import InvalidTypeError, NotUniqueError
from framesafe.fitting._groups import Axis, Groups
from framesafe.fitting._weights import TIE, centroid, read_weights

_FEW = 16


@overload
def mean(
    rotations: Rotation[A, B] | Iterable[Rotation[A, B]],
    weights: ArrayLike | None = None,
    *,
    axis: Axis = None,
) -> Quaternion[A, B]: ...
@overload
def mean(
    rotations: Vector[A] | Iterable[Vector[A]],
    weights: ArrayLike | None = None,
    *,
    axis: Axis = None,
) -> Vector[A]: ...
@overload
def mean(
    rotations: Point[A] | Iterable[Point[A]], weights: ArrayLike | None = None, *, axis: Axis = None
) -> Point[A]: ...
@overload
def mean(
    rotations: Transform[A, B] | Iterable[Transform[A, B]],
    weights: ArrayLike | None = None,
    *,
    axis: Axis = None,
) -> Transform[A, B]: ...
def mean(
    rotations: Value | Iterable[Value], weights: ArrayLike | None = None, *, axis: Axis = None
) -> Value:
    """The weighted mean of attitudes, poses, vectors or points.

    The mean of attitudes is the chordal mean: it minimises the weighted sum of squared distances
    between the DCMs. The signs of quaternions do not matter. If no attitude is best, as for two
    attitudes a half turn apart, the result is a `NotUniqueError`.

    Poses give their mean attitude and their mean `position`. So the mean of their inverses is not
    the inverse of their mean.

    `axis` is the axis or axes of the batch to average over, by default all. `weights` broadcast to
    the whole batch, for any `axis`.

    Examples:
        >>> path = Transform.planar(0, 0, [160, -170], of=Body, relative_to=World, degrees=True)
        >>> print(fitting.mean(path.attitude).to(RotationVector))  # the mean of the numbers is -5
        RotationVector[World, Body]: (0, 0, 175) deg
    """
    if not isinstance(rotations, Value):
        rotations = stack(rotations)
    if not isinstance(rotations, (Vector, Point, Transform, Rotation)):
        raise InvalidTypeError(
            f"mean takes poses, rotations, vectors or points, not {describe(rotations)}"
            + conversion_hint(rotations, (Transform, Vector, Point))
        )
    refuse_tensors(rotations)
    if weights is None and axis is None and isinstance(rotations, Coordinates):
        rows = np.asarray(rotations._data)
        if rows.ndim == 2 and 0 < rows.shape[1] <= _FEW:
            return type(rotations)([_average(row) for row in rows.tolist()], rotations.frame)
    groups = Groups(rotations.shape, axis)
    share = read_weights(weights, groups, 0)
    if isinstance(rotations, Rotation):
        return _attitude(rotations, groups, share)
    if isinstance(rotations, Transform):
        position = Point(centroid(groups.of(rotations.position.xyz), share), rotations.source)
        return Transform(_attitude(rotations.attitude, groups, share), position)
    return type(rotations)(centroid(groups.of(rotations.xyz), share), rotations.frame)


def _average(numbers: list[float]) -> float:
    """`centroid` on floats, which for a few items is quicker."""
    first = numbers[0]
    return first + sum([number - first for number in numbers]) / len(numbers)


def _attitude(rotations: Rotation[A, B], groups: Groups, share: FloatArray) -> Quaternion[A, B]:
    wxyz = groups.of(rotations.to(Quaternion).wxyz)
    sizes, directions = np.linalg.eigh((wxyz.swapaxes(-1, -2) * share[..., np.newaxis, :]) @ wxyz)
    if (tied := sizes[..., 3] - sizes[..., 2] <= TIE * sizes[..., 3]).any():
        raise NotUniqueError(
            f"there is no unique mean{at_index(first_true(tied))}: the attitudes are spread evenly"
        )
    return Quaternion(
        wxyz=directions[..., 3], of=rotations.target, relative_to=rotations.source
    ).canonical()
