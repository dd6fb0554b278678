"""Poses, twists and spans of time between two frames, along paths that may change.

A pose is computed in one of two ways. `_pose_at_one_time` is plain Python, and only interpolates.
`evaluate` uses NumPy and takes any number of times. It also extrapolates, and raises the errors
about times. Both turn the caller's times into whole nanoseconds first.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import (
    Data,
    IntArray,
    Shape,
    at_index,
    broadcast,
    common_shape,
    first_true,
    freeze,
    shape_of,
)
from framesafe._graph.edges import BEGINNING, END, Node, TimedEdge, name_edge, title
from framesafe._graph.forest import Forest
from framesafe._graph.route import Route
from framesafe._graph.snapping import snap, snap_many
from framesafe._time.sampling import NEAR, Query
from framesafe._time.stamps import (
    EXACT_SECONDS,
    TimeLike,
    Times,
    quick_stamp,
    read_instant,
    read_times,
    to_text,
)
from framesafe.errors import NotConnectedError, TimeRangeError

# Up to this many times are faster one by one than through NumPy.
_FEW_TIMES = 12


def pose(
    forest: Forest,
    source: Node,
    target: Node,
    at: TimeLike | None,
    max_gap: int | None,
    extrapolate: bool,
) -> Data:
    """The numbers of `FrameGraph.lookup`."""
    if (data := _pose_at_one_time(forest, source, target, at, max_gap)) is not None:
        return data
    if times := _few_times(at):
        poses = [_pose_at_one_time(forest, source, target, time, max_gap) for time in times]
        if all(type(each) is tuple for each in poses):
            return freeze(np.array(poses, order="F").T)
    return evaluate(Route.poses, forest, source, target, at, max_gap, extrapolate)


def _pose_at_one_time(
    forest: Forest, source: Node, target: Node, at: TimeLike | None, max_gap: int | None
) -> Data | None:
    """None if `at` is not one time of a usual type, or if interpolation is not enough."""
    time = None
    if at is not None and (time := quick_stamp(at)) is None:
        return None
    try:
        route = forest.routes[source, target]
    except (KeyError, TypeError):  # `forest.route` explains an argument that is not a frame
        when = END if at is None else read_time(forest, source, target, at)
        route = forest.route(source, target, when)
    # Most lookups end here. Snapping would cost a second search of each edge, so it is put off
    # until a float proves to be near a sample.
    if time is not None or (time := route.newest()) is not None:
        data = route.pose(time, max_gap, NEAR if isinstance(at, float) else 0)
        if data is not None:
            return data
    time = read_time(forest, source, target, at)
    return forest.route(source, target, time).pose(time, max_gap, 0)


def _few_times(at: TimeLike | None) -> list[TimeLike]:
    """The items of a short list or array. Empty for anything else."""
    if type(at) is np.ndarray and at.ndim == 1 and len(at) <= _FEW_TIMES:
        return list(at.tolist() if at.dtype.kind in "fi" else at)
    if isinstance(at, list | tuple) and len(at) <= _FEW_TIMES:
        # `read_times` refuses a mix of numbers and durations.
        return list(at) if len({type(time) is np.timedelta64 for time in at}) == 1 else []
    return []


def read_time(forest: Forest, source: Node, target: Node, at: TimeLike | None) -> int:
    """The stamp of one time. No time means the latest, which is END on a static path."""
    if at is None:
        return latest(forest, source, target)
    time = read_instant(at, "at")
    if not isinstance(at, float) or abs(at) < EXACT_SECONDS:
        return time
    # The float may stand for a change of parent just after `time`, so the later path comes first.
    try:
        route = forest.route(source, target, time + NEAR)
    except NotConnectedError:
        route = forest.route(source, target, time)
    return snap(route.timed_edges(), time, at)


def _read_times(forest: Forest, source: Node, target: Node, at: TimeLike | None) -> IntArray:
    """`read_time` for any number of times."""
    if at is None:
        return np.array(latest(forest, source, target), np.int64)
    times, seconds = read_times(at, "at")
    if seconds is not None and (np.abs(seconds) >= EXACT_SECONDS).any():
        try:
            routes = list(_routes(forest, source, target, np.asarray(times + NEAR)))
        except NotConnectedError:
            routes = list(_routes(forest, source, target, times))
        for route, mask in routes:
            times[mask] = snap_many(route.timed_edges(), times[mask], seconds[mask])
    return times


def evaluate(
    quantity: Callable[[Route, Query], Data],
    forest: Forest,
    source: Node,
    target: Node,
    at: TimeLike | None,
    max_gap: int | None,
    extrapolate: bool,
) -> Data:
    """`Route.poses` or `Route.twists` for each time, along the path of that time."""
    times = _read_times(forest, source, target, at)
    routes = list(_routes(forest, source, target, times))
    shapes = [shape for route, _ in routes for shape in route.static_shapes()]
    shape = common_shape([*shapes, times.shape])
    if len(routes) == 1:
        data = quantity(routes[0][0], Query(Times(times), max_gap, extrapolate))
        return data if shape_of(data) == shape else broadcast(data, shape)
    result = None
    for route, members in routes:
        mask = np.broadcast_to(members, shape)
        selected = Times(np.broadcast_to(times, shape)[mask])
        query = Query(selected, max_gap, extrapolate, partial(_index_in_callers_array, mask))
        data = quantity(route.masked(mask), query)
        result = np.empty((len(data), *shape)) if result is None else result
        result[:, mask] = np.reshape(data, (len(data), -1))
    return freeze(np.asarray(result))


def _index_in_callers_array(mask: NDArray[np.bool_], index: Shape) -> str:
    return at_index(tuple(np.argwhere(mask)[index].tolist()))


def _routes(
    forest: Forest, source: Node, target: Node, times: IntArray
) -> Iterator[tuple[Route, NDArray[np.bool_]]]:
    """Each route that is needed, and a mask of the times that take it."""
    remaining = np.ones(times.shape, bool)
    if not (forest.parents_change and times.size):
        yield forest.route(source, target), remaining
        return
    while remaining.any():
        index = first_true(remaining)
        route = forest.route(source, target, int(times[index]))
        mask = remaining & route.shared_with(times, index)
        yield route, mask
        remaining = remaining & ~mask


def parents(forest: Forest, frame: Node, at: TimeLike | None) -> list[Node]:
    """The parents of a frame at one time, by default the last."""
    time = END if at is None else read_instant(at, "at")
    if isinstance(at, float):
        time = snap([e for e in forest.edges_to(frame) if isinstance(e, TimedEdge)], time, at)
    return forest.parents(frame, time)


def _extent(route: Route, time: int) -> tuple[int, int]:
    """The first and last time that a route's segments at `time` have in common."""
    extents = [edge.extent(time) for edge in route.timed_edges()]
    return (
        max((first for first, _ in extents), default=BEGINNING),
        min((last for _, last in extents), default=END),
    )


def latest(forest: Forest, source: Node, target: Node) -> int:
    """The last time that all edges between two frames have reached.

    If all of them are rigid, it is the time of the last attachment. If all are static, it is END.
    """
    time = END
    while True:
        route = forest.route(source, target, time)
        first, last = _extent(route, time)
        if last < time:
            time = last  # the path may have been different then
        elif first > time:
            raise _no_common_time(route, source, target, time)
        elif time < END:
            return time
        else:
            last = max((edge.samples.newest for edge in route.timed_edges()), default=BEGINNING)
            return END if last == BEGINNING else last


def _no_common_time(route: Route, source: Node, target: Node, time: int) -> TimeRangeError:
    legs = [
        (*edge.extent(time), name_edge(parent, edge.target)) for edge, parent, _, _ in route.legs
    ]
    first, _, late = max(legs, key=lambda leg: leg[0])
    early = next((name for _, last, name in legs if last == time), "another edge")
    return TimeRangeError(
        f"the edges from {title(source)} to {title(target)} have no time in common: "
        f"{early} ends {to_text(first - time)} s before {late} begins"
    )


def span(forest: Forest, source: Node, target: Node) -> tuple[int, int]:
    """The last interval of time in which every lookup works. It may reach BEGINNING or END."""
    time = latest(forest, source, target)
    if time == END:
        return BEGINNING, END
    start, stop = _extent(forest.route(source, target, time), time)
    while forest.parents_change and start > BEGINNING:
        try:
            first, last = _extent(forest.route(source, target, start - 1), start - 1)
        except NotConnectedError:
            break
        if not first < start <= last + 1:
            break
        start = first
    return start, END if stop == END else time
