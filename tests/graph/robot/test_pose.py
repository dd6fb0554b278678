"""One pose of a robot, and joint values as an array."""

from itertools import product

import numpy as np
import pytest
from support import arms

from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.io import read_urdf


@pytest.fixture
def robot(tmp_path):
    return read_urdf(arms.branched(tmp_path))


def as_array(values):
    return np.stack(list(values.values()), axis=-1)


@pytest.mark.parametrize("shape", [(), (0,), (3,), (40,), (2, 3)])
def test_a_pose_is_what_the_graph_gives_between_any_two_links(robot, shape):
    positions, _ = arms.states(robot, shape)
    graph = robot.at(positions)
    for source, target in product(robot.links.values(), repeat=2):
        for given in (positions, as_array(positions)):
            pose = robot.pose(source, target, given)
            assert pose.shape == shape
            assert np.all(pose.isclose(graph.lookup(source, target)))


def test_poses_agree_with_yourdfpy(tmp_path, robot):
    peer = pytest.importorskip("yourdfpy").URDF.load(arms.branched(tmp_path), load_meshes=False)
    positions, _ = arms.states(robot)
    for joint in peer.robot.joints:  # yourdfpy would slide by the length of the axis
        joint.axis /= np.linalg.norm(joint.axis)
    peer.update_cfg(positions)
    for (a, source), (b, target) in product(robot.links.items(), repeat=2):
        pose = robot.pose(source, target, positions)
        found = pose.as_pose_matrix(of=target, relative_to=source)
        np.testing.assert_allclose(found, peer.get_transform(b, a), atol=1e-12)


@pytest.mark.parametrize("shape", [(), (3,)])
def test_every_method_takes_an_array_in_the_order_of_actuated(robot, shape):
    positions, rates = arms.states(robot, shape)
    q, v, ends = as_array(positions), as_array(rates), (robot.links["e"], robot.links["h"])
    assert robot.at(q).lookup(*ends) == robot.at(positions).lookup(*ends)
    assert robot.velocity(*ends, q, v.tolist()) == robot.velocity(*ends, positions, rates)
    assert robot.jacobian(*ends, q) == robot.jacobian(*ends, positions)
    ours, named = (robot.over([0, 1, 2], given) for given in (q, positions))
    assert ours.lookup(*ends, 0.5) == named.lookup(*ends, 0.5)


@pytest.mark.parametrize("wrong", [0.5, [1, 2], np.zeros(4), np.zeros((3, 5)), np.zeros((5, 1))])
def test_the_last_length_of_an_array_is_checked(robot, wrong):
    with pytest.raises(InvalidValueError, match=r"order of `actuated`, must have shape \(3,\)"):
        robot.pose(robot.links["a"], robot.links["h"], wrong)


def test_an_array_must_hold_finite_numbers(robot):
    with pytest.raises(InvalidValueError, match=r"must be finite.* at index 1"):
        robot.at([[0, 0, 0], [0, np.nan, 0]])
    with pytest.raises(InvalidTypeError, match="not text"):
        robot.at(["waist", "lift", "pan"])


def test_the_labels_of_pandas_count_and_not_their_order(robot):
    table = pytest.importorskip("pandas").DataFrame({"pan": [1.0], "lift": [2.0], "waist": [3.0]})
    ends = robot.links["a"], robot.links["h"]
    assert robot.pose(*ends, table) == robot.pose(*ends, [[3, 2, 1]])
    assert robot.pose(*ends, table.iloc[0]) == robot.pose(*ends, [3, 2, 1])


def test_an_array_has_a_unit_only_if_it_fits_every_joint(robot, tmp_path):
    degrees = pytest.importorskip("pint").UnitRegistry().degree
    with pytest.raises(InvalidTypeError, match="must be a plain number"):
        robot.at([10, 20, 30] * degrees)
    wheel = arms.robot(tmp_path, "ab", arms.joint("j", "continuous", "a", "b"))
    ends = wheel.links.values()
    assert wheel.pose(*ends, [90] * degrees).isclose(wheel.pose(*ends, [np.pi / 2]))


def test_a_robot_without_actuated_joints_takes_an_empty_array(tmp_path):
    rig = arms.robot(tmp_path, "ab", arms.joint("j", "fixed", "a", "b"))
    assert rig.pose(*rig.links.values(), []).shape == ()
    assert rig.pose(*rig.links.values(), np.zeros((20, 0))).shape == (20,)


@pytest.mark.parametrize(
    "spell",
    [
        np.float32,
        list,
        lambda q: np.r_[0, q][1:],
        lambda q: np.repeat(q, 2)[::2],
        lambda q: dict(zip(("waist", "lift", "pan"), np.float32(q), strict=True)),
        lambda q: {"pan": q[2], "waist": np.array(q[0]), "lift": int(q[1])},
    ],
)
def test_the_spelling_of_a_state_changes_neither_the_result_nor_the_checks(robot, spell):
    q, ends = np.array([0.5, 2, -1.25]), (robot.links["e"], robot.links["h"])
    assert robot.pose(*ends, spell(q)) == robot.pose(*ends, q)
    assert robot.velocity(*ends, spell(q), spell(q)) == robot.velocity(*ends, q, q)
    # The joint is not between these two links.
    with pytest.raises(InvalidValueError, match="must be finite"):
        robot.velocity(robot.links["a"], robot.links["b"], q, spell(q * [1, 1, np.inf]))
