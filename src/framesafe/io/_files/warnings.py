"""Warns of what looks wrong in a file."""

from collections.abc import Collection, Iterable
from difflib import get_close_matches

from framesafe._alerts import warn_caller
from framesafe._external.names import FilePath
from framesafe._remedies import Message, Option

_MIN_SIMILARITY = 0.85  # about one wrong letter in seven


def warn(path: FilePath, *parts: str | Option) -> None:
    """A `DataWarning` that points at the line from which the reader was called."""
    warn_caller(Message(f"{path}: ", *parts))


def warn_of_typos(path: FilePath, given: Iterable[str], present: Collection[str]) -> None:
    """`frames=` may have names for other files too, but a name that nearly matches is a typo."""
    names = set(given)
    for name in sorted(names.difference(present)):
        for meant in get_close_matches(name, set(present) - names, 1, cutoff=_MIN_SIMILARITY):
            warn(path, f"frames= has {name!r}, which is not in the file; is it {meant!r}?")
