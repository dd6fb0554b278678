"""A satellite tumbles freely, and then a quaternion PD controller points it at a goal.

python tumbling_body.py
"""

from collections.abc import Callable
from math import degrees

from framesafe import (
    AngularVelocity,
    EulerAngles,
    Frame,
    Inertia,
    Matrix,
    Point,
    Quaternion,
    Transform,
    Vector,
)
from framesafe.kinematics import step
from framesafe.sequences import RPY


class Space(Frame): ...


class Body(Frame): ...


class Panel(Frame): ...


Attitude = Quaternion[Space, Body]
Rate = AngularVelocity[Space, Body, Body]
Controller = Callable[[Attitude, Rate], Vector[Body]]

DT = 0.005
GOAL = EulerAngles(RPY, [20, -40, 150], of=Body, relative_to=Space, degrees=True).to(Quaternion)

bus = Inertia(40, Point.origin(Body), Matrix.diagonal([2.0, 2.5, 3.0], Body))
panel = Inertia(3, Point([0, 0.5, 0], Panel), Matrix.diagonal([0.25, 0.04, 0.29], Panel))
tilt = EulerAngles(RPY, [25, 30, 0], of=Panel, relative_to=Body, degrees=True)
hinge = Transform(tilt, Point([0.1, 0.4, 0], Body))
TENSOR = (bus + hinge * panel).tensor  # about the common centre of mass
INVERSE = TENSOR.inverse()


def off(attitude: Attitude, rate: Rate) -> Vector[Body]:
    return Vector([0, 0, 0], Body)


def pd(attitude: Attitude, rate: Rate) -> Vector[Body]:
    """The torque. `minus` is the turn to the goal, the short way whatever the signs."""
    return TENSOR @ (GOAL.minus(attitude) * 4.0 - rate.vector * 4.0)


def angular_acceleration(rate: Rate, torque: Vector[Body]) -> Vector[Body]:
    """Euler's equations."""
    return INVERSE @ (torque - rate.cross(TENSOR @ rate))


def simulate(
    attitude: Attitude, rate: Rate, controller: Controller, seconds: float
) -> tuple[Attitude, Rate]:
    """By the midpoint rule, with the torque held over each step."""
    for _ in range(round(seconds / DT)):
        torque = controller(attitude, rate)
        midway = rate.plus(angular_acceleration(rate, torque) * (DT / 2))
        attitude = step(attitude, midway, DT)
        rate = rate.plus(angular_acceleration(midway, torque) * DT)
    return attitude, rate


def momentum(attitude: Attitude, rate: Rate) -> Vector[Space]:
    return attitude * (TENSOR @ rate)


def main() -> None:
    attitude = Quaternion.aligned(of=Body, relative_to=Space)
    rate = AngularVelocity([0.9, 0.1, -0.6], of=Body, relative_to=Space, expressed_in=Body)
    at_first = momentum(attitude, rate)

    attitude, rate = simulate(attitude, rate, off, 10)
    drift = (momentum(attitude, rate) - at_first).norm / at_first.norm
    print(f"free for 10 s: the angular momentum changes by a fraction of {drift:.1e}")

    attitude, rate = simulate(attitude, rate, pd, 10)
    print(f"controlled for 10 s: the error in degrees is {degrees(attitude.angle_to(GOAL)):.1e}")


if __name__ == "__main__":
    main()
