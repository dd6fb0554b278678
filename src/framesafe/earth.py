"""Latitude, longitude and height on WGS84, and the local frames that go with them.

Heights are in metres above the ellipsoid, not above sea level.
"""

from math import copysign, pi
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import Data, Numbers, component
from framesafe._engine.dispatch import run
from framesafe._frame import F, check_frame
from framesafe._kernels import euler, geodetic, vector
from framesafe._values.geometry.point import Point, make_point
from framesafe._values.geometry.transform import Transform
from framesafe._values.rotations.quaternion import make_quaternion
from framesafe._values.shared.inputs import read_number, require
from framesafe._values.shared.units import ANGLE, LENGTH
from framesafe._values.shared.value import check_numpy_value
from framesafe.frames import ECEF, NED, axis_change
from framesafe.sequences import RPY

__all__ = ["Geodetic", "ecef_to_geodetic", "geodetic_to_ecef", "local_tangent"]

# In single precision, a right angle rounds up: by 4e-8 rad, or 28 cm on the ground.
_ROUNDED_POLE = float(np.float32(pi / 2))


class Geodetic(NamedTuple):
    """What `ecef_to_geodetic` gives: floats for one point, arrays for a batch."""

    latitude: Numbers
    longitude: Numbers
    height: Numbers


def _up_to_pole(latitude: Data) -> Data:
    """Clips a latitude that is beyond a pole only because of rounding."""
    if isinstance(latitude, tuple):
        is_rounded = pi / 2 < abs(latitude[0]) <= _ROUNDED_POLE
        return (copysign(pi / 2, latitude[0]),) if is_rounded else latitude
    if max(latitude.max(initial=0.0), -latitude.min(initial=0.0)) <= pi / 2:
        return latitude
    return np.where(np.abs(latitude) <= _ROUNDED_POLE, latitude.clip(-pi / 2, pi / 2), latitude)


def _angles(latitude: ArrayLike, longitude: ArrayLike, degrees: bool) -> tuple[Data, Data]:
    north = read_number(latitude, "latitude", degrees=degrees, unit=ANGLE)
    return _up_to_pole(north), read_number(longitude, "longitude", degrees=degrees, unit=ANGLE)


def geodetic_to_ecef(
    latitude: ArrayLike, longitude: ArrayLike, height: ArrayLike, *, degrees: bool = False
) -> Point[ECEF]:
    """The point at a geodetic latitude, a longitude and a height. The three broadcast.

    The height is in metres above the WGS84 ellipsoid, not above sea level.

    Examples:
        >>> earth.geodetic_to_ecef(0, 90, 100, degrees=True).xyz  # on the equator
        array([      0., 6378237.,       0.])
    """
    hint = "is it swapped with the longitude?" if degrees else "for degrees, pass degrees=True"
    operands = *_angles(latitude, longitude, degrees), read_number(height, "height", unit=LENGTH)
    return make_point(
        require(geodetic.to_cartesian, f"the latitude is beyond a pole ({hint})", *operands), ECEF
    )


def ecef_to_geodetic(point: Point[ECEF], *, degrees: bool = False) -> Geodetic:
    """The latitude, longitude and height of `point`. On the polar axis the longitude is 0.

    A point within 200 km of the Earth's centre is an error.
    """
    check_numpy_value(point, Point, "point")
    complaint = f"the point is within {geodetic.CORE / 1000:.0f} km of the Earth's centre"
    data = require(geodetic.from_cartesian, complaint, point.expect(ECEF)._data)
    angles = run(vector.in_degrees, data[:2]) if degrees else data
    return Geodetic(component(angles, 0), component(angles, 1), component(data, 2))


def local_tangent(
    frame: type[F],
    latitude: ArrayLike,
    longitude: ArrayLike,
    height: ArrayLike,
    *,
    degrees: bool = False,
) -> Transform[ECEF, F]:
    """The pose of a level frame at a place. Its `axes`, such as NED or ENU, give its attitude.

    The type is the same at every place, so declare a separate frame for each place.

    Examples:
        >>> ecef_world = earth.local_tangent(World, 47, 8, 400, degrees=True)
        >>> (ecef_world @ earth.geodetic_to_ecef(47.001, 8, 412, degrees=True)).xyz.round(1)
        array([  0. , 111.2,  12. ])
    """
    check_frame(frame, "frame")
    origin = geodetic_to_ecef(latitude, longitude, height, degrees=degrees)
    angles = run(geodetic.north_east_down, *_angles(latitude, longitude, degrees))
    level = make_quaternion(run(euler.to_quaternion(RPY._axis_order), angles), ECEF, NED)
    return Transform(level.then(axis_change(NED, frame)), origin)
