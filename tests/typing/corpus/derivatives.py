import numpy as np
from numpy.typing import NDArray
from typing_extensions import assert_type

from framesafe import (
    ArrayPart,
    Displacement,
    Frame,
    Matrix,
    Part,
    Point,
    State,
    Transform,
    Vector,
    jacobian,
)
from framesafe.fitting import total
from framesafe.testing import assert_jacobian
from framesafe.uncertainty import UncertainTransform


class World(Frame): ...


class Body(Frame): ...


class Camera(Frame, axes="RDF"): ...


class Error(State):
    attitude = Part(Body)


class Pixel(State):
    uv = ArrayPart(2)


pose = Transform.planar(1, 2, 0.5, of=Body, relative_to=World)
mount = Transform.planar(1, 0, 0, of=Camera, relative_to=Body)
v, up, mark = Vector([1, 2, 3], Body), Vector([0, 0, 1], World), Point([4, 5, 6], World)
d = Displacement(turn=v, shift=v)
far = Displacement(turn=up, shift=up)
Move = Displacement.of(Body)


def residual(d: Displacement[Body]) -> Displacement[Camera]:
    return (pose.plus(d) * mount).minus(pose * mount)


def project(v: Vector[World]) -> Pixel:
    return Pixel(uv=v.xyz[..., :2])


def moved(v: Vector[World]) -> Point[Body]:
    return pose @ (mark + v)


J = jacobian(residual, Move)
H = jacobian(lambda e: pose.attitude.plus(e.attitude) @ up, Error)
P = Matrix.identity(Move)
uncertain = UncertainTransform(pose, P)

assert_type(d, Displacement[Body])
assert_type(d.turn, Vector[Body])
assert_type(d + d * 2, Displacement[Body])
assert_type(Move.zero(), Displacement[Body])
assert_type(Move.shift, Matrix[Displacement[Body], Body])
assert_type(pose.plus(d), Transform[World, Body])
assert_type(pose.minus(pose), Displacement[Body])
assert_type(mount.adjoint, Matrix[Displacement[Body], Displacement[Camera]])
assert_type(mount.adjoint @ d, Displacement[Camera])
assert_type(J, Matrix[Displacement[Body], Displacement[Camera]])
assert_type(J @ P @ J.T, Matrix[Displacement[Camera], Displacement[Camera]])
assert_type(J.solve(residual(d)), Displacement[Body])
assert_type(total(J), Matrix[Displacement[Body], Displacement[Camera]])
assert_type(total(d), Displacement[Body])
assert_type(H, Matrix[Error, Body])
assert_type(jacobian(lambda d: pose.plus(d) @ mark, Move), Matrix[Displacement[Body], Body])
assert_type(jacobian(moved, World), Matrix[World, Body])
assert_type(jacobian(project, World), Matrix[World, Pixel])
assert_type(project(up).uv, NDArray[np.float64])
assert_type(uncertain, UncertainTransform[World, Body])
assert_type(uncertain.displacement_covariance, Matrix[Displacement[Body], Displacement[Body]])
assert_jacobian(mount.adjoint, residual)

Displacement(turn=v, shift=up)  # wrong: frames
d + far  # wrong: frames
pose.plus(far)  # wrong: frames
pose.plus(v)  # wrong: raises
pose.minus(mount)  # wrong: frames
mount.adjoint @ far  # wrong: frames
J.T @ d  # wrong: frames
J.T @ P @ J  # wrong: frames
J.solve(d)  # wrong: frames
jacobian(residual, Displacement.of(World))  # wrong: frames
jacobian(project, Body)  # wrong: static
jacobian(lambda d: pose.plus(d), Move)  # wrong: raises
assert_jacobian(mount.adjoint.T, residual)  # wrong: frames
UncertainTransform(mount, P)  # wrong: frames
total(pose)  # wrong: raises
