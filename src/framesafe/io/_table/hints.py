"""What to tell a caller whose table does not name its attitude. No order is guessed."""

import numpy as np

from framesafe._remedies import Message, Option
from framesafe.io._table.columns import Table
from framesafe.io._table.numbers import float_or_nan

_UNKNOWN = "the file does not say which columns hold the attitude, or in what order"
_EVERY_FORM = (
    "a quaternion's qw, qx, qy and qz; for roll, pitch and yaw; for other Euler angles, such as "
    "IntrinsicXYZ_1 to IntrinsicXYZ_3; for a rotation vector's rotvec_x to rotvec_z; or for a "
    "matrix, which is r11 to r33 if it goes from the body to the world, and dcm11 to dcm33 if it "
    "goes the other way; and for x, y and z, if there is a position"
)
_TUM_WIDTH = 8
_SQUARED_LENGTH_TOLERANCE = 2e-3  # accepts a quaternion that was rounded to three decimals
_AFTER_POSITION = 4  # where a quaternion starts that follows a time and a position
# The other usual layouts of a table without names, by its width and the start of its quaternion:
# what the columns are, and where the other roles stand.
_LAYOUTS = {
    (7, 3): ("a position and a quaternion", {"x": 0, "y": 1, "z": 2}),
    (7, 0): ("a quaternion and a position", {"x": 4, "y": 5, "z": 6}),
    (8, 1): ("a time, a quaternion and a position", {"time": 0, "x": 5, "y": 6, "z": 7}),
    (5, 1): ("a time and a quaternion", {"time": 0}),
}


def _quaternion_start(table: Table) -> int | None:
    """The first of four adjacent columns that have unit length, if no others are as likely."""
    width = len(table.columns)
    rows = [
        [float_or_nan(field) for field in row[:width]] for row in table.sample if len(row) >= width
    ]
    if not rows or width < 4:
        return None
    squares = np.clip(rows, -2, 2) ** 2  # a huge number must not overflow
    lengths = sum(squares[:, n : width - 3 + n] for n in range(4))
    is_unit = np.abs(np.subtract(lengths, 1)) < _SQUARED_LENGTH_TOLERANCE
    starts = np.flatnonzero(is_unit.mean(axis=0) > 0.5)  # in most rows
    # Where zeros make several fit, a column with another meaning may rule some out.
    free = [n for n in starts.tolist() if not any(c.role for c in table.columns[n : n + 4])]
    names = table.schema.dialect.names
    for start in (_AFTER_POSITION, *(start for size, start in _LAYOUTS if size == width)):
        if start in free and not names:
            return start
    # Without names, a row of a matrix with a zero beside it would look the same.
    if len(free) == 1 and (names or squares[:, free[0] : free[0] + 4].any(axis=0).all()):
        return int(free[0])
    return None


def attitude_hint(table: Table) -> str:
    start = _quaternion_start(table)
    if start is None:
        return Message(_UNKNOWN, ": pass ", Option("columns"), f" for {_EVERY_FORM}")
    is_unnamed = not any(column.name for column in table.columns)
    is_pose = is_unnamed and start == _AFTER_POSITION
    layout, others = _LAYOUTS.get((len(table.columns), start), ("", {})) if is_unnamed else ("", {})
    others = {"time": 0, "x": 1, "y": 2, "z": 3} if is_pose else others
    first, last = (
        table.option({**others, **{f"q{letter}": start + n for n, letter in enumerate(order)}})
        for order in ("wxyz", "xyzw")
    )
    if not is_pose:
        opening = f". For {layout}, pass " if layout else ": pass "
        return Message(
            _UNKNOWN, opening, first, " for a quaternion with w first, or ", last, " if w is last"
        )
    # TUM's times are seconds, which whole numbers need not be.
    like_tum = len(table.columns) == _TUM_WIDTH and any("." in time for time in table.fields(0))
    return Message(
        f"{_UNKNOWN}. For a time, a position and a quaternion, pass ",
        first,
        " if w comes first, as VINS-Mono writes it, or ",
        last,
        " if it comes last, as in TUM",
        Message(" (", Option("format", "tum"), ")") if like_tum else "",
    )
