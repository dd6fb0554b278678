"""MAVLink telemetry: the FRD body in NED, at the times of the vehicle's clock."""

from array import array
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._remedies import Message, Option
from framesafe._time.series import Series
from framesafe._time.stamps import BILLION, LIMIT_SECONDS
from framesafe._values.geometry.transform import Transform
from framesafe.errors import InvalidValueError
from framesafe.io._files.warnings import warn
from framesafe.io._formats.tlog.records import read_messages, starts_with_record
from framesafe.io._log.collector import SPLIT_THE_FILE, Collector, Frames
from framesafe.io._log.format import Format, Reading, choose, offer
from framesafe.io._log.options import Content
from framesafe.io._log.source import NotInFile, Source


class _Quantity(NamedTuple):
    form: str  # as a Collector takes it
    fields: tuple[str, ...]
    scale: float = 1.0


class _Layout(NamedTuple):
    id: int
    clock: str
    quantities: dict[str, _Quantity]


_MICROSECONDS_PER_TICK = {"time_boot_ms": 1000, "time_usec": 1}
_MILLI_G = 9.80665e-3
_RATES = _Quantity("rates", ("rollspeed", "pitchspeed", "yawspeed"))
_ANGLES = _Quantity("rpy", ("roll", "pitch", "yaw"))
_QUATERNION = _Quantity("wxyz", ("q1", "q2", "q3", "q4"))
_POSITION = _Quantity("position", ("x", "y", "z"))
_GYRO = _Quantity("rates", ("xgyro", "ygyro", "zgyro"))
_FORCE = _Quantity("accelerations", ("xacc", "yacc", "zacc"))
_SCALED = {"rates": _GYRO._replace(scale=1e-3), "accelerations": _FORCE._replace(scale=_MILLI_G)}
# In the order of preference.
_LAYOUTS = {
    "ATTITUDE": _Layout(30, "time_boot_ms", {"attitudes": _ANGLES, "rates": _RATES}),
    "ATTITUDE_QUATERNION": _Layout(31, "time_boot_ms", {"attitudes": _QUATERNION, "rates": _RATES}),
    "LOCAL_POSITION_NED": _Layout(32, "time_boot_ms", {"positions": _POSITION}),
    "HIGHRES_IMU": _Layout(105, "time_usec", {"rates": _GYRO, "accelerations": _FORCE}),
    "SCALED_IMU": _Layout(26, "time_boot_ms", _SCALED),
    "RAW_IMU": _Layout(27, "time_usec", _SCALED),
    "SCALED_IMU2": _Layout(116, "time_boot_ms", _SCALED),
    "SCALED_IMU3": _Layout(129, "time_boot_ms", _SCALED),
}
_HEARTBEAT_ID = 0
_ARDUPILOT = 3  # in a heartbeat's field `autopilot`
_TIME_OF_RECEIPT = {"time": "timestamp"}
_USE_TIME_OF_RECEIPT = Message(
    "for the times of receipt, pass ", Option("columns", _TIME_OF_RECEIPT)
)
# A radio link drops out. An attitude is interpolated only across a gap of at most one second, or
# of this many usual steps if the stream is slow.
_MAX_GAP_STEPS = 3

# For each topic and quantity: rows of the time of receipt, the vehicle's time, and the numbers.
_Topics = dict[str, dict[str, FloatArray]]


def _senders(source: Source) -> dict[str, _Topics]:
    """The topics of each "system/component". Times are microseconds, which a float holds."""
    numbers: dict[tuple[str, str, int, str], array[float]] = defaultdict(lambda: array("d"))
    ardupilots = set()
    wanted = {_HEARTBEAT_ID, *(layout.id for layout in _LAYOUTS.values())}
    for received, message in read_messages(source, wanted):
        sender, name = f"{message.get_srcSystem()}/{message.get_srcComponent()}", message.get_type()
        fields = message.to_dict()
        if name == "HEARTBEAT":
            if fields["autopilot"] == _ARDUPILOT:
                ardupilots.add(sender)
            continue
        _, clock, quantities = _LAYOUTS[name]
        times = received, fields[clock] * _MICROSECONDS_PER_TICK[clock]
        for content, (_, keys, scale) in quantities.items():
            row = (*times, *(fields[key] * scale for key in keys))
            numbers[sender, name, int(fields.get("id", 0)), content].extend(row)
    senders: dict[str, _Topics] = {}
    for (sender, name, imu, content), rows in sorted(numbers.items()):
        # MAVLink gives RAW_IMU no unit. Only ArduPilot is known to fill it as it does SCALED_IMU.
        if name != "RAW_IMU" or sender in ardupilots:
            topic = senders.setdefault(sender, {}).setdefault(f"{name}[{imu}]" if imu else name, {})
            width = 2 + len(_LAYOUTS[name].quantities[content].fields)
            topic[content] = np.frombuffer(rows).reshape(-1, width)
    return senders


def _find(source: Source, topics: _Topics, content: str, given: str | None) -> str:
    present = [name for name, quantities in topics.items() if content in quantities]
    for name in _LAYOUTS if given is None else (given,):
        if name in present:
            return name
    usual = [name for name, layout in _LAYOUTS.items() if content in layout.quantities]
    cause = f"the log has no {content} in {given or ' or '.join(usual)}"
    note = " (RAW_IMU counts only from ArduPilot)" if given in (None, "RAW_IMU") else ""
    cause += note if "RAW_IMU" in usual else ""
    raise NotInFile(source.path, offer(cause, "topic", present))


def _series(
    source: Source, topics: _Topics, name: str, content: str, frames: Frames
) -> Series[Any]:
    table = topics[name][content]
    microseconds = table[:, 0 if source.options.columns else 1]
    if microseconds.max() >= LIMIT_SECONDS * 10**6:
        raise source.fault(f"{name} has a damaged time")
    form = _LAYOUTS[name.partition("[")[0]].quantities[content].form
    collector = Collector(source, form, False, frames)
    collector.add(microseconds.astype(np.int64) * 1000, table[:, 2:])
    remedy = SPLIT_THE_FILE if source.options.columns else _USE_TIME_OF_RECEIPT
    return collector.finish(collector.stamps(), restart_remedy=remedy)


def _poses(source: Source, attitudes: Series[Any], positions: Series[Any]) -> Series[Any]:
    usual_step = np.median(np.diff(attitudes.nanoseconds)) if len(attitudes) > 1 else 0
    max_gap = np.timedelta64(int(max(BILLION, _MAX_GAP_STEPS * usual_step)), "ns")
    inside = positions.between(*attitudes.times[[0, -1]])
    kept = inside[attitudes.covers(inside.times, max_gap=max_gap)]
    if not len(kept):
        raise source.fault("no position has attitudes shortly before and after it")
    if len(kept) < len(inside):
        count = f"{len(inside) - len(kept)} of {len(inside)}"
        warn(source.path, f"dropped {count} positions, which lie in gaps of the attitudes")
    return kept.with_values(Transform(attitudes.at(kept.times), kept.values))


def _read(source: Source, content: Content, frames: Frames) -> Reading:
    options = source.options
    if content == "vectors":
        raise NotInFile(source.path, "a tlog gives only attitudes, poses, rates and accelerations")
    if options.columns is not None and options.roles != _TIME_OF_RECEIPT:
        remedy = Option("columns", _TIME_OF_RECEIPT)
        raise InvalidValueError(Message("a tlog has its own columns: it takes only ", remedy))
    senders = source.once(_senders)
    if not senders:
        raise NotInFile(source.path, "the log has no message with an attitude, position or IMU")
    sender = choose(source.path, "body", options.body, senders)
    topics = senders[sender]
    first = "attitudes" if content == "poses" else content
    names = [_find(source, topics, first, options.topic)]
    if content == "poses":
        names.append(_find(source, topics, "positions", None))
    series = _series(source, topics, names[0], first, frames)
    if content == "poses":
        series = _poses(source, series, _series(source, topics, names[1], "positions", frames))
    return Reading(series, (f"from {' and '.join(names)}", f"system/component {sender}"))


FORMAT = Format(
    "tlog",
    "a MAVLink telemetry log",
    lambda source: starts_with_record(source.start),
    _read,
    ("topic", "body", "columns"),
    ("attitudes", "rates"),
    is_frd_in_ned=True,
)
