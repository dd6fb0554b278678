"""Common slips get a message that says what to write, and that then works."""

import re
from types import SimpleNamespace

import numpy as np
import pytest
from support import near

from framesafe import (
    AngularVelocity,
    Displacement,
    EulerAngles,
    Frame,
    FrameGraph,
    FrameMismatchError,
    Matrix,
    Motion,
    Point,
    Quaternion,
    Series,
    Transform,
    Twist,
    Vector,
    concatenate,
    stack,
)
from framesafe.diagnostics import diagnose
from framesafe.errors import DataWarning, InvalidTypeError
from framesafe.fitting import mean
from framesafe.interop import add_tf, to_pandas
from framesafe.kinematics import step
from framesafe.sequences import RPY
from framesafe.uncertainty import UncertainTransform


class World(Frame): ...


class Body(Frame): ...


class Imu(Frame): ...


Q = EulerAngles(RPY, [10, 20, 30], of=Body, relative_to=World, degrees=True)
TURN = EulerAngles(RPY, [0, 0, 90], of=Imu, relative_to=Body, degrees=True)
POSE, MOUNT = Transform(Q, Point([1, 2, 3], World)), Transform(TURN, Point([1, 0, 0], Body))
GYRO = AngularVelocity([0.1, 0.2, 0.3], of=Imu, relative_to=World, expressed_in=Imu)
RATE = AngularVelocity([-0.2, 0.1, 0.3], of=Body, relative_to=World, expressed_in=Body)
V, P = Vector.zero(Body), Matrix.identity(Body)
TWIST = Twist(RATE, V)
POSES = Series([0, 1], stack([POSE, POSE]))
UNCERTAIN = UncertainTransform(POSE, np.eye(6), order="position first", expressed_in=World)


class Odometry:
    __msgtype__ = "nav_msgs/msg/Odometry"
    pose = None


@pytest.mark.parametrize(
    ("slip", "hint"),
    [
        (lambda: POSE.then(TURN), "Transform.from_rotation"),
        (lambda: TURN @ POSE, "Transform.from_rotation"),
        (lambda: Motion(UNCERTAIN, TWIST), r"its \.mean"),
        (lambda: FrameGraph().add(Motion(POSE, TWIST)), r"its \.pose"),
        (lambda: FrameGraph().add(Odometry()), "from_ros"),
        (lambda: add_tf(FrameGraph(), Odometry()), r"graph.add\(from_ros"),
        (lambda: POSES.at(SimpleNamespace(sec=1, nanosec=0)), "ros_time"),
        (lambda: step(Q, TWIST, 1), r"its \.angular"),
        (lambda: mean([RATE, RATE]), r"its \.vector"),
        (lambda: POSE.isclose(POSES), r"its \.values"),
        (lambda: to_pandas(POSES.values), r"Series\(times, values\)"),
        (lambda: to_pandas(Series([0], stack([P]))), r"sigmas\(\)"),
        (lambda: MOUNT @ POSES, "with_values"),
        (lambda: POSES @ POSES, "with_values"),
        (lambda: Q + V, r"plus\(vector\)"),
        (lambda: Q - Q, r"minus\(\)"),
        (lambda: POSE - POSE, r"a @ b.inverse\(\)"),
        (lambda: RATE - RATE, r"a.vector - b.vector"),
        (lambda: POSE.position + POSE.position, r"add its \.vector"),
        (lambda: POSE.position * 2, r"scaled\(factor\)"),
        (lambda: 0.5 * POSE.position, r"scaled\(factor\)"),
        (lambda: POSE.position - [1, 2, 3], r"Vector\(xyz, World\)"),
        (lambda: V + np.ones(3), r"Vector\(xyz, Body\)"),
        (lambda: V - 1, r"Vector\(xyz, Body\)"),
        (lambda: sum([V, V]), "start from Vector.zero"),
        (lambda: V * V, "Matrix.diagonal"),
        (lambda: P * V, "matrix @ value"),
        (lambda: Q.inverse().then(Q).retag(source=World, target=Imu) * P, "no frame in common"),
        (lambda: stack([Q, Q.to(Quaternion)]), r"to\(Quaternion\)"),
        (lambda: TWIST - TWIST, r"\.linear"),
        (lambda: P * P, "is @"),
        (lambda: P + np.eye(3), "make them a Matrix"),
        (lambda: P - 1e-3, "Matrix.identity"),
        (lambda: np.eye(3) @ P, "an array has no frames"),
        (lambda: RATE.then(V), "mount must be a Rotation or Transform"),
    ],
)
def test_a_slip_is_told_what_to_write(slip, hint):
    with pytest.raises(InvalidTypeError, match=hint):
        slip()


def test_a_class_of_the_users_still_answers_for_its_own_operators():
    class Mine:
        def __rmul__(self, other):
            return "mine"

    assert Q * Mine() == POSE * Mine() == P * Mine() == "mine"


def test_a_series_points_to_the_attribute_of_its_values():
    with pytest.raises(AttributeError, match=r"write series\.values\.attitude"):
        _ = POSES.attitude
    with pytest.raises(AttributeError, match=r"no attribute 'nothing'$"):
        _ = POSES.nothing


def test_a_gyro_on_a_mount_turns_the_body_as_it_turns_the_sensor():
    with pytest.raises(FrameMismatchError, match=r"then\(mount\) with a Transform\[Imu, Body\]"):
        step(Q, GYRO, 1)
    with pytest.raises(FrameMismatchError, match=r"then\(mount\)"):
        diagnose(Series([0], stack([Q])), Series([0], stack([GYRO])))
    for moving in (GYRO, Twist(GYRO, Vector.zero(Imu))):
        with pytest.raises(FrameMismatchError, match=r"inverse\(\) of the Transform would fit"):
            moving.then(MOUNT)
    for mount in (MOUNT, TURN):
        assert GYRO.then(mount.inverse()).isclose(RATE)
    assert step(Q, RATE, 2).then(TURN).isclose(step(Q.then(TURN), GYRO, 2))
    near(V.xyz, [0, 0, 0])


def test_a_message_about_the_namesake_of_a_declared_frame_gets_a_warning():
    fields = SimpleNamespace
    numbers = fields(x=0, y=0, z=0, w=1)
    message = fields(
        header=fields(frame_id="Body", stamp=fields(sec=1, nanosec=0)),
        child_frame_id="lidar",
        transform=fields(rotation=numbers, translation=numbers),
    )
    graph = FrameGraph()
    graph.add(POSE)
    with pytest.warns(DataWarning, match="add 'Body': Body to frames="):
        add_tf(graph, message)
    graph.remove(Frame.named("Body"), subtree=True)
    add_tf(graph, message, frames={"Body": Body})
    assert graph.lookup(World, Frame.named("lidar")).position.isclose(POSE.position)


def test_a_short_log_is_told_how_short_it_is():
    found = diagnose(Series([0, 0.5], stack([Q, Q])), Series([0], stack([RATE])))
    assert "2 of the attitudes in 0.5 s, 1 of the gyro in 0 s" in " ".join(str(found).split())


def follow(slip, **names):
    """What the expressions in the error's advice give."""
    with pytest.raises(InvalidTypeError) as caught:
        slip()
    return [eval(code, names) for code in re.findall(r"write (.*?)(?:\. To |$)", str(caught.value))]


@pytest.mark.parametrize("left", [Q, Q.inverse(), POSE, POSE.inverse()])
def test_a_star_before_a_covariance_is_told_the_whole_remedy(left):
    matrix = Matrix.diagonal([1, 2, 3], Body)
    r = Q.as_matrix(source=Body, target=World)
    one_side, both = follow(lambda: left * matrix, rotation=left, pose=left, matrix=matrix)
    near(one_side.expect(Body, World).array, r @ matrix.array)
    near(both.expect(World, World).array, r @ matrix.array @ r.T)
    one_side, both = follow(lambda: matrix * left, rotation=left, pose=left, matrix=matrix)
    near(one_side.expect(World, Body).array, matrix.array @ r.T)
    near(both.expect(World, World).array, r @ matrix.array @ r.T)


def test_a_star_between_a_pose_and_its_covariance_is_told_of_the_adjoint():
    matrix = Matrix.diagonal([1, 2, 3, 4, 5, 6], Displacement.of(Body))
    _, both = follow(lambda: POSE * matrix, pose=POSE, matrix=matrix)
    r, lever = Q.as_matrix(source=Body, target=World), POSE.position.vector.skew()
    adjoint = np.block([[r, np.zeros((3, 3))], [lever @ r, r]])
    near(both.array, adjoint @ matrix.array @ adjoint.T, 1e-12)


@pytest.mark.parametrize("join", [stack, concatenate])
@pytest.mark.parametrize(
    ("plain", "retagged"),
    [
        (POSE, lambda frame: POSE.retag(source=World, target=frame)),
        (Q, lambda frame: Q.retag(source=World, target=frame)),
        (V, V.retag),
        (RATE, lambda frame: RATE.retag(of=frame, relative_to=World, expressed_in=frame)),
    ],
)
def test_joining_instances_is_told_how_to_drop_them(join, plain, retagged):
    values = [retagged(Body.instance(key)) for key in range(2)]
    with pytest.raises(FrameMismatchError, match="carry all items") as caught:
        join(values)
    code = str(caught.value).partition("drop the instances: ")[2]
    assert eval(code, globals() | {"values": values}) == stack([plain, plain])
    with pytest.raises(FrameMismatchError, match=r"the same frames first$"):
        join([plain, retagged(Imu)])
