"""A robot's kinematics against Pinocchio, and its graph against the first release."""

import io
import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
import pinocchio as pin
from programs import quadruped
from timing import agree, figure, ratio

from framesafe.io import read_mjcf, read_urdf

ROOT = Path(__file__).parents[1]
# Two versions cannot share a process, so each times itself, in turns.
AT_AND_LOOKUP = """
import sys, timeit
from framesafe.io import read_urdf
robot = read_urdf(sys.argv[1])
root, tip = (robot.links[name] for name in sys.argv[2:])
values = dict.fromkeys(robot.actuated, 0.4)
call = lambda: robot.at(values).lookup(root, tip)
print(min(timeit.repeat(call, number=20, repeat=30)), *call().matrix.ravel())
"""


def ends(robot):
    """The links before the first actuated joint and after the last."""
    first, last = (robot.joints[robot.actuated[n]].origin for n in (0, -1))
    return first.source, last.target


def velocities(urdf, count=10_000):
    robot, model = read_urdf(urdf), pin.buildModelFromUrdf(str(urdf))
    (root, tip), work = ends(robot), model.createData()
    index = model.getFrameId(tip.name)
    q, v = np.random.default_rng(0).uniform(-2, 2, (2, count, model.nv))

    def ours(q, v):
        positions, rates = (dict(zip(robot.actuated, rows.T, strict=True)) for rows in (q, v))
        return lambda: robot.velocity(root, tip, positions, rates)

    def theirs(q, v):
        pin.forwardKinematics(model, work, q, v)
        return pin.getFrameVelocity(model, work, index, pin.LOCAL)

    def loop():
        return [theirs(*state) for state in zip(q, v, strict=True)]

    found = ours(q, v)()
    agree(np.hstack([found.linear.xyz, found.angular.xyz]), [m.vector for m in loop()], 1e-12)
    first = q[0], v[0]
    return [
        [
            f"`velocity` of the {robot.name}, one state, vs Pinocchio",
            figure(ratio(ours(*first), lambda: theirs(*first))),
        ],
        [
            f"`velocity` of the {robot.name}, {figure(count)} states, vs a loop over Pinocchio",
            figure(ratio(ours(q, v), loop)),
        ],
    ]


def poses_and_jacobians(urdf, count=10_000):
    robot, model = read_urdf(urdf), pin.buildModelFromUrdf(str(urdf))
    (root, tip), work = ends(robot), model.createData()
    index = model.getFrameId(tip.name)
    states = np.random.default_rng(0).uniform(-2, 2, (count, model.nv))
    q = states[0]

    def placement(q):
        pin.forwardKinematics(model, work, q)
        return pin.updateFramePlacement(model, work, index)

    def placements():
        return [placement(q) for q in states]

    def jacobians():
        return [pin.computeFrameJacobian(model, work, q, index) for q in states]

    found = robot.pose(root, tip, states).as_pose_matrix(of=tip, relative_to=root)
    agree(found, [pose.homogeneous for pose in placements()], 1e-12)
    # Pinocchio has the linear rows first.
    agree(np.roll(robot.linearize(root, tip, states).array, 3, axis=-2), jacobians(), 1e-12)
    many = f"{figure(count)} states, vs a loop over Pinocchio"
    races = {
        ("pose", "one state, vs Pinocchio's `forwardKinematics`"): (
            lambda: robot.pose(root, tip, q),
            lambda: pin.forwardKinematics(model, work, q),
        ),
        ("pose", many): (lambda: robot.pose(root, tip, states), placements),
        ("linearize", "one state, vs Pinocchio's `computeFrameJacobian`"): (
            lambda: robot.linearize(root, tip, q),
            lambda: pin.computeFrameJacobian(model, work, q, index),
        ),
        ("linearize", many): (lambda: robot.linearize(root, tip, states), jacobians),
    }
    return [
        [f"`{method}` of the {robot.name}, {case}", figure(ratio(*calls))]
        for (method, case), calls in races.items()
    ]


def floating_base():
    """The quadruped with a free joint, against the same model without one."""
    trunk = '<body name="trunk">'
    free = quadruped.MJCF.replace(trunk, f'{trunk}<freejoint/><geom size="0.1"/>')
    floating, fixed = (read_mjcf(io.StringIO(text)) for text in (free, quadruped.MJCF))
    world, foot = floating.links["world"], floating.links["FL_foot"]
    angles = quadruped.POSITIONS[0]
    qpos = np.r_[0, 0, 0, 1, 0, 0, 0, angles]
    calls = lambda: floating.pose(world, foot, qpos), lambda: fixed.pose(world, foot, angles)
    agree(*(call().matrix for call in calls), 1e-12)
    title = "`pose` of a quadruped's foot from `qpos`, vs from a fixed base"
    return [[title, figure(ratio(*calls))]]


def poses(urdf, folder):
    released = runpy.run_path(str(ROOT / "tools/released.py"))
    released["unpack"](released["RELEASES"][0], folder)
    robot = read_urdf(urdf)
    command = [sys.executable, "-c", AT_AND_LOOKUP, urdf, *(link.name for link in ends(robot))]

    def measure(**environment):
        output = subprocess.check_output(command, env=os.environ | environment)
        return [float(word) for word in output.split()]

    gains = []
    for _ in range(3):
        (before, *old), (now, *new) = measure(PYTHONPATH=str(folder / "src")), measure()
        agree(new, old, 1e-12)
        gains.append(before / now)
    title = f"`at` and one `lookup` on the {robot.name}, vs the first release"
    return [[title, figure(median(gains))]]


def rows():
    urdf = Path(os.environ.get("FRAMESAFE_TEST_DATA", ROOT.parent / "shared/data"), "urdf/ur5.urdf")
    if not urdf.exists():
        print("no urdf/ur5.urdf in FRAMESAFE_TEST_DATA: the UR5 is left out", file=sys.stderr)
        return floating_base()
    with tempfile.TemporaryDirectory() as folder:
        return (
            poses_and_jacobians(urdf)
            + velocities(urdf)
            + poses(urdf, Path(folder))
            + floating_base()
        )
