"""Floating and planar joints, given by name."""

from itertools import product

import numpy as np
import pytest
from support import near
from support.arms import joint, robot
from support.moving import columns

from framesafe import AngularVelocity, Frame, Point, Quaternion, Series, Transform, Twist, Vector
from framesafe.errors import (
    FrameMismatchError,
    InvalidTypeError,
    InvalidValueError,
    NotConnectedError,
)
from framesafe.kinematics import differentiate, step

A, B, C, D, E, F = map(Frame.named, "abcdef")
PLACED = '<origin xyz="0.1 0.2 0.3" rpy="0.4 0.5 0.6"/><axis xyz="1 2 3"/>'


@pytest.fixture
def scene(tmp_path):
    return robot(
        tmp_path,
        "abcdef",
        joint("turn", "continuous", "a", "b", PLACED),
        joint("fly", "floating", "b", "c", PLACED),
        joint("reach", "prismatic", "c", "d", PLACED),
        joint("mount", "fixed", "a", "e", PLACED),
        joint("drive", "planar", "e", "f", PLACED),
    )


def pose(parent, child, shape=()):
    place = Point(np.random.default_rng(1).normal(size=(*shape, 3)), parent)
    return Transform(Quaternion.random(shape, of=child, relative_to=parent, rng=2), place)


def twist(parent, child, angular=(0.3, -0.2, 0.5), linear=(1, 2, -1)):
    rate = AngularVelocity(angular, of=child, relative_to=parent, expressed_in=child)
    return Twist(rate, Vector(linear, child))


POSITIONS = {"turn": 0.3, "fly": pose(B, C), "reach": -0.7, "drive": pose(E, F)}
RATES = {"turn": 2, "fly": twist(B, C), "reach": 0.5, "drive": twist(E, F)}


@pytest.mark.parametrize("shape", [(), (0,), (3,), (2, 9)])
def test_a_pose_is_that_of_a_graph_to_which_the_user_adds_the_poses(scene, shape, engine):
    given = POSITIONS | {"fly": pose(B, C, shape)}
    by_hand, graph = scene.at({"turn": 0.3, "reach": -0.7}), scene.at(given)
    by_hand.add(given["fly"])
    by_hand.add(given["drive"])
    for ends in product(scene.links.values(), repeat=2):
        found = scene.pose(*ends, given)
        assert found.shape == shape
        assert np.all(found.isclose(by_hand.lookup(*ends)) & found.isclose(graph.lookup(*ends)))


def test_the_velocity_is_the_derivative_of_the_pose_between_any_two_links(scene):
    t = np.arange(-2, 3) / 2000
    moving = {name: POSITIONS[name] + RATES[name] * t for name in ("turn", "reach")}
    moving |= {name: step(POSITIONS[name], RATES[name], t) for name in ("fly", "drive")}
    for ends in product(scene.links.values(), repeat=2):
        expected = columns(differentiate(Series(t, scene.pose(*ends, moving)))[2])
        near(columns(scene.velocity(*ends, POSITIONS, RATES)), expected, 1e-9)
        near(columns(scene.velocity(*ends, moving, RATES)[2]), expected, 1e-9)


@pytest.mark.parametrize("shape", [(), (3,)])
@pytest.mark.parametrize("ends", [(F, D), (D, F), (B, C)])
def test_a_jacobian_holds_floating_joints_still(scene, ends, shape):
    given = POSITIONS | {"fly": pose(B, C, shape)}
    still = RATES | {"fly": RATES["fly"] * 0, "drive": RATES["drive"] * 0}
    expected = columns(scene.velocity(*ends, given, still))
    near([2, 0.5] @ columns(scene.jacobian(*ends, given)), expected, 1e-14)
    near(scene.linearize(*ends, given).array @ [2, 0.5], np.roll(expected, 3, -1), 1e-14)


def test_a_graph_over_time_interpolates_the_poses(scene):
    flight = Transform.planar([0, 2], 0, [0, 1], of=C, relative_to=B)
    graph = scene.over([0, 1], POSITIONS | {"fly": flight})
    halfway = POSITIONS | {"fly": Transform.planar(1, 0, 0.5, of=C, relative_to=B)}
    assert graph.lookup(F, D, 0.5).isclose(scene.pose(F, D, halfway))
    assert scene.over([0, 1], POSITIONS).lookup(F, D, 1).isclose(scene.pose(F, D, POSITIONS))
    with pytest.raises(NotConnectedError):
        scene.over([0, 1], {"fly": flight}).lookup(A, F, 0)
    with pytest.raises(InvalidValueError, match="but the times"):
        scene.over([0, 1, 2], {"fly": flight})


@pytest.mark.parametrize("given", [{}, [0, 0], {"drive": POSITIONS["drive"]}])
def test_no_path_crosses_a_joint_without_a_value(scene, given):
    for method in (scene.pose, scene.jacobian, scene.linearize):
        with pytest.raises(NotConnectedError, match=r"'fly', which has no value.*Transform\["):
            method(A, D, given)
        assert method(C, D, given) == method(C, D, {"reach": 0})
    with pytest.raises(NotConnectedError, match="has no value"):
        scene.velocity(A, D, given, RATES)
    with pytest.raises(NotConnectedError, match=r"has no rate.*in rates, as a Twist\["):
        scene.velocity(A, D, POSITIONS, {"drive": RATES["drive"]})


def test_a_value_of_the_wrong_class_or_frames_is_refused(scene):
    fly, rate = POSITIONS["fly"], RATES["fly"]
    for value, error, words in (
        (1.0, InvalidTypeError, "must be a Transform.*not float"),
        (rate, InvalidTypeError, "must be a Transform.*not Twist"),
        (fly.inverse(), FrameMismatchError, r"inverse\(\) would fit"),
        (POSITIONS["drive"], FrameMismatchError, r"not Transform.*\]$"),
    ):
        with pytest.raises(error, match=words):
            scene.at({"fly": value})
    for value, error, words in (
        (fly, InvalidTypeError, "must be a Twist.*not Transform"),
        (fly.attitude * rate, FrameMismatchError, r"Rotation\[.*'b'.*'c'.*\] @ twist"),
        (RATES["drive"], FrameMismatchError, r"not Twist.*\]$"),
    ):
        with pytest.raises(error, match=words):
            scene.velocity(C, D, {}, {"fly": value})
