"""A smooth curve through attitudes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Generic, Literal, TypeAlias, final, get_args

import attrs
import numpy as np

from framesafe._engine.arrays import Data, FloatArray, freeze
from framesafe._engine.dispatch import run
from framesafe._frame import A, B
from framesafe._kernels import rotation_vector, spline
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._time.bursts import warn_of_bursts
from framesafe._time.sampling import Query, locate
from framesafe._time.series import Series, check_series
from framesafe._time.stamps import TimeLike, read_times
from framesafe._values.geometry.vector import Vector, make_vector
from framesafe._values.motion.angular_velocity import AngularVelocity, make_rate
from framesafe._values.rotations.quaternion import Quaternion, make_quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe.errors import InvalidValueError

Ends: TypeAlias = Literal["moving", "rest"]

# Enough for the linear equations, whose error shrinks to at most pi/4 of itself per sweep.
_MAX_SWEEPS = 160
# Corrections relative to the largest mean rate: one is only rounding, the other a divergence.
_SETTLED, _DIVERGED = 1e-14, 1e3


def check_ends(ends: object) -> None:
    if not isinstance(ends, str) or ends not in get_args(Ends):
        raise InvalidValueError(f"ends must be 'moving' or 'rest', not {ends!r:.80}")


def knot_rates(
    segments: FloatArray, ends: Ends, jumps: Callable[[FloatArray], FloatArray]
) -> tuple[FloatArray, bool]:
    """The rates at the knots that leave no `jumps` in acceleration, and whether they were found.

    Jacobi sweeps remove the jumps, in a number that does not grow with the number of knots.
    """
    means = segments[:3] / segments[3]
    stiffness = 4 / segments[3, :-1] + 4 / segments[3, 1:]
    scale = np.abs(means).max()
    rates = np.column_stack([means, means[:, -1]])
    if ends == "rest":
        rates[:, [0, -1]] = 0.0
    for _ in range(_MAX_SWEEPS):
        correction = jumps(rates) / stiffness
        rates[:, 1:-1] += correction
        size = np.abs(correction).max(initial=0.0)
        if not _SETTLED * scale < size < _DIVERGED * scale:
            break
    return rates, size <= _SETTLED * scale


def _solve(segments: FloatArray, ends: Ends) -> tuple[FloatArray, FloatArray]:
    """The rates at the knots, and the step in acceleration that they leave after each segment.

    The sweeps can diverge where a fast turn is followed by a long gap. The rates then come from
    the linear part of the equations, which is diagonally dominant.
    """

    def jumps(w: FloatArray, linear: float = 0.0) -> FloatArray:
        operands = w[:, :-2], w[:, 1:-1], w[:, 2:], segments[:, :-1], segments[:, 1:]
        return np.asarray(run(spline.jump, *operands, (linear,)))

    rates, is_found = knot_rates(segments, ends, jumps)
    if not is_found:
        rates, _ = knot_rates(segments, ends, partial(jumps, linear=1.0))
    return rates, np.pad(jumps(rates), [(0, 0), (0, 1)])


@final
@attrs.frozen(init=False, repr=False, match_args=False)
class RotationSpline(Generic[A, B]):
    """A curve through the attitudes of `series`, with continuous rate and acceleration.

    Each segment is a cubic rotation vector, with a quintic term if cubics cannot join smoothly.
    The curve overshoots where a fast turn is next to a long gap.

    With `ends="moving"`, the rate at each end is the mean rate of the segment there. With
    `ends="rest"`, the rate at each end is zero, but the acceleration is not.

    A time outside the span is a `TimeRangeError`. With `extrapolate`, the nearest cubic continues
    instead, and soon runs away. Far from the span, `Series.at` is safer: it keeps a constant rate.
    """

    series: Series[Quaternion[A, B]]
    """The knots."""
    ends: Ends
    """How the curve starts and stops."""
    _segments: FloatArray = attrs.field(eq=False)

    def __init__(self, series: Series[Rotation[A, B]], *, ends: Ends = "moving") -> None:
        check_series(series, Rotation, "series", 2)
        check_ends(ends)
        self._fit(series.with_values(series.values.to(Quaternion)), ends)

    def _fit(self, knots: Series[Quaternion[A, B]], ends: Ends, *velocities: FloatArray) -> None:
        """The mean `velocities` of a pose's origin join the search for bursts, which warns once."""
        q = np.asarray(knots.values._data)
        turns = run(rotation_vector.between, q[:, :-1], q[:, 1:])
        segments = np.vstack([turns, np.diff(knots.nanoseconds) / 1e9])
        warn_of_bursts(knots.nanoseconds, segments[:3] / segments[3], *velocities)
        rates, steps = _solve(segments, ends)
        object.__setattr__(self, "series", knots)
        object.__setattr__(self, "ends", ends)
        object.__setattr__(
            self, "_segments", np.vstack([segments, rates[:, :-1], rates[:, 1:], steps])
        )

    def at(self, times: TimeLike, *, extrapolate: bool = False) -> Quaternion[A, B]:
        """The attitude at one time, or a batch for an array of times."""
        start, state = self._state(times, extrapolate)
        data = run(rotation_vector.advance, start._data, state[:3])
        return make_quaternion(data, start.source, start.target)

    def angular_velocity(
        self, times: TimeLike, *, extrapolate: bool = False
    ) -> AngularVelocity[A, B, B]:
        """The rate at `times`."""
        start, state = self._state(times, extrapolate)
        data = run(rotation_vector.to_velocity, state[:3], state[3:6])
        return make_rate(data, start.source, start.target, start.target)

    def angular_acceleration(self, times: TimeLike, *, extrapolate: bool = False) -> Vector[B]:
        """The derivative of `angular_velocity`, in radians per second squared."""
        start, state = self._state(times, extrapolate)
        return make_vector(run(spline.acceleration, state), start.target)

    def _state(self, times: TimeLike, extrapolate: bool) -> tuple[Quaternion[A, B], Data]:
        query = Query(read_times(times, "times"), extrapolate=extrapolate)
        left, _, fraction = locate(self.series.nanoseconds, query, "the spline")
        rows = self._segments.take(left, 1)
        if extrapolate:
            # The quintic starts flat, so it can be left out before the start. The end has none.
            rows[10:] = np.where(fraction < 0, 0.0, rows[10:])
        segment = freeze(rows)
        operands = segment[:4], segment[4:7], segment[7:10], segment[10:]
        return self.series.values[left], run(spline.state, *operands, freeze(fraction[np.newaxis]))

    def __reduce__(self) -> Reduced:
        return reduced(
            "RotationSpline" if self.ends == "moving" else "RotationSpline at rest", self.series
        )

    def __repr__(self) -> str:
        ends = "" if self.ends == "moving" else f", ends={self.ends!r}"
        return f"RotationSpline({self.series!r}{ends})"


RESTORERS["RotationSpline"] = RotationSpline
RESTORERS["RotationSpline at rest"] = partial(RotationSpline, ends="rest")
