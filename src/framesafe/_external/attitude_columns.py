"""Attitudes and their rates as columns of numbers. A form names a layout, such as "wxyz"."""

from typing import Any

from framesafe._engine.arrays import FloatArray
from framesafe._external.column_names import ATTITUDES, RATE
from framesafe._frame import Frame
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rodrigues import ModifiedRodrigues
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.value import Value
from framesafe.sequences import RPY
from framesafe.sequences._tag import BY_NAME

_OWN_FORMS: dict[type, str] = {DCM: "dcm", RotationVector: "rotvec", ModifiedRodrigues: "mrp"}
NAMED_ANGLES = {"rpy": "ExtrinsicXYZ", "ypr": "IntrinsicZYX"}

FORMS = ("wxyz", "xyzw", "dcm", "matrix", "rotvec", "mrp", *NAMED_ANGLES, *BY_NAME)


def attitude_columns(
    attitude: Rotation[Any, Any], form: str, degrees: bool
) -> tuple[list[str], FloatArray]:
    """Names that the readers understand, and the numbers under them."""
    if form in ("wxyz", "xyzw"):
        return [f"q{letter}" for letter in form], getattr(attitude.to(Quaternion), form)
    if form in ("dcm", "matrix"):
        dcm = attitude.to(DCM)
        return list(ATTITUDES[form]), (dcm.matrix if form == "dcm" else dcm.active_matrix).reshape(
            *dcm.shape, 9
        )
    if form == "mrp":
        return list(ATTITUDES[form]), attitude.to(ModifiedRodrigues).xyz
    angles = (
        attitude.to(RotationVector)
        if form == "rotvec"
        else attitude.to(BY_NAME[NAMED_ANGLES.get(form, form)])
    )
    roles = ATTITUDES["rpy"][::-1] if form == "ypr" else ATTITUDES[form]
    return [
        f"{role} ({'deg' if degrees else 'rad'})" for role in roles
    ], angles.degrees if degrees else angles.radians


def rate_columns(
    rate: AngularVelocity[Any, Any, Any], degrees: bool
) -> tuple[list[str], FloatArray]:
    """The names and numbers of the columns of an angular velocity."""
    names = [f"{role} ({'deg' if degrees else 'rad'}/s)" for role in RATE]
    return names, rate.degrees if degrees else rate.xyz


def own_form(value: Value) -> str:
    if not isinstance(value, EulerAngles):
        return _OWN_FORMS.get(type(value), "wxyz")
    name: str = value.sequence.__name__
    return next((short for short, long in NAMED_ANGLES.items() if long == name), name)


def make_attitude(
    form: str,
    numbers: FloatArray,
    of: type[Frame],
    relative_to: type[Frame],
    normalize: bool = False,
) -> Rotation[Any, Any]:
    """From numbers in the order of `ATTITUDES[form]`, with angles in radians."""
    if form == "wxyz":
        return Quaternion(wxyz=numbers, of=of, relative_to=relative_to, normalize=normalize)
    if form in ("dcm", "matrix"):
        matrix = numbers.reshape(*numbers.shape[:-1], 3, 3)
        matrix = matrix if form == "dcm" else matrix.swapaxes(-1, -2)
        return DCM(matrix, source=relative_to, target=of, normalize=normalize)
    if form == "rotvec":
        return RotationVector(numbers, of=of, relative_to=relative_to)
    if form == "mrp":
        return ModifiedRodrigues(numbers, of=of, relative_to=relative_to)
    return EulerAngles(BY_NAME.get(form, RPY), numbers, of=of, relative_to=relative_to)
