"""What a value that holds tensors takes, gives and refuses."""

import copy
import pickle
import subprocess
import sys
from contextlib import suppress

import jax
import numpy as np
import pytest
import torch
from support import BC, WB, Body, Camera, World, near, random
from support.values import MAKERS, pose, twist, xyz
from tensors.covered import COVERED, arrays_in, pulled_back

import framesafe.jax
import framesafe.torch
from framesafe import (
    DCM,
    FrameMismatchError,
    InvalidRotationError,
    Point,
    Quaternion,
    RotationVector,
    Transform,
    Vector,
    concatenate,
    slerp,
    stack,
)
from framesafe.errors import InvalidIndexError, InvalidTypeError, InvalidValueError
from framesafe.kinematics import step
from framesafe.testing import assert_close

EYE, NAN, INF = np.eye(3), np.nan, np.inf


def test_importing_framesafe_loads_neither_library():
    program = "import sys, framesafe; assert not {'torch', 'jax'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
@pytest.mark.parametrize("name", COVERED)
def test_a_value_goes_to_tensors_and_back(lib, name, shape):
    value = MAKERS[name](shape)
    held = lib.module.to(value)
    assert (type(held), held.shape) == (type(value), shape)
    for tensor, array in zip(arrays_in(held), arrays_in(value), strict=True):
        near(lib.read(tensor), array)
    assert lib.read(held.isclose(value)).all()
    assert_close(lib.to_numpy(held), value, atol=2e-15)
    assert lib.to_numpy(value) is value


def test_to_sets_the_dtype_and_the_device_and_keeps_the_gradient():
    moved = framesafe.torch.to(pose(), dtype=torch.float32, device="meta").matrix
    assert (moved.dtype, moved.is_meta) == (torch.float32, True)
    assert (
        framesafe.jax.to(pose(), dtype="float32", device=jax.devices()[0]).matrix.dtype == "float32"
    )
    raw = torch.ones(3, requires_grad=True)
    wider = framesafe.torch.to(Vector(framesafe.torch.keep(raw), World), dtype=torch.float64)
    wider.x.backward()
    assert raw.grad.tolist() == [1, 0, 0]


def test_numbers_get_their_true_type(lib):
    typed = getattr(lib.module, "tensor", None) or lib.module.array
    given = lib.make([1, 2, 3])
    assert typed(given) is given
    near(lib.read(typed(random().wxyz)), random().wxyz, 0)
    assert lib.read(typed(random().angle)) == random().angle


@pytest.mark.parametrize("dtype", ["float16", "bfloat16", "int32"])
def test_half_precision_and_integers_are_computed_in_float32(lib, dtype):
    q = RotationVector(lib.keep(lib.make([1, 2, 0], dtype)), **WB).to(Quaternion)
    assert lib.read(q.wxyz).dtype == np.float32
    near(lib.read(q.wxyz), RotationVector([1, 2, 0], **WB).to(Quaternion).wxyz, 2e-7)


def test_two_dtypes_give_the_wider_and_numpy_has_no_say(lib):
    single, double = (
        Vector(lib.keep(lib.make([1, 2, 3], d)), World) for d in ("float32", "float64")
    )
    assert lib.read((single + double).xyz).dtype == np.float64
    assert lib.read(stack([single, double]).xyz).dtype == np.float64
    assert lib.read((random((5,)) @ single).xyz).dtype == np.float32


def test_input_is_copied():
    raw = torch.ones(3)
    vector = Vector(framesafe.torch.keep(raw), World)
    raw.zero_()
    assert vector.xyz.tolist() == [1, 1, 1]


ORIGINS = {
    "constructor": lambda v: v,
    "stack": lambda v: stack([v, v]),
    "concatenate": lambda v: concatenate([v]),
    "index": lambda v: v[:1],
    "where": lambda v: v.where(True, v),
    "pickle": lambda v: pickle.loads(pickle.dumps(v)),
    "vmap": torch.vmap(lambda v: v),
}


@pytest.mark.parametrize("origin", ORIGINS)
@pytest.mark.parametrize("name", COVERED)
def test_no_tensor_that_a_value_hands_out_is_its_storage(name, origin):
    value = ORIGINS[origin](framesafe.torch.to(MAKERS[name]((2,))))
    before = [array.clone() for array in arrays_in(value)]
    handed_out = arrays_in(value)
    for member in (member for member in dir(value) if member[0] != "_"):
        with suppress(InvalidTypeError, AttributeError):  # a Matrix, or the roll of another order
            handed_out.append(getattr(value, member))
    for tensor in filter(torch.is_tensor, handed_out):
        tensor.zero_()
    assert all(map(torch.equal, arrays_in(value), before))


def test_a_factor_has_one_number_per_item_so_a_column_gives_a_square_batch(lib):
    vectors, column = lib.module.to(Vector(xyz((4,)), World)), lib.make(np.ones((4, 1)))
    assert ((vectors * column).shape, (vectors * column[:, 0]).shape) == ((4, 4), (4,))


def test_6d_is_the_first_two_rows_of_the_matrix(lib):
    six = lib.module.to(random((4,))).to(DCM).matrix[..., :2, :]
    near(lib.read(six)[:, 0], (random((4,)) * Vector([1, 0, 0], Body)).xyz)
    x, y = (Vector(lib.keep(six[:, n]), World) for n in range(2))
    decoded = DCM.from_axes(x=x, y=y, exact="x", of=Body)
    assert_close(lib.to_numpy(decoded), random((4,)).to(DCM), atol=2e-15)


def test_a_numpy_constant_alone_comes_out_as_float64():
    assert framesafe.torch.tensor(random().wxyz).dtype == torch.float64
    assert framesafe.torch.to(random()).wxyz.dtype == torch.float64


def test_a_bare_tensor_without_a_gradient_gives_numpy_as_before(lib):
    vector = Vector(lib.make([1, 2, 3], "float32"), World)
    assert vector == Vector([1, 2, 3], World)
    assert vector * lib.make(2) == vector * 2
    assert step(random(), twist().angular, lib.make(2)) == step(random(), twist().angular, 2)


NEED_KEEP = {
    "constructor": lambda x: Vector(x, World),
    "list": lambda x: Vector([x[0], x[1], 0], World),
    "matrix": lambda x: Transform.from_pose_matrix(x, **WB),
    "factor": lambda x: Vector([1, 2, 3], World) * x,
    "slerp": lambda x: slerp(random(), random(), x),
    "step": lambda x: step(random(), twist().angular, x),
}


@pytest.mark.parametrize("name", NEED_KEEP)
def test_a_tensor_that_needs_keep_says_so(lib, name):
    with pytest.raises(InvalidTypeError, match=rf"keep\(tensor\).*{lib.module.__name__}"):
        lib.pull_back(NEED_KEEP[name], [lib.make([1, 2, 3])], 1.0)


@pytest.mark.filterwarnings("ignore:.*torch.jit.script")  # PyTorch's forward mode calls it
def test_so_do_the_other_tensors_that_numpy_would_lose_something_of():
    def check(tensor):
        with pytest.raises(InvalidTypeError, match="keep"):
            Vector(tensor, World)
        return tensor

    check(torch.ones(3, device="meta"))
    torch.vmap(check)(torch.ones(2, 3))
    torch.func.jvp(check, (torch.ones(3),), (torch.ones(3),))
    with torch.autograd.forward_ad.dual_level():
        check(torch.autograd.forward_ad.make_dual(torch.ones(3), torch.ones(3)))


def test_frames_shapes_and_kinds_of_number_are_checked(lib):
    q, vector = lib.module.to(random((4,))), lib.module.to(Vector(xyz((3,)), World))
    with pytest.raises(FrameMismatchError):
        q * vector
    with pytest.raises(InvalidValueError, match=r"shapes \(4,\) and \(3,\) do not broadcast"):
        q @ vector
    with pytest.raises(InvalidValueError, match="cannot stack batches of shapes"):
        stack([q, q[1:]])
    with pytest.raises(InvalidRotationError, match=r"must have shape \(4,\).*not \(3,\)"):
        Quaternion(wxyz=lib.keep(lib.make([1, 0, 0])), **WB)
    with pytest.raises(InvalidTypeError, match="real numbers"):
        Vector(lib.keep(lib.make([1, 0, 0], "complex64")), World)
    with pytest.raises(InvalidTypeError, match="stack the tensors into one"):
        Vector([lib.keep(lib.make(1)), 0, 0], World)
    with pytest.raises(InvalidTypeError, match="not a batch"):
        len(q[0])


def test_two_libraries_do_not_mix():
    ours, theirs = framesafe.torch.to(random()), framesafe.jax.to(random())
    for mix in (ours.angle_to, lambda other: stack([ours, other])):
        with pytest.raises(InvalidTypeError, match="do not mix"):
            mix(theirs)
    with pytest.raises(InvalidTypeError, match=r"framesafe\.jax\.to_numpy"):
        framesafe.torch.to_numpy(theirs)
    with pytest.raises(InvalidTypeError, match=r"framesafe\.torch\.to_numpy"):
        jax.jit(lambda q: q)(ours)


def test_indices_are_those_of_numpy(lib):
    plain = pose((2, 3))
    held = lib.module.to(plain)
    mask = np.array([True, False])
    for index in (1, -1, (0, 2), slice(1, None), (..., None), [1, 0], mask, (slice(None), [2, 2])):
        assert_close(lib.to_numpy(held[index]), plain[index], atol=2e-15)
    assert_close(lib.to_numpy(held[lib.make([1, 0], "int64")]), plain[[1, 0]], atol=2e-15)
    for index in (2, (0, 0, 0), [5], "x"):
        with pytest.raises(InvalidIndexError, match=r"batch of shape \(2, 3\)"):
            held[index]


def test_text_has_the_librarys_numbers_and_equality_needs_numpy(lib):
    held = lib.module.to(Vector([1, 2, 3], World))
    assert str(held) == f"{held}" == repr(held) == f"Vector({held.xyz!r}, World)"
    assert repr(lib.module.to(pose())).startswith("Transform(Quaternion(wxyz=")
    assert copy.deepcopy(held) is held
    assert held != held.retag(Body)
    for use in (hash, "{:.2f}".format, held.__eq__, Vector([1, 2, 3], World).__eq__):
        with pytest.raises(InvalidTypeError, match="to_numpy"):
            use(held)


def _axes(k, **options):
    return DCM.from_axes(x=Vector([1, 0, 0], World), y=Vector(k, World), of=Body, **options)


def _pose(k, **options):
    return Transform.from_pose_matrix(k, **WB, **options).attitude


# How to make a rotation, numbers that are accepted, and numbers that are refused.
FAULTS = {
    "quaternion": (
        lambda k: Quaternion(wxyz=k, **WB),
        [0.6, 0, 0.8, 0], [[0, 0, 0, 0], [2, 0, 0, 0], [1e30, 0, 0, 0], [1, NAN, 0, 0]]),
    "normalised quaternion": (
        lambda k: Quaternion(wxyz=k, **WB, normalize=True),
        [3, 0, 4, 0], [[0] * 4, [INF, 0, 0, 0]]),
    "rotation vector": (lambda k: RotationVector(k, **WB), [1, 2, 0], [[NAN, 0, 0], [0, -INF, 0]]),
    "matrix": (
        lambda k: DCM(k, source=World, target=Body), EYE, [-EYE, 0 * EYE, 50 * EYE, EYE + 0.1]),
    "normalised matrix": (
        lambda k: DCM(k, source=World, target=Body, normalize=True),
        2 * EYE, [-EYE, 0 * EYE, np.ones((3, 3)), np.diag([1, 1, 0])]),
    "6D": (lambda k: _axes(k, exact="x"), [1, 1, 1], [[0, 0, 0], [-2, 0, 0]]),
    "axes": (_axes, [0, 1, 1], [[1, 1, 0], [1, 0, 0]]),
    "pose": (_pose, np.eye(4), [np.diag([1, 1, 1, 2]), np.diag([1, 1, -1, 1])]),
    "normalised pose": (lambda k: _pose(k, normalize=True), np.eye(4), [np.diag([1, 1, 1, 2])]),
    "dual quaternion": (
        lambda k: Transform.from_dual_quaternion(wxyz=k, **WB).attitude,
        np.eye(8)[0], [np.zeros(8), np.eye(8)[0] + np.eye(8)[4]]),
    "axis": (lambda k: RotationVector.from_axis_angle(k, 1, **WB), [1, 2, 3], [[0, 0, 0]]),
}  # fmt: skip


# JAX replays the same steps, and takes long to compile them for matrices.
SLOW_IN_JAX = ("normalised matrix", "axes", "pose", "normalised pose")


@pytest.mark.parametrize("name", FAULTS)
def test_a_refused_item_is_nan_and_leaves_every_gradient_as_it_would_be_without_it(lib, name):
    if lib.xp is not torch and name in SLOW_IN_JAX:
        pytest.skip("PyTorch covers it")
    make, good, bad = FAULTS[name]
    for raw in bad:
        with pytest.raises(InvalidValueError):
            make(raw)

    def angles(raw, shared, keep=lib.keep):
        attitude = make(keep(raw)) * RotationVector(keep(shared), **BC)
        # The square sends a gradient of NaN back to each item that is NaN.
        return attitude.angle_to(random().retag(source=World, target=Camera)) ** 2

    turn = np.array([0.1, 0.2, 0.3])
    inputs = [lib.make(numbers, "float32") for numbers in ([good, *bad], turn)]
    result, (own, shared) = lib.pull_back(angles, inputs, np.float32(1))
    assert np.isnan(lib.read(result)).tolist() == [False] + [True] * len(bad)
    near(lib.read(own)[1:], 0, 0)
    for found, alone, at in (
        (own[0], lambda x: angles(x, turn, np.array), good),
        (shared, lambda x: angles(good, x, np.array), turn),
    ):
        near(lib.read(found), pulled_back(alone, np.array([at]), np.ones(1), 1e-7)[0], 1e-5)


def test_a_refused_item_stays_nan_until_to_numpy_names_it(lib):
    position = Point(lib.keep(lib.make([[1, 2, 3], [NAN, 0, 0]])), World)
    poses = stack([Transform(random(), position)] * 2)[0].reshape((2, 1))[:, 0]
    assert np.isnan(lib.read(poses.attitude.wxyz)).tolist() == [[False] * 4, [True] * 4]
    assert lib.read(poses.isclose(poses)).tolist() == [True, False]
    with pytest.raises(InvalidRotationError, match=r"item at index 1 .* was refused"):
        lib.to_numpy(poses)


def test_a_quaternion_that_an_optimiser_has_moved_is_told_to_normalize():
    raw = torch.tensor([1.0, 0, 0, 0], requires_grad=True)
    optimizer = torch.optim.Adam([raw], lr=0.1)
    for _ in range(5):
        optimizer.zero_grad()
        Quaternion(wxyz=framesafe.torch.keep(raw), **WB).angle_to(random()).backward()
        optimizer.step()
    with pytest.raises(InvalidRotationError, match=r"was refused.*optimiser.*normalize=True"):
        framesafe.torch.to_numpy(Quaternion(wxyz=framesafe.torch.keep(raw), **WB))
    mended = framesafe.torch.to_numpy(
        Quaternion(wxyz=framesafe.torch.keep(raw), **WB, normalize=True)
    )
    near(mended.wxyz, (raw / raw.norm()).tolist(), 2e-7)


def test_the_nan_of_a_refused_item_spreads_once_it_is_a_plain_tensor(lib):
    raw = [[1, 2, 3], [NAN, 0, 0], [3, 0, 0]]

    def slope(loss):
        def of_scale(scale):
            return loss(Vector(lib.keep(lib.make(raw)), World), scale)

        return lib.read(lib.pull_back(of_scale, [lib.make(5)], 1.0)[1][0])

    def mended(v, scale):
        return (v.where(~lib.xp.isnan(v.x), Vector.zero(World)).x * scale).sum()

    assert slope(lambda v, scale: lib.xp.nanmean((v * scale).x)) == 2
    assert np.isnan(slope(lambda v, scale: lib.xp.nanmean(v.x * scale)))
    assert slope(mended) == 4


def test_the_tolerance_follows_the_dtype_that_came_in(lib):
    exact = [random(500, seed).to(DCM).active_matrix for seed in range(3)]
    with torch.autocast("cpu", torch.bfloat16):
        a, b, c = (torch.tensor(matrix, dtype=torch.float32) for matrix in exact)
        product = (a @ b @ c).float().numpy()
    truth = DCM.from_active_matrix(exact[0] @ exact[1] @ exact[2], **WB)

    def errors(numbers, dtype):
        matrix = DCM.from_active_matrix(lib.keep(lib.make(numbers, dtype)), **WB)
        return lib.read(matrix.angle_to(truth))

    assert errors(product, "bfloat16").max() < 0.02
    assert np.isnan(errors(product, "float32")).any()
    assert np.isnan(errors(1.1 * product, "bfloat16")).all()


def test_so_it_does_for_quaternions_and_poses():
    def held(numbers):
        return framesafe.torch.keep(torch.tensor(numbers, dtype=torch.bfloat16))

    assert Quaternion(wxyz=held(1.02 * random().wxyz), **WB).angle_to(random()) < 0.01
    matrix = pose().as_pose_matrix(**WB) @ np.diag([1.015, 1, 1, 1])
    assert Transform.from_pose_matrix(held(matrix), **WB).attitude.angle_to(random()) < 0.01


def test_an_overflow_is_nan(lib):
    vector = Vector(lib.keep(lib.make([[1e30, 0, 0], [1, 0, 0]], "float32")), World)
    assert np.isnan(lib.read((vector * 1e20).y)).tolist() == [True, False]


def test_so_is_a_factor_beyond_float32(lib):
    vector = Vector(lib.keep(lib.make([1, 1, 1], "float32")), World)
    with np.errstate(over="ignore"):
        assert np.isnan(lib.read((vector * 1e300).xyz)).all()
