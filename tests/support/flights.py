"""Simulated logs with a known truth, and the mistakes that are made in reading them.

The mathematics is written out here, so that it shares nothing with what it tests.
"""

from typing import NamedTuple

import numpy as np

import framesafe
from framesafe import AngularVelocity, EulerAngles, Frame, Quaternion, Series, Vector, sequences
from framesafe.diagnostics import diagnose
from framesafe.sequences import RPY


class Ground(Frame): ...


class Level(Frame, axes="ENU"): ...


class Craft(Frame): ...


MOTIONS = ("handheld", "flying", "hovering", "driving", "still")
SENSORS = ("gyro", "accelerometer", "both")
# Each mistake, and the verdict that is right for it.
MISTAKES = {
    "none": "consistent",
    "clock offset": "consistent",
    "inverted": "inverted",
    "xyzw for wxyz": "wrong order",
    "wxyz for xyzw": "wrong order",
    "yaw first": "wrong order",
    "deg/s for rad/s": "wrong unit",
    "rad/s for deg/s": "wrong unit",
    "degrees for radians": "wrong unit",
    "radians for degrees": "wrong unit",
    "relabelled axes": "other axes",
    "skew mount": "other axes",
}


class Flight(NamedTuple):
    times: np.ndarray
    angles: np.ndarray  # roll, pitch and yaw, as estimated
    sensor_times: np.ndarray
    gyro: np.ndarray
    accelerometer: np.ndarray
    world: type

    def truth(self):
        return EulerAngles(RPY, self.angles, of=Craft, relative_to=self.world).to(Quaternion)


def _wave(rng, size, low, high):
    """A smooth random function of time with about that RMS, between two frequencies."""
    rates = 2 * np.pi * np.exp(rng.uniform(np.log(low), np.log(high), 6))
    phases, weights = rng.uniform(0, 7, 6), rates**-0.5
    weights *= size * np.sqrt(2) / np.linalg.norm(weights)
    return lambda t: np.sin(np.multiply.outer(t, rates) + phases) @ weights


def _turn(axis, angle):
    matrix = np.zeros((*np.shape(angle), 3, 3))
    i, j = (axis + 1) % 3, (axis + 2) % 3
    matrix[..., axis, axis] = 1
    matrix[..., i, i] = matrix[..., j, j] = np.cos(angle)
    matrix[..., j, i], matrix[..., i, j] = np.sin(angle), -np.sin(angle)
    return matrix


def _to_world(angles):
    roll, pitch, yaw = np.moveaxis(angles, -1, 0)
    return _turn(2, yaw) @ _turn(1, pitch) @ _turn(0, roll)


def fly(motion, seed, seconds=None):
    """A log with bias, noise, errors of scale and alignment, latency and drift."""
    rng = np.random.default_rng([seed, MOTIONS.index(motion)])
    seconds = seconds or np.exp(rng.uniform(np.log(5), np.log(60)))
    # The RMS of the tilt and of the heading in degrees, and the band of each in Hz.
    tilt, tilt_band, heading, heading_band = {
        "handheld": (rng.uniform(10, 35), (0.1, 1.5), rng.uniform(15, 70), (0.05, 1)),
        "flying": (rng.uniform(5, 20), (0.05, 1), rng.uniform(15, 90), (0.02, 0.4)),
        "hovering": (rng.uniform(0.3, 3), (0.2, 2), rng.uniform(0.1, 2), (0.05, 0.5)),
        "driving": (rng.choice([0, 0.2, 1]), (0.1, 2), rng.uniform(15, 90), (0.01, 0.2)),
        "still": (0, (1, 2), 0, (1, 2)),
    }[motion]
    waves = [_wave(rng, np.radians(tilt), *tilt_band) for _ in "xy"]
    waves.append(_wave(rng, np.radians(heading), *heading_band))
    start = np.array([*rng.normal(0, 0.02, 2) * (tilt > 0), rng.choice([0, rng.uniform(-3, 3)])])

    def angles(t):
        return start + np.stack([wave(t) for wave in waves], -1)

    t = np.arange(0, seconds, 1 / rng.choice([50, 100, 200]))
    before, now, after = (_to_world(angles(t + dt)) for dt in (-1e-4, 0, 1e-4))
    spin = now.swapaxes(1, 2) @ (after - before) / 2e-4
    gyro = spin[:, [2, 0, 1], [1, 2, 0]]
    force = 9.81 * now[:, 2]
    if motion in ("flying", "hovering"):  # thrust and drag, which do not show the tilt
        drag, velocity = rng.uniform(0, 0.6), np.zeros((len(t), 2))
        push = 9.81 * np.clip(now[:, :2, 2] / now[:, 2:, 2], -2, 2)
        for n in range(1, len(t)):
            velocity[n] = velocity[n - 1] + (push[n] - drag * velocity[n - 1]) * t[1]
        force += np.einsum("nij,ni->nj", now[:, :2], push - drag * velocity)
    elif motion == "driving":
        force[:, 0] += _wave(rng, 1, 0.02, 0.3)(t)
        force[:, 1] += np.clip(rng.uniform(1, 15) * gyro[:, 2], -5, 5)
    elif motion == "handheld":
        force += np.stack([_wave(rng, rng.uniform(0.1, 1.2), 0.3, 3)(t) for _ in "xyz"], -1)

    def measured(true, bias, noise):
        skew = _to_world(rng.normal(0, np.radians(1), 3)) * rng.normal(1, 0.015, 3)
        noise *= 10 ** rng.uniform(-1.5, 0)
        return true @ skew + rng.normal(0, bias, 3) + rng.normal(0, noise, true.shape)

    times = np.arange(0.01, seconds, 1 / rng.choice([10, 30, 100]))
    estimate = angles(times - rng.uniform(0, 0.03))
    estimate += rng.normal(0, np.radians(0.2) * 10 ** rng.uniform(-2, 0), estimate.shape)
    estimate += np.stack([_wave(rng, np.radians(0.5), 0.005, 0.05)(times) for _ in "xyz"], -1)
    estimate = (estimate + np.pi) % (2 * np.pi) - np.pi
    world = (Ground, Level)[rng.integers(2)]
    return Flight(times, estimate, t, measured(gyro, 0.03, 0.05), measured(force, 0.1, 1), world)


def misread(flight, mistake, sensors="both", seed=0):
    """The arguments of `diagnose`, as someone who made that mistake would pass them."""
    rng = np.random.default_rng([seed, 1])
    times, angles, sensor_times, gyro, force, world = flight
    frames, truth = {"of": Craft, "relative_to": world}, flight.truth()
    values = {
        "inverted": lambda: Quaternion(wxyz=truth.wxyz * [1, -1, -1, -1], **frames),
        "xyzw for wxyz": lambda: Quaternion(wxyz=truth.xyzw, **frames),
        "wxyz for xyzw": lambda: Quaternion(xyzw=truth.wxyz, **frames),
        "yaw first": lambda: EulerAngles(RPY, angles[:, ::-1], **frames).to(Quaternion),
        "degrees for radians": lambda: EulerAngles(RPY, np.degrees(angles), **frames),
        "radians for degrees": lambda: EulerAngles(RPY, angles, **frames, degrees=True),
    }.get(mistake, lambda: truth)()
    gyro = gyro * {"deg/s for rad/s": 180 / np.pi, "rad/s for deg/s": np.pi / 180}.get(mistake, 1)
    axes = np.eye(3)
    while mistake == "relabelled axes" and abs(np.trace(axes)) == 3:
        axes = np.eye(3)[rng.permutation(3)] * rng.choice([-1, 1], 3)
    while mistake == "skew mount" and np.trace(axes) > 1 + 2 * np.cos(np.radians(45)):
        axes = _to_world(rng.uniform(-3, 3, 3))
    if mistake == "clock offset":
        sensor_times = sensor_times + rng.choice([-0.3, 0.7, -2, 1.7e9])
    arguments = {"attitudes": Series(times, values)}
    if sensors != "accelerometer":
        rates = AngularVelocity(gyro @ axes, **frames, expressed_in=Craft)
        arguments["rates"] = Series(sensor_times, rates)
    if sensors != "gyro":
        arguments["accelerations"] = Series(sensor_times, Vector(force @ axes, Craft))
    return arguments


def follow(remedy, arguments):
    """The arguments of `diagnose` after running its advice as a user would."""
    names = {**vars(framesafe), **vars(sequences), **globals(), **arguments}
    exec(remedy, names)
    return {name: names[name] for name in arguments}


def error(attitudes, flight):
    """The RMS angle from the truth, in degrees."""
    angles = attitudes.values.angle_to(flight.truth())
    return np.degrees(np.sqrt(np.mean(np.square(angles))))


def trial(motion, sensors, seed, seconds=None):
    """The mistake that the seed stands for, and the score of `diagnose` on it.

    A verdict is "wrong" if it names another fault, accepts wrong labels, rejects right ones, or
    gives remedies of which none leads to within 10 degrees of the true attitudes.
    """
    flight, mistake = fly(motion, seed, seconds), list(MISTAKES)[seed % len(MISTAKES)]
    arguments = misread(flight, mistake, sensors, seed)
    found = diagnose(**arguments)
    expected = "consistent" if "/s" in mistake and sensors == "accelerometer" else MISTAKES[mistake]
    if found.is_mislabelled and expected == "consistent":
        return mistake, "wrong"
    if found.verdict in ("inconclusive", "unexplained"):
        return mistake, "rejected" if found.is_mislabelled else "inconclusive"
    mended = [follow(remedy, arguments) for remedy in found.remedies] or [arguments]
    is_true = min(error(one["attitudes"], flight) for one in mended) < 10
    return mistake, "right" if found.verdict == expected and is_true else "wrong"
