"""The CSV that OptiTrack's Motive exports: rigid bodies, bones and markers side by side.

The first line has settings in pairs. Rows below it give each column's kind of asset, its name,
its quantity and its axis.
"""

import re
from collections.abc import Iterator
from functools import partial
from itertools import zip_longest

from framesafe._external.column_names import Column
from framesafe.io._files.text import Block
from framesafe.io._log.source import Source
from framesafe.io._table.bodies import body_in_columns
from framesafe.io._table.dialect import Dialect, is_skipped, split
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, counter_at

_SETTINGS = re.compile(r'[ "]*Format Version[ "]*([,;\t|])', re.IGNORECASE)
_TOP_LINES = 20
_MIN_HEADER_ROWS = 4  # the kind, the name, the quantity and the axis
_LENGTHS = {"meters": "m", "centimeters": "cm", "millimeters": "mm"}
_BODIES = ("rigid body", "bone")
# The roles of the columns under "Rotation", by the setting "Rotation Type".
_ROTATIONS = {
    "quaternion": {axis: f"q{axis}" for axis in "wxyz"},
    "xyz": {axis: f"IntrinsicXYZ_{n}" for n, axis in enumerate("xyz", 1)},
}


def _start(source: Source) -> tuple[int, str] | None:
    """The index of the line of settings, and the separator."""
    matches = map(_SETTINGS.match, source.head[:_TOP_LINES])
    return next(((index, match[1]) for index, match in enumerate(matches) if match), None)


def _recognises(source: Source) -> bool:
    start = _start(source)
    return start is not None and "length units" in source.head[start[0]].lower()


def _header(source: Source) -> tuple[dict[str, str], list[list[str]], Dialect]:
    """The settings, the rows of the header, and the dialect that the last of those gives."""
    if (start := _start(source)) is None:
        raise source.fault("no line starts with 'Format Version', as Motive's does")
    first, separator = start
    words = [word.lower() for word in split(source.head[first], separator)]
    rows: list[list[str]] = []
    for index, line in enumerate(source.head[first + 1 :], first + 1):
        fields = split(line, separator)
        if not is_skipped(line) and (rows or not fields[0]):
            rows.append(fields)
            if rows[-1][0].lower() == "frame" and len(rows) >= _MIN_HEADER_ROWS:
                names = rows[-1]
                width = max(n for row in rows for n, field in enumerate(row, 1) if field)
                names = (names + [""] * width)[:width]
                settings = dict(zip(words[::2], words[1::2], strict=False))
                return settings, rows, Dialect(separator, names, line, index + 1, width)
    raise source.fault("Motive's header of several rows, down to 'Frame', is missing")


def _without_untracked(
    dialect: Dialect, pose: list[int], markers: list[int], blocks: Iterator[Block]
) -> Iterator[Block]:
    """Empties the columns of a rigid body's `pose` in the rows where it was not tracked.

    Motive may write a pose there all the same: the identity at first, and later the last pose.
    Such a row has none of the body's `markers`. If those were not exported, it is known only by
    repeating every digit of a body that has moved.
    """
    separator = dialect.separator or ","
    previous: list[str] = []
    has_moved = False
    for first, lines in blocks:
        rows = list(lines)
        for index, line in enumerate(lines):
            fields = split(line, separator)
            if len(fields) < dialect.width or not fields[0].isdecimal():
                continue  # the parser skips or reports such a line
            current = [fields[n] for n in pose]
            is_held = has_moved and current == previous
            has_moved |= bool(previous) and current != previous
            previous = current
            if (not any(fields[n] for n in markers)) if markers else is_held:
                kept = ("" if n in pose else f'"{field}"' for n, field in enumerate(fields))
                rows[index] = separator.join(kept)
        yield first, rows


def _schema(source: Source) -> TableSchema:
    settings, rows, dialect = _header(source)
    length = settings.get("length units", "")
    rotation = settings.get("rotation type", "")
    header = list(zip_longest(rows[0], rows[1], rows[-2], rows[-1], fillvalue=""))[: dialect.width]
    bodies = dict.fromkeys(name for kind, name, *_ in header if kind.lower() in _BODIES)
    body = body_in_columns(source, bodies)
    roles = {"position": {axis: axis for axis in "xyz"}, "rotation": _ROTATIONS.get(rotation, {})}
    units = {"position": _LENGTHS.get(length, length or "none")}
    units |= {} if rotation == "quaternion" else {"rotation": "deg"}
    columns = []
    for kind, name, quantity, axis in header:
        is_wanted = name == body and kind.lower() in _BODIES
        role = roles.get(quantity.lower(), {}).get(axis.lower()) if is_wanted else None
        columns.append(Column(axis, role, units.get(quantity.lower())))
    columns[:2] = [
        column._replace(role=role, unit=unit)
        for column, role, unit in zip(columns, ("count", "time"), (None, "s"), strict=False)
    ]
    owners = [(kind.lower(), name) for kind, name, *_ in header]
    pose = [n for n, owner in enumerate(owners) if owner == ("rigid body", body)]
    markers = [
        n
        for n, (kind, name) in enumerate(owners)
        if kind == "marker" and name.startswith(f"{body}:")
    ]
    missing = {}
    if not bodies:
        missing["attitudes"] = "the export has markers, but no rigid body or bone"
    elif rotation not in _ROTATIONS:
        missing["attitudes"] = (
            f"Motive does not document what its rotation type {rotation.upper()!r:.40} means: "
            "export the take again with the type Quaternion"
        )
    details = (
        f"body {body!r}" if body else "",
        f"lengths from {length}" if length != "meters" else "",
        "intrinsic XYZ angles" if rotation == "xyz" else "",
        "bones relative to their parents" if settings.get("coordinate space") == "local" else "",
    )
    # A list in columns= takes its units from the names.
    names = [
        f"{name} ({unit})" if name and unit and n > 1 else name
        for n, (name, _, unit) in enumerate(columns)
    ]
    return TableSchema(
        dialect._replace(names=names),
        columns,
        tuple(filter(None, details)),
        missing,
        rows=partial(_without_untracked, dialect, pose, markers) if pose else iter,
        counter=counter_at(settings.get("export frame rate", "")),
        has_gaps=True,
    )


FORMAT = table_format("motive", "an OptiTrack Motive export", _recognises, _schema, has_bodies=True)
