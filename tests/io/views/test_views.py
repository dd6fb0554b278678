import io
import json
import pickle
import struct
import tracemalloc

import numpy as np
import pytest
from support import World, near
from support.logs import POSITION, TO_BODY, WORLD_IN_BODY, row
from support.mangling import count_survivors

from framesafe import Frame, Point, Transform
from framesafe._cli.main import main
from framesafe.errors import DataWarning, FileFormatError, InvalidTypeError
from framesafe.frames import axis_change
from framesafe.io import read_poses, read_views

NAMES = ("b 2.jpg", "007", "ä.png")
MATRIX = np.r_[np.c_[TO_BODY.T, POSITION], [[0, 0, 0, 1]]]
TEXT = "# Number of images: 3, mean observations per image: 1\n" + "".join(
    row(n, WORLD_IN_BODY, 1, name, separator=" ") + "1.5 2.5 -1 " * n + "\n"
    for n, name in enumerate(NAMES)
)


class Camera(Frame): ...


class OpenCv(Frame, axes="RDF"): ...


class OpenGl(Frame, axes="RUB"): ...


FRAMES = {"of": Camera, "relative_to": World}


def binary(count=3, points=2, pose=WORLD_IN_BODY):
    images = (
        struct.pack("<I7dI", n, *pose, 1) + name.encode() + struct.pack("<xQ48x", points)
        for n, name in enumerate(NAMES)
    )
    return struct.pack("<Q", count) + b"".join(images)


def nerf(matrix=MATRIX):
    rows = matrix.tolist() if isinstance(matrix, np.ndarray) else matrix
    return json.dumps({"frames": [{"file_path": n, "transform_matrix": rows} for n in NAMES]})


def splatting():
    """Gaussian splatting inverts COLMAP's matrix, and writes the inverse by rows."""
    pose = np.linalg.inv(np.r_[np.c_[TO_BODY, WORLD_IN_BODY[4:]], [[0, 0, 0, 1]]]).round(12)
    camera = {"position": pose[:3, 3].round(9).tolist(), "rotation": pose[:3, :3].tolist()}
    return json.dumps([{"id": 0, "img_name": name, **camera} for name in NAMES])


def load(content, **frames):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return read_views(file, **FRAMES | frames)


SAMPLES = {
    "text": TEXT,
    "text from Windows": TEXT.replace("\n", "\r\n").encode("utf-16"),
    "text without points": "".join(TEXT.splitlines(True)[1::2]),
    "text without the last line break": TEXT.rstrip(),
    "text with a long line": TEXT.replace("1.5 2.5 -1 ", "1.5 2.5 -1 " * 60_000),
    "binary": binary(),
    "json": nerf(),
    "splatting": splatting(),
    "json of 3x4": nerf(MATRIX[:3]),
    "json in UTF-16": nerf().encode("utf-16"),
    "json on one long line": nerf().replace("{", "{" + " " * 600_000, 1),
}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_form_gives_the_camera_in_the_world_and_sorted_names(name):
    views = load(SAMPLES[name])
    assert (views.names, views.poses.shape) == (("007", "b 2.jpg", "ä.png"), (3,))
    near(views.poses.as_pose_matrix(**FRAMES), MATRIX, 1e-10)
    assert pickle.loads(pickle.dumps(views)) == views


@pytest.mark.parametrize(("form", "file"), [("text", "images.txt"), ("binary", "images.bin")])
def test_a_model_of_rigs_has_the_poses_that_pycolmap_gives(tmp_path, form, file):
    pycolmap = pytest.importorskip("pycolmap", minversion="3.12")
    pycolmap.set_random_seed(0)
    options = pycolmap.SyntheticDatasetOptions(
        num_rigs=2, num_cameras_per_rig=3, num_frames_per_rig=4
    )
    getattr(pycolmap.synthesize_dataset(options), f"write_{form}")(str(tmp_path))
    model = pycolmap.Reconstruction(str(tmp_path))
    theirs = {
        image.name: image.cam_from_world().inverse().matrix() for image in model.images.values()
    }
    views = read_views(tmp_path, **FRAMES)
    assert (len(views.names), views.names) == (24, tuple(sorted(theirs)))
    near(views.poses.as_pose_matrix(**FRAMES)[:, :3], [theirs[name] for name in views.names], 1e-13)
    assert read_views(tmp_path / file, **FRAMES) == views
    for other in set(tmp_path.iterdir()) - {tmp_path / file}:
        with pytest.raises(FileFormatError):
            read_views(other, **FRAMES)


def test_real_files_give_their_known_poses(data):
    views = read_views(data / "vision/colmap_images.txt", of=OpenCv, relative_to=World)
    pose = views.poses[views.names.index("03.jpg")]
    near(pose.position.xyz, [9.643596236, -2.709888387, 2.661756021], 1e-9)
    near(pose.attitude.wxyz, [0.860297666, -0.011350596, -0.344768866, -0.375357854], 1e-9)
    assert len(read_views(data / "vision/colmap_t265_images.txt", **FRAMES).names) == 6
    views = read_views(data / "vision/nerf_transforms.json", of=OpenGl, relative_to=World)
    near((views.poses @ Point.origin(World)).xyz, [0, 0, -4.031129], 1e-5)  # straight ahead


@pytest.mark.parametrize(
    ("content", "right", "wrong"),
    [(TEXT, OpenCv, OpenGl), (nerf(), OpenGl, OpenCv), (splatting(), OpenCv, OpenGl)],
    ids=["colmap", "nerf", "splatting"],
)
def test_other_axes_get_a_warning_whose_remedy_turns_the_camera(content, right, wrong):
    with pytest.warns(DataWarning, match=f"have the axes {right.axes}.*axis_change"):
        near(load(content, of=wrong).poses[0].position.xyz, POSITION, 1e-10)
    poses = load(content, of=right).poses * Transform.from_rotation(axis_change(right, wrong))
    near(poses.as_pose_matrix(of=wrong, relative_to=World), MATRIX * [1, -1, -1, 1], 1e-10)


@pytest.mark.parametrize(
    "whole",
    [binary(), nerf().encode(), TEXT.encode().rpartition(b"png\n")[0] + b"png\n"],
    ids=["binary", "json", "text"],
)
def test_a_file_that_is_cut_anywhere_is_refused(whole):
    assert len(load(whole).names) == 3
    for length in range(len(whole)):
        with pytest.raises(FileFormatError):
            load(whole[:length])


@pytest.mark.parametrize("count", [10**8, 2**64 - 1])
def test_a_count_does_not_decide_the_memory(tmp_path, count):
    for content in (binary(count=count), binary(points=count)):
        (tmp_path / "images.bin").write_bytes(content)
        tracemalloc.start()
        try:
            with pytest.raises(FileFormatError, match="is not complete"):
                read_views(tmp_path, **FRAMES)
            assert tracemalloc.get_traced_memory()[1] < 2**20
        finally:
            tracemalloc.stop()


BAD = {
    "follow the file's 2 images": binary(count=2),
    "no images": binary(count=0)[:8],
    "pose of '007' is not valid": binary(pose=[2, 0, 0, 0, 1, 2, 3]),
    "pose of '007' is not valid.*finite": binary(pose=[1, 0, 0, 0, np.nan, 2, 3]),
    "line 4: expected IMAGE_ID": TEXT.replace(" 007", ""),
    "line 2: expected IMAGE_ID": TEXT.replace("0.95", "0.9.5"),
    "has 3 images, but its comment says 4": TEXT.replace("images: 3", "images: 4"),
    "add a line break": TEXT.split("\n", 1)[1].rstrip(),
    "not valid.*row": nerf(MATRIX.T),
    "'007' is not valid": nerf(MATRIX * [2, 2, 2, 1]),
    "4x4 or 3x4": nerf(MATRIX.ravel()),
    "3x4 numbers": nerf([["1", 0, 0, 0]] * 4),
    'no "transform_matrix"': '{"frames": [1]}',
    '"file_path" of frames.0. is not text': nerf().replace('"b 2.jpg"', "null"),
    'no list "frames"': "{}",
    'no "img_name"': "[1]",
    '"position" of 3 numbers': splatting().replace("1.5, ", ""),
    "left-handed$": nerf(MATRIX * [-1, 1, 1, 1]),
    "nested too deeply|broken": "[" * 200_000,
    "save it as UTF-8": nerf().replace("007", "ä").encode("cp1252"),
}


@pytest.mark.parametrize("words", BAD)
def test_a_damaged_file_gets_an_error_with_the_cause(words):
    with pytest.raises(FileFormatError, match=words):
        load(BAD[words])


@pytest.mark.parametrize("text", [TEXT, nerf(), splatting()], ids=["colmap", "nerf", "splatting"])
def test_random_damage_gives_no_other_error(tmp_path, text):
    assert (
        0
        < count_survivors(lambda path: read_views(path, **FRAMES), tmp_path / "a", text, 200)
        < 200
    )


def test_a_folder_gives_its_file(tmp_path):
    with pytest.raises(FileFormatError, match="sparse/0"):
        read_views(tmp_path, **FRAMES)
    (tmp_path / "transforms.json").write_text(nerf())
    assert read_views(tmp_path, **FRAMES) == load(nerf())
    with pytest.raises(InvalidTypeError, match="one path"):
        read_views([tmp_path], **FRAMES)


SCALED = {
    "its rotation is scaled by 0.25": nerf(MATRIX * [0.25, 0.25, 0.25, 1]),
    "the whole matrix is scaled by 0.25": nerf(MATRIX * 0.25),
    "the whole matrix is scaled by -2": nerf(MATRIX * -2),
    "not orthonormal": nerf(MATRIX * [1, 2, 3, 1]),
    "quaternion": binary(pose=np.multiply(WORLD_IN_BODY, [2, 2, 2, 2, 1, 1, 1])),
}


@pytest.mark.parametrize("words", SCALED)
def test_a_scale_is_named_and_normalize_removes_it(words):
    with pytest.raises(FileFormatError, match=f"{words}.*pass normalize=True"):
        load(SCALED[words])
    near(load(SCALED[words], normalize=True).poses.as_pose_matrix(**FRAMES), MATRIX, 1e-10)


@pytest.mark.parametrize("matrix", [MATRIX.T, MATRIX * [[1], [1], [1], [0]], MATRIX * np.nan])
def test_normalize_does_not_accept_a_wrong_last_row(matrix):
    with pytest.raises(FileFormatError, match="last row"):
        load(nerf(matrix), normalize=True)


def test_frames_without_names_keep_their_order():
    frames = [{"transform_matrix": np.c_[np.eye(3), [n, 0, 0]].tolist()} for n in range(11)]
    views = load(json.dumps({"frames": frames}))
    assert (views.names[2], views.poses.position.x.tolist()) == ("02", list(range(11)))


def test_a_folder_without_the_usual_file_names_those_that_it_has(tmp_path):
    (tmp_path / "sparse/0").mkdir(parents=True)
    (tmp_path / "sparse/0/images.bin").write_bytes(binary())
    (tmp_path / "transforms_train.json").write_text(nerf())
    with pytest.raises(FileFormatError, match=r"'transforms_train.json', 'sparse/0/images.bin'$"):
        read_views(tmp_path, **FRAMES)


@pytest.mark.parametrize(
    ("name", "given", "content", "axes"),
    [
        ("a", "a", nerf().encode(), "RUB"),
        ("a", "a", binary(), "RDF"),
        ("cameras.json", "", splatting().encode(), "RDF"),
    ],
    ids=["nerf", "colmap", "folder"],
)
def test_views_are_no_log_but_can_be_drawn(
    tmp_path, monkeypatch, capsys, name, given, content, axes
):
    pytest.importorskip("matplotlib")
    (tmp_path / name).write_bytes(content)
    path = str(tmp_path / given)
    with pytest.raises(FileFormatError, match="use read_views"):
        read_poses(path, **FRAMES)
    for command in ("convert", "tree"):
        assert main([command, path]) == 1
        assert "`framesafe plot`" in capsys.readouterr().err
    drawn = []
    monkeypatch.setattr(
        "framesafe._cli.picture._save", lambda figure, *_: drawn.extend(figure.axes)
    )
    assert main(["plot", path, "-o", "a.png"]) == 0
    near(np.transpose(drawn[0].lines[0].get_data_3d()), POSITION, 1e-9)
    assert drawn[0].get_title().endswith(axes)
