"""What all values share: batches, and how messages name a value."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Self

from framesafe._engine.arrays import Data, FloatArray, Shape, broadcast, freeze, shape_of
from framesafe._engine.dispatch import run
from framesafe._engine.tensors import LIBRARIES, Tensors, refusal
from framesafe._frame import FrameType, label, outdated_remark
from framesafe._kernels import vector
from framesafe._values.shared.hints import construction_hint, conversion_hint
from framesafe._values.shared.units import NO_UNIT, Unit
from framesafe.errors import (
    FrameMismatchError,
    InvalidIndexError,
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


class Value:
    """One item, or a batch of any shape that indexes and broadcasts as in NumPy."""

    __slots__ = ()
    # Operators of NumPy, astropy and pandas leave a value to its own operators.
    __array_ufunc__: ClassVar[None] = None
    __pandas_priority__: ClassVar[int] = 5000  # above that of a DataFrame

    _array_hint: ClassVar[str] = "convert it with .to(...) and name its numbers"
    # The unit that a quantity must have, if it is given as the numbers or as a tolerance.
    _unit: ClassVar[Unit] = NO_UNIT
    # Whether the class may hold the numbers of PyTorch or JAX.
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

    def _batch(self, action: str, hint: str = "") -> FloatArray:
        data = self._numbers()
        if isinstance(data, tuple) or (type(data) is Tensors and not shape_of(data)):
            raise InvalidTypeError(f"a single {describe(self)} {action}: it is not a batch{hint}")
        return data

    def __len__(self) -> int:
        return int(self._batch("has no len()").shape[1])

    def __bool__(self) -> bool:
        return self.shape[:1] != (0,)

    def __getitem__(self, index: Index) -> Self:
        data = self._batch("cannot be indexed")
        if type(data) is Tensors:
            return self._like(_pick(data, index))
        if type(index) is int and data.ndim == 2 and -data.shape[1] <= index < data.shape[1]:
            return self._like(tuple(data[:, index].tolist()))
        if type(index) is np.ndarray and index.dtype == np.intp and data.flags.c_contiguous:
            with suppress(IndexError):
                return self._like(freeze(data.take(index, axis=1)))
        key: Any = index if isinstance(index, tuple) else (index,)  # NumPy checks it
        try:
            items = np.moveaxis(data, 0, -1)[(*key, slice(None))]
        except (IndexError, TypeError, ValueError):
            raise InvalidIndexError(
                f"the index {index!r:.80} does not fit a batch of shape {self.shape}"
            ) from None
        picked = np.moveaxis(items, -1, 0)
        is_view = np.may_share_memory(picked, data)
        return self._like(freeze(picked if is_view else picked.copy()))

    def __iter__(self) -> Iterator[Self]:
        hint = (
            f". For its numbers, {self._array_hint}. A series gives values without their times: "
            "use zip(series.seconds, series), or interop.to_pandas(series)"
        )
        data = self._batch("cannot be iterated", hint)
        if isinstance(data, Tensors):
            return (self[index] for index in range(len(self)))
        return (self._like(freeze(item)) for item in data.swapaxes(0, 1))

    def reshape(self, shape: int | tuple[int, ...]) -> Self:
        """The same items in a batch of another shape."""
        data = self._numbers()
        try:
            resolved = np.empty(self.shape, dtype=[]).reshape(shape).shape
        except (TypeError, ValueError):
            raise InvalidValueError(
                f"cannot reshape a batch of {self.shape} to {shape!r}"
            ) from None
        if isinstance(data, Tensors):
            return self._like(data.rearranged(lambda row: row.reshape(resolved)))
        return self._like(freeze(np.asarray(data).reshape(len(data), *resolved)))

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

    if not TYPE_CHECKING:  # so that checkers do not take a value for an ArrayLike

        def __array__(self, *args: object, **kwargs: object) -> NoReturn:
            raise InvalidTypeError(
                f"{describe(self)} does not convert to an array by itself: {self._array_hint}"
            )


def _pick(data: Tensors, index: Index) -> Tensors:
    library, shape = data.library, shape_of(data)
    key: Any = index if isinstance(index, tuple) else (index,)
    try:
        if not any(isinstance(part, library.tensor_class) for part in key):
            np.empty(shape, dtype=[])[key]  # JAX would not refuse an index that is out of range
        return data.rearranged(lambda row: library.take(row, key))
    except (IndexError, TypeError, ValueError) as error:
        raise InvalidIndexError(
            f"the index {index!r:.80} does not fit tensors in a batch of shape {shape}: {error}"
        ) from None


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
