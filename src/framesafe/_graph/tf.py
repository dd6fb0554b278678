"""The rules by which transforms from ROS enter a graph, live or from a bag.

Each frame has one parent at a time, which its latest transform names.
"""

from collections.abc import Callable, Iterable
from math import isfinite
from typing import Any

from framesafe._engine.dispatch import attempt
from framesafe._external.names import FrameNames, resolver
from framesafe._frame import Frame, FrameType, is_named, label
from framesafe._graph.buffer import MAX_STEP
from framesafe._graph.edges import Node, StaticEdge, TimedEdge, name_edge, title
from framesafe._graph.intake import RESTART_ADVICE, Intake
from framesafe._kernels import quaternion
from framesafe._kernels.primitives import Item
from framesafe._remedies import cause_of
from framesafe._time.stamps import BILLION, LIMIT_SECONDS, to_text
from framesafe._values.geometry.transform import Transform, make_transform
from framesafe.errors import InvalidValueError, LoopError

# A stamp that goes back by more than this suggests a reset of the clock, not a late message.
_MAX_DELAY = 5 * BILLION
# Two nodes seem to publish one frame if it changes parent more often than this in all, and more
# often than once in this many samples. An object that is handed over does neither.
_MAX_PARENT_CHANGES = 20
_MIN_SAMPLES_PER_PARENT = 4
# Ends the warning about a covariance of zeros, in a message or in a bag.
ZERO_COVARIANCE = (
    'Drivers write that for "unknown", but here it means "exact", and outweighs every other '
    "estimate: supply a covariance of your own"
)


def without_slash(name: str) -> str:
    return name.lstrip("/")


def stamp_of(header: Any) -> int:
    """The nanoseconds in a header of ROS 2 or ROS 1."""
    time = header.stamp
    if hasattr(time, "nanosec"):
        return int(time.sec) * BILLION + int(time.nanosec)
    return int(time.secs) * BILLION + int(time.nsecs)


class Feed:
    """Adds `TransformStamped` messages to a graph: those of one live message, or of a whole bag.

    For a bag, `on_invalid` is called with the cause of each bad transform, in place of a warning.
    """

    __slots__ = ("_frames", "_intake", "_is_bag", "_loops", "_on_invalid", "seen")

    def __init__(
        self, intake: Intake, frames: FrameNames | None, on_invalid: Callable[[str], None] | None
    ) -> None:
        self._intake, self._frames, self._on_invalid = intake, frames, on_invalid
        self._is_bag = on_invalid is not None
        self.seen: dict[str, Node] = {}
        # The transforms that would close a loop, by target and stamp. While a tree is being
        # re-rooted, a later transform may open the loop again.
        self._loops: dict[tuple[Node, int | None], tuple[Node, Item]] = {}

    def add(self, transforms: Iterable[Any], static: bool) -> None:
        for message in transforms:
            header, q, p = message.header, message.transform.rotation, message.transform.translation
            parent, child = header.frame_id.lstrip("/"), message.child_frame_id.lstrip("/")
            if not (parent and child):
                self._refuse(f"the edge {parent!r} -> {child!r} has a frame without a name")
                continue
            source = self.seen.get(parent) or self._frame_for(parent)
            target = self.seen.get(child) or self._frame_for(child)
            stamp = stamp_of(header)
            wxyz = float(q.w), float(q.x), float(q.y), float(q.z)
            xyz = float(p.x), float(p.y), float(p.z)
            try:
                unit = attempt(quaternion.from_wxyz, wxyz)
                if isinstance(unit, tuple) and isfinite(sum(xyz)):
                    row = unit + xyz
                else:
                    row = tuple(Transform._from_array(wxyz + xyz, source, target)._data)
                if not (static or abs(stamp) < LIMIT_SECONDS * BILLION):
                    raise InvalidValueError("the time is more than 146 years from zero")
                if self._loops:
                    self._loops.pop((target, None if static else stamp), None)
                self._add(source, target, None if static else stamp, row)
            except LoopError:
                self._loops[target, None if static else stamp] = source, row
            except InvalidValueError as error:
                cause = cause_of(error)
                self._refuse(f"the edge {parent!r} -> {child!r} at {to_text(stamp)} s: {cause}")

    def retry_loops(self) -> None:
        """Adds the transforms that would have closed a loop, or refuses them if they still do."""
        for (target, stamp), (source, row) in self._loops.items():
            try:
                self._add(source, target, stamp, row)
            except InvalidValueError as error:
                self._refuse(str(error))

    def finish_bag(self) -> list[str]:
        """Returns the warnings, for the caller to issue with the name of the file."""
        self.retry_loops()
        reports = self._intake.reports
        warnings, reports.pending = reports.pending, []
        reports.reset()
        return warnings

    def _frame_for(self, name: str) -> Node:
        frames, known_frames = self._frames, self._intake.forest.links
        frame = (frames and (frames.get(name) or frames.get(f"/{name}"))) or Frame.named(name)
        if not (isinstance(frame, FrameType) and frame in known_frames):
            # Checking all of `frames` costs more than a message, so only a new frame causes it.
            frame = resolver(frames, without_slash)(name)
            for known in known_frames if is_named(frame) and not self._is_bag else ():
                if without_slash(known.name) == name:
                    self._intake.reports.note(
                        "same name",
                        f"the graph has {label(known)} by the name {name!r}, but frames= does not, "
                        f"so the message is about a second frame: add {name!r}: {label(known)} to "
                        "frames=",
                    )
        self.seen[name] = frame
        return frame

    def _refuse(self, cause: str) -> None:
        if self._on_invalid:
            self._on_invalid(cause)
            self._intake.reports.dropped += 1
        else:
            self._intake.reports.note("invalid", f"dropped a transform: {cause}", 1)

    def _add(self, source: Node, target: Node, stamp: int | None, row: Item) -> None:
        if stamp is None:
            self._add_static(source, target, row)
        elif not self._intake.append(source, target, stamp, row):
            self._add_unusual(source, target, stamp, row)

    def _add_static(self, source: Node, target: Node, row: Item) -> None:
        edge = self._intake.edge_for(source, target, reparent=True)
        if isinstance(edge, TimedEdge):
            self._note_both_topics(source, target)
            return
        pose, before = make_transform(row, source, target), edge and edge.pose
        self._intake.add_static(pose, reparent=True)
        if self._is_bag and before and not (before.source is source and before.isclose(pose)):
            self._intake.reports.note(
                "static",
                f"the static transform of {title(target)} changes in mid-bag; the last one, in "
                f"{title(source)}, is used for all times",
            )

    def _add_unusual(self, source: Node, target: Node, stamp: int, row: Item) -> None:
        """Adds a sample that is first, late, repeated, far ahead or under a new parent."""
        intake = self._intake
        edge = intake.edge_for(source, target, reparent=True)
        if isinstance(edge, StaticEdge):
            intake.forest.check_no_loop(source, target, stamp, replaced=edge)
            intake.forest.unlink(edge)
            self._note_both_topics(source, target)
        if not isinstance(edge, TimedEdge):
            intake.add_sample(source, target, stamp, row, reparent=True)
            return
        back, earlier = edge.samples.newest - stamp, edge.samples.find(stamp)
        differs = earlier and (earlier != row or edge.parent_at(stamp) is not source)
        if edge.moving_in and -back > MAX_STEP:
            intake.reports.note(
                "jump",
                f"the stamps of {name_edge(source, target)} jump from {to_text(stamp + back)} s to "
                f"{to_text(stamp)} s: was a stamp left unset? Poses between those times are wrong",
            )
        intake.add_sample(source, target, stamp, row, reparent=True)
        # The intake warns of a sample from before the history, unless it keeps that sample.
        is_kept = intake.history is None or back <= intake.history or stamp == edge.samples.oldest
        if back > _MAX_DELAY and is_kept:
            intake.reports.note(
                "old",
                f"the stamps of {name_edge(source, target)} go back by {to_text(back)} s: was the "
                f"clock reset?{'' if self._is_bag else f' {RESTART_ADVICE}'}",
            )
        if differs:
            intake.note_drop(
                edge,
                "repeat",
                f"{title(target)} has two different transforms at {to_text(stamp)} s, of which the "
                "last is kept: do two nodes publish it?",
                1,
            )
        changes = len(edge.segments)
        if changes > max(_MAX_PARENT_CHANGES, len(edge.samples) // _MIN_SAMPLES_PER_PARENT):
            intake.reports.note(
                "two parents",
                f"{title(target)} changes its parent again and again, now to {title(source)}: "
                "do two nodes publish it?",
            )

    def _note_both_topics(self, source: Node, target: Node) -> None:
        self._intake.reports.note(
            "both topics",
            f"{name_edge(source, target)} is on both topics: the static transform of "
            f"{title(target)} is ignored",
            1,
        )
