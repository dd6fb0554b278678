import numpy as np
import pytest
from support import Body, World, near, random
from support.values import Error, pose, xyz

from framesafe import (
    ArrayPart,
    Displacement,
    Frame,
    FrameMismatchError,
    Matrix,
    Point,
    Scalar,
    State,
    Transform,
    Vector,
    jacobian,
)
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.kinematics import right_jacobian
from framesafe.testing import assert_jacobian

MOVE = Displacement.of(Body)
UP = Vector([0, 0, 9.81], World)


class Pixel(State):
    uv = ArrayPart(2)


def has_digits(found, true, digits):
    """As the docstring promises: of the smaller of the largest entries in the row and column."""
    sizes = np.abs(true)
    scale = np.minimum(sizes.max(-1, keepdims=True), sizes.max(-2, keepdims=True))
    assert (np.abs(found.array - true) <= 10.0**-digits * scale).all()


def counted(f):
    def call(x):
        call.shapes.append(x.shape)
        return f(x)

    call.shapes = []
    return call


def test_an_ordinary_function_takes_one_batch_and_gets_eleven_digits(engine):
    attitude, turn = random(), Vector(xyz(), Body)
    f = counted(lambda v: attitude.plus(turn + v).minus(attitude.plus(turn)))
    found = jacobian(f, Body).expect(Body, Body)
    has_digits(found, right_jacobian(turn).array, 11)
    assert f.shapes == [(), (21,)]


def test_parts_that_have_no_effect_give_zeros_without_further_steps():
    f = counted(lambda e: random().plus(e.velocity) @ UP)
    true = random() @ UP.cross_matrix @ Error.velocity
    near(jacobian(f, Error).expect(Error, Body).array, true.array, 1e-10)
    assert len(f.shapes) == 2


def camera(scale, distance, seed):
    """A pose, a point in front of it, and the Jacobian of its pixel."""
    eye = Transform(random(seed=seed), Point(xyz(seed=seed) * scale, World))
    point = eye * Point(np.r_[0.3 * xyz(seed=seed)[:2], 1] * distance, Body)
    x, y, z = (seen := (eye @ point).vector).xyz
    projection = 500 * np.array([[1 / z, 0, -x / z**2], [0, 1 / z, -y / z**2]])
    return eye, point, projection @ np.hstack([seen.skew(), -np.eye(3)])


@pytest.mark.parametrize(
    ("scale", "distance", "digits"),
    [(1, 5, 10), (1, 1e-4, 7), (0, 1e-10, 9), (1, 1e6, 9), (6.4e6, 2, 6), (6.4e6, 1e5, 6)],
)
@pytest.mark.parametrize("seed", range(5))
def test_the_step_adapts_to_near_and_earth_fixed_points(scale, distance, digits, seed):
    eye, point, true = camera(scale, distance, seed)

    def project(d):
        seen = (eye.plus(d) @ point).xyz
        return Pixel(uv=500 * seen[..., :2] / seen[..., 2:] + 320)

    has_digits(jacobian(project, MOVE), true, digits)


def test_a_small_slope_is_found_beside_large_hidden_numbers():
    attitude, place, force = random(), Point(xyz() * 6.4e6, World), Vector([1, 2, 9], Body)

    def drift(d):
        moved = place + attitude * d.shift + (attitude.plus(d.turn) * force) * 5e-5
        return Displacement(turn=attitude * d.turn, shift=moved - (place + attitude * force * 5e-5))

    turn = attitude.as_matrix(source=Body, target=World)
    true = np.block([[turn, 0 * turn], [-5e-5 * turn @ force.skew(), turn]])
    has_digits(jacobian(drift, MOVE), true, 6)


def of_number(f):
    with np.errstate(invalid="ignore"):
        return jacobian(lambda s: Scalar(f(s.value)), Scalar).array[0, 0]


@pytest.mark.parametrize(
    ("f", "slope"),
    [
        (lambda x: 1e12 + x, 1),
        (lambda x: np.sqrt(1e-6 + x), 500),
        (lambda x: np.sin(1e6 * x + 1), 1e6 * np.cos(1)),
        (lambda x: np.sin(1e-7 * x + 1), 1e-7 * np.cos(1)),
        (lambda x: 1e-20 * np.exp(x), 1e-20),
        (lambda x: (2 * np.pi - 1e-6 + x) % (2 * np.pi), 1),
        (lambda x: np.float32(3 * x + 1), 3),
    ],
)
def test_awkward_functions_get_six_digits(f, slope):
    assert of_number(f) == pytest.approx(slope, rel=1e-6, abs=0)


@pytest.mark.parametrize("f", [np.cos, np.square, lambda x: x**3, lambda x: 7.0])
def test_a_stationary_point_has_no_slope(f):
    assert abs(of_number(f)) < 1e-12


@pytest.mark.parametrize(
    "f",
    [
        np.abs,
        np.sqrt,
        lambda x: x + 1e-3 * np.abs(x),
        lambda x: (2 * np.pi + x) % (2 * np.pi),
        lambda x: np.floor(1e3 + x),
        lambda x: np.sign(x) + 1e3 * x,
        lambda x: np.round(np.sin(1 + x), 5),
    ],
)
def test_a_jump_a_kink_and_too_much_rounding_are_refused(f):
    with pytest.raises(InvalidValueError, match="value in Scalar by value in Scalar cannot be"):
        of_number(f)


def test_the_error_names_the_entry_and_the_item_and_its_hint_works():
    poses = Transform.planar(0, 0, [0, np.pi], of=Body, relative_to=World)

    def yaw(d):
        ahead = poses.plus(d) * Vector([1, 0, 0], Body)
        return Scalar(np.arctan2(ahead.y, ahead.x))

    with pytest.raises(InvalidValueError, match=r"by turn.z in Displacement\[Body\] at index 1"):
        jacobian(yaw, MOVE)
    found = jacobian(lambda d: Scalar(poses.plus(d).attitude.minus(poses.attitude).z), MOVE)
    near(found.array, [[0, 0, 1, 0, 0, 0]], 1e-11)


A = np.array([1.0, 2.0, 3.0])


@pytest.mark.parametrize(
    ("f", "true"),
    [
        (lambda v: Vector(np.outer(A, A) @ v.xyz, World), np.outer(A, A)),
        (lambda v: Vector(v.xyz if v.x > -1 else A, World), np.eye(3)),
        (lambda v: Vector([float(v.z), v.y, v.x], World), np.eye(3)[::-1]),
        # These two run on a batch, and are even right at zero.
        (lambda v: Vector(v.xyz + A * v.xyz.sum(), World), np.eye(3) + A[:, None]),
        (lambda v: Vector(v.xyz[::-1], World), np.eye(3)[::-1]),
    ],
)
def test_a_function_for_one_item_is_run_item_by_item(f, true):
    near(jacobian(f, Body).array, true, 1e-10)


@pytest.mark.parametrize("shape", [(0,), (1,), (6,), (39,), (2, 3)])
def test_a_function_of_a_batch_gives_a_batch_even_as_long_as_the_stencil(shape):
    eyes, point = pose(shape), Point(A, World)
    f = counted(lambda d: eyes.plus(d) @ point)
    found = jacobian(f, MOVE)
    true = (eyes @ point).vector.cross_matrix @ MOVE.turn - MOVE.shift
    assert (found.shape, len(f.shapes)) == (shape, 2)
    near(found.array, true.array, 1e-10)


def test_a_sum_over_a_batch_as_long_as_the_stencil_is_not_mixed_up_with_the_steps():
    arms = Vector(xyz((20,)), Body)
    found = jacobian(lambda v: v + Vector(arms.cross(v).xyz.sum(0), Body), Body)
    near(found.array, np.eye(3) + arms.skew().sum(0), 1e-10)


def test_errors_of_the_function_itself_come_through():
    with pytest.raises(FrameMismatchError, match="cannot add"):
        jacobian(lambda v: v + UP, Body)
    with pytest.raises(InvalidValueError, match="a zero vector has no direction"):
        jacobian(lambda v: v.unit(), Body)
    with pytest.raises(ZeroDivisionError):
        jacobian(lambda v: Scalar(1 / 0), Body)


@pytest.mark.parametrize(
    ("f", "words"),
    [
        (lambda d: pose().plus(d), r"with minus\(\)"),
        (lambda d: d.array, "ArrayPart"),
        (lambda d: d.shift.x, "Scalar"),
        (lambda d: d.shift.cross_matrix, "into a State"),
        (lambda d: d.shift.retag(type("Local", (Frame,), {})), "once, outside f"),
        (MOVE.zero(), "f must be a function"),
    ],
)
def test_a_function_of_the_wrong_kind_is_told_what_to_give(f, words):
    with pytest.raises(InvalidTypeError, match=words):
        jacobian(f, MOVE)


def test_a_batch_whose_length_changes_is_refused():
    with pytest.raises(InvalidValueError, match="choose the items outside f"):
        jacobian(lambda v: Vector(np.ones((2 if v.x > 0 else 3, 3)), Body), Body)


def test_assert_jacobian_names_each_wrong_block_and_its_fault():
    mount = pose((3,)).inverse()
    right, out = mount.adjoint, Displacement.of(World)

    def f(d):
        return (pose().plus(d) * mount).minus(pose() * mount)

    def changed(row, column, change):
        block = row @ right @ column.T
        return right + row.T @ (change(block) - block) @ column

    assert_jacobian(right, f)
    for row, column, change, words in (
        (out.shift, MOVE.turn, lambda m: -m, "shift by turn at index 0 has the wrong sign"),
        (out.turn, MOVE.turn, lambda m: m.T.retag(source=Body, target=World), "is transposed"),
        (out.shift, MOVE.shift, lambda m: m * [1, 1.0001, 1], "shift at index 1 is off by up to"),
    ):
        with pytest.raises(AssertionError, match=words) as caught:
            assert_jacobian(changed(row, column, change), f)
        assert str(caught.value).count("\n") == 1
    assert_jacobian(right * 1.0001, f, atol=1e-3)
    with pytest.raises(AssertionError, match=r"but f has a Matrix\[.*, Displacement\[World\]\]"):
        assert_jacobian(Matrix.identity(MOVE), f)


@pytest.mark.parametrize(("gravity", "friction"), [(0, 0), (9.81, 0), (9.81, 1e-3), (0, 2)])
def test_quadratic_drag_has_no_slope_at_rest(gravity, friction):
    def force(v):
        return Vector([0, 0, gravity], World) - v * v.norm * 300 - v * friction

    near(jacobian(force, World).array, -friction * np.eye(3), 1e-6 * friction)


@pytest.mark.parametrize("bend", [lambda x: np.abs(x) ** 3, lambda x: np.maximum(x, 0) ** 2])
def test_a_jump_in_a_higher_derivative_is_no_kink(bend):
    slopes = np.array([0.0, 0.5])
    found = jacobian(lambda s: Scalar(2 + slopes * s.value + bend(s.value)), Scalar)
    near(found.array.ravel(), slopes, 1e-6 * 0.5)


@pytest.mark.parametrize("offset", [1e3, 6e6, 1.7e9, 1e13])
@pytest.mark.parametrize("size", [1, 1e-2, 1e-3])
def test_a_small_slope_on_a_large_value_has_six_digits_or_is_an_error(offset, size):
    try:
        (slope,) = jacobian(lambda s: Scalar(offset + size * np.sin(s.value)), Scalar).array.flat
    except InvalidValueError:
        assert offset / size > 1e8
    else:
        is_invisible = size < np.spacing(offset)
        assert slope == (0 if is_invisible else pytest.approx(size, rel=1e-6))


def test_a_large_value_that_is_constant_or_at_its_peak_has_no_slope():
    for f in (lambda x: 1e13 + 0 * x, lambda x: 6e6 * np.cos(x + 1 - 1)):
        assert jacobian(lambda s, f=f: Scalar(f(s.value)), Scalar).array == 0


def test_a_few_noisy_entries_do_not_send_a_batch_through_every_step():
    slopes, calls = np.array([[1.0, 1.0], [1.0, 1e-5]]), []

    def f(v):
        calls.append(v)
        return Scalar(10 + slopes[:, 0] * np.sin(v.x) + slopes[:, 1] * v.y)

    near(jacobian(f, World).array[:, 0, :2] / slopes, np.ones((2, 2)), 1e-6)
    assert len(calls) < 12
