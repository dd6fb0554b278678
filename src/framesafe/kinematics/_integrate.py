"""From sampled rates, twists or velocities to attitudes, poses or points."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple, overload

import numpy as np

from framesafe._engine.arrays import Data, IntArray, freeze
from framesafe._engine.dispatch import run
from framesafe._frame import A, B
from framesafe._kernels import quaternion, rigid, screws, vector
from framesafe._kernels import rates as turns
from framesafe._kernels.primitives import Item
from framesafe._time import integration
from framesafe._time.series import Series, check_series, make_series
from framesafe._values.geometry.point import Point, make_point
from framesafe._values.geometry.transform import Transform, make_transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.rate import check_rate
from framesafe._values.motion.twist import Twist
from framesafe._values.rotations.quaternion import Quaternion, make_quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.value import Value
from framesafe.errors import InvalidValueError
from framesafe.kinematics._rates import check_attitude_rate

Method = Literal["cubic", "hold"]
_MAX_RATE = 1e100  # per second; products of two rates must not overflow


class _Kernels(NamedTuple):
    """The change over an interval by each method, and how changes add up."""

    cubic: Callable[..., Item]
    hold: Callable[..., Item]
    compose: Callable[..., Item]


_ROTATIONS = _Kernels(turns.magnus_turn, turns.held_turn, quaternion.compose)
_POSES = _Kernels(screws.magnus, screws.held, rigid.compose)
_TRANSLATIONS = _Kernels(screws.shift, vector.scale, vector.add)


def check_method(method: str) -> None:
    if method not in ("cubic", "hold"):
        raise InvalidValueError(f"method must be 'cubic' or 'hold', not {method!r}")


@overload
def integrate(
    initial: Rotation[A, B], rates: Series[AngularVelocity[A, B, B]], *, method: Method = "cubic"
) -> Series[Quaternion[A, B]]: ...
@overload
def integrate(
    initial: Rotation[A, B], rates: Series[AngularVelocity[A, B, A]], *, method: Method = "cubic"
) -> Series[Quaternion[A, B]]: ...
@overload
def integrate(
    initial: Transform[A, B], rates: Series[Twist[A, B, B]], *, method: Method = "cubic"
) -> Series[Transform[A, B]]: ...
@overload
def integrate(
    initial: Transform[A, B], rates: Series[Twist[A, B, A]], *, method: Method = "cubic"
) -> Series[Transform[A, B]]: ...
@overload
def integrate(
    initial: Point[A], rates: Series[Vector[A]], *, method: Method = "cubic"
) -> Series[Point[A]]: ...
def integrate(
    initial: Rotation[A, B] | Transform[A, B] | Point[A],
    rates: Series[Any],
    *,
    method: Method = "cubic",
) -> Series[Value]:
    """The attitude, pose or point at each time of `rates`. At the first time, it is `initial`.

    An attitude takes angular velocities, a pose takes twists, and a point takes vectors.

    With `"cubic"`, a sample is the rate at its time. This method corrects for coning, and is of
    fourth order on smooth rates at any spacing. With `"hold"`, a sample is the mean rate until the
    next sample, as in `step`. The last sample is then not used.

    Examples:
        >>> gyro = AngularVelocity([0, 0, 0.5], of=Body, relative_to=World, expressed_in=Body)
        >>> start = Quaternion.aligned(of=Body, relative_to=World)
        >>> kinematics.integrate(start, Series([10, 11, 13], stack([gyro] * 3))).values.angle
        array([0. , 0.5, 1.5])
    """
    if isinstance(initial, Transform):
        check_series(rates, Twist, "rates", 1)
        check_rate(initial, rates.values, "twist")
    elif isinstance(initial, Point):
        check_series(rates, Vector, "rates", 1)
        initial._require_same_frame(rates.values, "combine")
    else:
        check_series(rates, AngularVelocity, "rates", 1)
        check_attitude_rate(initial, rates.values)
    check_method(method)
    if not np.abs(rates.values._data).max() < _MAX_RATE:
        raise InvalidValueError(f"rates beyond {_MAX_RATE:g} per second would overflow")
    if initial.shape:
        noun = "attitude" if isinstance(initial, Rotation) else "item"
        raise InvalidValueError(f"initial must be one {noun}, not a batch of {initial.shape}")
    stamps = rates.nanoseconds
    if isinstance(initial, Transform):
        return make_series(stamps, _poses(initial, stamps, rates.values, method))
    if isinstance(initial, Point):
        return make_series(stamps, _points(initial, stamps, rates.values, method))
    return make_series(stamps, _attitudes(initial, stamps, rates.values, method))


def _totals(kernels: _Kernels, start: Data, stamps: IntArray, rates: Data, method: Method) -> Data:
    if method == "cubic":
        changes = integration.cubic_steps(kernels.cubic, stamps, np.asarray(rates))
    else:
        changes = run(kernels.hold, np.asarray(rates)[:, :-1], np.diff(stamps)[np.newaxis] / 1e9)
    totals = np.column_stack([start, changes])
    integration.accumulate(kernels.compose, totals)
    return freeze(totals)


def _attitudes(
    initial: Rotation[A, B], stamps: IntArray, rates: AngularVelocity[A, B, Any], method: Method
) -> Quaternion[A, B]:
    if rates.expressed_in is not initial.target:
        # Seen from the target, the source turns at the opposite rate, in its own coordinates.
        return _attitudes(initial.inverse(), stamps, rates.inverse(), method).inverse()
    data = _totals(_ROTATIONS, initial._wxyz(), stamps, rates._data, method)
    return make_quaternion(data, initial.source, initial.target)


def _points(initial: Point[A], stamps: IntArray, velocities: Vector[A], method: Method) -> Point[A]:
    return make_point(
        _totals(_TRANSLATIONS, initial._data, stamps, velocities._data, method), initial.frame
    )


def _poses(
    initial: Transform[A, B], stamps: IntArray, twists: Twist[A, B, Any], method: Method
) -> Transform[A, B]:
    if twists.expressed_in is not initial.target:
        return Transform(
            _attitudes(initial.attitude, stamps, twists.angular, method),
            _points(initial.position, stamps, twists.linear, method),
        )
    data = _totals(_POSES, initial._data, stamps, twists._data, method)
    return make_transform(data, initial.source, initial.target)
