"""A robot's kinematic tree."""

from framesafe._graph.robot.inertials import Inertial
from framesafe._graph.robot.joint import DRIVEN, FREE, Joint
from framesafe._graph.robot.robot import Robot
from framesafe._graph.robot.space import Joints

__all__ = ["DRIVEN", "FREE", "Inertial", "Joint", "Joints", "Robot"]
