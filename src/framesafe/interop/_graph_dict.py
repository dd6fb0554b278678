"""The fields of a graph in `to_dict`. Its values and frames are written by the caller."""

from collections.abc import Callable, Mapping
from typing import Any

from framesafe._graph.graph import FrameGraph
from framesafe._graph.internal import StoredEdge, make_graph, stored_form

# Format 2 fixes these names: the type of an edge that changes parent, and the key of its segments.
_CHANGING, _SEGMENTS = "ChangingEdge", "spells"


def dump_graph(
    graph: FrameGraph, dump: Callable[[Any], object], tag: Callable[[Any], object]
) -> dict[str, object]:
    """`dump` writes a pose or a series, and `tag` a frame. A change of parent needs format 2."""
    history, frames, edges = stored_form(graph)
    return {
        **({"framesafe": 2} if any(isinstance(edge, tuple) for edge in edges) else {}),
        "history_nanoseconds": None if history is None else str(history),
        "frames": list(map(tag, frames)),
        "edges": [_dump_edge(edge, dump) for edge in edges],
    }


def _dump_edge(edge: StoredEdge, dump: Callable[[Any], object]) -> object:
    if not isinstance(edge, tuple):
        return dump(edge)
    segments = [
        {"kind": kind, "nanoseconds": str(value)}
        if isinstance(value, int)
        else {"kind": kind, "poses": dump(value)}
        for kind, value in edge
    ]
    return {"type": _CHANGING, _SEGMENTS: segments}


def load_graph(
    data: Mapping[str, Any], load: Callable[[Any], Any], frame: Callable[[Any], Any]
) -> FrameGraph:
    """`load` and `frame` read what `dump` and `tag` wrote."""
    history = data["history_nanoseconds"]
    frames = list(map(frame, data["frames"]))
    edges = [
        load(edge)
        if edge["type"] != _CHANGING
        else tuple(
            (part["kind"], load(part["poses"]) if "poses" in part else int(part["nanoseconds"]))
            for part in edge[_SEGMENTS]
        )
        for edge in data["edges"]
    ]
    return make_graph(None if history is None else int(history), frames, edges)
