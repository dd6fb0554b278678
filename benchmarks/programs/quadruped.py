"""Leg odometry: the feet on the ground give the trunk's velocity, and a gyro gives its attitude."""

import io

import mujoco
import numpy as np

from framesafe import AngularVelocity, Frame, Point, Quaternion, stack
from framesafe.fitting import mean
from framesafe.io import read_mjcf
from framesafe.kinematics import step
from programs.rotations import cross, exp

TITLE = "a quadruped's leg odometry, vs NumPy with MuJoCo's kinematics"
STEPS, DT = 200, 0.002
HIPS = {"FL": (0.19, 0.05), "FR": (0.19, -0.05), "RL": (-0.19, 0.05), "RR": (-0.19, -0.05)}
LEG = """<body name="{0}_hip" pos="{1} {2} 0"><joint name="{0}_abduction" axis="1 0 0"/>{geom}
<body name="{0}_thigh" pos="0 {2} 0"><joint name="{0}_swing" axis="0 1 0"/>{geom}
<body name="{0}_calf" pos="0 0 -0.21"><joint name="{0}_knee" axis="0 1 0"/>{geom}
<body name="{0}_foot" pos="0 0 -0.21"/></body></body></body>"""
LEGS = "".join(LEG.format(name, *hip, geom='<geom size="0.03"/>') for name, hip in HIPS.items())
MJCF = f'<mujoco><worldbody><body name="trunk">{LEGS}</body></worldbody></mujoco>'

# A trot: diagonal legs move together, and all four are down while the pairs change over.
PHASES = 20 * DT * np.arange(STEPS)[:, None] + np.array([0, np.pi, np.pi, 0])
SWING = np.array([0.05, 0.3, 0.2])
POSITIONS = (np.array([0, 0.8, -1.5]) + SWING * np.sin(PHASES)[..., None]).reshape(STEPS, 12)
RATES = (20 * SWING * np.cos(PHASES)[..., None]).reshape(STEPS, 12)
CONTACTS = (np.cos(PHASES) > -0.3).tolist()
GYRO = 0.3 * np.random.default_rng(0).normal(size=(STEPS, 3))


class Odom(Frame): ...


class Trunk(Frame): ...


ROBOT = read_mjcf(io.StringIO(MJCF), frames={"trunk": Trunk})
MODEL = mujoco.MjModel.from_xml_string(MJCF)
DATA = mujoco.MjData(MODEL)


def typed():
    feet = [ROBOT.links[f"{name}_foot"] for name in HIPS]
    attitude, position, track = (
        Quaternion.aligned(of=Trunk, relative_to=Odom),
        Point.origin(Odom),
        [],
    )
    for q, dq, w, contacts in zip(POSITIONS, RATES, GYRO, CONTACTS, strict=True):
        gyro = AngularVelocity(w, of=Trunk, relative_to=Odom, expressed_in=Trunk)
        votes = []
        for foot, is_down in zip(feet, contacts, strict=True):
            if is_down:
                pose, twist = ROBOT.pose(Trunk, foot, q), ROBOT.velocity(Trunk, foot, q, dq)
                votes.append(-(pose * twist.linear + gyro.cross(pose.position.vector)))
        position = position + attitude * mean(stack(votes)) * DT
        attitude = step(attitude, gyro, DT)
        track.append(position.xyz)
    return (np.array(track),)


def plain():
    feet, jacobian = [MODEL.body(f"{name}_foot").id for name in HIPS], np.empty((3, 12))
    R, position, track = np.eye(3), np.zeros(3), []
    for q, dq, w, contacts in zip(POSITIONS, RATES, GYRO, CONTACTS, strict=True):
        DATA.qpos[:] = q
        mujoco.mj_kinematics(MODEL, DATA)
        mujoco.mj_comPos(MODEL, DATA)
        votes = []
        for foot, is_down in zip(feet, contacts, strict=True):
            if is_down:
                mujoco.mj_jacBody(MODEL, DATA, jacobian, None, foot)
                votes.append(-(jacobian @ dq + cross(w, DATA.xpos[foot])))
        position = position + R @ np.mean(votes, axis=0) * DT
        R = R @ exp(w * DT)
        track.append(position)
    return (np.array(track),)
