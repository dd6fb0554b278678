"""Compares the caller's frames with the frames that a log declares."""

from collections.abc import Iterator

from framesafe._frame import Frame, label, lineage
from framesafe._graph.tf import without_slash
from framesafe.io._log.collector import Frames
from framesafe.io._log.format import Format, Reading
from framesafe.io._log.options import Content

# In these formats, rates may be in other axes than the body's.
_IN_ANY_AXES = ("csv", "rostopic")
_ARGUMENTS = {"rates": "expressed_in=", "accelerations": "the frame ", "vectors": "the frame "}


def conflicts(format: Format, reading: Reading, content: Content, frames: Frames) -> Iterator[str]:
    """Why the numbers would be wrong in these frames. A reader never rotates them to fit."""
    body, world = frames.expressed_in, frames.relative_to
    is_attitude = content in ("attitudes", "poses", "uncertain poses")
    argument = _ARGUMENTS.get(content, "of=")
    if content == "rates" and body is world is not frames.of and format.name not in _IN_ANY_AXES:
        yield (
            f"the rates are in the axes of the body, but expressed_in={label(body)}. Pass "
            f"expressed_in={label(frames.of)}, and turn them with attitude.inverse() @ rate"
        )
        return
    if format.is_frd_in_ned and is_attitude and (body.axes, world.axes) == ("NED", "FRD"):
        yield (
            f"the {content} are those of an FRD body in NED, but of={label(body)} and "
            f"relative_to={label(world)}: swap them"
        )
    elif format.is_frd_in_ned and content != "vectors":
        wrong = [] if body.axes in (None, "FRD") else [(argument, body)]
        # Without a heading, an autopilot's world starts out forward, right and down.
        if is_attitude and world.axes not in (None, "NED", "FRD"):
            wrong.append(("relative_to=", world))
        if wrong:
            given = " and ".join(
                f"{a}{label(frame)} has the axes {frame.axes}" for a, frame in wrong
            )
            yield (
                f"the {content} are those of an FRD body in NED, but {given}. Read them with "
                "frames that have the file's axes, and then apply frames.axis_change"
            )
    for role, frame, name in (
        (argument, body, reading.body),
        ("relative_to=", world, reading.reference if is_attitude or content == "twists" else ""),
    ):
        if name and _has_another_name(frame, name):
            yield (
                f"the {content} name the frame {name!r}, but {role}{label(frame)} has the name "
                f"{frame.name!r}. Read them with a frame of the file's name, and then carry them "
                "over with the pose between the two"
            )


def _has_another_name(frame: type[Frame], name: str) -> bool:
    """A class without `name=` matches any name. An instance also matches its class's name."""
    kind = lineage(frame)[0]
    return kind.name != kind.__name__ and name not in map(without_slash, (frame.name, kind.name))
