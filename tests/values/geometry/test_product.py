"""`*`, the product of robotics, and the matrices that name their frames."""

import numpy as np
import pytest
from support import BC, FEW_KINDS, WB, Body, Camera, World, each, near, random, scipy_transform
from support.values import MAKERS, ROS, inertia, pose, spread, twist, uncertain_pose, xyz

from framesafe import (
    DCM,
    AngularVelocity,
    FrameMismatchError,
    InvalidRotationError,
    Matrix,
    Motion,
    Point,
    Quaternion,
    Transform,
    Twist,
    Vector,
)
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.testing import assert_close
from framesafe.uncertainty import UncertainPoint, UncertainTransform

PAIRS = pytest.mark.parametrize(
    ("left", "right"), [((), ()), ((), (20,)), ((20,), ()), ((20,), (20,)), ((2, 1), (3,))]
)


def homogeneous(shape=(), seed=0):
    """Matrices of poses, made without framesafe."""
    rng = np.random.default_rng(seed)
    turn = np.linalg.qr(rng.normal(size=(*shape, 3, 3)))[0]
    matrix = np.zeros((*shape, 4, 4))
    matrix[..., :3, :3] = turn * np.sign(np.linalg.det(turn))[..., None, None]
    matrix[..., :3, 3], matrix[..., 3, 3] = rng.normal(size=(*shape, 3)), 1
    return matrix


def times(matrix, vectors):
    return (matrix[..., :3, :3] @ vectors[..., None])[..., 0]


@PAIRS
def test_poses_multiply_as_their_matrices_do(engine, left, right):
    a, b, p = homogeneous(left), homogeneous(right, 1), xyz(right)
    world_body, body_camera = (
        Transform.from_pose_matrix(a, **WB),
        Transform.from_pose_matrix(b, **BC),
    )
    near((world_body * body_camera).as_pose_matrix(of=Camera, relative_to=World), a @ b, 1e-14)
    near((world_body * Point(p, Body)).xyz, times(a, p) + a[..., :3, 3], 1e-14)
    near((world_body * Vector(p, Body)).xyz, times(a, p), 1e-14)
    assert (world_body * Point(p, Body)).frame is (world_body * Vector(p, Body)).frame is World


@each("kind", FEW_KINDS)
@PAIRS
def test_rotations_multiply_as_their_active_matrices_do(engine, kind, left, right):
    a, b, v = homogeneous(left)[..., :3, :3], homogeneous(right, 1)[..., :3, :3], xyz(right)
    first, second = (
        DCM.from_active_matrix(a, **WB).to(kind),
        DCM.from_active_matrix(b, **BC).to(kind),
    )
    near((first * second).as_matrix(source=Camera, target=World), a @ b, 1e-14)
    assert type(first * second) is (DCM if kind is DCM else Quaternion)
    near((first * Vector(v, Body)).xyz, times(a, v), 1e-14)
    rate = first * AngularVelocity(v, **WB, expressed_in=Body)
    near(rate.expect(World, Body, World).xyz, times(a, v), 1e-14)


def test_the_product_is_scipys_and_hamiltons():
    theirs = scipy_transform()
    p, q, v = random((5,)), random((5,), 1, BC), xyz((5,))
    r, s = (theirs.Rotation.from_quat(x.xyzw.copy()) for x in (p, q))
    near((p * q).xyzw, (r * s).as_quat())
    near((p * q).wxyz, (p.number * q.number).wxyz)
    near((p * Vector(v, Body)).xyz, r.apply(v))
    t = theirs.RigidTransform.from_matrix(homogeneous((5,)))
    near((Transform.from_pose_matrix(t.as_matrix(), **WB) * Point(v, Body)).xyz, t.apply(v), 4e-15)


def carried_by_poses():
    covariance = Matrix.covariance(spread(3), Body)
    rate = twist().angular
    return [rate, MAKERS["Wrench"](()), inertia(), UncertainPoint(Point(xyz(), Body), covariance)]


@pytest.mark.parametrize("value", carried_by_poses(), ids=lambda value: type(value).__name__)
def test_on_what_a_pose_carries_it_is_the_inverse_of_matmul(value):
    assert_close(pose() * value, pose().inverse() @ value, atol=1e-14)
    with pytest.raises(FrameMismatchError, match=r"and so would \* in place of @"):
        pose() @ value
    with pytest.raises(FrameMismatchError, match=r"from World, but .* would @ in place of \*"):
        pose().inverse() * value
    with pytest.raises(FrameMismatchError, match=r"is in Body$"):
        pose(frames={"of": Camera, "relative_to": World}) * value


@each("kind", FEW_KINDS)
def test_a_rotation_changes_the_axes_of_a_twist_and_a_pose_refuses_to_guess(kind):
    assert_close(random().to(kind) * twist(), random().inverse() @ twist(), atol=1e-14)
    with pytest.raises(FrameMismatchError, match="would @ in place of"):
        random().inverse().to(kind) * twist()
    mount = pose(frames={"of": Body, "relative_to": Camera})
    with pytest.raises(InvalidTypeError, match=r"then\(transform.inverse\(\)\).*attitude \* twist"):
        mount * twist()
    assert twist().then(mount.inverse()).of is (mount.attitude * twist()).expressed_in is Camera


def chain(kind, frames):
    fixed = pose(frames=frames)
    if kind is Motion:
        rate = AngularVelocity(xyz(), **frames, expressed_in=frames["of"])
        return Motion(fixed, Twist(rate, rate.vector))
    if kind is UncertainTransform:
        return UncertainTransform(fixed, spread(6), **ROS)
    return fixed if kind is Transform else fixed.attitude.to(kind)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        *[(kind, kind) for kind in (Quaternion, DCM, Transform, Motion, UncertainTransform)],
        *[(Transform, Motion), (Motion, Transform), (Quaternion, DCM), (DCM, Quaternion)],
        *[(Transform, UncertainTransform), (UncertainTransform, Transform)],
    ],
)
def test_it_is_then_and_each_operator_names_the_other_where_that_fits(engine, first, second):
    a, b = chain(first, WB), chain(second, BC)
    assert a * b == a.then(b) == b @ a
    with pytest.raises(FrameMismatchError, match=r"write \* in place of @"):
        a @ b
    with pytest.raises(FrameMismatchError, match=r"Camera and World, .* write @ in place of \*"):
        b * a
    with pytest.raises(FrameMismatchError, match=r"if you swap the two$"):
        b.then(a)
    with pytest.raises(FrameMismatchError, match=r"if you invert \w+\[Camera, Body\]$"):
        a * b.inverse()


def test_an_uncertain_pose_carries_points_either_way():
    point = Point(xyz(), Body)
    assert uncertain_pose() * point == uncertain_pose().inverse() @ point
    with pytest.raises(FrameMismatchError, match="would @ in place of"):
        uncertain_pose().inverse() * point


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: random() * Point.origin(Body), "Transform.from_rotation"),
        (lambda: random() * pose(frames=BC), "Transform.from_rotation"),
        (lambda: pose() * random(frames=BC), "Transform.from_rotation"),
        (lambda: chain(Motion, WB) * random(frames=BC), "Transform.from_rotation"),
        (lambda: uncertain_pose() * Vector.zero(Body), "acts on points and poses"),
        (lambda: random() * Matrix.identity(Body), "is @"),
        (lambda: pose() * Matrix.identity(Body), "is @"),
        (lambda: random() * 0.5, r"use power\(\)"),
        (lambda: pose() * np.ones(3), r"Point\(xyz, frame\)"),
    ],
)
def test_what_has_no_product_is_told_what_to_write(mistake, words):
    with pytest.raises(InvalidTypeError, match=words):
        mistake()


@pytest.mark.parametrize("shape", [(), (0,), (4,), (2, 3)])
def test_a_matrix_follows_the_order_of_its_frames(shape):
    matrix = homogeneous(shape)
    back, value = np.linalg.inv(matrix), Transform.from_pose_matrix(matrix, **WB)
    near(value.as_pose_matrix(of=Body, relative_to=World), matrix, 4e-15)
    near(value.as_pose_matrix(of=World, relative_to=Body), back, 4e-15)
    for thing, size in ((value, 4), (value.attitude, 3), (value.attitude.to(DCM), 3)):
        near(thing.as_matrix(source=Body, target=World), matrix[..., :size, :size], 4e-15)
        near(thing.as_matrix(source=World, target=Body), back[..., :size, :size], 4e-15)
        for source, target in ((World, Camera), (Camera, Body), (Body, Body), (World, World)):
            with pytest.raises(FrameMismatchError, match="relates World and Body, not source="):
                thing.as_matrix(source=source, target=target)
    with pytest.raises(FrameMismatchError, match="not relative_to=World and of=Camera"):
        value.as_pose_matrix(of=Camera, relative_to=World)
    with pytest.raises(InvalidTypeError, match="of must be a frame"):
        value.as_pose_matrix(of="Body", relative_to=World)


def test_within_one_frame_a_matrix_is_that_of_the_value_itself():
    matrix, frames = homogeneous(), {"of": Body, "relative_to": Body}
    value = Transform.from_pose_matrix(matrix, **frames)
    near(value.as_pose_matrix(**frames), matrix)
    near(value.as_matrix(source=Body, target=Body), value.matrix, 0)


def read_pose(matrix, **options):
    return Transform.from_pose_matrix(matrix, **WB, **options)


def read_map(matrix, **options):
    return Transform.from_matrix(matrix, source=Body, target=World, **options).inverse()


@pytest.mark.parametrize("read", [read_pose, read_map])
def test_a_matrix_may_be_rounded_short_or_scaled(engine, read):
    matrix = homogeneous((20,))
    exact = read_pose(matrix)
    assert_close(read(matrix[:, :3]), exact, atol=1e-14)
    assert_close(read(np.asfortranarray(matrix[0])), exact[0], atol=1e-14)
    assert_close(read(matrix.astype(np.float32)), exact, atol=1e-6)
    assert_close(read(matrix.round(3)), exact, atol=5e-3)
    matrix[:, :3, :3] *= 2
    assert_close(read(matrix, normalize=True), exact, atol=1e-14)


@pytest.mark.parametrize("read", [read_pose, read_map])
@pytest.mark.parametrize(
    ("entry", "number", "error", "words"),
    [
        *[((3, n), x, InvalidValueError, "last row") for n in range(4) for x in (0.5, -1, np.nan)],
        *[((n, 3), np.inf, InvalidValueError, "translation must be finite") for n in range(3)],
        ((0, 0), 2, InvalidRotationError, "normalize=True"),
        ((0, 0), -1, InvalidRotationError, "reflection"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_index(engine, read, entry, number, error, words):
    matrices = np.tile(np.eye(4), (12, 1, 1))
    matrices[(7, *entry)] = number
    for given, place in ((matrices, "at index 7"), (matrices[7], "")):
        with pytest.raises(error, match=words) as caught:
            read(given)
        assert place in str(caught.value)


@pytest.mark.parametrize("argument", WB)
def test_each_frame_of_a_constructor_is_checked(argument):
    frames, vector = WB | {argument: "name"}, Vector([1, 0, 0], Body)
    for make in (
        lambda: Transform.from_pose_matrix(np.eye(4), **frames),
        lambda: DCM.from_active_matrix(np.eye(3), **frames),
        lambda: Transform.planar(0, 0, 0, **frames),
        lambda: AngularVelocity.from_vector(vector, **frames),
    ):
        with pytest.raises(InvalidTypeError, match=f"^{argument} must be a frame"):
            make()


@pytest.mark.parametrize("argument", ["source", "target"])
def test_from_matrix_names_an_argument_that_is_no_frame(argument):
    frames = {"source": World, "target": Body} | {argument: "map"}
    with pytest.raises(InvalidTypeError, match=f"{argument} must be a frame"):
        Transform.from_matrix(np.eye(4), **frames)
