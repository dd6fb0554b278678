"""Central differences that estimate their own error. Nothing here knows of frames.

Each coordinate is moved by three steps each way. The odd part of the six results gives the slope
to sixth order. Its distance from the fourth-order slope estimates the error, and the even part adds
what a kink would leave. The steps have irrational ratios, so that rounding cannot cancel in that
estimate.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain, pairwise
from math import prod
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray

Mask: TypeAlias = NDArray[np.bool_]
# Gives the function at `step * stencil(n)`, with shape (outputs, points, *batch). NaN if it fails.
Evaluate: TypeAlias = Callable[[float], FloatArray]

FIRST_STEP = 4e-4
_NODES = np.array([2**0.5 - 1, 1.0, 3**0.5])
_SMALLER_STEPS = [FIRST_STEP / 4**n for n in range(1, 29)]  # down to 1e-20
_LARGER_STEPS = [FIRST_STEP * 2**n for n in range(1, 27)]  # up to 3e4
_EPSILON = float(np.finfo(np.float64).eps)
# Six digits. The error from one step may be small by chance, so it must meet a tighter limit.
_TOLERANCE, _ONE_STEP_TOLERANCE = 1e-6, 1e-7
# Larger steps are tried until the error is this small.
_ENOUGH = 1e-10
# A row or a column that is this much smaller than the largest slope holds only rounding.
_NEGLIGIBLE = 1e-10
# The slope of a constant function, relative to its value, or to 1 if that is smaller.
_ZERO_SLOPE = 1e-12
# Beyond `_ZERO_SLOPE` itself, a slope of more than this many errors is no rounding of a zero.
_SIGNIFICANT = 3
# An error above this share of its row or column is no rounding noise: the step is too large.
_MAX_NOISE = 1e-2
# The level of noise is the largest that this many of the smallest steps show.
_NOISE_SAMPLES = 3
# A change of the slope by this many times the noise is truncation.
_ABOVE_NOISE = 8


class Model(NamedTuple):
    """The powers of the step in the odd and the even part. A first power in the even is a kink."""

    odd: tuple[int, ...]
    even: tuple[int, ...]


_SMOOTH = Model((1, 3, 5), (1, 2, 4))
# Smooth only on each side, as quadratic drag is at rest. Such a function may still have a slope.
_PIECEWISE = Model((1, 2, 3), (1, 2, 3))


class Estimate(NamedTuple):
    """The arrays have the shape (outputs, inputs, *batch)."""

    slope: FloatArray
    error: FloatArray
    kink: FloatArray  # the share of the error that the even part shows


@lru_cache(maxsize=64)
def stencil(size: int) -> FloatArray:
    """The points for a step of 1, as columns: each node along each axis, a decoy, and the origin.

    The last point is off every axis. The caller compares a batch with a single call there. Without
    the decoy, a function that sums over the whole batch would pass, since the nodes cancel.
    """
    axes = np.kron(np.concatenate([_NODES, -_NODES]), np.eye(size))
    oblique = 1 / np.sqrt(np.arange(2, size + 2) + 0.5)
    return np.column_stack([axes, oblique**2, np.zeros(size), oblique])


def _linear_term(nodes: FloatArray, powers: tuple[int, ...]) -> FloatArray:
    """The weights that give the coefficient of s in a sum of these powers of s. The first is 1."""
    terms = nodes ** np.array(powers[: len(nodes)])[:, np.newaxis]
    weights: FloatArray = np.linalg.solve(terms, np.eye(len(nodes))[0])
    return weights


@lru_cache(maxsize=128)
def _weights(step: float, model: Model) -> FloatArray:
    """From the six changes to the slope, and to the errors that the odd and even parts show."""
    slope = _linear_term(_NODES, model.odd)
    odd = np.array([slope, slope - np.append(0.0, _linear_term(_NODES[1:], model.odd))])
    kink = _linear_term(_NODES, model.even)
    weights: FloatArray = np.vstack([np.hstack([odd, -odd]), np.tile(kink, 2)]) / (2 * step)
    return weights


def estimate(results: FloatArray, step: float, model: Model = _SMOOTH) -> Estimate:
    """`results` has the function at `step * stencil(n)`, with shape (outputs, points, *batch)."""
    centre = results[:, -2:-1]
    changes = results[:, :-3] - centre
    outputs, count, *batch = changes.shape
    terms = _weights(step, model) @ changes.reshape(outputs, 6, count // 6 * prod(batch))
    terms = terms.reshape(outputs, 3, count // 6, *batch)
    sizes = np.abs(terms)
    rounding = np.abs(centre) * (_EPSILON / step)
    kink = sizes[:, 2]
    return Estimate(terms[:, 0], sizes[:, 1] + kink + rounding, kink)


def scales(slope: FloatArray) -> FloatArray:
    """What the error of each entry is measured against: its row or its column, if that is smaller.

    Rows and columns may have any units, so the largest entry of all would hide too much.
    """
    sizes = np.abs(slope)
    rows: FloatArray = np.maximum.reduce(sizes, 1, keepdims=True)
    scale = np.minimum(rows, _column_max(sizes))
    floor: FloatArray = _column_max(rows) * _NEGLIGIBLE
    return np.where(scale < floor, floor / _ONE_STEP_TOLERANCE, scale)


def is_accurate(found: Estimate) -> Mask:
    return found.error <= _ONE_STEP_TOLERANCE * scales(found.slope)


def refine(evaluate: Evaluate, results: FloatArray) -> tuple[FloatArray, Mask]:
    """The best slopes, and which of them are accurate. `results` are those of the first step."""
    slope, is_settled = _refine(evaluate, results, _SMOOTH)
    if is_settled.all():
        return slope, is_settled
    other, is_other_settled = _refine(evaluate, results, _PIECEWISE)
    # An entry was judged beside the others of its item, so an item takes all from one model.
    is_whole = is_other_settled.all((0, 1)) & ~is_settled.all((0, 1))
    return np.where(is_whole, other, slope), is_settled | is_whole


def _refine(evaluate: Evaluate, results: FloatArray, model: Model) -> tuple[FloatArray, Mask]:
    def at(step: float) -> Estimate:
        return estimate(evaluate(step), step, model)

    first = estimate(results, FIRST_STEP, model)
    zero = _ZERO_SLOPE * np.maximum(np.abs(results[:, -2:-1]), 1.0)
    best = _with_smaller_steps(at, first)
    rows = np.abs(best.slope).max(axis=1, keepdims=True)
    is_noise = best.error <= np.maximum(_MAX_NOISE * rows, zero / FIRST_STEP)
    slope, error, is_settled = best.slope, best.error, _is_finite_and_accurate(best)
    if (is_noise & ~is_settled).any():
        # Noise may also have let an entry pass by chance, so every entry gets the larger steps.
        is_usable = is_noise & (slope == first.slope)
        for larger_slope, larger_error, can_improve in _with_larger_steps(at, first):
            scale = scales(np.where(is_usable, larger_slope, slope))
            if not (is_usable & can_improve & ~(larger_error <= _goal(scale))).any():
                break
        is_better = is_usable & (larger_error <= np.maximum(_TOLERANCE * scale, zero))
        slope = np.where(is_better, larger_slope, slope)
        error = np.where(is_better, larger_error, error)
        is_settled |= is_usable & (larger_error <= _TOLERANCE * scale)
    size = np.abs(slope)
    is_zero = (size + error <= zero) & (size <= np.maximum(_SIGNIFICANT * error, _ZERO_SLOPE))
    return np.where(is_zero & ~is_settled, 0.0, slope), is_settled | is_zero


def _goal(scale: FloatArray) -> FloatArray:
    """The error at which to stop. An entry that is small for its batch needs fewer digits."""
    largest = scale.max(tuple(range(2, scale.ndim)), keepdims=True)
    goal: FloatArray = np.minimum(_ONE_STEP_TOLERANCE * scale, _ENOUGH * largest)
    return goal


def _is_finite_and_accurate(found: Estimate) -> Mask:
    """An entry where the function failed must not spoil the scale of the other entries."""
    return is_accurate(found._replace(slope=np.where(np.isfinite(found.error), found.slope, 0.0)))


def _with_smaller_steps(at: Callable[[float], Estimate], first: Estimate) -> Estimate:
    """For a function that bends within the step. A column is replaced when it is accurate."""
    best, was_accurate = first, _is_finite_and_accurate(first)
    pending, last_error = ~was_accurate.all(axis=0, keepdims=True), _column_max(first.error)
    for step in _SMALLER_STEPS:
        if not pending.any():
            break
        new = at(step)
        # A step that rounding swallows gives a slope of exactly zero, and no error.
        is_seen = was_accurate | (new.slope != 0) | (first.slope == 0)
        is_done = pending & (_is_finite_and_accurate(new) & is_seen).all(axis=0, keepdims=True)
        best = Estimate(*(np.where(is_done, a, b) for a, b in zip(new, best, strict=True)))
        # Where a small error grows, it is noise, and smaller steps would only make it worse.
        error = _column_max(new.error)
        is_noise = (last_error < error) & (error < _MAX_NOISE * _column_max(np.abs(new.slope)))
        pending, last_error = pending & ~is_done & ~is_noise & _column_max(new.slope != 0), error
    return best


def _column_max(sizes: NDArray[Any]) -> NDArray[Any]:
    largest: NDArray[Any] = np.maximum.reduce(sizes, 0, keepdims=True)
    return largest


def _with_larger_steps(
    at: Callable[[float], Estimate], first: Estimate
) -> Iterator[tuple[FloatArray, FloatArray, Mask]]:
    """For rounding noise, as with Earth-fixed positions.

    After each step, it gives each entry's best slope, its error, and whether that can still fall.
    Noise falls in proportion to the step. The change to the next step bounds the truncation.
    """
    steps = [FIRST_STEP, *_LARGER_STEPS]
    samples = [first, *map(at, steps[1:_NOISE_SAMPLES])]
    level = np.max([found.error * step for found, step in zip(samples, steps, strict=False)], 0)
    estimates = chain(samples, map(at, steps[_NOISE_SAMPLES:]))
    slope, least = first.slope, np.full_like(first.slope, np.inf)
    truncation = np.zeros_like(slope)
    for step, (found, following) in zip(steps, pairwise(estimates), strict=False):
        noise = level / step
        change = np.maximum(np.abs(following.slope - found.slope), found.kink)
        # Far beyond the scale of the function, all slopes are near zero and agree with each other.
        # So the truncation that a step has shown stays in the error of all larger steps.
        truncation = np.maximum(truncation, np.where(change <= _ABOVE_NOISE * noise, 0.0, change))
        error = np.maximum(np.maximum(noise, change), truncation)
        slope, least = np.where(error < least, found.slope, slope), np.fmin(error, least)
        yield slope, least, truncation < least
