"""Elementary functions in plain arithmetic, for the paths that lack a fast one.

A call to libm stops a compiled loop from using vector instructions; a polynomial does not.
The coefficients are Chebyshev fits (mpmath's `chebyfit`) to what remains after Taylor's first
terms, over the reduced range, with a relative error below 2e-17.
"""

from math import pi

from framesafe._kernels.primitives import (
    Checked,
    Item,
    copysign,
    maximum,
    multiply_add,
    nearest_integer,
    sqrt,
    where,
)
from framesafe._kernels.stand_ins import replace_on_tensors, threshold

# pi/2 in three parts. The first two have 33 bits, so their multiples up to 2**20 are exact.
_QUARTER_TURN = (1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21)
_LARGEST_ANGLE = 1e6
_PI_REMAINDER = 1.2246467991473532e-16
_ATAN_HALF = 0.4636476090008061
# Between these sizes, squares neither overflow nor vanish. The factors bring a number there.
_SMALL, _LARGE = threshold(1e-100, float32=1e-10), threshold(1e100, float32=1e10)
_UP, _DOWN = threshold(2.0**600, float32=2.0**80), threshold(2.0**-600, float32=2.0**-80)

_SINE = (
    -0.16666666666666666, 0.008333333333330946, -0.0001984126983675497,
    2.755731610068303e-06, -2.5051131455427946e-08, 1.591810123027412e-10,
)  # fmt: skip
_COSINE = (
    -0.5, 0.041666666666666664, -0.0013888888888887395, 2.4801587298763433e-05,
    -2.7557317270560326e-07, 2.0876146024689747e-09, -1.1382614868556325e-11,
)  # fmt: skip
_ARCTANGENT = (
    -0.3333333333333332, 0.19999999999971776, -0.1428571427506043, 0.11111109576156675,
    -0.09090800204886486, 0.07688095251346032, -0.06575638135424894, 0.04837196172482342,
)  # fmt: skip


def polynomial(coefficients: Item, x: float) -> float:
    """Horner's rule, with the constant term first."""
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


def _fused(coefficients: Item, x: float) -> float:
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = multiply_add(total, x, coefficient)
    return total


def sine_and_cosine(angle: float) -> Checked:
    """Refuses an angle too large for its reduction to be exact (Cody and Waite)."""
    quarters = nearest_integer(angle * (2 / pi))
    x = angle
    for part in _QUARTER_TURN:
        x = multiply_add(quarters, -part, x)
    xx = x * x
    s = multiply_add(x * xx, _fused(_SINE, xx), x)
    c = multiply_add(xx, _fused(_COSINE, xx), 1.0)
    quadrant = multiply_add(nearest_integer(0.25 * quarters), -4.0, quarters)
    even = where(abs(quadrant) > 1.5, -1.0, 1.0)
    odd = abs(abs(quadrant) - 1.0) < 0.5
    sine = where(odd, quadrant * c, even * s)
    cosine = where(odd, -quadrant * s, even * c)
    return (sine, cosine), abs(angle) < _LARGEST_ANGLE


def arctangent(y: float, x: float) -> Checked:
    """atan2, expanded about the nearest of the slopes 0, 1/2 and 1."""
    steep = abs(y) > abs(x)
    short, long = where(abs(y) < abs(x), abs(y), abs(x)), maximum(abs(x), abs(y))
    # Sums of choices, where nested choices would make compilers juggle their conditions.
    middle, high = where(short > 0.236 * long, 1.0, 0.0), where(short > 0.72 * long, 1.0, 0.0)
    slope = 0.5 * (middle + high)
    start = multiply_add(high, pi / 4, (middle - high) * _ATAN_HALF)
    t = multiply_add(-slope, long, short) / maximum(multiply_add(slope, short, long), 5e-324)
    tt = t * t
    octant = start + multiply_add(t * tt, _fused(_ARCTANGENT, tt), t)
    side = copysign(1.0, x)
    half_turns = multiply_add(where(steep, 0.0, side), -0.5, 0.5)
    rest = multiply_add(half_turns, _PI_REMAINDER, where(steep, -side, side) * octant)
    angle = multiply_add(half_turns, pi, rest)
    return (copysign(angle, y),), long < 1e300


def safe_scale(v: Item) -> float:
    """A power of two that brings `v` to where its squares neither overflow nor vanish."""
    largest = abs(v[0])
    for x in v[1:]:
        largest = maximum(largest, abs(x))
    return where(largest > _LARGE, _DOWN, where(largest < _SMALL, _UP, 1.0))


def length(*v: float) -> float:
    """hypot of any number of components."""
    scale = safe_scale(v)
    squares = [(x * scale) * (x * scale) for x in v]
    return sqrt(sum(squares[1:], squares[0])) / scale


def _square(x: float) -> tuple[float, float]:
    """x * x and its rounding error, exactly (Dekker's product)."""
    spread = 134217729.0 * x
    high = spread - (spread - x)
    low = x - high
    rounded = x * x
    return rounded, ((high * high - rounded) + 2.0 * high * low) + low * low


def length_error(v: Item, rounded: float, shortest: float) -> float:
    """What the true length of `v` has beyond the `rounded` one, if that is above `shortest`."""
    square, square_error = _square(rounded)
    total, error = 0.0 - square, 0.0 - square_error
    for x in v:
        term, term_error = _square(x)
        added = total + term
        absorbed = added - total
        error = error + term_error + ((total - (added - absorbed)) + (term - absorbed))
        total = added
    matters = (rounded > shortest) & (rounded < 1e150)
    return where(matters, total + error, 0.0) / where(matters, 2.0 * rounded, 1.0)


# Compilers of tensors may reorder sums, which undoes the doubled precision.
replace_on_tensors(length_error, lambda v, rounded, shortest: 0.0)


def exact_length(*v: float) -> float:
    """`length`, rounded as Python's hypot is, so that one item is the same on every path."""
    scale = safe_scale(v)
    scaled = tuple([x * scale for x in v])
    squares = [x * x for x in scaled]
    rounded = sqrt(sum(squares[1:], squares[0]))
    return (rounded + length_error(scaled, rounded, 0.0)) / scale
