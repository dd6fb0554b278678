"""All that the rest of framesafe may do with a graph, beyond its public methods.

Storage uses `stored_form` and `make_graph`, ROS uses `add_transforms` and `bag_feed`, and pictures
use `parents_and_children` and `main_root`.
"""

from collections.abc import Callable, Iterable
from typing import Any

from framesafe._external.names import FrameNames, resolver
from framesafe._graph.edges import Node
from framesafe._graph.graph import FrameGraph
from framesafe._graph.graph import make_graph as make_graph
from framesafe._graph.graph import stored_form as stored_form
from framesafe._graph.lookups import parents
from framesafe._graph.storage import StoredEdge as StoredEdge
from framesafe._graph.tf import Feed, without_slash
from framesafe._time.stamps import TimeLike


def add_transforms(
    graph: FrameGraph, transforms: Iterable[Any], frames: FrameNames | None, static: bool
) -> None:
    """Adds `TransformStamped` messages. Other threads see all of them or none."""
    # This is `graph._editing()` written out. A context manager costs as much as a transform.
    guard, intake = graph._guard, graph._intake
    with guard.lock:
        feed = Feed(intake, frames, None)
        feed.add(transforms, static)
        feed.retry_loops()
        guard.wake()
    if intake.reports.pending:
        intake.reports.issue()


def bag_feed(
    graph: FrameGraph, frames: FrameNames | None, on_invalid: Callable[[str], None]
) -> Feed:
    """A feed that fills a new graph. It takes no lock, so no other thread may have the graph."""
    resolver(frames, without_slash)  # refuses bad `frames` before the bag is opened
    return Feed(graph._intake, frames, on_invalid)


def parents_and_children(graph: FrameGraph, at: TimeLike | None) -> list[tuple[Node, Node]]:
    """The source and target of each edge at one time, by default the last."""
    forest = graph._forest
    with graph._guard.lock:
        return [(p, child) for child in forest.links for p in parents(forest, child, at)]


def main_root(graph: FrameGraph) -> Node:
    """The root of the largest tree. The graph must not be empty."""
    with graph._guard.lock:
        return graph._forest.root(max(graph._forest.trees(), key=len)[0])
