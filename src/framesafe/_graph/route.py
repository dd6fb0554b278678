"""The product of the poses along one path."""

from __future__ import annotations

from copy import copy

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import Data, IntArray, Shape, broadcast, shape_of
from framesafe._engine.dispatch import run
from framesafe._graph.edges import END, Edge, Node, StaticEdge, TimedEdge
from framesafe._graph.evaluation import pose_at, poses_and_twists_at, poses_at
from framesafe._kernels import rigid, twists
from framesafe._time.sampling import Query

# An edge, and the frames before and after it on a path.
Step = tuple[Edge, Node, Node]


class Route:
    """A path between two frames, with each run of static edges multiplied into one pose.

    A route is valid whenever its timed edges have begun and have the parents that it lists.
    Each use checks this, so a cached route can stay in the cache when a frame changes parent.
    """

    __slots__ = ("_first_static", "legs")

    def __init__(self, steps: list[Step]) -> None:
        timed: list[tuple[TimedEdge, Node, bool]] = []
        static: list[Data | None] = [None]
        for edge, before, after in steps:
            down = edge.target is after
            if isinstance(edge, StaticEdge):
                pose = edge.pose._data if down else run(rigid.inverse, edge.pose._data)
                static[-1] = pose if static[-1] is None else run(rigid.compose, static[-1], pose)
            else:
                timed.append((edge, before if down else after, down))
                static.append(None)
        self._first_static = static[0] if steps else rigid.IDENTITY
        # Each timed edge, its parent, whether the path goes from parent to child, and the static
        # pose that follows the edge.
        self.legs = [(*leg, pose) for leg, pose in zip(timed, static[1:], strict=True)]

    def timed_edges(self) -> list[TimedEdge]:
        return [edge for edge, _, _, _ in self.legs]

    def static_shapes(self) -> list[Shape]:
        poses = [self._first_static, *(static for _, _, _, static in self.legs)]
        return [shape_of(pose) for pose in poses if pose is not None]

    def masked(self, mask: NDArray[np.bool_]) -> Route:
        """A copy in which each static batch has only the items that `mask` selects."""

        def select(pose: Data | None) -> Data | None:
            return broadcast(pose, mask.shape)[:, mask] if isinstance(pose, np.ndarray) else pose

        route = copy(self)
        route._first_static = select(self._first_static)
        route.legs = [(edge, parent, down, select(pose)) for edge, parent, down, pose in self.legs]
        return route

    def is_valid_at(self, time: int) -> bool:
        return all(
            edge.parent_at(time) is parent and time >= edge.samples.oldest
            for edge, parent, _, _ in self.legs
        )

    def shared_with(self, times: IntArray, index: Shape) -> NDArray[np.bool_]:
        """Which of the `times` take this route, given that `times[index]` does."""
        same_parents, begun = np.ones((2, *times.shape), bool)
        for edge, parent, _, _ in self.legs:
            under_parent = np.array([segment.parent is parent for segment in edge.segments])
            same_parents &= under_parent[edge.indices_at(times)]
            begun &= times >= edge.samples.oldest
        return np.asarray(same_parents & (begun == begun[index]))

    def newest(self) -> int | None:
        """The last time that all moving edges have reached. None if an edge has left the route."""
        time = END
        for edge, parent, _, _ in self.legs:
            if edge.source is not parent:
                return None
            if edge.moving_in and (newest := edge.samples.newest) < time:
                time = newest
        return time

    def pose(self, time: int, max_gap: int | None, margin: int) -> Data | None:
        """The pose at one time, or None if `pose_at` gives None for an edge."""
        total = self._first_static
        for edge, parent, down, static in self.legs:
            pose = pose_at(edge, parent, time, max_gap, margin)
            if pose is None:
                return None
            if not down:
                pose = run(rigid.inverse, pose)
            total = pose if total is None else run(rigid.compose, total, pose)
            if static is not None:
                total = run(rigid.compose, total, static)
        return total

    def poses(self, query: Query) -> Data:
        total = self._first_static
        for edge, parent, down, static in self.legs:
            pose = poses_at(edge, parent, query)
            if not down:
                pose = run(rigid.inverse, pose)
            total = pose if total is None else run(rigid.compose, total, pose)
            if static is not None:
                total = run(rigid.compose, total, static)
        return rigid.IDENTITY if total is None else total

    def twists(self, query: Query) -> Data:
        """The twist of the last frame relative to the first, in the axes of the last."""
        total: Data = twists.REST
        for edge, parent, down, static in self.legs:
            pose, twist = poses_and_twists_at(edge, parent, query)
            if not down:
                pose, twist = run(rigid.inverse, pose), run(twists.reverse, pose, twist)
            total = run(twists.chain, total, pose, twist)
            if static is not None:
                total = run(twists.transfer, total, static)
        return total
