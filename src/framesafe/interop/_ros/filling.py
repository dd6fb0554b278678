"""Makes empty messages, and writes fields without touching what other messages share."""

import copy
import dataclasses
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np

from framesafe.errors import InvalidTypeError
from framesafe.interop._ros.fields import Path

_PLAIN = {"float": float, "int": int, "str": str}


def blank(cls: type) -> Any:
    """An empty message. Those of rosbags are dataclasses without defaults."""
    if not dataclasses.is_dataclass(cls):
        return cls()
    known = _PLAIN | getattr(sys.modules.get(cls.__module__), "__dict__", {})
    fields = {}
    for field in dataclasses.fields(cls):
        if not field.default is field.default_factory is dataclasses.MISSING:
            continue
        kind = known.get(field.type) if isinstance(field.type, str) else field.type
        # An annotation does not give an array's length. In Imu, a covariance is named for its part.
        if field.name.endswith("covariance") and "ndarray" in str(field.type):
            fields[field.name] = np.zeros(36 if field.name == "covariance" else 9)
        elif isinstance(kind, type):
            fields[field.name] = blank(kind)
        else:
            raise InvalidTypeError(f"cannot make an empty {cls.__name__}: pass a message to fill")
    return cls(*fields.values())


def fill(message: object, changes: Mapping[Path, object]) -> None:
    """Each part of `message` that changes is replaced by a copy: another message may have it too.

    The copies are made first, so a field that refuses its value leaves all of them as they were.
    """
    inner: dict[str, dict[Path, object]] = {}
    for (name, *rest), value in changes.items():
        inner.setdefault(name, {})[tuple(rest)] = value
    replaced = {}
    for name, theirs in inner.items():
        if () in theirs:
            replaced[name] = theirs[()]
        else:
            replaced[name] = copy.copy(getattr(message, name))
            fill(replaced[name], theirs)
    for name, value in replaced.items():
        try:
            setattr(message, name, value)
        except AttributeError:
            if () in inner[name]:
                raise
            # Some classes, such as those of Protocol Buffers, own their parts and keep them.
            fill(getattr(message, name), inner[name])
