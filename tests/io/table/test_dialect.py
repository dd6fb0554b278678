"""Headers, quotes and numbers that are not as a program would write them."""

import pytest
from support import WB, near
from support.logs import (
    FORCE,
    GYRO,
    POSITION,
    WXYZ,
    XYZW,
    accelerometer,
    gyro,
    is_the_pose,
    row,
    rows,
)

import framesafe.io._files.text
from framesafe.errors import DataWarning, FileFormatError
from framesafe.io import read_poses

TWO_ROWS = "Time (s);Orientation;;;;Gyroscope;;;\n;W;X;Y;Z;X;Y;Z;\n" + rows(
    lambda n: (n / 100, WXYZ, GYRO, ""), ";"
)


def test_a_header_of_two_rows(read):
    is_the_pose(read(TWO_ROWS))
    near(read(TWO_ROWS, gyro, degrees=False).values.xyz, GYRO)
    near(read(TWO_ROWS.replace("Gyroscope", "Gyroscope (deg/s)"), gyro).values.degrees, GYRO)
    is_the_pose(read(TWO_ROWS, columns={"time": 0, "qw": "W", "qx": 2, "qy": 3, "qz": 4}))
    header = ",Position,,,Rotation,,,\nTime,X,Y,Z,X,Y,Z,W\n"
    is_the_pose(read(header + rows(lambda n: (n / 100, POSITION, XYZW)), read_poses))


@pytest.mark.parametrize("mark", ["", "# "])
@pytest.mark.parametrize("separator", [",", " "])
def test_surplus_names_are_left_out_with_a_warning(read, mark, separator):
    header = mark + "time x y z qw qx qy qz scale\n".replace(" ", separator)
    with pytest.warns(DataWarning, match="from the left, which leaves out 'scale'$"):
        is_the_pose(read(header + rows(lambda n: (n / 100, POSITION, WXYZ), separator), read_poses))


def test_a_real_file_with_surplus_names(data):
    with pytest.warns(DataWarning, match="leaves out 'v3'"):
        poses = read_poses(data / "trajectories/4seasons_GNSSPoses.txt", **WB)
    assert poses.nanoseconds[0] == 1602074877390449152
    near(poses[0].position.xyz, [-0.060722, 0.057625, -0.150040], 0)
    near(poses[0].attitude.xyzw, [-0.015376, 0.724499, -0.689104, -0.000977], 1e-6)


def test_words_before_the_names_do_not_shift_them(read):
    text = rows(lambda n: (n / 100, POSITION, XYZW), " ")
    is_the_pose(read("# ground truth time x y z qx qy qz qw\n" + text, read_poses))
    with pytest.raises(FileFormatError, match="8 columns, not 9"):
        read("GPS time x y z qx qy qz qw\n" + text)


@pytest.mark.parametrize("block", [2**19, *range(120, 200, 9)])
def test_a_quoted_note_may_have_line_breaks(read, monkeypatch, block):
    monkeypatch.setattr(framesafe.io._files.text, "_BLOCK", block)
    text = "time,qw,qx,qy,qz,note\n" + rows(lambda n: (n / 100, WXYZ, '"a, ""b""\n\nc"'))
    is_the_pose(read(text))
    with pytest.raises(FileFormatError, match="line 11: the column 'qw'"):
        read(text + "1,x,0,0,0,\n")


@pytest.mark.parametrize("note", ['"', '5"', '"open'])
def test_a_stray_quote_swallows_no_rows(read, note):
    is_the_pose(read("time,qw,qx,qy,qz,note\n" + rows(lambda n: (n / 100, WXYZ, note))))


def with_x(*texts, separator=","):
    lines = (row(n, f'"{x}"', 0, 0, 1, 0, 0, 0, separator=separator) for n, x in enumerate(texts))
    return "time,x,y,z,qw,qx,qy,qz\n".replace(",", separator) + "".join(lines)


@pytest.mark.parametrize(
    ("text", "other"),
    [
        ("1.512.345", "1.5"),
        ("1,200.5", "0.5"),
        ("1.200,5", "0,5"),
        ("1 200,5", "0,5"),
        ("1'200.5", "0.5"),
    ],
)
def test_thousands_separators_are_refused(read, text, other):
    with pytest.raises(FileFormatError, match=r"line 3: .*without thousands separators"):
        read(with_x(other, text, other), read_poses)


def test_a_comma_before_three_digits_needs_another_sign_that_it_is_decimal(read, tmp_path):
    with pytest.raises(FileFormatError, match=r"line 3: .*decimal mark or a thousands separator"):
        read(with_x("999", "1,200"), read_poses)
    near(read(with_x("1,200", "0,5"), read_poses).values.position.x, [1.2, 0.5], 0)
    near(read(with_x("999", "1,200", separator=";"), read_poses).values.position.x, [999, 1.2], 0)
    with pytest.raises(FileFormatError, match=r"line 2: .*'1.200'.*decimal mark is ','"):
        read(with_x("1.200", "0,5", separator=";"), read_poses)
    (times := tmp_path / "times").write_text("999\n1,200\n")
    with pytest.raises(FileFormatError, match=r"line 2: .*decimal mark or a thousands separator"):
        read(with_x("1", "2"), times=times)
    times.write_text("0,999\n1,200\n")
    near(read(with_x("1", "2"), times=times).seconds, [0.999, 1.2], 0)


def test_a_mark_that_may_be_a_decimal_one_is_not_taken_for_grouping(read):
    with pytest.raises(FileFormatError, match=r"'1,200'.*decimal mark is '\.'"):
        read('time,x,y,z,qw,qx,qy,qz\n0.5,"1,200",0,0,1,0,0,0', read_poses)


@pytest.mark.parametrize(
    ("name", "scale"),
    [
        ("Accelerometer {} (g)", 9.80665),
        ("acc_{}_mg", 9.80665e-3),
        ("a{}_mps2", 1),
        ("a{}", 1),
        ("a{} (ft/s^2)", 0.3048),
        ("Acc {} [mm/s²]", 1e-3),
        ("a{} (cm/s/s)", 1e-2),
    ],
)
def test_names_and_units_of_accelerations(read, name, scale):
    text = f"time,{','.join(map(name.format, 'xyz'))}\n" + rows(lambda n: (n, FORCE))
    near(read(text, accelerometer).values.xyz / scale, FORCE)
