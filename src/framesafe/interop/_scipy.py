"""SciPy's `Rotation` and `RigidTransform`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Protocol, overload

from framesafe._external.extras import needs
from framesafe._frame import A, B, check_frame
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.value import check_numpy_value, describe
from framesafe.errors import InvalidTypeError, InvalidValueError

if TYPE_CHECKING:
    from scipy.spatial import transform as scipy


# Protocols keep the frames in the result for users who have no stubs for SciPy.
class _SciPyRotation(Protocol):
    def as_quat(self) -> Any: ...


class _SciPyTransform(Protocol):
    def as_components(self) -> tuple[Any, Any]: ...


@overload
def to_scipy(value: Rotation[A, B]) -> scipy.Rotation: ...
@overload
def to_scipy(value: Transform[A, B]) -> scipy.RigidTransform: ...
def to_scipy(value: Rotation[A, B] | Transform[A, B]) -> scipy.Rotation | scipy.RigidTransform:
    """A SciPy `Rotation` or `RigidTransform` whose `apply` does the same as `value @`.

    SciPy's usual object for a body's attitude or pose carries coordinates from the body to the
    world. To get it, pass `world_body.inverse()`.

    Poses need SciPy 1.16. A batch with several axes needs SciPy 1.17. SciPy 1.15.0 to 1.15.2 cannot
    hold an empty batch.

    Examples:
        >>> from framesafe.interop import to_scipy
        >>> q = Quaternion(xyzw=[0, 0, 0.6, 0.8], of=Body, relative_to=World)
        >>> to_scipy(q.inverse()).as_quat()  # the same numbers as q
        array([0. , 0. , 0.6, 0.8])
    """
    check_numpy_value(value, (Rotation, Transform), "value")
    try:
        return _rotation(value) if isinstance(value, Rotation) else _pose(value)
    except ValueError as error:
        if len(value.shape) < 2 and 0 not in value.shape:
            raise
        otherwise = "leave out empty batches" if 0 in value.shape else "pass value.reshape(-1)"
        raise InvalidValueError(
            f"this version of SciPy cannot hold a batch of shape {value.shape}: install "
            f"scipy>=1.17, or {otherwise}"
        ) from error


def _pose(value: Transform[A, B]) -> scipy.RigidTransform:
    with needs("scipy", "scipy>=1.16", "to_scipy for a Transform"):
        from scipy.spatial.transform import RigidTransform

    return RigidTransform.from_components(
        value.inverse().position.xyz.copy(), _rotation(value.attitude)
    )


def _rotation(value: Rotation[A, B]) -> scipy.Rotation:
    with needs("scipy", "scipy", "to_scipy"):
        from scipy.spatial.transform import Rotation as SciPyRotation

    # SciPy refuses read-only arrays in many places, so it gets copies.
    return SciPyRotation.from_quat(value.to(Quaternion).inverse().xyzw.copy())


@overload
def from_scipy(
    rotation: _SciPyRotation, *, source: type[A], target: type[B]
) -> Quaternion[A, B]: ...
@overload
def from_scipy(
    rotation: _SciPyTransform, *, source: type[A], target: type[B]
) -> Transform[A, B]: ...
def from_scipy(
    rotation: _SciPyRotation | _SciPyTransform, *, source: type[A], target: type[B]
) -> Quaternion[A, B] | Transform[A, B]:
    """From SciPy's object whose `apply` carries coordinates from `source` to `target`.

    For a body's attitude or pose, `apply` usually goes from the body to the world. So take the
    inverse of the result.

    Examples:
        >>> from scipy.spatial.transform import Rotation as R
        >>> from framesafe.interop import from_scipy
        >>> from_scipy(R.from_quat([0, 0, 0.6, 0.8]), source=Body, target=World).inverse().xyzw
        array([0. , 0. , 0.6, 0.8])
    """
    check_frame(source, "source")
    check_frame(target, "target")
    if hasattr(rotation, "as_components"):
        translation, turn = rotation.as_components()
        back = from_scipy(turn.inv(), source=target, target=source)
        pose: Transform[A, B] = Transform(back, Point(translation, target)).inverse()
        return pose
    if not hasattr(rotation, "as_quat"):
        raise InvalidTypeError(
            f"expected SciPy's Rotation or RigidTransform, not {describe(rotation)}"
        )
    return Quaternion(xyzw=rotation.as_quat(), of=source, relative_to=target).inverse()
