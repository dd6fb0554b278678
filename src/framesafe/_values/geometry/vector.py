"""Vectors."""

from __future__ import annotations

from collections.abc import Callable
from math import isfinite
from typing import TYPE_CHECKING, Any, ClassVar, Literal, final

import attrs
from numpy.typing import ArrayLike

from framesafe._engine.arrays import Data, FloatArray, Numbers, component, export
from framesafe._engine.dispatch import run
from framesafe._frame import A, F
from framesafe._kernels import perturbation, quaternion, vector
from framesafe._values.shared.coordinates import Coordinates
from framesafe._values.shared.inputs import Error, is_numeric, read_axis, read_number, require
from framesafe._values.shared.scalable import ADD, OVERFLOW, SUBTRACT, Scalable, multiple
from framesafe._values.shared.tensor_inputs import REFUSE, TensorPolicy, if_kept_or_with
from framesafe._values.shared.units import ANGLE
from framesafe._values.shared.value import check_class
from framesafe.errors import InvalidTypeError, InvalidValueError

if TYPE_CHECKING:
    from framesafe._values.linear.matrix import Matrix

CROSS = vector.without_overflow(vector.cross)
DOT = vector.without_overflow(vector.dot)
_OUTER = vector.without_overflow(perturbation.outer)


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Vector(Scalable, Coordinates[F]):
    """A direction with a length, such as a velocity or a force, in the coordinates of `frame`.

    `xyz` has shape `(3,)` or `(..., 3)`. Vectors of one frame add and subtract. A factor or divisor
    is a number, or an array with one number per item.

    Examples:
        >>> v = Vector([1, 2, 3], Body)
        >>> (v * [1, 10]).xyz  # one vector for each factor
        array([[ 1.,  2.,  3.],
               [10., 20., 30.]])
    """

    _array_hint: ClassVar[str] = (
        "use .xyz, which has no frame. To keep the frame, use stack() for a list, "
        "DCM.from_axes for the axes of a frame, and a Matrix in place of a matrix"
    )
    _matrix: ClassVar[Callable[[Data, type, type], Matrix[Any, Any]]]  # see `_wiring`

    @staticmethod
    def zero(frame: type[A]) -> Vector[A]:
        """The vector of no length."""
        return Vector((0.0, 0.0, 0.0), frame)

    # On one item, the three commonest operations are spelled out: a call costs as much as they do.
    def __add__(self, other: Vector[F]) -> Vector[F]:
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if not isinstance(other, Vector):
            self._refuse_numbers(other)
            return NotImplemented
        u, v, frame = self._data, other._data, self.frame
        if type(u) is tuple and type(v) is tuple and other.frame is frame:
            x, y, z = u[0] + v[0], u[1] + v[1], u[2] + v[2]
            if isfinite(x + y + z):
                return make_vector((x, y, z), frame)
        return make_vector(require(ADD, OVERFLOW, u, self._require_same_frame(other, "add")), frame)

    def __sub__(self, other: Vector[F]) -> Vector[F]:
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if not isinstance(other, Vector):
            self._refuse_numbers(other)
            return NotImplemented
        u, v, frame = self._data, other._data, self.frame
        if type(u) is tuple and type(v) is tuple and other.frame is frame:
            x, y, z = u[0] - v[0], u[1] - v[1], u[2] - v[2]
            if isfinite(x + y + z):
                return make_vector((x, y, z), frame)
        return make_vector(
            require(SUBTRACT, OVERFLOW, u, self._require_same_frame(other, "subtract")), frame
        )

    def __mul__(self, factor: ArrayLike) -> Vector[F]:
        # C replaces the usual cases: see `_values/shortcuts.py`.
        u = self._data
        if type(factor) is float and type(u) is tuple:
            x, y, z = u[0] * factor, u[1] * factor, u[2] * factor
            if isfinite(x + y + z):
                return make_vector((x, y, z), self.frame)
        if is_numeric(factor):
            return make_vector(multiple(u, factor), self.frame)
        if isinstance(factor, Vector):
            raise InvalidTypeError(
                "two vectors have no product with *: use dot() or cross(). For a gain on each "
                "axis, write Matrix.diagonal(gains, frame) @ vector"
            )
        return NotImplemented

    def dot(self, other: Vector[F]) -> Numbers:
        """The scalar product."""
        return component(require(DOT, OVERFLOW, self._data, self._peer(other, "multiply")), 0)

    def cross(self, other: Vector[F]) -> Vector[F]:
        """The right-handed vector product."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        return self._like(require(CROSS, OVERFLOW, self._data, self._peer(other, "multiply")))

    @property
    def norm(self) -> Numbers:
        """The length."""
        return component(run(vector.norm, self._data), 0)

    def unit(self) -> Vector[F]:
        """The same direction with length 1. A zero vector is an error."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        return self._like(require(vector.unit, "a zero vector has no direction", self._data))

    def skew(self) -> FloatArray:
        """The matrix `[v]x`, whose product with `u` is `v x u`."""
        return export(run(vector.skew, self._data), (3, 3))

    @property
    def cross_matrix(self) -> Matrix[F, F]:
        """`[v]x` with its frame: `v.cross_matrix @ u` is `v.cross(u)`."""
        return Vector._matrix(run(vector.skew, self._data), self.frame, self.frame)

    def outer(self, other: Vector[A]) -> Matrix[A, F]:
        """This column times the row `other`: `v.outer(u) @ w` is `v * u.dot(w)`."""
        check_class(other, Vector, "other")
        data = require(_OUTER, OVERFLOW, self._data, other._data)
        return Vector._matrix(data, other.frame, self.frame)

    def angle_to(self, other: Vector[F], *, about: Vector[F] | None = None) -> Numbers:
        """The angle between the two, in radians in [0, pi].

        With `about`, it is the signed angle from this vector to `other`, in (-pi, pi]. Both are
        first projected onto the plane normal to `about`. The sign follows the right-hand rule.

        Examples:
            >>> east, north, up = Vector(np.eye(3), World)
            >>> round(north.angle_to(east, about=up), 4)  # a turn to the right
            -1.5708
        """
        u, v = self._data, self._peer(other, "compare")
        if about is None:
            return component(require(vector.angle_between, "a zero vector has no angle", u, v), 0)
        check_class(about, Vector, "about")
        self._require_same_frame(about, "combine")
        complaint = "a vector that is zero, or lies along about=, has no angle about that axis"
        return component(require(vector.angle_about, complaint, u, v, direction_of(about)), 0)

    def rotated(
        self,
        axis: Vector[F] | Literal["x", "y", "z"] | ArrayLike,
        angle: ArrayLike,
        *,
        degrees: bool = False,
    ) -> Vector[F]:
        """The vector turned about `axis` by the right-hand rule, in the same frame.

        This is the only active rotation in framesafe: the vector moves and the frame stays. `axis`
        is a letter, a `Vector`, or has shape `(3,)` or `(..., 3)`. `angle` broadcasts.

        Examples:
            >>> east = Vector([1, 0, 0], World)
            >>> print(east.rotated("z", 90, degrees=True))
            Vector[World]: (0, 1, 0)
        """
        if isinstance(axis, Vector):
            self._require_same_frame(axis, "combine")
        direction = direction_of(axis, tensors=if_kept_or_with(self._data))
        turn = run(
            quaternion.from_axis_angle,
            direction,
            read_number(
                angle,
                "angle",
                degrees=degrees,
                unit=ANGLE,
                tensors=if_kept_or_with(self._data, direction),
            ),
        )
        return self._like(run(quaternion.carry_back, turn, self._data))

    if TYPE_CHECKING:

        def expect(self, frame: type[A]) -> Vector[A]: ...
        def retag(self, frame: type[A]) -> Vector[A]: ...

    else:

        def __radd__(self, other: object) -> object:
            self._refuse_numbers(other)
            return NotImplemented

        __rsub__ = __radd__


make_vector = Vector._make


def direction_of(
    axis: object, error: Error = InvalidValueError, tensors: TensorPolicy = REFUSE
) -> Data:
    """`read_axis`, also for a `Vector`, whose frame the caller has checked."""
    if isinstance(axis, Vector):
        return require(vector.unit, "axis has zero length", axis._data, error=error)
    return read_axis(axis, error, tensors)
