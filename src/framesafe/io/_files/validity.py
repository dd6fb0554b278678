"""Finds the rows of a table that a constructor refuses."""

from collections.abc import Callable, Iterator

from framesafe._engine.arrays import FloatArray
from framesafe._remedies import cause_of
from framesafe.errors import InvalidValueError

_FEW = 16


def faulty_rows(
    build: Callable[[FloatArray], object], rows: FloatArray, offset: int = 0
) -> Iterator[tuple[int, str]]:
    """The index and the cause for each, in order. It halves the table until it finds them."""
    if len(rows) <= _FEW:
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
        yield from faulty_rows(build, rows[:half], offset)
        yield from faulty_rows(build, rows[half:], offset + half)
