"""Lets the extension do the usual cases of a function whole: check frames, compute, build."""

from collections.abc import Callable, Mapping
from functools import update_wrapper
from typing import NamedTuple, TypeVar, cast

from framesafe._engine import switch
from framesafe._engine.arrays import Shape

_Function = TypeVar("_Function", bound=Callable[..., object])


class Rule(NamedTuple):
    """One case. In it, "b.target" is a slot of the second argument, and "c" the third itself.

    An operand is a value's numbers or a finite number. If a pair in `same` differs, or the kernel
    refuses, the function runs, and raises its own error.
    """

    takes: tuple[type, ...]  # the exact class of each argument; `float` is any plain number
    kernel: Callable[..., object]
    operands: str  # the arguments in the kernel's order, such as "ba"
    gives: type
    tags: Mapping[str, str | type]  # for each of the result's slots but `_data`
    same: tuple[tuple[str, str], ...] = ()


def _specification(rule: Rule) -> tuple[object, ...]:
    def source(path: str | type) -> object:
        if not isinstance(path, str):
            return path
        index = "abc".index(path[0])
        cls = rule.takes[index]
        return index, None if cls is float else getattr(cls, path[2:] or "_data")

    paths = [*rule.operands, *rule.tags.values(), *(path for pair in rule.same for path in pair)]
    slots = tuple([getattr(rule.gives, name) for name in ("_data", *rule.tags)])
    return rule.kernel, rule.takes, tuple(map(source, paths)), len(rule.operands), rule.gives, slots


def _wrap(function: _Function, specifications: tuple[object, ...]) -> _Function:
    quick = switch.native.Shortcut(function, specifications)
    return cast(_Function, update_wrapper(quick, function))  # it takes the same arguments


def shortcut(function: _Function, *rules: Rule) -> _Function:
    """What behaves as `function` does, but sooner in the cases of `rules`."""
    return function if switch.absence else _wrap(function, tuple(map(_specification, rules)))


def exporting(cls: type, name: str, item_shape: Shape) -> property:
    """The property `name` of `cls`, which must be `export(self._data, item_shape)`."""
    original: property = getattr(cls, name)
    if switch.absence or original.fget is None:
        return original
    rule = item_shape, (cls,), ((0, getattr(cls, "_data")),), 1, object, ()  # noqa: B009
    return property(_wrap(original.fget, (rule,)), doc=original.__doc__)


def setter(cls: type, slot: str) -> Callable[[object, object], None]:
    """Writes a slot of a frozen instance, without the lookup that `object.__setattr__` makes."""
    descriptor = getattr(cls, slot)
    return switch.native.setter_for(descriptor) if switch.level else descriptor.__set__
