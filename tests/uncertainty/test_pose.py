import numpy as np
import pytest
from support import BC, Body, Camera, World, near, rpy, same_rotation
from support.values import GTSAM, ROS, Error, pose, spread, uncertain_point, uncertain_pose, xyz

from framesafe import (
    FrameMismatchError,
    Matrix,
    Part,
    Point,
    Series,
    State,
    Transform,
    Vector,
    stack,
)
from framesafe.errors import (
    InvalidCovarianceError,
    InvalidTypeError,
    InvalidValueError,
    NotUniqueError,
    SingularMatrixError,
)
from framesafe.testing import assert_close
from framesafe.uncertainty import UncertainTransform

DRAWS = 40_000
BODY, CAMERA = uncertain_pose(), uncertain_pose((), 1, BC)


def error(mean, actual):
    """The six numbers by their definition: position first, in the source."""
    turn = mean.attitude.inverse() @ actual.attitude.minus(mean.attitude)
    return np.concatenate([(actual.position - mean.position).xyz, turn.xyz], axis=-1)


def moved(mean, numbers):
    shift, turn = Vector(numbers[..., :3], mean.source), Vector(numbers[..., 3:], mean.source)
    return Transform(mean.attitude.plus(turn), mean.position + shift)


def agrees_with_draws(errors, covariance):
    """Each correlation has a standard error of at most sqrt(2 / DRAWS), which is 0.007."""
    sigmas = np.sqrt(np.diag(covariance))
    near((errors.T @ errors / len(errors) - covariance) / np.outer(sigmas, sigmas), 0, 0.03)


def test_samples_have_the_covariance_in_every_convention():
    errors = error(BODY.mean, BODY.sample(DRAWS, rng=0))
    shift, turn = (Vector(half, World) for half in np.split(errors, 2, axis=1))
    for frame, halves in ((World, (shift, turn)), (Body, (BODY.mean @ shift, BODY.mean @ turn))):
        for order, step in (("position first", 1), ("rotation first", -1)):
            covariance = BODY.covariance(order=order, expressed_in=frame)
            agrees_with_draws(np.hstack([half.xyz for half in halves[::step]]), covariance)
            again = UncertainTransform(BODY.mean, covariance, order=order, expressed_in=frame)
            assert_close(again, BODY, atol=1e-18)
    agrees_with_draws((BODY.mean @ turn).xyz, BODY.attitude_covariance.expect(Body, Body).array)
    agrees_with_draws(shift.xyz, BODY.position.covariance.array)
    assert BODY.position.mean == BODY.mean.position


@pytest.mark.parametrize(
    "operation",
    [
        lambda a, b: a.then(b),
        lambda a, b: (b @ a).inverse(),
        lambda a, b: a.inverse(),
        lambda a, b: CAMERA.mean @ a,
        lambda a, b: b @ BODY.mean,
        lambda a, b: BODY.mean.then(b),
        lambda a, b: a.then(CAMERA.mean),
    ],
)
def test_operations_agree_with_monte_carlo_and_with_finite_differences(operation):
    result = operation(BODY, CAMERA)
    assert result.mean == operation(BODY.mean, CAMERA.mean)
    draws = operation(BODY.sample(DRAWS, rng=1), CAMERA.sample(DRAWS, rng=2))
    agrees_with_draws(error(result.mean, draws), result.covariance(**ROS))

    def slopes(h):
        steps = np.eye(12) * h
        return error(
            result.mean, operation(moved(BODY.mean, steps[:, :6]), moved(CAMERA.mean, steps[:, 6:]))
        )

    a, b = np.split((slopes(1e-5) - slopes(-1e-5)) / 2e-5, 2)
    expected = a.T @ BODY.covariance(**ROS) @ a + b.T @ CAMERA.covariance(**ROS) @ b
    near(result.covariance(**ROS), expected, 1e-12)


def test_a_point_takes_on_the_error_of_the_pose():
    point = uncertain_point(sigma=0.03)
    poses, points = BODY.sample(DRAWS, rng=1), point.sample(DRAWS, rng=2)
    for result, draws in (
        (BODY @ point, poses @ points),
        (BODY @ point.mean, poses @ point.mean),
        (BODY.mean @ point, BODY.mean @ points),
    ):
        assert result.mean == BODY.mean @ point.mean
        agrees_with_draws((draws - result.mean).xyz, result.covariance.expect(Body, Body).array)


def test_an_error_of_heading_grows_sideways_with_the_distance():
    facing_east = Transform(rpy(0, 0, 90), Point([100, 200, 0], World))
    body = UncertainTransform(facing_east, np.diag([0, 0, 0, 0, 0, 0.01**2]), **ROS)
    ahead = Transform(pose((), 0, BC).attitude, Point([50, 0, 0], Body))
    near(body.then(ahead).position.covariance.sigmas().xyz, [0.5, 0, 0], 1e-12)
    assert body.sample(5, rng=0).position == stack([facing_east.position] * 5)


def test_batches_do_what_their_items_do():
    a, b, other = uncertain_pose((2, 1)), uncertain_pose((3,), 1, BC), uncertain_pose((3,), 2)
    twin = UncertainTransform(a.sample(rng=0), spread(6, (3,), 5) * 1e-4, **GTSAM)
    points = Point(xyz((3,)), World)
    for i, j in np.ndindex(2, 3):
        assert_close((b @ a).inverse()[i, j], (b[j] @ a[i, 0]).inverse(), atol=1e-14)
        assert_close((a @ points)[i, j], a[i, 0] @ points[j], atol=1e-14)
        assert_close(a.fuse(twin)[i, j], a[i, 0].fuse(twin[i, j]), atol=1e-12)
        near(a.mahalanobis(other)[i, j], a[i, 0].mahalanobis(other[j]), 1e-9)
    assert a.sample((4, 5), rng=0).shape == (4, 5, 2, 1)
    none = a[:0]
    assert (b @ none.fuse(none)).inverse().sample(2).shape == (2, 0, 3)
    assert none.mahalanobis(BODY).shape == (0, 1)


def test_the_squared_distance_is_chi_squared():
    draws = BODY.sample(DRAWS, rng=3)
    squares = BODY.mahalanobis(draws) ** 2
    near([squares.mean(), np.mean(squares < 12.592)], [6, 0.95], 0.05)
    e, p = error(BODY.mean, draws[0]), BODY.covariance(**ROS)
    near(squares[0], e @ np.linalg.solve(p, e), 1e-10)
    other = UncertainTransform(draws[0], 3 * p, **ROS)
    near([BODY.mahalanobis(other), other.mahalanobis(BODY)], np.sqrt(squares[0]) / 2, 1e-10)
    assert type(BODY.mahalanobis(other)) is float


def test_fusing_finds_the_least_sum_of_squares_and_its_curvature():
    a = uncertain_pose(sigma=0.4)
    b = UncertainTransform(a.sample(rng=1), spread(6, (), 7) * 0.1, **GTSAM)
    fused = a.fuse(b)
    assert_close(b.fuse(a), fused, atol=1e-11)
    information, gradient = 0, 0
    for given in (a, b):
        ahead, behind = (error(given.mean, moved(fused.mean, np.eye(6) * h)) for h in (1e-5, -1e-5))
        slopes = (ahead - behind) / 2e-5
        weighted = slopes @ np.linalg.inv(given.covariance(**ROS))
        information, gradient = (
            information + weighted @ slopes.T,
            gradient + weighted @ error(given.mean, fused.mean),
        )
    near(np.linalg.solve(information, gradient), 0, 1e-9)
    near(fused.covariance(**ROS), np.linalg.inv(information), 1e-9)


def test_fused_estimates_scatter_as_their_covariance_says():
    first, second = BODY.covariance(**ROS), spread(6, (), 4) * 1e-4
    a, b = (
        UncertainTransform(UncertainTransform(BODY.mean, p, **ROS).sample(600, rng=seed), p, **ROS)
        for seed, p in enumerate((first, second))
    )
    near(np.mean(a.fuse(b).mahalanobis(BODY.mean) ** 2), 6, 0.45)  # three standard errors


def test_fusing_takes_from_each_what_it_knows_exactly():
    a = UncertainTransform(pose(), np.diag([0, 0, 0, 1, 1, 1]), **ROS)
    b = UncertainTransform(pose((), 1), np.diag([1, 1, 1, 0, 0, 0]), **ROS)
    expected = UncertainTransform(
        Transform(b.mean.attitude, a.mean.position), np.zeros((6, 6)), **ROS
    )
    assert_close(a.fuse(b), expected, atol=1e-14)
    with pytest.raises(SingularMatrixError, match="sum of the two covariances is singular"):
        a.fuse(UncertainTransform(b.mean, a.covariance(**ROS), **ROS))
    with pytest.raises(SingularMatrixError, match="covariance at index 1 is singular"):
        stack([BODY, a]).mahalanobis(b.mean)


def test_poses_that_contradict_each_other_wildly_are_not_fused_to_nonsense():
    refused = 0
    for seed in range(12):
        root = np.random.default_rng(seed).normal(size=(2, 6, 6)) * np.logspace(-3, 0, 6)
        a, b = UncertainTransform(pose((2,), seed), root @ root.swapaxes(1, 2), **ROS)
        try:
            best = a.fuse(b).mean
        except NotUniqueError as refusal:
            refused += "mahalanobis()" in str(refusal)
        else:
            nearby = moved(best, np.vstack([np.zeros(6), np.eye(6), -np.eye(6)]) * 1e-5)
            assert np.argmin(a.mahalanobis(nearby) ** 2 + b.mahalanobis(nearby) ** 2) == 0
    assert 0 < refused < 12


def test_a_filters_covariance_is_taken_with_its_frames():
    class Local(State):
        attitude = Part(Body)
        position = Part(Body)

    p = Matrix.covariance(spread(6), Local)
    assert UncertainTransform(pose(), p, **GTSAM) == UncertainTransform(pose(), p.array, **GTSAM)
    for matrix, convention in ((p, ROS), (Matrix.identity(Error), GTSAM), (Local.attitude, GTSAM)):
        with pytest.raises(FrameMismatchError, match="is no covariance of a pose in"):
            UncertainTransform(pose(), matrix, **convention)


def test_where_both_frames_are_one_the_side_must_be_named():
    loop = BODY.retag(source=Body, target=Body)
    with pytest.raises(InvalidValueError, match="pass expressed_in='source' or"):
        loop.covariance(order="position first", expressed_in=Body)
    for convention in (ROS, GTSAM):
        near(loop.covariance(**convention), BODY.covariance(**convention), 0)
    assert repr(BODY).endswith("expressed_in=World)")
    assert repr(loop).endswith("expressed_in='source')")


def test_a_series_interpolates_the_mean_as_a_pose():
    ends = uncertain_pose((2,))
    middle = Series([0, 2], ends).at(1)
    assert middle.mean == Series([0, 2], ends.mean).at(1)
    same_rotation(middle.mean.attitude, Series([0, 2], ends.mean.attitude).at(1))
    near(middle.covariance(**ROS), ends.covariance(**ROS).mean(axis=0), 1e-19)


def test_closeness_counts_the_mean_and_the_covariance():
    others = stack(
        [
            BODY,
            uncertain_pose(sigma=0.02),
            UncertainTransform(pose((), 1), BODY.covariance(**ROS), **ROS),
        ]
    )
    assert BODY.isclose(others).tolist() == [True, False, False]


def test_bad_input_is_named():
    mean, eye = pose(), np.eye(6)
    for action, kind, words in (
        (
            lambda: UncertainTransform(mean, eye.ravel(), **ROS),
            InvalidValueError,
            r"shape \(6, 6\).*not \(36,\)",
        ),
        (lambda: UncertainTransform(mean, eye * np.nan, **ROS), InvalidValueError, "not finite"),
        (
            lambda: UncertainTransform(mean, np.triu(eye + 1), **ROS),
            InvalidCovarianceError,
            "not symmetric",
        ),
        (
            lambda: UncertainTransform(mean, np.diag([-1, 1, 1, 1, 1, 1]), **GTSAM),
            InvalidCovarianceError,
            r"\(0, 0\) is -1",
        ),
        (lambda: UncertainTransform(pose((2,)), [eye] * 3, **ROS), InvalidValueError, "broadcast"),
        (
            lambda: UncertainTransform(pose((2,)), [eye] * 3, **GTSAM),
            InvalidValueError,
            "broadcast",
        ),
        (
            lambda: UncertainTransform(mean.attitude, eye, **ROS),
            InvalidTypeError,
            "must be a Transform",
        ),
        (
            lambda: BODY.covariance(order="xyz", expressed_in=Body),
            InvalidValueError,
            "as in GTSAM, not 'xyz'",
        ),
        (
            lambda: BODY.covariance(order="position first", expressed_in=3),
            InvalidTypeError,
            "must be a frame",
        ),
        (
            lambda: BODY.covariance(order="position first", expressed_in="body"),
            InvalidTypeError,
            "'source' or 'target'",
        ),
        (lambda: BODY.sample(-1), InvalidValueError, "cannot draw"),
        (
            lambda: BODY @ Vector([1, 0, 0], World),
            InvalidTypeError,
            "Its mean is a plain Transform",
        ),
        (lambda: CAMERA.mean.attitude @ BODY, InvalidTypeError, "that takes a Transform"),
        (lambda: BODY.fuse(mean), InvalidTypeError, "must be an UncertainTransform"),
        (lambda: BODY.retag(source="a", target=Body), InvalidTypeError, "must be a frame"),
        (lambda: BODY @ 2, TypeError, "unsupported"),
        (lambda: 2 @ BODY, TypeError, "unsupported"),
    ):
        with pytest.raises(kind, match=words):
            action()


def test_frames_that_do_not_fit_are_named():
    assert BODY.expect(World, Body) == BODY
    for action, words in (
        (lambda: BODY @ CAMERA, "swap the two"),
        (lambda: BODY.mean @ CAMERA, r"after UncertainTransform\[Body, Camera\]"),
        (lambda: BODY @ Point.origin(Body), r"inverse\(\) of the UncertainTransform would fit"),
        (
            lambda: BODY.covariance(order="position first", expressed_in=Camera),
            "in World or Body, not Camera",
        ),
        (lambda: BODY.fuse(BODY.inverse()), r"inverse\(\) would fit"),
        (lambda: BODY.mahalanobis(CAMERA.mean), r"expected the frames \[World, Body\]"),
        (lambda: BODY.isclose(CAMERA), "expected the frames"),
        (lambda: BODY.expect(World, Camera), r"got UncertainTransform\[World, Body\]"),
    ):
        with pytest.raises(FrameMismatchError, match=words):
            action()
