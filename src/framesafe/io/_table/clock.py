"""Decides where the times of a table come from, and what they count."""

import re
from fractions import Fraction
from itertools import pairwise
from math import floor, isfinite, log10
from statistics import median_low
from typing import NamedTuple

from framesafe._external.column_names import TIME_UNITS, split_unit_of_time
from framesafe._remedies import Option
from framesafe._time.stamps import BILLION, LIMIT_SECONDS
from framesafe.io._files.warnings import warn
from framesafe.io._table.columns import Table
from framesafe.io._table.dates import date_parts
from framesafe.io._table.numbers import float_or_nan

# Units that only a file can give: the power of ten of nanoseconds, and a further factor.
_UNITS = {unit: (power, 1) for unit, power in TIME_UNITS.items()} | {
    "100us": (5, 1),
    "h": (9, 3600),
}
_UNITS |= dict.fromkeys(("min", "mins", "minute", "minutes"), (9, 60))
_UNITS |= dict.fromkeys(("d", "day", "days"), (9, 86400))
_COLUMNS, _RATE = Option("columns"), Option("rate")
_STAMP = re.compile(r".*(stamp|time)|t|tv|")
# These names mean a sample count only if the caller gives a rate.
_COUNT = re.compile(
    r"(frame|packet|sample)?[ _]?(|count|counter|number|index|id)|seq", re.IGNORECASE
)


class Clock(NamedTuple):
    # The columns whose sum is the time, and the power of ten that makes each a whole number.
    # With none, rows are counted.
    powers: dict[int, int]
    period: Fraction = Fraction(1)  # of one step of that whole number, in nanoseconds
    first: int = 0
    is_assumed: bool = False  # nothing says that the unit is seconds
    details: tuple[str, ...] = ()
    is_stamped: bool = False  # the file has times, and not only a count


def _numbers(table: Table, index: int) -> list[float]:
    return [number for number in map(float_or_nan, table.fields(index)) if isfinite(number)]


def units_in_range(numbers: list[float]) -> list[str]:
    """The units in which times like these are within the limit."""
    size = abs(median_low(numbers or [0]))
    return [unit for unit, power in TIME_UNITS.items() if size < LIMIT_SECONDS * 10 ** (9 - power)]


def _fraction(table: Table, index: int) -> dict[int, int]:
    """The column that has the fraction of the time, as in `sec,nanosec`, and its power.

    It is the next column, or has the same name but for the unit.
    """
    stem, unit = split_unit_of_time(table.columns[index].name)
    seconds = _numbers(table, index)
    if unit not in ("s", None) or not seconds or not all(map(float.is_integer, seconds)):
        return {}
    for other in (*range(index + 1, len(table.columns)), *range(index)):
        other_stem, other_unit = split_unit_of_time(table.columns[other].name)
        belongs = other_stem == stem or (other_stem == "" and other == index + 1)
        if belongs and other_unit and other_unit != "s":
            power = TIME_UNITS[other_unit]
            fits = all(0 <= part < 10 ** (9 - power) for part in _numbers(table, other))
            return {other: power} if fits else {}
    return {}


def _time_of_day(table: Table, index: int) -> dict[int, int]:
    """The next column and its power, if it has the time of day for the date at `index`."""
    day, time = (date_parts("".join(table.fields(n)[:1])) for n in (index, index + 1))
    is_date_and_time = "year" in day and "hour" not in day and "hour" in time and "year" not in time
    return {index + 1: 9} if is_date_and_time and index + 1 < len(table.columns) else {}


def _time_columns(table: Table) -> list[int]:
    named = table.candidates("time") or [
        index
        for index, column in enumerate(table.columns)
        if _STAMP.fullmatch(split_unit_of_time(column.name)[0])
        and column.name
        and _fraction(table, index)
    ]
    seconds = {n for index in named for n in _fraction(table, index) | _time_of_day(table, index)}
    return [index for index in named if index not in seconds]


def _from_stamps(table: Table, index: int) -> Clock:
    given, (name, _, own) = table.options.time_unit, table.columns[index]
    if own and not given and own in table.schema.units:
        tick = table.schema.units[own] * BILLION
        power = min(max(floor(log10(tick)), 0), 9)
        return Clock({index: power}, tick / 10**power)
    rest = _fraction(table, index) | _time_of_day(table, index)
    if rest and given in (None, "s"):
        return Clock({index: 9} | rest)
    if not given and own not in (None, "utc", *_UNITS):
        raise table.fault(
            f"the column {name!r} has the unknown unit {own!r}: pass ",
            Option("time_unit"),
            " if that is s, ms, us or ns, or else ",
            table.option({"time": index}),
            " and ",
            _RATE,
            " with its ticks per second",
        )
    unit = given or (own if own in _UNITS else None)
    possible = units_in_range(_numbers(table, index))
    if not given and possible == ["ns"]:
        return Clock({index: 0}, details=() if unit == "ns" else ("times in ns",))
    if not given and possible and (unit or "s") in TIME_UNITS.keys() - possible:
        raise table.fault(
            f"times such as {table.fields(index)[0]:.40} are too large to be in {unit or 's'}: "
            "pass ",
            Option("time_unit"),
            f" ({' or '.join(possible)})",
        )
    power, factor = _UNITS[unit or "s"]
    return Clock({index: power}, Fraction(factor), is_assumed=unit is None)


def _at_rate(index: int | None, rate: float, first: int = 0) -> Clock:
    powers = {} if index is None else {index: 0}
    return Clock(powers, BILLION / Fraction(float(rate)), first, details=(f"{rate:g} Hz",))


def _at_given_rate(table: Table, rate: float) -> Clock:
    if "time" in table.chosen:
        index = table.chosen["time"]
        if index is not None and not all(map(float.is_integer, _numbers(table, index))):
            raise table.fault(_RATE, " is for a count, but the times are not whole: leave it out")
        return _at_rate(index, rate)
    counts = table.candidates("count")
    if counts and (counter := table.schema.counter):
        return _at_rate(counts[0], rate, counter.first)
    if _time_columns(table):
        raise table.fault(
            "the file has its own times: leave out ",
            _RATE,
            ", or pass ",
            table.option({"time": None}),
            " as well to count rows in their place",
        )
    counts = counts or [
        n for n, c in enumerate(table.columns) if c.name and _COUNT.fullmatch(c.name)
    ]
    if not counts:
        return _at_rate(None, rate)
    numbers = _numbers(table, counts[0])
    steps = {after - before for before, after in pairwise(numbers)}
    skips = steps and 1 not in steps and table.schema.in_order
    if skips or not all(map(float.is_integer, numbers)):
        raise table.fault(
            f"the column {table.columns[counts[0]].name!r} does not step by 1: pass ",
            table.option({"time": None}),
            " if ",
            _RATE,
            " is that of the rows, or ",
            table.option({"time": counts[0]}),
            " if it is that of the count",
        )
    return _at_rate(counts[0], rate)


def _counted(table: Table, index: int | None) -> Clock:
    """Without a rate, each count is taken as one second, or as one of the caller's unit."""
    unit, counter = table.options.time_unit, table.schema.counter
    if counter and counter.rate and not unit:
        cause = f"each count was taken for a second, though the file says {counter.rate:g} Hz"
        warn(table.path, cause, ": leave the time out of ", _COLUMNS, " to use that")
    power = TIME_UNITS[unit or "s"]
    details = (f"counted as 1 {unit or 's'} each, since there are no times",)
    if index is None:
        return Clock({}, Fraction(10**power), details=details)
    return Clock({index: power}, details=details)


def find_clock(table: Table, used: list[int]) -> Clock:
    """`used` are the columns that are read for the values."""
    options, counter = table.options, table.schema.counter
    if options.times is not None:
        return Clock({})
    if options.rate is not None:
        return _at_given_rate(table, options.rate)
    if "time" in table.chosen:
        index = table.chosen["time"]
        if index is None or (counter and table.columns[index].role == "count"):
            return _counted(table, index)
    if times := _time_columns(table):
        return _from_stamps(table, table.one_of("time", times))._replace(is_stamped=True)
    count = next(iter(table.candidates("count")), None)
    if counter and options.names is None and not options.time_unit:
        if counter.rate is None:
            raise table.fault(
                "the file counts its samples, but not how fast: pass ", _RATE, " in Hz"
            )
        return _at_rate(count, counter.rate, counter.first)
    # Rows or packets are counted only if no column is left that could be the time.
    if any(not column.role and n not in used for n, column in enumerate(table.columns)):
        raise table.fault(
            "no column is named as the time: give its name or position as the role time in ",
            _COLUMNS,
            "; or, if there is none, pass ",
            _RATE,
            " in Hz",
        )
    return _counted(table, count)
