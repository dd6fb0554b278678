"""Where are the points that a moving wrist camera sees, in the base frame of a UR5?

    python camera_to_base.py [ur5.urdf]

Without a file, it writes a small URDF of the same arm. The camera is simulated in plain NumPy
from Denavit-Hartenberg parameters, so that a mistake in the frames cannot cancel itself.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

from framesafe import EulerAngles, Frame, FrameGraph, Point, Transform
from framesafe.io import Robot, read_urdf
from framesafe.sequences import RPY


class Base(Frame): ...


class Tool(Frame): ...


class Camera(Frame): ...


DH_D = [0.089159, 0, 0, 0.10915, 0.09465, 0.0823]
DH_A = [0, -0.425, -0.39225, 0, 0, 0]
DH_ALPHA = [np.pi / 2, 0, 0, np.pi / 2, -np.pi / 2, 0]
TARGET = Point([-0.5, -0.1, 0.02], Base)


def write_urdf(path: Path) -> Path:
    links = ["base", *(f"link{n}" for n in range(6)), "tool0"]
    parts = [f'<link name="{link}"/>' for link in links]
    for n, (d, a, alpha) in enumerate([(0, 0, 0), *zip(DH_D, DH_A, DH_ALPHA, strict=True)]):
        parts.append(f"""<joint name="joint{n}" type="{"continuous" if n < 6 else "fixed"}">
            <parent link="{links[n]}"/> <child link="{links[n + 1]}"/>
            <origin xyz="{a} 0 {d}" rpy="{alpha} 0 0"/> <axis xyz="0 0 1"/> </joint>""")
    path.write_text(f'<robot name="arm">{"".join(parts)}</robot>')
    return path


def joints_at(seconds: float | NDArray[np.float64]) -> NDArray[np.float64]:
    sway = 0.3 * np.sin(np.multiply.outer(seconds, np.arange(1, 7) / 4))
    return np.asarray(sway + np.array([0, -1.4, 1.4, -1.6, -1.6, 0]))


def detect(time: float) -> list[float]:
    x, y, z = TARGET.expect(Base).xyz
    for angle, d, a, alpha in zip(joints_at(time), DH_D, DH_A, DH_ALPHA, strict=True):
        x, y = np.cos(angle) * x + np.sin(angle) * y, np.cos(angle) * y - np.sin(angle) * x
        x, z = x - a, z - d
        y, z = np.cos(alpha) * y + np.sin(alpha) * z, np.cos(alpha) * z - np.sin(alpha) * y
    return [y - 0.06, -x, z - 0.03]  # The mount again, so that the check covers it too.


def record(robot: Robot, seconds: NDArray[np.float64]) -> FrameGraph:
    graph = robot.over(seconds, dict(zip(robot.actuated, joints_at(seconds).T, strict=True)))
    mount = EulerAngles(RPY, [0, 0, 90], of=Camera, relative_to=Tool, degrees=True)
    graph.add(Transform(mount, Point([0, 0.06, 0.03], Tool)))
    return graph


def main(arguments: list[str]) -> None:
    with TemporaryDirectory() as folder:
        path = arguments[0] if arguments else write_urdf(Path(folder, "arm.urdf"))
        robot = read_urdf(path, frames={"base": Base, "tool0": Tool})
    graph = record(robot, np.arange(0, 8, 1 / 125))
    shots = np.arange(0.5, 8)  # Between joint samples, as a real camera's would be.
    seen = Point([detect(time) for time in shots], Camera)
    found = graph.lookup(Camera, Base, at=shots) @ seen
    print(f"{'time':>8}{'in the camera frame':>24}{'in the base frame':>24}")
    for row in np.column_stack([shots, seen.expect(Camera).xyz, found.expect(Base).xyz]):
        print("".join(f"{number:8.4f}" for number in row))
    miss = np.max((found - TARGET).norm)
    print(f"At most {miss:.1e} m from the target at {TARGET.expect(Base).xyz}")


if __name__ == "__main__":
    main(sys.argv[1:])
