"""Gives classes what they need from the layers above them. It runs once, at import."""

from collections.abc import Callable
from importlib import import_module

from framesafe import _pickling, registry
from framesafe._time.series import Series
from framesafe._values import shortcuts
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import matrix_from_data
from framesafe._values.rotations.converters import register_built_in
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.value import Value
from framesafe.sequences._tag import EulerSequence


def _printer(module: str, name: str) -> Callable[..., str]:
    """A function of `_printing`, which loads on first use because it imports every class."""

    def call(*arguments: object) -> str:
        text: str = getattr(import_module(f"framesafe._printing.{module}"), name)(*arguments)
        return text

    return call


def connect() -> None:
    # Classes that are defined after the classes that return them.
    Rotation._quaternion = Quaternion
    Vector._matrix = matrix_from_data
    # In the registry, Euler angles go by their sequence, and their class stands for every sequence.
    EulerAngles._kind = vars(EulerAngles)["sequence"]
    EulerSequence._family = EulerAngles
    register_built_in(registry.conversions)

    Value._text = _printer("text", "value_text")
    Series._text = _printer("text", "series_text")
    Series._html = _printer("html", "series_html")
    shortcuts.install()
    _pickling.keep_former_names()
