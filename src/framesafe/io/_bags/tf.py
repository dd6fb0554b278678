"""Reads the transforms in ROS bags."""

from collections.abc import Collection, Sequence

from framesafe._external.names import FilePath, FrameNames
from framesafe._graph.graph import FrameGraph
from framesafe._graph.internal import bag_feed
from framesafe._graph.tf import without_slash
from framesafe._remedies import SKIP_INVALID, Message
from framesafe.errors import FileFormatError
from framesafe.io._bags.storage import Bag, open_bag, paths_of
from framesafe.io._bags.topics import topics_with
from framesafe.io._files.streams import Files, as_paths
from framesafe.io._files.text import Progress
from framesafe.io._files.warnings import warn, warn_of_typos
from framesafe.io._log.source import NotInFile


def read_bag(
    path: Files,
    *,
    frames: FrameNames | None = None,
    topic: str = "/tf",
    static_topic: str = "/tf_static",
    skip_invalid: bool = False,
) -> FrameGraph:
    """The transforms in a ROS 1 bag, a ROS 2 bag folder, an MCAP or sqlite3 file, or a list.

    They enter the graph as by `interop.add_tf`, at their header stamps. `frames` gives the
    frames for names, without a leading slash; any other name gets `Frame.named(name)`. With
    `skip_invalid`, a transform with bad numbers or names, or that closes a loop, is dropped with
    a warning, and so is the end of an MCAP file that was cut short. Needs the `ros` extra.
    """
    with as_paths(path) as paths:
        return load_bag(paths, frames, topic, static_topic, skip_invalid)


def load_bag(
    path: FilePath | Sequence[FilePath],
    frames: FrameNames | None = None,
    topic: str = "/tf",
    static_topic: str = "/tf_static",
    skip_invalid: bool = False,
    progress: Progress | None = None,
) -> FrameGraph:
    """`read_bag`, telling `progress` how far it is."""
    paths, graph = paths_of(path), FrameGraph()
    skipped, first_cause = 0, ""

    def refuse(cause: str) -> None:
        nonlocal skipped, first_cause
        if not skip_invalid:
            message = Message(f"{cause}. To drop such transforms, pass ", SKIP_INVALID)
            raise FileFormatError(paths[0], message)
        skipped, first_cause = skipped + 1, first_cause or cause

    feed = bag_feed(graph, frames, refuse)
    wanted = without_slash(topic), without_slash(static_topic)
    with open_bag(paths, skip_invalid) as bag:
        if not any(without_slash(name) in wanted for name in bag.topics):
            listed = ", ".join(sorted(bag.topics)) or "none"
            cause = f"there is no {topic} or {static_topic}; the topics are {listed}"
            raise NotInFile(paths[0], cause + _as_log(bag, bag.topics))
        for name, _, message in bag.messages(wanted, progress):
            if not hasattr(message, "transforms"):
                raise FileFormatError(paths[0], _wrong_type(bag, name))
            feed.add(message.transforms, static=name == wanted[1])
    for warning in feed.finish_bag():
        warn(paths[0], warning)
    warn_of_typos(paths[0], map(without_slash, frames or ()), feed.seen)
    if skipped:
        warn(paths[0], f"skipped {skipped} transforms; the first: {first_cause}")
    return graph


def _wrong_type(bag: Bag, name: str) -> str:
    topic = next(topic for topic in bag.topics if without_slash(topic) == name)
    return f"the topic {topic} holds {bag.topics[topic]}, not TFMessage{_as_log(bag, [topic])}"


def _as_log(bag: Bag, topics: Collection[str]) -> str:
    for content, reader in (("poses", "read_poses"), ("rates", "read_rates")):
        if found := [topic for topic in topics_with(bag, content) if topic in topics]:
            return f". For the {content} of {' or '.join(found)}, use {reader} or framesafe convert"
    return ""
