"""Gathers the rows of a log into one series."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from framesafe._engine.arrays import FloatArray, IntArray
from framesafe._external.attitude_columns import make_attitude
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
from framesafe.io._log.doubts import warn_of_leap, warn_of_rate, warn_of_zeros
from framesafe.io._log.jumps import describe_restart
from framesafe.io._log.source import NotInFile, Source
from framesafe.uncertainty import UncertainTransform

# Before an invalid row is reported, this many rows are read, to learn whether most are invalid.
_ROWS_TO_JUDGE = 5000
# The first numbers of a row that hold its attitude, in the forms where zeros are invalid.
_ATTITUDE_WIDTHS = {"wxyz": 4, "matrix": 9, "dcm": 9}
SPLIT_THE_FILE = "split the file there"


class Frames(NamedTuple):
    of: type[Frame]
    relative_to: type[Frame]
    expressed_in: type[Frame]


class Collector:
    """Gathers a log block by block, and reports what was wrong with it once.

    Only a table's layout is inferred, so only its reader gives a `hint`, for mostly invalid rows.
    """

    def __init__(
        self, source: Source, form: str, has_position: bool, frames: Frames, hint: str = ""
    ) -> None:
        self._path, self._form, self._has_position = source.path, form, has_position
        self._frames, self._skip_invalid = frames, source.options.skip_invalid
        self._stamps: list[IntArray] = []
        self._values: list[Value] = []
        self._sizes: list[FloatArray] = []
        self._hint, self._is_table = hint, bool(hint)
        self._skipped = self._kept = 0
        # Of the skipped rows: those whose attitude is all zero, and those with other finite
        # numbers. Zeros and NaN mean that nothing was measured, and say nothing of the layout.
        self._zero = self._misfit = 0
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
                if not self._skip_invalid and len(bad) >= _ROWS_TO_JUDGE:
                    stamps, rows = stamps[: index + 1], rows[: index + 1]
                    break
            is_zero = ~rows[bad, : _ATTITUDE_WIDTHS.get(self._form)].any(axis=1)
            self._zero += int(is_zero.sum())
            self._misfit += int((np.isfinite(rows[bad]).all(axis=1) & ~is_zero).sum())
            stamps, rows = np.delete(stamps, bad), np.delete(rows, bad, 0)
            values = self._build(rows)
        self._count_skipped(found)
        self._kept += len(stamps)
        if self._skipped and not self._skip_invalid and self._seen >= _ROWS_TO_JUDGE:
            raise self._error()
        self._stamps.append(stamps)
        self._values.append(values)
        self._sizes.append(np.abs(rows[:, -3:] if self._has_position else rows).max(axis=1))

    @property
    def _seen(self) -> int:
        return self._kept + self._skipped

    @property
    def _is_layout_wrong(self) -> bool:
        """Whether the valid rows may be valid only by chance."""
        return self._is_table and self._misfit > self._kept

    def _count_skipped(self, faults: list[tuple[int | None, str]]) -> None:
        if faults and not self._skipped:
            self._first_fault = min(faults, key=lambda fault: fault[0] or 0)
        self._skipped += len(faults)

    def _doubt(self) -> str:
        """What to add to a message if most rows are invalid."""
        if self._skipped <= self._kept:
            return ""
        most = f". {self._skipped} of {self._seen} rows read are invalid"
        hint = Message(". ", self._hint) if self._hint else ""
        return Message(most if self._kept else ". No valid row was found", hint)

    def _error(self) -> FileFormatError:
        """Skipping is advised only where it would leave rows that can be trusted."""
        line, cause = self._first_fault
        may_skip = self._kept and not self._is_layout_wrong
        advice = Message(". To drop such rows, pass ", SKIP_INVALID) if may_skip else ""
        kind = NotInFile if self._zero == self._seen else FileFormatError
        if self._skip_invalid and not self._kept:
            return kind(self._path, Message("no row is valid; ", self._first()))
        return kind(self._path, Message(cause, self._doubt(), advice), line)

    def _first(self) -> str:
        line, cause = self._first_fault
        return Message(f"line {line}: " if line else "", cause)

    def stamps(self) -> IntArray:
        """The stamps, once all rows are added. Invalid rows that cannot be skipped are an error."""
        if self._skipped and (not self._skip_invalid or not self._kept or self._is_layout_wrong):
            raise self._error()
        return np.concatenate(self._stamps) if self._stamps else np.empty(0, np.int64)

    def finish(
        self,
        stamps: IntArray,
        in_order: bool = True,
        rate: float | None = None,
        restart_remedy: str = SPLIT_THE_FILE,
    ) -> Series[Any]:
        """The series, given the final time of each row of `stamps()`.

        Rows that should be `in_order` may warn, and so may times that contradict a header's `rate`.
        """
        if not len(stamps):
            raise FileFormatError(self._path, "the file has no rows of data")
        values, sizes = concatenate(self._values), np.concatenate(self._sizes)
        self._values.clear()
        if self._skipped:
            skipped = f"skipped {_rows(self._skipped)} as invalid"
            warn(self._path, skipped, "; the first: ", self._first(), self._doubt())
        if (stamps[1:] <= stamps[:-1]).any():
            keep = last_of_each(stamps)
            self._warn_of_order(stamps, len(stamps) - len(keep), in_order, restart_remedy)
            stamps, values, sizes = stamps[keep], values[keep], sizes[keep]
        warn_of_leap(self._path, stamps)
        if rate:
            warn_of_rate(self._path, stamps, rate)
        # The odometry in a bag gives exact zeros whenever the wheels stand still.
        if self._is_table or self._form not in ("rates", "twists"):
            warn_of_zeros(
                self._path, stamps, sizes, "positions" if self._has_position else "values"
            )
        return make_series(stamps, values)

    def _warn_of_order(self, stamps: IntArray, repeats: int, in_order: bool, remedy: str) -> None:
        late = int((stamps[1:] < stamps[:-1]).sum()) if in_order else 0
        notes = [f"sorted {_rows(late)} that went back in time"] if late else []
        if repeats:
            notes.append(f"dropped {_rows(repeats)} whose stamp a later row repeats")
        restart = describe_restart(stamps) if late else None
        if notes:
            advice = Message(f"; {restart}: ", remedy) if restart else ""
            warn(self._path, " and ".join(notes), advice)


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count} rows"
