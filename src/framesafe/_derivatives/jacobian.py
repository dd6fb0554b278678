"""The Jacobian of a function between frames and states."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from math import isclose
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from framesafe._derivatives import differences
from framesafe._derivatives.differences import FIRST_STEP, stencil
from framesafe._engine.arrays import Data, FloatArray, Shape, at_index, first_true, freeze, shape_of
from framesafe._frame import A, B
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.entries import measure
from framesafe._values.linear.matrix import Matrix, make_matrix
from framesafe._values.linear.spaces import coordinate_names, dimension, member
from framesafe._values.linear.state import S, State, U
from framesafe._values.shared.directed import Directed
from framesafe._values.shared.value import Value, describe, name_of
from framesafe.errors import InvalidTypeError, InvalidValueError

# A batch and a single call may round differently, by this much of the largest number.
_ROUNDING = 1e-14
# They may also differ by this much of the largest change, which covers hidden large numbers.
_SHARE_OF_CHANGE = 1e-8
_is_same = partial(isclose, rel_tol=_ROUNDING)


@overload
def jacobian(f: Callable[[Vector[A]], Vector[B] | Point[B]], space: type[A]) -> Matrix[A, B]: ...
@overload
def jacobian(f: Callable[[Vector[A]], U], space: type[A]) -> Matrix[A, U]: ...
@overload
def jacobian(f: Callable[[S], Vector[B] | Point[B]], space: type[S]) -> Matrix[S, B]: ...
@overload
def jacobian(f: Callable[[S], U], space: type[S]) -> Matrix[S, U]: ...
def jacobian(f: Callable[[Any], object], space: type[Any]) -> Matrix[Any, Any]:
    """The derivative of `f` at zero, by central differences.

    `space` is a state, or a frame if `f` takes a `Vector`. `f` gives a state, a vector or a point.
    If it gives a batch, the result is a batch of Jacobians.

    `f` must have no side effects. It is first called with all steps in one batch. If this fails, or
    gives other numbers than single items do, `f` is called item by item.

    Each entry is right to six digits, and usually to eleven. The digits count from the largest
    entry in its row or in its column, whichever is smaller. If `f` jumps, has a kink, or is too
    noisy for six digits, the result is an `InvalidValueError`.

    The step adapts to the scale of `f`. The first steps are below 1e-3, so a detail of `f` that
    does not show there is missed. For a noisy `f`, steps go up to 5e4, and `f` may refuse them. A
    slope counts as zero if it is below 1e-12, or if rounding in `f` hides it at every step.

    Examples:
        >>> level = Quaternion.aligned(of=Body, relative_to=World)
        >>> H = jacobian(lambda turn: level.plus(turn) @ Vector([0, 0, 1], World), Body)
        >>> H.array  # a roll moves the vertical along y, and a yaw does not move it
        array([[ 0., -1.,  0.],
               [ 1.,  0.,  0.],
               [ 0.,  0.,  0.]])
    """
    function = _Function(f, space)
    results = function.first_results()
    found = differences.estimate(results, FIRST_STEP)
    slope = found.slope
    if not differences.is_accurate(found).all():
        with np.errstate(all="ignore"):
            slope, is_accurate = differences.refine(function.results, results)
        if not is_accurate.all():
            raise function.no_derivative(first_true(~_batch_first(is_accurate)))
    bound = measure(slope if slope.ndim == 2 else slope.reshape(1, -1))
    return make_matrix(_batch_first(slope), bound, space, function.target)


def _batch_first(array: NDArray[Any]) -> NDArray[Any]:
    """From `(rows, columns, *batch)`. The batch stays last in memory, where loops are quickest."""
    return array if array.ndim == 2 else array.transpose(*range(2, array.ndim), 0, 1)


@lru_cache(maxsize=64)
def _first_points(size: int) -> tuple[Data, Data]:
    """The points of the first step, and the last of them by itself."""
    points = FIRST_STEP * stencil(size)
    return freeze(points), tuple(points[:, -1].tolist())


class _Function:
    """Calls the user's function on the points of a stencil."""

    def __init__(self, f: Callable[[Any], object], space: type[Any]) -> None:
        if not callable(f):
            raise InvalidTypeError(f"f must be a function, not {describe(f)}")
        self._f, self._space, self._size = f, space, dimension(space, "space")
        self._takes_batches = False
        self._failure: Exception | None = None
        self.target: Any = None  # the frame or state of the results, from the first call
        self._shape: Shape = ()
        self._rows = 0

    def _call(self, data: Data) -> Data:
        result = self._f(member(data, self._space))
        if isinstance(result, State):
            target: type = type(result)
        elif isinstance(result, Vector | Point):
            target = result.frame
        else:
            raise InvalidTypeError(
                f"f must give a state, a vector or a point, not {describe(result)}: {_hint(result)}"
            )
        if self.target is None:
            self.target, self._shape, self._rows = target, result.shape, len(result._data)
        elif target is not self.target:
            raise InvalidTypeError(
                f"f gave results in both {name_of(self.target)} and {name_of(target)}: "
                "declare a frame or a state once, outside f"
            )
        return result._data

    def first_results(self) -> FloatArray:
        """The results of the first step. They also show whether `f` works on a batch."""
        points, last = _first_points(self._size)
        try:
            single = self._call(last)
        except (ArithmeticError, ValueError):
            # Either the step is too large, or `f` fails at zero too, and raises here.
            self._call((0.0,) * self._size)
        else:
            results = self._on_batch(points)
            if results is not None and _agree(results, single):
                self._takes_batches = True
                return results
            self._call((0.0,) * self._size)
        return self._item_by_item(points)

    def results(self, step: float) -> FloatArray:
        points = freeze(step * stencil(self._size))
        results = self._on_batch(points) if self._takes_batches else None
        return self._item_by_item(points) if results is None else results

    def _on_batch(self, points: Any) -> FloatArray | None:
        """None if `f` fails, or gives another shape than it should."""
        shape = self._shape
        try:
            # The points get an axis of their own, in front of any batch that `f` closes over.
            data = self._call(points.reshape(points.shape + (1,) * len(shape)) if shape else points)
        except Exception:  # code for one item can fail in any way; a true error comes up again
            return None
        if isinstance(data, tuple) or data.shape[1:] != (points.shape[1], *shape):
            return None
        return data

    def _item_by_item(self, points: Any) -> FloatArray:
        results = np.full((self._rows, points.shape[1], *self._shape), np.nan)
        for index, point in enumerate(points.T.tolist()):
            try:
                data = self._call(tuple(point))
            except (ArithmeticError, ValueError) as error:  # the step left the domain of `f`
                self._failure = error
                continue
            if shape_of(data) != self._shape:
                raise InvalidValueError(
                    f"f gave batches of the shapes {self._shape} and {shape_of(data)}: "
                    "choose the items outside f"
                )
            results[:, index] = data
        return results

    def no_derivative(self, index: Shape) -> InvalidValueError:
        *item, row, column = index
        of, by = coordinate_names(self.target)[row], coordinate_names(self._space)[column]
        failure = f" At some steps, f raised {self._failure!r:.200}." if self._failure else ""
        return InvalidValueError(
            f"the derivative of {of} in {name_of(self.target)} by {by} in {name_of(self._space)}"
            f"{at_index(tuple(item))} cannot be found to six digits.{failure} f may jump there, as "
            "a wrapped angle does, or have a kink, as a length has at zero: subtract attitudes "
            "with minus(), and points as vectors. Or f may round too much, as with float32"
        )


def _agree(results: FloatArray, single: Data) -> bool:
    """Whether the batch has the numbers of the single call at its last point."""
    if isinstance(single, tuple) and all(map(_is_same, results[:, -1].tolist(), single)):
        return True  # the usual case, without NumPy
    alone = np.asarray(single)
    change = np.abs(alone - results[:, -2]).max(axis=0, keepdims=True)
    limit = _SHARE_OF_CHANGE * change + _ROUNDING * np.abs(alone)
    return bool((np.abs(results[:, -1] - alone) <= limit).all())


def _hint(result: object) -> str:
    if isinstance(result, Directed):
        return "give its difference from a fixed attitude or pose, with minus()"
    if isinstance(result, Value):
        return "give its .vector, or put its vectors into a State"
    return "put one number into a Scalar, and several into a State with an ArrayPart"
