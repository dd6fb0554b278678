"""Finds times among stamps, and the values between samples."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray, IntArray, Shape, at_index, first_true, freeze
from framesafe._time.stamps import BILLION, EXACT_SECONDS, Times, to_seconds, to_text
from framesafe._values.shared.value import V
from framesafe.errors import TimeGapError, TimeRangeError

# A float that stands for a stamp is nearer to it than this many nanoseconds.
NEAR = 1000
_EXACT_NANOSECONDS = int(EXACT_SECONDS) * BILLION


# For each time: the samples on its left and right, and the fraction of the way between them.
Interval = tuple[NDArray[np.intp], NDArray[np.intp], FloatArray]


class Query(NamedTuple):
    """The times that are wanted, and how far from the samples they may lie."""

    times: Times
    max_gap: int | None = None
    extrapolate: bool = False
    # Words that place one of the times in the array that the caller gave.
    position: Callable[[Shape], str] = at_index


def _outside(subject: object, stamps: IntArray, times: IntArray, query: Query) -> TimeRangeError:
    index = first_true((times < stamps[0]) | (times > stamps[-1]))
    time = int(times[index])
    side, end, stamp = (
        ("before", "first", stamps[0]) if time < stamps[0] else ("after", "last", stamps[-1])
    )
    return TimeRangeError(
        f"the time {to_text(time)} s{query.position(index)} is "
        f"{to_text(abs(time - int(stamp)))} s {side} the {end} sample of {subject}, "
        f"at {to_text(stamp)} s"
    )


def check_gaps(
    start: IntArray, stop: IntArray, needed: NDArray[np.bool_], query: Query, subject: object
) -> None:
    """Refuses an interval that is `needed` for its time, and longer than the query allows."""
    max_gap = query.max_gap
    if max_gap is not None and (bridged := needed & (stop - start > max_gap)).any():
        index = first_true(bridged)
        raise TimeGapError(
            f"the time {to_text(int(query.times.nanoseconds[index]))} s{query.position(index)} "
            f"needs a gap of {to_text(int((stop - start)[index]))} s in {subject}, from "
            f"{to_text(int(start[index]))} s, which is more than max_gap={to_text(max_gap)} s"
        )


def _bracket(
    stamps: IntArray, times: Times
) -> tuple[NDArray[np.intp], NDArray[np.intp], IntArray, IntArray, IntArray]:
    """The samples left and right of each time, their stamps, and the time in nanoseconds."""
    wanted, floats = times
    left = stamps[1:-1].searchsorted(wanted, "right")
    right = left + int(len(stamps) > 1)
    start, stop = stamps[left], stamps[right]
    if floats is not None and len(stamps) and max(-stamps[0], stamps[-1]) >= _EXACT_NANOSECONDS:
        # A float that is a sample's `seconds` means that sample, whatever digits it lost.
        for stamp in (start, stop):
            if (np.abs(wanted - stamp) < NEAR).any():
                wanted = np.where(to_seconds(stamp) == floats, stamp, wanted)
    return left, right, start, stop, wanted


def _locate_one(stamps: IntArray, time: int, max_gap: int | None) -> Interval | None:
    """`locate` without arrays, or None if the time may have to be refused or snapped."""
    left: Any = stamps[1:-1].searchsorted(time, "right")  # NumPy's scalars pass for arrays here
    start, stop = stamps[left : left + 2].tolist()
    is_clear = start + NEAR <= time <= stop - NEAR or (time == start and stop - start > NEAR)
    if not is_clear or (max_gap is not None and stop - start > max_gap):
        return None
    fraction: Any = np.float64((time - start) / (stop - start))
    return left, left + 1, fraction


def locate(stamps: IntArray, query: Query, subject: object) -> Interval:
    times = query.times.nanoseconds
    is_one = not times.ndim and len(stamps) > 1
    if is_one and (interval := _locate_one(stamps, int(times), query.max_gap)):
        return interval
    if not len(stamps) and times.size:
        raise TimeRangeError(f"{subject} has no samples")
    left, right, start, stop, wanted = _bracket(stamps, query.times)
    if not (query.extrapolate and len(stamps) > 1) and np.count_nonzero(
        (wanted < start) | (wanted > stop)
    ):
        raise _outside(subject, stamps, wanted, query)
    if query.max_gap is not None:
        check_gaps(start, stop, (wanted != start) & (wanted != stop), query, subject)
    return left, right, (wanted - start) / np.maximum(stop - start, 1)


def covered(stamps: IntArray, times: Times, max_gap: int | None) -> NDArray[np.bool_]:
    """Which of the times `locate` accepts, without extrapolation."""
    if not len(stamps):
        return np.zeros(times.nanoseconds.shape, np.bool_)
    _, _, start, stop, wanted = _bracket(stamps, times)
    inside = (start <= wanted) & (wanted <= stop)
    if max_gap is not None:
        inside &= (stop - start <= max_gap) | (wanted == start) | (wanted == stop)
    return inside


def interpolate(before: V, after: V, fraction: FloatArray) -> V:
    """The values at `fraction` of the way. At either end it is that end, exactly."""
    if not fraction.ndim:
        share = float(fraction)
        if share in (0.0, 1.0):
            return after if share else before
        return before._towards(after, (share,))
    between = before._towards(after, fraction[np.newaxis])
    for end, samples in ((0.0, before), (1.0, after)):
        if np.count_nonzero(exact := fraction == end):
            between = between._like(freeze(np.where(exact, samples._numbers(), between._numbers())))
    return between


def last_of_each(stamps: IntArray) -> NDArray[np.intp]:
    """The positions that put `stamps` in order, keeping the last of any that repeat."""
    order = np.argsort(stamps, kind="stable")
    return np.delete(order, np.flatnonzero(np.diff(stamps[order]) == 0))
