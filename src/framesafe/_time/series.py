"""Values over time."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar, final, overload

import attrs
import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray, IntArray, first_true
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._time.sampling import Query, covered, interpolate, locate
from framesafe._time.stamps import TimeLike, read_limit, read_times, seconds_of, to_seconds, to_text
from framesafe._values.shared.value import V, Value, check_numpy_value, describe, refuse_tensors
from framesafe.errors import InvalidTypeError, InvalidValueError, UnavailableAttributeError

V_co = TypeVar("V_co", bound=Value, covariant=True)


def _check_values(values: object) -> None:
    if not isinstance(values, Value):
        raise InvalidTypeError(
            "values must be a batch of rotations, vectors, rates or the like, "
            f"not {describe(values)}; stack() makes one from a list"
        )
    refuse_tensors(values)


def _check_shapes(stamps: IntArray, values: Value) -> None:
    if stamps.ndim != 1 or values.shape != stamps.shape:
        raise InvalidValueError(
            "a series needs one time for each item of a one-dimensional batch, but the "
            f"times have shape {stamps.shape} and the values {values.shape}"
        )


def _check_order(stamps: IntArray) -> None:
    if np.count_nonzero(stalls := stamps[1:] <= stamps[:-1]):
        index = first_true(stalls)[0] + 1
        earlier, time = stamps[index - 1 : index + 1]
        fault = "repeats" if time == earlier else f"comes after {to_text(earlier)} s"
        raise InvalidValueError(
            f"times must be strictly increasing, but {to_text(time)} s at index {index} {fault}"
        )


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Series(Generic[V_co]):
    """A one-dimensional batch of `values`, each with a time.

    `times` and `values` both have the shape `(n,)`. A time is a number of seconds, a `timedelta64`,
    or a `datetime64`, which counts from 1970. Times are kept as whole nanoseconds, and must be
    strictly increasing.

    Examples:
        >>> track = Series([10, 12], Point([[0, 0, 0], [4, 0, 0]], World))
        >>> print(track[1])  # an index counts samples; for a time, use `at`
        Point[World]: (4, 0, 0)
    """

    _stamps: IntArray
    values: V_co = attrs.field(init=False)
    """The samples."""

    # See `_wiring`.
    _text: ClassVar[Callable[[Series[Any], str], str]]
    _html: ClassVar[Callable[[Series[Any]], str]]

    def __init__(self, times: TimeLike, values: V_co) -> None:
        _check_values(values)
        stamps = read_times(times, "times").nanoseconds
        _check_shapes(stamps, values)
        _check_order(stamps)
        self._fill(stamps, values)

    def _fill(self, nanoseconds: IntArray, values: Value) -> None:
        for array in (nanoseconds.base, nanoseconds):
            if array is not None:
                array.setflags(write=False)
        object.__setattr__(self, "_stamps", nanoseconds)
        object.__setattr__(self, "values", values)

    @property
    def nanoseconds(self) -> IntArray:
        """The exact times."""
        return self._stamps.view()

    @property
    def elapsed(self) -> FloatArray:
        """The seconds since the first sample."""
        return to_seconds(self._stamps - self._stamps[:1])

    @property
    def seconds(self) -> FloatArray:
        """The times as floats, which resolve a Unix time to 238 ns."""
        seconds = to_seconds(self.nanoseconds)
        seconds.setflags(write=False)
        return seconds

    @property
    def times(self) -> NDArray[np.timedelta64]:
        """The exact times, in the form to pass to `at` or to another `Series`."""
        return self.nanoseconds.view("timedelta64[ns]")

    def at(
        self, times: TimeLike, *, max_gap: TimeLike | None = None, extrapolate: bool = False
    ) -> V_co:
        """The value at one time, or a batch for an array of times, in the same representation.

        Attitudes are interpolated by SLERP, and all else linearly. A time outside the span is a
        `TimeRangeError`. With `extrapolate`, the nearest interval continues at its rate instead. A
        time between samples that are more than `max_gap` apart is a `TimeGapError`.

        Examples:
            >>> path = Transform.planar(0, 0, [170, -170], of=Body, relative_to=World, degrees=True)
            >>> print(Series([0, 1], path).at(0.25))  # the short way, through 180 degrees
            Transform[World, Body]: position (0, 0, 0), attitude (roll=0, pitch=0, yaw=175) deg
        """
        query = Query(read_times(times, "times"), read_limit(max_gap, "max_gap"), extrapolate)
        left, right, fraction = locate(self._stamps, query, "the series")
        if not fraction.ndim:  # a plain integer is the fastest index
            return interpolate(self.values[int(left)], self.values[int(right)], fraction)
        return interpolate(self.values[left], self.values[right], fraction)

    def covers(self, times: TimeLike, *, max_gap: TimeLike | None = None) -> NDArray[np.bool_]:
        """Which of the times `at` would answer, as a mask of the same shape.

        Examples:
            >>> series = Series([0, 1, 5], Vector(np.eye(3), World))
            >>> series.covers([0.5, 3, 5, 6], max_gap=2)
            array([ True, False,  True, False])
        """
        return covered(self._stamps, read_times(times, "times"), read_limit(max_gap, "max_gap"))

    def between(self, start: TimeLike | None, stop: TimeLike | None) -> Series[V_co]:
        """The samples from `start` to `stop`, both included. None leaves an end open."""
        first = None if start is None else self._count_before(start, "start", False)
        return self[first : None if stop is None else self._count_before(stop, "stop", True)]

    def _count_before(self, time: TimeLike, what: str, inclusive: bool) -> int:
        nanoseconds, floats = read_times(time, what)
        if nanoseconds.ndim:
            raise InvalidValueError(f"{what} must be one time, not an array")
        if floats is None:
            return int(self._stamps.searchsorted(nanoseconds, "right" if inclusive else "left"))
        search = bisect_right if inclusive else bisect_left
        return search(self._stamps, float(floats), key=lambda stamp: seconds_of(int(stamp)))

    def with_values(self, values: V) -> Series[V]:
        """The same times with other values, such as `series.values.to(RPY)`."""
        _check_values(values)
        _check_shapes(self._stamps, values)
        return make_series(self._stamps, values)

    if not TYPE_CHECKING:  # so that checkers still refuse these

        def __getattr__(self, name: str) -> object:
            message = f"'Series' object has no attribute {name!r}"
            if name != "values" and name[:1] != "_" and hasattr(type(self.values), name):
                message += (
                    f", but its values have: write series.values.{name}, and give the result its "
                    "times with series.with_values(...)"
                )
            raise UnavailableAttributeError(message)

        def __matmul__(self, other: object) -> object:
            if not isinstance(other, Value | Series):
                return NotImplemented
            raise InvalidTypeError(
                "a Series has no product: use its .values, or its .at(times) for those of another "
                "series, and give the result its times with series.with_values(...)"
            )

        __rmatmul__ = __matmul__

    def __len__(self) -> int:
        return len(self.nanoseconds)

    def __iter__(self) -> Iterator[V_co]:
        return self.values.__iter__()

    @overload
    def __getitem__(self, index: int | np.integer[Any]) -> V_co: ...
    @overload
    def __getitem__(self, index: slice | Sequence[int] | NDArray[Any]) -> Series[V_co]: ...
    def __getitem__(self, index: Any) -> V_co | Series[V_co]:
        """An integer gives that sample's value; a slice, a mask or positions give a series."""
        if isinstance(index, slice) and not all(
            end is None or hasattr(end, "__index__")
            for end in (index.start, index.stop, index.step)
        ):
            raise InvalidTypeError("a slice counts samples; for times, use between(start, stop)")
        values = self.values[index]
        if type(index) is int or not values.shape:
            return values
        stamps = self._stamps[index]
        if type(index) is not slice or (index.step or 1) < 0:
            _check_shapes(stamps, values)
            _check_order(stamps)
        return make_series(stamps, values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Series):
            return NotImplemented
        return np.array_equal(self.nanoseconds, other.nanoseconds) and self.values == other.values

    def __hash__(self) -> int:
        return hash((self.nanoseconds.tobytes(), self.values))

    def __reduce__(self) -> Reduced:
        return reduced("Series", self.nanoseconds.astype("<i8").tobytes(), self.values)

    def __str__(self) -> str:
        return self._text("")

    def __format__(self, spec: str) -> str:
        """A short table, with each number but the times in the format `spec`, such as `.2f`."""
        return self._text(spec)

    def _repr_html_(self) -> str:
        return self._html()

    def __repr__(self) -> str:
        ends = self.nanoseconds[[0, -1]] if len(self) else ()
        span = "".join(
            f" {word} {to_text(end)} s" for word, end in zip(("from", "to"), ends, strict=False)
        )
        count = "1 sample" if len(self) == 1 else f"{len(self)} samples"
        return f"<Series[{describe(self.values)}] of {count}{span}>"


RESTORERS["Series"] = lambda stamps, values: Series(np.frombuffer(stamps, "<m8[ns]"), values)


def make_series(nanoseconds: IntArray, values: V) -> Series[V]:
    """A series on stamps that are known to increase, and that nobody will write to."""
    series: Series[V] = object.__new__(Series)
    series._fill(nanoseconds, values)
    return series


def check_series(
    series: Series[Value], wanted: type | tuple[type, ...], what: str, least: int = 0
) -> None:
    check_numpy_value(series, Series, what)
    check_numpy_value(series.values, wanted, f"each value of {what}")
    if len(series) < least:
        raise InvalidValueError(f"{what} needs {least} or more samples, but has {len(series)}")
