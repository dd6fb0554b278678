"""Numbers as people and spreadsheets write them."""

import re
from math import nan

_SIGN = r"[-+\u2212]?"
# A number with thousands separators. It marks its line as a row, but is not read: a spreadsheet
# that expects decimal commas turns 1.512345 into 1.512.345.
_GROUPED = re.compile(
    _SIGN + r"[1-9]\d{0,2}(?P<mark>[,.'\u2019 \xa0\u202f])\d{3}"
    r"(?:(?:(?P=mark)\d{3})*(?!(?P=mark))[.,]\d+|(?:(?P=mark)\d{3})+|(?<![.,]\d{3}))",
    re.ASCII,
)
_AMBIGUOUS = re.compile(_SIGN + r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_NUMBER = re.compile(
    _SIGN + r"(\d+(\.\d*|,\d+)?|[.,]\d+)([eE][-+]?\d+)?|[-+]?(nan|inf)", re.IGNORECASE
)
# Swapping the two makes a point an error in a file of decimal commas, where it groups thousands.
DECIMAL_COMMA = str.maketrans(",.", ".,")
COMMA_DOUBT = (
    " (its comma may be a decimal mark or a thousands separator: save the numbers with decimal "
    "points and without thousands separators)"
)


def is_grouped(text: str) -> bool:
    return bool(_GROUPED.fullmatch(text))


def is_ambiguous(text: str) -> bool:
    """Whether the only mark may be a decimal mark or a thousands separator, as in 1,200."""
    return bool(_AMBIGUOUS.fullmatch(text))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text)) or is_grouped(text)


def as_python(text: str, comma: bool | None) -> str:
    """`text` as Python writes numbers. `comma` is whether the decimal mark is a comma."""
    text = text.replace("\N{MINUS SIGN}", "-")
    return text.translate(DECIMAL_COMMA) if comma else text


def float_or_nan(text: str) -> float:
    """The number, whatever its decimal mark, or else NaN. It serves to classify columns."""
    return float(as_python(text, "," in text)) if _NUMBER.fullmatch(text) else nan
