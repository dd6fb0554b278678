"""What a caller wants from a log, and says about it."""

from collections.abc import Collection, Mapping, Sequence
from math import inf
from numbers import Real
from typing import Literal, NamedTuple, TypeAlias

from framesafe._external.column_names import TIME_UNITS
from framesafe._external.names import FilePath
from framesafe._remedies import Message, Option
from framesafe.errors import InvalidTypeError, InvalidValueError

Columns: TypeAlias = Mapping[str, str | int | None] | Sequence[str]
# Accelerations are what an accelerometer gives. Vectors are any three columns of a table.
Content: TypeAlias = Literal[
    "attitudes", "poses", "rates", "accelerations", "vectors", "twists", "uncertain poses"
]


class Options(NamedTuple):
    format: str | None = None
    columns: Columns | None = None
    time_unit: str | None = None
    degrees: bool | None = None
    times: FilePath | None = None
    skip_invalid: bool = False
    topic: str | None = None
    body: str | None = None
    rate: float | None = None

    @property
    def roles(self) -> Mapping[str, str | int | None]:
        """`columns`, where it chooses columns for some roles."""
        return self.columns if isinstance(self.columns, Mapping) else {}

    @property
    def names(self) -> Sequence[str] | None:
        """`columns`, where it names every column."""
        return None if isinstance(self.columns, Mapping) else self.columns

    def check(self, formats: Collection[str]) -> None:
        for name, allowed in (("format", formats), ("time_unit", TIME_UNITS)):
            if (given := getattr(self, name)) not in (None, *allowed):
                raise InvalidValueError(
                    f"{name} must be one of {', '.join(allowed)}, not {given!r}"
                )
        if self.columns is not None and not _are_names(self.columns):
            raise InvalidValueError("columns= must be a list of names, or map roles to names")
        for name in ("topic", "body"):
            if not isinstance(given := getattr(self, name), str | None):
                raise InvalidTypeError(f"{name}= must be a name in the file, not {given!r:.60}")
        if self.rate is not None and not _is_frequency(self.rate):
            raise InvalidValueError(
                Message(Option("rate"), f" must be a positive number of Hz, not {self.rate!r:.60}")
            )
        if self.rate is not None and (self.times is not None or self.time_unit):
            other = Option("time_unit" if self.time_unit else "times")
            raise InvalidValueError(
                Message(Option("rate"), " and ", other, " each give the times: pass only one")
            )


def _are_names(columns: object) -> bool:
    return (
        isinstance(columns, Collection)
        and not isinstance(columns, str)
        and all(isinstance(name, str) for name in columns)
    )


def _is_frequency(rate: object) -> bool:
    return isinstance(rate, Real) and not isinstance(rate, bool) and 0 < float(rate) < inf
