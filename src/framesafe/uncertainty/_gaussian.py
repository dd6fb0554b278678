"""Gaussian errors without frames. Errors are columns, and batches come first."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from framesafe._engine.arrays import (
    Data,
    FloatArray,
    Numbers,
    Shape,
    component,
)
from framesafe._engine.dispatch import run
from framesafe._kernels.covariance import with_covariance
from framesafe._values.linear.covariance import (
    square_root,
    valid_covariance,
    variances,
    whitening,
)
from framesafe._values.linear.entries import checked, from_data, to_data
from framesafe._values.shared.inputs import draw_normal, read
from framesafe.errors import InvalidValueError

# In quotes, because NumPy loads its random numbers on first use.
Seed: TypeAlias = "np.random.Generator | int | None"
# Drivers give an unused axis the largest float as its variance. Where that overflows, this
# variance takes its place: it is as good as infinite, and leaves room for any lever arm.
_UNKNOWN = 1e200


def join(mean: Data, covariance: FloatArray) -> Data:
    """The stored form: the mean and then the covariance, broadcast together."""
    size = covariance.shape[-1]
    return run(with_covariance, mean, read(covariance, (size, size), "the covariance"))


def column(data: Data) -> FloatArray:
    return from_data(data, (len(data), 1))


def carried(jacobian: FloatArray, covariance: FloatArray) -> FloatArray:
    """The covariance of `jacobian` times the error."""
    return _without_overflow(
        lambda p: checked(lambda j, p: j @ p @ j.swapaxes(-1, -2), jacobian, p)[0], covariance
    )


def summed(first: FloatArray, second: FloatArray) -> FloatArray:
    """The covariance of the sum of independent errors."""
    return _without_overflow(lambda p, q: checked(np.add, p, q)[0], first, second)


def _without_overflow(operation: Callable[..., FloatArray], *covariances: FloatArray) -> FloatArray:
    try:
        return operation(*covariances)
    except InvalidValueError:
        return operation(*(limited(covariance, _UNKNOWN) for covariance in covariances))


def limited(covariance: FloatArray, most: FloatArray | float) -> FloatArray:
    """The same correlations, with no variance above `most`."""
    factors = np.sqrt(most / np.maximum(variances(covariance), most))[..., np.newaxis]
    limited: FloatArray = covariance * factors * factors.swapaxes(-1, -2)
    return limited


def check_extrapolated(covariance: FloatArray, fraction: Data) -> None:
    """Between two covariances there is always a covariance, but not beyond them."""
    if (np.abs(np.subtract(fraction, 0.5)) > 0.5).any():
        valid_covariance(covariance, "the extrapolated covariance")


def draw(covariance: FloatArray, shape: int | Shape, rng: Seed) -> Data:
    """Errors in a batch of `shape` followed by the shape of the covariance's own."""
    normal = draw_normal(shape, (*covariance.shape[:-1], 1), rng)
    return to_data(square_root(covariance) @ normal)


def distance(error: FloatArray, covariance: FloatArray) -> Numbers:
    """The length of `error` in standard deviations."""
    weights = whitening(covariance, error, "the covariance")
    length, _ = checked(lambda w, e: np.hypot.reduce(w @ e, -2, keepdims=True), weights, error)
    return component(to_data(length), 0)


def weigh(
    first: FloatArray, second: FloatArray, offset: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """For two independent estimates, the weight of the second, and the covariance of the blend.

    `offset` is the difference of their means.
    """
    total, first, second = _without_overflow(
        lambda p, q: np.array(np.broadcast_arrays(checked(np.add, p, q)[0], p, q)), first, second
    )
    root = whitening(total, offset, "the sum of the two covariances")
    weight, rest = (
        checked(lambda p, w: p @ w.swapaxes(-1, -2) @ w, covariance, root)[0]
        for covariance in (first, second)
    )
    # The two weights add up to the identity. In each row, the smaller variance keeps more digits.
    is_better = (variances(first) < variances(second))[..., np.newaxis]
    identity = np.eye(first.shape[-1])
    weight, rest = (
        np.where(is_better, weight, identity - rest),
        np.where(is_better, identity - weight, rest),
    )
    # Joseph's form stays positive, also where one estimate is far better than the other.
    return weight, summed(carried(rest, first), carried(weight, second))
