import re

import numpy as np
import pytest
from support import WB, Body, Camera, World
from support.moving import Board, hand_eye_errors, jitter, noisy_stations, stations
from support.values import pose

from framesafe import Point, RotationVector, Transform
from framesafe.errors import DataWarning, InvalidTypeError, InvalidValueError, NotUniqueError
from framesafe.fitting import hand_eye

rng = np.random.default_rng
# What OpenCV 5.1 gives by Park's method in `hand_eye_errors(..., 10, where, 20)`.
PARK = {"board": (0.005892, 0.004897), "camera": (0.005968, 0.002487), "tool": (0.00703, 0.002999)}


def in_unit(poses, factor):
    return Transform(poses.attitude, poses.position.scaled(factor))


@pytest.mark.parametrize("count", [3, 4, 50])
@pytest.mark.parametrize("seed", range(3))
def test_the_mount_is_exact_without_noise(count, seed):
    mount, arm, seen = stations(count, rng(seed), turns=(2, 2, 2))
    assert hand_eye(arm, seen).isclose(mount, atol=1e-13)


@pytest.mark.parametrize("factor", [0, 1e-6, 1000])
def test_any_unit_will_do_and_so_will_no_translation_at_all(factor):
    mount, arm, seen = (in_unit(poses, factor) for poses in stations(6, rng(0)))
    found = hand_eye(arm.reshape((2, 3)), seen.reshape((2, 3)))
    assert found.isclose(mount, atol=1e-13, position_atol=1e-13 * factor)


def test_a_fixed_camera_takes_the_inverse_of_the_arm_and_says_so():
    arm = pose((8,))
    tripod = pose((), 1, {"of": Camera, "relative_to": World})
    seen = tripod.inverse().then(arm).then(pose((), 2, {"of": Board, "relative_to": Body}))
    with pytest.raises(InvalidValueError, match=r"fit arm.inverse\(\)"):
        hand_eye(arm, seen)
    assert hand_eye(arm.inverse(), seen).isclose(tripod, atol=1e-13)


@pytest.mark.parametrize("where", PARK)
def test_with_noise_it_is_no_worse_than_parks_method(where):
    assert (hand_eye_errors(hand_eye, 10, where, 20) <= PARK[where]).all()


@pytest.mark.parametrize("count", [3, 5, 30])
@pytest.mark.parametrize("noise", [0, 1e-7, 0.003])
def test_turns_about_one_axis_are_refused(count, noise):
    draws = rng(0)
    for _ in range(10):
        _, arm, seen = stations(count, draws, turns=(0, 0, 1))
        arm = arm.then(jitter(Body, count, draws, noise, noise))
        with pytest.raises(NotUniqueError, match="Add stations that tilt"):
            hand_eye(arm, seen.then(jitter(Board, count, draws, noise, noise)))


@pytest.mark.parametrize(
    "degrees", [[[0, 0, 0]] * 3, [[0, 0, 0], [0, 0, 50], [180, 0, 0], [0, 180, 0]]]
)
def test_no_turns_and_half_turns_across_one_axis_are_refused(degrees):
    mount = stations(1, rng(0))[0]
    arm = Transform(RotationVector(degrees, **WB, degrees=True), Point([1, 2, 3], World))
    with pytest.raises(NotUniqueError, match="one axis only"):
        hand_eye(arm, arm.then(mount).inverse().retag(source=Camera, target=Board))


def test_millimetres_beside_metres_are_refused():
    mount, arm, seen = noisy_stations(10, rng(0), "board")
    with pytest.raises(InvalidValueError, match=r"are (9\d\d|1\S*e\+03) times the arm's"):
        hand_eye(arm, in_unit(seen, 1000))
    with pytest.raises(InvalidValueError, match=r"are 0\.00\d+ times the arm's"):
        hand_eye(in_unit(arm, 1000), seen)
    assert hand_eye(in_unit(arm, 1000), in_unit(seen, 1000)).isclose(
        in_unit(mount, 1000), atol=0.02, position_atol=10
    )


def test_misuse_is_described():
    _, arm, seen = stations(10, rng(0))
    for given, error, words in (
        ((arm, seen[np.roll(np.arange(10), 1)]), NotUniqueError, "same order"),
        ((arm[:2], seen[:2]), NotUniqueError, "3 or more stations, but has 2"),
        ((arm[0], seen[0]), NotUniqueError, "but has 1"),
        ((arm, seen[:9]), InvalidValueError, r"shape \(10,\) and seen \(9,\)"),
        ((arm.attitude, seen), InvalidTypeError, "arm must be a Transform"),
        ((arm, list(seen)), InvalidTypeError, "seen must be a Transform"),
    ):
        with pytest.raises(error, match=words):
            hand_eye(*given)


@pytest.mark.parametrize("where", PARK)
@pytest.mark.parametrize("factor", [0.8, 1.25])
def test_a_board_of_the_wrong_size_gives_a_warning_with_the_scale(where, factor):
    mount, arm, seen = noisy_stations(15, rng(0), where)
    with pytest.warns(DataWarning, match="check the size of the board") as caught:
        hand_eye(arm, in_unit(seen, factor))
    scale = float(re.search(r"are (\S+) times", str(caught[0].message))[1])
    assert caught[0].filename == __file__
    assert scale == pytest.approx(factor, rel=0.02)
    mended = hand_eye(arm, in_unit(seen, factor / scale))
    assert mended.isclose(mount, atol=0.02, position_atol=0.015)


def turned_around(seen, indices):
    turns = np.zeros((len(seen), 3))
    turns[indices, 2] = np.pi
    turn = RotationVector(turns, of=Board, relative_to=Board)
    return seen.then(Transform(turn, Point(0.05 * turns[:, [2, 2, 0]], Board)))


@pytest.mark.parametrize(("count", "bad"), [(8, [3]), (15, [3]), (15, [0, 3, 14])])
def test_a_view_of_a_board_that_is_turned_around_is_named(count, bad):
    mount, arm, seen = noisy_stations(count, rng(0), "board")
    seen, words = turned_around(seen, bad), rf"station {str(bad)[1:-1]} \(counted"
    with pytest.raises(InvalidValueError, match=r"fit arm.inverse\(\)"):
        hand_eye(arm.inverse(), seen)
    with pytest.raises(NotUniqueError, match=words):
        hand_eye(arm, seen)
    good = np.delete(np.arange(count), bad)
    assert hand_eye(arm[good], seen[good]).isclose(mount, atol=0.02, position_atol=0.015)


def test_a_bad_station_among_many_is_named_in_a_warning():
    _, arm, seen = noisy_stations(300, rng(0), "board")
    with pytest.warns(DataWarning, match=r"station 3 \(counted"):
        hand_eye(arm, turned_around(seen, [3]))


@pytest.mark.parametrize("seed", range(5))
def test_the_only_station_that_tilts_is_no_outlier(seed):
    draws, turns = rng(seed), np.tile([0.0, 0, 1], (8, 1))
    turns[5] = 1
    mount, arm, seen = stations(8, draws, turns)
    seen = seen.then(jitter(Board, 8, draws, 1e-4, 1e-4))
    assert hand_eye(arm, seen).isclose(mount, atol=0.01, position_atol=0.01)
