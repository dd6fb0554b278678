"""Finds the units, masks and gradients that NumPy would drop, anywhere in what a user passes."""

import sys
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from itertools import chain
from typing import Any

import numpy as np

from framesafe._engine.arrays import FLOAT, Shape, at_index, first_true
from framesafe._values.shared import units
from framesafe._values.shared.units import NO_UNIT, Quantity, Unit, UnitError
from framesafe.errors import InvalidTypeError, InvalidValueError

# The usual spellings of one number. A subclass of these might carry a unit.
NUMBERS = frozenset({float, int, np.float64, np.float32, np.int64})
_BARE = NUMBERS | {datetime, timedelta, np.datetime64, np.timedelta64}
_LISTS = frozenset({list, tuple})
_TENSOR_PACKAGES = {"torch": "torch", "jax": "jax", "jaxlib": "jax"}
_USUAL_DEPTH = 4
_DEEPEST = 64  # NumPy's limit. A list that holds itself goes beyond it.


def is_bare(given: object) -> bool:
    """Whether `given` is one of the usual things that can hide nothing. It is quick."""
    if type(given) is np.ndarray:
        return not given.dtype.hasobject
    if type(given) in _BARE:
        return True
    level: Any = given if type(given) in _LISTS else (given,)
    for _ in range(_USUAL_DEPTH):
        kinds = set(map(type, level))
        if kinds <= _BARE:
            return True
        if kinds == {np.ndarray}:
            return not any(array.dtype.hasobject for array in level)
        if not kinds <= _LISTS:
            break
        level = list(chain.from_iterable(level))
    return False


def _items(given: Any) -> list[object] | None:
    """The objects that NumPy would take out of `given` one by one, if it would."""
    if hasattr(given, "__array__"):
        is_nested = getattr(given, "dtype", None) == np.dtype(object) and given.shape
        return list(np.asarray(given)) if is_nested else None
    if isinstance(given, str | bytes | memoryview | Mapping):
        return None
    try:
        return list(given) if hasattr(given, "__getitem__") and len(given) else None
    except TypeError:  # it has no length, as a scalar of a class that also has arrays
        return None


def check_tensor(given: object, what: str) -> None:
    """Refuses a tensor that has a gradient, is traced, or is on another device."""
    library = _TENSOR_PACKAGES.get(type(given).__module__.partition(".")[0])
    if library is None or not hasattr(given, "dtype"):
        return
    message = (
        f"{what} is a tensor that NumPy cannot read without a loss. To keep its gradient and its "
        f"device, pass keep(tensor), with keep from framesafe.{library}. Stack a list of tensors "
        "into one first. Where only NumPy's numbers go, as in a Matrix or a state, pass "
        "tensor.tolist(), which drops the gradient"
    )
    try:
        np.asarray(given)
    except (RuntimeError, TypeError) as error:
        raise InvalidTypeError(message) from error
    # PyTorch lets NumPy read a tensor of its forward mode, and drops the tangent.
    if (
        library == "torch"
        and sys.modules["torch"].autograd.forward_ad.unpack_dual(given).tangent is not None
    ):
        raise InvalidTypeError(message)


class _Walk:
    def __init__(self, what: str, error: type[InvalidValueError], unit: Unit) -> None:
        self._what, self._error, self._unit = what, error, unit
        self.quantities: list[Quantity] = []
        self.plain: list[object] = []

    def visit(self, given: Any, place: Shape = ()) -> object:
        """`given`, with each quantity replaced by its numbers."""
        if len(place) > _DEEPEST:
            raise self._error(f"{self._what} must be a regular array, but is nested too deeply")
        if is_bare(given):
            self.plain.append(given)
            return given
        self._check_mask(given, place)
        check_tensor(given, self._what)
        if quantity := units.as_quantity(given):
            self._check_mask(quantity.magnitude, place)
            self.quantities.append(quantity)
            return _scaled(quantity.magnitude, *units.factor(quantity, self._what, self._unit))
        # These two wrap an array of any class.
        if units.is_from("xarray", given) or isinstance(given, np.ma.MaskedArray):
            return self.visit(getattr(given, "data", None), place)
        if (items := _items(given)) is None:
            self.plain.append(given)
            return given
        return [self.visit(item, (*place, n)) for n, item in enumerate(items)]

    def _check_mask(self, given: object, place: Shape) -> None:
        mask = getattr(given, "mask", False) if isinstance(given, np.ndarray) else False
        if np.asarray(mask).dtype == bool and np.any(mask):
            raise self._error(
                f"{self._what} has a masked entry{at_index(place + first_true(mask))}"
            )


def _scaled(magnitude: object, times: float, over: float) -> object:
    array = np.asarray(magnitude)
    if array.dtype.kind not in "fiuO":
        return array  # refused later, as it would be without a unit
    # Whole numbers stay whole, for a float cannot hold a date in nanoseconds.
    if array.dtype.kind in "iu" and isinstance(times, int) and over == 1:
        largest = max(int(array.max(initial=1)), -int(array.min(initial=0)))
        if largest * times < 2**63:
            return array.astype(np.int64) * times
    try:
        with np.errstate(all="ignore"):
            return array.astype(FLOAT) * float(times) / float(over)
    except (OverflowError, TypeError, ValueError):
        return array  # likewise


def _numbers_in(things: list[object]) -> Iterator[object]:
    for thing in things:
        yield from np.asarray(thing, object).flat


def unwrapped(
    given: object,
    what: str,
    error: type[InvalidValueError] = InvalidValueError,
    unit: Unit = NO_UNIT,
) -> object:
    """`given` itself if it has no quantity, and else its numbers in `unit`.

    A masked entry, or a unit that does not fit, is an error.
    """
    if is_bare(given):
        return given
    walk = _Walk(what, error, unit)
    numbers = walk.visit(given)
    if not walk.quantities:
        return given
    # Zero is the same in every unit.
    if any(q.powers for q in walk.quantities) and any(n != 0 for n in _numbers_in(walk.plain)):
        raise UnitError(f"{what} mixes quantities with plain numbers: give a unit to all, or none")
    if unit is units.RELATIVE and any(
        q.powers != walk.quantities[0].powers for q in walk.quantities
    ):
        raise UnitError(f"{what} mixes units that do not convert into each other")
    return numbers
