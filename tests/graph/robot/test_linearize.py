"""A robot's Jacobian as a matrix, and the state of its joints."""

import gc
import json
import pickle
import weakref
from itertools import product

import numpy as np
import pytest
from support import near, through_another_process
from support.arms import branched, joint, mimic, robot

from framesafe import Displacement, Frame, FrameMismatchError, Matrix, jacobian
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.interop import from_dict, to_dict
from framesafe.io import Joints, read_urdf

A, B, C, E, H = map(Frame.named, "abceh")
Q = [0.3, -1.2, 2.0]


@pytest.fixture
def arm(tmp_path):
    return read_urdf(branched(tmp_path))


def snake(folder, names, kinds=("continuous",)):
    """A serial chain from the link `0`, with joints on changing axes."""
    joints = [
        joint(name, kinds[n % len(kinds)], n, n + 1, f'<origin xyz="1 0 {n}" rpy="{n} 1 0"/>')
        for n, name in enumerate(names)
    ]
    return robot(folder, range(len(names) + 1), *joints)


def differences(arm, source, target, values):
    q = Joints.of(arm).from_array(values)
    here = arm.pose(source, target, q)
    return jacobian(lambda d: arm.pose(source, target, q + d).minus(here), Joints.of(arm))


def test_the_matrix_is_the_derivative_of_the_pose_between_any_two_links(arm):
    for source, target in product(arm.links.values(), repeat=2):
        found = arm.linearize(source, target, Q)
        assert (found.source, found.target) == (Joints.of(arm), Displacement.of(target))
        assert found.isclose(differences(arm, source, target, Q), atol=1e-8)


def test_one_state_gives_the_same_numbers_in_every_form(arm):
    forms = np.array(Q), Joints.of(arm).from_array(Q), np.array([[n, 0] for n in Q])[:, 0]
    for ends, given in product(product(arm.links.values(), repeat=2), forms):
        assert arm.pose(*ends, given) == arm.pose(*ends, Q)
        assert arm.linearize(*ends, given) == arm.linearize(*ends, Q)
    with pytest.raises(InvalidValueError, match="must be finite"):
        arm.pose(A, B, np.array([0, 0, np.inf]))


@pytest.mark.parametrize("count", range(1, 9))
def test_chains_of_every_length_are_right(tmp_path, count):
    arm = snake(tmp_path, "stuvwxyz"[:count], ("continuous", "prismatic"))
    root, *_, tip = arm.links.values()
    q = np.linspace(-1, 2, count)
    assert arm.pose(root, tip, q).isclose(arm.at(q).lookup(root, tip))
    assert arm.linearize(root, tip, q).isclose(differences(arm, root, tip, q), atol=1e-7)


def test_a_planar_arm_gives_the_matrix_of_the_textbook(tmp_path):
    z = '<axis xyz="0 0 1"/>'
    arm = robot(
        tmp_path,
        "abce",
        joint("shoulder", "continuous", "a", "b", z),
        joint("elbow", "continuous", "b", "c", z + '<origin xyz="2 0 0"/>'),
        joint("hand", "fixed", "c", "e", '<origin xyz="3 0 0"/>'),
    )
    rows = [[1, 1], [2 * np.sin(0.4), 0], [2 * np.cos(0.4) + 3, 3]]
    near(arm.linearize(A, E, [1.0, 0.4]).array, [[0, 0], [0, 0], *rows, [0, 0]])


@pytest.mark.parametrize("shape", [(0,), (3,), (20,), (2, 3)])
@pytest.mark.parametrize("ends", [(E, H), (A, B), (B, C)])
def test_a_batch_has_the_matrices_of_its_items(arm, shape, ends):
    q = np.random.default_rng(0).normal(size=(*shape, 3))
    found = arm.linearize(*ends, q)
    assert found.shape == shape
    for index in np.ndindex(shape):
        assert found[index].isclose(arm.linearize(*ends, q[index]), atol=1e-13)


def test_values_by_name_broadcast(arm):
    found = arm.linearize(A, H, {"waist": [[1], [2]], "lift": [3, 4, 5], "pan": 6})
    assert found[1, 2].isclose(arm.linearize(A, H, [2, 5, 6]))


def test_the_matrix_takes_rates_to_the_twist(arm):
    rates = Joints.of(arm).from_array([1, 2, 3])
    twist = arm.velocity(E, H, Q, rates)
    expected = [*twist.angular.xyz, *twist.linear.xyz]
    near((arm.linearize(E, H, Q) @ rates).array, expected, 1e-13)


@pytest.mark.parametrize("value", [0.0, [0.0, 0.0]])
def test_an_overflow_is_refused(tmp_path, value):
    arm = robot(
        tmp_path,
        "abce",
        joint("j", "continuous", "a", "b"),
        joint("k", "continuous", "b", "c", mimic("j", 1e300)),
        joint("l", "fixed", "c", "e", '<origin xyz="0 1e10 0"/>'),
    )
    with pytest.raises(InvalidValueError, match="overflows"):
        arm.linearize(A, E, {"j": value})


def test_joints_do_wherever_joint_values_go(arm):
    q = Joints.of(arm).from_array([Q, Q[::-1]])
    assert arm.at(q).lookup(E, H) == arm.at(q.array).lookup(E, H)
    assert arm.over([0, 1], q).lookup(E, H, 0.5) == arm.over([0, 1], q.array).lookup(E, H, 0.5)
    for method in (arm.pose, arm.jacobian, arm.linearize):
        assert method(E, H, q) == method(E, H, q.array)


def test_only_equal_robots_share_their_joints(arm, tmp_path):
    assert Joints.of(read_urdf(branched(tmp_path))) is Joints.of(arm)
    other = snake(tmp_path, arm.actuated)
    assert other.actuated == arm.actuated
    theirs = Joints.of(other).from_array(Q)
    with pytest.raises(FrameMismatchError, match=r"another robot.*pass their \.array"):
        arm.pose(A, B, theirs)
    assert arm.pose(A, H, theirs.array) == arm.pose(A, H, Q)
    with pytest.raises(FrameMismatchError):
        arm.linearize(A, H, Q) @ theirs


def test_any_joint_can_be_read_by_its_name(tmp_path):
    names = ["elbow", "left-knee", "array", "joint_array", "_data", "of", "shape", "0", "__init__"]
    q = Joints.of(snake(tmp_path, names)).from_array(range(9))
    assert [q[name] for name in names] == q.array.tolist() == list(range(9))
    batch = q * [1, 2]
    assert batch["array"].tolist() == [2, 4]
    assert batch[0] == q == pickle.loads(pickle.dumps(q)) == from_dict(to_dict(q), type(q))
    with pytest.raises(InvalidValueError, match="no joint 'knee': it has elbow, left-knee"):
        q["knee"]


def test_joints_and_their_matrices_are_stored_and_printed(arm):
    q, matrix = Joints.of(arm).from_array(Q), arm.linearize(A, H, Q)
    assert through_another_process((q, matrix, type(q))) == (q, matrix, type(q))
    assert from_dict(json.loads(json.dumps(to_dict(q))), type(q)) == q
    assert from_dict(to_dict(matrix), Matrix[type(q), Displacement[H]]) == matrix
    with pytest.raises(InvalidTypeError, match=r"such as Joints\.of\(robot\)"):
        from_dict(to_dict(q))
    assert repr(q) == "Joints(waist=0.3, lift=-1.2, pan=2.0)"
    assert all(name in str(q) and name in str(matrix) for name in arm.actuated)


def test_the_class_is_freed_with_its_robot(tmp_path):
    space = weakref.ref(Joints.of(snake(tmp_path, ["only_here"])))
    gc.collect()
    assert space() is None


def test_misuse_is_described(tmp_path):
    with pytest.raises(InvalidTypeError, match=r"write Joints\.of\(robot\)"):
        Joints.from_array(Q)
    with pytest.raises(InvalidTypeError, match="must be a Robot, not str"):
        Joints.of("ur5")
    rig = robot(tmp_path, "ab", joint("j", "fixed", "a", "b"))
    assert rig.jacobian(A, B, {}).shape == (0,)
    with pytest.raises(InvalidValueError, match="no actuated joint"):
        rig.linearize(A, B, {})
