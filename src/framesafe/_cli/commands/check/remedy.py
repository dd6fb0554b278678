"""The flags that mend a log. One that changes how a file is read is tried before it is given."""

import shlex
from collections.abc import Iterator

import numpy as np

from framesafe._cli.commands.check.inputs import Inputs
from framesafe._edges.column_names import ATTITUDES, TIME_UNITS
from framesafe._engine.arrays import FloatArray
from framesafe.diagnostics._advice import axes_with_up, python, seconds
from framesafe.diagnostics._axes import SAME, Axes
from framesafe.diagnostics._explanation import Explanation
from framesafe.diagnostics._readings import Reading
from framesafe.io._log.options import Content


class _NoFlagError(Exception):
    """No flag does what is needed."""


def remedy(explanation: Explanation, inputs: Inputs) -> list[str]:
    """Lines for the report. A flag in them takes the place of one of the same name."""
    try:
        flags = [*_of_attitudes(explanation.reading, inputs), *_of_sensors(explanation, inputs)]
    except _NoFlagError:
        return [
            "no flag does this; in Python, with the series that the readers give:",
            *python(explanation, inputs.log),
        ]
    lines = [f"pass {' '.join(flags)}"] * bool(flags)
    if explanation.reading.inverted:
        lines.append("leave out --invert" if inputs.options.invert else "pass --invert")
        if inputs.has_positions():
            lines.append("(--invert acts on whole poses, but the positions were not tested)")
    if explanation.up_is_declared and explanation.odd_up is not None:
        example = axes_with_up(explanation.odd_up)
        lines.append(f"start --axes with axes such as {example}" if example else "leave out --axes")
    return lines


def _of_attitudes(reading: Reading, inputs: Inputs) -> Iterator[str]:
    if reading.rates_in_source:
        raise _NoFlagError
    if reading.degrees is not None:
        name, value = "angle_unit", "deg" if reading.degrees else "rad"
    elif reading.order or reading.sequence:
        name, value = "columns", _columns(reading, inputs)
    else:
        return
    series = inputs.reread("attitudes", **{name: value})
    if series is None:
        raise _NoFlagError
    q = series.values
    q = q.inverse().retag(source=q.source, target=q.target) if reading.inverted else q
    if not q.isclose(reading.attitudes, atol=1e-6).all():
        raise _NoFlagError
    yield f"--{name.replace('_', '-')} {shlex.quote(value)}"


def _columns(reading: Reading, inputs: Inputs) -> str:
    """What --columns said, with the roles of the attitude given to other columns."""
    roles = ATTITUDES["wxyz" if len(reading.order) == 4 else "rpy"]
    if not inputs.columns.keys() >= set(roles):
        raise _NoFlagError
    places = [inputs.columns[roles[n]] for n in reading.order or range(3)]
    new = dict(zip(ATTITUDES.get(reading.sequence, roles), places, strict=True))
    given: list[str] = inputs.options.columns.split(",") if inputs.options.columns else []
    if given and "=" not in inputs.options.columns:
        names = dict(zip(places, new, strict=True))
        units = {n: "".join(given[n].partition(" (")[1:]) for n in places}
        return ",".join(names[n] + units[n] if n in names else old for n, old in enumerate(given))
    kept = [entry for entry in given if entry.partition("=")[0].strip().lower() not in roles]
    return ",".join([*kept, *(f"{role}={place}" for role, place in new.items())])


def _of_sensors(explanation: Explanation, inputs: Inputs) -> Iterator[str]:
    options, (ours, theirs) = inputs.options, explanation.time_scales
    if ours != 1:
        yield _time_unit("attitudes", "time_unit", inputs.log.attitudes.elapsed * ours, inputs)
    if theirs != 1 and (options.sensors or options.sensor_time_unit or ours != theirs):
        content, series = next(iter(inputs.sensors.items()))
        yield _time_unit(content, "sensor_time_unit", series.elapsed * theirs, inputs)
    if explanation.gyro_scale != 1:
        yield _gyro_unit(explanation.gyro_scale, inputs)
    for name, axes in (
        ("gyro", explanation.gyro_axes),
        ("accelerometer", explanation.accelerometer_axes),
    ):
        if axes != SAME:
            total = Axes.of(axes.matrix @ getattr(options, f"{name}_axes"))
            numbers = ",".join(f"{number:.4f}" for number in total.numbers)
            yield f"--{name}-axes={total.spelled() if total.is_relabelling else numbers}"
    if explanation.offset or (options.clock_offset and theirs != 1):
        yield f"--clock-offset={seconds(explanation.offset + options.clock_offset * theirs)}"


def _time_unit(content: Content, name: str, elapsed: FloatArray, inputs: Inputs) -> str:
    for unit in TIME_UNITS:
        series = inputs.reread(content, **{name: unit})
        if series is not None and np.allclose(series.elapsed, elapsed, 1e-6, 1e-8):
            return f"--{name.replace('_', '-')} {unit}"
    raise _NoFlagError


def _gyro_unit(scale: float, inputs: Inputs) -> str:
    for unit in ("deg", "rad"):
        series = inputs.reread("rates", gyro_unit=unit)
        if series is not None and np.allclose(
            series.values.xyz, scale * inputs.sensors["rates"].values.xyz, 1e-9, 0
        ):
            return f"--gyro-unit {unit}"
    return f"--gyro-scale {scale * inputs.options.gyro_scale:.6g}"
