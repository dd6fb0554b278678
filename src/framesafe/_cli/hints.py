"""Shows an error or a warning with the command's flags in place of keyword arguments."""

from collections.abc import Mapping

from framesafe._remedies import GraphReader, Message, Option, message_of
from framesafe.errors import FileFormatError


def in_flags(error: object, flags: Mapping[str, str] | None = None) -> str:
    """The option `time_unit` becomes --time-unit, unless `flags` has another flag for it."""
    flags = {"degrees": "--angle-unit", **(flags or {})}
    if isinstance(error, FileFormatError):
        return str(FileFormatError(error.path, _worded(error.cause, flags), error.line))
    return _worded(message_of(error) if isinstance(error, Exception) else str(error), flags)


def _worded(part: str | Option | GraphReader, flags: Mapping[str, str]) -> str:
    if isinstance(part, Message):
        return "".join(_worded(inner, flags) for inner in part.parts)
    if isinstance(part, GraphReader):
        return "`framesafe plot`" if part.name == "read_views" else "`framesafe tree`"
    if isinstance(part, Option):
        flag = flags.get(part.name, f"--{part.name.replace('_', '-')}")
        values = " or ".join(_as_typed(part.name, value) for value in part.values)
        return f"{flag} {values}" if values else flag
    return part


def _as_typed(option: str, value: object) -> str:
    """What follows the flag on the command line."""
    if option == "degrees":
        return "deg" if value else "rad"
    if isinstance(value, dict):
        roles = (f"{role}={'' if column is None else column}" for role, column in value.items())
        return f"'{','.join(roles)}'"
    return "" if value is True else str(value)
