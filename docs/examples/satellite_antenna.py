"""A satellite points an antenna at a ground station, and finds the range rate.

    python satellite_antenna.py

It needs pyerfa, for the Earth's rotation.
"""

from math import cos, radians, sin, sqrt, tau

import erfa
import numpy as np
from numpy.typing import NDArray

from framesafe import DCM, AngularVelocity, Frame, Motion, Point, Transform, Twist, Vector
from framesafe.earth import local_tangent
from framesafe.frames import ECEF


class GCRS(Frame):
    """Earth-centred, and fixed to the stars."""


class Orbit(Frame, axes="FRD"):
    """On the satellite: z points at the Earth's centre, and x is near the velocity."""


class Antenna(Frame, axes="FRD"): ...


class Station(Frame, axes="ENU"): ...


START = 2458849.5  # 2020-01-01 00:00 UTC, as a Julian date
TT_MINUS_UTC, UT1_MINUS_UTC = 69.184, -0.1772  # s, on that day
POLE = 0.0766 * erfa.DAS2R, 0.2823 * erfa.DAS2R  # the polar motion on that day
EARTH_RATE = tau * 1.00273781191135448 / erfa.DAYSEC  # rad/s, of the Earth rotation angle
GM, RADIUS, INCLINATION = 3.986004418e14, 6.928e6, radians(53)
ECEF_STATION = local_tangent(Station, 18.8, -87.0, 20, degrees=True)


def earth(seconds: NDArray[np.float64]) -> Motion[GCRS, ECEF]:
    tt, ut1 = ((seconds + offset) / erfa.DAYSEC for offset in (TT_MINUS_UTC, UT1_MINUS_UTC))
    attitude = DCM(erfa.c2t06a(START, tt, START, ut1, *POLE), source=GCRS, target=ECEF)
    pose = Transform.from_rotation(attitude)
    spin = AngularVelocity([0, 0, EARTH_RATE], of=ECEF, relative_to=GCRS, expressed_in=ECEF)
    return Motion(pose, Twist(spin, Vector([0, 0, 0], ECEF)))


def satellite(seconds: NDArray[np.float64]) -> Motion[GCRS, Orbit]:
    """A circular orbit, which crosses the equator northwards at the start."""
    rate = sqrt(GM / RADIUS**3)
    node, apex = Vector([1, 0, 0], GCRS), Vector([0, cos(INCLINATION), sin(INCLINATION)], GCRS)
    c, s = np.cos(rate * seconds), np.sin(rate * seconds)
    up = node.scaled(c) + apex.scaled(s)
    velocity = (apex.scaled(c) - node.scaled(s)) * (rate * RADIUS)
    attitude = DCM.from_axes(x=velocity, z=-up, exact="z", of=Orbit)
    pose = Transform(attitude, Point.origin(GCRS) + up * RADIUS)
    pitch = AngularVelocity([0, -rate, 0], of=Orbit, relative_to=GCRS, expressed_in=Orbit)
    return Motion(pose, Twist(pitch, attitude @ velocity))


def station_in_orbit_frame(seconds: NDArray[np.float64]) -> Motion[Orbit, Station]:
    return satellite(seconds).inverse() * earth(seconds) * ECEF_STATION


def line_of_sight(station: Motion[Orbit, Station]) -> Vector[Orbit]:
    return station.pose.position - Point.origin(Orbit)


def antenna(station: Motion[Orbit, Station]) -> DCM[Orbit, Antenna]:
    """The antenna's z axis is on the station, and its x axis is as far forward as it can be."""
    forward = Vector([1, 0, 0], Orbit)
    return DCM.from_axes(x=forward, z=line_of_sight(station), exact="z", of=Antenna)


def range_rate(station: Motion[Orbit, Station]) -> NDArray[np.float64]:
    velocity = station.pose * station.twist.linear  # Vector[Orbit]
    return np.asarray(velocity.dot(line_of_sight(station).unit()))


def main() -> None:
    seconds = np.arange(60.0, 661.0, 60.0)
    station = station_in_orbit_frame(seconds)
    boresight = antenna(station) * Vector([0, 0, 1], Antenna)
    off_nadir = np.degrees(boresight.angle_to(Vector([0, 0, 1], Orbit)))
    kilometres = line_of_sight(station).norm / 1000
    print("   time, s   off nadir, deg   range, km   range rate, m/s")
    for row in np.column_stack([seconds, off_nadir, kilometres, range_rate(station)]):
        print("{:10.0f}{:17.2f}{:12.1f}{:18.2f}".format(*row))


if __name__ == "__main__":
    main()
