"""Recognises a set of views and its format, in a file or in a folder."""

import os
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from framesafe._engine.arrays import FloatArray
from framesafe._external.names import FilePath, listing
from framesafe._values.geometry.transform import Transform
from framesafe.errors import FileFormatError
from framesafe.io._log.source import Source
from framesafe.io._views import colmap, json_matrices, nerf, splatting

# In the order of preference. COLMAP too prefers its binary model.
_FILES_IN_FOLDER = ("images.bin", "images.txt", "transforms.json", "cameras.json")
# A folder may have several of these, so the caller must choose.
_OTHER_FILES = (
    "transforms*.json",
    "*/images.bin",
    "*/images.txt",
    "*/*/images.bin",
    "*/*/images.txt",
)
_JSON_KEY = re.compile(r'"(transform_matrix|img_name)"\s*:')


class ViewFormat(NamedTuple):
    axes: str  # of the camera
    # Gives the name of each image, and a row of numbers for `make_poses`.
    read_images: Callable[[Source], Iterator[tuple[str, list[float]]]]
    make_poses: Callable[..., Transform[Any, Any]] = json_matrices.make_poses
    describe_scale: Callable[[FloatArray], str | None] = json_matrices.describe_scale


_COLMAP = ViewFormat(colmap.AXES, colmap.read_images, colmap.make_poses, lambda row: None)
_NERF = ViewFormat(nerf.AXES, nerf.read_images)
_SPLATTING = ViewFormat(splatting.AXES, splatting.read_images)


def format_of(source: Source) -> ViewFormat:
    is_named_json = os.fspath(source.path).endswith(".json")
    if colmap.is_binary(source) or not (json_matrices.starts_as_json(source) or is_named_json):
        return _COLMAP
    return _SPLATTING if isinstance(source.once(json_matrices.parse), list) else _NERF


def holds_views(source: Source) -> bool:
    """Whether `source` is a set of views and no log. COLMAP's images.txt is a log too."""
    if source.is_folder:
        return bool(_found(source.path, *_FILES_IN_FOLDER, *_OTHER_FILES))
    if colmap.starts_with_count(source) or os.path.basename(str(source.path)) == "images.bin":
        return True
    return json_matrices.starts_as_json(source) and any(map(_JSON_KEY.search, source.head))


def _found(folder: FilePath, *patterns: str) -> list[str]:
    paths = (path for pattern in patterns for path in sorted(Path(folder).glob(pattern)))
    return [path.relative_to(folder).as_posix() for path in paths if path.is_file()]


def file_in(folder: FilePath) -> str:
    if names := _found(folder, *_FILES_IN_FOLDER):
        return os.path.join(folder, names[0])
    others = _found(folder, *_OTHER_FILES)
    remedy = (
        f"pass one of its files {listing(others)}"
        if others
        else "pass the file, or a model's folder such as sparse/0"
    )
    raise FileFormatError(folder, f"the folder has none of {', '.join(_FILES_IN_FOLDER)}: {remedy}")
