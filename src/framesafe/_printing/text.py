"""Values and series as plain text."""

from __future__ import annotations

from math import prod
from typing import Any

import numpy as np

from framesafe._printing.groups import Group, groups
from framesafe._printing.table import (
    GAP,
    Table,
    cells,
    check_spec,
    series_table,
    shown_rows,
    tabulate,
)
from framesafe._time.series import Series
from framesafe._values.linear.matrix import Matrix
from framesafe._values.linear.spaces import coordinate_names
from framesafe._values.rotations.dcm import DCM
from framesafe._values.shared.stored import Stored
from framesafe._values.shared.value import Value, describe

_SPACE = "  "


def value_text(value: Value, spec: str) -> str:
    """`spec` is the format of each number, or empty."""
    if not spec and not isinstance(value, Stored):
        return repr(value)  # only a user's own class knows what its numbers are
    check_spec(spec)
    if value.shape:
        return _under(f"{describe(value)}, shape {value.shape}", _batch(value, spec))
    if isinstance(value, DCM | Matrix):
        return _under(describe(value), _grid(value, spec, ""))
    phrases = [_phrase(group, spec) for group in groups(value)]
    if len(phrases) > 2:
        return _under(describe(value), phrases)
    return f"{describe(value)}: {', '.join(phrases)}"


def series_title(series: Series[Value]) -> str:
    return repr(series)[1:-1]


def series_text(series: Series[Value], spec: str) -> str:
    check_spec(spec)
    return _under(series_title(series), _lines(series_table(series, spec)))


def _under(title: str, lines: list[str]) -> str:
    return f"\n{_SPACE}".join([title, *lines])


def _phrase(group: Group, spec: str) -> str:
    texts = cells(group, spec)
    if len(texts) == 1:
        return f"{group.title} {texts[0]}"
    if group.names != ("x", "y", "z"):
        texts = [f"{name}={text}" for name, text in zip(group.names, texts, strict=True)]
    return f"{group.title} ({', '.join(texts)}) {group.unit}".strip()


def _batch(batch: Value, spec: str) -> list[str]:
    items: list[tuple[str, Value] | None] = []
    for row in shown_rows(prod(batch.shape)):
        index = None if row is None else [int(n) for n in np.unravel_index(row, batch.shape)]
        items.append(None if index is None else (str(index), batch[tuple(index)]))
    if not isinstance(batch, DCM | Matrix):
        return _lines(tabulate("", items, spec))
    lines = []
    for item in items:
        lines += (
            _grid(item[1], spec, item[0]) if item and isinstance(item[1], DCM | Matrix) else [GAP]
        )
    return lines


def _grid(matrix: DCM[Any, Any] | Matrix[Any, Any], spec: str, corner: str) -> list[str]:
    """A row for each coordinate of the target, and a column for each of the source."""
    columns, texts = coordinate_names(matrix.source), iter(cells(groups(matrix)[0], spec))
    rows = [[name, *[next(texts) for _ in columns]] for name in coordinate_names(matrix.target)]
    return _lines(Table([], [corner, *columns], rows))


def _lines(table: Table) -> list[str]:
    if not table.rows:
        return []
    body = [table.names, *table.rows]
    widths = [max(map(len, column)) for column in zip(*body, strict=True)]
    headings, start = [], 0
    for heading, span in table.headings:
        room = sum(widths[start : start + span]) + len(_SPACE) * (span - 1)
        widths[start] += max(len(heading) - room, 0)
        headings.append(
            f" {heading} ".center(room, "-") if 0 < len(heading) < room - 3 else heading.rjust(room)
        )
        start += span
    lines = [headings, *[list(map(str.rjust, row, widths)) for row in body]]
    return [text for line in lines if (text := _SPACE.join(line).rstrip())]
