import re

import numpy as np
import pytest
from support import WB, near
from support.logs import GYRO, accelerometer, gyro, is_the_pose, row, rows

from framesafe import DCM, Quaternion
from framesafe.errors import DataWarning, FileFormatError, InvalidValueError
from framesafe.interop import from_dataframe
from framesafe.io import read_attitudes

ROLL_PITCH_YAW = [0.3, 0.2, 0.1]
WXYZ = [0.98185617, 0.09115755, 0.1534393, 0.06407135]
BARE = "time,attitude.roll,attitude.pitch,attitude.yaw"


def xyz(pattern):
    return ",".join(pattern.format(axis) for axis in "XYZ")


HEADERS = {
    "SensingKit": f"{BARE},{xyz('rotationRate.{}')},{xyz('userAcceleration.{}')}",
    "SensorLog": "motionTimestamp_sinceReboot(s),motionRoll(rad),motionPitch(rad),motionYaw(rad),"
    f"{xyz('motionRotationRate{}(rad/s)')},{xyz('motionUserAcceleration{}(G)')}",
    "OxIOD": "Time,attitude_roll(radians),attitude_pitch(radians),attitude_yaw(radians),"
    f"{xyz('rotation_rate_{}(radians/s)')},{xyz('user_acc_{}(G)')}",
    "plain angles": f"t,roll_rad,pitch_rad,yaw_rad,{xyz('rotationRate{}')},{xyz('gravity{}')}",
}
NUMBERS = rows(lambda n: (n / 100, ROLL_PITCH_YAW, GYRO, 0, 0, -1))


@pytest.mark.parametrize("header", HEADERS.values(), ids=HEADERS)
def test_core_motion_is_known_in_each_spelling(read, header):
    text = row(header) + NUMBERS
    near(read(text).values.wxyz, WXYZ, 1e-8)
    near(read(NUMBERS, columns=header.split(",")).values.wxyz, WXYZ, 1e-8)
    near(read(text, gyro).values.xyz, GYRO)
    with pytest.raises(FileFormatError, match="point down at rest"):
        read(text, accelerometer)
    with pytest.warns(DataWarning, match="were read as RPY"):
        read(text, columns={"roll": 1, "pitch": 2, "yaw": 3})


def test_roll_is_about_y_and_pitch_is_about_x_as_gravity_shows(read):
    roll, pitch, yaw = np.random.default_rng(0).uniform(-1, 1, (3, 20)) * [[3], [1.5], [3]]
    gravity = np.c_[np.cos(pitch) * np.sin(roll), -np.sin(pitch), -np.cos(pitch) * np.cos(roll)]
    numbers = np.c_[np.arange(20), roll, pitch, yaw, gravity, gravity]
    attitudes = read(row(HEADERS["plain angles"]) + "".join(map(row, numbers))).values
    near(-attitudes.to(DCM).matrix[:, :, 2], gravity, 1e-10)


def test_sensorlogs_gyro_is_not_part_of_its_quaternion(read):
    header = row(HEADERS["SensorLog"], xyz("gyroRotation{}(rad/s)"), xyz("motionQuaternion{}(R)"))
    text = header.replace("\n", ",motionQuaternionW(R)\n") + row(0, [0] * 12, WXYZ[1:], WXYZ[0])
    near(read(text).values.wxyz, WXYZ, 1e-8)


def test_apples_names_alone_get_a_warning_whose_remedy_gives_rpy(read):
    with pytest.warns(DataWarning, match="taken for Apple's Core Motion") as caught:
        near(read(row(BARE) + row(0, ROLL_PITCH_YAW)).values.wxyz, WXYZ, 1e-8)
    columns = eval(re.search(r"columns=(.*)", str(caught[0].message))[1])
    text = row(BARE) + rows(lambda n: (n / 100, 10, 20, 30))
    is_the_pose(read(text, columns=columns, degrees=True))
    columns = {f"IntrinsicZXY_{n}": 4 - n for n in (1, 2, 3)}
    near(read(row(BARE) + row(0, ROLL_PITCH_YAW), columns=columns).values.wxyz, WXYZ, 1e-8)


@pytest.mark.parametrize("stem", ["ATTITUDE.", "attitude_", "Attitude."])
def test_a_drones_names_are_still_rpy(read, stem):
    text = row(BARE.replace("attitude.", stem)) + rows(lambda n: (n / 100, 10, 20, 30))
    is_the_pose(read(text, degrees=True))


def test_angles_that_an_app_renamed_need_their_unit(read):
    with pytest.raises(FileFormatError, match="does not give its unit"):
        read(row(HEADERS["plain angles"].replace("_rad", "")) + NUMBERS)


def test_sensor_logger_is_read_only_by_its_quaternion(read):
    header, numbers = (
        "time,seconds_elapsed,roll,pitch,yaw",
        ("1700000000000000000", 0, 0.3, -0.2, -0.1),
    )
    near(read(row(header, "qw,qx,qy,qz") + row(*numbers, WXYZ)).values.wxyz, WXYZ, 1e-8)
    with pytest.raises(FileFormatError, match="Sensor Logger"):
        read(row(header) + row(*numbers), degrees=False)


def test_from_dataframe_sends_a_phones_angles_to_the_reader():
    names = HEADERS["OxIOD"].split(",")
    table = pytest.importorskip("pandas").DataFrame(
        [[0.5, *ROLL_PITCH_YAW, *GYRO * 2]], columns=names
    )
    with pytest.raises(InvalidValueError, match="to read_attitudes"):
        from_dataframe(table, Quaternion, **WB)
    near(read_attitudes(table, **WB).values.wxyz, WXYZ, 1e-8)
