"""Ready-made frames, and the rotation between two labellings of the same axes."""

from functools import cache

import numpy as np

from framesafe._engine.arrays import Data
from framesafe._frame import A, B, Frame, axis_directions, check_frame, label
from framesafe._values.rotations.dcm import DCM
from framesafe.errors import InvalidValueError

__all__ = ["ECEF", "ENU", "FLU", "FRD", "NED", "Frame", "Optical", "axis_change"]


class NED(Frame, axes="NED"):
    """North, east, down: the local frame of aerospace and PX4."""


class ENU(Frame, axes="ENU"):
    """East, north, up: the local frame of ROS."""


class FRD(Frame, axes="FRD"):
    """Forward, right, down: the body frame of aerospace and PX4."""


class FLU(Frame, axes="FLU"):
    """Forward, left, up: the body frame of ROS."""


class Optical(Frame, axes="RDF"):
    """Right, down, forward: the camera frame of OpenCV and ROS."""


class ECEF(Frame):
    """Earth-centred and Earth-fixed: x through 0 N 0 E, z through the north pole."""


def axis_change(source: type[A], target: type[B]) -> DCM[A, B]:
    """The rotation between two frames that differ only in how their `axes` are labelled.

    Both frames must use compass directions, or both must use body directions. Only the letters
    count. So the result for two FRD frames is the identity, even if they are mounted at an angle.

    Examples:
        >>> body_camera = frames.axis_change(Body, Camera)  # FLU and RDF
        >>> print(body_camera @ Vector([1, 0, 0], Body))  # forward
        Vector[Camera]: (0, 0, 1)
    """
    check_frame(source, "source")
    check_frame(target, "target")
    if (rows := _rows(source._axes, target._axes)) is not None:
        return DCM._make(rows, source, target)
    for frame in (source, target):
        if frame.axes is None:
            raise InvalidValueError(
                f"{label(frame)} has no axes: declare them like "
                "`class Body(Frame, axes='FRD'): ...`"
            )
    raise InvalidValueError(
        f"{label(source)} has the axes {source.axes} and {label(target)} has {target.axes}: "
        "compass and body directions are related by an attitude, not by their labels"
    )


@cache
def _rows(source: str | None, target: str | None) -> Data | None:
    """The matrix between two sets of axes, or None unless they are of one family."""
    if source is None or target is None:
        return None
    (family, old), (other, new) = axis_directions(source), axis_directions(target)
    return tuple(map(float, np.inner(new, old).flat)) if family == other else None
