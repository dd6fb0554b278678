"""Reads logs of attitudes, poses, rates and vectors."""

from typing import Literal

from framesafe._edges.dataframes import DataFrame
from framesafe._frame import A, B, E, check_frame
from framesafe._time.series import Series
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.twist import Twist
from framesafe._values.rotations.quaternion import Quaternion
from framesafe.io._files.streams import File, Files
from framesafe.io._log.collector import Frames
from framesafe.io._log.options import Columns, Options
from framesafe.io._series.opening import read_log
from framesafe.uncertainty import UncertainTransform

_Format = Literal[
    "aem",
    "ardupilot",
    "bag",
    "colmap",
    "csv",
    "euroc",
    "kapture",
    "kitti",
    "mavlink",
    "motive",
    "movella",
    "px4",
    "rostopic",
    "tlog",
    "tum",
    "ulog",
    "vicon",
    "xsens",
]
_TimeUnit = Literal["s", "ms", "us", "ns"]


def read_attitudes(
    path: Files | DataFrame,
    *,
    of: type[B],
    relative_to: type[A],
    format: _Format | None = None,
    columns: Columns | None = None,
    time_unit: _TimeUnit | None = None,
    degrees: bool | None = None,
    times: File | None = None,
    skip_invalid: bool = False,
    topic: str | None = None,
    body: str | None = None,
    rate: float | None = None,
) -> Series[Quaternion[A, B]]:
    """The attitudes in a log of any known format, or in a table.

    Rows are sorted, and of a repeated stamp the last is kept, with a `DataWarning`.

    Args:
        path: The file, by its path or open, or a data frame of pandas or Polars. A bag may be a
            folder, or a list of its parts.
        of: The frame whose attitude the file gives, usually the body.
        relative_to: The frame that it is given in.
        format: Recognised from the content, unless it is given.
        columns: A name for every column, such as `["time (ms)", "qw", "qx", "qy", "qz"]`, or
            a column's name or position for some roles, such as `{"qw": "Element 1"}`.
        time_unit: The unit of the times, in place of what the file says.
        degrees: Whether angles are in degrees, in place of what the file says.
        times: A file with one time for each row, as KITTI has. Without any times, rows count
            as seconds.
        skip_invalid: Drop bad rows with a warning, where they would be a `FileFormatError`.
        topic: Which topic of a bag or ULog, or which message of an ArduPilot log or a tlog.
        body: Which one, where the file has several bodies or devices.
        rate: Samples per second, where the file counts samples and has no times.
    """
    options = Options(format, columns, time_unit, degrees, None, skip_invalid, topic, body, rate)
    return read_log(path, "attitudes", Frames(of, relative_to, of), options, times)


def read_poses(
    path: Files | DataFrame,
    *,
    of: type[B],
    relative_to: type[A],
    format: _Format | None = None,
    columns: Columns | None = None,
    time_unit: _TimeUnit | None = None,
    degrees: bool | None = None,
    times: File | None = None,
    skip_invalid: bool = False,
    topic: str | None = None,
    body: str | None = None,
    rate: float | None = None,
) -> Series[Transform[A, B]]:
    """The poses in a file, in metres. The options are those of `read_attitudes`.

    From a ULog or a tlog, they are the local positions with the attitude interpolated at their
    times.
    """
    options = Options(format, columns, time_unit, degrees, None, skip_invalid, topic, body, rate)
    return read_log(path, "poses", Frames(of, relative_to, of), options, times)


def read_rates(
    path: Files | DataFrame,
    *,
    of: type[B],
    relative_to: type[A],
    expressed_in: type[E],
    format: _Format | None = None,
    columns: Columns | None = None,
    time_unit: _TimeUnit | None = None,
    degrees: bool | None = None,
    times: File | None = None,
    skip_invalid: bool = False,
    topic: str | None = None,
    body: str | None = None,
    rate: float | None = None,
) -> Series[AngularVelocity[A, B, E]]:
    """The gyro rates in a file. The options are those of `read_attitudes`."""
    options = Options(format, columns, time_unit, degrees, None, skip_invalid, topic, body, rate)
    return read_log(path, "rates", Frames(of, relative_to, expressed_in), options, times)


def read_twists(
    path: Files,
    *,
    of: type[B],
    relative_to: type[A],
    skip_invalid: bool = False,
    topic: str | None = None,
    body: str | None = None,
) -> Series[Twist[A, B, B]]:
    """The twists of a ROS bag's Odometry. The options are those of `read_attitudes`."""
    options = Options(skip_invalid=skip_invalid, topic=topic, body=body)
    return read_log(path, "twists", Frames(of, relative_to, of), options)


def read_uncertain_poses(
    path: Files,
    *,
    of: type[B],
    relative_to: type[A],
    skip_invalid: bool = False,
    topic: str | None = None,
    body: str | None = None,
) -> Series[UncertainTransform[A, B]]:
    """The poses of a ROS bag's Odometry or PoseWithCovariance(Stamped), with their covariances.

    A row whose covariance is not valid is a bad one. The options are those of `read_attitudes`.
    """
    options = Options(skip_invalid=skip_invalid, topic=topic, body=body)
    return read_log(path, "uncertain poses", Frames(of, relative_to, of), options)


def read_accelerations(
    path: Files | DataFrame,
    frame: type[E],
    *,
    format: _Format | None = None,
    columns: Columns | None = None,
    time_unit: _TimeUnit | None = None,
    times: File | None = None,
    skip_invalid: bool = False,
    topic: str | None = None,
    body: str | None = None,
    rate: float | None = None,
) -> Series[Vector[E]]:
    """What an accelerometer measured, in the axes of `frame`: at rest, it points up.

    The unit is m/s², unless a table names none that is known: then the numbers stay as they
    are. The options are those of `read_attitudes`.
    """
    check_frame(frame, "frame")
    options = Options(format, columns, time_unit, None, None, skip_invalid, topic, body, rate)
    return read_log(path, "accelerations", Frames(frame, frame, frame), options, times)


def read_vectors(
    path: Files | DataFrame,
    frame: type[E],
    *,
    columns: Columns | None = None,
    time_unit: _TimeUnit | None = None,
    times: File | None = None,
    skip_invalid: bool = False,
    topic: str | None = None,
    body: str | None = None,
    rate: float | None = None,
) -> Series[Vector[E]]:
    """Any three columns of a table, such as a magnetometer's, in the file's own unit.

    Choose them as in `columns={"x": "mx", "y": "my", "z": "mz"}`. In a ULog or an ArduPilot log,
    they are fields of `topic`. From a bag, it gives an Imu's accelerometer. The options are those
    of `read_attitudes`.
    """
    check_frame(frame, "frame")
    options = Options(None, columns, time_unit, None, None, skip_invalid, topic, body, rate)
    return read_log(path, "vectors", Frames(frame, frame, frame), options, times)
