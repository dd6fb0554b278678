"""Reads the positions or rates that a user gives for a robot's joints."""

from __future__ import annotations

from collections.abc import Mapping
from difflib import get_close_matches
from math import isfinite
from typing import Any, Literal, TypeAlias, cast

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike

from framesafe._engine.arrays import FLOAT, Data, Shape
from framesafe._engine.tensors import Tensors
from framesafe._frame import label
from framesafe._graph.robot.floating import read_floating, wanted_type
from framesafe._graph.robot.layout import Layout, make_state
from framesafe._graph.robot.mimics import Mimics
from framesafe._graph.robot.qpos import Qpos, Qvel
from framesafe._graph.robot.space import Joints
from framesafe._kernels import rigid, twists
from framesafe._kernels.primitives import Item
from framesafe._values.geometry.transform import Transform
from framesafe._values.motion.twist import Twist
from framesafe._values.shared.inputs import as_floats, read, read_finite, read_number
from framesafe._values.shared.tensor_inputs import REFUSE, TensorPolicy, as_kept
from framesafe._values.shared.units import (
    ANGLE,
    LENGTH,
    NO_UNIT,
    RATE,
    SPEED,
    Unit,
    UnitError,
    is_from,
)
from framesafe._values.shared.value import describe, refuse_tensors
from framesafe.errors import (
    FrameMismatchError,
    InvalidTypeError,
    InvalidValueError,
    NotConnectedError,
)

_Named: TypeAlias = Mapping[str, ArrayLike | Transform[Any, Any] | Twist[Any, Any, Any]]
JointValues: TypeAlias = _Named | Joints | ArrayLike
# A state, and the floating joints that have no value in it.
Reading: TypeAlias = tuple[Data, tuple[str, ...]]

_FLOATS = float, np.float32  # NumPy's float64 is a float


def _unit(kinds: set[str], what: str) -> Unit:
    """The unit of the numbers for joints of these kinds. No unit fits both turns and slides."""
    if "prismatic" not in kinds:
        return RATE if what == "rates" else ANGLE
    if len(kinds) == 1:
        return SPEED if what == "rates" else LENGTH
    return NO_UNIT


def _read_array(given: object, shape: Shape, what: str, unit: Unit, tensors: TensorPolicy) -> Data:
    """`read_finite`, but quicker for many components. A batch may share its memory."""
    try:
        data = read(given, shape, what, InvalidValueError, tensors)
    except UnitError:  # so that plain numbers pay nothing for units
        pass
    else:
        if type(data) is tuple:
            if isfinite(sum(data)):
                return data
        elif isinstance(data, Tensors) or np.count_nonzero(np.isfinite(data)) == np.size(data):
            return data
    return read_finite(given, what, item_shape=shape, unit=unit, tensors=tensors)


class StateReader:
    """Reads the argument called `what` into a state."""

    def __init__(self, layout: Layout, what: Literal["positions", "values", "rates"]) -> None:
        self._layout, self._what = layout, what
        self._is_rate = what == "rates"
        self._noun = "rate" if self._is_rate else "value"
        self._places = {name: place for place, name in enumerate(layout.actuated)}
        self._shape = (len(layout.actuated),)
        self._subject = f"{what}, in the order of `actuated`,"
        self._units = {name: _unit({layout.joints[name].kind}, what) for name in layout.rows}
        self._unit = _unit({layout.joints[name].kind for name in layout.actuated}, what)
        self._mimics = Mimics(layout, self._is_rate) if layout.rules else None
        self._whole: Qpos | Qvel | None = None
        # Without floating and mimic joints, a state is the actuated joints, and so is `qpos`.
        self._is_plain = not (layout.floating or layout.rules)
        if (widths := layout.robot._qpos) and not self._is_plain:
            self._whole = (Qvel if self._is_rate else Qpos)(layout, widths)

    def read(self, given: object, tensors: TensorPolicy, positions: Data = ()) -> Reading:
        """For rates, `positions` is the state that they go with."""
        if self._is_plain and type(given) is ndarray and given.dtype is FLOAT:
            data = read(given, self._shape, self._subject)
            if type(data) is tuple and isfinite(sum(data)):  # one state, as in a control loop
                return data, ()
        elif type(given) is not ndarray:
            # A row or a table of pandas has names too, and their order may be another.
            if given is None or hasattr(given, "keys"):
                return self._by_name({} if given is None else cast(_Named, given), tensors)
            if isinstance(given, Joints):
                data = self._numbers_of(given)
                return self._mimics.after(data) if self._mimics else data, self._layout.floating
        if whole := self._whole:
            shape = given.shape if type(given) is ndarray else self._shape_of(given, tensors)
            if (last := shape[-1:]) == whole.shape:
                data = _read_array(given, last, whole.name, NO_UNIT, tensors)
                return whole.to_state(data, positions), ()
            if last != self._shape:
                raise InvalidValueError(
                    f"{self._what} must have a last length of {self._shape[0]}, in the order of "
                    f"`actuated`, or of {whole.shape[0]}, as MuJoCo's {whole.name}. "
                    f"Its shape is {shape}"
                )
        policy = tensors if self._places else REFUSE  # tensors need a component
        data = _read_array(given, self._shape, self._subject, self._unit, policy)
        return self._mimics.after(data) if self._mimics else data, self._layout.floating

    def read_numpy(self, given: object) -> Reading:
        """For a method that takes no tensors, where the usual advice to `keep` them would fail."""
        try:
            return self.read(given, REFUSE)
        except InvalidTypeError as error:
            parts = given.values() if isinstance(given, Mapping) else [given]
            if not any(is_from(name, part) for part in parts for name in ("torch", "jax")):
                raise
            raise InvalidTypeError(
                f"{self._what} has a tensor, but of a robot's methods only pose, velocity and "
                "jacobian take keep(tensor). Use those, or pass tensor.tolist(), which drops the "
                "gradient"
            ) from error

    def _shape_of(self, given: object, tensors: TensorPolicy) -> Shape:
        if kept := as_kept(given, tensors):
            return tuple(kept.tensor.shape)
        return as_floats(given, self._what, unit=self._unit).shape

    def _numbers_of(self, given: Joints) -> Data:
        if not self._places or type(given) is not self._layout.space:
            raise FrameMismatchError(
                f"{self._what} is {describe(given)}, which belongs to another robot than "
                f"{self._layout.robot!r}. If the numbers apply here too, pass their .array"
            )
        return given._data

    def _by_name(self, given: _Named, tensors: TensorPolicy) -> Reading:
        places, layout = self._places, self._layout
        numbers = [0.0] * len(places)
        others: dict[str, Data] = {}
        for name, value in given.items():
            if isinstance(value, _FLOATS) and name in places and isfinite(value):
                numbers[places[name]] = float(value)
            elif name in layout.rows:
                subject = f"the {self._noun} of {name!r}"
                others[name] = read_number(value, subject, unit=self._units[name], tensors=tensors)
            elif name in layout.floating:
                others[name] = read_floating(layout.joints[name], value, self._is_rate)
                if tensors is REFUSE:
                    refuse_tensors(value)
            else:
                raise self._refusal(name)
        state = self._driven(tuple(numbers), others)
        if not others or others.keys().isdisjoint(layout.floating):
            return state, layout.floating
        unused = twists.REST if self._is_rate else rigid.IDENTITY
        state = make_state([state, *(others.get(name, unused) for name in layout.floating)])
        return state, tuple(name for name in layout.floating if name not in others)

    def _driven(self, floats: Item, others: Mapping[str, Data]) -> Data:
        """The state of the driven joints. The values in `others` replace those in `floats`."""
        state: Data = floats
        listed = [name for name in others if name in self._layout.rules] if others else ()
        if others and (listed or not others.keys().isdisjoint(self._places)):
            parts = [others.get(name, (floats[place],)) for name, place in self._places.items()]
            # A mimic joint that is listed gives only its shape.
            state = make_state(parts + [others[name] for name in listed])[: len(parts)]
        if self._mimics:
            state = self._mimics.after(state)
            for name in listed:
                self._mimics.check(name, others[name], state)
        return state

    def require_given(self, needed: list[str], absent: tuple[str, ...]) -> None:
        """Refuses a path across a floating joint that has no value."""
        for name in needed:
            if name in absent:
                joint, whole = self._layout.joints[name], self._whole
                raise NotConnectedError(
                    f"the path crosses the {joint.kind} joint {name!r}, which has no {self._noun}. "
                    f"Give it by name in {self._what}, as a {wanted_type(joint, self._is_rate)}"
                    + (f", or pass MuJoCo's whole {whole.name}" if whole else "")
                    + f". Or work relative to its child link, {label(joint.origin.target)}"
                )

    def _refusal(self, name: str) -> InvalidValueError:
        if joint := self._layout.joints.get(name):
            fault = f"is {joint.kind}"
        else:
            nearest = get_close_matches(str(name), self._layout.actuated, 1, cutoff=0.0)
            fault = "is unknown" + "".join(f"; the nearest name is {other!r}" for other in nearest)
        return InvalidValueError(f"the joint {name!r} of {self._layout.robot.name} {fault}")
