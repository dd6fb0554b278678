"""The path between two links, cut into the pieces that one call of a kernel takes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import groupby
from typing import Any

import attrs

from framesafe._frame import Frame
from framesafe._graph.robot.joint import DRIVEN, FREE, Crossing, Joint, Step, make_step
from framesafe._graph.robot.layout import POSE, TWIST, Layout, Selection
from framesafe._kernels import joints as kernels
from framesafe._kernels.primitives import Item
from framesafe._values.geometry.transform import Transform


@attrs.frozen
class Stage:
    """Up to three driven joints, or one floating joint."""

    driven: tuple[str, ...]
    links: Item
    positions: Selection
    rates: Selection
    prepend: Callable[..., Item] = kernels.prepend_three
    prepend_with_twists: Callable[..., Item] = kernels.prepend_three_with_twists
    twist_after: Callable[..., Item] = kernels.twist_after_three


def _driven_stage(steps: list[Step], layout: Layout) -> Stage:
    names = tuple(step.name for step in steps)
    links = sum((step.link + step.kind for step in steps), ()) + kernels.NO_LINK * (3 - len(steps))
    values = Selection(layout.rows[name] for name in (names * 3)[:3])  # any will do for `NO_LINK`
    return Stage(names, links, values, values)


def _floating_stage(crossing: Crossing, layout: Layout) -> Stage:
    name, link, is_upwards = crossing
    pose, twist = (Selection([layout.floating_rows(name, width)]) for width in (POSE, TWIST))
    prepend = kernels.prepend_floating(is_upwards)
    return Stage((), link, pose, twist, prepend, prepend, kernels.twist_after_floating(is_upwards))


def in_stages(path: list[Step | Crossing], layout: Layout) -> Iterator[Stage]:
    """From the end of the path to its start."""
    for kind, members in groupby(reversed(path), type):
        steps: list[Any] = list(members)  # all of that kind
        if kind is Crossing:
            yield from (_floating_stage(crossing, layout) for crossing in steps)
        else:
            yield from (_driven_stage(steps[n : n + 3], layout) for n in range(0, len(steps), 3))


def ancestry(link: type[Frame], parents: Mapping[type[Frame], Joint]) -> Iterator[Joint]:
    """The joints from a link up to its root. `parents` gives the joint above each link."""
    while joint := parents.get(link):
        yield joint
        link = joint.origin.source


def find_path(
    source: type[Frame], target: type[Frame], parents: Mapping[type[Frame], Joint]
) -> tuple[list[Step | Crossing], Item]:
    """The moving joints between two links of one tree, and the fixed pose after the last.

    Each other fixed pose is merged into the next moving joint.
    """
    up, down = list(ancestry(source, parents)), list(ancestry(target, parents))
    while up and down and up[-1] is down[-1]:
        del up[-1], down[-1]
    path: list[Step | Crossing] = []
    fixed: Transform[Any, Any] = Transform.identity(source)
    for joint in up:
        if joint.kind in FREE:
            path.append(Crossing(joint.name, tuple(fixed._data), is_upwards=True))
            fixed = Transform.identity(joint.origin.source)
            continue
        # From child to parent, the axis is reversed and the motion comes before the origin.
        if joint.kind in DRIVEN:
            path.append(make_step(joint, fixed, -joint.axis))
            fixed = Transform.identity(joint.origin.target)
        fixed = fixed.then(joint.origin.inverse())
    for joint in reversed(down):
        if joint.kind == "fixed":
            fixed = fixed.then(joint.origin)
            continue
        # A floating joint's value includes its origin.
        if joint.kind in FREE:
            path.append(Crossing(joint.name, tuple(fixed._data), is_upwards=False))
        else:
            path.append(make_step(joint, fixed.then(joint.origin), joint.axis))
        fixed = Transform.identity(joint.origin.target)
    return path, tuple(fixed._data)
