"""What a frame is."""

from __future__ import annotations

import copyreg
import os
from collections.abc import Callable, Hashable
from itertools import count
from math import isfinite
from threading import Lock
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, TypeVar
from weakref import WeakValueDictionary

import numpy as np
from typing_extensions import Self

from framesafe._declaring.declared import Declared, is_outdated, pickled_name, redeclared
from framesafe._declaring.signatures import hide_catch_all
from framesafe._pickling import RESTORERS, reduced
from framesafe.errors import InvalidTypeError, InvalidValueError, UnavailableAttributeError

# Each letter's family, and its direction in that family's right-handed reference frame.
_FAMILIES = ("NEDSWU", "FRDBLU")
_NAMED_PREFIX = "named_"
_INSTANCE_PREFIX = "instance_"
_MOST_KEYS = 16


def axis_directions(axes: str) -> tuple[str, tuple[tuple[int, ...], ...]]:
    """The family of `axes` ("NED" or "FRD"), and the three axes in that family's coordinates."""
    for letters in _FAMILIES:
        if len(axes) == 3 and all(letter in letters for letter in axes):
            places = [divmod(letters.index(letter), 3) for letter in axes]
            if len({axis for _, axis in places}) < 3:
                raise InvalidValueError(f"axes={axes!r} puts two axes on one line")
            rows = [tuple((1 - 2 * back) * (axis == n) for n in range(3)) for back, axis in places]
            return letters[:3], tuple(rows)
    raise InvalidValueError(
        f"axes={axes!r} must be three capital letters for the directions of x, y and z, "
        "all from N S E W U D or all from F B L R U D"
    )


def _check_axes(axes: object) -> None:
    if not isinstance(axes, str):
        raise InvalidTypeError(f"axes= must be three letters such as 'NED', not {axes!r}")
    _, (x, y, z) = axis_directions(axes)
    if any(x[n - 2] * y[n - 1] - x[n - 1] * y[n - 2] != z[n] for n in range(3)):
        raise InvalidValueError(f"axes={axes!r} is left-handed; frames must be right-handed")


def _check_name(name: object) -> None:
    if not isinstance(name, str):
        raise InvalidTypeError(f"a frame's name must be a string, not {name!r}")
    if not name:
        raise InvalidValueError("a frame's name must not be empty")


def _key_text(key: object) -> str:
    if isinstance(key, str) and key:
        return str.__str__(key)  # the value, also of an enumeration
    if isinstance(key, int | np.integer) and not isinstance(key, bool | np.timedelta64):
        return str(int(key))
    if isinstance(key, float) and isfinite(key):
        return str(int(key)) if key.is_integer() else repr(float(key))
    error = InvalidValueError if isinstance(key, str | float) else InvalidTypeError
    raise error(
        f"the key of an instance must be a name or a finite number, not {key!r:.80}. For a time, "
        "use its nanoseconds; for several keys, call instance() on the instance"
    )


class FrameType(Declared):
    """The class of frames. It makes their `name` and `axes` read-only."""

    _name: str
    _axes: str | None
    # For an instance, the frame that it is one of, and its key.
    _origin: tuple[type[Frame], str] | None

    @property
    def name(cls) -> str:
        """What files and messages call the frame."""
        return cls._name

    @property
    def axes(cls) -> str | None:
        """The directions of x, y and z, if they were declared."""
        return cls._axes

    def __setattr__(cls, key: str, value: object) -> None:
        # Autoreload would copy the new name and axes onto the frame that old values are in.
        if key in ("name", "axes") or (cls._is_fixed(key) and is_outdated(cls)):
            raise UnavailableAttributeError(f"the {key} of frame {label(cls)} cannot be reassigned")
        super().__setattr__(key, value)

    def _meaning(cls) -> Hashable:
        return cls._name, cls._axes

    def _summary(cls) -> str:
        axes = f"the axes {cls._axes}" if cls._axes else "no axes"
        return axes if cls._name == cls.__name__ else f"the name {cls._name!r} and {axes}"

    def _is_fixed(cls, key: str) -> bool:
        return key in ("_name", "_axes")

    def __repr__(cls) -> str:
        return label(cls)


class Frame(metaclass=FrameType):
    """The base of frames. A frame is a class: compared by identity, never instantiated.

    `name` is what files and ROS messages call it, by default the name of the class. `axes`
    gives the directions of x, y and z, from N S E W U D or from F B L R U D.

    An unchanged declaration at the top level gives the same frame when its cell runs again or
    its module is reloaded. A declaration in a function or a loop gives a new frame each time.

    Examples:
        >>> class Body(Frame, axes="FRD", name="base_link"): ...
        >>> Body.name, Body.axes
        ('base_link', 'FRD')
    """

    _name = "Frame"
    _axes = None
    _origin: ClassVar[tuple[type[Frame], str] | None] = None

    def __init_subclass__(cls, *, name: str | None = None, axes: str | None = None) -> None:
        for base in cls.__bases__:
            if base is not Frame and issubclass(base, Frame):
                raise InvalidTypeError(
                    f"{cls.__name__} cannot subclass the frame {label(base)}, because type "
                    "checkers would accept one for the other; derive it from Frame"
                )
        for key in {"name", "axes"} & vars(cls).keys():
            raise InvalidTypeError(f"write class {cls.__name__}(Frame, {key}=...) to set its {key}")
        if name is not None:
            _check_name(name)
        if axes is not None:
            _check_axes(axes)
        cls._name, cls._axes = name or cls.__name__, axes

    if not TYPE_CHECKING:  # mypy would take the class for a function that never returns

        @hide_catch_all
        def __new__(cls, *args: object, **kwargs: object) -> NoReturn:
            raise InvalidTypeError(f"a frame is never instantiated: pass {label(cls)} itself")

    @staticmethod
    def named(name: str) -> type[Any]:
        """The frame for a name that is known only at run time. Equal names give the same frame.

        Type checkers accept it anywhere, and mistakes are caught when the code runs. It is
        never the same frame as a declared class, even if the class has the same name.
        """
        if type(name) is str and (frame := _made.get(name)):
            return frame
        _check_name(name)
        # Pickle finds a class by its module and qualified name: see __getattr__ below.
        return _make(name, _NAMED_PREFIX + name.encode("utf-8", "surrogatepass").hex(), name)

    @classmethod
    def instance(cls, key: str | int | float | np.integer[Any]) -> type[Self]:
        """One frame of this kind for each key: a drone of a fleet, or the body at one time.

        Type checkers treat an instance as this frame. At run time it is a separate frame, with
        the same axes and the name `key/name`. Keys are compared as text, so 7 and "7" give the
        same frame. An instance is freed when nothing uses it. Making an instance takes as long as
        making a class. Instances of instances go at most 16 deep.

        Examples:
            >>> class Body(Frame, name="base_link"): ...
            >>> Body.instance("alpha").name, Body.instance(7) is Body.instance(7)
            ('alpha/base_link', True)
        """
        text = _key_text(key)
        # By identity, so that the table keeps no frame alive. An instance keeps its own.
        frame: type[Self] | None = _made.get((id(cls), text))
        if frame is None:
            check_frame(cls, "the frame of an instance")
            root, keys = lineage(cls)
            if len(keys) >= _MOST_KEYS:
                raise InvalidValueError(
                    f"instances of instances go at most {_MOST_KEYS} deep: "
                    f"call instance() on {label(root)} itself, not on its last instance"
                )
            qualname = f"{_INSTANCE_PREFIX}{next(_serials)}"
            frame = _make((id(cls), text), qualname, f"{text}/{cls.name}", (cls, text))
        return frame


# The frames and states made at run time that are still in use, by name or by origin.
_made: WeakValueDictionary[object, type[Any]] = WeakValueDictionary()
# The same by qualified name.
_findable: WeakValueDictionary[str, type[Any]] = WeakValueDictionary()
_serials = count()
_making = Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_making.acquire, after_in_parent=_making.release, after_in_child=_making.release
    )


def _make(
    key: object, qualname: str, name: str, origin: tuple[type[Frame], str] | None = None
) -> type[Any]:
    body = {"__module__": __name__, "__qualname__": qualname, "_origin": origin}
    frame = FrameType(qualname, (Frame,), body, name=name, axes=origin[0].axes if origin else None)
    return only_class_for(key, frame)


def only_class_for(key: object, cls: type[Any]) -> type[Any]:
    """Keeps `cls` for `key` while it is in use, unless another thread was first.

    cloudpickle would copy a class that it cannot look up, and so bypass its reducer. So `cls`
    must name this module, where `__getattr__` finds it.
    """
    with _making:
        _findable[cls.__qualname__] = cls
        return _made.setdefault(key, cls)


def made_class(key: object) -> type[Any] | None:
    return _made.get(key)


def findable_names(prefix: str) -> dict[str, object]:
    """The `__module__` and a new `__qualname__` of a class for `only_class_for`."""
    return {"__module__": __name__, "__qualname__": f"{prefix}_{next(_serials)}"}


def __getattr__(key: str) -> type[Any]:
    if key.startswith(_NAMED_PREFIX):
        name = bytes.fromhex(key[len(_NAMED_PREFIX) :]).decode("utf-8", "surrogatepass")
        return Frame.named(name)
    if frame := _findable.get(key):
        return frame
    raise AttributeError(f"module {__name__!r} has no attribute {key!r}")


def _reduce(frame: FrameType) -> tuple[Callable[..., Any], tuple[object, ...]] | str:
    """An instance is pickled as its origin; any other frame by reference, as classes are."""
    return reduced("Frame.instance", *frame._origin) if frame._origin else pickled_name(frame)


copyreg.pickle(FrameType, _reduce)
RESTORERS["Frame.instance"] = lambda frame, key: frame.instance(key)


def is_named(frame: FrameType | type[Frame]) -> bool:
    return _made.get(frame.name) is frame


def lineage(frame: type[Frame]) -> tuple[type[Frame], list[str]]:
    """The frame that is no instance, and the keys that lead from it to `frame`."""
    keys: list[str] = []
    while frame._origin:
        frame, key = frame._origin
        keys.insert(0, key)
    return frame, keys


def label(frame: FrameType | type[Frame]) -> str:
    """The frame as a program would write it."""
    if origin := frame._origin:
        return f"{label(origin[0])}.instance({origin[1]!r})"
    return f"Frame.named({frame.name!r})" if is_named(frame) else frame.__name__


def outdated_remark(*tags: type) -> str:
    """A sentence to end a message with, if one of these frames or states was declared again."""
    for tag in tags:
        if remark := redeclared(lineage(tag)[0] if issubclass(tag, Frame) else tag):
            return f". {remark}"
    return ""


def check_frame(frame: object, argument: str) -> None:
    if isinstance(frame, FrameType) and frame is not Frame:
        return
    hint = f"; for a name, use Frame.named({frame!r})" if isinstance(frame, str) else ""
    given = "Frame itself" if frame is Frame else f"{frame!r:.80}"
    raise InvalidTypeError(
        f"{argument} must be a frame, declared like `class Body(Frame): ...`, not {given}{hint}"
    )


# Explicit and invariant: mypy would infer a PEP 695 phantom parameter to be covariant.
A = TypeVar("A", bound=Frame)
B = TypeVar("B", bound=Frame)
C = TypeVar("C", bound=Frame)
D = TypeVar("D", bound=Frame)
E = TypeVar("E", bound=Frame)
F = TypeVar("F", bound=Frame)
