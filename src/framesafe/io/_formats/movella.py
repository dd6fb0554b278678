"""The CSV of a Movella DOT, formerly Xsens DOT: microseconds, degrees and degrees per second."""

from framesafe.io._formats.xsens import with_sample_time
from framesafe.io._log.source import Source
from framesafe.io._table.head import dialect_of, header_names, mentions
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import SampleCounter, TableSchema, accelerations, angles, rates

_MEANINGS = (
    angles("euler_x", "euler_y", "euler_z")
    | rates("gyr_x", "gyr_y", "gyr_z", unit="deg/s")
    | accelerations("acc_x", "acc_y", "acc_z")
    | {"packetcounter": "packet"}
)
_WRAPS = (2**16, 2**32)


def _recognises(source: Source) -> bool:
    names = header_names(source, _MEANINGS) if mentions(source, "sampletimefine") else []
    return "sampletimefine" in names and (
        "quat_w" in names or "euler_x" in names or mentions(source, "devicetag")
    )


def _schema(source: Source) -> TableSchema:
    schema = with_sample_time(source, dialect_of(source, _MEANINGS), _MEANINGS, "us")
    return schema._replace(counter=SampleCounter(), wraps=_WRAPS, has_gaps=True)


FORMAT = table_format("movella", "a Movella DOT export", _recognises, _schema)
