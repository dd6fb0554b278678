"""A robot's poses, Jacobians and inertia against Pinocchio, mimic joints included."""

import numpy as np
import pytest
from support import near
from support.arms import branched

from framesafe.io import read_urdf

pin = pytest.importorskip("pinocchio")
COUNT = 25


def load(name, request, folder):
    """The robot, its root link, its file, and joint values."""
    is_real = name != "branched"
    path = request.getfixturevalue("data") / f"urdf/{name}.urdf" if is_real else branched(folder)
    robot = read_urdf(path)
    (root,) = set(robot.links.values()) - {joint.origin.target for joint in robot.joints.values()}
    states = np.random.default_rng(0).uniform(-2, 2, (COUNT, len(robot.actuated)))
    return robot, root, str(path), states


@pytest.mark.parametrize("name", ["ur5", "panda", "robotisOP2", "branched"])
def test_poses_and_jacobians_of_every_link_agree(name, request, tmp_path):
    robot, root, path, states = load(name, request, tmp_path)
    model = pin.buildModelFromUrdf(path, mimic=True)
    work = model.createData()
    order = [model.joints[model.getJointId(joint)].idx_v for joint in robot.actuated]
    for link, frame in robot.links.items():
        index = model.getFrameId(link, pin.FrameType.BODY)
        poses, matrices = robot.pose(root, frame, states), robot.linearize(root, frame, states)
        for n, state in enumerate(states):
            q = state[np.argsort(order)]
            pin.framesForwardKinematics(model, work, q)
            for pose in (poses[n], robot.pose(root, frame, state)):
                found = pose.as_pose_matrix(of=frame, relative_to=root)
                near(found, work.oMf[index].homogeneous, 1e-12)
            expected = pin.computeFrameJacobian(model, work, q, index, pin.LOCAL)[:, order]
            for matrix in (matrices[n], robot.linearize(root, frame, state)):
                near(np.roll(matrix.array, 3, axis=0), expected, 1e-12)


@pytest.mark.parametrize("name", ["ur5", "panda", "robotisOP2", "branched"])
def test_the_inertia_agrees_in_every_link(name, request, tmp_path):
    robot, _, path, states = load(name, request, tmp_path)
    # With a floating base, the composite inertia includes the links that are fixed to the root.
    model = pin.buildModelFromUrdf(path, pin.JointModelFreeFlyer())
    work = model.createData()
    for state in states[:5]:
        values, q = dict(zip(robot.actuated, state, strict=True)), pin.neutral(model)
        for joint in robot.joints.values():
            if joint.kind != "fixed":
                leader, gain, offset = joint.mimic or (joint.name, 1, 0)
                q[model.joints[model.getJointId(joint.name)].idx_q] = gain * values[leader] + offset
        in_root = pin.Inertia.Zero()
        pin.framesForwardKinematics(model, work, q)
        for place, body in zip(work.oMi, model.inertias, strict=True):
            in_root += place.act(body)
        for link, frame in robot.links.items():
            expected = work.oMf[model.getFrameId(link, pin.FrameType.BODY)].actInv(in_root)
            found = robot.inertia(frame, state)
            near(found.mass, expected.mass, 1e-12)
            near(found.centre.xyz, expected.lever, 1e-12)
            near(found.tensor.array, expected.inertia, 1e-11)
