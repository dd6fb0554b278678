"""The state that has one number for each actuated joint of a robot."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from typing_extensions import Self

from framesafe._engine.arrays import Numbers, component
from framesafe._pickling import RESTORERS
from framesafe._values.linear.parts import ScalarPart
from framesafe._values.linear.state import Declaration, State, family_member
from framesafe._values.shared.value import describe
from framesafe.errors import InvalidTypeError, InvalidValueError

if TYPE_CHECKING:
    from framesafe._graph.robot.robot import Robot
    from framesafe._values.shared.value import Index


class Joints(State):
    """One number for each actuated joint of a robot: positions, rates, or a small change.

    Type checkers see one class for all robots. At run time each robot has its own class,
    `Joints.of(robot)`. Its `from_array` takes the shape `(n,)` or `(..., n)` for n actuated joints.

    Examples:
        >>> from framesafe.io import Joints, read_urdf
        >>> arm = read_urdf("arm.urdf")
        >>> Joints.of(arm).from_array([0.5, -1])["elbow"]  # in the order of `arm.actuated`
        -1.0
    """

    _abstract = "for the class of one robot, write Joints.of(robot)"

    @staticmethod
    def of(robot: Robot) -> type[Joints]:
        """The class for `robot`. Robots with the same name, links and joints share it."""
        if not hasattr(robot, "_prepared"):  # `Robot` imports this module
            raise InvalidTypeError(f"robot must be a Robot, not {describe(robot)}")
        return robot._prepared.layout.space

    @overload
    def __getitem__(self, index: str) -> Numbers: ...
    @overload
    def __getitem__(self, index: Index) -> Self: ...
    def __getitem__(self, index: str | Index) -> Numbers | Self:
        """The number of the joint with a name. Any other index picks items of a batch."""
        if not isinstance(index, str):
            return super().__getitem__(index)
        _, robot = vars(type(self))["_call"]
        if index not in robot.actuated:
            raise InvalidValueError(
                f"{describe(self)} has no joint {index!r}: it has {', '.join(robot.actuated)}"
            )
        return component(self._data, robot.actuated.index(index))


def space_for(robot: Robot) -> type[Joints]:
    if not robot.actuated:
        raise InvalidValueError(f"the robot {robot.name!r} has no actuated joint, so no Joints")
    # The class keeps a copy. The robot itself keeps the class, so neither would ever be freed.
    return family_member(Joints, (type(robot)(robot.name, robot._links, robot._joints),), _body)


def _body(robot: Robot) -> tuple[str, dict[str, Declaration]]:
    parts: dict[str, Declaration] = {}
    for name in robot.actuated:
        part = name
        # A part is an attribute of the class, so it cannot have a name that the class uses.
        if name.startswith("_") or hasattr(Joints, name):
            while part in robot.actuated or part in parts:
                part = f"joint_{part}"
        parts[part] = ScalarPart()
    return f"Joints[{robot.name}]", parts


RESTORERS["Joints.of"] = Joints.of
