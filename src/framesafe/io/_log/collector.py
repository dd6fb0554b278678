"""Gathers the rows of a log into one series."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from framesafe._edges.attitude_columns import make_attitude
from framesafe._engine.arrays import FloatArray, IntArray
from framesafe._frame import Frame
from framesafe._remedies import SKIP_INVALID, Message
from framesafe._time.sampling import last_of_each
from framesafe._time.series import Series, make_series
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.twist import Twist
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.shared.joining import concatenate
from framesafe._values.shared.value import Value
from framesafe.errors import FileFormatError, InvalidValueError
from framesafe.io._files.validity import invalid_rows
from framesafe.io._files.warnings import warn
from framesafe.io._log.jumps import describe_restart
from framesafe.io._log.source import Source
from framesafe.uncertainty import UncertainTransform

# If a file starts with this many invalid rows, the search for a valid row stops.
_MAX_INVALID_AT_START = 5000


class Frames(NamedTuple):
    of: type[Frame]
    relative_to: type[Frame]
    expressed_in: type[Frame]


class Collector:
    """Gathers a log block by block, and reports what was wrong with it once.

    `hint` is added to the error if no row at all is valid.
    """

    def __init__(
        self, source: Source, form: str, has_position: bool, frames: Frames, hint: str = ""
    ) -> None:
        self._path, self._form, self._has_position = source.path, form, has_position
        self._frames, self._skip_invalid = frames, source.options.skip_invalid
        self._stamps: list[IntArray] = []
        self._values: list[Value] = []
        self._hint = hint
        self._skipped = self._kept = 0
        self._first_fault: tuple[int | None, str] = (None, "")

    def _build(self, rows: FloatArray) -> Value:
        of, relative_to, expressed_in = self._frames
        if self._form in ("rates", "twists"):
            rate = AngularVelocity(
                rows[..., :3], of=of, relative_to=relative_to, expressed_in=expressed_in
            )
            return (
                rate if self._form == "rates" else Twist(rate, Vector(rows[..., 3:], expressed_in))
            )
        if self._form == "uncertain poses":
            attitude = make_attitude("wxyz", rows[..., :4], of, relative_to)
            return UncertainTransform(
                Transform(attitude, Point(rows[..., 4:7], relative_to)),
                rows[..., 7:].reshape(*rows.shape[:-1], 6, 6),
                order="position first",
                expressed_in="source",
            )
        if self._form in ("vectors", "accelerations"):
            return Vector(rows, expressed_in)
        if self._form == "position":
            return Point(rows, relative_to)
        attitude = make_attitude(
            self._form, rows[..., :-3] if self._has_position else rows, of, relative_to
        )
        return (
            Transform(attitude, Point(rows[..., -3:], relative_to))
            if self._has_position
            else attitude.to(Quaternion)
        )

    def add(
        self,
        stamps: IntArray,
        rows: FloatArray,
        lines: IntArray | None = None,
        faults: Sequence[tuple[int, str]] = (),
    ) -> None:
        """Adds the rows that are valid. `faults` are the lines that gave no row, with causes."""
        found: list[tuple[int | None, str]] = list(faults)
        try:
            values = self._build(rows)
        except InvalidValueError:
            bad = []
            for index, cause in invalid_rows(self._build, rows):
                bad.append(index)
                found.append(
                    (None, f"sample {index}: {cause}")
                    if lines is None
                    else (int(lines[index]), cause)
                )
                has_valid_rows = self._kept > 0 or index >= len(bad)
                if not self._skip_invalid and (has_valid_rows or len(bad) >= _MAX_INVALID_AT_START):
                    self._count_skipped(found)
                    raise self._error(has_valid_rows) from None
            stamps, values = np.delete(stamps, bad), self._build(np.delete(rows, bad, 0))
        self._count_skipped(found)
        self._kept += len(stamps)
        if (
            self._skipped
            and not self._skip_invalid
            and (self._kept or self._skipped >= _MAX_INVALID_AT_START)
        ):
            raise self._error(self._kept > 0)
        self._stamps.append(stamps)
        self._values.append(values)

    def _count_skipped(self, faults: list[tuple[int | None, str]]) -> None:
        if faults and not self._skipped:
            self._first_fault = min(faults, key=lambda fault: fault[0] or 0)
        self._skipped += len(faults)

    def _error(self, has_valid_rows: bool) -> FileFormatError:
        """Skipping is advised only where it would leave something."""
        line, cause = self._first_fault
        if has_valid_rows:
            message = Message(cause, ". To drop such rows, pass ", SKIP_INVALID)
        else:
            hint = Message(". ", self._hint) if self._hint else ""
            message = Message(cause, ". No valid row was found", hint)
        return FileFormatError(self._path, message, line)

    def stamps(self) -> IntArray:
        return np.concatenate(self._stamps) if self._stamps else np.empty(0, np.int64)

    def finish(self, stamps: IntArray, in_order: bool = True) -> Series[Any]:
        """The series, given the final time of each row. Rows that should be `in_order` may warn."""
        if self._skipped and not self._skip_invalid:
            raise self._error(False)
        line, cause = self._first_fault
        first = Message(f"line {line}: " if line else "", cause)
        if not len(stamps):
            if self._skipped:
                raise FileFormatError(self._path, Message("no row is valid; ", first))
            raise FileFormatError(self._path, "the file has no rows of data")
        values = concatenate(self._values)
        self._values.clear()
        if self._skipped:
            skipped = f"skipped {_rows(self._skipped)} as invalid"
            warn(self._path, skipped, "; the first: ", first)
        if (stamps[1:] <= stamps[:-1]).any():
            keep = last_of_each(stamps)
            self._warn_of_order(stamps, len(stamps) - len(keep), in_order)
            stamps, values = stamps[keep], values[keep]
        return make_series(stamps, values)

    def _warn_of_order(self, stamps: IntArray, repeats: int, in_order: bool) -> None:
        late = int((stamps[1:] < stamps[:-1]).sum()) if in_order else 0
        notes = [f"sorted {_rows(late)} that went back in time"] if late else []
        if repeats:
            notes.append(f"dropped {_rows(repeats)} whose stamp a later row repeats")
        restart = describe_restart(stamps) if late else None
        if notes:
            warn(self._path, " and ".join(notes) + (f"; {restart}" if restart else ""))


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count} rows"
