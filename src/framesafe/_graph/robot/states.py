"""Reads the positions or rates that a user gives for a robot's joints."""

from __future__ import annotations

from collections.abc import Mapping
from difflib import get_close_matches
from functools import cached_property
from math import isfinite, pi, tau
from typing import TYPE_CHECKING, TypeAlias, cast

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike

from framesafe._engine.arrays import (
    FLOAT,
    Data,
    Shape,
    at_index,
    common_shape,
    first_true,
    shape_of,
)
from framesafe._engine.tensors import Tensors
from framesafe._graph.robot.joint import DRIVEN, FREE, resolve_mimics
from framesafe._graph.robot.space import Joints, space_for
from framesafe._kernels import joints as kernels
from framesafe._kernels import vector
from framesafe._kernels.primitives import Item
from framesafe._values.shared.inputs import read, read_finite, read_number, require
from framesafe._values.shared.tensor_inputs import REFUSE, TensorPolicy
from framesafe._values.shared.units import ANGLE, LENGTH, NO_UNIT, RATE, SPEED, Unit
from framesafe._values.shared.value import describe
from framesafe.errors import FrameMismatchError, InvalidValueError

if TYPE_CHECKING:
    from framesafe._graph.robot.robot import Robot

JointValues: TypeAlias = Mapping[str, ArrayLike] | Joints | ArrayLike
# One number per item for every driven joint, and the shape that they broadcast to.
Reading: TypeAlias = tuple[dict[str, Data], Shape]

_FOLLOW = vector.without_overflow(kernels.follow)
_ZERO = (0.0,)
_NO_SHAPE: Shape = ()
_IN_ORDER = "{}, in the order of `actuated`,"
_POSITIONS = _IN_ORDER.format("positions")
# A reported mimic joint may differ this much from what its leader implies: backlash, in radians or
# metres, and the relative rounding of a float32.
_MIMIC_ATOL, _MIMIC_RTOL = 1e-3, 1e-6


def _unit(kinds: set[str], what: str) -> Unit:
    """The unit of the numbers for joints of these kinds. No unit fits both turns and slides."""
    if "prismatic" not in kinds:
        return RATE if what == "rates" else ANGLE
    if len(kinds) == 1:
        return SPEED if what == "rates" else LENGTH
    return NO_UNIT


class StateReader:
    def __init__(self, robot: Robot) -> None:
        self._robot, joints = robot, robot._joints
        self._joints = {joint.name: joint for joint in joints}
        self.rules = resolve_mimics(joints)
        self.actuated = tuple(j.name for j in joints if j.kind in DRIVEN and not j.mimic)
        self._one_state = (len(self.actuated),)
        self._kinds = {self._joints[name].kind for name in self.actuated}
        self._zeros: dict[str, Data] = dict.fromkeys(self.actuated, _ZERO)

    @cached_property
    def space(self) -> type[Joints]:
        return space_for(self._robot)

    def one_state(self, given: object) -> Item | None:
        """The positions in an array or in `Joints`, if they are one valid state. It is quick."""
        if type(given) is ndarray and given.dtype is FLOAT:
            numbers = read(given, self._one_state, _POSITIONS)
        elif isinstance(given, Joints) and self.actuated and type(given) is self.space:
            numbers = given._data
        else:
            return None
        return numbers if type(numbers) is tuple and isfinite(sum(numbers)) else None

    def read(self, given: JointValues | None, what: str, tensors: TensorPolicy = REFUSE) -> Reading:
        """`what` names the argument. Offsets of mimic joints do not apply to `"rates"`."""
        listed: dict[str, Data] = {}
        if given is None:
            values, shape = self._zeros.copy(), _NO_SHAPE
        # A row or a table of pandas has names too, and their order may be another.
        elif hasattr(given, "keys"):
            values, shape = self._by_name(
                cast(Mapping[str, ArrayLike], given), what, listed, tensors
            )
        else:
            values, shape = self._in_order(given, what, tensors)
        for name, (leader, gain, shift) in self.rules.items():
            rule = (gain, 0.0 if what == "rates" else shift)
            complaint = f"the value of the mimic joint {name!r} overflows"
            values[name] = require(_FOLLOW, complaint, values.get(leader, _ZERO), rule)
        for name, data in listed.items():
            self._check_mimic(name, data, values[name], what != "rates")
        return values, shape

    def _in_order(self, given: object, what: str, tensors: TensorPolicy) -> Reading:
        count = len(self.actuated)
        unit = _unit(self._kinds, what)
        subject = _IN_ORDER.format(what)
        if isinstance(given, Joints):
            if not count or type(given) is not self.space:
                raise FrameMismatchError(
                    f"{what} is {describe(given)}, which belongs to another robot than "
                    f"{self._robot!r}. If the numbers apply here too, pass their .array"
                )
            data = given._data
        elif count:
            data = read_finite(given, subject, item_shape=(count,), unit=unit, tensors=tensors)
        else:
            data = read(given, (0,), subject)
        return {name: data[n : n + 1] for n, name in enumerate(self.actuated)}, shape_of(data)

    def _by_name(
        self,
        given: Mapping[str, ArrayLike],
        what: str,
        listed: dict[str, Data],
        tensors: TensorPolicy,
    ) -> Reading:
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
            data = read_number(
                value, subject, unit=_unit({self._joints[name].kind}, what), tensors=tensors
            )
            (values if name in values else listed)[name] = data
            if type(data) is not tuple:
                shapes.append(shape_of(data))
        return values, common_shape(shapes) if shapes else ()

    def _check_mimic(self, name: str, given: Data, implied: Data, is_position: bool) -> None:
        if isinstance(given, Tensors) or isinstance(implied, Tensors):
            raise InvalidValueError(f"with tensors, leave out the mimic joint {name!r}")
        listed, expected = np.broadcast_arrays(given[0], implied[0])
        with np.errstate(all="ignore"):
            difference = listed - expected
            if is_position and self._joints[name].kind != "prismatic":
                difference = (difference + pi) % tau - pi
        agrees = np.abs(difference) <= _MIMIC_ATOL + _MIMIC_RTOL * np.abs(expected)
        if not agrees.all():
            index = first_true(~agrees)
            raise InvalidValueError(
                f"the joint {name!r} of {self._robot.name} follows {self.rules[name].leader!r}, "
                f"which makes its {'value' if is_position else 'rate'} {expected[index]:.6g}, not "
                f"{listed[index]:.6g}{at_index(index)}: set that one, and leave this one out"
            )

    def _refusal(self, name: str) -> InvalidValueError:
        if joint := self._joints.get(name):
            fault = f"is {joint.kind}{': add its pose to the graph' if joint.kind in FREE else ''}"
        else:
            nearest = get_close_matches(str(name), self.actuated, 1, cutoff=0.0)
            fault = "is unknown" + "".join(f"; the nearest name is {other!r}" for other in nearest)
        return InvalidValueError(f"the joint {name!r} of {self._robot.name} {fault}")
