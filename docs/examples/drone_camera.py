"""Where does a drone's camera point?

    python drone_camera.py [flight.ulg]

The file is a PX4 log, or its `vehicle_attitude` as CSV. Without one, the flight is made up.
"""

import sys

import numpy as np

from framesafe import EulerAngles, Frame, Quaternion, Series, Vector
from framesafe.frames import NED, axis_change
from framesafe.io import read_attitudes
from framesafe.sequences import RPY


class Body(Frame, axes="FRD"): ...


class Gimbal(Frame, axes="FRD"): ...


class Camera(Frame, axes="RDF"): ...


def banked_turn() -> Series[Quaternion[NED, Body]]:
    seconds = np.linspace(0, 30, 301)
    angles = np.column_stack([20 * np.sin(np.pi * seconds / 30), -5 + 0 * seconds, 6 * seconds])
    attitude = EulerAngles(RPY, angles, of=Body, relative_to=NED, degrees=True)
    return Series(seconds, attitude.to(Quaternion))


def line_of_sight(attitude: Quaternion[NED, Body]) -> Vector[NED]:
    """The optical axis of a camera that looks ahead and 30 degrees down."""
    tilt = EulerAngles(RPY, [0, -30, 0], of=Gimbal, relative_to=Body, degrees=True)
    camera = attitude.then(tilt).then(axis_change(Gimbal, Camera))
    return camera * Vector([0, 0, 1], Camera)


def main(arguments: list[str]) -> None:
    log = read_attitudes(arguments[0], of=Body, relative_to=NED) if arguments else banked_turn()
    angles = log.values.expect(NED, Body).to(RPY).degrees
    table = np.column_stack([log.seconds, angles, line_of_sight(log.values).expect(NED).xyz])
    print(
        "".join(f"{name:>10}" for name in ("time", "roll", "pitch", "yaw", "north", "east", "down"))
    )
    for row in table[:: max(1, len(table) // 10)]:
        print("".join(f"{number:10.3f}" for number in row))


if __name__ == "__main__":
    main(sys.argv[1:])
