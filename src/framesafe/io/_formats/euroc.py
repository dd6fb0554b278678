"""The EuRoC MAV data set: nanoseconds, then a pose with w first, or a gyro and an accelerometer."""

import re

from framesafe.io._log.source import Source
from framesafe.io._table.head import dialect_of, header_names
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, accelerations, by_header, by_position, rates

_SENSORS = (*rates(*"xyz").values(), *accelerations(*"xyz").values())
_POSE = ("x", "y", "z", "qw", "qx", "qy", "qz")
_NAME = re.compile(r"(q.rs|w.rs.s).[xyz]")


def _recognises(source: Source) -> bool:
    return any(map(_NAME.match, header_names(source)))


def _schema(source: Source) -> TableSchema:
    dialect = dialect_of(source)
    if source.options.format != "euroc":
        return by_header(dialect, {"timestamp": "time (ns)"})
    others = dialect.width - 1 - len(_POSE)
    meanings = _SENSORS if others < 0 else (*_POSE, *[""] * others)
    return by_position(source, "euroc", ("time (ns)", *meanings))


FORMAT = table_format("euroc", "a EuRoC table", _recognises, _schema)
