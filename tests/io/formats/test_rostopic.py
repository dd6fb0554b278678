import pytest
from support import WB, near
from support.logs import (
    FORCE,
    GYRO,
    ODOMETRY,
    POSITION,
    SAMPLES,
    XYZW,
    accelerometer,
    fields,
    gyro,
    is_the_pose,
    row,
    rows,
)

from framesafe.errors import DataWarning, FileFormatError
from framesafe.io import read_poses


def imu(covariance):
    return row(
        "Time,header.seq,header.stamp.secs,header.stamp.nsecs,header.frame_id",
        fields("orientation", "xyzw"),
        "orientation_covariance_0",
        fields("angular_velocity", "xyz"),
        fields("linear_acceleration", "xyz"),
    ) + rows(lambda n: (n + 0.5, n, 0, n * 10**7, "imu", XYZW, covariance, GYRO, FORCE))


def test_a_real_file_of_bagpy(data):
    with pytest.warns(DataWarning, match="leaves out 'angular.x'"):
        poses = read_poses(data / "trajectories/bagpy_odom.csv", **WB)
    assert poses.nanoseconds[0] == 1464818234304198700
    near(poses[0].position.xyz, [500059.7077873536, 3000095.323613051, 716.1353165926412], 0)
    near(poses[0].attitude.x, -0.002929788626495419)


def test_an_imu_from_bagpy_has_its_split_header_stamps(read):
    is_the_pose(read(imu(0.1)))
    near(read(imu(0.1), gyro).values.xyz, GYRO)
    near(read(imu(-1), accelerometer).values.xyz, FORCE)
    with pytest.raises(FileFormatError, match="the IMU gives no attitude"):
        read(imu(-1))


def test_the_time_of_receipt_can_be_chosen(read):
    is_the_pose(read(SAMPLES["rostopic"].text, columns={"time": "%time"}), [1, 2, 3])
    is_the_pose(read(imu(0), columns={"time": "Time"}), [1.5, 2.5, 3.5])


def test_the_time_of_receipt_stands_in_for_stamps_that_are_unset_or_absent(read):
    text = ODOMETRY + rows(lambda n: (n * 10**7, n, 0, "odom", "base", POSITION, XYZW, GYRO))
    with pytest.warns(DataWarning, match="stamps are zero"):
        is_the_pose(read(text, read_poses))
    header = row("%time", fields("field.position", "xyz"), fields("field.orientation", "xyzw"))
    text = header + rows(lambda n: (n * 10**7, POSITION, XYZW))
    is_the_pose(read(text, read_poses))
    with pytest.raises(FileFormatError, match="no child_frame_id"):
        read(text, body="base")


def test_a_child_is_found_wherever_it_stands_in_a_tf_message(read):
    names = ["header.seq", "header.stamp", "header.frame_id", "child_frame_id"]
    names += fields("transform.translation", "xyz") + fields("transform.rotation", "xyzw")
    other = [0, 5, "map", "odom", 0, 0, 0, 0, 0, 0, 1]
    text = row("%time", fields("field.transforms0", names)) + rows(
        lambda n: (n, other * (n - 1), 0, n * 10**7, "odom", "base", POSITION, XYZW)
    )
    is_the_pose(read(text, read_poses, body="base"))
    with pytest.raises(FileFormatError, match="pass body= with one of 'base', 'odom'"):
        read(text)


def test_rows_in_several_frames_are_warned_of(read):
    with pytest.warns(DataWarning, match="several frames, now mixed: 'map', 'odom'"):
        read(SAMPLES["rostopic"].text.replace("odom", "map", 1))


def test_a_header_is_found_whatever_its_names(read):
    is_the_pose(read(row("%time", fields("field", "xyzw")) + rows(lambda n: (n * 10**7, XYZW))))
    with pytest.raises(FileFormatError, match=r"The columns are 'time', 'field\.a'"):
        read(row("%time", fields("field", "abc")) + rows(lambda n: (n, GYRO)))


@pytest.mark.parametrize("stamp", [("secs", "nsecs"), ("sec", "nanosec")])
def test_the_csv_of_rosbag_to_csv_has_dates_and_arrays(read, stamp):
    def text(covariance=0.0, step=10**7):
        array = f'"{(covariance, *[0.0] * 8)}"'
        return row(
            "time,.header.seq",
            fields(".header.stamp", stamp),
            ".header.frame_id",
            fields(".orientation", "xyzw"),
            ".orientation_covariance",
            fields(".angular_velocity", "xyz"),
        ) + rows(lambda n: (f"1970/01/01/02:03:2{n}.5", n, 0, n * step, "imu", XYZW, array, GYRO))

    received = [7401.5, 7402.5, 7403.5]
    is_the_pose(read(text()))
    is_the_pose(read(text(), columns={"time": "time"}), received)
    with pytest.warns(DataWarning, match="stamps are zero"):
        is_the_pose(read(text(step=0)), received)
    near(read(text(-1.0), gyro).values.xyz, GYRO)
    with pytest.raises(FileFormatError, match="the IMU gives no attitude"):
        read(text(-1.0))


def test_the_two_parts_of_a_stamp_may_stand_in_any_order(read):
    header = row(
        "header.stamp.nsecs,Time,header.seq,header.stamp.secs", fields("orientation", "xyzw")
    )
    is_the_pose(read(header + rows(lambda n: (n * 10**7, n + 0.5, n, 5, XYZW))), [5.01, 5.02, 5.03])
