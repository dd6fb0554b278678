"""Reads the positions or rates that a user gives for a robot's joints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from math import isfinite, pi, tau
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import Data, Shape, at_index, common_shape, first_true, shape_of
from framesafe._graph.robot.joint import DRIVEN, FREE, Joint, resolve_mimics
from framesafe._kernels import joints as kernels
from framesafe._kernels import vector
from framesafe._values.shared.inputs import read_number, require
from framesafe._values.shared.units import ANGLE, LENGTH, RATE, SPEED
from framesafe.errors import InvalidTypeError, InvalidValueError

_FOLLOW = vector.without_overflow(kernels.follow)
_ZERO = (0.0,)
# A reported mimic joint may differ this much from what its leader implies: backlash, in radians or
# metres, and the relative rounding of a float32.
_MIMIC_ATOL, _MIMIC_RTOL = 1e-3, 1e-6


class State(NamedTuple):
    values: dict[str, Data]  # one number per item, for every driven joint
    shape: Shape


class StateReader:
    def __init__(self, robot: str, joints: Sequence[Joint]) -> None:
        self._robot = robot
        self._joints = {joint.name: joint for joint in joints}
        self.rules = resolve_mimics(joints)
        self.actuated = tuple(j.name for j in joints if j.kind in DRIVEN and not j.mimic)
        self._zeros: dict[str, Data] = dict.fromkeys(self.actuated, _ZERO)

    def read(self, given: Mapping[str, ArrayLike] | None, what: str) -> State:
        """`what` names the argument. Offsets of mimic joints do not apply to `"rates"`."""
        if type(given) is not dict and not isinstance(given, Mapping | None):
            raise InvalidTypeError(
                f"{what} must map the names of joints to numbers, as dict(zip(robot.actuated, "
                f"numbers)) does, not {given!r:.80}"
            )
        values = self._zeros.copy()
        shapes: list[Shape] = []
        listed: dict[str, Data] = {}
        for name, value in (given or {}).items():
            # NumPy's float64, which iterating over an array gives, is a float too.
            if name in values and isinstance(value, float) and isfinite(value):
                values[name] = (float(value),)
                continue
            if name not in values and name not in self.rules:
                raise self._refusal(name)
            slides = self._joints[name].kind == "prismatic"
            if what == "rates":
                data = read_number(value, f"the rate of {name!r}", unit=SPEED if slides else RATE)
            else:
                data = read_number(
                    value, f"the value of {name!r}", unit=LENGTH if slides else ANGLE
                )
            (values if name in values else listed)[name] = data
            if type(data) is not tuple:
                shapes.append(shape_of(data))
        shape = common_shape(shapes) if shapes else ()
        for name, (leader, gain, shift) in self.rules.items():
            rule = (gain, 0.0 if what == "rates" else shift)
            complaint = f"the value of the mimic joint {name!r} overflows"
            values[name] = require(_FOLLOW, complaint, values.get(leader, _ZERO), rule)
        for name, data in listed.items():
            self._check_mimic(name, data, values[name], what != "rates")
        return State(values, shape)

    def _check_mimic(self, name: str, given: Data, implied: Data, is_position: bool) -> None:
        listed, expected = np.broadcast_arrays(given[0], implied[0])
        with np.errstate(all="ignore"):
            difference = listed - expected
            if is_position and self._joints[name].kind != "prismatic":
                difference = (difference + pi) % tau - pi
        agrees = np.abs(difference) <= _MIMIC_ATOL + _MIMIC_RTOL * np.abs(expected)
        if not agrees.all():
            index = first_true(~agrees)
            raise InvalidValueError(
                f"the joint {name!r} of {self._robot} follows {self.rules[name].leader!r}, which "
                f"makes its {'value' if is_position else 'rate'} {expected[index]:.6g}, not "
                f"{listed[index]:.6g}{at_index(index)}: set that one, and leave this one out"
            )

    def _refusal(self, name: str) -> InvalidValueError:
        if joint := self._joints.get(name):
            fault = f"is {joint.kind}{': add its pose to the graph' if joint.kind in FREE else ''}"
        else:
            nearest = get_close_matches(str(name), self.actuated, 1, cutoff=0.0)
            fault = "is unknown" + "".join(f"; the nearest name is {other!r}" for other in nearest)
        return InvalidValueError(f"the joint {name!r} of {self._robot} {fault}")
