"""The exponential and the logarithm of rotations, for tensors.

Near the identity, the usual kernels divide a sine by its angle. The quotient is right, but its
second derivative cancels, and the length of a vector has no derivative at zero. So these
stand-ins use series in the squared angle there. The formula that is not chosen still gets a
harmless argument, because `where` passes on a derivative that is NaN.
"""

from math import factorial

from framesafe._kernels import quaternion, rigid, rotation_vector, vector
from framesafe._kernels.elementary import polynomial
from framesafe._kernels.primitives import Item, atan2, sincos, where
from framesafe._kernels.stand_ins import positive_root, series, stands_in_for

# Each has the terms that its second derivative needs. The first two are used below t = 0.2:
# cos(t/2), and sin(t/2) / t.
_COSINE = series([(-0.25) ** n / factorial(2 * n) for n in range(6)], float32=3)
_SINE = series([0.5 * (-0.25) ** n / factorial(2 * n + 1) for n in range(6)], float32=3)
# (t - sin t) / t**3, below t = 1.
_SINE_REMAINDER = series([(-1) ** n / factorial(2 * n + 3) for n in range(9)], float32=5)
# (1 - (t/2) cot(t/2)) / t**2, below t = 1. Its terms have the sizes of Bernoulli's numbers.
_BERNOULLI = (
    1 / 6, 1 / 30, 1 / 42, 1 / 30, 5 / 66, 691 / 2730, 7 / 6, 3617 / 510, 43867 / 798,
    174611 / 330, 854513 / 138,
)  # fmt: skip
_COTANGENT_REMAINDER = series(
    [b / factorial(2 * n + 2) for n, b in enumerate(_BERNOULLI)], float32=5
)
# 2 atan(r) / r, below r = 0.1.
_ARCTANGENT = series([2 * (-1) ** n / (2 * n + 1) for n in range(9)], float32=4)


def _half_angle(squared: float) -> tuple[float, float]:
    """cos(t/2) and sin(t/2) / t, from t**2."""
    small = squared < 0.04
    near, t = where(small, squared, 0.0), positive_root(where(small, 1.0, squared))
    s, c = sincos(0.5 * t)
    return where(small, polynomial(_COSINE, near), c), where(small, polynomial(_SINE, near), s / t)


@stands_in_for(rotation_vector.to_quaternion)
def to_quaternion(v: Item, exact: bool = True) -> Item:
    """Nothing is `exact`: compilers of tensors may reorder sums, which undoes doubled precision."""
    c, k = _half_angle(vector.dot(v, v)[0])
    return c, *vector.scale(v, (k,))


@stands_in_for(rotation_vector._coefficients)
def coefficients(v: Item) -> tuple[float, float, float]:
    squared = vector.dot(v, v)[0]
    c, k = _half_angle(squared)
    sinc, small = k + k, squared < 1.0
    near = polynomial(_SINE_REMAINDER, where(small, squared, 0.0))
    return sinc, c, where(small, near, (1.0 - sinc * c) / where(small, 1.0, squared))


def _angle_over_sine(q: Item) -> float:
    """What the vector part is multiplied with, to give the short turn."""
    w, squared = q[0], vector.dot(q[1:], q[1:])[0]
    small = squared <= 0.01 * (w * w)
    secant = 1.0 / where(small & (w * w > 0.0), w, 1.0)  # a refused item is all zeros
    near = secant * polynomial(_ARCTANGENT, squared * (secant * secant))
    sine = positive_root(where(small, 1.0, squared))
    return where(small, near, where(w < 0.0, -2.0, 2.0) * atan2(sine, abs(w)) / sine)


@stands_in_for(rotation_vector.from_quaternion)
def from_quaternion(q: Item) -> Item:
    return vector.scale(q[1:], (_angle_over_sine(q),))


@stands_in_for(rigid.log)
def log(pose: Item) -> Item:
    """The quaternion holds the cotangent, so this needs no sine or cosine."""
    k, position = _angle_over_sine(pose[:4]), pose[4:]
    turn = vector.scale(pose[1:4], (k,))
    squared = vector.dot(turn, turn)[0]
    small = squared < 1.0
    far = (1.0 - 0.5 * k * pose[0]) / where(small, 1.0, squared)
    second = where(small, polynomial(_COTANGENT_REMAINDER, squared), far)
    return turn + vector.add(position, rotation_vector._bending(turn, position, -0.5, second))


@stands_in_for(quaternion.slerp)
def slerp(p: Item, q: Item, t: Item) -> Item:
    return rotation_vector.advance(p, vector.scale(rotation_vector.between(p, q), t))
