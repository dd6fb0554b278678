"""What all values share: batches, and how messages name a value."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Protocol, TypeAlias, TypeVar

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike, NDArray
from typing_extensions import Self

from framesafe._declaring.declared import Declared
from framesafe._engine.arrays import Data, FloatArray, Shape, broadcast, freeze, shape_of
from framesafe._engine.dispatch import run
from framesafe._engine.tensors import LIBRARIES, Tensors, refusal
from framesafe._frame import FrameType, label, outdated_remark
from framesafe._kernels import vector
from framesafe._values.shared import selecting
from framesafe._values.shared.hints import construction_hint, conversion_hint
from framesafe._values.shared.units import NO_UNIT, Unit
from framesafe.errors import (
    FrameMismatchError,
    InvalidTypeError,
    InvalidValueError,
)

if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import EllipsisType
    from typing import SupportsIndex

    _AxisIndex: TypeAlias = (
        SupportsIndex | slice | EllipsisType | Sequence[int] | NDArray[Any] | np.bool_ | None
    )
    Index: TypeAlias = _AxisIndex | tuple[_AxisIndex, ...]

V = TypeVar("V", bound="Value")
# Up to this many numbers, iteration converts all of them at once.
_FEW = 1024


class Same(Protocol[V]):
    """The class `V` itself, with its frames. For a plain `Self`, ty would take a union of two."""

    def _invariant(self) -> list[V]: ...


class Value:
    """One item, or a batch of any shape that indexes and broadcasts as in NumPy."""

    __slots__ = ()
    # Operators of NumPy, astropy and pandas leave a value to its own operators.
    __array_ufunc__: ClassVar[None] = None
    __pandas_priority__: ClassVar[int] = 5000  # above that of a DataFrame

    _array_hint: ClassVar[str] = "convert it with .to(...) and name its numbers"
    # The unit that a quantity must have, if it is given as the numbers or as a tolerance.
    _unit: ClassVar[Unit] = NO_UNIT
    # Whether the class may hold the numbers of PyTorch or JAX. Nothing else declares that.
    _takes_tensors: ClassVar[bool] = False
    _text: ClassVar[Callable[[Value, str], str]]  # see `_wiring`

    def _numbers(self) -> Data:
        raise NotImplementedError

    def _like(self, data: Data) -> Self:
        """The same class and frames, around other numbers laid out as `_numbers` gives them."""
        raise NotImplementedError

    def _tags(self) -> tuple[type, ...]:
        """The type's parameters, in order."""
        raise NotImplementedError

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the batch: `()` for one item."""
        return shape_of(self._numbers())

    def _batch(self, action: str) -> FloatArray:
        data = self._numbers()
        if isinstance(data, tuple) or (type(data) is Tensors and not shape_of(data)):
            raise _no_batch(self, action)
        return data

    def __len__(self) -> int:
        return int(self._batch("has no len()").shape[1])

    def __bool__(self) -> bool:
        return self.shape[:1] != (0,)

    def __getitem__(self, index: Index) -> Self:
        data = self._numbers()
        if type(data) is ndarray:
            try:
                if type(index) is slice:
                    return self._like(data[:, index])
                if (type(index) is int or type(index) is np.intp) and data.ndim == 2:
                    return self._like(tuple(data[:, index].tolist()))
            except (IndexError, TypeError, ValueError):
                pass  # reported below
        else:
            data = self._batch("cannot be indexed")
        return self._like(selecting.take(data, index))

    def __iter__(self) -> Iterator[Self]:
        data = self._numbers()
        if type(data) is ndarray and data.ndim == 2 and data.size <= _FEW:
            return map(self._like, map(tuple, data.T.tolist()))
        if not (shape := self.shape):
            hint = (
                f". For its numbers, {self._array_hint}. A series gives values without their "
                "times: use zip(series.seconds, series), or interop.to_pandas(series)"
            )
            raise _no_batch(self, "cannot be iterated", hint)
        if isinstance(data, ndarray):
            return map(self._like, map(freeze, data.swapaxes(0, 1)))
        return map(self.__getitem__, range(shape[0]))

    def reshape(self, shape: int | tuple[int, ...]) -> Self:
        """The same items in a batch of another shape."""
        data = self._numbers()
        try:
            if type(data) is Tensors:
                return self._like(data.rearranged(lambda row: row.reshape(shape)))
            lengths: Any = shape if type(shape) is not int and np.iterable(shape) else (shape,)
            return self._like(freeze(np.asarray(data).reshape(len(data), *lengths)))
        except (RuntimeError, TypeError, ValueError, ZeroDivisionError):
            raise InvalidValueError(
                f"cannot reshape a batch of {self.shape} to {shape!r}"
            ) from None

    def where(self, mask: ArrayLike, other: Same[Self]) -> Self:
        """The items of this value where `mask` is true, and those of `other` elsewhere.

        `mask` has one boolean per item, so its shape is `shape`, without an axis for components.
        The three broadcast, and may hold tensors. `other` has the same class and frames.

        Examples:
            >>> v = Vector([[1, 2, 3], [4, 5, 6]], Body)
            >>> v.where(v.x > 2, Vector.zero(Body)).z
            array([0., 6.])
        """
        ours, theirs = self._numbers(), self._numbers_of(other, "other")
        return self._like(selecting.where(mask, ours, theirs, self._takes_tensors))

    def replaced(self, index: Index, new: Same[Self]) -> Self:
        """A copy of this batch with `new` at `index`, as after `copy[index] = new`.

        `new` has the same class and frames, and broadcasts to the shape of `self[index]`. The
        result has the shape of this batch. Both may hold tensors.

        Examples:
            >>> v = Vector([[1, 2, 3], [4, 5, 6]], Body)
            >>> v.replaced(0, Vector.zero(Body)).z
            array([0., 6.])
        """
        data = self._batch("has no items to replace")
        return self._like(selecting.replaced(data, index, self._numbers_of(new, "new")))

    def _numbers_of(self, given: object, what: str) -> Data:
        """Those of a value that must have the class and the frames of this one."""
        if type(given) is type(self) and given._tags() == self._tags():
            return given._numbers()
        raise _unlike(self, given, what)

    def __str__(self) -> str:
        return repr(self) if tensors_of(self) else self._text("")

    def __format__(self, spec: str) -> str:
        """Readable text, with each number in the format `spec`, such as `.2f`."""
        if not spec:
            return str(self)
        refuse_tensors(self)
        return self._text(spec)

    def _towards(self, other: Self, fraction: Data) -> Self:
        """The value at `fraction` of the way to `other`, as a series interpolates it."""
        return self._like(run(vector.lerp, self._numbers(), other._numbers(), fraction))

    def _broadcast_to(self, shape: Shape) -> Self:
        return self if shape == self.shape else self._like(broadcast(self._numbers(), shape))

    if TYPE_CHECKING:

        def _invariant(self) -> list[Self]: ...

    else:  # so that checkers do not take a value for an ArrayLike

        def __array__(self, *args: object, **kwargs: object) -> NoReturn:
            raise InvalidTypeError(
                f"{describe(self)} does not convert to an array by itself: {self._array_hint}"
            )


def _no_batch(value: Value, action: str, hint: str = "") -> TypeError:
    return InvalidTypeError(f"a single {describe(value)} {action}: it is not a batch{hint}")


def _unlike(value: Value, given: object, what: str) -> TypeError:
    message = f"{what} must be {describe(value)} too, not {describe(given)}"
    if not isinstance(given, Value):
        return InvalidTypeError(message)
    # Each state is a class of its own, such as `Displacement.of(Body)`.
    are_states = all(isinstance(type(each), Declared) for each in (value, given))
    if are_states or (type(given) is type(value) and frames_of(given) != frames_of(value)):
        return mismatch(message, value, given, type(value), type(given))
    if hasattr(value, "to") and hasattr(given, "to"):
        message += ". Convert both to one representation first, as with .to(Quaternion)"
    return InvalidTypeError(message)


def frames_of(value: Value) -> list[type]:
    return [tag for tag in value._tags() if isinstance(tag, FrameType)]


def tensors_of(given: object) -> Tensors | None:
    """The numbers of a value that holds tensors."""
    data = given._numbers() if isinstance(given, Value) and given._takes_tensors else None
    return data if isinstance(data, Tensors) else None


def refuse_tensors(given: object) -> None:
    """For an argument that does not pass `check_numpy_value`."""
    if LIBRARIES and (data := tensors_of(given)):
        raise refusal(data.library, describe(given))


def name_of(tag: type) -> str:
    """A frame, a state or a sequence, as a program would write it."""
    return label(tag) if isinstance(tag, FrameType) else vars(tag).get("_title", tag.__name__)


def describe(value: object) -> str:
    """The type of `value` as an annotation would give it."""
    if not isinstance(value, Value) or not value._tags():
        return name_of(type(value))
    return f"{type(value).__name__}[{', '.join(map(name_of, value._tags()))}]"


def mismatch(message: str, *involved: Value | type) -> FrameMismatchError:
    return FrameMismatchError(message + same_name_remark(*involved))


def same_name_remark(*involved: Value | type) -> str:
    """A remark for a message in which two different frames or states would read alike."""
    tags = [tag for v in involved for tag in (v._tags() if isinstance(v, Value) else (v,))]
    for a in tags:
        for b in tags:
            if a is not b and name_of(a) == name_of(b):
                if remark := outdated_remark(a, b):
                    return remark
                first, second = (f"{tag.__module__}.{tag.__qualname__}" for tag in (a, b))
                kind = "frames" if isinstance(a, FrameType) else "states"
                if first == second:
                    return (
                        f" (there are two {kind} called {name_of(a)}: {first} was declared again, "
                        "as in a function, a loop or twice in one file. If they are meant to be "
                        "one, declare it once, at the top level)"
                    )
                return f" (there are two {kind} called {name_of(a)}: {first} and {second})"
    return ""


def check_tags(given: Value, wanted: Value) -> None:
    """For `expect`, where `wanted` is of the same class and has the frames that were asked for."""
    if wanted._tags() != given._tags():
        raise mismatch(f"expected {describe(wanted)}, got {describe(given)}", given, wanted)


def check_numpy_value(given: object, wanted: type | tuple[type, ...], what: str) -> None:
    """`check_class`, for a function that does not work on tensors."""
    if not isinstance(given, wanted):
        check_class(given, wanted, what)
    if LIBRARIES:
        refuse_tensors(given)


def check_class(given: object, wanted: type | tuple[type, ...], what: str) -> None:
    """Checks only the class, so the value may hold tensors."""
    if not isinstance(given, wanted):
        classes = wanted if isinstance(wanted, tuple) else (wanted,)
        names = " or ".join(cls.__name__ for cls in classes)
        article = "an" if names[0] in "AEIOU" else "a"
        hint = conversion_hint(given, classes)
        raise InvalidTypeError(f"{what} must be {article} {names}, not {describe(given)}{hint}")


def refuse_value(given: object, wanted: type) -> None:
    """For the constructor of `wanted`, which takes plain numbers. Gives the typed way, if any."""
    if hint := construction_hint(given, wanted):
        raise InvalidTypeError(
            f"{wanted.__name__}(...) takes plain numbers, not {describe(given)}: {hint}"
        )


def no_operator(sign: str, instead: str) -> Callable[[Value, object], object]:
    """A method for an operator that is often tried, which says what to write `instead`.

    Define it where checkers do not look. A class that is not ours may still answer for itself.
    """

    def refuse(self: Value, other: object) -> object:
        if isinstance(other, Value) and type(other).__module__.startswith("framesafe"):
            raise InvalidTypeError(
                f"there is no {describe(self)} {sign} {describe(other)}: {instead}"
            )
        return NotImplemented

    return refuse
