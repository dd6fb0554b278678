"""Twists."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, final

import attrs

from framesafe._engine.arrays import Booleans
from framesafe._engine.dispatch import run
from framesafe._frame import A, B, C, D, E, F, Frame, label
from framesafe._kernels import twists, vector
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector, make_vector
from framesafe._values.motion.angular_velocity import AngularVelocity, make_rate
from framesafe._values.motion.rate import Rate, check_own
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.composite import Composite, PartSpec
from framesafe._values.shared.directed import carry_error
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import OVERFLOW
from framesafe._values.shared.value import (
    Value,
    check_class,
    describe,
    no_operator,
)
from framesafe.errors import InvalidTypeError

_TRANSFER = vector.without_overflow(twists.transfer)
_VELOCITY_AT = vector.without_overflow(twists.velocity_at)


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Twist(Composite, Rate[A, B, E]):
    """How fast the frame `B` turns and moves relative to `A`, in the coordinates of `E`.

    `linear` is the velocity of the origin of `B` as seen from `A`, whatever `E` is. The two
    parts broadcast. ROS's odometry is a `Twist[Odom, Base, Base]`.

    `rotation @ twist` only changes `E`. For the twist of another frame, use `then`.

    Examples:
        >>> left = AngularVelocity([0, 0, 0.5], of=Body, relative_to=World, expressed_in=Body)
        >>> twist = Twist(left, Vector([10, 0, 0], Body))
        >>> print(twist.velocity_of(Point([2, 0, 0], Body)))  # the nose also moves left
        Vector[Body]: (10, 1, 0)
    """

    _PARTS: ClassVar[tuple[PartSpec, ...]] = (
        PartSpec("angular", AngularVelocity, ("relative_to", "of", "expressed_in")),
        PartSpec("linear", Vector, ("expressed_in",), column="v"),
    )
    _array_hint: ClassVar[str] = "use .angular.xyz and .linear.xyz"

    def __init__(self, angular: AngularVelocity[A, B, E], linear: Vector[E]) -> None:
        check_class(angular, AngularVelocity, "angular")
        data = run(
            twists.join, angular._data, angular._require_same_frame(linear, "linear velocity")
        )
        self._fill(data, angular.relative_to, angular.of, angular.expressed_in)

    @property
    def angular(self) -> AngularVelocity[A, B, E]:
        """The angular velocity."""
        return make_rate(self._data[:3], self.relative_to, self.of, self.expressed_in)

    @property
    def linear(self) -> Vector[E]:
        """The velocity of the origin of `B`."""
        return make_vector(self._data[3:], self.expressed_in)

    def __rmatmul__(self, rotation: Rotation[E, F]) -> Twist[A, B, F]:
        if isinstance(rotation, Transform):
            # Users of other libraries would take the result for the twist of the target.
            raise InvalidTypeError(
                f"{describe(rotation)} @ {describe(self)} could mean two things. For the twist of "
                f"{label(rotation.target)}, with the lever arm, use twist.then(transform); for the "
                "same twist in other axes, use transform.attitude @ twist"
            )
        if not isinstance(rotation, Rotation):
            return NotImplemented
        if rotation.source is not self.expressed_in:
            raise carry_error(rotation, self, self.expressed_in)
        data = run(twists.carry, rotation._wxyz(), self._data)
        return make_twist(data, self.relative_to, self.of, rotation.target)

    if not TYPE_CHECKING:
        __add__ = no_operator("+", "to chain two movements, use Motion.then")
        __sub__ = no_operator("-", "to compare two, subtract their .linear and .angular.vector")

    def then(self: Twist[A, D, D], mount: Transform[D, C]) -> Twist[A, C, C]:
        """The twist of a frame that is fixed to `B`, with the lever arm.

        For a frame that moves on `B`, use `Motion.then`.
        """
        check_class(mount, Transform, "mount")
        check_own(self, mount.source, mount, "twist")
        data = require(_TRANSFER, OVERFLOW, self._data, mount._data)
        return make_twist(data, self.relative_to, mount.target, mount.target)

    def velocity_of(self: Twist[A, D, D], point: Point[D]) -> Vector[D]:
        """The velocity, as seen from `A`, of a point that is fixed in `B`."""
        check_class(point, Point, "point")
        check_own(self, point.frame, point, "twist")
        return make_vector(require(_VELOCITY_AT, OVERFLOW, self._data, point._data), self.of)

    if TYPE_CHECKING:

        def isclose(self, other: Twist[A, B, E], *, atol: float = 1e-9) -> Booleans: ...
        def expect(
            self, relative_to: type[C], of: type[D], expressed_in: type[F]
        ) -> Twist[C, D, F]: ...
        def retag(
            self, *, of: type[D], relative_to: type[C], expressed_in: type[F]
        ) -> Twist[C, D, F]: ...


make_twist = Twist._make


def check_own_twist(twist: Twist[Any, Any, Any], frame: type[Frame], partner: Value) -> None:
    check_class(twist, Twist, "the twist")
    check_own(twist, frame, partner, "twist")
