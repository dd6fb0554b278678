"""Writes a remedy as flags. A flag that changes how a file is read is tried before it is given."""

import shlex
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from framesafe._cli.commands.check.inputs import Inputs, flag_name
from framesafe._external.column_names import ATTITUDES, TIME_UNITS
from framesafe._time.series import Series
from framesafe.diagnostics._axes import IDENTITY, Axes, axes_with_up
from framesafe.diagnostics._python import as_python
from framesafe.diagnostics._remedy import QUATERNION_ORDERS, AttitudeFix, Remedy, format_offset
from framesafe.io._log.options import Content

_ROUNDING = 1e-6  # the error that reading the same numbers in another way may cause


class _NoFlagError(Exception):
    """No flag does what the remedy needs."""


def as_flags(remedy: Remedy, inputs: Inputs) -> Iterator[str]:
    """Lines for the report. Each flag replaces a flag of the same name that the user gave."""
    fix = remedy.attitudes
    try:
        flags = [*_attitude_flags(fix, inputs), *_sensor_flags(remedy, inputs)]
    except _NoFlagError:
        yield "no flag does this; in Python, with the series that the readers give:"
        if fix.degrees:  # only a reader can do this, since degrees wrap around in a quaternion
            yield "# Read the attitudes with degrees=True."
            fix = fix._replace(degrees=None)
        fix = fix._replace(inverted=fix.inverted != inputs.options.invert)
        yield from as_python(remedy._replace(attitudes=fix), inputs.log)
        return
    if flags:
        yield f"pass {' '.join(flags)}"
    if fix.inverted:
        yield "leave out --invert" if inputs.options.invert else "pass --invert"
        if inputs.reread("poses") is not None:
            yield "(--invert acts on whole poses, but the positions were not tested)"
    if remedy.true_up is not None:
        example = axes_with_up(remedy.true_up)
        yield f"start --axes with axes such as {example}" if example else "leave out --axes"


def _find_flag(
    inputs: Inputs,
    content: Content,
    option: str,
    values: Iterable[str],
    is_mended: Callable[[Series[Any]], bool],
) -> str:
    """Reads the file again with each value of the option, until the series is as it should be."""
    for value in values:
        series = inputs.reread(content, **{option: value})
        if series is not None and is_mended(series):
            return f"{flag_name(option)} {shlex.quote(value)}"
    raise _NoFlagError


def _attitude_flags(fix: AttitudeFix, inputs: Inputs) -> Iterator[str]:
    def is_mended(series: Series[Any]) -> bool:
        wanted = inputs.candidates[fix._replace(inverted=False)]
        return bool(series.values.isclose(wanted, atol=_ROUNDING).all())

    if fix.rates_in_world:
        raise _NoFlagError
    if fix.degrees:  # this candidate was itself read with the flag
        yield "--angle-unit deg"
    elif fix.degrees is not None:
        yield _find_flag(inputs, "attitudes", "angle_unit", ["rad"], is_mended)
    elif fix.order or fix.sequence:
        yield _find_flag(inputs, "attitudes", "columns", [_columns(fix, inputs)], is_mended)


def _columns(fix: AttitudeFix, inputs: Inputs) -> str:
    """What --columns said, with the roles of the attitude given to other columns."""
    roles = ATTITUDES["wxyz" if fix.order in QUATERNION_ORDERS else "rpy"]
    if not inputs.columns.keys() >= set(roles):
        raise _NoFlagError
    places = [inputs.columns[roles[n]] for n in fix.order or range(3)]
    new = dict(zip(ATTITUDES.get(fix.sequence, roles), places, strict=True))
    given: list[str] = inputs.options.columns.split(",") if inputs.options.columns else []
    if given and "=" not in inputs.options.columns:
        names = dict(zip(places, new, strict=True))
        units = {n: "".join(given[n].partition(" (")[1:]) for n in places}
        return ",".join(names[n] + units[n] if n in names else old for n, old in enumerate(given))
    kept = [entry for entry in given if entry.partition("=")[0].strip().lower() not in roles]
    return ",".join([*kept, *(f"{role}={place}" for role, place in new.items())])


def _sensor_flags(remedy: Remedy, inputs: Inputs) -> Iterator[str]:
    options, (attitude_scale, sensor_scale) = inputs.options, remedy.time_scales
    if attitude_scale != 1:
        yield _time_unit_flag(inputs, "attitudes", "time_unit", attitude_scale)
    shares_time_unit = not (options.sensors or options.sensor_time_unit)
    if sensor_scale != 1 and not (shares_time_unit and sensor_scale == attitude_scale):
        yield _time_unit_flag(inputs, next(iter(inputs.sensors)), "sensor_time_unit", sensor_scale)
    if remedy.gyro_scale != 1:
        yield _gyro_scale_flag(inputs, remedy.gyro_scale)
    for name, axes in (("gyro", remedy.gyro_axes), ("accelerometer", remedy.accelerometer_axes)):
        if axes != IDENTITY:
            total = Axes.of(axes.matrix @ getattr(options, f"{name}_axes"))
            words = total.letters() if total.is_permutation else (f"{n:.4f}" for n in total.numbers)
            yield f"--{name}-axes={','.join(words)}"
    if remedy.clock_offset or (options.clock_offset and sensor_scale != 1):
        total_offset = remedy.clock_offset + options.clock_offset * sensor_scale
        yield f"--clock-offset={format_offset(total_offset)}"


def _time_unit_flag(inputs: Inputs, content: Content, option: str, scale: float) -> str:
    wanted = scale * inputs.sensors.get(content, inputs.log.attitudes).elapsed
    return _find_flag(
        inputs, content, option, TIME_UNITS, lambda s: np.allclose(s.elapsed, wanted, _ROUNDING)
    )


def _gyro_scale_flag(inputs: Inputs, scale: float) -> str:
    def is_mended(series: Series[Any]) -> bool:
        wanted = scale * inputs.sensors["rates"].values.xyz
        return np.allclose(series.values.xyz, wanted, _ROUNDING, 0)

    try:
        return _find_flag(inputs, "rates", "gyro_unit", ("deg", "rad"), is_mended)
    except _NoFlagError:
        return f"--gyro-scale {scale * inputs.options.gyro_scale:.6g}"
