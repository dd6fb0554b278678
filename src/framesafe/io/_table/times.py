"""From the stamps that were parsed to the times of the series."""

import numpy as np

from framesafe._engine.arrays import IntArray
from framesafe._external.column_names import TIME_UNITS, read_name
from framesafe._external.names import FilePath
from framesafe._remedies import Message, Option, message_of
from framesafe._time.stamps import BILLION, LIMIT_SECONDS
from framesafe.errors import FileFormatError
from framesafe.io._files.text import read_blocks
from framesafe.io._files.warnings import warn
from framesafe.io._log.jumps import unwrapped
from framesafe.io._table.clock import Clock, units_in_range
from framesafe.io._table.dialect import is_skipped
from framesafe.io._table.numbers import COMMA_DOUBT, float_or_nan, is_ambiguous
from framesafe.io._table.stamps import parse_stamp

# A spreadsheet's numbers for the days from 1970 to 2100.
_DAY_NUMBERS = range(25_569 * BILLION, 73_051 * BILLION)
_MILLISECOND = 10**6


def read_times(path: FilePath, unit: str | None) -> IntArray:
    """The times in a file that has one on each line."""
    stamps: list[int] = []
    has_commas = False
    with open(path, "rb") as file:
        for first, lines in read_blocks(path, file):
            for number, line in enumerate(lines, first):
                text = line.strip(' \t;,"')
                if not stamps and (header := read_name(text)).role == "time":
                    unit = unit or (header.unit if header.unit in TIME_UNITS else None)
                elif not is_skipped(line):
                    if "," in text and not has_commas and is_ambiguous(text):
                        cause = f"the time {text!r} is not read{COMMA_DOUBT}"
                        raise FileFormatError(path, cause, number)
                    has_commas |= "," in text
                    if not (stamps or unit) and units_in_range([float_or_nan(text)]) == ["ns"]:
                        unit = "ns"
                    power = TIME_UNITS[unit or "s"]
                    try:
                        stamps.append(parse_stamp(text.replace(",", "."), power, text))
                    except ValueError as error:
                        raise FileFormatError(path, message_of(error), number) from None
    return np.array(stamps, np.int64)


def check_seconds(path: FilePath, stamps: IntArray) -> None:
    """Looks at times that were taken for seconds because nothing gave their unit."""
    if len(stamps) < 2:
        return
    steps = np.abs(np.diff(stamps))
    if not (stamps % BILLION).any() and not (steps == BILLION).any():
        remedy = Message("pass ", Option("time_unit"), " (s, ms, us or ns)")
        raise FileFormatError(path, Message("the times are whole numbers without a unit: ", remedy))
    # As seconds, these would be a clock of over 1 kHz that was started 7 to 20 hours before.
    if all(int(end) in _DAY_NUMBERS for end in stamps[[0, -1]]) and np.median(steps) < _MILLISECOND:
        warn(
            path,
            "the times were taken for seconds, but look like a spreadsheet's day numbers. If they "
            "are, save them as ISO dates, or write (days) after the name of their column; if they "
            "are seconds, pass ",
            Option("time_unit", "s"),
        )


def to_nanoseconds(
    path: FilePath, stamps: IntArray, clock: Clock, known_wraps: tuple[int, ...]
) -> IntArray:
    if len(clock.powers) == 1:
        (power,) = clock.powers.values()
        stamps = unwrapped(path, stamps, 10**power, known_wraps, clock.period == 1)
    if clock.period == 1 or not len(stamps):
        return stamps
    counts = stamps - clock.first
    if max(int(np.abs(counts).max()), 1) * clock.period >= LIMIT_SECONDS * BILLION:
        raise FileFormatError(path, "at that rate or in that unit, the times exceed 146 years")
    whole, rest = divmod(clock.period, 1)
    times: IntArray = counts * whole + np.rint(counts * float(rest)).astype(np.int64)
    return times
