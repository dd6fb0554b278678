import pickle

import numpy as np
import pytest
from support import Body, World, near, random

from framesafe import Point, Quaternion, Series, Transform
from framesafe.errors import DataWarning, InvalidTypeError, InvalidValueError, TimeRangeError
from framesafe.interpolation import PoseSpline, RotationSpline

KNOTS = np.array([0, 1, 1.5, 3.5, 4, 7])
BETWEEN = np.array([-0.3, 0.2, 1.2, 2.9, 3.7, 6.5, 7.4])
both_ends = pytest.mark.parametrize("ends", ["moving", "rest"])


def poses(times=KNOTS):
    places = np.random.default_rng(1).normal(size=(len(times), 3))
    return Series(times, Transform(random((len(times),)), Point(places, World)))


def rates(motion):
    parts = motion.twist.angular, motion.twist.linear
    return np.hstack([p.xyz for p in (*parts, motion.angular_acceleration, motion.acceleration)])


@both_ends
def test_the_path_passes_the_knots_with_the_attitudes_of_a_rotation_spline(ends):
    series = poses()
    path = PoseSpline(series, ends=ends)
    assert path.at(KNOTS).isclose(series.values, atol=1e-13).all()
    turning = RotationSpline(series.with_values(series.values.attitude), ends=ends)
    assert path.at(2.2).attitude.isclose(turning.at(2.2), atol=1e-14)


@both_ends
@pytest.mark.parametrize("times", [KNOTS[:2], KNOTS[:3], KNOTS, np.cumsum([0.02, 50, 1] * 30)])
def test_the_origin_follows_the_cubic_spline_of_scipy(ends, times):
    interpolate = pytest.importorskip("scipy.interpolate")
    series = poses(times)
    xyz, times = series.values.position.xyz, series.seconds
    slopes = np.diff(xyz, axis=0) / np.diff(times)[:, None] * (ends == "moving")
    peer = interpolate.CubicSpline(times, xyz, bc_type=((1, slopes[0]), (1, slopes[-1])))
    wanted = np.linspace(times[0] - 0.5, times[-1] + 0.5, 41).round(3)
    motion = PoseSpline(series, ends=ends).motion(wanted, extrapolate=True)
    back = motion.pose.attitude.inverse()
    found = motion.pose.position, back @ motion.twist.linear, back @ motion.acceleration
    for order, ours in enumerate(found):
        np.testing.assert_allclose(ours.xyz, peer(wanted, order), rtol=1e-9, atol=1e-9)


@both_ends
def test_the_motion_is_the_derivative_of_the_poses(ends):
    path, h = PoseSpline(poses(), ends=ends), 1e-4
    motion = path.motion(BETWEEN, extrapolate=True)
    before, after = (path.motion(BETWEEN + d, extrapolate=True) for d in (-h, h))
    assert motion.pose == path.at(BETWEEN, extrapolate=True)
    ahead, behind = after.pose.minus(motion.pose), before.pose.minus(motion.pose)
    near((ahead - behind).array / (2 * h), rates(motion)[:, :6], 1e-5)
    near((ahead + behind).shift.xyz / h**2, motion.acceleration.xyz, 1e-5)
    change = after.twist.angular.xyz - before.twist.angular.xyz
    near(change / (2 * h), motion.angular_acceleration.xyz, 1e-5)


@both_ends
def test_velocities_and_accelerations_are_continuous_at_the_knots(ends):
    path = PoseSpline(poses(), ends=ends)
    near(*(rates(path.motion(KNOTS[1:-1] + d)) for d in (-1e-9, 1e-9)), 1e-5)


@pytest.mark.parametrize("times", [KNOTS[:2], KNOTS])
def test_rest_starts_and_stops_with_no_velocity(times):
    near(rates(PoseSpline(poses(times), ends="rest").motion(times[[0, -1]]))[:, :6], 0, 1e-14)
    assert np.abs(rates(PoseSpline(poses(times)).motion(times[[0, -1]]))[:, :6]).min() > 1e-3


@pytest.mark.parametrize("shape", [(), (0,), (2, 3)])
def test_the_result_has_the_shape_of_the_times(shape):
    path = PoseSpline(poses())
    assert path.at(np.ones(shape)).shape == path.motion(np.ones(shape)).shape == shape


@both_ends
def test_splines_keep_their_ends_in_pickles_and_comparisons(ends):
    series = poses()
    attitudes = series.with_values(series.values.attitude)
    for kind, knots in ((PoseSpline, series), (RotationSpline, attitudes)):
        spline = kind(knots, ends=ends)
        loaded = pickle.loads(pickle.dumps(spline))
        assert (loaded, loaded.ends, loaded.at(0.1)) == (spline, ends, spline.at(0.1))
        assert (spline == kind(knots)) is (ends == "moving")
        assert ("'rest'" in repr(spline)) is (ends == "rest")


def test_a_burst_in_the_positions_alone_gets_one_warning():
    times = np.arange(40) / 10
    places = Point(np.outer(times, [1, 0, 0]), World)
    times[20] = times[19] + 1e-4
    level = Quaternion.aligned(of=Body, relative_to=World)
    with pytest.warns(DataWarning, match="index 19 and 20") as caught:
        PoseSpline(Series(times, Transform(level, places)))
    assert len(caught) == 1


def test_misuse_is_described():
    series = poses()
    attitudes = series.with_values(series.values.attitude)
    for call, error, words in (
        (lambda: PoseSpline(series, ends="natural"), InvalidValueError, "'moving' or 'rest'"),
        (lambda: RotationSpline(attitudes, ends=None), InvalidValueError, "'moving' or 'rest'"),
        (lambda: PoseSpline(attitudes), InvalidTypeError, "must be a Transform"),
        (lambda: PoseSpline(series[:1]), InvalidValueError, "2 or more samples"),
        (lambda: PoseSpline(series).motion(7.5), TimeRangeError, "after the last sample"),
    ):
        with pytest.raises(error, match=words):
            call()
