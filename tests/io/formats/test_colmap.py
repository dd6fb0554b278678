import pytest
from support import WB, near
from support.logs import SAMPLES, WORLD_IN_BODY, is_the_pose, row

from framesafe.errors import DataWarning, FileFormatError
from framesafe.io import read_poses

TEXT = SAMPLES["colmap"].text


def test_a_real_model_gives_the_cameras_in_the_world_by_their_numbers(data):
    poses = read_poses(data / "vision/colmap_images.txt", **WB)
    assert poses.seconds.tolist() == [1, 2, 3, 4]
    near(poses[3].position.xyz, [9.643596236, -2.709888387, 2.661756021], 1e-9)
    near(poses[3].attitude.wxyz, [0.860297666, -0.011350596, -0.344768866, -0.375357854], 1e-9)


def test_a_real_rig_agrees_with_its_kapture_file(data):
    path = data / "vision/colmap_t265_images.txt"
    with pytest.warns(DataWarning, match="pass body= with one of '2', '1'"):
        assert len(read_poses(path, **WB)) == 6
    theirs = read_poses(
        data / "vision/kapture_t265_trajectories.txt", **WB, format="kapture", body="001"
    )
    near(read_poses(path, **WB, body="1").values.matrix, theirs.values.matrix, 1e-15)
    with pytest.raises(FileFormatError, match="no body '3'"):
        read_poses(path, **WB, body="3")


def test_lines_of_points_may_be_long_or_missing_and_names_may_be_numbers(read):
    lines = [row(n, WORLD_IN_BODY, 1, f"00{n}", separator=" ") for n in (1, 2, 3)]
    text = lines[0] + "1.5 2.5 -1 " * 60_000 + "\n" + lines[1] + lines[2]
    is_the_pose(read(text, read_poses, format="colmap", rate=100))


def test_a_file_without_its_comments_is_recognised(read):
    is_the_pose(read(TEXT.split("\n", 3)[3], read_poses, rate=100))


def test_a_damaged_image_is_not_taken_for_points(read):
    with pytest.raises(FileFormatError, match="line 10: the row has 4 columns"):
        read(TEXT + "4 1 0 0\n")


def test_a_program_that_chose_the_columns_keeps_its_direction(read):
    options = {"columns": {"time": "IMAGE_ID"}}
    with pytest.warns(DataWarning, match="pass format='colmap'"):
        near(read(TEXT, read_poses, **options).values.position.xyz, WORLD_IN_BODY[4:], 1e-11)
    is_the_pose(read(TEXT, read_poses, **options, format="colmap"), [1, 2, 3])


def test_numbers_that_do_not_follow_the_names_are_warned_of(read):
    def model(*names):
        lines = (row(n, WORLD_IN_BODY, 1, f"{x}.jpg\n", separator=" ") for n, x in enumerate(names))
        return read("".join(lines), read_poses, rate=30)

    with pytest.warns(DataWarning, match=r"'3.jpg' comes before '0.jpg'.* read_views"):
        model(1, 2, 3, 0)
    assert len(model(8, 9, 10)) == len(model("b/1", "a/1", "b/2")) == 3
