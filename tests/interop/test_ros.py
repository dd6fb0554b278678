from types import SimpleNamespace

import numpy as np
import pytest
from support import WB, Body, Camera, World, near, random, rpy, same_rotation
from support.ros import stamped, store
from support.values import pose

from framesafe import DCM, FrameMismatchError, Quaternion, Series
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.interop import from_ros, ros_time, to_ros

STAMP = np.timedelta64(1403636579758555393, "ns")


def test_a_transform_message_is_the_pose_of_the_child():
    message = stamped(store().types, "/World", "base_link", 5, (1, 2, 3), (0, 0, 0.7071, 0.7071))
    found = from_ros(message, **WB)
    same_rotation(found.attitude, rpy(0, 0, 90))
    near(found.position.xyz, [1, 2, 3])
    for frames, words in (
        ({"of": Body, "relative_to": Camera}, "frame_id is '/World'"),
        ({"of": Camera, "relative_to": World}, "child_frame_id is 'base_link'"),
    ):
        with pytest.raises(FrameMismatchError, match=words):
            from_ros(message, **frames)


@pytest.mark.parametrize("release", ["LATEST", "ROS1_NOETIC"])
@pytest.mark.parametrize(
    "kind",
    ["Quaternion", "Pose", "Transform", "QuaternionStamped", "PoseStamped", "TransformStamped"],
)
def test_messages_survive_the_wire(release, kind):
    types, name = store(release), f"geometry_msgs/msg/{kind}"
    value, at = random() if "Quat" in kind else pose(), STAMP if "Stamped" in kind else None
    message = to_ros(value, types.types[name], at=at)
    received = types.deserialize_ros1(types.serialize_ros1(message, name), name)
    assert from_ros(received, **WB) == value
    if at:
        assert (ros_time(received), received.header.frame_id) == (STAMP, "World")


def test_rospys_classes_and_existing_messages():
    class QuaternionStamped:
        def __init__(self):
            self.header = SimpleNamespace(frame_id="", stamp=SimpleNamespace(secs=0, nsecs=0))
            self.quaternion = SimpleNamespace(x=0, y=0, z=0, w=0)

    message = to_ros(rpy(0, 0, 180).to(DCM), QuaternionStamped, at=1.5)
    assert (message.header.stamp.secs, message.header.stamp.nsecs, message.quaternion.z) == (
        1,
        500_000_000,
        1,
    )
    assert type(message.quaternion.w) is float
    assert to_ros(random(), message) is message
    assert (from_ros(message, **WB), ros_time(message)) == (random(), np.timedelta64(1500, "ms"))


def test_odometry():
    types = store().types
    inner = SimpleNamespace(pose=to_ros(pose(), types["geometry_msgs/msg/Pose"]))
    assert from_ros(SimpleNamespace(pose=inner, child_frame_id="base_link"), **WB) == pose()
    assert from_ros(to_ros(pose(), types["nav_msgs/msg/Odometry"]), **WB) == pose()
    with pytest.raises(InvalidTypeError, match="pass a message to fill"):
        to_ros(pose(), types["nav_msgs/msg/Path"])


def test_misuse_is_described():
    kind = store().types["geometry_msgs/msg/Pose"]
    for mistake, error, words in (
        (lambda: to_ros(random(), kind), InvalidTypeError, "must be a Transform"),
        (lambda: to_ros(pose((2,)), kind), InvalidValueError, "one item"),
        (lambda: to_ros(pose(), kind, at=1), InvalidTypeError, "no header"),
        (lambda: from_ros([0, 0, 0, 1], **WB), InvalidTypeError, "not list"),
        (lambda: from_ros(random(), **WB), InvalidTypeError, "expected a ROS"),
    ):
        with pytest.raises(error, match=words):
            mistake()


def test_an_empty_name_claims_no_frame():
    for parent, child in (("World", ""), ("", "base_link"), ("/", "")):
        message = stamped(store().types, parent, child, 5, (1, 2, 3))
        near(from_ros(message, **WB).expect(World, Body).position.xyz, [1, 2, 3])
    with pytest.raises(FrameMismatchError, match="frame_id is 'World'"):
        from_ros(stamped(store().types, "World", "", 5), of=World, relative_to=Body)


def test_a_path_or_a_pose_array_is_a_batch():
    types, poses = store().types, pose((3,))
    items = [to_ros(poses[n], types["geometry_msgs/msg/PoseStamped"], at=n) for n in range(3)]
    header, items[1].header.frame_id = items[0].header, ""
    path = types["nav_msgs/msg/Path"](header, items)
    array = types["geometry_msgs/msg/PoseArray"](header, [item.pose for item in items])
    for message in (path, array):
        assert from_ros(message, **WB).isclose(poses, atol=1e-15).all()
        assert from_ros(message, Quaternion, **WB) == from_ros(message, **WB).attitude
        with pytest.raises(FrameMismatchError, match="frame_id is 'World'"):
            from_ros(message, of=Body, relative_to=Camera)
    series = Series([ros_time(item) for item in path.poses], from_ros(path, **WB))
    assert series.seconds.tolist() == [0, 1, 2]
    assert from_ros(type(path)(header, []), **WB).expect(World, Body).shape == (0,)
    items[2].header.frame_id = "Camera"
    with pytest.raises(FrameMismatchError, match="frame_id is 'Camera'"):
        from_ros(path, **WB)
    array.poses[1].orientation.w = 9
    with pytest.raises(InvalidValueError, match="index 1"):
        from_ros(array, **WB)
