"""Lee's geometric controller flies a circle. It works in NED and FRD, the plant in ENU and FLU."""

import numpy as np

from framesafe import DCM, AngularVelocity, Frame, Matrix, Point, Quaternion, RotationVector, Vector
from framesafe.frames import ENU, FLU, FRD, NED, axis_change
from framesafe.kinematics import step
from programs.rotations import cross, exp, log

TITLE = "a quadrotor's geometric controller, vs NumPy"
STEPS, DT, MASS, G = 200, 0.005, 1.5, 9.81
INERTIA = np.array([0.02, 0.02, 0.04])


class Desired(Frame): ...


def typed():
    def control(t, position, velocity, enu_flu, gyro):
        enu_ned, flu_frd = axis_change(ENU, NED), axis_change(FLU, FRD)
        attitude = enu_ned.inverse() * enu_flu * flu_frd
        rate = flu_frd @ gyro.vector
        goal = Point([2 * np.cos(t), 2 * np.sin(t), 3], ENU)
        goal_velocity = Vector([-2 * np.sin(t), 2 * np.cos(t), 0], ENU)
        push = enu_ned @ ((goal - position) * 6 + (goal_velocity - velocity) * 4)
        force = (push - Vector([0, 0, G], NED)) * MASS
        heading = Vector([np.cos(0.5 * t), np.sin(0.5 * t), 0], NED)
        desired = DCM.from_axes(z=-force, x=heading, exact="z", of=Desired)
        error = (attitude.inverse() * desired).to(RotationVector).vector
        J = Matrix.diagonal(INERTIA, FRD)
        torque = error * 2 - rate * 0.3 + rate.cross(J @ rate)
        return -force.dot(attitude * Vector([0, 0, 1], FRD)), flu_frd * torque

    position, velocity = Point([2, 0, 2.5], ENU), Vector.zero(ENU)
    attitude = Quaternion.aligned(of=FLU, relative_to=ENU)
    gyro = AngularVelocity([0, 0, 0], of=FLU, relative_to=ENU, expressed_in=FLU)
    J, track = Matrix.diagonal(INERTIA, FLU), []
    for t in np.arange(STEPS) * DT:
        thrust, torque = control(t, position, velocity, attitude, gyro)
        acceleration = attitude * Vector([0, 0, thrust], FLU) / MASS - Vector([0, 0, G], ENU)
        gyro = gyro + J.solve(torque - gyro.cross(J @ gyro)) * DT
        velocity = velocity + acceleration * DT
        position = position + velocity * DT
        attitude = step(attitude, gyro, DT)
        track.append(position.xyz)
    return np.array(track), attitude.as_matrix(source=FLU, target=ENU)


def plain():
    ned_enu, frd_flu = np.array([[0.0, 1, 0], [1, 0, 0], [0, 0, -1]]), np.diag([1.0, -1, -1])

    def control(t, position, velocity, enu_flu, gyro):
        R, rate = ned_enu @ enu_flu @ frd_flu.T, frd_flu @ gyro
        goal = np.array([2 * np.cos(t), 2 * np.sin(t), 3])
        goal_velocity = np.array([-2 * np.sin(t), 2 * np.cos(t), 0])
        push = ned_enu @ ((goal - position) * 6 + (goal_velocity - velocity) * 4)
        force = (push - np.array([0, 0, G])) * MASS
        z = -force / np.linalg.norm(force)
        y = cross(z, np.array([np.cos(0.5 * t), np.sin(0.5 * t), 0]))
        y /= np.linalg.norm(y)
        error = log(R.T @ np.array([cross(y, z), y, z]).T)
        torque = error * 2 - rate * 0.3 + cross(rate, INERTIA * rate)
        return -force @ R[:, 2], frd_flu.T @ torque

    position, velocity, R, gyro = np.array([2, 0, 2.5]), np.zeros(3), np.eye(3), np.zeros(3)
    track = []
    for t in np.arange(STEPS) * DT:
        thrust, torque = control(t, position, velocity, R, gyro)
        acceleration = R[:, 2] * thrust / MASS - np.array([0, 0, G])
        gyro = gyro + (torque - cross(gyro, INERTIA * gyro)) / INERTIA * DT
        velocity = velocity + acceleration * DT
        position = position + velocity * DT
        R = R @ exp(gyro * DT)
        track.append(position)
    return np.array(track), R
