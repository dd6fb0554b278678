"""Which frames are connected at a time, and by what path.

At any one time, the edges that have begun form a forest. A timed edge begins at its first sample.
"""

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from framesafe._frame import check_frame, is_named, label, outdated_remark
from framesafe._graph.edges import END, Edge, Node, StaticEdge, TimedEdge, name_edge, title
from framesafe._graph.route import Route, Step
from framesafe._time.stamps import to_text
from framesafe.errors import LoopError, NotConnectedError, UnknownFrameError

# The cache of routes is emptied at this size, to bound its memory.
_MAX_ROUTES = 2**14
# The error about a loop shows this many frames from the start and from the end of a long path.
_SHOWN_FIRST, _SHOWN_LAST = 8, 2
# For each frame that a search has reached, the step that led there. None for the first frame.
_Reached = dict[Node, Step | None]


class Forest:
    __slots__ = ("edges", "edges_above", "links", "parents_change", "routes")

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        # A dict whose values are None is a set that keeps its order.
        self.edges: dict[Edge, None] = {}
        # For each frame, the edges that touch it at some time.
        self.links: dict[Node, dict[Edge, None]] = {}
        # `edges_above[child][parent]`, for each parent that a frame has at some time.
        self.edges_above: dict[Node, dict[Node, Edge]] = {}
        # False as long as no path depends on the time.
        self.parents_change = False
        self.routes: dict[tuple[Node, Node], Route] = {}

    def edge(self, source: Node, target: Node) -> Edge | None:
        return self.edges_above[target].get(source) if target in self.edges_above else None

    def edges_to(self, frame: Node) -> list[Edge]:
        return list(dict.fromkeys(self.edges_above.get(frame, {}).values()))

    def link(self, edge: Edge, parent: Node) -> None:
        """Registers a new edge, or a further parent of an edge."""
        self.edges[edge] = None
        self.links.setdefault(parent, {})[edge] = None
        self.links.setdefault(edge.target, {})[edge] = None
        self.edges_above.setdefault(edge.target, {})[parent] = edge

    def unlink(self, edge: Edge, keep: Iterable[Node] = ()) -> None:
        """Detaches an edge from all parents except `keep`. An edge with no parent is removed."""
        kept, above = set(keep), self.edges_above[edge.target]
        for parent in [p for p, other in above.items() if other is edge and p not in kept]:
            del above[parent], self.links[parent][edge]
            self.routes.clear()
        if not kept:
            del self.edges[edge], self.links[edge.target][edge]

    def remove(self, frame: Node) -> None:
        for edge in list(self.links[frame]):
            if isinstance(edge, TimedEdge) and edge.target is not frame:
                edge.remove_parent(frame)
                self.unlink(edge, keep=edge.parents())
            else:
                self.unlink(edge)
        del self.links[frame]
        self.edges_above.pop(frame, None)
        self.routes.clear()

    def route(self, source: Node, target: Node, time: int = END) -> Route:
        """The path between two frames at `time`."""
        self.check_known(source, "source")
        self.check_known(target, "target")
        route = self.routes.get((source, target))
        if route and (not self.parents_change or route.is_valid_at(time)):
            return route
        time = time if self.parents_change else END
        steps = self._path(source, target, time)
        if steps is None and time != END:
            # A path over an edge that begins later can extrapolate, or name that edge in an error.
            steps = self._path(source, target, time, begun_only=False)
        if steps is None:
            roots = (title(self.root(frame, time)) for frame in (source, target))
            labels = Counter(map(label, self.links))
            raise NotConnectedError(
                f"{title(source)} and {title(target)} are not connected"
                f"{'' if time == END else f' at {to_text(time)} s'}: "
                f"they are in the trees of {' and of '.join(roots)}"
                + outdated_remark(*[frame for frame in self.links if labels[label(frame)] > 1])
            )
        if len(self.routes) >= _MAX_ROUTES:
            self.routes.clear()
        route = self.routes[source, target] = Route(steps)
        return route

    def check_no_loop(
        self, source: Node, target: Node, start: int, stop: int = END, replaced: Edge | None = None
    ) -> None:
        """Refuses an edge that would close a loop at some time from `start` until `stop`."""
        if source is not target and not (self.links.get(source) and self.links.get(target)):
            return
        time = start if self.parents_change or stop != END else END
        while True:
            if (steps := self._path(source, target, time, without=replaced)) is not None:
                raise _loop_error(source, target, steps, time)
            if time == END:
                return
            # The two frames stay apart until an edge that touches the target's tree changes.
            edges = {e for frame in self.tree(target, time, replaced) for e in self.links[frame]}
            timed = (edge for edge in edges - {replaced} if isinstance(edge, TimedEdge))
            time = min((edge.next_change(time) for edge in timed), default=END)
            if time >= stop:
                return

    def check_known(self, frame: Node, argument: str) -> None:
        check_frame(frame, argument)
        if frame in self.links:
            return
        known = {
            name.lower(): other for other in self.links for name in (other.__name__, other.name)
        }
        nearest = get_close_matches(frame.name.lower(), known, 1, cutoff=0.0)
        if not nearest:
            hint = "the graph is empty"
        elif (other := known[nearest[0]]).name != frame.name:
            hint = f"the nearest name is {title(other)}"
        else:
            hint = f"the graph's frame of that name is another one, {label(other)}"
            if is_named(other):
                hint += f". To the reader or add_tf, pass frames={{{frame.name!r}: {label(frame)}}}"
        hint += outdated_remark(frame, *[f for f in self.links if label(f) == label(frame)])
        raise UnknownFrameError(f"the frame {title(frame)} is not in the graph; {hint}")

    def parents(self, frame: Node, time: int = END) -> list[Node]:
        above = self.edges_above.get(frame, {})
        return [parent for parent, edge in above.items() if edge.parent_at(time) is parent]

    def trees(self) -> list[list[Node]]:
        """The frames of each present tree, in the order in which they were added."""
        trees: dict[Node, list[Node]] = {}
        found: list[list[Node]] = []
        for frame in self.links:
            if frame not in trees:
                found.append([])
                trees.update(dict.fromkeys(self.tree(frame, END), found[-1]))
            trees[frame].append(frame)
        return found

    def root(self, frame: Node, time: int = END) -> Node:
        """The root of a frame's tree. Of several roots, the first that was added."""
        tree = self.tree(frame, time)
        roots = (f for f in self.links if f in tree and tree.isdisjoint(self.parents(f, time)))
        return next(roots, frame)

    def _neighbours(
        self, frame: Node, time: int, without: Edge | None, begun_only: bool = True
    ) -> Iterator[tuple[Edge, Node]]:
        for edge in self.links[frame]:
            if isinstance(edge, StaticEdge):
                parent: Node | None = edge.source
            else:
                parent = None if begun_only and time < edge.samples.oldest else edge.parent_at(time)
            if parent and edge is not without and frame in (parent, edge.target):
                yield edge, parent if edge.target is frame else edge.target

    def tree(
        self, frame: Node, time: int = END, without: Edge | None = None, downwards: bool = False
    ) -> set[Node]:
        """The frames that are connected to `frame`, or only the frame and its descendants."""
        found, pending = {frame}, [frame]
        while pending:
            for edge, other in self._neighbours(pending.pop(), time, without):
                if other not in found and (edge.target is other or not downwards):
                    found.add(other)
                    pending.append(other)
        return found

    def _path(
        self,
        source: Node,
        target: Node,
        time: int,
        without: Edge | None = None,
        begun_only: bool = True,
    ) -> list[Step] | None:
        """A breadth-first search from both ends. None if the frames are not connected."""
        if source is target:
            return []
        reached: tuple[_Reached, _Reached] = {source: None}, {target: None}
        queues = deque([source]), deque([target])
        while queues[0] and queues[1]:
            # The frame with fewer edges goes first, so that thousands of siblings are not visited.
            side = int(len(self.links[queues[1][0]]) < len(self.links[queues[0][0]]))
            frame = queues[side].popleft()
            for edge, other in self._neighbours(frame, time, without, begun_only):
                if other not in reached[side]:
                    reached[side][other] = edge, frame, other
                    queues[side].append(other)
                if other in reached[1 - side]:
                    first, second = (_steps_back(other, each) for each in reached)
                    return first[::-1] + [(edge, after, before) for edge, before, after in second]
        return None


def _steps_back(frame: Node, reached: _Reached) -> list[Step]:
    """The steps by which a search reached `frame`, the last step first."""
    steps = []
    while step := reached[frame]:
        steps.append(step)
        frame = step[1]
    return steps


def _loop_error(source: Node, target: Node, steps: list[Step], time: int) -> LoopError:
    remark = f" at {to_text(time)} s" if abs(time) != END else ""
    if not steps:
        reason = "it joins a frame to itself"
    elif len(steps) == 1 and steps[0][0].target is source:
        reason = f"{name_edge(target, source)} is already there. To update it, add the inverse()"
    else:
        names = [title(source), *(title(frame) for _, _, frame in steps)]
        if len(names) > _SHOWN_FIRST + _SHOWN_LAST:
            names[_SHOWN_FIRST:-_SHOWN_LAST] = ["..."]
        reason = f"they are already joined by {' - '.join(names)}"
        if steps[-1][0].target is target:
            remark += f" (to move {title(target)} there, pass reparent=True)"
    return LoopError(
        f"an edge {title(source)} -> {title(target)} would close a loop{remark}: {reason}"
    )
