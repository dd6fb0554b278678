"""Every example passes `mypy --strict` and `framesafe audit`, and most pass with `--exits`."""

import subprocess
import sys
from importlib.util import find_spec

import pytest
from support import ROOT


def audit(folder, *arguments):
    command = [sys.executable, "-m", "framesafe", "audit", *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_the_examples_pass_mypy_strict_and_the_audit(tmp_path):
    for module in ("mypy", "scipy-stubs"):
        if find_spec(module) is None:
            pytest.skip(f"it needs {module}")
    examples = sorted((ROOT / "docs/examples").glob("*.py"))
    (tmp_path / "mypy.ini").write_text(f"[mypy]\nstrict = True\nmypy_path = {ROOT / 'typings'}\n")
    result = audit(tmp_path, *examples)
    *notes, summary = result.stdout.splitlines() or [result.stderr]
    expected = f"files: {len(examples)}, errors of mypy: 0, places that lose frames: 0"
    assert (result.returncode, summary) == (0, expected), result.stdout
    assert not any("satellite_antenna.py" in note for note in notes)

    # The pose graph hands whole displacements to a solver.
    result = audit(tmp_path, "--exits", *(e for e in examples if e.name != "pose_graph.py"))
    assert (result.returncode, result.stdout.split(", ")[-1]) == (0, "exits: 0\n"), result.stdout
