"""Sums over a batch."""

from typing import overload

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._frame import A
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.entries import LOOSE, checked, from_data, measure, to_data
from framesafe._values.linear.matrix import Matrix, make_matrix
from framesafe._values.linear.spaces import X, Y
from framesafe._values.linear.state import S, State
from framesafe._values.shared.stored import Stored
from framesafe._values.shared.value import check_numpy_value
from framesafe.fitting._groups import Axis, Groups


@overload
def total(values: Vector[A], *, axis: Axis = None) -> Vector[A]: ...
@overload
def total(values: Matrix[X, Y], *, axis: Axis = None) -> Matrix[X, Y]: ...
@overload
def total(values: S, *, axis: Axis = None) -> S: ...
def total(values: Stored, *, axis: Axis = None) -> Stored:
    """The sum of a batch of vectors, matrices or states, as for normal equations.

    `axis` is the axis or axes of the batch to add up, by default all. For weights, pass
    `values.scaled(weights)`. The sum of no items is zero.

    Examples:
        >>> forces = Vector([[1, 0, 0], [0, 2, 0]], Body)
        >>> print(fitting.total(forces.scaled([10, 1])))
        Vector[Body]: (10, 2, 0)
    """
    check_numpy_value(values, (Vector, Matrix, State), "values")
    groups = Groups(values.shape, axis)
    if isinstance(values, Matrix):
        array, bound, source, target = values._fields
    else:
        array = from_data(values._data, (len(values._data), 1))
        bound = measure(array)
    bound *= groups.members
    items = groups.of(array)
    sums, bound = (_add_up(items), bound) if bound < LOOSE else checked(_add_up, items)
    if isinstance(values, Matrix):
        return make_matrix(sums, bound, source, target)
    return values._like(to_data(sums))


def _add_up(items: FloatArray) -> FloatArray:
    sums: FloatArray = np.add.reduce(items, -3)
    return sums
