"""The joints between two links, and the relative pose and velocity of those links."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from math import hypot, prod, sqrt
from typing import Any, TypeVar

import numpy as np

from framesafe._engine.arrays import Data, FloatArray, Shape, broadcast, export, shape_of
from framesafe._engine.dispatch import run
from framesafe._frame import Frame
from framesafe._graph.robot.joint import DRIVEN, Joint, Step, make_step
from framesafe._graph.robot.states import JointValues, StateReader
from framesafe._kernels import joints as kernels
from framesafe._kernels import twists, vector
from framesafe._kernels.primitives import Item
from framesafe._values.geometry.transform import Transform
from framesafe._values.linear.entries import SAFE, checked
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import OVERFLOW
from framesafe._values.shared.tensor_inputs import IF_KEPT

_TRANSFER = vector.without_overflow(twists.transfer)
# A batch of Jacobians is computed this many states at a time, so that the twists stay in the cache.
_BLOCK = 2048

# The key of a joint's value: its name, or its place in `actuated`.
_Key = TypeVar("_Key", str, int)


def _in_threes(steps: list[Step], keys: list[_Key]) -> list[tuple[Item, _Key, _Key, _Key]]:
    """The links of each three steps, and the keys of their values."""
    groups = []
    for start in range(0, len(steps), 3):
        group = steps[start : start + 3]
        links = sum((step.link + step.kind for step in group), ())
        a, b, c, *_ = keys[start : start + 3] * 3  # any value will do for `NO_LINK`
        groups.append((links + kernels.NO_LINK * (3 - len(group)), a, b, c))
    return groups


class Chain:
    """The driven joints on a path. Fixed poses are merged into the next step, or into `end`."""

    def __init__(self, steps: list[Step], end: Data, reader: StateReader) -> None:
        self.steps, self.end, self._reader = steps, end, reader
        backwards = steps[::-1]
        names = [step.name for step in backwards]
        places = {name: place for place, name in enumerate(reader.actuated)}
        self._by_name = _in_threes(backwards, names)
        # For one state, a dictionary by name would take as long to make as the pose does.
        self._by_place = None
        if all(name in places for name in names):
            self._by_place = _in_threes(backwards, [places[name] for name in names])
        # The rate of each joint in the groups, for a rate of 1 at each actuated joint.
        self._gains = np.zeros((3 * len(self._by_name), len(places)))
        self._gain_bound = 0.0
        for row, name in enumerate(names):
            leader, gain, _ = reader.rules.get(name, (name, 1.0, 0.0))
            if leader in places:
                self._gains[row, places[leader]] = gain
                self._gain_bound += abs(gain)

    def pose(self, positions: JointValues) -> Data:
        rest = self.end
        if self._by_place and (q := self._reader.one_state(positions)):
            for links, i, j, k in self._by_place:
                rest = run(kernels.prepend_three, rest, links, (q[i],), (q[j],), (q[k],))
            return rest
        values, shape = self._reader.read(positions, "positions", IF_KEPT)
        for links, a, b, c in self._by_name:
            rest = run(kernels.prepend_three, rest, links, values[a], values[b], values[c])
        return broadcast(rest, shape) if shape and shape_of(rest) != shape else rest

    def velocity(self, positions: Mapping[str, Data], rates: Mapping[str, Data]) -> Data:
        twist: Data = twists.REST
        for name, link, _, _, twist_after in self.steps:
            twist = run(twist_after, twist, link, positions[name], rates[name])
        return require(_TRANSFER, OVERFLOW, twist, self.end)

    def jacobian(self, positions: JointValues) -> tuple[FloatArray, float]:
        """The entries and the bound of a `Matrix`, with a column for each actuated joint."""
        if self._by_place and (q := self._reader.one_state(positions)):
            return self._one_jacobian(
                [(links, (q[i],), (q[j],), (q[k],)) for links, i, j, k in self._by_place]
            )
        values, shape = self._reader.read(positions, "positions")
        if not shape:
            return self._one_jacobian(self._grouped(values))
        with np.errstate(all="ignore"):
            columns = self._columns(values, shape)
            # Unlike `checked`, this needs no second array of the same size.
            bound = sqrt(np.einsum("ijk,ijk", columns, columns))
        entries = np.moveaxis(columns.reshape(len(columns), 6, *shape), (0, 1), (-1, -2))
        return (entries, bound) if bound < SAFE else checked(lambda: entries)

    def _grouped(self, values: Mapping[str, Data]) -> list[tuple[Data, ...]]:
        return [(links, values[a], values[b], values[c]) for links, a, b, c in self._by_name]

    def _one_jacobian(self, groups: Iterable[tuple[Data, ...]]) -> tuple[FloatArray, float]:
        numbers = sum(self._twists(groups), ())
        columns = export(numbers, (len(self._gains), 6)).T
        if (bound := hypot(*numbers) * self._gain_bound) < SAFE:
            return columns.dot(self._gains), bound
        return checked(np.matmul, columns, self._gains)

    def _twists(self, groups: Iterable[tuple[Data, ...]]) -> list[Any]:
        """For each group, three twists: those of its joints at a rate of 1. `Any` is `Data`."""
        rest, parts = self.end, []
        for links, a, b, c in groups:
            result = run(kernels.prepend_three_with_twists, rest, links, a, b, c)
            rest = result[:7]
            parts.append(result[7:])
        return parts

    def _columns(self, values: Mapping[str, Data], shape: Shape) -> FloatArray:
        """Adds each joint's twist into its leader's column. The shape is `(columns, 6, items)`."""
        flat = {name: broadcast(values[name], shape).reshape(1, -1) for name, *_ in self.steps}
        columns = np.zeros((self._gains.shape[1], 6, prod(shape)))
        for start in range(0, prod(shape), _BLOCK):
            block = slice(start, start + _BLOCK)
            parts = self._twists(self._grouped({name: row[:, block] for name, row in flat.items()}))
            for row, place in np.argwhere(self._gains).tolist():
                group, member = divmod(row, 3)
                twist, gain = parts[group][6 * member : 6 * member + 6], self._gains[row, place]
                columns[place, :, block] += twist if gain == 1 else gain * twist
        return columns


def _ancestry(link: type[Frame], parents: Mapping[type[Frame], Joint]) -> Iterator[Joint]:
    while joint := parents.get(link):
        yield joint
        link = joint.origin.source


def find_chain(
    source: type[Frame],
    target: type[Frame],
    parents: Mapping[type[Frame], Joint],
    reader: StateReader,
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
    return Chain(steps, fixed._data, reader)
