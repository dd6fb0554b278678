"""The names in a file: the frames that they stand for, and how a message lists them."""

from collections.abc import Callable, Collection, Mapping
from os import PathLike
from typing import Any, TypeAlias

from framesafe._frame import Frame, check_frame, label
from framesafe.errors import InvalidTypeError, InvalidValueError

FilePath: TypeAlias = str | PathLike[str]
FrameNames: TypeAlias = Mapping[str, type[Frame]]

_MAX_LISTED = 40


def resolver(
    frames: FrameNames | None, clean: Callable[[str], str] = str
) -> Callable[[str], type[Any]]:
    """Gives the frame that `frames` has for a name, or else the named frame."""
    if not isinstance(frames, Mapping | None):
        raise InvalidTypeError(f"frames= must map names to frames, not {frames!r:.80}")
    names: dict[type[Frame], str] = {}
    for name, frame in (frames or {}).items():
        check_frame(frame, f"frames[{name!r}]")
        if names.setdefault(frame, clean(name)) != clean(name):
            raise InvalidValueError(
                f"frames= gives {label(frame)} for both {names[frame]!r} and {name!r}"
            )
    given = {name: frame for frame, name in names.items()}
    return lambda name: given.get(name) or Frame.named(name)


def listing(names: Collection[str]) -> str:
    if not names:
        return "none"
    shown = ", ".join(f"{name!r:.100}" for name in list(names)[:_MAX_LISTED])
    return f"{shown} and {len(names) - _MAX_LISTED} more" if len(names) > _MAX_LISTED else shown
