"""The frame graph."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from math import inf
from typing import Any, TypeVar, final, overload

import numpy as np

from framesafe._engine.arrays import IntArray
from framesafe._frame import A, B, Frame, check_frame
from framesafe._graph import drawing, lookups, storage
from framesafe._graph.edges import BEGINNING, END, Node, Pose, StaticEdge, title
from framesafe._graph.forest import Forest
from framesafe._graph.guard import Guard
from framesafe._graph.intake import Intake
from framesafe._graph.route import Route
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._time.series import Series, check_series
from framesafe._time.stamps import (
    BILLION,
    LIMIT_SECONDS,
    TimeLike,
    quick_stamp,
    read_instant,
    read_limit,
    read_times,
)
from framesafe._values.geometry.transform import Transform, make_transform
from framesafe._values.motion.twist import Twist, make_twist
from framesafe._values.shared.value import check_numpy_value
from framesafe.errors import InvalidTypeError, InvalidValueError

_T = TypeVar("_T")
# `span` gives this for an open end. It is the last whole second that a lookup accepts.
_LAST_TIME = (LIMIT_SECONDS - 1) * BILLION


@final
class FrameGraph:
    """Frames joined by poses that are static or change over time.

    With a `history` in seconds, each edge keeps only the samples that cover this time before its
    newest sample. Any number of threads may add and look up.

    Examples:
        >>> graph = FrameGraph()
        >>> graph.add(Transform.planar([0, 4], 0, 0, of=Body, relative_to=World), at=[0, 2])
        >>> print(graph.lookup(World, Body, at=0.5).position)
        Point[World]: (1, 0, 0)
    """

    __slots__ = ("_forest", "_guard", "_intake")

    def __init__(self, *, history: TimeLike | None = None) -> None:
        self._forest, self._guard = Forest(), Guard()
        self._intake = Intake(self._forest, read_limit(history, "history"))

    @overload
    def add(
        self, transform: Transform[A, B], *, at: TimeLike | None = None, reparent: bool = False
    ) -> None: ...
    @overload
    def add(self, transform: Series[Transform[A, B]], *, reparent: bool = False) -> None: ...
    def add(
        self, transform: Pose | Series[Pose], *, at: TimeLike | None = None, reparent: bool = False
    ) -> None:
        """Adds a static pose, a series of poses, or a pose for each of the times `at`.

        Samples may come in any order. A sample replaces an earlier sample of the same time, and a
        static edge replaces the static edge that was there. An edge may point either way, but keeps
        its first direction. A frame may be the target of several edges. Without `reparent`, a
        static edge never becomes timed. A refused call changes nothing.

        A sample that is out of order moves all later samples in memory, so add many such samples
        in one call.

        With `reparent`, the source becomes the target's parent. This holds from the time of the
        sample until the target's next sample, or for all times if the pose is static.
        """
        stamp = quick_stamp(at)
        if stamp is None or type(transform) is not Transform or type(transform._data) is not tuple:
            self._add(transform, at, reparent)
            return
        # This is `_editing()` written out. A context manager costs as much as the sample.
        guard, intake = self._guard, self._intake
        with guard.lock:
            if not intake.append(transform.source, transform.target, stamp, transform._data):
                intake.add_sample(
                    transform.source, transform.target, stamp, transform._data, reparent
                )
            if guard.waiting:
                guard.wake()
        if intake.reports.pending:
            intake.reports.issue()

    def _add(self, given: Pose | Series[Pose], at: TimeLike | None, reparent: bool) -> None:
        check_numpy_value(given, (Transform, Series), "what is added to a graph")
        stamps: IntArray | None
        if isinstance(given, Series):
            if at is not None:
                raise InvalidTypeError("a series has its own times: leave out at=")
            check_series(given, Transform, "the series")
            pose, stamps = given.values, given.nanoseconds
        else:
            pose, stamps = given, None if at is None else read_times(at, "at").nanoseconds
        if stamps is not None and stamps.shape != pose.shape:
            raise InvalidValueError(f"at= has shape {stamps.shape}, but the poses {pose.shape}")
        with self._editing() as intake:
            if stamps is None:
                intake.add_static(pose, reparent)
            else:
                rows = np.asarray(pose._data).reshape(7, -1).T
                intake.add_samples(pose.source, pose.target, stamps.ravel(), rows, reparent)

    @contextmanager
    def _editing(self) -> Iterator[Intake]:
        """Holds the lock for a change. Then wakes the waiting lookups and issues any warnings."""
        with self._guard.lock:
            yield self._intake
            self._guard.wake()
        if self._intake.reports.pending:
            self._intake.reports.issue()

    def attach(self, frame: type[Frame], *, to: type[Frame], at: TimeLike | None = None) -> None:
        """Fixes `frame` to another parent, at the pose that it has at the time `at`.

        The frame then moves with `to`, and needs no more samples. Earlier times keep the earlier
        path. Later samples of the frame are dropped with a warning. `at` is by default the latest
        time of the two frames. If their path is static, the change then holds for all times.

        To fix a frame at a pose of your own, `add` the pose with `reparent=True`. Then attach the
        frame to the same parent at the same time.
        """
        check_frame(frame, "frame")
        check_frame(to, "to")
        with self._editing() as intake:
            stamp = lookups.read_time(self._forest, to, frame, at)
            pose = lookups.pose(self._forest, to, frame, _as_time(stamp), None, False)
            if stamp == END:
                intake.add_static(make_transform(pose, to, frame), reparent=True)
            elif isinstance(pose, tuple):
                intake.attach(to, frame, stamp, pose)
            else:
                raise InvalidValueError(
                    f"the pose of {title(frame)} in {title(to)} is a static batch, which cannot "
                    "change in time: leave out at="
                )

    def remove(self, frame: type[Frame], *, subtree: bool = False) -> None:
        """Removes a frame and its edges, for all times.

        Its children stay, without a parent for the times at which they were under it. With
        `subtree`, its present descendants are removed too.
        """
        with self._editing():
            self._forest.check_known(frame, "frame")
            for other in self._forest.tree(frame, downwards=True) if subtree else [frame]:
                self._forest.remove(other)

    def expire(
        self, now: TimeLike | None = None, *, subtree: bool = False
    ) -> tuple[type[Any], ...]:
        """Removes the timed edges that have had no sample in the `history` before `now`.

        `now` is by default the newest time in the graph. Static and attached edges stay. With
        `subtree`, the target of each expired edge is removed with all its descendants. Frames that
        are left without an edge are removed too. The removed frames are returned.
        """
        if (history := self._intake.history) is None:
            raise InvalidValueError("only a graph with a history can expire: pass history= to it")
        time = None if now is None else read_instant(now, "now")
        forest = self._forest
        with self._editing() as intake:
            before = list(forest.links)
            for target in intake.expire(time, history):
                if subtree and target in forest.links:
                    for frame in forest.tree(target, downwards=True):
                        forest.remove(frame)
            for frame in [frame for frame, edges in forest.links.items() if not edges]:
                forest.remove(frame)
            return tuple(frame for frame in before if frame not in forest.links)

    def clear(self, *, keep_static: bool = False) -> None:
        """Removes all frames and edges, or with `keep_static` only the samples, as tf2 does.

        A frame that was static before it changed parent is then static again, unless its static
        pose is older than the `history`.
        """
        with self._editing() as intake:
            kept = storage.static_poses(self._forest) if keep_static else []
            self._forest.clear()
            intake.reports.reset()
            for pose in kept:
                intake.add_static(pose, reparent=False)

    def lookup(
        self,
        source: type[A],
        target: type[B],
        at: TimeLike | None = None,
        *,
        max_gap: TimeLike | None = None,
        extrapolate: bool = False,
        timeout: TimeLike | None = None,
    ) -> Transform[A, B]:
        """The pose of `target` in `source`, which carries coordinates from `source` to `target`.

        An array of times gives a batch. `at` is by default the latest time that all edges on the
        path have reached. Each edge is interpolated as by `Series.at`, with the same options.
        A `timeout` is how long to wait for another thread to add what is missing.

        At Unix times, a float resolves only 238 ns. So a float that equals the `seconds` of a
        sample on the path means that sample's exact time, for every edge.

        Examples:
            >>> graph = FrameGraph()
            >>> graph.add(Transform.planar(10, 0, 0, of=Body, relative_to=World))
            >>> print(graph.lookup(World, Body).position)  # the body in the world, as in tf2
            Point[World]: (10, 0, 0)
        """
        gap = None if max_gap is None else read_limit(max_gap, "max_gap")
        if timeout is None:
            with self._guard.lock:
                data = lookups.pose(self._forest, source, target, at, gap, extrapolate)
        else:
            find = partial(lookups.pose, self._forest, source, target, at, gap, extrapolate)
            data = self._wait_for(find, source, target, timeout)
        return make_transform(data, source, target)

    def lookup_latest(
        self,
        source: type[A],
        target: type[B],
        *,
        max_gap: TimeLike | None = None,
        timeout: TimeLike | None = None,
    ) -> tuple[Transform[A, B], np.timedelta64 | None]:
        """The latest pose and its time. The time is None if the path is static.

        For frames that are attached to each other, the time is that of the attachment.
        """
        gap = read_limit(max_gap, "max_gap")

        def find() -> tuple[Transform[A, B], np.timedelta64 | None]:
            time = _as_time(lookups.latest(self._forest, source, target))
            pose = lookups.pose(self._forest, source, target, time, gap, False)
            return make_transform(pose, source, target), time

        return self._wait_for(find, source, target, timeout)

    def lookup_across(
        self,
        source: type[A],
        target: type[B],
        *,
        source_at: TimeLike,
        target_at: TimeLike,
        fixed: type[Frame],
        max_gap: TimeLike | None = None,
        extrapolate: bool = False,
        timeout: TimeLike | None = None,
    ) -> Transform[A, B]:
        """The pose of `target` at the time `target_at`, in `source` as it was at `source_at`.

        `fixed` is a frame that does not move between the two times, such as the world. Take a point
        that stands still in `fixed`, with the coordinates `p` in `source` at `source_at`. Then
        `result @ p` gives its coordinates in `target` at `target_at`.
        """
        gap = read_limit(max_gap, "max_gap")

        def find() -> Transform[A, B]:
            back = lookups.pose(self._forest, source, fixed, source_at, gap, extrapolate)
            forth = lookups.pose(self._forest, fixed, target, target_at, gap, extrapolate)
            return make_transform(back, source, fixed).then(make_transform(forth, fixed, target))

        return self._wait_for(find, source, target, timeout)

    def velocity(
        self,
        source: type[A],
        target: type[B],
        at: TimeLike | None = None,
        *,
        max_gap: TimeLike | None = None,
        extrapolate: bool = False,
        timeout: TimeLike | None = None,
    ) -> Twist[A, B, B]:
        """The twist of `target` relative to `source`: the derivative of `lookup`, with its options.

        Each edge moves at a constant velocity between two samples, and noise is not smoothed. At
        the time of a sample, the interval before it counts. So later samples do not change the
        answer.
        """
        gap = read_limit(max_gap, "max_gap")
        find = partial(
            lookups.evaluate, Route.twists, self._forest, source, target, at, gap, extrapolate
        )
        return make_twist(self._wait_for(find, source, target, timeout), source, target, target)

    def _wait_for(
        self, find: Callable[[], _T], source: Node, target: Node, timeout: TimeLike | None
    ) -> _T:
        """Calls `find` under the lock, until it succeeds or the time is up."""
        nanoseconds = 0 if timeout is None else read_limit(timeout, "timeout")
        seconds = inf if nanoseconds is None else nanoseconds / BILLION
        check_frame(source, "source")
        check_frame(target, "target")
        return self._guard.retry_until_timeout(
            find, seconds, lambda: source in self and target in self
        )

    def span(
        self, source: type[Frame], target: type[Frame]
    ) -> tuple[np.timedelta64, np.timedelta64] | None:
        """The first and last time for which a lookup works, or None if it works at all times.

        If the span has no start or no end, as for an attached frame, that time is given as 146
        years from zero.
        """
        with self._guard.lock:
            first, last = lookups.span(self._forest, source, target)
        if (first, last) == (BEGINNING, END):
            return None
        first, last = max(first, -_LAST_TIME), min(last, _LAST_TIME)
        return np.timedelta64(first, "ns"), np.timedelta64(last, "ns")

    def parent(self, frame: type[Frame], at: TimeLike | None = None) -> type[Any] | None:
        """The source of the edge to `frame` at a time, by default the last. None for a root."""
        with self._guard.lock:
            self._forest.check_known(frame, "frame")
            parents = lookups.parents(self._forest, frame, at)
        if len(parents) > 1:
            raise InvalidValueError(
                f"{title(frame)} is the target of several edges, from "
                f"{' and '.join(map(title, parents))}"
            )
        return parents[0] if parents else None

    @property
    def frames(self) -> tuple[type[Any], ...]:
        """The frames, in the order in which they were added."""
        with self._guard.lock:
            return tuple(self._forest.links)

    @property
    def dropped(self) -> int:
        """How many samples were dropped as too old, stray, superseded or invalid.

        Only the first of many gets a warning. Samples that age out of the `history` do not count.
        """
        return self._intake.reports.dropped

    def edges(self) -> tuple[Pose | Series[Pose], ...]:
        """Each static edge as a `Transform`, and each timed edge as a `Series` of its samples.

        A frame that changed parent has an edge for each segment, in the order of time. A segment is
        a run of samples under one parent.
        """
        with self._guard.lock:
            return tuple(
                value for edge in self._forest.edges for value in storage.edge_values(edge)
            )

    def __contains__(self, frame: object) -> bool:
        return frame in self._forest.links

    def __str__(self) -> str:
        """The frames as the tree that they now form, with the span of each timed edge.

        If standard output has no box characters, as in cp1252, the tree is drawn in ASCII.
        """
        with self._guard.lock:
            return "\n".join(drawing.lines(self._forest)) or "(no frames)"

    def __repr__(self) -> str:
        return f"<FrameGraph of {len(self._forest.links)} frames>"

    def __reduce__(self) -> Reduced:
        state = stored_form(self)
        # Versions without changes of parent do not know the second name, and ask for an upgrade.
        plain = not any(isinstance(edge, tuple) for edge in state[2])
        return reduced("FrameGraph" if plain else "ChangingFrameGraph", *state)


def _as_time(stamp: int) -> np.timedelta64 | None:
    return None if stamp == END else np.timedelta64(stamp, "ns")


def stored_form(
    graph: FrameGraph,
) -> tuple[int | None, tuple[Node, ...], tuple[storage.StoredEdge, ...]]:
    """The arguments of `make_graph` that give a copy of the graph."""
    with graph._guard.lock:
        edges = tuple(map(storage.store_edge, graph._forest.edges))
        return graph._intake.history, tuple(graph._forest.links), edges


def make_graph(
    history: int | None, frames: Iterable[type[Frame]], edges: Iterable[storage.StoredEdge]
) -> FrameGraph:
    """A graph from its stored form. A frame needs no edge. `history` is in nanoseconds."""
    graph = make_static_graph(frames, ())
    for edge in edges:
        if isinstance(edge, tuple):
            storage.restore_edge(graph._forest, edge)
        elif graph._forest.parents_change and isinstance(edge, Series):
            # `add` would join the series to an edge of the same frame whose parent was removed.
            storage.restore_edge(graph._forest, [("timed", edge)])
        else:
            graph.add(edge)
    if history is not None:
        graph._intake.history = read_limit(np.timedelta64(history, "ns"), "history")
    return graph


def make_static_graph(frames: Iterable[type[Frame]], poses: Iterable[Pose]) -> FrameGraph:
    """A graph of static edges that are known to form a forest."""
    graph = FrameGraph()
    forest = graph._forest
    forest.links.update({frame: {} for frame in frames})
    for pose in poses:
        forest.link(StaticEdge(pose), pose.source)
    return graph


RESTORERS.update(FrameGraph=make_graph, ChangingFrameGraph=make_graph)
