"""Compares a log's attitudes with each sensor, and returns a verdict. Start at `analyze`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._time.series import Series
from framesafe.diagnostics._accelerometer import AccelerometerTest
from framesafe.diagnostics._attitudes import Candidates, rotation_steps
from framesafe.diagnostics._gyro import GOOD_MISFIT, GyroTest
from framesafe.diagnostics._hypothesis import Hypothesis
from framesafe.diagnostics._remedy import AS_LABELLED, Verdict
from framesafe.diagnostics._selection import kind_of_mount, not_ruled_out, select
from framesafe.diagnostics._signals import (
    MAX_ROUNDING,
    MIN_COUNT,
    MIN_INDEPENDENT,
    Sensor,
    Windows,
    cut_windows,
)
from framesafe.errors import InvalidValueError

# The largest misfits that count as agreement. They leave room for a poor sensor, and for a body's
# own acceleration to turn the force by 20 degrees.
_MAX_GYRO_MISFIT, _MAX_ACCELEROMETER_MISFIT = 0.4, 0.35
_UNRELATED_MISFIT = 0.75  # unrelated signals give 1 or more, but the best of many fits is lower
_MAX_STEP = 0.4  # radians, as the upper quartile; larger rotations do not add like vectors
_MOSTLY_STEADY = 0.7  # to reject a log alone, the accelerometer must show gravity most of the time
_MAX_UNIT_ERROR = 0.2  # in powers of 1000: the lengths of two logs may also differ by a factor of 4
_SAME_OFFSET = 0.01  # seconds; clock offsets that differ less are one estimate
_MAX_REMEDIES = 4  # one for each kind of fault; nobody can choose from a long list
_MAX_VALUE = 1e30  # products of squares must not overflow


class Log(NamedTuple):
    """The frames, and so the types of the values, are known only at run time."""

    attitudes: Series[Any]
    rates: Series[Any] | None
    accelerations: Series[Any] | None


class Result(NamedTuple):
    log: Log
    candidates: Candidates
    hypotheses: Sequence[Hypothesis] = ()  # not ruled out; after `select`, the preferred is first
    is_unexplained: bool = False
    notes: tuple[str, ...] = ()
    gyro: GyroTest | None = None
    accelerometer: AccelerometerTest | None = None

    @property
    def verdict(self) -> Verdict:
        if self.is_unexplained:
            return "unexplained"
        verdicts = {h.verdict for h in self.hypotheses}
        return verdicts.pop() if len(verdicts) == 1 else "inconclusive"

    @property
    def is_mislabelled(self) -> bool:
        verdicts = {h.verdict for h in self.hypotheses}
        return "consistent" not in verdicts if verdicts else self.is_unexplained

    @property
    def clock_offset(self) -> float | None:
        offsets = [h.offset for h in self.hypotheses]
        return offsets[0] if offsets and np.ptp(offsets) < _SAME_OFFSET else None

    @property
    def advised(self) -> Sequence[Hypothesis]:
        """The hypotheses whose remedy is shown. If the labels may be right, a remedy misleads."""
        if self.is_mislabelled:
            return _most_varied(self.hypotheses)
        return self.hypotheses[:1] if self.verdict == "consistent" else ()

    def with_note(self, note: str) -> Result:
        return self._replace(notes=(*self.notes, note))


def _most_varied(hypotheses: Sequence[Hypothesis]) -> list[Hypothesis]:
    """A few, in their order. The best of each kind of fault is always among them."""

    def repeats(n: int) -> tuple[int, int]:
        """How many better hypotheses have the same kind of fault and of mount; and of fault."""
        alike = [h for h in hypotheses[:n] if h.verdict == hypotheses[n].verdict]
        return sum(kind_of_mount(h) == kind_of_mount(hypotheses[n]) for h in alike), len(alike)

    kept = sorted(range(len(hypotheses)), key=repeats)[:_MAX_REMEDIES]
    return [hypotheses[n] for n in sorted(kept)]


def analyze(log: Log, candidates: Candidates) -> Result:
    """Tests the log with its times as given. If nothing fits, tries other units of time."""
    for sensor in (log.rates, log.accelerations):
        if sensor is not None and np.abs(sensor.values.xyz).max(initial=0) > _MAX_VALUE:
            raise InvalidValueError(
                f"a sensor has values beyond {_MAX_VALUE:g}: drop those samples"
            )
    result = _test_sensors(log, candidates, (1.0, 1.0))
    if result.verdict in ("unexplained", "inconclusive"):
        for scales in _other_time_scales(log):
            rescaled = _test_sensors(log, candidates, scales)
            if rescaled.verdict == "consistent":
                best = rescaled.hypotheses[0]
                best = best._replace(remedy=best.remedy._replace(time_scales=scales))
                return rescaled._replace(hypotheses=[best])
    return result


def _test_sensors(log: Log, candidates: Candidates, time_scales: tuple[float, float]) -> Result:
    """Cuts windows, lets each sensor rule out hypotheses, and selects the simplest of the rest."""
    result = Result(log, candidates)
    if len(log.attitudes) <= MIN_COUNT:
        return _too_short(result)
    steps = rotation_steps(candidates[AS_LABELLED])
    times = log.attitudes.elapsed * time_scales[0]
    windows, jump_count = cut_windows(times, np.linalg.norm(steps, axis=1))
    if jump_count:
        result = result.with_note(f"Sudden jumps of the attitude were left out: {jump_count}.")
    gyro = _on_attitude_clock(log.rates, log, time_scales)
    accelerometer = _on_attitude_clock(log.accelerations, log, time_scales)
    if not windows or not (gyro or accelerometer):
        return _too_short(result)
    if gyro:
        result = _test_gyro(result, gyro, windows, steps)
    if accelerometer and not result.is_unexplained:
        result = _test_accelerometer(result, accelerometer, windows[0])
    return result._replace(hypotheses=select(result.hypotheses, candidates))


def _test_gyro(result: Result, gyro: Sensor, windows: list[Windows], steps: FloatArray) -> Result:
    if gyro.is_undersampled:
        return result.with_note("The gyro's samples are too far apart to follow the motion.")
    test = GyroTest(result.candidates, windows[0], gyro)
    for longer_windows in windows[1:]:
        if test.least_misfit > GOOD_MISFIT:
            longer = GyroTest(result.candidates, longer_windows, gyro)
            if longer.window_count >= 2 * MIN_COUNT and longer.least_misfit < test.least_misfit:
                test = longer
    if not test.tried:
        return result.with_note("The gyro and the attitudes have too little time in common.")
    result = result._replace(gyro=test)
    is_excited = test.excitation >= MIN_INDEPENDENT
    if is_excited and test.least_misfit <= _MAX_GYRO_MISFIT:
        return result._replace(hypotheses=not_ruled_out(test.with_excess()))
    if np.quantile(np.linalg.norm(steps, axis=1), 0.75) > _MAX_STEP:
        return result.with_note(
            "The attitude changes too much from sample to sample for the gyro to be compared: "
            "the samples are too far apart, or angles in degrees were taken for radians."
        )
    attitudes_move, gyro_moves = test.attitudes_move(steps), test.gyro_moves()
    if is_excited and test.least_misfit > _UNRELATED_MISFIT and attitudes_move and gyro_moves:
        return result._replace(is_unexplained=True)
    if gyro_moves and np.abs(steps).max() <= MAX_ROUNDING:
        return result.with_note("The attitude never changes, though the gyro turns.")
    if attitudes_move and (gyro.xyz == gyro.xyz[0]).all():
        return result.with_note("The gyro never changes, though the attitude turns.")
    whose = "The attitude's" if gyro_moves and not attitudes_move else "The"
    return result.with_note(
        f"{whose} rate of turn varies too little to stand out from noise and bias."
    )


def _test_accelerometer(result: Result, accelerometer: Sensor, windows: Windows) -> Result:
    """Tests the hypotheses that the gyro has left. If the gyro could not tell, tests them all."""
    test = AccelerometerTest(result.candidates, windows, accelerometer)
    if result.hypotheses:
        tried = [h for start in result.hypotheses for h in test.extend(start)]
        eligible = [h for h in tried if h.excess <= 1]
    else:
        tried = test.hypotheses_at_any_offset()
        # Any angles, made 57 times smaller, fit an accelerometer that never turns.
        eligible = [h for h in tried if not h.remedy.attitudes.degrees or test.varies(h.offset)]
    best = min(eligible, key=lambda h: h.accelerometer_misfit, default=None)
    if best and best.accelerometer_misfit <= _MAX_ACCELEROMETER_MISFIT:
        if not test.follows_tilt(best):
            note = "The accelerometer varies too little to show any but gross errors."
            result = result.with_note(note)
        plausible = not_ruled_out(test.with_excess(tried, best))
        return result._replace(accelerometer=test, hypotheses=plausible)
    if (
        best
        and best.accelerometer_misfit > _UNRELATED_MISFIT
        and test.measured(best.offset).steady_fraction > _MOSTLY_STEADY
        and test.varies(best.offset)
    ):
        return result._replace(accelerometer=test, hypotheses=(), is_unexplained=True)
    return result.with_note(
        "The accelerometer was not used, since it does not follow any vertical. It must "
        "include gravity, and show little else for a part of the time."
    )


def _on_attitude_clock(
    series: Series[Any] | None, log: Log, time_scales: tuple[float, float]
) -> Sensor | None:
    """The sensor, in seconds since the first attitude. None if it has too few samples."""
    if series is None or not len(series):
        return None
    attitude_scale, sensor_scale = time_scales
    start = series.seconds[0] * sensor_scale - log.attitudes.seconds[0] * attitude_scale
    # Far from zero, a float may not tell two stamps apart.
    times, kept = np.unique(start + series.elapsed * sensor_scale, return_index=True)
    return Sensor(times, series.values.xyz[kept]) if len(kept) > MIN_COUNT else None


def _other_time_scales(log: Log) -> list[tuple[float, float]]:
    """If one log seems a thousand times as long as the other, either may have the wrong unit."""
    sensor = log.accelerations if log.rates is None else log.rates
    if sensor is None or min(len(sensor), len(log.attitudes)) <= MIN_COUNT:
        return []
    thousands = np.log10(sensor.elapsed[-1] / log.attitudes.elapsed[-1]) / 3
    if not round(thousands) or abs(thousands - round(thousands)) > _MAX_UNIT_ERROR:
        return []
    return [(1.0, 1000.0 ** -round(thousands)), (1000.0 ** round(thousands), 1.0)]


def _too_short(result: Result) -> Result:
    sizes = [
        f"{len(series)} of the {name} in {series.elapsed[-1] if len(series) else 0:.3g} s"
        for name, series in zip(("attitudes", "gyro", "accelerometer"), result.log, strict=True)
        if series is not None
    ]
    return result.with_note(
        "The log is too short: it takes two seconds without a gap, and eleven samples. "
        f"There are {', '.join(sizes)}."
    )
