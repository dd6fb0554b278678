"""Finds the messages in ArduPilot's DataFlash container, and decodes them with pymavlink.

pymavlink's own reader is not used to walk the file: on a damaged definition it loops for ever or
ends the process, and it prints a line for each byte that it skips.
"""

import struct
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from framesafe._edges.extras import needs
from framesafe._engine.arrays import FloatArray
from framesafe.io._files.text import check_size
from framesafe.io._files.warnings import warn
from framesafe.io._log.source import Source

_SYNC = b"\xa3\x95"
_HEADER = len(_SYNC) + 1
# The message FMT defines the others: a type, a length, a name, the fields' codes and their names.
_FMT = 0x80
_DEFINITION = struct.Struct("<BB4s16s64s")
MAGIC = _SYNC + bytes([_FMT])
_CHUNK = 2**22
_MAX_MESSAGE_LENGTH = 255


class _Definition(NamedTuple):
    name: str
    length: int
    codes: str
    columns: str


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


def _gather(source: Source, is_wanted: Callable[[str], object]) -> dict[_Definition, bytearray]:
    """The bodies of the wanted messages, end to end."""
    lengths = {_FMT: _HEADER + _DEFINITION.size}
    bodies: dict[int, bytearray | None] = {}
    found: dict[_Definition, bytearray] = {}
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
                    lengths[kind] = definition.length
                    wanted = is_wanted(definition.name)
                    bodies[kind] = found.setdefault(definition, bytearray()) if wanted else None
            elif (body := bodies[kind]) is not None:
                body += data[at + _HEADER : end]
            at = end
    if damaged:
        warn(source.path, f"{damaged} damaged bytes of the log were passed over")
    return found


def _decode(definition: _Definition, bodies: bytearray) -> dict[str, FloatArray]:
    """The fields that are numbers, scaled to their units. Empty if the definition is damaged."""
    with needs("ardupilot", "pymavlink", "reading an ArduPilot log"):
        from pymavlink.DFReader import FORMAT_TO_STRUCT

    columns = definition.columns.split(",")
    if len(columns) != len(definition.codes) or not FORMAT_TO_STRUCT.keys() >= set(
        definition.codes
    ):
        return {}
    layouts = [FORMAT_TO_STRUCT[code] for code in definition.codes]
    kinds = [f"V{code[:-1]}" if code.endswith("s") else f"<{code}" for code, _, _ in layouts]
    record = np.dtype([("", kind) for kind in kinds])
    if record.itemsize != definition.length - _HEADER:
        return {}
    table = np.frombuffer(bodies, record)
    with np.errstate(invalid="ignore"):  # a signalling NaN is refused later, like any other
        return {
            column: table[f"f{n}"].astype(np.float64) / (1 / (scale or 1))
            for n, (column, (code, scale, _)) in enumerate(zip(columns, layouts, strict=True))
            if not code.endswith("s")
        }


def read_messages(
    source: Source, is_wanted: Callable[[str], object]
) -> dict[str, dict[str, FloatArray]]:
    """For each wanted message that was logged, its fields by name."""
    messages: dict[str, dict[str, FloatArray]] = {}
    for definition, bodies in _gather(source, is_wanted).items():
        if not bodies:
            continue
        fields = _decode(definition, bodies)
        if not fields or messages.setdefault(definition.name, fields) is not fields:
            warn(
                source.path,
                f"messages {definition.name!r} were passed over, as their definition is damaged",
            )
    return messages
