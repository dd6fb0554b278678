"""Davenport angles, to and from the numbers of a quaternion."""

from collections.abc import Iterable
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import Data, FloatArray, export, freeze
from framesafe._engine.dispatch import run
from framesafe._engine.tensors import Tensors
from framesafe._frame import A
from framesafe._kernels import davenport, quaternion, vector
from framesafe._values.geometry.vector import Vector
from framesafe._values.shared.inputs import read_finite, require
from framesafe._values.shared.joining import stack
from framesafe._values.shared.units import ANGLE
from framesafe._values.shared.value import Value, describe
from framesafe.errors import InvalidRotationError, InvalidTypeError, InvalidValueError

Order: TypeAlias = Literal["extrinsic", "intrinsic"]

_RIGHT_ANGLES = (
    "Davenport angles need the second axis at right angles to the others, to a cosine of "
    f"{davenport.SQUARE}. For other axes, chain RotationVector.from_axis_angle with then()"
)


def read_axes(given: Vector[A] | Iterable[Vector[A]]) -> Vector[A]:
    """The axes as one batch, whose last dimension counts the turns."""
    axes: object = given
    if isinstance(given, Iterable) and not isinstance(given, Value):
        listed = list(given)
        if listed and all(isinstance(axis, Vector) for axis in listed):
            axes = stack(listed, -1)
    if not isinstance(axes, Vector):
        raise InvalidTypeError(
            f"axes must be a Vector or a list of them, not {describe(given)}: write "
            "Vector(axes, frame), with the frame that the attitude is relative to"
        )
    if not (axes.shape and 1 <= axes.shape[-1] <= 3):
        raise InvalidValueError(
            f"axes must be a list or batch of one to three vectors, not of shape {axes.shape}"
        )
    return axes


def _step(order: Order) -> int:
    """Intrinsic turns are the extrinsic ones, taken in reverse."""
    if not isinstance(order, str) or order not in ("extrinsic", "intrinsic"):
        raise InvalidValueError(f"order must be 'extrinsic' or 'intrinsic', not {order!r:.80}")
    return 1 if order == "extrinsic" else -1


def _axis(axes: Vector[A], n: int) -> Data:
    data = axes._data
    return axes[..., n]._data if isinstance(data, Tensors) else freeze(np.asarray(data)[..., n])


def _directions(axes: Vector[A]) -> list[Data]:
    units = [
        require(vector.unit, f"axis {n + 1} has zero length", _axis(axes, n))
        for n in range(axes.shape[-1])
    ]
    if len(units) == 1:
        return units
    for n in range(0, len(units), 2):
        complaint = f"{_RIGHT_ANGLES}. Axis {n + 1} is oblique"
        units[n] = require(davenport.squared_up, complaint, units[n], units[1])
    return units


def to_wxyz(axes: Vector[A], angles: ArrayLike, order: Order, degrees: bool) -> Data:
    directions = _directions(axes)
    turns = read_finite(
        angles, "angles", InvalidRotationError, degrees, (len(directions),), ANGLE, directions
    )
    q: Data = quaternion.IDENTITY
    for n in range(len(directions))[:: _step(order)]:
        q = run(davenport.turned, q, directions[n], turns[n : n + 1])
    return q


def from_wxyz(q: Data, axes: Vector[A], order: Order, degrees: bool) -> FloatArray:
    if axes.shape[-1] != 3:
        raise InvalidValueError(f"it takes three axes to give any attitude, not {axes.shape[-1]}")
    step = _step(order)
    angles = run(davenport.from_quaternion, q, *_directions(axes)[::step])
    return export((run(vector.in_degrees, angles) if degrees else angles)[::step], (3,))
