import numpy as np
import pytest
from support import WB, World, near, quat, random, same_rotation, scipy_transform
from support.values import pose, xyz

from framesafe import Point, Quaternion, Vector, stack
from framesafe.errors import InvalidTypeError, InvalidValueError, NotUniqueError
from framesafe.fitting import mean
from framesafe.testing import assert_close

SHAPE = (3, 4, 5)
WEIGHTS = np.random.default_rng(0).uniform(0.1, 1, SHAPE)
axes = pytest.mark.parametrize("axis", [None, 0, 1, -1, (0, 2), (2, -2), (0, 1, 2)])


@axes
def test_means_of_attitudes_and_poses_are_scipys(axis):
    pytest.importorskip("scipy", minversion="1.17")
    scipy, poses = scipy_transform(), pose(SHAPE)
    turns = scipy.Rotation.from_quat(poses.attitude.xyzw.copy())
    expected = Quaternion(xyzw=turns.mean(WEIGHTS, axis).as_quat(), **WB)
    assert mean(poses.attitude, WEIGHTS, axis=axis).shape == expected.shape
    same_rotation(mean(poses.attitude, WEIGHTS, axis=axis), expected, 1e-13)
    theirs = scipy.RigidTransform.from_components(poses.position.xyz.copy(), turns)
    ours = mean(poses, WEIGHTS, axis=axis)
    near(ours.inverse().matrix, theirs.mean(WEIGHTS, axis).as_matrix(), 1e-13)


@axes
@pytest.mark.parametrize("kind", [Vector, Point])
def test_means_of_vectors_and_points_are_numpys(kind, axis):
    numbers = xyz(SHAPE)
    expected = np.stack([np.average(numbers[..., n], axis, WEIGHTS) for n in range(3)], -1)
    assert_close(mean(kind(numbers, World), WEIGHTS, axis=axis), kind(expected, World), atol=2e-15)


def test_lists_single_items_and_empty_results():
    poses = pose((2, 3))
    assert mean(list(poses), axis=0) == mean(poses, axis=np.int64(0))
    assert_close(mean(poses[0, 0]), poses[0, 0], atol=1e-14)
    assert_close(mean(poses, axis=()), poses, atol=1e-14)
    assert mean(pose((0, 3)), axis=1).shape == mean(pose((0, 0)), axis=1).shape == (0,)


def test_the_weights_of_one_group_do_not_drown_those_of_another():
    poses = pose((2, 3))
    assert_close(mean(poses, [[1e300], [1e-300]], axis=1), mean(poses, axis=1), atol=1e-14)


def test_a_group_without_a_mean_is_named():
    pairs = stack([random(2), stack([quat(1, 0, 0, 0), quat(0, 0, 0, 1)])])
    with pytest.raises(NotUniqueError, match="no unique mean at index 1"):
        mean(pairs, axis=1)
    with pytest.raises(NotUniqueError, match="nothing to fit at index 0"):
        mean(pairs, [[0], [1]], axis=1)
    with pytest.raises(NotUniqueError, match="nothing to fit"):
        mean(random((2, 0)), axis=1)


@pytest.mark.parametrize(
    ("axis", "error", "words"),
    [
        (2, InvalidValueError, r"shape \(2, 3\)"),
        ((0, -2), InvalidValueError, "twice"),
        (1.0, InvalidTypeError, "integer"),
        (True, InvalidTypeError, "integer"),
    ],
)
def test_bad_axes_are_described(axis, error, words):
    with pytest.raises(error, match=words):
        mean(random((2, 3)), axis=axis)
