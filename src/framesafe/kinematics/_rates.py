"""Between angular velocity and the time derivative of an attitude's own numbers."""

from collections.abc import Callable
from typing import Any, NamedTuple, overload

from numpy.typing import ArrayLike

from framesafe._engine.arrays import Data, FloatArray, Shape, export
from framesafe._engine.dispatch import run
from framesafe._frame import A, B
from framesafe._kernels import euler, rodrigues, rotation_vector, vector
from framesafe._kernels import rates as kernels
from framesafe._kernels.primitives import Checked, Item
from framesafe._values.motion.angular_velocity import AngularVelocity, make_rate
from framesafe._values.motion.rate import check_rate
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rodrigues import ModifiedRodrigues
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.inputs import read_finite, require
from framesafe._values.shared.scalable import OVERFLOW
from framesafe._values.shared.units import FREQUENCY, RATE
from framesafe._values.shared.value import check_numpy_value
from framesafe.errors import GimbalLockError, InvalidValueError


class _Maps(NamedTuple):
    shape: Shape
    to_rate: Callable[..., Checked]
    to_velocity: Callable[..., Item]
    singularity: str = ""


_checked = vector.without_overflow
_MAPS: dict[type, _Maps] = {
    Quaternion: _Maps((4,), _checked(kernels.quaternion_rate), kernels.quaternion_velocity),
    DCM: _Maps((3, 3), _checked(kernels.matrix_rate), kernels.matrix_velocity),
    ModifiedRodrigues: _Maps((3,), _checked(rodrigues.to_rates), rodrigues.to_velocity),
    RotationVector: _Maps(
        (3,),
        rotation_vector.to_rates,
        rotation_vector.to_velocity,
        "a rotation vector has no rate at a whole number of turns",
    ),
}


def _maps(attitude: Rotation[A, B]) -> _Maps:
    check_numpy_value(attitude, (EulerAngles, *_MAPS), "attitude")
    if isinstance(attitude, EulerAngles):
        axis_order = attitude.sequence._axis_order
        failure = f"{attitude.sequence.__name__} angles have no rates in gimbal lock"
        return _Maps((3,), euler.to_rates(axis_order), euler.to_velocity(axis_order), failure)
    return _MAPS[type(attitude)]


def check_attitude_rate(attitude: Rotation[A, B], rate: AngularVelocity[A, B, Any]) -> None:
    check_numpy_value(attitude, Rotation, "the attitude")
    check_numpy_value(rate, AngularVelocity, "the rate")
    check_rate(attitude, rate, "rate")


def rate_in_target(attitude: Rotation[A, B], rate: AngularVelocity[A, B, Any]) -> Data:
    """The caller has checked that the rate belongs to the attitude."""
    return rate._data if rate.expressed_in is attitude.target else attitude._carry(rate._data)


@overload
def attitude_rate(attitude: Rotation[A, B], rate: AngularVelocity[A, B, B]) -> FloatArray: ...
@overload
def attitude_rate(attitude: Rotation[A, B], rate: AngularVelocity[A, B, A]) -> FloatArray: ...
def attitude_rate(attitude: Rotation[A, B], rate: AngularVelocity[A, B, Any]) -> FloatArray:
    """The time derivative of the attitude's own numbers: `wxyz`, `matrix`, `radians` or `xyz`.

    The result has the shape of those numbers. Euler angles at gimbal lock are a `GimbalLockError`.
    So is a rotation vector of one or more whole turns.
    """
    maps = _maps(attitude)
    check_attitude_rate(attitude, rate)
    w = rate_in_target(attitude, rate)
    error = GimbalLockError if maps.singularity else InvalidValueError
    data = require(maps.to_rate, maps.singularity or OVERFLOW, attitude._numbers(), w, error=error)
    return export(data, maps.shape)


def angular_velocity(attitude: Rotation[A, B], rate: ArrayLike) -> AngularVelocity[A, B, B]:
    """The inverse of `attitude_rate`. `rate` has the shape of the attitude's own numbers.

    Any part of `rate` that a turn cannot cause is ignored, such as a change of a quaternion's
    length.
    """
    maps = _maps(attitude)
    unit = RATE if isinstance(attitude, EulerAngles | RotationVector) else FREQUENCY
    slope = read_finite(rate, "rate", item_shape=maps.shape, unit=unit)
    data = require(vector.finite, OVERFLOW, run(maps.to_velocity, attitude._numbers(), slope))
    return make_rate(data, attitude.source, attitude.target, attitude.target)


def euler_rate_matrix(angles: EulerAngles[Any, A, B]) -> FloatArray:
    """The matrix M with `w = M @ angle_rates`, for `w` in the target frame.

    Its columns are the three axes of turning, in the order of the angles. It exists at every
    attitude; at gimbal lock it has no inverse.
    """
    check_numpy_value(angles, EulerAngles, "angles")
    return export(run(euler.rate_matrix(angles.sequence._axis_order), angles._data), (3, 3))
