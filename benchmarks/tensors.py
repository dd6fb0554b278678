"""Times PyTorch and JAX against their peers: forward and backward, in float32, on the CPU.

`nox -s bench_tensors`. The row for the UR5 needs the path of its URDF file as an argument.
"""

import sys
import time
from pathlib import Path

import jax
import jax.numpy as jnp
import jaxlie
import numpy as np
import pypose
import pytorch_kinematics
import roma
import torch
from scipy.spatial.transform import Rotation
from timing import agree, figure, race, table

import framesafe.jax
import framesafe.torch
from framesafe import Frame, RotationVector, Vector
from framesafe.io import read_urdf


class World(Frame): ...


class Body(Frame): ...


class Camera(Frame): ...


def with_framesafe(keep):
    def rotate(first, second, points):
        body = RotationVector(keep(first), of=Body, relative_to=World)
        camera = RotationVector(keep(second), of=Camera, relative_to=Body)
        return (body * camera * Vector(keep(points), Camera)).xyz

    return rotate


def with_roma(first, second, points):
    q = roma.quat_product(roma.rotvec_to_unitquat(first), roma.rotvec_to_unitquat(second))
    return roma.quat_action(q, points, is_normalized=True)


def with_pypose(first, second, points):
    return (pypose.so3(first).Exp() * pypose.so3(second).Exp()).Act(points)


def with_jaxlie(first, second, points):
    return (jaxlie.SO3.exp(first) @ jaxlie.SO3.exp(second)).apply(points)


def with_scipy(first, second, points):
    return (Rotation.from_rotvec(first) * Rotation.from_rotvec(second)).apply(points)


IN_TORCH = {
    "framesafe": with_framesafe(framesafe.torch.keep),
    "roma": with_roma,
    "PyPose": with_pypose,
}
IN_JAX = {
    "framesafe": with_framesafe(framesafe.jax.keep),
    "jaxlie": with_jaxlie,
    "SciPy": with_scipy,
}


def numbers(count):
    """Two turns, the points, and the weights of the loss."""
    return np.random.default_rng(0).normal(size=(4, count, 3)).astype(np.float32)


def row(title, times):
    ours = times.pop("framesafe")
    others = ", ".join(f"{figure(theirs / ours)} x {name}" for name, theirs in times.items())
    return [title, f"{figure(ours * 1e3)} ms", others]


def checked_race(calls):
    """Each call gives gradients, which must agree."""
    for call in calls.values():
        for ours, theirs in zip(calls["framesafe"](), call(), strict=True):
            agree(ours, theirs, atol=2e-4)
    return race(calls, seconds=2)


def backward(function, weights, *inputs):
    inputs = [torch.tensor(array, requires_grad=True) for array in inputs]
    weights = torch.tensor(weights)
    return lambda: torch.autograd.grad((function(*inputs) * weights).sum(), inputs)


def in_torch(count):
    *inputs, weights = numbers(count)
    calls = {name: backward(function, weights, *inputs) for name, function in IN_TORCH.items()}
    return row(f"PyTorch, {count:,} items", checked_race(calls))


def compiled(function, inputs):
    def loss(first, second, points, weights):
        return (function(first, second, points) * weights).sum()

    return jax.jit(jax.value_and_grad(loss, (0, 1, 2))).lower(*inputs).compile()


def in_jax(count):
    inputs = [jnp.asarray(array) for array in numbers(count)]
    calls = {
        name: lambda run=compiled(function, inputs): jax.block_until_ready(run(*inputs))[1]  # noqa: B008
        for name, function in IN_JAX.items()
    }
    return row(f"JAX under `jit`, {count:,} items", checked_race(calls))


def compile_times(count=4096):
    inputs, times = [jnp.asarray(array) for array in numbers(count)], {}
    for _ in range(5):
        for name, function in IN_JAX.items():
            jax.clear_caches()
            start = time.perf_counter()
            compiled(function, inputs)
            times[name] = min(times.get(name, np.inf), time.perf_counter() - start)
    return row("JAX, tracing and compiling", times)


def arm(path, count=4096):
    robot = read_urdf(path)
    base, tool = robot.links["base_link"], robot.links["tool0"]
    chain = pytorch_kinematics.build_serial_chain_from_urdf(path.read_bytes(), "tool0", "base_link")

    def ours(angles):
        pose = robot.pose(base, tool, framesafe.torch.keep(angles))
        return pose.as_pose_matrix(of=tool, relative_to=base)

    def theirs(angles):
        return chain.forward_kinematics(angles).get_matrix()

    rng = np.random.default_rng(0)
    weights, angles = (rng.normal(size=(count, *s)).astype(np.float32) for s in ((4, 4), (6,)))
    functions = {"framesafe": ours, "pytorch_kinematics": theirs}
    calls = {name: backward(function, weights, angles) for name, function in functions.items()}
    return row(f"PyTorch, `Robot.pose` for {count:,} states of the UR5", checked_race(calls))


def main():
    torch.set_num_threads(1)
    rows = [in_torch(count) for count in (64, 4096, 262_144)]
    rows += [in_jax(count) for count in (4096, 262_144)]
    rows.append(compile_times())
    rows += [arm(Path(path)) for path in sys.argv[1:]]
    table("Tensors", ["Forward and backward", "framesafe", "Its speed"], rows)


if __name__ == "__main__":
    main()
