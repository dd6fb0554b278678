"""Finds the offset between two clocks, whatever the axes, the unit and the bias of the sensor."""

from collections.abc import Callable, Iterable

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe.diagnostics._hypothesis import MAX_LATENCY, Hypothesis
from framesafe.diagnostics._signals import MIN_COUNT, TINY, Signals

_MAX_STEPS, _RESOLUTION = 40, 1000  # the local search ends at a thousandth of a window
_MIN_OVERLAP_KEPT = 0.7  # the local search must not improve the fit by dropping windows
_MAX_RESIDUAL_RATIO = 0.5  # a lag must halve the residual, since any lag fits a little noise
_MIN_RESIDUAL = 1e-5  # a smaller residual is rounding
# Two rules of integration differ by half a sample. If the fit is good, such a lag is ignored.
_INTEGRATION_LAG, _GOOD_RESIDUAL = 0.6, 0.02
_MAX_POINTS = 2**15  # bounds the size of the FFT
_MIN_ENERGY = 1e-3  # of the largest energy, so that a quiet overlap does not correlate by chance
_PEAKS, _EQUAL_PEAKS = 3, 0.95  # periodic motion has several peaks of nearly the same height


def search_offsets(
    signals: Signals, hypotheses_at: Callable[[float], Iterable[Hypothesis]], good_misfit: float
) -> list[Hypothesis]:
    """The hypotheses near zero offset, and also at far offsets unless the labels fit well."""
    tried = [h for offset in _near_offsets(signals) for h in hypotheses_at(offset)]
    if not any(h.misfit < good_misfit and h.verdict == "consistent" for h in tried):
        tried += [h for offset in _far_offsets(signals) for h in hypotheses_at(offset)]
    return tried


def _residual(signals: Signals, offset: float, min_windows: float = MIN_COUNT) -> float:
    """The fraction of the variance that no candidate explains, under any axes and scale."""
    measured, covered = signals.measured(offset)
    if covered.sum() < min_windows:
        return np.inf
    measured, predicted = measured[covered], signals.predicted[:, covered]
    measured, predicted = measured - measured.mean(0), predicted - predicted.mean(1, keepdims=True)
    shared = np.linalg.svd(measured.T @ predicted, compute_uv=False).sum(1)
    energy = np.square(measured).sum() * np.square(predicted).sum((1, 2))
    return float(1 - (shared**2 / np.maximum(energy, TINY)).max())


def _local_minimum(signals: Signals, offset: float) -> float:
    """A pattern search, whose step grows after a success and shrinks after a failure."""
    length = signals.windows.length
    min_windows = max(MIN_COUNT, _MIN_OVERLAP_KEPT * signals.measured(offset)[1].sum())
    step, best = length / 4, _residual(signals, offset)
    for _ in range(_MAX_STEPS):
        if abs(step) < length / _RESOLUTION:
            break
        for trial in (step, -step):
            if (value := _residual(signals, offset + trial, min_windows)) < best:
                offset, best, step = offset + trial, value, 1.5 * trial
                break
        else:
            step /= 3
    return offset


def _near_offsets(signals: Signals) -> list[float]:
    """Zero, and the nearest minimum if it is clearly better."""
    residual = _residual(signals, 0.0)
    if residual == np.inf:
        return []
    offset = _local_minimum(signals, 0.0)
    if abs(offset) < _INTEGRATION_LAG * signals.sensor.interval and residual < _GOOD_RESIDUAL:
        return [0.0]
    is_better = max(_residual(signals, offset), _MIN_RESIDUAL) < _MAX_RESIDUAL_RATIO * residual
    return [0.0, offset] if is_better else [0.0]


def _far_offsets(signals: Signals) -> list[float]:
    """The peaks of the cross-correlation, where half of the shorter log overlaps the other log."""
    windows, sensor = signals.windows, signals.sensor
    spans = windows.stop[-1] - windows.start[0], sensor.times[-1] - sensor.times[0]
    step = max(windows.length / 2, max(spans) / _MAX_POINTS)
    grid = np.arange(windows.start[0], windows.stop[-1] - windows.length / 2, step)
    sensor_grid = np.arange(sensor.times[0], sensor.times[-1] - windows.length, step)
    measured, covered = sensor.means(sensor_grid, sensor_grid + windows.length)
    if min(len(grid), len(sensor_grid)) < MIN_COUNT or not covered.any():
        return []
    size = 1 << (len(grid) + len(sensor_grid)).bit_length()

    def correlate(first: FloatArray, second: FloatArray) -> FloatArray:
        spectrum = np.fft.rfft(first, size) * np.fft.rfft(second, size).conj()
        return np.roll(np.fft.irfft(spectrum, size), len(sensor_grid), -1)

    measured = (measured - measured[covered].mean(0)).T * covered
    weights: FloatArray = covered.astype(float)
    overlap = correlate(np.ones(len(grid)), weights)
    measured_energy = correlate(np.ones(len(grid)), np.square(measured).sum(0))
    # The first row scores the best candidate under any axes. The second scores the labels.
    scores = np.zeros((2, size))
    for index, rows in enumerate(signals.predicted):
        predicted = np.array([np.interp(grid, windows.start, row - row.mean()) for row in rows.T])
        shared = correlate(predicted[:, np.newaxis], measured)
        energy = measured_energy * correlate(np.square(predicted).sum(0), weights)
        shared /= np.sqrt(np.maximum(energy, _MIN_ENERGY * max(energy.max(), 0)) + TINY)
        scores[0] = np.maximum(scores[0], np.square(shared).sum((0, 1)))
        if index == 0:
            scores[1] = np.trace(shared)
    scores[:, overlap < overlap.max() / 2] = 0
    lags = grid[0] - sensor_grid[0] + (np.arange(size) - len(sensor_grid)) * step
    starts = {*_peaks(scores[0], lags)[:_PEAKS], *_peaks(scores[1], lags)[:1]}
    offsets = [_local_minimum(signals, start) for start in sorted(starts)]
    return [o for o in offsets if abs(o) > MAX_LATENCY and _residual(signals, o) < np.inf]


def _peaks(score: FloatArray, lags: FloatArray) -> list[float]:
    """The lags of the peaks, the highest first. Among equal peaks, the smallest lag is first."""
    is_peak = (score > np.maximum(np.roll(score, 1), 0)) & (score >= np.roll(score, -1))
    heights, places = np.minimum(score[is_peak], _EQUAL_PEAKS * score.max()), lags[is_peak]
    return [float(place) for place in places[np.lexsort((np.abs(places), -heights))]]
