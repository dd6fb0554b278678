"""Values in the containers of PyTorch, and under its transforms."""

import io
import pickle

import numpy as np
import pytest
import torch
from support import BC, WB, Body, World, near, random
from support.values import MAKERS, pose, xyz
from tensors.covered import COVERED, arrays_in
from torch.utils.data import DataLoader, default_collate

from framesafe import (
    DCM,
    Displacement,
    Frame,
    FrameMismatchError,
    RotationVector,
    Transform,
    Vector,
    slerp,
    stack,
)
from framesafe.kinematics import step
from framesafe.testing import assert_close
from framesafe.torch import keep, to, to_numpy


def same(ours, theirs):
    assert type(ours) is type(theirs)
    for a, b in zip(arrays_in(ours), arrays_in(theirs), strict=True):
        assert a.dtype == b.dtype
        near(a.detach().numpy(), b.detach().numpy(), 0)


@pytest.mark.parametrize("name", MAKERS)
def test_default_collate_stacks_values(name):
    value = MAKERS[name]((3,))
    assert default_collate([{"value": item} for item in value])["value"] == value
    if name in COVERED:
        same(default_collate([(item, 1) for item in to(value)])[0], to(value))


def test_it_checks_their_frames():
    with pytest.raises(FrameMismatchError):
        default_collate([to(random()), to(random(frames=BC))])


def test_a_worker_hands_over_values():
    values = [to(MAKERS[name]((4,)), dtype=torch.float32) for name in COVERED]
    samples = list(zip(pose((4,)), *values, strict=True))
    # JAX has started threads here, so this process must not fork. The example forks.
    loader = DataLoader(samples, 4, num_workers=1, timeout=120, multiprocessing_context="spawn")
    ((plain, *batches),) = loader
    assert plain == pose((4,))
    for batch, value in zip(batches, values, strict=True):
        same(batch, value)


def saved(thing):
    file = io.BytesIO()
    torch.save(thing, file)
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize("shape", [(), (2, 3)])
@pytest.mark.parametrize("name", COVERED)
def test_torch_save_takes_a_value(name, shape):
    value = to(MAKERS[name](shape), dtype=torch.float32)
    same(torch.load(saved(value), weights_only=False), value)


def test_it_drops_the_gradient_and_keeps_a_refused_item_and_the_device():
    raw = torch.tensor([[1, 2, 3], [np.inf, 0, 0]], requires_grad=True)
    vectors = Vector(keep(raw), World)
    loaded = torch.load(saved(vectors), weights_only=False)
    assert not loaded.xyz.requires_grad
    assert (2 * loaded).y.isnan().tolist() == [False, True]
    assert torch.load(saved(vectors), "meta", weights_only=False).xyz.is_cpu
    assert torch.load(saved(to(vectors, device="meta")), weights_only=False).xyz.is_meta


def test_torch_load_trusts_no_more_than_before_so_a_checkpoint_holds_plain_tensors():
    poses = to(pose((2,)))
    with pytest.raises(pickle.UnpicklingError, match="framesafe"):
        torch.load(saved(poses), weights_only=True)
    matrices = torch.load(saved(poses.as_pose_matrix(**WB)), weights_only=True)
    loaded = Transform.from_pose_matrix(keep(matrices), **WB)
    assert_close(to_numpy(loaded), pose((2,)), atol=2e-15)


@pytest.mark.parametrize("name", COVERED)
def test_vmap_takes_and_returns_values(name):
    value = MAKERS[name]((2, 3))
    assert_close(to_numpy(torch.vmap(lambda v: v[1], in_dims=1)(to(value))), value[1], atol=4e-15)


def test_vmap_shares_a_numpy_value_between_items():
    poses, mount = pose((5,)), pose(frames=BC)
    product = torch.vmap(lambda a, b: a * b, in_dims=(0, None))(to(poses), mount)
    assert_close(to_numpy(product), poses * mount, atol=4e-15)


def test_vmap_does_not_take_a_numpy_batch_for_one_item():
    with pytest.raises(ValueError, match="ndarray"):
        torch.vmap(lambda a, b: a * b)(to(pose((5,))), pose((5,), frames=BC))


def test_vmap_keeps_a_refused_item_in_the_displacement_of_a_new_frame():
    kind = Displacement.of(Frame.named("made after the import of PyTorch"))
    steps = kind.from_array(keep(torch.tensor([[1.0] * 6, [np.nan] * 6])))
    np.testing.assert_array_equal(torch.vmap(lambda d: d.dot(d))(steps).numpy(), [6, np.nan])


@pytest.mark.filterwarnings("ignore:.*torch.jit.script")  # PyTorch's forward mode calls it
@pytest.mark.parametrize("transform", [torch.func.grad, torch.func.jacrev, torch.func.jacfwd])
def test_torch_func_passes_on_a_value_that_it_does_not_differentiate(transform):
    def height(arm, attitude):
        turned = attitude * Vector(keep(arm), Body)
        return turned.z, turned

    for attitude in (random(), to(random())):
        slope, turned = transform(height, has_aux=True)(torch.tensor(xyz()), attitude)
        near(slope.numpy(), random().to(DCM).active_matrix[2])
        assert_close(to_numpy(turned), random() * Vector(xyz(), Body), atol=2e-15)


def test_it_differentiates_only_with_respect_to_tensors():
    with pytest.raises(RuntimeError, match="floating point"):
        torch.func.grad(lambda v: v.x)(to(Vector(xyz(), World)))


class Rearranging(torch.nn.Module):
    def forward(self, raw):
        turns = RotationVector(keep(raw), **WB)
        arms = turns[:, 0] * Vector(keep(raw[:, 1]), Body)
        others = arms.where(arms.x > 0, Vector.zero(World)).reshape((-1, 1))[..., 0]
        return stack([arms, others], 1).replaced((slice(None), 0), arms * 2.0).xyz


def test_export_leaves_the_size_of_a_batch_dynamic():
    sizes = {"raw": {0: torch.export.Dim("batch", max=10**9)}}  # PyTorch 2.5 needs a bound
    inputs = (torch.tensor(xyz((5, 2))),)
    program = torch.export.export(Rearranging(), inputs, dynamic_shapes=sizes, strict=False)
    raw = xyz((7, 2), 1)
    arms = (RotationVector(raw[:, 0], **WB) * Vector(raw[:, 1], Body)).xyz
    expected = np.stack([2 * arms, np.where(arms[:, :1] > 0, arms, 0)], 1)
    near(program.module()(torch.tensor(raw)).numpy(), expected, 4e-15)


class Copies(torch.overrides.TorchFunctionMode):
    """Counts the tensors that are made from numbers on the host."""

    count = 0

    def __torch_function__(self, function, types, arguments=(), options=None):
        is_copy = function in (torch.as_tensor, torch.asarray, torch.tensor)
        self.count += is_copy and not torch.is_tensor(arguments[0])
        self.count += any(torch.is_tensor(x) and not x.is_meta for x in arguments)
        return function(*arguments, **(options or {}))


def test_a_number_or_one_numpy_item_is_not_copied_to_the_device_but_a_batch_is():
    q, v = (to(MAKERS[name]((2,)), device="meta") for name in ("Quaternion", "Vector"))
    with Copies() as copies:
        results = [
            v * 2.0,
            v / 3,
            random() @ v,
            slerp(q, random(), 0.5),
            stack([v[0], Vector.zero(World)]),
        ]
        results.append(step(q, MAKERS["AngularVelocity"](()), 0.1))
        assert copies.count == 0
        results.append(random(2) @ v)
        assert copies.count == 1
    assert all(arrays_in(result)[0].is_meta for result in results)


def rotate(turn, points):
    return (RotationVector(keep(turn), **WB) @ Vector(keep(points), World)).xyz


TURNS, POINTS = (torch.tensor(xyz((5,), seed) * [[0], [1], [1], [1], [1]]) for seed in (0, 1))


@pytest.mark.filterwarnings("ignore:.*torch.jit.script")  # PyTorch's forward mode calls it
@pytest.mark.filterwarnings("ignore:Please use `torch.vmap`")  # from within gradcheck in 2.5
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
