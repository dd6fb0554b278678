import pickle
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from support import FEW_KINDS, World, each, near, random, same_rotation, scipy_transform
from support.values import MAKERS

from framesafe import Series, Vector
from framesafe.errors import InvalidTypeError, InvalidValueError, TimeGapError, TimeRangeError

STAMP = 1403636579758555393


def ramp(times):
    return Series(times, Vector([1, 0, 0], World) * np.arange(len(times)))


def test_neighbouring_nanoseconds_stay_distinct():
    for dtype in ("m8[ns]", "M8[ns]"):
        series = ramp(np.array([STAMP, STAMP + 1, STAMP + 3]).astype(dtype))
        assert series.nanoseconds.tolist() == [STAMP, STAMP + 1, STAMP + 3]
        assert series.at(np.timedelta64(STAMP + 2, "ns")).x == 1.5


@pytest.mark.parametrize(
    ("time", "nanoseconds"),
    [
        (1305031098.6659, 1305031098665900000),
        (-0.1, -100000000),
        (1.000000001, 1000000001),
        (1716697697, 1716697697000000000),
        (np.float32(0.5), 500000000),
        (np.timedelta64(3, "m"), 180 * 10**9),
        (np.datetime64("1970-02"), 31 * 86400 * 10**9),
        (timedelta(microseconds=7), 7000),
        (datetime(1970, 1, 1, 0, 0, 1), 10**9),
        (datetime(1970, 1, 1, 1, tzinfo=timezone(timedelta(hours=1))), 0),
    ],
    ids=str,
)
def test_every_form_of_time(time, nanoseconds):
    series = ramp([time])
    assert series.nanoseconds.tolist() == [nanoseconds]
    assert series.at(time) == series[0]


def test_a_samples_own_seconds_find_it():
    series = ramp((STAMP + 5_000_011 * np.arange(200)).astype("m8[ns]"))
    assert series.at(series.seconds) == series.values
    assert series.between(series.seconds[3], series.seconds[7]) == series[3:8]


@pytest.mark.parametrize(
    ("times", "words"),
    [
        ([0, 2, 1], "1 s at index 2 comes after 2 s"),
        ([0, 0, 1], "at index 1 repeats"),
        ([0, np.nan, 1], "finite, but is nan at index 1"),
        (np.array([0, "NaT", 1], "m8[s]"), "at index 1"),
        ([0, 1, STAMP], "index 2, more than 146 years.* count seconds"),
        (np.array(["1970", "1971", "2600"], "M8"), "146 years"),
        (np.array([0, 1, 2], "m8[M]"), "unit of fixed length"),
        ([[0], [1], [2]], r"shape \(3, 1\)"),
        ([[0], [1, 2], 3], "regular"),
    ],
    ids=str,
)
def test_bad_times_give_the_index(times, words):
    with pytest.raises(InvalidValueError, match=words):
        ramp(times)


def test_misuse_is_described():
    series = ramp([0, 1])
    for mistake, error, words in (
        (lambda: Series([0, 1], random(3)), InvalidValueError, r"\(2,\) and the values \(3,\)"),
        (lambda: Series([0], [random()]), InvalidTypeError, "stack"),
        (lambda: ramp(["0", "1"]), InvalidTypeError, "text"),
        (lambda: series[0.5:1.5], InvalidTypeError, "between"),
        (lambda: series.at([1, np.timedelta64(5, "ms")]), InvalidTypeError, "mixes"),
        (lambda: series.at(timedelta.max), InvalidValueError, r"8\.64e\+13 s"),
        (lambda: series.nanoseconds.setflags(write=True), ValueError, "WRITEABLE"),
        (lambda: series.with_values(random(3)), InvalidValueError, r"the values \(3,\)"),
        (lambda: series.with_values([random()] * 2), InvalidTypeError, "stack"),
        (lambda: series[::-1], InvalidValueError, "increasing"),
        (lambda: series.between([0], 1), InvalidValueError, "one time"),
        (lambda: series.at(0, max_gap=-1), InvalidValueError, "negative"),
        (lambda: series.at(0, max_gap=[1]), InvalidValueError, "one time"),
    ):
        with pytest.raises(error, match=words):
            mistake()


@pytest.mark.parametrize("make", MAKERS.values(), ids=MAKERS)
def test_samples_come_back_exactly_and_the_class_is_kept(make):
    series = Series([0, 0.1, 0.5, 2], make((4,)))
    assert series.at(series.times) == series.values
    assert [series.at(t) for t in series.seconds] == list(series)
    for times in (0.3, [], [[0.05, 0.1, 1.0]]):
        value = series.at(times)
        assert (type(value), value.shape) == (type(series.values), np.shape(times))
    assert series.at([0.3, 0.5])[0].isclose(series.at(0.3), atol=1e-14)
    clone = pickle.loads(pickle.dumps(series))
    assert clone == series != series[1:]
    assert hash(clone) == hash(series)


@each("kind", FEW_KINDS)
def test_attitudes_are_interpolated_like_scipys_slerp(kind):
    scipy = scipy_transform()
    knots, times, q = np.array([0, 0.1, 0.5, 2]), np.linspace(0, 2, 41), random(4)
    theirs = scipy.Slerp(knots, scipy.Rotation.from_quat(q.xyzw))(times)
    near(
        Series(knots, q.to(kind)).at(times).to(type(q)).canonical().xyzw,
        theirs.as_quat(True),
        4e-15,
    )


def test_times_outside_the_span_say_how_far():
    series = ramp([1716697696.5, 1716697697.039929])
    with pytest.raises(TimeRangeError, match=r"is 0\.000585 s after the last sample"):
        series.at(1716697697.040514)
    with pytest.raises(TimeRangeError, match=r"at index 1 is 0\.5 s before the first"):
        series.at([1716697697, 1716697696])
    with pytest.raises(TimeRangeError, match="no samples"):
        series[:0].at(0)
    with pytest.raises(TimeRangeError, match="after"):
        series[:1].at(1716697697, extrapolate=True)
    assert series[:0].at([]).shape == (0,)


def test_extrapolation_keeps_the_nearest_rate():
    near(ramp([0, 1, 3]).at([-2, 2, 7], extrapolate=True).x, [-2, 1.5, 4])
    q = random(2)
    turn = q[1] @ q[0].inverse()
    same_rotation(Series([0, 1], q).at(2, extrapolate=True), turn @ q[1])


def test_max_gap_refuses_to_bridge_a_dropout():
    series = ramp([0, 1, 5, 6])
    near(series.at([0.5, 1, 5], max_gap=1).x, [0.5, 1, 2])
    near(series[:3].at(5, max_gap=1).x, 2)
    with pytest.raises(
        TimeGapError, match=r"index 1 needs a gap of 4 s .* from 1 s.*max_gap=1\.5 s"
    ):
        series.at([0, 2], max_gap=np.timedelta64(1500, "ms"))


def test_slicing_and_immutability():
    times = np.arange(5).astype("m8[ns]")
    series = ramp(times)
    times[0] = -1
    assert series[1:4:2] == series[[1, 3]] == series[np.arange(5) % 2 == 1]
    assert series[1:4] == series.between(times[1], times[3])
    assert series != series.values
    assert (series.between(None, times[1]), series.between(times[3], None)) == (
        series[:2],
        series[3:],
    )
    assert series[2:].elapsed.tolist() == [0, 1e-9, 2e-9]
    assert series.at(times[1], max_gap=np.inf) == series[1]
    assert repr(series[:2]) == "<Series[Vector[World]] of 2 samples from 0 s to 0.000000001 s>"
    assert repr(series[:0]) == "<Series[Vector[World]] of 0 samples>"
    assert not any(a.flags.writeable for a in (series.nanoseconds, series.seconds, series.times))


def test_unpacking_a_sample_says_how_to_get_its_time():
    series = Series([0, 2], Vector([[1, 2, 3], [4, 5, 6]], World))
    with pytest.raises(InvalidTypeError, match=r"use \.xyz.* zip\(series.seconds, series\)"):
        [time for time, _ in series]
    assert dict(zip(series.seconds, series, strict=True))[2] == series[1]


@pytest.mark.parametrize("start", [0, -(10**10), 4 * 10**15 - 10**9, STAMP])
def test_one_time_a_few_and_many_give_the_same_values(start):
    steps = np.random.default_rng(0).choice([1, 200, 999, 1001, 10**6, 10**9], 40)
    series = ramp((start + steps.cumsum(dtype=np.int64)).astype("m8[ns]"))
    first, last = series.seconds[[0, -1]]
    times = np.concatenate([series.seconds, np.linspace(first, last, 50)[1:-1]])
    many = series.at(times).x.tolist()
    assert [series.at(time).x for time in times] == many
    assert [x for few in times.reshape(-1, 4) for x in series.at(few).x] == many
    for time in times:
        assert len(series.between(None, time)) == np.count_nonzero(series.seconds <= time)
        assert len(series.between(time, None)) == np.count_nonzero(series.seconds >= time)
