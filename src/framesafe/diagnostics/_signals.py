"""Cuts a log into short windows, and averages a sensor over each window."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray

MIN_COUNT = 10  # of samples or of windows; fewer fit almost any hypothesis
MIN_INDEPENDENT = 4  # one cycle; a smoother signal fits by chance, as when a filter settles
TINY = 1e-300  # keeps a divisor from zero
_WINDOW_SECONDS = (0.2, 1.0, 5.0)  # a longer window shows slow motion above the noise
_MAX_WINDOWS = 20_000  # bounds the time and the memory for a long log
# A gap is this many times the median interval, and is longer than a logger's jitter.
_GAP_FACTOR, _MAX_JITTER_SECONDS = 5, 0.05
MAX_ROUNDING = 1e-14  # radians; after a smaller step, the attitude is a repeat
_MAX_HOLD_SECONDS = 1.5  # an attitude that is repeated for longer is a body at rest
# A jump stands out from the noise, from the log's 90th percentile, and from its neighbours' median.
_MIN_JUMP, _JUMP_OVER_LOG, _JUMP_OVER_NEIGHBOURS, _NEIGHBOURS = np.radians(3), 3, 5, 3
# A sensor of about 10 Hz or less may alias the motion, if most of its samples are independent.
_SLOW_INTERVAL, _MAX_INDEPENDENT_FRACTION = 0.09, 0.6


def rms(rows: FloatArray) -> float:
    return float(np.sqrt(np.square(rows).sum() / len(rows)))


def spread(rows: FloatArray) -> float:
    """The RMS distance from the mean."""
    return rms(rows - rows.mean(0))


def independent_count(rows: FloatArray) -> float:
    """About how many independent values there are: 4 in a cycle, and 2 in a ramp of any length."""
    return len(rows) * min(rms(np.diff(rows, axis=0)) / max(np.sqrt(2) * spread(rows), TINY), 1.0)


def active_count(rows: FloatArray) -> float:
    """About how many rows hold the signal's energy: few, if the signal is a single shock."""
    squares = np.square(rows - rows.mean(0)).sum(1)
    return float(1 / np.square(squares / squares.sum()).sum()) if squares.any() else 0.0


def _gaps(times: FloatArray) -> NDArray[np.bool_]:
    intervals = np.diff(times)
    return intervals > max(_GAP_FACTOR * float(np.median(intervals)), _MAX_JITTER_SECONDS)


def _running_sum(steps: FloatArray | NDArray[np.bool_]) -> FloatArray:
    return np.concatenate([np.zeros((1, *steps.shape[1:])), np.cumsum(steps, axis=0)])


def _without_repeats(times: FloatArray, angles: FloatArray) -> NDArray[np.intp]:
    """The samples to use. A logger that is faster than its source repeats each attitude."""
    changes = np.flatnonzero(np.r_[True, angles > MAX_ROUNDING])
    has_repeats = len(changes) > MIN_COUNT and np.median(np.diff(changes)) > 1
    if has_repeats and np.median(np.diff(times[changes])) < _MAX_HOLD_SECONDS:
        return changes
    return np.arange(len(times))


def _jumps(angles: FloatArray) -> NDArray[np.bool_]:
    """Which steps of the attitude are no motion, but a filter's reset or a tracker's glitch."""
    found = angles > max(_JUMP_OVER_LOG * float(np.quantile(angles, 0.9)), _MIN_JUMP)
    around = sliding_window_view(np.pad(angles, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
    found[found] = angles[found] > _JUMP_OVER_NEIGHBOURS * np.median(around[found], axis=1)
    return found


class Windows(NamedTuple):
    """Each window runs between two samples of the attitudes, without a gap or a jump."""

    first: NDArray[np.intp]
    last: NDArray[np.intp]
    start: FloatArray
    stop: FloatArray

    @property
    def length(self) -> float:
        return float(np.median(self.stop - self.start))

    def mean_rate(self, steps: FloatArray) -> FloatArray:
        """The sum of the `steps` between samples, divided by the time."""
        total = _running_sum(steps)
        return (total[self.last] - total[self.first]) / (self.stop - self.start)[:, np.newaxis]


def cut_windows(times: FloatArray, angles: FloatArray) -> tuple[list[Windows], int]:
    """Windows of each length that the log allows, the shortest first, and the number of jumps.

    `angles` has the angle from each attitude to the next.
    """
    kept = _without_repeats(times, angles)
    gaps = _gaps(times[kept])
    jumps = _jumps(angles[kept[1:] - 1]) & ~gaps
    interval, breaks = np.diff(times[kept])[~gaps].mean(), _running_sum(gaps | jumps)
    found: list[Windows] = []
    for seconds in _WINDOW_SECONDS:
        samples = max(round(seconds / interval), len(kept) // _MAX_WINDOWS + 1)
        edges = np.arange(0, len(kept), min(samples, len(kept)))
        is_whole = np.diff(breaks[edges]) == 0
        first, last = kept[edges[:-1][is_whole]], kept[edges[1:][is_whole]]
        fewest, most = (2 * MIN_COUNT, len(found[-1].start)) if found else (MIN_COUNT, np.inf)
        if fewest <= len(first) < most:
            found.append(Windows(first, last, times[first], times[last]))
    return found, int(jumps.sum())


class Sensor:
    """Three measured components, interpolated linearly."""

    def __init__(self, times: FloatArray, xyz: FloatArray) -> None:
        self.times, self.xyz = times, xyz
        self.interval = float(np.median(np.diff(times)))
        areas = (xyz[1:] + xyz[:-1]) / 2 * np.diff(times)[:, np.newaxis]
        self._integral, self._gaps = _running_sum(areas), _running_sum(_gaps(times))

    @property
    def is_undersampled(self) -> bool:
        most = _MAX_INDEPENDENT_FRACTION * len(self.xyz)
        return self.interval > _SLOW_INTERVAL and independent_count(self.xyz) > most

    def _integrate_to(self, times: FloatArray) -> tuple[FloatArray, NDArray[np.intp]]:
        index = np.clip(self.times.searchsorted(times, "right") - 1, 0, len(self.times) - 2)
        before, after = self.xyz[index], self.xyz[index + 1]
        into = (times - self.times[index])[:, np.newaxis]
        fraction = into / (self.times[index + 1] - self.times[index])[:, np.newaxis]
        return self._integral[index] + into * (before + (after - before) * fraction / 2), index

    def means(self, start: FloatArray, stop: FloatArray) -> tuple[FloatArray, NDArray[np.bool_]]:
        """The mean from each start to its stop, and whether the samples cover the window."""
        (low, first), (high, last) = self._integrate_to(start), self._integrate_to(stop)
        inside = (start >= self.times[0]) & (stop <= self.times[-1])
        covered = inside & (self._gaps[last + 1] == self._gaps[first])
        return (high - low) / (stop - start)[:, np.newaxis], covered


class Signals(NamedTuple):
    """What the attitudes predict for a sensor in each window, and what the sensor measured."""

    windows: Windows
    predicted: FloatArray  # by candidate, window and component; the labelled attitudes are first
    sensor: Sensor

    def measured(self, offset: float) -> tuple[FloatArray, NDArray[np.bool_]]:
        """The sensor's means after `offset` is added to its times, and the windows it covers."""
        return self.sensor.means(self.windows.start - offset, self.windows.stop - offset)
