"""The TUM RGB-D benchmark's trajectories: seconds, a position, and a quaternion with w last."""

import re

from framesafe.io._log.source import Source
from framesafe.io._table.head import dialect_of, find_dialect, header_names
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, by_header, by_position

_COLUMNS = ("time (s)", "x", "y", "z", "qx", "qy", "qz", "qw")
_HEADER = {"timestamp", "tx", "ty", "tz", "qx", "qy", "qz", "qw"}
# Words above the rows that speak against TUM's order.
_SCALAR_FIRST = re.compile(r"\bq?_?w\W+q?_?x\b|wxyz|\bq[_\[]?[01]\b|scalar.first", re.IGNORECASE)


def _recognises(source: Source) -> bool:
    dialect = find_dialect(source)
    if dialect is None or source.options.names is not None:
        return False
    if dialect.names:
        return set(header_names(source)) == _HEADER
    return (
        source.options.format is None
        and (dialect.separator, dialect.width) == (None, len(_COLUMNS))
        and not any(map(_SCALAR_FIRST.search, source.head[: dialect.start]))
    )


def _schema(source: Source) -> TableSchema:
    if source.options.format == "tum" or not header_names(source):
        return by_position(source, "tum", _COLUMNS)
    return by_header(dialect_of(source), {"timestamp": "time (s)"})


FORMAT = table_format("tum", "a TUM trajectory", _recognises, _schema)
