import jax
import pytest
import test_docs
from support import ROOT


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # from within PyTorch's compiler
def test_the_page(tmp_path, monkeypatch):
    with jax.enable_x64(False):
        test_docs.test_page(ROOT / "docs/tensors.md", tmp_path, monkeypatch)


def test_the_network_learns_the_attitude():
    assert float(test_docs.last_words("tensors/learn_attitude.py")[-1]) < 2


def test_the_camera_converges():
    _, degrees, metres = map(float, test_docs.last_words("tensors/refine_camera.py"))
    assert max(degrees, metres) < 1e-4
