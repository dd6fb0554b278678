"""The columns that each kind of value has in a table. Where the readers have names, those."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from framesafe._edges.attitude_columns import attitude_columns, own_form, rate_columns
from framesafe._edges.column_names import POSITION, RATE, xyz_names
from framesafe._engine.arrays import FloatArray
from framesafe._frame import Frame
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import Matrix
from framesafe._values.linear.state import State
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist
from framesafe._values.motion.wrench import Wrench
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.value import Value, describe
from framesafe.errors import InvalidTypeError
from framesafe.uncertainty import UncertainPoint, UncertainTransform

KINDS = (
    "rotations, poses, points, vectors, angular velocities, twists, motions, wrenches, states, "
    "and uncertain poses and points"
)
_SIGMAS = ". For the standard deviations, pass series.with_values(series.values.sigmas())"


_VELOCITY = xyz_names("v")
_FORCE, _TORQUE = xyz_names("force_"), xyz_names("torque_")
# Not ax to az, which the readers take for an accelerometer's.
_ACCELERATION, _ANGULAR_ACCELERATION = xyz_names("origin_acceleration_"), xyz_names("alpha_")


def _covariance_names(size: int) -> list[str]:
    """The upper triangle by rows: shifts, then turns, in the axes of the position as in ROS."""
    errors = (*POSITION, *xyz_names("r"))
    return [f"cov_{errors[i]}_{errors[j]}" for i, j in zip(*np.triu_indices(size), strict=True)]


def _triangle(covariance: FloatArray) -> tuple[Sequence[str], FloatArray]:
    size = covariance.shape[-1]
    rows, columns = np.triu_indices(size)
    return _covariance_names(size), covariance[..., rows, columns]


def state_names(state: type[State]) -> list[str]:
    return [
        name
        for part, place in state._places.items()
        for name in ((part,) if place.frame is None else xyz_names(f"{part}_"))
    ] or ["value"]


def _groups(values: Value, degrees: bool) -> list[tuple[Sequence[str], FloatArray]]:
    if isinstance(values, Rotation):
        return [attitude_columns(values, own_form(values), degrees)]
    if isinstance(values, Vector | Point):
        return [(POSITION, values.xyz)]
    if isinstance(values, AngularVelocity):
        return [rate_columns(values, degrees)]
    if isinstance(values, Transform):
        return _groups(values.attitude, degrees) + _groups(values.position, degrees)
    if isinstance(values, Twist):
        return [*_groups(values.angular, degrees), (_VELOCITY, values.linear.xyz)]
    if isinstance(values, Motion):
        alpha = values.angular_acceleration.xyz
        return [
            *_groups(values.pose, degrees),
            *_groups(values.twist, degrees),
            (_ACCELERATION, values.acceleration.xyz),
            ([f"{name} (rad/s^2)" for name in _ANGULAR_ACCELERATION], alpha),
        ]
    if isinstance(values, Wrench):
        return [(_FORCE, values.force.xyz), (_TORQUE, values.torque.xyz)]
    if isinstance(values, State):
        return [(state_names(type(values)), values.array)]
    if isinstance(values, UncertainPoint):
        return [*_groups(values.mean, degrees), _triangle(values.covariance.array)]
    if isinstance(values, UncertainTransform):
        covariance = values.covariance(order="position first", expressed_in="source")
        return [*_groups(values.mean, degrees), _triangle(covariance)]
    is_square = isinstance(values, Matrix) and values.source is values.target
    hint = f"{_SIGMAS * is_square}. To store any series, use to_dict"
    raise InvalidTypeError(f"a table holds {KINDS}, not {describe(values)}{hint}")


def to_columns(values: Value, degrees: bool) -> list[tuple[str, FloatArray]]:
    """Each name, with numbers that are the caller's to change."""
    return [
        (name, np.array(column))
        for names, numbers in _groups(values, degrees)
        for name, column in zip(names, numbers.T, strict=True)
    ]


class Source(NamedTuple):
    """What a value is made from."""

    # The numbers under some names, given what they measure: a key of the readers' SCALES, or None.
    numbers: Callable[[Sequence[str], str | None], FloatArray]
    attitude: Callable[[], Rotation[Any, Any]]
    frames: Mapping[str, type[Frame]]

    def vector(self, names: Sequence[str], argument: str = "frame") -> Vector[Any]:
        return Vector(self.numbers(names, None), self.frames[argument])

    def point(self, argument: str = "frame") -> Point[Any]:
        return Point(self.numbers(POSITION, "length"), self.frames[argument])

    def pose(self) -> Transform[Any, Any]:
        return Transform(self.attitude(), self.point("relative_to"))

    def rate(self, axes: str = "expressed_in") -> AngularVelocity[Any, Any, Any]:
        return AngularVelocity(
            self.numbers(RATE, "rate"),
            of=self.frames["of"],
            relative_to=self.frames["relative_to"],
            expressed_in=self.frames[axes],
        )

    def twist(self, axes: str = "expressed_in") -> Twist[Any, Any, Any]:
        return Twist(self.rate(axes), self.vector(_VELOCITY, axes))

    def motion(self) -> Motion[Any, Any]:
        linear, angular = (self.vector(n, "of") for n in (_ACCELERATION, _ANGULAR_ACCELERATION))
        return Motion(self.pose(), self.twist("of"), linear, angular)

    def covariance(self, size: int) -> FloatArray:
        triangle = self.numbers(_covariance_names(size), None)
        whole = np.empty((len(triangle), size, size))
        rows, columns = np.triu_indices(size)
        whole[:, rows, columns] = whole[:, columns, rows] = triangle
        return whole

    def uncertain_point(self) -> UncertainPoint[Any]:
        return UncertainPoint(
            self.point(), Matrix.covariance(self.covariance(3), self.frames["frame"])
        )

    def uncertain_pose(self) -> UncertainTransform[Any, Any]:
        return UncertainTransform(
            self.pose(), self.covariance(6), order="position first", expressed_in="source"
        )


PAIR = ("of", "relative_to")
# The frames that each kind needs, and how it is made. Rotations and states have no fixed class.
MAKERS: dict[type, tuple[tuple[str, ...], Callable[[Source], Value]]] = {
    Vector: (("frame",), lambda source: source.vector(POSITION)),
    Point: (("frame",), Source.point),
    Wrench: (("frame",), lambda source: Wrench(source.vector(_FORCE), source.vector(_TORQUE))),
    Transform: (PAIR, Source.pose),
    UncertainPoint: (("frame",), Source.uncertain_point),
    UncertainTransform: (PAIR, Source.uncertain_pose),
    Motion: (PAIR, Source.motion),
    AngularVelocity: ((*PAIR, "expressed_in"), Source.rate),
    Twist: ((*PAIR, "expressed_in"), Source.twist),
}
