"""Rules out hypotheses, and selects the simplest of the rest."""

from collections.abc import Iterable, Sequence

import numpy as np

from framesafe.diagnostics._attitudes import Candidates
from framesafe.diagnostics._axes import IDENTITY, NEGATED, is_along_an_axis
from framesafe.diagnostics._hypothesis import MAX_LATENCY, MAX_SCALE_ERROR, TIME_FACTORS, Hypothesis
from framesafe.diagnostics._remedy import AS_LABELLED, DEGREE, GYRO_UNITS

_MAX_EXCESS_OF_LABELS = 3  # a false alarm is costly, so rejecting the labels takes more evidence
_RARE_FAULT = 1.5  # a rare fault is less likely than one common fault, but more likely than two
_CLEARLY_BETTER = 0.75  # the ratio of misfits that justifies another clock offset
_SAME_ATTITUDE = 10 * DEGREE  # RMS; the sensors cannot tell closer attitudes apart
_COMPARED_SAMPLES = 500  # enough to estimate an RMS angle


def not_ruled_out(hypotheses: Iterable[Hypothesis]) -> list[Hypothesis]:
    return [
        h
        for h in hypotheses
        if h.excess <= 1 or (h.excess <= _MAX_EXCESS_OF_LABELS and h.verdict == "consistent")
    ]


def select(plausible: Sequence[Hypothesis], candidates: Candidates) -> list[Hypothesis]:
    """The simplest hypothesis first, and then every other that is as likely."""
    fitting = sorted((h for h in plausible if h.excess <= 1), key=_rank)
    right_labels = sorted((h for h in plausible if h.verdict == "consistent"), key=_rank)
    distinct: list[Hypothesis] = []
    for h in [h for h in fitting if _competes_with(h, fitting[0])] + right_labels[:1]:
        # "The labels are right" is never dropped as the duplicate of a fault.
        others = [d for d in distinct if d.verdict == "consistent" or h.verdict != "consistent"]
        if not any(are_equivalent(h, other, candidates) for other in others):
            distinct.append(_at_best_offset(h, fitting, candidates))
    # A gyro that is too fast by some factor looks just like times that are too long by the factor.
    odd_scales = (h for h in distinct if h.remedy.gyro_scale not in (1, *GYRO_UNITS))
    return distinct + [_with_times_scaled(h) for h in odd_scales]


def complexity(h: Hypothesis, count_offset: bool = True) -> float:
    """The number of separate faults that the hypothesis assumes."""
    remedy = h.remedy
    count: float = (remedy.attitudes != AS_LABELLED) + (remedy.gyro_axes != IDENTITY)
    count += count_offset and abs(h.offset) > MAX_LATENCY
    if h.fitted_up is not None:
        # A world that declares no axes may have x or y up, as in motion capture and graphics.
        # If the sensor is turned as well, z stays likelier: such a pair imitates a wrong order.
        is_usual = is_along_an_axis(h.fitted_up) and remedy.accelerometer_axes in (
            IDENTITY,
            NEGATED,
        )
        count += h.up_is_declared or not is_usual
    # Taking radians for degrees is one mistake, even if it is made for the gyro too.
    shares_unit = remedy.attitudes.degrees is False and remedy.gyro_scale == 1 / DEGREE
    if remedy.gyro_scale != 1 and not shares_unit:
        count += 1 if remedy.gyro_scale in (*GYRO_UNITS, *TIME_FACTORS) else _RARE_FAULT
    if remedy.accelerometer_axes not in (IDENTITY, remedy.gyro_axes):
        has_wrong_sign = h.up_is_declared and remedy.accelerometer_axes == NEGATED
        count += 1 if has_wrong_sign or not h.uses_gyro else _RARE_FAULT
    return count


def are_equivalent(first: Hypothesis, second: Hypothesis, candidates: Candidates) -> bool:
    """Whether the two remedies give nearly the same numbers, whatever their times."""
    a, b = first.remedy, second.remedy
    axes = [b.accelerometer_axes]
    # If nothing says which way is up, the accelerometer's sign alone is not a label.
    if not first.up_is_declared and IDENTITY in (a.accelerometer_axes, b.accelerometer_axes):
        axes.append(b.accelerometer_axes.negated())
    if not (
        1 / MAX_SCALE_ERROR < a.gyro_scale / b.gyro_scale < MAX_SCALE_ERROR
        and a.gyro_axes.is_near(b.gyro_axes)
        and any(map(a.accelerometer_axes.is_near, axes))
    ):
        return False
    if a.attitudes == b.attitudes:
        return True
    if a.attitudes.rates_in_world != b.attitudes.rates_in_world:
        return "consistent" in (first.verdict, second.verdict)
    some = slice(None, None, len(candidates[AS_LABELLED]) // _COMPARED_SAMPLES + 1)
    angles = candidates[a.attitudes][some].angle_to(candidates[b.attitudes][some])
    return bool(np.mean(np.square(angles)) < _SAME_ATTITUDE**2)


def _competes_with(h: Hypothesis, simplest: Hypothesis) -> bool:
    """To accept the labels, every single fault must be ruled out at the same clock offset."""
    if simplest.verdict == "consistent" and abs(h.offset - simplest.offset) <= 2 * MAX_LATENCY:
        return complexity(h) <= complexity(simplest) + 1
    return complexity(h) <= complexity(simplest)


def kind_of_mount(h: Hypothesis) -> tuple[bool, bool]:
    """Whether a sensor is oblique, and whether the two sensors differ. Each is less likely."""
    gyro, accelerometer = h.remedy.gyro_axes, h.remedy.accelerometer_axes
    return not (gyro.is_permutation and accelerometer.is_permutation), gyro != accelerometer


def _rank(h: Hypothesis) -> tuple[float, ...]:
    misfit = round(h.misfit, 2)  # as the report prints it; a smaller difference is noise
    return complexity(h), h.verdict != "consistent", *kind_of_mount(h), misfit, abs(h.offset)


def _at_best_offset(h: Hypothesis, fitting: list[Hypothesis], candidates: Candidates) -> Hypothesis:
    """The same faults at another clock offset, if they fit clearly better there."""
    for other in sorted(fitting, key=lambda other: abs(other.offset)):
        if (
            other.remedy.attitudes == h.remedy.attitudes
            and other.misfit < _CLEARLY_BETTER * h.misfit
            and complexity(other, count_offset=False) == complexity(h, count_offset=False)
            and kind_of_mount(other) == kind_of_mount(h)
            and are_equivalent(other, h, candidates)
        ):
            h = other
    return h


def _with_times_scaled(h: Hypothesis) -> Hypothesis:
    """Moves the gyro's factor to all the times."""
    scale = h.remedy.gyro_scale
    remedy = h.remedy._replace(gyro_scale=1.0, time_scales=(scale, scale))
    return h._replace(remedy=remedy._replace(clock_offset=h.offset * scale))
