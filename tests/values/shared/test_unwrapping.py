"""Masks, and containers that are neither lists nor NumPy's."""

from array import array
from collections import deque
from decimal import Decimal

import numpy as np
import pytest
from support import Body, random
from support.entries import ENTRIES, A
from support.values import MAKERS, twist

from framesafe import Series, Vector
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.kinematics import step

SCALABLE = [
    name for name, make in MAKERS.items() if hasattr(make(()), "scaled") and name != "Point"
]
ROWS = np.ma.array([[1.0, 2, 3], [4, 5, 6]], mask=[[0, 0, 0], [0, 1, 0]])


@pytest.mark.parametrize("name", ENTRIES)
def test_every_argument_refuses_a_masked_entry_also_in_a_list(name):
    call, numbers, _ = ENTRIES[name]
    masked = np.ma.array(numbers, mask=True)
    for given in (masked, list(masked) if masked.ndim else np.ma.masked):
        with pytest.raises(InvalidValueError, match=r"masked|rate= must be"):
            call(given)


@pytest.mark.parametrize("container", [list, tuple, deque])
def test_a_masked_row_is_refused_with_the_index_of_its_entry(container):
    with pytest.raises(InvalidValueError, match=r"masked entry at index \(1, 1\)"):
        Vector(container(ROWS), Body)
    with pytest.raises(InvalidValueError, match=r"masked entry at index \(0, 0, 0, 0, 1, 1\)"):
        Vector([[[[container([[1, 2, 3], ROWS[1]])]]]], Body)


def test_rows_with_nothing_masked_are_plain():
    assert Vector([ROWS[0], ROWS[0]], Body) == Vector([[1, 2, 3]] * 2, Body)


@pytest.mark.parametrize("kind", ["m8[s]", "M8[s]"])
def test_masked_dates_and_durations_are_refused(kind):
    times = np.ma.array(np.arange(3).astype(kind), mask=[0, 1, 0])
    with pytest.raises(InvalidValueError, match="masked entry at index 1"):
        Series(times, A)


def test_a_list_that_holds_itself_is_refused():
    loop = []
    loop += [loop, loop]
    with pytest.raises(InvalidValueError, match="nested too deeply"):
        Vector(loop, Body)


@pytest.mark.parametrize("name", SCALABLE)
@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_column_scales_a_value_as_an_array_does(name, library):
    value, column = MAKERS[name](()), pytest.importorskip(library).Series([1.0, 2.0])
    assert value * column == value * [1, 2]
    assert value / column == value / [1, 2]
    if hasattr(column, "__pandas_priority__"):  # from pandas 2.1 on
        assert column * value == value * [1, 2]


@pytest.mark.parametrize("factor", [range(1, 3), deque([1, 2]), array("d", [1, 2])], ids=type)
def test_any_sequence_of_numbers_scales_a_value(factor):
    assert A[0] * factor == A[0] * [1, 2]
    assert A[0] * Decimal("0.5") == A[0] * 0.5


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_column_with_a_gap_is_refused(library):
    with pytest.raises(InvalidValueError, match="at index 1"):
        A[0] * pytest.importorskip(library).Series([1.0, None])


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_column_of_durations_is_a_step_and_one_of_dates_is_not(library):
    column, rate = pytest.importorskip(library).Series, twist().angular
    assert step(random(), rate, column(np.array([500], "m8[ms]"))) == step(random(), rate, [0.5])
    with pytest.raises(InvalidTypeError, match="not a date"):
        step(random(), rate, column(np.array([500], "M8[ms]")))


def test_a_label_called_unit_is_no_unit():
    column = pytest.importorskip("pandas").Series([1.0, 2.0, 3.0], ["unit", "units", "mask"])
    assert Vector(column, Body) == Vector([1, 2, 3], Body)


def test_a_missing_date_with_a_zone_is_refused():
    dates = pytest.importorskip("pandas").to_datetime(["2024-01-01", None, "2024-01-03"], utc=True)
    with pytest.raises(InvalidValueError, match="at index 1"):
        Series(dates, A)
