import numpy as np
import pytest
from support import near
from support.logs import accelerometer, gyro

from framesafe.errors import DataWarning, FileFormatError

LOG = """GYROFLOW IMU LOG
version,1.3
orientation,YxZ
timestamp,1644159993
tscale,0.001
gscale,0.00025
ascale,0.0005
t,gx,gy,gz,ax,ay,az
1,56,100,202,0,-1000,2000
"""
RATE = [0.014, 0.025, 0.0505]
FORMS = {
    "as written": LOG,
    "the other title": LOG.replace("GYROFLOW", "CAMERA"),
    "no title": LOG.partition("\n")[2],
    "other names": LOG.replace("gx,gy,gz", "rx,ry,rz"),
    "a spreadsheet": LOG.replace(",", ";").replace(".", ",").replace("5\n", "5;;;;;\n"),
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_the_scales_are_applied(read, text):
    rates = read(text, gyro)
    assert rates.nanoseconds.tolist() == [10**6]
    near(rates.values.xyz, RATE)
    near(read(text, accelerometer).values.xyz, np.multiply([0, -0.5, 1], 9.80665))


@pytest.mark.parametrize(
    ("tscale", "count", "nanoseconds"),
    [
        ("1e-6", 1700000000000001, 1700000000000001000),
        ("0.0025", 3, 7500000),
        ("1", 0.5, 5 * 10**8),
    ],
)
def test_times_are_exact(read, tscale, count, nanoseconds):
    text = LOG.replace("0.001", tscale).replace("\n1,", f"\n{count},")
    assert read(text, gyro).nanoseconds.tolist() == [nanoseconds]


def test_options_do_not_lose_the_gyros_scale(read):
    with pytest.warns(DataWarning, match="leave out degrees="):
        near(read(LOG, gyro, degrees=True).values.xyz, RATE)
    rates = read(LOG, gyro, columns=["t", "wx (rad/s)", "wy", "wz", "", "", ""], time_unit="us")
    near([*rates.values.xyz[0], *rates.nanoseconds], [*RATE, 1000])


@pytest.mark.parametrize("line", ["", "gscale,0", "gscale,1e999", "gscale,x"])
def test_a_log_without_a_scale_is_refused(read, line):
    with pytest.raises(FileFormatError, match="Gyroflow log, but has no line such as 'gscale"):
        read(LOG.replace("gscale,0.00025", line), gyro)


@pytest.mark.parametrize("line", ["# gyro_scale: 0.001", ";Accel, Sens (counts/unit), 1000"])
def test_a_scale_in_another_header_gets_a_warning_unless_columns_have_units(read, line):
    text = f"{line}\ntime,ax,ay,az\n0.5,0,0,1000\n"
    with pytest.warns(DataWarning, match="no scale was applied"):
        read(text, accelerometer)
    forces = read(text, accelerometer, columns=["t", "ax (mg)", "ay (mg)", "az (mg)"])
    near(forces.values.xyz, [0, 0, 9.80665])
