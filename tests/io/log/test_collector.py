"""What the rows of any format are checked for, once they are gathered."""

import numpy as np
import pytest
from support import near
from support.logs import GYRO, POSITION, WXYZ, XYZW, dataflash, gyro, row, rows

from framesafe.errors import DataWarning, FileFormatError
from framesafe.io import read_poses

UNIX = 1_700_000_000
RATES = "time (s),wx (rad/s),wy (rad/s),wz (rad/s)\n"


def in_a_table(microseconds):
    return RATES.replace("(s)", "(us)") + "".join(row(str(t), GYRO) for t in microseconds)


def in_a_binary_log(microseconds):
    pytest.importorskip("pymavlink")
    samples = [(t, *GYRO) for t in microseconds]
    return dataflash(("IMU", "Qfff", "Qfff", "TimeUS,GyrX,GyrY,GyrZ", samples))


@pytest.mark.parametrize("log", [in_a_table, in_a_binary_log])
def test_a_stamp_far_from_the_rest_is_warned_of(read, log):
    stamps = [UNIX * 10**6 + n * 10**4 for n in range(4)]
    with pytest.warns(DataWarning, match=f"leap from 0 s to {UNIX} s after 1 of 5 rows"):
        rates = read(log([0, *stamps]), gyro)
    assert rates.between(UNIX, UNIX + 1) == read(log(stamps), gyro)
    for others in ([0, stamps[0]], [*stamps, stamps[-1] + 86400 * 10**6]):
        with pytest.warns(DataWarning, match="leap"):
            read(log(others), gyro)


@pytest.mark.parametrize("seconds", [[0, 0.001, 0.002, 3000], [0, 60, 120, 86400], [0, 86400]])
def test_a_pause_is_no_leap(read, seconds):
    near(read(RATES + "".join(row(t, GYRO) for t in seconds), gyro).seconds, seconds, 0)


@pytest.mark.parametrize("comment", ["Sample rate: 100 Hz", "sampling_rate=100", "OutputRate,100,"])
def test_stamps_are_compared_with_the_rate_above_any_table(read, comment):
    def text(step):
        return f"# {comment}\n{RATES}" + rows(lambda n: (n * step, GYRO))

    with pytest.warns(DataWarning, match="says 100 Hz, but the times give 0.1 Hz"):
        read(text(10), gyro)
    assert read(text(10), gyro, time_unit="ms") == read(text(0.01), gyro)
    counted = read(text(10), gyro, rate=100, columns={"time": None})
    near(counted.seconds, [0, 0.01, 0.02], 0)
    assert len(read(text(0.001).replace("100", "1 kHz", 1), gyro)) == 3


def test_lost_packets_do_not_contradict_the_rate(read):
    seconds = np.cumsum([1, 1, 2, 2, 1, 3, 2]) / 100
    text = f"# Sample rate: 100 Hz\n{RATES}" + "".join(row(t, GYRO) for t in seconds)
    near(read(text, gyro).seconds, seconds)


def poses(xs):
    return "".join(row(n / 100, x, 0, 0, 0, 0, 0, 1, separator=" ") for n, x in enumerate(xs))


def test_a_run_of_zeros_among_real_rows_is_warned_of(read):
    with pytest.warns(
        DataWarning, match="positions are all zero in the 3 rows from 0.02 s to 0.04"
    ):
        assert len(read(poses([5, 5.1, 0, 0, 0, 5.2]), read_poses)) == 6
    text = RATES + "".join(row(n, x, x, x) for n, x in enumerate([0, 0, 1, 2, 0, 0]))
    with pytest.warns(DataWarning, match=r"values .* from 0 s to 1 s \(the first of 2 runs\)"):
        read(text, gyro)


@pytest.mark.parametrize("xs", [[0, 0, 0], [0, 5, 5], [0, 0, 0, *np.arange(20) ** 2], [-1, 0, 1]])
def test_a_body_may_rest_at_the_origin_or_pass_it(read, xs):
    near(read(poses(xs), read_poses).values.position.x, xs, 0)


def quaternions(good, bad, other):
    lines = [WXYZ] * good + [other] * bad
    return "time,qw,qx,qy,qz\n" + "".join(row(n / 100, q) for n, q in enumerate(lines))


@pytest.mark.parametrize("skip_invalid", [False, True])
@pytest.mark.parametrize("bad", [4, 6000])
def test_where_most_rows_are_no_rotations_the_layout_is_doubted(read, bad, skip_invalid):
    with pytest.raises(FileFormatError, match=r"line 5: .* rows read are invalid.* pass columns=$"):
        read(quaternions(3, bad, [*POSITION, XYZW[0]]), skip_invalid=skip_invalid)


@pytest.mark.parametrize("other", [[0] * 4, ["nan"] * 4, [""] * 4])
def test_rows_in_which_nothing_was_measured_may_be_the_most(read, other):
    with pytest.raises(FileFormatError, match=r"4 of 7 rows .* columns=.* skip_invalid=True$"):
        read(quaternions(3, 4, other))
    with pytest.warns(DataWarning, match="skipped 4 rows .* columns=$"):
        assert len(read(quaternions(3, 4, other), skip_invalid=True)) == 3
