import random
import sys

import numpy as np
import pytest
from support import WB, Body, near
from support.logs import (
    FORCE,
    GYRO,
    POSITION,
    WXYZ,
    accelerometer,
    dataflash,
    gyro,
    is_the_pose,
    quietly,
)

from framesafe.errors import DataWarning, FileFormatError, MissingExtraError
from framesafe.io import read_attitudes, read_poses, read_vectors
from framesafe.io._formats.ardupilot import dataflash as container
from framesafe.sequences import RPY

DFReader = pytest.importorskip("pymavlink.DFReader")

ROUNDS = 150
TIMES = (10_000, 20_000, 30_000)
ATT = ("ATT", "QccC", "QhhH", "TimeUS,Roll,Pitch,Yaw", [(t, 1000, 2000, 3000) for t in TIMES])
IMU = (
    *("IMU", "QBffffff", "QBffffff", "TimeUS,I,GyrX,GyrY,GyrZ,AccX,AccY,AccZ"),
    [(t, n, *np.add(GYRO, n), *FORCE) for t in TIMES for n in (1, 0)],
)
XKF1 = (
    *("XKF1", "QBccCfff", "QBhhHfff", "TimeUS,C,Roll,Pitch,Yaw,PN,PE,PD"),
    [(t, 0, 1000, 2000, 3000, *POSITION) for t in TIMES],
)
XKQ = ("XKQ", "Qdddd", "Qdddd", "TimeUS,Q1,Q2,Q3,Q4", [(t, *WXYZ) for t in TIMES])
LOG = dataflash(ATT, IMU, XKF1, XKQ)


def test_a_real_log_agrees_with_pymavlinks_reader(data):
    path = data / "ardupilot/pymavlink_test.BIN"
    theirs = DFReader.DFReader_binary(str(path))
    messages = list(iter(theirs.recv_msg, None))
    theirs.close()

    def columns(name, *fields):
        return [[getattr(m, f) for f in fields] for m in messages if m.get_type() == name]

    attitudes = read_attitudes(path, **WB)
    angles = attitudes.values.to(RPY).wrapped(positive=True).degrees
    near(angles[0], [360 - 7.18, 2.58, 337.1], 1e-12)
    near(angles[:, [0, 2]], np.mod(columns("ATT", "Roll", "Yaw"), 360), 1e-12)
    assert (attitudes.nanoseconds[:, None] // 1000).tolist() == columns("ATT", "TimeUS")
    near(gyro(path, **WB, topic="IMU2").values.xyz, columns("IMU2", "GyrX", "GyrY", "GyrZ"), 0)
    near(accelerometer(path, **WB).values.xyz, columns("IMU", "AccX", "AccY", "AccZ"), 0)
    poses = read_poses(path, **WB)
    near(poses.values.position.xyz, columns("NKF1", "PN", "PE", "PD"), 0)
    # The estimator's quaternion is that of the board, which differs by the trim.
    trim = {m.Name: m.Value for m in messages if m.get_type() == "PARM"}
    board = read_attitudes(path, **WB, topic="NKQ1").values
    near(
        board.angle_to(poses.values.attitude),
        np.hypot(trim["AHRS_TRIM_X"], trim["AHRS_TRIM_Y"]),
        4e-4,
    )


def test_messages_and_instances(read, monkeypatch):
    monkeypatch.setattr(container, "_CHUNK", 41)
    is_the_pose(read(LOG + bytes(100)))
    is_the_pose(read(LOG, read_poses))
    is_the_pose(read(LOG, topic="XKQ"))
    is_the_pose(
        read(dataflash(("ATT", "IccC", "IhhH", "TimeMS,Roll,Pitch,Yaw", ATT[4]))), [10, 20, 30]
    )
    near(read(LOG, gyro).values.xyz, GYRO, 1e-7)
    near(read(LOG, gyro, body="1").values.xyz, np.add(GYRO, 1), 1e-7)


@pytest.mark.parametrize(
    ("log", "options", "words"),
    [
        (LOG, {"topic": "GPS"}, "no topic 'GPS'"),
        (
            LOG,
            {"topic": "IMU"},
            "no attitudes in IMU: pass topic= with one of 'ATT', 'XKF1', 'XKQ'$",
        ),
        (dataflash(XKQ), {}, "no attitudes in ATT: pass topic= with one of 'XKQ'$"),
        (LOG, {"reader": gyro, "body": "2"}, "one of '0', '1'"),
        (LOG, {"body": "0"}, "no instances"),
        (dataflash((*ATT[:4], [(2**63, 0, 0, 0)])), {}, "damaged TimeUS"),
        (b"text", {"format": "ardupilot"}, "no attitudes"),
    ],
    ids=range(7),
)
def test_what_a_log_lacks_is_named(read, log, options, words):
    with pytest.raises(FileFormatError, match=words):
        read(log, **options)


def test_damage_is_passed_over_with_a_warning(read):
    with pytest.warns(DataWarning, match="7 damaged bytes"):
        is_the_pose(read(LOG[:178] + b"\xa3\x95\x77junk" + LOG[178:]))
    with pytest.warns(DataWarning, match="'XKQ' were passed over"):
        is_the_pose(read(LOG.replace(b"Qdddd", b"Qddd?")))


def test_damage_gives_our_error_or_a_series(read):
    rng, refused = random.Random(0), 0
    for _ in range(ROUNDS):
        log = bytearray(LOG[: rng.choice([len(LOG), rng.randrange(4, len(LOG))])])
        for _ in range(rng.choice([1, 5, 40])):
            log[rng.randrange(3, len(log))] = rng.choice([0, 1, 255, 97, rng.randrange(256)])
        try:
            with quietly():
                assert len(read(bytes(log), rng.choice([read_attitudes, read_poses, gyro])))
        except FileFormatError:
            refused += 1
    assert 0 < refused < ROUNDS


def test_the_extra_is_named(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pymavlink.DFReader", None)
    with pytest.raises(MissingExtraError, match=r"framesafe\[ardupilot\]"):
        read(LOG)


def test_the_integral_term_of_a_real_pid_message_is_no_instance(data):
    path = data / "ardupilot/pymavlink_test.BIN"
    theirs = DFReader.DFReader_binary(str(path))
    terms = [[m.P, m.I, m.D] for m in iter(lambda: theirs.recv_match(type="PIDP"), None)]
    theirs.close()
    ours = read_vectors(path, Body, topic="PIDP", columns={"x": "P", "y": "I", "z": "D"})
    assert ours.values.xyz.tolist() == terms


@pytest.mark.parametrize(
    ("code", "packing", "name", "values", "units", "body", "expected"),
    [
        ("f", "f", "I", (0.5, 1.5), None, None, [0, 1, 2, 3]),
        ("B", "B", "I", (0, 1), b"s----", None, [0, 1, 2, 3]),
        ("B", "B", "IMU", (0, 1), b"s#---", None, [0, 2]),
        ("B", "B", "Instance", (0, 1), b"s#---", "1", [1, 3]),
        ("n", "4s", "Name", (b"a", b"b"), b"s#---", "b", [1, 3]),
    ],
)
def test_fmtu_marks_the_field_of_instances(
    tmp_path, code, packing, name, values, units, body, expected
):
    samples = [(n, values[n % 2], n, 1, 1) for n in range(4)]
    message = ("ANY", f"Q{code}fff", f"Q{packing}fff", f"TimeUS,{name},X,Y,Z", samples)
    marks = [(0, 1, units, b"")] if units else []
    fmtu = ("FMTU", "QBNN", "QB16s16s", "TimeUS,FmtType,UnitIds,MultIds", marks)
    (path := tmp_path / "a.bin").write_bytes(dataflash(message, fmtu))
    columns = {"x": "X", "y": "Y", "z": "Z"}
    near(read_vectors(path, Body, topic="ANY", columns=columns, body=body).values.x, expected, 0)
