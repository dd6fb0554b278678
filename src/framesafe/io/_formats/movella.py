"""The CSV of a Movella DOT, formerly Xsens DOT: degrees, and degrees per second."""

from itertools import pairwise
from statistics import median

from framesafe._external.column_names import key
from framesafe.io._formats.xsens import with_sample_time
from framesafe.io._log.source import Source
from framesafe.io._table.dialect import Dialect, split
from framesafe.io._table.head import dialect_of, header_names, mentions, stated_rate
from framesafe.io._table.numbers import float_or_nan
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, accelerations, angles, counter_at, rates

_MEANINGS = (
    angles("euler_x", "euler_y", "euler_z")
    | rates("gyr_x", "gyr_y", "gyr_z", unit="deg/s")
    | accelerations("acc_x", "acc_y", "acc_z")
    | {"packetcounter": "packet"}
)
_WRAPS = (2**16, 2**32)
_HIGHEST_RATE = 120  # in Hz, of a DOT
_SAMPLE_ROWS = 20


def _recognises(source: Source) -> bool:
    names = header_names(source, _MEANINGS) if mentions(source, "sampletimefine") else []
    return "sampletimefine" in names and (
        "quat_w" in names or "euler_x" in names or mentions(source, "devicetag")
    )


def _tick(source: Source, dialect: Dialect, rate: float) -> str:
    """The unit of `SampleTimeFine`: the phone's app counts at 1 MHz, and the PC's at 10 kHz."""
    names = list(map(key, dialect.names or ()))
    lines = source.head[dialect.start :][:_SAMPLE_ROWS]
    rows = (dict(zip(names, split(line, dialect.separator), strict=False)) for line in lines)
    counts = [float_or_nan(row.get("sampletimefine", "")) for row in rows]
    steps = [b - a for a, b in pairwise(count for count in counts if count >= 0) if b > a]
    # As microseconds, the steps would give over twice the rate.
    return "100us" if steps and median(steps) < 1e6 / (2 * rate) else "us"


def _schema(source: Source) -> TableSchema:
    dialect = dialect_of(source, _MEANINGS)
    counter = counter_at(stated_rate(source, dialect))
    tick = _tick(source, dialect, counter.rate or _HIGHEST_RATE)
    schema = with_sample_time(source, dialect, _MEANINGS, tick)
    return schema._replace(counter=counter, wraps=_WRAPS, has_gaps=True)


FORMAT = table_format("movella", "a Movella DOT export", _recognises, _schema)
