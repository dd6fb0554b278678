"""A robot's kinematic tree."""

from framesafe._graph.robot.inertials import Inertial
from framesafe._graph.robot.joint import DRIVEN, FREE, Joint
from framesafe._graph.robot.qpos import BALL, FREE_BODY, HINGE_OR_SLIDE
from framesafe._graph.robot.robot import Robot
from framesafe._graph.robot.space import Joints

__all__ = [
    "BALL",
    "DRIVEN",
    "FREE",
    "FREE_BODY",
    "HINGE_OR_SLIDE",
    "Inertial",
    "Joint",
    "Joints",
    "Robot",
]
