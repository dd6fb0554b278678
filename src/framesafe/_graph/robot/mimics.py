"""Computes the values of mimic joints, and checks those that a user lists."""

from __future__ import annotations

from math import isfinite, pi, tau

import numpy as np

from framesafe._engine.arrays import Data, at_index, first_true
from framesafe._engine.tensors import Tensors
from framesafe._graph.robot.layout import Layout, make_state
from framesafe._kernels import joints as kernels
from framesafe._kernels import vector
from framesafe._values.shared.inputs import require
from framesafe.errors import InvalidValueError

_FOLLOW = vector.without_overflow(kernels.follow)
_ZERO = (0.0,)
# A reported mimic joint may differ this much from what its leader implies: backlash, in radians or
# metres, and the relative rounding of a float32.
_ATOL, _RTOL = 1e-3, 1e-6


class Mimics:
    """The mimic joints' positions, or their rates, to which the offsets do not apply."""

    def __init__(self, layout: Layout, is_rate: bool) -> None:
        self._layout, self._is_rate = layout, is_rate
        # A leader that is not driven has no rows, and is at 0.
        self._rules = [
            (name, layout.rows.get(leader), (gain, 0.0 if is_rate else shift))
            for name, (leader, gain, shift) in layout.rules.items()
        ]

    def after(self, actuated: Data) -> Data:
        """The values of the actuated joints, and then those that they imply."""
        if type(actuated) is tuple:
            implied: tuple[float, ...] = ()
            for _, leader, rule in self._rules:
                implied += kernels.follow(actuated[leader] if leader else _ZERO, rule)
            if isfinite(sum(implied)):
                return actuated + implied
        parts = [actuated]
        for name, leader, rule in self._rules:
            complaint = f"the value of the mimic joint {name!r} overflows"
            parts.append(require(_FOLLOW, complaint, actuated[leader] if leader else _ZERO, rule))
        return make_state(parts)

    def check(self, name: str, given: Data, state: Data) -> None:
        """Refuses a value that differs from the joint's value in `state`."""
        layout = self._layout
        if isinstance(given, Tensors) or isinstance(state, Tensors):
            raise InvalidValueError(f"with tensors, leave out the mimic joint {name!r}")
        listed, expected = np.broadcast_arrays(given[0], state[layout.rows[name].start])
        with np.errstate(all="ignore"):
            difference = listed - expected
            if not self._is_rate and layout.joints[name].kind != "prismatic":
                difference = (difference + pi) % tau - pi
        agrees = np.abs(difference) <= _ATOL + _RTOL * np.abs(expected)
        if not agrees.all():
            index = first_true(~agrees)
            raise InvalidValueError(
                f"the joint {name!r} of {layout.robot.name} follows {layout.rules[name].leader!r}, "
                f"which makes its {'rate' if self._is_rate else 'value'} {expected[index]:.6g}, "
                f"not {listed[index]:.6g}{at_index(index)}: set that one, and leave this one out"
            )
