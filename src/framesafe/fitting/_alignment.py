"""The rotation or transform that takes one set of vectors or points to another.

Arrays have the shape `(*sets, pairs, 3)`, and each set is fitted on its own.
"""

from math import inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

from framesafe._engine.arrays import FloatArray, at_index, common_shape, first_true
from framesafe._frame import A, B, label
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.shared.value import check_numpy_value, describe, mismatch
from framesafe.errors import InvalidValueError, NotUniqueError
from framesafe.fitting import _wahba
from framesafe.fitting._groups import Axis, Groups
from framesafe.fitting._wahba import Pairs, scaled
from framesafe.fitting._weights import centroid, read_weights


def align(
    source: Vector[A],
    target: Vector[B],
    weights: ArrayLike | None = None,
    *,
    axis: Axis = None,
    about: Vector[A] | None = None,
) -> Quaternion[A, B]:
    """The rotation `r` for which `r @ source` is nearest to `target`: Wahba's problem.

    `source` and `target` are batches of the same vectors, in two frames. Long vectors count for
    more, so pass `unit()` vectors for directions. `align_noisy` also gives the residual and the
    covariance.

    One weight may be infinite. That pair is then matched exactly, and the others fix the turn about
    it, as in TRIAD. A single pair gives the smallest rotation, which is any half turn for opposite
    vectors. Several pairs that leave a turn free are a `NotUniqueError`.

    With `axis`, the pairs along that axis or those axes are one set. The result is a batch with one
    rotation for each set. `weights` broadcast to the whole batch, for any `axis`.

    With `about`, the rotation is only a turn about that vector. Pass one vector, or one for each
    set. No weight may then be infinite.

    Examples:
        >>> known = Vector([[0, 0, 1], [0, 0.5, -0.9]], World)  # up, and the magnetic field
        >>> measured = Vector([[0, 0, 9.8], [20, 0, -44]], Body)
        >>> print(fitting.align(known, measured, weights=[np.inf, 1]).to(RotationVector))
        RotationVector[World, Body]: (0, 0, 90) deg
    """
    check_numpy_value(source, Vector, "source")
    check_numpy_value(target, Vector, "target")
    pairs = _read_pairs(source, target, weights, axis)
    if about is None:
        is_free = weights is None and pairs.weights.shape[-1] > 1
        matrix = _fit_freely(pairs) if is_free else _fit_vectors(pairs)
        return _attitude(matrix, source.frame, target.frame)
    if np.isinf(pairs.weights).any():
        raise InvalidValueError(
            "with about=, no weight may be infinite: one turn cannot match a pair exactly"
        )
    return _attitude(_fit_about(pairs, about, source.frame), source.frame, target.frame)


def align_points(
    source: Point[A],
    target: Point[B],
    weights: ArrayLike | None = None,
    *,
    axis: Axis = None,
    about: Vector[A] | None = None,
) -> Transform[A, B]:
    """The transform `t` for which `t @ source` is nearest to `target`, without scaling.

    One weight may be infinite: that pair is matched exactly. Points on one line are a
    `NotUniqueError`.

    `axis` and `about` are as for `align`. With the vertical as `about`, the fit has a heading
    and a free position. Two points are then enough, unless one is right above the other.

    Examples:
        >>> known = Point([[5, 0, 0], [6, 0, 0], [5, 1, 0]], World)
        >>> measured = Point([[0, 0, 0], [1, 0, 0], [0, 1, 0]], Body)
        >>> print(fitting.align_points(known, measured).position)  # the body's origin
        Point[World]: (5, 0, 0)
    """
    check_numpy_value(source, Point, "source")
    check_numpy_value(target, Point, "target")
    pairs, centre_a, centre_b = _centred(_read_pairs(source, target, weights, axis))
    matrix = _fit_freely(pairs) if about is None else _fit_about(pairs, about, source.frame)
    return _pose(_attitude(matrix, source.frame, target.frame), centre_a, centre_b)


def align_scaled(
    a: Point[A], b: Point[B], weights: ArrayLike | None = None
) -> tuple[Transform[A, B], float]:
    """The `transform` and `scale` for which `(transform @ a).scaled(scale)` is nearest to `b`.

    This is Umeyama's fit, for a map or a path from a single camera, whose unit is unknown. The
    transform is in the unit of `a`. Weights and errors are as for `align_points`.

    Examples:
        >>> a = Point([[5, 0, 0], [6, 0, 0], [5, 1, 0]], World)
        >>> b = Point([[0, 0, 0], [2, 0, 0], [0, 2, 0]], Body)
        >>> transform, scale = fitting.align_scaled(a, b)
        >>> print(transform.position, round(scale, 4))
        Point[World]: (5, 0, 0) 2.0
    """
    check_numpy_value(a, Point, "a")
    check_numpy_value(b, Point, "b")
    # Naming every axis keeps the errors from offering axis=, which this function lacks.
    every_axis = tuple(range(max(len(a.shape), len(b.shape))))
    pairs, centre_a, centre_b = _centred(_read_pairs(a, b, weights, every_axis))
    attitude = _attitude(_fit_freely(pairs), a.frame, b.frame)
    turned, goal = attitude @ Vector(scaled(pairs.a), a.frame), Vector(scaled(pairs.b), b.frame)
    fit = pairs.weights @ turned.dot(goal) / (pairs.weights @ turned.dot(turned))
    scale = float(fit) * (float(np.abs(pairs.b).max()) / float(np.abs(pairs.a).max()))
    if not 0.0 < scale < inf:
        raise InvalidValueError("the scale between the points is beyond the range of a float")
    return _pose(attitude, centre_a, (Vector(centre_b, b.frame) / scale).xyz), scale


def _read_pairs(
    source: Vector[A] | Point[A], target: Vector[B] | Point[B], given: ArrayLike | None, axis: Axis
) -> Pairs:
    groups = Groups(common_shape([source.shape, target.shape]), axis)
    if not groups.members:
        raise NotUniqueError(
            f"there is nothing to fit: there are no {type(source).__name__.lower()}s, "
            f"since the batch has shape {groups.batch}"
        )
    weights = read_weights(given, groups, 1)
    a, b = (groups.of(v._broadcast_to(groups.batch).xyz) for v in (source, target))
    if given is not None and not weights.all():
        # A pair without weight may be huge. A copy of another pair costs the rest no digits.
        unused = weights[..., np.newaxis] == 0
        a, b = (np.where(unused, _wahba.heaviest(xyz, weights), xyz) for xyz in (a, b))
    return Pairs(a, b, weights)


def _centred(pairs: Pairs) -> tuple[Pairs, FloatArray, FloatArray]:
    """The offsets from the two centres, and the centres. A pair that is held is the centre."""
    a, b, weights = pairs
    held = np.isinf(weights)
    shares = np.where(held.any(-1, keepdims=True), held, weights)
    centre_a, centre_b = centroid(a, shares), centroid(b, shares)
    offsets = a - centre_a[..., np.newaxis, :], b - centre_b[..., np.newaxis, :]
    return Pairs(*offsets, np.where(held, 0.0, weights)), centre_a, centre_b


def _fit_vectors(pairs: Pairs) -> FloatArray:
    """Each set holds one pair exactly, or is fitted freely."""
    is_single = np.count_nonzero(pairs.weights, axis=-1) == 1
    holds = np.isinf(pairs.weights).any(-1) | is_single
    if not holds.any():
        return _fit_freely(pairs)
    a, b = (_wahba.heaviest(xyz, pairs.weights)[..., 0, :] for xyz in (pairs.a, pairs.b))
    _refuse(holds & ~(a.any(-1) & b.any(-1)), "a zero vector has no direction to match")
    is_held = np.isinf(pairs.weights) | is_single[..., np.newaxis]
    others = pairs._replace(weights=np.where(is_held, 0.0, pairs.weights))
    matrix, is_tied = _wahba.holding(a, b, others)
    _refuse(
        holds & is_tied & ~is_single,
        "the other pairs do not fix the turn about the pair that is held",
    )
    if holds.all():
        return matrix
    return np.where(holds[..., np.newaxis, np.newaxis], matrix, _fit_freely(others, ~holds))


def _fit_freely(pairs: Pairs, wanted: NDArray[np.bool_] | bool = True) -> FloatArray:
    matrix, is_tied = _wahba.free(pairs)
    _refuse(is_tied & wanted, "the input lies on one line, or is a mirror image")
    return matrix


def _fit_about(pairs: Pairs, about: Vector[A], source: type[A]) -> FloatArray:
    check_numpy_value(about, Vector, "about")
    if about.frame is not source:
        raise mismatch(
            f"about must be a Vector[{label(source)}], in the source, not {describe(about)}",
            about,
            source,
        )
    sets = pairs.weights.shape[:-1]
    try:
        xyz = np.broadcast_to(about.xyz, (*sets, 3))
    except ValueError:
        raise InvalidValueError(
            f"about has shape {about.shape}, but the result {sets}: pass one vector, or one for "
            "each set. axis= says along which axis the pairs of a set lie"
        ) from None
    if (is_zero := ~about.xyz.any(-1)).any():
        raise InvalidValueError(
            f"about{at_index(first_true(is_zero))} is zero: it has no direction"
        )
    matrix, is_tied = _wahba.turning(_wahba.unit(xyz), pairs)
    _refuse(is_tied, "the input lies on one line along about=, or is a mirror image")
    return matrix


def _refuse(is_tied: NDArray[np.bool_], cause: str) -> None:
    if np.count_nonzero(is_tied):
        raise NotUniqueError(f"there is no unique fit{at_index(first_true(is_tied))}: {cause}")


def _attitude(matrix: FloatArray, source: type[A], target: type[B]) -> Quaternion[A, B]:
    return DCM(matrix, source=source, target=target).to(Quaternion)


def _pose(attitude: Quaternion[A, B], a: FloatArray, b: FloatArray) -> Transform[A, B]:
    """The pose that carries the point `a` to `b`."""
    offset = attitude.inverse() @ Vector(b, attitude.target)
    return Transform(attitude, Point(a, attitude.source) - offset)
