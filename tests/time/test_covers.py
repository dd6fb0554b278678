import numpy as np
import pytest
from support import random

from framesafe import Series
from framesafe.errors import InvalidValueError, TimeGapError, TimeRangeError

SERIES = Series([0, 1, 5], random(3))


def answers(series, time, max_gap):
    try:
        series.at(time, max_gap=max_gap)
    except (TimeGapError, TimeRangeError):
        return False
    return True


@pytest.mark.parametrize("count", [0, 1, 2, 4])
@pytest.mark.parametrize("start", [0, 1_700_000_000_123_456_789])
@pytest.mark.parametrize("max_gap", [None, 0, 1, 3.9])
def test_covers_says_which_times_at_answers(count, start, max_gap):
    stamps = (start + np.array([0, 1, 5, 6], np.int64) * 10**9).astype("m8[ns]")
    whole = Series(stamps, random(4))
    series = whole[:count]
    exact = np.add.outer(stamps, np.array([-1, 0, 1], "m8[ns]")).ravel()
    for times in (exact, np.r_[whole.seconds, whole.seconds - 0.5]):
        expected = [answers(series, time, max_gap) for time in times]
        assert series.covers(times, max_gap=max_gap).tolist() == expected


def test_the_mask_has_the_shape_of_the_times():
    assert SERIES.covers([[-1, 0.5], [3, 5]], max_gap=2).tolist() == [[False, True], [False, True]]
    assert (SERIES.covers(3).shape, bool(SERIES.covers(3))) == ((), True)
    assert SERIES.covers([]).shape == (0,)


def test_what_is_no_time_or_limit_is_refused():
    with pytest.raises(InvalidValueError, match="times"):
        SERIES.covers([np.nan])
    with pytest.raises(InvalidValueError, match="negative"):
        SERIES.covers(1, max_gap=-1)
