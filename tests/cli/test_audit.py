"""`framesafe audit`. mypy is slow to start, so the samples share one run and all runs one cache."""

import inspect
import re
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from support.values import MAKERS

from framesafe._cli.commands.audit import exits
from framesafe._cli.main import main
from framesafe.algebra import QuaternionNumber

pytest.importorskip("mypy")
SAMPLES = SimpleNamespace(**runpy.run_path(str(Path(__file__).with_name("audit_samples.py"))))
CONFIG = """\
[mypy]
disable_error_code = empty-body
# It stands for a library.
exclude = given.py
# These only take time.
[mypy-scipy.*,pandas.*,polars.*,rosbags.*,matplotlib.*]
follow_imports = skip
follow_imports_for_stubs = True
[mypy-silenced]
ignore_errors = True
[mypy-checked]
check_untyped_defs = True
"""
MARK = r"# (\w+): (.*?)(?=  #|$)"
MARKED = {
    **{f"lost_{name}": texts[0] for name, texts in SAMPLES.LOSSES.items()},
    **{f"mended_{name}": texts[1] for name, texts in SAMPLES.LOSSES.items()},
    "right": SAMPLES.RIGHT,
    "exits_without_the_flag": re.sub("  # exit.*", "", SAMPLES.EXITS),
    "at_run_time": SAMPLES.AT_RUN_TIME,
    "factor_beside_a_named_frame": """
tip = Vector([0, 0, 1], Frame.named("tool"))  # note: `Frame.named`
tip * times[0]  # lost: scaled
""",
    "checked": "def main():\n    r @ v\n    v * times[0]  # lost: scaled",
    "retag_in_unchecked_code": "def f(x):\n    return x.retag(x.frame)  # note: `retag`",
}
WITH_EXITS = {
    "exits": SAMPLES.EXITS,
    "no_exits": SAMPLES.NO_EXITS,
    "retagged": "q.expect(Body).retag(World).z  # note: `retag`  # exit: Point[World]",
}
WRONG = {f"wrong_{name}": texts[1].replace(*texts[2]) for name, texts in SAMPLES.LOSSES.items()}
WRONG["wrong_after_expect"] = SAMPLES.AT_RUN_TIME.replace("expect(World)", "expect(Body)")


def audit(folder, *arguments):
    command = [sys.executable, "-m", "framesafe", "audit", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def printed(result, name):
    """The line, the label and the text of each message about a sample."""
    found = re.findall(rf"^{name}\.py:(\d+): (\w+): (.*)", result.stdout, re.M)
    return [(int(line), label, text) for line, label, text in found]


def misprinted(result, samples):
    """What was printed about each sample that did not get exactly its marks."""
    faults = {}
    for name, text in samples.items():
        lines = enumerate((SAMPLES.HEADER + text).splitlines(), 1)
        marks = [(n, *mark) for n, line in lines for mark in re.findall(MARK, line)]
        found = printed(result, name)
        if len(found) != len(marks) or not all(
            ours[:2] == mark[:2] and mark[2] in ours[2]
            for ours, mark in zip(found, marks, strict=True)
        ):
            faults[name] = found
    return faults


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("audit")
    (folder / "mypy.ini").write_text(CONFIG)
    (folder / "given.py").write_text(SAMPLES.GIVEN)
    for name, text in {**MARKED, **WITH_EXITS, **WRONG, "silenced": "v + b"}.items():
        (folder / f"{name}.py").write_text(SAMPLES.HEADER + text)
    (folder / "ignored.py").write_text(f"# type: ignore\n{SAMPLES.HEADER}v + b")
    return folder


@pytest.fixture(scope="module")
def everything(folder):
    result = audit(folder, ".")
    assert (result.returncode, result.stderr) == (1, "")
    return result


# The samples are looped over, not parametrized: each worker of pytest-xdist would run mypy again.
def test_it_prints_exactly_the_marked_lines(everything):
    assert misprinted(everything, MARKED) == {}
    assert "exits:" not in everything.stdout


def test_with_the_flag_it_prints_exactly_the_marked_exits_and_fails(folder, everything):
    result = audit(folder, "--exits", *(f"{name}.py" for name in WITH_EXITS))
    assert misprinted(result, WITH_EXITS) == {}
    count = sum(text.count("# exit") for text in WITH_EXITS.values())
    assert result.stdout.endswith(f"mypy: 0, places that lose frames: 0, exits: {count}\n")
    assert result.returncode == 1


def test_every_member_that_gives_numbers_is_an_exit_or_is_known_to_be_none():
    lengths_and_angles = {"norm", "dot", "angle", "angle_to", "mahalanobis", "trace"}
    scalars = {"mass", "kinetic_energy", "power"}
    name_their_frames = {"as_matrix", "as_pose_matrix", "covariance"}
    found = {
        name
        for kind in {type(make(())) for make in MAKERS.values()} - {QuaternionNumber}
        for name, member in inspect.getmembers(kind)
        if not name.startswith("_")
        and inspect.isfunction(function := getattr(member, "fget", member))
        and function.__annotations__.get("return") in ("Numbers", "FloatArray")
    }
    assert found - exits.MEMBERS == lengths_and_angles | scalars | name_their_frames, (
        "if a member's numbers depend on a frame, add it to MEMBERS in "
        "_cli/commands/audit/exits.py, and otherwise to a set in this test"
    )


def test_after_the_advice_mypy_flags_a_wrong_frame(everything):
    for name in WRONG:
        labels = {label for _, label, _ in printed(everything, name)}
        assert "error" in labels, name
        assert "lost" not in labels, name


def test_a_file_that_mypy_ignores_is_no_pass(everything):
    for name in ("silenced", "ignored"):
        [(line, label, text)] = printed(everything, name)
        assert (line, label) == (1, "lost")
        assert "ignores this file" in text


def test_with_a_warm_cache_the_findings_are_the_same(folder, everything):
    result = audit(folder, "lost_factor.py")
    assert result.returncode == 1
    assert printed(result, "lost_factor") == printed(everything, "lost_factor") != []


def test_a_damaged_cache_is_left_unused(folder, everything, tmp_path):
    for path in (folder / ".mypy_cache").glob("*/*.*"):
        copy = tmp_path / path.relative_to(folder)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text("damaged")
    (tmp_path / "a.py").write_text("x: int = ''\n")
    assert [line[:2] for line in printed(audit(tmp_path, "a.py"), "a")] == [(1, "error")]


def test_notes_pass_and_an_error_of_mypy_alone_fails(folder, everything):
    assert audit(folder, "right.py", "at_run_time.py").returncode == 0
    assert audit(folder, "wrong_factor.py").returncode == 1


@pytest.fixture
def refused(tmp_path, monkeypatch, capsys):
    """Runs an audit that must fail, and gives all that it printed."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mypy.ini").write_text("[mypy]\n")
    (tmp_path / "a.py").write_text("import framesafe\n")
    limit = sys.getrecursionlimit()

    def run(*arguments):
        assert main(["audit", *arguments]) == 1
        return "".join(capsys.readouterr())

    yield run
    sys.setrecursionlimit(limit)


def test_a_file_that_does_not_parse_is_no_pass(tmp_path):
    (tmp_path / "a.py").write_text("def f(:\n")
    result = audit(tmp_path, "a.py")
    assert result.returncode == 1
    assert re.search(r"a\.py:1: error: .*\[syntax\]", result.stdout)


def test_it_is_no_pass_if_mypy_does_not_see_framesafe(tmp_path):
    (tmp_path / "a.py").write_text("import framesafe\n")
    (tmp_path / "other.ini").write_text(
        "[mypy]\nignore_missing_imports = True\nfollow_imports = skip\n"
    )
    result = audit(tmp_path, "a.py", "--config-file", "other.ini")
    assert result.returncode == 1
    assert "mypy cannot find framesafe" in result.stderr


def test_bad_paths_are_named(refused, tmp_path):
    (tmp_path / "empty").mkdir()
    (tmp_path / "binary.py").write_bytes(b"\xff\xfe")
    assert "missing.py: No such file" in refused("missing.py")
    assert "no .py[i] files in directory 'empty'" in refused("empty")
    assert "binary.py: cannot be decoded" in refused("binary.py")
    assert "missing.ini" in refused("a.py", "--config-file", "missing.ini")


def test_without_mypy_it_names_the_extra(refused, monkeypatch):
    monkeypatch.delitem(sys.modules, "framesafe._cli.commands.audit.mypy_api", raising=False)
    monkeypatch.setitem(sys.modules, "mypy", None)
    assert "install framesafe[audit]" in refused("a.py")


def test_a_mypy_that_does_not_fit_is_named_with_the_tested_versions(refused, monkeypatch):
    monkeypatch.setattr("mypy.build.build", lambda sources, options: object())
    assert "It is tested with mypy 1.15 and 2.5" in refused("a.py")
    monkeypatch.setattr("framesafe._cli.commands.audit.mypy_api.__version__", "1.14.1")
    assert "mypy 1.14.1 (it is too old)" in refused("a.py")
