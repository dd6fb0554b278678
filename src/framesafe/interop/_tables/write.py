"""From a series to a data frame."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from numpy.typing import NDArray

from framesafe._external.extras import needs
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
    """A table with a column `time`, exact to the nanosecond, and a column for each number.

    The table does not record the frames. To mypy it is `Any`, unless pandas-stubs is installed.
    The columns after `time` are:

    - a rotation: the names that the readers use for its representation, such as `qw` to `qz`.
    - `Transform`: `qw` to `qz`, and `x` to `z`.
    - `Point`, `Vector`: `x` to `z`.
    - `AngularVelocity`: `wx (rad/s)` to `wz (rad/s)`. A `Twist` adds `vx` to `vz`.
    - `Motion`: the pose, and in the target's axes the twist, `origin_acceleration_x` to z, and
      `alpha_x (rad/s^2)` to z.
    - `Wrench`: `force_x` to `torque_z`.
    - `UncertainTransform`: the pose, then the covariance's upper triangle, `cov_x_x`, `cov_x_y` to
      `cov_rz_rz`. It has the position first, is in the source's axes, and is always in radians.
    - `UncertainPoint`: `x` to `z`, and `cov_x_x` to `cov_z_z`.
    - a `State`: `part_x` to `part_z` for a vector, `part` for a number, and `part_0` onwards
      for an array.

    Args:
        series: A series of any of the values above.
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
