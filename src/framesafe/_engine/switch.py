"""Loads the extension, and says whether it may run."""

import os
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, TypeVar, cast

from framesafe._kernels import catalogue

_Function = TypeVar("_Function", bound=Callable[..., object])

# Instruction sets, from the best.
LEVELS = ("avx512", "avx2", "baseline")
STALE = "is older than the kernels: run tools/build_in_place.py"

wanted = os.environ.get("FRAMESAFE_FAST", "").lower() not in ("0", "false", "no", "off")
level: str | None = None  # the instruction set in use, or None on Python and NumPy
absence = ""  # why there is no extension


def _identify(kernel: Callable[..., object]) -> tuple[str, bool]:
    """The kernel's name in the extension, and whether it is inside `without_overflow`."""
    inner = getattr(kernel, "unchecked", kernel)
    return catalogue.name_of(inner), inner is not kernel


def _load() -> object:
    global absence
    try:
        module = import_module("framesafe._engine._native")
    except ModuleNotFoundError:
        absence = "was not built"
        return None
    except ImportError as error:
        absence = f"does not load ({error}): install it again, as `framesafe info` advises"
    else:
        # Only a build inside the source tree has a checksum.
        sources = module.CHECKSUM and import_module("framesafe._engine.checksum").of_sources()
        if sources == module.CHECKSUM:
            module.stand_behind(identify=_identify)
            return module
        absence = STALE
    if wanted:
        message = f"framesafe's extension {absence}. Until then, it runs on Python and NumPy. "
        warnings.warn(message + "FRAMESAFE_FAST=0 silences this.", RuntimeWarning, stacklevel=2)
    return None


if TYPE_CHECKING:
    from framesafe._engine import _native

    native = _native
else:
    native = _load()


def turn(on: bool, levels: tuple[str, ...] = LEVELS) -> None:
    global level
    level = None
    if not absence:
        native.use("")
        level = next(filter(native.use, levels if on else ()), None)


def in_c(function: _Function) -> _Function:
    """The extension's function of the same name, which leaves to `function` what it cannot do."""
    if absence:
        return function
    native.stand_behind(**{function.__name__: function})
    return cast(_Function, getattr(native, function.__name__))  # see _native.pyi


turn(wanted)
