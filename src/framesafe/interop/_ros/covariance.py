"""The covariances of twists and of an Imu's measurements."""

from typing import Any, overload

import numpy as np

from framesafe._frame import A, Frame
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.displacement import Displacement
from framesafe._values.linear.matrix import Matrix
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.twist import Twist
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.shared.value import describe
from framesafe.errors import InvalidTypeError
from framesafe.interop._ros import fields
from framesafe.interop._ros.read import check_measured, read_matrix, warn_if_unknown

_SWAP_HALVES = np.ix_([3, 4, 5, 0, 1, 2], [3, 4, 5, 0, 1, 2])


@overload
def ros_covariance(
    message: object, kind: type[Twist[Any, Any, Any]], *, frame: type[A]
) -> Matrix[Displacement[A], Displacement[A]]: ...
@overload
def ros_covariance(
    message: object,
    kind: type[AngularVelocity[Any, Any, Any] | Vector[Any] | Quaternion[Any, Any]],
    *,
    frame: type[A],
) -> Matrix[A, A]: ...
def ros_covariance(message: object, kind: type, *, frame: type[Frame]) -> Matrix[Any, Any]:
    """The covariance of the `Twist` in a message, or of one part of an `Imu`.

    `kind` is the class that `from_ros` reads. `frame` must be the frame in which the message
    expresses the value. For an Imu's `Quaternion`, any frame is accepted, because drivers may give
    its errors in the sensor's axes or in the world's axes.

    With `frame=F`, an Imu's `Quaternion`, `AngularVelocity` or `Vector` gives a `Matrix[F, F]`.
    `Twist` gives a `Matrix[Displacement[F], Displacement[F]]`. Unlike in ROS, its angular part
    comes first.

    Examples:
        >>> from rosbags.typesys import Stores, get_typestore
        >>> from framesafe.interop import ros_covariance, to_ros
        >>> Odometry = get_typestore(Stores.LATEST).types["nav_msgs/msg/Odometry"]
        >>> message = to_ros(Transform.planar(0, 0, 0, of=Body, relative_to=World), Odometry)
        >>> message.twist.covariance[::7] = [0.01, 0.01, 0.01, 0.5, 0.5, 0.5]
        >>> ros_covariance(message, Twist, frame=Body).array.diagonal().tolist()
        [0.5, 0.5, 0.5, 0.01, 0.01, 0.01]
    """
    found = fields.kinds_in(message).get(kind) if isinstance(kind, type) else None
    part = found and fields.imu_part(message, found)
    path = found and (part or kind is Twist) and fields.covariance_of(message, found)
    if not (found and path):
        raise InvalidTypeError(
            f"{describe(message)} has no such covariance. kind must be Twist, or for an Imu "
            "Quaternion, AngularVelocity or Vector. For a pose, pass UncertainTransform to from_ros"
        )
    axes = tuple((name, "frame") for name, role in found.roles if role in ("expressed_in", "frame"))
    fields.check_names(message, found._replace(roles=axes), {"frame": frame})
    if part:
        check_measured(message, part)
    space, shape = (frame, (3, 3)) if part else (Displacement.of(frame), (6, 6))
    given = Matrix.covariance(read_matrix(fields.get(message, path), shape, "covariance"), space)
    warn_if_unknown(message, path)
    return given if part else Matrix(given.array[_SWAP_HALVES], source=space, target=space)
