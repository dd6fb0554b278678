"""Reads and writes logs, and reads robots, ROS bags, calibrations and views."""

from framesafe import _pickling
from framesafe._graph.robot import Joint, Joints, Robot
from framesafe.io._bags.tf import read_bag
from framesafe.io._calibration.read import read_calibration
from framesafe.io._robots.mjcf import read_mjcf
from framesafe.io._robots.read import read_urdf
from framesafe.io._series.read import (
    read_accelerations,
    read_attitudes,
    read_poses,
    read_rates,
    read_twists,
    read_uncertain_poses,
    read_vectors,
)
from framesafe.io._series.write import write
from framesafe.io._views.read import Views, read_views

__all__ = [
    "Joint",
    "Joints",
    "Robot",
    "Views",
    "read_accelerations",
    "read_attitudes",
    "read_bag",
    "read_calibration",
    "read_mjcf",
    "read_poses",
    "read_rates",
    "read_twists",
    "read_uncertain_poses",
    "read_urdf",
    "read_vectors",
    "read_views",
    "write",
]

_pickling.keep_former_names()
