"""The columns of a data frame as the text of a CSV file."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from framesafe._external.dataframes import Column
from framesafe.io._table.dialect import COMMENTS

_BLOCK = 8192
_LONGEST_TEXT = 1000  # keeps a row within the limit on the length of a line


def _quoted(text: str) -> str:
    return '"' + " ".join(text[:_LONGEST_TEXT].split()).replace('"', '""') + '"'


def _field(cell: object, is_first: bool) -> str:
    if isinstance(cell, int | float | np.number):
        return str(cell)
    text = "" if cell is None else str(cell).strip()
    # A row must not look like a comment or a blank line.
    if is_first and text.lstrip(' ;,|"').startswith(COMMENTS):
        text = f"_{text}"
    return _quoted(text) if text else "nan"


def _fields(cells: NDArray[Any], is_first: bool) -> list[str]:
    if cells.dtype.kind in "mM":
        # As a date, a time is exact, and means the same whatever unit its column is named for.
        dates = cells if cells.dtype.kind == "M" else np.datetime64(0, "s") + cells
        return list(np.datetime_as_string(dates).tolist())
    if cells.dtype.kind in "fiu":
        return list(map(str, cells.tolist()))
    return [_field(cell, is_first) for cell in cells]


def as_csv(columns: Sequence[Column], with_header: bool) -> Iterator[bytes]:
    """The table as the readers take it, with one line for each row, and every digit."""
    if with_header:
        yield _encoded([",".join(_quoted(column.name) for column in columns)])
    for start in range(0, len(columns[0].cells), _BLOCK):
        fields = [_fields(c.cells[start : start + _BLOCK], not n) for n, c in enumerate(columns)]
        yield _encoded(list(map(",".join, zip(*fields, strict=True))))


def _encoded(lines: list[str]) -> bytes:
    return "\n".join([*lines, ""]).encode(errors="replace")
