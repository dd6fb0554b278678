"""The error of a pose as six numbers, and how it passes through the operations on poses.

Here the error is always the shift of the target's origin and then a small turn about that
origin, both in the axes of the source.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import Data, FloatArray, at_index, first_true
from framesafe._engine.dispatch import run
from framesafe._frame import A, B, C
from framesafe._kernels import perturbation, pose_errors
from framesafe._kernels.primitives import Item
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform, make_transform
from framesafe._values.linear.covariance import variances
from framesafe._values.linear.entries import from_data, to_data
from framesafe.errors import NotUniqueError
from framesafe.uncertainty._gaussian import carried, column, limited, weigh

_IDENTITY, _SWAPPED = np.eye(3), np.array([3, 4, 5, 0, 1, 2])
_STEPS = 200
# Fusing stops at a step below the first. Rounding may keep it from that, but not from the second.
_SETTLED, _UNSETTLED = 1e-13, 1e-7
# An angle with a larger variance, in radians squared, may be anywhere on the circle.
_UNKNOWN_ANGLE = 100.0
# Between attitudes that are nearer, in radians, the steps settle without the exact Jacobian.
_NEAR = 1.0
# A variance of an angle that has next to no weight, but leaves the other angles their digits.
_MAX_MIXED = 1e4


def _jacobian(kernel: Callable[..., Item], *operands: Data) -> FloatArray:
    data = run(kernel, *operands)
    return from_data(data, (len(data) // 6, 6))


def swap_halves(covariance: FloatArray) -> FloatArray:
    """From position first to rotation first, or back."""
    return covariance.take(_SWAPPED, -1).take(_SWAPPED, -2)


def into_target(pose: Transform[A, B]) -> FloatArray:
    return _jacobian(pose_errors.into_target, pose._data)


def into_source(pose: Transform[A, B]) -> FloatArray:
    return into_target(pose).swapaxes(-1, -2)


def through_arm(first: Transform[A, B], second: Transform[B, C]) -> FloatArray:
    return _jacobian(pose_errors.through_arm, first._data, second._data)


def of_inverse(pose: Transform[A, B]) -> FloatArray:
    return _jacobian(pose_errors.of_inverse, pose._data)


def of_point(pose: Transform[A, B], point: Point[A]) -> FloatArray:
    return _jacobian(pose_errors.of_point, pose._data, point._data)


def moved(pose: Transform[A, B], error: Data) -> Transform[A, B]:
    return make_transform(run(perturbation.move_pose, pose._data, error), pose.source, pose.target)


def between(start: Transform[A, B], end: Transform[A, B]) -> FloatArray:
    """The error that moves `start` to `end`."""
    return column(run(perturbation.pose_error, start._data, end._data))


def _seen_from(error: FloatArray, covariance: FloatArray, is_near: NDArray[np.bool_]) -> FloatArray:
    """The covariance of an estimate, for errors of a pose that lies `error` away from it.

    The Jacobian mixes the angles, and a share of a huge variance would drown the others. So if the
    two estimates are near, an unknown angle stays on its axis. If not, its variance is limited.
    """
    jacobian = from_data(run(perturbation.left_jacobian, to_data(error[..., 3:, :])), (3, 3))
    if (is_unknown := variances(covariance)[..., 3:] > _UNKNOWN_ANGLE).any():
        jacobian = np.where((is_unknown & is_near)[..., np.newaxis, :], _IDENTITY, jacobian)
        is_limited = ~is_near & (np.arange(6) >= 3)
        covariance = limited(covariance, np.where(is_limited, _MAX_MIXED, np.finfo(float).max))
    return carried(_jacobian(pose_errors.of_turn, to_data(jacobian)), covariance)


def fuse(
    a: Transform[A, B], a_covariance: FloatArray, b: Transform[A, B], b_covariance: FloatArray
) -> tuple[Transform[A, B], FloatArray]:
    """The pose with the least sum of squared Mahalanobis distances, by Gauss-Newton steps."""
    # Starting half way treats the two alike.
    pose = a._towards(b, (0.5,))
    is_near = np.linalg.norm(between(a, b)[..., 3:, :], axis=-2) < _NEAR
    for _ in range(_STEPS):
        from_a, from_b = between(a, pose), between(b, pose)
        weight, covariance = weigh(
            _seen_from(from_a, a_covariance, is_near),
            _seen_from(from_b, b_covariance, is_near),
            from_a - from_b,
        )
        step = weight @ (from_a - from_b) - from_a
        pose, turns = moved(pose, to_data(step)), np.abs(step[..., 3:, 0]).max(axis=-1)
        if (turns < _SETTLED).all():
            break
    if (turns > _UNSETTLED).any():
        raise NotUniqueError(
            f"the two poses{at_index(first_true(turns > _UNSETTLED))} are too far apart for their "
            "covariances, so they cannot be fused. Test them with mahalanobis() first"
        )
    return pose, covariance
