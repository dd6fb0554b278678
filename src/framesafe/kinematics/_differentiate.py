"""From sampled attitudes, poses or points to their rates."""

from typing import Any, overload

import numpy as np

from framesafe._engine.arrays import Data, FloatArray, IntArray
from framesafe._engine.dispatch import run
from framesafe._frame import A, B
from framesafe._kernels import quaternion, screws, vector
from framesafe._time.bursts import warn_of_bursts
from framesafe._time.integration import Stencil, mean_rates
from framesafe._time.series import Series, check_series, make_series
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector, make_vector
from framesafe._values.motion.angular_velocity import AngularVelocity, make_rate
from framesafe._values.motion.twist import Twist, make_twist
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import OVERFLOW
from framesafe._values.shared.value import Value
from framesafe.kinematics._integrate import Method, check_method


@overload
def differentiate(
    series: Series[Rotation[A, B]], *, method: Method = "cubic"
) -> Series[AngularVelocity[A, B, B]]: ...
@overload
def differentiate(
    series: Series[Transform[A, B]], *, method: Method = "cubic"
) -> Series[Twist[A, B, B]]: ...
@overload
def differentiate(series: Series[Point[A]], *, method: Method = "cubic") -> Series[Vector[A]]: ...
@overload
def differentiate(series: Series[Vector[A]], *, method: Method = "cubic") -> Series[Vector[A]]: ...
def differentiate(series: Series[Any], *, method: Method = "cubic") -> Series[Value]:
    """The rate at each time of `series`: the inverse of `integrate` with the same `method`.

    Attitudes give angular velocities, and poses give twists, both in the target's axes. Points and
    vectors give their rate of change as seen from their own frame. Each interval is crossed the
    short way, and the signs of quaternions do not matter.

    `"cubic"` is of fourth order, and of lower order beside a gap. `"hold"` gives the mean rate
    until the next sample. The last sample repeats the rate before it.

    An interval gets a `DataWarning` if it is ten times shorter than usual, is at most 10 ms long,
    and has a rate far from its neighbours. Correct those stamps, or leave both samples out.

    Examples:
        >>> north = Transform.planar(0, [0, 2, 4], 90, of=Body, relative_to=World, degrees=True)
        >>> print(kinematics.differentiate(Series([0, 1, 2], north))[0].linear)
        Vector[Body]: (2, 0, 0)
    """
    check_series(series, (Rotation, Transform, Point, Vector), "series", 2)
    check_method(method)
    values, stamps = series.values, series.nanoseconds
    rates: Value
    with np.errstate(all="ignore"):
        if isinstance(values, Rotation):
            w = _angular(stamps, np.asarray(values._wxyz()), method)
            rates = make_rate(_finite(w), values.source, values.target, values.target)
        elif isinstance(values, Transform):
            twists = _twists(stamps, np.asarray(values._data), method)
            rates = make_twist(_finite(twists), values.source, values.target, values.target)
        else:
            rates = make_vector(_finite(_linear(stamps, values._data, method)), values.frame)
    return make_series(stamps, rates)


def _finite(rows: FloatArray) -> Data:
    return require(vector.finite, OVERFLOW, rows)


def _held(means: FloatArray) -> FloatArray:
    return np.pad(means, [(0, 0), (0, 1)], "edge")


def _mean_velocities(stamps: IntArray, xyz: FloatArray) -> FloatArray:
    return np.diff(xyz) / (np.diff(stamps) / 1e9)


def _angular(stamps: IntArray, q: FloatArray, method: Method) -> FloatArray:
    means = mean_rates(stamps, q)
    warn_of_bursts(stamps, means)
    return Stencil(stamps).angular(means) if method == "cubic" else _held(means)


def _linear(stamps: IntArray, xyz: FloatArray, method: Method) -> FloatArray:
    means = _mean_velocities(stamps, xyz)
    warn_of_bursts(stamps, means)
    return Stencil(stamps).linear(means) if method == "cubic" else _held(means)


def _twists(stamps: IntArray, poses: FloatArray, method: Method) -> FloatArray:
    turning, moving = mean_rates(stamps, poses[:4]), _mean_velocities(stamps, poses[4:])
    warn_of_bursts(stamps, turning, moving)
    if method == "hold":
        return _held(mean_rates(stamps, poses, screws.between))
    stencil = Stencil(stamps)
    linear = run(quaternion.carry, poses[:4], stencil.linear(moving))
    return np.concatenate([stencil.angular(turning), linear])
