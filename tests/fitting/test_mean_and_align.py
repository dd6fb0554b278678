import numpy as np
import pytest
from support import Body, World, build, near, quat, random, same_rotation, scipy_transform
from support.values import xyz

from framesafe import DCM, Point, Quaternion, Vector
from framesafe.errors import InvalidTypeError, InvalidValueError, NotUniqueError
from framesafe.fitting import align, mean

X, Y, Z = np.eye(3)


def fit(a, b, weights=None):
    return align(Vector(a, World), Vector(b, Body), weights)


def test_the_mean_is_scipys():
    q, weights = random(30), np.random.default_rng(0).uniform(size=30)
    theirs = scipy_transform().Rotation.from_quat(q.xyzw).mean(weights).as_quat(True)
    near(mean(q, weights).xyzw, theirs, 1e-14)
    near(mean(q.reshape((5, 6)).to(DCM), 1e300 * weights.reshape(5, 6)).xyzw, theirs, 1e-14)


def test_the_mean_is_blind_to_sign():
    q = quat(0.963, 0.007, 0.271, 0.005)
    near(mean([q, -q]).wxyz, q.wxyz)
    near(mean(-q).wxyz, q.wxyz)


def test_a_tie_has_no_mean():
    q = build(Quaternion, [[1, 0, 0, 0], [0, 0, 0, 1]])
    with pytest.raises(NotUniqueError, match="no unique mean"):
        mean(q)
    same_rotation(mean(q, [1, 1 + 1e-9]), q[1])


@pytest.mark.parametrize(
    ("weights", "words"),
    [
        ([1, -1], "-1.0 at index 1"),
        ([np.nan, 1], "nan"),
        ([0, 0], "nothing"),
        ([np.inf, 1], "no weight may be infinite"),
        ([1, 1, 1], "shape"),
        ([[1], [1]], "shape"),
    ],
)
def test_bad_weights_are_described(weights, words):
    with pytest.raises(InvalidValueError, match=words):
        mean(random(2), weights)


@pytest.mark.parametrize("weights", [None, [1, 2, 3, 0, 5], [1, np.inf, 3, 4, 5]], ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_align_is_scipys(weights, seed):
    a, b = xyz((5,), seed), xyz((5,), seed + 10)
    theirs = scipy_transform().Rotation.align_vectors(b, a, weights)[0]
    for size in (1, 1e200, 1e-200):
        near(fit(size * a, size * b, weights).to(DCM).matrix, theirs.as_matrix(), 1e-13)


def test_an_infinite_weight_is_triad():
    def triad(u, v):
        return DCM.from_axes(x=u, z=u.cross(v), of=Body)

    a, b = Vector(xyz((2,)), World), Vector(xyz((2,), 1), Body)
    same_rotation(align(a, b, [np.inf, 1]), triad(*b).inverse() @ triad(*a))


@pytest.mark.parametrize("angle", [0, 1e-12, 1, np.pi - 1e-9, np.pi - 1e-14, np.pi])
@pytest.mark.parametrize("direction", [X, Z, [0.3, -0.5, 0.8]], ids=str)
def test_one_pair_gives_the_smallest_rotation(angle, direction):
    a = Vector(direction, World).unit()
    b = a.rotated(a.cross(Vector([1, 2, 3], World)), angle).retag(Body)
    result = align(3 * a, b)
    near((result @ a).xyz, b.xyz)
    near(result.angle, angle)
    assert fit([a.xyz, Y], [b.xyz, Y], [1, 0]) == align(a, b)


def test_input_without_one_answer_is_refused():
    for a, b, weights, words in (
        ([X, 2 * X], [Y, Y], None, "one line"),
        ([X, Y, Z], [X, Y, -Z], None, "mirror"),
        ([0 * X, 0 * X], [X, Y], None, "no unique"),
        (0 * X, Y, None, "zero vector"),
        (X, 0 * Y, None, "zero vector"),
        ([X, X], [Y, Z], [np.inf, 1], "do not fix the turn"),
        (np.empty((0, 3)), X, None, "nothing"),
    ):
        with pytest.raises(NotUniqueError, match=words):
            fit(a, b, weights)
    with pytest.raises(InvalidValueError, match="only one weight"):
        fit([X, Y], [X, Y], np.inf)
    with pytest.raises(InvalidTypeError, match="target must be a Vector"):
        align(Vector(X, World), X)
    with pytest.raises(InvalidTypeError, match="rotations, vectors or points"):
        mean(random(2).number)


def test_vectors_and_points_are_averaged():
    for cls in (Vector, Point):
        assert mean(cls([X, Y], World), [3, 1]) == cls([0.75, 0.25, 0], World)


@pytest.mark.parametrize("count", [1, 3, 16, 17])
def test_the_mean_of_a_few_points_keeps_its_digits_far_from_the_origin(count):
    offsets = np.round(xyz((count,)), 3)
    near(mean(Point(offsets + 2**22, World)).xyz - 2**22, offsets.mean(0), 1e-9)
    assert mean([Point([0.1, 0.7, 1e308], World)] * count) == Point([0.1, 0.7, 1e308], World)
