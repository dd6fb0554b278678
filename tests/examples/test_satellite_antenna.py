"""The satellite in docs/examples, against astropy."""

import runpy
from types import SimpleNamespace

import numpy as np
import pytest
from support import ROOT, near

SECONDS = np.arange(60.0, 661.0, 30.0)


@pytest.fixture(scope="module")
def example():
    pytest.importorskip("erfa")
    return SimpleNamespace(**runpy.run_path(str(ROOT / "docs/examples/satellite_antenna.py")))


@pytest.fixture(scope="module")
def truth(example):
    """The offset and the velocity of the station from the satellite, in the GCRS."""
    iers = pytest.importorskip("astropy.utils.iers")
    coordinates, time, units = (
        pytest.importorskip(f"astropy.{name}") for name in ("coordinates", "time", "units")
    )
    # Only the tables that come with astropy are read, however old they are.
    with (
        iers.conf.set_temp("auto_download", False),
        iers.conf.set_temp("auto_max_age", None),
        iers.earth_orientation_table.set(iers.IERS_B.open()),
    ):
        station = coordinates.EarthLocation.from_geodetic(lon=-87.0, lat=18.8, height=20)
        position, velocity = station.get_gcrs_posvel(time.Time("2020-01-01") + SECONDS * units.s)
    rate = np.sqrt(example.GM / example.RADIUS**3)
    plane = np.array([[1, 0, 0], [0, np.cos(example.INCLINATION), np.sin(example.INCLINATION)]])
    c, s = np.cos(rate * SECONDS), np.sin(rate * SECONDS)
    return (
        position.xyz.si.value.T - example.RADIUS * np.column_stack([c, s]) @ plane,
        velocity.xyz.si.value.T - example.RADIUS * rate * np.column_stack([-s, c]) @ plane,
    )


def test_the_range_and_its_rate_are_astropys(example, truth):
    offset, velocity = truth
    distance = np.linalg.norm(offset, axis=1)
    station = example.station_in_orbit_frame(SECONDS)
    # UT1 is rounded to 0.1 ms, in which the station moves by 4 cm.
    near(example.line_of_sight(station).norm, distance, 0.05)
    # The example spins the Earth about ECEF's z axis, which is 1.4e-6 rad from the true axis.
    near(example.range_rate(station), np.sum(offset * velocity, axis=1) / distance, 2e-3)


def test_the_antenna_points_at_astropys_station(example, truth):
    antenna = example.antenna(example.station_in_orbit_frame(SECONDS))
    attitude = example.satellite(SECONDS).pose.attitude * antenna
    boresight = attitude.as_matrix(source=example.Antenna, target=example.GCRS)[..., 2]
    near(boresight, truth[0] / np.linalg.norm(truth[0], axis=1, keepdims=True), 1e-7)


def test_it_prints_a_pass_above_the_stations_horizon(example, capsys):
    example.main()
    seconds, _, _, rates = np.loadtxt(capsys.readouterr().out.splitlines()[1:]).T
    assert rates[0] < -6000 < 6000 < rates[-1]
    assert (example.station_in_orbit_frame(seconds).inverse().pose.position.z > 0).all()
