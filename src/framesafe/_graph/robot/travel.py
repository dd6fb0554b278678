"""How a joint gets from one sample to the next.

A graph interpolates poses the short way round, which may lead through an end stop. Where a joint
goes the long way, it gets samples in between.
"""

from __future__ import annotations

from math import pi, tau

import numpy as np

from framesafe._engine.arrays import FloatArray, IntArray, first_true
from framesafe._graph.robot.joint import Joint
from framesafe._time.stamps import to_text
from framesafe.errors import InvalidValueError

# Safely less than a half turn, at which the short way is ambiguous.
_LONGEST_TURN = 3.0
# An interval is split into at most this many quarter turns, to bound the memory.
_MAX_PIECES = 1000


def _wrapped(angles: FloatArray) -> FloatArray:
    return angles - tau * np.round(angles / tau)


def own_travel(joint: Joint, values: FloatArray) -> FloatArray:
    """The change over each interval of a joint that is not moved by another."""
    if joint.kind == "prismatic":
        return np.diff(values)
    if joint.limits is None or not joint.limits[0] < joint.limits[1]:
        return _wrapped(np.diff(values))
    # An encoder may count from 0 to 2 pi. An angle beyond a limit is moved by whole turns, as
    # near to the limits as possible.
    lower, upper = joint.limits
    nearest = np.clip(values, lower, upper) if upper - lower >= tau else 0.5 * (lower + upper)
    return np.diff(nearest + _wrapped(values - nearest))


def mimic_travel(values: FloatArray, implied: FloatArray) -> FloatArray:
    """The change over each interval, with the whole turns that the leader's travel implies."""
    return implied + _wrapped(np.diff(values) - implied)


def with_waypoints(
    joint: Joint, stamps: IntArray, angles: FloatArray, travel: FloatArray
) -> tuple[IntArray, FloatArray]:
    """The samples, with enough added between them that the short way is always right."""
    lengths = np.diff(stamps)
    far = np.abs(travel) > _LONGEST_TURN
    # Quarter turns leave room for times that are rounded to nanoseconds.
    needed = np.where(far, np.ceil(np.abs(travel) / (0.5 * pi)), 1.0)
    too_fast = needed > np.minimum(lengths, _MAX_PIECES)
    if too_fast.any():
        (index,) = first_true(too_fast)
        raise InvalidValueError(
            f"the joint {joint.name!r} turns by {travel[index]:.6g} rad in the "
            f"{to_text(lengths[index])} s after {to_text(stamps[index])} s, which is too far to "
            "follow: give samples in between"
        )
    if not far.any():
        return stamps, angles
    pieces = needed.astype(np.intp)
    interval = np.repeat(np.arange(len(pieces)), pieces)
    piece = np.arange(len(interval)) - (np.cumsum(pieces) - pieces)[interval]
    whole, rest = (part[interval] for part in np.divmod(lengths, pieces))
    elapsed = whole * piece + rest * piece // pieces[interval]
    between = angles[interval] + travel[interval] * (elapsed / lengths[interval])
    return np.append(stamps[interval] + elapsed, stamps[-1]), np.append(between, angles[-1])
