from typing_extensions import assert_type

from framesafe import AngularVelocity, Frame, Matrix, Point, Quaternion, RotationVector, Vector


class World(Frame): ...


class Body(Frame): ...


class Desired(Frame): ...


world_body = Quaternion.random(of=Body, relative_to=World, rng=1)
world_desired = Quaternion.random(of=Desired, relative_to=World, rng=2)
gyro = AngularVelocity([1, 2, 3], of=Body, relative_to=World, expressed_in=Body)
in_world = world_body * gyro
bias, nose = Vector([0.1, 0, 0.2], Body), Vector([1, 0, 0], Body)
north, up = Vector([0, 1, 0], World), Vector([0, 0, 1], World)
error = (world_body.inverse() * world_desired).to(RotationVector).vector

assert_type(gyro - bias, AngularVelocity[World, Body, Body])
assert_type(gyro + bias * 0.01, AngularVelocity[World, Body, Body])
assert_type(in_world + up, AngularVelocity[World, Body, World])
assert_type(in_world - up, AngularVelocity[World, Body, World])
assert_type(gyro.cross_matrix, Matrix[Body, Body])
assert_type(in_world.cross_matrix @ up, Vector[World])
assert_type(error, Vector[Body])
heading = north.angle_to(world_body * nose, about=up)

gyro + up  # wrong: frames
gyro - up  # wrong: frames
in_world - bias  # wrong: frames
gyro - gyro  # wrong: raises
gyro.cross_matrix @ up  # wrong: frames
error + up  # wrong: frames
north.angle_to(nose, about=up)  # wrong: frames
north.angle_to(world_body * nose, about=bias)  # wrong: frames
Point.origin(Body) + Point.origin(Body)  # wrong: raises
Point.origin(Body) * 2  # wrong: raises
