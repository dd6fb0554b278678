"""The text that Xsens' MT Manager exports: angles in degrees, rates in rad/s, and w first."""

from math import isnan

from framesafe.io._log.source import Source
from framesafe.io._table.dialect import Dialect
from framesafe.io._table.head import dialect_of, first_row, header_names, mentions, stated_rate
from framesafe.io._table.numbers import float_or_nan
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import (
    TableSchema,
    accelerations,
    angles,
    by_header,
    counter_at,
    quaternion,
    rates,
)

_MEANINGS = (
    quaternion("quat_q0", "quat_q1", "quat_q2", "quat_q3")
    | {f"mat[{row}][{column}]": f"r{row}{column}" for row in "123" for column in "123"}
    | angles("roll", "pitch", "yaw")
    | rates("gyr_x", "gyr_y", "gyr_z")
    | accelerations("acc_x", "acc_y", "acc_z")
    | {"packetcounter": "packet", "counter": "packet"}
    # These are parts of a date, and no times.
    | dict.fromkeys(("second", "utc_hour", "utc_minute", "utc_second"), "")
)
_OWN_NAMES = {"quat_q0", "mat[1][1]"}
_COUNTERS = {"packetcounter", "sampletimefine"}
# The packet counter has 16 bits. The 10 kHz clock has 32, or on some models lasts one day.
_WRAPS = (2**16, 2**32, 864_000_000)


def _recognises(source: Source) -> bool:
    if not mentions(source, "counter", "sampletimefine"):
        return False
    names = set(header_names(source, _MEANINGS))
    if names & _COUNTERS:
        return bool(names & _OWN_NAMES) or any(
            line.lstrip('"').startswith("//") for line in source.head
        )
    return "counter" in names and mentions(source, "// sample rate:")


def with_sample_time(
    source: Source, dialect: Dialect, meanings: dict[str, str], unit: str
) -> TableSchema:
    """`SampleTimeFine` is the time, unless it is empty or someone has added another."""
    schema = by_header(dialect, meanings | {"sampletimefine": f"({unit})"})
    is_timed = any(column.role == "time" for column in schema.columns)
    if is_timed or isnan(float_or_nan(first_row(source, dialect).get("sampletimefine", ""))):
        return schema
    return by_header(dialect, meanings | {"sampletimefine": f"time ({unit})"})


def _schema(source: Source) -> TableSchema:
    dialect = dialect_of(source, _MEANINGS)
    return with_sample_time(source, dialect, _MEANINGS, "100us")._replace(
        counter=counter_at(stated_rate(source, dialect)), wraps=_WRAPS, has_gaps=True
    )


FORMAT = table_format("xsens", "an Xsens export", _recognises, _schema)
