import numpy as np
import pytest
from support import near
from support.ros import stamped, store, write_messages

from framesafe import Frame
from framesafe.errors import DataWarning, FileFormatError, FrameMismatchError
from framesafe.io import (
    read_accelerations,
    read_attitudes,
    read_bag,
    read_poses,
    read_rates,
    read_uncertain_poses,
    read_vectors,
)


class World(Frame): ...


class Body(Frame): ...


FRAMES = {"of": Body, "relative_to": World}
WXYZ, XYZ = [0.1, 0.5, 0.7, -0.5], [1, 2, 3]


def messages(second=5, parent="map", child="base", types="ROS1_NOETIC"):
    """One message of each type, all with the same pose."""
    types = store(types).types

    def make(name, *fields):
        return types[name.replace("/", "/msg/") if "/" in name else f"geometry_msgs/msg/{name}"](
            *fields
        )

    tf = stamped(types, parent, child, second * 10**9, XYZ, [*WXYZ[1:], WXYZ[0]])
    header, q = tf.header, tf.transform.rotation
    pose = make("Pose", make("Point", *XYZ), q)
    uncertain = make("PoseWithCovariance", pose, np.zeros(36))
    twist = make("Twist", make("Vector3", 9, 9, 9), make("Vector3", 4, 5, 6))
    gyro, force, known = make("Vector3", 0.1, 0.2, 0.3), make("Vector3", 0, 0.5, 9.8), np.zeros(9)
    return {
        "Pose": pose,
        "PoseStamped": make("PoseStamped", header, pose),
        "PoseWithCovariance": uncertain,
        "PoseWithCovarianceStamped": make("PoseWithCovarianceStamped", header, uncertain),
        "Transform": tf.transform,
        "TransformStamped": tf,
        "TFMessage": make("tf2_msgs/TFMessage", [tf]),
        "Odometry": make(
            "nav_msgs/Odometry",
            header,
            child,
            uncertain,
            make("TwistWithCovariance", twist, np.zeros(36)),
        ),
        "QuaternionStamped": make("QuaternionStamped", header, q),
        "Imu": make("sensor_msgs/Imu", header, q, known, gyro, known, force, known),
        "RawImu": make("sensor_msgs/Imu", header, q, known - 1, gyro, known, force, known),
    }


def bag(folder, *kinds, **options):
    each = messages(**options)
    return write_messages(folder / "a.bag", [(f"/{kind}", each[kind]) for kind in kinds])


@pytest.mark.parametrize("storage", ["ros1", "MCAP"])
def test_every_type_gives_the_same_pose_at_its_stamp_or_else_on_receipt(tmp_path, storage):
    each = messages(types="ROS1_NOETIC" if storage == "ros1" else "LATEST")
    path = write_messages(tmp_path / "a", [(f"/{k}", each[k]) for k in each], storage)
    for n, kind in enumerate(list(each)[:-1]):
        attitudes = read_attitudes(path, **FRAMES, topic=kind)
        near(attitudes.values.wxyz, [WXYZ])
        bare = kind in ("Pose", "PoseWithCovariance", "Transform")
        assert attitudes.seconds.tolist() == [100 + n if bare else 5]
        if kind not in ("QuaternionStamped", "Imu"):
            pose = read_poses(path, **FRAMES, topic=f"/{kind}")[0].expect(World, Body)
            near([*pose.attitude.wxyz, *pose.position.xyz], WXYZ + XYZ)


def test_the_gyro_comes_before_odometry_and_an_absent_attitude_is_passed_over(tmp_path):
    path = bag(tmp_path, "Odometry", "RawImu", "TFMessage")
    near(read_rates(path, **FRAMES, expressed_in=Body)[0].xyz, [0.1, 0.2, 0.3])
    near(read_rates(path, **FRAMES, expressed_in=Body, topic="Odometry")[0].xyz, [4, 5, 6])
    assert read_vectors(path, Body) == read_accelerations(path, Body, topic="/RawImu")
    near(read_vectors(path, Body, topic="RawImu")[0].xyz, [0, 0.5, 9.8])
    assert len(read_attitudes(path, **FRAMES)) == 1
    with pytest.raises(FileFormatError, match="no message on the topic '/RawImu' has attitudes"):
        read_attitudes(path, **FRAMES, topic="/RawImu")


def test_with_several_topics_or_a_wrong_one_the_error_lists_those_that_fit(tmp_path):
    path = bag(tmp_path, "Pose", "Odometry", "Imu")
    for topic, words in (
        (None, "more than one topic"),
        ("/odom", "no topic '/odom'"),
        ("/Imu", "holds sensor_msgs/msg/Imu, which has no poses"),
    ):
        with pytest.raises(FileFormatError, match=f"{words}: .* of '/Odometry', '/Pose'$"):
            read_poses(path, **FRAMES, topic=topic)
    with pytest.raises(FileFormatError, match="names no body: leave out body="):
        read_poses(path, **FRAMES, topic="/Pose", body="base")
    with pytest.raises(FileFormatError, match=r"no /tf .* poses of /Odometry or /Pose, use read_p"):
        read_bag(path)
    with pytest.raises(
        FileFormatError, match=r"/Imu holds .*Imu, not TFMessage. .* use read_rates"
    ):
        read_bag(path, topic="/Imu")


@pytest.mark.parametrize(("topic", "words"), [(None, "has poses"), ("/x", "'/x'")])
def test_a_bag_without_poses_says_what_it_has(tmp_path, topic, words):
    with pytest.raises(FileFormatError, match=f"no topic {words}; the topics are '/Imu'"):
        read_poses(bag(tmp_path, "Imu"), **FRAMES, topic=topic)


@pytest.mark.parametrize("kind", ["TransformStamped", "TFMessage", "Odometry"])
def test_bodies_and_reference_frames_are_never_mixed(tmp_path, kind):
    names = [("map", "a"), ("/map", "/a"), ("map", "b"), ("map", "b"), ("hand", "b")]
    path = write_messages(
        tmp_path / "a.bag", [("/t", messages(n + 1, *pair)[kind]) for n, pair in enumerate(names)]
    )
    with pytest.raises(FileFormatError, match="pass body= with one of 'a', 'b'"):
        read_poses(path, **FRAMES)
    assert read_poses(path, **FRAMES, body="/a").seconds.tolist() == [1, 2]
    with pytest.raises(FileFormatError, match=r"several frames, 'map', 'hand'. .*skip_invalid"):
        read_poses(path, **FRAMES, body="b")
    with pytest.warns(DataWarning, match="kept the 2 in 'map'"):
        assert read_poses(path, **FRAMES, body="b", skip_invalid=True).seconds.tolist() == [3, 4]
    a, world = Frame.named("a"), Frame.named("map")
    with pytest.raises(
        FrameMismatchError, match=r"gives 'a' relative to 'map'.* of=.*'map'.*'a'.*swap"
    ):
        read_poses(path, of=world, relative_to=a, body="a")
    assert len(read_poses(path, of=a, relative_to=world, body="a")) == 2


def test_stamps_that_were_never_set_give_way_to_the_times_of_receipt(tmp_path):
    path = write_messages(tmp_path / "a.bag", [("/pose", messages(0)["PoseStamped"])] * 2)
    with pytest.warns(DataWarning, match="all 0: using the times of receipt"):
        assert read_poses(path, **FRAMES).seconds.tolist() == [100, 101]


def test_the_parts_of_a_split_bag_make_one_log(tmp_path):
    parts = [write_messages(tmp_path / f"{n}", [("/o", messages(n)["Odometry"])]) for n in (1, 2)]
    assert read_poses(parts, **FRAMES).seconds.tolist() == [1, 2]


def test_a_real_tracking_camera(data):
    pytest.importorskip("rosbags")
    pytest.importorskip("rosbags")
    path = data / "bags/realsense_t265.bag"
    poses = read_poses(path, **FRAMES)
    assert poses.nanoseconds[0] == 1553180224371164322
    near(poses[0].attitude.wxyz, [0.954033136, 0.006256544, -0.037681285, -0.297257066], 1e-7)
    near(poses[0].position.xyz, [3.897981405, 0.630970836, 0.421752185], 1e-9)
    assert 9 < np.median(read_accelerations(path, Body).values.norm) < 10.5
    assert read_rates(path, **FRAMES, expressed_in=Body).values.xyz.all(axis=1).any()
    with pytest.warns(DataWarning, match=r"all accelerations on the topic .* are 0"):
        read_accelerations(path, Body, topic="/camera/gyro/sample")


def path_message(seconds, x=1, types="ROS1_NOETIC"):
    """A Path in "map", whose poses name no frame."""
    poses = [messages(second, "", types=types)["PoseStamped"] for second in seconds]
    for pose in poses:
        pose.pose.position.x = x
    return store(types).types["nav_msgs/msg/Path"](messages(types=types)["Imu"].header, poses)


@pytest.mark.parametrize(("storage", "types"), [("ros1", "ROS1_NOETIC"), ("MCAP", "LATEST")])
def test_the_last_path_is_read_by_following_the_hint(tmp_path, storage, types):
    growing = [("/path", path_message(range(1, n), n, types)) for n in range(1, 5)]
    bag = write_messages(tmp_path / "a.bag", growing, storage)
    with pytest.raises(FileFormatError, match="may be a plan: pass topic= with one of '/path'"):
        read_poses(bag, **FRAMES)
    poses = read_poses(bag, **FRAMES, topic="/path")
    assert poses.seconds.tolist() == [1, 2, 3]
    near(poses.values.position.xyz, [[4, 2, 3]] * 3)
    near(read_attitudes(bag, **FRAMES, topic="/path").values.wxyz, [WXYZ] * 3)
    with pytest.warns(DataWarning, match="'map'"):
        read_poses(bag, of=Body, relative_to=Frame.named("odom"), topic="/path")


def test_a_path_that_is_no_whole_trajectory_is_not_taken_for_one(tmp_path):
    topics = {"/window": [[1, 2], [2, 3]], "/plan": [[5, 5]], "/cleared": [[1, 2], []]}
    sent = [(topic, path_message(seconds)) for topic in topics for seconds in topics[topic]]
    bag = write_messages(tmp_path / "a.bag", [*sent, ("/tf", messages()["TFMessage"])])
    assert read_poses(bag, **FRAMES).seconds.tolist() == [5]
    with pytest.warns(DataWarning, match="It starts at 2 s"):
        assert read_poses(bag, **FRAMES, topic="/window").seconds.tolist() == [2, 3]
    for topic, words in (("/plan", "all have one stamp"), ("/cleared", "a Path that has poses")):
        with pytest.raises(FileFormatError, match=words):
            read_poses(bag, **FRAMES, topic=topic)


def test_covariances_of_zeros_get_a_warning(tmp_path):
    sent = [("/odom", messages(second)["Odometry"]) for second in (1, 2, 3)]
    sent[0][1].pose.covariance[0] = 1
    with pytest.warns(DataWarning, match="2 of 3 covariances on the topic '/odom' are all zeros"):
        read_uncertain_poses(write_messages(tmp_path / "a.bag", sent), **FRAMES)
