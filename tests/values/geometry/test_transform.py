import numpy as np
import pytest
from support import (
    BC,
    SHAPES,
    WB,
    Body,
    Camera,
    World,
    near,
    random,
    reference,
    rpy,
    scipy_transform,
)
from support.values import pose, xyz

from framesafe import (
    AngularVelocity,
    FrameMismatchError,
    InvalidRotationError,
    Point,
    RotationVector,
    Series,
    Transform,
    Vector,
    slerp,
)
from framesafe.errors import InvalidTypeError, InvalidValueError, NotUniqueError
from framesafe.fitting import align_points
from framesafe.interpolation import screw


def theirs(transform):
    """SciPy's object for the pose, which carries coordinates from the target to the source."""
    scipy = scipy_transform()
    rotation = scipy.Rotation.from_quat(transform.attitude.xyzw)
    return scipy.RigidTransform.from_components(transform.position.xyz.copy(), rotation)


def test_points_and_vectors():
    p, v = Point([1, 2, 3], World), Vector([1, 1, 1], World)
    assert p + v == v + p == Point([2, 3, 4], World)
    assert p - v == Point([0, 1, 2], World)
    assert p - Point.origin(World) == Vector([1, 2, 3], World)
    assert p.expect(World) == p != p.retag(Body)
    for mistake in (lambda: p + p, lambda: 2 * p, lambda: v - p, lambda: p - 1, lambda: v.dot(p)):
        with pytest.raises(TypeError):
            mistake()
    with pytest.raises(InvalidTypeError, match="Make a Transform"):
        random() @ p


def test_a_transform_moves_points_and_only_turns_vectors():
    body = Transform(rpy(0, 0, 90), Point([1, 2, 3], World))
    near((body @ Point([1, 3, 3], World)).expect(Body).xyz, [1, 0, 0])
    near((body @ Vector([0, 1, 0], World)).expect(Body).xyz, [1, 0, 0])
    near((body @ AngularVelocity([0, 1, 0], **WB, expressed_in=World)).xyz, [1, 0, 0])


def test_poses_agree_with_scipy(engine):
    a, b, points = pose((30,)), pose((30,), 1, BC), xyz((30,), 2)
    near(a.inverse().matrix, theirs(a).as_matrix(), 4e-15)
    near((b @ a).inverse().matrix, (theirs(a) * theirs(b)).as_matrix(), 8e-15)
    for single in (a, a[0]):
        near((single @ Point(points, World)).xyz, theirs(single).apply(points, inverse=True), 4e-15)
    near(np.hstack([a.log()[0].radians, a.log()[1].xyz]), theirs(a).as_exp_coords(), 1e-14)
    for matrix in (theirs(a).as_matrix(), theirs(a).as_matrix()[:, :3]):
        assert (
            Transform.from_matrix(matrix, source=Body, target=World)
            .isclose(a.inverse(), atol=1e-14)
            .all()
        )


@pytest.mark.parametrize("shape", SHAPES)
def test_poses_form_a_group_in_every_shape(shape):
    a, b, p = pose(shape), pose(shape, 1, BC), Point(xyz(shape, 2), World)
    for left, right in (
        (a.inverse() @ a, Transform.identity(World)),
        (a.then(b).inverse(), a.inverse() @ b.inverse()),
        ((b @ a) @ p, b @ (a @ p)),
        (Transform.exp(*a.log()), a),
        (Transform.from_matrix(a.matrix, source=World, target=Body), a),
        (
            a.retag(source=Body, target=Camera).retag(source=World, target=Body),
            a.expect(World, Body),
        ),
    ):
        assert np.all(left.isclose(right, atol=1e-14))
    assert Transform(random(), p).shape == Transform(a.attitude, Point.origin(World)).shape == shape


def test_a_tiny_screw():
    linear = Vector([1, 0, 0], World)
    result = Transform.exp(RotationVector([0, 0, 1e-6], **WB), linear)
    near(result.position.x, 0.9999999999998333, 2e-16)
    near(result.position.y, 4.999999999999583e-7, 2e-22)
    near(result.log()[1].xyz, linear.xyz, 2e-16)


def test_positions_of_6e6_metres_keep_their_millimetres():
    far = Transform(random(), Point([4e6, -3e6, 3.5e6], World))
    point = far.position + Vector([0.001, 0, 0], World)
    offset = [
        a - b for a, b in zip(*map(reference.exact, (point.xyz, far.position.xyz)), strict=True)
    ]
    near(
        (far @ point).xyz,
        np.array(reference.carry(reference.exact(far.attitude.wxyz), offset), float),
        1e-18,
    )
    assert far.inverse().inverse().isclose(far, atol=1e-8)
    assert (far.inverse() @ (far @ point)).isclose(point, atol=1e-8)


def test_a_series_is_straight_and_a_screw_is_scipys():
    ends, t = pose((2,)), np.array([-0.5, 0, 0.3, 1])
    a, b = ends
    straight = Transform(
        slerp(a.attitude, b.attitude, t), a.position + (b.position - a.position) * t
    )
    assert Series([0, 1], ends).at(t, extrapolate=True).isclose(straight, atol=1e-15).all()
    twist = (theirs(a).inv() * theirs(b)).as_exp_coords()
    expected = theirs(a) * scipy_transform().RigidTransform.from_exp_coords(np.outer(t, twist))
    near(screw(a, b, t).inverse().matrix, expected.as_matrix(), 1e-14)


def test_isclose_has_two_tolerances():
    a = pose()
    moved, turned = (
        Transform(a.attitude, a.position + Vector([1, 0, 0], World)),
        Transform(random(seed=1), a.position),
    )
    assert (a.isclose(moved), a.isclose(moved, position_atol=2), a.isclose(moved, atol=2)) == (
        False,
        True,
        True,
    )
    assert (a.isclose(turned, position_atol=4), a.isclose(turned, atol=4)) == (False, True)


def test_align_points_finds_the_pose():
    truth, points = Transform(random(), Point([6e6, 0, 1], World)), xyz((20,))
    source = truth.position + Vector(points, World)
    assert align_points(source, truth @ source).isclose(truth, atol=1e-14, position_atol=2e-9)
    weights, noisy = np.arange(20.0), Point(xyz((20,), 1), Body)
    fit = align_points(Point(points, World), noisy, weights)
    centred = (p - np.average(p, 0, weights) for p in (noisy.xyz, points))
    near(
        fit.matrix[:3, :3],
        scipy_transform().Rotation.align_vectors(*centred, weights)[0].as_matrix(),
        1e-14,
    )
    near(weights @ (fit @ Point(points, World) - noisy).xyz, 0, 1e-12)
    weights[3] = np.inf
    assert (align_points(source, noisy, weights) @ source[3]).isclose(noisy[3], atol=2e-9)
    for count in (1, 2):
        with pytest.raises(NotUniqueError, match="one line"):
            align_points(source[:count], noisy[:count])


def test_mistakes_are_described():
    a, here = pose(), Point.origin(Body)
    frames = {"source": World, "target": Body}
    for mistake, error, words in (
        (
            lambda: Transform(random(), here),
            FrameMismatchError,
            r"must be in World, .* inverse\(\)",
        ),
        (lambda: Transform(random(), here.retag(Camera)), FrameMismatchError, r"Point\[Camera\]$"),
        (lambda: Transform.exp(a.log()[0], here - here), FrameMismatchError, "linear part"),
        (lambda: a @ a, FrameMismatchError, "cannot apply Transform"),
        (lambda: a @ here, FrameMismatchError, r"Point\[Body\] is in Body"),
        (lambda: a @ (here - here), FrameMismatchError, "^Transform"),
        (lambda: a.expect(Body, World), FrameMismatchError, "inverse"),
        (lambda: a.isclose(a.inverse()), FrameMismatchError, "got Transform"),
        (lambda: here.expect(World), FrameMismatchError, "expected Point"),
        (lambda: screw(a, a.inverse(), 0), FrameMismatchError, "expected"),
        (lambda: Transform(random(), [0, 0, 0]), InvalidTypeError, "position must be a Point"),
        (lambda: Transform.exp(random(), here - here), InvalidTypeError, "RotationVector"),
        (lambda: a @ random().inverse(), InvalidTypeError, "attitude"),
        (lambda: a.then(random()), InvalidTypeError, "must be a Transform"),
        (lambda: a @ np.eye(4), TypeError, "Transform"),
        (lambda: Transform.from_matrix(np.eye(3), **frames), InvalidValueError, r"not \(3, 3\)"),
        (lambda: Transform.from_matrix(a.matrix.T, **frames), InvalidValueError, "transposed"),
        (
            lambda: Transform.from_matrix(a.matrix * 4, **frames),
            InvalidValueError,
            "divide it by 4",
        ),
        (
            lambda: Transform.from_matrix(np.diag([2, 2, 2, 1]), **frames),
            InvalidRotationError,
            "orthonormal",
        ),
    ):
        with pytest.raises(error, match=words):
            mistake()
    assert (
        Transform.from_matrix(np.diag([2, 2, 2, 1]), **frames, normalize=True).attitude.angle == 0
    )
