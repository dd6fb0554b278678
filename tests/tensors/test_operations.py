"""Results are held to NumPy's path, and gradients to its central differences."""

import numpy as np
import pytest
import torch
from support import KINDS, WB, Body, Camera, World, build, near, numbers, random, reference
from tensors.covered import CLASSES, OPERATIONS, as_function, on_numpy, pulled_back

from framesafe import DCM, ModifiedRodrigues, Quaternion, RotationVector, Transform, Vector, slerp
from framesafe.kinematics import step
from framesafe.sequences import RPY, IntrinsicZXZ
from framesafe.torch import keep

# Numbers that float32 holds exactly, so that every dtype starts from the same.
INPUTS = np.random.default_rng(0).normal(size=(3, 4, 3)).astype(np.float32).astype(float)


def check(lib, operation, inputs, dtype, step=1e-6):
    plain = on_numpy(operation)
    expected = plain(*inputs)
    weights = np.random.default_rng(1).normal(size=expected.shape).astype(dtype)
    result, gradients = lib.pull_back(
        as_function(operation, lib.xp, lib.keep), [lib.make(x, dtype) for x in inputs], weights
    )
    rounding = np.finfo(dtype).eps
    assert lib.read(result).dtype == dtype
    near(lib.read(result), expected, 16 * rounding * max(1, np.abs(expected).max()))
    slopes = pulled_back(plain, inputs, weights, step)
    # The differences themselves are good to 1e-8.
    tolerance = max(1e-8, 64 * rounding) * max(1, np.abs(slopes).max())
    near(np.array([lib.read(x) for x in gradients]), slopes, tolerance)


@pytest.mark.parametrize("name", OPERATIONS)
def test_results_and_gradients_agree_with_numpy(lib, name):
    # JAX takes long to compile, and replays the same steps. So it takes only its usual dtype.
    for dtype in ("float32", "float64") if lib.xp is torch else ("float32",):
        check(lib, OPERATIONS[name], INPUTS, dtype)


@pytest.mark.parametrize("name", OPERATIONS)
def test_no_number_is_read_on_the_host(name):
    inputs = [torch.empty(4, 3, device="meta", requires_grad=True) for _ in range(3)]
    result = as_function(OPERATIONS[name], torch, keep)(*inputs)
    result.sum().backward()
    assert result.is_meta
    assert result.shape == on_numpy(OPERATIONS[name])(*INPUTS).shape


@pytest.mark.parametrize("name", OPERATIONS)
def test_torch_vmap_gives_what_a_batch_gives(name):
    function = torch.vmap(as_function(OPERATIONS[name], torch, keep))
    result = function(*torch.tensor(INPUTS[:, np.newaxis]))
    near(result[0].numpy(), on_numpy(OPERATIONS[name])(*INPUTS), 1e-13)


def test_every_public_member_of_the_classes_is_tested():
    listed = {word for name in OPERATIONS for word in name.split()}
    without_numbers = "source target frame of relative_to expressed_in sequence shape"
    constants = "identity aligned random zero origin"
    elsewhere = "isclose is_singular"
    refused = "number unwrapped cross_matrix outer adjoint"
    listed.update(f"{without_numbers} {constants} {elsewhere} {refused}".split())
    members = {name for cls in CLASSES for name in (cls.__name__, *dir(cls)) if name[0] != "_"}
    missing = sorted(members - listed - {"RotationVector"})
    assert not missing, (
        f"name {missing} in a key of OPERATIONS in tests/tensors/covered.py, and use it in that "
        "row. If it refuses tensors, add it to `refused` here and to REFUSED in test_refusals.py"
    )


def smooth(s):
    """What has a derivative at every turn but a half turn."""
    rate = s.rate.minus_bias(s.rate.vector).plus(Vector(s.keep(s.a), Body))
    return [
        *(s.q, s.q.to(RotationVector), s.mrp.to(Quaternion), s.q.to(ModifiedRodrigues)),
        *(s.q.to(DCM).to(Quaternion), s.q.minus(s.p), s.p.plus(rate.vector), s.q.angle**2),
        *(slerp(s.q, s.p, s.t), s.q.power(s.t, of=Camera), step(s.p, rate, s.t)),
        *(Transform.exp(s.turn, s.v), *s.pose.log()),
    ]


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_gradients_at_the_identity_at_tiny_angles_and_near_a_half_turn(lib, dtype):
    sizes = [0, 1e-120, 1e-40, 1e-22, 1e-19, 1e-16, 1e-14, 1e-8, 1e-4, 1e-2, np.pi - 1e-4]
    turns = np.outer(sizes, [0.6, 0, -0.8]).astype(dtype).astype(float)
    # The two attitudes are equal, so slerp and minus are between equal attitudes.
    check(lib, smooth, np.array([turns, turns, np.full(turns.shape, 0.25)]), dtype)


def test_at_a_half_turn_the_gradient_is_that_of_one_side(lib):
    def turn(wxyz):
        q = Quaternion(wxyz=lib.keep(wxyz), **WB)
        return q.to(RotationVector).radians[0] + q.angle

    result, (gradient,) = lib.pull_back(turn, [lib.make([0, 1, 0, 0])], 1.0)
    near(lib.read(result), 2 * np.pi)
    near(lib.read(gradient), [-4, 0, 0, 0])


@pytest.mark.parametrize("normalize", [False, True])
@pytest.mark.parametrize("kind", [Quaternion, DCM])
def test_exact_input_keeps_the_derivative_of_its_normalisation(lib, kind, normalize):
    def through(raw, keep=lib.keep):
        if kind is DCM:
            return DCM(keep(raw), source=World, target=Body, normalize=normalize).matrix
        return Quaternion(wxyz=keep(raw), **WB, normalize=normalize).wxyz

    exact = numbers(Quaternion.aligned(**WB).to(kind))
    weights = np.random.default_rng(0).normal(size=exact.shape)
    _, (gradient,) = lib.pull_back(through, [lib.make(exact)], weights)
    expected = pulled_back(lambda raw: through(raw, np.array), np.array([exact]), weights)
    near(lib.read(gradient), expected[0], 1e-9)


def test_where_there_is_no_derivative_a_length_has_zero(lib):
    def lengths(zero):
        turn = RotationVector(lib.keep(zero), **WB)
        return turn.angle + turn.axis.sum() + Vector(lib.keep(zero), World).norm

    _, (gradient,) = lib.pull_back(lengths, [lib.make([0, 0, 0], "float32")], np.float32(1))
    near(lib.read(gradient), 0, 0)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
@pytest.mark.parametrize(("sequence", "lock"), [(RPY, np.pi / 2), (IntrinsicZXZ, 0)])
def test_at_gimbal_lock_one_angle_takes_the_derivative(lib, dtype, sequence, lock):
    def converted(angles):
        return build(sequence, lib.keep(angles)).to(Quaternion).to(sequence).radians

    raw = np.array([0.25, lock, 0.5])
    angles, (gradient,) = lib.pull_back(converted, [lib.make(raw, dtype)], np.ones(3, dtype))
    near(lib.read(angles), build(sequence, raw).to(Quaternion).to(sequence).radians, 1e-6)
    near(lib.read(gradient)[::2], [-1 if lock else 1, 1], 1e-5)
    assert abs(lib.read(gradient)[1]) < 2
    assert build(sequence, lib.keep(angles)).is_singular


def test_long_turns_and_far_parameters_have_finite_gradients(lib):
    def far(raw):
        pose = Transform.exp(RotationVector(lib.keep(raw), **WB), Vector([1, 2, 3], World))
        return (
            pose.position.xyz + build(ModifiedRodrigues, lib.keep(raw)).to(Quaternion).wxyz[:, 1:]
        )

    raw = lib.make(np.outer([1e2, 1e4, 1e7, 1e10], [1, 2, 3]), "float32")
    _, (gradient,) = lib.pull_back(far, [raw], np.float32(1))
    assert np.isfinite(lib.read(gradient)).all()


@pytest.mark.parametrize(("dtype", "bound"), [("float32", 1e-6), ("float64", 2e-15)])
@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_awkward_attitudes_convert_within_rounding(kind, dtype, bound):
    raw = reference.awkward_quaternions()
    if kind in KINDS[4:]:
        locked = reference.near_lock(kind.__name__, np.random.default_rng(0))
        raw = np.concatenate([raw, build(kind, locked).to(Quaternion).wxyz])
    given = torch.tensor(raw, dtype=getattr(torch, dtype))
    converted = numbers(build(Quaternion, keep(given)).to(kind)).numpy()
    assert build(kind, converted).angle_to(build(Quaternion, given)).max() <= bound


def test_a_yaw_of_a_half_turn_is_positive(lib):
    q = Quaternion(wxyz=lib.keep(lib.make([[0, 0, 0, 1], [0, 0, 0, -1], [-0.0, 0, -0.0, 1]])), **WB)
    near(lib.read(q.to(RPY).radians), [0, 0, np.pi])


@pytest.mark.parametrize("size", [1e-30, 1e-12, 1e12, 1e30])
def test_a_direction_may_have_any_length_in_float32(lib, size):
    raw = lib.make(size * random().wxyz, "float32")
    near(lib.read(Quaternion(wxyz=lib.keep(raw), **WB, normalize=True).wxyz), random().wxyz, 2e-7)


@pytest.mark.parametrize(("dtype", "least"), [("float32", 1e-3), ("float64", 1e-7)])
def test_the_nearest_rotation_is_that_of_the_singular_values(dtype, least):
    rng = np.random.default_rng(0)
    left, right = (random(2000, seed).to(DCM).matrix for seed in (0, 1))
    sizes = least ** rng.uniform(0, 1, (2000, 3, 1))
    given = torch.tensor(left @ (sizes * right), dtype=getattr(torch, dtype))
    result = DCM(keep(given), source=World, target=Body, normalize=True).matrix.numpy()
    ordered = np.sort(sizes[..., 0])
    condition = ordered[:, 2] / (ordered[:, 0] + ordered[:, 1])
    assert (np.abs(result - left @ right).max((1, 2)) < 16 * np.finfo(dtype).eps * condition).all()
