"""Finds the stamp that a time in float seconds stands for.

At Unix times, several hundred stamps round to the same float. A float that equals the `seconds`
of a sample must find that sample, or a lookup at the first or last sample could fail. If it equals
samples of several edges, the latest is taken, but never a time after the end of one of those edges.
"""

from collections.abc import Iterable

import numpy as np

from framesafe._engine.arrays import FloatArray, IntArray
from framesafe._graph.edges import BEGINNING, END, TimedEdge
from framesafe._time.sampling import NEAR
from framesafe._time.stamps import seconds_of, to_seconds


def snap(edges: Iterable[TimedEdge], time: int, seconds: float) -> int:
    """The stamp of a sample at `seconds`, or else `time`, which was read from `seconds`."""
    latest, end = BEGINNING, END
    for edge in edges:
        samples = edge.samples
        stamp = samples.stamps[max(samples.index_after(time + NEAR) - 1, samples.start)]
        if seconds_of(stamp) == seconds:
            latest = max(latest, stamp)
            if edge.moving_in and stamp == samples.newest:
                end = min(end, stamp)
    return time if latest == BEGINNING else min(latest, end)


def snap_many(edges: Iterable[TimedEdge], times: IntArray, seconds: FloatArray) -> IntArray:
    """`snap` for arrays of one dimension."""
    latest, end = np.full(len(times), BEGINNING), np.full(len(times), END)
    for edge in edges:
        stamps = edge.samples.arrays()[0]
        found = stamps[stamps[1:].searchsorted(times + NEAR, "right")]
        near = np.flatnonzero(times - found < NEAR)
        equal = near[to_seconds(found[near]) == seconds[near]]
        latest[equal] = np.maximum(latest[equal], found[equal])
        if edge.moving_in:
            last = equal[found[equal] == stamps[-1]]
            end[last] = np.minimum(end[last], stamps[-1])
    return np.where(latest == BEGINNING, times, np.minimum(latest, end))
