"""Lists the ways in which the attitudes may be misread, and computes the attitudes for each."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._engine.dispatch import run
from framesafe._kernels import rotation_vector
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe.diagnostics._remedy import AS_LABELLED, QUATERNION_ORDERS, AttitudeFix
from framesafe.sequences import RPY
from framesafe.sequences._tag import BY_NAME

# The frames of a log are known only at run time.
Attitudes: TypeAlias = Quaternion[Any, Any]
Candidates: TypeAlias = dict[AttitudeFix, Attitudes]
_MAX_RADIANS = 2.1 * np.pi  # angles in radians stay within a full turn, with a margin


def candidates_for(given: Rotation[Any, Any]) -> Candidates:
    """The attitudes after each fix that can be made from the values alone."""
    return {fix: _apply(fix, given) for fix in _fixes(given)}


def _fixes(given: Rotation[Any, Any]) -> Iterator[AttitudeFix]:
    yield from (AS_LABELLED, AttitudeFix(inverted=True))
    if isinstance(given, Quaternion):
        for order in QUATERNION_ORDERS:
            yield from (AttitudeFix(order), AttitudeFix(order, inverted=True))
    if isinstance(given, Quaternion | EulerAngles):
        yield from (AttitudeFix(order=(2, 1, 0)), AttitudeFix(order=(1, 0, 2)))
        angles = _as_angles(given)
        name = angles.sequence.__name__
        if name[-1] != name[-3]:  # for a sequence such as ZXZ, this swaps the outer angles
            kind = "Extrinsic" if name.startswith("Intrinsic") else "Intrinsic"
            yield AttitudeFix(sequence=kind + name[-3:])
        if np.abs(angles.degrees).max() < _MAX_RADIANS:
            yield AttitudeFix(degrees=False)
    if isinstance(given, EulerAngles):  # in a quaternion, degrees have wrapped around
        yield AttitudeFix(degrees=True)
    yield AttitudeFix(rates_in_world=True)


def _as_angles(given: Rotation[Any, Any]) -> EulerAngles[Any, Any, Any]:
    """The readers turn columns of roll, pitch and yaw into a quaternion. This undoes it."""
    return given if isinstance(given, EulerAngles) else given.to(RPY)


def _apply(fix: AttitudeFix, given: Rotation[Any, Any]) -> Attitudes:
    world, body = given.source, given.target
    if fix.order in QUATERNION_ORDERS:
        given = Quaternion(wxyz=given.to(Quaternion).wxyz[:, fix.order], of=body, relative_to=world)
    elif fix.order or fix.sequence or fix.degrees is not None:
        angles = _as_angles(given)
        radians = angles.radians[:, fix.order or (0, 1, 2)]
        if fix.degrees is not None:
            radians = np.radians(angles.radians) if fix.degrees else angles.degrees
        sequence = BY_NAME.get(fix.sequence, angles.sequence)
        given = EulerAngles(sequence, radians, of=body, relative_to=world)
    q = given.to(Quaternion)
    return q.inverse().retag(source=world, target=body) if fix.inverted else q


def rotation_steps(attitudes: Attitudes) -> FloatArray:
    """The rotation vector from each sample to the next, in the axes of the body."""
    q = np.asarray(attitudes._wxyz())
    return np.asarray(run(rotation_vector.between, q[:, :-1], q[:, 1:])).T
