"""One segment of an AEM: what its keywords mean, and its rows."""

from array import array
from math import isfinite

import numpy as np

from framesafe._engine.arrays import FloatArray, IntArray
from framesafe._external.names import FilePath
from framesafe._frame import Frame
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe.errors import FileFormatError
from framesafe.io._formats.aem.epochs import parse_epoch
from framesafe.sequences._tag import BY_NAME

# The numbers in a row of each type. Those after the attitude are rates, which are not read.
_WIDTHS = {
    "QUATERNION": 4,
    "QUATERNION/DERIVATIVE": 8,
    "QUATERNION/RATE": 7,
    "QUATERNION/ANGVEL": 7,
    "EULER_ANGLE": 3,
    "EULER_ANGLE/RATE": 6,
    "EULER_ANGLE/DERIVATIVE": 6,
    "EULER_ANGLE/ANGVEL": 6,
}


def normalized(text: str) -> str:
    """A value as the standard compares it: without regard to letter case or runs of blanks."""
    return " ".join(text.upper().split())


class Segment:
    def __init__(self, path: FilePath, line: int, is_first_version: bool) -> None:
        self.path, self.line = path, line
        self.keywords: dict[str, tuple[str, int]] = {}
        self.lines = array("q")
        self.faults: list[tuple[int, str]] = []
        self._stamps, self._numbers = array("q"), array("d")
        # Version 2 dropped these two keywords, and fixed what they chose.
        self._defaults = (
            {} if is_first_version else {"ATTITUDE_DIR": "A2B", "QUATERNION_TYPE": "LAST"}
        )
        self._width: int | None = None

    def text(self, key: str, *allowed: str) -> str:
        value, line = self.keywords.get(key, (self._defaults.get(key, ""), self.line))
        if not value or (allowed and value not in allowed):
            options = f"; it must be {' or '.join(allowed)}" if allowed else ""
            found = f"{key} is {value!r:.60}" if value else f"the segment has no {key}"
            raise FileFormatError(self.path, found + options, line)
        return value

    @property
    def frames(self) -> tuple[str, str]:
        return self.text("REF_FRAME_A"), self.text("REF_FRAME_B")

    @property
    def _type(self) -> str:
        return self.text("ATTITUDE_TYPE").replace(" ", "_")

    def start_rows(self) -> None:
        self._width = _WIDTHS.get(self._type)

    def add_row(self, line: int, text: str) -> None:
        if self._width is None:  # refused later, and only if this segment is wanted
            return
        epoch, *fields = text.split()
        try:
            stamp = parse_epoch(epoch)
            if len(fields) != self._width:
                raise ValueError(f"{self._type} has {self._width} numbers, not {len(fields)}")
            numbers = list(map(_number, fields))
        except ValueError as error:
            self.faults.append((line, str(error)))
        else:
            self._stamps.append(stamp)
            self._numbers.extend(numbers)
            self.lines.append(line)

    def cut_off(self, line: int) -> None:
        """The file ends at that `line` of the rows, whose last number may have lost digits."""
        if self._width and self.lines and self.lines[-1] == line:
            del self.lines[-1], self._stamps[-1], self._numbers[-self._width :]
        self.faults.append(
            (line, "the file ends without DATA_STOP, so its last row may be cut off")
        )

    def stamps(self) -> IntArray:
        return np.array(self._stamps, np.int64)

    def usable(self) -> tuple[int, int]:
        """The span of the rows, less the padding that is there only for interpolation."""
        ends = [min(self._stamps, default=1), max(self._stamps, default=0)]
        for n, (key, inner) in enumerate((("USEABLE_START_TIME", max), ("USEABLE_STOP_TIME", min))):
            if key in self.keywords:
                text, line = self.keywords[key]
                try:
                    ends[n] = inner(ends[n], parse_epoch(text))
                except ValueError as error:
                    raise FileFormatError(self.path, str(error), line) from None
        return ends[0], ends[1]

    def wxyz(self, of: str) -> FloatArray:
        """The attitude of the frame called `of` relative to the other one."""
        if self._width is None:
            cause = (
                f"ATTITUDE_TYPE is {self._type!r:.60}: only quaternions and Euler angles are read"
            )
            raise FileFormatError(self.path, cause, self.keywords["ATTITUDE_TYPE"][1])
        rows = np.array(self._numbers).reshape(-1, self._width)
        if self._type.startswith("EULER"):
            rows = self._from_angles(rows[:, :3])
        elif self.text("QUATERNION_TYPE", "FIRST", "LAST") == "LAST":
            rows = rows[:, [3, 0, 1, 2]]
        is_forward = (self.text("ATTITUDE_DIR", "A2B", "B2A") == "A2B") == (of == self.frames[1])
        return rows[:, :4] if is_forward else rows[:, :4] * [1, -1, -1, -1]

    def _from_angles(self, degrees: FloatArray) -> FloatArray:
        given = self.text("EULER_ROT_SEQ")
        name = "Intrinsic" + given.translate(str.maketrans("123", "XYZ", "- "))
        if name not in BY_NAME:
            cause = f"EULER_ROT_SEQ is {given!r:.60}; it must be three axes, such as 312 or ZXZ"
            raise FileFormatError(self.path, cause, self.keywords["EULER_ROT_SEQ"][1])
        frame = Frame.named("AEM")
        angles = EulerAngles(BY_NAME[name], degrees, of=frame, relative_to=frame, degrees=True)
        return angles.to(Quaternion).wxyz


def _number(text: str) -> float:
    try:
        if "_" not in text and isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise ValueError(f"{text!r:.40} is not a finite number")
