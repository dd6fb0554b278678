import gzip
import io
import os
import re
import runpy
import subprocess
import sys
import threading
import zipfile

import pytest

from framesafe._cli.main import main
from framesafe.io import read_calibration

KITTI = "Tr_imu_to_velo: 1 0 0 1 0 1 0 2 0 0 1 3\nTr_velo_to_cam: 0 -1 0 0 0 0 -1 0 1 0 0 0\n"
URDF = '<robot name="r"><link name="only"/></robot>'


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(command, **files):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return main(command.split()), *capsys.readouterr()

    return run


def names(tree):
    return [next(word for word in line.split() if word[0].isalpha()) for line in tree.splitlines()]


def test_a_calibration_gives_a_tree_and_classes(run):
    assert names(run("tree a", a=KITTI)[1]) == ["imu", "velo", "cam0"]
    assert run("declare a -o rig.py")[0] == 0
    rig = runpy.run_path("rig.py")
    pose = read_calibration("a", frames=rig["frames"]).lookup(rig["Velo"], rig["Imu"])
    assert pose.position.xyz.tolist() == [1, 2, 3]


def test_a_calibration_may_be_in_several_files(run):
    first, second = KITTI.splitlines()
    assert names(run("tree a b", a=first, b=second)[1]) == ["imu", "velo", "cam0"]
    assert "all be bags, or all be calibrations" in run("tree a b", b=URDF)[2]


@pytest.mark.parametrize("name", ["kalibr_camchain.yaml", "kitti_calib.txt"])
def test_real_calibrations_are_drawn(run, data, name):
    pytest.importorskip("matplotlib"), pytest.importorskip("yaml")
    assert run("plot a -o a.svg", a=(data / "calibration" / name).read_bytes())[0] == 0
    assert os.path.getsize("a.svg") > 10_000


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("0 1 2 3 0 0 0 1\n", "is a TUM"),
        ("time,qw,qx,qy,qz\n0,1,0,0,0\n", "is not a URDF file, a ROS bag or a calibration"),
        ('{"a": 1}', "is not a URDF file"),
        ("<!DOCTYPE html>\n<p>Not found<br>", "starts with <html>"),
        ('<?xml version="1.0"?>\n<!-- <robot> -->\n<gpx><sdf></gpx>', "starts with <gpx>"),
        ("<time>,<w>,<x>\n0,1,2\n", "starts with <time>"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0", "is not text"),
        (gzip.compress(URDF.encode(), mtime=0), "gzip"),
        ("\n", "is empty"),
    ],
    ids=lambda value: value if isinstance(value, str) and value[0].isalpha() else "",
)
def test_a_file_of_another_kind_is_called_what_it_is(run, content, words):
    for command in ("tree", "declare"):
        status, _, error = run(f"{command} a", a=content)
        assert status == 1
        assert words in error
    assert "broken XML" not in run("plot a -o a.png")[2]


def usdz():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("robot.usdc", b"PXR-USDC")
    return file.getvalue()


UNREAD = {
    "sdf": ('<?xml version="1.0"?>\n<!-- <robot> -->\n<sdf version="1.9"/>', "is SDF.*sdf2mjcf"),
    "usda": ('#usda 1.0\ndef Xform "a" {\n  point = (1, 2, 3, 4)\n}\n', "is USD.*usd_to_urdf"),
    "usdc": (b"PXR-USDC\0\x08".ljust(99, b"\0"), "is USD.*usd_to_urdf"),
    "usdz": (usdz(), "is USD.*usd_to_urdf"),
}


@pytest.mark.parametrize(("content", "words"), UNREAD.values(), ids=UNREAD)
def test_sdf_and_usd_are_named_with_a_converter(run, content, words):
    pytest.importorskip("matplotlib")
    for command in ("tree a", "declare a", "convert a", "plot a -o a.png"):
        assert re.search(words, run(command, a=content)[2])


def test_a_urdf_may_hold_sdf_for_gazebo(run):
    text = URDF.replace("</robot>", "<gazebo><sdf/></gazebo></robot>")
    assert run("tree a", a=text)[:2] == (0, "only\n")


def test_a_damaged_robot_is_still_broken_xml(run):
    assert "broken XML" in run("tree a", a=URDF[:-3])[2]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_robot_is_known_after_any_prologue(run, encoding):
    text = "<!-- " + "licence\n" * 2000 + " -->\n<!DOCTYPE robot>" + URDF
    assert run("tree a", a=text.encode(encoding))[:2] == (0, "only\n")


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
@pytest.mark.parametrize(
    ("text", "words"), [(URDF, "only"), (KITTI, "velo"), ("a b", "error: pipe: the file is not a")]
)
def test_a_pipe_is_known_by_its_content_too(run, tmp_path, text, words):
    os.mkfifo("pipe")
    writer = threading.Thread(target=(tmp_path / "pipe").write_text, args=(text,))
    writer.start()
    assert words in "".join(run("tree pipe")[1:])
    writer.join()


def test_ten_thousand_names_without_latin_letters_get_a_class_each(tmp_path):
    links = "".join(f'<link name="{chr(0x4E00 + n)}"/>' for n in range(10_000))
    joints = "".join(
        f'<joint name="{n}" type="fixed"><parent link="{chr(0x4E00)}"/>'
        f'<child link="{chr(0x4E00 + n)}"/></joint>'
        for n in range(1, 10_000)
    )
    (tmp_path / "a").write_text(f'<robot name="r">{links}{joints}</robot>', "utf-8")
    text = subprocess.check_output([sys.executable, "-m", "framesafe", "declare", tmp_path / "a"])
    classes = [line.split(b"(")[0] for line in text.splitlines() if line.startswith(b"class")]
    assert (len(set(classes)), classes[-1]) == (10_000, b"class Link_10000")


def test_a_tree_is_drawn_in_cp1252(tmp_path):
    (tmp_path / "a").write_text(KITTI)
    output = subprocess.check_output(
        [sys.executable, "-m", "framesafe", "tree", tmp_path / "a"],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert output.splitlines()[-1].startswith(b"    `-- cam0")
