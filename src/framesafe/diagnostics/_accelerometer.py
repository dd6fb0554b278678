"""Compares the vertical that the attitudes give with the direction of the accelerometer."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray
from framesafe._values.rotations.dcm import DCM
from framesafe.diagnostics._attitudes import Candidates
from framesafe.diagnostics._axes import PERMUTATIONS, fit_mounts, matrices
from framesafe.diagnostics._clock import search_offsets
from framesafe.diagnostics._hypothesis import Hypothesis
from framesafe.diagnostics._remedy import AS_LABELLED, AttitudeFix, Remedy
from framesafe.diagnostics._signals import (
    MIN_COUNT,
    MIN_INDEPENDENT,
    TINY,
    Sensor,
    Signals,
    Windows,
    independent_count,
    spread,
)

_GRAVITIES = (1.0, 9.81, 32.2, 1000.0)  # in g, m/s^2, ft/s^2 and milli-g
_MIN_G, _MAX_G = 0.6, 1.6  # a median force that is outside this range in every unit is raw counts
_STEADY_TOLERANCE = 0.1  # of gravity; a force that differs more is not mainly gravity
_MIN_STEADY_FRACTION = 0.25  # fewer windows may have the size of gravity by chance
# The misfit that a body's own acceleration may cause. It is larger if the accelerometer is not
# seen to follow the tilt, as on a multirotor or in a banked turn.
_TIGHT_MARGIN, _LOOSE_MARGIN = 0.2, 0.6
_GOOD_MISFIT = _TIGHT_MARGIN / 2  # the search for a better clock offset can stop
_MIN_SPREAD_OVER_MISFIT = 2.5  # to follow the tilt, the variation must stand out from the misfit
_MAX_OTHER_UP_COSINE = 0.97  # a tilt below 14 degrees may be the body's own acceleration


class _Measured(NamedTuple):
    """The accelerometer at one clock offset. A window is steady if its force equals gravity."""

    up: FloatArray
    is_steady: NDArray[np.bool_]
    steady_fraction: float
    spread: float = 0.0
    # The mean of up[i] * DCM[j, k], from which every misfit follows. None for too few windows.
    moments: dict[AttitudeFix, FloatArray] | None = None


class AccelerometerTest:
    """The misfit is the RMS distance between two unit vectors: about their angle in radians."""

    def __init__(self, candidates: Candidates, windows: Windows, sensor: Sensor) -> None:
        # Only compass axes declare up: a frame with the axes of a body may be tilted.
        axes = candidates[AS_LABELLED].source.axes or ""
        self._up_is_declared = "N" in axes or "S" in axes
        letters = axes if self._up_is_declared else "ENU"
        self._vertical = np.array([(letter == "U") - (letter == "D") for letter in letters], float)
        middle = (windows.first + windows.last) // 2
        self._dcms = {fix: q[middle].to(DCM).matrix for fix, q in candidates.items()}
        self.signals = Signals(windows, np.array([*self._dcms.values()]) @ self._vertical, sensor)
        median = float(np.median(np.linalg.norm(sensor.xyz, axis=1)))
        self._gravity = next((g for g in _GRAVITIES if _MIN_G * g < median < _MAX_G * g), median)
        self._by_offset: dict[float, _Measured] = {}

    def measured(self, offset: float) -> _Measured:
        if offset not in self._by_offset:
            force, covered = self.signals.measured(offset)
            size = np.linalg.norm(force, axis=1)
            up = force / np.maximum(size, TINY)[:, np.newaxis]
            steady = covered & (np.abs(size - self._gravity) < _STEADY_TOLERANCE * self._gravity)
            found = _Measured(up, steady, float(steady.sum() / max(covered.sum(), 1)))
            if steady.sum() >= MIN_COUNT and found.steady_fraction > _MIN_STEADY_FRACTION:
                moments = {
                    fix: np.tensordot(up[steady], dcms[steady], (0, 0)) / steady.sum()
                    for fix, dcms in self._dcms.items()
                }
                found = found._replace(spread=spread(up[steady]), moments=moments)
            self._by_offset[offset] = found
        return self._by_offset[offset]

    def extend(self, start: Hypothesis) -> Iterator[Hypothesis]:
        """`start` with every choice of the accelerometer's axes and of the vertical."""
        moments = self.measured(start.offset).moments
        if moments is None:
            return
        moment, choices = moments[start.remedy.attitudes], list(PERMUTATIONS)
        if not start.uses_gyro:
            for sign in (1, -1):
                choices += fit_mounts(sign * (moment @ self._vertical).T)
        elif not start.remedy.gyro_axes.is_permutation:
            choices.append(start.remedy.gyro_axes)
        start = start._replace(up_is_declared=self._up_is_declared)
        ups = np.einsum("mji,ijk->mk", matrices(choices), moment)  # the mean, in the world frame
        along, lengths = ups @ self._vertical, np.linalg.norm(ups, axis=1).tolist()
        cosines = (along if self._up_is_declared else np.abs(along)).tolist()
        for axes, up, cosine, length in zip(choices, ups, cosines, lengths, strict=True):
            remedy = start.remedy._replace(accelerometer_axes=axes)
            yield start._replace(remedy=remedy, accelerometer_misfit=_distance(cosine))
            if cosine < _MAX_OTHER_UP_COSINE * length:
                yield start._replace(
                    remedy=remedy._replace(true_up=up / length) if self._up_is_declared else remedy,
                    accelerometer_misfit=_distance(length),
                    fitted_up=up / length,
                )

    def hypotheses_at(self, offset: float) -> list[Hypothesis]:
        """Every hypothesis that the accelerometer can test without a gyro."""
        remedies = (Remedy(fix, offset) for fix in self._dcms if not fix.rates_in_world)
        return [h for remedy in remedies for h in self.extend(Hypothesis(remedy))]

    def hypotheses_at_any_offset(self) -> list[Hypothesis]:
        def if_observable(offset: float) -> list[Hypothesis]:
            """Only an accelerometer that follows the tilt can measure an offset."""
            found = self.hypotheses_at(offset)
            if offset and found and not self.follows_tilt(min(found, key=lambda h: h.misfit)):
                return []
            return found

        return search_offsets(self.signals, if_observable, _GOOD_MISFIT)

    def varies(self, offset: float) -> bool:
        """Whether the measured direction moves more than a body's own acceleration moves it."""
        return self.measured(offset).spread > _TIGHT_MARGIN

    def follows_tilt(self, h: Hypothesis) -> bool:
        """Whether the measured direction varies widely, for two cycles, and as `h` predicts."""
        measured = self.measured(h.offset)
        return (
            self.varies(h.offset)
            and measured.spread > _MIN_SPREAD_OVER_MISFIT * h.accelerometer_misfit
            and independent_count(self.curves(h)[0][measured.is_steady]) >= 2 * MIN_INDEPENDENT
        )

    def with_excess(self, tried: list[Hypothesis], best: Hypothesis) -> Iterator[Hypothesis]:
        """A hypothesis keeps its excess from the gyro, if the gyro's is larger."""
        least = best.accelerometer_misfit**2
        margin = max((_TIGHT_MARGIN if self.follows_tilt(best) else _LOOSE_MARGIN) ** 2, 2 * least)
        for h in tried:
            yield h._replace(excess=max(h.excess, (h.accelerometer_misfit**2 - least) / margin))

    def curves(self, h: Hypothesis) -> tuple[FloatArray, FloatArray]:
        """Up in the body, from the attitudes and from the accelerometer; NaN where not steady."""
        up, steady, *_ = self.measured(h.offset)
        measured = up @ h.remedy.accelerometer_axes.matrix.T
        vertical = self._vertical if h.fitted_up is None else h.fitted_up
        predicted = self._dcms[h.remedy.attitudes] @ vertical
        if not self._up_is_declared and (predicted * measured)[steady].sum() < 0:
            predicted = -predicted
        return predicted, np.where(steady[:, np.newaxis], measured, np.nan)


def _distance(cosine: float) -> float:
    return float(max(2 - 2 * cosine, 0) ** 0.5)
