"""A table with the names of MAVLink's ATTITUDE message, whose body rates are in rad/s."""

from framesafe.io._log.source import Source
from framesafe.io._table.head import dialect_of, mentions
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, by_header, rates

MEANINGS = rates("rollspeed", "pitchspeed", "yawspeed")


def _recognises(source: Source) -> bool:
    return mentions(source, *MEANINGS)


def _schema(source: Source) -> TableSchema:
    return by_header(dialect_of(source, MEANINGS), MEANINGS)


FORMAT = table_format("mavlink", "a table with MAVLink's names", _recognises, _schema)
