"""A robot's poses, Jacobians and inertia against Pinocchio, mimic joints included."""

import warnings
from importlib.metadata import PackageNotFoundError, files

import numpy as np
import pytest
from support import near
from support.arms import branched

from framesafe.errors import DataWarning
from framesafe.io import read_urdf

pin = pytest.importorskip("pinocchio")
COUNT = 25
try:
    EXAMPLES = [file.locate() for file in files("example-robot-data") if file.suffix == ".urdf"]
except PackageNotFoundError:
    EXAMPLES = []
# One has no links. The other mimics joints that it lacks.
UNREADABLE = "ur3.urdf", "alex_psyonic_hands.urdf"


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


def inertia_in_root(robot, model, state):
    """Pinocchio's sum, and its data with the poses of the links."""
    values, q = dict(zip(robot.actuated, state, strict=True)), pin.neutral(model)

    def value(joint):
        if not joint.mimic:
            return values.get(joint.name, 0.0)
        leader, gain, offset = joint.mimic
        return gain * value(robot.joints[leader]) + offset

    change = np.zeros(model.nv)
    for joint in robot.joints.values():
        if joint.kind != "fixed":
            change[model.joints[model.getJointId(joint.name)].idx_v] = value(joint)
    work, in_root = model.createData(), pin.Inertia.Zero()
    pin.framesForwardKinematics(model, work, pin.integrate(model, q, change))
    for place, body in zip(work.oMi, model.inertias, strict=True):
        in_root += place.act(body)
    return in_root, work


def check_inertia(robot, path, states, links):
    # With a floating base, the composite inertia includes the links that are fixed to the root.
    model = pin.buildModelFromUrdf(path, pin.JointModelFreeFlyer())
    for state in states:
        in_root, work = inertia_in_root(robot, model, state)
        for link in links:
            expected = work.oMf[model.getFrameId(link, pin.FrameType.BODY)].actInv(in_root)
            found = robot.inertia(robot.links[link], state)
            near(found.mass, expected.mass, 1e-12)
            near(found.centre.xyz, expected.lever, 1e-12)
            near(found.tensor.array, expected.inertia, 1e-11)


@pytest.mark.parametrize("name", ["ur5", "panda", "robotisOP2", "branched"])
def test_the_inertia_agrees_in_every_link(name, request, tmp_path):
    robot, _, path, states = load(name, request, tmp_path)
    check_inertia(robot, path, states[:5], robot.links)


@pytest.mark.parametrize(
    "path", [path for path in EXAMPLES if path.name not in UNREADABLE], ids=lambda path: path.stem
)
def test_the_inertia_of_every_example_robot_agrees(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DataWarning)
        robot = read_urdf(path)
        states = np.random.default_rng(0).uniform(-2, 2, (2, len(robot.actuated)))
        first, *_, last = [*robot.links] * 2
        check_inertia(robot, str(path), states, [first, last])


@pytest.mark.parametrize(
    "path", [p for p in EXAMPLES if p.stem in ("a1", "go1")], ids=lambda p: p.stem
)
def test_a_placeholder_gives_no_warning(path):
    robot = read_urdf(path)
    assert 12 < robot.inertia(robot.links["base"], {}).mass < 14
