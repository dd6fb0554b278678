"""Hamilton quaternions as (w, x, y, z)."""

from framesafe._kernels import vector
from framesafe._kernels.catalogue import compiled
from framesafe._kernels.primitives import (
    Checked,
    Item,
    atan2,
    copysign,
    exp,
    hypot,
    log,
    maximum,
    sincos,
    sqrt,
    where,
)
from framesafe._kernels.stand_ins import threshold

IDENTITY = (1.0, 0.0, 0.0, 0.0)
# How far from a rotation rounded data may be: in length here, in R R^T - I for a matrix.
ROUNDING = 1e-2
# A squared length this close to 1 cannot be improved, so the numbers are kept as given. Tensors
# are always normalised: to skip that step would skip its derivative.
_UNIT = threshold(5e-16, float32=-1.0, float64=-1.0)
# Closer than this to a swing of a half turn, rounding would decide the twist.
_NO_TWIST = threshold(1e-14, float32=1e-6)
# Below this, a sine equals its angle. The derivative of a quotient can still divide by its square.
TINY = threshold(1e-100, float32=1e-15)
_SHORTEST = (1.0 - ROUNDING) ** 2 - _UNIT
_LONGEST = (1.0 + ROUNDING) ** 2 + _UNIT


@compiled(4)
def from_wxyz(q: Item) -> Checked:
    """The nearest unit quaternion to rounded data."""
    w, x, y, z = q
    squared = (w * w + x * x) + (y * y + z * z)
    accepted = (squared >= _SHORTEST) & (squared <= _LONGEST)
    length = where(accepted & (abs(squared - 1.0) > _UNIT), sqrt(squared), 1.0)
    return (w / length, x / length, y / length, z / length), accepted


@compiled(4)
def scalar_first(q: Item) -> Item:
    x, y, z, w = q
    return w, x, y, z


@compiled(4)
def scalar_last(q: Item) -> Item:
    w, x, y, z = q
    return x, y, z, w


@compiled(4)
def from_xyzw(q: Item) -> Checked:
    return from_wxyz(scalar_first(q))


@compiled(4)
def normalized_wxyz(q: Item) -> Checked:
    """The unit quaternion along one of any finite length but zero."""
    direction, nonzero = vector.unit(q)
    return from_wxyz(direction)[0], nonzero


@compiled(4)
def normalized_xyzw(q: Item) -> Checked:
    return normalized_wxyz(scalar_first(q))


@compiled(4, 4)
def product(p: Item, q: Item, unit: bool = False) -> Item:
    """p q. The pairing of terms makes the vector part of conj(q) q exactly zero."""
    a, b, c, d = p
    e, f, g, h = q
    w = (a * e - b * f) - (c * g + d * h)
    x = (a * f + b * e) + (c * h - d * g)
    y = (a * g + c * e) + (d * f - b * h)
    z = (a * h + d * e) + (b * g - c * f)
    if not unit:
        return w, x, y, z
    # One Newton step towards unit length, so that chains of products cannot drift.
    k = 1.5 - 0.5 * ((w * w + x * x) + (y * y + z * z))
    return w * k, x * k, y * k, z * k


@compiled(4, 4)
def compose(p: Item, q: Item) -> Item:
    """q_AC from q_AB and q_BC."""
    return product(p, q, True)


@compiled(4)
def conjugate(q: Item) -> Item:
    w, x, y, z = q
    return w, 0.0 - x, 0.0 - y, 0.0 - z


@compiled(4)
def canonical(q: Item) -> Item:
    """The sign whose first non-zero component is positive."""
    w, x, y, z = q
    leading = where(abs(w) > 0.0, w, where(abs(x) > 0.0, x, where(abs(y) > 0.0, y, z)))
    sign = copysign(1.0, leading)
    return w * sign + 0.0, x * sign + 0.0, y * sign + 0.0, z * sign + 0.0


@compiled(4, 3, fixed=(0,))
def carry(q: Item, v: Item) -> Item:
    """conj(q) v q: the coordinates in the target of a vector given in the source."""
    w, x, y, z = q
    a, b, c = v
    tx, ty, tz = b * z - c * y, c * x - a * z, a * y - b * x
    tx, ty, tz = tx + tx, ty + ty, tz + tz
    return (
        a + (w * tx + (ty * z - tz * y)),
        b + (w * ty + (tz * x - tx * z)),
        c + (w * tz + (tx * y - ty * x)),
    )


@compiled(4, 3, fixed=(0,))
def carry_back(q: Item, v: Item) -> Item:
    """q v conj(q)."""
    w, x, y, z = q
    return carry((-w, x, y, z), v)


def between(p: Item, q: Item) -> Item:
    """q_BC from q_AB and q_AC."""
    return product(conjugate(p), q)


@compiled(4)
def angle(q: Item) -> Item:
    w, x, y, z = q
    # atan2 keeps all digits near zero and near a half turn.
    return (2.0 * atan2(hypot(x, y, z), abs(w)),)


@compiled(4, 4)
def angle_between(p: Item, q: Item) -> Item:
    return angle(between(p, q))


@compiled(4)
def axis(q: Item) -> Item:
    """The axis that goes with `angle`; x where there is no turn."""
    direction, turns = vector.unit(canonical(q)[1:])
    return vector.choose(turns, direction, (1.0, 0.0, 0.0))


@compiled(3, 1)
def from_axis_angle(direction: Item, turn: Item) -> Item:
    s, c = sincos(0.5 * turn[0])
    return c, *vector.scale(direction, (s,))


@compiled(4, 3)
def twist_about(q: Item, direction: Item) -> Item:
    """The part of q that turns about a unit axis, by at most a half turn either way."""
    along = vector.dot(q[1:], direction)[0]
    length = hypot(q[0], along)
    exists = length > _NO_TWIST
    k = 1.0 / copysign(where(exists, length, 1.0), q[0])
    return vector.choose(exists, (q[0] * k, *vector.scale(direction, (along * k,))), IDENTITY)


@compiled(4, 4, 1, fixed=(0, 1))
def slerp(p: Item, q: Item, t: Item) -> Item:
    w, x, y, z = between(p, q)
    # Below the floor, sin(t a) / sin(a) is t to full precision, which the floor also gives.
    sine = maximum(sqrt(x * x + y * y + z * z), TINY)
    s, c = sincos(t[0] * atan2(sine, abs(w)))
    k = s / copysign(sine, w)
    return compose(p, (c, k * x, k * y, k * z))


@compiled(1)
def from_real(x: Item) -> Item:
    return x[0], 0.0, 0.0, 0.0


@compiled(4)
def reciprocal(q: Item) -> Checked:
    # Dividing twice by the length cannot overflow where dividing by its square would.
    direction, nonzero = vector.unit(conjugate(q))
    result, fits = vector.divide(direction, vector.norm(q))
    return result, nonzero & fits


@compiled(4)
def exponential(q: Item) -> Checked:
    w, x, y, z = q
    half = hypot(0.5 * x, 0.5 * y, 0.5 * z)
    fits = (w <= 709.782712893384) & (half < 8e307)
    s, c = sincos(2.0 * where(fits, half, 0.0))
    direction, _ = vector.unit((x, y, z))
    size = exp(where(fits, w, 0.0))
    return (size * c, *vector.scale(direction, (size * s,))), fits


@compiled(4)
def logarithm(q: Item) -> Checked:
    """The principal value; that of a negative real number lies along x."""
    (w, x, y, z), nonzero = vector.unit(q)
    direction, turns = vector.unit(q[1:])
    direction = vector.choose(turns, direction, (1.0, 0.0, 0.0))
    size = log(where(nonzero, hypot(*q), 1.0))
    result, fits = vector.finite((size, *vector.scale(direction, (atan2(hypot(x, y, z), w),))))
    return result, nonzero & fits


@compiled(4)
def left_matrix(q: Item) -> Item:
    w, x, y, z = q
    return w, -x, -y, -z, x, w, -z, y, y, z, w, -x, z, -y, x, w


@compiled(4)
def right_matrix(q: Item) -> Item:
    w, x, y, z = q
    return w, -x, -y, -z, x, w, z, -y, y, -z, w, x, z, y, -x, w
