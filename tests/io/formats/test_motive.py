import numpy as np
import pytest
from support import WB, Body, near
from support.logs import TO_BODY, XYZW, is_the_pose, motive, row

from framesafe import Point
from framesafe.errors import DataWarning, FileFormatError
from framesafe.io import read_poses, read_vectors


def test_a_real_export(data):
    path = data / "mocap/motive_1.21.csv"
    poses = read_poses(path, **WB)
    near(poses[0].position.xyz, [0.060002, 0.019150, 0.076611], 0)
    near(poses.seconds, np.arange(60) / 120, 1e-6)
    # The body's own markers, as Motive placed them in the world, stand still in the body.
    marker = read_vectors(path, Body, columns={"x": 10, "y": 11, "z": 12}).values.xyz
    inside = (poses.values @ Point(marker, WB["relative_to"])).xyz
    near(inside, inside[0], 3e-6)


@pytest.mark.parametrize(("unit", "scale"), [("Meters", 1000), ("Centimeters", 10)])
def test_lengths_are_in_the_unit_of_the_first_line(read, unit, scale):
    poses = read(motive(f"Rotation Type,Quaternion,Length Units,{unit}"), read_poses)
    near(poses.values.position.y, 2 * scale)
    with pytest.raises(FileFormatError, match="unknown unit 'cubits'"):
        read(motive("Rotation Type,Quaternion,Length Units,Cubits"), read_poses)


def test_columns_chosen_by_hand_are_in_that_unit_too(read):
    names = ["", "time", "qx", "qy", "qz", "qw", "x", "y", "z", "", "", "", ""]
    is_the_pose(read(motive(), read_poses, columns=names))
    roles = {role: n + 8 for n, role in enumerate(names) if n > 1 and role}
    is_the_pose(read(motive(other=True), read_poses, columns=roles))


def test_xyz_angles_are_intrinsic_and_other_orders_are_refused(read):
    r = TO_BODY.T
    angles = np.degrees(
        [np.arctan2(-r[1, 2], r[2, 2]), np.arcsin(r[0, 2]), np.arctan2(-r[0, 1], r[0, 0])]
    )
    is_the_pose(read(motive("Rotation Type,XYZ,Length Units,Millimeters", angles), read_poses))
    with pytest.raises(FileFormatError, match=r"'ZXY'.* Quaternion"):
        read(motive("Rotation Type,ZXY,Length Units,Millimeters", angles))


def test_one_of_several_bodies_must_be_chosen(read):
    for body in (None, "wand:1"):
        with pytest.raises(FileFormatError, match=r"pass body= with one of 'base', 'wand'$"):
            read(motive(other=True), body=body)
    is_the_pose(read(motive(other=True), read_poses, body="wand"))
    near(read(motive(other=True), body="base").values.angle, 0)
    with pytest.raises(FileFormatError, match="no rigid body"):
        read(motive().replace("Rigid Body", "Marker"))


def test_frames_in_which_the_body_was_lost_are_left_out(read):
    lost = "4,0.04,,,,,,,,,7,8,9\n"
    with pytest.warns(DataWarning, match="left out 1 of 4 rows"):
        is_the_pose(read(motive() + lost, read_poses))
    with pytest.raises(FileFormatError, match="empty in every row"):
        read("".join(motive().splitlines(True)[:-3]) + lost)


def test_a_real_export_loses_the_rows_without_markers(data):
    with pytest.warns(DataWarning, match="left out 252 of 354 rows"):
        poses = read_poses(data / "mocap/motive_1.24.csv", **WB)
    near(poses.seconds, np.arange(86, 188) / 120, 1e-6)
    near(poses[0].position.xyz, [-1.119850464, 1.560915771, 0.034504105], 1e-15)


def test_without_its_markers_a_lost_body_is_known_by_its_repeated_pose(read):
    moved = "".join(row(n, n / 100, XYZW, 1, 2, 3, 0.2, 7, 8, 9) for n in (4, 5, 6))
    text = motive().replace("wand:1", "Unlabeled 1") + moved
    with pytest.warns(DataWarning, match="left out 2 of 6 rows"):
        near(read(text, read_poses).seconds, [0.01, 0.02, 0.03, 0.04], 0)
    assert len(read(motive() + moved, read_poses)) == 6
    roles = {"x": 10, "y": 11, "z": 12}
    marker = read(text, lambda path, **_: read_vectors(path, Body, columns=roles))
    near(marker.values.xyz, [[7, 8, 9]] * 6)
