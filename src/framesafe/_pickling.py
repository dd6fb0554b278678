"""What pickles refer to, so that private modules stay free to move.

A pickle holds `restore` and `(version, kind, *state)`. The state has only built-in types,
frames and sequence tags, so it does not depend on the version of NumPy. Only tensors are
left to their library, or to NumPy if they are on the host.
Neither this module's name nor that of `_frame`, where named frames are found, may ever change.
"""

import sys
from collections.abc import Callable
from importlib import import_module

from framesafe.errors import InvalidValueError

_VERSION = 1
RESTORERS: dict[str, Callable[..., object]] = {}
# These modules add restorers, but `import framesafe` does not load them.
_LOADED_LATE = ("framesafe.io", "framesafe.uncertainty")
# Each of these adds one, under its own name. They need extras, so they load only for that kind.
_LOADED_BY_KIND = ("framesafe.jax", "framesafe.torch")

# A pickle of a class or function itself, as in `{"kind": DCM}`, names the module that defined it.
# Each key is a module that has what the modules listed with it had in a release.
_MOVED = {
    "": "_series _values.angular_velocity _values.dcm _values.euler _values.joining _values.point "
    "_values.quaternion _values.rodrigues _values.rotation_vector _values.transform _values.vector",
    "._values.rotations.rotation": "_values.rotation",
    "._values.shared.coordinates": "_values.coordinates",
    "._values.shared.value": "_values.base",
    ".algebra": "_values.number",
    ".interpolation": "_spline",
    ".io": "io._bag io._logs io._robot io._urdf io._write",
    ".sequences": "_sequence",
}

Reduced = tuple[Callable[..., object], tuple[object, ...]]


def reduced(kind: str, *state: object) -> Reduced:
    return restore, (_VERSION, kind, *state)


def restore(version: int, kind: str, *state: object) -> object:
    if kind not in RESTORERS:
        for module in (kind,) if kind in _LOADED_BY_KIND else _LOADED_LATE:
            import_module(module)
    if version != _VERSION or kind not in RESTORERS:
        raise InvalidValueError(
            f"this pickle holds a {kind} in format {version}, which needs a newer framesafe"
        )
    return RESTORERS[kind](*state)


def keep_former_names() -> None:
    """Lets the modules that are loaded by now answer to their former names."""
    for present, formers in _MOVED.items():
        if module := sys.modules.get(f"framesafe{present}"):
            sys.modules.update({f"framesafe.{former}": module for former in formers.split()})
