"""Sums over a batch."""

from typing import overload

from framesafe._frame import A
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.entries import checked, from_data, to_data
from framesafe._values.linear.matrix import Matrix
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
    """
    check_numpy_value(values, (Vector, Matrix, State), "values")
    rows = Groups(values.shape, axis).of(from_data(values._data, (len(values._data),)))
    sums, _ = checked(lambda rows: rows.sum(-2, keepdims=True), rows)
    return values._like(to_data(sums))
