"""Modified Rodrigues parameters."""

from framesafe._kernels import vector
from framesafe._kernels.catalogue import compiled
from framesafe._kernels.primitives import Checked, Item, copysign, hypot, where
from framesafe._kernels.stand_ins import guarded, threshold

# Beyond this length, the squares of the parameters or their derivatives could overflow.
_FAR = threshold(1e100, float32=1e8)


@compiled(4)
def from_quaternion(q: Item) -> Item:
    """The set inside the unit ball."""
    w, x, y, z = q
    divisor = copysign(1.0 + abs(w), w)
    return x / divisor + 0.0, y / divisor + 0.0, z / divisor + 0.0


@compiled(3)
def to_quaternion(p: Item) -> Item:
    # Far outside the unit ball, the shadow set gives -q safely.
    outside = hypot(*p) > _FAR
    x, y, z = vector.choose(outside, shadow(guarded(outside, p))[0], p)
    squared = x * x + y * y + z * z
    divisor = where(outside, -1.0, 1.0) * (1.0 + squared)
    return (1.0 - squared) / divisor, 2.0 * x / divisor, 2.0 * y / divisor, 2.0 * z / divisor


@compiled(3)
def shadow(p: Item) -> Checked:
    direction, nonzero = vector.unit(vector.negate(p))
    result, fits = vector.divide(direction, vector.norm(p))
    return result, nonzero & fits


@compiled(3, 3)
def to_rates(p: Item, w: Item) -> Item:
    squared, along = vector.dot(p, p)[0], vector.dot(p, w)
    rest = vector.add(vector.cross(p, w), vector.scale(p, along))
    return vector.add(vector.scale(w, (0.25 * (1.0 - squared),)), vector.scale(rest, (0.5,)))


@compiled(3, 3)
def to_velocity(p: Item, rate: Item) -> Item:
    # The map of `to_rates` is a scaled rotation, and its transpose is the map for -p.
    k = 4.0 / (1.0 + vector.dot(p, p)[0])
    return vector.scale(to_rates(vector.negate(p), vector.scale(rate, (k,))), (k,))
