"""A small log in each format, all of one pose, and a way to read one from a string."""

import struct
import warnings
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import pytest

from framesafe.errors import DataWarning
from framesafe.io import read_attitudes, read_rates
from framesafe.io._series.read import read_accelerations
from support import WB, Body, near, rpy, same_rotation

# Roll 10, pitch 20 and yaw 30 degrees, from the page on conventions.
WXYZ = [0.951548524644, 0.038134576475, 0.189307857412, 0.239298337745]
ROTVEC = [0.077525316615, 0.384851568845, 0.486479229981]
TO_BODY = np.array(
    [
        [0.813797681349, 0.469846310393, -0.342020143326],
        [-0.440969610530, 0.882564119259, 0.163175911167],
        [0.378522306370, 0.018028311236, 0.925416578398],
    ]
)
XYZW = [*WXYZ[1:], WXYZ[0]]
POSITION = [1.5, 2, 3]
MILLIMETRES = [1500, 2000, 3000]
GYRO = [0.1, 0.2, 0.3]
FORCE = [0.5, 1, 9.75]
WORLD_IN_BODY = [WXYZ[0], *np.negative(WXYZ[1:]), *(-TO_BODY @ POSITION)]
SECONDS = [0.01, 0.02, 0.03]


def row(*parts, separator=","):
    fields = [field for part in parts for field in (part if np.ndim(part) else [part])]
    return separator.join(f if isinstance(f, str) else f"{f:.12g}" for f in fields) + "\n"


def rows(make, separator=","):
    """Three rows, from the parts that `make` gives for the samples 1, 2 and 3."""
    return "".join(row(*make(n), separator=separator) for n in (1, 2, 3))


def fields(stem, letters):
    return [f"{stem}.{letter}" for letter in letters]


def motive(
    settings="Rotation Type,Quaternion,Length Units,Millimeters", rotation=XYZW, other=False
):
    """The body "wand", and a marker of it. With `other`, a body "base" at rest comes first."""
    names = ["base"] * other + ["wand"]
    axes = [*"XYZW"[: len(rotation)], *"XYZ", ""]
    quantities = ["Rotation"] * len(rotation) + ["Position"] * 3 + ["Mean Marker Error"]
    rest = [0, 0, 0, 1, 0, 0, 0, 0] * other
    return (
        f"Format Version,1.23,Take Name,a,Export Frame Rate,100.000000,{settings}\n\n"
        + row("", "Type", ["Rigid Body"] * len(axes) * len(names), ["Marker"] * 3)
        + row("", "Name", *([name] * len(axes) for name in names), ["wand:1"] * 3)
        + row("", "ID", ["1"] * (len(axes) * len(names) + 3))
        + row("", "", quantities * len(names), ["Position"] * 3)
        + row("Frame", "Time (Seconds)", axes * len(names), [*"XYZ"])
        + rows(lambda n: (n, n / 100, rest, rotation, MILLIMETRES, 0.2, [7, 8, 9]))
    )


VICON_MARKERS = "Trajectories\n100\n,,rig:m1,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n1,0,4,5,6\n"
VICON = (
    "Segments\n100\n,,rig:tool\nFrame,Sub Frame,RX,RY,RZ,TX,TY,TZ\n,,deg,deg,deg,mm,mm,mm\n"
    + rows(lambda n: (n + 1, 0, np.degrees(ROTVEC), MILLIMETRES))
)
ODOMETRY = row(
    "%time,field.header.seq,field.header.stamp,field.header.frame_id,field.child_frame_id",
    fields("field.pose.pose.position", "xyz"),
    fields("field.pose.pose.orientation", "xyzw"),
    fields("field.twist.twist.angular", "xyz"),
)


class Sample(NamedTuple):
    text: str
    has: str = "poses"
    options: dict = {}  # noqa: RUF012


SAMPLES = {
    "tum": Sample(rows(lambda n: (n / 100, POSITION, XYZW), " ")),
    "kitti": Sample(
        rows(lambda n: np.c_[TO_BODY.T, POSITION], " "),
        options={"rate": 100},
    ),
    "euroc": Sample(
        "#timestamp,p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],"
        "q_RS_w [],q_RS_x [],q_RS_y [],q_RS_z []\n" + rows(lambda n: (n * 10**7, POSITION, WXYZ))
    ),
    "px4": Sample(
        "timestamp,rollspeed,pitchspeed,yawspeed,q[0],q[1],q[2],q[3]\n"
        + rows(lambda n: (n * 10**4, GYRO, WXYZ)),
        "attitudes rates",
    ),
    "mavlink": Sample(
        "time,rollspeed,pitchspeed,yawspeed\n" + rows(lambda n: (n / 100, GYRO)), "rates"
    ),
    "csv": Sample("time,qw,qx,qy,qz,x,y,z\n" + rows(lambda n: (n / 100, WXYZ, POSITION))),
    "rostopic": Sample(
        ODOMETRY + rows(lambda n: (n * 10**9, n, n * 10**7, "odom", "base", POSITION, XYZW, GYRO)),
        "poses rates",
    ),
    "xsens": Sample(
        "// Start Time: Unknown\n// Update Rate: 100.0Hz\n"
        "PacketCounter\tSampleTimeFine\tSecond\tAcc_X\tAcc_Y\tAcc_Z\tGyr_X\tGyr_Y\tGyr_Z\t"
        "Quat_q0\tQuat_q1\tQuat_q2\tQuat_q3\n"
        + rows(lambda n: (n + 500, n * 100, "", FORCE, GYRO, WXYZ), "\t"),
        "attitudes rates accelerations",
    ),
    "movella": Sample(
        "sep=,\nDeviceTag:,Left\nOutputRate:,100Hz\n\n"
        "PacketCounter,SampleTimeFine,Euler_X,Euler_Y,Euler_Z,Acc_X,Acc_Y,Acc_Z,Gyr_X,Gyr_Y,Gyr_Z,\n"
        + rows(lambda n: (n, n * 10**4, [10, 20, 30], FORCE, np.degrees(GYRO), ""), ", "),
        "attitudes rates accelerations",
    ),
    "motive": Sample(motive()),
    "vicon": Sample(f"{VICON}\n{VICON_MARKERS}"),
    "colmap": Sample(
        "# Image list with two lines of data per image:\n"
        "#   IMAGE_ID, QW, QX, QY, QZ, TX, TY, TZ, CAMERA_ID, NAME\n"
        "#   POINTS2D[] as (X, Y, POINT3D_ID)\n"
        + rows(
            lambda n: (4 - n, WORLD_IN_BODY, 1, f"a {4 - n}.jpg\n" + "1.5 2.5 -1 " * (n - 1) * 3),
            " ",
        ),
        options={"rate": 100},
    ),
    "kapture": Sample(
        "# kapture format: 1.1\n# timestamp, device_id, qw, qx, qy, qz, tx, ty, tz\n"
        + rows(lambda n: (n * 10, "cam0", WORLD_IN_BODY), ", "),
        options={"format": "kapture", "time_unit": "ms"},
    ),
}


def dataflash(*messages):
    """An ArduPilot log. A message has a name, its own codes and struct's, columns and rows."""
    define = struct.Struct("<3sBB4s16s64s").pack
    log = define(b"\xa3\x95\x80", 0x80, 89, b"FMT", b"BBnNZ", b"Type,Length,Name,Format,Columns")
    for kind, (name, codes, packing, columns, samples) in enumerate(messages, 1):
        length = 3 + struct.calcsize(f"<{packing}")
        log += define(b"\xa3\x95\x80", kind, length, *map(str.encode, (name, codes, columns)))
        log += b"".join(struct.pack(f"<2sB{packing}", b"\xa3\x95", kind, *s) for s in samples)
    return log


def gyro(path, **options):
    return read_rates(path, **options, expressed_in=Body)


def accelerometer(path, *, of, relative_to, **options):
    return read_accelerations(path, of, **options)


@pytest.fixture
def read(tmp_path):
    def read(content, reader=read_attitudes, name="log.txt", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(tmp_path / name, **WB, **options)

    return read


def is_the_pose(series, seconds=SECONDS):
    values = series.values
    same_rotation(getattr(values, "attitude", values), rpy(10, 20, 30), 1e-10)
    if hasattr(values, "position"):
        near(values.position.xyz, POSITION, 1e-10)
    near(series.seconds, seconds, 0)


@contextmanager
def quietly():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        yield
