"""What the JSON formats share. Each gives the pose matrix of a camera in the world, by rows."""

import json
from typing import Any, TypeGuard

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._frame import A, B
from framesafe._values.geometry.transform import Transform
from framesafe.io._log.source import Source

LAST_ROW = [0.0, 0.0, 0.0, 1.0]

# JSON is parsed whole. This is room for about 250,000 images.
_LARGEST = 256 * 2**20
_SCALE_TOLERANCE = 1e-3  # accepts numbers that were rounded to four digits


def starts_as_json(source: Source) -> bool:
    return "".join(source.head).lstrip().startswith(("{", "["))


def parse(source: Source) -> Any:
    if source.file().seek(0, 2) > _LARGEST:
        raise source.fault(f"the file is larger than the limit of {_LARGEST >> 20} MiB")
    try:
        return json.loads(source.file().read(), parse_int=float)
    except json.JSONDecodeError as error:
        cause = f"the JSON is broken or cut short, at column {error.colno}: {error.msg}"
        raise source.fault(cause, line=error.lineno) from None
    except UnicodeDecodeError:
        raise source.fault("the file is not Unicode text: save it as UTF-8") from None
    except RecursionError:
        raise source.fault("the JSON is nested too deeply") from None


def is_numbers(value: object, length: int, *inner: int) -> TypeGuard[list[Any]]:
    """Whether `value` is nested lists of numbers with this shape."""
    return (
        isinstance(value, list)
        and len(value) == length
        and all(is_numbers(item, *inner) if inner else isinstance(item, float) for item in value)
    )


def make_poses(
    rows: FloatArray, *, of: type[B], relative_to: type[A], normalize: bool
) -> Transform[A, B]:
    matrices = rows.reshape(*rows.shape[:-1], 4, 4)
    if normalize:
        corners = matrices[..., 3:, 3:]
        with np.errstate(all="ignore"):  # what is not finite is refused below
            matrices = matrices / np.where(corners == 0, 1, corners)
    return Transform.from_pose_matrix(matrices, of=of, relative_to=relative_to, normalize=normalize)


def describe_scale(row: FloatArray) -> str | None:
    """For a matrix that `normalize` accepts: how it is scaled, if it is scaled evenly."""
    matrix = row.reshape(4, 4)
    largest, _, smallest = np.linalg.svd(matrix[:3, :3], compute_uv=False)
    if matrix[3, 3] != 1:
        return f"the whole matrix is scaled by {matrix[3, 3]:.6g}"
    if smallest > largest * (1 - _SCALE_TOLERANCE):
        return f"its rotation is scaled by {largest:.4g}"
    return None
