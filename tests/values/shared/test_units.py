"""A unit is converted or refused, and never dropped."""

import inspect
import pickle
import re
from collections import deque
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec

import numpy as np
import pytest
from support import WB, Body, World, near, random
from support.entries import ENTRIES, TAKES, UNITS, WBB, A, arm
from support.values import MAKERS, twist

import framesafe
from framesafe import AngularVelocity, EulerAngles, Matrix, RotationVector, Series, Vector
from framesafe._values.shared.value import Value
from framesafe.earth import geodetic_to_ecef, local_tangent
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.fitting import mean
from framesafe.frames import NED
from framesafe.kinematics import step
from framesafe.registry import ConversionRegistry
from framesafe.sequences import RPY
from framesafe.testing import assert_close

SCALABLE = [
    name for name, make in MAKERS.items() if hasattr(make(()), "scaled") and name != "Point"
]


@cache
def registry():
    return pytest.importorskip("pint").UnitRegistry(system="cgs")  # its base units are not SI's


def of_pint(numbers, unit):
    return registry().Quantity(numbers, registry().parse_units(unit))


def of_astropy(numbers, unit):
    units = pytest.importorskip("astropy.units")
    return units.Quantity(numbers, unit, dtype=np.asarray(numbers).dtype)


@pytest.fixture(params=[of_pint, of_astropy])
def q(request):
    return request.param


def same(got, expected):
    if isinstance(expected, Value | Series):
        assert_close(got, expected, atol=1e-8)
    elif isinstance(expected, float):
        near(got, expected)
    else:
        assert got == expected


def one_by_one(q, numbers, unit):
    return [one_by_one(q, n, unit) for n in numbers] if np.ndim(numbers) else q(numbers, unit)


@pytest.mark.parametrize("name", ENTRIES)
def test_an_argument_converts_the_units_that_fit_it_and_refuses_all_others(q, name):
    call, numbers, takes = ENTRIES[name]
    expected = call(numbers)
    for unit, size in UNITS.items():
        given = q(np.divide(numbers, size), unit)
        if unit in TAKES[takes]:
            same(call(given), expected)
        else:
            with pytest.raises(InvalidTypeError, match=" is in "):
                call(given)
    with pytest.raises(InvalidTypeError, match="cannot convert"):
        call(q(numbers, "pixel"))
    if np.ndim(numbers):
        for unit in TAKES[takes][:1]:
            same(call(one_by_one(q, np.divide(numbers, UNITS[unit]), unit)), expected)
        with pytest.raises(InvalidTypeError, match="cannot convert"):
            call(one_by_one(q, numbers, "pixel"))


def numeric_arguments():
    modules = [getattr(framesafe, name) for name in framesafe.__all__]
    modules += [import_module(f"framesafe.{name}") for name in ("io", "interop", "diagnostics")]
    things = [
        thing
        for one in modules
        for thing in ([getattr(one, n) for n in one.__all__] if inspect.ismodule(one) else [one])
    ]
    for thing in {*filter(callable, things), type(arm()), assert_close}:
        members = {"": thing}
        if inspect.isclass(thing):
            members = {
                f".{n}": getattr(thing, n, None) for n in dir(thing) if not n.startswith("_")
            }
            members[""] = thing.__init__
        for suffix, member in members.items():
            for key, kind in getattr(inspect.unwrap(member), "__annotations__", {}).items():
                if key != "return" and re.search(
                    r"ArrayLike|JointValues|SupportsArray|TimeLike|\bfloat\b", str(kind)
                ):
                    yield f"{thing.__name__}{suffix}({key})"


def test_every_public_argument_that_takes_numbers_is_among_those():
    found = set(numeric_arguments())
    assert {"Vector(xyz)", "Vector.scaled(factor)", "step(dt)", "Robot.at(values)"} <= found
    listed = {name.partition(" ")[0] for name in ENTRIES}
    # A key and a cost are tested below, and a joint is a record that keeps what it is given.
    others = {"ConversionRegistry.register(cost)", "Joint(limits)", "Joint(mimic)"}
    missing = {name for name in found - listed if not name.endswith(".instance(key)")}
    assert missing == others, f"add a row to tests/support/entries.py for {missing - others}"


def test_a_key_and_a_cost_are_no_quantities(q):
    with pytest.raises(InvalidTypeError):
        Body.instance(q(1.0, "ms"))
    with pytest.raises(InvalidValueError, match="cost"):
        ConversionRegistry().register(RotationVector, RPY, cost=q(1.0, "ms"))


@pytest.mark.skipif(not find_spec("matplotlib"), reason="needs matplotlib")
def test_the_length_of_drawn_axes_is_not_stripped_of_its_unit(q):
    poses = Series([0, 1], MAKERS["Transform"]((2,)))
    plot = framesafe.plot
    for draw, thing in (
        (plot.triad, poses[0]),
        (plot.trajectory, poses),
        (partial(plot.robot, root=World), arm().at()),
    ):
        with pytest.raises(InvalidTypeError, match="length is in"):
            draw(thing, length=q(5.0, "mm"))
    import_module("matplotlib.pyplot").close("all")


@pytest.mark.parametrize("degrees", [False, True])
@pytest.mark.parametrize(("unit", "right"), [("deg", 90), ("rad", np.pi / 2), ("arcmin", 5400)])
def test_a_quantity_keeps_its_own_unit_whatever_degrees_says(q, degrees, unit, right):
    three, one, options = q([0, 0, right], unit), q(right, unit), WB | {"degrees": degrees}
    near(EulerAngles(RPY, three, **options).degrees, [0, 0, 90], 1e-13)
    near(RotationVector(three, **options).degrees, [0, 0, 90], 1e-13)
    near(RotationVector.from_axis_angle("z", one, **options).degrees, [0, 0, 90], 1e-13)
    near(Vector([1, 0, 0], Body).rotated("z", one, degrees=degrees).xyz, [0, 1, 0])
    rate = AngularVelocity(q([0, 0, right], f"{unit} / s"), **WBB, degrees=degrees)
    near(rate.degrees, [0, 0, 90], 1e-13)
    east = geodetic_to_ecef(0, one, q(1, "km"), degrees=degrees)
    near(east.xyz, [0, 6379137, 0], 1e-8)
    near(local_tangent(NED, one, 0, 0, degrees=degrees).position.z, 6356752.314245, 1e-6)


def test_degrees_give_the_very_numbers_of_plain_degrees_also_from_single_precision(q):
    angles = np.array([10, 20.5, 90], np.float32)
    plain = EulerAngles(RPY, angles, **WB, degrees=True)
    assert EulerAngles(RPY, q(angles, "deg"), **WB) == plain
    assert EulerAngles(RPY, q(angles, "deg"), **WB, degrees=True) == plain


@pytest.mark.parametrize("container", [list, tuple, deque])
def test_each_quantity_in_a_container_has_its_own_unit(q, container):
    rows = container([q([0, 0, 90], "deg"), q([0, 0, 1], "rad"), [0, 0.0, q(60, "arcmin")]])
    near(RotationVector(rows, **WB).radians[:, 2], [np.pi / 2, 1, np.pi / 180])


def test_quantities_are_found_in_an_array_of_objects(q):
    cells = np.empty(3, object)
    for index, angle in enumerate([0, 0, 90]):
        cells[index] = q(angle, "deg")
    near(RotationVector(cells, **WB).degrees, [0, 0, 90])
    near(RotationVector(pytest.importorskip("pandas").Series(cells), **WB).degrees, [0, 0, 90])


def test_a_plain_number_beside_a_quantity_is_refused_unless_it_is_zero(q):
    with pytest.raises(InvalidTypeError, match="mixes quantities with plain numbers"):
        RotationVector([10, 0, q(90, "deg")], **WB)
    with pytest.raises(InvalidTypeError, match="mixes quantities with plain numbers"):
        Series([0, 1, q(2, "ms")], A)
    with pytest.raises(InvalidTypeError, match="do not convert into each other"):
        mean(random((2,)), [q(1, "kg"), q(1, "s")])


def test_an_exponent_has_no_unit(q):
    turn = RotationVector([0, 0, 1], of=Body, relative_to=Body)
    near((turn ** q(50, "percent")).angle, 0.5)
    with pytest.raises(InvalidTypeError, match="must be a plain number"):
        turn ** q(2, "ms")


def test_a_ratio_is_a_plain_number(q):
    assert A * q(50, "percent") == A * 0.5
    near(RotationVector(q([0, 0, 500], "mm / m"), **WB).radians, [0, 0, 0.5])


def test_hertz_are_no_angular_rate_until_the_angle_is_named(q):
    hertz = q([0, 0, 1], "Hz")
    with pytest.raises(InvalidTypeError, match="multiply it by the angle"):
        AngularVelocity(hertz, **WBB)
    near(AngularVelocity(hertz * q(1, "cycle"), **WBB).degrees, [0, 0, 360], 1e-12)


@pytest.mark.parametrize(("unit", "size"), [("km", 1e3), ("km / hour", 1 / 3.6), ("uT", 1e-6)])
def test_the_hint_for_a_unit_that_could_mix_leads_to_si(q, unit, size):
    given = q([1.0, 2.0, 3.0], unit)
    with pytest.raises(InvalidTypeError, match="could mix") as error:
        Vector(given, Body)
    wanted = re.search(r"\.to\('(.*)'\)", str(error.value))[1]
    near(Vector(given.to(wanted), Body).xyz / size, [1, 2, 3])


def test_variances_of_angles_become_square_radians(q):
    noise = Matrix.diagonal(q([1, 4, 9], "deg**2"), Body)
    near(np.degrees(np.sqrt(np.diag(noise.array))), [1, 2, 3])


@pytest.mark.parametrize(
    ("make", "unit"),
    [(of_pint, "degC"), (of_pint, "dB"), (of_astropy, "deg_C"), (of_astropy, "mag")],
)
def test_a_unit_with_an_offset_or_a_logarithm_is_refused(make, unit):
    with pytest.raises(InvalidTypeError, match="cannot convert"):
        Vector(make([1.0, 2.0, 3.0], unit), Body)


def test_whole_nanoseconds_stay_exact(q):
    stamps = [1403636579758555393, 1403636579758555394, 1403636579758555395]
    for times in (q(np.array(stamps), "ns"), [q(stamp, "ns") for stamp in stamps]):
        series = Series(times, A)
        assert series.nanoseconds.tolist() == stamps
        assert series.at(times[1]) == A[1]
    assert Series(q(np.array([1, 2, 3], np.int8), "hour"), A).seconds.tolist() == [
        3600,
        7200,
        10800,
    ]
    with pytest.raises(InvalidValueError, match="146 years"):
        Series(q(np.array([1, 2, 2**62]), "ms"), A)


def test_a_step_shorter_than_a_nanosecond_is_not_rounded(q):
    rate = AngularVelocity([1e9, 0, 0], **WBB)
    near(step(random(), rate, q(0.25, "ns")).angle_to(random()), 0.25)


@pytest.mark.parametrize("name", SCALABLE)
def test_a_factor_or_divisor_is_converted_or_refused(q, name):
    value = MAKERS[name](())
    assert value * q(250, "ms") == value * 0.25
    assert value / q([250, 500], "ms") == value / [0.25, 0.5]
    for wrong in (q(2, "km"), q([2, 3], "km"), [q(2, "km")]):
        acts = [lambda k: value * k, lambda k: value / k]
        if q is not of_pint or isinstance(wrong, list):  # pint does not ask its right operand
            acts.append(lambda k: k * value)
        for act in acts:
            with pytest.raises(InvalidTypeError, match="could mix"):
                act(wrong)


@pytest.mark.parametrize("name", SCALABLE)
def test_astropy_may_stand_on_the_left(name):
    value = MAKERS[name](())
    assert of_astropy(250, "ms") * value == value * 0.25


@pytest.mark.parametrize("name", MAKERS)
def test_a_bare_unit_of_pint_is_no_factor(name):
    with pytest.raises(TypeError):
        MAKERS[name](()) * registry().ms


def test_pint_leaves_a_product_to_a_class_that_it_was_told_of(monkeypatch):
    compat = pytest.importorskip("pint.compat")
    monkeypatch.setitem(compat.upcast_type_map, "Vector", Vector)
    assert of_pint(250, "ms") * Vector([4, 0, 0], World) == Vector([1, 0, 0], World)


def test_the_unit_of_another_library_is_refused():
    class WithUnits(np.ndarray):
        units = object()

    with pytest.raises(InvalidTypeError, match="cannot convert"):
        Vector(np.ones(3).view(WithUnits), World)


def test_a_column_of_astropy_is_a_quantity_if_it_has_a_unit():
    table = pytest.importorskip("astropy.table")
    for kind in (table.Column, table.MaskedColumn):
        near(RotationVector(kind([0, 0, 90], unit="deg"), **WB).degrees, [0, 0, 90])
        near(RotationVector(kind([0, 0, 1]), **WB).radians, [0, 0, 1])


def test_a_mask_and_a_unit_do_not_hide_each_other():
    masked = pytest.importorskip("astropy.utils.masked")
    angles, mask = of_astropy([0.0, 0.0, 90.0], "deg"), [False, True, False]
    for given in (masked.Masked(angles, mask), of_pint(np.ma.array([0, 0, 90], mask=mask), "deg")):
        with pytest.raises(InvalidValueError, match="masked entry at index 1"):
            RotationVector(given, **WB)
    near(RotationVector(np.ma.array(angles), **WB).degrees, [0, 0, 90])
    near(RotationVector(masked.Masked(angles), **WB).degrees, [0, 0, 90])


def test_one_tolerance_with_a_unit_does_not_bound_two_kinds_of_number(q):
    with pytest.raises(InvalidTypeError, match="must be a plain number"):
        twist().isclose(twist(), atol=q(1, "deg / s"))
    pose = MAKERS["Transform"](())
    assert pose.isclose(pose, atol=q(1, "deg"), position_atol=q(1, "m"))


def test_a_time_delta_of_astropy_is_a_time_and_a_date_on_its_scales_is_refused():
    time = pytest.importorskip("astropy.time")
    assert Series(time.TimeDelta(of_astropy([1.0, 2, 3], "ms")), A) == Series([1e-3, 2e-3, 3e-3], A)
    with pytest.raises(InvalidTypeError, match="must be real numbers"):
        Series(time.Time([1, 2, 3], format="unix"), A)


def test_a_quantity_of_pint_needs_no_registry_of_the_users():
    angles = pytest.importorskip("pint").Quantity([0, 0, 30], "deg")
    for given in (angles, pickle.loads(pickle.dumps(of_pint([0, 0, 30], "deg"))), list(angles)):
        near(EulerAngles(RPY, given, **WB).degrees, [0, 0, 30], 1e-14)
    with pytest.raises(InvalidTypeError, match="is in meter, but must be an angle"):
        EulerAngles(RPY, type(angles)([0, 0, 30], "m"), **WB)


def test_a_time_of_astropy_is_read_by_following_the_hint():
    times = pytest.importorskip("astropy.time").Time(["2023-11-14 22:13:20", "2023-11-14 22:13:21"])
    series = Series(times.utc.datetime64, random(2))
    assert series.seconds.tolist() == [1_700_000_000, 1_700_000_001]
    for mistake in (
        lambda: Series(times, random(2)),
        lambda: Series(list(times), random(2)),
        lambda: series.at(times[0]),
    ):
        with pytest.raises(InvalidTypeError, match=r"^[^<]* pass \.utc\.datetime64$"):
            mistake()
