"""The two kinds of edge. The source of an edge is the parent of its target."""

from bisect import bisect_left, bisect_right
from collections import Counter
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray, IntArray
from framesafe._frame import Frame, is_named, lineage
from framesafe._graph.buffer import SampleBuffer
from framesafe._kernels.primitives import Item
from framesafe._values.geometry.transform import Transform

# A graph holds poses between all kinds of frames, and checks the frames at run time.
Pose = Transform[Any, Any]
Node: TypeAlias = type[Frame]
# Before and after every valid time. Their difference from a valid time still fits in an int64.
BEGINNING, END = -(2**62), 2**62


def title(frame: Node) -> str:
    """A frame's name on one line, followed by its class name if that differs."""
    plain = frame.name == frame.__name__ or is_named(frame) or lineage(frame)[1]
    text = frame.name if plain else f"{frame.name} ({frame.__name__})"
    return text if text.isprintable() else repr(text)[1:-1]


def name_edge(source: Node | None, target: Node) -> str:
    return f"the edge {f'{title(source)} ->' if source else 'to'} {title(target)}"


def count_samples(count: int) -> str:
    return "1 sample" if count == 1 else f"{count} samples"


class StaticEdge:
    """One pose, or one batch of poses, for all times."""

    __slots__ = ("pose", "source", "target")

    def __init__(self, pose: Pose) -> None:
        self.pose = pose
        self.source: Node = pose.source
        self.target: Node = pose.target

    def parent_at(self, time: int) -> Node:
        return self.source

    def __str__(self) -> str:
        return name_edge(self.source, self.target)


class Segment(NamedTuple):
    """What the samples of one segment have in common."""

    parent: Node | None  # None if the parent was removed from the graph
    rigid: bool  # if so, each pose holds until the next sample, or for ever


class TimedEdge:
    """The samples of a frame's pose, each in the parent that the frame had at that time.

    A segment is a run of samples under one parent. It starts at its first sample, and its last
    pose holds until the next segment starts. An edge that was static at first has a rigid
    sample at `BEGINNING`.
    """

    __slots__ = (
        "_segment_counts",
        "dropped",
        "moving_in",
        "samples",
        "segments",
        "source",
        "starts",
        "target",
    )

    def __init__(self, target: Node, segment: Segment) -> None:
        self.target, self.samples, self.dropped = target, SampleBuffer(), 0
        self.segments: list[Segment] = []
        # The start of each segment. The first is BEGINNING, so that every time is in a segment.
        self.starts: list[int] = []
        self._segment_counts: Counter[Node | None] = Counter()  # by parent
        self._replace_segments(0, 0, [(BEGINNING, segment)])

    def _replace_segments(self, low: int, high: int, new: list[tuple[int, Segment]]) -> None:
        """Replaces `segments[low:high]`. `new` has the start of each new segment."""
        for _, segment in new:
            self._segment_counts[segment.parent] += 1
        for segment in self.segments[low:high]:
            self._segment_counts[segment.parent] -= 1
            if not self._segment_counts[segment.parent]:
                del self._segment_counts[segment.parent]
        self.starts[low:high] = [start for start, _ in new]
        self.segments[low:high] = [segment for _, segment in new]
        self.starts[0] = BEGINNING
        # `source` is the last parent. So is `moving_in`, unless the frame is rigidly attached.
        self.source, rigid = self.segments[-1]
        self.moving_in = None if rigid else self.source

    def parents(self) -> list[Node]:
        return [parent for parent in self._segment_counts if parent]

    @property
    def is_plain(self) -> bool:
        """Whether the edge is one interpolated series under one parent."""
        return len(self.segments) == 1 and self.moving_in is not None

    def index_at(self, time: int) -> int:
        """The index of the segment that contains `time`."""
        return bisect_right(self.starts, time) - 1

    def indices_at(self, times: IntArray) -> NDArray[np.intp]:
        return np.array(self.starts, np.int64).searchsorted(times, "right") - 1

    def segment_at(self, time: int) -> Segment:
        return self.segments[self.index_at(time)]

    def parent_at(self, time: int) -> Node | None:
        return self.segment_at(time).parent

    def extent(self, time: int) -> tuple[int, int]:
        """The first and last time for which the segment that contains `time` gives a pose."""
        index = self.index_at(time)
        first = self.starts[index] if index else self.samples.oldest
        if index + 1 < len(self.starts):
            return first, self.starts[index + 1] - 1
        return first, END if self.segments[index].rigid else self.samples.newest

    def next_change(self, time: int) -> int:
        """The first time after `time` at which the edge or a segment begins, or else END."""
        if time < self.samples.oldest:
            return self.samples.oldest
        after = bisect_right(self.starts, time)
        return self.starts[after] if after < len(self.starts) else END

    def next_sample(self, time: int) -> int:
        index = self.samples.index_after(time)
        return self.samples.stamps[index] if index < self.samples.stop else END

    def put(self, stamp: int, row: Item, segment: Segment) -> None:
        """Adds a sample. Every other sample keeps its parent, so a segment may be split."""
        if len(self.samples) and self.segment_at(stamp) != segment:
            following = self.next_sample(stamp)
            low = bisect_left(self.starts, stamp) if stamp > self.samples.oldest else 0
            new = [] if low and self.segments[low - 1] == segment else [(stamp, segment)]
            if following != END and (later := self.segment_at(following)) != segment:
                new.append((following, later))
            self._replace_segments(low, bisect_right(self.starts, following), new)
        self.samples.put(stamp, row)

    def put_many(self, stamps: IntArray, rows: FloatArray, segment: Segment) -> None:
        """`put` for stamps that increase. Once the rest lie in one segment, they go in at once."""
        for n in range(len(stamps)):
            index = self.index_at(int(stamps[n]))
            if self.segments[index] == segment and index == self.index_at(int(stamps[-1])):
                self.samples.put_many(stamps[n:], rows[n:])
                return
            self.put(int(stamps[n]), tuple(rows[n].tolist()), segment)

    def drop_after(self, time: int) -> None:
        """Drops the samples after `time`. At least one sample must remain."""
        self.samples.stop = self.samples.index_after(time)
        self._replace_segments(self.index_at(time) + 1, len(self.segments), [])

    def drop_empty_segments(self) -> bool:
        """Drops the segments whose samples were all forgotten. False if there were none."""
        if count := self.index_at(self.samples.oldest):
            self._replace_segments(0, count, [])
        return count > 0

    def remove_parent(self, parent: Node) -> None:
        """Leaves the frame without a parent in the segments that were under `parent`."""
        new = [s._replace(parent=None) if s.parent is parent else s for s in self.segments]
        self._replace_segments(0, len(new), list(zip(self.starts, new, strict=True)))

    def __str__(self) -> str:
        return name_edge(self.source, self.target)


Edge: TypeAlias = StaticEdge | TimedEdge
