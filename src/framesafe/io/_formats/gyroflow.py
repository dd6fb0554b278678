"""Gyroflow's .gcsv: counts of a clock, a gyro and an accelerometer, with their scales above."""

import re
from fractions import Fraction

from framesafe._external.column_names import ACCELERATION, RATE, SCALES, Column
from framesafe._remedies import Message, Option
from framesafe.io._log.source import Source
from framesafe.io._table.head import dialect_of, mentions
from framesafe.io._table.numbers import float_or_nan
from framesafe.io._table.schema import TableSchema, by_header

_TITLE = re.compile(r"\W*(GYROFLOW|CAMERA) IMU LOG\W*")
_SCALE = re.compile(r'\W{0,9}([tga]scale)[\s",;|]{1,9}([^\s";|]*\d)', re.IGNORECASE)
# The roles in the order of the columns, and the line that has the scale of each.
_KEYS = {"time": "tscale"} | dict.fromkeys(RATE, "gscale") | dict.fromkeys(ACCELERATION, "ascale")
# A scale gives seconds, rad/s or g.
_TO_SI = {"tscale": 1.0, "gscale": 1.0, "ascale": SCALES["acceleration"]["g"]}
_SCALE_RANGE = 1e-15, 1e6
_DEGREES_IGNORED = Message(
    "the rates were multiplied by gscale, which gives rad/s: leave out ", Option("degrees")
)


def recognises(source: Source) -> bool:
    return mentions(source, "tscale", " imu log") and (
        "tscale" in _stated(source) or any(map(_TITLE.fullmatch, source.head))
    )


def _stated(source: Source) -> dict[str, str]:
    lines = source.head[: dialect_of(source).start]
    return {match[1].lower(): match[2] for match in map(_SCALE.match, lines) if match}


def _scale(source: Source, key: str) -> Fraction:
    scale = float_or_nan(_stated(source).get(key, ""))
    if not _SCALE_RANGE[0] <= scale <= _SCALE_RANGE[1]:
        raise source.fault(
            f"the file is a Gyroflow log, but has no line such as '{key},0.001' with a valid scale"
        )
    return Fraction(str(scale)) * Fraction(_TO_SI[key])


def schema(source: Source) -> TableSchema:
    named = by_header(dialect_of(source), {})
    roles = [column.role for column in named.columns]
    if not {"time", *RATE}.issubset(roles):  # Gyroflow itself goes by the order
        roles = [*_KEYS, *[None] * len(roles)]
    columns = [
        Column(column.name, role, _KEYS.get(role or ""))
        for column, role in zip(named.columns, roles, strict=False)
    ]
    return named._replace(
        columns=columns,
        details=("Gyroflow's scales applied, but not its orientation",),
        units={column.unit: _scale(source, column.unit) for column in columns if column.unit},
        doubts={} if source.options.degrees is None else {"rates": _DEGREES_IGNORED},
    )
