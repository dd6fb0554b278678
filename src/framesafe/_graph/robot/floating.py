"""Checks the pose or the twist that a user gives for a floating or planar joint."""

from __future__ import annotations

from framesafe._engine.arrays import Data
from framesafe._frame import label
from framesafe._graph.robot.joint import Joint
from framesafe._values.geometry.transform import Transform
from framesafe._values.motion.twist import Twist
from framesafe._values.shared.value import describe, mismatch
from framesafe.errors import InvalidTypeError


def wanted_type(joint: Joint, is_rate: bool) -> str:
    parent, child = label(joint.origin.source), label(joint.origin.target)
    return f"Twist[{parent}, {child}, {child}]" if is_rate else f"Transform[{parent}, {child}]"


def read_floating(joint: Joint, given: object, is_rate: bool) -> Data:
    parent, child = joint.origin.source, joint.origin.target
    hint = ""
    if isinstance(given, Twist) and is_rate:
        if given.relative_to is parent and given.of is child:
            if given.expressed_in is child:
                return given._data
            axes = f"{label(given.expressed_in)}, {label(child)}"
            hint = f". Re-express it with a Rotation[{axes}] @ twist"
    elif isinstance(given, Transform) and not is_rate:
        if given.source is parent and given.target is child:
            return given._data
        if given.source is child and given.target is parent:
            hint = ". Its inverse() would fit"
    else:
        raise InvalidTypeError(_complaint(joint, given, is_rate))
    raise mismatch(_complaint(joint, given, is_rate) + hint, given, parent, child)


def _complaint(joint: Joint, given: object, is_rate: bool) -> str:
    return (
        f"the {'rate' if is_rate else 'value'} of the {joint.kind} joint {joint.name!r} must be a "
        f"{wanted_type(joint, is_rate)}, not {describe(given)}"
    )
