"""Compares the turns of the attitudes with the integrated gyro."""

from collections.abc import Iterator

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe.diagnostics._attitudes import Candidates, rotation_steps
from framesafe.diagnostics._axes import IDENTITY, PERMUTATIONS, fit_mounts, matrices
from framesafe.diagnostics._clock import search_offsets
from framesafe.diagnostics._hypothesis import MAX_SCALE_ERROR, TIME_FACTORS, Hypothesis
from framesafe.diagnostics._remedy import DEGREE, GYRO_UNITS, Remedy
from framesafe.diagnostics._signals import (
    MIN_COUNT,
    Sensor,
    Signals,
    Windows,
    active_count,
    independent_count,
    rms,
    spread,
)

GOOD_MISFIT = 0.25  # a good log stays below this, so the search for a better fit can stop
_MIN_MARGIN = 0.15  # a misalignment of a few degrees can change the misfit this much
_FEW_INDEPENDENT = 20  # with fewer independent values the misfit is uncertain, so the margin grows
_MAX_BIAS = 20 * DEGREE  # per second; an uncalibrated MEMS gyro stays within this
_MIN_WRONG_SCALE = 1.5  # a smaller factor may come from filtering, so it is no wrong unit
_MIN_SQUARE = 1e-18  # gives two constant signals a misfit of 1: they are no evidence of agreement
# Real motion exceeds an estimator's drift, and several times the noise of each signal.
_MIN_RATE, _MIN_ATTITUDE_SNR, _MIN_GYRO_SNR = 2 * DEGREE, 3, 4


class GyroTest:
    """`tried` has every hypothesis that the gyro can test, with its misfit.

    The misfit is the RMS difference of the two rates, less a bias, over the RMS variation of the
    larger: 0 for agreement, 1 or more for unrelated signals, and 2 for opposite signals.
    """

    def __init__(self, candidates: Candidates, windows: Windows, sensor: Sensor) -> None:
        self._predicted = {
            fix: windows.mean_rate(
                -rotation_steps(q.inverse()) if fix.rates_in_world else rotation_steps(q)
            )
            for fix, q in candidates.items()
        }
        self.signals = Signals(windows, np.array([*self._predicted.values()]), sensor)
        self.tried = search_offsets(self.signals, self._hypotheses_at, GOOD_MISFIT)
        self.least_misfit, self.window_count = np.inf, 0
        self._independent = self.excitation = 0.0
        if self.tried:
            best = min(self.tried, key=lambda h: h.gyro_misfit)
            measured, covered = self.signals.measured(best.offset)
            both = measured[covered], self._predicted[best.remedy.attitudes][covered]
            self.least_misfit, self.window_count = best.gyro_misfit, int(covered.sum())
            self._independent = min(map(independent_count, both))
            self.excitation = min(self._independent, *map(active_count, both))

    def _hypotheses_at(self, offset: float) -> Iterator[Hypothesis]:
        measured, covered = self.signals.measured(offset)
        measured_mean = measured[covered].mean(0)
        measured = measured[covered] - measured_mean
        for fix, predicted in self._predicted.items():
            predicted_mean = predicted[covered].mean(0)
            predicted = predicted[covered] - predicted_mean
            moment = predicted.T @ measured / len(predicted)
            choices = [IDENTITY] if fix.rates_in_world else PERMUTATIONS + fit_mounts(moment)
            mounts, predicted_size = matrices(choices), rms(predicted)
            for scale in _scales(predicted_size, rms(measured)):
                size = scale * rms(measured)
                bias = np.linalg.norm(scale * mounts @ measured_mean - predicted_mean, axis=1)
                squares = predicted_size**2 + size**2 - 2 * scale * (mounts * moment).sum((1, 2))
                squares = np.maximum(squares, 0) + np.maximum(bias - _MAX_BIAS, 0) ** 2
                larger = max(predicted_size, size) ** 2
                misfits = np.sqrt((squares + _MIN_SQUARE) / (larger + _MIN_SQUARE))
                for axes, misfit in zip(choices, misfits.tolist(), strict=True):
                    yield Hypothesis(Remedy(fix, offset, scale, axes), True, misfit)

    def with_excess(self) -> Iterator[Hypothesis]:
        least = self.least_misfit**2
        margin = max(_MIN_MARGIN**2, least * max(1, _FEW_INDEPENDENT / self._independent))
        return (h._replace(excess=(h.gyro_misfit**2 - least) / margin) for h in self.tried)

    def attitudes_move(self, steps: FloatArray) -> bool:
        """Whether the rate of the attitudes, whose `steps` are given, varies above its noise."""
        windows, predicted, _ = self.signals
        noise = rms(np.diff(steps, axis=0)) / windows.length
        return spread(predicted[0]) > max(_MIN_ATTITUDE_SNR * noise, _MIN_RATE)

    def gyro_moves(self) -> bool:
        """Whether the gyro varies above its noise."""
        windows, _, sensor = self.signals
        starts = np.arange(len(windows.start)) * windows.length + sensor.times[0]
        measured, covered = sensor.means(starts, starts + windows.length)
        samples = max(windows.length / sensor.interval, 1)
        noise = rms(np.diff(sensor.xyz, axis=0)) / np.sqrt(2 * samples)
        return bool(
            covered.sum() >= MIN_COUNT and spread(measured[covered]) > _MIN_GYRO_SNR * noise > 0
        )

    def curves(self, h: Hypothesis) -> tuple[FloatArray, FloatArray]:
        """The rates from the attitudes and from the gyro, with NaN where it has no samples."""
        measured, covered = self.signals.measured(h.offset)
        measured = h.remedy.gyro_scale * measured @ h.remedy.gyro_axes.matrix.T
        measured[~covered] = np.nan
        return self._predicted[h.remedy.attitudes], measured


def _scales(predicted: float, measured: float) -> list[float]:
    """1, and the factor that makes the two signals equally large. A known unit is preferred."""
    ratio = predicted / measured if predicted and measured else 1.0
    if 1 / _MIN_WRONG_SCALE < ratio < _MIN_WRONG_SCALE:
        return [1.0]
    units = (*GYRO_UNITS, *TIME_FACTORS)
    known = [unit for unit in units if 1 / MAX_SCALE_ERROR < ratio / unit < MAX_SCALE_ERROR]
    return [1.0, *(known or [float(f"{ratio:.4g}")])]
