"""How a robot's joint values are stored.

A state is the `Data` of all joints' positions, or of their rates. The actuated joints come first,
then the mimic joints, and then a pose or a twist for each floating or planar joint. That last part
is left out if none of them has a value.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING, cast

import numpy as np

from framesafe._engine.arrays import Data, FloatArray, join_rows
from framesafe._engine.dispatch import run
from framesafe._engine.tensors import Tensors
from framesafe._graph.robot.joint import DRIVEN, FREE, resolve_mimics
from framesafe._graph.robot.space import Joints, space_for
from framesafe._kernels import joints as kernels
from framesafe._kernels.primitives import Item

if TYPE_CHECKING:
    from framesafe._graph.robot.robot import Robot

# The number of components of a floating joint.
POSE, TWIST = 7, 6


class Layout:
    def __init__(self, robot: Robot) -> None:
        self.robot = robot
        self.joints = {joint.name: joint for joint in robot._joints}
        self.actuated = tuple(j.name for j in robot._joints if j.kind in DRIVEN and not j.mimic)
        self.rules = resolve_mimics(robot._joints)
        self.rows = {name: slice(n, n + 1) for n, name in enumerate((*self.actuated, *self.rules))}
        self.floating = tuple(j.name for j in robot._joints if j.kind in FREE)

    def floating_rows(self, name: str, width: int) -> slice:
        start = len(self.rows) + width * self.floating.index(name)
        return slice(start, start + width)

    @cached_property
    def space(self) -> type[Joints]:
        return space_for(self.robot)


class Selection:
    """Picks components of a state."""

    __slots__ = ("_index", "_places", "of_item")

    def __init__(self, rows: Iterable[slice]) -> None:
        places = self._places = [n for part in rows for n in range(part.start, part.stop)]
        view = _as_slice(places)  # which does not copy a batch
        self._index = view or np.array(places)
        self.of_item: Callable[[Item], Item] = itemgetter(view) if view else itemgetter(*places)

    def of(self, state: Data) -> Data:
        if type(state) is tuple:
            return self.of_item(state)
        if isinstance(state, Tensors) and not isinstance(self._index, slice):
            return Tensors(state.library, [state.rows[n] for n in self._places], state.valid)
        picked: Data = cast(FloatArray, state)[self._index]
        return picked


def _as_slice(places: list[int]) -> slice | None:
    """The same places, if they count up or down by one."""
    first, last = (places[0], places[-1]) if places else (0, -1)
    if places == list(range(first, last + 1)):
        return slice(first, last + 1)
    if places == list(range(first, last - 1, -1)):
        return slice(first, last - 1 if last else None, -1)
    return None


def make_state(parts: Sequence[Data]) -> Data:
    """The components of all the parts in order, broadcast to one batch."""
    if (kinds := set(map(type, parts))) <= {tuple}:
        return sum(cast("Sequence[Item]", parts), ())
    if Tensors in kinds:
        return run(kernels.side_by_side, *filter(len, parts))
    return join_rows(parts)
