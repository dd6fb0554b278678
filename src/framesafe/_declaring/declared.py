"""The metaclass that gives back the earlier class for a declaration that has not changed."""

from __future__ import annotations

import sys
from collections.abc import Hashable
from pickle import PicklingError
from types import GetSetDescriptorType, MemberDescriptorType
from typing import Any, TypeVar

from framesafe._declaring.history import history_of, of_class

T = TypeVar("T", bound="Declared")


class _Body(dict[str, Any]):
    """The namespace of a class statement, which a call of `type` does not have."""


class Declared(type):
    """The class of frames and of states, which values compare by identity."""

    @classmethod
    def __prepare__(cls, name: str, bases: tuple[type, ...], /, **keywords: object) -> _Body:
        return _Body()

    def __new__(
        cls: type[T], name: str, bases: tuple[type, ...], body: dict[str, Any], /, **keywords: Any
    ) -> T:
        caller = sys._getframe(1)
        # `type` would take this module for that of a class which names none.
        whole = {"__module__": caller.f_globals.get("__name__"), **cls._defaults(), **body}
        # cloudpickle makes an empty class, and then assigns what the original has.
        if type(body) is _Body and body.keys() == {"__module__"}:
            whole |= cls._unfilled()
        new = super().__new__(cls, name, bases, whole, **keywords)
        if type(body) is not _Body or not any(isinstance(base, Declared) for base in bases):
            return new
        history = history_of(caller, new.__qualname__)
        base_names = tuple([(base.__module__, base.__qualname__) for base in bases])
        if not history or not (key := history.key(caller, (id(cls), base_names, new._meaning()))):
            return new
        old = history.classes.get(key)
        kept = old if isinstance(old, cls) and _renew(old, new, body) else new
        history.classes[key], of_class[kept] = kept, history
        history.current.add(kept)
        return kept

    @staticmethod
    def _defaults() -> dict[str, object]:
        """What each body starts with."""
        return {}

    @staticmethod
    def _unfilled() -> dict[str, object]:
        """What marks a class whose body is still to come."""
        return {}

    def _meaning(cls) -> Hashable:
        """All that the numbers of a value depend on."""
        raise NotImplementedError

    def _summary(cls) -> str:
        """The same in words."""
        raise NotImplementedError

    def _is_fixed(cls, key: str) -> bool:
        """Whether the attribute holds a part of the meaning."""
        raise NotImplementedError


def _renew(old: Declared, new: Declared, body: dict[str, Any]) -> bool:
    """Gives `old` the docstring, methods and constants of `new`, if its bases can follow."""
    if old.__bases__ != new.__bases__:  # a mixin was declared again too
        try:
            old.__bases__ = new.__bases__
        except TypeError:
            return False
    before, now = dict(vars(old)), vars(new)
    for key, value in (before | dict(now)).items():
        if old._is_fixed(key) or isinstance(value, GetSetDescriptorType | MemberDescriptorType):
            continue
        if key not in now:
            delattr(old, key)
            continue
        setattr(old, key, value)
        if hasattr(type(value), "__set_name__"):
            value.__set_name__(old, key)
    if cell := body.get("__classcell__"):  # what super() reads
        cell.cell_contents = old
    return True


def is_outdated(cls: type) -> bool:
    """Whether a later cell or load has declared something else under the name of `cls`."""
    return cls in of_class and cls not in of_class[cls].current


def redeclared(cls: type) -> str:
    """What happened to an outdated frame or state, and what to do. Empty for any other class."""
    if not isinstance(cls, Declared) or not is_outdated(cls):
        return ""
    was, change = cls._summary(), ""
    for latest in of_class[cls].current:
        if isinstance(latest, Declared) and latest._summary() != was:
            change = f": it had {was}, and now has {latest._summary()}"
    return (
        f"{cls.__name__} was declared again{change or ', and it or what it is made of changed'}. "
        "Run again the cells or imports that made values, graphs or states with the earlier class, "
        "or put the earlier declaration back"
    )


def pickled_name(cls: type) -> str:
    """What pickle looks a class up by. It would find another for an outdated one."""
    if remark := redeclared(cls):
        raise PicklingError(f"cannot pickle what uses an earlier {cls.__name__}. {remark}")
    return cls.__qualname__
