"""Divides a batch into the groups that each give one fit."""

from math import prod
from numbers import Integral
from typing import TypeAlias

import numpy as np

from framesafe._engine.arrays import FloatArray, Shape
from framesafe.errors import InvalidTypeError, InvalidValueError

Axis: TypeAlias = int | tuple[int, ...] | None


class Groups:
    """The items of a batch that differ only along `axis`, or all of them for None."""

    shape: Shape  # of the result, which has one item for each group
    _order: Shape | None

    def __init__(self, batch: Shape, axis: Axis = None) -> None:
        self.batch = batch
        if axis is None:
            self._order, self.shape, self.members = None, (), prod(batch)
            return
        within = _read_axes(axis, batch)
        across = [n for n in range(len(batch)) if n not in within]
        self._order = *across, *within
        self.shape = tuple(batch[n] for n in across)
        self.members = prod(batch[n] for n in within)

    @property
    def hint(self) -> str:
        """For an error that may come from a forgotten `axis`."""
        if self._order is not None or len(self.batch) < 2:
            return ""
        return (
            f". The whole batch of shape {self.batch} gives one result. For one result for each "
            "set, pass axis=, the axis along which the items of a set lie"
        )

    def of(self, array: FloatArray) -> FloatArray:
        """From `(*batch, *item)` to `(*shape, members, *item)`."""
        rank = len(self.batch)
        if self._order is not None:
            array = array.transpose(*self._order, *range(rank, array.ndim))
        return array.reshape(*self.shape, self.members, *array.shape[rank:])


def _read_axes(axis: int | tuple[int, ...], batch: Shape) -> list[int]:
    given = axis if isinstance(axis, tuple) else (axis,)
    if not all(isinstance(n, Integral | np.integer) and not isinstance(n, bool) for n in given):
        raise InvalidTypeError(f"axis must be an integer, a tuple of them or None: {axis!r:.80}")
    if not all(-len(batch) <= n < len(batch) for n in given):
        raise InvalidValueError(f"axis={axis} does not fit a batch of shape {batch}")
    axes = sorted({int(n) % len(batch) for n in given})
    if len(axes) < len(given):
        raise InvalidValueError(f"axis={axis} names an axis twice")
    return axes
