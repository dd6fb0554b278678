"""Finds the whole records of an MCAP file that was cut short."""

import os
from pathlib import Path
from struct import Struct

_MAGIC = b"\x89MCAP0\r\n"
_RECORD = Struct("<BQ")
_FOOTER_CODE = 2
# A footer that points at no summary, which makes a reader scan the records.
ENDING = _RECORD.pack(_FOOTER_CODE, 20) + bytes(20) + _MAGIC


def whole_length(path: Path) -> int | None:
    """Where the last whole record ends, or None if the file has its proper ending."""
    with open(path, "rb") as file:
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - len(_MAGIC), 0))
        if size > len(ENDING) and file.read() == _MAGIC:
            return None
        end = file.seek(len(_MAGIC))
        while len(start := file.read(_RECORD.size)) == _RECORD.size:
            code, length = _RECORD.unpack(start)
            # A file that was allocated and never written holds zeros, which are no record.
            if code in (0, _FOOTER_CODE) or end + _RECORD.size + length > size:
                break
            end = file.seek(length, os.SEEK_CUR)
        return end
