"""NeRF's transforms.json. A pose is the pose matrix of the camera in the world, by rows."""

import json
import os
from collections.abc import Iterator

from framesafe._engine.arrays import FloatArray
from framesafe._frame import A, B
from framesafe._values.geometry.transform import Transform
from framesafe.io._log.source import Source

AXES = "RUB"

# JSON is parsed whole. This is room for about 250,000 images.
_LARGEST = 256 * 2**20
_LAST_ROW = [0.0, 0.0, 0.0, 1.0]


def is_json(source: Source) -> bool:
    text = "".join(source.head).lstrip()
    return text.startswith(("{", "[")) or os.fspath(source.path).endswith(".json")


def read_images(source: Source) -> Iterator[tuple[str, list[float]]]:
    content = _parse(source)
    images = content.get("frames") if isinstance(content, dict) else None
    if not isinstance(images, list):
        raise source.fault('the file has no list "frames", so it is not NeRF\'s transforms.json')
    for index, image in enumerate(images):
        if not isinstance(image, dict) or not isinstance(name := image.get("file_path"), str):
            raise source.fault(f'frames[{index}] has no "file_path"')
        rows = image.get("transform_matrix")
        if not (isinstance(rows, list) and len(rows) in (3, 4) and all(map(_is_row, rows))):
            raise source.fault(f'frames[{index}] has no "transform_matrix" of 4x4 or 3x4 numbers')
        yield name, [number for row in [*rows, _LAST_ROW][:4] for number in row]


def make_poses(rows: FloatArray, *, of: type[B], relative_to: type[A]) -> Transform[A, B]:
    matrices = rows.reshape(*rows.shape[:-1], 4, 4)
    return Transform.from_pose_matrix(matrices, of=of, relative_to=relative_to)


def _parse(source: Source) -> object:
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


def _is_row(row: object) -> bool:
    return isinstance(row, list) and len(row) == 4 and all(isinstance(n, float) for n in row)
