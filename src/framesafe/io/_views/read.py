"""Finds the format of a set of views, and checks their poses."""

import os
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Generic, final

import attrs
import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._external.names import FilePath
from framesafe._frame import A, B, check_frame, label
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._values.geometry.transform import Transform
from framesafe.errors import FileFormatError, InvalidTypeError, InvalidValueError
from framesafe.io._files.streams import File, as_paths
from framesafe.io._files.validity import invalid_rows
from framesafe.io._files.warnings import warn
from framesafe.io._log.options import Options
from framesafe.io._log.source import Source
from framesafe.io._views import colmap, nerf

# In the order of preference. COLMAP too prefers its binary model.
_FILES_IN_FOLDER = ("images.bin", "images.txt", "transforms.json")


@final
@attrs.frozen
class Views(Generic[A, B]):
    """What `read_views` gives: `poses[i]` is the pose of the camera for the image `names[i]`."""

    names: tuple[str, ...]
    """The names of the images, sorted as text."""
    poses: Transform[A, B]
    """A one-dimensional batch, in the file's own unit of length."""

    def __reduce__(self) -> Reduced:
        return reduced("Views", self.names, self.poses)


RESTORERS["Views"] = Views


def read_views(path: File, *, of: type[B], relative_to: type[A]) -> Views[A, B]:
    """The camera's pose for each image of a COLMAP model or a NeRF data set.

    The axes stay as they are: RDF for COLMAP and RUB for NeRF. If `of` declares other axes,
    there is a `DataWarning`. NeRF's names come from `file_path`.

    A damaged or cut file is an error. An `images.txt` must have at least as many images as its
    comment says. Without this comment, a cut between two lines cannot be detected.

    Args:
        path: COLMAP's `images.txt` or `images.bin`, or NeRF's `transforms.json`, by its path or
            open, or the folder that holds it.
        of: The camera.
        relative_to: The world.
    """
    check_frame(of, "of")
    check_frame(relative_to, "relative_to")
    with as_paths(path) as real, ExitStack() as stack:
        if not isinstance(real, str | os.PathLike):
            raise InvalidTypeError(f"expected one path or one open file, not {path!r:.60}")
        source = Source(_file_in(real) if os.path.isdir(real) else real, Options(), None, stack)
        format = nerf if not colmap.is_binary(source) and nerf.is_json(source) else colmap
        images = sorted(format.read_images(source), key=lambda image: image[0])
        views = _views(source, images, partial(format.make_poses, of=of, relative_to=relative_to))
        if of.axes not in (None, format.AXES):
            warn(
                source.path,
                f"the cameras have the axes {format.AXES}, but of={label(of)} has the axes "
                f"{of.axes}. Read them with a frame that has the file's axes, and then apply "
                "frames.axis_change",
            )
        return views


def _file_in(folder: FilePath) -> str:
    for name in _FILES_IN_FOLDER:
        if os.path.isfile(path := os.path.join(folder, name)):
            return path
    cause = f"the folder has none of {', '.join(_FILES_IN_FOLDER)}"
    raise FileFormatError(folder, f"{cause}: pass the file, or a model's folder such as sparse/0")


def _views(
    source: Source,
    images: list[tuple[str, list[float]]],
    make_poses: Callable[[FloatArray], Transform[A, B]],
) -> Views[A, B]:
    if not images:
        raise source.fault("the file has no images")
    names, rows = tuple(name for name, _ in images), np.array([row for _, row in images])
    try:
        return Views(names, make_poses(rows))
    except InvalidValueError:
        index, cause = next(invalid_rows(make_poses, rows))
        raise source.fault(f"the pose of {names[index]!r:.100} is not valid: {cause}") from None
