"""An error-state Kalman filter for attitude and gyro bias, with a frame on every matrix.

    python kalman_filter.py [imu0.csv truth.csv]

The files are EuRoC's IMU log and ground truth. Without them, the motion is made up.
"""

import sys
from math import radians
from typing import NamedTuple

import numpy as np

from framesafe import (
    AngularVelocity,
    EulerAngles,
    Frame,
    Matrix,
    Part,
    Quaternion,
    Series,
    State,
    Vector,
    stack,
)
from framesafe.io import read_attitudes, read_rates, read_vectors
from framesafe.kinematics import differentiate, step
from framesafe.sequences import RPY


class World(Frame): ...


class Imu(Frame): ...


class Error(State):
    """The truth is `attitude.plus(error.attitude)` and `bias + error.bias`.

    In World, the heading is one fixed axis, which gravity can never seem to measure.
    """

    attitude = Part(World)
    bias = Part(Imu)


class Estimate(NamedTuple):
    attitude: Quaternion[World, Imu]
    bias: Vector[Imu]
    covariance: Matrix[Error, Error]


class Logs(NamedTuple):
    gyro: Series[AngularVelocity[World, Imu, Imu]]
    force: Series[Vector[Imu]]
    true_attitude: Series[Quaternion[World, Imu]]
    true_bias: Series[Vector[Imu]]


GYRO_NOISE = 1e-3  # rad/s per root hertz
BIAS_WALK = 2e-5  # rad/s per root second
# m/s^2. Manoeuvres are the noise: only about 1.2, but each lasts for dozens of samples.
FORCE_NOISE = 7.0

AT_REST = Vector([0, 0, 9.81], World)  # what an accelerometer feels
IDENTITY = Matrix.identity(Error)
ATTITUDE, BIAS = Error.attitude.T @ Error.attitude, Error.bias.T @ Error.bias
FIRST_COVARIANCE = ATTITUDE * radians(1) ** 2 + BIAS * 0.1**2
PROCESS_NOISE = ATTITUDE * GYRO_NOISE**2 + BIAS * BIAS_WALK**2
MEASUREMENT_NOISE = Matrix.identity(Imu) * FORCE_NOISE**2
TILT = AT_REST.cross_matrix @ Error.attitude


def predict(estimate: Estimate, gyro: AngularVelocity[World, Imu, Imu], dt: float) -> Estimate:
    attitude, bias, p = estimate
    f = IDENTITY - Error.attitude.T @ attitude.inverse() @ Error.bias * dt
    turned = step(attitude, gyro.minus_bias(bias), dt)
    return Estimate(turned, bias, f @ p @ f.T + PROCESS_NOISE * dt)


def correct(estimate: Estimate, force: Vector[Imu]) -> Estimate:
    attitude, bias, p = estimate
    h = attitude @ TILT
    shared = p @ h.T
    gain = shared @ (h @ shared + MEASUREMENT_NOISE).inverse()
    error = gain @ (force - attitude @ AT_REST)
    rest = IDENTITY - gain @ h
    p = rest @ p @ rest.T + gain @ MEASUREMENT_NOISE @ gain.T  # Joseph's form
    return Estimate(attitude.plus(error.attitude), bias + error.bias, p)


def run(logs: Logs) -> Estimate:
    """A batch of estimates, one for each sample. The filter is told only the first attitude."""
    track = [Estimate(logs.true_attitude[0], Vector([0, 0, 0], Imu), FIRST_COVARIANCE)]
    intervals = map(float, np.diff(logs.gyro.elapsed))  # To mypy, an array's items are Any.
    for gyro, force, dt in zip(logs.gyro, logs.force[1:], intervals, strict=False):
        track.append(correct(predict(track[-1], gyro, dt), force))
    return Estimate(
        stack(estimate.attitude for estimate in track),
        stack(estimate.bias for estimate in track),
        stack(estimate.covariance for estimate in track),
    )


def true_error(track: Estimate, logs: Logs) -> Error:
    turn = logs.true_attitude.values.minus(track.attitude)
    return Error(attitude=track.attitude.inverse() @ turn, bias=logs.true_bias.values - track.bias)


def read_logs(imu_path: str, truth_path: str) -> Logs:
    gyro = read_rates(imu_path, of=Imu, relative_to=World, expressed_in=Imu)
    force = read_vectors(imu_path, Imu, columns={axis: f"a_RS_S_{axis}" for axis in "xyz"})
    attitude = read_attitudes(truth_path, of=Imu, relative_to=World)
    bias = read_vectors(truth_path, Imu, columns={axis: f"b_w_RS_S_{axis}" for axis in "xyz"})
    gyro = gyro.between(attitude.times[0], attitude.times[-1])
    times = gyro.times
    return Logs(
        gyro,
        Series(times, force.at(times)),
        Series(times, attitude.at(times)),
        Series(times, bias.at(times)),
    )


def made_up_logs() -> Logs:
    rng = np.random.default_rng(0)
    seconds, dt = np.linspace(0, 20, 4001, retstep=True)
    angles = np.sin(np.outer(seconds, [0.9, 0.6, 0.2])) * [25, 15, 90]
    attitude = EulerAngles(RPY, angles, of=Imu, relative_to=World, degrees=True)
    truth = Series(seconds, attitude.to(Quaternion))
    bias = Vector(np.broadcast_to([0.01, -0.02, 0.08], angles.shape), Imu)
    noise = Vector(rng.normal(0, GYRO_NOISE / np.sqrt(dt), angles.shape), Imu)
    gyro = differentiate(truth).values.plus(bias + noise)
    force = attitude @ AT_REST + Vector(rng.normal(0, FORCE_NOISE, angles.shape), Imu)
    return Logs(Series(seconds, gyro), Series(seconds, force), truth, Series(seconds, bias))


def main(arguments: list[str]) -> None:
    logs = read_logs(*arguments) if arguments else made_up_logs()
    track = run(logs)
    error, sigma = true_error(track, logs), track.covariance.sigmas()
    tilt = (track.attitude @ AT_REST).angle_to(logs.true_attitude.values @ AT_REST)
    # The normalised squared error: where the covariance is honest, its mean is the state's size.
    nees = error.dot(track.covariance.solve(error))

    tilt_sigma = np.hypot(sigma.attitude.expect(World).x, sigma.attitude.expect(World).y)
    angles = np.degrees(np.column_stack([tilt, tilt_sigma, error.bias.norm, sigma.bias.norm]))
    table = np.column_stack([logs.gyro.elapsed, angles, nees])
    print("      time  tilt, deg     sigma  bias, deg/s   sigma      NEES")
    for row in table[:: max(1, len(table) // 8)]:
        print("{:10.1f}{:11.2f}{:10.2f}{:13.2f}{:8.2f}{:10.1f}".format(*row))
    rms = np.sqrt(np.mean(angles**2, axis=0))
    print(f"RMS tilt {rms[0]:.2f} deg, sigma {rms[1]:.2f}; mean NEES {np.mean(nees):.1f} of 6")


if __name__ == "__main__":
    main(sys.argv[1:])
