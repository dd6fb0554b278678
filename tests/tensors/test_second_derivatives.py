"""Hessians are held to those of `torch.matrix_exp` in float64.

A logarithm is given an exponential, which these tests hold too, so it must give back the input.
"""

from functools import cache

import jax
import numpy as np
import pytest
import torch
from support import WB, Body, Camera, World, near, random
from support.values import pose

from framesafe import DCM, AngularVelocity, Displacement, RotationVector, Transform, Vector, slerp
from framesafe.interpolation import screw
from framesafe.kinematics import step

# The series end at 0.2 and at 1.
ANGLES = [0, 1e-20, 1e-10, 1e-7, 1e-5, 1e-3, 0.02, 0.1, 0.19, 0.21, 0.3, 0.6, 0.99, 1.01, 2]
# Each row has a turn, a shift and a fraction.
INPUTS = np.array([[*(angle * np.array([2, -3, 6]) / 7), 0.5, 1, -0.75, 0.3] for angle in ANGLES])
INPUTS = INPUTS.astype(np.float32).astype(float)
TOLERANCES = {"float32": 1e-5, "float64": 1e-12}
START = pose()
START_MATRIX = torch.tensor(START.as_pose_matrix(**WB))


class Ours:
    def __init__(self, keep, x):
        self.t = x[:, 6]
        self.turn = RotationVector(keep(x[:, :3]), **WB)
        self.linear = Vector(keep(x[:, 3:6]), World)
        self.motion = Transform.exp(self.turn, self.linear)
        self.d = Displacement.of(Body).from_array(keep(x[:, :6]))
        self.rate = AngularVelocity(keep(x[:, :3]), **WB, expressed_in=Body)


def exp(turn, linear=None):
    (x, y, z), zero = turn.T, torch.zeros_like(turn[:, 0])
    a, b, c = [zero] * 3 if linear is None else linear.T
    rows = [zero, -z, y, a, z, zero, -x, b, -y, x, zero, c, zero, zero, zero, zero]
    return torch.matrix_exp(torch.stack(rows, 1).reshape(-1, 4, 4))


def displaced(turn, shift):
    return START_MATRIX @ exp(0 * turn, shift) @ exp(turn)


def matrix(value):
    if isinstance(value, Transform):
        return value.as_pose_matrix(of=value.target, relative_to=value.source)
    return value.to(DCM).active_matrix


def turned(turn):
    return (START_MATRIX @ exp(turn))[:, :3, :3]


# What we compute, and the same from the turn w, the shift u and the fraction t.
CASES = {
    "exp of a rotation": (lambda s: [matrix(s.turn)], lambda w, u, t: [exp(w)[:, :3, :3]]),
    "a turned vector": (
        lambda s: [(s.turn * Vector([1, 2, -3], Body)).x],
        lambda w, u, t: [exp(w)[:, 0, :3] @ torch.tensor([1.0, 2, -3], dtype=w.dtype)]),
    "log of a rotation": (
        lambda s: [s.turn.to(DCM).to(RotationVector).radians], lambda w, u, t: [w]),
    "plus and minus of rotations": (
        lambda s: [
            matrix(q := random().plus(s.d.turn)), q.minus(random()).xyz, random().minus(q).xyz],
        lambda w, u, t: [turned(w), w, -w]),
    "slerp of rotations": (
        lambda s: [matrix(slerp(random(), random().plus(s.d.turn), s.t))],
        lambda w, u, t: [turned(t * w)]),
    "power and step": (
        lambda s: [matrix(s.turn.power(s.t, of=Camera)), matrix(step(random(), s.rate, s.t))],
        lambda w, u, t: [exp(t * w)[:, :3, :3], turned(t * w)]),
    "exp and log of a pose": (
        lambda s: [matrix(s.motion), (log := s.motion.log())[0].radians, log[1].xyz],
        lambda w, u, t: [exp(w, u), w, u]),
    "plus and minus of poses": (
        lambda s: [matrix(p := START.plus(s.d)), p.minus(START).array, START.minus(p).array],
        lambda w, u, t: [displaced(w, u), w, u, -w, -(exp(-w)[:, :3, :3] @ u[..., None])]),
    "screw, the slerp of poses": (
        lambda s: [matrix(screw(START, START.retag(source=World, target=World) * s.motion, s.t))],
        lambda w, u, t: [START_MATRIX @ exp(t * w, t * u)]),
    "power of a pose": (
        lambda s: [matrix(s.motion.power(s.t, of=Camera))],
        lambda w, u, t: [exp(t * w, t * u)]),
}  # fmt: skip


def weighted_sum(xp, arrays):
    numbers = xp.concatenate([array.reshape((len(INPUTS), -1)) for array in arrays], 1)
    weights = np.random.default_rng(0).uniform(-1, 1, numbers.shape[1]).astype(np.float32)
    return (numbers * xp.asarray(weights, dtype=numbers.dtype)).sum()


def hessians(xp, loss, x):
    """One for each row of `x`. The loss is a sum over the rows, so one product gives a column."""
    if xp is torch:
        (slopes,) = torch.autograd.grad(loss(x.requires_grad_()), x, create_graph=True)
        slopes = slopes + 0 * x  # so that a constant slope has a derivative too
        columns = [torch.autograd.grad(s.sum(), x, retain_graph=True)[0] for s in slopes.T]
        return torch.stack(columns, 2).numpy()
    slopes = jax.jacfwd(lambda change: jax.grad(loss)(x + change))
    return np.asarray(jax.jit(slopes)(xp.zeros_like(x[0])))


@cache
def expected(name):
    def loss(x):
        return weighted_sum(torch, CASES[name][1](x[:, :3], x[:, 3:6], x[:, 6:])) + 0 * x.sum() ** 2

    return hessians(torch, loss, torch.tensor(INPUTS))


@pytest.mark.parametrize("dtype", TOLERANCES)
@pytest.mark.parametrize("name", CASES)
def test_hessians_at_and_near_the_identity(lib, name, dtype):
    def loss(x):
        return weighted_sum(lib.xp, CASES[name][0](Ours(lib.keep, x)))

    found = hessians(lib.xp, loss, lib.make(INPUTS, dtype))
    assert found.dtype == dtype
    near(found, expected(name), TOLERANCES[dtype])


def at_zero(lib, loss):
    return hessians(lib.xp, lambda x: loss(Ours(lib.keep, x)).sum(), lib.make(np.zeros((1, 7))))[0]


def test_the_trace_bends_by_minus_two(lib):
    found = at_zero(lib, lambda s: lib.xp.einsum("nii", matrix(s.turn)))
    near(found[:3, :3], -2 * np.eye(3))


def test_the_square_of_an_angle_has_no_curvature_at_zero_but_that_of_minus_has(lib):
    def smooth(s):
        d = START.plus(s.d).minus(START)
        return d.dot(d)

    near(at_zero(lib, lambda s: s.turn.angle**2 + s.linear.norm**2), 0, 0)
    near(at_zero(lib, smooth)[:6, :6], 2 * np.eye(6), 1e-14)
