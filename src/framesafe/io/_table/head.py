"""What formats ask of the first lines of a table."""

import re
from collections.abc import Collection
from itertools import islice

from framesafe._external.column_names import key
from framesafe.io._files.text import check_lengths
from framesafe.io._log.source import HEAD_LINES, Source
from framesafe.io._table.dialect import Dialect, is_row, is_skipped, sniff, split
from framesafe.io._table.quotes import join_quoted

_RATE = re.compile(
    r"(?:update|sample|sampling|output)[ _]?rate[:=\s,;\"]{1,9}(\d{1,9}(?:[.,]\d{1,9})?)"
    r" ?(?:hz|[,;\t\"]|$)",
    re.IGNORECASE | re.MULTILINE,
)
_SCALE = re.compile(
    r"(?:gyr|acc)[a-z]{0,10}[ _.]?(?:scale|sensitivity)|\b(?:counts|lsb)\b", re.IGNORECASE
)


def _preamble(source: Source) -> str:
    rows = (index for index, line in enumerate(source.head) if is_row(line))
    # A header may stand below one line of numbers.
    return "\n".join(source.head[: next(islice(rows, 1, None), None)]).lower()


def mentions(source: Source, *words: str) -> bool:
    """Whether any of `words`, which are in lower case, stands above the rows."""
    preamble = source.once(_preamble)
    return any(word in preamble for word in words)


def _sniff(source: Source, names: Collection[str] = ()) -> Dialect | None:
    check_lengths(source.path, source.head, 1)
    chosen = {name.lower() for name in source.options.roles.values() if isinstance(name, str)}
    return sniff(join_quoted(source.head[:HEAD_LINES]), chosen.union(names))


def find_dialect(source: Source, names: Collection[str] = ()) -> Dialect | None:
    """How the table is written. `names`, in lower case, help to find its header."""
    return _sniff(source, names) if names else source.once(_sniff)


def dialect_of(source: Source, names: Collection[str] = ()) -> Dialect:
    """`find_dialect`, for a file that must be a table."""
    if dialect := find_dialect(source, names):
        return dialect
    cause = f"there is no row of three or more numbers in the first {HEAD_LINES} lines"
    raise source.fault(cause if "".join(source.head).strip() else "the file is empty")


def header_names(source: Source, names: Collection[str] = ()) -> list[str]:
    """The `key` of the name of each column, or none."""
    dialect = find_dialect(source, names)
    return list(map(key, (dialect and dialect.names) or ()))


def first_row(source: Source, dialect: Dialect) -> dict[str, str]:
    """The fields of the first row, by the `key` of the name of each column."""
    line = next(
        (line for line in join_quoted(source.head)[dialect.start :] if not is_skipped(line)), ""
    )
    names = map(key, dialect.names or ())
    return dict(zip(names, split(line, dialect.separator), strict=False))


def stated_rate(source: Source, dialect: Dialect) -> str:
    """The number in a line such as "Sample rate: 50 Hz" above the rows, or an empty text."""
    match = _RATE.search("\n".join(source.head[: dialect.start]))
    return match[1] if match else ""


def stated_scale(source: Source, dialect: Dialect) -> str:
    """A line such as "gyro_scale: 0.001" above the names of the columns, or an empty text."""
    above = (line for line in source.head[: dialect.start] if line != dialect.header)
    return next(filter(_SCALE.search, above), "")
