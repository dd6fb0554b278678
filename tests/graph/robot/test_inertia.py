"""The inertia of a whole robot."""

import pickle

import numpy as np
import pytest
from support import near
from support.arms import branched, inertial, joint, robot

from framesafe import Frame, Point
from framesafe.errors import InvalidValueError, NotConnectedError, UnknownFrameError
from framesafe.io import Joints, Robot, read_urdf

A, B, C, H = map(Frame.named, "abch")
BALL = inertial(2, (1, 1, 1))
HINGE = joint("j", "continuous", "a", "b", '<axis xyz="0 0 1"/>')
MOUNT = joint("k", "fixed", "b", "c", '<origin xyz="1 0 0"/>')


def test_an_arm_has_the_inertia_that_is_computed_by_hand(tmp_path):
    # The roll swaps the moments about y and z. The joint then swaps those about x and y.
    rod = inertial(6, (3, 4, 5), f'<origin xyz="2 0 0" rpy="{np.pi / 2} 0 0"/>')
    whole = robot(tmp_path, {"a": BALL, "b": rod}, HINGE).inertia(A, [np.pi / 2])
    assert whole.mass == 8
    near(whole.centre.xyz, [0, 1.5, 0])
    about_base = np.diag([1 + 5 + 6 * 2**2, 1 + 3, 1 + 4 + 6 * 2**2])
    near(whole.tensor_about(Point.origin(A)).array, about_base, 1e-13)


def test_the_products_of_inertia_keep_their_places_and_signs(tmp_path):
    block = robot(tmp_path, {"a": inertial(1, (4, 5, 6), products=(0.1, -0.2, 0.3))})
    near(block.inertia(A, {}).tensor.array, [[4, 0.1, -0.2], [0.1, 5, 0.3], [-0.2, 0.3, 6]])


def test_a_batch_in_any_link_is_the_same_body(tmp_path):
    arm = read_urdf(branched(tmp_path))
    q = Joints.of(arm).from_array(np.random.default_rng(0).normal(size=(2, 5, 3)))
    whole = arm.inertia(H, q)
    assert whole.shape == (2, 5)
    assert whole.isclose(arm.pose(A, H, q) @ arm.inertia(A, q)).all()
    assert whole[1, 3].isclose(arm.inertia(H, q[1, 3]))


@pytest.mark.parametrize(
    "links",
    [
        {"a": "", "b": BALL, "c": ""},
        {"a": "", "b": "", "c": BALL},
        {"a": BALL, "b": '<inertial><mass value="0"/></inertial>', "c": ""},
        {"a": BALL, "b": inertial(0), "c": "<visual/>" + inertial(0)},
    ],
)
def test_helper_frames_and_a_mass_of_zero_count_as_nothing(tmp_path, links):
    assert robot(tmp_path, links, HINGE, MOUNT).inertia(C, [0.3]).mass == 2


@pytest.mark.parametrize(
    ("inside", "words"),
    [
        ("", "moves but has no data"),
        ("<collision/>", "has a <collision> but no <inertial>"),
        (BALL.replace("inertial", "Inertial"), "has a <Inertial> but no <inertial>"),
        ("<inertial/>", "<mass> needs the attribute value"),
        (BALL.replace('izz="1"', ""), "<inertia> needs the attribute izz"),
        (inertial("${m}"), "unexpanded xacro"),
        (inertial("nan"), "must be a number"),
        (inertial(-1), "mass must be zero or more"),
        (inertial(1, (1, 1, 5)), "more than the sum of the other two"),
        (inertial(0, (1, 1, 1)), "an inertia tensor but no mass"),
        (inertial(1, origin='<origin xyz="1 2"/>'), "must be 3 numbers"),
        (inertial(1, origin='<orgin xyz="1 2 3"/>'), "takes no <orgin>"),
        (inertial(1, origin='<origin xzy="1 2 3"/>'), "xzy= on <origin>"),
        (inertial(1, origin="<origin/><origin/>"), "a second <origin>"),
        (BALL + BALL, "a second <inertial>"),
    ],
)
def test_a_link_without_valid_data_loads_and_is_named(tmp_path, inside, words):
    arm = robot(tmp_path, {"a": BALL, "b": inside, "c": ""}, HINGE, MOUNT)
    near(arm.pose(A, C, [0]).position.xyz, [1, 0, 0])
    for same in (arm, pickle.loads(pickle.dumps(arm))):
        with pytest.raises(InvalidValueError, match=f"the link 'b' .*{words}"):
            same.inertia(A, [0])


def test_a_robot_without_any_data_has_no_inertia(tmp_path):
    with pytest.raises(InvalidValueError, match="no link has data"):
        robot(tmp_path, "bc", MOUNT).inertia(B, {})
    with pytest.raises(
        InvalidValueError, match=r"'e' has a <visual> but no <inertial>; and 2 more"
    ):
        robot(tmp_path, dict.fromkeys("abcdefg", "<visual/>")).inertia(B, {})


def test_only_mass_must_be_connected_to_the_frame(tmp_path):
    free = joint("j", "floating", "a", "b")
    drone = robot(tmp_path, {"a": "", "b": BALL, "c": BALL}, free, MOUNT)
    near(drone.inertia(B, {}).centre.xyz, [0.5, 0, 0])
    with pytest.raises(NotConnectedError, match="floating or planar"):
        drone.inertia(A, {})
    with pytest.raises(UnknownFrameError):
        drone.inertia(H, {})


def test_the_data_is_pickled_but_not_compared(tmp_path):
    arm = read_urdf(branched(tmp_path))
    bare = Robot(arm.name, tuple(arm.links.items()), tuple(arm.joints.values()))
    assert pickle.loads(pickle.dumps(arm)).inertia(A, {}) == arm.inertia(A, {})
    assert arm == bare
    assert Joints.of(arm) is Joints.of(bare)


def test_the_ur5_weighs_what_its_links_do(data):
    ur5 = read_urdf(data / "urdf/ur5.urdf")
    mass = ur5.inertia(ur5.links["world"], {}).mass
    near(mass, 4 + 3.7 + 8.393 + 2.275 + 2 * 1.219 + 0.1879, 1e-13)
