"""Every log among the real recordings, against NumPy's reader and SciPy."""

import re
import sys
from ast import literal_eval
from decimal import Decimal

import numpy as np
import pytest
from support import WB, Body, World, near, same_rotation

from framesafe import DCM, Quaternion
from framesafe.errors import DataWarning, FileFormatError, InvalidValueError, MissingExtraError
from framesafe.io import read_attitudes, read_poses, read_rates, read_vectors


def table(path, separator=","):
    return np.loadtxt(path, delimiter=separator, skiprows=int(separator == ","))


def stamps(path, power, separator=","):
    lines = path.read_text().splitlines()[separator == "," :]
    return [
        int(Decimal(line.split(separator)[0]).scaleb(power)) for line in lines if line[0] != "#"
    ]


def unit(rows):
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


@pytest.mark.parametrize("name", ["groundtruth", "rgbdslam"])
def test_tum(data, name):
    path = data / f"trajectories/tum_fr1_xyz_{name}.txt"
    poses, rows = read_poses(path, **WB), table(path, None)
    assert poses.nanoseconds.tolist() == stamps(path, 9, None)
    near(poses.values.position.xyz, rows[:, 1:4], 0)
    near(poses.values.attitude.xyzw, unit(rows[:, 4:]))
    assert read_attitudes(path, **WB).values == poses.values.attitude


def test_tum_with_exponents_and_repeated_stamps(data):
    path = data / "trajectories/tum_euroc_V1_02_estimate.txt"
    with pytest.warns(DataWarning, match="dropped 4 rows") as caught:
        poses = read_poses(path, **WB)
    assert [warning.filename for warning in caught] == [__file__]
    last = dict(zip(stamps(path, 9, None), table(path, None)[:, 1:4], strict=True))
    assert poses.nanoseconds.tolist() == list(last)
    near(poses.values.position.xyz, list(last.values()), 0)


def test_kitti(data):
    path, times = (data / f"trajectories/kitti_00_{name}.txt" for name in ("groundtruth", "times"))
    poses = read_poses(path, **WB)
    assert poses.seconds.tolist() == list(range(4541))
    near(poses.values.inverse().matrix[:, :3].reshape(-1, 12), table(path, None), 3e-7)
    assert read_poses(path, **WB, times=times).nanoseconds.tolist() == stamps(times, 9, None)


def test_euroc(data):
    truth, imu = (data / f"imu/euroc_V1_02_{name}.csv" for name in ("groundtruth_40hz", "imu0"))
    poses, rates = read_poses(truth, **WB), read_rates(imu, **WB, expressed_in=Body)
    assert (poses.nanoseconds.tolist(), rates.nanoseconds.tolist()) == (
        stamps(truth, 0),
        stamps(imu, 0),
    )
    near(poses.values.position.xyz, table(truth)[:, 1:4], 0)
    near(poses.values.attitude.wxyz, unit(table(truth)[:, 4:8]))
    near(rates.values.xyz, table(imu)[:, 1:4], 0)
    assert read_poses(truth, **WB, format="euroc") == poses
    assert read_rates(imu, **WB, expressed_in=Body, format="euroc") == rates
    with pytest.raises(FileFormatError, match="no columns are named as gyro rates"):
        read_rates(truth, **WB, expressed_in=Body)


def test_ximu3(data):
    attitudes, inertial = (data / f"imu/ximu3_{name}.csv" for name in ("quaternion", "inertial"))
    near(read_attitudes(attitudes, **WB).values.wxyz, unit(table(attitudes)[:, 1:]))
    rates = read_rates(inertial, **WB, expressed_in=Body)
    near(rates.values.degrees, table(inertial)[:, 1:4], 1e-12)
    assert rates.nanoseconds.tolist() == stamps(inertial, 3)


def test_ximu(data):
    quaternion, matrix, euler = (
        data / f"imu/ximu_00033_{n}.csv" for n in ("quaternion", "matrix", "euler")
    )
    columns = {f"q{letter}": f"Element {n}" for n, letter in enumerate("wxyz", 1)}
    with pytest.warns(DataWarning, match="leave the quaternion out of columns="):
        inverse = read_attitudes(quaternion, of=World, relative_to=Body, columns=columns)
    counted = read_attitudes(quaternion, **WB, columns={"time": None}, rate=256)
    assert counted.values == read_attitudes(quaternion, **WB).values
    for path in (quaternion, matrix, euler):
        series = read_attitudes(path, **WB)
        same_rotation(series.values, inverse.values.inverse(), np.radians(1e-3))
        near(series.seconds, table(path)[:, 0], 0)
    near(
        read_attitudes(matrix, **WB).values.to(DCM).active_matrix.reshape(-1, 9),
        table(matrix)[:, 1:],
        1e-6,
    )


@pytest.mark.parametrize(("name", "first"), [("auav_x21_sample_cut", 4), ("cubeorange_small", 1)])
def test_px4(data, name, first):
    csv, ulog = data / f"px4/{name}_vehicle_attitude_0.csv", data / f"px4/{name}.ulg"
    from_csv = read_attitudes(csv, **WB)
    assert from_csv.nanoseconds.tolist() == stamps(csv, 3)
    near(from_csv.values.wxyz, unit(table(csv)[:, first : first + 4]))
    log = pytest.importorskip("pyulog").ULog(str(ulog))
    attitudes, rates = read_attitudes(ulog, **WB), read_rates(ulog, **WB, expressed_in=Body)
    with pytest.warns(DataWarning, match="xy_valid is false"):
        poses = read_poses(ulog, **WB)
    same_rotation(attitudes.at(from_csv.times), from_csv.values, 2e-7)
    if first == 4:
        near(rates.values.xyz, read_rates(csv, **WB, expressed_in=Body).values.xyz, 2e-7)
        near(rates.values.xyz, table(csv)[:, 1:4], 2e-7)
    else:
        near(rates.values.xyz[:, 2], log.get_dataset("vehicle_angular_velocity").data["xyz[2]"], 0)
    place = log.get_dataset("vehicle_local_position").data
    inside = np.isin(place["timestamp"].astype(np.int64) * 1000, poses.nanoseconds)
    assert inside.mean() > 0.98
    near(poses.values.position.z, place["z"][inside], 0)
    assert poses.values.attitude == attitudes.at(poses.times).to(Quaternion)


def test_faults_in_a_ulog(data, tmp_path, monkeypatch):
    pytest.importorskip("pyulog")
    whole, path = (data / "px4/auav_x21_sample_cut.ulg").read_bytes(), tmp_path / "a.bin"
    for content, words in ((whole[:16], "no vehicle_attitude.q"), (whole[:9], "cannot be read")):
        path.write_bytes(content)
        with pytest.raises(FileFormatError, match=words):
            read_attitudes(path, **WB)
    path.write_bytes(whole[:700_000] + bytes(40) + whole[700_000:])
    with pytest.warns(DataWarning, match="damaged"):
        assert len(read_attitudes(path, **WB, skip_invalid=True)) > 1000
    with pytest.raises(InvalidValueError, match="degrees= does not apply"):
        read_attitudes(path, **WB, degrees=True)
    monkeypatch.setitem(sys.modules, "pyulog", None)
    with pytest.raises(MissingExtraError, match=r"framesafe\[px4\]"):
        read_attitudes(path, **WB)


def hints(error):
    return [literal_eval(hint) for hint in re.findall(r"columns=(\{.*?\})", str(error.value))]


@pytest.mark.parametrize("skip_invalid", [False, True])
def test_arcore_is_not_read_in_the_order_of_tum(data, skip_invalid):
    path, options = data / "trajectories/arcore.txt", WB | {"time_unit": "ns"}
    with pytest.raises(FileFormatError, match=r"520 of 666 rows .* taken for a TUM") as error:
        read_poses(path, **options, skip_invalid=skip_invalid)
    assert "skip_invalid" not in str(error.value)
    poses = read_poses(path, **options, columns=["time", "qx", "qy", "qz", "qw", "x", "y", "z"])
    near(poses.values.attitude.xyzw, unit(table(path, None)[:, 1:5]))
    near(poses.values.position.xyz, table(path, None)[:, 5:], 0)
    with pytest.raises(FileFormatError, match="a time, a quaternion and a position") as error:
        read_poses(path, **options, format="csv")
    assert read_poses(path, **options, columns=hints(error)[1]) == poses


def test_the_hint_for_a_file_of_stk_keeps_every_row(data):
    path = data / "space/stk_quaternions.a"
    with pytest.raises(FileFormatError, match="a time and a quaternion") as error:
        read_attitudes(path, **WB)
    attitudes = read_attitudes(path, **WB, columns=hints(error)[1], time_unit="s")
    rows = np.loadtxt(path, skiprows=9)
    near(attitudes.seconds, rows[:, 0], 0)
    near(attitudes.values.xyzw, unit(rows[:, 1:]))


def test_the_gyros_of_a_ulog_are_chosen_by_their_instance(data):
    path = data / "px4/cubeorange_small.ulg"
    log = pytest.importorskip("pyulog").ULog(str(path))
    for n in range(3):
        options = {"topic": "sensor_gyro", "columns": {axis: axis for axis in "xyz"}}
        vectors = read_vectors(path, Body, **options, body=str(n))
        near(vectors.values.x, log.get_dataset("sensor_gyro", n).data["x"], 0)
