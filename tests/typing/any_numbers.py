"""Every public function, with `n: Any` for each argument that takes numbers. It is never run.

NumPy's arithmetic often gives `Any`, and the result must keep its exact type all the same.
Operators and indexing are left out: they cannot keep it, and the audit reports them.
"""

from typing import Any

import numpy as np
from hypothesis.strategies import SearchStrategy
from matplotlib.axes import Axes
from numpy.typing import NDArray
from typing_extensions import assert_type

from framesafe import (
    DCM,
    AngularVelocity,
    ArrayPart,
    Displacement,
    EulerAngles,
    Frame,
    FrameGraph,
    Inertia,
    Matrix,
    ModifiedRodrigues,
    Motion,
    Part,
    Point,
    Quaternion,
    Rotation,
    RotationVector,
    Scalar,
    Series,
    State,
    Transform,
    Twist,
    Vector,
    Wrench,
    concatenate,
    earth,
    fitting,
    interop,
    io,
    kinematics,
    plot,
    stack,
    testing,
)
from framesafe.algebra import QuaternionNumber
from framesafe.errors import FileFormatError
from framesafe.frames import ECEF
from framesafe.interpolation import PoseSpline, RotationSpline, screw, slerp
from framesafe.registry import ConversionRegistry
from framesafe.sequences import RPY
from framesafe.uncertainty import UncertainPoint, UncertainTransform

Numbers = float | NDArray[np.float64]
Booleans = bool | NDArray[np.bool_]


class A(Frame): ...


class B(Frame): ...


class C(Frame): ...


class Error(State):
    bias = Part(B)


class Message: ...


def rotations(n: Any, r: Quaternion[A, B], v: Vector[A], number: QuaternionNumber) -> None:
    assert_type(Quaternion(wxyz=n, of=B, relative_to=A), Quaternion[A, B])
    assert_type(Quaternion(xyzw=n, of=B, relative_to=A), Quaternion[A, B])
    assert_type(Quaternion.random(n, of=B, relative_to=A, rng=n), Quaternion[A, B])
    assert_type(Quaternion.from_davenport(v, n, order="intrinsic", of=B), Quaternion[A, B])
    assert_type(DCM(n, source=A, target=B), DCM[A, B])
    assert_type(DCM.from_active_matrix(n, of=B, relative_to=A), DCM[A, B])
    assert_type(EulerAngles(RPY, n, of=B, relative_to=A), EulerAngles[RPY, A, B])
    assert_type(ModifiedRodrigues(n, of=B, relative_to=A), ModifiedRodrigues[A, B])
    assert_type(RotationVector(n, of=B, relative_to=A), RotationVector[A, B])
    assert_type(RotationVector.from_axis_angle(n, n, of=B, relative_to=A), RotationVector[A, B])
    assert_type(RotationVector.from_axis_angle(v, n, of=B, relative_to=A), RotationVector[A, B])
    assert_type(r.power(n, of=C), Quaternion[A, C])
    assert_type(r.isclose(r, atol=n), Booleans)
    assert_type(slerp(r, r, n), Quaternion[A, B])
    assert_type(QuaternionNumber(wxyz=n), QuaternionNumber)
    assert_type(QuaternionNumber(xyzw=n), QuaternionNumber)
    assert_type(number.isclose(number, atol=n), Booleans)


def geometry(n: Any, v: Vector[A], p: Point[A], pose: Transform[A, B]) -> None:
    assert_type(Vector(n, A), Vector[A])
    assert_type(Point(n, A), Point[A])
    assert_type(v.scaled(n), Vector[A])
    assert_type(v.rotated(n, n), Vector[A])
    assert_type(v.isclose(v, atol=n), Booleans)
    assert_type(p.scaled(n), Point[A])
    assert_type(Transform.planar(n, n, n, of=B, relative_to=A), Transform[A, B])
    assert_type(Transform.from_matrix(n, source=A, target=B), Transform[A, B])
    assert_type(Transform.from_pose_matrix(n, of=B, relative_to=A), Transform[A, B])
    assert_type(Transform.from_dual_quaternion(wxyz=n, of=B, relative_to=A), Transform[A, B])
    assert_type(Transform.from_dual_quaternion(xyzw=n, of=B, relative_to=A), Transform[A, B])
    assert_type(pose.power(n, of=C), Transform[A, C])
    assert_type(pose.isclose(pose, atol=n, position_atol=n), Booleans)
    assert_type(screw(pose, pose, n), Transform[A, B])
    assert_type(earth.geodetic_to_ecef(n, n, n), Point[ECEF])
    assert_type(earth.local_tangent(A, n, n, n), Transform[ECEF, A])
    assert_type(A.instance(n), type[A])


def batches(n: Any, v: Vector[A]) -> None:
    assert_type(v.reshape(n), Vector[A])
    assert_type(v.where(n, v), Vector[A])
    assert_type(v.replaced(n, v), Vector[A])
    assert_type(stack([v, v], n), Vector[A])
    assert_type(concatenate([v, v], n), Vector[A])


def motion(
    n: Any,
    r: Quaternion[A, B],
    pose: Transform[A, B],
    rate: AngularVelocity[A, B, B],
    world_rate: AngularVelocity[A, B, A],
    twist: Twist[A, B, B],
    world_twist: Twist[A, B, A],
    wrench: Wrench[B],
) -> None:
    assert_type(AngularVelocity(n, of=B, relative_to=A, expressed_in=C), AngularVelocity[A, B, C])
    assert_type(rate.scaled(n), AngularVelocity[A, B, B])
    assert_type(rate.isclose(rate, atol=n), Booleans)
    assert_type(twist.scaled(n), Twist[A, B, B])
    assert_type(twist.isclose(twist, atol=n), Booleans)
    assert_type(wrench.scaled(n), Wrench[B])
    assert_type(Inertia(n, Point.origin(B), Matrix.identity(B)), Inertia[B])
    assert_type(kinematics.angular_velocity(r, n), AngularVelocity[A, B, B])
    assert_type(kinematics.step(r, rate, n), Quaternion[A, B])
    assert_type(kinematics.step(r, world_rate, n), Quaternion[A, B])
    assert_type(kinematics.step(pose, twist, n), Transform[A, B])
    assert_type(kinematics.step(pose, world_twist, n), Transform[A, B])


def matrices(n: Any, m: Matrix[A, B], error: Error) -> None:
    assert_type(Matrix(n, source=A, target=Error), Matrix[A, Error])
    assert_type(Matrix.covariance(n, A), Matrix[A, A])
    assert_type(Matrix.diagonal(n, A), Matrix[A, A])
    assert_type(Matrix.diagonal([n, n, n], A), Matrix[A, A])
    assert_type(Matrix.diagonal(n, Error), Matrix[Error, Error])
    assert_type(m.scaled(n), Matrix[A, B])
    assert_type(m.isclose(m, atol=n), Booleans)
    assert_type(ArrayPart(n), ArrayPart)
    assert_type(Scalar(n), Scalar)
    assert_type(Error.from_array(n), Error)
    assert_type(error.scaled(n), Error)
    assert_type(error.isclose(error, atol=n), Booleans)


def uncertainty(
    n: Any, pose: Transform[A, B], rough: UncertainTransform[A, B], point: UncertainPoint[A]
) -> None:
    assert_type(
        UncertainTransform(pose, n, order="position first", expressed_in="source"),
        UncertainTransform[A, B],
    )
    assert_type(
        UncertainTransform(pose, n, order="position first", expressed_in=A),
        UncertainTransform[A, B],
    )
    assert_type(
        UncertainTransform(pose, n, order="rotation first", expressed_in=B),
        UncertainTransform[A, B],
    )
    assert_type(rough.sample(n, rng=n), Transform[A, B])
    assert_type(point.sample(n, rng=n), Point[A])


def fits(
    n: Any,
    r: Quaternion[A, B],
    pose: Transform[A, B],
    u: Vector[A],
    v: Vector[B],
    p: Point[A],
    q: Point[B],
    m: Matrix[A, B],
    error: Error,
) -> None:
    assert_type(fitting.align(u, v, n, axis=n), Quaternion[A, B])
    assert_type(
        fitting.align_noisy(u, v, sigma=n, axis=n), tuple[Quaternion[A, B], Numbers, Matrix[B, B]]
    )
    assert_type(fitting.align_points(p, q, n, axis=n), Transform[A, B])
    assert_type(fitting.align_scaled(p, q, n), tuple[Transform[A, B], float])
    assert_type(fitting.mean(r, n, axis=n), Quaternion[A, B])
    assert_type(fitting.mean(u, n, axis=n), Vector[A])
    assert_type(fitting.mean(p, n, axis=n), Point[A])
    assert_type(fitting.mean(pose, n, axis=n), Transform[A, B])
    assert_type(fitting.total(u, axis=n), Vector[A])
    assert_type(fitting.total(m, axis=n), Matrix[A, B])
    assert_type(fitting.total(error, axis=n), Error)


def series(
    n: Any, v: Vector[A], log: Series[Vector[A]], turn: RotationSpline[A, B], path: PoseSpline[A, B]
) -> None:
    assert_type(Series(n, v), Series[Vector[A]])
    assert_type(log.at(n, max_gap=n), Vector[A])
    assert_type(log.between(n, n), Series[Vector[A]])
    assert_type(log.covers(n, max_gap=n), NDArray[np.bool_])
    assert_type(turn.at(n), Quaternion[A, B])
    assert_type(turn.angular_velocity(n), AngularVelocity[A, B, B])
    assert_type(turn.angular_acceleration(n), Vector[B])
    assert_type(path.at(n), Transform[A, B])
    assert_type(path.motion(n), Motion[A, B])


def graphs(n: Any, graph: FrameGraph, pose: Transform[A, B]) -> None:
    assert_type(FrameGraph(history=n), FrameGraph)
    assert_type(graph.add(pose, at=n), None)
    assert_type(graph.attach(B, to=A, at=n), None)
    assert_type(graph.expire(n), tuple[type[Any], ...])
    assert_type(graph.parent(B, n), type[Any] | None)
    assert_type(graph.lookup(A, B, n, max_gap=n, timeout=n), Transform[A, B])
    assert_type(graph.velocity(A, B, n, max_gap=n, timeout=n), Twist[A, B, B])
    assert_type(
        graph.lookup_across(A, B, source_at=n, target_at=n, fixed=C, max_gap=n, timeout=n),
        Transform[A, B],
    )
    assert_type(graph.lookup_latest(A, B, max_gap=n, timeout=n)[0], Transform[A, B])


def robots(n: Any, robot: io.Robot, pose: Transform[A, B], v: Vector[B]) -> None:
    assert_type(io.Joint("j", "revolute", pose, v, n, n), io.Joint)
    assert_type(robot.at(n), FrameGraph)
    assert_type(robot.over(n, n), FrameGraph)
    assert_type(robot.pose(A, B, n), Transform[A, B])
    assert_type(robot.velocity(A, B, n, n), Twist[A, B, B])
    assert_type(robot.jacobian(A, B, n), Twist[A, B, B])
    assert_type(robot.linearize(A, B, n), Matrix[io.Joints, Displacement[B]])
    assert_type(robot.inertia(A, n), Inertia[A])


def files(n: Any, pose: Transform[A, B]) -> None:
    assert_type(io.read_vectors("", A, columns=n, rate=n), Series[Vector[A]])
    assert_type(io.read_accelerations("", A, columns=n, rate=n), Series[Vector[A]])
    assert_type(
        io.read_attitudes("", of=B, relative_to=A, columns=n, rate=n), Series[Quaternion[A, B]]
    )
    assert_type(io.read_poses("", of=B, relative_to=A, columns=n, rate=n), Series[Transform[A, B]])
    assert_type(
        io.read_rates("", of=B, relative_to=A, expressed_in=C, columns=n, rate=n),
        Series[AngularVelocity[A, B, C]],
    )
    assert_type(interop.to_ros(pose, Message, at=n), Message)
    assert_type(interop.to_ros(pose, Message(), at=n), Message)
    assert_type(FileFormatError("", "", n), FileFormatError)


def pictures(n: Any, graph: FrameGraph, poses: Series[Transform[A, B]]) -> None:
    assert_type(plot.triad(poses[0], length=n), Axes)
    assert_type(plot.trajectory(poses, triads=n, length=n), Axes)
    assert_type(plot.robot(graph, A, at=n, length=n), Axes)


def converters(n: Any, registry: ConversionRegistry) -> None:
    def convert(r: Quaternion[A, B]) -> DCM[A, B]:
        return r.to(DCM)

    registered = registry.register(Quaternion, DCM, cost=n)(convert)
    assert_type(registered(Quaternion.random(of=B, relative_to=A)), DCM[A, B])


def assertions(n: Any, v: Vector[A], m: Matrix[A, B]) -> None:
    def carry(u: Vector[A]) -> Vector[B]:
        return m @ u

    assert_type(testing.assert_close(v, v, atol=n), None)
    assert_type(testing.assert_jacobian(m, carry, atol=n), None)


def strategies(n: Any) -> None:
    assert_type(testing.vectors(A, shape=n, limit=n), SearchStrategy[Vector[A]])
    assert_type(testing.points(A, shape=n, limit=n), SearchStrategy[Point[A]])
    assert_type(testing.wrenches(A, shape=n, limit=n), SearchStrategy[Wrench[A]])
    assert_type(testing.inertias(A, shape=n, limit=n), SearchStrategy[Inertia[A]])
    assert_type(testing.states(Error, shape=n, limit=n), SearchStrategy[Error])
    assert_type(testing.covariances(A, shape=n, limit=n), SearchStrategy[Matrix[A, A]])
    assert_type(testing.quaternions(of=B, relative_to=A, shape=n), SearchStrategy[Quaternion[A, B]])
    assert_type(testing.rotations(of=B, relative_to=A, shape=n), SearchStrategy[Rotation[A, B]])
    assert_type(
        testing.matrices(source=A, target=B, shape=n, limit=n), SearchStrategy[Matrix[A, B]]
    )
    assert_type(
        testing.transforms(of=B, relative_to=A, shape=n, limit=n), SearchStrategy[Transform[A, B]]
    )
    assert_type(
        testing.motions(of=B, relative_to=A, shape=n, limit=n), SearchStrategy[Motion[A, B]]
    )
    assert_type(
        testing.twists(of=B, relative_to=A, expressed_in=C, shape=n, limit=n),
        SearchStrategy[Twist[A, B, C]],
    )
    assert_type(
        testing.angular_velocities(of=B, relative_to=A, expressed_in=C, shape=n, limit=n),
        SearchStrategy[AngularVelocity[A, B, C]],
    )
    assert_type(
        testing.uncertain_points(A, shape=n, limit=n, variance=n), SearchStrategy[UncertainPoint[A]]
    )
    assert_type(
        testing.uncertain_transforms(of=B, relative_to=A, shape=n, limit=n, variance=n),
        SearchStrategy[UncertainTransform[A, B]],
    )
