"""The inertia of a whole robot."""

import pickle

import numpy as np
import pytest
from support import near
from support.arms import branched, inertial, joint, robot

from framesafe import Frame, Point, Transform
from framesafe.errors import DataWarning, InvalidValueError, NotConnectedError, UnknownFrameError
from framesafe.io import Joints, Robot, read_urdf

A, B, C, H = map(Frame.named, "abch")
BALL = inertial(2, (1, 1, 1))
HINGE = joint("j", "continuous", "a", "b", '<axis xyz="0 0 1"/>')
MOUNT = joint("k", "fixed", "b", "c", '<origin xyz="1 0 0"/>')


def shape(geometry):
    return f"<visual><geometry>{geometry}</geometry></visual>"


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
        {"a": BALL, "b": inertial(0), "c": shape('<box size="0.001 0.001 0.001"/>')},
    ],
)
def test_helper_frames_and_a_mass_of_zero_count_as_nothing(tmp_path, links):
    assert robot(tmp_path, links, HINGE, MOUNT).inertia(C, [0.3]).mass == 2


@pytest.mark.parametrize(
    ("inside", "words", "mass"),
    [
        ("", "moves but has no data", 0),
        ("<collision/>", "has a <collision> but no <inertial>, so it counts as massless", 0),
        (shape('<cylinder radius="0.001" length="1"/>'), "has a <visual>", 0),
        (shape('<sphere radius="${r}"/>'), "has a <visual>", 0),
        (BALL.replace("inertial", "Inertial"), "has a <Inertial> but no <inertial>", 0),
        ("<inertial/>", "<mass> needs the attribute value", 0),
        (inertial("${m}"), "unexpanded xacro.* massless", 0),
        (inertial("nan"), "must be a number", 0),
        (inertial(1, origin='<origin xyz="1 2"/>'), "must be 3 numbers", 0),
        (inertial(1, (1e308,) * 3, '<origin rpy="0 0 1"/>', (1e308,) * 3), "overflows", 0),
        ('<inertial><mass value="3"/></inertial>', "<inertia> has no ixx", 3),
        (inertial(-1), "mass must be zero or more", -1),
        (inertial(1, (1, 1, 2.1)), "more than the sum of the other two", 1),
        (inertial(0, (1, 1, 1)), "an inertia tensor but no mass", 0),
        (inertial(1, origin='<orgin xyz="1 2 3"/>'), "takes no <orgin>", 1),
        (inertial(1, origin='<origin xzy="1 2 3"/>'), "xzy= on <origin>", 1),
        (inertial(1, origin="<origin/><origin/>"), "a second <origin>", 1),
        (BALL + BALL, "a second <inertial>", 2),
    ],
)
def test_a_link_without_valid_data_is_named_in_one_warning(tmp_path, inside, words, mass):
    arm = robot(tmp_path, {"a": BALL, "b": inside, "c": ""}, HINGE, MOUNT)
    near(arm.pose(A, C, [0]).position.xyz, [1, 0, 0])
    for same in (arm, pickle.loads(pickle.dumps(arm))):
        with pytest.warns(DataWarning, match=f"the link 'b' .*{words}") as caught:
            assert same.inertia(A, [0]).mass == 2 + mass
        assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("mass", "moments", "products"),
    [
        (1e-6, [1e-6] * 3, [1e-6] * 3),
        (0.5, [0] * 3, [2e-35] * 3),
        (0.01, [1e-5, 1e-5, 2.08e-5], [0] * 3),
    ],
)
def test_a_tensor_that_cannot_matter_is_added_in_silence(tmp_path, mass, moments, products):
    arm = robot(tmp_path, {"a": BALL, "b": inertial(mass, moments, products=products)}, HINGE)
    whole = arm.inertia(A, [0])
    assert whole.mass == 2 + mass
    near(whole.tensor.array, np.diag(np.add(moments, 1)) + products[0] * (1 - np.eye(3)))


def test_a_negative_mass_is_subtracted_whatever_its_place_in_the_file(tmp_path):
    hole, plug = inertial(-1), inertial(1, origin='<origin xyz="-0.9 0 0"/>')
    arm = robot(tmp_path, {"b": hole, "c": plug, "a": BALL}, HINGE, MOUNT)
    with pytest.warns(DataWarning, match="mass must be zero or more"):
        near(arm.inertia(A, [0]).centre.xyz, [0.05, 0, 0])


def test_only_an_impossible_sum_is_an_error(tmp_path):
    # The joint turns the larger moment from x to y, where the other link's is larger too.
    links = {"a": inertial(1, (1, 3, 1)), "b": inertial(1, (3, 1, 1))}
    arm = robot(tmp_path, links, HINGE)
    with pytest.warns(DataWarning, match="the link 'a' .*; the link 'b'"):
        near(arm.inertia(A, [0]).tensor.array, np.diag([4, 4, 2]))
    with pytest.raises(InvalidValueError, match=r"is impossible: .* at index 1.* the link 'a'"):
        arm.inertia(A, [[0], [np.pi / 2]])


def test_a_robot_without_any_data_has_no_inertia(tmp_path):
    with pytest.raises(InvalidValueError, match=r"no link has data$"):
        robot(tmp_path, "bc", MOUNT).inertia(B, {})
    with pytest.raises(InvalidValueError, match=r"no link has data.*'e' has a .*; and 2 more"):
        robot(tmp_path, dict.fromkeys("abcdefg", "<visual/>")).inertia(B, {})


def test_only_mass_must_be_connected_to_the_frame(tmp_path):
    free = joint("j", "floating", "a", "b")
    drone = robot(tmp_path, {"a": "", "b": BALL, "c": BALL}, free, MOUNT)
    near(drone.inertia(B, {}).centre.xyz, [0.5, 0, 0])
    flying = Transform.planar(1, 2, np.pi / 2, of=B, relative_to=A)
    near(drone.inertia(A, {"j": flying}).centre.xyz, [1, 2.5, 0])
    with pytest.raises(NotConnectedError, match="floating joint 'j'"):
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
