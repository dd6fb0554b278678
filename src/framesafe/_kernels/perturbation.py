"""Small changes of attitudes and vectors: what a filter's linearisation is made of."""

from framesafe._kernels import matrix, quaternion, rigid, rotation_vector, vector
from framesafe._kernels.catalogue import compiled
from framesafe._kernels.primitives import Item


@compiled(4, 3)
def advance_in_source(q: Item, v: Item) -> Item:
    """The attitude q after the turn v in the frame that it is relative to."""
    return quaternion.compose(rotation_vector.to_quaternion(v), q)


@compiled(3)
def left_jacobian(v: Item) -> Item:
    """Its rows are the columns of the right Jacobian."""
    return (
        rotation_vector.to_velocity(v, (1.0, 0.0, 0.0))
        + rotation_vector.to_velocity(v, (0.0, 1.0, 0.0))
        + rotation_vector.to_velocity(v, (0.0, 0.0, 1.0))
    )


@compiled(3)
def right_jacobian(v: Item) -> Item:
    return matrix.transpose(left_jacobian(v))


@compiled(3, 3)
def outer(u: Item, v: Item) -> Item:
    return vector.scale(v, u[:1]) + vector.scale(v, u[1:2]) + vector.scale(v, u[2:])


@compiled(7, 6)
def move_pose(pose: Item, error: Item) -> Item:
    """The pose after a shift and then a turn about its origin, both given in its source."""
    return advance_in_source(pose[:4], error[3:]) + vector.add(pose[4:], error[:3])


@compiled(7, 7)
def pose_error(start: Item, end: Item) -> Item:
    """What `move_pose` needs to get from one pose to the other."""
    turn = quaternion.product(end[:4], quaternion.conjugate(start[:4]))
    return vector.subtract(end[4:], start[4:]) + rotation_vector.from_quaternion(turn)


@compiled(7, 6)
def displace(pose: Item, displacement: Item) -> Item:
    """The pose after a turn and a shift, both in the axes that its target had before."""
    attitude = rotation_vector.advance(pose[:4], displacement[:3])
    return attitude + rigid.carry_back(pose, displacement[3:])


@compiled(7, 7)
def displacement_between(start: Item, end: Item) -> Item:
    return rotation_vector.between(start[:4], end[:4]) + rigid.carry(start, end[4:])


@compiled(7)
def adjoint(pose: Item) -> Item:
    """The rows of [[R, 0], [-R [p]x, R]], for the direction cosine matrix R and the position p."""
    m, zeros = matrix.from_quaternion(pose[:4]), (0.0, 0.0, 0.0)
    x, y, z = m[:3], m[3:6], m[6:]
    lever_x, lever_y, lever_z = [vector.cross(pose[4:], row) for row in (x, y, z)]
    return x + zeros + y + zeros + z + zeros + lever_x + x + lever_y + y + lever_z + z
