"""Arithmetic on the entries of matrices: finite arrays of shape `(*batch, rows, columns)`.

Looking for an overflow would cost more than a small product does. So entries travel with a
bound on their spectral norm, which sums and products carry forward in one operation. While it
is below `SAFE`, nothing can have overflowed. Beyond, `checked` looks, and measures it anew.
"""

from collections.abc import Callable
from math import inf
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
from framesafe._kernels.inverse import of_3x3
from framesafe._values.shared.inputs import as_floats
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
# NumPy's annotations lose the precision.
_inverse: Callable[[FloatArray], Any] = np.linalg.inv


def from_data(data: Data, item_shape: Shape) -> FloatArray:
    """Stored components as an array that has them last. It may share their memory."""
    if isinstance(data, tuple):
        return np.array(data).reshape(item_shape)
    return np.moveaxis(data, 0, -1).reshape(data.shape[1:] + item_shape)


def to_data(entries: FloatArray) -> Data:
    """The inverse of `from_data`, for entries that nobody else can write to."""
    *batch, rows, columns = entries.shape
    if not batch:
        return tuple(entries.ravel().tolist())
    return freeze(np.ascontiguousarray(components_first(entries.reshape(*batch, rows * columns))))


def read_only(array: FloatArray) -> FloatArray:
    """A view through which `array` cannot be changed."""
    for owner in (array.base, array):
        if isinstance(owner, np.ndarray):
            owner.setflags(write=False)
    return array.view()


def measure(entries: FloatArray) -> float:
    """A bound for `entries`, and on the sum of their sizes. It is not finite if one is not."""
    if entries.size <= 36:
        return sum(map(abs, entries.ravel().tolist()), 0.0)
    rows, columns = entries.shape[-2:]
    return float(np.abs(entries).max()) * int(rows * columns)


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
    given: object, item: Shape, what: str, subject: str, unit: Unit = NO_UNIT
) -> tuple[FloatArray, float]:
    """A copy of `given` with two axes for each item, and its bound."""
    array = as_floats(given, what, unit=unit)
    if array.shape[-len(item) :] != item:
        raise InvalidValueError(
            f"for {subject}, {what} must have shape {item}, or (..., {', '.join(map(str, item))}) "
            f"for a batch, not {array.shape}"
        )
    array = array if len(item) == 2 else array[..., np.newaxis, :]
    return checked(np.ndarray.copy, array, complaint=f"{what} has an entry that is not finite")


def apply(entries: FloatArray, bound: float, column: Data) -> Data:
    """The product with a stored vector."""
    if isinstance(column, tuple):
        if entries.ndim == 2 and bound * sum(map(abs, column)) < SAFE:
            return tuple(entries.dot(column).tolist())
    elif entries.ndim == 2:
        # One matrix on many vectors is one product.
        with np.errstate(all="ignore"):
            rows = entries @ column.reshape(len(column), -1)
        if np.isfinite(rows).all():
            return freeze(rows.reshape(len(rows), *column.shape[1:]))
    return to_data(checked(np.matmul, entries, from_data(column, (len(column), 1)))[0])


def invert(entries: FloatArray, matrix: object) -> tuple[FloatArray, float]:
    """The inverse of the square entries of `matrix`, and its bound.

    The test is the condition number of the determinant, the sum of |a_ij b_ji| for b the inverse
    of a. Scaling a row or a column leaves it alone, so a state may mix any units.
    """
    if entries.shape == (3, 3) and (data := attempt(of_3x3, tuple(entries.ravel().tolist()))):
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
