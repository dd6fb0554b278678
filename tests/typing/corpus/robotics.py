import numpy as np
from typing_extensions import assert_type

from framesafe import (
    DCM,
    AngularVelocity,
    Frame,
    Inertia,
    Matrix,
    Motion,
    Point,
    Quaternion,
    RotationVector,
    Transform,
    Twist,
    Vector,
    Wrench,
)
from framesafe.sequences import RPY
from framesafe.uncertainty import UncertainPoint, UncertainTransform


class World(Frame): ...


class Body(Frame): ...


class Camera(Frame, axes="RDF"): ...


world_body = Transform.from_pose_matrix(np.eye(4), of=Body, relative_to=World)
body_camera = Transform.planar(1, 2, 0.5, of=Camera, relative_to=Body)
q, r = world_body.attitude, body_camera.attitude
dcm = DCM.from_active_matrix(np.eye(3), of=Body, relative_to=World)
v, up = Vector([1, 2, 3], Body), Vector([0, 0, 1], World)
seen = Vector([0, 0, 1], Camera)
p, origin = Point([1, 2, 3], Body), Point.origin(World)
rate = AngularVelocity.from_vector(v, of=Body, relative_to=World)
twist, wrench = Twist(rate, v), Wrench(v, v)
inertia = Inertia(1, p, Matrix.identity(Body))
motion = Motion(world_body, twist)
rough = UncertainTransform(world_body, np.eye(6), order="position first", expressed_in="source")
blob = UncertainPoint(p, Matrix.identity(Body))
target = world_body * p

assert_type(world_body, Transform[World, Body])
assert_type(body_camera, Transform[Body, Camera])
assert_type(dcm, DCM[World, Body])
assert_type(rate, AngularVelocity[World, Body, Body])
assert_type(q * r, Quaternion[World, Camera])
assert_type(q.to(RPY) * r, Quaternion[World, Camera])
assert_type(dcm * r, Quaternion[World, Camera])
assert_type(dcm * r.to(DCM), DCM[World, Camera])
assert_type(q * v, Vector[World])
assert_type(dcm * v, Vector[World])
assert_type(q * rate, AngularVelocity[World, Body, World])
assert_type(q * twist, Twist[World, Body, World])
assert_type(world_body * body_camera, Transform[World, Camera])
assert_type(target, Point[World])
assert_type(world_body * v, Vector[World])
assert_type(world_body * rate, AngularVelocity[World, Body, World])
assert_type(world_body * wrench, Wrench[World])
assert_type(world_body * inertia, Inertia[World])
assert_type(world_body * blob, UncertainPoint[World])
assert_type(motion * body_camera, Motion[World, Camera])
assert_type(world_body.inverse() * motion, Motion[Body, Body])
assert_type(rough * body_camera, UncertainTransform[World, Camera])
assert_type(world_body.inverse() * rough, UncertainTransform[Body, Body])
assert_type(rough * p, UncertainPoint[World])
assert_type(Transform.from_rotation(q), Transform[World, Body])
assert_type(DCM.from_axes(x=v, y=r * seen, of=Camera, exact="x"), DCM[Body, Camera])
assert_type(Transform.look_at(eye=origin, at=target, up=up, of=Camera), Transform[World, Camera])
assert_type(
    q.swing_twist(v, via=Camera), tuple[Quaternion[World, Camera], Quaternion[Camera, Body]]
)
assert_type(
    q.swing_twist(up, via=Camera), tuple[Quaternion[Camera, Body], Quaternion[World, Camera]]
)
assert_type(RotationVector.from_vector(v, of=Body, relative_to=World), RotationVector[World, Body])
assert_type(RotationVector.from_vector(up, of=Body, relative_to=World), RotationVector[World, Body])
assert_type(
    RotationVector.from_axis_angle(v, 1, of=Body, relative_to=World), RotationVector[World, Body]
)
assert_type(
    RotationVector.from_axis_angle(up, 1, of=Body, relative_to=World), RotationVector[World, Body]
)
q.as_matrix(source=World, target=Body)
q.as_matrix(source=Body, target=World)
world_body.as_matrix(source=World, target=Body)
world_body.as_matrix(source=Body, target=World)
world_body.as_pose_matrix(of=Body, relative_to=World)
world_body.as_pose_matrix(of=World, relative_to=Body)

world_body @ body_camera  # wrong: frames
body_camera * world_body  # wrong: frames
r * q  # wrong: frames
dcm * dcm  # wrong: frames
q * up  # wrong: frames
dcm * up  # wrong: frames
r * rate  # wrong: frames
r * twist  # wrong: frames
world_body * origin  # wrong: frames
world_body * up  # wrong: frames
body_camera * rate  # wrong: frames
body_camera * wrench  # wrong: frames
body_camera * inertia  # wrong: frames
body_camera * blob  # wrong: frames
body_camera * motion  # wrong: frames
motion * world_body  # wrong: frames
body_camera * rough  # wrong: frames
rough * origin  # wrong: frames
q * p  # wrong: raises
q * body_camera  # wrong: raises
q * 2.0  # wrong: raises
q * Matrix.identity(Body)  # wrong: raises
world_body * twist  # wrong: raises
q.to(Transform)  # wrong: raises
q.as_matrix(source=World, target=Camera)  # wrong: frames
q.as_matrix(source=Body, target=Body)  # wrong: frames
world_body.as_matrix(source=Camera, target=Body)  # wrong: frames
world_body.as_pose_matrix(of=Camera, relative_to=World)  # wrong: frames
Transform.look_at(eye=origin, at=p, up=up, of=Camera)  # wrong: frames
Transform.look_at(eye=origin, at=target, up=v, of=Camera)  # wrong: frames
DCM.from_axes(x=v, y=up, of=Camera, exact="x")  # wrong: frames
q.swing_twist(seen, via=Camera)  # wrong: frames
RotationVector.from_vector(seen, of=Body, relative_to=World)  # wrong: frames
RotationVector.from_axis_angle(seen, 1, of=Body, relative_to=World)  # wrong: frames
AngularVelocity(v, of=Body, relative_to=World, expressed_in=Body)  # wrong: raises
