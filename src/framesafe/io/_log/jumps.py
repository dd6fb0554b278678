"""Clocks that go back, because they wrap around or were restarted."""

import numpy as np

from framesafe._engine.arrays import IntArray
from framesafe._external.names import FilePath
from framesafe._time.stamps import BILLION, LIMIT_SECONDS, to_text
from framesafe.io._files.warnings import warn

# A step of more than this many median steps is a jump.
_JUMP = 10
# The largest step across a wrap, as a part of the clock's period. Where the format is not known to
# wrap, a restart must not pass for a wrap: the limit is `_JUMP` steps, kept within these bounds.
_KNOWN_WRAP_STEP = 1 / 4
_GUESSED_WRAP_STEP = 1 / 10_000, 1 / 50
# Counters that may have been written in another unit, by their length in nanoseconds.
_COUNTERS = {2**32 * 10**power: f"2^32 {unit}" for unit, power in (("ns", 0), ("us", 3), ("ms", 6))}


def _median_step(steps: IntArray) -> float:
    forward = steps[steps > 0]
    return float(np.median(forward)) if len(forward) else 0.0


def unwrapped(
    path: FilePath, stamps: IntArray, tick: int, known: tuple[int, ...], are_nanoseconds: bool
) -> IntArray:
    """Undoes the wraps of a counter that steps by `tick`.

    `known` has the counts at which the format wraps. Any other wrap is a guess, with a warning.
    """
    steps = np.diff(stamps)
    if steps.min(initial=0) >= 0:
        return stamps
    guesses = {2**bits * tick: f"2^{bits}" for bits in (16, 32)} | (
        _COUNTERS if are_nanoseconds else {}
    )
    low, high = int(stamps.min()), int(stamps.max())
    for period in (*sorted(count * tick for count in known), *guesses):
        if not (period / 2 < high - low < period and -period / 2 <= low and high < period):
            continue
        turns = (steps < -period // 2).astype(np.int64) - (steps > period // 2)
        across = (steps + turns * period)[turns != 0]
        is_known = period // tick in known and period % tick == 0
        usual = _median_step(steps[turns == 0])
        part = (
            _KNOWN_WRAP_STEP if is_known else np.clip(_JUMP * usual / period, *_GUESSED_WRAP_STEP)
        )
        if not (turns > 0).any() or np.abs(across).max() > part * period:
            continue
        total = np.concatenate([[0], np.cumsum(turns)])
        if (int(np.abs(total).max()) + 1) * period >= LIMIT_SECONDS * BILLION:
            continue
        if not is_known:
            warn(path, f"the clock wraps around at {guesses[period]}, and was unwrapped")
        result: IntArray = stamps + total * period
        return result
    return stamps


def describe_restart(stamps: IntArray) -> str | None:
    """Describes the first place where the clock goes back and continues from there, if any."""
    steps = np.diff(stamps)
    usual = _median_step(steps)
    before, after = stamps[:-1], stamps[1:]
    # One stray stamp is no restart: the clock ran up to the jump, and runs on from it.
    ran = np.concatenate([[False], after[1:] < stamps[:-2]])
    runs_on = np.append((steps[1:] > 0) & (stamps[2:] < before[:-1]), True)
    far = (-steps > _JUMP * usual) | (after <= stamps[0])
    places = np.flatnonzero((steps < 0) & ran & runs_on & far)
    if not (usual and len(places)):
        return None
    start, end = (to_text(stamp) for stamp in stamps[places[0] :][:2])
    return (
        f"the clock goes back from {start} s to {end} s, as after a restart, and the runs are now "
        "mixed or out of order"
    )
