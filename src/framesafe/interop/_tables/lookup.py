"""Finds the times and the numbers in a data frame, by the names of its columns."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray
from framesafe._external.column_names import (
    ATTITUDES,
    SCALES,
    TIME_UNITS,
    is_called,
    read_name,
    with_bare_quaternion,
)
from framesafe._external.dataframes import columns_of
from framesafe._external.names import listing
from framesafe._external.phone_columns import has_apples_spelling, is_core_motion, is_sensor_logger
from framesafe._time.stamps import LIMIT_SECONDS
from framesafe._values.shared import units
from framesafe._values.shared.inputs import as_floats
from framesafe._values.shared.unwrapping import unwrapped
from framesafe.errors import InvalidValueError

_UNITS = {"angle": units.ANGLE, "rate": units.RATE, "length": units.LENGTH, "number": units.NO_UNIT}
# For vectors, which may measure anything. There, a g may as well be a gram or a gauss.
_AMBIGUOUS = ("g", "mg")
_ANY_SCALES = {
    **{
        unit: scale
        for scales in SCALES.values()
        for unit, scale in scales.items()
        if unit not in _AMBIGUOUS
    },
    **dict.fromkeys(("m/s", "rad/s^2", "n", "n m", "n*m"), 1.0),
}


class Lookup:
    """With `own_names`, the user chose the names, so a column may be anything that it is called."""

    def __init__(self, table: object, own_names: bool) -> None:
        self._own_names = own_names
        columns = columns_of(table)
        self._cells = [column.cells for column in columns]
        self._columns = with_bare_quaternion([read_name(column.name) for column in columns])
        self._used: set[int] = set()

    def _fault(self, cause: str) -> InvalidValueError:
        names = listing([column.name for column in self._columns])
        return InvalidValueError(f"{cause}. The columns are {names}")

    def _matches(self, name: str) -> list[int]:
        """The columns that have the name itself, or else those that the readers take for it."""
        free = [(n, column) for n, column in enumerate(self._columns) if n not in self._used]
        return (
            [n for n, c in free if c.name == name and (self._own_names or c.role in (name, None))]
            or [n for n, column in free if column.role == name and is_called(column.name, name)]
            or [n for n, column in free if column.role == name]
            or [n for n, c in free if is_called(c.name, name) and name not in ("x", "y", "z")]
        )

    def _take(self, name: str) -> int:
        matches = self._matches(name)
        if len(matches) != 1:
            raise self._fault(
                f"several columns could be {name!r}: drop all but one"
                if matches
                else f"no column is named {name!r}: rename the column that holds it"
            )
        self._used.add(matches[0])
        return matches[0]

    def attitude_form(self, preferred: str) -> str:
        names = [column.name for column in self._columns]
        is_phone = is_core_motion(names) or has_apples_spelling(names) or is_sensor_logger(names)
        for form in (preferred, *ATTITUDES):
            if all(map(self._matches, ATTITUDES[form])):
                if form == "rpy" and is_phone:
                    raise self._fault(
                        "the angles seem to be a phone's, whose roll is about y and whose pitch is "
                        "about x: pass the data frame to read_attitudes"
                    )
                return form
        raise self._fault(
            "no columns are named as an attitude, as are qw, qx, qy and qz, or 'roll (deg)', "
            "'pitch (deg)' and 'yaw (deg)'"
        )

    def _column(self, name: str, measure: str | None) -> FloatArray:
        index = self._take(name)
        (label, _, unit), cells = self._columns[index], self._cells[index]
        what = f"the column {label!r}"
        own = unwrapped(cells, what, unit=_UNITS[measure] if measure else units.SI)
        if own is not cells:
            return as_floats(own, what)
        scales = SCALES.get(measure, {}) if measure else _ANY_SCALES
        # A name such as `position_m` may be that of a state's part, and hold no unit.
        unit = None if label == name else unit
        if unit is None and measure in ("angle", "rate"):
            per = "/s" if measure == "rate" else ""
            ways = f"'{name} (rad{per})' or '{name} (deg{per})'"
            raise self._fault(f"{what} does not give its unit: rename it to {ways}")
        if unit is not None and unit not in scales:
            known = f"is one of {', '.join(scales)}" if measure and scales else "is left out"
            raise self._fault(f"{what} has the unit {unit!r}, but can be read only if that {known}")
        return _complete(cells, what) * (scales[unit] if unit else 1.0)

    def numbers(self, names: Sequence[str], measure: str | None) -> FloatArray:
        """In SI where a column gives its unit, with a row for each of the table's."""
        return np.stack([self._column(name, measure) for name in names], axis=-1)

    def times(self) -> NDArray[Any]:
        """In a form that `Series` takes."""
        index = self._take("time")
        (label, _, unit), cells = self._columns[index], self._cells[index]
        what = f"the column {label!r}"
        if cells.dtype.kind == "O" and len(cells):
            if all(isinstance(t, datetime | timedelta) or units.as_quantity(t) for t in cells):
                return cells
            if any(isinstance(cell, str) for cell in cells):
                raise self._fault(f"{what} is text: parse it, or use a reader of framesafe.io")
            _complete(cells, what)
            cells = np.array(cells.tolist())
        if cells.dtype.kind in "mM":
            return cells
        seconds = _complete(cells, what)
        if unit not in TIME_UNITS and (unit or (cells.dtype.kind in "iu" and len(cells))):
            raise self._fault(
                f"{what} does not give a known unit: rename it to 'time (s)', or likewise with "
                "ms, us or ns"
            )
        seconds = seconds / 10 ** (9 - TIME_UNITS[unit or "s"])
        is_exact = cells.dtype.kind in "iu" and (np.abs(seconds) < LIMIT_SECONDS).all()
        return cells.astype(f"m8[{unit or 's'}]") if is_exact else seconds


def _complete(cells: NDArray[Any], what: str) -> FloatArray:
    if cells.dtype.kind == "O":  # pandas' NA is known by its name only
        gaps = np.array([c is None or type(c).__name__ == "NAType" for c in cells], bool)
        cells = np.where(gaps, np.nan, cells)
    numbers = as_floats(cells, what)
    if np.isnan(numbers).any():
        raise InvalidValueError(
            f"{what} has no number in row {int(np.isnan(numbers).argmax())}, counted from 0: "
            "drop or fill such rows first"
        )
    return numbers
