"""Joints, as a file declares them and in the form that kernels take."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, final

import attrs

from framesafe._kernels import joints as kernels
from framesafe._kernels.primitives import Item
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector

DRIVEN = ("revolute", "continuous", "prismatic")
FREE = ("floating", "planar")


@final
@attrs.frozen
class Joint:
    """A joint of a URDF file. Its frames are known only at run time."""

    name: str
    kind: str
    """`"fixed"`, `"revolute"`, `"continuous"`, `"prismatic"`, `"floating"` or `"planar"`."""
    origin: Transform[Any, Any]
    """The pose of the child link in the parent link, with the joint at 0."""
    axis: Vector[Any]
    """The unit axis of motion, in the child link."""
    limits: tuple[float, float] | None
    """The lowest and highest value, in radians or metres. They are not enforced."""
    mimic: tuple[str, float, float] | None
    """The joint that this one follows, the multiplier and the offset."""

    def __reduce__(self) -> Reduced:
        return reduced("Joint", *attrs.astuple(self, recurse=False))


RESTORERS["Joint"] = Joint


class Step(NamedTuple):
    """A fixed pose and then a driven joint."""

    name: str
    link: Item
    kind: Item  # `TURNS` or `SLIDES`
    pose: Callable[..., Item]


def make_step(joint: Joint, before: Transform[Any, Any], axis: Vector[Any]) -> Step:
    link = tuple(map(float, (*before._data, *axis._data)))
    if joint.kind == "prismatic":
        return Step(joint.name, link, kernels.SLIDES, kernels.slid)
    return Step(joint.name, link, kernels.TURNS, kernels.turned)


class Crossing(NamedTuple):
    """A fixed pose and then a floating or planar joint."""

    name: str
    link: Item
    is_upwards: bool  # from the child link to the parent


class MimicRule(NamedTuple):
    """A mimic joint's value is `gain * leader + shift`. The leader is not a mimic joint."""

    leader: str
    gain: float
    shift: float


def resolve_mimics(joints: Iterable[Joint]) -> dict[str, MimicRule]:
    """The rule of each mimic joint. Each is computed once, even in a long chain of mimics."""
    mimics = {joint.name: joint.mimic for joint in joints if joint.mimic}
    rules: dict[str, MimicRule] = {}
    for name in mimics:
        waiting = []
        while name in mimics and name not in rules:
            waiting.append(name)
            name = mimics[name][0]
        rule = rules.get(name, MimicRule(name, 1.0, 0.0))
        for follower in reversed(waiting):
            _, multiplier, offset = mimics[follower]
            rule = MimicRule(rule.leader, multiplier * rule.gain, multiplier * rule.shift + offset)
            rules[follower] = rule
    return rules
