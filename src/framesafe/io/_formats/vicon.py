"""The CSV that Vicon's Nexus and Tracker export, in sections with blank lines between them.

A section has a title, a rate, the names of its bodies, those of its columns and their units.
RX, RY and RZ are "helical": a rotation vector, not three angles. With RW, they are a quaternion.
"""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice, zip_longest

from framesafe._external.column_names import Column, read_name
from framesafe._remedies import Option
from framesafe.io._files.text import Block
from framesafe.io._files.warnings import warn
from framesafe.io._log.source import NotInFile, Source
from framesafe.io._table.bodies import body_in_columns
from framesafe.io._table.dialect import Dialect, is_skipped, split
from framesafe.io._table.head import mentions
from framesafe.io._table.read import table_format
from framesafe.io._table.schema import TableSchema, counter_at

_WITH_POSES = ("segments", "objects")
_TITLES = (*_WITH_POSES, "devices", "joints", "model outputs", "trajectories")
_HEADER = re.compile(r'[ "]*Frame[ "]*([,;\t|])[ "]*Sub ?Frame', re.IGNORECASE)
# Tracker writes "Global Angle (Quaternion) wand:wand".
_LABEL = re.compile(r"(?:Global Angle *(?:\(([^)]*)\))? *)?(.*)", re.IGNORECASE)
_POSITION = {f"t{axis}": axis for axis in "xyz"}


def _title(line: str) -> str:
    return line.strip(' \t,;|"').lower()


def _recognises(source: Source) -> bool:
    return mentions(source, "sub frame") and any(_title(line) in _TITLES for line in source.head)


def _section(source: Source) -> tuple[list[str], int]:
    """The five lines above the poses, and the index of the line after them."""
    above: deque[str] = deque([""] * 5, 5)
    for first, lines in source.blocks():
        for number, line in enumerate(lines, first):
            if not is_skipped(line):
                above.append(line)
                if _HEADER.match(above[3]) and _title(above[0]) in _WITH_POSES:
                    return list(above), number
    raise NotInFile(
        source.path, "there is no section 'Segments' or 'Objects', as Vicon's poses have"
    )


def _to_next_section(blocks: Iterator[Block]) -> Iterator[Block]:
    for first, lines in blocks:
        end = next((n for n, line in enumerate(lines) if _title(line) in _TITLES), None)
        yield first, lines[:end]
        if end is not None:
            return


def _owners(labels: list[str], width: int) -> list[tuple[str, str]]:
    """For each column, the kind of rotation that its label names, if any, and its body."""
    owners = [("", "")]
    for label in islice([*labels, *[""] * width], width):
        match = _LABEL.fullmatch(label)
        owners.append(((match[1] or "").lower(), match[2]) if label and match else owners[-1])
    return owners[1:]


def _schema(source: Source) -> TableSchema:
    (_, rate_line, *header), start = _section(source)
    separator = next(mark for mark in header[1] if mark in ",;\t|")
    labels, names, units = (split(line, separator) for line in header)
    width = max(n for n, name in enumerate(names, 1) if name)
    if units[0]:
        raise source.fault("the row of units below 'Frame' is missing", line=start)
    named = [f"{name} ({unit})" if unit else name for name, unit in zip_longest(names, units)][
        :width
    ]
    owners = _owners(labels, width)
    body = body_in_columns(source, dict.fromkeys(name for _, name in owners if name))
    own = {names[n].lower(): n for n, (_, name) in enumerate(owners) if name == body}
    kind = owners[min(own.values())][0] if own else ""
    roles, missing = dict(_POSITION), {}
    if "rw" in own:
        roles |= {f"r{axis}": f"q{axis}" for axis in "wxyz"}
    elif kind in ("", "helical"):
        roles |= {f"r{axis}": f"rotvec_{axis}" for axis in "xyz"}
        if "roll" in map(str.lower, source.options.roles):
            cause = "RX, RY and RZ are a rotation vector, not angles"
            warn(source.path, cause, ": leave out ", Option("columns"))
    else:
        missing["attitudes"] = f"rotations as {kind!r:.40} are not read: export them as quaternions"
    meant = {own[name]: role for name, role in roles.items() if name in own} | {0: "count"}
    columns = [Column(name, meant.get(n), read_name(name).unit) for n, name in enumerate(named)]
    return TableSchema(
        Dialect(separator, named, header[1], start, width),
        columns,
        (f"body {body!r}",) if body else (),
        missing,
        rows=_to_next_section,
        counter=counter_at(_title(rate_line), first=1),
        has_gaps=True,
    )


FORMAT = table_format("vicon", "a Vicon export", _recognises, _schema, has_bodies=True)
