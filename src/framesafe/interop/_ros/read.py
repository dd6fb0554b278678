"""From messages to values."""

from math import prod
from typing import Any, Protocol, overload

import numpy as np

from framesafe._alerts import warn_caller
from framesafe._engine.arrays import FloatArray, Shape
from framesafe._frame import A, B, E, Frame, check_frame
from framesafe._graph.tf import ZERO_COVARIANCE
from framesafe._time.stamps import BILLION
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import Matrix
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist
from framesafe._values.motion.wrench import Wrench
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.shared.composite import PartSpec, Tags, assemble, frame_arguments
from framesafe._values.shared.inputs import as_floats
from framesafe._values.shared.stored import Stored
from framesafe._values.shared.value import describe
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.interop._ros import fields
from framesafe.interop._ros.fields import FINDERS, Fields, check_names, get
from framesafe.uncertainty import UncertainTransform

_Frames = dict[str, type[Frame]]


class _Bare(Protocol):
    @property
    def w(self) -> object: ...


class _StampedQuaternion(Protocol):
    @property
    def quaternion(self) -> object: ...


@overload
def from_ros(  # type: ignore[overload-overlap]  # what has no quaternion of its own is a pose
    message: _Bare | _StampedQuaternion, *, of: type[B], relative_to: type[A]
) -> Quaternion[A, B]: ...
@overload
def from_ros(message: object, *, of: type[B], relative_to: type[A]) -> Transform[A, B]: ...
@overload
def from_ros(
    message: object, kind: type[Quaternion[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Quaternion[A, B]: ...
@overload
def from_ros(
    message: object, kind: type[Transform[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Transform[A, B]: ...
@overload
def from_ros(
    message: object, kind: type[UncertainTransform[Any, Any]], *, of: type[B], relative_to: type[A]
) -> UncertainTransform[A, B]: ...
@overload
def from_ros(
    message: object, kind: type[Motion[Any, Any]], *, of: type[B], relative_to: type[A]
) -> Motion[A, B]: ...
@overload
def from_ros(
    message: object,
    kind: type[AngularVelocity[Any, Any, Any]],
    *,
    of: type[B],
    relative_to: type[A],
) -> AngularVelocity[A, B, B]: ...
@overload
def from_ros(
    message: object, kind: type[Twist[Any, Any, Any]], *, of: type[B], relative_to: type[A]
) -> Twist[A, B, B]: ...
@overload
def from_ros(
    message: object,
    kind: type[Twist[Any, Any, Any]],
    *,
    of: type[B],
    relative_to: type[A],
    expressed_in: type[E],
) -> Twist[A, B, E]: ...
@overload
def from_ros(message: object, kind: type[Wrench[Any]], *, frame: type[A]) -> Wrench[A]: ...
@overload
def from_ros(message: object, kind: type[Vector[Any]], *, frame: type[A]) -> Vector[A]: ...
@overload
def from_ros(message: object, kind: type[Point[Any]], *, frame: type[A]) -> Point[A]: ...
def from_ros(
    message: object,
    kind: type | None = None,
    *,
    of: type[Frame] | None = None,
    relative_to: type[Frame] | None = None,
    expressed_in: type[Frame] | None = None,
    frame: type[Frame] | None = None,
) -> object:
    """Reads a value from a ROS message. `kind` is the class to read, such as `Twist`.

    Without `kind`, it is the attitude or pose in a `Quaternion`, `Pose` or `Transform` message,
    a stamped one, or `Odometry`. The poses of a `Path` or a `PoseArray` are one batch.

    The frame names in the message must match the frames that you pass. For a pose, `frame_id` is
    `relative_to` and `child_frame_id` is `of`. A leading slash is ignored, and an empty name
    matches any frame. A twist needs `expressed_in`, unless the message expresses it in `of`.
    """
    arguments = {"of": of, "relative_to": relative_to, "expressed_in": expressed_in, "frame": frame}
    given = {name: each for name, each in arguments.items() if each is not None}
    if kind in (None, Transform, Quaternion) and (whole := fields.list_of_poses(message)):
        poses = _read_poses(message, whole, _frames(message, Transform, whole, given))
        return poses.attitude if kind is Quaternion else poses
    kind, found = _find(message, kind)
    frames = _frames(message, kind, found, given)
    check_names(message, found, frames)
    if part := fields.imu_part(message, found):
        check_measured(message, part)
    if kind is UncertainTransform:
        warn_if_unknown(message, found.parts[-1])
    parts = (get(message, path) for path in found.parts)
    tags = [frames[name] for name in frame_arguments(kind)]
    return assemble(kind, tags, lambda part, tags: _read_part(next(parts, None), part, tags))


def _read_poses(message: object, whole: Fields, frames: _Frames) -> Transform[Any, Any]:
    check_names(message, whole, frames)
    rows = []
    for item in get(message, whole.parts[0]):
        found = _find(item, Transform)[1]
        check_names(item, found, frames)
        q, p = (get(item, path) for path in found.parts)
        rows.append([q.w, q.x, q.y, q.z, p.x, p.y, p.z])
    return Transform._from_array(np.reshape(rows, (-1, 7)), frames["relative_to"], frames["of"])


def _find(message: object, kind: object) -> tuple[type[Stored], Fields]:
    if kind is None:
        if found := fields.pose(message):
            return Transform if len(found.parts) == 2 else Quaternion, found
        fault = (
            "expected a ROS Quaternion, Pose or Transform, or a stamped one, "
            f"not {describe(message)}"
        )
    elif kind is Matrix:
        raise InvalidTypeError("for a covariance, use ros_covariance(message, kind, frame=...)")
    elif not isinstance(kind, type) or kind not in FINDERS:
        names = ", ".join(known.__name__ for known in FINDERS)
        raise InvalidTypeError(f"kind must be one of framesafe's classes {names}, not {kind!r:.80}")
    elif found := FINDERS[kind](message):
        return kind, found
    else:
        fault = f"there is no {kind.__name__} in {describe(message)}"
    if held := " or ".join(other.__name__ for other in fields.kinds_in(message)):
        fault += f". Pass the class to read from it after the message: {held}"
    raise InvalidTypeError(fault)


def _frames(message: object, kind: type[Stored], found: Fields, given: _Frames) -> _Frames:
    needed = ["frame"] if "frame" in kind._TAGS else ["of", "relative_to"]
    if kind is Twist:
        names = (get(message, path) for path, role in found.roles if role == "expressed_in")
        name, of = next(names), given.get("of")
        if of and "expressed_in" not in given and name is not None:
            check_frame(of, "of")
            if fields.same_name(name, of) or hasattr(message, "child_frame_id"):
                given = given | {"expressed_in": of}
        needed.append("expressed_in")
    if given.keys() != set(needed):
        wanted, got = (", ".join(f"{name}=" for name in names) for names in (needed, given))
        raise InvalidTypeError(
            f"the {kind.__name__} in {describe(message)} takes the frames {wanted}, "
            f"but was given {got or 'none'}"
        )
    return {"expressed_in": given["of"]} | given if "of" in given else given


def check_measured(message: object, name: str) -> None:
    covariance = get(message, (f"{name}_covariance",))
    if covariance is not None and len(covariance) and covariance[0] == -1:
        raise InvalidValueError(
            f"the message has no {name}: it says so with a -1 at the start of {name}_covariance"
        )


def warn_if_unknown(message: object, covariance: fields.Path) -> None:
    if not np.any(get(message, covariance)):
        warn_caller(f"the message's {'.'.join(covariance)} is all zeros. {ZERO_COVARIANCE}")


def read_matrix(field: Any, shape: Shape, name: str) -> FloatArray:
    """A flat list as a matrix. Any other count of numbers is left for a constructor to refuse."""
    numbers = as_floats(field, f"the {name}")
    return numbers.reshape(shape) if numbers.size == prod(shape) else numbers


def _read_part(field: Any, part: PartSpec, tags: Tags) -> object:
    if field is None:  # Odometry has no accelerations
        return None
    if isinstance(part.kind, tuple):
        return read_matrix(field, part.kind, part.name)
    if part.kind is Quaternion:
        return Quaternion(
            xyzw=[field.x, field.y, field.z, field.w], of=tags[1], relative_to=tags[0]
        )
    return part.kind._from_array([field.x, field.y, field.z], *tags)


def ros_time(message: object) -> np.timedelta64:
    """The exact time in a message's header."""
    seconds, nanoseconds = (int(get(message, path)) for path in fields.stamp_fields(message))
    return np.timedelta64(seconds * BILLION + nanoseconds, "ns")
