import pytest

from framesafe._engine import emit
from framesafe._engine.tracing import trace
from framesafe._kernels import catalogue, euler, vector
from framesafe.sequences import ALL


def test_the_euler_sequences_share_four_bodies():
    programs = [
        trace(euler.from_quaternion(sequence._axis_order), (4,), "loop") for sequence in ALL
    ]
    assert len({emit._body(program).steps for program in programs}) == 4


def test_a_kernel_too_wide_for_the_shim_stops_the_build():
    assert "vector.negate" in emit._row(vector.negate, catalogue.Form((256,)), {}, {})
    with pytest.raises(ValueError, match="more than 256"):
        emit._row(vector.negate, catalogue.Form((257,)), {}, {})


def test_a_closure_is_never_taken_for_another_of_its_name(monkeypatch):
    monkeypatch.setattr(catalogue, "_FORMS", {})
    assert catalogue.name_of(catalogue.compiled(3)(lambda v: v)) == ""
