"""Writes a remedy as Python statements."""

from collections.abc import Iterator

import numpy as np

from framesafe._frame import label
from framesafe._values.rotations.euler import EulerAngles
from framesafe.diagnostics._analysis import Log
from framesafe.diagnostics._axes import IDENTITY, Axes, axes_with_up
from framesafe.diagnostics._remedy import (
    DEGREE,
    QUATERNION_ORDERS,
    AttitudeFix,
    Remedy,
    format_offset,
)
from framesafe.sequences import RPY


def as_python(remedy: Remedy, log: Log) -> Iterator[str]:
    """Statements that mend the series `attitudes`, `rates` and `accelerations`."""
    world, body = label(log.attitudes.values.source), label(log.attitudes.values.target)
    frames = f"of={body}, relative_to={world}"
    new = _attitudes(remedy.attitudes, log, frames)
    if remedy.attitudes.inverted:
        new += f".inverse().retag(source={world}, target={body})"
    if new != "old":
        yield "old = attitudes.values"
        yield f"attitudes = attitudes.with_values({new})"
    yield from _retimed("attitudes", remedy.time_scales[0], 0.0)
    for name, series in (("rates", log.rates), ("accelerations", log.accelerations)):
        if series is not None:
            yield from _retimed(name, remedy.time_scales[1], remedy.clock_offset)
    scale, axes = remedy.gyro_scale, remedy.gyro_axes
    if scale != 1 or axes != IDENTITY:
        xyz = _rotated("rates.values.degrees" if scale == 1 / DEGREE else "rates.values.xyz", axes)
        factor = "" if scale in (1, DEGREE, 1 / DEGREE) else f" * {scale:.6g}"
        unit = ", degrees=True" if scale == DEGREE else ""
        new = f"AngularVelocity({xyz}{factor}, {frames}, expressed_in={body}{unit})"
        yield f"rates = rates.with_values({new})"
    if remedy.attitudes.rates_in_world:
        yield "rates = rates.between(*attitudes.times[[0, -1]])"
        yield f"old = rates.values.retag({frames}, expressed_in={world})"
        yield "rates = rates.with_values(attitudes.at(rates.times) @ old)"
    if remedy.accelerometer_axes != IDENTITY:
        xyz = _rotated("accelerations.values.xyz", remedy.accelerometer_axes)
        yield f"accelerations = accelerations.with_values(Vector({xyz}, {body}))"
    if remedy.true_up is not None:
        example = axes_with_up(remedy.true_up)
        which = f'with axes such as "{example}"' if example else "without axes"
        yield f"# In place of {world}, use a frame {which}."


def _attitudes(fix: AttitudeFix, log: Log, frames: str) -> str:
    """An expression for the attitudes before any inversion, in which `old` has the given values."""
    given = log.attitudes.values
    old, sequence = (
        ("old", given.sequence) if isinstance(given, EulerAngles) else ("old.to(RPY)", RPY)
    )
    name = "RPY" if sequence is RPY else sequence.__name__
    if fix.order in QUATERNION_ORDERS:
        return "Quaternion({}=old.{}, {})".format(*QUATERNION_ORDERS[fix.order], frames)
    if fix.order:
        return f"EulerAngles({name}, {old}.radians[:, {list(fix.order)}], {frames})"
    if fix.sequence:
        return f"EulerAngles({fix.sequence}, {old}.radians, {frames})"
    if fix.degrees:
        return f"EulerAngles({sequence.__name__}, {old}.radians, {frames}, degrees=True)"
    return "old" if fix.degrees is None else f"EulerAngles({name}, {old}.degrees, {frames})"


def _retimed(name: str, scale: float, offset: float) -> Iterator[str]:
    factor = f" * {scale:g}" if scale != 1 else ""
    shift = f" {'+' if offset > 0 else '-'} {format_offset(abs(offset))}" if offset else ""
    if factor or shift:
        yield f"{name} = Series({name}.seconds{factor}{shift}, {name}.values)"


def _rotated(xyz: str, axes: Axes) -> str:
    if not axes.is_permutation:
        return f"{xyz} @ {axes.matrix.T.round(4).tolist()}"
    order: list[int] = np.abs(axes.matrix).argmax(1).tolist()
    signs: list[int] = axes.matrix.sum(1).astype(int).tolist()
    reordered = xyz if order == [0, 1, 2] else f"{xyz}[:, {order}]"
    return f"{reordered} * {signs}" if -1 in signs else reordered
