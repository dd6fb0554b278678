"""Attitudes and poses between others."""

from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.dispatch import run
from framesafe._frame import A, B
from framesafe._kernels import quaternion, rigid, vector
from framesafe._time.pose_spline import PoseSpline
from framesafe._time.spline import RotationSpline
from framesafe._values.geometry.transform import Transform
from framesafe._values.rotations.quaternion import Quaternion, make_quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.directed import expect_frames
from framesafe._values.shared.inputs import read_number
from framesafe._values.shared.tensor_inputs import if_kept_or_with
from framesafe._values.shared.value import check_class, check_numpy_value

__all__ = ["PoseSpline", "RotationSpline", "screw", "slerp", "unflip"]


def slerp(a: Rotation[A, B], b: Rotation[A, B], t: ArrayLike) -> Quaternion[A, B]:
    """The attitude at the fraction `t` of the shortest way from `a` to `b`, at a constant rate.

    `t` may lie outside [0, 1], and broadcasts with the two.

    Examples:
        >>> a, b = RotationVector([[0, 0, 0.2], [0, 0, 0.6]], of=Body, relative_to=World)
        >>> slerp(a, b, [0, 0.25, 1]).angle
        array([0.2, 0.3, 0.6])
    """
    if not (isinstance(a, Rotation) and isinstance(b, Rotation)):
        check_class(a, Rotation, "a")
        check_class(b, Rotation, "b")
    expect_frames(b, a.source, a.target)
    p, q = a._wxyz(), b._wxyz()
    fraction = (
        (t,)
        if type(t) is float and isfinite(t)
        else read_number(t, "t", tensors=if_kept_or_with(p, q))
    )
    data = run(quaternion.slerp, p, q, fraction)
    return make_quaternion(data, a.source, a.target)


def screw(a: Transform[A, B], b: Transform[A, B], t: ArrayLike) -> Transform[A, B]:
    """The pose at the fraction `t` of the screw motion from `a` to `b`.

    Both velocities are constant in the moving frame, so the origin follows a helix. For a straight
    line, use `Series.at`. `t` is as for `slerp`.
    """
    check_class(a, Transform, "a")
    check_class(b, Transform, "b")
    expect_frames(b, a.source, a.target)
    fraction = read_number(t, "t", tensors=if_kept_or_with(a._data, b._data))
    return a._like(run(rigid.screw, a._data, b._data, fraction))


def unflip(quaternions: Quaternion[A, B]) -> Quaternion[A, B]:
    """The same attitudes, with the signs that are continuous along the first axis.

    The first keeps its sign.
    """
    check_numpy_value(quaternions, Quaternion, "quaternions")
    if not quaternions.shape:
        return quaternions
    q = np.asarray(quaternions._data)
    signs = np.ones((1, *quaternions.shape))
    signs[0, 1:] = np.where(np.einsum("i...,i...", q[:, 1:], q[:, :-1]) < 0, -1.0, 1.0).cumprod(0)
    return quaternions._like(run(vector.scale, q, signs))
