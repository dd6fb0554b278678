"""MuJoCo's whole qpos and qvel."""

import pickle

import numpy as np
import pytest
from support import near
from support.mjcf import AWKWARD, REAL, gripper, load

from framesafe import DCM, Transform
from framesafe.errors import InvalidValueError, NotConnectedError

mujoco = pytest.importorskip("mujoco")

CHAINED = """<mujoco><default><geom size="0.1" pos="0.1 0 0.2"/></default><worldbody>
  <body name="trunk" pos="1 2 3" euler="10 20 30"><freejoint/><geom/>
    <body name="arm" pos="0 1 0" euler="40 50 60"><geom/>
      <joint axis="1 2 3" pos="0 0 0.2"/><joint type="ball" pos="0.3 0.2 0.1"/>
      <body name="hand" pos="1 0 0" euler="5 0 70"><joint type="ball"/><geom/></body>
    </body>
  </body></worldbody></mujoco>"""
DRONE = '<mujoco><worldbody><body><freejoint/><geom size="1"/></body></worldbody></mujoco>'
MODELS = {
    "awkward": AWKWARD,
    "chained": CHAINED,
    "drone": DRONE,
    "mimic": gripper('<joint joint1="a" joint2="c"/>'),
} | {path.stem: path.read_text("utf-8") for path in REAL}


def simulated(model, count):
    """Random states, with quaternions of any length."""
    rng, states = np.random.default_rng(0), [mujoco.MjData(model) for _ in range(count)]
    qpos, qvel = rng.uniform(-2, 2, (count, model.nq)), rng.uniform(-2, 2, (count, model.nv))
    for state, q, v in zip(states, qpos, qvel, strict=True):
        state.qpos, state.qvel = q, v
        for update in (mujoco.mj_kinematics, mujoco.mj_comPos, mujoco.mj_comVel):
            update(model, state)
    return qpos, qvel, states


@pytest.mark.parametrize("name", MODELS)
def test_poses_velocities_and_centres_of_mass_are_those_of_mujoco(name):
    robot, model = load(MODELS[name]), mujoco.MjModel.from_xml_string(MODELS[name])
    qpos, qvel, states = simulated(model, 2)
    world, graph, expected = robot.links["world"], robot.at(qpos), np.zeros(6)
    for body in range(model.nbody):
        unnamed = "body_2_" if name == "awkward" else f"body_{body}"
        link = robot.links[model.body(body).name or unnamed]
        poses, twists = robot.pose(world, link, qpos), robot.velocity(world, link, qpos, qvel)
        assert np.all(poses.isclose(graph.lookup(world, link)))
        centres = poses * robot.inertia(link, qpos).centre
        for n, state in enumerate(states):
            for pose in (poses[n], robot.pose(world, link, qpos[n])):
                near(pose.position.xyz, state.xpos[body], 1e-13)
                near(pose.attitude.to(DCM).active_matrix.ravel(), state.xmat[body], 1e-13)
            mujoco.mj_objectVelocity(model, state, mujoco.mjtObj.mjOBJ_XBODY, body, expected, 1)
            for twist in (twists[n], robot.velocity(world, link, qpos[n], qvel[n].tolist())):
                near(np.r_[twist.angular.xyz, twist.linear.xyz], expected, 1e-12)
            root = model.body_rootid[body]
            if model.body_subtreemass[root]:
                near(centres[n].xyz, state.subtree_com[root], 1e-12)


def test_a_jacobian_has_mujocos_columns_of_the_actuated_joints():
    robot, model = load(CHAINED), mujoco.MjModel.from_xml_string(CHAINED)
    (qpos,), _, (state,) = simulated(model, 1)
    linear, angular = np.zeros((2, 3, model.nv))
    mujoco.mj_jacBody(model, state, linear, angular, 3)
    found = robot.linearize(robot.links["world"], robot.links["hand"], qpos).array
    axes = state.xmat[3].reshape(3, 3)
    near(found, np.r_[axes.T @ angular[:, 6:7], axes.T @ linear[:, 6:7]], 1e-14)


def test_a_recording_gives_a_graph_over_time():
    robot = pickle.loads(pickle.dumps(load(CHAINED)))
    qpos = np.random.default_rng(0).uniform(-1, 1, (3, 16))
    ends = robot.links["world"], robot.links["hand"]
    graph, expected = robot.over([0, 1, 2], qpos), robot.pose(*ends, qpos)
    qpos[:] = 0
    assert graph.lookup(*ends, [0, 1, 2]).isclose(expected).all()


def test_positions_and_rates_may_have_different_forms():
    robot, qvel = load(CHAINED), np.arange(13.0)
    world, trunk, pivot = (robot.links[name] for name in ("world", "trunk", "joint_1_frame"))
    heading = {"joint_0": Transform.planar(0, 0, np.pi / 2, of=trunk, relative_to=world)}
    near(robot.velocity(world, trunk, heading, qvel).linear.xyz, [1, 0, 2])
    near(robot.velocity(trunk, pivot, [0], qvel).angular.norm, 6, 1e-14)
    with pytest.raises(NotConnectedError, match="MuJoCo's whole qpos"):
        robot.velocity(world, trunk, [0], qvel)
    with pytest.raises(NotConnectedError, match="MuJoCo's whole qvel"):
        robot.velocity(world, trunk, np.ones(16), [0])


def test_bad_arrays_are_described():
    robot, qpos = load(CHAINED), np.ones((2, 16))
    ends = robot.links["world"], robot.links["trunk"]
    qpos[1, 8:12] = 0
    for given, words in (
        (qpos, "'joint_2' in qpos is zero at index 1"),
        (qpos[1], "'joint_2' in qpos is zero$"),
        (np.r_[np.nan, qpos[0, 1:]], "qpos must be finite"),
        (qpos.T, r"length of 1, .* or of 16, as MuJoCo's qpos. Its shape is \(16, 2\)"),
        (0.5, r"Its shape is \(\)"),
    ):
        with pytest.raises(InvalidValueError, match=words):
            robot.pose(*ends, given)
    with pytest.raises(InvalidValueError, match=r"rates must .* or of 13, as MuJoCo's qvel"):
        robot.velocity(*ends, qpos[0], qpos[0])
