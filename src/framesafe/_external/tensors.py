"""What `framesafe.torch` and `framesafe.jax` share: whole values to tensors, and back."""

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike

from framesafe._engine.arrays import export
from framesafe._engine.tensors import Library
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist
from framesafe._values.motion.wrench import Wrench
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rodrigues import ModifiedRodrigues
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.composite import Composite
from framesafe._values.shared.stored import Stored
from framesafe._values.shared.value import V, Value, check_class, describe, tensors_of
from framesafe.errors import InvalidTypeError

CLASSES: tuple[type[Stored], ...] = (
    *(Quaternion, DCM, EulerAngles, RotationVector, ModifiedRodrigues),
    *(Vector, Point, Transform, AngularVelocity, Twist, Motion, Wrench),
)


def rebuilt(value: V, convert: Callable[[Any], ArrayLike]) -> V:
    """`value` through its constructors, which check the numbers that `convert` gives."""
    check_class(value, Value, "value")
    if not isinstance(value, CLASSES):
        names = ", ".join(cls.__name__ for cls in CLASSES)
        raise InvalidTypeError(f"{describe(value)} cannot hold tensors. These classes can: {names}")
    if isinstance(value, Composite):
        return value._from_parts(*[rebuilt(part, convert) for part in value._parts()])
    return value._from_array(convert(export(value._data, value._ARRAY[1])), *value._tags())


def on_numpy(value: V, library: Library, convert: Callable[[Any], ArrayLike]) -> V:
    """Likewise for a value that holds the tensors of `library`. Others are left as they are."""
    check_class(value, Value, "value")
    data = tensors_of(value)
    if data is None:
        return value
    if data.library is not library:
        raise InvalidTypeError(f"for this {describe(value)}, use {data.library.name}.to_numpy")
    return rebuilt(value, convert)
