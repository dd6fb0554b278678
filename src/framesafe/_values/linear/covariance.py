"""What makes entries a covariance, and its square roots.

Everything here works on the correlations, so that a large variance hides nothing beside it.
"""

import numpy as np

from framesafe._engine.arrays import Data, FloatArray, at_index, export, first_true
from framesafe._engine.dispatch import attempt
from framesafe._kernels.covariance import FLOOR, ROUNDING, TINY, sigmas_of, whitening_of
from framesafe._values.linear.entries import checked
from framesafe._values.shared.inputs import read
from framesafe.errors import InvalidCovarianceError, SingularMatrixError

# Below this eigenvalue of the correlations, rounding decides its sign.
_SINGULAR = 1e-14
# Along a direction without variance, means that differ by less agree. It is the atol of isclose.
_EXACT = 1e-9


def variances(entries: FloatArray) -> FloatArray:
    return entries.diagonal(0, -2, -1)


def symmetric(entries: FloatArray) -> FloatArray:
    """The mean of the entries and their transpose. Symmetric ones stay exactly as they are."""
    half = 0.5 * entries
    mean = half + half.swapaxes(-1, -2)
    np.copyto(mean, entries, where=entries == entries.swapaxes(-1, -2))
    return mean


def _floor(entries: FloatArray) -> FloatArray:
    largest: FloatArray = np.abs(variances(entries)).max(axis=-1, keepdims=True)
    return FLOOR * largest


def _correlations(entries: FloatArray, floor: FloatArray | float) -> tuple[FloatArray, FloatArray]:
    """The correlations, and the column of standard deviations that was divided out.

    A variance counts as at least `floor`.
    """
    sizes = np.maximum(np.abs(variances(entries)), floor)
    sigmas = np.sqrt(np.maximum(sizes, TINY))[..., np.newaxis]
    with np.errstate(over="ignore"):
        correlations = entries / sigmas / sigmas.swapaxes(-1, -2)
    return np.maximum(np.minimum(correlations, 1e300), -1e300), sigmas


def quick_sigmas(entries: FloatArray) -> Data | None:
    """The standard deviations of a covariance of a usual size, or None if there is any doubt."""
    item = entries.shape[-2:]
    if item not in ((3, 3), (6, 6)):
        return None
    return attempt(sigmas_of, read(entries, item, "the covariance"))


def valid_covariance(entries: FloatArray, what: str) -> FloatArray:
    """A symmetric copy of finite entries, if they are a covariance but for rounding."""
    if quick_sigmas(entries) is None:
        check_covariance(entries, what)
    return symmetric(entries)


def check_covariance(entries: FloatArray, what: str) -> None:
    correlations, _ = _correlations(entries, _floor(entries))
    if (skewed := np.abs(correlations - correlations.swapaxes(-1, -2)) > ROUNDING).any():
        *index, i, j = first_true(skewed)
        item = entries[tuple(index)]
        raise InvalidCovarianceError(
            f"{what}{at_index(tuple(index))} is not symmetric: "
            f"entry ({i}, {j}) is {item[i, j]:.6g}, but ({j}, {i}) is {item[j, i]:.6g}"
        )
    lowest = np.linalg.eigvalsh(symmetric(correlations))[..., 0]
    if (indefinite := lowest < -ROUNDING).any():
        place = first_true(indefinite)
        diagonal, n = variances(entries[place]), int(np.argmin(variances(correlations[place])))
        fault = (
            f"the variance at ({n}, {n}) is {diagonal[n]:.6g}"
            if correlations[place][n, n] < -ROUNDING
            else f"its correlations are too strong, with an eigenvalue of {lowest[place]:.3g}"
        )
        raise InvalidCovarianceError(
            f"{what}{at_index(place)} is not positive semi-definite: {fault}"
        )


def square_root(covariance: FloatArray) -> FloatArray:
    """L with L L^T equal to `covariance`, which may be singular."""
    correlations, sigmas = _correlations(covariance, _floor(covariance))
    sizes, axes = np.linalg.eigh(correlations)
    root: FloatArray = sigmas * axes * np.sqrt(np.maximum(sizes, 0.0))[..., np.newaxis, :]
    return root


def whitening(covariance: FloatArray, error: FloatArray, what: str) -> FloatArray:
    """W with W^T W equal to the inverse of `covariance`, in the directions that have a variance.

    The column `error` must have no part in any other direction.
    """
    item = covariance.shape[-2:]
    if (data := attempt(whitening_of, read(covariance, item, what))) is not None:
        return export(data, item)
    correlations, sigmas = _correlations(covariance, 0.0)
    singular = np.linalg.eigvalsh(correlations)[..., :1] < _SINGULAR
    if not singular.any():
        return _inverse_root(correlations) / sigmas.swapaxes(-1, -2)
    # Rounding leaves tiny variances in place of zeros. They must not set the scale of an axis.
    correlations, sigmas = _correlations(covariance, np.where(singular, _EXACT**2, 0.0))
    exact = _onto_null_space(correlations)
    outside, _ = checked(lambda p, s, e: s * (p @ (e / s)), exact, sigmas, error)
    tolerance = _EXACT * (1 + np.abs(error).max(axis=-2, keepdims=True))
    if (differ := (np.abs(outside) > tolerance).any(axis=(-2, -1))).any():
        raise SingularMatrixError(
            f"{what}{at_index(first_true(differ))} is singular: it leaves some direction with no "
            "variance at all, and the means differ in that direction. Either a variance is zero, "
            "or a turn has mixed it with a variance so large that rounding lost it"
        )
    root = _inverse_root(correlations + exact)
    weights: FloatArray = (root - root @ exact) / sigmas.swapaxes(-1, -2)
    return weights


def _inverse_root(correlations: FloatArray) -> FloatArray:
    """Unlike eigenvectors, Cholesky's factor keeps the tiny correlations of a huge variance."""
    return np.asarray(np.linalg.inv(np.linalg.cholesky(correlations)), np.float64)


def _onto_null_space(correlations: FloatArray) -> FloatArray:
    """The projection on the directions without variance."""
    sizes, axes = np.linalg.eigh(correlations)
    is_null = (sizes < _SINGULAR)[..., np.newaxis, :]
    # A huge variance would magnify the rounding of an eigenvector.
    null = np.where(is_null & (np.abs(axes) > _SINGULAR), axes, 0.0)
    projection: FloatArray = null @ null.swapaxes(-1, -2)
    return projection
