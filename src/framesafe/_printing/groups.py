"""Which numbers each kind of value shows, under which names and in which units."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import FloatArray
from framesafe._frame import label
from framesafe._values.geometry.transform import Transform
from framesafe._values.linear.matrix import Matrix
from framesafe._values.linear.spaces import coordinate_names
from framesafe._values.linear.state import Place, State
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.inertia import Inertia
from framesafe._values.motion.motion import Motion
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.number import QuaternionNumber
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rodrigues import ModifiedRodrigues
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.composite import Composite, simple_parts
from framesafe._values.shared.coordinates import Coordinates
from framesafe._values.shared.value import Value
from framesafe.sequences import RPY, YPR
from framesafe.uncertainty import UncertainPoint, UncertainTransform

_XYZ = ("x", "y", "z")
# A component this much smaller than its neighbours is what rounding left of a zero.
_NOISE = 1e-14


class Group(NamedTuple):
    """Numbers of one item that belong together. A lone number has the one name ""."""

    title: str
    names: tuple[str, ...]
    numbers: FloatArray
    unit: str = ""
    # Up to this size, a number is shown as 0 unless a format is given.
    noise: float = 0.0


def _group(
    title: str, numbers: ArrayLike, unit: str = "", names: tuple[str, ...] = _XYZ, scale: float = 0
) -> Group:
    flat = np.ravel(np.asarray(numbers, np.float64))
    largest = np.abs(flat[np.isfinite(flat)]).max(initial=scale)
    return Group(title, names, flat, unit, _NOISE * largest)


def _number(title: str, number: ArrayLike) -> Group:
    return _group(title, number, names=("",))


def _angles(angles: EulerAngles[Any, Any, Any], title: str = "") -> Group:
    letters = angles.sequence.__name__[-3:].lower()
    if angles.sequence in (RPY, YPR):
        names = tuple([("roll", "pitch", "yaw")["xyz".index(letter)] for letter in letters])
    else:
        names = tuple([f"{letter}{n}" for n, letter in enumerate(letters, 1)])
    return _group(title, angles.degrees, "deg", names, scale=180)


def _entries(matrix: DCM[Any, Any] | Matrix[Any, Any]) -> Group:
    rows, columns = coordinate_names(matrix.target), coordinate_names(matrix.source)
    names = tuple([f"[{row}, {column}]" for row in rows for column in columns])
    if isinstance(matrix, DCM):
        return _group("", matrix.matrix, names=names)
    # The entries of a covariance may differ by any factor, so none is taken for noise.
    return Group("", names, matrix.array.ravel())


def groups(item: Value) -> list[Group]:
    """For a value that is no batch. A composite shows its parts, unless it has a case here."""
    match item:
        case Coordinates() | ModifiedRodrigues():
            return [_group("", item.xyz)]
        case QuaternionNumber():
            return [_group("", item.wxyz, names=("w", *_XYZ))]
        case Quaternion():
            return [*groups(item.number), _angles(item.to(RPY))]
        case EulerAngles():
            return [_angles(item)]
        case RotationVector():
            return [_group("", item.degrees, "deg", scale=180)]
        case DCM() | Matrix():
            return [_entries(item)]
        case Rotation():
            return [_angles(item.to(RPY))]
        case Transform():
            return [
                _group("position", item.position.xyz),
                _angles(item.attitude.to(RPY), "attitude"),
            ]
        case AngularVelocity():
            return [_group("", item.degrees, "deg/s")]
        case Motion():
            where = f"in {label(item.target)}"
            with np.errstate(over="ignore"):
                turning = np.degrees(item.angular_acceleration.xyz)
            return [
                *groups(item.pose),
                _titled(f"angular velocity {where}", item.twist.angular),
                _titled(f"velocity {where}", item.twist.linear),
                _group(f"angular acceleration {where}", turning, "deg/s^2"),
                _titled(f"acceleration {where}", item.acceleration),
            ]
        case Inertia():
            names = ("xx", "yy", "zz", "xy", "xz", "yz")
            tensor = item.tensor.array[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]
            return [
                _number("mass", item.mass),
                _group("centre", item.centre.xyz),
                _group("tensor about the centre", tensor, names=names),
            ]
        case State():
            return [_part(item, name, place) for name, place in item._places.items()]
        case UncertainPoint():
            return [_group("mean", item.mean.xyz), _spread("sigma", _sigmas(item.covariance))]
        case UncertainTransform():
            shift, turn = _sigmas(item.position.covariance), _sigmas(item.attitude_covariance)
            return [
                *groups(item.mean),
                _spread(f"position sigma in {label(item.source)}", shift),
                _spread(f"attitude sigma in {label(item.target)}", np.degrees(turn), "deg"),
            ]
        case Composite():
            return [_titled(part.name, value) for part, value in simple_parts(item)]
    raise NotImplementedError(f"{type(item).__name__} has no entry in {__name__}")


def _part(state: State, name: str, place: Place) -> Group:
    title = f"{name} in {label(place.frame)}" if place.frame else name
    return _group(title, state._data[place.span], names=tuple(place.names("", "")))


def _titled(title: str, part: Value) -> Group:
    return groups(part)[0]._replace(title=title)


def _spread(title: str, sigmas: FloatArray, unit: str = "") -> Group:
    """An unused axis may have any sigma, so noise is measured against 1 at most."""
    return Group(title, _XYZ, sigmas, unit, _NOISE * min(float(sigmas.max()), 1.0))


def _sigmas(covariance: Matrix[Any, Any]) -> FloatArray:
    """Rounding may have left a variance of zero slightly negative."""
    return np.sqrt(np.maximum(np.diagonal(covariance.array), 0.0))
