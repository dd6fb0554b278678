"""The parameters of a value's type in `to_dict`: frames, states and Euler sequences."""

from collections.abc import Callable, Mapping
from typing import Any, get_args, get_origin

from framesafe._frame import Frame, FrameType, is_named, label, lineage, outdated_remark
from framesafe._values.linear.displacement import Displacement
from framesafe._values.linear.parts import array_space
from framesafe._values.linear.state import Content, Scalar, State, describe_content, signature
from framesafe.errors import FrameMismatchError, InvalidTypeError, InvalidValueError
from framesafe.sequences._tag import BY_NAME

FrameFor = Callable[[str], type[Frame]]


class TagWriter:
    """Writes the tags of one dictionary, in which a name must mean one frame."""

    def __init__(self) -> None:
        self._frames: dict[str, type] = {}

    def __call__(self, tag: type) -> object:
        if issubclass(tag, State):
            parts = [self._part(name, content) for name, content in signature(tag)]
            return {"state": tag.__name__, "parts": parts}
        if not issubclass(tag, Frame):
            return tag.__name__
        root, keys = lineage(tag)
        for frame in (tag, root):
            if self._frames.setdefault(frame.name, frame) is not frame:
                raise InvalidValueError(
                    f"two frames have the name {frame.name!r}, and would load as one"
                    + outdated_remark(frame, self._frames[frame.name])
                )
        origin = {"instance_of": root.name, "keys": keys} if keys else {}
        return {"name": tag.name, "axes": tag.axes, **origin}

    def _part(self, name: str, content: Content) -> dict[str, object]:
        if isinstance(content, int):
            return {"name": name, "frame": None, "length": content}
        return {"name": name, "frame": content and self(content)}


def read_tag(entry: Any, expected: object, slot: str, frame_for: FrameFor) -> type:
    """`expected` is the parameter that the caller's `kind` has for `slot`, if it has one."""
    if slot == "sequence":
        if expected not in (None, Any, sequence := BY_NAME[entry]):
            raise InvalidTypeError(f"the stored angles are in another sequence, {entry}")
        return sequence
    if "state" in entry:
        return _read_state(entry, expected, slot, frame_for)
    if isinstance(state := get_origin(expected) or expected, type) and issubclass(state, State):
        raise FrameMismatchError(
            f"the stored {slot} is the frame {entry['name']!r}, not the state {state.__name__}"
        )
    return read_frame(entry, expected, slot, frame_for)


def read_frame(
    entry: Mapping[str, Any], expected: object, slot: str, frame_for: FrameFor
) -> type[Frame]:
    name, axes = entry["name"], entry["axes"]
    frame = frame_for(name)
    wanted = expected if isinstance(expected, type) and issubclass(expected, Frame) else None
    if wanted is not None and wanted.name == name:
        frame = wanted
    elif "instance_of" in entry and is_named(frame) and frame.name == name:
        # Checkers take an instance for its frame, so that is what a `kind` names.
        frame = read_frame({"name": entry["instance_of"], "axes": axes}, expected, slot, frame_for)
        for key in entry["keys"]:
            frame = frame.instance(key)
    elif wanted is not None and wanted is not frame:
        raise FrameMismatchError(
            f"the stored {slot} is {name!r}, but {label(wanted)} has the name {wanted.name!r}"
        )
    if axes and frame.axes and axes != frame.axes:
        raise FrameMismatchError(
            f"{name!r} was stored with the axes {axes}, but {label(frame)} has {frame.axes}"
        )
    return frame


def _read_state(
    entry: Mapping[str, Any], expected: object, slot: str, frame_for: FrameFor
) -> type[State]:
    """A state has no class by name, so the caller gives one, which must have the stored parts."""
    name, stored = entry["state"], [part["name"] for part in entry["parts"]]
    if isinstance(expected, FrameType):
        raise FrameMismatchError(
            f"the stored {slot} is the state {name}, not the frame {label(expected)}"
        )
    cls: type[State]
    if isinstance(expected, type) and issubclass(expected, State) and expected._size:
        cls = expected
    elif (name, stored) == ("Displacement", ["turn", "shift"]):
        frame = next(iter(get_args(expected)), None)
        cls = Displacement.of(read_frame(entry["parts"][0]["frame"], frame, slot, frame_for))
    elif Displacement in (expected, get_origin(expected)):
        raise FrameMismatchError(f"the stored {slot} is the state {name}, not a Displacement")
    elif (name, stored) == ("Scalar", ["value"]):
        cls = Scalar
    elif (name, stored) == ("Array", ["value"]) and "length" in entry["parts"][0]:
        cls = array_space(int(entry["parts"][0]["length"]))
    else:
        kind = "Joints.of(robot)" if name == "Joints" else name
        raise InvalidTypeError(
            f"the data needs the class of the state {name}: give from_dict a kind that names it, "
            f"such as {kind} or Matrix[{kind}, {kind}]"
        )
    parts = signature(cls)
    if (name, stored) != (cls.__name__, [part for part, _ in parts]):
        raise FrameMismatchError(
            f"the stored {slot} is {name}({', '.join(stored)}), "
            f"not {cls.__name__}({', '.join(part for part, _ in parts)})"
        )
    for (part, content), written in zip(parts, entry["parts"], strict=True):
        given = written.get("length") or (
            written["frame"]
            and read_frame(written["frame"], content, f"frame of {part}", frame_for)
        )
        if given != content:
            old, new = map(describe_content, (given, content))
            raise FrameMismatchError(f"the stored {name}.{part} is {old}, but now it is {new}")
    return cls
