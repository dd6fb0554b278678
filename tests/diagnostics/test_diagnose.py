import lzma
import pickle
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from support import Camera, near
from support.flights import (
    MISTAKES,
    MOTIONS,
    SENSORS,
    Craft,
    Ground,
    Level,
    error,
    fly,
    follow,
    misread,
    trial,
)

from framesafe import (
    AngularVelocity,
    EulerAngles,
    Frame,
    Point,
    Quaternion,
    Series,
    Transform,
    Vector,
)
from framesafe.diagnostics import diagnose
from framesafe.errors import FrameMismatchError, InvalidTypeError, InvalidValueError
from framesafe.frames import NED
from framesafe.io import read_accelerations, read_attitudes, read_rates
from framesafe.kinematics import differentiate
from framesafe.sequences import RPY, IntrinsicXYZ, IntrinsicZXZ

FLIGHT = fly("handheld", 5, seconds=12)._replace(world=Ground)
FRAMES = {"of": Craft, "relative_to": Ground}


def log(flight=FLIGHT, sensors="both", **changes):
    return misread(flight._replace(**changes), "none", sensors)


def mends(arguments, verdict, flight=FLIGHT):
    """Checks the verdict, and that its one remedy leads to "consistent" and to the truth."""
    found = diagnose(**arguments)
    assert (found.verdict, found.is_mislabelled) == (verdict, verdict != "consistent")
    (remedy,) = found.remedies or [""]
    assert all(line in str(found) for line in remedy.splitlines())
    mended = follow(remedy, arguments)
    again = diagnose(**mended)
    assert again.verdict == "consistent"
    assert abs(again.clock_offset) < 0.03
    assert error(mended["attitudes"], flight) < 1e-9
    return found, mended


def same_sensors(mended, tolerance):
    for name, series in log().items():
        if name != "attitudes" and name in mended:
            size = series.values.xyz.std()
            near(mended[name].values.xyz, series.values.xyz, tolerance * size)
            near(mended[name].seconds, series.seconds, 0.04)


@pytest.mark.parametrize("mistake", MISTAKES)
def test_each_mistake_is_named_and_its_remedy_gives_the_truth(mistake):
    _, mended = mends(misread(FLIGHT, mistake), MISTAKES[mistake])
    same_sensors(mended, 0.3 if mistake == "skew mount" else 1e-12)


@pytest.mark.parametrize("mistake", [name for name in MISTAKES if "/s" not in name])
def test_an_accelerometer_will_do_for_a_body_that_tilts(mistake):
    flight = FLIGHT._replace(world=Level)
    arguments = misread(flight, mistake, "accelerometer")
    found = diagnose(**arguments)
    assert found.verdict == MISTAKES[mistake]
    mended = follow((*found.remedies, "")[0], arguments)
    assert "not the heading" in " ".join(str(diagnose(**mended)).split())
    assert error(mended["attitudes"], flight) < 1e-9


def with_attitudes(values, sensors="both"):
    return log(sensors=sensors) | {"attitudes": Series(FLIGHT.times, values)}


def test_an_order_and_an_inversion_together_need_the_accelerometer():
    conjugate = FLIGHT.truth().xyzw * [-1, -1, -1, 1]
    mends(with_attitudes(Quaternion(wxyz=conjugate, **FRAMES)), "wrong order")
    arguments = with_attitudes(Quaternion(wxyz=conjugate, **FRAMES), "gyro")
    found = diagnose(**arguments)
    assert (found.verdict, found.is_mislabelled) == ("inconclusive", True)
    errors = sorted(error(follow(one, arguments)["attitudes"], FLIGHT) for one in found.remedies)
    assert errors[0] < 1e-9 < 45 < errors[1]


def test_two_faults_and_an_offset_are_found_together():
    arguments = misread(
        FLIGHT._replace(gyro=np.degrees(FLIGHT.gyro), sensor_times=FLIGHT.sensor_times - 1.5),
        "inverted",
    )
    found, mended = mends(arguments, "inverted")
    assert "deg/s, but was taken for rad/s" in " ".join(str(found).split())
    same_sensors(mended, 1e-12)


def test_other_sequences_and_swapped_angles():
    truth = FLIGHT.truth()
    for radians, sequence in (
        (truth.to(IntrinsicXYZ).radians, RPY),
        (FLIGHT.angles[:, [1, 0, 2]], RPY),
        (truth.to(IntrinsicZXZ).radians[:, ::-1], IntrinsicZXZ),
    ):
        mends(with_attitudes(EulerAngles(sequence, radians, **FRAMES)), "wrong order")


def test_rates_in_the_axes_of_the_world():
    arguments = log(sensors="gyro")
    rates = arguments["rates"].between(*arguments["attitudes"].times[[0, -1]])
    in_world = arguments["attitudes"].at(rates.times).inverse() @ rates.values
    arguments["rates"] = rates.with_values(in_world.retag(**FRAMES, expressed_in=Craft))
    _, mended = mends(arguments, "other axes")
    shift = diagnose(**arguments).clock_offset
    again = mended["rates"][5:-5]
    assert np.std(again.values.xyz - rates.at(again.seconds - shift).xyz) < 0.1 * FLIGHT.gyro.std()


@pytest.mark.parametrize("name", ["gyro", "accelerometer"])
def test_one_sensor_alone_may_have_other_axes(name):
    swapped = {name: getattr(FLIGHT, name)[:, [1, 0, 2]] * [1, 1, -1]}
    level = FLIGHT._replace(world=Level)
    found, mended = mends(log(level, **swapped), "other axes", level)
    assert f"The {name} has other axes" in str(found)
    same_sensors(mended, 1e-12)
    # Without declared axes, nothing gives the accelerometer's sign.
    assert len(diagnose(**log(**swapped)).remedies) == 1 + (name == "accelerometer")


@pytest.mark.parametrize("name", ["times", "sensor_times"])
@pytest.mark.parametrize("factor", [1000, 0.001])
def test_a_wrong_unit_of_time_in_one_series(name, factor):
    _, mended = mends(log(**{name: getattr(FLIGHT, name) * factor}), "wrong unit")
    near(mended["attitudes"].seconds, FLIGHT.times, 1e-5)
    same_sensors(mended, 1e-12)


@pytest.mark.parametrize("factor", [1000, 16.4])
def test_a_fast_gyro_and_slow_clocks_are_both_offered(factor):
    slow = {"times": FLIGHT.times * factor, "sensor_times": FLIGHT.sensor_times * factor}
    for right, arguments in enumerate([log(gyro=FLIGHT.gyro * factor), log(**slow)]):
        found = diagnose(**arguments)
        assert (found.verdict, len(found.remedies)) == ("wrong unit", 2)
        mended = follow(found.remedies[right], arguments)
        assert diagnose(**mended).verdict == "consistent"
        near(mended["attitudes"].seconds, FLIGHT.times, 0.5)
        near(mended["rates"].values.xyz, FLIGHT.gyro, 0.3)


def test_declared_axes_are_held_against_gravity():
    found = diagnose(**log(world=NED))
    assert found.verdict == "other axes"
    assert "NED is declared as NED, but up is along" in " ".join(str(found).split())
    assert found.remedies[0].endswith('# In place of NED, use a frame with axes such as "ENU".')
    assert diagnose(**log(world=Level)).verdict == "consistent"
    assert diagnose(**follow(found.remedies[1], log(world=NED))).verdict == "consistent"


def test_without_declared_axes_any_vertical_will_do():
    y_up = EulerAngles(RPY, [-90, 0, 0], of=Ground, relative_to=Ground, degrees=True)
    found = diagnose(**with_attitudes(y_up.then(FLIGHT.truth())))
    assert found.verdict == "consistent"
    assert "Up is along +y in Ground" in " ".join(str(found).split())


@pytest.mark.parametrize("offset", [0.04, -0.35, 3, -1.7e9])
def test_the_offset_of_the_clocks_is_measured(offset):
    latency = diagnose(**log()).clock_offset
    found = diagnose(**log(sensor_times=FLIGHT.sensor_times - offset + latency))
    assert found.verdict == "consistent"
    near(found.clock_offset, offset, 0.012)


def test_bias_gaps_jumps_and_flipped_signs_do_no_harm():
    angles = FLIGHT.angles + np.where(FLIGHT.times > 3, 1.5, 0)[:, np.newaxis] * [0, 0, 1]
    arguments = log(angles=angles, gyro=FLIGHT.gyro + 0.15)
    signs = np.random.default_rng(0).choice([-1, 1], (len(angles), 1))
    q = Quaternion(wxyz=arguments["attitudes"].values.wxyz * signs, **FRAMES)
    arguments["attitudes"] = Series(FLIGHT.times, q)[np.abs(FLIGHT.times - 6) > 0.7]
    arguments["rates"] = arguments["rates"][np.abs(FLIGHT.sensor_times - 9) > 0.7]
    found = diagnose(**arguments)
    assert found.verdict == "consistent"
    assert "jumps of the attitude were left out: 1." in " ".join(str(found).split())


def test_attitudes_that_a_faster_logger_repeats():
    latest = FLIGHT.times.searchsorted(FLIGHT.times // 0.25 * 0.25)
    assert diagnose(**log(angles=FLIGHT.angles[latest])).verdict == "consistent"


def test_another_run_is_unexplained():
    other = fly("handheld", 8, seconds=12)
    wandering = np.sin(np.outer(FLIGHT.sensor_times, [1.1, 1.7, 2.3]))
    wandering /= np.linalg.norm(wandering + 1e-9, axis=1, keepdims=True)
    for arguments in (
        log(other, times=FLIGHT.times, angles=FLIGHT.angles),
        log(accelerometer=wandering),
    ):
        found = diagnose(**arguments)
        assert (found.verdict, found.is_mislabelled, found.remedies) == ("unexplained", True, ())


T, SPARSE = np.arange(0, 10, 0.02), np.arange(0, 100, 2.0)


def on_a_plane(yaw, rate, force=(0, 0, 9.8), t=T):
    angles = EulerAngles(RPY, np.outer(yaw + 0 * t, [0, 0, 1]), **FRAMES).to(Quaternion)
    rates = AngularVelocity(np.outer(rate + 0 * t, [0, 0, 1]), **FRAMES, expressed_in=Craft)
    return diagnose(
        *(Series(t, v) for v in (angles, rates, Vector(np.outer(1 + 0 * t, force), Craft)))
    )


@pytest.mark.parametrize(
    ("found", "words"),
    [
        (lambda: on_a_plane(np.sin(2 * T), 2 * np.cos(2 * T)), "cannot rule out other axes."),
        (lambda: on_a_plane(0, 0), "varies too little"),
        (lambda: on_a_plane(0.2 * T, -0.2), "varies too little"),  # or else it is a bias
        (lambda: on_a_plane(0.01 * T**2, 0.05 * T), "varies too little"),  # a filter settles
        (lambda: on_a_plane(0, 0, (0, 0, 0)), "must include gravity"),
        (lambda: on_a_plane(0, 0, t=T[:50]), "too short"),
        (lambda: on_a_plane(0, 0, t=T[:1]), "too short"),
        (lambda: on_a_plane(np.sin(2 * SPARSE), 2 * np.cos(2 * SPARSE), t=SPARSE), "too far apart"),
    ],
)
def test_what_cannot_be_told_is_inconclusive(found, words):
    found = found()
    assert (found.verdict, found.is_mislabelled, found.remedies) == ("inconclusive", False, ())
    assert words in " ".join(str(found).split())


def test_an_accelerometer_that_stays_on_one_axis_convicts_no_aerobatics():
    angles = EulerAngles(RPY, np.sin(np.outer(T, [1.1, 1.7, 0.5])) * 3, **FRAMES)
    thrust = Vector(np.outer(1 + 0 * T, [0, 0, 1]), Craft)
    found = diagnose(Series(T, angles), accelerations=Series(T, thrust))
    assert (found.verdict, found.is_mislabelled) == ("inconclusive", False)


def test_an_offset_in_a_motion_that_repeats_is_not_taken_for_other_axes():
    attitudes = Series(2 * T, EulerAngles(RPY, np.sin(np.outer(2 * T, [1, 2, 3])) / 2, **FRAMES))
    found = diagnose(attitudes, Series(2 * T + 0.7, differentiate(attitudes).values))
    assert found.verdict == "consistent"
    near(found.clock_offset, -0.7, 1e-3)


def test_on_a_plane_an_inversion_looks_like_a_gyro_upside_down():
    found = on_a_plane(-np.sin(T**1.5), 1.5 * T**0.5 * np.cos(T**1.5))
    assert (found.verdict, found.is_mislabelled) == ("inconclusive", True)
    assert "those of Ground relative to Craft" in str(found)
    assert "its x, y, -z" in str(found)


@pytest.mark.parametrize("motion", MOTIONS)
def test_no_verdict_on_simulated_logs_is_wrong(motion):
    scores = [trial(motion, SENSORS[(seed + len(motion)) % 3], seed, 10)[1] for seed in range(12)]
    assert "wrong" not in scores
    assert scores.count("right") >= {"handheld": 11, "flying": 8, "still": 0}.get(motion, 3)


@cache
def recording(data, attitudes, sensors):
    return (
        read_attitudes(data / attitudes, **FRAMES),
        read_rates(data / sensors, **FRAMES, expressed_in=Craft),
        read_accelerations(data / sensors, Craft),
    )


RECORDINGS = [
    ("imu/euroc_V1_02_groundtruth_40hz.csv", "imu/euroc_V1_02_imu0.csv"),
    ("imu/ximu3_quaternion.csv", "imu/ximu3_inertial.csv"),
    ("px4/auav_x21_sample_cut.ulg", "px4/auav_x21_sample_cut.ulg"),
]


@pytest.mark.parametrize("files", RECORDINGS, ids=["EuRoC", "x-IMU3", "PX4"])
def test_real_recordings_pass_and_fail_once_they_are_misread(data, files):
    if files[0].endswith("ulg"):
        pytest.importorskip("pyulog")
    attitudes, *sensors = recording(data, *files)
    q = attitudes.values
    for verdict, values in (
        ("consistent", q),
        ("inverted", Quaternion(wxyz=q.inverse().wxyz, **FRAMES)),
        ("wrong order", Quaternion(wxyz=q.xyzw, **FRAMES)),
    ):
        for count in (1, 2):
            assert diagnose(attitudes.with_values(values), *sensors[:count]).verdict == verdict


def test_the_ngimu_is_inverted(data):
    attitudes, *sensors = recording(data, "imu/ngimu_quaternion.csv", "imu/ngimu_sensors.csv")
    mended = attitudes.with_values(Quaternion(wxyz=attitudes.values.inverse().wxyz, **FRAMES))
    for count in (1, 2):
        assert diagnose(attitudes, *sensors[:count]).verdict == "inverted"
        assert diagnose(mended, *sensors[:count]).verdict == "consistent"


def test_a_filter_that_settles_after_a_shake_convicts_nobody(data):
    attitudes, rates, _ = recording(data, "imu/ngimu_quaternion.csv", "imu/ngimu_sensors.csv")
    mended = attitudes.with_values(Quaternion(wxyz=attitudes.values.inverse().wxyz, **FRAMES))
    for start in (2.5, 3, 3.25):
        for length in (3, 6):
            assert not diagnose(mended.between(start, start + length), rates).is_mislabelled


def test_arguments_that_do_not_fit_are_refused():
    attitudes, rates, accelerations = log().values()
    poses = attitudes.with_values(Transform(attitudes.values, Point.origin(Ground)))
    elsewhere = accelerations.with_values(Vector(FLIGHT.accelerometer, Camera))
    for arguments, kind, words in (
        ((attitudes,), InvalidTypeError, "rates="),
        ((attitudes.values, rates), InvalidTypeError, "must be a Series"),
        ((poses, rates), InvalidTypeError, r"poses\.values\.attitude"),
        ((attitudes, accelerations), InvalidTypeError, "AngularVelocity"),
        ((attitudes[:0], rates), InvalidValueError, "1 or more"),
        ((attitudes, None, elsewhere), FrameMismatchError, r"must be Vector\[Craft\]"),
        ((attitudes, rates.with_values(rates.values * 1e200)), InvalidValueError, "beyond"),
    ):
        with pytest.raises(kind, match=words):
            diagnose(*arguments)


def test_remedies_work_for_named_frames_and_survive_pickling():
    flight = FLIGHT._replace(world=Frame.named("map frame"))
    arguments = misread(flight, "inverted")
    found, _ = mends(arguments, "inverted", flight)
    copy = pickle.loads(pickle.dumps(found))
    assert (copy.verdict, copy.remedies, str(copy)) == (found.verdict, found.remedies, str(found))


def test_a_pickle_of_version_0_2_still_loads():
    pytest.importorskip("numpy", minversion="2")  # it holds arrays that NumPy 2 pickled
    stored = Path(__file__).with_name("diagnosis_0_2.pickle.xz").read_bytes()
    found, remedies, text = pickle.loads(lzma.decompress(stored))
    assert (found.verdict, found.remedies, str(found)) == ("inverted", remedies, text)


def test_the_picture_shows_the_misfit_and_its_cure():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    figure = diagnose(**misread(FLIGHT, "inverted")).plot()
    misfits = {}
    for ax in figure.axes[:4]:
        sensor, predicted = (line.get_ydata() for line in ax.lines)
        misfits[ax.get_title()] = np.nanstd(sensor - predicted) / np.nanstd(sensor)
    pyplot.close(figure)
    for name in ("Gyro", "Accelerometer"):
        assert misfits[f"{name}, mended"] < 0.3 < 0.8 < misfits[f"{name}, as labelled"]
    with pytest.raises(InvalidValueError, match=r"nothing to draw\. The log is too short"):
        on_a_plane(0, 0, t=T[:1]).plot()


def test_importing_it_does_not_load_matplotlib():
    code = "import sys, framesafe.diagnostics; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def with_up(flight, angles):
    """The same flight in a world that is tilted by those angles, and declares no axes."""
    tilt = EulerAngles(RPY, angles, of=Ground, relative_to=Ground, degrees=True)
    flight = flight._replace(world=Ground)
    return flight._replace(angles=tilt.then(flight.truth()).to(RPY).radians)


X_AND_Y_UP = [[0, 90, 0], [-90, 0, 0]]


@pytest.mark.parametrize("angles", X_AND_Y_UP)
@pytest.mark.parametrize("mistake", ["inverted", "xyzw for wxyz", "wxyz for xyzw"])
@pytest.mark.parametrize("seed", [0, 1])
def test_a_car_in_a_world_with_x_or_y_up_is_offered_its_true_fault(angles, mistake, seed):
    flight = with_up(fly("driving", seed, 20), angles)
    arguments = misread(flight, mistake)
    found = diagnose(**arguments)
    assert found.verdict in (MISTAKES[mistake], "inconclusive")
    assert len(found.remedies) <= 4
    # Remedies whose attitudes are within 10 degrees count as one, so either may be listed.
    assert min(error(follow(one, arguments)["attitudes"], flight) for one in found.remedies) < 10


@pytest.mark.parametrize("angles", X_AND_Y_UP)
def test_x_or_y_up_costs_a_drone_no_verdict(angles):
    flight = with_up(fly("flying", 0, 20), angles)
    assert diagnose(**log(flight)).verdict == "consistent"
    mends(misread(flight, "inverted"), "inverted", flight)


def test_a_shortened_list_of_remedies_says_so():
    found = diagnose(**misread(fly("driving", 0, 20), "inverted", "gyro"))
    assert len(found.remedies) == 4
    assert "Only 4 are listed, and the right one may be missing" in " ".join(str(found).split())


@pytest.mark.parametrize("motion", ["handheld", "flying", "driving"])
@pytest.mark.parametrize("sensors", ["gyro", "both"])
def test_radians_taken_for_degrees_in_both_the_angles_and_the_gyro_do_not_pass(motion, sensors):
    flight = fly(motion, 1, 20)
    arguments = misread(
        flight._replace(gyro=np.radians(flight.gyro)), "radians for degrees", sensors
    )
    assert diagnose(**arguments).verdict in ("wrong unit", "inconclusive")


@pytest.mark.parametrize(
    ("yaw", "rate", "words"),
    [
        (0.3, np.sin(2 * T), "The attitude never changes, though the gyro turns."),
        (np.sin(2 * T), 0, "The gyro never changes, though the attitude turns."),
        (1e-4 * np.sin(1e3 * T**2), np.sin(2 * T), "The attitude's rate of turn varies too little"),
    ],
)
def test_the_signal_that_stands_still_is_named(yaw, rate, words):
    found = on_a_plane(yaw, rate)
    assert found.verdict == "inconclusive"
    assert words in " ".join(str(found).split())
