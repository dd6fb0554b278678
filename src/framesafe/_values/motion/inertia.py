"""The mass of a rigid body, and how it is spread."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, final

import attrs
import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import (
    Booleans,
    Data,
    FloatArray,
    Numbers,
    at_index,
    component,
    first_true,
)
from framesafe._engine.dispatch import run
from framesafe._frame import A, F, label
from framesafe._kernels import dynamics, vector
from framesafe._values.geometry.point import Point, make_point
from framesafe._values.geometry.transform import Transform
from framesafe._values.linear.matrix import Matrix, matrix_from_data
from framesafe._values.motion.carried import Carried, is_carrier
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist, check_own_twist
from framesafe._values.motion.wrench import Wrench, make_wrench
from framesafe._values.shared.composite import Composite, PartSpec
from framesafe._values.shared.inputs import read_number, require
from framesafe._values.shared.scalable import OVERFLOW
from framesafe._values.shared.units import KILOGRAMS
from framesafe._values.shared.value import check_numpy_value, describe, mismatch, refuse_tensors
from framesafe.errors import InvalidValueError

_CARRY = vector.without_overflow(dynamics.carry_inertia)
_COMBINE = vector.without_overflow(dynamics.combine)
_ENERGY = vector.without_overflow(dynamics.kinetic_energy)
_NEWTON_EULER = vector.without_overflow(dynamics.newton_euler)
_TENSOR_ABOUT = vector.without_overflow(dynamics.tensor_about)

# As fractions of the trace. Single precision leaves the first in a turned tensor. A flat plate
# is at the limit of the triangle inequality, and three printed digits may pass it by the second.
_ROUNDING = 1e-6
_PRINTED = 5e-3


def _check_body(mass: FloatArray, tensor: FloatArray) -> None:
    """Refuses what no spread of mass gives."""
    if (mass < 0).any():
        index = first_true(mass < 0)
        raise InvalidValueError(f"mass must be zero or more, not {mass[index]}{at_index(index)}")
    size = np.abs(tensor).max(axis=(-2, -1))
    scaled = tensor / np.where(size > 0, size, 1.0)[..., np.newaxis, np.newaxis]
    skew = np.abs(scaled - scaled.swapaxes(-1, -2)).max(axis=(-2, -1))
    moments = np.linalg.eigvalsh(scaled)
    trace = np.abs(moments).sum(axis=-1)
    least, middle, most = np.moveaxis(moments, -1, 0)
    for refused, fault in (
        (skew > _ROUNDING * trace, "it is not symmetric"),
        (least < -_ROUNDING * trace, "one of its principal moments, {}, is negative"),
        (
            most - middle - least > _PRINTED * trace,
            "one of its principal moments, {}, is more than the sum of the other two",
        ),
    ):
        if refused.any():
            index = first_true(refused)
            listed = ", ".join(f"{float(m) * float(size[index]):.6g}" for m in moments[index])
            raise InvalidValueError(
                f"no body has the inertia tensor{at_index(index)}: {fault.format(listed)}"
            )
    if (hollow := (mass == 0) & (size > 0)).any():
        raise InvalidValueError(
            f"no body has an inertia tensor but no mass{at_index(first_true(hollow))}"
        )


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Inertia(Composite, Carried[F]):
    """The `mass` of a rigid body, its `centre`, and the inertia `tensor` about that centre.

    The tensor takes an angular velocity to an angular momentum. So its entry (x, y) is minus the
    integral of x y, as in URDF. All parts broadcast. Only a `Transform` carries an inertia into
    another frame. Inertias of one frame add, as when bodies are joined.

    These are refused: a negative mass, a tensor without mass, a tensor that is not symmetric, and a
    negative principal moment. One moment may exceed the other two together by at most 0.5% of the
    trace. This allows for the rounded numbers of a flat plate.

    Examples:
        >>> load = Inertia(10, Point([2, 0, 0], Body), Matrix.diagonal([1, 1, 1], Body))
        >>> load.tensor_about(Point.origin(Body)).array.diagonal()
        array([ 1., 41., 41.])
    """

    _PARTS: ClassVar[tuple[PartSpec, ...]] = (
        PartSpec("mass", ()),
        PartSpec("centre", Point, ("frame",)),
        PartSpec("tensor", Matrix, ("frame", "frame")),
    )
    _array_hint: ClassVar[str] = "use .mass, .centre.xyz and .tensor.array"

    def __init__(self, mass: ArrayLike, centre: Point[F], tensor: Matrix[F, F]) -> None:
        check_numpy_value(centre, Point, "centre")
        check_numpy_value(tensor, Matrix, "tensor")
        frame = centre.frame
        if tensor.source is not frame or tensor.target is not frame:
            raise mismatch(
                f"the tensor that goes with {describe(centre)} must be a "
                f"Matrix[{label(frame)}, {label(frame)}], not {describe(tensor)}",
                centre,
                tensor,
            )
        masses = read_number(mass, "mass", unit=KILOGRAMS)
        self._fill(run(dynamics.inertia, masses, centre._data, tensor._data), frame)
        _check_body(np.asarray(masses[0]), tensor.array)

    @property
    def mass(self) -> Numbers:
        """The mass."""
        return component(self._data, 0)

    @property
    def centre(self) -> Point[F]:
        """The centre of mass."""
        return make_point(self._data[1:4], self.frame)

    @property
    def tensor(self) -> Matrix[F, F]:
        """The inertia tensor about the centre of mass."""
        return matrix_from_data(self._data[4:], self.frame, self.frame)

    def tensor_about(self, point: Point[F]) -> Matrix[F, F]:
        """The inertia tensor about another point."""
        return matrix_from_data(self._about(_TENSOR_ABOUT, point), self.frame, self.frame)

    def kinetic_energy(self, twist: Twist[A, F, F]) -> Numbers:
        """The kinetic energy as seen from `A`, for a body that is fixed to the frame `F`."""
        refuse_tensors(twist)
        check_own_twist(twist, self.frame, self)
        return component(require(_ENERGY, OVERFLOW, self._data, twist._data), 0)

    def wrench_for(self, motion: Motion[A, F]) -> Wrench[F]:
        """The total wrench, weight included, that gives the body a motion in an inertial frame."""
        check_numpy_value(motion, Motion, "motion")
        if motion.target is not self.frame:
            raise mismatch(
                f"{describe(self)} needs a motion of {label(self.frame)}, not {describe(motion)}",
                self,
                motion,
            )
        return make_wrench(require(_NEWTON_EULER, OVERFLOW, self._data, motion._data), self.frame)

    def __rmatmul__(self, transform: Transform[F, A]) -> Inertia[A]:
        if not is_carrier(transform, self):
            return NotImplemented
        refuse_tensors(transform)
        return make_inertia(self._carried(_CARRY, transform), transform.target)

    def __add__(self, other: Inertia[F]) -> Inertia[F]:
        if not isinstance(other, Inertia):
            return NotImplemented
        return self._like(
            require(_COMBINE, OVERFLOW, self._data, self._require_same_frame(other, "add"))
        )

    def _towards(self, other: Inertia[F], fraction: Data) -> Inertia[F]:
        # Between two bodies there is always a body, but not beyond them.
        between = self._like(run(vector.lerp, self._data, other._data, fraction))
        return Inertia(between.mass, between.centre, between.tensor)

    if TYPE_CHECKING:

        def isclose(self, other: Inertia[F], *, atol: float = 1e-9) -> Booleans: ...
        def expect(self, frame: type[A]) -> Inertia[A]: ...
        def retag(self, frame: type[A]) -> Inertia[A]: ...


make_inertia = Inertia._make
