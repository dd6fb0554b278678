"""Poses with their velocities and accelerations."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, final

import attrs

from framesafe._engine.arrays import Booleans, Data
from framesafe._engine.dispatch import run
from framesafe._frame import A, B, C, D
from framesafe._kernels import quaternion, twists, vector
from framesafe._values.geometry.transform import Transform, make_transform
from framesafe._values.geometry.vector import Vector, make_vector
from framesafe._values.motion.carried import is_carrier
from framesafe._values.motion.rate import check_rate
from framesafe._values.motion.twist import Twist, make_twist
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.composite import Composite, PartSpec
from framesafe._values.shared.directed import (
    StoredDirected,
    chain_error,
    is_in_target,
    origin_error,
)
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import OVERFLOW
from framesafe._values.shared.value import check_class

_COMPOSE = vector.without_overflow(twists.compose)
_INVERSE = vector.without_overflow(twists.inverse)


def _in_target(pose: Transform[A, B], given: Vector[A] | Vector[B], what: str) -> Data:
    check_class(given, Vector, what)
    if is_in_target(pose, given.frame, given, f"the {what} that goes with"):
        return given._data
    return run(quaternion.carry, pose._data[:4], given._data)


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Motion(Composite, StoredDirected[A, B]):
    """The pose of the frame `B` in `A` at one instant, with its velocities and accelerations.

    `acceleration` belongs to the origin of `B`, seen from `A`. The twist and the accelerations
    may each be given in `A` or in `B`, and come out in `B`. An acceleration that is left out is
    zero. All parts broadcast.

    Motions compose like poses, with the lever-arm, centripetal and Coriolis terms. A `Transform`
    on either side counts as a rigid mount.

    Examples:
        >>> pose = Transform.planar(0, 0, 0, of=Body, relative_to=World)
        >>> still = AngularVelocity([0, 0, 0], of=Body, relative_to=World, expressed_in=Body)
        >>> car = Motion(pose, Twist(still, Vector.zero(Body)), Vector([2, 0, 0], Body))
        >>> print(car.specific_force(gravity=Vector([0, 0, -9.81], World)))  # an accelerometer
        Vector[Body]: (2, 0, 9.81)
    """

    _PARTS: ClassVar[tuple[PartSpec, ...]] = (
        PartSpec("pose", Transform, ("source", "target"), key="wxyz_position"),
        PartSpec("twist", Twist, ("source", "target", "target")),
        # Not ax to az, which the readers take for an accelerometer's columns.
        PartSpec("acceleration", Vector, ("target",), column="origin_acceleration_"),
        PartSpec("angular_acceleration", Vector, ("target",), "rad/s^2", column="alpha_"),
    )
    _array_hint: ClassVar[str] = "use .pose, .twist, .acceleration and .angular_acceleration"
    _takes_tensors: ClassVar[bool] = True

    def __init__(
        self,
        pose: Transform[A, B],
        twist: Twist[A, B, B] | Twist[A, B, A],
        acceleration: Vector[B] | Vector[A] | None = None,
        angular_acceleration: Vector[B] | Vector[A] | None = None,
    ) -> None:
        check_class(pose, Transform, "pose")
        check_class(twist, Twist, "twist")
        check_rate(pose, twist, "twist")
        rates = twist._data
        if twist.expressed_in is not pose.target:
            rates = run(twists.carry, pose._data[:4], rates)
        angular, linear = (
            twists.REST[:3] if given is None else _in_target(pose, given, what)
            for given, what in (
                (angular_acceleration, "angular_acceleration"),
                (acceleration, "acceleration"),
            )
        )
        self._fill(run(twists.motion, pose._data, rates, angular, linear), pose.source, pose.target)

    @property
    def pose(self) -> Transform[A, B]:
        """The pose of the target in the source."""
        return make_transform(self._data[:7], self.source, self.target)

    @property
    def twist(self) -> Twist[A, B, B]:
        """The angular velocity of the target, and the velocity of its origin."""
        return make_twist(self._data[7:13], self.source, self.target, self.target)

    @property
    def angular_acceleration(self) -> Vector[B]:
        """The rate of change of the angular velocity. It is the same as seen from either frame."""
        return make_vector(self._data[13:16], self.target)

    @property
    def acceleration(self) -> Vector[B]:
        """The acceleration of the target's origin as seen from the source.

        It is not the rate of change of `twist.linear.xyz`, whose axes turn.
        """
        return make_vector(self._data[16:], self.target)

    def specific_force(self, gravity: Vector[A]) -> Vector[B]:
        """What an accelerometer at the target's origin reads, if the source is inertial.

        `gravity` points down, so at rest the reading points up.
        """
        check_class(gravity, Vector, "gravity")
        return self.acceleration - self.pose @ gravity

    def then(self, other: Motion[B, C] | Transform[B, C]) -> Motion[A, C]:
        """The motion of a frame that moves on the target, or is fixed to it: `self * other`."""
        check_class(other, (Motion, Transform), "other")
        return _compose(self, other, "")

    def __matmul__(self, other: Motion[C, A] | Transform[C, A]) -> Motion[C, B]:
        if not isinstance(other, Motion | Transform):
            return NotImplemented
        return _compose(other, self, "@")

    def __mul__(self, other: Motion[B, C] | Transform[B, C]) -> Motion[A, C]:
        if isinstance(other, Rotation):
            raise origin_error(other, self)
        if not isinstance(other, Motion | Transform):
            return NotImplemented
        return _compose(self, other, "*")

    def __rmatmul__(self, other: Transform[B, C]) -> Motion[A, C]:
        if not is_carrier(other, self):
            return NotImplemented
        return _compose(self, other, "@")

    def _after(self, first: Transform[C, A], operator: str, /) -> Motion[C, B]:
        return _compose(first, self, operator)

    def inverse(self) -> Motion[B, A]:
        """The motion of the source as seen from the target."""
        return make_motion(require(_INVERSE, OVERFLOW, self._data), self.target, self.source)

    if TYPE_CHECKING:

        def isclose(self, other: Motion[A, B], *, atol: float = 1e-9) -> Booleans: ...
        def expect(self, source: type[C], target: type[D]) -> Motion[C, D]: ...
        def retag(self, *, source: type[C], target: type[D]) -> Motion[C, D]: ...

    def _towards(self, other: Motion[A, B], fraction: Data) -> Motion[A, B]:
        return self._like(run(twists.interpolate, self._data, other._data, fraction))

    def __repr__(self) -> str:
        return (
            f"Motion({self.pose!r}, {self.twist!r}, acceleration={self.acceleration!r}, "
            f"angular_acceleration={self.angular_acceleration!r})"
        )


def _compose(
    first: Motion[A, B] | Transform[A, B], second: Motion[B, C] | Transform[B, C], operator: str
) -> Motion[A, C]:
    if first.target is not second.source:
        raise chain_error(first, second, operator)
    parts = [
        x._data if type(x) is Motion else run(twists.at_rest, x._data) for x in (first, second)
    ]
    return make_motion(require(_COMPOSE, OVERFLOW, *parts), first.source, second.target)


make_motion = Motion._make
