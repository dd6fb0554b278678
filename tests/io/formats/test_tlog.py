import io
import random
import struct

import numpy as np
import pytest
from support import WB, Body, near
from support.logs import (
    FORCE,
    GYRO,
    POSITION,
    SECONDS,
    WXYZ,
    accelerometer,
    gyro,
    quietly,
)

from framesafe import Frame
from framesafe._cli.main import main
from framesafe.errors import DataWarning, FileFormatError, InvalidValueError
from framesafe.io import read_attitudes, read_poses, read_vectors
from framesafe.sequences import RPY

v1 = pytest.importorskip("pymavlink.dialects.v10.ardupilotmega")
v2 = pytest.importorskip("pymavlink.dialects.v20.ardupilotmega")

RECEIVED = 1_700_000_000 * 10**6
ANGLES = np.radians([10, 20, 30])
FLOAT32 = 1e-6
ARDUPILOT, PX4 = 3, 12


def record(name, *fields, sender=(1, 1), dialect=v2, signed=False, received=RECEIVED, **more):
    link = dialect.MAVLink(None, *sender)
    if signed:
        link.signing.secret_key, link.signing.sign_outgoing = bytes(32), True
    return struct.pack(">Q", received) + getattr(link, f"{name}_encode")(*fields, **more).pack(link)


def attitudes(times=(10, 20, 30), angles=ANGLES, **how):
    return b"".join(record("attitude", ms, *angles, *GYRO, **how) for ms in times)


def positions(times=(10, 20, 30), **how):
    return b"".join(record("local_position_ned", ms, *POSITION, 0, 0, 0, **how) for ms in times)


def heartbeat(autopilot, **how):
    return record("heartbeat", 2, autopilot, 0, 0, 0, **how)


def is_the_attitude(series, seconds=SECONDS):
    near(series.values.wxyz, WXYZ, FLOAT32)
    near(series.seconds, seconds, 0)


@pytest.mark.parametrize("how", [{"dialect": v1}, {}, {"signed": True}], ids=str)
def test_each_version_of_the_protocol_is_recognised_among_other_messages(read, how):
    other = record("meminfo", 1, 2, **how)  # not in the common dialect
    log = other + attitudes(**how) + other + positions(**how) + other
    is_the_attitude(read(log))
    is_the_attitude(read(log, format="tlog"))
    near(read(log, gyro).values.xyz, GYRO, FLOAT32)
    poses = read(log, read_poses)
    is_the_attitude(poses.with_values(poses.values.attitude))
    near(poses.values.position.xyz, POSITION)


def test_a_quaternion_has_w_first(read):
    log = b"".join(record("attitude_quaternion", ms, *WXYZ, *GYRO) for ms in (10, 20, 30))
    is_the_attitude(read(log))
    is_the_attitude(read(attitudes(angles=[0, 0, 0]) + log, topic="ATTITUDE_QUATERNION"))


@pytest.mark.parametrize(
    ("name", "time"),
    [("scaled_imu", 10), ("scaled_imu2", 10), ("scaled_imu3", 10), ("raw_imu", 10_000)],
)
def test_an_imu_in_milli_units_gives_si_units(read, name, time):
    log = record(name, time, 0, 500, -1000, 100, 200, 300, 0, 0, 0) + heartbeat(ARDUPILOT)
    near(read(log, gyro).values.xyz, GYRO)
    force = read(log, accelerometer)
    near(force.values.xyz, [0, 4.903325, -9.80665])
    assert force.seconds.tolist() == [0.01]


def test_raw_counts_of_another_autopilot_are_not_taken_for_units(read):
    log = heartbeat(PX4) + attitudes() + record("raw_imu", 1, 0, 0, -2048, 0, 0, 0, 0, 0, 0)
    with pytest.raises(FileFormatError, match="RAW_IMU counts only from ArduPilot"):
        read(log, accelerometer)


def test_imus_that_share_a_message_are_kept_apart(read):
    first = record("highres_imu", 10, *FORCE, *GYRO, *[0] * 8)
    second = record("highres_imu", 20, 1, 2, 3, *GYRO, *[0] * 8, id=1)
    assert read(first + second, accelerometer).values.xyz.tolist() == [FORCE]
    with pytest.raises(FileFormatError, match=r"topic= with one of 'HIGHRES_IMU\[1\]'"):
        read(second, accelerometer)
    chosen = read(first + second, accelerometer, topic="HIGHRES_IMU[1]")
    assert chosen.values.xyz.tolist() == [[1, 2, 3]]


@pytest.mark.parametrize("other", [(2, 1), (1, 154)])
def test_systems_and_components_are_never_mixed(read, other):
    log = heartbeat(8, sender=(255, 190)) + attitudes()
    is_the_attitude(read(log))
    log += attitudes(angles=[0, 0, 0], sender=other) + positions(sender=other)
    name = "{}/{}".format(*other)
    with pytest.raises(FileFormatError, match=f"pass body= with one of '1/1', '{name}'"):
        read(log)
    is_the_attitude(read(log, body="1/1"))
    near(read(log, read_poses, body=name).values.attitude.wxyz, [1, 0, 0, 0])
    with pytest.raises(FileFormatError, match="no positions in LOCAL_POSITION_NED"):
        read(log, read_poses, body="1/1")


def test_a_pose_has_the_attitude_at_its_time_but_none_from_across_a_dropout(read):
    turning = b"".join(attitudes([ms], [0, 0, ms / 1e4]) for ms in (0, 100, 200, 300, 9000))
    with pytest.warns(DataWarning, match="dropped 1 of 2 positions"):
        poses = read(turning + positions([150, 5000, 9500]), read_poses)
    near(poses.values.attitude.to(RPY).radians, [[0, 0, 0.015]], FLOAT32)
    with pytest.raises(FileFormatError, match="no position has attitudes"):
        read(turning + positions([9500]), read_poses)


def test_the_time_of_receipt_runs_on_through_a_restart(read):
    times = [*range(100, 200, 10), 10, 20]
    log = b"".join(attitudes([ms], received=RECEIVED + n * 10**6) for n, ms in enumerate(times))
    with pytest.warns(DataWarning, match=r"restart.*pass columns=\{'time': 'timestamp'\}$"):
        read(log)
    is_the_attitude(read(log, columns={"time": "timestamp"}), 1_700_000_000 + np.arange(12))
    with pytest.raises(InvalidValueError, match="its own columns"):
        read(log, columns={"time": "roll"})


def test_damaged_and_cut_records_are_passed_over_with_a_warning(read):
    bad = bytearray(attitudes([25]))
    bad[24] ^= 1
    for log in (
        attitudes([10, 20]) + bad + attitudes([30]),
        attitudes([10, 20]) + b"\xfe\0" * 500 + attitudes([30]),
        attitudes() + attitudes([40])[:-3],
    ):
        with pytest.warns(DataWarning, match="bytes of the log were passed over"):
            is_the_attitude(read(log))
    with pytest.warns(DataWarning, match="4 damaged"):
        is_the_attitude(read(b"junk" + attitudes(), format="tlog"))


def test_random_damage_gives_our_error_or_only_true_samples(read):
    rng, whole, survivors = random.Random(0), attitudes(range(20)) + positions(range(20)), 0
    for _ in range(100):
        at = rng.randrange(len(whole))
        log = whole[:at] + rng.randbytes(rng.randrange(9)) + whole[at + rng.choice([1, 9, 2000]) :]
        try:
            with quietly():
                series = read(log)
        except FileFormatError:
            continue
        near(series.values.wxyz, WXYZ, FLOAT32)
        survivors += 1
    assert survivors > 80


def test_what_a_log_lacks_is_named(read):
    with pytest.raises(FileFormatError, match="no message with an attitude"):
        read(heartbeat(PX4))
    with pytest.raises(FileFormatError, match="no record of a MAVLink"):
        read("time,qw,qx,qy,qz\n", format="tlog")
    with pytest.raises(FileFormatError, match="in AHRS2: pass topic= with one of 'ATTITUDE'"):
        read(attitudes(), topic="AHRS2")
    with pytest.raises(FileFormatError, match="damaged time"):
        read(record("highres_imu", 2**63, *[0] * 14), gyro)
    with pytest.raises(FileFormatError, match="gives only attitudes"):
        read_vectors(io.BytesIO(attitudes()), Body)


def test_a_name_that_looks_like_an_address_is_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("socket.socket", lambda *_: pytest.fail("a socket was opened"))
    with pytest.raises(OSError, match="udp:flight"):
        read_attitudes("udp:flight", **WB, format="tlog")


def test_other_axes_than_frd_get_a_warning():
    class Base(Frame, axes="FLU"): ...

    with pytest.warns(DataWarning, match="FRD body in NED"):
        read_attitudes(io.BytesIO(attitudes()), of=Base, relative_to=WB["relative_to"])


def test_a_real_log_gives_what_pymavlinks_own_reader_gives(data):
    path = data / "ardupilot/simulated_vtol.tlog"
    log = pytest.importorskip("pymavlink.mavutil").mavlogfile(str(path))
    theirs = sorted(
        (m.time_boot_ms, m.roll, m.pitch, m.yaw)
        for m in iter(log.recv_msg, None)
        if m.get_type() == "ATTITUDE"
    )
    log.close()
    with pytest.warns(DataWarning, match="sorted 1 row"):
        ours = read_attitudes(path, **WB)
    assert len(ours) == 888
    assert (ours.nanoseconds // 10**6).tolist() == [row[0] for row in theirs]
    near(ours.values.to(RPY).radians, np.array(theirs)[:, 1:], 1e-14)
    near(ours[0].to(RPY).radians, [-0.024653664, 0.002518676, 2.450032234], 1e-9)


def test_check_finds_a_real_log_consistent_and_its_inverse_wrong(data, capsys):
    path = str(data / "ardupilot/simulated_vtol.tlog")
    assert main(["check", path]) == 0
    assert "agree with the gyro and the accelerometer" in capsys.readouterr().out
    assert main(["check", path, "--invert"]) == 3


def test_check_takes_the_sensors_from_the_chosen_vehicle(data, tmp_path):
    log = (data / "ardupilot/simulated_vtol.tlog").read_bytes() + attitudes(sender=(1, 154))
    (tmp_path / "a").write_bytes(log)
    assert main(["check", str(tmp_path / "a"), "--body", "1/1"]) == 0
