"""A graph as lines of text."""

import sys
from collections.abc import Iterator

from framesafe._graph.edges import (
    BEGINNING,
    END,
    Edge,
    Node,
    StaticEdge,
    TimedEdge,
    count_samples,
    title,
)
from framesafe._graph.forest import Forest
from framesafe._time.stamps import to_text

# Deeper frames are not indented further, because a long chain would fill megabytes.
_MAX_INDENT = 32
# A frame may have had hundreds of parents. This many fit on its line.
_MAX_FORMER_PARENTS = 3
# The branch to a child and the indent below it: first for a last child, then for the others.
_BOX_BRANCHES = ("└── ", "    "), ("├── ", "│   ")
_ASCII_BRANCHES = ("`-- ", "    "), ("|-- ", "|   ")


def _branches() -> tuple[tuple[str, str], ...]:
    """Branches that `print` can write. On Windows, redirected output is often in cp1252."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return _BOX_BRANCHES if "└".encode(encoding, "ignore") else _ASCII_BRANCHES


def lines(forest: Forest) -> Iterator[str]:
    """Each tree as it is now."""
    seen: set[Node] = set()
    last, earlier = _branches()
    for tree in forest.trees():
        root = next((frame for frame in tree if not forest.parents(frame)), tree[0])
        pending: list[tuple[Node, Edge | None, str, str, int]] = [(root, None, "", "", 0)]
        while pending:
            frame, edge, branch, indent, depth = pending.pop()
            seen.add(frame)
            note = f"[depth {depth}] " if depth > _MAX_INDENT else ""
            yield branch + note + title(frame) + (_remarks(edge, frame) if edge else "")
            children = [
                (other, link)
                for link in forest.links[frame]
                if frame in (link.source, link.target)
                and (other := link.source if link.target is frame else link.target)
                and other not in seen
            ]
            for n, (child, link) in enumerate(reversed(children)):
                fork, rail = earlier if n else last
                deeper = indent + rail if depth < _MAX_INDENT else indent
                pending.append((child, link, indent + fork, deeper, depth + 1))


def _remarks(edge: Edge, frame: Node) -> str:
    remarks = ["added as the source"] if edge.source is frame else []
    if not isinstance(edge, StaticEdge):
        remarks += _timing(edge)
    elif edge.pose.shape:
        remarks.append(f"static batch of {edge.pose.shape}")
    return f"  [{'; '.join(remarks)}]" if remarks else ""


def _timing(edge: TimedEdge) -> Iterator[str]:
    samples, (first, _) = edge.samples, edge.extent(END)
    if edge.moving_in:
        count = samples.count_after(first) + 1
        yield f"{count_samples(count)}, {to_text(first)} to {to_text(samples.newest)} s"
    elif samples.newest != BEGINNING:
        yield f"attached at {to_text(samples.newest)} s"
    if former := [title(parent) for parent in edge.parents() if parent is not edge.source]:
        more = ", ..." if len(former) > _MAX_FORMER_PARENTS else ""
        yield f"earlier under {', '.join(former[:_MAX_FORMER_PARENTS])}{more}"
    if edge.dropped:
        yield f"{edge.dropped} dropped"
