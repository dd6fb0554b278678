"""The columns of a table, after the caller's `columns=` is applied."""

import re
from collections.abc import Sequence

from framesafe._external.column_names import (
    ROLES,
    Column,
    is_called,
    read_name,
    with_bare_quaternion,
)
from framesafe._external.names import FilePath, listing
from framesafe._external.phone_columns import as_core_motion, is_core_motion
from framesafe._remedies import Message, Option
from framesafe.errors import FileFormatError, InvalidValueError
from framesafe.io._log.options import Options
from framesafe.io._table.schema import TableSchema

# A name that can be typed in a hint, in Python and in a shell.
_TYPABLE = re.compile(r"(?!\d+$)[^,={}'\"\\]{1,60}")
_MAX_SUGGESTIONS = 6  # in one message
_EVERY_ROLE = (
    "time, qw to qz, r11 to r33, dcm11 to dcm33, roll, pitch, yaw, rotvec_x to rotvec_z, a "
    "sequence's angles such as IntrinsicZXZ_1, x to z, wx to wz, and ax to az"
)


def _renamed(schema: TableSchema, names: Sequence[str]) -> list[Column]:
    """A name without a unit keeps the header's. A unit that the file defines is always kept."""
    columns = list(map(read_name, names))
    for n, old in enumerate(map(read_name, schema.dialect.names or ())):
        columns[n] = columns[n]._replace(unit=columns[n].unit or old.unit)
    for n, old in enumerate(schema.columns):
        if old.unit in schema.units:
            columns[n] = columns[n]._replace(unit=old.unit)
    return with_bare_quaternion(as_core_motion(columns) if is_core_motion(names) else columns)


class Table:
    """`sample` has the fields of the first rows."""

    def __init__(
        self, path: FilePath, schema: TableSchema, options: Options, sample: list[list[str]]
    ) -> None:
        self.path, self.schema, self.options, self.sample = path, schema, options, sample
        dialect = schema.dialect
        if (given := options.names) is None:
            self.columns = schema.columns
        elif len(given) != dialect.width:
            raise self.fault(
                Option("columns"), f" has {len(given)} names for {dialect.width} columns"
            )
        else:
            self.columns = _renamed(schema, given)
        self.chosen = dict(map(self._choose, options.roles.items()))

    def _called(self, name: str) -> list[int]:
        """The columns with `name`, or else those that have it below the name of a group."""
        names = [column.name for column in self.columns]
        return [n for n, own in enumerate(names) if is_called(own, name)] or [
            n for n, own in enumerate(names) if own.lower().endswith(f" {name.lower()}")
        ]

    def _choose(self, entry: tuple[str, str | int | None]) -> tuple[str, int | None]:
        role, column = entry
        if role.lower() not in ROLES:
            raise InvalidValueError(
                Message(
                    Option("columns"), f" has the unknown role {role!r}; roles are {_EVERY_ROLE}"
                )
            )
        if isinstance(column, str) and len(matches := self._called(column)) == 1:
            column = matches[0]
        if column is not None and not (isinstance(column, int) and 0 <= column < len(self.columns)):
            raise self.fault(
                Option("columns"),
                f" gives {column!r} for {role}, but no single column matches. "
                "You may also give a position, counted from 0",
            )
        return ROLES[role.lower()], column

    def fault(self, *cause: str | Option) -> FileFormatError:
        dialect = self.schema.dialect
        names = listing(dialect.names) if dialect.names else f"{dialect.width}, without names"
        return FileFormatError(self.path, Message(*cause, f". The columns are {names}"))

    def option(self, choices: dict[str, int | None]) -> Option:
        """The `columns=` that gives roles these columns, and keeps the earlier choices."""
        chosen = {
            role: self._name_or_position(index) for role, index in (self.chosen | choices).items()
        }
        return Option("columns", chosen)

    def _name_or_position(self, index: int | None) -> str | int | None:
        name = "" if index is None else self.columns[index].name
        typable = _TYPABLE.fullmatch(name) and name.isprintable()
        return name if typable and self._called(name) == [index] else index

    def fields(self, index: int) -> list[str]:
        """What the first rows have in a column."""
        return [row[index] for row in self.sample if index < len(row) and row[index]]

    def candidates(self, role: str) -> list[int]:
        if role in self.chosen:
            return [index for index in [self.chosen[role]] if index is not None]
        return [
            n
            for n, c in enumerate(self.columns)
            if c.role == role and n not in self.chosen.values()
        ]

    def has(self, roles: Sequence[str]) -> bool:
        return all(map(self.candidates, roles))

    def one_of(self, role: str, indices: list[int]) -> int:
        if len(indices) > 1:
            first, *others = (self.option({role: index}) for index in indices[:_MAX_SUGGESTIONS])
            unlisted = len(indices) - _MAX_SUGGESTIONS
            raise self.fault(
                f"several columns could be {role}: pass ",
                first,
                *(Message(" or ", other) for other in others),
                f", or likewise for {unlisted} more" if unlisted > 0 else "",
            )
        return indices[0]
