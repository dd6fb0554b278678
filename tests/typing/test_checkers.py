"""Runs four type checkers, and Python, on the sample programs in corpus/.

A line that ends in `# wrong: KIND` must be flagged by every checker, and no other line may
be. When it runs, KIND `frames` raises FrameMismatchError, `raises` any TypeError or
AttributeError, and `static` is a mistake that only an annotation reveals.

The checkers also read any_numbers.py.
"""

import __future__

import ast
import re
import shutil
import subprocess
import sys
import types
from importlib.util import find_spec
from pathlib import Path

import pytest

from framesafe import FrameMismatchError

PROGRAMS = sorted((Path(__file__).parent / "corpus").glob("*.py"))
CHECKED = [*PROGRAMS, Path(__file__).with_name("any_numbers.py")]
# Released programs are never edited, and these marked lines pass the checkers. Their parameter also
# takes numbers, and a frame in its type would make the result's frames Any for numbers of type Any.
ONLY_AT_RUN_TIME = {
    ("matrices.py", 200),  # Matrix.diagonal of a vector
    ("matrices.py", 221),  # Matrix.diagonal of a state
    ("robotics.py", 128),  # RotationVector.from_axis_angle
}
COMMANDS = {
    "mypy": ["--strict", "--cache-dir", "cache"],
    "pyright": ["--pythonpath", sys.executable],
    "ty": ["check", "--python", sys.executable, "--output-format", "concise"],
    "pyrefly": [
        "check",
        # Else it takes the installed package, inside the checkout, for a part of the project.
        "--config=pyrefly.toml",
        "--python-interpreter-path",
        sys.executable,
        "--output-format",
        "min-text",
    ],
}
RAISED = {"frames": FrameMismatchError, "raises": (TypeError, AttributeError)}


def marks(program):
    lines = enumerate(program.read_text().splitlines(), 1)
    return {n: found[1] for n, line in lines if (found := re.search(r"# wrong: (\w+)$", line))}


@pytest.mark.parametrize("checker", COMMANDS)
def test_checker_flags_exactly_the_marked_lines(checker, tmp_path):
    if find_spec(checker) is None:
        pytest.skip(f"{checker} is not installed")
    for program in CHECKED:
        shutil.copy(program, tmp_path)
    # Without a configuration file, pyrefly reports little more than syntax errors.
    (tmp_path / "pyrefly.toml").touch()
    command = [sys.executable, "-m", checker, *COMMANDS[checker], *(p.name for p in CHECKED)]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    errors = [line for line in result.stdout.splitlines() if re.search(r"\berror\b", line, re.I)]
    places = [re.search(r"(\w+\.py):(\d+)", line) for line in errors]
    flagged = {(place[1], int(place[2])) for place in places if place}
    marked = {(program.name, n) for program in PROGRAMS for n in marks(program)} - ONLY_AT_RUN_TIME
    assert (flagged - marked, marked - flagged) == (set(), set()), result.stdout + result.stderr


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda program: program.stem)
def test_marked_lines_raise_and_the_others_run(program, monkeypatch):
    module = types.ModuleType(program.stem)
    monkeypatch.setitem(sys.modules, program.stem, module)
    kinds = marks(program)
    assert set(kinds.values()) <= {*RAISED, "static"}
    flags = __future__.annotations.compiler_flag
    for statement in ast.parse(program.read_text()).body:
        code = compile(ast.Module([statement], []), str(program), "exec", flags=flags)
        expected = RAISED.get(kinds.get(statement.lineno))
        if expected:
            with pytest.raises(expected):
                exec(code, vars(module))
        else:
            exec(code, vars(module))
