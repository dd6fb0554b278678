"""`framesafe audit`. mypy is slow to start, so the samples share one run and all runs one cache."""

import re
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from framesafe._cli.main import main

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
MARKED = {
    **{f"lost_{name}": texts[0] for name, texts in SAMPLES.LOSSES.items()},
    **{f"mended_{name}": texts[1] for name, texts in SAMPLES.LOSSES.items()},
    "right": SAMPLES.RIGHT,
    "at_run_time": SAMPLES.AT_RUN_TIME,
    "factor_beside_a_named_frame": """
tip = Vector([0, 0, 1], Frame.named("tool"))  # note: `Frame.named`
tip * times[0]  # lost: scaled
""",
    "checked": "def main():\n    r @ v\n    v * times[0]  # lost: scaled",
    "retag_in_unchecked_code": "def f(x):\n    return x.retag(x.frame)  # note: `retag`",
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


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("audit")
    (folder / "mypy.ini").write_text(CONFIG)
    (folder / "given.py").write_text(SAMPLES.GIVEN)
    for name, text in {**MARKED, **WRONG, "silenced": "v + b"}.items():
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
    faults = {}
    for name, text in MARKED.items():
        lines = enumerate((SAMPLES.HEADER + text).splitlines(), 1)
        marks = [(n, *m.groups()) for n, line in lines if (m := re.search(r"# (\w+): (.*)", line))]
        found = printed(everything, name)
        if len(found) != len(marks) or not all(
            ours[:2] == mark[:2] and mark[2] in ours[2]
            for ours, mark in zip(found, marks, strict=True)
        ):
            faults[name] = found
    assert faults == {}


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
