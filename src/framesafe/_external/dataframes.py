"""The columns of a data frame of pandas or Polars. Neither library is imported."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, Protocol, TypeGuard

import numpy as np
from numpy.typing import NDArray

from framesafe._external.column_names import read_name
from framesafe._values.shared.units import is_from

UNNAMED_INDEX = "unnamed index"


class DataFrame(Protocol):
    """A data frame of pandas or Polars, for users who have the stubs of neither."""

    @property
    def columns(self) -> Any: ...
    @property
    def dtypes(self) -> Any: ...
    def to_numpy(self) -> Any: ...


class Column(NamedTuple):
    name: str
    cells: NDArray[Any]  # dates are in UTC


def is_dataframe(given: object) -> TypeGuard[DataFrame]:
    is_known = is_from("pandas", given) or is_from("polars", given)
    return is_known and all(hasattr(type(given), name) for name in ("columns", "to_numpy"))


def _from_polars(column: Any) -> NDArray[Any]:
    cells: NDArray[Any] = column.to_numpy()
    if column.null_count() and column.dtype.is_integer():  # they would be rounded to floats
        return np.array(column.to_list(), object)
    if column.dtype.is_temporal() and cells.dtype.kind == "O" and not column.null_count():
        return np.asarray(column.to_physical()).astype("m8[ns]")  # times of day
    return cells


def _from_pandas(column: Any) -> NDArray[Any]:
    if column.dtype.kind == "M" and column.dt.tz is not None:
        column = column.dt.tz_convert(None)
    if isinstance(column.dtype, np.dtype) or column.dtype.kind in "mM":
        return np.asarray(column)
    # Cell by cell, whole numbers beside a gap stay exact, and quantities keep their units.
    return np.fromiter(column, object, len(column))


def _name(label: object) -> str:
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)


def _index(table: Any, own: Sequence[Column]) -> Iterator[Column]:
    """The levels of pandas' index. An unnamed level is the time, unless it numbers the rows."""
    names = [column.name for column in own]
    has_time = any(read_name(name).role == "time" for name in names)
    for level, label in enumerate(table.index.names):
        column = table.index.get_level_values(level).to_series()
        if label is not None:
            if _name(label) not in names:
                yield Column(_name(label), _from_pandas(column))
        elif not has_time and column.dtype.kind in "fmM":
            yield Column("time", _from_pandas(column))
        elif not has_time and not np.array_equal(column, np.arange(len(column))):
            # It may be the time or the rows that a filter left, so the caller has to say.
            yield Column(UNNAMED_INDEX, _from_pandas(column))


def columns_of(table: Any) -> list[Column]:
    """The columns of the table, followed by the levels of pandas' index."""
    if is_from("polars", table):
        return [Column(column.name, _from_polars(column)) for column in table.get_columns()]
    own = [Column(_name(label), _from_pandas(column)) for label, column in table.items()]
    return [*own, *_index(table, own)]


def has_names(table: Any) -> bool:
    """Whether the columns have names. Without a header, pandas numbers them."""
    return not all(isinstance(label, int | np.integer) for label in table.columns)
