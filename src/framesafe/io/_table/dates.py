"""Dates and times of day, as people and spreadsheets write them."""

import re
from datetime import datetime, timedelta

from framesafe._time.stamps import BILLION

_MAX_LENGTH = 100  # longer text is no date
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_NAME = f"(?P<month>{'|'.join([*_MONTHS, 'sept', *(month[:3] for month in _MONTHS)])})"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAYS = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    # A date with points has the day first.
    r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
    rf"{_WEEKDAY}(?P<day>\d\d?)\.?[- ]{_NAME}\.?,?[- ](?P<year>\d{{4}})",
    rf"{_WEEKDAY}{_NAME}\.? (?P<day>\d\d?),? (?P<year>\d{{4}})",
    r"(?P<one>\d\d?)[-/](?P<other>\d\d?)[-/](?P<year>\d{4})",
)
_MINUTE = r"(?P<hour>\d\d?):(?P<minute>\d\d)"
_SECOND = r":(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?"
_AM_PM = r"(?:[ \u202f]?(?P<am_pm>[ap])m)?"
_ZONE = r"\s*(?:Z|UTC|GMT|(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?"
_PATTERNS = [
    re.compile(pattern, re.ASCII | re.IGNORECASE)
    for pattern in (
        *(rf"{day}(?:(?:[T/]|,? +){_MINUTE}(?:{_SECOND})?{_AM_PM})?{_ZONE}" for day in _DAYS),
        _MINUTE + _SECOND + _AM_PM + _ZONE,
    )
]
_EPOCH = datetime(1970, 1, 1)


def date_parts(text: str) -> dict[str, str]:
    """The parts that `text` has, such as "year" and "hour", or none if it is no date or time."""
    for pattern in _PATTERNS if len(text) <= _MAX_LENGTH else ():
        if match := pattern.fullmatch(text):
            return {name: part.lower() for name, part in match.groupdict().items() if part}
    return {}


def _month_and_day(text: str, parts: dict[str, str]) -> tuple[int, int]:
    if "one" not in parts:
        month = parts.get("month", "1")
        number = month if month.isdecimal() else [m[:3] for m in _MONTHS].index(month[:3]) + 1
        return int(number), int(parts.get("day", 1))
    low, high = sorted((int(parts["one"]), int(parts["other"])))
    if low < high <= len(_MONTHS):
        raise ValueError(
            f"the time {text!r} may have the day or the month first: "
            "save the times as ISO dates, such as 2024-01-31T12:00:00"
        )
    return low, high


def parse_date(text: str, parts: dict[str, str]) -> int:
    """Nanoseconds since 1970, in UTC unless there is an offset. A time of day is on that day."""
    hour, minute, second, hours, minutes = (
        int(parts.get(name, 0)) for name in ("hour", "minute", "second", "hours", "minutes")
    )
    offset = timedelta(hours=hours, minutes=minutes) * (-1 if parts.get("sign") == "-" else 1)
    if "am_pm" in parts and hour <= 12:
        hour = hour % 12 + (12 if parts["am_pm"] == "p" else 0)
    if second == 60 and (minute - offset // timedelta(minutes=1)) % 60 == 59:
        raise ValueError(f"the time {text!r} is in a leap second, for which Unix time has no stamp")
    month, day = _month_and_day(text, parts)
    try:
        local = datetime(int(parts.get("year", _EPOCH.year)), month, day, hour, minute, second)
    except ValueError as error:
        raise ValueError(f"the time {text!r} is no date: {error}") from None
    tenths_of_nanoseconds = int(parts.get("fraction", "").ljust(10, "0")[:10])
    whole = (local - _EPOCH - offset) // timedelta(seconds=1)
    return whole * BILLION + (tenths_of_nanoseconds + 5) // 10
