"""A spacecraft slews on the estimate of a multiplicative Kalman filter, and logs its sigmas.

The filter has a gyro at each step, and a star tracker on a mount at every fifth step.
"""

import numpy as np

from framesafe import AngularVelocity, Frame, Matrix, Part, RotationVector, State, Vector, slerp
from framesafe.kinematics import step
from programs.rotations import EYE, cross, exp, hat, log

TITLE = "a spacecraft's attitude filter with a slew, vs NumPy"
STEPS, DT = 200, 0.1
INERTIA = np.array([[10, 0.5, 0.2], [0.5, 12, 0.3], [0.2, 0.3, 8]])
SLEW, MOUNT, BIAS = (
    np.array([0.3, -0.2, 0.6]),
    np.array([0.0, 1.2, 0.3]),
    np.array([1, -2, 3]) / 1e4,
)
TRACKER_SIGMAS = np.array([2e-5, 2e-5, 1e-4])
FIRST, PROCESS = np.repeat([1e-4, 1e-6], 3), np.repeat([1e-10, 1e-14], 3)
GYRO_NOISE, TRACKER_NOISE = np.random.default_rng(0).normal(size=(2, STEPS, 3))


class Inertial(Frame): ...


class Body(Frame): ...


class Tracker(Frame): ...


class Error(State):
    attitude = Part(Body)
    bias = Part(Body)


def typed():
    start = RotationVector([0, 0, 0], of=Body, relative_to=Inertial)
    goal = RotationVector(SLEW, of=Body, relative_to=Inertial)
    mount = RotationVector(MOUNT, of=Tracker, relative_to=Body)
    J, P, Q = (
        Matrix(INERTIA, source=Body, target=Body),
        *(Matrix.diagonal(variances, Error) for variances in (FIRST, PROCESS)),
    )
    eye, H = Matrix.identity(Error), mount @ Error.attitude
    coupling = Error.attitude.T @ Error.bias
    truth, estimate, bias, sigmas = start, start, Vector.zero(Body), []
    rate = AngularVelocity([0, 0, 0], of=Body, relative_to=Inertial, expressed_in=Body)
    for k in range(STEPS):
        gyro = rate + Vector(BIAS + 1e-4 * GYRO_NOISE[k], Body)
        w = gyro - bias
        estimate, truth = step(estimate, w, DT), step(truth, rate, DT)
        F = eye - (Error.attitude.T @ w.cross_matrix @ Error.attitude + coupling) * DT
        P = F @ P @ F.T + Q
        if k % 5 == 0:
            seen = (truth * mount).plus(Vector(TRACKER_SIGMAS * TRACKER_NOISE[k], Tracker))
            R = Matrix.diagonal(TRACKER_SIGMAS**2, Tracker)
            K = (H @ P @ H.T + R).solve(H @ P).T
            correction = K @ seen.minus(estimate * mount)
            estimate, bias = estimate.plus(correction.attitude), bias + correction.bias
            rest = eye - K @ H
            P = rest @ P @ rest.T + K @ R @ K.T
        command = slerp(start, goal, (1 - np.cos(np.pi * k / STEPS)) / 2)
        torque = command.minus(estimate) * 4 - w.vector * 10
        rate = rate + J.solve(torque - rate.cross(J @ rate)) * DT
        sigmas.append(P.sigmas().array)
    return np.array(sigmas), estimate.as_matrix(source=Body, target=Inertial), bias.xyz


def plain():
    mount, J, P, Q = exp(MOUNT), INERTIA, np.diag(FIRST), np.diag(PROCESS)
    eye, H = np.eye(6), np.hstack([mount.T, np.zeros((3, 3))])
    truth, estimate, bias, rate, sigmas = EYE, EYE, np.zeros(3), np.zeros(3), []
    for k in range(STEPS):
        gyro = rate + BIAS + 1e-4 * GYRO_NOISE[k]
        w = gyro - bias
        estimate, truth = estimate @ exp(w * DT), truth @ exp(rate * DT)
        F = np.eye(6)
        F[:3, :3] -= hat(w) * DT
        F[:3, 3:] = -DT * EYE
        P = F @ P @ F.T + Q
        if k % 5 == 0:
            seen = truth @ mount @ exp(TRACKER_SIGMAS * TRACKER_NOISE[k])
            R = np.diag(TRACKER_SIGMAS**2)
            K = np.linalg.solve(H @ P @ H.T + R, H @ P).T
            correction = K @ log((estimate @ mount).T @ seen)
            estimate, bias = estimate @ exp(correction[:3]), bias + correction[3:]
            rest = eye - K @ H
            P = rest @ P @ rest.T + K @ R @ K.T
        command = exp(SLEW * (1 - np.cos(np.pi * k / STEPS)) / 2)
        torque = log(estimate.T @ command) * 4 - w * 10
        rate = rate + np.linalg.solve(J, torque - cross(rate, J @ rate)) * DT
        sigmas.append(np.sqrt(np.diag(P)))
    return np.array(sigmas), estimate, bias
