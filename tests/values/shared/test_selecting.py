"""`where` and `replaced` are held to NumPy, on the places of the items."""

import numpy as np
import pytest
from support import BC, Body, World, near, random
from support.values import MAKERS, Error, exported, pose, xyz

from framesafe import DCM, Displacement, FrameMismatchError, Point, Vector, concatenate
from framesafe.errors import InvalidIndexError, InvalidTypeError, InvalidValueError
from framesafe.sequences import RPY, YPR

every_class = pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
ARMS = Vector(xyz((3,)), Body)


def from_pool(pool, start, shape):
    """Items of the flat batch `pool`, and their places in it."""
    places = start + np.arange(np.prod(shape, dtype=int)).reshape(shape)
    return pool[places], places


def check(result, pool, places):
    assert (type(result), result.shape) == (type(pool), places.shape)
    near(exported(result), exported(pool)[places], 0)
    assert result == pool[places]
    assert not exported(result).flags.writeable


@every_class
@pytest.mark.parametrize(
    "shapes",
    [
        ((), (), ()),
        ((3,), (3,), (3,)),
        ((3,), (), ()),
        ((), (3,), (2, 1)),
        ((2, 1), (), (3,)),
        ((3,), (4, 3), (1,)),
        ((0,), (0,), ()),
    ],
    ids=str,
)
def test_where_is_numpys(make, shapes):
    pool, mask = make((24,)), np.random.default_rng(0).random(shapes[0]) < 0.5
    (a, first), (b, second) = from_pool(pool, 0, shapes[1]), from_pool(pool, 12, shapes[2])
    for given in (mask, mask.tolist()):
        check(a.where(given, b), pool, np.where(mask, first, second))


@every_class
@pytest.mark.parametrize(
    ("index", "shape"),
    [
        (1, ()),
        (-1, (3, 4)),
        ((0, 1, 2), ()),
        (slice(None, None, -1), (2, 1, 4)),
        ((..., 1), (3,)),
        (([0, 1], slice(None), [1, 2]), (2, 3)),
        ([0, 0], (2, 3, 4)),
        (np.array([True, False]), (4,)),
        (np.arange(24).reshape(2, 3, 4) % 8 == 0, (3,)),
        ([], ()),
    ],
    ids=lambda given: str(given)[:30],
)
def test_replaced_is_assignment_to_a_copy(make, index, shape):
    pool = make((48,))
    (value, places), (new, given) = from_pool(pool, 0, (2, 3, 4)), from_pool(pool, 24, shape)
    result = value.replaced(index, new)
    check(value, pool, places)
    places[index] = given
    check(result, pool, places)


@pytest.mark.parametrize(
    ("value", "other", "error", "words"),
    [
        (random(3), random(3, 0, BC), FrameMismatchError, r"not Quaternion\[Body, Camera\]"),
        (random(3), random(3).to(DCM), InvalidTypeError, "Convert both to one representation"),
        (random(3).to(RPY), random(3).to(YPR), InvalidTypeError, "IntrinsicZYX"),
        (ARMS, Point.origin(Body), InvalidTypeError, r"must be Vector\[Body\] too, not Point"),
        (ARMS, [0, 0, 0], InvalidTypeError, "not list"),
        (pose((3,)).minus(pose()), Displacement.of(World).zero(), FrameMismatchError, "World"),
        (pose((3,)).minus(pose()), Error.zero(), FrameMismatchError, "not Error"),
    ],
)
def test_both_values_have_one_class_and_the_same_frames(value, other, error, words):
    with pytest.raises(error, match=f"^other .*{words}|^other {words}"):
        value.where(True, other)
    with pytest.raises(error, match=f"^new .*{words}|^new {words}"):
        value.replaced(..., other)


@pytest.mark.parametrize(
    ("mask", "error", "words"),
    [
        ([0, 2], InvalidTypeError, "booleans.*use replaced"),
        (np.ones(3), InvalidTypeError, "booleans"),
        (None, InvalidTypeError, "booleans"),
        ([True, [False]], InvalidValueError, "regular array"),
        ([True, False], InvalidValueError, r"shapes \(2,\) and \(3,\) do not broadcast"),
        (np.ma.array([True] * 3, mask=[0, 1, 0]), InvalidValueError, "masked entry at index 1"),
    ],
)
def test_a_bad_mask_says_what_is_wrong(mask, error, words):
    with pytest.raises(error, match=words):
        ARMS.where(mask, ARMS[0])


def test_replaced_tells_a_bad_index_from_a_bad_shape():
    for index in (3, (0, 0), "a", [True, False], np.array([3])):
        with pytest.raises(InvalidIndexError, match=r"batch of shape \(3,\)"):
            ARMS.replaced(index, ARMS[0])
    with pytest.raises(InvalidValueError, match=r"shape \(3,\).*shape \(2,\).*use where"):
        ARMS.replaced([True, False, True], ARMS)
    with pytest.raises(InvalidTypeError, match="not a batch"):
        ARMS[0].replaced(0, ARMS[1])


def test_a_long_batch_iterates_as_a_short_one_does():
    long = Vector(xyz((400,)), Body)
    assert list(long) == [*long[:200], *long[200:]]
    assert concatenate(long) == long
