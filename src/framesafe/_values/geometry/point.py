"""Points."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, final, overload

import attrs
from numpy import ndarray
from numpy.typing import ArrayLike

from framesafe._frame import A, F
from framesafe._values.geometry.vector import Vector, make_vector
from framesafe._values.shared.coordinates import Coordinates
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import ADD, OVERFLOW, SUBTRACT, multiple
from framesafe._values.shared.units import METRES, Unit
from framesafe.errors import InvalidTypeError


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Point(Coordinates[F]):
    """A place, in the coordinates of `frame`.

    `xyz` has shape `(3,)` or `(..., 3)`. Point - point is a vector, and point + vector is a point.
    Two points do not add. Only a `Transform` carries a point into another frame.

    Examples:
        >>> start, goal = Point([[1, 0, 0], [4, 4, 0]], World)
        >>> print(goal - start)
        Vector[World]: (3, 4, 0)
    """

    _unit: ClassVar[Unit] = METRES

    @staticmethod
    def origin(frame: type[A]) -> Point[A]:
        """The origin of `frame`."""
        return Point((0.0, 0.0, 0.0), frame)

    @property
    def vector(self) -> Vector[F]:
        """The vector from the origin of the frame to this point."""
        return make_vector(self._data, self.frame)

    def scaled(self, factor: ArrayLike) -> Point[F]:
        """The point `factor` times as far from the origin, as after a change of unit."""
        return make_point(multiple(self._data, factor), self.frame)

    def __add__(self, other: Vector[F]) -> Point[F]:
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if not isinstance(other, Vector):
            if isinstance(other, Point):
                raise InvalidTypeError(
                    "two points do not add. If the second is an offset, add its .vector. For the "
                    "point half way, write a + (b - a) / 2"
                )
            self._refuse_numbers(other)
            return NotImplemented
        data = require(ADD, OVERFLOW, self._data, self._require_same_frame(other, "add"))
        return make_point(data, self.frame)

    def __radd__(self, other: Vector[F]) -> Point[F]:
        return self.__add__(other)

    @overload
    def __sub__(self, other: Point[F]) -> Vector[F]: ...
    @overload
    def __sub__(self, other: Vector[F]) -> Point[F]: ...
    def __sub__(self, other: Point[F] | Vector[F]) -> Point[F] | Vector[F]:
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if not isinstance(other, Coordinates):
            self._refuse_numbers(other)
            return NotImplemented
        data = require(SUBTRACT, OVERFLOW, self._data, self._require_same_frame(other, "subtract"))
        return (make_vector if type(other) is Point else make_point)(data, self.frame)

    if TYPE_CHECKING:

        def expect(self, frame: type[A]) -> Point[A]: ...
        def retag(self, frame: type[A]) -> Point[A]: ...

    else:

        def __mul__(self, other: object) -> object:
            if isinstance(other, float | int | ndarray):
                raise InvalidTypeError(
                    "a point has no multiple. For a change of unit, use scaled(factor). For the "
                    "vector from the origin, use .vector"
                )
            return NotImplemented

        __rmul__ = __truediv__ = __mul__


make_point = Point._make
