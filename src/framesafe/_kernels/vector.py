"""Vectors. A number that goes with one is a tuple of length 1.

Three components are spelled out where a loop would double the time on Python floats.
"""

from collections.abc import Callable
from functools import cache
from math import pi

from framesafe._kernels.catalogue import compiled
from framesafe._kernels.elementary import safe_scale
from framesafe._kernels.primitives import Checked, Item, atan2, hypot, where
from framesafe._kernels.stand_ins import threshold

# Below this sine of the angle between two vectors, rounding decides the plane that they span.
PARALLEL = threshold(1e-12, float32=1e-6)


@compiled(1)
@compiled(3)
@compiled(4)
@compiled(9)
@compiled(6)
def finite(v: Item) -> Checked:
    if len(v) == 3:
        x, y, z = v
        return v, (x - x) + (y - y) + (z - z) <= 0.0
    residue = v[0] - v[0]
    for x in v[1:]:
        residue = residue + (x - x)
    return v, residue <= 0.0


@compiled(1)
@compiled(3)
def finite_radians(degrees: Item) -> Checked:
    return finite(scale(degrees, (pi / 180,)))


@compiled(2)
@compiled(3)
def in_degrees(radians: Item) -> Item:
    return scale(radians, (180 / pi,))


@cache
def without_overflow(kernel: Callable[..., Item]) -> Callable[..., Checked]:
    """`kernel`, refusing a result that is not finite."""

    def checked(*operands: Item) -> Checked:
        return finite(kernel(*operands))

    vars(checked)["unchecked"] = kernel  # the extension runs that, and then checks the result
    return checked


@compiled(3, 3)
@compiled(4, 4)
@compiled(6, 6)
def add(u: Item, v: Item) -> Item:
    if len(u) == 3:
        (a, b, c), (x, y, z) = u, v
        return a + x, b + y, c + z
    return tuple([a + b for a, b in zip(u, v, strict=True)])


@compiled(3, 3)
@compiled(4, 4)
@compiled(6, 6)
def subtract(u: Item, v: Item) -> Item:
    if len(u) == 3:
        (a, b, c), (x, y, z) = u, v
        return a - x, b - y, c - z
    return tuple([a - b for a, b in zip(u, v, strict=True)])


@compiled(3)
@compiled(4)
@compiled(6)
def negate(v: Item) -> Item:
    # Subtracting from zero never gives a negative zero.
    if len(v) == 3:
        return 0.0 - v[0], 0.0 - v[1], 0.0 - v[2]
    return tuple([0.0 - x for x in v])


@compiled(3, 1)
@compiled(4, 1)
@compiled(6, 1)
def scale(v: Item, factor: Item) -> Item:
    k = factor[0]
    if len(v) == 3:
        return v[0] * k, v[1] * k, v[2] * k
    return tuple([x * k for x in v])


@compiled(3, 1)
@compiled(4, 1)
@compiled(6, 1)
def divide(v: Item, divisor: Item) -> Checked:
    nonzero = abs(divisor[0]) > 0.0
    safe = where(nonzero, divisor[0], 1.0)
    quotient, fits = finite(tuple([x / safe for x in v]))
    return quotient, nonzero & fits


@compiled(3, 3)
def dot(u: Item, v: Item) -> Item:
    if len(u) == 3:
        return (u[0] * v[0] + u[1] * v[1] + u[2] * v[2],)
    return (sum([a * b for a, b in zip(u, v, strict=True)], 0.0),)


@compiled(3, 3)
def cross(u: Item, v: Item) -> Item:
    a, b, c = u
    x, y, z = v
    return b * z - c * y, c * x - a * z, a * y - b * x


@compiled(3)
@compiled(4)
def norm(v: Item) -> Item:
    return (hypot(*v),)


@compiled(3, 3)
@compiled(4, 4)
@compiled(6, 6)
def distance(u: Item, v: Item) -> Item:
    return norm(subtract(u, v))


@compiled(3)
@compiled(4)
def unit(v: Item) -> Checked:
    """Accepts every finite length but zero."""
    scaled = scale(v, (safe_scale(v),))
    return divide(scaled, norm(scaled))


@compiled(3)
def skew(v: Item) -> Item:
    x, y, z = v
    return 0.0, 0.0 - z, y, z, 0.0, 0.0 - x, 0.0 - y, x, 0.0


@compiled(3, 3)
def angle_between(u: Item, v: Item) -> Checked:
    (a, has_a), (b, has_b) = unit(u), unit(v)
    # atan2 keeps all digits near 0 and pi, where arccos loses half.
    return (atan2(hypot(*cross(a, b)), dot(a, b)[0]),), has_a & has_b


@compiled(3, 3, 3)
def angle_about(u: Item, v: Item, axis: Item) -> Checked:
    """From u to v about the unit vector `axis`, in (-pi, pi]."""
    # These are the projections after a quarter turn. Unlike a difference, they keep their digits.
    a, b = cross(axis, unit(u)[0]), cross(axis, unit(v)[0])
    angle = atan2(dot(axis, cross(a, b))[0], dot(a, b)[0])
    is_defined = (hypot(*a) > PARALLEL) & (hypot(*b) > PARALLEL)
    return (where(angle <= -pi, angle + 2.0 * pi, angle),), is_defined


@compiled(3, 3, 1)
@compiled(4, 4, 1)
@compiled(6, 6, 1)
def lerp(u: Item, v: Item, t: Item) -> Item:
    return add(u, scale(subtract(v, u), t))


def choose(condition: bool, u: Item, v: Item) -> Item:
    return tuple([where(condition, a, b) for a, b in zip(u, v, strict=True)])
