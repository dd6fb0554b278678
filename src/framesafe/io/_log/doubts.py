"""Warns of rows that are valid one by one, but that the rest of the log speaks against."""

import numpy as np

from framesafe._engine.arrays import FloatArray, IntArray
from framesafe._external.names import FilePath
from framesafe._remedies import Option
from framesafe._time.stamps import BILLION, to_text
from framesafe.io._files.warnings import warn

# A pause of this many usual steps is a leap of the clock. At 100 Hz, that is about three hours.
_LEAP_STEPS = 10**6
# A pause of under an hour is never a leap, and a pause of over a year always is.
_LEAP_BOUNDS = 3600 * BILLION, 365 * 86400 * BILLION
# Jitter and rounding change the usual step by less than this factor. A wrong unit does by more.
_MAX_RATE_FACTOR = 1.5
# A long, the usual and a short step. Lost packets and bursts spread them, and are no contradiction.
_STEP_QUANTILES = 0.9, 0.5, 0.1
# A body that starts from rest leaves zero in steps below this part of its usual values.
_MAX_STEP_FROM_REST = 0.1


def warn_of_leap(path: FilePath, stamps: IntArray) -> None:
    """Looks for a stamp far from the rest. `stamps` are sorted."""
    steps = np.diff(stamps)
    if steps.max(initial=0) <= _LEAP_BOUNDS[0]:
        return
    index = int(steps.argmax())
    if steps[index] > min(_LEAP_STEPS * np.median(steps), _LEAP_BOUNDS[1]):
        start, end = map(to_text, stamps[index : index + 2])
        warn(
            path,
            f"the times leap from {start} s to {end} s after {index + 1} of {len(stamps)} rows, "
            "as when a stamp is left unset or a clock is set. To keep one side, use the "
            "series' between()",
        )


def warn_of_rate(path: FilePath, stamps: IntArray, stated: float) -> None:
    """Compares sorted `stamps` with the rate in Hz that the header states."""
    if len(stamps) < 2:
        return
    slow, found, fast = BILLION / np.quantile(np.diff(stamps), _STEP_QUANTILES)
    if not slow / _MAX_RATE_FACTOR < stated < fast * _MAX_RATE_FACTOR:
        warn(
            path,
            f"the header says {stated:g} Hz, but the times give {found:.3g} Hz. If the times "
            "have another unit, pass ",
            Option("time_unit"),
            " (s, ms, us or ns). If no row is missing, you can count the rows instead: pass ",
            Option("rate"),
            " in Hz and ",
            Option("columns", {"time": None}),
        )


def warn_of_zeros(path: FilePath, stamps: IntArray, sizes: FloatArray, what: str) -> None:
    """Looks for a run of zeros that the values jump into or out of.

    `sizes` has the largest magnitude in each row, and `what` names the numbers.
    """
    is_zero = sizes == 0
    if not is_zero.any() or is_zero.all():
        return
    starts, stops = np.flatnonzero(np.diff(is_zero, prepend=False, append=False)).reshape(-1, 2).T
    padded = np.pad(sizes, 1)
    beside = np.maximum(padded[starts], padded[stops + 1])
    usual = np.quantile(sizes[~is_zero], 0.5)
    runs = np.flatnonzero((stops - starts > 1) & (beside > _MAX_STEP_FROM_REST * usual))
    if len(runs):
        start, stop = starts[runs[0]], stops[runs[0]]
        more = f" (the first of {len(runs)} runs)" if len(runs) > 1 else ""
        warn(
            path,
            f"the {what} are all zero in the {stop - start} rows from {to_text(stamps[start])} s "
            f"to {to_text(stamps[stop - 1])} s{more}. Some devices write zeros when they measure "
            "nothing. The rows were kept",
        )
