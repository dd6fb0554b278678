"""PX4's ULog: microseconds, and `q[0]` is w of the FRD body in NED."""

from os import fstat
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from framesafe._external.column_names import POSITION
from framesafe._external.extras import needs
from framesafe._remedies import Message, Option
from framesafe._time.series import Series
from framesafe._time.stamps import LIMIT_SECONDS, to_text
from framesafe._values.geometry.transform import Transform
from framesafe.errors import InvalidValueError
from framesafe.io._files.text import check_size
from framesafe.io._files.warnings import warn
from framesafe.io._formats.px4_csv import ATTITUDE_RESETS, elements
from framesafe.io._log.collector import Collector, Frames
from framesafe.io._log.format import Format, Reading, choose, offer, vector_fields
from framesafe.io._log.options import Content
from framesafe.io._log.source import NotInFile, Source

_Topic: TypeAlias = dict[str, NDArray[Any]]

_MAGIC = b"ULog\x01\x12\x35"
_CLOCKS = ("timestamp", "timestamp_sample")

# Where each quantity is logged, in the order of preference. With topic=, the fields are looked
# for in that topic. `xyz` is taken only from the topics named here, since its meaning varies.
_SOURCES = {
    "wxyz": [("vehicle_attitude", elements("q", 4))],
    "rates": [
        ("vehicle_angular_velocity", elements("xyz")),
        ("vehicle_attitude", ["rollspeed", "pitchspeed", "yawspeed"]),
        ("sensor_combined", elements("gyro_rad")),
    ],
    "accelerations": [
        ("vehicle_acceleration", elements("xyz")),
        ("sensor_combined", elements("accelerometer_m_s2")),
    ],
    "position": [
        ("vehicle_local_position", ["x", "y", "z"]),
        ("vehicle_odometry", elements("position")),
    ],
}
# Counters that step when the estimator jumps, and flags that say whether it has an estimate.
_RESETS = {
    "wxyz": ATTITUDE_RESETS,
    "position": ("xy_reset_counter", "z_reset_counter", "reset_counter"),
}
_POSITION_FLAGS = ("xy_valid", "z_valid")


def _parse(source: Source, names: list[str] | None) -> dict[str, dict[str, _Topic]]:
    """The instances of each topic, by their numbers in rising order."""
    with needs("px4", "pyulog", "reading a ULog file"):
        from pyulog import ULog

    check_size(source.path, fstat(source.file().fileno()).st_size)
    try:
        # pyulog closes what it is given.
        with open(source.file().fileno(), "rb", closefd=False) as file:
            file.seek(0)
            log = ULog(file, names)
    except Exception as error:  # pyulog lets the errors of struct, dict and its own through
        raise source.fault(f"cannot be read as a ULog file: {error}") from error
    if log.file_corruption and names:
        warn(source.path, "a damaged part of the log was passed over")
    topics: dict[str, dict[str, _Topic]] = {}
    for data in sorted(log.data_list, key=lambda data: (data.name, data.multi_id)):
        topics.setdefault(data.name, {})[str(data.multi_id)] = data.data
    return topics


def _first(instances: dict[str, _Topic]) -> _Topic:
    """The first instance, or an empty topic. All instances have the same fields."""
    return next(iter(instances.values()), {})


def _topics(source: Source) -> dict[str, dict[str, _Topic]]:
    given = source.options.topic
    usual = [topic for sources in _SOURCES.values() for topic, _ in sources]
    topics = _parse(source, usual if given is None else [given])
    if given is not None and given not in topics:
        readable = [
            name
            for name, instances in _parse(source, None).items()
            if source.options.roles.keys() - {"time"}
            or any(
                _fields(form, name, _first(instances)) for form in _SOURCES if form != "position"
            )
        ]
        raise source.fault(offer(f"there is no topic {given!r}", "topic", readable))
    return topics


def _fields(form: str, name: str, topic: _Topic) -> list[str]:
    """The fields that have the quantity in a topic of the caller's choice, if any do."""
    for usual, fields in _SOURCES[form]:
        if topic.keys() >= set(fields) and (name.startswith(usual) or fields[0] != "xyz[0]"):
            return fields
    return []


def _find(source: Source, form: str) -> tuple[str, list[str]]:
    topics = {name: _first(instances) for name, instances in source.once(_topics).items()}
    given = source.options.topic
    if form == "vectors":
        name = given or choose(source.path, "topic", None, _parse(source, None))
        return name, vector_fields(source, name, topics.get(name, ()))
    places = _SOURCES[form] if given is None else [(given, _fields(form, given, topics[given]))]
    for name, fields in places:
        if fields and topics.get(name, {}).keys() >= {"timestamp", *fields}:
            return name, fields
    wanted = dict.fromkeys(f"{given or name}.{fields[0]}" for name, fields in _SOURCES[form])
    raise NotInFile(source.path, f"the log has no {' or '.join(wanted)}")


def _clock(source: Source, form: str) -> str:
    options = source.options
    roles = {"time", *POSITION} if form == "vectors" else {"time"}
    clock = options.roles.get("time", _CLOCKS[0])
    if options.names is not None or options.roles.keys() - roles or clock not in _CLOCKS:
        message = Message(
            "a ULog file has its own columns: it takes only ",
            Option("columns", {"time": "timestamp_sample"}),
            ", and for read_vectors the fields for x, y and z",
        )
        raise InvalidValueError(message)
    return str(clock)


def _instance(source: Source, name: str) -> tuple[_Topic, str]:
    """The instance that `body=` chooses, or else the first, and what to call it."""
    instances, given = source.once(_topics)[name], source.options.body
    body = choose(source.path, "body", next(iter(instances)) if given is None else given, instances)
    return instances[body], name if list(instances) == ["0"] else f"{name}, instance {body}"


def _warn_of_estimator(source: Source, name: str, forms: list[str]) -> None:
    topic, _ = _instance(source, name)
    counters = dict.fromkeys(counter for form in forms for counter in _RESETS.get(form, ()))
    for counter in filter(topic.__contains__, counters):
        if len(steps := np.flatnonzero(np.diff(topic[counter]))):
            at = to_text(int(topic["timestamp"][steps[0] + 1]) * 1000)
            more = f", and {len(steps) - 1} more" if len(steps) > 1 else ""
            cause = f"{name} jumps where the estimator was reset"
            warn(source.path, f"{cause}: {counter} steps at {at} s{more}")
    for flag in filter(topic.__contains__, _POSITION_FLAGS if "position" in forms else ()):
        if count := int((topic[flag] == 0).sum()):
            warn(
                source.path,
                f"{name}.{flag} is false in {count} of {len(topic[flag])} samples, "
                f"so their {' and '.join(flag.removesuffix('_valid'))} cannot be trusted",
            )


def _series(source: Source, form: str, frames: Frames) -> tuple[Series[Any], str]:
    clock = _clock(source, form)
    name, fields = _find(source, form)
    topic, _ = _instance(source, name)
    if clock not in topic:
        raise source.fault(f"{name} has no {clock} in this log: leave out ", Option("columns"))
    if not 0 <= topic[clock].min() <= topic[clock].max() < LIMIT_SECONDS * 10**6:
        raise source.fault(f"{name} has a damaged {clock}")
    collector = Collector(source, form, False, frames)
    rows = np.column_stack([topic[field] for field in fields])
    collector.add(topic[clock].astype(np.int64) * 1000, rows)
    return collector.finish(collector.stamps()), name


def _read(source: Source, content: Content, frames: Frames) -> Reading:
    forms = {"attitudes": ["wxyz"], "poses": ["wxyz", "position"]}.get(content, [content])
    if content == "poses":
        _find(source, "position")
    found = {form: _series(source, form, frames) for form in forms}
    names = dict.fromkeys(name for _, name in found.values())
    for name in names:
        _warn_of_estimator(source, name, [form for form in forms if found[form][1] == name])
    details = (f"from {' and '.join(_instance(source, name)[1] for name in names)}",)
    series = found[forms[0]][0]
    if content != "poses":
        return Reading(series, details)
    everywhere = found["position"][0]
    positions = everywhere.between(*series.times[[0, -1]])
    if not len(positions):
        spans = (" to ".join(map(to_text, s.nanoseconds[[0, -1]])) for s in (series, everywhere))
        raise source.fault(
            "no position lies within the time of the attitudes: those go from {} s, "
            "and the positions from {} s".format(*spans)
        )
    poses = positions.with_values(Transform(series.at(positions.times), positions.values))
    return Reading(poses, details)


def _recognises(source: Source) -> bool:
    return source.start.startswith(_MAGIC)


FORMAT = Format(
    "ulog",
    "a PX4 ULog",
    _recognises,
    _read,
    ("topic", "body", "columns"),
    ("attitudes", "rates"),
    is_frd_in_ned=True,
)
