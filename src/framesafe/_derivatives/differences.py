"""Central differences that estimate their own error. Nothing here knows of frames.

Each coordinate is moved by three steps each way. The odd part of the six results gives the slope
to sixth order. Its distance from the fourth-order slope estimates the error, and the even part adds
what a kink would leave. The steps have irrational ratios, so that rounding cannot cancel in that
estimate.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from framesafe._engine.arrays import FloatArray

Mask: TypeAlias = NDArray[np.bool_]
# Gives the function at `step * stencil(n)`, with shape (*batch, outputs, points). NaN if it fails.
Evaluate: TypeAlias = Callable[[float], FloatArray]

FIRST_STEP = 4e-4
_NODES = np.array([2**0.5 - 1, 1.0, 3**0.5])
_SMALLER_STEPS = [FIRST_STEP / 4**n for n in range(1, 29)]  # down to 1e-20
_LARGER_STEPS = [FIRST_STEP * 2**n for n in range(1, 27)]  # up to 3e4
_EPSILON = float(np.finfo(np.float64).eps)
# Six digits. The error from one step may be small by chance, so it must meet a tighter limit.
_TOLERANCE, _ONE_STEP_TOLERANCE = 1e-6, 1e-7
# A row or a column that is this much smaller than the largest slope holds only rounding.
_NEGLIGIBLE = 1e-10
# The slope of a constant function, relative to its value, or to 1 if that is smaller.
_ZERO_SLOPE = 1e-12
# An error above this share of its row or column is no rounding noise: the step is too large.
_MAX_NOISE = 1e-2
# The level of noise is the largest that this many of the smallest steps show.
_NOISE_SAMPLES = 3
# A change of the slope by this many times the noise is truncation.
_ABOVE_NOISE = 8


class Estimate(NamedTuple):
    """The arrays have the shape (*batch, outputs, inputs)."""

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


def _extrapolation(nodes: FloatArray) -> FloatArray:
    """The weights that take an even function from `nodes` to zero."""
    weights: FloatArray = np.linalg.solve(np.vander(nodes**2).T, np.eye(len(nodes))[-1])
    return weights


@lru_cache(maxsize=64)
def _weights(step: float) -> FloatArray:
    """From the six changes to the slope, and to the errors that the odd and even parts show."""
    sixth = _extrapolation(_NODES)
    odd_error = sixth - np.append(0.0, _extrapolation(_NODES[1:]))
    # These weights cancel s**2 and s**4, and give k for the kink k |s|.
    even_error = np.linalg.solve(_NODES ** np.array([[1], [2], [4]]), [0.5, 0.0, 0.0])
    odd = np.array([sixth, odd_error]) / (2 * _NODES)
    weights: FloatArray = np.vstack([np.hstack([odd, -odd]), np.tile(even_error, 2)]) / step
    return weights


def estimate(results: FloatArray, step: float) -> Estimate:
    """`results` has the function at `step * stencil(n)` along its last axis."""
    centre = results[..., -2:-1]
    changes = (results[..., :-3] - centre).reshape(*results.shape[:-1], 6, results.shape[-1] // 6)
    terms = _weights(step) @ changes
    sizes = np.abs(terms)
    rounding = np.abs(centre) * (_EPSILON / step)
    kink = sizes[..., 2, :]
    return Estimate(terms[..., 0, :], sizes[..., 1, :] + kink + rounding, kink)


def scales(slope: FloatArray) -> FloatArray:
    """What the error of each entry is measured against: its row or its column, if that is smaller.

    Rows and columns may have any units, so the largest entry of all would hide too much.
    """
    sizes = np.abs(slope)
    rows = np.maximum.reduce(sizes, -1, keepdims=True)
    scale = np.minimum(rows, np.maximum.reduce(sizes, -2, keepdims=True))
    floor = np.maximum.reduce(rows, -2, keepdims=True) * _NEGLIGIBLE
    return np.where(scale < floor, floor / _ONE_STEP_TOLERANCE, scale)


def is_accurate(found: Estimate) -> Mask:
    return found.error <= _ONE_STEP_TOLERANCE * scales(found.slope)


def refine(evaluate: Evaluate, results: FloatArray) -> tuple[FloatArray, Mask]:
    """The best slopes, and which of them are accurate. `results` are those of the first step."""
    first = estimate(results, FIRST_STEP)
    zero = _ZERO_SLOPE * np.maximum(np.abs(results[..., -2:-1]), 1.0)
    best = _with_smaller_steps(evaluate, first)
    rows = np.abs(best.slope).max(axis=-1, keepdims=True)
    is_noise = best.error <= np.maximum(_MAX_NOISE * rows, zero / FIRST_STEP)
    slope, error, is_settled = best.slope, best.error, _is_finite_and_accurate(best)
    if (is_noise & ~is_settled).any():
        # Noise may also have let an entry pass by chance, so every entry gets the larger steps.
        larger_slope, larger_error = _with_larger_steps(evaluate, first)
        is_usable = is_noise & (slope == first.slope)
        limit = _TOLERANCE * scales(np.where(is_usable, larger_slope, slope))
        is_better = is_usable & (larger_error <= np.maximum(limit, zero))
        slope, error = (
            np.where(is_better, larger_slope, slope),
            np.where(is_better, larger_error, error),
        )
        is_settled |= is_usable & (larger_error <= limit)
    return slope, is_settled | (np.abs(slope) + error <= zero)


def _is_finite_and_accurate(found: Estimate) -> Mask:
    """An entry where the function failed must not spoil the scale of the other entries."""
    return is_accurate(found._replace(slope=np.where(np.isfinite(found.error), found.slope, 0.0)))


def _with_smaller_steps(evaluate: Evaluate, first: Estimate) -> Estimate:
    """For a function that bends within the step. A column is replaced when it is accurate."""
    best, was_accurate = first, _is_finite_and_accurate(first)
    pending, last_error = ~was_accurate.all(axis=-2, keepdims=True), _column_max(first.error)
    for step in _SMALLER_STEPS:
        if not pending.any():
            break
        new = estimate(evaluate(step), step)
        # A step that rounding swallows gives a slope of exactly zero, and no error.
        is_seen = was_accurate | (new.slope != 0) | (first.slope == 0)
        is_done = pending & (_is_finite_and_accurate(new) & is_seen).all(axis=-2, keepdims=True)
        best = Estimate(*(np.where(is_done, a, b) for a, b in zip(new, best, strict=True)))
        # Where a small error grows, it is noise, and smaller steps would only make it worse.
        error = _column_max(new.error)
        is_noise = (last_error < error) & (error < _MAX_NOISE * _column_max(np.abs(new.slope)))
        pending, last_error = pending & ~is_done & ~is_noise & _column_max(new.slope != 0), error
    return best


def _column_max(sizes: NDArray[Any]) -> NDArray[Any]:
    largest: NDArray[Any] = sizes.max(axis=-2, keepdims=True)
    return largest


def _with_larger_steps(evaluate: Evaluate, first: Estimate) -> tuple[FloatArray, FloatArray]:
    """For rounding noise, as with Earth-fixed positions: each entry's best slope, and its error.

    Noise falls in proportion to the step. The change to the next step bounds the truncation.
    """
    found = [first, *(estimate(evaluate(step), step) for step in _LARGER_STEPS)]
    slopes, errors, kinks = map(np.array, zip(*found, strict=True))
    steps = np.reshape([FIRST_STEP, *_LARGER_STEPS], (-1, *[1] * first.slope.ndim))
    noise = ((errors * steps)[:_NOISE_SAMPLES].max(axis=0) / steps)[:-1]
    changes = np.maximum(np.abs(np.diff(slopes, axis=0)), kinks[:-1])
    # Far beyond the scale of the function, all slopes are near zero and agree with each other.
    # So the truncation that a step has shown stays in the error of all larger steps.
    truncation = np.maximum.accumulate(np.where(changes <= _ABOVE_NOISE * noise, 0.0, changes))
    errors = np.maximum(np.maximum(noise, changes), truncation)
    errors = np.where(np.isnan(errors), np.inf, errors)
    best = errors.argmin(axis=0)[np.newaxis]
    return np.take_along_axis(slopes, best, 0)[0], np.take_along_axis(errors, best, 0)[0]
