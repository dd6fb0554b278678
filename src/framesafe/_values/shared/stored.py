"""What the built-in values share: exact equality, pickling, and numbers in a repr."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, SupportsIndex
from weakref import WeakSet

import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._engine.arrays import (
    Booleans,
    Data,
    FloatArray,
    Shape,
    component,
    export,
    freeze,
    shape_of,
)
from framesafe._engine.dispatch import run
from framesafe._engine.shortcut import setter as setter
from framesafe._engine.tensors import LIBRARIES, Tensors
from framesafe._kernels import vector
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._values.shared.inputs import read_tolerance
from framesafe._values.shared.value import Value, refuse_tensors, tensors_of

new: Callable[..., Any] = object.__new__
_write = object.__setattr__
# The built-in classes that have `_takes_tensors`. Each frame's `Displacement` joins at run time.
TENSOR_CLASSES: WeakSet[type[Stored]] = WeakSet()


class Stored(Value):
    """A value that keeps its numbers in `_data`, and its parameters in the slots `_TAGS`."""

    __slots__ = ()
    _TAGS: ClassVar[tuple[str, ...]] = ()
    # The name and the item shape of the array that `to_dict` stores. A `Composite` needs none.
    _ARRAY: ClassVar[tuple[str, Shape]]
    if TYPE_CHECKING:

        @property
        def _data(self) -> Data: ...

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if not cls.__module__.startswith("framesafe."):
            return
        # A class that a call made is restored by that call, and must be free to go.
        if "_call" not in vars(cls):
            RESTORERS[cls.__name__] = cls._restore
        if cls._takes_tensors:
            TENSOR_CLASSES.add(cls)
            for library in LIBRARIES:
                library.register_pytree(cls)

    @classmethod
    def _from_array(cls, array: ArrayLike, /, *tags: Any) -> Self:
        """The value for unchecked numbers in the order of `_data`, through the constructor."""
        raise NotImplementedError

    @classmethod
    def _trusted(cls, data: Data, *tags: type) -> Self:
        value = object.__new__(cls)
        value._fill(data, *tags)
        return value

    def _fill(self, data: Data, *tags: type) -> None:
        _write(self, "_data", data)
        for slot, tag in zip(self._TAGS, tags, strict=True):
            _write(self, slot, tag)

    def _numbers(self) -> Data:
        return self._data

    def _like(self, data: Data) -> Self:
        value: Self = new(type(self))
        _write(value, "_data", data)
        for slot in self._TAGS:
            _write(value, slot, getattr(self, slot))
        return value

    def _tags(self) -> tuple[type, ...]:
        return tuple([getattr(self, slot) for slot in self._TAGS])

    def _within(self, other: Data, atol: float) -> Booleans:
        """Whether the numbers are at most `atol` from `other`, item by item."""
        distance = component(run(vector.distance, self._data, other), 0)
        return distance <= read_tolerance(atol, "atol", self._unit)

    def __eq__(self, other: object) -> bool:
        """Exact: the same class, frames, shape and numbers."""
        if not isinstance(other, Stored) or type(other) is not type(self):
            return NotImplemented
        if self._tags() != other._tags():
            return False
        ours, theirs = self._data, other._data
        if type(ours) is tuple and type(theirs) is tuple:
            return ours == theirs
        if shape_of(ours) != shape_of(theirs):
            return False
        if LIBRARIES:
            refuse_tensors(self)
            refuse_tensors(other)
        return not np.count_nonzero(ours != theirs)

    def __hash__(self) -> int:
        data = self._data
        # Adding zero turns -0.0, which equals 0.0, into it.
        numbers = data if isinstance(data, tuple) else np.add(data, 0.0).tobytes()
        return hash((type(self), self._tags(), self.shape, numbers))

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce_ex__(self, protocol: SupportsIndex) -> Reduced:
        """Tensors go without their gradient. An empty batch gives their class and frames."""
        if LIBRARIES and (data := tensors_of(self)):
            empty = self._like(np.empty((len(data), 0)))
            return reduced(data.library.name, empty, data.library.saved(data.export((len(data),))))
        return self.__reduce__()

    def __reduce__(self) -> Reduced:
        data = np.asarray(self._data, "<f8")
        return reduced(type(self).__name__, self._tags(), data.shape, data.tobytes())

    @classmethod
    def _restore(cls, tags: tuple[type, ...], shape: Shape, numbers: bytes) -> Self:
        data = np.frombuffer(numbers, "<f8").astype(np.float64).reshape(shape)
        return cls._trusted(freeze(data), *tags)


def show(data: Data, item_shape: Shape) -> str:
    """Numbers for a repr: exact, but with the middle of a long batch left out."""
    if isinstance(data, Tensors):
        return data.show(item_shape)
    return show_array(export(data, item_shape), shape_of(data))


def show_array(array: FloatArray, shape: Shape) -> str:
    """The same for numbers as users lay them out, in a batch of `shape`."""
    if array.size <= 100 or not shape:
        return repr(array.tolist()) if array.size else f"<empty, shape {shape}>"
    text = np.array2string(
        array, threshold=100, edgeitems=2, separator=", ", formatter={"float_kind": float.__repr__}
    )
    return " ".join(text.split())
