"""Decodes a text file and gives its lines in blocks, within fixed limits."""

import codecs
from collections.abc import Callable, Iterator
from os import fstat
from typing import BinaryIO

from framesafe._external.names import FilePath
from framesafe.errors import FileFormatError
from framesafe.io._files.other_formats import refuse_other_format

LARGEST = 4 * 2**30
MAX_LINE_LENGTH = 65_536
_BLOCK = 2**19
_ENCODING_SAMPLE = 256  # bytes in which zeros are counted, to tell UTF-16 and binary files
_MAX_STRAY_ZEROS = 2  # a logger may leave a few in its text
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

Progress = Callable[[float], object]
# The number of the first line, and the lines.
Block = tuple[int, list[str]]


def check_size(path: FilePath, size: int) -> None:
    if size > LARGEST:
        raise FileFormatError(path, f"the file is larger than the limit of {LARGEST >> 30} GiB")


def _encoding(path: FilePath, start: bytes) -> str:
    refuse_other_format(path, start)
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    text = start[:_ENCODING_SAMPLE].rstrip(b"\0\x1a")
    even, odd = text[::2].count(0), text[1::2].count(0)
    # In UTF-16, every other byte of ASCII text is zero. Half of the text may be other characters.
    if min(even, odd) == 0 and max(even, odd) > len(text) / 4:
        return "utf-16-be" if even else "utf-16-le"
    if even + odd > _MAX_STRAY_ZEROS:
        raise FileFormatError(path, "the file is not text")
    return "utf-8"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 can only be in names and comments, so a guess does no harm."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("framesafe-legacy", _as_windows_1252)


def _decoder(path: FilePath, start: bytes) -> codecs.IncrementalDecoder:
    return codecs.getincrementaldecoder(_encoding(path, start))("framesafe-legacy")


def _with_unix_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def check_lengths(path: FilePath, lines: list[str], first: int) -> None:
    if max(map(len, lines), default=0) > MAX_LINE_LENGTH:
        at = first + next(n for n, line in enumerate(lines) if len(line) > MAX_LINE_LENGTH)
        raise FileFormatError(
            path, f"the line is longer than the limit of {MAX_LINE_LENGTH} characters", at
        )


def first_lines(path: FilePath, file: BinaryIO, count: int) -> list[str]:
    """Up to `count` lines of the first block. A long line is cut just past the limit."""
    check_size(path, fstat(file.fileno()).st_size)
    chunk = file.read(_BLOCK)
    whole = len(chunk) < _BLOCK
    text = _with_unix_newlines(_decoder(path, chunk).decode(chunk, whole).replace("\ufeff", ""))
    lines = text.split("\n", count)
    if len(lines) > count or not (whole or len(lines[-1]) > MAX_LINE_LENGTH):
        lines.pop()
    return [line[: MAX_LINE_LENGTH + 1] for line in lines]


def read_blocks(
    path: FilePath, file: BinaryIO, progress: Progress | None = None, cut: bool = False
) -> Iterator[Block]:
    """A line beyond the limit of length is an error, unless it may be `cut` there."""
    size = fstat(file.fileno()).st_size
    check_size(path, size)
    chunk = file.read(_BLOCK)
    decoder = _decoder(path, chunk)
    number, done, rest = 1, 0, ""
    while chunk:
        done += len(chunk)
        check_size(path, done)
        following = file.read(_BLOCK)
        text = rest + decoder.decode(chunk, not following).replace("\ufeff", "")
        # A CR at the end of a chunk may be half of a CRLF.
        held = "\r" if following and text.endswith("\r") else ""
        lines = _with_unix_newlines(text.removesuffix(held)).split("\n")
        if cut:
            lines = [line[:MAX_LINE_LENGTH] for line in lines]
        check_lengths(path, lines, number)
        rest = lines.pop() + held if following or not lines[-1] else ""
        yield number, lines
        number, chunk = number + len(lines), following
        if progress and size:
            progress(done / size)
