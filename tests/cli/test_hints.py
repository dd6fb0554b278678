"""Each hint is followed as it is written, in Python and in the command."""

import ast
import pickle
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from support import WB, near
from support.logs import (
    GYRO,
    POSITION,
    ROTVEC,
    SAMPLES,
    SECONDS,
    TO_BODY,
    WXYZ,
    XYZW,
    gyro,
    is_the_pose,
    motive,
    row,
    rows,
)

import framesafe.io
from framesafe import Quaternion
from framesafe._cli.main import main
from framesafe.errors import FileFormatError, InvalidRotationError
from framesafe.io import read_attitudes, read_poses

Q = "qw,qx,qy,qz"
FIRST, SECOND = 0, 1


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def cli(text, flags="", status=0):
        (tmp_path / "log").write_text(text)
        assert main(["convert", "log", "-o", "out.csv", *shlex.split(flags)]) == status
        return capsys.readouterr().err

    return cli


def error_of(**options):
    with pytest.raises(FileFormatError) as caught:
        read_attitudes("log", **WB, **options)
    return str(caught.value)


def table(header, make):
    return row(header) + rows(make)


# A file, options, which of the two hints is the right one, and the times that it gives.
CHOICES = {
    "VINS-Mono": (
        rows(lambda n: (f"150000000{n}000000000", POSITION, WXYZ, "")),
        {},
        FIRST,
        [1_500_000_001, 1_500_000_002, 1_500_000_003],
    ),
    "with velocities": (rows(lambda n: (n / 100, POSITION, WXYZ, GYRO)), {}, FIRST, SECONDS),
    "TUM with commas": (rows(lambda n: (n / 100, POSITION, XYZW)), {}, SECOND, SECONDS),
    "numbered": (table("t,q0,q1,q2,q3", lambda n: (n / 100, XYZW)), {}, SECOND, SECONDS),
    "q0 last": (table("t,q1,q2,q3,q0", lambda n: (n / 100, XYZW)), {}, FIRST, SECONDS),
    "odd names": (table("t,a'b,c=d,e f,e f", lambda n: (n / 100, WXYZ)), {}, FIRST, SECONDS),
    "two times": (table(f"time,stamp,{Q}", lambda n: (n, n / 100, WXYZ)), {}, SECOND, SECONDS),
    "rows": (table(f"packet,{Q}", lambda n: (3 * n, WXYZ)), {"rate": 100}, FIRST, [0, 0.01, 0.02]),
    "packets": (table(f"packet,{Q}", lambda n: (3 * n, WXYZ)), {"rate": 300}, SECOND, SECONDS),
}


@pytest.mark.parametrize(("text", "options", "right", "seconds"), CHOICES.values(), ids=CHOICES)
def test_both_readings_are_offered_and_one_is_right(cli, text, options, right, seconds):
    flags = " ".join(f"--{name} {value}" for name, value in options.items())
    hints = re.findall(r"--columns '[^']*'", cli(text, flags, status=1))
    written = re.findall(r"columns=(\{.*?\})", error_of(**options))
    assert len(hints) == len(written) == 2
    results = [read_attitudes("log", **WB, **options, columns=eval(hint)) for hint in written]
    is_the_pose(results[right], seconds)
    assert results[0] != results[1]
    cli(text, f"{flags} {hints[right]}")
    is_the_pose(read_attitudes("out.csv", **WB), seconds)


def test_tum_is_offered_only_where_the_times_can_be_its_seconds(cli):
    assert "--format tum" in cli(CHOICES["TUM with commas"][0], status=1)
    cli(CHOICES["TUM with commas"][0], "--format tum")
    is_the_pose(read_poses("out.csv", **WB))
    assert "--format" not in cli(rows(lambda n: (n * 10**4, POSITION, XYZW)), status=1)


def test_both_orders_are_offered_for_a_body_at_rest_at_the_origin(cli):
    error = cli("1500000000000000000,0,0,0,1,0,0,0,\n", status=1)
    assert "z=3,qw=4" in error
    assert "z=3,qx=4" in error


@pytest.mark.parametrize(
    "parts", [(POSITION, XYZW), (XYZW, POSITION), ([1, 2, 0], [0, 0, 0.6, 0.8])], ids=range(3)
)
def test_the_hint_for_seven_unnamed_columns_keeps_the_position(cli, parts):
    text = rows(lambda n: parts)
    cli(text, re.findall(r"--columns '[^']*'", cli(text, status=1))[SECOND])
    pose = read_poses("out.csv", **WB)[0]
    position, xyzw = sorted(parts, key=len)
    near([*pose.position.xyz, *pose.attitude.xyzw], [*position, *xyzw], 1e-11)


MATRIX = np.r_[np.c_[TO_BODY.T, POSITION], [[0, 0, 0, 1]]]
# A header, or none, and the numbers that follow the time.
ONE_READING = {
    "suffixes": ("t,x_a_b,y_a_b,z_a_b,qx_a_b,qy_a_b,qz_a_b,qw_a_b", (POSITION, XYZW)),
    "prefixes": ("t,c_qw,c_qx,c_qy,c_qz,c_tx,c_ty,c_tz,c_vx,c_vy,c_vz", (WXYZ, POSITION, GYRO)),
    "apart": ("t,ow,x,y,z,oz,oy,ox", (WXYZ[0], POSITION, WXYZ[:0:-1])),
    "scalar": ("t,qi,qj,qk,real,x,y,z", (XYZW, POSITION)),
    "4x4": ("", (*MATRIX,)),
    "4x4 by columns": ("", (*MATRIX.T,)),
    "3x4": ("", (*MATRIX[:3],)),
}


@pytest.mark.parametrize(("header", "numbers"), ONE_READING.values(), ids=ONE_READING)
def test_names_or_a_matrix_leave_one_reading_with_the_position(cli, header, numbers):
    text = f"{header}\n" + rows(lambda n: (n / 100, *numbers))
    (hint,) = re.findall(r"--columns '[^']*'", cli(text, status=1))
    cli(text, hint)
    is_the_pose(read_poses("out.csv", **WB))


def test_matrices_without_times_are_counted_and_at_the_origin_have_two_readings(cli):
    text = rows(lambda n: MATRIX)
    cli(text, *re.findall(r"--columns '[^']*'", cli(text, status=1)))
    is_the_pose(read_poses("out.csv", **WB), [0, 1, 2])
    assert re.search("by rows.*by columns", cli(rows(lambda n: np.eye(4)), status=1))


@pytest.mark.parametrize(
    ("header", "numbers"),
    [("t,nx,ny,nz,flag", (0.48, 0.6, 0.64, 0)), ("t,vx,vy,vz,a,b", (5, *WXYZ))],
)
def test_the_axes_of_a_vector_are_not_offered_as_a_quaternion(cli, header, numbers):
    assert "--columns '" not in cli(table(header, lambda n: (n / 100, numbers)), status=1)


@pytest.mark.parametrize("flags", ["", "--columns wx=gx,wy=gy,wz=gz", "--skip-invalid"])
def test_a_table_whose_quaternions_are_all_zero_is_converted_to_its_rates(cli, flags):
    text = table(f"t,{Q},gx,gy,gz", lambda n: (n / 100, 0, 0, 0, 0, GYRO))
    assert "--to wxyz will say why" in cli(text, f"--angle-unit rad {flags}")
    near(gyro("out.csv", **WB).values.xyz, GYRO)
    assert "is zero, which is no rotation" in cli(text, f"--to wxyz {flags}", status=1)


def named(*roles):
    return "--columns " + ",".join(f"{role}={n}" for n, role in enumerate(roles, 1))


GRID = [f"{i}{j}" for i in "123" for j in "123"]
# A file, words of its error, and flags that do as those say.
HINTS = [
    (table(f"t,{Q}", lambda n: (n * 10, WXYZ)), "--time-unit (s, ms, us or ns)", "--time-unit ms"),
    (
        table(f"Zeit,{Q}", lambda n: (n / 100, WXYZ)),
        "role time in --columns",
        "--columns time=Zeit",
    ),
    (table(f"Frame,{Q}", lambda n: (n, WXYZ)), "pass --rate in Hz", "--rate 100"),
    (
        table(f"time (ticks),{Q}", lambda n: (n * 5, WXYZ)),
        "--columns 'time=time (ticks)' and --rate",
        "--columns 'time=time (ticks)' --rate 500",
    ),
    (
        table("t,roll,pitch,yaw", lambda n: (n / 100, 10, 20, 30)),
        "--angle-unit deg or rad",
        "--angle-unit deg",
    ),
    (
        table("t,roll (grad),pitch (grad),yaw (grad)", lambda n: (n / 100, 10, 20, 30)),
        "--columns as a list that names every column, with the unit in brackets",
        "--columns 't,roll (deg),pitch (deg),yaw (deg)'",
    ),
    (
        table("t,rx,ry,rz", lambda n: (n / 100, ROTVEC)),
        "rotation vector's rotvec_x to rotvec_z",
        named("rotvec_x", "rotvec_y", "rotvec_z") + " --angle-unit rad",
    ),
    (
        table("t,a,b,c", lambda n: (n / 100, 30, 20, 10)),
        "such as IntrinsicXYZ_1 to",
        named(*(f"IntrinsicZYX_{n}" for n in "123")) + " --angle-unit deg",
    ),
    (
        row("t", [f"c{n}" for n in GRID]) + rows(lambda n: (n / 100, *TO_BODY)),
        "dcm11 to dcm33 if it goes the other way",
        named(*(f"dcm{n}" for n in GRID)),
    ),
    (
        rows(lambda n: (n / 100, WXYZ, [7] * 7), " "),
        "No valid row was found. The file was taken for KITTI poses: if its columns mean",
        f"--columns t,{Q},,,,,,,",
    ),
    (
        f"t,{Q}\n0,0,0,0,0\n" + rows(lambda n: (n / 100, WXYZ)),
        "To drop such rows, pass --skip-invalid",
        "--skip-invalid",
    ),
    (motive(other=True), "pass --body with one of 'base', 'wand'", "--body wand"),
]


@pytest.mark.parametrize(("text", "words", "flags"), HINTS, ids=[hint[1] for hint in HINTS])
def test_a_hint_leads_to_the_right_reading(cli, text, words, flags):
    assert words in cli(text, status=1)
    cli(text, flags)
    is_the_pose(read_attitudes("out.csv", **WB))


def test_every_unit_that_large_times_may_have_is_named(cli):
    text = table(f"t,{Q}", lambda n: (f"160000000{n}000000", WXYZ))
    assert "pass --time-unit (us or ns)" in cli(text, status=1)
    cli(text, "--time-unit us")
    is_the_pose(read_attitudes("out.csv", **WB), [1_600_000_001, 1_600_000_002, 1_600_000_003])


def test_a_rate_does_not_replace_times_in_silence(cli):
    text = SAMPLES["csv"].text
    assert "leave out --rate, or pass --columns 'time=' as well" in cli(text, "--rate 2", status=1)
    cli(text, "--rate 2 --columns time=")
    is_the_pose(read_poses("out.csv", **WB), [0, 0.5, 1])


def test_skipping_is_advised_only_where_it_leaves_something(cli):
    assert "--skip-invalid" not in cli(table(f"t,{Q}", lambda n: (n, 0, 0, 0, 0)), status=1)
    assert "--skip-invalid" not in cli(table(f"t,{Q}", lambda n: ("x", WXYZ)), status=1)


def test_the_command_says_what_it_took_the_file_for(cli):
    assert cli(SAMPLES["vicon"].text) == (
        "framesafe: took log for a Vicon export: 3 poses, body 'rig:tool', 100 Hz\n"
    )
    is_the_pose(read_poses("out.csv", **WB))
    assert "counted as 1 s each" in cli(SAMPLES["kitti"].text)


def test_rates_never_stand_in_for_attitudes_in_silence(cli):
    text = table("t,q0,q1,q2,q3,gx (dps),gy (dps),gz (dps)", lambda n: (n / 100, WXYZ, GYRO))
    assert "these are gyro rates, as no attitudes were found; --to wxyz will" in cli(text)
    assert "--columns 'qw=q0,qx=q1,qy=q2,qz=q3'" in cli(text, "--to wxyz", status=1)


LIKE_OPTIONS = ["degrees=30.csv", "skip_invalid=True", "use read_bag", "columns={}", "rate= 5"]


@pytest.mark.parametrize("name", LIKE_OPTIONS)
def test_the_name_of_a_file_is_never_rewritten(capsys, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_text(f"t,{Q}\n0,0,0,0,0\n" + rows(lambda n: (n / 100, WXYZ)))
    for flags, status, start, end in (
        ([], 1, f"error: {name}, line 2: ", "pass --skip-invalid"),
        (["--topic", "a"], 1, f"error: {name} was taken", "--topic does not apply: leave it out"),
        (["--skip-invalid"], 0, f"warning: {name}: skipped", "is no rotation"),
    ):
        assert main(["convert", name, *flags]) == status
        line = capsys.readouterr().err.splitlines()[0]
        assert line.startswith(f"framesafe: {start}")
        assert line.endswith(end)


@pytest.mark.parametrize("name", LIKE_OPTIONS)
def test_text_from_a_file_or_a_flag_is_never_rewritten(cli, name):
    error = cli(table(f"t,a,b,{name}", lambda n: (n / 100, 1, 2, 3)), status=1)
    assert "pass --columns for" in error
    assert error.endswith(f"The columns are 't', 'a', 'b', {name!r}\n")
    error = cli(motive(other=True), f"--body '{name}'", status=1)
    assert f"there is no body {name!r}: pass --body with" in error


def test_a_reader_quotes_a_constructor_without_its_advice(cli):
    text = f"t,{Q}\n0,2,0,0,0\n" + rows(lambda n: (n / 100, WXYZ))
    assert "is 1 from 1. To drop such rows, pass --skip-invalid" in cli(text, status=1)
    assert error_of().endswith("is 1 from 1. To drop such rows, pass skip_invalid=True")


def test_an_error_with_a_remedy_pickles_as_plain_text(cli):
    cli(motive(other=True), status=1)
    with pytest.raises(FileFormatError, match="pass body=") as of_file:
        read_attitudes("log", **WB)
    with pytest.raises(InvalidRotationError, match="pass normalize=True") as of_value:
        Quaternion(wxyz=[2, 0, 0, 0], **WB)
    for error in (of_file.value, of_value.value):
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            stored = pickle.dumps(error, protocol)
            copy = pickle.loads(stored)
            assert (repr(copy), str(copy), vars(copy)) == (repr(error), str(error), vars(error))
            assert b"_remedies" not in stored


def test_the_options_that_a_message_names_are_data_and_not_text():
    """As text, they would reach the command line as keyword arguments."""
    option = re.compile(
        r"\b(body|columns|degrees|format|metadata|normalize|rate|skip_invalid|time_unit|times|topic)="
    )
    found = []
    for path in sorted(Path(framesafe.io.__file__).parent.rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
        texts = [str(n.value) for n in nodes if isinstance(n, ast.Constant) and n not in docstrings]
        found += [(path.name, match[1]) for match in map(option.search, texts) if match]
    # The command cannot cause these errors.
    assert sorted(found) == [
        ("format.py", "columns"),
        ("opening.py", "rate"),
        ("options.py", "columns"),
        ("write.py", "format"),
        ("write.py", "times"),
    ]
