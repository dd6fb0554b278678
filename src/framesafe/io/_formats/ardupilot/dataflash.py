"""Finds the messages in ArduPilot's DataFlash container, and decodes them with pymavlink.

pymavlink's own reader is not used to walk the file: on a damaged definition it loops for ever or
ends the process, and it prints a line for each byte that it skips.
"""

import struct
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray
from framesafe._external.extras import needs
from framesafe.io._files.text import check_size
from framesafe.io._files.warnings import warn
from framesafe.io._log.source import Source

_SYNC = b"\xa3\x95"
_HEADER = len(_SYNC) + 1
# The message FMT defines the others: a type, a length, a name, the fields' codes and their names.
_FMT = 0x80
_DEFINITION = struct.Struct("<BB4s16s64s")
# The message FMTU gives the units of a type: a time, the type, and a letter for each field.
_UNITS = struct.Struct("<8xB16s16x")
_INSTANCE_UNIT = b"#"
# In a log without FMTU, a byte with one of these names numbers the IMUs or the estimator's cores.
_INSTANCE_FIELDS = (("I", "B"), ("C", "B"))
MAGIC = _SYNC + bytes([_FMT])
_CHUNK = 2**22
_MAX_MESSAGE_LENGTH = 255


class _Definition(NamedTuple):
    name: str
    length: int
    codes: str
    columns: str


class Messages(NamedTuple):
    """All the messages of one name."""

    fields: dict[str, FloatArray]
    # The number or name of the instance that each message is from, if there are instances.
    instances: NDArray[Any] | None = None


def _chunks(source: Source) -> Iterator[bytes]:
    size = source.file().seek(0, 2)
    check_size(source.path, size)
    file = source.file()
    while chunk := file.read(_CHUNK):
        yield chunk
        if source.progress:
            source.progress(file.tell() / max(size, 1))
    yield b""


def _define(body: bytes) -> tuple[int, _Definition]:
    kind, length, *texts = _DEFINITION.unpack(body)
    name, codes, columns = (text.partition(b"\0")[0].decode("latin-1") for text in texts)
    return kind, _Definition(name, length, codes, columns)


def _gather(
    source: Source, is_wanted: Callable[[str], object]
) -> tuple[dict[_Definition, bytearray], dict[_Definition, bytes]]:
    """The bodies of the wanted messages, end to end, and the units that FMTU gives."""
    lengths = {_FMT: _HEADER + _DEFINITION.size}
    bodies: dict[int, bytearray | None] = {}
    found: dict[_Definition, bytearray] = {}
    definitions: dict[int, _Definition] = {}
    units: dict[_Definition, bytes] = {}
    data, at, skipped, damaged = b"", 0, 0, 0
    for chunk in _chunks(source):
        data, at = data[at:] + chunk, 0
        # A message is looked at only once the start of the next is there too.
        last = len(data) - (_MAX_MESSAGE_LENGTH + len(_SYNC) if chunk else _HEADER - 1)
        while at < last:
            kind = data[at + len(_SYNC)]
            end = at + lengths.get(kind, 0)
            if not (at < end <= len(data) and data.startswith(_SYNC, at)):
                following = data.find(_SYNC, at + 1)
                following = last if following < 0 else following
                skipped, at = skipped + following - at, following
                continue
            # Padding at the end of the file is no damage, so it counts only before a message.
            damaged, skipped = damaged + skipped, 0
            if kind == _FMT:
                kind, definition = _define(data[at + _HEADER : end])
                if kind != _FMT and definition.length >= _HEADER:
                    lengths[kind], definitions[kind] = definition.length, definition
                    wanted = is_wanted(definition.name)
                    bodies[kind] = found.setdefault(definition, bytearray()) if wanted else None
            elif definitions[kind].name == "FMTU" and end - at == _HEADER + _UNITS.size:
                kind, letters = _UNITS.unpack(data[at + _HEADER : end])
                if kind in definitions:
                    units[definitions[kind]] = letters
            elif (body := bodies[kind]) is not None:
                body += data[at + _HEADER : end]
            at = end
    if damaged:
        warn(source.path, f"{damaged} damaged bytes of the log were passed over")
    return found, units


def _instance_field(definition: _Definition, units: bytes | None) -> int | None:
    """The position of the field that tells the instances apart, if there is such a field."""
    for n, field in enumerate(zip(definition.columns.split(","), definition.codes, strict=True)):
        if (field in _INSTANCE_FIELDS) if units is None else (units[n : n + 1] == _INSTANCE_UNIT):
            return n
    return None


def _decode(definition: _Definition, bodies: bytearray, units: bytes | None) -> Messages:
    """The fields that are numbers, scaled to their units, or none if the definition is damaged."""
    with needs("ardupilot", "pymavlink", "reading an ArduPilot log"):
        from pymavlink.DFReader import FORMAT_TO_STRUCT

    columns = definition.columns.split(",")
    if len(columns) != len(definition.codes) or not FORMAT_TO_STRUCT.keys() >= set(
        definition.codes
    ):
        return Messages({})
    layouts = [FORMAT_TO_STRUCT[code] for code in definition.codes]
    kinds = [f"S{code[:-1]}" if code.endswith("s") else f"<{code}" for code, _, _ in layouts]
    record = np.dtype([("", kind) for kind in kinds])
    if record.itemsize != definition.length - _HEADER:
        return Messages({})
    table = np.frombuffer(bodies, record)
    with np.errstate(invalid="ignore"):  # a signalling NaN is refused later, like any other
        fields = {
            column: table[f"f{n}"].astype(np.float64) / (1 / (scale or 1))
            for n, (column, (code, scale, _)) in enumerate(zip(columns, layouts, strict=True))
            if not code.endswith("s")
        }
    position = _instance_field(definition, units)
    return Messages(fields, None if position is None else table[f"f{position}"].copy())


def read_messages(source: Source, is_wanted: Callable[[str], object]) -> dict[str, Messages]:
    """The wanted messages that were logged, by name."""
    messages: dict[str, Messages] = {}
    found, units = _gather(source, is_wanted)
    for definition, bodies in found.items():
        if not bodies:
            continue
        decoded = _decode(definition, bodies, units.get(definition))
        if not decoded.fields or messages.setdefault(definition.name, decoded) is not decoded:
            warn(
                source.path,
                f"messages {definition.name!r} were passed over, as their definition is damaged",
            )
    return messages
