"""What the values that can be multiplied by a number share."""

from __future__ import annotations

from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._engine.arrays import Data
from framesafe._engine.dispatch import run
from framesafe._kernels import vector
from framesafe._values.shared.inputs import is_numeric, read_number, require
from framesafe._values.shared.stored import Stored
from framesafe._values.shared.tensor_inputs import REFUSE, if_kept_or_with
from framesafe._values.shared.units import SI

SCALE = vector.without_overflow(vector.scale)
ADD = vector.without_overflow(vector.add)
SUBTRACT = vector.without_overflow(vector.subtract)
OVERFLOW = "the result overflows"
SMALL_DIVISOR = "the divisor is zero, or so small that the result overflows"


class Scalable(Stored):
    """A factor or divisor is a number, or an array with one number per item."""

    __slots__ = ()

    def scaled(self, factor: ArrayLike) -> Self:
        """The same as `self * factor`, but it keeps its type if the type of `factor` is `Any`."""
        return self._like(multiple(self._data, factor, self._takes_tensors))

    def __mul__(self, factor: ArrayLike) -> Self:
        return self.scaled(factor) if is_numeric(factor) else NotImplemented

    def __rmul__(self, factor: ArrayLike) -> Self:
        # C replaces the usual cases: see `_values/shortcuts.py`.
        return self.__mul__(factor)

    def __truediv__(self, divisor: ArrayLike) -> Self:
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if not is_numeric(divisor):
            return NotImplemented
        tensors = if_kept_or_with(self._data) if self._takes_tensors else REFUSE
        number = read_number(divisor, "the divisor", unit=SI, tensors=tensors)
        return self._like(require(vector.divide, SMALL_DIVISOR, self._data, number))

    def __neg__(self) -> Self:
        # C replaces the usual cases: see `_values/shortcuts.py`.
        return self._like(run(vector.negate, self._data))


def multiple(data: Data, factor: ArrayLike, takes_tensors: bool = True) -> Data:
    tensors = if_kept_or_with(data) if takes_tensors else REFUSE
    return require(
        SCALE, OVERFLOW, data, read_number(factor, "the factor", unit=SI, tensors=tensors)
    )
