"""Reads logs of attitudes, poses, rates and vectors."""

from typing import Literal

from framesafe._external.dataframes import DataFrame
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
    r"""The attitudes in a log of any known format, or in a table.

    Rows are sorted by time. If a stamp repeats, the last row is kept. One `DataWarning` gives the
    counts, and says if the clock seems to have restarted.

    Rarer cases, by format:

    - **Tables.** Without times, a `packet`, `sample` or `index` column is the count of samples.
      A table with more invalid rotations than valid rows is refused. Empty fields, NaN and
      quaternions of zeros do not count for this rule.
    - **TUM** is not assumed if a comment suggests another order of the columns.
    - **Bags.** Without `topic=`, `/tf` is read only if nothing else fits. An Imu that marks the
      field as absent is skipped. A topic that changes its reference frame is refused. In a ROS
      topic's CSV, such a change is only a warning.
    - **Motive** may write a pose for a body that it lost. So a row without any of the body's
      markers is dropped. If no markers were exported, a row is dropped if it repeats the pose of
      a body that has moved.
    - **Movella.** `SampleTimeFine` counts at 1 MHz on a phone, and at 10 kHz on a PC. The steps
      and the header's `OutputRate` tell which. A PC's log at 1 Hz without this header is read as
      100 Hz: pass `rate=10000, columns={"time": "SampleTimeFine"}`.
    - **Xsens.** The time is `SampleTimeFine` at 10 kHz, or else the counter at the comment's rate.
    - **AEM.** If your frames do not have the file's names, `of` is the frame that comes later in
      this list: an outside frame such as `EME2000` or `LVLH`, an unknown name, `SC_BODY`, a part
      such as `STARTRACKER`. In a tie, it is `REF_FRAME_B`. The command's default names, `body` and
      `world`, never match. Rows outside a segment's usable span are kept, except where another
      segment is usable. Segments in different time systems are refused. A row in a leap second is
      a bad row.

    Args:
        path: The file, by its path or open, or a data frame of pandas or Polars. A bag may be a
            folder, or a list of its parts. An open file is read from its current position, and
            stays open.
        of: The frame whose attitude the file gives, usually the body.
        relative_to: The reference frame, usually the world.
        format: By default, it is recognised from the content.
        columns: A name for every column, such as `["time (ms)", "qw", "qx", "qy", "qz"]`, or
            a column's name or position for some roles, such as `{"qw": "Element 1"}`.
        time_unit: The unit of the times, in place of what the file says.
        degrees: Whether angles are in degrees, in place of what the file says.
        times: A file with one time for each row, as KITTI has. Without any times, rows count
            as seconds.
        skip_invalid: Drop bad rows with a warning, instead of raising `FileFormatError`.
        topic: Which topic of a bag or ULog, or which message of an ArduPilot log or a tlog.
        body: Which body, device or instance, if the file has several.
        rate: Samples per second, where the file counts samples and has no times.

    Examples:
        >>> from io import StringIO
        >>> from framesafe.io import read_attitudes
        >>> csv = StringIO("time (ms),qx,qy,qz,qw\n500,0,0,0.6,0.8\n")  # or a path
        >>> read_attitudes(csv, of=Body, relative_to=World).at(0.5).wxyz
        array([0.8, 0. , 0. , 0.6])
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
    r"""The poses in a file, in metres. The options are those of `read_attitudes`.

    - **ULog and tlog.** The attitude is interpolated at the times of the local positions. In a
      tlog, a position is dropped with a warning if the attitudes around it are more than 1 s and
      three usual steps apart.
    - **kapture.** The poses are inverted only with `format="kapture"`, because your program may
      invert them itself. Otherwise they stay unchanged, with a warning. `format="csv"` keeps them
      unchanged without a warning.
    - **COLMAP.** With `columns=` or `times=`, the same rule holds for `format="colmap"`. There is a
      warning if the numbers of the images do not follow their names. See also `read_views`.

    Examples:
        >>> from io import StringIO
        >>> from framesafe.io import read_poses
        >>> tum = StringIO("0.5 1 2 3 0 0 0 1\n")  # or a path
        >>> print(read_poses(tum, of=Body, relative_to=World)[0].position)
        Point[World]: (1, 2, 3)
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
    """The gyro rates in a file. The options are those of `read_attitudes`.

    In a ULog, they come from `vehicle_angular_velocity`, the older `rollspeed`, or
    `sensor_combined`. In a bag without `topic=`, an Odometry is read only if nothing else fits.
    """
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

    A row with an invalid covariance is a bad row. Covariances that are all zeros get a warning.
    The options are those of `read_attitudes`.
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

    The unit is m/s². If a table names no known unit, the numbers stay unchanged. The options are
    those of `read_attitudes`.

    In a tlog, an IMU with `id` 1 is `topic="HIGHRES_IMU[1]"`. `RAW_IMU` is read only from
    ArduPilot, because MAVLink gives it no unit.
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
    they are fields of `topic`. From a bag, it gives an Imu's accelerometer. It does not take a
    tlog. The options are those of `read_attitudes`.
    """
    check_frame(frame, "frame")
    options = Options(None, columns, time_unit, None, None, skip_invalid, topic, body, rate)
    return read_log(path, "vectors", Frames(frame, frame, frame), options, times)
