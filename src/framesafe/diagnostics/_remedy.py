"""A remedy as data. The report, the Python code and the command's flags each put it in words."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe.diagnostics._axes import IDENTITY, Axes

Verdict: TypeAlias = Literal[
    "consistent",
    "inverted",
    "wrong order",
    "wrong unit",
    "other axes",
    "unexplained",
    "inconclusive",
]
DEGREE = np.pi / 180
# For a factor on the gyro's numbers: the true unit of angle, and the unit that it was taken for.
GYRO_UNITS = {DEGREE: ("deg", "rad"), 1 / DEGREE: ("rad", "deg"), DEGREE / 1000: ("mdeg", "rad")}
# For a new order of a quaternion's components: the true order, and the order that it was taken for.
QUATERNION_ORDERS: dict[tuple[int, ...], tuple[str, str]] = {
    (3, 0, 1, 2): ("xyzw", "wxyz"),
    (1, 2, 3, 0): ("wxyz", "xyzw"),
}


class AttitudeFix(NamedTuple):
    """How the numbers of the attitudes must be read. The defaults change nothing."""

    order: tuple[int, ...] = ()  # the present place of w, x, y and z, or of each of three angles
    sequence: str = ""  # the true Euler sequence
    degrees: bool | None = None  # whether the angles are truly in degrees
    inverted: bool = False  # applied last
    rates_in_world: bool = False  # the attitudes are right, but the rates are in the world's axes


AS_LABELLED = AttitudeFix()


class Remedy(NamedTuple):
    """All that must change in a log. The defaults change nothing."""

    attitudes: AttitudeFix = AS_LABELLED
    clock_offset: float = 0.0  # seconds to add to the sensors' times
    gyro_scale: float = 1.0
    gyro_axes: Axes = IDENTITY
    accelerometer_axes: Axes = IDENTITY
    true_up: FloatArray | None = None  # in the world frame, if its declared axes are wrong
    time_scales: tuple[float, float] = (1.0, 1.0)  # for the attitudes, and for the sensors

    @property
    def faults(self) -> list[Verdict]:
        """The kind of each wrong label, with the attitudes first. A clock offset is no label."""
        fix = self.attitudes
        has_other_axes = self.gyro_axes != IDENTITY or self.accelerometer_axes != IDENTITY
        kinds: tuple[tuple[Verdict, bool], ...] = (
            ("wrong order", bool(fix.order or fix.sequence)),
            ("inverted", fix.inverted and not fix.order),
            ("wrong unit", fix.degrees is not None),
            ("other axes", fix.rates_in_world),
            ("wrong unit", self.gyro_scale != 1 or self.time_scales != (1, 1)),
            ("other axes", has_other_axes or self.true_up is not None),
        )
        return [kind for kind, is_present in kinds if is_present]


def format_offset(seconds: float) -> str:
    return f"{seconds:.4f}" if abs(seconds) >= 1e-3 else f"{seconds:.2g}"
