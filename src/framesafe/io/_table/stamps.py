"""From the text of a time to whole nanoseconds, without passing through a float."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import IntArray
from framesafe._remedies import Message, Option
from framesafe._time.stamps import BILLION, LIMIT_SECONDS
from framesafe.io._table.dates import date_parts, parse_date

WIDTH = 32  # bytes for the text of one stamp
_LIMIT = LIMIT_SECONDS * BILLION
_MAX_PATTERNS = 40  # each costs a pass over the block; with more, stamps are parsed one by one
_MAX_POWER = 18  # nineteen digits fit in 64 bits without a sign
_CONTEXT = Context(prec=200, rounding=ROUND_HALF_UP, traps=[])
_DECIMAL = re.compile(r"\s*([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([-+]?\d{1,3}))?\s*", re.ASCII)


def parse_stamp(text: str, power: int, original: str = "") -> int:
    """A number of units of 10**`power` ns, or a date, which is UTC unless it has an offset.

    An error quotes `original`, if the file had that in place of `text`.
    """
    if _DECIMAL.fullmatch(text):
        nanoseconds = int(_CONTEXT.to_integral_value(_CONTEXT.scaleb(Decimal(text), power)))
    elif parts := date_parts(text):
        nanoseconds = parse_date(text, parts)
    else:
        raise ValueError(
            f"the time {original or text!r:.60} is neither a number nor an ISO date such as "
            "2024-01-31T12:00:00"
        )
    if abs(nanoseconds) >= _LIMIT:
        cause = f"the time {original or text!r:.60} is more than 146 years from zero"
        raise ValueError(Message(cause, ": is ", Option("time_unit"), " right?"))
    return nanoseconds


def parse_stamps(texts: NDArray[np.bytes_], power: int) -> IntArray | None:
    """`parse_stamp` for many numbers at once, or None if they must be parsed one by one.

    Stamps with their digits in the same places are one matrix product.
    """
    texts = np.ascontiguousarray(texts)
    characters = texts.view(np.uint8).reshape(len(texts), WIDTH)
    if characters[:, -1].any():
        return None
    digits = characters - np.uint8(ord("0"))
    patterns = np.where(digits < 10, np.uint8(ord("0")), characters).view(texts.dtype).ravel()
    result, pending = np.empty(len(texts), np.int64), np.ones(len(texts), bool)
    for _ in range(_MAX_PATTERNS):
        first = int(pending.argmax())
        match = _DECIMAL.fullmatch(texts[first].decode("latin-1"))
        if not match:
            return None
        alike = patterns == patterns[first]
        for place in range(*match.span(4)):
            alike &= characters[:, place] == characters[first, place]
        places = np.array([*range(*match.span(2)), *range(*match.span(3))])
        powers = len(match[2]) - 1 + power + int(match[4] or 0) - np.arange(len(places))
        if powers[0] > _MAX_POWER:
            return None
        # The digit after the nanoseconds rounds them.
        rows = digits[alike]
        weights = np.uint64(10) ** powers[powers >= 0].astype(np.uint64)
        total = rows[:, places[powers >= 0]].astype(np.uint64) @ weights
        total += (rows[:, places[powers == -1]] >= 5).any(axis=1)
        if total.max() >= _LIMIT:
            return None
        result[alike] = total.astype(np.int64) * (-1 if match[1] == "-" else 1)
        pending &= ~alike
        if not pending.any():
            return result
    return None
