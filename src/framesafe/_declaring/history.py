"""Remembers the classes that were declared at the top level of each module or notebook.

A run is one execution of a cell or a module. Each run has a code object of its own, so a class
statement that is met twice in one run is in a loop.
"""

from __future__ import annotations

import sys
from collections.abc import Hashable
from inspect import CO_OPTIMIZED
from types import FrameType, ModuleType
from weakref import WeakKeyDictionary, WeakSet, WeakValueDictionary

_KEY = "__framesafe_declared__"


class History:
    """The classes of one qualified name in one namespace. It keeps none of them alive."""

    def __init__(self) -> None:
        self.classes: WeakValueDictionary[Hashable, type] = WeakValueDictionary()
        # The classes that were declared in the latest run that used this name.
        self.current: WeakSet[type] = WeakSet()
        self._run: object = None
        self._keys: dict[Hashable, tuple[Hashable, int]] = {}  # of each statement in that run

    def key(self, call: FrameType, meaning: Hashable) -> Hashable | None:
        """The key in `classes` for the class statement that `call` runs, or None in a loop.

        Equal declarations in one run are told apart by their order.
        """
        if (run := _run_of(_top_level(call))) != self._run:
            self._run, self._keys = run, {}
            self.current.clear()
        statement = id(call.f_code), call.f_code, call.f_lasti
        if statement in self._keys:
            # The first pass could not know of the loop. The next run must not reuse its class.
            if first := self.classes.pop(self._keys[statement], None):
                of_class.pop(first, None)
            return None
        earlier = sum(other == meaning for other, _ in self._keys.values())
        return self._keys.setdefault(statement, (meaning, earlier))


class _Histories(dict[str, History]):
    """Those of one namespace, by qualified name."""

    def __init__(self, owner: int = 0) -> None:
        self.owner = owner

    def __reduce__(self) -> tuple[type, tuple[()]]:
        """A namespace that is pickled whole leaves its histories behind."""
        return tuple, ()


# Not on the classes, whose attributes cloudpickle copies.
of_class: WeakKeyDictionary[type, History] = WeakKeyDictionary()
# Not in the module itself, which IPython empties before it reloads or runs a module.
_of_modules: WeakKeyDictionary[ModuleType, _Histories] = WeakKeyDictionary()


def _top_level(call: FrameType) -> FrameType:
    """The call of the module or function, outside the class bodies that `call` may be in."""
    while call.f_back and not _is_function(call) and call.f_code.co_name != "<module>":
        call = call.f_back
    return call


def _is_function(call: FrameType) -> bool:
    return bool(call.f_code.co_flags & CO_OPTIMIZED)


def _run_of(top: FrameType) -> object:
    if callable(get_shell := top.f_globals.get("get_ipython")) and (shell := get_shell()):
        # IPython compiles each statement of a cell by itself, but it counts the runs of cells.
        return top.f_code.co_filename, getattr(shell, "execution_count", None)
    # Code objects compare by content. Holding the code keeps its id unique.
    return id(top.f_code), top.f_code


def _is_autoreload(call: FrameType | None) -> bool:
    """IPython's autoreload runs a newly added class in a copy of the module's namespace."""
    return call is not None and str(call.f_globals.get("__name__")).endswith(".deduperreload")


def history_of(call: FrameType, qualname: str) -> History | None:
    """The history for the class statement that `call` runs. None inside a function."""
    top = _top_level(call)
    if _is_function(top):
        return None
    namespace = top.f_globals
    module = sys.modules.get(str(namespace.get("__name__")))
    is_global = top.f_locals is namespace
    if isinstance(module, ModuleType) and (
        (is_global and vars(module) is namespace) or _is_autoreload(top.f_back)
    ):
        histories = _of_modules.setdefault(module, _Histories())
    elif is_global:
        # A copy of a namespace, such as each doctest gets, starts with no history.
        if getattr(namespace.get(_KEY), "owner", None) != id(namespace):
            namespace[_KEY] = _Histories(id(namespace))
        histories = namespace[_KEY]
    else:
        return None
    return histories.setdefault(qualname, History())
