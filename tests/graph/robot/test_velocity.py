from itertools import product

import numpy as np
import pytest
from support import SHAPES, World, near
from support.arms import branched, joint, robot, states
from support.moving import columns

from framesafe import Frame, Series
from framesafe.errors import (
    InvalidTypeError,
    InvalidValueError,
    NotConnectedError,
    UnknownFrameError,
)
from framesafe.io import read_urdf
from framesafe.kinematics import differentiate

A, B, C, E, H = map(Frame.named, "abceh")
# What Pinocchio 4.1 gives, in its LOCAL axes, for `states(robot)`.
PINOCCHIO = {
    ("ur5.urdf", "world", "tool0"): [
        0.19217290111039,
        0.03395886867635,
        -0.44320942998212,
        -1.49484112729348,
        -2.71314996038056,
        -1.50919635718479,
    ],
    ("panda.urdf", "panda_link0", "panda_rightfinger"): [
        1.33819060258343,
        1.58802681589958,
        1.18479991327947,
        0.34214395058875,
        -3.10049960704345,
        2.23521898104149,
    ],
}


@pytest.fixture(scope="module")
def arm(tmp_path_factory):
    return read_urdf(branched(tmp_path_factory.mktemp("arm")))


def test_velocity_is_the_derivative_of_the_pose_between_any_two_links(arm):
    (positions, rates), t = states(arm), np.arange(-2, 3) / 2000
    graph = arm.at({name: positions[name] + rates[name] * t for name in positions})
    for source, target in product(arm.links.values(), repeat=2):
        poses = graph.lookup(source, target)
        expected = 0 if source is target else columns(differentiate(Series(t, poses))[2])
        found = arm.velocity(source, target, positions, rates).expect(source, target, target)
        near(columns(found), expected, 1e-9)


@pytest.mark.parametrize(("name", "root", "tip"), PINOCCHIO)
def test_real_arms_agree_with_pinocchio(data, name, root, tip):
    real = read_urdf(data / "urdf" / name)
    found = real.velocity(real.links[root], real.links[tip], *states(real))
    near(columns(found), PINOCCHIO[name, root, tip], 1e-12)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_jacobian_times_the_rates_is_the_velocity(arm, shape, engine):
    positions, rates = states(arm, shape)
    jacobian = arm.jacobian(E, H, positions).expect(E, H, H)
    assert jacobian.shape == (*shape, 3)
    product = np.einsum("...ji,j...->...i", columns(jacobian), np.array(list(rates.values())))
    near(product, columns(arm.velocity(E, H, positions, rates)), 1e-13)


def test_a_batch_gives_what_its_states_give_one_by_one(arm):
    batch = {"waist": np.linspace(-1, 1, 20), "lift": 0.3}, {"pan": [[1], [2]]}
    found = arm.velocity(A, H, *batch)
    assert found.shape == (2, 20)
    assert found[1, 0].isclose(arm.velocity(A, H, {"waist": -1, "lift": 0.3}, {"pan": 2}))


def test_joints_off_the_path_give_nothing_but_their_shape(arm):
    near(columns(arm.velocity(B, C, {}, {"pan": [1, 2]})), np.zeros((2, 6)), 0)
    near(columns(arm.jacobian(B, C, {"pan": [1, 2]})), np.zeros((2, 3, 6)), 0)


def test_a_robot_without_joints_has_an_empty_jacobian(tmp_path):
    assert robot(tmp_path, "a").jacobian(A, A, {}).shape == (0,)


def test_misuse_is_described(arm, tmp_path):
    rover = robot(tmp_path, "ab", joint("free", "floating", "a", "b"))
    for mistake, error, words in (
        (lambda: arm.velocity(World, A, {}, {}), UnknownFrameError, "World is not in"),
        (lambda: arm.jacobian(A, "b", {}), InvalidTypeError, "target must be a frame"),
        (lambda: arm.jacobian([], A, {}), InvalidTypeError, "source must be a frame"),
        (lambda: arm.velocity(A, B, {}, [1]), InvalidValueError, "rates, in the order"),
        (lambda: arm.velocity(A, B, {}, {"pan": np.inf}), InvalidValueError, "rate of 'pan'"),
        (lambda: arm.velocity(A, B, {}, {"tip": 0}), InvalidValueError, "is fixed"),
        (lambda: arm.velocity(A, B, {"pan": [1, 2]}, {"pan": [1] * 3}), ValueError, "broadcast"),
        (lambda: arm.velocity(A, H, {"lift": 1e200}, {"pan": 1e200}), ValueError, "overflows"),
        (lambda: rover.velocity(A, B, {}, {}), NotConnectedError, "floating joint 'free'"),
    ):
        with pytest.raises(error, match=words):
            mistake()
