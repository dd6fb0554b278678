"""Compares two values, and says how they differ."""

from typing import Any

import numpy as np

from framesafe._engine.arrays import at_index, first_true
from framesafe._frame import outdated_remark
from framesafe._time.series import Series
from framesafe._values.motion.motion import Motion
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.composite import Composite
from framesafe._values.shared.directed import Directed
from framesafe._values.shared.inputs import read_tolerance
from framesafe._values.shared.units import NO_UNIT
from framesafe._values.shared.value import Value, describe, refuse_tensors, same_name_remark
from framesafe.uncertainty import UncertainTransform

_REST = {Motion: "difference of the rates", UncertainTransform: "difference of the covariances"}


def _distances(actual: Any, expected: Any) -> list[tuple[str, Any]]:
    """For two values of one kind. An attitude counts by its angle, as it may have either sign."""
    if isinstance(actual, Rotation):
        return [("angle", actual.angle_to(expected))]
    gaps = np.subtract(actual._numbers(), expected._numbers())
    if not (isinstance(actual, Composite) and isinstance(actual, Directed)):
        return [("distance", np.linalg.norm(gaps, axis=0))]
    # These start with an attitude or a pose.
    first, other = actual._parts()[0], expected._parts()[0]
    rest = np.linalg.norm(gaps[len(first._data) :], axis=0)
    return [*_distances(first, other), (_REST.get(type(actual), "distance"), rest)]


def assert_close(
    actual: Value | Series[Value], expected: Value | Series[Value], *, atol: float = 1e-9
) -> None:
    """Raises `AssertionError` unless the two have the same frames and shape, and are within `atol`.

    Rotations are compared as rotations, in any representation, and `atol` is then in radians.
    Other numbers, such as the entries of a matrix, count by the root of their summed squares.
    Two series must have the same times.
    """
    __tracebackhide__ = True
    refuse_tensors(actual)
    refuse_tensors(expected)
    values = actual.values if isinstance(actual, Series) else actual
    tolerance = read_tolerance(atol, "atol", getattr(values, "_unit", NO_UNIT))
    if isinstance(actual, Series) and isinstance(expected, Series):
        if not np.array_equal(actual.nanoseconds, expected.nanoseconds):
            raise AssertionError(f"the times differ: {actual!r} and {expected!r}")
        actual, expected = actual.values, expected.values
    if not (isinstance(actual, Value) and isinstance(expected, Value)):
        raise AssertionError(f"cannot compare {describe(actual)} with {describe(expected)}")
    if isinstance(actual, Rotation) and isinstance(expected, Rotation):
        alike = (actual.source, actual.target) == (expected.source, expected.target)
    else:
        alike = (type(actual), actual._tags()) == (type(expected), expected._tags())
    if not alike:
        remark = same_name_remark(actual, expected) or outdated_remark(type(actual), type(expected))
        raise AssertionError(f"got {describe(actual)}, but expected {describe(expected)}{remark}")
    if actual.shape != expected.shape:
        raise AssertionError(f"got the shape {actual.shape}, but expected {expected.shape}")
    for name, errors in _distances(actual, expected):
        if not np.all(errors <= tolerance):
            index = first_true(errors == np.max(errors))
            got, wanted = (value[index] if index else value for value in (actual, expected))
            raise AssertionError(
                f"the {name} is {np.max(errors):.3g}{at_index(index)}, more than atol={tolerance:g}"
                f"\n  actual:   {got!r}\n  expected: {wanted!r}"
            )
