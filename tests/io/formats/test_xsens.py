"""Xsens' MT Manager, and the Movella DOT that shares its names."""

import numpy as np
import pytest
from support import WB, near, same_rotation
from support.logs import SAMPLES, TO_BODY, WXYZ, accelerometer, gyro, is_the_pose, row, rows

from framesafe.errors import DataWarning, FileFormatError
from framesafe.io import read_attitudes

MATRIX = [f"Mat[{r}][{c}]" for c in "123" for r in "123"]


@pytest.mark.parametrize(
    ("name", "hertz", "first"),
    [
        ("old", 50, [0.567189, 0.769786, 0.003829, 0.292765]),
        ("awinda", 100, [0.203920, 0.873647, 0.357789, 0.259124]),
    ],
)
def test_real_exports_have_the_rate_of_their_comment(data, name, hertz, first):
    path = data / f"imu/xsens_{name}.txt"
    attitudes = read_attitudes(path, **WB)
    near(attitudes[0].canonical().wxyz, first, 1e-6)
    assert set(np.diff(attitudes.nanoseconds)) == {10**9 // hertz}
    # On average, the accelerometer points up the world's z axis.
    up = (attitudes.values.inverse() @ accelerometer(path, **WB).values).unit().xyz.mean(axis=0)
    near(up, [0, 0, 1], 0.1)
    assert gyro(path, **WB).seconds.tolist() == attitudes.seconds.tolist()


def test_the_three_forms_of_a_real_export_agree(data):
    path = data / "imu/xsens_2022.txt"
    with pytest.raises(FileFormatError, match="pass rate= in Hz"):
        read_attitudes(path, **WB)
    attitudes = read_attitudes(path, **WB, rate=40)
    assert set(np.diff(attitudes.nanoseconds)) == {25_000_000}
    for columns in ({"roll": "Roll"}, {"r11": "Mat[1][1]"}):
        other = read_attitudes(path, **WB, rate=40, columns=columns)
        assert other != attitudes
        same_rotation(other.values, attitudes.values, np.radians(2e-4))


def test_the_matrix_is_written_by_columns(read):
    text = row("// Update Rate: 100Hz\nPacketCounter", MATRIX) + rows(lambda n: (n, *TO_BODY))
    is_the_pose(read(text))
    is_the_pose(read(text, rate=50), [0.02, 0.04, 0.06])


@pytest.mark.parametrize(
    ("header", "period", "step"),
    [
        ("// Update Rate: 100Hz\nPacketCounter,Quat_q0,Quat_q1,Quat_q2,Quat_q3", 2**16, 1),
        ("SampleTimeFine,Quat_q0,Quat_q1,Quat_q2,Quat_q3", 2**32, 100),
        ("SampleTimeFine,Quat_q0,Quat_q1,Quat_q2,Quat_q3", 864_000_000, 100),
        ("SampleTimeFine,Quat_W,Quat_X,Quat_Y,Quat_Z", 2**32, 10_000),
    ],
)
def test_clocks_that_are_known_to_wrap_go_on_without_a_word(read, header, period, step):
    series = read(row(header) + rows(lambda n: ((n - 3) * step % period, WXYZ)))
    assert np.diff(series.nanoseconds).tolist() == [10**7] * 2


def test_a_counter_that_is_chosen_as_the_time_counts_seconds_with_a_warning(read):
    with pytest.warns(DataWarning, match="the file says 100 Hz"):
        is_the_pose(read(SAMPLES["xsens"].text, columns={"time": "PacketCounter"}), [501, 502, 503])


def test_a_time_that_someone_added_is_preferred(read):
    header = "SampleTimeFine,Quat_W,Quat_X,Quat_Y,Quat_Z,time\n"
    is_the_pose(read(header + rows(lambda n: (n, WXYZ, n / 100))))


def test_a_dot_recorded_by_the_pc_software_counts_at_10_khz(data, read):
    text = (data / "imu/movella_dot_pc.csv").read_text("utf-8")
    for content in (text, text.replace("OutputRate: 60", "OutputRate: Unknown")):
        attitudes = read(content)
        assert attitudes.nanoseconds[0] == 1_092_690_300_000
        near(np.diff(attitudes.seconds), 1 / 60, 1e-4)


@pytest.mark.parametrize("ticks", [10**4, 10**6])
@pytest.mark.parametrize(("hertz", "stated"), [(1, True), (4, False), (120, True), (120, False)])
def test_the_steps_of_a_dot_tell_its_two_clocks_apart(read, ticks, hertz, stated):
    top = f"OutputRate:,{hertz}Hz\n" if stated else ""
    header = top + "SampleTimeFine,Quat_W,Quat_X,Quat_Y,Quat_Z\n"
    series = read(header + rows(lambda n: (n * ticks // hertz, WXYZ)))
    near(np.diff(series.seconds), 1 / hertz, 1e-4)


def test_stamps_that_contradict_the_rate_of_a_real_header_are_warned_of(data):
    path = data / "imu/xsens_from_dot.txt"
    with pytest.warns(DataWarning, match="says 100 Hz, but the times give 0.3 Hz.*time_unit="):
        read_attitudes(path, **WB)
    # The DOT sent 60 packets a second, and many were lost.
    steps = np.diff(read_attitudes(path, **WB, time_unit="us").seconds) * 60
    assert set(steps.round(3)) == {1, 2, 3, 4, 5}
