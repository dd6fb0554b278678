"""Reads the positions or rates that a user gives for a robot's joints."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from math import isfinite, pi, tau
from typing import NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import Data, Shape, at_index, common_shape, first_true, shape_of
from framesafe._graph.robot.joint import DRIVEN, FREE, Joint, resolve_mimics
from framesafe._kernels import joints as kernels
from framesafe._kernels import vector
from framesafe._values.shared.inputs import read, read_finite, read_number, require
from framesafe._values.shared.units import ANGLE, LENGTH, NO_UNIT, RATE, SPEED, Unit
from framesafe.errors import InvalidValueError

JointValues: TypeAlias = Mapping[str, ArrayLike] | ArrayLike

_FOLLOW = vector.without_overflow(kernels.follow)
_ZERO = (0.0,)
_NO_SHAPE: Shape = ()
# A reported mimic joint may differ this much from what its leader implies: backlash, in radians or
# metres, and the relative rounding of a float32.
_MIMIC_ATOL, _MIMIC_RTOL = 1e-3, 1e-6


class State(NamedTuple):
    values: dict[str, Data]  # one number per item, for every driven joint
    shape: Shape


def _unit(kinds: set[str], what: str) -> Unit:
    """The unit of the numbers for joints of these kinds. No unit fits both turns and slides."""
    if "prismatic" not in kinds:
        return RATE if what == "rates" else ANGLE
    if len(kinds) == 1:
        return SPEED if what == "rates" else LENGTH
    return NO_UNIT


class StateReader:
    def __init__(self, robot: str, joints: Sequence[Joint]) -> None:
        self._robot = robot
        self._joints = {joint.name: joint for joint in joints}
        self.rules = resolve_mimics(joints)
        self.actuated = tuple(j.name for j in joints if j.kind in DRIVEN and not j.mimic)
        self._kinds = {self._joints[name].kind for name in self.actuated}
        self._zeros: dict[str, Data] = dict.fromkeys(self.actuated, _ZERO)

    def read(self, given: JointValues | None, what: str) -> State:
        """`what` names the argument. Offsets of mimic joints do not apply to `"rates"`."""
        listed: dict[str, Data] = {}
        if given is None:
            values, shape = self._zeros.copy(), _NO_SHAPE
        # A row or a table of pandas has names too, and their order may be another.
        elif hasattr(given, "keys"):
            values, shape = self._by_name(cast(Mapping[str, ArrayLike], given), what, listed)
        else:
            values, shape = self._in_order(given, what)
        for name, (leader, gain, shift) in self.rules.items():
            rule = (gain, 0.0 if what == "rates" else shift)
            complaint = f"the value of the mimic joint {name!r} overflows"
            values[name] = require(_FOLLOW, complaint, values.get(leader, _ZERO), rule)
        for name, data in listed.items():
            self._check_mimic(name, data, values[name], what != "rates")
        return State(values, shape)

    def _in_order(self, given: object, what: str) -> tuple[dict[str, Data], Shape]:
        count = len(self.actuated)
        unit = _unit(self._kinds, what)
        subject = f"{what}, in the order of `actuated`,"
        if count:
            data = read_finite(given, subject, item_shape=(count,), unit=unit)
        else:
            data = read(given, (0,), subject)
        return {name: data[n : n + 1] for n, name in enumerate(self.actuated)}, shape_of(data)

    def _by_name(
        self, given: Mapping[str, ArrayLike], what: str, listed: dict[str, Data]
    ) -> tuple[dict[str, Data], Shape]:
        """The values of mimic joints go into `listed`."""
        values = self._zeros.copy()
        shapes: list[Shape] = []
        for name, value in given.items():
            # NumPy's float64, which iterating over an array gives, is a float too.
            if name in values and isinstance(value, float) and isfinite(value):
                values[name] = (float(value),)
                continue
            if name not in values and name not in self.rules:
                raise self._refusal(name)
            subject = f"the {'rate' if what == 'rates' else 'value'} of {name!r}"
            data = read_number(value, subject, unit=_unit({self._joints[name].kind}, what))
            (values if name in values else listed)[name] = data
            if type(data) is not tuple:
                shapes.append(shape_of(data))
        return values, common_shape(shapes) if shapes else ()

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
