"""Decides which columns of a table to read, and in what units."""

from collections.abc import Sequence
from typing import NamedTuple

from framesafe._external.column_names import (
    ACCELERATION,
    ATTITUDES,
    DEGREE,
    POSITION,
    RATE,
    SCALES,
)
from framesafe._remedies import Message, Option
from framesafe.io._log.options import Content
from framesafe.io._log.source import NotInFile
from framesafe.io._table.clock import Clock, find_clock
from framesafe.io._table.columns import Table
from framesafe.io._table.hints import attitude_hint
from framesafe.sequences._tag import BY_NAME

_ANGLES = ("rpy", "rotvec", *BY_NAME)
# The roles of what is not an attitude, their kind of unit, and what they are called.
_TRIPLES = {
    "rates": (RATE, "rate", "as gyro rates"),
    "accelerations": (ACCELERATION, "acceleration", "as accelerations"),
    "vectors": (POSITION, None, "x, y and z"),
    "position": (POSITION, "length", "as a position"),
}


class Plan(NamedTuple):
    form: str  # a key of ATTITUDES, "rates", "accelerations" or "vectors"
    roles: list[str]
    indices: list[int]
    scales: list[float]
    clock: Clock


def _scale(table: Table, index: int, quantity: str | None) -> float:
    name, _, unit = table.columns[index]
    if quantity is None or (quantity == "length" and unit is None):
        return 1.0
    if unit and unit in table.schema.units:
        return float(table.schema.units[unit])
    if quantity == "acceleration":
        return SCALES[quantity].get(unit or "", 1.0)
    if quantity != "length" and table.options.degrees is not None:
        return DEGREE if table.options.degrees else 1.0
    if unit is None:
        raise table.fault(
            f"the column {name or index!r} does not give its unit: pass ",
            Option("degrees", True, False),
        )
    if unit not in SCALES[quantity]:
        raise table.fault(
            f"the column {name!r} has the unknown unit {unit!r}. If that is a way to write "
            f"{' or '.join(SCALES[quantity])}, pass ",
            Option("columns"),
            " as a list that names every column, with the unit in brackets",
        )
    return SCALES[quantity][unit]


def _not_in_file(table: Table, what: str, hint: str) -> NotInFile:
    return NotInFile(table.path, table.schema.missing.get(what) or table.fault(hint).cause)


def _triple(table: Table, what: str) -> list[tuple[str, str | None]]:
    roles, quantity, words = _TRIPLES[what]
    if not table.has(roles):
        x, y, z = roles
        hint = Message(
            f"no columns are named {words}: pass ", Option("columns"), f" for {x}, {y} and {z}"
        )
        raise _not_in_file(table, what, hint)
    return [(role, quantity) for role in roles]


def _attitude_form(table: Table) -> str:
    forms = [form for form, roles in ATTITUDES.items() if table.has(roles)]
    if not forms:
        raise _not_in_file(table, "attitudes", attitude_hint(table))
    return min(forms, key=lambda form: table.chosen.keys().isdisjoint(ATTITUDES[form]))


def make_plan(table: Table, content: Content) -> Plan:
    wanted: Sequence[tuple[str, str | None]]
    if content in _TRIPLES:
        form: str = content
        wanted = _triple(table, content)
    else:
        form = _attitude_form(table)
        wanted = [(role, "angle" if form in _ANGLES else None) for role in ATTITUDES[form]]
        wanted = [*wanted, *(_triple(table, "position") if content == "poses" else ())]
    indices = [table.one_of(role, table.candidates(role)) for role, _ in wanted]
    scales = [_scale(table, index, kind) for index, (_, kind) in zip(indices, wanted, strict=True)]
    clock = find_clock(table, indices)
    if len({*indices, *clock.powers}) < len(indices) + len(clock.powers):
        raise table.fault(Option("columns"), " gives one column for two roles")
    return Plan(form, [role for role, _ in wanted], indices, scales, clock)
