from inspect import unwrap

import numpy as np
import pytest
from support import SHAPES, Body, World, near, scipy_transform
from support.values import xyz

from framesafe import FrameMismatchError, Vector
from framesafe.algebra import QuaternionNumber
from framesafe.errors import InvalidTypeError, InvalidValueError

X, Y = Vector([1, 0, 0], World), Vector([0, 1, 0], World)


@pytest.mark.parametrize("shape", SHAPES)
def test_arithmetic_agrees_with_numpy(shape):
    a, b, k = xyz(shape), xyz(shape, 1), xyz(shape, 2)[..., 0]
    u, v = Vector(a, World), Vector(b, World)
    near(np.stack([u.x, u.y, u.z], -1), a, 0)
    near((u + v).xyz, a + b, 0)
    near((u - v).xyz, a - b, 0)
    near((-u).xyz, -a, 0)
    near((k * u).xyz, a * k[..., None], 0)
    near((u / k).xyz, a / k[..., None], 0)
    near(u.dot(v), (a * b).sum(-1))
    near(u.cross(v).xyz, np.cross(a, b))
    near((u.skew() @ b[..., None])[..., 0], np.cross(a, b))
    near(u.norm, np.linalg.norm(a, axis=-1))
    near((u.unit() * u.norm).xyz, a)
    near(np.cos(u.angle_to(v)), u.unit().dot(v.unit()))


def test_lengths_neither_overflow_nor_vanish(engine):
    sizes = np.array([1e-300, 1e-170, 1e-100, 1, 1e100, 1e170, 1e300])
    v = Vector(np.outer(sizes, [2, 3, 6]), World)
    near(v.norm / sizes, 7)
    near(v.unit().xyz, np.array([2, 3, 6]) / 7)
    near(v.angle_to(X), np.arccos(2 / 7))


def test_angles_keep_their_digits_at_both_ends():
    near(X.angle_to(X + 1e-12 * Y), 1e-12, 1e-27)
    near(X.angle_to(1e-9 * Y - X), np.pi - 1e-9)


def test_rotated_turns_the_vector():
    near(X.rotated("z", 90, degrees=True).xyz, [0, 1, 0])
    axes, angles = xyz((20,)), xyz((20,), 1)[:, 0]
    turns = scipy_transform().Rotation.from_rotvec((Vector(axes, World).unit() * angles).xyz.copy())
    near(Y.rotated(Vector(axes, World), angles).xyz, turns.apply([0, 1, 0]))


def test_undefined_results_are_errors():
    for action, words in (
        (lambda: (0 * X).unit(), "zero vector has no direction"),
        (lambda: X.angle_to(X * [1, 0]), "no angle at index 1"),
        (lambda: (0 * X).angle_to(X), "no angle"),
        (lambda: X / 0, "divisor is zero"),
        (lambda: X / 1e-320, "overflows"),
        (lambda: X * np.nan, "factor must be finite"),
        (lambda: X * 1e308 * 10, "overflows"),
    ):
        with pytest.raises(InvalidValueError, match=words):
            action()


def test_foreign_operands_are_left_to_python():
    for method in (X.__add__, X.__sub__, X.__mul__, X.__rmul__, X.__truediv__):
        assert method("text") is NotImplemented
    with pytest.raises(InvalidTypeError, match="other must be a Vector, not list"):
        X.dot([1, 0, 0])


def test_expect_retag_and_isclose():
    assert X.expect(World) == X
    assert X.retag(Body) == Vector([1, 0, 0], Body)
    assert X.isclose(X + Y * [1e-10, 1e-8]).tolist() == [True, False]
    assert X.isclose(X + Y, atol=1) is True
    with pytest.raises(FrameMismatchError, match=r"expected Vector\[Body\], got Vector\[World\]"):
        X.expect(Body)


def test_scaled_is_the_product():
    assert X.scaled(np.sqrt(4)) == X * 2.0 == X * 2 == Vector([2.0, 0.0, 0.0], World)
    assert X.scaled([8, 8, 4]) == X * [8, 8, 4] == Vector([[8, 0, 0], [8, 0, 0], [4, 0, 0]], World)
    number = QuaternionNumber(wxyz=[1, 2, 3, 4])
    assert number.scaled(2) == number * 2
    with pytest.raises(InvalidTypeError, match="does not convert"):
        X.scaled(Y)


def test_the_python_operators_on_one_item_keep_every_check():
    add, subtract, times = (unwrap(getattr(Vector, f"__{n}__")) for n in ("add", "sub", "mul"))
    u, v, big = Vector([1, 2, 3], World), Vector([10, 30, 50], World), Vector([1e308] * 3, World)
    assert [w.xyz.tolist() for w in (add(u, v), subtract(u, v), times(u, 0.5))] == [
        [11, 32, 53],
        [-9, -28, -47],
        [0.5, 1, 1.5],
    ]
    # The components fit, although their sum does not.
    assert add(big, u) == subtract(big, u) == times(big, 1.0) == big
    for operator, other in ((add, big), (subtract, -big), (times, 2.0), (times, np.nan)):
        with pytest.raises(InvalidValueError, match=r"overflows|finite"):
            operator(big, other)
    for operator in (add, subtract):
        with pytest.raises(FrameMismatchError):
            operator(u, v.retag(Body))


@pytest.mark.usefixtures("engine")
def test_the_angle_about_an_axis_is_the_turn_between_the_projections():
    rng = np.random.default_rng(0)
    axis, a = rng.normal(size=(2, 50, 3))
    angle = rng.uniform(-np.pi, np.pi, 50)
    unit = axis / np.linalg.norm(axis, axis=1, keepdims=True)
    turned = scipy_transform().Rotation.from_rotvec(unit * angle[:, None]).apply(a)
    b = 3 * turned + axis * rng.normal(size=(50, 1))
    a, b, axis = (Vector(xyz, Body) for xyz in (a, b, axis))
    near(a.angle_to(b, about=axis), angle, 1e-13)
    near(a[0].angle_to(b[0], about=-axis[0]), -angle[0], 1e-13)


@pytest.mark.parametrize("y", [0.0, -0.0, -1e-300])
@pytest.mark.parametrize("up", [1e-200, -1e200])
def test_a_half_turn_about_an_axis_is_plus_pi(y, up):
    a, b, axis = Vector([[1, 0, 5], [-1, y, 0], [0, 0, up]], Body)
    assert a.angle_to(b, about=axis) == b.angle_to(a, about=axis) == np.pi


def test_a_vector_along_the_axis_has_no_angle_about_it():
    axis, other = Vector([0.1, 0.2, 0.7], Body), Vector([1, 0, 0], Body)
    for along in (axis * -3, Vector.zero(Body)):
        for a, b in ((along, other), (other, along)):
            with pytest.raises(ValueError, match="lies along about="):
                a.angle_to(b, about=axis)
    with pytest.raises(ValueError, match="axis has zero length"):
        other.angle_to(axis, about=Vector.zero(Body))
    with pytest.raises(TypeError, match="about must be a Vector"):
        other.angle_to(axis, about="z")
