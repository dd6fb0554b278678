"""Wrenches."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, final

import attrs

from framesafe._engine.arrays import Booleans, Numbers, component
from framesafe._engine.dispatch import run
from framesafe._frame import A, F
from framesafe._kernels import dynamics, twists, vector
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector, make_vector
from framesafe._values.motion.carried import Carried, is_carrier
from framesafe._values.motion.twist import Twist, check_own_twist
from framesafe._values.shared.composite import Composite, PartSpec
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import ADD, OVERFLOW, SUBTRACT, Scalable
from framesafe._values.shared.value import check_class

_APPLIED = vector.without_overflow(dynamics.applied)
_CARRY = vector.without_overflow(dynamics.carry_wrench)
_POWER = vector.without_overflow(dynamics.power)
_TORQUE_ABOUT = vector.without_overflow(dynamics.torque_about)


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Wrench(Composite, Scalable, Carried[F]):
    """A force, and a torque about the origin of `F`, in the coordinates of `F`.

    The two broadcast. Wrenches of one frame add and subtract. Only a `Transform` carries a wrench
    into another frame. The torque is then about the origin of the new frame.

    Examples:
        >>> world_body = Transform.planar(2, 0, 0, of=Body, relative_to=World)
        >>> push = Wrench(force=Vector([0, 100, 0], Body), torque=Vector.zero(Body))
        >>> print(world_body * push)
        Wrench[World]: force (0, 100, 0), torque (0, 0, 200)
    """

    _PARTS: ClassVar[tuple[PartSpec, ...]] = (
        PartSpec("force", Vector, ("frame",)),
        PartSpec("torque", Vector, ("frame",)),
    )
    _array_hint: ClassVar[str] = "use .force.xyz and .torque.xyz"
    _takes_tensors: ClassVar[bool] = True

    def __init__(self, force: Vector[F], torque: Vector[F]) -> None:
        check_class(force, Vector, "force")
        check_class(torque, Vector, "torque")
        self._fill(
            run(twists.join, force._data, force._require_same_frame(torque, "combine")), force.frame
        )

    @staticmethod
    def from_force(force: Vector[A], *, at: Point[A]) -> Wrench[A]:
        """The wrench of a force that acts at a point."""
        check_class(force, Vector, "force")
        check_class(at, Point, "at")
        data = require(_APPLIED, OVERFLOW, force._data, force._require_same_frame(at, "combine"))
        return make_wrench(data, force.frame)

    @property
    def force(self) -> Vector[F]:
        """The force."""
        return make_vector(self._data[:3], self.frame)

    @property
    def torque(self) -> Vector[F]:
        """The torque about the origin of the frame."""
        return make_vector(self._data[3:], self.frame)

    def torque_about(self, point: Point[F]) -> Vector[F]:
        """The torque about another point."""
        return make_vector(self._about(_TORQUE_ABOUT, point), self.frame)

    def power(self, twist: Twist[A, F, F]) -> Numbers:
        """The work per second that the wrench does on a body which moves with its frame."""
        check_own_twist(twist, self.frame, self)
        return component(require(_POWER, OVERFLOW, self._data, twist._data), 0)

    def __rmatmul__(self, transform: Transform[F, A]) -> Wrench[A]:
        if not is_carrier(transform, self):
            return NotImplemented
        return make_wrench(self._carried(_CARRY, transform), transform.target)

    def __add__(self, other: Wrench[F]) -> Wrench[F]:
        if not isinstance(other, Wrench):
            return NotImplemented
        return self._like(
            require(ADD, OVERFLOW, self._data, self._require_same_frame(other, "add"))
        )

    def __sub__(self, other: Wrench[F]) -> Wrench[F]:
        if not isinstance(other, Wrench):
            return NotImplemented
        return self._like(
            require(SUBTRACT, OVERFLOW, self._data, self._require_same_frame(other, "subtract"))
        )

    if TYPE_CHECKING:

        def isclose(self, other: Wrench[F], *, atol: float = 1e-9) -> Booleans: ...
        def expect(self, frame: type[A]) -> Wrench[A]: ...
        def retag(self, frame: type[A]) -> Wrench[A]: ...


make_wrench = Wrench._make
