"""ArduPilot's .BIN log: microseconds since the start, and the FRD body in NED, in degrees."""

import re

import numpy as np

from framesafe._external.column_names import POSITION
from framesafe._remedies import Message, Option
from framesafe._time.stamps import LIMIT_SECONDS
from framesafe.errors import InvalidValueError
from framesafe.io._formats.ardupilot.dataflash import MAGIC, Messages, read_messages
from framesafe.io._log.collector import Collector, Frames
from framesafe.io._log.format import Format, Reading, choose, offer, vector_fields
from framesafe.io._log.options import Content
from framesafe.io._log.source import NotInFile, Source

# Other messages have these names for other things, or in other units.
_KNOWN = re.compile(r"ATT|ANG|AHR2|SIM|[ENX]KF[16]|[NX]KQ\d?|(IMU|GYR|ACC)\d?")
_ANGLES = ("Roll", "Pitch", "Yaw")
# The usual messages, in the order of preference, and the fields for each form.
_SOURCES: dict[str, tuple[tuple[str, ...], dict[str, tuple[str, ...]]]] = {
    "attitudes": (("ATT",), {"wxyz": ("Q1", "Q2", "Q3", "Q4"), "rpy": _ANGLES}),
    "poses": (("XKF1", "NKF1", "EKF1"), {"rpy": (*_ANGLES, "PN", "PE", "PD")}),
    "rates": (("IMU",), {"rates": ("GyrX", "GyrY", "GyrZ")}),
    "accelerations": (("IMU",), {"accelerations": ("AccX", "AccY", "AccZ")}),
}
_CLOCKS = {"TimeUS": 10**3, "TimeMS": 10**6}


def _messages(source: Source) -> dict[str, Messages]:
    return read_messages(source, _KNOWN.fullmatch)


def _find(source: Source, content: Content) -> tuple[str, str]:
    """The name of the message to read, and the form that it has."""
    messages, given = source.once(_messages), source.options.topic
    usual, forms = _SOURCES[content]
    form_of = {
        name: form
        for form in reversed(forms)
        for name, (fields, _) in messages.items()
        if fields.keys() >= set(forms[form]) and fields.keys() & _CLOCKS
    }
    if given is not None:
        choose(source.path, "topic", given, messages)
    for name in usual if given is None else (given,):
        if name in form_of:
            return name, form_of[name]
    cause = f"the log has no {content} in {given or ' or '.join(usual)}"
    raise NotInFile(source.path, offer(cause, "topic", form_of))


def _any_message(source: Source) -> tuple[str, Messages]:
    """The message that the caller chose. Only an error needs all the others."""
    given = source.options.topic
    for is_wanted in (lambda name: name == given, bool):
        messages = read_messages(source, is_wanted)
        timed = {name: found for name, found in messages.items() if found.fields.keys() & _CLOCKS}
        if timed:
            break
    name = choose(source.path, "topic", given, timed)
    return name, timed[name]


def _read(source: Source, content: Content, frames: Frames) -> Reading:
    options = source.options
    roles = set(POSITION if content == "vectors" else ())
    if options.names is not None or options.roles.keys() - roles:
        remedy = Message(Option("columns"), " only names x, y and z for read_vectors")
        raise InvalidValueError(Message("an ArduPilot log has its own columns: ", remedy))
    form: str
    if content == "vectors":
        name, (fields, instances) = _any_message(source)
        form, keys = content, vector_fields(source, name, fields)
    else:
        name, form = _find(source, content)
        fields, instances = source.once(_messages)[name]
        keys = list(_SOURCES[content][1][form])
    given = options.body
    details = [f"from {name}"]
    if instances is not None:
        present = {
            value.decode("latin-1") if isinstance(value, bytes) else f"{value:g}": value
            for value in np.unique(instances).tolist()
        }
        body = choose(source.path, "body", next(iter(present)) if given is None else given, present)
        fields = {key: column[instances == present[body]] for key, column in fields.items()}
        details.append(f"instance {body}")
    elif given is not None:
        raise source.fault(f"{name} has no instances: leave out ", Option("body"))
    clock = next(key for key in _CLOCKS if key in fields)
    if not (np.abs(fields[clock]) < LIMIT_SECONDS * 1e9 / _CLOCKS[clock]).all():
        raise source.fault(f"{name} has a damaged {clock}")
    rows = np.column_stack([fields[key] for key in keys])
    if form == "rpy":
        rows[:, :3] = np.radians(rows[:, :3])
    collector = Collector(source, form, content == "poses", frames)
    collector.add(fields[clock].astype(np.int64) * _CLOCKS[clock], rows)
    return Reading(collector.finish(collector.stamps()), tuple(details))


def _recognises(source: Source) -> bool:
    return source.start.startswith(MAGIC)


FORMAT = Format(
    "ardupilot",
    "an ArduPilot log",
    _recognises,
    _read,
    ("topic", "body", "columns"),
    ("attitudes", "rates"),
    is_frd_in_ned=True,
)
