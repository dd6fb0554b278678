"""Converts edges to values that can be shown or stored, and back."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from framesafe._engine.arrays import FloatArray, IntArray, freeze
from framesafe._graph.edges import BEGINNING, END, Edge, Node, Pose, Segment, StaticEdge, TimedEdge
from framesafe._graph.forest import Forest
from framesafe._kernels import rigid
from framesafe._time.series import Series, check_series, make_series
from framesafe._time.stamps import read_instant
from framesafe._values.geometry.transform import Transform, make_transform
from framesafe.errors import InvalidValueError

# Pickles hold these, so they are made of built-in types and public values only:
#   ("static", pose)    from the beginning
#   ("timed", series)   interpolated
#   ("rigid", series)   each sample holds until the next
#   ("loose", stamp)    without a parent from then on
StoredSegment = tuple[str, "Pose | Series[Pose] | int"]
# An edge that is one static pose or one series is stored without segments.
StoredEdge = Pose | Series[Pose] | tuple[StoredSegment, ...]


def store_edge(edge: Edge) -> StoredEdge:
    if isinstance(edge, StaticEdge):
        return edge.pose
    segments = tuple(_segments(edge))
    return only if edge.is_plain and isinstance(only := segments[0][1], Series) else segments


def edge_values(edge: Edge) -> list[Pose | Series[Pose]]:
    if isinstance(edge, StaticEdge):
        return [edge.pose]
    return [value for _, value in _segments(edge) if not isinstance(value, int)]


def static_poses(forest: Forest) -> list[Pose]:
    """The poses of the static edges, and of the timed edges that were static at first."""
    return [
        first
        for edge in forest.edges
        if isinstance(edge, StaticEdge) or edge.samples.oldest == BEGINNING
        if isinstance(first := edge_values(edge)[0], Transform)
    ]


def _segments(edge: TimedEdge) -> Iterator[StoredSegment]:
    all_stamps, rows = edge.samples.arrays()
    bounds = pairwise([*all_stamps.searchsorted(edge.starts), len(all_stamps)])
    for (parent, is_rigid), (start, stop) in zip(edge.segments, bounds, strict=True):
        stamps, poses = all_stamps[start:stop].copy(), rows[start:stop].T.copy()
        if parent is None:
            if stamps[0] != BEGINNING:
                yield "loose", int(stamps[0])
            continue
        if stamps[0] == BEGINNING:
            yield "static", make_transform(freeze(poses[:, 0]), parent, edge.target)
            stamps, poses = stamps[1:], poses[:, 1:]
        if len(stamps):
            series = make_series(stamps, make_transform(freeze(poses), parent, edge.target))
            yield "rigid" if is_rigid else "timed", series


def restore_edge(forest: Forest, segments: Sequence[StoredSegment]) -> None:
    """Adds an edge from what `store_edge` gave. The segments may come from a damaged file."""
    parts = [_read_segment(kind, value) for kind, value in segments]
    targets = {target for target, *_ in parts if target}
    stamps = np.concatenate([np.empty(0, np.int64), *(part[2] for part in parts)])
    if len(targets) != 1 or (stamps[1:] <= stamps[:-1]).any():
        raise InvalidValueError("the segments of a stored edge must be of one frame, and in order")
    edge = TimedEdge(targets.pop(), parts[0][1])
    for _, segment, segment_stamps, rows in parts:
        edge.put_many(segment_stamps, rows, segment)
    forest.parents_change = True
    bounds = pairwise([edge.samples.oldest, *edge.starts[1:], END])
    for (parent, _), (start, stop) in zip(edge.segments, bounds, strict=True):
        if parent:
            forest.check_no_loop(parent, edge.target, start, stop)
    for parent in edge.parents():
        if forest.edge(parent, edge.target):
            raise InvalidValueError(f"{forest.edge(parent, edge.target)} is stored twice")
        forest.link(edge, parent)


def _read_segment(kind: str, value: object) -> tuple[Node | None, Segment, IntArray, FloatArray]:
    """The target if the segment names one, the segment, its stamps and its poses."""
    if kind == "loose" and isinstance(value, int):
        stamp = read_instant(np.timedelta64(value, "ns"), "a stored time")
        return None, Segment(None, False), np.array([stamp], np.int64), np.array([rigid.IDENTITY])
    if kind == "static" and isinstance(value, Transform) and not value.shape:
        rows = np.array([value._data])
        return value.target, Segment(value.source, True), np.array([BEGINNING], np.int64), rows
    if kind in ("timed", "rigid") and isinstance(value, Series):
        check_series(value, Transform, "a stored segment", least=1)
        poses = value.values
        return (
            poses.target,
            Segment(poses.source, kind == "rigid"),
            value.nanoseconds,
            poses._data.T,
        )
    raise InvalidValueError(f"a stored edge has a segment of the kind {kind!r} with {value!r:.80}")
