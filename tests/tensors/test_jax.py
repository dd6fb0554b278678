"""Values as pytrees, under the transforms of JAX."""

import pickle

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from support import BC, WB, Body, World, near, random, through_another_process
from support.values import MAKERS, pose, xyz
from tensors.covered import COVERED, arrays_in, x64

from framesafe import (
    AngularVelocity,
    Displacement,
    Frame,
    FrameMismatchError,
    Point,
    Quaternion,
    Vector,
)
from framesafe.errors import InvalidRotationError
from framesafe.frames import NED
from framesafe.jax import keep, to, to_numpy
from framesafe.kinematics import step
from framesafe.testing import assert_close


@pytest.mark.parametrize("name", COVERED)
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
    q = Quaternion(wxyz=keep(jnp.array([[1.0, 0, 0, 0], [0, 0, 0, 0]])), **WB)
    picked = jax.jit(lambda q, index: q[index].inverse())(q, jnp.arange(3))
    assert np.isnan(picked.angle).tolist() == [False, True, True]


def test_a_value_works_after_device_get():
    fetched = jax.device_get(to(pose((2,))))
    assert_close(to_numpy(fetched.inverse()), pose((2,)).inverse(), atol=4e-15)


def test_forward_mode_may_return_a_value():
    x = jnp.array([1.0, 2, 3])
    near(jax.jacfwd(lambda t: Vector(keep(t), World) * 2.0)(x).xyz, 2 * np.eye(3), 0)
    _, tangent = jax.jvp(lambda t: random() @ Vector(keep(t), World), (x,), (x,))
    assert_close(to_numpy(tangent), random() @ Vector(x, World), atol=2e-15)


@pytest.mark.parametrize("transform", [jax.grad, jax.jacfwd, jax.jacrev, jax.hessian])
def test_a_value_may_be_auxiliary(transform):
    def loss(t):
        poses = pose().plus(Displacement.of(Body).from_array(keep(t)))
        return poses.position.x, [poses, poses.position]

    _, (moved, position) = transform(loss, has_aux=True)(jnp.zeros(6))
    assert_close(to_numpy(moved), pose(), atol=2e-15)
    assert_close(to_numpy(position), pose().position, atol=2e-15)


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
@pytest.mark.parametrize("name", COVERED)
def test_a_round_trip_changes_nothing(name, shape):
    value = MAKERS[name](shape)
    with x64(False):
        assert jax.tree.map(lambda leaf: leaf, value) == value
    held = to(value, dtype="float32")
    for ours, theirs in zip(
        arrays_in(jax.tree.map(lambda x: x, held)), arrays_in(held), strict=True
    ):
        assert ours.dtype == np.float32
        near(ours, theirs, 0)


def test_a_point_on_the_earth_keeps_its_millimetres():
    with x64(False):
        assert jax.tree.map(lambda x: x, Point([6378137.123, 0, 0], World)).x == 6378137.123


def test_leaves_that_are_no_rotation_never_become_a_numpy_value():
    with pytest.raises(InvalidRotationError, match="normalize=True"):
        to_numpy(jax.tree.map(lambda leaf: 2 * leaf, random()))


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_a_state_is_a_checkpoint_that_loads(dtype):
    state = {name: to(MAKERS[name]((2,)), dtype=dtype) for name in ("Transform", "Displacement")}
    for saved in (state, jax.device_get(state)):
        for name, loaded in pickle.loads(pickle.dumps(saved)).items():
            assert type(loaded) is type(state[name])
            for ours, theirs in zip(arrays_in(loaded), arrays_in(state[name]), strict=True):
                assert ours.dtype == dtype
                near(ours, theirs, 0)


def test_it_loads_where_framesafe_jax_is_not_imported_yet():
    vector = Vector(keep(jnp.array([1, 2, 3], "float32")), NED)
    assert to_numpy(through_another_process(vector)) == Vector([1, 2, 3], NED)


def test_the_displacement_of_a_new_frame_is_a_pytree():
    kind = Displacement.of(Frame.named("made after the import"))
    gradient = jax.grad(lambda d: d.dot(d))(kind.from_array(np.arange(6)))
    assert to_numpy(gradient) == kind.from_array(2 * np.arange(6))


def test_a_weak_type_widens_nothing():
    rate = AngularVelocity([1, 2, 3], **WB, expressed_in=Body)

    @jax.jit
    def run(q, v, dt):
        def advance(_, carry):
            return step(carry[0], rate, dt), carry[1] + carry[1] * dt / keep(2.0)

        return jax.lax.fori_loop(0, 4, advance, (q, v))

    q, v = run(to(random(), dtype="float32"), to(rate.vector, dtype="float32"), 0.1)
    assert q.wxyz.dtype == v.xyz.dtype == np.float32
    assert_close(to_numpy(q), step(random(), rate, 0.4), atol=1e-6)
    near(v.xyz, rate.xyz * 1.05**4, 1e-6)
