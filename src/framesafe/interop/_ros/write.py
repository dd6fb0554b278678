"""From values to messages."""

from collections.abc import Iterator
from typing import Any, TypeAlias, TypeVar, overload

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._frame import Frame, label
from framesafe._time.stamps import BILLION, TimeLike, read_instant
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist
from framesafe._values.motion.wrench import Wrench
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.composite import frame_arguments, simple_parts
from framesafe._values.shared.stored import Stored
from framesafe._values.shared.value import check_numpy_value, describe
from framesafe.errors import FrameMismatchError, InvalidTypeError, InvalidValueError
from framesafe.interop._ros import fields
from framesafe.interop._ros.fields import IMU_PARTS, Fields, Path, get
from framesafe.interop._ros.filling import blank, fill
from framesafe.uncertainty import UncertainTransform

_Message = TypeVar("_Message")
# A message takes its names from the value, so any frames will do.
_Sendable: TypeAlias = (
    Rotation[Any, Any]
    | Transform[Any, Any]
    | UncertainTransform[Any, Any]
    | Motion[Any, Any]
    | Twist[Any, Any, Any]
    | AngularVelocity[Any, Any, Any]
    | Wrench[Any]
    | Vector[Any]
    | Point[Any]
)


@overload
def to_ros(
    value: _Sendable, message: type[_Message], *, at: TimeLike | None = None
) -> _Message: ...
@overload
def to_ros(value: _Sendable, message: _Message, *, at: TimeLike | None = None) -> _Message: ...
def to_ros(value: _Sendable, message: Any, *, at: TimeLike | None = None) -> object:
    """A new message of the class `message`, or the message that is given, filled in.

    The message gets the names of the frames, and its header gets the time `at`. For a pose,
    `frame_id` is the source and `child_frame_id` is the target. A part that other messages may
    share, such as a header, is replaced and not changed.

    The names also apply to the parts that are not written, such as the twist of an `Odometry`. So
    a name may change only if it is empty, or if the other values and covariances are all zero.
    Fields that `from_ros` cannot read are not checked.

    An `Imu` is filled one part at a time, and a new one marks the other two as absent. `Odometry`
    has no place for the accelerations of a `Motion`.
    """
    is_new = isinstance(message, type)
    message = blank(message) if is_new else message
    found = _find(value, message)
    if value.shape:
        raise InvalidValueError(f"a message holds one item, not a batch of {value.shape}")
    changes: dict[Path, object] = {}
    if at is not None:
        stamp = fields.stamp_fields(message)
        changes.update(zip(stamp, divmod(read_instant(at, "at"), BILLION), strict=True))
    stored = value.to(Quaternion) if isinstance(value, Rotation) else value
    changes.update(_names(stored, message, found))
    # Not strict: Odometry has no fields for the last parts of a Motion.
    for path, (_, given) in zip(found.parts, simple_parts(stored), strict=False):
        if isinstance(given, np.ndarray):
            changes[path] = _alike(get(message, path), given.ravel())
        else:
            numbers = given.xyzw if isinstance(given, Quaternion) else given.xyz
            changes.update(zip([(*path, axis) for axis in "xyzw"], numbers.tolist(), strict=False))
    if part := fields.imu_part(message, found):
        changes.update(_marks(message, part, is_new))
    fill(message, changes)
    return message


def _find(value: object, message: object) -> Fields:
    held = fields.kinds_in(message)
    if not held:
        raise InvalidTypeError(
            "expected a ROS message with an attitude, pose, twist, wrench, vector or point, "
            f"not {describe(message)}"
        )
    if Transform in held:
        del held[Quaternion]  # which would leave a pose without its position
    classes = tuple(Rotation if kind is Quaternion else kind for kind in held)
    check_numpy_value(value, classes, f"the value for {describe(message)}")
    return held[Quaternion if isinstance(value, Rotation) else type(value)]


def _names(value: Stored, message: object, found: Fields) -> dict[Path, str]:
    frames: dict[str, Any] = dict(zip(frame_arguments(type(value)), value._tags(), strict=True))
    named: dict[Path, type[Frame]] = {}
    for path, role in found.roles:
        frame = frames[role]
        if named.setdefault(path, frame) is not frame:
            raise FrameMismatchError(
                f"{describe(message)} is expressed in the frame that moves, {label(named[path])}, "
                f"unlike {describe(value)}. Re-express it with a "
                f"Rotation[{label(frame)}, {label(named[path])}]"
            )
        name = fields.name_at(message, path)
        if name and not fields.same_name(name, frame) and (kept := _kept_parts(message, found)):
            raise FrameMismatchError(
                f"the message's other parts have the {path[-1]} {get(message, path)!r}, "
                f"but {describe(value)} needs {frame.name!r}. The new name would be wrong for "
                f"{', '.join(kept)}: pass type(message), to fill a new message"
            )
    return {path: frame.name for path, frame in named.items() if hasattr(message, path[0])}


def _kept_parts(message: object, filled: Fields) -> list[str]:
    """The values and covariances that are not zero, and stay in the message beside `filled`."""
    kept = set()
    for found in fields.kinds_in(message).values():
        for path in (*found.parts, fields.covariance_of(message, found)):
            if path and path not in filled.parts and np.any(_numbers(get(message, path))):
                kept.add(".".join(path))
    return sorted(kept)


def _numbers(field: Any) -> Any:
    return [getattr(field, axis, 0) for axis in "xyzw"] if hasattr(field, "x") else field


def _alike(old: object, numbers: FloatArray) -> object:
    """`numbers` in the container that the message's library uses."""
    return np.array(numbers) if isinstance(old, np.ndarray) else numbers.tolist()


def _marks(message: object, filled: str, is_new: bool) -> Iterator[tuple[Path, object]]:
    """An Imu message marks a part as absent with -1 at the start of its covariance."""
    for part in IMU_PARTS:
        old = get(message, path := (f"{part}_covariance",))
        if old is None or not len(old):
            continue
        if part == filled and old[0] == -1:
            yield path, _alike(old, np.zeros(9))
        elif part != filled and is_new:
            yield path, _alike(old, np.array([-1.0, *[0.0] * 8]))
