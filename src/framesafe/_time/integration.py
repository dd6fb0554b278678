"""From sampled rates to attitudes, positions or poses and back, on rows of components."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import Data, FloatArray, IntArray
from framesafe._engine.dispatch import run
from framesafe._kernels import rates, rotation_vector
from framesafe._kernels.primitives import Item

# A sample is skipped if the interval is this many times longer than the distance to the sample.
# A cubic through a burst of samples would magnify their noise across the gap that follows.
_MAX_SPACING_RATIO = 4
_STENCIL_POINTS = 5
# Beside a gap, five points would magnify noise without bound. Beyond this gain fewer are used;
# three never exceed a gain of 3.
_MAX_NOISE_GAIN = 50

_Indices = NDArray[np.intp]
_Kernel = Callable[..., Item]


def _neighbour(stamps: IntArray, index: _Indices, spacing: IntArray, side: int) -> _Indices:
    """The nearest sample at least `spacing` from `index` on one side: -1 or len if none is."""
    found = index + side
    here = stamps.take(index, mode="clip")
    too_near = np.flatnonzero(side * (stamps.take(found, mode="clip") - here) < spacing)
    limit = here[too_near] + side * spacing[too_near]
    found[too_near] = (
        stamps.searchsorted(limit) if side > 0 else stamps.searchsorted(limit, "right") - 1
    )
    return found


def _outer_samples(stamps: IntArray) -> tuple[_Indices, _Indices]:
    """Two more samples for each interval: one on either side, or both on the side that has any."""
    count = len(stamps)
    index = np.arange(count - 1)
    spacing = np.diff(stamps) // _MAX_SPACING_RATIO + 1
    first, second = (
        _neighbour(stamps, index, spacing, -1),
        _neighbour(stamps, index + 1, spacing, 1),
    )
    ends = np.flatnonzero((first < 0) | (second == count))
    forward = first[ends] < 0
    near = np.where(forward, second[ends], first[ends])
    far = np.where(forward, *(_neighbour(stamps, near, spacing[ends], side) for side in (1, -1)))
    near = np.where(near < count, near, ends)
    first[ends], second[ends] = (
        near,
        np.where((near != ends) & (far >= 0) & (far < count), far, near),
    )
    return first, second


def cubic_steps(kernel: _Kernel, stamps: IntArray, w: FloatArray) -> Data:
    """`kernel` on each interval, with the operands of `rates.gauss_terms`."""
    first, second = _outer_samples(stamps)
    lengths = np.diff(stamps)
    timing = np.empty((3, len(lengths)))
    np.divide(lengths, 1e9, out=timing[0])
    np.divide(stamps[first] - stamps[:-1], lengths, out=timing[1])
    np.divide(stamps[second] - stamps[:-1], lengths, out=timing[2])
    return run(kernel, w[:, :-1], w[:, 1:], w.take(first, 1), w.take(second, 1), timing)


def accumulate(compose: _Kernel, q: FloatArray) -> None:
    """Replaces each item with the product of all up to it.

    Pairing neighbours takes two products per item, and rounding grows with log(n) only.
    """
    if q.shape[1] > 1:
        pairs = np.array(run(compose, q[:, :-1:2], q[:, 1::2]))
        accumulate(compose, pairs)
        q[:, 2::2] = run(compose, pairs[:, : (q.shape[1] - 1) // 2], q[:, 2::2])
        q[:, 1::2] = pairs


def mean_rates(
    stamps: IntArray, q: FloatArray, between: _Kernel = rotation_vector.between
) -> FloatArray:
    """The constant rate that crosses each interval."""
    turns = run(between, q[:, :-1], q[:, 1:])
    return np.asarray(turns / (np.diff(stamps) / 1e9))


def _weights(stamps: IntArray, points: int) -> FloatArray:
    """How the mean rates of nearby intervals give the rate at each stamp.

    It is the slope of the polynomial through `points` values of the integral, in Newton's
    form. Row r holds the weight of the one nearby interval whose index is r modulo 4.
    """
    start = _window(len(stamps), points)
    differences = 1.0 * (np.arange(len(stamps) - 1) % 4 == np.arange(4)[:, np.newaxis])
    total: FloatArray = differences.take(start, 1)
    basis, slope = (stamps - stamps[start]) / 1e9, np.ones(len(stamps))
    for order in range(2, min(points, len(stamps))):
        differences = np.diff(differences) / ((stamps[order:] - stamps[:-order]) / 1e9)
        offset = (stamps - stamps[start + order - 1]) / 1e9
        basis, slope = basis * offset, slope * offset + basis
        total += differences.take(start, 1) * slope
    return total


def _window(count: int, points: int) -> _Indices:
    """The first of the `points` samples around each sample."""
    return np.clip(np.arange(count) - points // 2, 0, max(count - points, 0))


class Stencil:
    """Takes the mean rates of the intervals to the rates at the stamps."""

    def __init__(self, stamps: IntArray) -> None:
        weights = _weights(stamps, _STENCIL_POINTS)
        for points in range(_STENCIL_POINTS - 1, 2, -1):
            noisy = np.abs(weights).sum(axis=0) > _MAX_NOISE_GAIN
            if noisy.any():
                weights = np.where(noisy, _weights(stamps, points), weights)
        start = _window(len(stamps), _STENCIL_POINTS)
        self._terms = [(weights[row], start + (row - start) % 4) for row in range(4)]
        self._lengths = np.diff(stamps)[np.newaxis] / 1e9

    def linear(self, means: FloatArray) -> FloatArray:
        return np.asarray(sum(w * means.take(i, 1, mode="clip") for w, i in self._terms))

    def angular(self, means: FloatArray) -> FloatArray:
        w = self.linear(means)
        # Coning depends on the rates that are sought. Each pass gains at least one order.
        for _ in range(2):
            w = self.linear(means - run(rates.coning, means, np.diff(w), self._lengths))
        return w
