"""Series to and from pandas and Polars."""

import subprocess
import sys
from datetime import datetime, timezone

import numpy as np
import pytest
from support import WB, Body, World, near, random
from support.values import MAKERS, Error, pose

from framesafe import (
    DCM,
    AngularVelocity,
    EulerAngles,
    Matrix,
    Point,
    Quaternion,
    ScalarPart,
    Series,
    State,
    Transform,
    Vector,
    sequences,
)
from framesafe.errors import InvalidTypeError, InvalidValueError, MissingExtraError
from framesafe.interop import from_dataframe, to_pandas, to_polars
from framesafe.io import read_attitudes, read_poses, read_rates, read_vectors, write
from framesafe.sequences import RPY, YPR
from framesafe.testing import assert_close

STAMPS = [-1, 1403636579758555393, 1403636579758555394]
TIMES = np.array(STAMPS, "m8[ns]")
WBB = WB | {"expressed_in": Body}
FRAMES = {
    "Point": {"frame": World},
    "UncertainPoint": {"frame": World},
    "Vector": {"frame": World},
    "Wrench": {"frame": Body},
    "AngularVelocity": WBB,
    "Twist": WBB,
    "State": {},
    "Scalar": {},
    "Displacement": {},
    "State with an array": {},
}
REFUSED = [n for n in MAKERS if n.startswith(("Matrix", "Inertia", "QuaternionN"))]


@pytest.fixture(params=["pandas", "polars"])
def library(request):
    return pytest.importorskip(request.param)


@pytest.fixture
def to_table(library):
    return to_pandas if library.__name__ == "pandas" else to_polars


@pytest.mark.parametrize("count", [0, 1, 3])
@pytest.mark.parametrize("name", [name for name in MAKERS if name not in REFUSED])
def test_a_series_comes_back_with_its_class_frames_and_nanoseconds(to_table, name, count):
    series = Series(TIMES[:count], MAKERS[name]((count,)))
    kind = getattr(series.values, "sequence", type(series.values))
    for time, degrees in (("duration", False), ("date", True), ("nanoseconds", False)):
        table = to_table(series, time=time, degrees=degrees)
        back = from_dataframe(table, kind, **FRAMES.get(name, WB))
        assert type(back.values) is type(series.values)
        assert_close(back, series, atol=2e-15)


def test_each_column_holds_what_its_name_says(to_table):
    motion = MAKERS["Motion"]((3,))
    table = to_table(Series(TIMES, motion), degrees=True)
    assert np.asarray(table["time"]).astype(np.int64).tolist() == STAMPS
    for name, numbers in {
        "qw": motion.pose.attitude.w,
        "qz": motion.pose.attitude.z,
        "y": motion.pose.position.y,
        "wx (deg/s)": np.degrees(motion.twist.angular.xyz[:, 0]),
        "vz": motion.twist.linear.z,
        "origin_acceleration_x": motion.acceleration.x,
        "alpha_y (rad/s^2)": motion.angular_acceleration.y,
    }.items():
        near(np.asarray(table[name]), numbers, 1e-13)
    wrench, state = MAKERS["Wrench"]((3,)), MAKERS["State"]((3,))
    near(np.asarray(to_table(Series(TIMES, wrench))["torque_y"]), wrench.torque.y, 0)
    table = to_table(Series(TIMES, state))
    near(np.asarray(table["height"]), state.height, 0)
    near(np.asarray(table["velocity_x"]), state.velocity.x, 0)


@pytest.mark.filterwarnings("ignore:.*the times leap")
def test_a_covariance_has_its_columns_in_the_order_and_axes_of_ros(to_table):
    poses = MAKERS["UncertainTransform"]((3,))
    table = to_table(Series(TIMES, poses), degrees=True)
    near(np.asarray(table["cov_x_y"]), poses.position.covariance.array[:, 0, 1], 0)
    attitude = poses.mean.attitude
    turns = attitude.inverse() @ poses.attitude_covariance @ attitude
    near(np.asarray(table["cov_rx_rz"]), turns.array[:, 0, 2], 1e-13)
    assert read_poses(table, **WB).values.isclose(poses.mean).all()


def test_dates_are_in_utc(to_table):
    table = to_table(Series([86400], random((1,))), time="date")
    assert table["time"][0] == datetime(1970, 1, 2, tzinfo=timezone.utc)


@pytest.mark.filterwarnings("ignore:.*the times leap")
def test_the_names_are_those_of_a_written_file_and_the_readers_take_them(to_table, tmp_path):
    for name, reader, frames in (
        ("Transform", read_poses, WB),
        ("DCM", read_attitudes, WB),
        ("IntrinsicZXZ", read_attitudes, WB),
        ("AngularVelocity", read_rates, WBB),
    ):
        series = Series(TIMES, MAKERS[name]((3,)))
        write(tmp_path / "log.csv", series)
        header = (tmp_path / "log.csv").read_text().splitlines()[0].split(",")
        assert list(to_table(series).columns)[1:] == header[1:]
        for time in ("duration", "date", "nanoseconds"):
            assert_close(reader(to_table(series, time=time), **frames), series, atol=1e-14)
    series = Series(TIMES, MAKERS["Vector"]((3,)))
    assert read_vectors(to_table(series), World) == series


@pytest.mark.parametrize("sequence", [RPY, YPR, sequences.ExtrinsicZYZ])
def test_angles_beyond_a_turn_are_not_wrapped(to_table, sequence):
    series = Series([0], EulerAngles(sequence, [[7, 2, -9]], **WB))
    assert from_dataframe(to_table(series), sequence, **WB) == series


def test_any_representation_can_be_read_as_any_other(to_table):
    series = Series(TIMES, pose((3,)))
    back = from_dataframe(to_table(series), DCM, **WB)
    assert type(back.values) is DCM
    assert_close(back.values, series.values.attitude)


def test_the_table_is_the_callers_to_change():
    pytest.importorskip("pandas")
    series = Series(TIMES, Vector(np.ones((3, 3)), Body))
    table = to_pandas(series, time="nanoseconds")
    table.loc[0, ["time (ns)", "x"]] = 5
    assert series == Series(TIMES, Vector(np.ones((3, 3)), Body))


def test_names_and_units_are_understood_as_by_the_readers(library):
    table = library.DataFrame(
        {"note": ["a"], "yaw_deg": [90], "pos_x (mm)": [1500], "y": [2], "Z [km]": [1]}
        | {"Pitch [°]": [0], "roll (rad)": [0], "timestamp_ms": [12.5]}
    )
    series = from_dataframe(table, Transform, **WB)
    assert series.nanoseconds.tolist() == [12_500_000]
    near(series[0].attitude.wxyz, [0.5**0.5, 0, 0, 0.5**0.5])
    near(series[0].position.xyz, [1.5, 2, 1000])


@pytest.mark.filterwarnings("ignore:.*the times leap")
def test_pandas_index_and_zones_give_the_time():
    pytest.importorskip("pandas")
    series = Series(TIMES, random((3,)))
    table = to_pandas(series, time="date").set_index("time").tz_convert("Asia/Tokyo")
    for given in (table, table.rename_axis(None), table.reset_index().convert_dtypes()):
        assert_close(from_dataframe(given, Quaternion, **WB), series, atol=1e-15)
        assert_close(read_attitudes(given, **WB), series, atol=1e-15)


def test_cells_that_are_quantities_are_converted():
    pandas, units = pytest.importorskip("pandas"), pytest.importorskip("astropy.units")
    cells = {"time": 5 * units.ms} | dict.fromkeys("xyz", 2 * units.km)
    table = pandas.DataFrame({name: pandas.Series([q], dtype=object) for name, q in cells.items()})
    assert from_dataframe(table, Point, frame=World) == Series([0.005], Point([[2e3] * 3], World))


XYZ = {"time": [0.0, 1.0], "x": [1, 2], "y": [1, 2], "z": [1, 2]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"z": None}, "no column is named 'z'"),
        ({"time": None}, "no column is named 'time'"),
        ({"x": None, "px": [1, 2], "pos_x": [3, 4]}, "several columns could be 'x'"),
        ({"y": [1, None]}, "'y' has no number in row 1"),
        ({"time": [0, 10]}, r"rename it to 'time \(s\)'"),
        ({"time": ["2024-01-01", "2024-01-02"]}, "is text"),
        ({"time": [1.0, 0.0]}, "strictly increasing"),
        ({"time": None, "time (s)": [0, 2**62]}, "146 years"),
        ({"time": None, "time (ns)": [0, None]}, "no number in row 1"),
        ({"x": None, "x (furlong)": [1, 2]}, "has the unit 'furlong'"),
    ],
)
def test_a_table_that_does_not_fit_is_refused_with_the_cause(library, change, message):
    table = library.DataFrame({name: cells for name, cells in (XYZ | change).items() if cells})
    with pytest.raises(InvalidValueError, match=message):
        from_dataframe(table, Point, frame=World)


def test_a_rate_without_a_unit_is_refused_and_the_hint_mends_it(library):
    with pytest.raises(InvalidValueError, match=r"or 'wx \(deg/s\)'"):
        from_dataframe(library.DataFrame({"time": [0.0], "wx": [1]}), AngularVelocity, **WBB)
    table = library.DataFrame({"time": [0.0]} | {f"w{axis} (deg/s)": [90] for axis in "xyz"})
    near(from_dataframe(table, AngularVelocity, **WBB)[0].xyz, [np.pi / 2] * 3)


@pytest.mark.parametrize("name", REFUSED)
def test_what_makes_no_table_is_refused_by_name(to_table, name):
    values = MAKERS[name]((3,))
    with pytest.raises(InvalidTypeError, match=f"a table holds .* not {type(values).__name__}"):
        to_table(Series(TIMES, values))


def test_wrong_arguments_are_named(library, to_table):
    table = library.DataFrame(XYZ)
    for kind, frames, message in (
        (Point, WB, "for Point, pass frame="),
        (Error, WB, "pass no frames"),
        (Matrix, WB, "not Matrix"),
        (EulerAngles, WB, "a sequence such as RPY"),
        (Point[World], {}, "a bare class"),
        (Point, {"frame": "World"}, "frame"),
    ):
        with pytest.raises(InvalidTypeError, match=message):
            from_dataframe(table, kind, **frames)
    with pytest.raises(InvalidTypeError, match="must be a DataFrame"):
        from_dataframe(XYZ, Point, frame=World)
    with pytest.raises(InvalidTypeError, match="must be a Series"):
        to_table(random((3,)))
    with pytest.raises(InvalidValueError, match="time= must be"):
        to_table(Series(TIMES, random((3,))), time="s")


def test_parts_of_a_state_may_look_like_other_columns(to_table):
    class Odd(State):
        t = ScalarPart()
        pos_x = ScalarPart()
        x = ScalarPart()
        roll_deg = ScalarPart()

    class Clash(State):
        time = ScalarPart()

    series = Series([0], Odd.from_array([[1, 2, 3, 4]]))
    for time in ("duration", "nanoseconds"):
        assert from_dataframe(to_table(series, time=time), Odd) == series
    with pytest.raises(InvalidValueError, match="two columns called 'time'"):
        to_table(Series([0], Clash(time=[1])))


@pytest.mark.parametrize("names", ["w x y z", "x y z w qw", "X x T"])
def test_parts_of_a_state_are_not_taken_for_a_quaternion_or_a_position(to_table, names):
    Parts = type("Parts", (State,), {name: ScalarPart() for name in names.split()})
    series = Series([0], Parts.from_array([np.arange(len(names.split()))]))
    assert from_dataframe(to_table(series), Parts) == series


def test_a_missing_library_is_named(to_table, library, monkeypatch):
    monkeypatch.setitem(sys.modules, library.__name__, None)
    with pytest.raises(MissingExtraError, match=f"pip install '{library.__name__}'"):
        to_table(Series(TIMES, random((3,))))


def test_importing_loads_no_library_of_tables_or_units():
    code = (
        "import sys, framesafe.interop, framesafe.io;"
        "print(sys.modules.keys() & {'pandas', 'polars', 'pint', 'astropy'})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("unit", ["g", "G", "mG"])
def test_a_g_is_not_taken_for_gravity_where_it_may_be_grams_or_gauss(library, unit):
    class Load(State):
        mass = ScalarPart()

    with pytest.raises(InvalidValueError, match=r"has the unit 'm?g'.* left out"):
        from_dataframe(library.DataFrame({"time (s)": [0.0], f"mass ({unit})": [500.0]}), Load)
    field = {"time (s)": [0.0], f"x ({unit})": [0.2], "y": [0.0], "z": [0.0]}
    with pytest.raises(InvalidValueError, match=r"has the unit 'm?g'.* left out"):
        from_dataframe(library.DataFrame(field), Vector, frame=Body)


def test_a_frame_is_checked_before_the_table_is_read():
    with pytest.raises(InvalidTypeError, match=r"^frame must be a frame"):
        from_dataframe(pytest.importorskip("pandas").DataFrame(), Vector, frame="World")


@pytest.mark.parametrize("target", [World, Body], ids=repr)
def test_only_a_square_matrix_is_pointed_to_its_sigmas(target):
    pytest.importorskip("pandas")
    series = Series([0], Matrix.zero(source=World, target=target).reshape(1))
    with pytest.raises(InvalidTypeError, match="to_dict") as caught:
        to_pandas(series)
    assert ("sigmas" in str(caught.value)) == (target is World)
