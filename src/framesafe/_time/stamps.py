"""Times, kept as whole nanoseconds."""

from collections.abc import Callable
from datetime import datetime, timedelta, timezone
from numbers import Real
from struct import Struct
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from framesafe._engine.arrays import FLOAT, FloatArray, IntArray, at_index, first_true
from framesafe._values.shared.inputs import as_floats
from framesafe._values.shared.units import NANOSECONDS, TIME
from framesafe._values.shared.unwrapping import NUMBERS, check_tensor, unwrapped
from framesafe.errors import InvalidTypeError, InvalidValueError

TimeLike: TypeAlias = ArrayLike | datetime | timedelta

BILLION = 10**9
# Within 2**62 ns of zero, about 146 years, the difference of two times always fits in an int64.
LIMIT_SECONDS = 4_611_686_018
# Below this, a float resolves half a nanosecond, so each stamp has a float of its own.
EXACT_SECONDS = 4e6
_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
_FEW = 16
_LIMIT = LIMIT_SECONDS * BILLION
_DURATION, _NANOSECONDS = np.timedelta64, np.dtype("m8[ns]")
# Reads the count of a timedelta64, which is a buffer, in a quarter of the time that int() takes.
_unpack_count: Callable[[Any], tuple[int]] = Struct("q").unpack


class Times(NamedTuple):
    nanoseconds: IntArray
    # Times that came as floats, each of which may stand for any of several hundred stamps.
    floats: FloatArray | None = None


def to_seconds(nanoseconds: IntArray) -> FloatArray:
    whole, rest = np.divmod(nanoseconds, BILLION)
    return np.where(np.abs(nanoseconds) < 2**53, nanoseconds / 1e9, whole + rest / 1e9)


def seconds_of(stamp: int) -> float:
    """`to_seconds` for one stamp."""
    return stamp / 1e9 if -(2**53) < stamp < 2**53 else stamp // BILLION + stamp % BILLION / 1e9


def to_text(nanoseconds: int, trim: bool = True) -> str:
    """Exact decimal seconds, without trailing zeros or with all nine places."""
    whole, rest = divmod(abs(int(nanoseconds)), BILLION)
    text = f"{'-' if nanoseconds < 0 else ''}{whole}.{rest:09}"
    return text.rstrip("0").rstrip(".") if trim else text


def _check_range(seconds: FloatArray, what: str) -> None:
    usable = np.abs(seconds) < LIMIT_SECONDS
    if not usable.all():
        index = first_true(~usable)
        if not np.isfinite(seconds[index]):
            raise InvalidValueError(
                f"{what} must be finite, but is {seconds[index]}{at_index(index)}"
            )
        raise InvalidValueError(
            f"{what} is {seconds[index]:.6g} s{at_index(index)}, more than 146 years from zero. "
            "Plain numbers count seconds; for other units use, say, .astype('timedelta64[ns]')"
        )


def _from_seconds(seconds: FloatArray, what: str) -> Times:
    _check_range(seconds, what)
    whole = np.trunc(seconds)
    start, rest = whole.astype(np.int64) * BILLION, seconds - whole
    # A Unix time in a float resolves only 238 ns. If a whole microsecond gives that float,
    # it is what was meant.
    micro = start + np.rint(rest * 1e6).astype(np.int64) * 1000
    nano = start + np.rint(rest * 1e9).astype(np.int64)
    return Times(np.where(to_seconds(micro) == seconds, micro, nano), seconds)


def _from_numpy(times: NDArray[Any], what: str) -> Times:
    if times.dtype.kind == "m" and np.datetime_data(times.dtype)[0] in ("Y", "M", "generic"):
        raise InvalidValueError(f"{what} needs a unit of fixed length, not {times.dtype}")
    kind = times.dtype.kind
    # NumPy's conversion to nanoseconds wraps around in silence, so the range comes first.
    seconds = times.astype(f"{kind}8[s]").astype(np.int64).astype(np.float64)
    _check_range(np.where(np.isnat(times), np.nan, seconds), what)
    return Times(times.astype(f"{kind}8[ns]").astype(np.int64))


def _from_python(time: object, what: str) -> object:
    if time != time:  # pandas' NaT
        return np.timedelta64("NaT", "ns")
    if isinstance(time, datetime):
        time = time.replace(tzinfo=time.tzinfo or timezone.utc) - _EPOCH
    if isinstance(time, timedelta):
        _check_range(np.array(time.total_seconds()), what)
        # pandas' subclass has nanoseconds too.
        return getattr(time, "to_timedelta64", lambda: np.timedelta64(time))()
    return time


def _from_quantities(given: object, what: str) -> Times:
    times = _from_seconds(as_floats(given, what, unit=TIME), what)
    counts = np.asarray(unwrapped(given, what, unit=NANOSECONDS))
    return Times(counts.astype(np.int64)) if counts.dtype.kind == "i" else times


def _few_plain_times(given: Any) -> Times | None:
    """`quick_stamp` for one time or a short array, on which NumPy's calls would take longer."""
    if (stamp := quick_stamp(given)) is not None:
        floats = np.array(given, FLOAT) if isinstance(given, float) else None
        return Times(np.array(stamp, np.int64), floats)
    if type(given) is not np.ndarray or given.dtype.kind not in "fi" or given.ndim != 1:
        return None
    if len(given) > _FEW or None in (stamps := list(map(quick_stamp, given.tolist()))):
        return None
    return Times(
        np.array(stamps, np.int64), given.astype(FLOAT) if given.dtype.kind == "f" else None
    )


def read_times(given: TimeLike, what: str) -> Times:
    """From seconds, quantities, durations, or dates, which count from 1970 UTC."""
    if (quick := _few_plain_times(given)) is not None:
        return quick
    if unwrapped(given, what, unit=TIME) is not given:
        return _from_quantities(given, what)
    try:
        array = np.asarray(given)
    except ValueError:
        raise InvalidValueError(f"{what} must be a regular array") from None
    if array.dtype.kind == "O" and all(isinstance(t, datetime | timedelta) for t in array.flat):
        array = np.array([_from_python(t, what) for t in array.flat], "m8").reshape(array.shape)
    if array.dtype.kind in "mM":
        # NumPy would give a plain number the unit of its neighbours.
        if isinstance(given, list | tuple) and any(
            isinstance(time, Real) and not isinstance(time, np.timedelta64) for time in given
        ):
            raise InvalidTypeError(f"{what} mixes plain numbers with times that have a unit")
        return _from_numpy(array, what)
    if any(hasattr(given, field) for field in ("nanosec", "nsecs")):
        raise InvalidTypeError(f"{what} is the stamp of a ROS message: pass ros_time(message)")
    times = _from_seconds(as_floats(array, what), what)
    return times if array.dtype.kind == "f" else Times(times.nanoseconds)


def quick_stamp(given: Any) -> int | None:
    """What `read_times` makes of the usual kinds of single time, without arrays. Else None."""
    if isinstance(given, float):
        if EXACT_SECONDS < given < 4e9:
            micro = round(given * 1e6)
            if micro / 1e6 == given:
                return micro * 1000
        elif not -EXACT_SECONDS < given < EXACT_SECONDS:
            return None
        whole = int(given)
        return whole * BILLION + round((given - whole) * 1e9)
    if type(given) is _DURATION and given.dtype == _NANOSECONDS:
        stamp = _unpack_count(given)[0]
    elif type(given) is int or type(given) is np.int64:
        stamp = int(given) * BILLION
    elif type(given) is np.float32 and abs(float(given)) < EXACT_SECONDS:
        return quick_stamp(float(given))
    else:
        return None
    return stamp if -_LIMIT < stamp < _LIMIT else None


def read_instant(given: TimeLike, what: str) -> int:
    if (stamp := quick_stamp(given)) is not None:
        return stamp
    nanoseconds = read_times(given, what).nanoseconds
    if nanoseconds.ndim:
        raise InvalidValueError(
            f"{what} must be one time, not an array of shape {nanoseconds.shape}"
        )
    return int(nanoseconds)


def _kind(given: object) -> str:
    """NumPy's letter for the type of an array, or of a column of any library."""
    if not hasattr(given, "dtype"):
        return ""
    if not hasattr(given.dtype, "kind"):
        check_tensor(given, "the time")
    return getattr(given.dtype, "kind", None) or np.asarray(given).dtype.kind


def _check_not_date(given: object, what: str) -> None:
    if isinstance(given, datetime) or _kind(given) == "M":
        raise InvalidTypeError(f"{what} is a length of time, not a date")


def as_seconds(given: TimeLike, what: str) -> object:
    """Lengths of time in seconds. Plain numbers pass through, and are not rounded."""
    if type(given) in NUMBERS or (type(given) is np.ndarray and given.dtype.kind in "fiu"):
        return given
    _check_not_date(given, what)
    if (seconds := unwrapped(given, what, unit=TIME)) is not given:
        return seconds
    first = given[0] if isinstance(given, list | tuple) and given else given
    if isinstance(first, timedelta) or _kind(first) == "m":
        return to_seconds(read_times(given, what).nanoseconds)
    return given


def read_limit(given: TimeLike | None, what: str) -> int | None:
    """A longest time in nanoseconds, or None for no limit."""
    if given is None or (isinstance(given, float) and given == np.inf):
        return None
    _check_not_date(given, what)
    nanoseconds = read_instant(given, what)
    if nanoseconds < 0:
        raise InvalidValueError(f"{what} must not be negative, but is {to_text(nanoseconds)} s")
    return nanoseconds
