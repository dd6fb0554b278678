"""What makes entries a covariance, and its square roots.

Everything here works on the correlations, so that a large variance hides nothing beside it.
"""

import numpy as np

from framesafe._engine.arrays import FloatArray, at_index, first_true
from framesafe._values.linear.entries import checked
from framesafe.errors import InvalidCovarianceError, SingularMatrixError

# Six printed digits, or single precision, leave errors this large in the correlations.
_ROUNDING = 1e-5
# Turning a covariance mixes this share of its largest variance into the others, over _ROUNDING.
_FLOOR = 1e-10
# Below this eigenvalue of the correlations, rounding decides its sign.
_SINGULAR = 1e-14
# Along a direction without variance, means that differ by less agree. It is the atol of isclose.
_EXACT = 1e-9


def variances(entries: FloatArray) -> FloatArray:
    return np.diagonal(entries, axis1=-2, axis2=-1)


def symmetric(entries: FloatArray) -> FloatArray:
    """The mean of the entries and their transpose. Symmetric ones stay exactly as they are."""
    other = entries.swapaxes(-1, -2)
    return np.where(entries == other, entries, 0.5 * entries + 0.5 * other)


def _floor(entries: FloatArray) -> FloatArray:
    largest: FloatArray = np.abs(variances(entries)).max(axis=-1, keepdims=True)
    return _FLOOR * largest


def _correlations(entries: FloatArray, floor: FloatArray | float) -> tuple[FloatArray, FloatArray]:
    """The correlations, and the column of standard deviations that was divided out.

    A variance counts as at least `floor`.
    """
    sizes = np.maximum(np.abs(variances(entries)), floor)
    sigmas = np.sqrt(np.maximum(sizes, np.finfo(np.float64).tiny))[..., np.newaxis]
    with np.errstate(over="ignore"):
        return np.clip(entries / sigmas / sigmas.swapaxes(-1, -2), -1e300, 1e300), sigmas


def valid_covariance(entries: FloatArray, what: str) -> FloatArray:
    """A symmetric copy of finite entries, if they are a covariance but for rounding."""
    correlations, _ = _correlations(entries, _floor(entries))
    if (skewed := np.abs(correlations - correlations.swapaxes(-1, -2)) > _ROUNDING).any():
        *index, i, j = first_true(skewed)
        item = entries[tuple(index)]
        raise InvalidCovarianceError(
            f"{what}{at_index(tuple(index))} is not symmetric: "
            f"entry ({i}, {j}) is {item[i, j]:.6g}, but ({j}, {i}) is {item[j, i]:.6g}"
        )
    lowest = np.linalg.eigvalsh(symmetric(correlations))[..., 0]
    if (indefinite := lowest < -_ROUNDING).any():
        place = first_true(indefinite)
        diagonal, n = variances(entries[place]), int(np.argmin(variances(correlations[place])))
        fault = (
            f"the variance at ({n}, {n}) is {diagonal[n]:.6g}"
            if correlations[place][n, n] < -_ROUNDING
            else f"its correlations are too strong, with an eigenvalue of {lowest[place]:.3g}"
        )
        raise InvalidCovarianceError(
            f"{what}{at_index(place)} is not positive semi-definite: {fault}"
        )
    return symmetric(entries)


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
