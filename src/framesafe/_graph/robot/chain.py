"""The relative pose and velocity of two links, from states of the joints."""

from __future__ import annotations

from collections.abc import Iterator
from math import hypot, prod, sqrt
from typing import Any

import numpy as np

from framesafe._engine.arrays import Data, FloatArray, broadcast, common_shape, export, shape_of
from framesafe._engine.dispatch import run
from framesafe._engine.tensors import Tensors
from framesafe._graph.robot.joint import Crossing, Step
from framesafe._graph.robot.layout import Layout, make_state
from framesafe._graph.robot.stages import in_stages
from framesafe._kernels import twists, vector
from framesafe._kernels.primitives import Item
from framesafe._values.linear.entries import SAFE, checked
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import OVERFLOW

_TRANSFER = vector.without_overflow(twists.transfer)
# A batch of Jacobians is computed this many states at a time, so that the twists stay in the cache.
_BLOCK = 2048


def _for_each(constant: Item, *states: Data) -> Data:
    """What no joint changes, with the shape of the states, and in tensors if they are."""
    if Tensors in map(type, states):
        return make_state([constant, *states])[: len(constant)]
    shapes = [shape_of(state) for state in states]
    return broadcast(constant, common_shape(shapes)) if any(shapes) else constant


class Chain:
    """The moving joints on a path, and the fixed pose `end` after them."""

    def __init__(self, path: list[Step | Crossing], end: Item, layout: Layout) -> None:
        self.floating = [step.name for step in path if isinstance(step, Crossing)]
        self._stages, self._end = list(in_stages(path, layout)), end
        self._forwards = self._stages[::-1]
        # The rate of each joint in the stages, for a rate of 1 at each actuated joint.
        driven = [stage.driven for stage in self._stages if stage.driven]
        self._gains = np.zeros((3 * len(driven), len(layout.actuated)))
        for number, names in enumerate(driven):
            for row, name in enumerate(names, 3 * number):
                leader, gain, _ = layout.rules.get(name, (name, 1.0, 0.0))
                if leader in layout.rows:
                    self._gains[row, layout.rows[leader]] = gain
        self._nonzero = np.argwhere(self._gains).tolist()
        self._gain_bound = sum(map(abs, self._gains[self._gains != 0].tolist()))

    def pose(self, positions: Data) -> Data:
        rest: Data = self._end
        if type(positions) is tuple:
            for stage in self._stages:
                rest = run(stage.prepend, rest, stage.links, stage.positions.of_item(positions))
            return rest
        for stage in self._stages:
            rest = run(stage.prepend, rest, stage.links, stage.positions.of(positions))
        return rest if self._stages else _for_each(self._end, positions)

    def velocity(self, positions: Data, rates: Data) -> Data:
        twist: Data = twists.REST
        if type(positions) is tuple and type(rates) is tuple:
            for stage in self._forwards:
                place, speed = stage.positions.of_item(positions), stage.rates.of_item(rates)
                twist = run(stage.twist_after, twist, stage.links, place, speed)
        elif self._stages:
            for stage in self._forwards:
                places, speeds = stage.positions.of(positions), stage.rates.of(rates)
                twist = run(stage.twist_after, twist, stage.links, places, speeds)
        else:
            return _for_each(twists.REST, positions, rates)
        return require(_TRANSFER, OVERFLOW, twist, self._end)

    def jacobian(self, positions: Data) -> tuple[FloatArray, float]:
        """The entries and the bound of a `Matrix`, with a column for each actuated joint."""
        if isinstance(positions, tuple):
            numbers = sum(self._twists(positions), ())
            columns = export(numbers, (len(self._gains), 6)).T
            if (bound := hypot(*numbers) * self._gain_bound) < SAFE:
                return columns.dot(self._gains), bound
            return checked(np.matmul, columns, self._gains)
        shape = shape_of(positions)
        with np.errstate(all="ignore"):
            columns = self._columns(positions.reshape(len(positions), prod(shape)))
            # Unlike `checked`, this needs no second array of the same size.
            bound = sqrt(np.einsum("ijk,ijk", columns, columns))
        batch = range(2, 2 + len(shape))
        entries = columns.reshape(len(columns), 6, *shape).transpose(*batch, 1, 0)
        return (entries, bound) if bound < SAFE else checked(lambda: entries)

    def tensor_columns(self, positions: Data) -> list[Data]:
        """The columns of `jacobian` as twists, for a state that holds tensors."""
        columns = [_for_each(twists.REST, positions)] * self._gains.shape[1]
        for column, gain, twist in self._terms(positions):
            term = twist if gain == 1 else run(vector.scale, twist, (gain,))
            columns[column] = run(vector.add, columns[column], term)
        return columns

    def _columns(self, positions: FloatArray) -> FloatArray:
        """The Jacobians of a flat batch, in the shape `(columns, 6, items)`."""
        count = positions.shape[1]
        columns = np.zeros((self._gains.shape[1], 6, count))
        for start in range(0, count, _BLOCK):
            block = slice(start, start + _BLOCK)
            for column, gain, twist in self._terms(positions[:, block]):
                columns[column, :, block] += twist if gain == 1 else np.multiply(gain, twist)
        return columns

    def _terms(self, positions: Data) -> Iterator[tuple[int, float, Data]]:
        """For each driven joint: the column that it adds to, its gain, and its twist."""
        parts = self._twists(positions)
        for row, column in self._nonzero:
            stage, member = divmod(row, 3)
            yield column, self._gains.item(row, column), parts[stage][6 * member : 6 * member + 6]

    def _twists(self, positions: Data) -> list[Any]:
        """For each stage of driven joints, their three twists at a rate of 1. `Any` is `Data`."""
        rest: Data = self._end
        parts = []
        for stage in self._stages:
            values = stage.positions.of(positions)
            result = run(stage.prepend_with_twists, rest, stage.links, values)
            rest = result[:7]
            if stage.driven:
                parts.append(result[7:])
        return parts
