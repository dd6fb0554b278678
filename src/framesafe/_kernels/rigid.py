"""Poses as (w, x, y, z) of the attitude and then the position: seven numbers."""

from collections.abc import Callable
from itertools import product

from framesafe._kernels import matrix, quaternion, rotation_vector, vector
from framesafe._kernels.catalogue import compiled, family
from framesafe._kernels.primitives import Checked, Item, maximum, sincos

IDENTITY = (*quaternion.IDENTITY, 0.0, 0.0, 0.0)
# The last row of an inverted or multiplied matrix in single precision is off by this much.
LAST_ROW = 1e-6


@compiled(4, 3)
def join(q: Item, position: Item) -> Item:
    return (*q, *position)


@compiled(7, 7)
def compose(first: Item, second: Item) -> Item:
    q = first[:4]
    return quaternion.compose(q, second[:4]) + vector.add(
        first[4:], quaternion.carry_back(q, second[4:])
    )


@compiled(7)
def inverse(pose: Item) -> Item:
    return quaternion.conjugate(pose[:4]) + vector.negate(quaternion.carry(pose[:4], pose[4:]))


@compiled(7, 3, fixed=(0,))
def carry(pose: Item, point: Item) -> Item:
    # Subtracting first keeps the digits of a point that is near the target's origin.
    return quaternion.carry(pose[:4], vector.subtract(point, pose[4:]))


@compiled(7, 3, fixed=(0,))
def carry_back(pose: Item, point: Item) -> Item:
    return vector.add(pose[4:], quaternion.carry_back(pose[:4], point))


@compiled(7, 3, fixed=(0,))
def turn(pose: Item, v: Item) -> Item:
    """`carry` for a vector, which no shift changes."""
    return quaternion.carry(pose[:4], v)


@compiled(7, 3, fixed=(0,))
def turn_back(pose: Item, v: Item) -> Item:
    return quaternion.carry_back(pose[:4], v)


@compiled(9, 3, 3, fixed=(0, 1))
def carry_by_matrix(m: Item, position: Item, point: Item) -> Item:
    return matrix.carry(m, vector.subtract(point, position))


@compiled(7)
def to_matrix(pose: Item) -> Item:
    m = matrix.from_quaternion(pose[:4])
    x, y, z = vector.negate(matrix.carry(m, pose[4:]))
    return (*m[:3], x, *m[3:6], y, *m[6:], z, 0.0, 0.0, 0.0, 1.0)


@compiled(7)
def to_pose_matrix(pose: Item) -> Item:
    m, (x, y, z) = matrix.transpose(matrix.from_quaternion(pose[:4])), pose[4:]
    return (*m[:3], x, *m[3:6], y, *m[6:], z, 0.0, 0.0, 0.0, 1.0)


@compiled(9, 3)
def from_matrix(m: Item, column: Item) -> Item:
    return matrix.to_quaternion(m) + vector.negate(matrix.carry(matrix.transpose(m), column))


@compiled(9, 3)
def from_pose_matrix(m: Item, column: Item) -> Item:
    return (*matrix.to_quaternion(matrix.transpose(m)), *column)


@family(list(product((False, True), repeat=2)), 16)
def from_homogeneous(is_pose: bool, is_rounded: bool) -> Callable[[Item], Checked]:
    """Checks a 4x4 matrix, and reads it by `from_pose_matrix` or `from_matrix`."""

    def kernel(rows: Item) -> Checked:
        block, (a, b, c, d) = rows[:3] + rows[4:7] + rows[8:11], rows[12:]
        m, is_rotation = matrix.from_rounded(block) if is_rounded else matrix.from_exact(block)
        column = rows[3], rows[7], rows[11]
        is_affine = maximum(maximum(abs(a), abs(b)), maximum(abs(c), abs(d - 1.0))) <= LAST_ROW
        is_finite = vector.finite(column + rows[12:])[1]
        pose = from_pose_matrix(m, column) if is_pose else from_matrix(m, column)
        return pose, is_rotation & is_affine & is_finite

    return kernel


def as_homogeneous(rows: Item) -> Item:
    """A 4x4 matrix, from itself or its first three rows."""
    return (*rows, 0.0, 0.0, 0.0, 1.0)[:16]


def with_nearest_rotation(rows: Item) -> Checked:
    """A 4x4 matrix, after `matrix.from_any` on its rotation."""
    m, accepted = matrix.from_any(rows[:3] + rows[4:7] + rows[8:11])
    return m[:3] + rows[3:4] + m[3:6] + rows[7:8] + m[6:] + rows[11:], accepted


@compiled(1, 1, 1)
def planar(x: Item, y: Item, yaw: Item) -> Item:
    s, c = sincos(0.5 * yaw[0])
    return c, 0.0, 0.0, s, x[0], y[0], 0.0


@compiled(7, 7, 1)
def interpolate(a: Item, b: Item, t: Item) -> Item:
    return quaternion.slerp(a[:4], b[:4], t) + vector.lerp(a[4:], b[4:], t)


@compiled(3, 3)
def exp(turn: Item, linear: Item) -> Item:
    # The left Jacobian is the right one of the opposite turn.
    return rotation_vector.to_quaternion(turn) + rotation_vector.to_velocity(
        vector.negate(turn), linear
    )


@compiled(7)
def log(pose: Item) -> Item:
    turn = rotation_vector.from_quaternion(pose[:4])
    return turn + rotation_vector.to_rates(vector.negate(turn), pose[4:])[0]


@compiled(7, 7, 1)
def screw(a: Item, b: Item, t: Item) -> Item:
    twist = vector.scale(log(quaternion.between(a[:4], b[:4]) + carry(a, b[4:])), t)
    return compose(a, exp(twist[:3], twist[3:]))
