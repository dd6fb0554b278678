"""The pose graph in docs/examples. tests/oracles holds its result to GTSAM."""

import runpy
from types import SimpleNamespace

import pytest
from support import ROOT

from framesafe.errors import FrameMismatchError

pytest.importorskip("scipy")


@pytest.fixture(scope="module")
def example():
    return SimpleNamespace(**runpy.run_path(str(ROOT / "docs/examples/pose_graph.py")))


def test_the_loop_closure_corrects_the_drift(example, capsys):
    example.main()
    lines = capsys.readouterr().out.splitlines()
    first, *_, before, last = [float(line.split()[3]) for line in lines]
    assert last == before < first / 2


def test_the_poses_of_an_edge_cannot_be_swapped(example):
    truth, (edge, *_) = example.made_up_drive(3)
    with pytest.raises(FrameMismatchError):
        example.linearize(truth[edge.target], truth[edge.source], edge)
