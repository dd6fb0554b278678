from types import SimpleNamespace

import numpy as np
from typing_extensions import assert_type

from framesafe import (
    AngularVelocity,
    Displacement,
    Frame,
    Matrix,
    Point,
    Quaternion,
    Transform,
    Twist,
    Vector,
)
from framesafe.interop import from_ros, ros_covariance


class World(Frame): ...


class Body(Frame): ...


zero, unit = SimpleNamespace(x=0, y=0, z=0), SimpleNamespace(x=0, y=0, z=0, w=1)
path = SimpleNamespace(poses=[SimpleNamespace(position=zero, orientation=unit)])
speed = SimpleNamespace(
    twist=SimpleNamespace(linear=zero, angular=zero), covariance=np.eye(6).ravel()
)
imu = SimpleNamespace(
    orientation=unit,
    orientation_covariance=np.eye(3).ravel(),
    angular_velocity=zero,
    angular_velocity_covariance=np.eye(3).ravel(),
    linear_acceleration=zero,
    linear_acceleration_covariance=np.eye(3).ravel(),
)

assert_type(from_ros(path, Transform, of=Body, relative_to=World), Transform[World, Body])
of_twist = ros_covariance(speed, Twist, frame=Body)
assert_type(of_twist, Matrix[Displacement[Body], Displacement[Body]])
assert_type(ros_covariance(imu, AngularVelocity, frame=Body), Matrix[Body, Body])
assert_type(ros_covariance(imu, Vector, frame=Body), Matrix[Body, Body])
assert_type(ros_covariance(imu, Quaternion, frame=World), Matrix[World, World])

ros_covariance(imu, Vector, frame=Body) @ Vector([1, 0, 0], World)  # wrong: frames
of_twist @ Vector([1, 0, 0], Body)  # wrong: frames
ros_covariance(imu, Point, frame=Body)  # wrong: raises
