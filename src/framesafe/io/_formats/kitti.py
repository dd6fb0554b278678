"""KITTI's odometry poses: the 3x4 matrix from the body to the world, by rows, with no time."""

from framesafe.io._log.source import Source
from framesafe.io._table.head import find_dialect
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, by_position

_COLUMNS = ("r11", "r12", "r13", "x", "r21", "r22", "r23", "y", "r31", "r32", "r33", "z")


def _recognises(source: Source) -> bool:
    dialect = find_dialect(source)
    return (
        dialect is not None
        and (dialect.names, dialect.width) == (None, len(_COLUMNS))
        and source.options.names is None
    )


def _schema(source: Source) -> TableSchema:
    return by_position(source, "kitti", _COLUMNS)


FORMAT = table_format("kitti", "KITTI poses", _recognises, _schema)
