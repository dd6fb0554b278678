"""Runs the examples in the README, the docs and the docstrings.

In a page, a block with a `title` is written to that file. Other `python` blocks are run, `pycon`
blocks are doctests, and `console` blocks are commands with their output.
"""

import ast
import doctest
import re
import runpy
import shlex
import subprocess
import sys
from importlib.util import find_spec
from math import atan2, cos, hypot, sin
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, build, near, scipy_transform

import framesafe
from framesafe import DCM, Frame, Quaternion
from framesafe.frames import NED
from framesafe.io import read_attitudes
from framesafe.kinematics import euler_rate_matrix
from framesafe.sequences import RPY, matrix_order

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = ROOT / "docs/examples"
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
NEEDS = {
    "mypy": "mypy",
    "scipy": "scipy",
    "rosbags": "rosbags",
    "dask": "distributed",
    "pandas": "pandas",
    "to_pandas": "pandas",
    "pint": "pint",
    "plot": "matplotlib",
    "read_mjcf": "mujoco",
}


def blocks(page):
    return re.findall(
        r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', page.read_text("utf-8"), re.M | re.S
    )


def runnable(page):
    # tests/tensors runs the page on tensors.
    return page.name != "tensors.md" and any(
        language in ("python", "pycon", "console") and "--8<--" not in text
        for language, _, text in blocks(page)
    )


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True)


def check_commands(text):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
        program, *arguments = shlex.split(command, comments=True)
        result = python(*arguments) if program == "python" else python("-m", program, *arguments)
        status = re.search(r"# exit status (\d+)$", command)
        assert result.returncode == int(status[1] if status else "error" in expected), result.stderr
        assert doctest.OutputChecker().check_output(expected, result.stdout, FLAGS), result.stdout


class UpToTheSignOfZero(doctest.OutputChecker):
    """A component that is zero but for rounding has another sign on another machine."""

    def check_output(self, want, got, flags):
        def plain(text):
            return re.sub(r"\s+", "", re.sub(r"-(0\.0*)(?!\d)", r"\1", text))

        return plain(want) == plain(got) or super().check_output(want, got, flags)


@pytest.mark.parametrize("page", list(filter(runnable, PAGES)), ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    namespace, runner = (
        {"__name__": page.stem},
        doctest.DocTestRunner(UpToTheSignOfZero(), False, FLAGS),
    )
    for language, title, text in blocks(page):
        for word, module in NEEDS.items():
            if re.search(rf"(\$|from|import).* {word}\b", text) and find_spec(module) is None:
                pytest.skip(f"the rest of the page needs {module}")
        if title and title.endswith(".yaml") and find_spec("yaml") is None:
            pytest.skip("the rest of the page needs yaml")
        if title:
            (tmp_path / title).write_text(text, "utf-8")
        elif language == "console":
            check_commands(text)
        elif language == "python" and "--8<--" not in text:
            exec(text, namespace)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, namespace, page.name, str(page), 0)
            with np.printoptions(precision=4, suppress=True):
                assert runner.run(test, clear_globs=False).failed == 0
            namespace = test.globs


PLANAR_ARM = """<robot name="arm">
<link name="base"/><link name="upper"/><link name="lower"/><link name="hand"/>
<joint name="shoulder" type="continuous"><parent link="base"/><child link="upper"/>
  <axis xyz="0 0 1"/></joint>
<joint name="elbow" type="continuous"><parent link="upper"/><child link="lower"/>
  <axis xyz="0 0 1"/><origin xyz="1 0 0"/></joint>
<joint name="wrist" type="fixed"><parent link="lower"/><child link="hand"/>
  <origin xyz="1 0 0"/></joint></robot>"""


def docstrings_with_examples():
    """From the source, so that no optional dependency is imported.

    tests/tensors runs those for PyTorch and JAX, whose import would affect later tests here.
    """
    package = Path(framesafe.__file__).parent
    for path in sorted(set(package.rglob("*.py")) - {package / "torch.py", package / "jax.py"}):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
                text = ast.get_docstring(node) or ""
                if ">>>" in text:
                    name = f"{path.stem}.{getattr(node, 'name', '__doc__')}"
                    yield pytest.param(text, id=name)


@pytest.mark.parametrize("text", list(docstrings_with_examples()))
def test_docstring(text, tmp_path, monkeypatch):
    assert "\n\nExamples:\n" in text, "the API reference shows code only under `Examples:`"
    for word, module in (NEEDS | {"to_scipy": "scipy"}).items():
        if re.search(rf">>> (from|import).*\b{word}\b", text) and find_spec(module) is None:
            pytest.skip(f"the example needs {module}")
    monkeypatch.chdir(tmp_path)
    # docs/api/values.md describes this file, and lists these names.
    Path("arm.urdf").write_text(PLANAR_ARM, "utf-8")
    names = {name: getattr(framesafe, name) for name in framesafe.__all__} | {"np": np}
    for name, axes in (("World", "ENU"), ("Body", "FLU"), ("Camera", "RDF")):
        names[name] = type(name, (Frame,), {}, axes=axes)
    test = doctest.DocTestParser().get_doctest(text, names, "docstring", None, 0)
    with np.printoptions(precision=4, suppress=True):
        assert doctest.DocTestRunner(UpToTheSignOfZero(), False, FLAGS).run(test).failed == 0


def test_ci_runs_the_readmes_test_command():
    lines = (ROOT / ".ci/run").read_text().splitlines()
    command = lines[lines.index("# The README's test command.") + 1]
    assert f"\n{command}\n" in PAGES[0].read_text("utf-8")


def test_the_drone_example_on_its_own_flight():
    rows = np.loadtxt(python(EXAMPLES / "drone_camera.py").stdout.splitlines()[1:])
    below = np.radians(35)
    near(
        rows[[0, -1], 1:],
        [[0, -5, 0, cos(below), 0, sin(below)], [0, -5, 180, -cos(below), 0, sin(below)]],
        1e-3,
    )


def test_the_drone_example_agrees_with_scipy_on_a_real_log(data):
    path, example = (
        data / "px4/auav_x21_sample_cut_vehicle_attitude_0.csv",
        runpy.run_path(str(EXAMPLES / "drone_camera.py")),
    )
    attitude = read_attitudes(path, of=example["Body"], relative_to=NED).values
    theirs = scipy_transform().Rotation.from_quat(
        np.loadtxt(path, delimiter=",", skiprows=1)[:, 4:], scalar_first=True
    )
    near(attitude.to(RPY).radians, theirs.as_euler("xyz"), 1e-12)
    near(
        example["line_of_sight"](attitude).expect(NED).xyz,
        theirs.apply([np.sqrt(0.75), 0, 0.5]),
        1e-12,
    )
    assert python(EXAMPLES / "drone_camera.py", path).stdout.splitlines()[1].split()[:2] == [
        "112.574",
        "2.952",
    ]


def drift(*paths):
    result = python(EXAMPLES / "gyro_to_attitude.py", *paths)
    assert not result.stderr
    return [float(word) for word in result.stdout.split()[1::3]]


def test_the_gyro_example_on_its_own_motion():
    near(drift(), [0, 20], 1e-5)


def test_the_gyro_example_on_real_logs(data):
    euroc = [data / f"imu/euroc_V1_02_{name}.csv" for name in ("imu0", "groundtruth_40hz")]
    assert drift(*euroc) == [0.61, 39]
    assert drift(data / "px4/auav_x21_sample_cut_vehicle_attitude_0.csv") == [0.59, 25]


def last_words(example, *paths):
    result = python(EXAMPLES / example, *paths)
    assert not result.stderr
    return result.stdout.splitlines()[-1].split()


def test_the_filter_and_the_arm_on_their_own_data():
    filtered, alone = map(float, last_words("complementary_filter.py")[1:])
    assert filtered < 1 < 10 < alone
    assert float(last_words("camera_to_base.py")[2]) < 1e-5


def test_the_filter_and_the_arm_on_real_data(data):
    euroc = [data / f"imu/euroc_V1_02_{name}.csv" for name in ("imu0", "groundtruth_40hz")]
    assert last_words("complementary_filter.py", *euroc) == ["RMS", "3.61", "57.39"]
    assert float(last_words("camera_to_base.py", data / "urdf/ur5.urdf")[2]) < 1e-5


@pytest.mark.parametrize("letters", matrix_order.__all__)
def test_the_printed_formulas_agree_with_the_library(letters):
    section = (
        (ROOT / "docs/formulas.md").read_text().split(f"\n## {letters}\n")[1].split("\n## ")[0]
    )
    forward, from_dcm, from_quaternion, rates = re.findall(r"```text\n(.*?)```", section, re.S)
    for raw in np.random.default_rng(0).uniform([-3, 0.1, -3], [3, 1.5, 3], (5, 3)):
        angles = build(getattr(matrix_order, letters), raw)
        dcm, q = angles.to(DCM).matrix, angles.to(Quaternion).wxyz
        known = {
            f"{name}{n}": f(angle * k)
            for n, angle in enumerate(raw, 1)
            for name, f, k in (("c", cos, 1), ("s", sin, 1), ("C", cos, 0.5), ("S", sin, 0.5))
        }
        exec(forward + rates, known)
        near(known["R"], dcm)
        near([known[name] for name in "wxyz"], q)
        near(known["M"], euler_rate_matrix(angles))
        near(known["M_inverse"] @ euler_rate_matrix(angles), np.eye(3), 1e-14)
        entries = {f"r{i + 1}{j + 1}": dcm[i, j] for i, j in np.ndindex(3, 3)}
        for text, given in (
            (from_dcm, entries),
            (from_quaternion, dict(zip("wxyz", q, strict=True))),
        ):
            exec(text, {"atan2": atan2, "hypot": hypot}, given)
            near([given[name] for name in ("phi", "theta", "psi")], raw, 1e-14)


def test_the_formula_page_is_what_sympy_derives():
    pytest.importorskip("sympy")
    assert (
        runpy.run_path(str(ROOT / "tools/formulas.py"))["page"]()
        == (ROOT / "docs/formulas.md").read_text()
    )


def test_the_pictures_can_be_drawn_again(tmp_path):
    pytest.importorskip("matplotlib")
    assert python(ROOT / "tools/pictures.py", tmp_path).stderr == ""
    assert {path.name for path in tmp_path.iterdir()} == {
        path.name for path in (ROOT / "docs/pictures").iterdir()
    }
