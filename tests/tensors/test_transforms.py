"""Values under the transforms of the two libraries."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
import torch
from support import BC, WB, Body, World, near, random
from support.values import MAKERS, pose, xyz
from tensors.covered import CLASSES, arrays_in

import framesafe.jax
from framesafe import AngularVelocity, FrameMismatchError, Quaternion, RotationVector, Vector
from framesafe.jax import to, to_numpy
from framesafe.kinematics import step
from framesafe.testing import assert_close
from framesafe.torch import keep


@pytest.mark.parametrize("name", [n for n, make in MAKERS.items() if type(make(())) in CLASSES])
def test_jit_and_vmap_take_and_return_values(name):
    value = MAKERS[name]((2, 3))
    assert_close(to_numpy(jax.jit(lambda v: v[1])(value)), value[1], atol=2e-15)
    swapped = jax.vmap(lambda v: v, in_axes=1)(to(value))
    for ours, theirs in zip(arrays_in(swapped), arrays_in(value), strict=True):
        near(ours, theirs.swapaxes(0, 1))


def test_vmap_shares_a_value_between_items():
    poses, mount = pose((5,)), pose(frames=BC)
    product = jax.vmap(lambda a, b: a * b, in_axes=(0, None))(poses, mount)
    assert_close(to_numpy(product), poses * mount, atol=4e-15)


def test_frames_are_static_and_checked_while_tracing():
    carry = jax.jit(lambda q, v: q @ v)
    assert carry(random(), Vector([1, 2, 3], World)).frame is Body
    with pytest.raises(FrameMismatchError):
        carry(random(), Vector([1, 2, 3], Body))
    assert "ShapeDtypeStruct" in repr(jax.eval_shape(carry, random(), Vector([1, 2, 3], World)))


def test_scan_carries_a_value():
    rates = AngularVelocity(xyz((20,)), **WB, expressed_in=Body)
    last, path = jax.lax.scan(lambda q, rate: (step(q, rate, 0.1), q), random(), rates)
    expected = random()
    for rate, found in zip(rates, to_numpy(path), strict=True):
        assert_close(found, expected, atol=1e-14)
        expected = step(expected, rate, 0.1)
    assert_close(to_numpy(last), expected, atol=1e-14)


def test_the_gradient_for_a_vector_is_a_vector_of_its_frame():
    def height(v):
        return (random() @ v).z

    gradient = jax.grad(height)(Vector([1, 2, 3], World))
    assert_close(to_numpy(gradient), random() * Vector([0, 0, 1], Body), atol=2e-15)


def test_a_refused_item_and_an_index_out_of_range_leave_jit_as_nan():
    q = Quaternion(wxyz=framesafe.jax.keep(jnp.array([[1.0, 0, 0, 0], [0, 0, 0, 0]])), **WB)
    picked = jax.jit(lambda q, index: q[index].inverse())(q, jnp.arange(3))
    assert np.isnan(picked.angle).tolist() == [False, True, True]


def test_a_value_works_after_device_get():
    fetched = jax.device_get(to(pose((2,))))
    assert_close(to_numpy(fetched.inverse()), pose((2,)).inverse(), atol=4e-15)


def rotate(turn, points):
    return (RotationVector(keep(turn), **WB) @ Vector(keep(points), World)).xyz


TURNS, POINTS = (torch.tensor(xyz((5,), seed) * [[0], [1], [1], [1], [1]]) for seed in (0, 1))


@pytest.mark.filterwarnings("ignore:.*torch.jit.script")  # PyTorch's forward mode calls it
def test_gradcheck_passes_in_both_modes_also_at_the_identity():
    inputs = [x.clone().requires_grad_() for x in (TURNS, POINTS + 1)]
    assert torch.autograd.gradcheck(rotate, inputs, check_forward_ad=True, check_batched_grad=True)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # from within PyTorch's compiler
def test_torch_compile_takes_a_function_that_is_allowed_in_the_graph():
    allowed = torch.compiler.allow_in_graph(rotate)
    compiled = torch.compile(lambda *x: allowed(*x).sum(), fullgraph=True, backend="aot_eager")
    for count in (5, 3):  # the second size is traced as a symbol
        turns, points = TURNS[:count].clone().requires_grad_(), POINTS[:count] + 1
        ours, plain = compiled(turns, points), rotate(turns, points).sum()
        near(ours.item(), plain.item(), 1e-14)
        near(*(torch.autograd.grad(loss, turns)[0].numpy() for loss in (ours, plain)), 1e-14)
