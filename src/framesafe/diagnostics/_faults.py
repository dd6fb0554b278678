"""Describes a hypothesis in sentences."""

from collections.abc import Iterator

import numpy as np

from framesafe._values.rotations.euler import EulerAngles
from framesafe.diagnostics._analysis import Log
from framesafe.diagnostics._axes import IDENTITY, Axes, direction_name
from framesafe.diagnostics._hypothesis import Hypothesis
from framesafe.diagnostics._remedy import (
    GYRO_UNITS,
    QUATERNION_ORDERS,
    AttitudeFix,
    Remedy,
    format_offset,
)
from framesafe.sequences import RPY


def describe_faults(remedy: Remedy, log: Log) -> Iterator[str]:
    """A sentence for each wrong label."""
    yield from _attitude_faults(remedy.attitudes, log)
    if remedy.gyro_scale in GYRO_UNITS:
        yield "The gyro is in {}/s, but was taken for {}/s.".format(*GYRO_UNITS[remedy.gyro_scale])
    elif remedy.gyro_scale != 1:
        yield f"The gyro's numbers are {_off_by(remedy.gyro_scale)}."
    attitude_scale, sensor_scale = remedy.time_scales
    if attitude_scale != 1:
        whose = "All" if attitude_scale == sensor_scale else "The attitudes'"
        yield f"{whose} times are {_off_by(attitude_scale)}."
    elif sensor_scale != 1:
        yield f"The sensors' times are {_off_by(sensor_scale)}."
    gyro, accelerometer = remedy.gyro_axes, remedy.accelerometer_axes
    if gyro == accelerometer != IDENTITY:
        yield f"The gyro and the accelerometer have {_other_axes(gyro, 'their')}."
    else:
        for name, axes in (("gyro", gyro), ("accelerometer", accelerometer)):
            if axes != IDENTITY:
                yield f"The {name} has {_other_axes(axes, 'its')}."
    if remedy.true_up is not None:
        world, up = log.attitudes.values.source, direction_name(remedy.true_up)
        yield f"{world.name} is declared as {world.axes}, but up is along {up} in it."


def remarks(h: Hypothesis, log: Log) -> Iterator[str]:
    """A sentence for each fact that is worth knowing, but is no wrong label."""
    if h.offset:
        shift = f"{format_offset(abs(h.offset))} s {'earlier' if h.offset > 0 else 'later'}"
        yield f"The clocks are offset: the sensors' stamps are {shift}."
    if h.fitted_up is not None and not h.up_is_declared:
        yield f"Up is along {direction_name(h.fitted_up)} in {log.attitudes.values.source.name}."


def _attitude_faults(fix: AttitudeFix, log: Log) -> Iterator[str]:
    given = log.attitudes.values
    world, body = given.source.name, given.target.name
    is_rpy = not isinstance(given, EulerAngles) or given.sequence is RPY
    if fix.order in QUATERNION_ORDERS:
        true, taken = QUATERNION_ORDERS[fix.order]
        yield f"The quaternions are in the order {true}, but were taken for {taken}."
    elif fix.order:
        names = ("roll", "pitch", "yaw") if is_rpy else ("first", "second", "third")
        swapped = " and ".join(names[n] for n in range(3) if fix.order[n] != n)
        yield f"The {swapped} angles are swapped."
    if fix.sequence:
        taken = "RPY" if is_rpy else given.sequence.__name__
        yield f"The angles are of the sequence {fix.sequence}, but were taken for {taken}."
    if fix.degrees is not None:
        true, taken = ("degrees", "radians") if fix.degrees else ("radians", "degrees")
        yield f"The angles are in {true}, but were taken for {taken}."
    if fix.inverted:
        start = "Also, the" if fix.order else "The"
        yield f"{start} attitudes are those of {world} relative to {body}."
    if fix.rates_in_world:
        yield f"The rates are in the axes of {world}, not of {body}."


def _off_by(scale: float) -> str:
    return f"{scale:g} times too small" if scale > 1 else f"{1 / scale:.4g} times too large"


def _other_axes(axes: Axes, its: str) -> str:
    if not axes.is_permutation:
        angle = np.degrees(np.arccos(np.clip((np.trace(axes.matrix) - 1) / 2, -1, 1)))
        return f"other axes, which are turned by {angle:.0f} degrees from the body's"
    hand = " (left-handed)" if np.linalg.det(axes.matrix) < 0 else ""
    return f"other axes: the body's x, y, z are {its} {', '.join(axes.letters())}{hand}"
