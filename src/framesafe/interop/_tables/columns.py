"""The columns that each kind of value has in a table. They have the names that the readers know."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._external.attitude_columns import attitude_columns, own_form, rate_columns
from framesafe._external.column_names import POSITION, xyz_names
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import Matrix
from framesafe._values.linear.state import State
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.composite import PartSpec, is_composite, simple_parts
from framesafe._values.shared.value import Value, describe
from framesafe.errors import InvalidTypeError

KINDS = (
    "rotations, poses, points, vectors, angular velocities, twists, motions, wrenches, states, "
    "and uncertain poses and points"
)


def has_columns(kind: Any) -> bool:
    if is_composite(kind):
        return all(part.name == "covariance" or has_columns(part.kind) for part in kind._PARTS)
    return isinstance(kind, type) and issubclass(
        kind, Rotation | Vector | Point | AngularVelocity | State
    )


def vector_names(part: PartSpec) -> Sequence[str]:
    return xyz_names(part.column or f"{part.name}_") if part.name else POSITION


def covariance_names(size: int) -> list[str]:
    """The upper triangle by rows: shifts, then turns, in the axes of the position as in ROS."""
    errors = (*POSITION, *xyz_names("r"))
    return [f"cov_{errors[i]}_{errors[j]}" for i, j in zip(*np.triu_indices(size), strict=True)]


def state_names(state: type[State]) -> list[str]:
    return [name for part, place in state._places.items() for name in place.names(part, "_")] or [
        "value"
    ]


def _columns(part: PartSpec, values: Any, degrees: bool) -> tuple[Sequence[str], FloatArray]:
    if isinstance(values, Rotation):
        return attitude_columns(values, own_form(values), degrees)
    if isinstance(values, AngularVelocity):
        return rate_columns(values, degrees)
    if isinstance(values, Point):
        return POSITION, values.xyz
    if isinstance(values, Vector):
        unit = f" ({part.unit})" if part.unit else ""
        return [name + unit for name in vector_names(part)], values.xyz
    if isinstance(values, State):
        return state_names(type(values)), values.array
    covariance = values.array if isinstance(values, Matrix) else values
    rows, columns = np.triu_indices(size := covariance.shape[-1])
    return covariance_names(size), covariance[..., rows, columns]


def to_columns(values: Value, degrees: bool) -> list[tuple[str, FloatArray]]:
    """Each name, with numbers that the caller may change."""
    if not has_columns(type(values)):
        hint = ". To store any series, use to_dict"
        if isinstance(values, Matrix) and values.source is values.target:
            sigmas = "series.with_values(series.values.sigmas())"
            hint = f". For the standard deviations, pass {sigmas}{hint}"
        raise InvalidTypeError(f"a table holds {KINDS}, not {describe(values)}{hint}")
    return [
        (name, np.array(column))
        for names, numbers in (_columns(*pair, degrees) for pair in simple_parts(values))
        for name, column in zip(names, numbers.T, strict=True)
    ]
