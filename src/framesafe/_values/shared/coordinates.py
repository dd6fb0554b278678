"""What vectors and points share: three coordinates in one frame."""

from __future__ import annotations

from math import isfinite
from typing import Any, ClassVar

import attrs
from numpy import ndarray
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._engine.arrays import Booleans, Data
from framesafe._frame import F, Frame, FrameType, check_frame, label
from framesafe._values.shared.components import XYZ
from framesafe._values.shared.in_frame import InFrame, set_data, set_frame
from framesafe._values.shared.inputs import read_finite
from framesafe._values.shared.stored import show
from framesafe._values.shared.tensor_inputs import IF_KEPT
from framesafe._values.shared.units import SI, Unit
from framesafe._values.shared.value import Value, check_class, describe, refuse_value
from framesafe.errors import InvalidTypeError, InvalidValueError


@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Coordinates(XYZ, InFrame[F]):
    _unit: ClassVar[Unit] = SI
    _takes_tensors: ClassVar[bool] = True

    def __init__(self, xyz: ArrayLike, frame: type[F]) -> None:
        if type(frame) is not FrameType or frame is Frame:
            check_frame(frame, "frame")
        set_frame(self, frame)
        given: object = xyz
        if (type(given) is list or type(given) is tuple) and len(given) == 3:
            x, y, z = given
            if type(x) is type(y) is type(z) is float and isfinite(x + y + z):
                set_data(self, (x, y, z))
                return
        if isinstance(given, Value):
            refuse_value(given, type(self))
        set_data(self, read_finite(xyz, "xyz", InvalidValueError, False, (3,), self._unit, IF_KEPT))

    @classmethod
    def _from_array(cls, array: ArrayLike, /, *tags: Any) -> Self:
        return cls(array, *tags)

    def isclose(self, other: Self, *, atol: float = 1e-9) -> Booleans:
        """Whether the two are at most `atol` apart, item by item."""
        return self._within(self._peer(other, "compare"), atol)

    def _peer(self, other: Self, verb: str) -> Data:
        check_class(other, type(self), "other")
        return self._require_same_frame(other, verb)

    def _refuse_numbers(self, other: object) -> None:
        """For `+` and `-`. Other objects are left to Python."""
        if isinstance(other, float | int | list | tuple | ndarray):
            raise InvalidTypeError(
                f"plain numbers have no frame, so they do not add to {describe(self)}: make them "
                f"a Vector(xyz, {label(self.frame)}). For sum(), start from Vector.zero(frame)"
            )

    def __repr__(self) -> str:
        return f"{type(self).__name__}({show(self._data, (3,))}, {label(self.frame)})"
