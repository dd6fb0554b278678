"""A smooth path through poses."""

from __future__ import annotations

from typing import Generic, final

import attrs
import numpy as np

from framesafe._engine.arrays import Data, FloatArray, freeze
from framesafe._engine.dispatch import run
from framesafe._frame import A, B
from framesafe._kernels import spline, vector
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._time.sampling import Query, locate
from framesafe._time.series import Series, check_series
from framesafe._time.spline import Ends, RotationSpline, check_ends, knot_rates
from framesafe._time.stamps import TimeLike, read_times
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import make_vector
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import OVERFLOW
from framesafe._values.shared.stored import new

_HERMITE = vector.without_overflow(spline.hermite)


def _velocities(segments: FloatArray, ends: Ends) -> FloatArray:
    """The velocities at the knots. Their equations are linear, so the sweeps always converge."""

    def jumps(v: FloatArray) -> FloatArray:
        leaving, arriving = (
            np.asarray(run(spline.hermite, segments, v[:, :-1], v[:, 1:], (fraction,)))[6:]
            for fraction in (0.0, 1.0)
        )
        steps: FloatArray = leaving[:, 1:] - arriving[:, :-1]
        return steps

    return knot_rates(segments, ends, jumps)[0]


@final
@attrs.frozen(init=False, repr=False, match_args=False)
class PoseSpline(Generic[A, B]):
    """A path through the poses of `series`, with continuous velocities and accelerations.

    The attitude follows a `RotationSpline`, and the origin a cubic spline in the source. `ends`
    and `extrapolate` are as for `RotationSpline`: `ends="rest"` starts and stops with no velocity.
    """

    series: Series[Transform[A, B]]
    """The knots."""
    ends: Ends
    """How the path starts and stops."""
    _attitudes: RotationSpline[A, B] = attrs.field(eq=False)
    _segments: FloatArray = attrs.field(eq=False)

    def __init__(self, series: Series[Transform[A, B]], *, ends: Ends = "moving") -> None:
        check_series(series, Transform, "series", 2)
        check_ends(ends)
        origins = series.values.position
        shifts = (origins[1:] - origins[:-1])._data
        segments = np.vstack([shifts, np.diff(series.nanoseconds) / 1e9])
        with np.errstate(all="ignore"):  # an overflow is refused where the path is evaluated
            means, velocities = segments[:3] / segments[3], _velocities(segments, ends)
        attitudes: RotationSpline[A, B] = new(RotationSpline)
        attitudes._fit(series.with_values(series.values.attitude), ends, means)
        object.__setattr__(self, "series", series)
        object.__setattr__(self, "ends", ends)
        object.__setattr__(self, "_attitudes", attitudes)
        object.__setattr__(
            self, "_segments", np.vstack([segments, velocities[:, :-1], velocities[:, 1:]])
        )

    def at(self, times: TimeLike, *, extrapolate: bool = False) -> Transform[A, B]:
        """The pose at one time, or a batch for an array of times."""
        return self._state(times, extrapolate)[0]

    def motion(self, times: TimeLike, *, extrapolate: bool = False) -> Motion[A, B]:
        """The pose at `times`, with its velocities and accelerations."""
        pose, state = self._state(times, extrapolate)
        velocity, acceleration = (make_vector(v, pose.source) for v in (state[3:6], state[6:]))
        rate = self._attitudes.angular_velocity(times, extrapolate=extrapolate)
        alpha = self._attitudes.angular_acceleration(times, extrapolate=extrapolate)
        return Motion(pose, Twist(rate, pose.attitude @ velocity), acceleration, alpha)

    def _state(self, times: TimeLike, extrapolate: bool) -> tuple[Transform[A, B], Data]:
        """The pose, and the shift of its origin along the segment, with two derivatives."""
        query = Query(read_times(times, "times"), extrapolate=extrapolate)
        left, _, fraction = locate(self.series.nanoseconds, query, "the spline")
        segment, share = freeze(self._segments.take(left, 1)), freeze(fraction[np.newaxis])
        state = require(_HERMITE, OVERFLOW, segment[:4], segment[4:7], segment[7:], share)
        start = self.series.values[left].position
        attitude = self._attitudes.at(times, extrapolate=extrapolate)
        return Transform(attitude, start + make_vector(state[:3], start.frame)), state

    def __reduce__(self) -> Reduced:
        return reduced("PoseSpline", self.series, self.ends)

    def __repr__(self) -> str:
        return f"PoseSpline({self.series!r}, ends={self.ends!r})"


RESTORERS["PoseSpline"] = lambda series, ends: PoseSpline(series, ends=ends)
