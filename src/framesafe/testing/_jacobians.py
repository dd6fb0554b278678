"""Compares a Jacobian that was derived by hand with finite differences."""

from collections.abc import Callable
from typing import Any, overload

import numpy as np

from framesafe._derivatives.differences import scales
from framesafe._derivatives.jacobian import jacobian
from framesafe._engine.arrays import FloatArray, at_index, common_shape, first_true
from framesafe._frame import A, B
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import Matrix
from framesafe._values.linear.spaces import parts_of
from framesafe._values.linear.state import S, U
from framesafe._values.shared.inputs import read_tolerance
from framesafe._values.shared.value import check_numpy_value, describe, name_of, same_name_remark

# Ten times the error that `jacobian` allows itself.
_RELATIVE = 1e-5
_ZERO = 1e-11


@overload
def assert_jacobian(
    matrix: Matrix[A, B], f: Callable[[Vector[A]], Vector[B] | Point[B]], *, atol: float = 0.0
) -> None: ...
@overload
def assert_jacobian(
    matrix: Matrix[A, U], f: Callable[[Vector[A]], U], *, atol: float = 0.0
) -> None: ...
@overload
def assert_jacobian(
    matrix: Matrix[S, B], f: Callable[[S], Vector[B] | Point[B]], *, atol: float = 0.0
) -> None: ...
@overload
def assert_jacobian(matrix: Matrix[S, U], f: Callable[[S], U], *, atol: float = 0.0) -> None: ...
def assert_jacobian(
    matrix: Matrix[Any, Any], f: Callable[[Any], Any], *, atol: float = 0.0
) -> None:
    """Raises `AssertionError` unless `matrix` is the derivative of `f` at zero, to five digits.

    The message names each block that is wrong. `atol` allows a further error in each entry, for a
    matrix that leaves out small terms on purpose.
    """
    __tracebackhide__ = True
    check_numpy_value(matrix, Matrix, "matrix")
    found = jacobian(f, matrix.source)
    if found.target is not matrix.target:
        remark = same_name_remark(matrix, found)
        raise AssertionError(f"got {describe(matrix)}, but f has a {describe(found)}{remark}")
    common_shape([matrix.shape, found.shape])
    given, wanted = np.broadcast_arrays(matrix.array, found.array)
    limits = _RELATIVE * scales(wanted) + read_tolerance(atol, "atol") + _ZERO
    faults = []
    for row, (_, rows) in parts_of(matrix.target).items():
        for column, (_, columns) in parts_of(matrix.source).items():
            ours, theirs, limit = (a[..., rows, columns] for a in (given, wanted, limits))
            is_wrong = (np.abs(ours - theirs) > limit).any(axis=(-2, -1))
            if is_wrong.any():
                item = first_true(is_wrong)
                faults.append(
                    f"\n  {row or name_of(matrix.target)} by {column or name_of(matrix.source)}"
                    f"{at_index(item)} {_fault(ours[item], theirs[item], limit[item])}"
                )
    if faults:
        raise AssertionError(f"{describe(matrix)} is not the Jacobian of f:{''.join(faults)}")


def _fault(given: FloatArray, wanted: FloatArray, limit: FloatArray) -> str:
    if (np.abs(given + wanted) <= limit).all():
        return "has the wrong sign"
    if given.T.shape == wanted.shape and (np.abs(given.T - wanted) <= limit).all():
        return "is transposed"
    largest = np.abs(wanted).max()
    return f"is off by up to {np.abs(given - wanted).max():.3g}, in entries up to {largest:.3g}"
