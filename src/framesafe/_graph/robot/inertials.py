"""The inertial data of a robot's links, and which links may do without it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from framesafe._frame import Frame
from framesafe._graph.robot.joint import Joint
from framesafe._values.motion.inertia import Inertia
from framesafe.errors import InvalidValueError

# A link's inertia in its own frame, or the words that say why it is unknown, such as "has no mass".
# A link that is only a frame has neither.
Inertial: TypeAlias = Inertia[Any] | str

NO_INERTIA = (0.0,) * 13
# An error names at most this many links, so that it stays readable.
_MAX_NAMED = 5


def _moving_without_data(
    joints: Sequence[Joint], inertials: Mapping[type[Frame], Inertial]
) -> list[type[Frame]]:
    """The links that a joint moves, and that have no data, nor has any link fixed to them."""
    fixed: dict[type[Frame], list[type[Frame]]] = {}
    for joint in joints:
        if joint.kind == "fixed":
            fixed.setdefault(joint.origin.source, []).append(joint.origin.target)
    found = []
    for joint in joints:
        if joint.kind != "fixed":
            body = [joint.origin.target]
            for link in body:
                body += fixed.get(link, ())
            if inertials.keys().isdisjoint(body):
                found.append(body[0])
    return found


def massive_links(
    robot: str,
    links: Mapping[str, type[Frame]],
    joints: Sequence[Joint],
    inertials: Mapping[type[Frame], Inertial],
) -> list[Inertia[Any]]:
    """The inertia of each link that has mass. An error names the links whose mass is unknown."""
    unknown = {link: fault for link, fault in inertials.items() if isinstance(fault, str)}
    unknown |= dict.fromkeys(_moving_without_data(joints, inertials), "moves but has no data")
    faults = [
        f"the link {name!r} {unknown[link]}" for name, link in links.items() if link in unknown
    ]
    if len(faults) > _MAX_NAMED:
        faults[_MAX_NAMED:] = [f"and {len(faults) - _MAX_NAMED} more"]
    if faults or not inertials:
        raise InvalidValueError(
            f"the inertia of the robot {robot!r} is unknown: "
            f"{'; '.join(faults) or 'no link has data'}. Read it from a file that has valid "
            "inertial data. For a link that weighs nothing, give a mass of 0"
        )
    return [body for body in inertials.values() if isinstance(body, Inertia) and body.mass]
