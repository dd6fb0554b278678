"""A UR5 moves its tool along a smooth path, from rest to rest, by damped least squares.

    python inverse_kinematics.py [ur5.urdf]

Without a file, it writes a small URDF of the same arm.
"""

import sys
from math import pi
from pathlib import Path
from tempfile import TemporaryDirectory

from framesafe import Frame, Matrix, Series, Transform
from framesafe.interpolation import PoseSpline
from framesafe.io import Joints, Robot, read_urdf


class Base(Frame): ...


class Tool(Frame): ...


DAMPING = 0.01  # bounds the step near a singularity
TOLERANCE = 1e-9  # radians and metres
MAX_STEPS = 50
# The joint values at which the path was taught, at 0, 2 and 4 seconds.
TAUGHT = [
    [0.0, -1.4, 1.4, -1.6, -1.6, 0.0],
    [0.6, -1.1, 1.0, -1.2, -1.3, 0.4],
    [1.2, -1.5, 1.8, -1.9, -1.6, 0.9],
]


def solve(robot: Robot, goal: Transform[Base, Tool], joints: Joints) -> Joints:
    """The joint values that put the tool at `goal`, from a guess nearby."""
    for _ in range(MAX_STEPS):
        error = goal.minus(robot.pose(Base, Tool, joints))  # Displacement[Tool]
        if error.dot(error) < TOLERANCE**2:
            return joints
        J = robot.linearize(Base, Tool, joints)  # Matrix[Joints, Displacement[Tool]]
        joints += (J.T @ J + Matrix.identity(J.source) * DAMPING**2).solve(J.T @ error)
    raise RuntimeError("the goal is out of reach, or too far from the guess")


def write_urdf(path: Path) -> Path:
    # For each link: x, z and roll in its parent, which are Denavit-Hartenberg's a, d and alpha.
    places = {
        "shoulder": (0, 0, 0),
        "upper_arm": (0, 0.089159, pi / 2),
        "forearm": (-0.425, 0, 0),
        "wrist_1": (-0.39225, 0, 0),
        "wrist_2": (0, 0.10915, pi / 2),
        "wrist_3": (0, 0.09465, -pi / 2),
        "tool0": (0, 0.0823, 0),
    }
    text, parent = '<link name="base"/>', "base"
    for link, (x, z, roll) in places.items():
        text += f"""<link name="{link}"/>
            <joint name="{link}_joint" type="{"fixed" if link == "tool0" else "continuous"}">
            <origin xyz="{x} 0 {z}" rpy="{roll} 0 0"/> <axis xyz="0 0 1"/>
            <parent link="{parent}"/> <child link="{link}"/> </joint>"""
        parent = link
    path.write_text(f'<robot name="ur5">{text}</robot>')
    return path


def main(arguments: list[str]) -> None:
    with TemporaryDirectory() as folder:
        file = arguments[0] if arguments else write_urdf(Path(folder, "ur5.urdf"))
        robot = read_urdf(file, frames={"base": Base, "tool0": Tool})
    path = PoseSpline(Series([0, 2, 4], robot.pose(Base, Tool, TAUGHT)), ends="rest")
    joints = Joints.of(robot).from_array(TAUGHT[0])
    print(f"{'time':>8}{'m/s':>8}   joint values")
    for tick in range(201):
        time = tick / 50
        joints = solve(robot, path.at(time), joints)
        if tick % 25 == 0:
            row = time, path.motion(time).twist.linear.norm, *joints.array
            print("".join(f"{number:8.4f}" for number in row))


if __name__ == "__main__":
    main(sys.argv[1:])
