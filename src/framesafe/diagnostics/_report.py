"""Lays out a result as text: the verdict, the remedies and the table of misfits."""

from collections.abc import Callable, Iterable, Iterator
from textwrap import wrap

import numpy as np

from framesafe.diagnostics._analysis import Result
from framesafe.diagnostics._faults import describe_faults, remarks
from framesafe.diagnostics._gyro import GyroTest
from framesafe.diagnostics._hypothesis import Hypothesis
from framesafe.diagnostics._remedy import Remedy
from framesafe.diagnostics._selection import are_equivalent

_WIDTH = 88
_ROWS = {
    "consistent": "as labelled",
    "inverted": "inverted",
    "wrong order": "in another order",
    "wrong unit": "in another unit",
    "other axes": "with other axes",
    "selected": "as explained",
}
_KINDS = {
    "inverted": "an inversion",
    "wrong order": "another order",
    "wrong unit": "another unit",
    "other axes": "other axes",
}
_MORE_MOTION = "Large turns about all three axes, with both sensors, tell the most."
_UNEXPLAINED = (
    "The sensors disagree with the attitudes, and no inversion, order, unit, axes or offset mends "
    "that. They may be of another body or another run, a clock may drift, or a column may be wrong."
)


def report(result: Result, write_remedy: Callable[[Remedy], Iterable[str]], title: str) -> str:
    """`write_remedy` gives the lines that mend the log, and `title` goes above them."""
    lines = wrap(f"{result.verdict}: {' '.join([*_summary(result), *result.notes])}", _WIDTH)
    if len(result.advised) == 1:
        if steps := list(write_remedy(result.advised[0].remedy)):
            lines += ["", title, *(f"    {step}" for step in steps)]
    elif result.advised:
        lines.append("")
        for number, h in enumerate(result.advised, 1):
            text = _describe(h, result, omit=_common_remarks(result))
            lines += wrap(f"{number}. {text}", _WIDTH, subsequent_indent="   ")
            lines += [f"       {step}" for step in write_remedy(h.remedy)]
    if result.gyro or result.accelerometer:
        lines += ["", *_misfit_table(result)]
    return "\n".join(lines)


def _describe(h: Hypothesis, result: Result, omit: Iterable[str] = ()) -> str:
    own_remarks = (remark for remark in remarks(h, result.log) if remark not in omit)
    return " ".join([*describe_faults(h.remedy, result.log), *own_remarks])


def _common_remarks(result: Result) -> list[str]:
    first, *others = (list(remarks(h, result.log)) for h in result.hypotheses)
    return [remark for remark in first if all(remark in other for other in others)]


def _summary(result: Result) -> Iterator[str]:
    if result.is_unexplained:
        yield _UNEXPLAINED
    if not result.hypotheses:
        return
    first = result.hypotheses[0]
    if result.verdict == "consistent":
        sensors = (("gyro", first.uses_gyro), ("accelerometer", result.accelerometer))
        names = " and the ".join(name for name, is_used in sensors if is_used)
        yield f"The attitudes agree with the {names}."
        if not first.uses_gyro:
            yield "An accelerometer tests the tilt, but not the heading."
        yield from remarks(first, result.log)
    elif not result.is_mislabelled:
        faulty = [h for h in result.hypotheses if h.verdict != "consistent"]
        kinds = " or ".join(dict.fromkeys(_KINDS[h.verdict] for h in faulty))
        yield f"The labels may be right, but this motion cannot rule out {kinds}."
        yield f"For example: {_describe(faulty[0], result)} {_MORE_MOTION}"
    elif len(result.hypotheses) == 1:
        yield _describe(first, result)
    else:
        yield f"The labels are wrong, in one of {len(result.hypotheses)} ways that look alike here."
        is_shortened = len(result.advised) < len(result.hypotheses)
        if is_shortened:
            yield f"Only {len(result.advised)} are listed, and the right one may be missing."
        yield from _common_remarks(result)
        if result.verdict == "inconclusive" or is_shortened:
            yield _MORE_MOTION


def _misfit_table(result: Result) -> Iterator[str]:
    selected = result.hypotheses[0] if result.hypotheses else None
    columns: dict[str, dict[str, str]] = {}
    details: list[str] = []
    if gyro := result.gyro:
        used = selected if selected and selected.uses_gyro else None
        tried = [h for h in gyro.tried if not used or h.offset == used.offset]
        rows = _table_rows(tried, used, result)
        columns["gyro"] = {row: f"{h.gyro_misfit:.2f}" for row, h in rows.items()}
        details += _gyro_details(gyro, used)
    if test := result.accelerometer:
        tried = test.hypotheses_at(selected.offset) if selected else test.hypotheses_at_any_offset()
        columns["accelerometer"] = {
            row: f"{np.degrees(2 * np.arcsin(min(h.accelerometer_misfit / 2, 1))):.1f} deg"
            for row, h in _table_rows(tried, selected, result).items()
        }
        details.append("The accelerometer's misfit is its angle from the vertical.")
    yield f"{'Least misfit':<20}" + "".join(f"{name:>15}" for name in columns)
    for row, title in _ROWS.items():
        if any(row in column for column in columns.values()):
            yield f"  {title:<18}" + "".join(f"{c.get(row, '-'):>15}" for c in columns.values())
    yield from wrap(" ".join(details), _WIDTH)


def _table_rows(
    tried: list[Hypothesis], selected: Hypothesis | None, result: Result
) -> dict[str, Hypothesis]:
    """The best hypothesis with no fault, the best with each single fault, and the selected."""
    rows = {"selected": selected} if selected and result.verdict != "consistent" else {}
    for h in sorted(tried, key=lambda h: h.misfit):
        if h.verdict in rows or len(h.remedy.faults) > 1 or h.fitted_up is not None:
            continue
        # A remedy that leaves the numbers nearly as they are is no alternative to the labels.
        if h.verdict == "consistent" or not are_equivalent(h, Hypothesis(), result.candidates):
            rows[h.verdict] = h
    return rows


def _gyro_details(gyro: GyroTest, selected: Hypothesis | None) -> Iterator[str]:
    windows = f"{gyro.window_count} windows of {gyro.signals.windows.length:.2g} s"
    yield f"The gyro's misfit is a fraction of the signal, in {windows}."
    if selected is None:
        return
    if selected.offset:
        same = (h for h in gyro.tried if h.remedy.attitudes == selected.remedy.attitudes)
        misfits = [h.gyro_misfit for h in same if not h.offset and h.verdict == selected.verdict]
        without = f", without which it is {min(misfits):.2f}" if misfits else ""
        yield f"It is taken after the offset{without}."
    predicted, measured = gyro.curves(selected)
    bias = np.degrees(np.nanmean(measured - predicted, axis=0)).round(2) + 0.0  # never -0.00
    yield "Its bias is ({:.2f}, {:.2f}, {:.2f}) deg/s.".format(*bias)
