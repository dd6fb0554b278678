"""Rotation vectors."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, Literal, final, overload

import attrs
from numpy.typing import ArrayLike

from framesafe._engine.arrays import FloatArray, Shape, export
from framesafe._engine.dispatch import run
from framesafe._frame import A, B, C, D
from framesafe._kernels import vector as kernels
from framesafe._values.geometry.vector import Vector, direction_of, make_vector
from framesafe._values.rotations.rotation import StoredRotation
from framesafe._values.shared.directed import is_in_target
from framesafe._values.shared.inputs import read_finite, read_number
from framesafe._values.shared.stored import new, show
from framesafe._values.shared.tensor_inputs import IF_KEPT
from framesafe._values.shared.units import ANGLE
from framesafe._values.shared.value import Value, check_class, refuse_value
from framesafe.errors import InvalidRotationError


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class RotationVector(StoredRotation[A, B]):
    """The axis times the angle of the turn that takes the frame `relative_to` to the frame `of`.

    Any length is kept as given. A conversion gives a length of at most pi.
    """

    _ARRAY: ClassVar[tuple[str, Shape]] = "radians", (3,)
    _array_hint: ClassVar[str] = "use .radians or .degrees"

    def __init__(
        self, xyz: ArrayLike, *, of: type[B], relative_to: type[A], degrees: bool = False
    ) -> None:
        if isinstance(xyz, Value):
            refuse_value(xyz, RotationVector)
        self._start(
            read_finite(xyz, "xyz", InvalidRotationError, degrees, (3,), ANGLE, IF_KEPT),
            of,
            relative_to,
        )

    # Two overloads, because pyright would widen a frame to fit a union of both.
    @overload
    @staticmethod
    def from_vector(
        vector: Vector[C], *, of: type[D], relative_to: type[C]
    ) -> RotationVector[C, D]: ...
    @overload
    @staticmethod
    def from_vector(
        vector: Vector[D], *, of: type[D], relative_to: type[C]
    ) -> RotationVector[C, D]: ...
    @staticmethod
    def from_vector(
        vector: Vector[Any], *, of: type[D], relative_to: type[C]
    ) -> RotationVector[C, D]:
        """The turn about `vector` by its length in radians.

        `vector` may be in either frame, because the axis has the same coordinates in both.
        """
        check_class(vector, Vector, "vector")
        value: RotationVector[C, D] = new(RotationVector)
        value._start(vector._data, of, relative_to)
        is_in_target(value, vector.frame, vector, "the axis of")
        return value

    # With a frame in the type of `axis`, numbers of type Any would make the result's frames Any.
    @staticmethod
    def from_axis_angle(
        axis: Vector[Any] | Literal["x", "y", "z"] | ArrayLike,
        angle: ArrayLike,
        *,
        of: type[D],
        relative_to: type[C],
        degrees: bool = False,
    ) -> RotationVector[C, D]:
        """A right-handed turn about `axis`: a letter, or a direction of any length but zero.

        A `Vector` may be in either frame.
        """
        direction = direction_of(axis, InvalidRotationError, IF_KEPT)
        turn = read_number(angle, "angle", InvalidRotationError, degrees, ANGLE, (direction,))
        value: RotationVector[C, D] = new(RotationVector)
        value._start(run(kernels.scale, direction, turn), of, relative_to)
        if isinstance(axis, Vector):
            is_in_target(value, axis.frame, axis, "the axis of")
        return value

    @property
    def radians(self) -> FloatArray:
        """The components, with shape `(*shape, 3)`."""
        return export(self._data, (3,))

    @property
    def degrees(self) -> FloatArray:
        """The components in degrees."""
        return export(run(kernels.in_degrees, self._data), (3,))

    @property
    def vector(self) -> Vector[A]:
        """The axis times the angle in radians, as a vector of the source.

        Examples:
            >>> turn = RotationVector([0, 0, 0.1], of=Body, relative_to=World)
            >>> turn.vector
            Vector([0.0, 0.0, 0.1], World)
        """
        return make_vector(self._data, self.source)

    def inverse(self) -> RotationVector[B, A]:
        """The negated vector."""
        return RotationVector._make(run(kernels.negate, self._data), self.target, self.source)

    def __repr__(self) -> str:
        return f"RotationVector({show(self._data, (3,))}, {self._frames()})"

    if TYPE_CHECKING:

        def expect(self, source: type[C], target: type[D]) -> RotationVector[C, D]: ...
        def retag(self, *, source: type[C], target: type[D]) -> RotationVector[C, D]: ...
