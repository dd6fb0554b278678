import os
import re
import shlex
import threading

import numpy as np
import pytest
from support import flights, near
from support.flights import Craft, Ground, fly

from framesafe._cli.main import main
from framesafe.io import read_accelerations, read_attitudes, read_rates
from framesafe.sequences import IntrinsicXYZ

FLIGHT = fly("handheld", 5, seconds=8)._replace(world=Ground)
Q = FLIGHT.truth().wxyz
QUATERNION, ANGLES = "time (s),qw,qx,qy,qz", "time (s),roll (rad),pitch (rad),yaw (rad)"
SENSORS = "time (s),gx (rad/s),gy (rad/s),gz (rad/s),ax,ay,az"


def table(name, header, *columns, separator=","):
    np.savetxt(name, np.column_stack(columns), "%.9f", separator, header=header, comments="")


def sensors(header=SENSORS, times=FLIGHT.sensor_times, gyro=FLIGHT.gyro, axes=None):
    axes = np.eye(3) if axes is None else axes
    table("s", header, times, gyro @ axes, FLIGHT.accelerometer @ axes)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    table("a", QUATERNION, FLIGHT.times, Q)
    sensors()
    return lambda command: (main(shlex.split(command)), *capsys.readouterr())


def advice(output):
    return " ".join(re.findall(r"^ +pass (.*)", output, re.M))


def follow(run, verdict, flags="", files="a s"):
    """Does as the report says, and sees that `convert` then gives the true attitudes."""
    status, output, _ = run(f"check {files} {flags}")
    assert (status, output.split(":")[0]) == (3, verdict)
    flags = f"{flags} {advice(output)}"
    if "leave out --invert" in output:
        flags = flags.replace("--invert", "")
    status, again, _ = run(f"check {files} {flags}")
    assert (status, again.split(":")[0]) == (0, "consistent")
    own = re.sub(r"--(gyro|accelerometer|sensor|clock)-[a-z-]+[ =]('.*?'|\S+)", "", flags)
    rows = np.loadtxt(run(f"convert a --to wxyz {own}")[1].splitlines()[1:], delimiter=",")
    near(np.abs((rows[:, 1:5] * Q).sum(1)), 1, 1e-9)
    near(rows[:, 0], FLIGHT.times, 1e-6)
    return output


def test_a_good_log_passes_and_says_what_it_read(run):
    status, output, notes = run("check a s")
    assert (status, output.split(":")[0]) == (0, "consistent")
    assert re.findall(r"took (\w) for .*: \d+ (.*)", notes) == [
        ("a", "attitudes"),
        ("s", "gyro rates"),
        ("s", "accelerations"),
    ]


@pytest.mark.parametrize(
    ("header", "numbers", "flags", "verdict"),
    [
        (QUATERNION, Q * [1, -1, -1, -1], "", "inverted"),
        (QUATERNION, Q, "--invert", "inverted"),
        (QUATERNION, np.roll(Q, -1, 1), "", "wrong order"),
        (QUATERNION, np.roll(Q * [1, -1, -1, -1], -1, 1), "", "wrong order"),
        (QUATERNION, np.roll(Q * [1, -1, -1, -1], -1, 1), "--invert", "wrong order"),
        ("Zeit (s),a,b,c,d", Q, "--columns time=Zeit,qx=a,qy=b,qz=c,qw=d", "wrong order"),
        ("", Q, "--columns time,qx,qy,qz,qw", "wrong order"),
        (ANGLES, FLIGHT.angles[:, ::-1], "", "wrong order"),
        ("", FLIGHT.angles[:, ::-1], f"--columns '{ANGLES}'", "wrong order"),
        (ANGLES, FLIGHT.truth().to(IntrinsicXYZ).radians, "", "wrong order"),
        (ANGLES, np.degrees(FLIGHT.angles), "", "wrong unit"),
        (ANGLES, FLIGHT.angles, "--angle-unit deg", "wrong unit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_flags_for_misread_attitudes_give_the_truth(run, header, numbers, flags, verdict):
    table("a", header, FLIGHT.times, numbers)
    follow(run, verdict, flags)


def test_a_tum_file_in_the_wrong_order_or_direction(run):
    table("a", "", FLIGHT.times, FLIGHT.angles, Q, separator=" ")
    assert "--columns qw=4,qx=5,qy=6,qz=7" in follow(run, "wrong order")
    table("a", "", FLIGHT.times, FLIGHT.angles, np.roll(Q * [1, -1, -1, -1], -1, 1), separator=" ")
    assert "positions were not tested" in follow(run, "inverted")


@pytest.mark.parametrize(
    ("changes", "flags", "verdict", "words"),
    [
        ({"gyro": np.degrees(FLIGHT.gyro)}, "", "wrong unit", "--gyro-unit deg"),
        ({"gyro": np.degrees(FLIGHT.gyro) * 1000}, "", "wrong unit", "--gyro-scale 1.74533e-05"),
        ({}, "--gyro-unit deg", "wrong unit", "--gyro-unit rad"),
        ({"times": FLIGHT.sensor_times * 1000}, "", "wrong unit", "--sensor-time-unit ms"),
        ({"axes": np.diag([-1, -1, 1])}, "", "other axes", "--gyro-axes=-x,-y,z"),
        ({}, "--gyro-axes=y,z,x --accelerometer-axes=y,z,x", "other axes", "--gyro-axes=x,y,z"),
        ({"axes": [[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]]}, "", "other axes", "--gyro-axes=0."),
        (
            {"times": FLIGHT.sensor_times + 1.7e9},
            "--clock-offset 2",
            "consistent",
            "=-1699999999.9",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_flags_for_misread_sensors(run, changes, flags, verdict, words):
    sensors(**changes)
    assert words in follow(run, verdict, flags)


def test_an_aem_that_was_written_from_an_inverted_log(run):
    table("b", QUATERNION, FLIGHT.times, Q * [1, -1, -1, -1])
    assert run("convert b --to aem -o a")[0] == 0
    follow(run, "inverted")


def test_an_offset_fails_only_beyond_the_limit(run):
    sensors(times=FLIGHT.sensor_times + 0.5)
    assert "further apart than --max-offset 0.1" in run("check a s")[2]
    assert run("check a s --max-offset 1")[0] == 0


def one_file(q):
    measured = (np.interp(FLIGHT.times, FLIGHT.sensor_times, row) for row in FLIGHT.gyro.T)
    table("a", f"{QUATERNION},gx (rad/s),gy (rad/s),gz (rad/s)", FLIGHT.times, q, *measured)


def test_one_file_may_hold_both(run):
    one_file(np.roll(Q, -1, 1))
    follow(run, "wrong order", files="a")
    assert "no accelerometer was found; --only accelerometer" in run("check a")[2]
    assert "no accelerometer was found; give their file" in run("check a --only accelerometer")[2]


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_a_pipe_is_read_once_and_gets_its_advice_in_python(run, tmp_path):
    one_file(np.roll(Q, -1, 1))
    os.mkfifo("pipe")
    text = (tmp_path / "a").read_text()
    writer = threading.Thread(target=(tmp_path / "pipe").write_text, args=(text,))
    writer.start()
    status, output, _ = run("check pipe")
    writer.join()
    assert status == 3
    assert "Quaternion(xyzw=old.wxyz, of=body, relative_to=world)" in output


@pytest.mark.parametrize(
    ("header", "numbers", "flags"),
    [(QUATERNION, Q, "--invert"), (ANGLES, np.degrees(FLIGHT.angles), "")],
    ids=["--invert", "degrees"],
)
def test_advice_in_python_gives_the_true_attitudes(run, header, numbers, flags):
    table("a", header, FLIGHT.times, numbers)
    sensors(gyro=FLIGHT.gyro * 16.4)  # as if the times had this factor, which no flag mends
    output = run(f"check a s --of Craft --relative-to Ground {flags}")[1]
    code = "\n".join(re.findall(r"^ {7}(.*)", output.split("the readers give:")[1], re.M))
    frames = {"of": Craft, "relative_to": Ground}
    degrees = "Read the attitudes with degrees=True" in code or None
    series = {
        "attitudes": read_attitudes("a", **frames, degrees=degrees),
        "rates": read_rates("s", **frames, expressed_in=Craft),
        "accelerations": read_accelerations("s", Craft),
    }
    assert flights.error(flights.follow(code, series)["attitudes"], FLIGHT) < 1e-5


def test_axes_declare_which_way_is_up(run):
    assert "start --axes with axes such as ENU" in run("check a s --axes NED/FRD:ENU/FLU")[1]
    assert run("check a s --axes ENU/FRD:ENU/FLU")[0] == 0


def test_hints_for_the_second_file_name_its_own_flags(run):
    sensors("t,p,q,r,u,v,w", times=np.round(FLIGHT.sensor_times * 1000))
    flags = ""
    for hint, more in (
        ("--sensor-columns for wx", "--sensor-columns wx=p,wy=q,wz=r"),
        ("--gyro-unit deg or rad", "--gyro-unit rad"),
        ("--sensor-time-unit", "--sensor-time-unit ms"),
    ):
        status, _, error = run(f"check a s {flags}")
        assert status == 1
        assert hint in error
        flags += f" {more}"
    assert run(f"check a s {flags}")[0] == 0


def test_a_log_that_cannot_tell_has_its_own_status(run):
    table("a", QUATERNION, FLIGHT.times[:5], Q[:5])
    assert run("check a s")[0] == 4


@pytest.mark.parametrize("flags", ["--gyro-axes=x,x,z", "--clock-offset nan", "--max-offset 0"])
def test_a_bad_flag_is_a_usage_error(run, flags):
    with pytest.raises(SystemExit, match="2"):
        run(f"check a s {flags}")


def test_the_ngimu_is_inverted_and_drawn(run, data):
    pytest.importorskip("matplotlib")
    files = f"{data}/imu/ngimu_quaternion.csv {data}/imu/ngimu_sensors.csv"
    status, output, _ = run(f"check {files} --plot a.svg")
    assert (status, advice(output), run(f"check {files} --invert")[0]) == (3, "--invert", 0)
    with open("a.svg") as picture:
        assert "Verdict: inverted" in picture.read()


def test_a_ulog_passes_with_its_axes_declared(run, data):
    pytest.importorskip("pyulog")
    assert run(f"check {data}/px4/auav_x21_sample_cut.ulg --axes NED/FRD:NED/FRD")[0] == 0
