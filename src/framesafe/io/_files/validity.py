"""Finds the rows of a table that a constructor refuses."""

from collections.abc import Callable, Iterator

from framesafe._engine.arrays import FloatArray
from framesafe._remedies import cause_of
from framesafe.errors import InvalidValueError

_SMALL_TABLE = 16  # up to this many rows are tried one by one


def invalid_rows(
    build: Callable[[FloatArray], object], rows: FloatArray, offset: int = 0
) -> Iterator[tuple[int, str]]:
    """The index of each invalid row and the cause, in order. The rows are found by bisection."""
    if len(rows) <= _SMALL_TABLE:
        for index, row in enumerate(rows, offset):
            try:
                build(row)
            except InvalidValueError as error:
                yield index, cause_of(error)
        return
    try:
        build(rows)
    except InvalidValueError:
        half = len(rows) // 2
        yield from invalid_rows(build, rows[:half], offset)
        yield from invalid_rows(build, rows[half:], offset + half)
