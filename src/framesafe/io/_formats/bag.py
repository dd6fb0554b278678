"""Reads a topic of a ROS bag as a log."""

from collections import Counter
from itertools import islice

import numpy as np

from framesafe._engine.arrays import IntArray
from framesafe._external.names import listing
from framesafe._frame import label
from framesafe._graph.tf import ZERO_COVARIANCE, stamp_of, without_slash
from framesafe._remedies import SKIP_INVALID, Option
from framesafe._time.stamps import BILLION, LIMIT_SECONDS, to_text
from framesafe.errors import FrameMismatchError
from framesafe.io._bags.storage import TF_TYPES, Bag, is_bag, open_bag
from framesafe.io._bags.topics import (
    IMU,
    ODOMETRY,
    PATH,
    Samples,
    gather,
    is_zero,
    items_on,
    measured,
    topics_with,
)
from framesafe.io._files.other_formats import BAG_MARKS
from framesafe.io._files.warnings import warn
from framesafe.io._log.collector import Collector, Frames
from framesafe.io._log.format import Format, Reading, choose, offer
from framesafe.io._log.options import Content
from framesafe.io._log.source import NotInFile, Source

# An Imu whose filter is still starting may send this many messages without an attitude.
_MAX_STARTUP_MESSAGES = 2000
# How well a topic suits a content.
_UNSUITED, _LAST_RESORT, _SUITED = range(3)


def _recognises(source: Source) -> bool:
    return is_bag(source.path) if source.is_folder else source.start.startswith(BAG_MARKS)


def _open(source: Source) -> Bag:
    return source.enter(open_bag(source.paths, source.options.skip_invalid))


def _fitness(bag: Bag, topic: str, content: str) -> int:
    if bag.topics[topic] == IMU:
        fitness = _UNSUITED
        for _, _, message in islice(bag.messages([without_slash(topic)]), _MAX_STARTUP_MESSAGES):
            if measured(message, content):
                if not is_zero(message, content):
                    return _SUITED
                fitness = _LAST_RESORT
        return fitness
    # A Path may be a plan, so it is read only when it is asked for.
    if bag.topics[topic] == PATH or topic.endswith("tf_static") or not bag.counts[topic]:
        return _UNSUITED
    return _LAST_RESORT if content == "rates" or bag.topics[topic] in TF_TYPES else _SUITED


def _candidates(bag: Bag, content: str) -> list[str]:
    """The topics to choose from."""
    fitness = {topic: _fitness(bag, topic, content) for topic in topics_with(bag, content)}
    best = max([_LAST_RESORT, *fitness.values()])
    return [topic for topic in fitness if fitness[topic] == best]


def _topic(source: Source, bag: Bag, content: str) -> str:
    given = source.options.topic
    for topic in bag.topics if given is not None else ():
        if without_slash(topic) == without_slash(given or ""):
            if topic not in topics_with(bag, content):
                cause = f"the topic {topic!r} holds {bag.topics[topic]}, which has no {content}"
                raise NotInFile(source.path, offer(cause, "topic", _candidates(bag, content)))
            return topic
    candidates = _candidates(bag, content)
    if not candidates and given is not None:
        raise source.fault(f"there is no topic {given!r}; the topics are {listing(bag.topics)}")
    if not candidates:
        if paths := [topic for topic in topics_with(bag, content) if bag.topics[topic] == PATH]:
            cause = f"only a Path has {content}, and a Path may be a plan"
            raise NotInFile(source.path, offer(cause, "topic", paths))
        raise NotInFile(
            source.path, f"no topic has {content}; the topics are {listing(sorted(bag.topics))}"
        )
    return choose(source.path, "topic", given, candidates)


def _last_path(source: Source, bag: Bag, topic: str, content: str) -> dict[str, Samples]:
    """Each Path repeats the poses so far, perhaps corrected, so only the last is read."""
    ends = list(bag.messages([without_slash(topic)], ends_only=True))
    if not ends or not ends[-1][2].poses:
        raise NotInFile(source.path, f"the topic {topic!r} does not end with a Path that has poses")
    (_, _, first), (_, received, last) = ends[0], ends[-1]
    stamps = {stamp_of(pose.header) for pose in last.poses}
    if len(stamps) == 1 and len(last.poses) > 1:
        raise source.fault(
            f"the poses of the last Path on {topic!r} all have one stamp, as in a plan, so they "
            "are not a series. To get them as a batch, pass the message to interop.from_ros"
        )
    if first.poses and stamp_of(first.poses[0].header) < min(stamps):
        warn(
            source.path,
            f"only the last Path on {topic!r} is read. It starts at {to_text(min(stamps))} s, "
            "and the older poses of earlier messages are left out",
        )
    return gather(((received, pose) for pose in last.poses), PATH, content, last.header.frame_id)


def _body(source: Source, topic: str, bodies: dict[str, Samples]) -> str:
    given = source.options.body
    if given is not None and list(bodies) == [""]:
        raise source.fault(f"the topic {topic!r} names no body: leave out ", Option("body"))
    return choose(source.path, "body", given and without_slash(given), sorted(bodies))


def _stamps(source: Source, topic: str, samples: Samples, has_header: bool) -> tuple[IntArray, str]:
    stamps = np.array(samples.stamps, np.int64)
    if stamps.any() or (has_header and len(stamps) == 1):
        return stamps, "header stamps"
    if has_header:
        warn(source.path, f"the header stamps of {topic!r} are all 0: using the times of receipt")
    if max(map(abs, samples.received)) >= LIMIT_SECONDS * BILLION:
        raise source.fault(f"the topic {topic!r} has a damaged time of receipt")
    return np.array(samples.received, np.int64), "times of receipt"


def _reference(source: Source, topic: str, samples: Samples) -> str:
    """The frame that most poses are given in. Poses in other frames cannot join the series."""
    counts = Counter(samples.references)
    reference, count = counts.most_common(1)[0]
    if len(counts) > 1:
        cause = f"the topic {topic!r} gives its samples in several frames, {listing(counts)}"
        if not source.options.skip_invalid:
            raise source.fault(f"{cause}. To keep those in {reference!r}, pass ", SKIP_INVALID)
        warn(source.path, f"{cause}: kept the {count} in {reference!r}")
    return reference


def _read(source: Source, content: Content, frames: Frames) -> Reading:
    wanted = "accelerations" if content == "vectors" else content
    bag = source.once(_open)
    topic = _topic(source, bag, wanted)
    kind = bag.topics[topic]
    if kind == PATH:
        bodies = _last_path(source, bag, topic, wanted)
    else:
        bodies = gather(items_on(bag, topic, source.progress), kind, wanted)
    if not bodies:
        raise NotInFile(source.path, f"no message on the topic {topic!r} has {wanted}")
    body = _body(source, topic, bodies)
    samples = bodies[body]
    reference = _reference(source, topic, samples)
    if body != reference and (frames.of.name, frames.relative_to.name) == (reference, body):
        raise FrameMismatchError(
            f"the topic {topic!r} gives {body!r} relative to {reference!r}, but "
            f"of={label(frames.of)} and relative_to={label(frames.relative_to)}: swap them"
        )
    if kind == IMU and not any(samples.numbers):
        warn(source.path, f"all {wanted} on the topic {topic!r} are 0: are they on another topic?")
    has_header = "Stamped" in kind or kind in (IMU, ODOMETRY, PATH, *TF_TYPES)
    stamps, clock = _stamps(source, topic, samples, has_header)
    kept = np.array([name == reference for name in samples.references])
    form = "wxyz" if wanted in ("poses", "attitudes") else wanted
    collector = Collector(source, form, wanted == "poses", frames)
    rows = np.reshape(samples.numbers, (len(stamps), -1))[kept]
    collector.add(stamps[kept], rows)
    if wanted == "uncertain poses" and (zeros := (~rows[:, 7:].any(axis=1)).sum()):
        cause = f"{zeros} of {len(rows)} covariances on the topic {topic!r} are all zeros"
        warn(source.path, f"{cause}. {ZERO_COVARIANCE}")
    names = {"topic": topic, "body": body, "relative to": reference}
    details = *(f"{role} {name}" for role, name in names.items() if name), clock
    return Reading(collector.finish(collector.stamps()), details, body=body, reference=reference)


FORMAT = Format("bag", "a ROS bag", _recognises, _read, ("topic", "body"), takes_several=True)
