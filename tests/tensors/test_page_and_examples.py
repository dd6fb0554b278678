import inspect

import pytest
import test_docs
from support import ROOT
from tensors.covered import x64


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # from within PyTorch's compiler
def test_the_page(tmp_path, monkeypatch):
    with x64(False):
        test_docs.test_page(ROOT / "docs/tensors.md", tmp_path, monkeypatch)


def test_the_docstring_of_keep(lib, tmp_path, monkeypatch):
    test_docs.test_docstring(inspect.getdoc(lib.module.keep), tmp_path, monkeypatch)


def test_the_network_learns_the_attitude():
    assert float(test_docs.last_words("tensors/learn_attitude.py")[-1]) < 2


def test_the_camera_converges():
    _, degrees, metres = map(float, test_docs.last_words("tensors/refine_camera.py"))
    assert max(degrees, metres) < 1e-4


def test_the_cameras_go_on_to_converge_after_a_checkpoint(monkeypatch):
    monkeypatch.setenv("TORCH_FORCE_WEIGHTS_ONLY_LOAD", "1")  # the default from PyTorch 2.6 on
    result = test_docs.python(test_docs.EXAMPLES / "tensors/train_cameras.py")
    assert not result.stderr
    start, saved, loaded, end = (float(line.split()[-1]) for line in result.stdout.splitlines()[1:])
    assert start > 2 * saved == 2 * loaded
    assert end < 1e-3 < saved
