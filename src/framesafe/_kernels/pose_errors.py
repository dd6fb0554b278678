"""The Jacobians that carry the error of a pose, as their entries row by row.

The error is the shift of the target's origin and then a small turn about that origin, both in the
axes of the source.
"""

from framesafe._kernels import matrix, quaternion, vector
from framesafe._kernels.catalogue import compiled
from framesafe._kernels.primitives import Item

_ZERO = (0.0,) * 9
_IDENTITY = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0)


def _side_by_side(left: Item, right: Item) -> Item:
    return left[:3] + right[:3] + left[3:6] + right[3:6] + left[6:] + right[6:]


def _lever(m: Item, arm: Item) -> Item:
    """The product of m and [arm]x."""
    return vector.cross(m[:3], arm) + vector.cross(m[3:6], arm) + vector.cross(m[6:], arm)


@compiled(7)
def into_target(pose: Item) -> Item:
    """Carries both halves of an error from the axes of the source to those of the target."""
    m = matrix.from_quaternion(pose[:4])
    return _side_by_side(m, _ZERO) + _side_by_side(_ZERO, m)


@compiled(7, 7)
def through_arm(first: Item, second: Item) -> Item:
    """The error of the product from that of `first`, whose turn swings the second."""
    arm = quaternion.carry_back(first[:4], second[4:])
    lever = vector.skew(vector.negate(arm))
    return _side_by_side(_IDENTITY, lever) + _side_by_side(_ZERO, _IDENTITY)


@compiled(7)
def of_inverse(pose: Item) -> Item:
    """The error of the inverse from that of `pose`, up to a sign that no covariance sees."""
    m = matrix.from_quaternion(pose[:4])
    return _side_by_side(m, _lever(m, pose[4:])) + _side_by_side(_ZERO, m)


@compiled(7, 3)
def of_point(pose: Item, point: Item) -> Item:
    """The error of a point that is carried into the target, up to a sign. It has three rows."""
    m = matrix.from_quaternion(pose[:4])
    return _side_by_side(m, _lever(m, vector.subtract(pose[4:], point)))


@compiled(9)
def of_turn(m: Item) -> Item:
    """Applies m to the turn, and leaves the shift."""
    return _side_by_side(_IDENTITY, _ZERO) + _side_by_side(_ZERO, m)
