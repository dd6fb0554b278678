"""The pose and the twist of one timed edge. Times are whole nanoseconds."""

from bisect import bisect_right

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import Data, IntArray, components_first, first_true, freeze
from framesafe._engine.dispatch import run
from framesafe._frame import Frame
from framesafe._graph.buffer import ROW_SIZE, read_row
from framesafe._graph.edges import END, Node, Pose, TimedEdge, name_edge
from framesafe._kernels import differences, rigid
from framesafe._time.sampling import Interval, Query, check_gaps, interpolate, locate
from framesafe._time.stamps import Times, to_text
from framesafe._values.geometry.transform import make_transform
from framesafe.errors import TimeRangeError


def pose_at(
    edge: TimedEdge, parent: Node, time: int, max_gap: int | None, margin: int
) -> Data | None:
    """The pose in `parent` at one time, without NumPy.

    None if the frame has another parent at that time, if `poses_at` would raise or extrapolate,
    or if `time` misses a sample by less than `margin`.
    """
    samples = edge.samples
    stamps, stop = samples.stamps, samples.stop
    after = bisect_right(stamps, time, samples.start, stop)
    if after == samples.start:
        return None
    left, right = stamps[after - 1], stamps[after] if after < stop else END
    elapsed, step = time - left, right - left
    if margin and elapsed and not margin <= elapsed <= step - margin:
        return None
    ends_segment = False
    if edge.moving_in is not parent or time < edge.starts[-1]:
        index = edge.index_at(time)
        if edge.segments[index].parent is not parent:
            return None
        if edge.segments[index].rigid:
            elapsed = 0
        ends_segment = edge.index_at(right) != index
    before = read_row(samples.rows, ROW_SIZE * (after - 1))
    if not elapsed:
        return before
    if after == stop or (max_gap is not None and step > max_gap):
        return None
    if ends_segment:
        return before
    return run(
        rigid.interpolate, before, read_row(samples.rows, ROW_SIZE * after), (elapsed / step,)
    )


def poses_at(edge: TimedEdge, parent: Node, query: Query) -> Data:
    """The poses in `parent`, which must be the frame's parent at all of the times."""
    left, right, fraction = _locate(edge, query, name_edge(parent, edge.target))
    return interpolate(_take(edge, left), _take(edge, right), fraction)._data


def poses_and_twists_at(edge: TimedEdge, parent: Node, query: Query) -> tuple[Data, Data]:
    """`poses_at`, and the derivatives. At a sample, the interval before it is used if it exists."""
    subject, times = name_edge(parent, edge.target), query.times.nanoseconds
    stamps = edge.samples.arrays()[0]
    left, right, fraction = _locate(edge, query, subject)
    poses = interpolate(_take(edge, left), _take(edge, right), fraction)._data
    earlier = np.maximum(left - 1, 0)
    back = (times == stamps[left]) & (left > 0) & ~_crosses(edge, stamps[earlier], stamps[left])
    left, right = np.where(back, earlier, left), np.where(back, left, right)
    start, stop = stamps[left], stamps[right]
    is_rigid, crosses = _is_rigid(edge, times), _crosses(edge, start, stop)
    if (alone := ~is_rigid & ((left == right) | (crosses & (fraction == 1)))).any():
        raise TimeRangeError(
            f"a velocity needs two samples, but {subject} has only the one at "
            f"{to_text(int(stop[first_true(alone)]))} s"
        )
    check_gaps(start, stop, ~is_rigid, query, subject)
    frequency = np.where(is_rigid | crosses, 0.0, 1e9 / np.maximum(stop - start, 1))
    ends = _take(edge, left)._data, _take(edge, right)._data
    return poses, run(differences.interpolation_twist, *ends, poses, freeze(frequency[np.newaxis]))


def _locate(edge: TimedEdge, query: Query, subject: str) -> Interval:
    """`locate`, with no interpolation in a rigid segment or between two segments."""
    stamps, times = edge.samples.arrays()[0], query.times.nanoseconds
    if edge.is_plain:
        return locate(stamps, query, subject)
    is_rigid = _is_rigid(edge, times)
    last_sample = stamps[stamps.searchsorted(times, "right") - 1]
    held = Times(np.where(is_rigid & (times >= stamps[0]), last_sample, times))
    left, right, fraction = locate(stamps, query._replace(times=held), subject)
    holds = is_rigid | _crosses(edge, stamps[left], stamps[right])
    if (beyond := holds & ((fraction < 0) | (fraction > 1))).any():
        # Extrapolation needs two samples under one parent. This raises the usual range error.
        outside = Times(np.where(beyond, times, stamps[0]))
        locate(stamps, query._replace(times=outside, extrapolate=False), subject)
    return left, right, np.where(holds, np.floor(fraction), fraction)[()]


def _is_rigid(edge: TimedEdge, times: IntArray) -> NDArray[np.bool_]:
    return np.asarray(np.array([s.rigid for s in edge.segments])[edge.indices_at(times)])


def _crosses(edge: TimedEdge, start: IntArray, stop: IntArray) -> NDArray[np.bool_]:
    """Whether each interval starts in one segment and stops in another."""
    return np.asarray(edge.indices_at(start) != edge.indices_at(stop))


def _take(edge: TimedEdge, indices: NDArray[np.intp]) -> Pose:
    """Samples as a value, for `interpolate`. Its frames are not used."""
    rows = edge.samples.arrays()[1].take(indices, axis=0)
    return make_transform(freeze(components_first(rows)), Frame, Frame)
