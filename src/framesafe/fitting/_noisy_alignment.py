"""How well an alignment fits, and how uncertain it is."""

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import FloatArray, Numbers, at_index, common_shape, first_true, freeze
from framesafe._frame import A, B
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import Matrix
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.shared.units import SI
from framesafe._values.shared.value import check_numpy_value
from framesafe.errors import InvalidValueError, NotUniqueError
from framesafe.fitting._alignment import align
from framesafe.fitting._groups import Axis, Groups
from framesafe.fitting._weights import read_sizes


def align_noisy(
    source: Vector[A], target: Vector[B], *, sigma: ArrayLike, axis: Axis = None
) -> tuple[Quaternion[A, B], Numbers, Matrix[B, B]]:
    """What `align` gives for the weights `1 / sigma**2`, with its residual and its covariance.

    `sigma` is the standard deviation of each component of `target`, in its unit. Pass one number,
    or one for each pair. One sigma may be zero, and its pair is then matched exactly. An infinite
    sigma drops its pair.

    The residual is the root of the sum of `((target - attitude @ source).norm / sigma)**2`, without
    the exact pair. For n pairs of equal lengths, its square is about 3 n - 3 if `sigma` is right.

    The covariance belongs to `attitude.minus(truth)`, which is a small turn in the target. It is in
    radians squared, to first order in the noise. `attitude.inverse() @ covariance @ attitude` gives
    it in the source. A single pair leaves a turn free, and is a `NotUniqueError`.

    With `axis`, the pairs along that axis or those axes give one fit, and the results are batches.
    """
    check_numpy_value(source, Vector, "source")
    check_numpy_value(target, Vector, "target")
    groups = Groups(common_shape([source.shape, target.shape]), axis)
    sigmas = read_sizes(sigma, groups, "the values of sigma", SI)
    if (crowded := (sigmas == 0).sum(-1) > 1).any():
        raise InvalidValueError(
            f"only one sigma may be zero{at_index(first_true(crowded))}{groups.hint}"
        )
    a, b = (groups.of(np.broadcast_to(v.xyz, (*groups.batch, 3))) for v in (source, target))
    wxyz, residual, covariance = (np.empty(groups.shape + item) for item in ((4,), (), (3, 3)))
    for index in np.ndindex(groups.shape):
        used = np.isfinite(sigmas[index])
        pairs = Vector(a[index][used], source.frame), Vector(b[index][used], target.frame)
        try:
            wxyz[index], residual[index], covariance[index] = _fit(*pairs, sigmas[index][used])
        except InvalidValueError as error:
            raise type(error)(f"{error}{at_index(index)}") from None
    return (
        Quaternion(wxyz=wxyz, of=target.frame, relative_to=source.frame),
        freeze(residual[np.newaxis])[0],
        Matrix(covariance, source=target.frame, target=target.frame),
    )


def _fit(
    source: Vector[A], target: Vector[B], sigma: FloatArray
) -> tuple[FloatArray, float, FloatArray]:
    held = sigma == 0
    if not len(sigma):
        raise NotUniqueError("a covariance takes two pairs, but there are none with a finite sigma")
    if len(sigma) < 2:
        raise NotUniqueError("a covariance takes two pairs: a single one leaves a turn free")
    with np.errstate(all="ignore"):
        attitude = align(source, target, (sigma[~held].min() / sigma) ** 2)
        # The pairs in the target, in units of their noise.
        a, b = (v.xyz[~held] / sigma[~held, np.newaxis] for v in (attitude @ source, target))
        free = target[held].unit().xyz.T if held.any() else np.eye(3)
        residual, covariance = np.hypot.reduce(b - a, None), _covariance(a, b, free)
    if not (np.isfinite(residual) and np.isfinite(covariance).all()):
        raise InvalidValueError("the ratio of the vectors to sigma is beyond the range of a float")
    return attitude.wxyz, float(residual), covariance


def _covariance(a: FloatArray, b: FloatArray, free: FloatArray) -> FloatArray:
    """For unit noise on the rows of `b`, where only turns about the columns of `free` are fitted.

    The fit zeroes the sum of a x b. Noise moves that sum, and the curvature of the loss tells
    what turn moves it back. The inverse of the curvature alone would be wrong where the lengths
    of `a` and `b` differ.
    """
    size = np.abs(b).max()
    levers_a, levers_b = (
        np.cross(xyz[:, np.newaxis], free.T).swapaxes(0, 1).reshape(free.shape[1], -1)
        for xyz in (a / np.abs(a).max(), b / size)
    )
    response = free @ np.linalg.solve(levers_a @ levers_b.T, levers_a) / size
    covariance: FloatArray = response @ response.T
    return covariance
