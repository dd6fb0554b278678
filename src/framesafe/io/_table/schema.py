"""The schema of a table: what its rows and columns mean in a given format."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import inf
from types import MappingProxyType
from typing import NamedTuple

from framesafe._external.column_names import Column, key, read_name, with_bare_quaternion
from framesafe.io._files.text import Block
from framesafe.io._log.source import Source
from framesafe.io._table.dialect import Dialect
from framesafe.io._table.head import dialect_of
from framesafe.io._table.numbers import float_or_nan

# Takes the lines below the header, and blanks the lines that must not be read.
RowFilter = Callable[[Iterator[Block]], Iterator[Block]]


class SampleCounter(NamedTuple):
    """What a format knows of its column with the role "count"."""

    rate: float | None = None  # in Hz; without one, the caller must give it
    first: int = 0  # the count at the time zero


class TableSchema(NamedTuple):
    dialect: Dialect
    columns: list[Column]
    # Notes for the caller on how the file was read, such as "body 'wand'".
    details: tuple[str, ...] = ()
    # For a content such as "attitudes", why the file does not have it, if the format knows.
    missing: Mapping[str, str] = MappingProxyType({})
    # For a form such as "rpy" or "rates", a warning to give if that form is read.
    doubts: Mapping[str, str] = MappingProxyType({})
    # Units of columns that the file itself defines, and their sizes in SI.
    units: Mapping[str, Fraction] = MappingProxyType({})
    rows: RowFilter = iter
    inverse: bool = False  # the numbers are those of the world relative to the body
    counter: SampleCounter | None = None
    wraps: tuple[int, ...] = ()  # the counts at which the clock or counter may start again
    has_gaps: bool = False  # a sample that was not measured is left empty
    in_order: bool = True
    has_long_lines: bool = False  # `rows` needs only the start of a line that is too long


def counter_at(hertz: str, first: int = 0) -> SampleCounter:
    """A counter with the rate that the text `hertz` gives, if that is a positive number."""
    rate = float_or_nan(hertz)
    return SampleCounter(rate if 0 < rate < inf else None, first)


def by_header(dialect: Dialect, meanings: Mapping[str, str]) -> TableSchema:
    """Columns mean what their names say, or what `meanings` has for the `key` of the name.

    A meaning is written as a name, such as "wx (rad/s)". "(ns)" is a unit without a role.
    """
    columns = [
        read_name(meanings.get(key(name), name))._replace(name=name)
        for name in dialect.names or [""] * dialect.width
    ]
    return TableSchema(dialect, with_bare_quaternion(columns))


def by_position(source: Source, format: str, meanings: Sequence[str]) -> TableSchema:
    """Columns have the `meanings` in order, whatever a header calls them."""
    dialect = dialect_of(source)
    if len(meanings) != dialect.width and source.options.names is None:
        raise source.fault(
            f"the format {format} has {len(meanings)} columns, but the file has {dialect.width}"
        )
    return TableSchema(dialect._replace(unused=()), [read_name(meaning) for meaning in meanings])


def rates(*names: str, unit: str = "rad/s") -> dict[str, str]:
    """The meanings of a gyro's three columns."""
    return {name: f"w{axis} ({unit})" for name, axis in zip(names, "xyz", strict=True)}


def accelerations(*names: str) -> dict[str, str]:
    """The meanings of an accelerometer's three columns, in metres per second squared."""
    return {name: f"a{axis} (m/s^2)" for name, axis in zip(names, "xyz", strict=True)}


def angles(*names: str) -> dict[str, str]:
    """The meanings of roll, pitch and yaw in degrees."""
    return dict(zip(names, ("roll (deg)", "pitch (deg)", "yaw (deg)"), strict=True))


def quaternion(*names: str) -> dict[str, str]:
    """The meanings of the columns of w, x, y and z."""
    return dict(zip(names, ("qw", "qx", "qy", "qz"), strict=True))
