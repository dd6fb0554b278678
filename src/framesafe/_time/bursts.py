"""Finds stamps that lie so close together that the rate between them is false."""

import numpy as np

from framesafe._alerts import warn_caller
from framesafe._engine.arrays import FloatArray, IntArray
from framesafe._time.stamps import to_text

# An interval is short if it is this many times shorter than the usual one.
_SHORT_RATIO = 10
# In nanoseconds. Samples farther apart did not come in one burst; they may be key frames.
_MAX_BURST_INTERVAL = 10_000_000
# The usual interval is at this quantile, so that it is neither one within a burst nor a rare gap.
_USUAL_QUANTILE = 0.95
# Rates that differ by less than this, per second, may differ by rounding alone.
_RATE_TOLERANCE = 1e-6


def _outlier_intervals(lengths: IntArray, rates: FloatArray) -> IntArray:
    """Short intervals beside a long one, whose rate is far from the two nearest regular rates."""
    if lengths.min() > min(lengths.max() // _SHORT_RATIO, _MAX_BURST_INTERVAL):
        return lengths[:0]
    usual = np.quantile(lengths, _USUAL_QUANTILE, method="nearest")
    short = lengths <= min(usual // _SHORT_RATIO, _MAX_BURST_INTERVAL)
    regular = np.flatnonzero(~short)
    around = np.pad(lengths, 1)
    longer_neighbour = np.maximum(around[:-2], around[2:])
    suspects = np.flatnonzero(short & (lengths <= longer_neighbour // _SHORT_RATIO))
    later = np.minimum(np.maximum(regular.searchsorted(suspects), 1), len(regular) - 1)
    before, after = rates[:, regular[np.maximum(later - 1, 0)]], rates[:, regular[later]]
    with np.errstate(all="ignore"):
        deviation, change, speed = (
            np.linalg.norm(rows, axis=0)
            for rows in (rates[:, suspects] - (before + after) / 2, after - before, after + before)
        )
        found: IntArray = suspects[deviation > 2 * change + speed / 4 + _RATE_TOLERANCE]
    return found


def warn_of_bursts(stamps: IntArray, *rates: FloatArray) -> None:
    """Warns once. Each of `rates` has the mean rates of the intervals, in rows of components."""
    lengths = np.diff(stamps)
    found = np.unique(np.concatenate([_outlier_intervals(lengths, rows) for rows in rates]))
    if not found.size:
        return
    first = int(found[0])
    warn_caller(
        f"the samples at index {first} and {first + 1}, at {to_text(stamps[first])} s, are only "
        f"{to_text(lengths[first])} s apart, and the rate between them is far from that around "
        "them. Their stamps may be times of receipt: correct them, or leave both samples out"
        + (f". There are {found.size} such pairs" if found.size > 1 else "")
    )
