from importlib.util import find_spec

import numpy as np
import pytest
from support import Body, Camera, near
from support.mangling import count_survivors

from framesafe import Frame
from framesafe.errors import DataWarning, FileFormatError, InvalidValueError
from framesafe.io import read_calibration
from framesafe.io._calibration import kalibr
from framesafe.io._calibration.extrinsic import Entry

needs_yaml = pytest.mark.skipif(find_spec("yaml") is None, reason="needs pyyaml")
ONE = np.array([[0, -1, 0, 1], [0, 0, -1, 2], [1, 0, 0, 3], [0, 0, 0, 1.0]])
TWO = np.array([[0, 1, 0, 0.5], [-1, 0, 0, 0], [0, 0, 1, -4], [0, 0, 0, 1.0]])
K = np.array([[700, 0, 600], [0, 700, 180], [0, 0, 1.0]])
SHIFT = np.array([[1, 0, 0, -0.5], [0, 1, 0, 0.25], [0, 0, 1, 0.125], [0, 0, 0, 1]])


def rows(key, matrix):
    return f"  {key}: # a remark\n" + "".join(f"  - {row}\n" for row in matrix.tolist())


def line(key, matrix):
    return f"{key} {' '.join(f'{x:e}' for x in np.ravel(matrix))}\n"


KALIBR = (
    f"cam0:\n{rows('T_cam_imu', ONE)}cam1:\n{rows('T_cn_cnm1', TWO)}{rows('T_cam_imu', TWO @ ONE)}"
)
PROJECTIONS = line("P0:", K @ np.eye(3, 4)) + line("P2:", K @ SHIFT[:3])
OBJECT = (
    PROJECTIONS
    + line("R0_rect:", TWO[:3, :3])
    + line("Tr_velo_to_cam:", ONE[:3])
    + line("Tr_imu_to_velo:", TWO[:3])
)
TURN = np.diag([0, 0, 0, 1.0]) + np.pad(TWO[:3, :3], (0, 1))


def carries(graph, source, target):
    return graph.lookup(Frame.named(source), Frame.named(target)).matrix


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "a").write_text(text)
        return read_calibration(tmp_path / "a", **options)

    return read


@needs_yaml
def test_a_real_camera_chain(data):
    import yaml

    path = data / "calibration/kalibr_camchain.yaml"
    graph, theirs = read_calibration(path), yaml.safe_load(path.read_text())
    near(carries(graph, "imu", "cam0"), theirs["cam0"]["T_cam_imu"], 1e-12)
    near(carries(graph, "imu", "cam1"), theirs["cam1"]["T_cam_imu"], 1e-12)
    near(carries(graph, "cam0", "cam1"), theirs["T_cam1_cam0"], 5e-3)  # calibrated by itself


def test_a_real_kitti_rig_projects_as_its_devkit_says(data):
    path = data / "calibration/kitti_calib.txt"
    m = {
        row.split(":")[0]: np.array(row.split()[1:], float).reshape(3, -1)
        for row in path.read_text().splitlines()
        if row.strip()
    }
    graph, point = read_calibration(path), np.array([10, 2, -1, 1])
    camera = m["R0_rect"] @ m["Tr_velo_to_cam"] @ [*(m["Tr_imu_to_velo"] @ point), 1]
    for n in range(4):
        ours = m[f"P{n}"][:, :3] @ (carries(graph, "imu", f"cam{n}_rect") @ point)[:3]
        near(ours, m[f"P{n}"] @ [*camera, 1], 2e-3)
    # The rig's drawing has the stereo baseline at 0.54 m, and the lidar about 0.3 m behind.
    near(carries(graph, "cam1_rect", "cam0_rect")[:3, 3], [0.54, 0, 0], 0.005)
    near(carries(graph, "velo", "cam0_rect")[2, 3], -0.3, 0.02)


@needs_yaml
@pytest.mark.parametrize(
    "text",
    [
        KALIBR,
        f"%YAML:1.0\n\ncam0:\n{rows('T_imu_cam', np.linalg.inv(ONE))}"
        f"cam1:\n{rows('T_cn_cnm1', TWO)}",
        f"cam0:\n{rows('T_cam_imu', ONE)}T_cam1_cam0: {TWO.tolist()}",
        f"%YAML:1.0\n---\nT_cam0_imu: !!opencv-matrix\n  rows: 4\n  data: {ONE.ravel().tolist()}\n"
        f"T_cam0_cam1: {np.linalg.inv(TWO).ravel().tolist()}",
    ],
    ids=["Kalibr", "OpenVINS", "4Seasons", "OpenCV"],
)
def test_each_key_has_its_own_direction(read, text):
    graph = read(text, frames={"imu": Body, "cam1": Camera})
    near(graph.lookup(Body, Camera).matrix, TWO @ ONE, 1e-14)
    assert next(iter(graph.edges())).source is Body


@needs_yaml
def test_further_imus_come_from_a_second_file(tmp_path):
    (tmp_path / "a").write_text(KALIBR)
    (tmp_path / "b").write_text(f"imu0:\n{rows('T_i_b', np.eye(4))}imu1:\n{rows('T_i_b', TWO)}")
    graph = read_calibration([tmp_path / "a", tmp_path / "b"])
    near(carries(graph, "imu1", "cam0"), ONE @ np.linalg.inv(TWO), 1e-14)


@needs_yaml
def test_paths_that_disagree_give_a_warning(read):
    with pytest.warns(DataWarning, match="line 8: T_cn_cnm1 was passed over.* 180 degrees"):
        graph = read(KALIBR.replace(rows("T_cn_cnm1", TWO), rows("T_cn_cnm1", np.linalg.inv(TWO))))
    near(carries(graph, "imu", "cam1"), TWO @ ONE, 1e-14)


@pytest.mark.parametrize(
    "text",
    [
        OBJECT,
        OBJECT.replace("R0_rect:", "R_rect")
        .replace("_to_cam:", "_cam")
        .replace("_to_velo:", "_velo"),
        PROJECTIONS + line("Tr:", (TURN @ ONE)[:3]),
        OBJECT.replace(line("P0:", K @ np.eye(3, 4)), line("P0:", K @ SHIFT[:3])),
    ],
    ids=["object", "tracking", "odometry", "shifted P0"],
)
def test_the_benchmarks_of_kitti(read, text):
    near(carries(read(text), "velo", "cam2_rect"), SHIFT @ TURN @ ONE, 1e-14)


def test_a_day_of_raw_data(tmp_path):
    def raw(suffix, matrix):
        parts = line(f"R{suffix}:", matrix[:3, :3]) + line(f"T{suffix}:", matrix[:3, 3])
        return f"calib_time: 15-Mar-2012 11:37:16\n{parts}"

    (tmp_path / "a.txt").write_text(raw("", TWO))
    with pytest.raises(FileFormatError, match=r"calib_imu_to_velo\.txt if .*calib_velo_to_cam"):
        read_calibration(tmp_path / "a.txt")
    with pytest.raises(FileFormatError, match="the folder has none of"):
        read_calibration(tmp_path)
    (tmp_path / "a.txt").rename(tmp_path / "calib_imu_to_velo.txt")
    (tmp_path / "calib_velo_to_cam.txt").write_text(raw("", ONE))
    cameras = line("R_rect_00:", TWO[:3, :3]) + line("P_rect_02:", K @ SHIFT[:3])
    (tmp_path / "calib_cam_to_cam.txt").write_text(raw("_02", ONE) + cameras)
    graph = read_calibration(tmp_path)
    near(carries(graph, "imu", "cam2_rect"), SHIFT @ TURN @ ONE @ TWO, 1e-14)
    near(carries(graph, "cam0", "cam2"), ONE, 1e-14)


def test_what_is_passed_over_gives_a_warning(read):
    for extra, words in (
        (line("P3:", np.zeros(12)), "P3 is all zeros"),
        (line("Tr_cam_to_road:", ONE[:3]), "no key of KITTI's"),
    ):
        with pytest.warns(DataWarning, match=words):
            assert len(read(OBJECT + extra).frames) == 5
    with pytest.warns(DataWarning, match="is it 'cam2_rect'"):
        read(OBJECT, frames={"cam2rect": Camera})


def yaml_case(text, words):
    return pytest.param(text, words, marks=needs_yaml)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no calibration"),
        ("0 1 2 3 0 0 0 1\n", "no calibration"),
        (OBJECT + line("Tr:", ONE), "line 6: Tr must have 3 by 4 numbers, but has 16"),
        (OBJECT + line("P2:", ONE[:3]), "given twice"),
        (line("P2:", ONE[:3]), "not the projection matrix"),
        (line("Tr:", 2 * ONE[:3]), "line 1: Tr is no rigid transform"),
        (line("Tr:", ONE[:3]).replace("e+00", "e+999"), "finite"),
        (line("R:", TWO[:3, :3]) + "delta_f: 0 0", "no T beside"),
        (OBJECT + "\n" * 2**18, "limit of 256 KiB"),
        yaml_case("cam0:\n  camera_model: pinhole\n", "no transform between"),
        yaml_case(KALIBR + "cam0: {}", "line 18: cam0 is given twice"),
        yaml_case(KALIBR.replace("3.0]", "3.0"), "line .: broken YAML"),
        yaml_case(f"cam0:\n{rows('T_cam_imu', ONE.T)}", "line 2: T_cam_imu is no rigid"),
        yaml_case(f"cam0:\n{rows('T_cam_imu', ONE[:3])}", "four rows of four"),
        yaml_case(f"T_cam0_cam0: {ONE.tolist()}", "to itself"),
        yaml_case("cam0: &a {T_cam_imu: *a, data: *a}", "four rows of four"),
        yaml_case("cam0:\n  " + "- " * 5000, "nested too deeply"),
        yaml_case(
            f"cam0: &a\n{rows('T_cam_imu', ONE)}" + "".join(f"cam{n}: *a\n" for n in range(1, 501)),
            "limit of 500 transforms",
        ),
    ],
    ids=lambda value: value if 0 < len(value) < 40 and "\n" not in value else "",
)
def test_a_bad_file_is_refused_with_its_cause(read, text, words):
    with pytest.raises(FileFormatError, match=words):
        read(text)


def test_no_files_are_refused():
    with pytest.raises(InvalidValueError, match="empty"):
        read_calibration([])


@pytest.mark.parametrize(
    "text", [OBJECT, pytest.param(KALIBR, marks=needs_yaml)], ids=["KITTI", "Kalibr"]
)
def test_damage_gives_our_error_and_no_other(tmp_path, text):
    assert 10 < count_survivors(read_calibration, tmp_path / "a", text, 200) < 190


COMMON = f"one: &one\n{rows('T_cam_imu', ONE)}two: &two\n{rows('T_cam_imu', TWO)}"


@needs_yaml
@pytest.mark.parametrize(
    "text",
    [
        "cam1: {<<: *one}",
        "cam1: {<<: [*one, *two]}",
        f"cam1:\n{rows('T_cam_imu', ONE)}  <<: *two",
        "both: &both {<<: *one}\ncam1: &own {<<: [*own, *both]}",
        "rig: &rig\n  cam1: *one\n<<: *rig",
    ],
)
def test_merged_keys_are_read_and_a_mappings_own_keys_win(read, text):
    near(carries(read(COMMON + text), "imu", "cam1"), ONE)


@needs_yaml
@pytest.mark.parametrize("alias", ["*large", "{<<: *large}"])
def test_a_mapping_is_read_once_however_many_aliases_it_has(read, monkeypatch, alias):
    keys = []
    monkeypatch.setattr(kalibr, "Entry", lambda *parts: keys.append(parts) or Entry(*parts))
    large = "large: &large\n" + "".join(f"  k{n}: 0\n" for n in range(100))
    graph = read(KALIBR + large + "".join(f"cam{n}: {alias}\n" for n in range(2, 100)))
    near(carries(graph, "imu", "cam0"), ONE)
    assert len(keys) < 400


@needs_yaml
def test_merges_that_are_too_large_or_too_deep_are_refused(read):
    large = "large: &large\n" + "".join(f"  T_{n}: 0\n" for n in range(101))
    with pytest.raises(FileFormatError, match="<< merges more than 100"):
        read(large + "cam0: {<<: *large}")
    chain = "".join(f"a{n + 1}: &a{n + 1} {{<<: *a{n}}}\n" for n in range(600))
    with pytest.raises(FileFormatError, match="<< is nested too deeply"):
        read(f"a0: &a0 {{}}\n{chain}cam0: *a600")
