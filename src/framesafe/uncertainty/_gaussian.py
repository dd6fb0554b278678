"""Gaussian errors without frames. Errors are columns, and batches come first."""

from typing import TypeAlias

import numpy as np

from framesafe._engine.arrays import (
    Data,
    FloatArray,
    Numbers,
    Shape,
    broadcast,
    common_shape,
    component,
    freeze,
    shape_of,
)
from framesafe._values.linear.covariance import square_root, symmetric, valid_covariance, whitening
from framesafe._values.linear.entries import checked, from_data, to_data
from framesafe._values.shared.inputs import draw_normal

# In quotes, because NumPy loads its random numbers on first use.
Seed: TypeAlias = "np.random.Generator | int | None"


def join(mean: Data, covariance: FloatArray) -> Data:
    """The stored form: the mean and then the covariance, broadcast together."""
    entries = to_data(symmetric(covariance))
    shape = common_shape([shape_of(mean), shape_of(entries)])
    return freeze(np.concatenate([broadcast(mean, shape), broadcast(entries, shape)]))


def column(data: Data) -> FloatArray:
    return from_data(data, (len(data), 1))


def carried(jacobian: FloatArray, covariance: FloatArray) -> FloatArray:
    """The covariance of `jacobian` times the error."""
    return checked(lambda j, p: j @ p @ j.swapaxes(-1, -2), jacobian, covariance)[0]


def summed(first: FloatArray, second: FloatArray) -> FloatArray:
    """The covariance of the sum of independent errors."""
    return checked(np.add, first, second)[0]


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
    weights = whitening(covariance, "the covariance")
    length, _ = checked(lambda w, e: np.hypot.reduce(w @ e, -2, keepdims=True), weights, error)
    return component(to_data(length), 0)


def weigh(first: FloatArray, second: FloatArray) -> tuple[FloatArray, FloatArray]:
    """For two independent estimates, the weight of the second, and the covariance of the blend."""
    root = whitening(summed(first, second), "the sum of the two covariances")
    weight, rest = (
        checked(lambda p, w: p @ w.swapaxes(-1, -2) @ w, covariance, root)[0]
        for covariance in (first, second)
    )
    # Joseph's form stays positive, also where one estimate is far better than the other.
    return weight, summed(carried(rest, first), carried(weight, second))
