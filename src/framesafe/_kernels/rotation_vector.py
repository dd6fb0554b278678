"""Rotation vectors: the exponential and logarithm of rotations, and their derivatives."""

from math import factorial

from framesafe._kernels import quaternion, vector
from framesafe._kernels.catalogue import compiled
from framesafe._kernels.elementary import length_error, polynomial
from framesafe._kernels.primitives import Checked, Item, atan2, copysign, hypot, sincos, where
from framesafe._kernels.quaternion import TINY
from framesafe._kernels.stand_ins import guarded

# (t - sin t) / t**3 as a series in t**2, used below t = 1, where the difference cancels.
_SINE_REMAINDER = tuple((-1) ** n / factorial(2 * n + 3) for n in range(9))
# The derivatives of the Jacobian's two coefficients, divided by t, likewise.
_FIRST_SLOPE = tuple((-1) ** n * 2 * n / factorial(2 * n + 2) for n in range(1, 10))
_SECOND_SLOPE = tuple((-1) ** n * 2 * n / factorial(2 * n + 3) for n in range(1, 10))


@compiled(3)
def to_quaternion(v: Item, exact: bool = True) -> Item:
    """With `exact`, the length has twice the digits, so that many turns lose nothing."""
    x, y, z = half = 0.5 * v[0], 0.5 * v[1], 0.5 * v[2]
    length = hypot(x, y, z)
    s, c = sincos(length)
    if exact:
        ds, dc = sincos(length_error(half, length, 0.1))
        s, c = s * dc + c * ds, c * dc - s * ds
    turns = length > TINY
    k = where(turns, s, 1.0) / where(turns, length, 1.0)
    return c, k * x, k * y, k * z


@compiled(4)
def from_quaternion(q: Item) -> Item:
    w, x, y, z = q
    sine = hypot(x, y, z)
    turns = sine > TINY
    k = copysign(where(turns, 2.0 * atan2(sine, abs(w)), 2.0) / where(turns, sine, 1.0), w)
    return k * x + 0.0, k * y + 0.0, k * z + 0.0


@compiled(4, 4)
def between(p: Item, q: Item) -> Item:
    """The short turn from the attitude p to the attitude q, in the frame of either."""
    return from_quaternion(quaternion.between(p, q))


@compiled(4, 3)
def advance(q: Item, v: Item) -> Item:
    """The attitude q after the turn v in its own frame."""
    return quaternion.compose(q, to_quaternion(v))


def _coefficients(v: Item) -> tuple[float, float, float]:
    """sin(t/2) / (t/2), cos(t/2) and (t - sin t) / t**3, for t the length of `v`."""
    t = hypot(*v)
    s, c = sincos(0.5 * t)
    turns, small = t > TINY, t < 1.0
    large = where(small, 1.0, t)
    direct = (1.0 - 2.0 * s * c / large) / large / large
    sinc = where(turns, s, 1.0) / where(turns, 0.5 * t, 1.0)
    (t,) = guarded(small, (t,))
    return sinc, c, where(small, polynomial(_SINE_REMAINDER, t * t), direct)


def _bending(v: Item, u: Item, first: float, second: float) -> Item:
    """first v x u + second v x (v x u)."""
    once = vector.cross(v, u)
    twice = vector.cross(v, vector.scale(once, (second,)))
    return vector.add(vector.scale(once, (first,)), twice)


@compiled(3, 3)
def to_velocity(v: Item, rate: Item) -> Item:
    """The angular velocity in the target frame: the right Jacobian times `rate`."""
    sinc, _, remainder = _coefficients(v)
    return vector.add(rate, _bending(v, rate, -0.5 * sinc * sinc, remainder))


def to_acceleration(v: Item, rate: Item, second_rate: Item) -> Item:
    """The time derivative of `to_velocity`."""
    sinc, c, remainder = _coefficients(v)
    squared, growth = vector.dot(v, v)[0], vector.dot(v, rate)[0]
    small = squared < 1.0
    large = where(small, 1.0, squared)
    first = where(small, polynomial(_FIRST_SLOPE, squared), sinc * (c - sinc) / large)
    second = (0.5 * sinc * sinc - 3.0 * remainder) / large
    second = where(small, polynomial(_SECOND_SLOPE, squared), second)
    swing = vector.scale(vector.cross(rate, vector.cross(v, rate)), (remainder,))
    stretch = _bending(v, rate, -first * growth, second * growth)
    return vector.add(to_velocity(v, second_rate), vector.add(swing, stretch))


@compiled(3, 3)
def to_rates(v: Item, w: Item) -> Checked:
    """The inverse of `to_velocity`. Refuses a whole number of turns."""
    sinc, c, _ = _coefficients(v)
    half = vector.scale(v, (0.5,))
    quarter_sinc, _, remainder = _coefficients(half)
    regular = abs(sinc) > 2e-16
    safe = where(regular, sinc, 1.0)
    # Both are (1 - (t/2) cot(t/2)) / t**2; the first does not cancel at small t.
    squared = vector.dot(v, v)[0]
    small = squared < 4.0
    second = where(
        small,
        (0.125 * quarter_sinc * quarter_sinc - 0.25 * remainder) / safe,
        (1.0 - c / safe) / where(small, 1.0, squared),
    )
    rates, fits = vector.finite(vector.add(w, _bending(v, w, 0.5, second)))
    return rates, regular & fits
