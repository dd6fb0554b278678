"""What to tell a caller whose table does not name its attitude. A hint is never applied unasked."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import FloatArray
from framesafe._external.column_names import ATTITUDES, POSITION
from framesafe._remedies import Message, Option
from framesafe.io._table.columns import Table
from framesafe.io._table.numbers import float_or_nan
from framesafe.io._table.similar_names import axis_groups, in_numbered_order, position_beside

_UNKNOWN = "the file does not say which columns hold the attitude, or in what order"
_EVERY_FORM = (
    "a quaternion's qw, qx, qy and qz; for roll, pitch and yaw; for other Euler angles, such as "
    "IntrinsicXYZ_1 to IntrinsicXYZ_3; for a rotation vector's rotvec_x to rotvec_z; or for a "
    "matrix, which is r11 to r33 if it goes from the body to the world, and dcm11 to dcm33 if it "
    "goes the other way; and for x, y and z, if there is a position"
)
_TUM_WIDTH = 8
_TOLERANCE = 2e-3  # of a squared length; it accepts numbers that were rounded to three decimals
# Where each entry of a pose matrix stands among the matrix's columns.
_MATRICES = {
    "a 4x4 pose matrix by rows": np.arange(16).reshape(4, 4),
    "a 4x4 pose matrix by columns": np.arange(16).reshape(4, 4).T,
    "a 3x4 pose matrix by rows": np.arange(12).reshape(3, 4),
}
_AFTER_POSITION = 4  # where a quaternion starts that follows a time and a position
# The other usual layouts of a table without names, by its width and the start of its quaternion:
# what the columns are, and where the other roles stand.
_LAYOUTS = {
    (7, 3): ("a position and a quaternion", {"x": 0, "y": 1, "z": 2}),
    (7, 0): ("a quaternion and a position", {"x": 4, "y": 5, "z": 6}),
    (8, 1): ("a time, a quaternion and a position", {"time": 0, "x": 5, "y": 6, "z": 7}),
    (5, 1): ("a time and a quaternion", {"time": 0}),
}


def _first_rows(table: Table) -> FloatArray:
    width = len(table.columns)
    rows = [list(map(float_or_nan, row[:width])) for row in table.sample if len(row) >= width]
    clipped: FloatArray = np.clip(rows, -2, 2).reshape(-1, width)  # a square must not overflow
    return clipped


def _mostly_equal(numbers: FloatArray, expected: ArrayLike) -> bool:
    """Whether most rows have the `expected` numbers, but for rounding."""
    is_near = (np.abs(numbers - np.asarray(expected)) < _TOLERANCE).reshape(len(numbers), -1)
    return bool(is_near.all(axis=1).mean() > 0.5)


def _have_unit_length(rows: FloatArray, indices: Sequence[int]) -> bool:
    return _mostly_equal((rows[:, indices] ** 2).sum(axis=1), 1)


def _matrix_hint(table: Table, rows: FloatArray) -> str | None:
    """Offers a pose matrix that ends the rows, unless its columns are named as something else."""
    width = len(table.columns)
    offers = []
    for layout, places in _MATRICES.items():
        start = width - places.size
        if start < 0 or any(column.role for column in table.columns[start:]):
            continue
        matrices = rows[:, start + places]
        rotations = matrices[:, :3, :3]
        if _mostly_equal(rotations @ rotations.swapaxes(1, 2), np.eye(3)) and (
            len(places) == 3 or _mostly_equal(matrices[:, 3], (0, 0, 0, 1))
        ):
            indices = start + np.append(places[:3, :3], places[:3, 3])
            roles: dict[str, int | None] = dict(
                zip((*ATTITUDES["matrix"], *POSITION), indices.tolist(), strict=True)
            )
            if not table.schema.dialect.names and start < 2:
                roles = {"time": 0 if start else None} | roles
            offers.append(Message(f". For {layout}, pass ", table.option(roles)))
    direction = ". If the matrix goes from the world to the body, invert the result"
    return Message(_UNKNOWN, *offers, direction) if offers else None


def _named_hint(table: Table, rows: FloatArray) -> str | None:
    """Offers a quaternion in a table with names, in the orders that its names allow."""
    groups = list(axis_groups(table))
    orders = ["xyzw"]
    found = [group for group in groups if len(group) == 4 and _have_unit_length(rows, group)]
    if not found and (start := _quaternion_start(table, rows)) is not None:
        four = set(range(start, start + 4))
        touched = [group for group in groups if four.intersection(group)]
        # Three axes and a fourth column, unless the three are a unit vector by themselves.
        found = [
            [*group, *four.difference(group)]
            for group in touched
            if four.issuperset(group) and not _have_unit_length(rows, group)
        ]
        if not touched:
            found, orders = [in_numbered_order(table, sorted(four))], ["wxyz", "xyzw"]
    if len(found) != 1:
        return None
    position = position_beside(table, found[0])
    options = [table.option(position | _quaternion(order, found[0])) for order in orders]
    if len(options) == 1:
        return Message(_UNKNOWN, ". For the quaternion that the names suggest, pass ", *options)
    return Message(_UNKNOWN, ": pass ", _either(*options))


def _quaternion(order: str, indices: Sequence[int]) -> dict[str, int | None]:
    return {f"q{letter}": index for letter, index in zip(order, indices, strict=True)}


def _either(first: Option, last: Option) -> str:
    return Message(first, " for a quaternion with w first, or ", last, " if w is last")


def _quaternion_start(table: Table, rows: FloatArray) -> int | None:
    """The first of four adjacent columns that have unit length, if no others are as likely."""
    width = len(table.columns)
    starts = [n for n in range(width - 3) if _have_unit_length(rows, range(n, n + 4))]
    # Where zeros make several fit, a column with another meaning may rule some out.
    free = [n for n in starts if not any(c.role for c in table.columns[n : n + 4])]
    names = table.schema.dialect.names
    for start in (_AFTER_POSITION, *(start for size, start in _LAYOUTS if size == width)):
        if start in free and not names:
            return start
    # Without names, a row of a matrix with a zero beside it would look the same.
    if len(free) == 1 and (names or rows[:, free[0] : free[0] + 4].any(axis=0).all()):
        return int(free[0])
    return None


def _unnamed_hint(table: Table, rows: FloatArray) -> str | None:
    """Offers a quaternion in a table without names, in both orders."""
    start = _quaternion_start(table, rows)
    if start is None:
        return None
    is_pose = start == _AFTER_POSITION
    layout, others = _LAYOUTS.get((len(table.columns), start), ("", {}))
    others = {"time": 0, "x": 1, "y": 2, "z": 3} if is_pose else others
    first, last = (
        table.option({**others, **_quaternion(order, range(start, start + 4))})
        for order in ("wxyz", "xyzw")
    )
    if not is_pose:
        opening = f". For {layout}, pass " if layout else ": pass "
        return Message(_UNKNOWN, opening, _either(first, last))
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


def attitude_hint(table: Table) -> str:
    rows = _first_rows(table)
    quaternion_hint = _named_hint if any(c.name for c in table.columns) else _unnamed_hint
    hint = (_matrix_hint(table, rows) or quaternion_hint(table, rows)) if len(rows) else None
    return hint or Message(_UNKNOWN, ": pass ", Option("columns"), f" for {_EVERY_FORM}")
