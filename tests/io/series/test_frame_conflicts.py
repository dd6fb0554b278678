"""No reader turns its numbers, so frames that contradict the file get a warning."""

import numpy as np
import pytest

from framesafe import Frame
from framesafe.errors import DataWarning, FileFormatError
from framesafe.frames import ENU, FLU, FRD, NED
from framesafe.io import read_accelerations, read_attitudes, read_poses, read_rates, read_vectors

pytestmark = pytest.mark.filterwarnings("error")
ULOG, BIN = "px4/auav_x21_sample_cut.ulg", "ardupilot/pymavlink_test.BIN"


class Odom(Frame, name="camera_odom_frame"): ...


class Pose(Frame, name="/camera_pose_frame"): ...


class Plain(Frame): ...


@pytest.fixture(params=[(ULOG, "pyulog"), (BIN, "pymavlink")])
def flight(request, data):
    pytest.importorskip(request.param[1])
    return data / request.param[0]


def test_an_autopilots_log_warns_of_frames_with_other_axes(flight):
    with pytest.warns(DataWarning, match="of=FLU has the axes FLU and relative_to=ENU has the"):
        read_attitudes(flight, of=FLU, relative_to=ENU)
    with pytest.warns(DataWarning, match="swap them"):
        read_attitudes(flight, of=NED, relative_to=FRD)
    with pytest.warns(DataWarning, match="the frame NED has the axes NED"):
        read_accelerations(flight, NED)
    with pytest.warns(DataWarning, match="axes of the body.*Pass expressed_in=FRD"):
        read_rates(flight, of=FRD, relative_to=NED, expressed_in=NED)
    assert len(read_rates(flight, of=FLU, relative_to=ENU, expressed_in=FRD))
    assert len(read_attitudes(flight, of=Plain, relative_to=NED))


def test_a_bag_warns_of_a_frame_that_has_another_name(data):
    pytest.importorskip("rosbags")
    bag = data / "bags/realsense_t265.bag"
    with pytest.warns(DataWarning, match="'camera_gyro_optical_frame', but expressed_in=Pose"):
        read_rates(bag, of=Pose, relative_to=Odom, expressed_in=Pose)
    with pytest.warns(DataWarning, match=r"'camera_odom_frame', but relative_to=Frame.named\('map"):
        read_poses(bag, of=Pose, relative_to=Frame.named("map"))
    for body in (Pose, Pose.instance(1), Plain):
        assert len(read_poses(bag, of=body, relative_to=Odom)) == 19


def test_any_three_fields_of_a_ulog_are_those_that_pyulog_gives(data):
    pyulog = pytest.importorskip("pyulog")
    topic, columns = "vehicle_local_position", {"x": "vx", "y": "vy", "z": "vz"}
    fields = pyulog.ULog(str(data / ULOG), [topic]).get_dataset(topic).data
    found = read_vectors(data / ULOG, NED, topic=topic, columns=columns)
    assert (found.values.xyz == np.column_stack([fields[n] for n in columns.values()])).all()
    assert (found.nanoseconds == fields["timestamp"].astype(np.int64) * 1000).all()
    with pytest.raises(FileFormatError, match=r"no field 'v' of.*'vx'"):
        read_vectors(data / ULOG, NED, topic=topic, columns=columns | {"y": "v"})


def test_any_three_fields_of_an_ardupilot_log_are_those_that_pymavlink_gives(data):
    log = pytest.importorskip("pymavlink.DFReader").DFReader_binary(str(data / BIN))
    first = log.recv_match(type="MAG")
    log.close()
    columns = {"x": "MagX", "y": "MagY", "z": "MagZ"}
    found = read_vectors(data / BIN, FRD, topic="MAG", columns=columns)
    assert found[0].xyz.tolist() == [first.MagX, first.MagY, first.MagZ]
    assert found.nanoseconds[0] == first.TimeUS * 1000


def test_read_vectors_lists_the_topics_of_a_flight(flight):
    with pytest.raises(FileFormatError, match="more than one topic: pass topic= with one of"):
        read_vectors(flight, FRD)
