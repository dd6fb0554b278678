"""What a format of log provides."""

from collections.abc import Callable, Collection, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from framesafe._external.column_names import POSITION
from framesafe._external.names import FilePath, listing
from framesafe._remedies import Message, Option
from framesafe._time.series import Series
from framesafe.errors import FileFormatError
from framesafe.io._log.collector import Frames
from framesafe.io._log.options import Content
from framesafe.io._log.source import NotInFile, Source


class Reading(NamedTuple):
    series: Series[Any]
    # What else the reader took the file to mean, such as "topic /odom".
    details: tuple[str, ...] = ()
    # For a table, the position of the column that was read for each role, such as "qw".
    columns: Mapping[str, int] = MappingProxyType({})
    # What the file calls the frames, if it does.
    body: str = ""
    reference: str = ""


class Format(NamedTuple):
    name: str  # for format=
    title: str  # ends the sentence "The file was taken for ..."
    recognises: Callable[[Source], bool]
    read: Callable[[Source, Content, Frames], Reading]
    # The options that apply, beside format= and skip_invalid=. Any other is refused.
    options: Collection[str] = ()
    # What to try, in order, for a caller who takes whatever the file has.
    prefers: tuple[Content, ...] = ("poses", "attitudes", "rates")
    # Whether a list of paths can be one log.
    takes_several: bool = False
    # Whether its data is that of an FRD body in NED, as an autopilot's is.
    is_frd_in_ned: bool = False


def offer(cause: str, option: str, names: Collection[str]) -> str:
    """`cause`, followed by the `names` that the caller could pass as `option`, if there are any."""
    if not names:
        return cause
    return Message(f"{cause}: pass ", Option(option), f" with one of {listing(names)}")


def choose(path: FilePath, option: str, given: str | None, present: Collection[str]) -> str:
    """The "topic" or "body" that was `given`, or else the only one that is `present`."""
    if given is None and len(present) == 1:
        return next(iter(present))
    if given is not None and given in present:
        return given
    cause = (
        f"there is more than one {option}" if given is None else f"there is no {option} {given!r}"
    )
    if not present:
        raise NotInFile(path, f"there is no {option} to read")
    raise FileFormatError(path, offer(cause, option, present))


def vector_fields(source: Source, topic: str, present: Collection[str]) -> list[str]:
    """The three fields of a binary log's topic that `columns=` names."""
    fields = [source.options.roles.get(axis) for axis in POSITION]
    unknown = [field for field in fields if field not in present]
    if unknown:
        cause = (
            "say which fields" if unknown[0] is None else f"there is no field {unknown[0]!r:.60}"
        )
        raise source.fault(
            f"{cause} of {topic!r} to read: pass columns={{'x': ..., 'y': ..., 'z': ...}} with "
            f"three of {listing(present)}"
        )
    return list(map(str, fields))
