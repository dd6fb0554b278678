"""Finds the records of a tlog, and decodes their packets with pymavlink.

A record is the time of receipt, in big-endian Unix microseconds, and one MAVLink packet.
pymavlink's own reader is not used: it takes some paths for network addresses, and it changes the
process's environment to choose a version of the protocol. Only bytes are given to pymavlink.
"""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from framesafe._external.extras import needs
from framesafe.io._files.text import check_size
from framesafe.io._files.warnings import warn
from framesafe.io._log.source import Source

if TYPE_CHECKING:
    from pymavlink.dialects.v20.common import MAVLink_message

_TIME_BYTES = 8
# A time before the year 2112, and the first byte of a packet of MAVLink 1 or 2.
_RECORD_START = re.compile(rb"\x00[\x00-\x0f].{6}[\xfe\xfd]", re.DOTALL)
_VERSION_1 = 0xFE
# The bytes of a packet beside its payload: the header and the checksum, and the signature.
_OVERHEAD_1, _OVERHEAD_2, _SIGNATURE = 8, 12, 13
_MAX_RECORD = _TIME_BYTES + _OVERHEAD_2 + 255 + _SIGNATURE
# One record, and the start of the next.
_WINDOW = _MAX_RECORD + _TIME_BYTES + 1


def _first_record(data: bytes) -> tuple[int, int] | None:
    """The length and the message's id, if `data` starts with a whole record."""
    if len(data) < _TIME_BYTES + _OVERHEAD_1 or not _RECORD_START.match(data):
        return None
    header = data[_TIME_BYTES : _TIME_BYTES + _OVERHEAD_2]
    if header[0] == _VERSION_1:
        overhead, message_id = _OVERHEAD_1, header[5]
    else:
        overhead = _OVERHEAD_2 + (_SIGNATURE if header[2] & 1 else 0)
        message_id = int.from_bytes(header[7:10], "little")
    length = _TIME_BYTES + overhead + header[1]
    return (length, message_id) if length <= len(data) else None


def _is_boundary(data: bytes, position: int) -> bool:
    """Whether a record starts there, or the file ends before a record could show."""
    return len(data) <= position + _TIME_BYTES or bool(_RECORD_START.match(data, position))


def starts_with_record(start: bytes) -> bool:
    record = _first_record(start)
    return record is not None and _is_boundary(start, record[0])


def read_messages(source: Source, wanted: Container[int]) -> Iterator[tuple[int, MAVLink_message]]:
    """The time of receipt and the message, for the `wanted` ids. Damaged bytes are passed over.

    A wanted message must have the right checksum. The checksum of another message depends on its
    dialect, so such a message must only end where the next record starts.
    """
    with needs("ardupilot", "pymavlink", "reading a MAVLink telemetry log"):
        from pymavlink.dialects.v20.common import MAVError, MAVLink

    decoder, file = MAVLink(None), source.file()
    size = file.seek(0, 2)
    check_size(source.path, size)
    position = valid_bytes = 0
    while position < size:
        file.seek(position)
        data = file.read(_WINDOW)
        length, message_id = _first_record(data) or (0, -1)
        is_valid = length > 0 and message_id not in wanted and _is_boundary(data, length)
        if message_id in wanted:
            with suppress(MAVError):
                message = decoder.decode(bytearray(data[_TIME_BYTES:length]))
                is_valid = True
                yield int.from_bytes(data[:_TIME_BYTES], "big"), message
        if is_valid:
            position, valid_bytes = position + length, valid_bytes + length
        elif following := _RECORD_START.search(data, 1):
            position += following.start()
        else:
            position += _WINDOW - _TIME_BYTES
        if source.progress:
            source.progress(min(position / size, 1))
    if not valid_bytes:
        raise source.fault("the file has no record of a MAVLink telemetry log")
    if valid_bytes < size:
        warn(source.path, f"{size - valid_bytes} damaged or cut bytes of the log were passed over")
