"""Reads the attitudes and the sensors, as the flags of `check` say."""

import re
import warnings
from argparse import ArgumentTypeError, Namespace
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from math import isfinite
from typing import Any

import numpy as np

from framesafe._cli.console import is_pipe, reading, say
from framesafe._cli.hints import in_flags
from framesafe._cli.logs import Framing, announce, how_to_read
from framesafe._engine.arrays import FloatArray
from framesafe._remedies import Message
from framesafe._time.series import Series
from framesafe._time.stamps import read_times
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe.diagnostics._analysis import Log
from framesafe.diagnostics._attitudes import Attitudes, Candidates, candidates_for
from framesafe.diagnostics._remedy import AS_LABELLED, AttitudeFix
from framesafe.errors import DataWarning, FileFormatError, FramesafeError, InvalidValueError
from framesafe.io._log.collector import Frames
from framesafe.io._log.format import Reading
from framesafe.io._log.options import Content, Options
from framesafe.io._log.source import NotInFile
from framesafe.io._series import opening

SENSORS: dict[Content, str] = {"rates": "gyro", "accelerations": "accelerometer"}
# Each of these flags of a log has a --sensor- form.
_SENSOR_OPTIONS = ("format", "body", "columns", "time_unit", "times", "rate")
_AXES_TOLERANCE = 0.02  # accepts a rotation matrix that was typed with two decimals


def flag_name(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def finite(text: str) -> float:
    if not isfinite(float(text)):
        raise ArgumentTypeError(f"{text} is not a finite number")
    return float(text)


def parse_axes(text: str) -> FloatArray:
    """The matrix from a sensor's axes to the body's."""
    words = text.lower().replace(" ", "").split(",")
    matrix = np.zeros((3, 3))
    if len(words) == 9:
        matrix = np.reshape([finite(word) for word in words], (3, 3))
    elif len(words) == 3 and all(re.fullmatch("[-+]?[xyz]", word) for word in words):
        for row, word in zip(matrix, words, strict=True):
            row["xyz".index(word[-1])] = -1 if word[0] == "-" else 1
    matrix = matrix.clip(-2, 2)  # a huge number must not overflow below
    if not np.allclose(matrix @ matrix.T, np.eye(3), 0, _AXES_TOLERANCE):
        raise ArgumentTypeError(
            "give x, y and z once each, as in y,x,-z, or a rotation's 9 numbers"
        )
    return matrix


class Inputs:
    """The `log` to test, and the `candidates` for its attitudes. `stack` closes the files."""

    def __init__(self, options: Namespace, stack: ExitStack) -> None:
        self.options, self._stack = options, stack
        self._opened: list[tuple[str, Options, opening.Log]] = []
        self._given = Framing(options).given
        self._body = self._given.expressed_in
        self._world = self._given.of if options.invert else self._given.relative_to
        try:
            found = self._read("attitudes", announced=True)
        except NotInFile as error:
            cause = Message("no attitudes were found: ", error.cause)
            raise FileFormatError(error.path, cause) from None
        self.columns: Mapping[str, int] = found.columns
        # A mistake lies in the file's own numbers, so each fix is applied before --invert.
        fixed = candidates_for(found.series.values)
        self.candidates = {fix: self._apply_invert(q) for fix, q in fixed.items()}
        attitudes = found.series.with_values(self.candidates[AS_LABELLED])
        self.sensors = self._read_sensors()
        self.log = Log(attitudes, *map(self._mended, SENSORS))

    def _apply_invert(self, attitudes: Attitudes) -> Attitudes:
        return attitudes.inverse() if self.options.invert else attitudes

    def _request(self, content: Content, flags: dict[str, Any]) -> tuple[str, Options]:
        if content not in SENSORS:
            return flags["file"], how_to_read(Namespace(**flags))
        own = {name: flags[f"sensor_{name}"] for name in _SENSOR_OPTIONS}
        if flags["sensors"] is None:
            # In a file of topics, the attitudes' --body does not apply to a sensor. But in a tlog,
            # it names the vehicle, which has the sensors too.
            kind = self._opened[0][2].format
            shares_body = "topic" not in kind.options or kind.name == "tlog"
            shared = [name for name in _SENSOR_OPTIONS if name != "body" or shares_body]
            own |= {name: flags[name] for name in shared if own[name] is None}
        own["topic"] = flags[f"{SENSORS[content]}_topic"]
        own["angle_unit"] = flags["gyro_unit"] if content == "rates" else None
        return flags["sensors"] or flags["file"], how_to_read(Namespace(**(flags | own)))

    def _read(self, content: Content, announced: bool = False, **changes: object) -> Reading:
        path, how = self._request(content, vars(self.options) | changes)
        frames = Frames(self._body, self._world, self._body)
        with reading(path) as progress:
            log = next((log for *key, log in self._opened if key == [path, how]), None)
            if log is None:
                if any(path == key[0] for key in self._opened) and is_pipe(path):
                    raise InvalidValueError(f"{path} must be read twice: save it to a file first")
                log = self._stack.enter_context(opening.open_log(path, how, progress))
                self._opened.append((path, how, log))
            found = log.read(content, frames if content in SENSORS else self._given)
        if announced:
            announce(path, log, content, found)
        return found

    def _read_sensors(self) -> dict[Content, Series[Any]]:
        found, missing = {}, {}
        for content, name in SENSORS.items():
            if self.options.only not in (None, name):
                continue
            with self._in_sensor_flags(name):
                try:
                    found[content] = self._read(content, announced=True).series
                except NotInFile as error:
                    if getattr(self.options, f"{name}_topic"):
                        raise
                    missing[name] = error
        if not found:
            name, first = next(iter(missing.items()))
            hint = "" if self.options.sensors else "; give their file as a second argument"
            cause = Message(f"no {' or '.join(missing)} was found{hint}. Here, ", first.cause)
            with self._in_sensor_flags(name):
                raise FileFormatError(first.path, cause)
        for name in missing:
            say(f"note: no {name} was found; --only {name} will say why")
        return found

    @contextmanager
    def _in_sensor_flags(self, name: str) -> Iterator[None]:
        """Makes the reader's errors and warnings name the flags of the sensor."""
        flags = {"topic": f"--{name}-topic", "degrees": "--gyro-unit"}
        for option in _SENSOR_OPTIONS:
            if self.options.sensors or getattr(self.options, f"sensor_{option}") is not None:
                flags[option] = flag_name(f"sensor_{option}")
        with warnings.catch_warnings(record=True) as caught:
            try:
                yield
            except FramesafeError as error:
                raise InvalidValueError(in_flags(error, flags)) from None
        for warning in caught:
            warnings.warn(in_flags(warning.message, flags), warning.category, stacklevel=1)

    def _mended(self, content: Content) -> Series[Any] | None:
        series, body = self.sensors.get(content), self._body
        if series is None:
            return None
        offset = read_times(self.options.clock_offset, "--clock-offset").nanoseconds
        times = (series.nanoseconds + offset).view("timedelta64[ns]")
        with np.errstate(over="ignore", invalid="ignore"):  # the constructors refuse infinity
            xyz = series.values.xyz @ getattr(self.options, f"{SENSORS[content]}_axes").T
            if content != "rates":
                return Series(times, Vector(xyz, body))
            xyz = xyz * self.options.gyro_scale
        return Series(
            times, AngularVelocity(xyz, of=body, relative_to=self._world, expressed_in=body)
        )

    def reread(self, content: Content, **changes: object) -> Series[Any] | None:
        """The series under other flags, before any mending. None if the flags do not apply."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)
            try:
                series = self._read(content, False, **changes).series
            except FramesafeError:
                return None
        if content == "attitudes":
            series = series.with_values(self._apply_invert(series.values))
        before = self.sensors.get(content, self.log.attitudes)
        return series if content == "poses" or len(series) == len(before) else None

    def candidate_in_degrees(self) -> Candidates:
        """Degrees that were taken for radians have wrapped around, so the file is read again."""
        series = self.reread("attitudes", angle_unit="deg")
        if series is None or series == self.log.attitudes:
            return {}
        return {AttitudeFix(degrees=True): series.values}
