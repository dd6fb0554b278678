"""Direction cosine matrices as nine entries, row by row."""

from collections.abc import Callable
from itertools import permutations

from framesafe._kernels import vector
from framesafe._kernels.catalogue import compiled, family
from framesafe._kernels.primitives import Checked, Item, copysign, hypot, maximum, sqrt
from framesafe._kernels.quaternion import ROUNDING
from framesafe._kernels.stand_ins import guarded, threshold

# Rounding the entries of a true rotation leaves this much in R R^T - I. Tensors are always refined:
# to skip that step would skip its derivative.
_ORTHONORMAL = threshold(2e-15, float32=-1.0, float64=-1.0)
# Rounding decides the sign of a smaller determinant, if the squares of the entries sum to 1.
_SINGULAR = threshold(1e-15, float32=1e-7)


@compiled(9)
def transpose(m: Item) -> Item:
    a, b, c, d, e, f, g, h, i = m
    return a, d, g, b, e, h, c, f, i


@compiled(9, 3, fixed=(0,))
def carry(m: Item, v: Item) -> Item:
    a, b, c, d, e, f, g, h, i = m
    x, y, z = v
    return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z


@compiled(9, 3, fixed=(0,))
def carry_back(m: Item, v: Item) -> Item:
    return carry(transpose(m), v)


@compiled(9, 9)
def product(m: Item, n: Item) -> Item:
    columns = transpose(n)
    return carry(columns, m[:3]) + carry(columns, m[3:6]) + carry(columns, m[6:])


def from_rows(x: Item, y: Item, z: Item) -> Item:
    return x + y + z


def determinant(m: Item) -> float:
    return vector.dot(m[:3], vector.cross(m[3:6], m[6:]))[0]


def _excess(m: Item) -> Item:
    """The upper triangle of R R^T - I."""
    a, b, c, d, e, f, g, h, i = m
    return (
        a * a + b * b + c * c - 1.0,
        a * d + b * e + c * f,
        a * g + b * h + c * i,
        d * d + e * e + f * f - 1.0,
        d * g + e * h + f * i,
        g * g + h * h + i * i - 1.0,
    )


def defect(m: Item) -> float:
    """The largest entry of R R^T - I."""
    a, b, c, d, e, f = _excess(m)
    return maximum(
        maximum(maximum(abs(a), abs(b)), maximum(abs(c), abs(d))), maximum(abs(e), abs(f))
    )


def _refine(m: Item) -> Item:
    """A Newton-Schulz step towards the nearest rotation. It squares the defect."""
    a, b, c, d, e, f = vector.scale(_excess(m), (0.5,))
    return vector.subtract(m, product((a, b, c, b, d, e, c, e, f), m))


@compiled(9)
def from_exact(m: Item) -> Checked:
    """Accepts a matrix that cannot be improved. NaN fails on the determinant."""
    return m, (defect(m) <= _ORTHONORMAL) & (abs(determinant(m) - 1.0) < 0.5)


@compiled(9)
def from_rounded(m: Item) -> Checked:
    """The nearest rotation to rounded data."""
    accepted = (defect(m) <= ROUNDING) & (abs(determinant(m) - 1.0) < 0.5)
    nearest = _refine(_refine(_refine(_refine(guarded(accepted, m)))))
    return vector.choose(from_exact(m)[1], m, nearest), accepted


def _normalized(m: Item) -> Item:
    return vector.scale(m, (1.0 / maximum(hypot(*m), _SINGULAR),))


def from_any(m: Item) -> Checked:
    """The nearest rotation to a matrix with a positive determinant, for tensors.

    A singular value decomposition has no derivative at a rotation. This is Newton's iteration
    with Frobenius scaling, in which the cofactors stand for the transposed inverse.
    """
    m = vector.unit(m)[0]
    accepted = determinant(m) > _SINGULAR
    for _ in range(4):
        x, y, z = m[:3], m[3:6], m[6:]
        cofactors = vector.cross(y, z) + vector.cross(z, x) + vector.cross(x, y)
        m = _normalized(vector.add(m, _normalized(cofactors)))
    return _refine(_refine(vector.scale(m, (3.0**0.5,)))), accepted


def perpendicular(first: Item, second: Item) -> Checked:
    """The unit vector nearest to `second` at right angles to `first`. Both have unit length."""
    normal = vector.cross(first, second)
    # The product of two crosses is perpendicular to `first`, also for nearly parallel axes.
    return vector.unit(vector.cross(normal, first))[0], vector.norm(normal)[0] > vector.PARALLEL


@family(list(permutations(range(3), 2)), 3, 3)
def from_two_axes(exact: int, other: int) -> Callable[[Item, Item], Checked]:
    """From unit vectors for the rows `exact` and `other`. The second is turned to fit the first."""

    def kernel(first: Item, second: Item) -> Checked:
        second, is_defined = perpendicular(first, second)
        is_cyclic = (other - exact) % 3 == 1
        third = vector.cross(first, second) if is_cyclic else vector.cross(second, first)
        rows = {exact: first, other: second, 3 - exact - other: third}
        return rows[0] + rows[1] + rows[2], is_defined

    return kernel


@compiled(9, 9)
def compose(first: Item, second: Item) -> Item:
    """R_AC from R_AB and R_BC, refined so that chains of products cannot drift."""
    return _refine(product(second, first))


@compiled(4)
def from_quaternion(q: Item) -> Item:
    # Every entry is quadratic in q, so an error in its length scales R and does not turn it.
    w, x, y, z = q
    ww, xx = w * w, x * x
    yy, zz = y * y, z * z
    a, b = ww - zz, xx - yy
    x2, y2, z2 = x + x, y + y, z + z
    wx, wy, wz = w * x2, w * y2, w * z2
    xy, xz, yz = x * y2, x * z2, y * z2
    return a + b, xy + wz, xz - wy, xy - wz, a - b, yz + wx, xz + wy, yz - wx, (ww + zz) - (xx + yy)


@compiled(9)
def to_quaternion(m: Item) -> Item:
    """Shepperd's method: the largest row of 4 q q^T, whose entries are linear in R."""
    a, b, c, d, e, f, g, h, i = m
    ww, xx = (1.0 + a) + (e + i), (1.0 + a) - (e + i)
    yy, zz = (1.0 - a) + (e - i), (1.0 - a) - (e - i)
    wx, wy, wz = f - h, g - c, b - d
    xy, xz, yz = b + d, c + g, f + h
    w, x, y, z = vector.choose(
        maximum(ww, xx) >= maximum(yy, zz),
        vector.choose(ww >= xx, (ww, wx, wy, wz), (wx, xx, xy, xz)),
        vector.choose(yy >= zz, (wy, xy, yy, yz), (wz, xz, yz, zz)),
    )
    # One power iteration brings in the other three rows, and averages their rounding.
    w, x, y, z = (
        (ww * w + wx * x) + (wy * y + wz * z),
        (wx * w + xx * x) + (xy * y + xz * z),
        (wy * w + xy * x) + (yy * y + yz * z),
        (wz * w + xz * x) + (yz * y + zz * z),
    )
    length = copysign(sqrt((w * w + x * x) + (y * y + z * z)), w)
    return w / length, x / length + 0.0, y / length + 0.0, z / length + 0.0
