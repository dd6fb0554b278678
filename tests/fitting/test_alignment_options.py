"""`axis=` and `about=` of `align` and `align_points`."""

import numpy as np
import pytest
from support import Body, World, near, scipy_transform
from support.values import xyz

from framesafe import DCM, Point, Quaternion, Vector
from framesafe.errors import FrameMismatchError, InvalidTypeError, InvalidValueError, NotUniqueError
from framesafe.fitting import align, align_noisy, align_points, align_scaled, mean

X, Y, Z = np.eye(3)
UP = Vector(Z, World)
BOTH = pytest.mark.parametrize(("fit", "kind"), [(align, Vector), (align_points, Point)])


def test_each_set_of_vectors_is_fitted_as_by_scipy():
    a, b = xyz((4, 3)), xyz((4, 3), 1)
    weights = np.array([[1, 2, 3], [1, np.inf, 3], [0, 0, 2], [np.inf, 0, 1]])
    found = align(Vector(a, World), Vector(b, Body), weights, axis=-1)
    for n, used in enumerate(weights > 0):
        theirs = scipy_transform().Rotation.align_vectors(b[n, used], a[n, used], weights[n, used])
        near(found[n].to(DCM).matrix, theirs[0].as_matrix(), 1e-13)


@BOTH
@pytest.mark.parametrize("about", [None, UP])
def test_sets_lie_along_any_axes_and_have_any_size(fit, kind, about):
    sizes = np.array([1e-200, 1, 1e200])[:, None, None]
    a, b = (kind(xyz((2, 3, 4), n) * sizes, frame) for n, frame in enumerate((World, Body)))
    weights = np.random.default_rng(0).uniform(size=(2, 3, 4))
    found = fit(a, b, weights, axis=(0, 2), about=about)
    assert found.shape == (3,)
    for n, size in enumerate(sizes.ravel()):
        alone = fit(a[:, n], b[:, n], weights[:, n], about=about)
        near((found[n] @ a[:, n]).xyz / size, (alone @ a[:, n]).xyz / size, 1e-13)
    assert fit(a[:, :0], b[:, :0], axis=(0, 2), about=about).shape == (0,)


@BOTH
def test_a_huge_pair_without_weight_changes_nothing(fit, kind):
    a, b = xyz((5,)), xyz((5,), 1)
    a[0] = b[0] = 1e300
    found = fit(kind(a, World), kind(b, Body), [0, 1, 1, 1, 1])
    assert found.isclose(fit(kind(a[1:], World), kind(b[1:], Body)), atol=1e-13)


@BOTH
def test_a_turn_about_a_vector_is_the_best_of_all_such_turns(fit, kind):
    a, b, axes = xyz((3, 6)), xyz((3, 6), 1), xyz((3,), 2)
    weights = np.arange(1.0, 7)
    found = fit(kind(a, World), kind(b, Body), weights, axis=1, about=Vector(axes, World))
    for n, axis in enumerate(axes):
        near((found[n] @ Vector(axis, World)).xyz, axis, 1e-14)
        angles = np.linspace(-np.pi, np.pi, 20_000)
        turns = scipy_transform().Rotation.from_rotvec(
            np.outer(angles, axis / np.linalg.norm(axis))
        )
        misses = a[n] @ turns.as_matrix().swapaxes(1, 2) - b[n]
        if kind is Point:
            misses -= np.average(misses, 1, weights)[:, None]
        least = (np.sum(misses**2, -1) @ weights).min()
        ours = np.sum(((found[n] @ kind(a[n], World)).xyz - b[n]) ** 2, -1) @ weights
        assert least * (1 - 1e-7) < ours <= least


def test_one_vector_or_two_points_fix_a_heading():
    near((align(Vector(X + Z, World), Vector(Y, Body), about=UP) @ Vector(X, World)).xyz, Y)
    a, b = Point([X, 2 * X], World), Point([Z, Z + 3 * Y], Body)
    near((align_points(a, b, [np.inf, 1], about=UP) @ a).xyz, [Z, Z + Y])


@BOTH
def test_a_turn_that_is_not_determined_is_refused_with_its_set(fit, kind):
    a = np.array([[X, Y, Z], [Z, 2 * Z, 3 * Z]])
    for about, words in ((UP, "on one line along about="), (None, "on one line,")):
        with pytest.raises(NotUniqueError, match=f"at index 1: the input lies {words}"):
            fit(kind(a, World), kind(a, Body), axis=1, about=about)
    with pytest.raises(NotUniqueError, match="mirror"):
        fit(kind([X, Y, -X, -Y], World), kind([X, -Y, -X, Y], Body), about=UP)


@BOTH
def test_a_bad_about_is_described(fit, kind):
    a, b = kind(xyz((2, 4)), World), kind(xyz((2, 4), 1), Body)
    for about, error, words in (
        (Vector(Z, Body), FrameMismatchError, r"Vector\[World\], in the source, not Vector\[Body"),
        (Point(Z, World), InvalidTypeError, "about must be a Vector"),
        (Z, InvalidTypeError, "about must be a Vector"),
        (Vector([Z, 0 * Z], World), InvalidValueError, "about at index 1 is zero"),
        (Vector([Z, Z, Z], World), InvalidValueError, r"shape \(3,\), but the result \(2,\)"),
    ):
        with pytest.raises(error, match=words):
            fit(a, b, axis=1, about=about)


def test_a_turn_about_a_vector_cannot_hold_a_pair_of_vectors():
    with pytest.raises(InvalidValueError, match="with about=, no weight may be infinite"):
        align(Vector([X, Y], World), Vector([X, Y], Body), [np.inf, 1], about=UP)


def test_the_errors_of_many_sets_lead_to_axis():
    truth = Quaternion.random(60, of=Body, relative_to=World, rng=0)
    reference = Vector([Z, X + Z], World)
    for a, b, axis in (
        (reference, truth[:, None] @ reference, 1),
        (reference[:, None], truth @ reference[:, None], 0),
    ):
        for weights in ([[np.inf], [1]], [np.inf, 1]):
            with pytest.raises(InvalidValueError, match="pass axis="):
                align(a, b, weights)
            with pytest.raises(InvalidValueError, match="pass axis="):
                align_noisy(a, b, sigma=1 / np.array(weights))
        weights = np.reshape([np.inf, 1], a.shape)
        assert align(a, b, weights, axis=axis).isclose(truth, atol=1e-13).all()


def test_align_scaled_offers_no_axis():
    with pytest.raises(InvalidValueError, match=r"may be infinite in a set$"):
        align_scaled(Point(xyz((2, 4)), World), Point(xyz((2, 4)), Body), np.inf)


def test_a_fit_of_nothing_says_that_there_is_nothing():
    none = np.empty((0, 3))
    for fit, kind in ((align, Vector), (align_points, Point), (align_scaled, Point)):
        with pytest.raises(NotUniqueError, match=f"there are no {kind.__name__.lower()}s"):
            fit(kind(none, World), kind(none, Body))
    with pytest.raises(NotUniqueError, match="there are no items"):
        mean(Point(none, World))
    with pytest.raises(NotUniqueError, match="there are none"):
        align_noisy(Vector(none, World), Vector(none, Body), sigma=1)
