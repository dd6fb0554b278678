"""Drivers mark an unused axis with a huge variance, or with zero."""

import sys

import numpy as np
import pytest
from support import WB, Camera, World, near

from framesafe import EulerAngles, Matrix, Point, Transform, stack
from framesafe.errors import SingularMatrixError
from framesafe.sequences import RPY
from framesafe.uncertainty import UncertainPoint, UncertainTransform

ROS = {"order": "position first", "expressed_in": "source"}
LARGEST = sys.float_info.max
HUGE = pytest.mark.parametrize("huge", [1e6, 1e12, 1e30, LARGEST])
PLANAR = [0.25, 0.25, 0, 0, 0, 0.0685]


def pose(angles, variances, position=(0, 0, 0), expressed_in="source"):
    mean = Transform(EulerAngles(RPY, angles, **WB, degrees=True), Point(position, World))
    return UncertainTransform(mean, np.diag(variances), **ROS | {"expressed_in": expressed_in})


def point(xyz, covariance):
    return UncertainPoint(Point(xyz, World), Matrix(covariance, source=World, target=World))


def world_at(angles):
    attitude = EulerAngles(RPY, angles, of=World, relative_to=Camera, degrees=True)
    return Transform(attitude, Point([100, 2, 0], Camera))


def variances(uncertain):
    return np.diag(uncertain.covariance(**ROS))


def degrees(uncertain):
    return uncertain.mean.attitude.to(RPY).degrees


@HUGE
def test_odometry_takes_its_unused_axes_from_the_other_pose(huge):
    a, b = pose([0, 0, 30], [1e-5, 1e-5, huge, huge, huge, 1e-3]), pose([2, 1, 31], [1e-3] * 6)
    for fused in (a.fuse(b), b.fuse(a)):
        near(degrees(fused), [2, 1, 30.5], 0.01)
        assert variances(fused) == pytest.approx([1 / 101e3] * 2 + [1e-3] * 3 + [5e-4], rel=1e-3)
    assert a.mahalanobis(b) == pytest.approx(np.radians(1) / np.sqrt(2e-3), rel=0.02)


@HUGE
def test_axes_that_both_leave_unused_stay_unknown(huge):
    unused = [1e-5, 1e-5, huge, huge, huge, 1e-3]
    fused = pose([0, 0, 30], unused).fuse(pose([2, 1, 31], unused))
    near(degrees(fused), [1, 0.5, 30.5], 0.01)
    assert (variances(fused)[2:5] > 1e5).all()
    assert variances(fused)[5] == pytest.approx(5e-4, rel=1e-3)


@HUGE
@pytest.mark.parametrize("yaw", [31, 80, 100, -100, -145])
def test_an_imu_without_a_compass_gives_the_tilt_at_any_heading(huge, yaw):
    imu = pose([2, 1, yaw], [huge, huge, huge, 1e-3, 1e-3, huge])
    fused = imu.fuse(pose([0, 0, 30], [1e-5, 1e-5, huge, huge, huge, 1e-3]))
    near(degrees(fused)[:2], [2, 1], 1e-4)
    near(degrees(fused)[2], 30, 0.02)
    assert (variances(fused)[3:] < 1.1e-3).all()


@HUGE
@pytest.mark.parametrize("correlation", [0, 0.3])
def test_points_with_a_huge_variance_fuse_as_in_the_information_form(huge, correlation):
    correlations = np.array([[1, 0.4, correlation], [0.4, 1, 0], [correlation, 0, 1]])
    sigmas = np.array([2, 1, np.sqrt(huge / 2)])
    other = np.array([[2, 0.5, 0.3], [0.5, 1, 0.2], [0.3, 0.2, 1]])
    information = np.linalg.inv(correlations) / sigmas / sigmas[:, None] + np.linalg.inv(other)
    a, b = point([0, 0, 0], correlations * np.outer(sigmas, sigmas)), point([1, 2, 3], other)
    for fused in (a.fuse(b), b.fuse(a)):
        near(fused.covariance.array, np.linalg.inv(information), 1e-13)
        near(fused.mean.xyz, np.linalg.solve(information, np.linalg.solve(other, [1, 2, 3])), 1e-13)


@pytest.mark.parametrize("angles", [[0, 0, 0], [180, 0, 40], [20, 30, 40]])
def test_planar_poses_are_compared_within_their_plane(angles):
    a, b, middle = (
        world_at(angles).then(pose([0, 0, 10 * t], PLANAR, [0.5 * t, 0, 0])) for t in (0, 1, 0.5)
    )
    assert a.fuse(b).mean.isclose(middle.mean, atol=1e-12)
    near(a.fuse(b).covariance(**ROS), a.covariance(**ROS) / 2, 1e-13)
    distance = np.sqrt(0.5**2 / 0.25 + np.radians(10) ** 2 / 0.0685)
    near(a.mahalanobis(b.mean), distance, 1e-12)
    near(a.mahalanobis(b), distance / np.sqrt(2), 1e-12)


@pytest.mark.parametrize(("angles", "z"), [([0, 0, 10], 1e-6), ([0.001, 0, 10], 0)])
def test_exact_axes_that_disagree_are_refused(angles, z):
    a = pose([0, 0, 0], PLANAR)
    others = stack([a, pose(angles, PLANAR, [0.5, 0, z])])
    for compare in (a.fuse, a.mahalanobis):
        with pytest.raises(SingularMatrixError, match=r"index 1 is singular.*the means differ"):
            compare(others)


@HUGE
def test_points_may_have_an_exact_axis_and_an_unused_axis(huge):
    a, b = (point(xyz, np.diag([0.25, 0, huge])) for xyz in ([0, 7, 0], [1, 7, 0]))
    near(a.fuse(b).mean.xyz, [0.5, 7, 0])
    near(a.mahalanobis(b), np.sqrt(2))
    with pytest.raises(SingularMatrixError):
        a.mahalanobis(Point([0, 7.001, 0], World))


def test_a_singular_item_does_not_change_the_rest_of_its_batch():
    points = point([0, 0, 0], [np.diag([1, 1, 0]), 1e-60 * np.eye(3)])
    near(points.mahalanobis(Point([[2, 0, 0], [0, 0, 3e-30]], World)), [2, 3])


def test_a_variance_that_a_turn_has_drowned_is_not_taken_for_exact():
    turned = world_at([0, 0, 40]).inverse() @ point([0, 0, 0], np.diag([1e30, 1e-3, 1]))
    with pytest.raises(SingularMatrixError, match="so large that rounding lost it"):
        turned.mahalanobis(world_at([0, 0, 40]).inverse() @ Point([0, 1, 0], World))


@pytest.mark.parametrize("yaw", range(0, 90, 10))
def test_the_largest_float_as_a_variance_leaves_the_others_alone(yaw):
    given = [1e-5, 1e-5, LARGEST, LARGEST, LARGEST, 1e-3]
    for turned in (
        world_at([0, 0, yaw]).then(pose([0, 0, 0], given)),
        pose([0, 0, yaw], given, expressed_in="target"),
        pose([0, 0, yaw], given).inverse(),
    ):
        assert variances(turned)[[0, 1, 5]] == pytest.approx([1e-5, 1e-5, 1e-3])
        assert (variances(turned)[2:5] > 1e199).all()
        assert "(0.00316228, 0.00316228, 1" in str(turned)
        assert ", 1.81185) deg" in str(turned)
    assert "sigma (0.5, 2, 1.34078e+154)" in str(point([0, 0, 0], np.diag([0.25, 4, LARGEST])))
