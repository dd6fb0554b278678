"""Davenport angles: turns about fixed axes, of which the second is at right angles to the others.

Call the first two axes x and y. The third is then x, turned about y by some offset. With that
turn taken out of the rotation, the angles are those of the Euler sequence XYX (Shuster and
Markley, "Generalization of the Euler angles", 2003).
"""

from math import pi

from framesafe._kernels import euler, quaternion, vector
from framesafe._kernels.catalogue import compiled
from framesafe._kernels.primitives import Checked, Item, atan2, where
from framesafe._kernels.stand_ins import threshold

# The cosine between perpendicular axes that were rounded to single precision is below this.
SQUARE = 1e-6
# The first and third axes are parallel if they differ by less, whichever way rounding leans.
_PARALLEL = threshold(1e-14, float32=1e-6)

_xyx = euler.from_quaternion(euler.AxisOrder(0, 1, 0, False))


@compiled(3, 3)
def squared_up(axis: Item, middle: Item) -> Checked:
    """The unit `axis` at exactly a right angle to `middle`. Refuses one that is not nearly so."""
    cosine = vector.dot(axis, middle)
    direction, _ = vector.unit(vector.subtract(axis, vector.scale(middle, cosine)))
    return direction, abs(cosine[0]) <= SQUARE


@compiled(4, 3, 1)
def turned(q: Item, axis: Item, angle: Item) -> Item:
    """The attitude q after a turn about an axis of its source."""
    return quaternion.compose(quaternion.from_axis_angle(axis, angle), q)


@compiled(4, 3, 3, 3, fixed=(1, 2, 3))
def from_quaternion(q: Item, x: Item, middle: Item, third: Item) -> Item:
    # Of the two solutions, take the one whose range of middle angles holds zero.
    sign = where(vector.dot(third, vector.cross(middle, x))[0] > _PARALLEL, -1.0, 1.0)
    y = vector.scale(middle, (sign,))
    z = vector.cross(x, y)
    offset = atan2(vector.dot(third, z)[0], vector.dot(third, x)[0])
    offset = where(offset < -0.5 * pi, offset + 2.0 * pi, offset)
    renamed = q[:1] + vector.dot(q[1:], x) + vector.dot(q[1:], y) + vector.dot(q[1:], z)
    back = quaternion.from_axis_angle((0.0, 1.0, 0.0), (offset,))
    first, second, last = _xyx(quaternion.product(back, renamed))
    return first, sign * (second - offset) + 0.0, last
