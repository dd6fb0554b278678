"""Spline segments. A segment is its turn or its shift, and its length in seconds: four numbers."""

from framesafe._kernels import rotation_vector, vector
from framesafe._kernels.catalogue import compiled
from framesafe._kernels.primitives import Item


@compiled(4, 3, 3, 1)
def hermite(segment: Item, start: Item, end: Item, fraction: Item) -> Item:
    """The change from the segment's start, and its two derivatives: nine numbers.

    It is the cubic whose first derivatives at the knots are `start` and `end`.
    """
    change, dt, s = segment[:3], segment[3], fraction[0]
    r = 1.0 - s
    mean = vector.scale(change, (1.0 / dt,))
    early, late = vector.subtract(start, mean), vector.subtract(end, mean)

    def blend(a: float, b: float) -> Item:
        return vector.add(vector.scale(early, (a,)), vector.scale(late, (b,)))

    return (
        vector.add(vector.scale(change, (s,)), blend(dt * s * r * r, -dt * s * s * r))
        + vector.add(mean, blend(r * (1.0 - 3.0 * s), s * (3.0 * s - 2.0)))
        + blend((6.0 * s - 4.0) / dt, (6.0 * s - 2.0) / dt)
    )


def _cubic(segment: Item, start: Item, end: Item, s: float) -> Item:
    return hermite(segment, start, rotation_vector.to_rates(segment[:3], end)[0], (s,))


@compiled(4, 3, 3, 3, 1)
def state(segment: Item, start: Item, end: Item, extra: Item, fraction: Item) -> Item:
    """The rotation vector from the segment's start, and its two derivatives: nine numbers.

    It is the cubic that has the angular velocities `start` and `end` at the knots, and a
    quintic that changes nothing there but the acceleration at the end, by `extra`.
    """
    dt, s = segment[3], fraction[0]
    r = 1.0 - s
    size = rotation_vector.to_rates(segment[:3], extra)[0]
    quintic = (
        vector.scale(size, (0.5 * dt * dt * s * s * s * r * r,))
        + vector.scale(size, (0.5 * dt * s * s * r * (3.0 - 5.0 * s),))
        + vector.scale(size, (s * (3.0 - s * (12.0 - 10.0 * s)),))
    )
    return vector.add(_cubic(segment, start, end, s), quintic)


@compiled(9)
def acceleration(v: Item) -> Item:
    return rotation_vector.to_acceleration(v[:3], v[3:6], v[6:])


@compiled(3, 3, 3, 4, 4, 1)
def jump(before: Item, w: Item, after: Item, first: Item, second: Item, linear: Item) -> Item:
    """The step in acceleration at the knot between two cubic segments, with the rate `w`.

    Where `linear` is 1, the part that is quadratic in the rate is left out.
    """
    end = _cubic(first, before, w, 1.0)
    arriving = acceleration(end[:3] + vector.scale(end[3:6], (1.0 - linear[0],)) + end[6:])
    return vector.subtract(_cubic(second, w, after, 0.0)[6:], arriving)
