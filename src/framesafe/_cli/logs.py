"""Reads a log as the flags say, and puts values into the frames that they name."""

import re
from argparse import Namespace
from collections.abc import Collection, Sequence
from typing import Any

from framesafe._cli.console import printable, reading, say
from framesafe._frame import Frame, FrameType
from framesafe._remedies import Message
from framesafe._time.series import Series
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.rotation import Rotation
from framesafe.errors import FileFormatError, InvalidValueError
from framesafe.frames import axis_change
from framesafe.io._log.collector import Frames
from framesafe.io._log.format import Reading
from framesafe.io._log.options import Columns, Content, Options
from framesafe.io._log.source import NotInFile
from framesafe.io._series.opening import Log, open_log

ANYTHING: tuple[Content, ...] = ("poses", "attitudes", "rates")


def _frame(name: str, axes: str | None) -> type[Any]:
    return FrameType(name, (Frame,), {}, name=f"{name} ({axes})" if axes else name, axes=axes)


class Framing:
    """The frames of the input, and how to convert a value to the frames of the output."""

    def __init__(self, options: Namespace) -> None:
        axes: tuple[str | None, ...] = (None,) * 4
        if options.axes:
            match = re.fullmatch(r"(\w+)/(\w+):(\w+)/(\w+)", options.axes.upper())
            if not match:
                raise InvalidValueError(
                    f"--axes must look like NED/FRD:ENU/FLU, not {options.axes!r}"
                )
            axes = match.groups()
        world, body, new_world, new_body = map(_frame, (options.relative_to, options.of) * 2, axes)
        self._changes: tuple[DCM[Any, Any], DCM[Any, Any]] | None = None
        if options.axes:
            self._changes = axis_change(new_world, world), axis_change(body, new_body)
        self._invert = options.invert
        self.given = Frames(world, body, body) if options.invert else Frames(body, world, body)

    def apply(self, value: Any) -> Any:
        """Takes and gives a rotation, a transform or a rate."""
        value = value.inverse() if self._invert else value
        if not self._changes:
            return value
        world, body = self._changes
        if isinstance(value, AngularVelocity):
            return (body @ value).retag(
                of=body.target, relative_to=world.source, expressed_in=body.target
            )
        if isinstance(value, Rotation):
            return world.then(value).then(body)
        before, after = (Transform(turn, Point.origin(turn.source)) for turn in self._changes)
        return before.then(value).then(after)


def _columns(text: str | None) -> Columns | None:
    if text is None or "=" not in text:
        return None if text is None else text.split(",")
    pairs = [entry.partition("=") for entry in text.split(",")]
    return {
        role.strip(): int(name) if name.isdecimal() else name or None for role, _, name in pairs
    }


def how_to_read(options: Namespace) -> Options:
    """What the flags of `add_log_options` and `add_skip_invalid` say."""
    return Options(
        options.format,
        _columns(options.columns),
        options.time_unit,
        options.angle_unit == "deg" if options.angle_unit else None,
        options.times,
        options.skip_invalid,
        options.topic,
        options.body,
        options.rate,
    )


def announce(path: str, log: Log, content: Content, found: Reading) -> None:
    """Says what the file was taken for."""
    count = len(found.series)
    name = "gyro rates" if content == "rates" else content
    what = f"{count} {name.removesuffix('s') if count == 1 else name}"
    say(printable(f"took {path} for {log.format.title}: {', '.join([what, *found.details])}"))


def _first_found(path: str, log: Log, wanted: Sequence[Content], frames: Frames) -> Series[Any]:
    missing: dict[Content, NotInFile] = {}
    for content in wanted:
        try:
            found = log.read(content, frames)
        except NotInFile as error:
            missing[content] = error
            continue
        announce(path, log, content, found)
        if "attitudes" in missing:
            say("note: these are gyro rates, as no attitudes were found; --to wxyz will say why")
        return found.series
    if "attitudes" not in missing:
        raise missing[wanted[0]]
    raise FileFormatError(path, Message("no attitudes were found: ", missing["attitudes"].cause))


def load(options: Namespace, allowed: Collection[Content]) -> Series[Any]:
    """The first `allowed` content that the log has, in the format's preferred order."""
    framing = Framing(options)
    with (
        reading(options.file) as progress,
        open_log(options.file, how_to_read(options), progress) as log,
    ):
        wanted = [content for content in log.format.prefers if content in allowed] or [*allowed]
        series = _first_found(options.file, log, wanted, framing.given)
    return series.with_values(framing.apply(series.values))
