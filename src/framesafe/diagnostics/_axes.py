"""The ways in which a sensor may be mounted in the body, and the world's vertical."""

from __future__ import annotations

from itertools import permutations, product
from math import dist
from typing import NamedTuple

import numpy as np

from framesafe._engine.arrays import FloatArray

_MAX_MISALIGNMENT = 0.25  # between two matrices: 10 degrees, which a careless mount may cause
_MIN_AXIS_COSINE = 0.98  # a direction within 11 degrees of an axis is named after the axis
_AXES_WITH_UP = {"+x": "UEN", "-x": "DNE", "+y": "NUE", "-y": "EDN", "+z": "ENU", "-z": "NED"}


class Axes(NamedTuple):
    """The matrix from a sensor's axes to the body's, by rows."""

    numbers: tuple[float, ...]

    @staticmethod
    def of(matrix: FloatArray) -> Axes:
        return Axes(tuple(matrix.ravel().tolist()))

    @property
    def matrix(self) -> FloatArray:
        return np.reshape(self.numbers, (3, 3))

    @property
    def is_permutation(self) -> bool:
        """Whether only the order and the signs of the components change."""
        return self.numbers.count(0) == 6

    def negated(self) -> Axes:
        return Axes(tuple(-number for number in self.numbers))

    def is_near(self, other: Axes) -> bool:
        return dist(self.numbers, other.numbers) < _MAX_MISALIGNMENT

    def letters(self) -> list[str]:
        """For a permutation, the sensor's components along x, y and z: ["y", "x", "-z"]."""
        return [direction_name(row).lstrip("+") for row in self.matrix]


# Every order and sign of three columns, the left-handed ones too.
PERMUTATIONS = [
    Axes.of(np.eye(3)[list(order)] * np.array(signs)[:, np.newaxis])
    for order in permutations(range(3))
    for signs in product((1, -1), repeat=3)
]
IDENTITY = PERMUTATIONS[0]
NEGATED = IDENTITY.negated()


def matrices(choices: list[Axes]) -> FloatArray:
    return np.reshape([axes.numbers for axes in choices], (-1, 3, 3))


def fit_mounts(moment: FloatArray) -> list[Axes]:
    """Solves Wahba's problem, given the sum of (body vector) (sensor vector)^T.

    Two more rotations are a quarter turn from the solution, about the main axis of the motion. If
    they fit as well, the motion does not determine the mount. A slight misalignment is left out.
    """
    left, _, right = np.linalg.svd(moment)
    left[:, 2] *= np.sign(np.linalg.det(left @ right))
    quarter = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
    found = (Axes.of(left @ turn @ right) for turn in (np.eye(3), quarter, quarter.T))
    return [axes for axes in found if not axes.is_near(IDENTITY)]


def is_along_an_axis(unit: FloatArray) -> bool:
    return bool(np.abs(unit).max() > _MIN_AXIS_COSINE)


def direction_name(unit: FloatArray) -> str:
    """Such as "-z", or else the three components."""
    if is_along_an_axis(unit):
        axis = int(np.abs(unit).argmax())
        return ("+" if unit[axis] > 0 else "-") + "xyz"[axis]
    return "({:.2f}, {:.2f}, {:.2f})".format(*unit)


def axes_with_up(unit: FloatArray) -> str | None:
    """An example of a frame's `axes` in which `unit` is up, if `unit` lies along an axis."""
    return _AXES_WITH_UP.get(direction_name(unit))
