"""Messages beyond poses, and what filling one must leave alone."""

import copy
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pytest
from support import BC, WB, Body, Camera, World, near, random
from support.moving import columns, motion, twist, wrench
from support.ros import store
from support.values import pose

from framesafe import (
    DCM,
    AngularVelocity,
    Displacement,
    Frame,
    FrameMismatchError,
    Matrix,
    Motion,
    Point,
    Quaternion,
    Transform,
    Twist,
    Vector,
    Wrench,
)
from framesafe.errors import DataWarning, InvalidTypeError, InvalidValueError
from framesafe.interop import from_ros, ros_covariance, ros_time, to_ros
from framesafe.uncertainty import UncertainTransform

IN_WORLD = random().inverse() @ twist()
FORCE = Vector([0.1, 0.2, 9.8], Body)
UNCERTAIN = UncertainTransform(
    pose(), np.diag(np.arange(1.0, 7.0)), order="position first", expressed_in=World
)


def kind(name, release="LATEST"):
    package = {"Odometry": "nav_msgs", "Imu": "sensor_msgs"}.get(name, "geometry_msgs")
    return store(release).types[f"{package}/msg/{name}"]


def xyz(part):
    return [part.x, part.y, part.z]


@pytest.mark.parametrize("release", ["LATEST", "ROS1_NOETIC"])
def test_every_kind_survives_the_wire(release):
    types = store(release)
    for names, value, frames in (
        ("Twist TwistWithCovariance", IN_WORLD, WB | {"expressed_in": World}),
        ("TwistStamped TwistWithCovarianceStamped", IN_WORLD, WB | {"expressed_in": World}),
        ("TwistStamped Odometry", twist(), WB),
        ("Odometry", Motion(pose(), twist()), WB),
        ("PoseWithCovariance PoseWithCovarianceStamped Odometry", UNCERTAIN, WB),
        ("Wrench WrenchStamped", wrench(), {"frame": Body}),
        ("Vector3 Vector3Stamped Imu", FORCE, {"frame": Body}),
        ("Point PointStamped", pose().position, {"frame": World}),
        ("Imu", random(), WB),
        ("Imu", twist().angular, WB),
    ):
        for name in names.split():
            message = to_ros(value, types.types[kind(name, release).__msgtype__])
            raw = types.serialize_ros1(message, message.__msgtype__)
            received = types.deserialize_ros1(raw, message.__msgtype__)
            assert from_ros(received, type(value), **frames) == value


def test_each_message_has_the_numbers_and_names_that_its_definition_states():
    odometry = to_ros(Motion(pose(), IN_WORLD), kind("Odometry"))
    assert (odometry.header.frame_id, odometry.child_frame_id) == ("World", "base_link")
    near(xyz(odometry.twist.twist.linear) + xyz(odometry.twist.twist.angular), columns(twist()))
    assert from_ros(odometry, **WB) == from_ros(odometry, Transform, **WB) == pose()
    assert from_ros(odometry, Quaternion, **WB) == pose().attitude
    assert to_ros(IN_WORLD, kind("TwistStamped")).header.frame_id == "World"

    load = to_ros(wrench(), kind("WrenchStamped"))
    assert load.header.frame_id == "base_link"
    near(
        [xyz(load.wrench.force), xyz(load.wrench.torque)], [wrench().force.xyz, wrench().torque.xyz]
    )

    seen = random((), 0, BC) @ twist()
    velocity = to_ros(seen, kind("VelocityStamped"))
    names = velocity.reference_frame_id, velocity.body_frame_id, velocity.header.frame_id
    assert names == ("World", "base_link", "Camera")
    assert from_ros(velocity, Twist, **WB, expressed_in=Camera) == seen


def test_an_imu_message_is_filled_part_by_part_and_marks_what_it_lacks():
    imu = to_ros(twist().angular, kind("Imu"), at=1)
    assert imu.header.frame_id == "base_link"
    assert (imu.orientation_covariance[0], imu.angular_velocity_covariance[0]) == (-1, 0)
    with pytest.raises(InvalidValueError, match="has no orientation"):
        from_ros(imu, Quaternion, **WB)
    imu.angular_velocity_covariance[0] = 0.5
    for part in (random().to(DCM), FORCE, twist().angular):
        to_ros(part, imu)
    assert from_ros(imu, Quaternion, **WB).isclose(random(), atol=1e-15)
    assert (from_ros(imu, Vector, frame=Body), imu.angular_velocity_covariance[0]) == (FORCE, 0.5)
    near(xyz(imu.angular_velocity), twist().angular.xyz, 0)


def test_the_messages_of_a_real_t265(data):
    reader = pytest.importorskip("rosbags.highlevel").AnyReader
    with reader([data / "bags/realsense_t265.bag"]) as bag:
        first = {}
        for connection in bag.connections:
            if (name := connection.msgtype.rpartition("/")[2]) in ("Odometry", "Imu"):
                raw = next(bag.messages([connection]))[2]
                first[name] = bag.deserialize(raw, connection.msgtype)
    odometry, imu = first["Odometry"], first["Imu"]
    world, body = Frame.named(odometry.header.frame_id), Frame.named(odometry.child_frame_id)
    found = from_ros(odometry, Motion, of=body, relative_to=world)
    near(found.pose.position.xyz, [3.897981405, 0.630970836, 0.421752185], 1e-9)
    near(found.twist.linear.xyz, xyz(odometry.twist.twist.linear), 0)
    sensor = Frame.named(imu.header.frame_id)
    rate = from_ros(imu, AngularVelocity, of=sensor, relative_to=world)
    near(rate.expect(world, sensor, sensor).xyz, xyz(imu.angular_velocity), 0)
    with pytest.raises(InvalidValueError, match="has no orientation"):
        from_ros(imu, Quaternion, of=sensor, relative_to=world)


@pytest.mark.parametrize("shared", ["header", "header.stamp", "pose", "pose.position"])
def test_filling_a_message_leaves_alone_what_it_shares_with_another(shared):
    first, second = (to_ros(pose(), kind("PoseStamped"), at=1) for _ in range(2))
    outer, _, inner = shared.partition(".")
    if inner:
        setattr(getattr(second, outer), inner, getattr(getattr(first, outer), inner))
    else:
        setattr(second, outer, getattr(first, outer))
    before = copy.deepcopy(first)
    assert to_ros(pose((), 1, BC), second, at=9) is second
    assert first == before
    assert (from_ros(second, **BC), ros_time(second)) == (pose((), 1, BC), np.timedelta64(9, "s"))


def test_one_object_may_stand_for_both_parts_of_a_twist():
    zero = kind("Vector3")(0, 0, 0)
    message = to_ros(twist(), kind("Twist")(zero, zero))
    assert from_ros(message, Twist, **WB, expressed_in=Body) == twist()


def test_a_message_that_owns_its_parts_is_filled_in_place():
    @dataclass(frozen=True)
    class Owner:
        force: object
        torque: object

    message = Owner(SimpleNamespace(x=0, y=0, z=0), SimpleNamespace(x=0, y=0, z=0))
    assert from_ros(to_ros(wrench(), message), Wrench, frame=Body) == wrench()


def test_wrong_frames_are_named_and_change_nothing():
    odometry, imu = to_ros(motion(), kind("Odometry")), to_ros(FORCE, kind("Imu"))
    stamped, load = to_ros(IN_WORLD, kind("TwistStamped")), to_ros(wrench(), kind("WrenchStamped"))
    before = repr([odometry, imu])
    for mistake, words in (
        (lambda: from_ros(odometry, Twist, **BC), "frame_id is 'World'"),
        (lambda: from_ros(odometry, Twist, of=Camera, relative_to=World), "but of=Camera"),
        (lambda: from_ros(odometry, Twist, **WB, expressed_in=World), "expressed_in=World"),
        (lambda: from_ros(stamped, Twist, **WB, expressed_in=Body), "expressed_in=Body"),
        (lambda: from_ros(load, Wrench, frame=World), "frame=World"),
        (lambda: from_ros(imu, AngularVelocity, **BC), "of=Camera"),
        (lambda: to_ros(IN_WORLD, odometry, at=5), r"with a Rotation\[World, Body\]"),
        (lambda: to_ros(IN_WORLD.angular, kind("Imu")), "Re-express"),
        (lambda: to_ros(twist((), 0, BC), odometry), "other parts have the frame_id 'World'"),
        (lambda: to_ros(FORCE.retag(Camera), imu), "needs 'Camera'"),
    ):
        with pytest.raises(FrameMismatchError, match=words):
            mistake()
    assert repr([odometry, imu]) == before


def test_no_part_of_a_message_gets_a_new_name_and_keeps_its_numbers():
    mounted, uncertain_twist = pose().then(pose((), 1, BC)), kind("TwistWithCovarianceStamped")
    uncertain_twist = to_ros(twist(), uncertain_twist)
    uncertain_twist.twist.covariance[0] = 1
    for value, message, kept in (
        (mounted, to_ros(motion(), kind("Odometry")), "twist.twist.angular, twist.twist.linear"),
        (UNCERTAIN.then(pose((), 1, BC)), to_ros(motion(), kind("Odometry")), "twist.twist.linear"),
        (motion((), 0, BC), to_ros(UNCERTAIN, kind("Odometry")), "pose.covariance"),
        (pose((), 0, BC), to_ros(UNCERTAIN, kind("PoseWithCovarianceStamped")), "pose.covariance"),
        (IN_WORLD, uncertain_twist, "twist.covariance"),
    ):
        before = repr(message)
        with pytest.raises(FrameMismatchError, match=rf"{kept}: pass type\(message\)"):
            to_ros(value, message, at=5)
        assert repr(message) == before
    fresh = to_ros(mounted, kind("Odometry"))
    assert (fresh.child_frame_id, xyz(fresh.twist.twist.linear)) == ("Camera", [0, 0, 0])


def test_a_message_is_filled_again_where_no_other_part_is_renamed():
    odometry = to_ros(motion(), kind("Odometry"))
    assert from_ros(to_ros(pose((), 1), odometry), Twist, **WB) == motion().twist
    odometry.header.frame_id = odometry.child_frame_id = ""
    assert from_ros(to_ros(pose(), odometry), Twist, **WB) == motion().twist
    assert to_ros(motion((), 0, BC), odometry).child_frame_id == "Camera"
    assert to_ros(pose((), 0, BC), to_ros(pose(), kind("Odometry"))).child_frame_id == "Camera"


def test_a_covariance_of_zeros_gets_a_warning():
    with pytest.warns(DataWarning, match=r"pose\.covariance is all zeros") as caught:
        from_ros(to_ros(pose(), kind("Odometry")), UncertainTransform, **WB)
    assert caught[0].filename == __file__


def spread(size):
    """A covariance whose entries all differ."""
    root = np.random.default_rng(size).normal(size=(size, size))
    return root @ root.T


def test_the_covariance_of_a_twist_has_the_angular_part_first():
    linear, angular, given = slice(3), slice(3, 6), spread(6)
    expected = np.block([[given[i, j] for j in (angular, linear)] for i in (angular, linear)])
    for value, name, frame, other in (
        (twist(), "Odometry", Body, World),
        (IN_WORLD, "TwistWithCovarianceStamped", World, Body),
    ):
        message = to_ros(value, kind(name))
        with pytest.warns(DataWarning, match=r"twist\.covariance is all zeros"):
            ros_covariance(message, Twist, frame=frame)
        message.twist.covariance = given.ravel().tolist()
        found = ros_covariance(message, Twist, frame=frame)
        assert found.source is found.target is Displacement.of(frame)
        near(found.array, expected, 0)
        assert ros_covariance(message.twist, Twist, frame=frame) == found
        with pytest.raises(FrameMismatchError, match=f"but frame={other.__name__}"):
            ros_covariance(message, Twist, frame=other)


def test_each_part_of_an_imu_has_its_own_covariance():
    imu = to_ros(FORCE, kind("Imu"))
    with pytest.raises(InvalidValueError, match="has no orientation"):
        ros_covariance(imu, Quaternion, frame=Body)
    imu.orientation_covariance = spread(3).ravel()
    imu.angular_velocity_covariance = 2 * spread(3).ravel()
    imu.linear_acceleration_covariance = 3 * spread(3).ravel()
    for part, factor, frame in (
        (Quaternion, 1, World),
        (Quaternion, 1, Body),
        (AngularVelocity, 2, Body),
        (Vector, 3, Body),
    ):
        expected = Matrix(factor * spread(3), source=frame, target=frame)
        assert ros_covariance(imu, part, frame=frame) == expected
    for part in (AngularVelocity, Vector):
        with pytest.raises(FrameMismatchError, match="frame_id is 'base_link'"):
            ros_covariance(imu, part, frame=World)
    for bad, words in (([1, 2], "shape"), (np.arange(9), "symmetric")):
        imu.linear_acceleration_covariance = bad
        with pytest.raises(InvalidValueError, match=words):
            ros_covariance(imu, Vector, frame=Body)


def test_a_covariance_that_is_not_there_is_described():
    odometry = to_ros(UNCERTAIN, kind("Odometry"))
    for message, part in (
        (odometry, Transform),
        (odometry, Quaternion),
        (odometry, "twist"),
        (odometry.twist.twist, Twist),
    ):
        with pytest.raises(InvalidTypeError, match="pass UncertainTransform to from_ros"):
            ros_covariance(message, part, frame=Body)
    with pytest.raises(InvalidTypeError, match="use ros_covariance"):
        from_ros(odometry, Matrix, frame=Body)


def test_other_misuse_is_described():
    bare, stamped = to_ros(twist(), kind("Twist")), to_ros(IN_WORLD, kind("TwistStamped"))
    for mistake, words in (
        (lambda: from_ros(bare, **WB), "after the message: Twist"),
        (lambda: from_ros(to_ros(FORCE, kind("Imu")), **WB), "AngularVelocity or Vector"),
        (lambda: from_ros(bare, Twist, **WB), "expressed_in=, but was given of=, relative_to="),
        (lambda: from_ros(stamped, Twist, **WB), "takes the frames .* expressed_in="),
        (lambda: from_ros(stamped, Twist, of="a", relative_to=World), "of must be a frame"),
        (lambda: from_ros(bare, Twist, **WB, expressed_in="a"), "must be a frame"),
        (lambda: from_ros(stamped, Twist, **WB, expressed_in="a"), "must be a frame"),
        (lambda: from_ros(bare.linear, Point, **WB), "takes the frames frame="),
        (lambda: from_ros(bare, Wrench, frame=Body), "there is no Wrench"),
        (lambda: from_ros(bare, kind("Twist"), **WB), "one of framesafe's classes"),
        (lambda: to_ros(wrench(), bare), "must be a Twist"),
        (lambda: to_ros(UNCERTAIN, kind("PoseStamped")), "must be a Transform"),
        (lambda: to_ros(twist(), [0]), "expected a ROS message"),
    ):
        with pytest.raises(InvalidTypeError, match=words):
            mistake()
