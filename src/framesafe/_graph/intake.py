"""The rules for changing a graph.

A method that raises an error does so before it changes anything.
"""

import numpy as np

from framesafe._engine.arrays import FloatArray, IntArray
from framesafe._graph.buffer import MAX_STRAYS
from framesafe._graph.edges import (
    BEGINNING,
    END,
    Edge,
    Node,
    Pose,
    Segment,
    StaticEdge,
    TimedEdge,
    count_samples,
    name_edge,
    title,
)
from framesafe._graph.evaluation import pose_at
from framesafe._graph.forest import Forest
from framesafe._graph.reports import Reports
from framesafe._kernels.primitives import Item
from framesafe._time.sampling import last_of_each
from framesafe._time.stamps import to_text
from framesafe.errors import InvalidValueError, LoopError

# Samples after a jump are dropped only if this many come before it. Fewer could be the strays.
_MIN_TRUSTED = 3
RESTART_ADVICE = (
    "If the clock has restarted, call clear() on the graph, or clear(keep_static=True) to keep "
    "its static edges"
)


class Intake:
    __slots__ = ("forest", "history", "reports")

    def __init__(self, forest: Forest, history: int | None) -> None:
        self.forest, self.history, self.reports = forest, history, Reports()

    def append(self, source: Node, target: Node, stamp: int, row: Item) -> bool:
        """A faster `add_sample` for the next sample of a steady stream. False for any other."""
        try:
            edge = self.forest.edges_above[target][source]
        except KeyError:
            return False
        if type(edge) is not TimedEdge or edge.moving_in is not source:
            return False
        if not edge.samples.append(stamp, row, self.history):
            return False
        if len(edge.segments) > 1 and edge.drop_empty_segments():
            self.forest.unlink(edge, keep=edge.parents())
        return True

    def add_static(self, pose: Pose, reparent: bool) -> None:
        source, target = pose.source, pose.target
        edge = self.edge_for(source, target, reparent)
        if isinstance(edge, TimedEdge):
            raise InvalidValueError(f"{edge} is timed, so a sample needs at=")
        if edge and edge.source is source:
            if edge.pose != pose:
                edge.pose = pose
                self.forest.routes.clear()
            return
        self.forest.check_no_loop(source, target, BEGINNING, replaced=edge)
        if edge:
            self.forest.unlink(edge)
        self.forest.link(StaticEdge(pose), source)

    def add_sample(self, source: Node, target: Node, stamp: int, row: Item, reparent: bool) -> None:
        edge = self._timed_edge_for(source, target, reparent, [stamp])
        if isinstance(edge, TimedEdge) and self._is_too_old(edge, stamp):
            self._drop_old(edge, stamp, 1)
            return
        self._put(self._prepare_edge(edge, source, target, stamp, stamp), source, stamp, row)

    def _put(self, edge: TimedEdge, source: Node, stamp: int, row: Item) -> None:
        self.forest.link(edge, source)
        edge.put(stamp, row, Segment(source, False))
        self._drop_strays(edge, stamp)
        self._prune(edge)
        if self.history is not None and stamp < edge.samples.oldest:
            self._drop_old(edge, stamp, 1)

    def add_samples(
        self, source: Node, target: Node, stamps: IntArray, rows: FloatArray, reparent: bool
    ) -> None:
        if not (stamps[1:] > stamps[:-1]).all():
            keep = last_of_each(stamps)
            stamps, rows = stamps[keep], rows[keep]
        edge = self._timed_edge_for(source, target, reparent, stamps)
        if not len(stamps):
            self.forest.check_no_loop(source, target, END, replaced=edge)
            return
        edge = self._prepare_edge(edge, source, target, int(stamps[0]), int(stamps[-1]))
        first = 0
        # A sample from before the history is too old, or shows that the newest samples are strays.
        while first < len(stamps) and (stamp := int(stamps[first])) < self._horizon(edge):
            if self._is_too_old(edge, stamp):
                count = int(stamps.searchsorted(self._horizon(edge))) - first
                self._drop_old(edge, stamp, count)
                first += count
            else:
                self._put(edge, source, stamp, tuple(rows[first].tolist()))
                first += 1
        self.forest.link(edge, source)
        edge.put_many(stamps[first:], rows[first:], Segment(source, False))
        self._prune(edge)

    def attach(self, source: Node, target: Node, stamp: int, row: Item) -> None:
        """Makes `row` the pose of `target` in `source` from `stamp` on."""
        found = self._timed_edge_for(source, target, True, [stamp])
        self.forest.check_no_loop(source, target, stamp, replaced=found)
        edge = self._make_timed(found, source, target)
        self.forest.parents_change = True
        if len(edge.samples):
            self._end_segment(edge, stamp)
        self.forest.link(edge, source)
        edge.put(stamp, row, Segment(source, True))
        if later := edge.samples.count_after(stamp):
            edge.drop_after(stamp)
            self.note_drop(
                edge,
                "superseded",
                f"attaching {title(target)} to {title(source)} at {to_text(stamp)} s dropped "
                f"{count_samples(later)} of later times",
                later,
            )
        self._prune(edge)

    def _end_segment(self, edge: TimedEdge, stamp: int) -> None:
        """Adds a sample just before `stamp`, so that earlier times keep their poses."""
        segment = edge.segment_at(stamp - 1)
        if segment.parent and not segment.rigid:
            pose = pose_at(edge, segment.parent, stamp - 1, max_gap=None, margin=0)
            if isinstance(pose, tuple):
                edge.put(stamp - 1, pose, segment)

    def expire(self, now: int | None, history: int) -> list[Node]:
        """Removes the timed edges that end before the history, and gives their targets."""
        timed = [edge for edge in self.forest.edges if isinstance(edge, TimedEdge)]
        if now is None:
            now = max((edge.samples.newest_trusted(history) for edge in timed), default=0)
        gone = []
        for edge in timed:
            if edge.source and edge.segments[-1].rigid:
                edge.samples.forget(history, now)
                if edge.drop_empty_segments():
                    self.forest.unlink(edge, keep=edge.parents())
            elif edge.samples.newest < now - history:
                self.forest.unlink(edge)
                gone.append(edge.target)
        return gone

    def edge_for(self, source: Node, target: Node, reparent: bool) -> Edge | None:
        """The edge that a pose belongs to, or None if it needs a new edge."""
        edge = self.forest.edge(source, target)
        if edge or not reparent:
            return edge
        edges = self.forest.edges_to(target)
        if len(edges) > 1:
            raise InvalidValueError(
                f"{title(target)} has no one parent to leave: it is the target of both "
                f"{edges[0]} and {edges[1]}. Add all but one of them the other way round"
            )
        return edges[0] if edges else None

    def _timed_edge_for(
        self, source: Node, target: Node, reparent: bool, stamps: IntArray | list[int]
    ) -> Edge | None:
        edge = self.edge_for(source, target, reparent)
        # If the frame's parent was removed, the edge with its earlier samples is continued.
        edge = edge or next((e for e in self.forest.edges_to(target) if e.source is None), None)
        if isinstance(edge, StaticEdge):
            if not reparent:
                raise InvalidValueError(f"{edge} is static, so it takes no time")
            if edge.pose.shape:
                raise InvalidValueError(f"{edge} is a static batch, which cannot change in time")
        elif edge and not reparent and len(edge.segments) > 1:
            for index in np.unique(edge.indices_at(np.asarray(stamps))):
                if (parent := edge.segments[index].parent) not in (source, None):
                    raise LoopError(
                        f"an edge {title(source)} -> {title(target)} would be a second path to "
                        f"{title(target)}, beside {name_edge(parent, target)} at that time. "
                        "To move it, pass reparent=True"
                    )
        return edge

    def _prepare_edge(
        self, edge: Edge | None, source: Node, target: Node, first: int, last: int
    ) -> TimedEdge:
        """The timed edge for samples from `first` to `last`. Raises if they would close a loop."""
        if not isinstance(edge, TimedEdge):
            self.forest.check_no_loop(source, target, first, replaced=edge)
        else:
            index = edge.index_at(first)
            same = edge.segments[index].parent is source and index == edge.index_at(last)
            if not same or (self.forest.parents_change and first < edge.samples.oldest):
                self.forest.check_no_loop(source, target, first, edge.next_sample(last), edge)
        return self._make_timed(edge, source, target)

    def _make_timed(self, edge: Edge | None, source: Node, target: Node) -> TimedEdge:
        if isinstance(edge, StaticEdge):
            static, edge = edge, TimedEdge(target, Segment(edge.source, True))
            edge.samples.put(BEGINNING, tuple(static.pose._data))
            self.forest.unlink(static)
            self.forest.link(edge, static.source)
        return edge or TimedEdge(target, Segment(source, False))

    def _prune(self, edge: TimedEdge) -> None:
        """Applies the history to a changed edge, and unlinks the parents that it has lost."""
        if len(edge.segments) > 1:
            self.forest.parents_change = True
        if self.history is not None:
            edge.samples.forget(self.history)
            edge.drop_empty_segments()
        if len(self.forest.edges_above[edge.target]) > 1:
            self.forest.unlink(edge, keep=edge.parents())

    def _horizon(self, edge: TimedEdge) -> int:
        """The time at which the history of an edge begins."""
        if self.history is None or not len(edge.samples):
            return BEGINNING
        return edge.samples.newest - self.history

    def _is_too_old(self, edge: TimedEdge, stamp: int) -> bool:
        """A sample from before the history is too old, unless all later samples may be strays."""
        samples = edge.samples
        if stamp >= self._horizon(edge) or samples.find(stamp):
            return False
        is_jump = edge.next_sample(stamp) - stamp > (self.history or 0)
        return not is_jump or samples.count_after(stamp) > MAX_STRAYS

    def _drop_old(self, edge: TimedEdge, stamp: int, count: int) -> None:
        newest = edge.samples.newest
        self.note_drop(
            edge,
            "old",
            f"dropped a sample of {edge}: its time, {to_text(stamp)} s, is a jump of "
            f"{to_text(newest - stamp)} s back from the newest, {to_text(newest)} s, which is "
            f"more than history={to_text(self.history or 0)} s. {RESTART_ADVICE}",
            count,
        )

    def _drop_strays(self, edge: TimedEdge, stamp: int) -> None:
        """Drops the samples after a jump ahead, if `stamp` continues the times before the jump."""
        samples = edge.samples
        if self.history is None or not edge.moving_in or stamp == samples.newest:
            return
        count = samples.count_after(stamp)
        if samples.newest_trusted(self.history) == stamp and len(samples) - count >= _MIN_TRUSTED:
            stray = edge.next_sample(stamp)
            edge.drop_after(stamp)
            self.note_drop(
                edge,
                "stray",
                f"dropped {count_samples(count)} of {edge} from {to_text(stray)} s on, a stray "
                f"jump of {to_text(stray - stamp)} s: the times continue at {to_text(stamp)} s. "
                + RESTART_ADVICE,
                count,
            )

    def note_drop(self, edge: TimedEdge, kind: str, message: str, count: int) -> None:
        edge.dropped += count
        self.reports.note(kind, message, count)
