"""Turns the lines of a table into stamps and numbers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray, IntArray
from framesafe._remedies import Message, message_of
from framesafe._time.stamps import BILLION
from framesafe.io._files.text import Block
from framesafe.io._table.dates import date_parts
from framesafe.io._table.dialect import COMMENTS, Dialect, is_skipped, split
from framesafe.io._table.numbers import (
    COMMA_DOUBT,
    DECIMAL_COMMA,
    as_python,
    is_ambiguous,
    is_grouped,
    is_number,
)
from framesafe.io._table.selection import Plan
from framesafe.io._table.stamps import WIDTH, parse_stamp, parse_stamps


class Rows(NamedTuple):
    lines: IntArray
    stamps: IntArray  # the count of rows before, where there is no time column
    numbers: FloatArray
    faults: list[tuple[int, str]]


def _are_seconds_and_fractions(seconds: IntArray | int, fractions: IntArray | int) -> bool:
    return not np.any((seconds % BILLION != 0) | (fractions < 0) | (fractions >= BILLION))


class RowParser:
    def __init__(self, dialect: Dialect, plan: Plan, has_gaps: bool) -> None:
        self._dialect, self._plan, self._has_gaps = dialect, plan, has_gaps
        self._powers = plan.clock.powers
        self._comma: bool | None = None
        self.count = self.gaps = 0
        self.has_dates = False

    def parse(self, block: Block) -> Rows:
        first, lines = block
        numbers = np.arange(first, first + len(lines), dtype=np.int64)
        text = "\n".join(lines)
        plain = self._comma is not None and not any(mark[0] in text for mark in COMMENTS)
        table = self._all_at_once(lines) if plain else None
        if table is None:
            keep = [not (is_skipped(line) or line == self._dialect.header) for line in lines]
            lines, numbers = (
                [line for line, kept in zip(lines, keep, strict=True) if kept],
                numbers[keep],
            )
            self._find_decimal_mark(lines)
            table = self._all_at_once(lines)
        rows = Rows(numbers, *table, []) if table else self._one_by_one(lines, numbers)
        self.count += len(lines)
        return rows

    def _find_decimal_mark(self, lines: list[str]) -> None:
        for line in lines:
            if self._comma is not None:
                return
            fields = dict(enumerate(split(line, self._dialect.separator)))
            texts = (fields.get(index, "") for index in (*self._plan.indices, *self._powers))
            used = "".join(filter(self._shows_decimal_mark, texts))
            if ("," in used) != ("." in used):
                self._comma = "," in used

    def _shows_decimal_mark(self, text: str) -> bool:
        if is_ambiguous(text):
            # Spreadsheets separate by semicolons where the comma is the decimal mark.
            return "," in text and self._dialect.separator == ";"
        return not (is_grouped(text) or date_parts(text))

    def _all_at_once(self, lines: list[str]) -> tuple[IntArray, FloatArray] | None:
        """NumPy's parser, which takes a block only if each of its lines is a clean row."""
        separator, width, plan = self._dialect.separator, self._dialect.width, self._plan
        if not lines or is_skipped(lines[0]) or (self._comma and separator == ","):
            return None
        fields = max(width, len(split(lines[0], separator)))
        kinds = [
            "f8" if n in plan.indices else f"S{WIDTH if n in self._powers else 1}"
            for n in range(fields)
        ]
        if self._comma:
            lines = "\n".join(lines).translate(DECIMAL_COMMA).split("\n")
        try:
            table = np.loadtxt(
                lines, ",".join(kinds), comments=None, delimiter=separator, quotechar='"', ndmin=1
            )
        except ValueError:
            return None
        if len(table) != len(lines) or any(
            (table[f"f{n}"] != b"").any() for n in range(width, fields)
        ):
            return None
        stamps = self._all_stamps([table[f"f{n}"] for n in self._powers], len(lines))
        return (
            None if stamps is None else (stamps, np.stack([table[f"f{n}"] for n in plan.indices]).T)
        )

    def _all_stamps(self, columns: list[NDArray[np.bytes_]], count: int) -> IntArray | None:
        if not columns:
            return np.arange(self.count, self.count + count, dtype=np.int64)
        stamps, *rest = map(parse_stamps, columns, self._powers.values())
        for fraction in rest:
            if (
                stamps is None
                or fraction is None
                or not _are_seconds_and_fractions(stamps, fraction)
            ):
                return None
            stamps += fraction
        return stamps

    def _one_by_one(self, lines: list[str], numbers: IntArray) -> Rows:
        kept, stamps, rows, faults = [], [], [], []
        for count, (line, number) in enumerate(
            zip(lines, numbers.tolist(), strict=True), self.count
        ):
            fields = split(line.rstrip("\0\x1a"), self._dialect.separator)
            if self._has_gaps and not any(fields[n] for n in self._plan.indices if n < len(fields)):
                self.gaps += 1
                continue
            try:
                self._check_width(fields)
                stamp = self._time(fields) if self._powers else count
                rows.append([self._number(fields[index], index) for index in self._plan.indices])
            except ValueError as error:
                faults.append((number, message_of(error)))
            else:
                kept.append(number)
                stamps.append(stamp)
        table = np.array(rows).reshape(len(rows), len(self._plan.indices))
        return Rows(np.array(kept, np.int64), np.array(stamps, np.int64), table, faults)

    def _check_width(self, fields: list[str]) -> None:
        width = self._dialect.width
        if len(fields) < width or any(fields[width:]):
            raise ValueError(f"the row has {len(fields)} columns, not {width}")

    def _time(self, fields: list[str]) -> int:
        parts = [self._stamp(fields[index], power) for index, power in self._powers.items()]
        if len(parts) > 1 and not (self.has_dates or _are_seconds_and_fractions(*parts)):
            texts = " and ".join(f"{fields[index]!r:.60}" for index in self._powers)
            raise ValueError(f"the times {texts} are not whole seconds and a part of one")
        return sum(parts)

    def _stamp(self, text: str, power: int) -> int:
        if not is_number(text) and date_parts(text):
            self.has_dates = True
            return parse_stamp(text, power)
        try:
            return parse_stamp(as_python(text, self._comma), power, text)
        except ValueError as error:
            raise ValueError(Message(message_of(error), self._hint(text))) from None

    def _number(self, text: str, index: int) -> float:
        try:
            return float(as_python(text, self._comma).replace("_", "?"))
        except ValueError:
            column = repr(self._dialect.names[index]) if self._dialect.names else index + 1
            fault = f"has {text!r:.60}, which is not a number" if text else "is empty"
            raise ValueError(f"the column {column} {fault}{self._hint(text)}") from None

    def _hint(self, text: str) -> str:
        if is_grouped(text):
            return " (save the numbers without thousands separators)"
        if self._comma is None and is_ambiguous(text):
            return COMMA_DOUBT
        ours, other = ",." if self._comma else ".,"
        return f" (the file's decimal mark is {ours!r})" if other in text else ""
