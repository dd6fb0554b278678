"""Moves a matrix to the nearest rotation, or says why it is none."""

from math import isfinite

import numpy as np

from framesafe._engine.arrays import (
    Data,
    FloatArray,
    Shape,
    at_index,
    components_first,
    export,
    first_true,
    freeze,
    item_at,
)
from framesafe._engine.dispatch import attempt, first_refused
from framesafe._engine.tensor_replay import replay
from framesafe._engine.tensors import Tensors
from framesafe._kernels import matrix
from framesafe._kernels.quaternion import ROUNDING
from framesafe._remedies import NORMALIZE, Advice, Message
from framesafe.errors import InvalidRotationError

# Below this ratio of singular values, rounding decides which rotation is nearest.
_SINGULAR = 1e-12


def nearest_rotation(raw: Data, normalize: bool) -> Data:
    if type(raw) is Tensors:
        return replay(matrix.from_any if normalize else matrix.from_rounded, [raw])
    for kernel in (matrix.from_exact, matrix.from_rounded):
        data = attempt(kernel, raw)
        if data is not None:
            return data
    if not normalize:
        raise _refusal(raw, first_refused(matrix.from_rounded, raw))
    left, right, proper = _decompose(export(raw, (3, 3)))
    if not proper.all():
        raise _refusal(raw, first_true(~proper))
    polar = (left @ right).reshape(*proper.shape, 9)
    return nearest_rotation(freeze(components_first(polar)), normalize=False)


def _decompose(matrices: FloatArray) -> tuple[FloatArray, FloatArray, np.ndarray]:
    """U and V^T of the singular value decomposition, and whether their product is the answer."""
    finite = np.where(np.isfinite(matrices).all(axis=(-2, -1), keepdims=True), matrices, 0.0)
    _, exponent = np.frexp(np.abs(finite).max(axis=(-2, -1), keepdims=True))
    left, sizes, right = np.linalg.svd(np.ldexp(finite, -exponent))
    regular = sizes[..., 2] > _SINGULAR * sizes[..., 0]
    return left, right, np.asarray(regular & (np.linalg.det(left @ right) > 0))


def _refusal(raw: Data, index: Shape) -> InvalidRotationError:
    entries = item_at(raw, index)
    rows = export(entries, (3, 3))
    advice = ""
    if not all(map(isfinite, entries)):
        fault = "is not finite"
    elif _decompose(rows)[2]:
        fault = f"is not orthonormal: {_distortion(rows)}"
        advice = Advice(". For the nearest rotation, pass ", NORMALIZE)
    elif _decompose(-rows)[2]:
        fault = (
            f"is a reflection (determinant {matrix.determinant(entries):.3g}), not a rotation: "
            "one of its two frames is left-handed"
        )
    else:
        fault = "is singular, so no rotation is nearest to it"
    cause = f"the matrix {rows.tolist()}{at_index(index)} {fault}"
    return InvalidRotationError(Message(cause, advice))


def _distortion(rows: FloatArray) -> str:
    largest, _, smallest = np.linalg.svd(rows, compute_uv=False).tolist()
    if largest - smallest <= ROUNDING * largest and abs(largest - 1) > 2 * ROUNDING:
        return f"it is a rotation scaled by {largest:.4g}"
    defect = matrix.defect(tuple(rows.ravel().tolist()))
    return f"R R^T - I has an entry of {defect:.3g}; rounded data is within {ROUNDING}"
