"""Puts a row back on one line where a quoted field has line breaks."""

import re
from collections.abc import Iterable, Iterator

from framesafe.io._files.text import MAX_LINE_LENGTH, Block
from framesafe.io._table.dialect import is_row, is_skipped

MAX_QUOTED_LINES = 100
_OPENS = re.compile(r'(?:^|[,;\t|]) ?"(?:[^"]|"")*$')
_CLOSES = re.compile(r'((?:[^"]|"")*)" *(?:[,;\t|]|$)')


def _is_open(line: str) -> bool:
    return line.count('"') % 2 == 1 and not is_skipped(line) and bool(_OPENS.search(line))


def _end(lines: list[str], start: int) -> int:
    """Where the row ends that is open at `start`. A stray quote must not swallow other rows."""
    size = len(lines[start])
    for index in range(start + 1, min(start + MAX_QUOTED_LINES, len(lines))):
        line = lines[index]
        closing = _CLOSES.match(line)
        size += len(line) + 1
        if size > MAX_LINE_LENGTH or is_row(closing[1] if closing else line):
            break
        if closing and line.count('"') % 2:
            return index
        if not closing and line.count('"') % 2:
            break
    return start


def join_quoted(lines: list[str]) -> list[str]:
    """Joins the lines of each row. Blank lines take their place, so line numbers stay."""
    if '"' not in "".join(lines):
        return lines
    lines = list(lines)
    for start, line in enumerate(lines):
        if _is_open(line) and (end := _end(lines, start) + 1) > start + 1:
            lines[start:end] = [" ".join(lines[start:end]), *[""] * (end - start - 1)]
    return lines


def join_quoted_blocks(blocks: Iterable[Block]) -> Iterator[Block]:
    """`join_quoted`, also where a row lies across two blocks."""
    held: list[str] = []
    end = 1
    for first, block in blocks:
        first, end, lines = first - len(held), first + len(block), join_quoted(held + block)
        last = range(max(len(lines) - MAX_QUOTED_LINES, 0), len(lines))
        cut = next((n for n in last if '"' in lines[n] and _is_open(lines[n])), len(lines))
        held = lines[cut:]
        yield first, lines[:cut]
    if held:
        yield end - len(held), held
