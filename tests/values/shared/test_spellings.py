"""Each spelling of the same numbers gives the same value, on every path."""

import numpy as np
import pytest
from support import WB, Body, World

from framesafe import DCM, AngularVelocity, Matrix, Series, Vector
from framesafe.errors import InvalidTypeError, InvalidValueError

pytestmark = pytest.mark.usefixtures("engine")
TURN = [[0, -1, 0], [1, 0, 0], [0, 0, 1]]
KINDS = [
    float,
    int,
    np.float64,
    np.float32,
    np.float16,
    np.int64,
    np.int32,
    np.uint8,
    np.longdouble,
]


def nested(array, kind, container=list):
    return container(nested(a, kind, container) for a in array) if array.ndim else kind(array)


def spellings(array):
    for dtype in ("f8", ">f8", "f4", "f2", "i8", "i4", ">i4", "i1"):
        typed = array.astype(dtype)
        yield from (typed, np.asfortranarray(typed), list(typed))
        yield np.repeat(typed[..., ::-1], 2, -1)[..., ::-2]
    for kind in (float, int, np.float64, np.float32, np.int64):
        yield from (nested(array, kind), nested(array, kind, tuple))


@pytest.mark.parametrize("shape", [(), (1,), (3,), (4,), (29,), (90,), (2, 3)], ids=str)
def test_arrays_and_lists_give_their_numbers(shape):
    xyz = np.random.default_rng(0).integers(-99, 99, (*shape, 3))
    for given in spellings(xyz):
        np.testing.assert_array_equal(Vector(given, Body).xyz, xyz.astype(float), strict=True)
    turns = np.broadcast_to(TURN, (*shape, 3, 3))
    for given in spellings(turns):
        np.testing.assert_array_equal(DCM(given, source=World, target=Body).matrix, turns)
    if shape:
        for given in spellings(xyz[..., 0]):
            np.testing.assert_array_equal((Vector([1, 0, 0], Body) * given).x, xyz[..., 0])


@pytest.mark.parametrize("kind", KINDS)
def test_one_number_gives_what_its_float_gives(kind):
    v = Vector([1, 2, 3], Body)
    for value in (v, AngularVelocity.from_vector(v, **WB), Matrix.diagonal(v, Body)):
        assert value * kind(3) == kind(3) * value == value * 3.0
        assert value / kind(3) == value / 3.0
        with pytest.raises(InvalidValueError, match="divisor is zero"):
            value / kind(0)
    assert Vector([kind(1), 2.0, kind(3)], Body) == v
    assert Series([0, 4], v * [0, 4]).at(kind(1)) == v


def test_a_float32_is_widened_and_not_rounded_to_decimals():
    tenth = float(np.float32(0.1))
    assert Vector([np.float32(0.1), 0.1, 2**62 + 1], Body).xyz.tolist() == [tenth, 0.1, 2.0**62]
    assert (Vector([1, 0, 0], Body) * np.float32(0.1)).x == tenth


@pytest.mark.parametrize(
    ("bad", "error"),
    [
        (np.float32("nan"), InvalidValueError),
        (np.float64("inf"), InvalidValueError),
        (10**400, InvalidValueError),
        (True, InvalidTypeError),
        (np.timedelta64(1, "s"), InvalidTypeError),
    ],
)
def test_no_spelling_skips_a_check(bad, error):
    for call in (
        lambda: Vector([1, 2, 3], Body) * bad,
        lambda: Vector([1, 2, 3], Body).scaled([bad, bad]),
        lambda: Vector([bad] * 3, Body),
        lambda: Vector([[bad] * 3] * 2, Body),
        lambda: Vector(np.array([bad] * 3), Body),
    ):
        with pytest.raises(error):
            call()


def test_rows_of_other_lengths_are_refused():
    for ragged in ([[1, 2, 3], [1, 2]], [[1, 2, 3], 4], [np.ones(3), np.ones(4)], [1, 2, [3]]):
        with pytest.raises(InvalidValueError, match="regular array"):
            Vector(ragged, Body)
