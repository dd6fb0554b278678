"""One step at a constant rate."""

from datetime import timedelta
from typing import Any, overload

from numpy.typing import ArrayLike

from framesafe._engine.arrays import Data
from framesafe._engine.dispatch import run
from framesafe._engine.tensors import LIBRARIES
from framesafe._frame import A, B
from framesafe._kernels import rotation_vector, screws, vector
from framesafe._time.stamps import as_seconds
from framesafe._values.geometry.transform import Transform, make_transform
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.rate import check_rate
from framesafe._values.motion.twist import Twist
from framesafe._values.rotations.quaternion import Quaternion, make_quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.inputs import read_number, require
from framesafe._values.shared.scalable import OVERFLOW, SCALE
from framesafe._values.shared.tensor_inputs import as_kept, if_kept_or_with
from framesafe._values.shared.value import check_class
from framesafe.kinematics._rates import rate_in_target

_ADVANCE = vector.without_overflow(screws.advance)
_DRIFT = vector.without_overflow(screws.drift)


def _read_dt(dt: ArrayLike | timedelta, *operands: Data) -> Data:
    if type(dt) is float:
        return read_number(dt, "dt")
    tensors = if_kept_or_with(*operands)
    kept = as_kept(dt, tensors) if LIBRARIES else None
    return read_number(kept or as_seconds(dt, "dt"), "dt", tensors=tensors)


@overload
def step(
    attitude: Rotation[A, B], rate: AngularVelocity[A, B, B], dt: ArrayLike | timedelta
) -> Quaternion[A, B]: ...
@overload
def step(
    attitude: Rotation[A, B], rate: AngularVelocity[A, B, A], dt: ArrayLike | timedelta
) -> Quaternion[A, B]: ...
@overload
def step(
    attitude: Transform[A, B], rate: Twist[A, B, B], dt: ArrayLike | timedelta
) -> Transform[A, B]: ...
@overload
def step(
    attitude: Transform[A, B], rate: Twist[A, B, A], dt: ArrayLike | timedelta
) -> Transform[A, B]: ...
def step(
    attitude: Rotation[A, B] | Transform[A, B], rate: Any, dt: ArrayLike | timedelta
) -> Quaternion[A, B] | Transform[A, B]:
    """The attitude after `dt` seconds at a constant `rate`, or the pose at a constant twist.

    Exact for any step size. `dt` may be negative or a `timedelta64`, and broadcasts.

    A twist is constant in the axes that it is expressed in. With the target's axes, the origin
    follows a helix, as a steered vehicle does. With the source's axes, it follows a straight line.

    Examples:
        >>> gyro = AngularVelocity([0, 0, 0.5], of=Body, relative_to=World, expressed_in=Body)
        >>> start = Quaternion.aligned(of=Body, relative_to=World)
        >>> kinematics.step(start, gyro, dt=[1, 2]).angle  # each from the start
        array([0.5, 1. ])
    """
    if isinstance(attitude, Transform):
        check_class(rate, Twist, "the rate of a pose")
        check_rate(attitude, rate, "twist")
        displacement = require(
            SCALE, OVERFLOW, rate._data, _read_dt(dt, attitude._data, rate._data)
        )
        kernel = _ADVANCE if rate.expressed_in is attitude.target else _DRIFT
        data = require(kernel, OVERFLOW, attitude._data, displacement)
        return make_transform(data, attitude.source, attitude.target)
    check_class(attitude, Rotation, "the attitude")
    check_class(rate, AngularVelocity, "the rate")
    check_rate(attitude, rate, "rate")
    w = rate_in_target(attitude, rate)
    q = attitude._wxyz()
    data = run(rotation_vector.advance, q, require(SCALE, OVERFLOW, w, _read_dt(dt, q, w)))
    return make_quaternion(data, attitude.source, attitude.target)
