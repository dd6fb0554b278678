"""The inverse of a well-conditioned 3x3 matrix, as nine entries row by row."""

from framesafe._kernels import matrix, vector
from framesafe._kernels.catalogue import compiled
from framesafe._kernels.primitives import Checked, Item, hypot, where

# Within these, one Newton step leaves only rounding, and the residual can be trusted.
_RESIDUAL, _CONDITION = 1e-10, 1e5


@compiled(9)
def of_3x3(m: Item) -> Checked:
    """By cofactors, and a Newton step. Refuses a matrix that needs pivoting, or has no inverse."""
    u, v, w = m[0::3], m[1::3], m[2::3]
    first = vector.cross(v, w)
    determinant = vector.dot(u, first)[0]
    k = 1.0 / where(abs(determinant) > 0.0, determinant, 1.0)
    guess = vector.scale(first + vector.cross(w, u) + vector.cross(u, v), (k,))
    a, b, c, d, e, f, g, h, i = matrix.product(m, guess)
    residual = a - 1.0, b, c, d, e - 1.0, f, g, h, i - 1.0
    accepted = (hypot(*residual) < _RESIDUAL) & (hypot(*m) * hypot(*guess) < _CONDITION)
    return vector.subtract(guess, matrix.product(guess, residual)), accepted


@compiled(9, 3)
def solve_3x3(m: Item, b: Item) -> Checked:
    """By the inverse, and one step of refinement. It refuses what `of_3x3` refuses."""
    inverse, accepted = of_3x3(m)
    guess = matrix.carry(inverse, b)
    residual = vector.subtract(b, matrix.carry(m, guess))
    x, is_finite = vector.finite(vector.add(guess, matrix.carry(inverse, residual)))
    return x, accepted & is_finite
