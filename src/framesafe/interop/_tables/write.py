"""From a series to a data frame."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from numpy.typing import NDArray

from framesafe._edges.extras import needs
from framesafe._time.series import Series, check_series
from framesafe._values.shared.value import Value, describe
from framesafe.errors import InvalidValueError
from framesafe.interop._tables.columns import to_columns

if TYPE_CHECKING:
    import pandas
    import polars

_Time: TypeAlias = Literal["duration", "date", "nanoseconds"]
_TIMES = {
    "duration": ("time", "m8[ns]"),
    "date": ("time", "M8[ns]"),
    "nanoseconds": ("time (ns)", "i8"),
}


def _table(series: Series[Value], time: _Time, degrees: bool) -> dict[str, NDArray[Any]]:
    check_series(series, Value, "series")
    if time not in tuple(_TIMES):
        raise InvalidValueError(
            f"time= must be 'duration', 'date' or 'nanoseconds', not {time!r:.60}"
        )
    name, dtype = _TIMES[time]
    table: dict[str, NDArray[Any]] = {name: series.nanoseconds.astype(dtype)}
    for name, numbers in to_columns(series.values, degrees):
        if name in table:
            raise InvalidValueError(
                f"a table of {describe(series.values)} would have two columns called {name!r}: "
                "rename that part"
            )
        table[name] = numbers
    return table


def to_pandas(
    series: Series[Value], *, time: _Time = "duration", degrees: bool = False
) -> pandas.DataFrame:
    """A column `time`, exact to the nanosecond, and one for each number of a sample.

    The columns have the names that the readers know. Nothing in the table records the frames.

    Args:
        series: Of rotations, which keep their representation, poses, points, vectors, angular
            velocities, twists, motions, wrenches, states, or uncertain poses or points.
        time: Durations; dates in UTC, counted from 1970; or whole numbers under `time (ns)`,
            which is the form to save as CSV.
        degrees: For Euler angles, rotation vectors and angular velocities. Their names say so.
    """
    columns = _table(series, time, degrees)
    with needs("pandas", "pandas", "to_pandas"):
        import pandas

    table = pandas.DataFrame(columns, copy=False)
    if time == "date":
        table["time"] = table["time"].dt.tz_localize("UTC")
    return table


def to_polars(
    series: Series[Value], *, time: _Time = "duration", degrees: bool = False
) -> polars.DataFrame:
    """The table of `to_pandas`, for Polars."""
    columns = _table(series, time, degrees)
    with needs("polars", "polars", "to_polars"):
        import polars

    table = polars.DataFrame(columns)
    if time == "date":
        return table.with_columns(polars.col("time").dt.replace_time_zone("UTC"))
    return table
