"""PX4's ULog, and the CSV that is made from it."""

import struct
from string import digits

import pytest
from support import near
from support.logs import FORCE, GYRO, POSITION, WXYZ, accelerometer, gyro, is_the_pose, rows

from framesafe.errors import DataWarning, FileFormatError, InvalidValueError
from framesafe.io import read_attitudes, read_poses

CODES = {"uint64_t": "Q", "double[4]": "4d", "double[3]": "3d", "double": "d", "uint8_t": "B"}
SAMPLED = {"columns": {"time": "timestamp_sample"}}


def ulog(**topics):
    """From the fields of each topic, and a function that gives its samples 1, 2 and 3.

    A name that ends in a digit is that instance of the topic.
    """
    pytest.importorskip("pyulog")

    def message(kind, body):
        return struct.pack("<Hc", len(body), kind) + body

    log = b"ULog\x01\x12\x35\x00" + bytes(8)
    for name, (fields, _) in topics.items():
        name = name.rstrip(digits)
        log += message(b"F", f"{name}:uint64_t timestamp;{fields};".encode())
    for number, (name, (fields, sample)) in enumerate(topics.items()):
        instance = int(name[-1]) if name[-1] in digits else 0
        log += message(b"A", struct.pack("<BH", instance, number) + name.rstrip(digits).encode())
        codes = "".join(CODES[field.split()[0]] for field in fields.split(";"))
        for n in (1, 2, 3):
            log += message(b"D", struct.pack(f"<HQ{codes}", number, *sample(n)))
    return log


def attitude(resets=(0, 0, 0)):
    fields = "uint64_t timestamp_sample;double[4] q;uint8_t quat_reset_counter"
    return fields, lambda n: (n * 10**4, n * 10**3, *WXYZ, resets[n - 1])


def position(start=0, valid=1):
    fields = "double x;double y;double z;uint8_t xy_valid"
    return fields, lambda n: (start + n * 10**4, *POSITION, valid or n > 1)


def test_the_time_of_sampling_is_an_option(read):
    log = ulog(vehicle_attitude=attitude(), vehicle_local_position=position())
    table = "timestamp,timestamp_sample,q[0],q[1],q[2],q[3]\n"
    for content in (log, table + rows(lambda n: (n * 10**4, n * 10**3, WXYZ))):
        is_the_pose(read(content))
        is_the_pose(read(content, **SAMPLED), [0.001, 0.002, 0.003])
    with pytest.raises(FileFormatError, match="vehicle_local_position has no timestamp_sample"):
        read(log, read_poses, **SAMPLED)
    with pytest.raises(InvalidValueError, match="timestamp_sample"):
        read(log, columns={"qw": 0})


def test_a_reset_of_the_estimator_is_warned_of(read):
    with pytest.warns(DataWarning, match=r"quat_reset_counter steps at 0.03 s$"):
        is_the_pose(read(ulog(vehicle_attitude=attitude((4, 4, 5)))))
    table = "timestamp,q[0],q[1],q[2],q[3],quat_reset_counter\n"
    with pytest.warns(DataWarning, match="quat_reset_counter steps"):
        is_the_pose(read(table + rows(lambda n: (n * 10**4, WXYZ, n // 3))))


def test_positions_that_are_invalid_or_at_other_times(read):
    def poses(**options):
        log = ulog(vehicle_attitude=attitude(), vehicle_local_position=position(**options))
        return read(log, read_poses)

    is_the_pose(poses())
    with pytest.warns(DataWarning, match="xy_valid is false in 1 of 3"):
        is_the_pose(poses(valid=0))
    with pytest.raises(FileFormatError, match=r"0.01 to 0.03 s, and the positions from 1.01 to"):
        poses(start=10**6)


def test_other_topics(read):
    log = ulog(
        vehicle_attitude_groundtruth=attitude(),
        vehicle_acceleration=("double[3] xyz", lambda n: (n, *FORCE)),
        sensor_combined=("double[3] gyro_rad", lambda n: (n, *GYRO)),
        cpuload=("double load", lambda n: (n, 0.5)),
    )
    is_the_pose(read(log, topic="vehicle_attitude_groundtruth"))
    near(read(log, gyro).values.xyz, GYRO)
    near(read(log, accelerometer).values.xyz, FORCE)
    with pytest.raises(FileFormatError, match="the log has no"):
        read(log, gyro, topic="vehicle_acceleration")
    with pytest.raises(FileFormatError, match=r"one of '[a-z_]+', '[a-z_]+', '[a-z_]+'$"):
        read(log, topic="attitude")


def test_an_instance_of_a_topic_is_chosen_as_a_body(read):
    is_the_pose(read(ulog(estimator_attitude1=attitude()), topic="estimator_attitude"))
    level = "double[4] q", lambda n: (n, 1, 0, 0, 0)
    turned = "double[4] q", lambda n: (n * 10**4, *WXYZ)
    log = ulog(vehicle_attitude1=turned, vehicle_attitude0=level)
    near(read(log).values.angle, 0)
    is_the_pose(read(log, body="1"))
    with pytest.raises(FileFormatError, match=r"pass body= with one of '0', '1'$"):
        read(log, body="2")


@pytest.mark.parametrize("reader", [read_attitudes, read_poses])
def test_a_reset_of_the_odometry_is_warned_of_once(read, reader):
    fields = "double[4] q;double[3] position;uint8_t reset_counter"
    log = ulog(vehicle_odometry=(fields, lambda n: (n * 10**4, *WXYZ, *POSITION, n // 3)))
    with pytest.warns(DataWarning, match=r" reset_counter steps at 0.03 s$") as caught:
        is_the_pose(read(log, reader, topic="vehicle_odometry"))
    assert len(caught) == 1
    table = "timestamp,x,y,z,q[0],q[1],q[2],q[3],reset_counter\n"
    with pytest.warns(DataWarning, match=" reset_counter steps"):
        is_the_pose(read(table + rows(lambda n: (n * 10**4, POSITION, WXYZ, n // 3)), reader))
