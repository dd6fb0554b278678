"""Where a message keeps each kind of value, and which frames its names stand for."""

from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any, NamedTuple

from framesafe._frame import Frame, check_frame, label
from framesafe._graph.tf import without_slash
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist
from framesafe._values.motion.wrench import Wrench
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.shared.value import Value, describe
from framesafe.errors import FrameMismatchError, InvalidTypeError
from framesafe.uncertainty import UncertainTransform

Path = tuple[str, ...]
# A field that holds the name of a frame, and the argument of `from_ros` that gives that frame.
Role = tuple[Path, str]

_HEADER, _CHILD = ("header", "frame_id"), ("child_frame_id",)
_OF_A_POSE = ((_HEADER, "relative_to"), (_CHILD, "of"))
IMU_PARTS = ("orientation", "angular_velocity", "linear_acceleration")


class Fields(NamedTuple):
    """The fields of a message that hold one value."""

    parts: tuple[Path, ...]  # in the order of `simple_parts`
    roles: tuple[Role, ...]


def get(message: Any, path: Path) -> Any:
    """The field at `path`, or None."""
    return reduce(lambda inner, name: getattr(inner, name, None), path, message)


def _has(message: object, *names: str) -> bool:
    return not isinstance(message, Value) and all(hasattr(message, name) for name in names)


def _unwrapped(message: object, *wrappers: str) -> Path:
    path: Path = ()
    for _ in range(2):  # Odometry has a pose in a pose
        inner = get(message, path)
        path += next(((name,) for name in wrappers if _has(inner, name)), ())
    return path


def _pair(message: object, path: Path, *names: str) -> tuple[Path, ...]:
    return tuple((*path, name) for name in names) if _has(get(message, path), *names) else ()


def _is_imu(message: object) -> bool:
    return _has(message, *IMU_PARTS)


def pose(message: object) -> Fields | None:
    """An attitude, and a position if there is one."""
    path = _unwrapped(message, "quaternion", "pose", "transform")
    parts = _pair(message, path, "orientation", "position") or _pair(
        message, path, "rotation", "translation"
    )
    if not parts and _has(get(message, path), *"xyzw"):
        parts = (path,)
    return Fields(parts, _OF_A_POSE) if parts else None


def list_of_poses(message: object) -> Fields | None:
    """The list in a Path or a PoseArray."""
    is_list = _has(message, "poses") and not pose(message)
    return Fields((("poses",),), _OF_A_POSE) if is_list else None


def _attitude(message: object) -> Fields | None:
    of_an_imu = Fields((("orientation",),), ((_HEADER, "of"),)) if _is_imu(message) else None
    return pose(message) or of_an_imu


def _transform(message: object) -> Fields | None:
    found = pose(message)
    return found if found and len(found.parts) == 2 else None


def covariance_of(message: object, found: Fields) -> Path | None:
    """The field with the covariance of a pose, a twist or a part of an Imu, if there is one."""
    part = imu_part(message, found)
    path = (f"{part}_covariance",) if part else (*found.parts[0][:-2], "covariance")
    return None if get(message, path) is None else path


def _pose_with_covariance(message: object) -> Fields | None:
    """The parts of the pose, and then the covariance."""
    if (found := _transform(message)) and (path := covariance_of(message, found)):
        return found._replace(parts=(*found.parts, path))
    return None


def _twist(message: object) -> Fields | None:
    parts = _pair(message, _unwrapped(message, "twist", "velocity"), "angular", "linear")
    roles: tuple[Role, ...] = ((_HEADER, "expressed_in"),)
    if _has(message, *_CHILD):
        roles = (*_OF_A_POSE, (_CHILD, "expressed_in"))
    elif _has(message, "body_frame_id", "reference_frame_id"):
        roles += (("body_frame_id",), "of"), (("reference_frame_id",), "relative_to")
    return Fields(parts, roles) if parts else None


def _motion(message: object) -> Fields | None:
    """Odometry: the parts of the pose, and then those of the twist."""
    place, speed = _transform(message), _twist(message)
    if not (place and speed and _has(message, *_CHILD)):
        return None
    return Fields(place.parts + speed.parts, _OF_A_POSE)


def _angular_velocity(message: object) -> Fields | None:
    if _is_imu(message):
        return Fields((("angular_velocity",),), ((_HEADER, "of"), (_HEADER, "expressed_in")))
    return None


def _wrench(message: object) -> Fields | None:
    parts = _pair(message, _unwrapped(message, "wrench"), "force", "torque")
    return Fields(parts, ((_HEADER, "frame"),)) if parts else None


def _triple(message: object, wrapper: str) -> Fields | None:
    inner = get(message, path := _unwrapped(message, wrapper))
    is_triple = _has(inner, *"xyz") and not _has(inner, "w")
    return Fields((path,), ((_HEADER, "frame"),)) if is_triple else None


def _vector(message: object) -> Fields | None:
    return _triple(message, "linear_acceleration" if _is_imu(message) else "vector")


def _point(message: object) -> Fields | None:
    return _triple(message, "point")


FINDERS: dict[type, Callable[[object], Fields | None]] = {
    Quaternion: _attitude,
    Transform: _transform,
    UncertainTransform: _pose_with_covariance,
    Twist: _twist,
    Motion: _motion,
    AngularVelocity: _angular_velocity,
    Wrench: _wrench,
    Vector: _vector,
    Point: _point,
}


def imu_part(message: object, found: Fields) -> str | None:
    """Which of the three parts of an Imu message `found` is, if it is one."""
    return next((p for p in IMU_PARTS if found.parts == ((p,),) and _is_imu(message)), None)


def kinds_in(message: object) -> dict[type, Fields]:
    return {kind: found for kind, find in FINDERS.items() if (found := find(message))}


def stamp_fields(message: Any) -> tuple[Path, Path]:
    """The seconds and the nanoseconds."""
    if not hasattr(message, "header"):
        raise InvalidTypeError(f"{describe(message)} has no header, and so no time")
    is_ros2 = hasattr(message.header.stamp, "nanosec")
    seconds, nanoseconds = ("sec", "nanosec") if is_ros2 else ("secs", "nsecs")
    return ("header", "stamp", seconds), ("header", "stamp", nanoseconds)


def name_at(message: object, path: Path) -> str:
    """The name of a frame. It is empty where the message claims no frame."""
    return without_slash(get(message, path) or "")


def same_name(name: str, frame: type[Frame]) -> bool:
    return without_slash(name) == without_slash(frame.name)


def check_names(message: object, found: Fields, frames: Mapping[str, type[Frame]]) -> None:
    for argument, frame in frames.items():
        check_frame(frame, argument)
    for path, argument in found.roles:
        name, frame = get(message, path), frames[argument]
        if name_at(message, path) and not same_name(name, frame):
            raise FrameMismatchError(
                f"the message's {path[-1]} is {name!r}, "
                f"but {argument}={label(frame)} has the name {frame.name!r}"
            )
