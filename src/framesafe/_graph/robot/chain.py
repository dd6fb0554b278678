"""The joints between two links, and the relative pose and velocity of those links."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from framesafe._engine.arrays import Data, FloatArray, broadcast
from framesafe._engine.dispatch import run
from framesafe._frame import Frame
from framesafe._graph.robot.joint import DRIVEN, Joint, Step, make_step
from framesafe._graph.robot.states import State, StateReader
from framesafe._kernels import rigid, twists, vector
from framesafe._values.geometry.transform import Transform
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import OVERFLOW

_TRANSFER = vector.without_overflow(twists.transfer)


class Chain(NamedTuple):
    """The driven joints on a path. Fixed poses are merged into the next step, or into `end`."""

    steps: list[Step]
    end: Data

    def pose(self, positions: Mapping[str, Data]) -> Data:
        rest = self.end
        for name, link, _, pose, _ in reversed(self.steps):
            rest = run(rigid.compose, run(pose, link, positions[name]), rest)
        return rest

    def velocity(self, positions: Mapping[str, Data], rates: Mapping[str, Data]) -> Data:
        twist: Data = twists.REST
        for name, link, _, _, twist_after in self.steps:
            twist = run(twist_after, twist, link, positions[name], rates[name])
        return require(_TRANSFER, OVERFLOW, twist, self.end)

    def jacobian(self, positions: State, reader: StateReader) -> FloatArray:
        """Twists of shape `(*positions.shape, actuated joints)`."""
        places = {name: place for place, name in enumerate(reader.actuated)}
        columns = np.zeros((6, *positions.shape, len(places)))
        rest = self.end
        for name, link, screw_axis, pose, _ in reversed(self.steps):
            leader, gain, _ = reader.rules.get(name, (name, 1.0, 0.0))
            if leader in places:
                column = run(twists.transfer, tuple(gain * n for n in screw_axis), rest)
                if positions.shape:
                    column = broadcast(column, positions.shape)
                with np.errstate(all="ignore"):
                    columns[..., places[leader]] += column
            rest = run(rigid.compose, run(pose, link, positions.values[name]), rest)
        return columns


def _ancestry(link: type[Frame], parents: Mapping[type[Frame], Joint]) -> Iterator[Joint]:
    while joint := parents.get(link):
        yield joint
        link = joint.origin.source


def find_chain(
    source: type[Frame], target: type[Frame], parents: Mapping[type[Frame], Joint]
) -> Chain:
    """The chain between two links of one tree. `parents` gives the joint above each link."""
    up, down = list(_ancestry(source, parents)), list(_ancestry(target, parents))
    while up and down and up[-1] is down[-1]:
        del up[-1], down[-1]
    steps = []
    fixed: Transform[Any, Any] = Transform.identity(source)
    for joint in up:
        # From child to parent, the axis is reversed and the motion comes before the origin.
        if joint.kind in DRIVEN:
            steps.append(make_step(joint, fixed, -joint.axis))
            fixed = Transform.identity(joint.origin.target)
        fixed = fixed.then(joint.origin.inverse())
    for joint in reversed(down):
        fixed = fixed.then(joint.origin)
        if joint.kind in DRIVEN:
            steps.append(make_step(joint, fixed, joint.axis))
            fixed = Transform.identity(joint.origin.target)
    return Chain(steps, fixed._data)
