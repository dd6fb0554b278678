"""The converters between the built-in representations."""

from collections.abc import Callable
from functools import cache
from typing import Any

from framesafe import sequences
from framesafe._engine.dispatch import run
from framesafe._engine.shortcut import Rule, shortcut
from framesafe._kernels import euler, matrix, rodrigues, rotation_vector
from framesafe._kernels.euler import AxisOrder
from framesafe._kernels.primitives import Item
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.euler import EulerAngles, set_sequence
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rodrigues import ModifiedRodrigues
from framesafe._values.rotations.rotation import StoredRotation
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.directed import set_data, set_source, set_target
from framesafe._values.shared.stored import new
from framesafe.registry import ConversionRegistry
from framesafe.sequences._tag import EulerSequence

_Kernel = Callable[[Item], Item]
_Converter = Callable[[Any], object]
_SAME_FRAMES: dict[str, str | type] = {"source": "a.source", "target": "a.target"}


def _converter(
    kernel: _Kernel, start: type, cls: type, sequence: type[EulerSequence] | None = None
) -> _Converter:
    def convert(rotation: StoredRotation[Any, Any]) -> object:
        # C replaces the usual cases: see the rule below.
        data = rotation._data
        value = new(cls)
        set_data(value, kernel(data) if type(data) is tuple else run(kernel, data))
        set_source(value, rotation.source)
        set_target(value, rotation.target)
        if sequence:
            set_sequence(value, sequence)
        return value

    tags = {**_SAME_FRAMES, "sequence": sequence} if sequence else _SAME_FRAMES
    return shortcut(convert, Rule((start,), kernel, "a", cls, tags))


def _from_any_sequence(kernel_for: Callable[[AxisOrder], _Kernel], cls: type) -> _Converter:
    @cache
    def converter(sequence: type[EulerSequence]) -> _Converter:
        return _converter(kernel_for(sequence._axis_order), EulerAngles, cls)

    return lambda angles: converter(angles.sequence)(angles)


def register_built_in(registry: ConversionRegistry) -> None:
    for cls, module in (
        (DCM, matrix),
        (RotationVector, rotation_vector),
        (ModifiedRodrigues, rodrigues),
    ):
        registry._add(cls, Quaternion, _converter(module.to_quaternion, cls, Quaternion))
        registry._add(Quaternion, cls, _converter(module.from_quaternion, Quaternion, cls))
    registry._add(EulerAngles, Quaternion, _from_any_sequence(euler.to_quaternion, Quaternion))
    registry._add(EulerAngles, DCM, _from_any_sequence(euler.to_matrix, DCM))
    by_order = {sequence._axis_order: sequence for sequence in sequences.ALL}
    for axis_order, sequence in by_order.items():
        twin = by_order[axis_order._replace(reverse=not axis_order.reverse)]
        registry._add(
            Quaternion,
            sequence,
            _converter(euler.from_quaternion(axis_order), Quaternion, EulerAngles, sequence),
        )
        registry._add(
            sequence,
            twin,
            _converter(euler.to_reversed(axis_order), EulerAngles, EulerAngles, twin),
        )
