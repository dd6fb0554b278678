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

    `xyz` has shape `(3,)` or `(..., 3)`. Any length is kept as given. A conversion gives a length
    of at most pi.

    Examples:
        >>> turn = RotationVector([0, 0, 270], of=Body, relative_to=World, degrees=True)
        >>> print(turn.to(Quaternion).to(RotationVector))  # the short way
        RotationVector[World, Body]: (0, 0, -90) deg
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
        """A right-handed turn about `axis`, which is a letter or a direction.

        A direction is a `Vector` of either frame, or has shape `(3,)` or `(..., 3)`. It may have
        any length but zero. `angle` is one number for each item, and broadcasts with `axis`.

        Examples:
            >>> turns = RotationVector.from_axis_angle("z", [0.1, 0.2], of=Body, relative_to=World)
            >>> turns.radians
            array([[0. , 0. , 0.1],
                   [0. , 0. , 0.2]])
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
            >>> actual = RotationVector([0, 0, 0.1], of=Body, relative_to=World)
            >>> desired = RotationVector([0, 0, 0.3], of=Camera, relative_to=World)
            >>> print((actual.inverse() * desired).to(RotationVector).vector)  # a control error
            Vector[Body]: (0, 0, 0.2)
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
