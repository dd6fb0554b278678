"""Times PyTorch and JAX against their peers: forward and backward, in float32, on the CPU.

`nox -s bench_tensors`. The rows for the UR5 need the path of its URDF file as an argument.
"""

import sys
import time
from functools import partial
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
from framesafe import DCM, Frame, Point, Quaternion, RotationVector, Transform, Vector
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


def checked_race(calls, atol=2e-4):
    """Each call gives gradients, which must agree."""
    for call in calls.values():
        for ours, theirs in zip(calls["framesafe"](), call(), strict=True):
            agree(ours, theirs, atol=atol)
    return race(calls, seconds=2)


def backward(function, weights, *inputs):
    inputs = [torch.tensor(array, requires_grad=True) for array in inputs]
    weights = torch.tensor(weights)
    return lambda: torch.autograd.grad((function(*inputs) * weights).sum(), inputs)


def in_torch(count):
    *inputs, weights = numbers(count)
    calls = {name: backward(function, weights, *inputs) for name, function in IN_TORCH.items()}
    return row(f"PyTorch, {count:,} items", checked_race(calls))


def observations(count=500, cameras=50):
    """Each camera's pose is corrected by a turn and a shift, and carries the points that it saw."""
    keep, rng = framesafe.torch.keep, np.random.default_rng(0)
    seen_by = torch.tensor(rng.integers(cameras, size=count))
    turns, shifts, positions, _ = numbers(cameras)
    _, _, points, weights = numbers(count)
    attitudes = Quaternion.random(cameras, of=Body, relative_to=World, rng=rng)
    start = framesafe.torch.to(Transform(attitudes, Point(positions, World)), dtype=torch.float32)
    start_in_roma = roma.RigidUnitQuat(start.attitude.xyzw, start.position.xyz)

    def ours(turns, shifts, points):
        turn = RotationVector(keep(turns), of=Camera, relative_to=Body)
        poses = start * Transform(turn, Point(keep(shifts), Body))
        return (poses[seen_by] * Point(keep(points), Camera)).xyz

    def theirs(turns, shifts, points):
        poses = start_in_roma @ roma.RigidUnitQuat(roma.rotvec_to_unitquat(turns), shifts)
        return poses[seen_by].apply(points)

    functions = {"framesafe": ours, "roma": theirs}
    calls = {name: backward(f, weights, turns, shifts, points) for name, f in functions.items()}
    return row(f"PyTorch, {count} observations by {cameras} cameras", checked_race(calls))


def from_6d(count=4096):
    def ours(six):
        x, y = (Vector(framesafe.torch.keep(axis), World) for axis in six.unbind(-1))
        return DCM.from_axes(x=x, y=y, exact="x", of=Body).active_matrix

    rng = np.random.default_rng(0)
    weights, six = (rng.normal(size=(count, 3, n)).astype(np.float32) for n in (3, 2))
    functions = {"framesafe": ours, "roma": roma.special_gramschmidt}
    calls = {name: backward(function, weights, six) for name, function in functions.items()}
    return row(f"PyTorch, {count:,} rotations from 6D", checked_race(calls, atol=2e-3))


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


def compile_race(compilers):
    """The least CPU time that each takes from empty caches. XLA compiles on several threads."""
    times = dict.fromkeys(compilers, np.inf)
    for _ in range(5):
        for name, compiler in compilers.items():
            jax.clear_caches()
            start = time.process_time()
            compiler()
            times[name] = min(times[name], time.process_time() - start)
    return times


def compile_times(count=4096):
    inputs = [jnp.asarray(array) for array in numbers(count)]
    compilers = {name: partial(compiled, function, inputs) for name, function in IN_JAX.items()}
    return row("JAX, tracing and compiling", compile_race(compilers))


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


def in_jaxlie(pose):
    return jaxlie.SE3(jnp.asarray([*pose.attitude.wxyz, *pose.position.xyz]))


def arm_compile_times(path, count=256):
    """The Jacobians of the error from a goal, as inverse kinematics needs them."""
    robot = read_urdf(path)
    base, tool = robot.links["base_link"], robot.links["tool0"]
    goal = robot.pose(base, tool, np.ones(6))
    joints = [robot.joints[name] for name in robot.actuated]
    flange = robot.pose(joints[-1].origin.target, tool, np.zeros(6))

    def ours(angles):
        turn, linear = (goal.inverse() * robot.pose(base, tool, framesafe.jax.keep(angles))).log()
        return jnp.concatenate([linear.xyz, turn.radians])

    def theirs(angles):
        pose = in_jaxlie(goal.inverse())
        for joint, angle in zip(joints, angles, strict=True):
            turn = jaxlie.SE3.from_rotation(jaxlie.SO3.exp(joint.axis.xyz * angle))
            pose = pose @ in_jaxlie(joint.origin) @ turn
        return (pose @ in_jaxlie(flange)).log()

    def jacobians(error):
        return jax.jit(jax.vmap(jax.jacfwd(error))).lower(states).compile()

    states = jnp.asarray(np.random.default_rng(0).uniform(0, 2, (count, 6)))
    agree(jacobians(ours)(states), jacobians(theirs)(states), atol=2e-3)
    compilers = {"framesafe": partial(jacobians, ours), "jaxlie": partial(jacobians, theirs)}
    return row("JAX, compiling the Jacobians of the UR5's pose error", compile_race(compilers))


def main():
    torch.set_num_threads(1)
    rows = [in_torch(count) for count in (64, 4096, 262_144)]
    rows += [observations(), from_6d()]
    rows += [in_jax(count) for count in (4096, 262_144)]
    rows.append(compile_times())
    rows += [case(Path(path)) for path in sys.argv[1:] for case in (arm, arm_compile_times)]
    table("Tensors", ["Forward and backward", "framesafe", "Its speed"], rows)


if __name__ == "__main__":
    main()
