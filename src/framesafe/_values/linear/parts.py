"""The parts of a state: a selecting matrix on the class, and numbers on an instance."""

from __future__ import annotations

from copy import copy
from typing import TYPE_CHECKING, Any, Generic, final, overload

import numpy as np
from typing_extensions import Never

from framesafe._engine.arrays import FloatArray, Numbers, component, export
from framesafe._frame import F, check_frame
from framesafe._pickling import RESTORERS
from framesafe._values.geometry.vector import Vector, make_vector
from framesafe._values.linear.matrix import Matrix, make_matrix
from framesafe._values.linear.state import (
    Content,
    Declaration,
    Place,
    S,
    Scalar,
    State,
    family_member,
)
from framesafe.errors import InvalidTypeError, InvalidValueError


class _Selecting(Declaration):
    __slots__ = ("_selector", "_span")
    _selector: Matrix[Any, Any]
    _span: slice

    def _bound(self, owner: type[State], name: str) -> object:
        # A copy, because one declaration may stand under several names.
        part = copy(self)
        part._span = owner._places[name].span
        rows = np.eye(owner._size)[part._span].copy()
        part._selector = make_matrix(rows, 1.0, owner, _space_for(self._content))
        return part

    def _belongs_to(self, owner: type, place: Place) -> bool:
        is_bound = hasattr(self, "_selector") and self._selector.source is owner
        return is_bound and (self._content, self._span) == place

    def _select(self, owner: type) -> Matrix[Any, Any]:
        try:
            return self._selector
        except AttributeError:
            raise InvalidTypeError(
                f"{owner.__name__} has a part, so it must derive from State"
            ) from None

    if TYPE_CHECKING:  # states are frozen, which mypy does not see in a subclass

        def __set__(self, state: State, value: Never) -> None: ...


@final
class Part(_Selecting, Generic[F]):
    """Declares a vector in `frame` as a part of a `State`.

    On an instance, the part is a `Vector`. On the class, it is the `Matrix` that selects this
    vector. So `Error.bias @ P @ Error.bias.T` is a block of `P`, and
    `Error.bias.T @ block @ Error.bias` puts a block in that place.
    """

    __slots__ = ()

    def __init__(self, frame: type[F]) -> None:
        check_frame(frame, "frame")
        self._content = frame

    @overload
    def __get__(self, state: None, owner: type[S]) -> Matrix[S, F]: ...
    @overload
    def __get__(self, state: State, owner: type[State]) -> Vector[F]: ...
    def __get__(self, state: State | None, owner: type[State]) -> object:
        selector = self._select(owner)
        return selector if state is None else make_vector(state._data[self._span], selector.target)


@final
class ScalarPart(_Selecting):
    """Declares one number as a part of a `State`.

    On an instance it is that number. On the class it is the `Matrix` that selects it into
    `Scalar`.
    """

    __slots__ = ()

    def __init__(self) -> None:
        self._content = None

    @overload
    def __get__(self, state: None, owner: type[S]) -> Matrix[S, Scalar]: ...
    @overload
    def __get__(self, state: State, owner: type[State]) -> Numbers: ...
    def __get__(self, state: State | None, owner: type[State]) -> object:
        selector = self._select(owner)
        return selector if state is None else component(state._data, self._span.start)


@final
class ArrayPart(_Selecting):
    """Declares `length` numbers without a frame as a part of a `State`: a pixel, or wheel speeds.

    On an instance it is an array of shape `(*shape, length)`. On the class it is the `Matrix` that
    selects those numbers.
    """

    __slots__ = ()

    def __init__(self, length: int) -> None:
        if not isinstance(length, int | np.integer) or isinstance(length, bool):
            raise InvalidTypeError(f"the length of an ArrayPart must be an int, not {length!r:.80}")
        if length < 1:
            raise InvalidValueError(f"the length of an ArrayPart must be 1 or more, not {length}")
        self._content = int(length)

    @overload
    def __get__(self, state: None, owner: type[S]) -> Matrix[S, Array]: ...
    @overload
    def __get__(self, state: State, owner: type[State]) -> FloatArray: ...
    def __get__(self, state: State | None, owner: type[State]) -> object:
        selector = self._select(owner)
        if state is None:
            return selector
        return export(state._data[self._span], (selector.target._size,))


class _Numbers(Declaration):
    """The one part of an `Array`. It has no selector, which would need an `Array` itself."""

    __slots__ = ()

    def __init__(self, length: int) -> None:
        self._content = length

    def _bound(self, owner: type[State], name: str) -> object:
        return property(lambda state: state.array)


class Array(State):
    """The space that an `ArrayPart` selects. There is one for each length."""

    _abstract = "the class of a state with an ArrayPart gives one"


def array_space(length: int) -> type[Array]:
    return family_member(Array, (length,), lambda n: (f"Array[{n}]", {"value": _Numbers(n)}))


def _space_for(content: Content) -> type[Any]:
    return array_space(content) if isinstance(content, int) else content or Scalar


RESTORERS["Array.of"] = array_space
