"""Finds how a table is written: its separator, its header and where its rows begin."""

import csv
import re
from collections.abc import Collection
from itertools import islice, zip_longest
from statistics import mode
from typing import NamedTuple

from framesafe._external.column_names import is_unit, read_name
from framesafe.io._table.numbers import is_number

COMMENTS = ("#", "%", "//")
_SEPARATORS = (";", "\t", ",", "|", None)  # None is any run of white space
_NAME = re.compile(r"""(?:"[^"]*"|[^\s"]+)(?:\s+[(\[][^)\]]{0,100}[)\]])?""")
_ERROR_CELL = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!)(?![^\s,;|\"])")  # as spreadsheets write them
_FILLER = ' \t;,|"\xa0\x00\x1a'
# With fewer numbers or known names than this, a line may as well be a title.
_MIN_FIELDS = 3
_SAMPLE_ROWS = 9  # their majority decides the separator and the width


class Dialect(NamedTuple):
    separator: str | None
    names: list[str] | None
    header: str | None
    start: int  # the index of the first line of the body
    width: int
    unused: tuple[str, ...] = ()  # names at the end of the header, for which rows have no field


def is_skipped(line: str) -> bool:
    """Whether a line is blank or a comment."""
    text = line.strip(_FILLER)
    return not text or (text.startswith(COMMENTS) and not _ERROR_CELL.match(text))


def split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return [field.strip('"') for field in line.partition(" #")[0].split()]
    if '"' not in line:
        return [field.strip() for field in line.split(separator)]
    quoted = csv.reader([line.replace("\0", "")], delimiter=separator, skipinitialspace=True)
    return [field.strip() for field in next(quoted)]


def _trimmed(fields: list[str]) -> list[str]:
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _numbers(line: str, separator: str | None) -> int:
    fields = split(line, separator)
    count = sum(map(is_number, fields))
    # Cut at its spaces, a header of "Element 11, Element 12" has numbers too, but no majority.
    return count if separator or 2 * count > len(fields) else 0


def is_row(line: str) -> bool:
    return not is_skipped(line) and any(
        _numbers(line, separator) >= _MIN_FIELDS for separator in _SEPARATORS
    )


def _names(line: str, separator: str | None) -> list[str]:
    if is_skipped(line):
        # As in "# format: t x y z # version 2"
        line = re.sub(r'^ *("?)[#%/]*( *\w+: )?| #.*', r"\1", line)
    if separator is None:
        return [name.strip('"') for name in _NAME.findall(line)]
    return _trimmed(split(line, separator))


def _shape(lines: list[str], rows: list[int]) -> tuple[str | None, int]:
    """The separator and the number of columns that most of `rows` have."""
    sample = [lines[index] for index in rows]
    separator = max(_SEPARATORS, key=lambda s: sum(_numbers(line, s) for line in sample))
    return separator, mode(len(_trimmed(split(line, separator))) for line in sample)


def _roles(names: list[str]) -> set[str | None]:
    return {read_name(name).role for name in names} - {None}


def _under_groups(above: str, names: list[str], separator: str | None) -> list[str]:
    """Names such as X, Y and Z with that of their group, which stands in the line `above`."""
    is_axis = [name[:2].strip().lower() in ("w", "x", "y", "z") for name in names]
    if not separator or is_skipped(above) or sum(is_axis) < _MIN_FIELDS:
        return names
    merged, group = [], ""
    for over, name, axis in zip_longest(_names(above, separator), names, is_axis, fillvalue=""):
        group = str(over or group)
        merged.append(f"{group} {name}".strip() if axis else str(name or over))
    return merged if len(_roles(merged)) > len(_roles(names)) else names


def _known_header(
    lines: list[str], start: int, rows: list[int], wanted: Collection[str]
) -> Dialect | None:
    """The line between `start` and the rows that has the most names that mean something."""
    separator, width = _shape(lines, rows)
    widest = len(split(lines[rows[0]], separator))
    best, found, above = (False, _MIN_FIELDS), None, ""
    for index in range(start, rows[0]):
        # A comment may be written with another separator, but must then fit the rows.
        comment = is_skipped(lines[index])
        for own in _SEPARATORS[::-1] if comment else [separator]:
            names = _names(lines[index], own)
            fits = not comment or width <= len(names) <= widest
            if not (fits or (own == separator and _may_be_cut(names, widest, separator))):
                continue
            score = _score(names, wanted)
            names = names if comment else _under_groups(above, names, separator)
            score = max(score, _score(names, wanted)) if above and not comment else score
            if score >= _MIN_FIELDS and (fits, score) >= best:
                best, found = (fits, score), (index, names)
        above = above if comment else lines[index]
    return found and _cut_to_rows(_below_header(lines, found[0], separator, found[1]), lines)


def _score(names: list[str], wanted: Collection[str]) -> int:
    return sum(name.lower() in wanted or bool(read_name(name).role) for name in names)


def _may_be_cut(names: list[str], width: int, separator: str | None) -> bool:
    """Whether the names beyond `width` can be dropped.

    Between spaces, an extra name may be half of a name of two words, which would shift the rest.
    """
    return len(names) > width and bool(separator or _score(names[:width], ()) == width)


def _cut_to_rows(dialect: Dialect, lines: list[str]) -> Dialect:
    """Drops the names at the end for which no row has a field."""
    widest = 0
    for line in filter(is_row, lines[dialect.start :]):
        widest = max(widest, len(split(line, dialect.separator)))
        if widest >= dialect.width:
            return dialect
    names = dialect.names or []
    if not (widest and _may_be_cut(names, widest, dialect.separator)):
        return dialect
    return dialect._replace(names=names[:widest], width=widest, unused=tuple(names[widest:]))


def sniff(lines: list[str], wanted: Collection[str]) -> Dialect | None:
    """The dialect of a file that starts with `lines`. `wanted` are names that the caller knows."""
    rows = list(islice((index for index, line in enumerate(lines) if is_row(line)), _SAMPLE_ROWS))
    if not rows:
        return None
    if dialect := _known_header(lines, 0, rows, wanted):
        return dialect
    if len(rows) > 1 and (dialect := _known_header(lines, rows[0] + 1, rows[1:], wanted)):
        # One line of numbers above the header is metadata, unless it is a whole row.
        whole = _numbers(lines[rows[0]], dialect.separator) == dialect.width
        return dialect._replace(start=rows[0]) if whole else dialect
    # No name is known. A word for each column is still a header, if only units follow it.
    separator, width = _shape(lines, rows)
    for index in reversed(range(rows[0])):
        if not is_skipped(lines[index]) and len(names := _names(lines[index], separator)) == width:
            dialect = _below_header(lines, index, separator, names)
            if all(map(is_skipped, lines[dialect.start : rows[0]])):
                return dialect
            break
    return Dialect(None if separator == "\t" else separator, None, None, rows[0], width)


def _below_header(lines: list[str], at: int, separator: str | None, names: list[str]) -> Dialect:
    """Takes in a row of units, if one follows the header."""
    below = lines[at + 1]
    units = [unit.strip("()[]- ") for unit in _names(below, separator)]
    fits = len(units) == len(names) or (separator and len(units) < len(names))
    plain = not (below == lines[at] or is_skipped(below) or re.search(r"(?<![-^])\d", below))
    if fits and plain and (any(map(is_unit, units)) or not any(units)):
        names = [f"{name} ({unit})" if unit else name for name, unit in zip_longest(names, units)]
        return Dialect(separator, names, lines[at], at + 2, len(names))
    return Dialect(separator, names, lines[at], at + 1, len(names))
