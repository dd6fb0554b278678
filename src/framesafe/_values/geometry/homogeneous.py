"""Reads the numbers of a pose from a 4x4 matrix."""

import numpy as np
from numpy.typing import ArrayLike

from framesafe._engine.arrays import Data, FloatArray, at_index, first_true
from framesafe._engine.dispatch import attempt, run
from framesafe._engine.tensor_replay import replay
from framesafe._engine.tensors import Kept
from framesafe._kernels import rigid
from framesafe._values.shared.inputs import as_floats, read, read_finite
from framesafe._values.shared.orthonormal import nearest_rotation
from framesafe._values.shared.tensor_inputs import read_tensor
from framesafe.errors import InvalidValueError

# For a matrix from the source to the target, and for a pose matrix: exact, and then rounded.
_KERNELS = [
    (rigid.from_homogeneous(is_pose, False), rigid.from_homogeneous(is_pose, True))
    for is_pose in (False, True)
]


def read_matrix(matrix: ArrayLike, is_pose: bool, normalize: bool) -> Data:
    """A pose matrix carries coordinates from the target to the source."""
    if type(matrix) is Kept:
        return _read_tensor(matrix, is_pose, normalize)
    array = as_floats(matrix, "matrix")
    if array.shape[-2:] == (4, 4):
        # One pass does for the usual input. The steps below repair the rest, or name its fault.
        raw = read(array, (4, 4), "matrix")
        for kernel in _KERNELS[is_pose]:
            if (data := attempt(kernel, raw)) is not None:
                return data
        _check_last_row(array)
    elif array.shape[-2:] != (3, 4):
        raise InvalidValueError(
            f"matrix must have shape (..., 4, 4) or (..., 3, 4), not {array.shape}"
        )
    rotation = nearest_rotation(read(array[..., :3, :3], (3, 3), "matrix"), normalize)
    column = read_finite(array[..., :3, 3], "the translation")
    return run(rigid.from_pose_matrix if is_pose else rigid.from_matrix, rotation, column)


def _read_tensor(matrix: Kept, is_pose: bool, normalize: bool) -> Data:
    item_shape = (3, 4) if matrix.tensor.shape[-2:] == (3, 4) else (4, 4)
    rows = replay(
        rigid.as_homogeneous, [read_tensor(matrix, item_shape, "matrix", InvalidValueError)]
    )
    if normalize:
        rows = replay(rigid.with_nearest_rotation, [rows])
    return replay(rigid.from_homogeneous(is_pose, True), [rows])


def _check_last_row(array: FloatArray) -> None:
    is_affine = (np.abs(array[..., 3, :] - (0, 0, 0, 1)) <= rigid.LAST_ROW).all(axis=-1)
    if not is_affine.all():
        index = first_true(~is_affine)
        *zeros, scale = array[index][3].tolist()
        remedy = "a matrix for row vectors must be transposed first"
        if scale and not any(zeros):
            remedy = f"if the whole matrix is scaled, divide it by {scale:g}"
        raise InvalidValueError(
            f"the last row of the matrix{at_index(index)} must be [0, 0, 0, 1], not "
            f"{array[index][3].tolist()}; {remedy}"
        )
