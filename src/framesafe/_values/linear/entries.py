"""Arithmetic on the entries of matrices: finite arrays of shape `(*batch, rows, columns)`.

Looking for an overflow would cost more than a small product does. So entries travel with a
bound on their spectral norm, which sums and products carry forward in one operation. While it
is below `SAFE`, nothing can have overflowed. Beyond, `checked` looks, and measures it anew.
"""

from collections.abc import Callable
from math import hypot, inf, sqrt
from typing import Any

import numpy as np

from framesafe._engine.arrays import (
    Data,
    FloatArray,
    Shape,
    at_index,
    common_shape,
    components_first,
    export,
    first_true,
    freeze,
)
from framesafe._engine.dispatch import attempt
from framesafe._engine.tensors import Tensors
from framesafe._kernels import inverse as kernels
from framesafe._kernels import matrix as matrices
from framesafe._kernels.vector import without_overflow
from framesafe._values.shared.inputs import as_floats, read, require
from framesafe._values.shared.scalable import OVERFLOW
from framesafe._values.shared.units import NO_UNIT, Unit
from framesafe._values.shared.value import describe
from framesafe.errors import InvalidValueError, SingularMatrixError

SAFE = 1e300
# A sum is measured anew from here on. A filter's loop ends in one, and so starts afresh with a
# tight bound; with one limit for all, it would stay just below that and look several times a step.
LOOSE = 1e30
# A matrix is singular if a relative change of its entries by one over this can make it so.
_CONDITION = 1e14
_WELL_CONDITIONED = 1e6
# NumPy's annotations lose the precision.
_inverse: Callable[[FloatArray], Any] = np.linalg.inv
_CARRY = without_overflow(matrices.carry)


def from_data(data: Data, item_shape: Shape) -> FloatArray:
    """Stored components as an array that has them last. It may share their memory."""
    if type(data) is Tensors:
        data.refuse()
    return export(data, item_shape)


def to_data(entries: FloatArray) -> Data:
    """The inverse of `from_data`, for entries that nobody else can write to."""
    if entries.ndim == 2:
        return tuple(entries.ravel().tolist())
    *batch, rows, columns = entries.shape
    return freeze(np.ascontiguousarray(components_first(entries.reshape(*batch, rows * columns))))


def read_only(array: FloatArray) -> FloatArray:
    """A view through which `array` cannot be changed."""
    for owner in (array.base, array):
        if isinstance(owner, np.ndarray):
            owner.setflags(write=False)
    return array.view()


def measure(entries: FloatArray) -> float:
    """A bound for `entries`, and on the sum of their sizes. It is not finite if one is not."""
    rows, columns = entries.shape[-2:]
    squares = float(np.vdot(entries, entries))
    if 1e-290 < squares < 1e290:  # no square has overflowed, and none that counts has vanished
        return sqrt(squares * rows * columns)
    return float(np.abs(entries).max(initial=0.0)) * int(rows * columns)


def checked(
    operation: Callable[..., FloatArray], *operands: FloatArray, complaint: str = OVERFLOW
) -> tuple[FloatArray, float]:
    """The result of `operation` and its bound, or an error if it is not finite."""
    try:
        with np.errstate(all="ignore"):
            result = operation(*operands)
    except ValueError:
        common_shape([operand.shape[:-2] for operand in operands])
        raise
    bound = measure(result)
    if not bound < inf and not (finite := np.isfinite(result).all(axis=(-2, -1))).all():
        raise InvalidValueError(complaint + at_index(first_true(~finite)))
    return result, bound


def read_entries(
    given: object, item: Shape, what: str, subject: Callable[[], str], unit: Unit = NO_UNIT
) -> tuple[FloatArray, float]:
    """A copy of `given` with two axes for each item, and its bound. `subject` is for errors."""
    array = as_floats(given, what, unit=unit)
    if array.shape[-len(item) :] != item:
        raise InvalidValueError(
            f"for {subject()}, {what} must have shape {item}, or "
            f"(..., {', '.join(map(str, item))}) for a batch, not {array.shape}"
        )
    array = array if len(item) == 2 else array[..., np.newaxis, :]
    if (bound := measure(array)) < inf:
        return array.copy(), bound
    return checked(np.ndarray.copy, array, complaint=f"{what} has an entry that is not finite")


def product(a: FloatArray, b: FloatArray, bound: float) -> tuple[FloatArray, float]:
    """`a @ b` and its bound, from the product of their bounds."""
    if bound < SAFE:
        try:
            # For columns times rows, NumPy would make one call of BLAS for each item.
            return (a * b + 0.0 if a.shape[-1] == 1 else a @ b), bound
        except ValueError:
            pass  # reported below
    return checked(np.matmul, a, b)


def apply(entries: FloatArray, bound: float, column: Data) -> Data:
    """The product with a stored vector."""
    is_one_on_many = entries.ndim == 2 and not isinstance(column, tuple)
    if entries.shape[-2:] == (3, 3) and not is_one_on_many:
        return require(_CARRY, OVERFLOW, read(entries, (3, 3), "the matrix"), column)
    if isinstance(column, tuple):
        if entries.ndim == 2 and bound * hypot(*column) < SAFE:
            return tuple(entries.dot(column).tolist())
    elif is_one_on_many:
        columns = column.reshape(len(column), -1)
        if bound * measure(columns) < SAFE:
            return freeze((entries @ columns).reshape(len(entries), *column.shape[1:]))
    columns = from_data(column, (len(column), 1))
    return to_data(product(entries, columns, bound * measure(columns))[0])


def invert(entries: FloatArray, matrix: object) -> tuple[FloatArray, float]:
    """The inverse of the square entries of `matrix`, and its bound.

    The test is the condition number of the determinant, the sum of |a_ij b_ji| for b the inverse
    of a. Scaling a row or a column leaves it alone, so a state may mix any units.
    """
    if entries.shape == (3, 3) and (
        data := attempt(kernels.of_3x3, read(entries, (3, 3), "the matrix"))
    ):
        return export(data, (3, 3)), sum(map(abs, data))
    try:
        inverse = _inverse(entries)
    except np.linalg.LinAlgError:
        with np.errstate(all="ignore"):
            regular = np.linalg.slogdet(entries)[0] != 0
    else:
        size = measure(inverse)
        if size * measure(entries) < _CONDITION:
            return inverse, size
        with np.errstate(all="ignore"):
            regular = np.abs(inverse.swapaxes(-1, -2) * entries).sum(axis=(-2, -1)) < _CONDITION
        if regular.all():
            return inverse, size
    raise SingularMatrixError(
        f"{describe(matrix)}{at_index(first_true(~regular))} is singular, "
        "or too nearly so for floats: it has no inverse"
    )


def solve(
    entries: FloatArray, inverse: FloatArray, right: FloatArray, size: float
) -> tuple[FloatArray, float]:
    """The x with `entries @ x` equal to `right`, and its bound. `size` is that of the inverse."""
    if entries.ndim == 2 == right.ndim and size * measure(entries) < _WELL_CONDITIONED:
        reach = measure(right)
        if max(reach, size * reach) < LOOSE:
            # One step of refinement leaves as small a residual as another call of LAPACK would.
            guess = inverse.dot(right)
            return guess + inverse.dot(right - entries.dot(guess)), size * reach
    # NumPy 1 takes a right side with one axis fewer for a batch of vectors.
    right = right.reshape((1,) * (entries.ndim - right.ndim) + right.shape)
    return checked(np.linalg.solve, entries, right)
