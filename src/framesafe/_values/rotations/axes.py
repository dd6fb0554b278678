"""The rows of a direction cosine matrix, from the directions of a frame's axes."""

from itertools import combinations
from typing import Any

import numpy as np

from framesafe._alerts import warn_caller
from framesafe._engine.arrays import Data, at_index, first_true, join_rows
from framesafe._engine.dispatch import run
from framesafe._engine.tensor_replay import replay
from framesafe._engine.tensors import Tensors
from framesafe._frame import Frame, label
from framesafe._kernels import matrix, vector
from framesafe._kernels.quaternion import ROUNDING
from framesafe._values.geometry.vector import Vector
from framesafe._values.shared.inputs import require
from framesafe._values.shared.orthonormal import nearest_rotation
from framesafe._values.shared.value import check_class
from framesafe.errors import InvalidRotationError, InvalidTypeError, InvalidValueError

# Two perpendicular directions that are rounded to three decimals have a cosine below this.
_ROUNDED_COSINE = 1e-3


def unit_axes(given: dict[str, Vector[Any]]) -> dict[str, Data]:
    """The directions of vectors of one frame, under the same names."""
    first, units = next(iter(given.values())), {}
    for name, axis in given.items():
        check_class(axis, Vector, name)
        data = first._require_same_frame(axis, "take axes from")
        units[name] = require(vector.unit, f"{name} is zero", data, error=InvalidRotationError)
    return units


def with_exact_axis(axes: dict[str, Data], exact: object, parallel: str = "") -> Data:
    """`parallel` replaces the complaint about two parallel axes."""
    if len(axes) != 2:
        raise InvalidTypeError("exact= is for two axes: leave out the axis that is least certain")
    if not isinstance(exact, str) or exact not in axes:
        names = " or ".join(map(repr, axes))
        raise InvalidValueError(f"exact= must name one of the axes, {names}, not {exact!r:.80}")
    (other,) = axes.keys() - {exact}
    kernel = matrix.from_two_axes("xyz".index(exact), "xyz".index(other))
    complaint = parallel or f"the axes {' and '.join(axes)} are parallel"
    return require(kernel, complaint, axes[exact], axes[other], error=InvalidRotationError)


def with_shared_error(axes: dict[str, Data], normalize: bool) -> Data:
    """The rotation that is nearest to the axes."""
    rows = dict(axes)
    for name, a, b in (("x", "y", "z"), ("y", "z", "x"), ("z", "x", "y")):
        if name not in rows:
            normal = run(vector.cross, rows[a], rows[b])
            complaint = f"the axes {a} and {b} are parallel"
            rows[name] = require(vector.unit, complaint, normal, error=InvalidRotationError)
    if Tensors in map(type, axes.values()):  # `nearest_rotation` refuses oblique axes too
        return nearest_rotation(replay(matrix.from_rows, [rows[name] for name in "xyz"]), normalize)
    if not normalize:
        _check_right_angles(axes)
    return nearest_rotation(join_rows([rows[name] for name in "xyz"]), normalize)


def _check_right_angles(axes: dict[str, Data]) -> None:
    cosines = {(a, b): run(vector.dot, axes[a], axes[b])[0] for a, b in combinations(axes, 2)}
    (a, b), cosine = max(cosines.items(), key=lambda item: np.abs(item[1]).max(initial=0))
    size = np.abs(cosine)
    if size.max(initial=0) <= _ROUNDED_COSINE:
        return
    index = first_true(size == size.max())
    angle = np.degrees(np.arccos(np.clip(np.asarray(cosine)[index], -1, 1)))
    only = f"only {a}= and {b}=, and " if len(axes) == 3 else ""
    message = (
        f"the axes {a} and {b}{at_index(index)} are {angle:.4g} degrees apart, not 90. To keep one "
        f"of them as it is, pass {only}exact={a!r} or exact={b!r}. To turn both equally, pass "
        "normalize=True"
    )
    if size.max() > ROUNDING:
        raise InvalidRotationError(message)
    warn_caller(message)


def looking_along(forward: Vector[Any], up: Vector[Any], frame: type[Frame]) -> Data:
    """The rows for `frame`, whose `axes` say which way is forward and which is up."""
    letters = frame.axes or ""
    if not {"F", "B"} & set(letters):
        has = f"the axes {letters}" if letters else "no axes"
        raise InvalidValueError(
            f"look_at needs to know which way is forward, but {label(frame)} has {has}. Declare "
            "axes='RDF' for an OpenCV camera, 'RUB' for OpenGL, or 'FLU' for a body in ROS"
        )
    units = unit_axes({"at - eye": forward, "up": up})
    axes = {}
    for direction, (positive, negative) in zip(
        units.values(), (("F", "B"), ("U", "D")), strict=True
    ):
        if positive in letters:
            axes["xyz"[letters.index(positive)]] = direction
        else:
            axes["xyz"[letters.index(negative)]] = run(vector.negate, direction)
    parallel = "the view is along up, so it needs another up to fix the roll"
    return with_exact_axis(axes, next(iter(axes)), parallel)
