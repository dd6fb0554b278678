"""States: named vectors and numbers, stacked for a filter."""

from __future__ import annotations

import copyreg
import inspect
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from math import isfinite
from operator import mul
from types import MethodType
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias, TypeVar, final

import attrs
import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._declaring.declared import Declared, pickled_name
from framesafe._engine.arrays import (
    Booleans,
    Data,
    FloatArray,
    Numbers,
    Shape,
    component,
    export,
    join_rows,
)
from framesafe._engine.tensors import LIBRARIES, Tensors
from framesafe._frame import Frame, findable_names, label, made_class, only_class_for
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._values.geometry.vector import DOT, Vector, make_vector
from framesafe._values.linear import entries
from framesafe._values.shared.hints import conversion_hint
from framesafe._values.shared.inputs import (
    read_finite,
    read_number,
    require,
)
from framesafe._values.shared.scalable import ADD, OVERFLOW, SUBTRACT, Scalable
from framesafe._values.shared.stored import new, setter, show
from framesafe._values.shared.tensor_inputs import IF_KEPT, REFUSE
from framesafe._values.shared.units import SI
from framesafe._values.shared.value import (
    Same,
    Value,
    check_class,
    describe,
    mismatch,
    refuse_tensors,
)
from framesafe.errors import InvalidTypeError, InvalidValueError, UnavailableAttributeError

S = TypeVar("S", bound="State")
U = TypeVar("U", bound="State")

# What a part holds: the frame of a vector, the length of an array, or None for one number.
Content: TypeAlias = "type[Frame] | int | None"
Signature = tuple[tuple[str, Content], ...]


class Place(NamedTuple):
    """Where a part lies among the numbers of a state."""

    content: Content
    span: slice

    @property
    def frame(self) -> type[Frame] | None:
        return None if isinstance(self.content, int) else self.content

    @property
    def shape(self) -> Shape:
        return () if self.content is None else (self.span.stop - self.span.start,)

    @property
    def annotation(self) -> str:
        return f"Vector[{label(self.frame)}]" if self.frame else "ArrayLike"

    def names(self, part: str, separator: str) -> list[str]:
        """The name of each number, such as `bias.x` or `pixel.0`."""
        ends = range(self.content) if isinstance(self.content, int) else "xyz"
        return [part] if self.content is None else [f"{part}{separator}{end}" for end in ends]


class Declaration:
    """A part as a class body declares it."""

    __slots__ = ("_content",)
    _content: Content

    def _bound(self, owner: type[State], name: str) -> object:
        """What stands under `name` in the finished class."""
        raise NotImplementedError

    def _belongs_to(self, owner: type, place: Place) -> bool:
        """Whether this is what `_bound` gives for that place of that class."""
        return False


class StateType(Declared):
    """The class of states. It keeps a `__dict__` out of their instances, and their parts fixed."""

    @staticmethod
    def _defaults() -> dict[str, object]:
        return {"__slots__": ()}

    @staticmethod
    def _unfilled() -> dict[str, object]:
        return {"_places": {}}

    @property
    def __signature__(cls) -> inspect.Signature | None:
        """What `help` shows: the class's own `__init__`, or else the parts as keywords."""
        init = inspect.getattr_static(cls, "__init__")
        places = vars(cls).get("_places")
        if init is not State.__init__ or not places:
            return inspect.signature(MethodType(init, cls))  # bound, so without `self`
        keyword = partial(inspect.Parameter, kind=inspect.Parameter.KEYWORD_ONLY)
        try:
            return inspect.Signature([keyword(n, annotation=places[n].annotation) for n in places])
        except ValueError:  # the name of a joint need not be an identifier
            return None

    def _meaning(cls) -> Hashable:
        return signature(cls)

    def _summary(cls) -> str:
        return f"the parts ({_listed(signature(cls))})"

    def _is_fixed(cls, key: str) -> bool:
        places = vars(cls).get("_places")
        return bool(places and (key in places or key in ("_places", "_size")))

    def _is_restated(cls, key: str, value: object) -> bool:
        """Whether assigning `value` changes nothing, as when cloudpickle loads the class."""
        if place := vars(cls).get("_places", {}).get(key):
            return isinstance(value, Declaration) and value._belongs_to(cls, place)
        return key in ("_places", "_size") and value == vars(cls).get(key)

    # Autoreload would copy the parts of a new declaration onto the class of the old values.
    def __setattr__(cls, key: str, value: object) -> None:
        if not cls._is_restated(key, value):
            cls._check_free(key)
        super().__setattr__(key, value)

    def __delattr__(cls, key: str) -> None:
        cls._check_free(key)
        super().__delattr__(key)

    def _check_free(cls, key: str) -> None:
        if cls._is_fixed(key):
            raise UnavailableAttributeError(f"the parts of {cls.__name__} cannot be changed")


def _reduce_class(cls: StateType) -> tuple[Callable[..., Any], tuple[object, ...]] | str:
    """A member of a family is pickled as the call that gives it."""
    return reduced(*vars(cls)["_call"]) if "_call" in vars(cls) else pickled_name(cls)


copyreg.pickle(StateType, _reduce_class)


@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class State(Scalable, metaclass=StateType):
    """The base of states. A state stacks the vectors and numbers that a filter estimates.

    Declare each part with `Part(frame)`, `ScalarPart()` or `ArrayPart(n)`. To make a state, pass
    every part by keyword. The parts broadcast. States of one class add, subtract and scale. The
    class can be the source or the target of a `Matrix`.

    Examples:
        >>> class Error(State):
        ...     attitude = Part(Body)
        ...     height = ScalarPart()
        >>> Error(attitude=Vector([0.1, 0, 0], Body), height=2).array
        array([0.1, 0. , 0. , 2. ])
    """

    _data: Data

    _array_hint: ClassVar[str] = "use .array"
    _places: ClassVar[dict[str, Place]] = {}
    _size: ClassVar[int] = 0
    # Set on the abstract base of a family, to say how to get one of its members.
    _abstract: ClassVar[str] = "declare one like `class Error(State): ...`"

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if _is_unfilled(cls) or "_abstract" in vars(cls):
            return
        parts = _declared_parts(cls)
        _lay_out(cls, tuple([(name, part._content) for name, part in parts.items()]))
        for name, part in parts.items():
            type.__setattr__(cls, name, part._bound(cls, name))

    # With an Any among these types, `mypy --disallow-any-expr` would flag each use of the class.
    def __init__(self, /, **parts: object) -> None:
        cls = type(self)
        check_state(cls)
        if parts.keys() != cls._places.keys():
            unknown = [f"has no part {name!r}" for name in parts if name not in cls._places]
            missing = [f"needs {name}=" for name in cls._places if name not in parts]
            raise InvalidTypeError(
                f"{cls.__name__} {' and '.join(unknown + missing)}: "
                f"its parts are {', '.join(cls._places)}"
            )
        set_data(self, join_rows([cls._read(name, parts[name]) for name in cls._places]))

    @classmethod
    def _read(cls, name: str, given: object) -> Data:
        frame = cls._places[name].content
        if frame is None:
            return read_number(given, name, unit=SI)
        if isinstance(frame, int):
            return read_finite(given, name, item_shape=(frame,), unit=SI)
        if not isinstance(given, Vector):
            raise InvalidTypeError(
                f"{cls.__name__}.{name} must be a Vector[{label(frame)}], not {describe(given)}"
                + conversion_hint(given, (Vector,))
            )
        if given.frame is not frame:
            raise mismatch(
                f"{cls.__name__}.{name} is in {label(frame)}, but {name}= is {describe(given)}",
                frame,
                given,
            )
        if LIBRARIES and not cls._takes_tensors:
            refuse_tensors(given)
        return given._data

    @classmethod
    def zero(cls) -> Self:
        """The state whose parts are all zero."""
        check_state(cls)
        return make_state((0.0,) * cls._size, cls)

    @classmethod
    def from_array(cls, array: ArrayLike) -> Self:
        """The inverse of `array`, for numbers from a solver. Nothing checks their frames."""
        check_state(cls)
        tensors = IF_KEPT if cls._takes_tensors else REFUSE
        data = read_finite(array, "array", item_shape=(cls._size,), unit=SI, tensors=tensors)
        return make_state(data, cls)

    @classmethod
    def _from_array(cls, array: ArrayLike, /, *tags: type) -> Self:
        return cls.from_array(array)

    @property
    def array(self) -> FloatArray:
        """The numbers of the parts in the order of declaration, with shape `(*shape, n)`."""
        return export(self._data, (self._size,))

    def __add__(self, other: Same[Self]) -> Self:
        if not isinstance(other, State):
            return NotImplemented
        return self._like(
            require(ADD, OVERFLOW, self._data, self._require_same_state(other, "add"))
        )

    def __sub__(self, other: Same[Self]) -> Self:
        if not isinstance(other, State):
            return NotImplemented
        return self._like(
            require(SUBTRACT, OVERFLOW, self._data, self._require_same_state(other, "subtract"))
        )

    if not TYPE_CHECKING:  # so that checkers still refuse the product

        def __rmatmul__(self, other: object) -> object:
            if not isinstance(other, Value):
                return NotImplemented
            raise InvalidTypeError(
                f"{describe(other)} cannot act on the state {describe(self)}: only a Matrix can. "
                "Apply it to one of the parts"
            )

        # Autoreload assigns the new class to old states, whose numbers mean something else.
        __class__ = property(type, lambda state, cls: None)

    def dot(self, other: Same[Self]) -> Numbers:
        """The scalar product. `e.dot(P.solve(e))` is the squared Mahalanobis distance."""
        u, v = self._data, self._require_same_state(other, "multiply")
        if type(u) is tuple and type(v) is tuple and isfinite(total := sum(map(mul, u, v), 0.0)):
            return total
        if Tensors in (type(u), type(v)):
            return component(require(DOT, OVERFLOW, u, v), 0)
        row, column = entries.from_data(u, (1, len(u))), entries.from_data(v, (len(v), 1))
        return component(entries.to_data(entries.checked(np.matmul, row, column)[0]), 0)

    def isclose(self, other: Same[Self], *, atol: float = 1e-9) -> Booleans:
        """Whether the two are at most `atol` apart, item by item."""
        return self._within(self._require_same_state(other, "compare"), atol)

    def _require_same_state(self, other: object, verb: str) -> Data:
        if not isinstance(other, State) or type(other) is not type(self):
            check_class(other, State, "other")
            raise mismatch(
                f"cannot {verb} {describe(self)} and {describe(other)}, which are different states",
                type(self),
                type(other),
            )
        return other._data

    def _like(self, data: Data) -> Self:
        return make_state(data, type(self))

    def __reduce__(self) -> Reduced:
        data = np.asarray(self._data, "<f8")
        return reduced("State", type(self), signature(type(self)), data.shape, data.tobytes())

    def __repr__(self) -> str:
        parts = []
        for name, place in self._places.items():
            data = self._data[place.span]
            text = repr(make_vector(data, place.frame)) if place.frame else show(data, place.shape)
            parts.append(f"{name}={text}")
        return f"{type(self).__name__}({', '.join(parts)})"


set_data = setter(State, "_data")


def _is_unfilled(cls: type) -> bool:
    return cls is not State and vars(cls).get("_places") == {}


def _lay_out(cls: type[State], parts: Signature) -> None:
    places, size = {}, 0
    for name, content in parts:
        start = size
        size += 3 if isinstance(content, type) else content or 1
        places[name] = Place(content, slice(start, size))
    cls._size, cls._places = size, places


def _declared_parts(cls: type[State]) -> dict[str, Declaration]:
    """The parts in the body of `cls`. What only looks like one would be left out in silence."""
    fault = None
    parts = {name: part for name, part in vars(cls).items() if isinstance(part, Declaration)}
    if not parts:
        fault = "has no parts: declare them like `bias = Part(Body)`"
    for name, given in vars(cls).items():
        if name in parts and (name.startswith("_") or hasattr(State, name)):
            fault = f"has a part that cannot be called {name!r}, which State keeps for itself"
        if isinstance(given, type) and issubclass(given, Declaration):
            fault = f"names {given.__name__} but must call it, as in {name} = {given.__name__}(...)"
    for name in inspect.get_annotations(cls).keys() - vars(cls).keys():
        fault = f"has no part {name}: {name} is only annotated. Write `{name} = Part(...)`"
    for base in cls.__mro__[1:]:
        for name, given in vars(base).items():
            if isinstance(given, Declaration) and issubclass(base, State):
                fault = (
                    f"cannot subclass the state {base.__name__}, because type checkers would "
                    "accept one for the other; derive it from State"
                )
            elif isinstance(given, Declaration):
                fault = f"cannot inherit the part {name} from {base.__name__}: declare it here"
    if fault:
        raise InvalidTypeError(f"the state {cls.__name__} {fault}")
    return parts


def make_state(data: Data, cls: type[S]) -> S:
    value: S = new(cls)
    set_data(value, data)
    return value


def check_state(cls: type[State]) -> None:
    if "_abstract" in vars(cls):
        raise InvalidTypeError(f"{cls.__name__} is abstract: {cls._abstract}")


def family_member(
    base: type[S],
    arguments: tuple[Hashable, ...],
    declare: Callable[..., tuple[str, Mapping[str, Declaration]]],
) -> type[S]:
    """The one subclass of an abstract `base` for `arguments`, as `Displacement.of` gives it.

    `declare(*arguments)` gives its name for messages, and its parts. Its pickles need
    `RESTORERS[f"{base.__name__}.of"]`.
    """
    if (cls := made_class((base, arguments))) is None:
        title, parts = declare(*arguments)
        call = f"{base.__name__}.of", *arguments
        body = {**findable_names(base.__name__), "_title": title, "_call": call, **parts}
        cls = only_class_for((base, arguments), StateType(base.__name__, (base,), body))
    return cls


def signature(space: type) -> Signature:
    """What stored numbers of a state depend on. A frame has none."""
    places = space._places if issubclass(space, State) else {}
    return tuple([(name, place.content) for name, place in places.items()])


def check_signature(space: type, stored: Signature) -> None:
    """Refuses numbers that were stored under another declaration of `space`."""
    # The body of a class that cloudpickle is loading has values of that class: its selectors.
    if issubclass(space, State) and _is_unfilled(space):
        _lay_out(space, stored)
    if stored != signature(space):
        raise InvalidValueError(
            f"{space.__name__} was stored with the parts ({_listed(stored)}), but now has "
            f"({_listed(signature(space))}). It was declared again: to load this, put the earlier "
            "declaration back"
        )


def _listed(parts: Signature) -> str:
    return ", ".join(
        name if content is None else f"{name} {describe_content(content)}"
        for name, content in parts
    )


def describe_content(content: Content) -> str:
    if isinstance(content, int):
        return f"of {content} numbers"
    return "a number" if content is None else f"in {label(content)}"


def _restore(cls: type[State], stored: Signature, shape: Shape, numbers: bytes) -> State:
    check_signature(cls, stored)
    return cls._restore((), shape, numbers)


RESTORERS["State"] = _restore


class _Number(Declaration):
    __slots__ = ()

    def __init__(self) -> None:
        self._content = None

    def _bound(self, owner: type[State], name: str) -> object:
        return self

    def __get__(self, state: State | None, owner: type[State]) -> Numbers:
        if state is None:
            raise AttributeError("only an instance of Scalar has a value")
        return component(state._data, 0)


@final
class Scalar(State):
    """The space of one number: what a `ScalarPart` selects, or a barometer measures.

    `value` is a number, or an array with one number per item.

    Examples:
        >>> row = Matrix.column(Vector([0, 0, 1], World)).T  # a Matrix[World, Scalar]
        >>> (Scalar(3.5) - row @ Vector([1, 2, 3], World)).value  # the residual of a height
        0.5
    """

    __module__ = "framesafe"  # for pickles, so that this module stays free to move

    value: _Number = _Number()
    """The number."""

    def __init__(self, value: ArrayLike) -> None:
        set_data(self, read_finite(value, "value", item_shape=(), unit=SI))
