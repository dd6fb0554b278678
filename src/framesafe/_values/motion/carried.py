"""What wrenches and inertias share: they refer to a frame's origin, so a transform carries them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import attrs

from framesafe._engine.arrays import Data
from framesafe._frame import F
from framesafe._kernels.primitives import Checked
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.directed import carry_error, origin_error
from framesafe._values.shared.in_frame import InFrame
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import OVERFLOW
from framesafe._values.shared.value import Value, check_class


def is_carrier(left: object, value: Value) -> bool:
    """Whether `left @ value` has a transform on the left. A rotation there is an error."""
    if isinstance(left, Rotation):
        raise origin_error(left, value)
    return isinstance(left, Transform)


@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Carried(InFrame[F]):
    def _carried(self, kernel: Callable[..., Checked], transform: Transform[F, Any]) -> Data:
        if transform.source is not self.frame:
            raise carry_error(transform, self, self.frame)
        return require(kernel, OVERFLOW, transform._data, self._data)

    def _about(self, kernel: Callable[..., Checked], point: Point[F]) -> Data:
        check_class(point, Point, "point")
        return require(kernel, OVERFLOW, self._data, self._require_same_frame(point, "combine"))
