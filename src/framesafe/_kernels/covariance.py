"""Small covariances, as their entries row by row."""

from functools import reduce
from math import isqrt
from sys import float_info

from framesafe._kernels.catalogue import compiled
from framesafe._kernels.primitives import Checked, Item, maximum, sqrt, where

# Six printed digits, or single precision, leave errors this large in the correlations.
ROUNDING = 1e-5
# Turning a covariance mixes this share of its largest variance into the others, over ROUNDING.
FLOOR = 1e-10
TINY = float_info.min
# Correlations with a larger determinant are not singular.
_REGULAR = 1e-10


@compiled(9)
@compiled(36)
def sigmas_of(entries: Item) -> Checked:
    """The standard deviations. It accepts only what passes `check_covariance` with a margin.

    Elimination on the correlations finds a pivot below zero unless they are positive definite.
    """
    n, margin = isqrt(len(entries)), 0.5 * ROUNDING
    variances = entries[:: n + 1]
    floor = maximum(FLOOR * reduce(maximum, variances), TINY)
    scales = [1.0 / sqrt(maximum(variance, floor)) for variance in variances]
    accepted, rows, pivots = floor > 0.0, list[list[float]](), list[float]()
    for i in range(n):
        row: list[float] = []
        rows.append(row)
        for j in range(i + 1):
            entry = entries[i * n + j] * scales[i] * scales[j]
            mirrored = entries[j * n + i] * scales[i] * scales[j]
            accepted = accepted & (abs(entry - mirrored) < margin)
            entry = 0.5 * (entry + mirrored)
            for k in range(j):
                entry = entry - row[k] * rows[j][k] / pivots[k]
            row.append(entry)
        is_positive = row[i] + margin > 0.0
        pivots.append(where(is_positive, row[i] + margin, 1.0))
        accepted = accepted & is_positive
    return tuple([sqrt(maximum(variance, 0.0)) for variance in variances]), accepted


@compiled(9)
@compiled(36)
def whitening_of(entries: Item) -> Checked:
    """The inverse of Cholesky's factor. It accepts only what is far from singular.

    The least eigenvalue of the correlations is above a third of their determinant.
    """
    n = isqrt(len(entries))
    scales = [1.0 / sqrt(maximum(variance, TINY)) for variance in entries[:: n + 1]]
    determinant, factor, inverse = 1.0, list[list[float]](), list[list[float]]()
    for i in range(n):
        row: list[float] = []
        for j in range(i):
            entry = entries[i * n + j] * scales[i] * scales[j]
            row.append((entry - sum(row[k] * factor[j][k] for k in range(j))) * inverse[j][j])
        pivot = maximum(entries[i * n + i] * scales[i] * scales[i] - sum(x * x for x in row), 0.0)
        determinant, last = determinant * pivot, 1.0 / sqrt(maximum(pivot, _REGULAR))
        solved = [-last * sum(row[k] * inverse[k][j] for k in range(j, i)) for j in range(i)]
        factor.append(row)
        inverse.append([*solved, last])
    weights = [row[j] * scales[j] if j < len(row) else 0.0 for row in inverse for j in range(n)]
    return tuple(weights), determinant > _REGULAR


@compiled(3, 9)
@compiled(7, 36)
def with_covariance(mean: Item, entries: Item) -> Item:
    """The mean, and then the entries made symmetric. Symmetric entries stay exactly as they are."""
    n, result = isqrt(len(entries)), list(entries)
    for i in range(n):
        for j in range(i):
            a, b = entries[i * n + j], entries[j * n + i]
            result[i * n + j] = result[j * n + i] = where(abs(a - b) > 0.0, 0.5 * a + 0.5 * b, a)
    return (*mean, *result)
