"""A data frame as a log."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from framesafe._external.column_names import read_name
from framesafe._external.dataframes import (
    UNNAMED_INDEX,
    Column,
    DataFrame,
    columns_of,
    has_names,
)
from framesafe._external.names import FilePath
from framesafe._time.stamps import read_times
from framesafe.errors import FileFormatError, InvalidValueError
from framesafe.io._files.streams import copied
from framesafe.io._log.options import Options
from framesafe.io._table.as_csv import as_csv

_TABLE = "<data frame>"
_BY_POSITION = ("tum", "kitti")


def _with_time_in_nanoseconds(columns: list[Column]) -> list[Column]:
    """Turns a single column of dates into nanoseconds, which are parsed ten times as fast."""
    temporal = [n for n, column in enumerate(columns) if column.cells.dtype.kind in "mM"]
    if len(temporal) == 1 and read_name(columns[n := temporal[0]].name)[1:] == ("time", None):
        name, cells = columns[n]
        with suppress(InvalidValueError):  # the reader reports a bad time, or skips its row
            counted = Column(f"{name} (ns)", read_times(cells, name).nanoseconds)
            return [*columns[:n], counted, *columns[n + 1 :]]
    return columns


@contextmanager
def as_log(table: DataFrame, options: Options) -> Iterator[tuple[FilePath, Options]]:
    """A data frame is read as its CSV file would be, so that every format and option applies."""
    columns, with_header = columns_of(table), has_names(table)
    own, index = columns[: len(table.columns)], columns[len(table.columns) :]
    # A list of names in columns= may leave out pandas' index.
    if (names := options.names) is not None and len(names) == len(own):
        options = options._replace(columns=[*names, *(level.name for level in index)])
    elif options.format in _BY_POSITION:
        columns = [*(level for level in index if level.name != UNNAMED_INDEX), *own]
    elif names is None and options.time_unit is None and options.rate is None:
        columns = _with_time_in_nanoseconds(columns)
    if not (columns and len(columns[0].cells)):
        raise FileFormatError(_TABLE, "it is empty")
    try:
        with copied(_TABLE, as_csv(columns, with_header)) as path:
            yield path, options
    except FileFormatError as error:
        if error.path != _TABLE or error.line is None or error.line <= with_header:
            raise
        row = f"row {error.line - 1 - with_header}, counted from 0"
        raise FileFormatError(_TABLE, f"in {row}: {error.cause}") from None
