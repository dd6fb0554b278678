"""Finds the format of a set of views, and checks their poses."""

import os
from contextlib import ExitStack, suppress
from functools import partial
from typing import Generic, final

import attrs
import numpy as np

from framesafe._external.names import FilePath
from framesafe._frame import A, B, check_frame, label
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._remedies import NORMALIZE, Message
from framesafe._values.geometry.transform import Transform
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.io._files.streams import File, as_paths
from framesafe.io._files.validity import invalid_rows
from framesafe.io._files.warnings import warn
from framesafe.io._log.options import Options
from framesafe.io._log.source import Source
from framesafe.io._views.formats import file_in, format_of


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


def read_views(
    path: File, *, of: type[B], relative_to: type[A], normalize: bool = False
) -> Views[A, B]:
    r"""The camera's pose for each image of a model of COLMAP, NeRF or Gaussian splatting.

    The axes stay as they are: RUB for NeRF, and RDF for the others. If `of` declares other axes,
    there is a `DataWarning`. NeRF's names come from `file_path`. A frame without it is named by
    its number from 0, with leading zeros.

    A damaged or cut file is an error. An `images.txt` must have at least as many images as its
    comment says. Without this comment, a cut between two lines cannot be detected.

    Args:
        path: COLMAP's `images.txt` or `images.bin`, NeRF's `transforms.json`, or Gaussian
            splatting's `cameras.json`, by its path or open, or the folder that holds it.
        of: The camera.
        relative_to: The world.
        normalize: Take the nearest rotation, where the file's is scaled or skewed. The position
            is kept, unless a matrix is scaled as a whole: then all of it is divided by its last
            entry.

    Examples:
        >>> from io import StringIO
        >>> from framesafe.io import read_views
        >>> colmap = StringIO("1 1 0 0 0 0 0 4 1 front.jpg\n\n")  # the world's origin is 4 ahead
        >>> views = read_views(colmap, of=Camera, relative_to=World)
        >>> print(views.names[0], views.poses[0].position)
        front.jpg Point[World]: (0, 0, -4)
    """
    check_frame(of, "of")
    check_frame(relative_to, "relative_to")
    with as_paths(path) as real, ExitStack() as stack:
        if not isinstance(real, str | os.PathLike):
            raise InvalidTypeError(f"expected one path or one open file, not {path!r:.60}")
        return read_source(open_views(real, stack), of, relative_to, normalize)


def open_views(path: FilePath, stack: ExitStack) -> Source:
    return Source(file_in(path) if os.path.isdir(path) else path, Options(), None, stack)


def read_source(source: Source, of: type[B], relative_to: type[A], normalize: bool) -> Views[A, B]:
    format = format_of(source)
    images = sorted(format.read_images(source), key=lambda image: image[0])
    if not images:
        raise source.fault("the file has no images")
    names, rows = tuple(name for name, _ in images), np.array([row for _, row in images])
    make_poses = partial(format.make_poses, of=of, relative_to=relative_to, normalize=normalize)
    try:
        poses = make_poses(rows)
    except InvalidValueError:
        index, cause = next(invalid_rows(make_poses, rows))
        with suppress(InvalidValueError):  # offer `normalize` only where it helps
            make_poses(rows[index], normalize=True)
            cause = format.describe_scale(rows[index]) or cause
            cause = Message(cause, ". To take the nearest pose, pass ", NORMALIZE)
        raise source.fault(f"the pose of {names[index]!r:.100} is not valid: ", cause) from None
    if of.axes not in (None, format.axes):
        warn(
            source.path,
            f"the cameras have the axes {format.axes}, but of={label(of)} has the axes "
            f"{of.axes}. Read them with a frame that has the file's axes, and then apply "
            "frames.axis_change",
        )
    return Views(names, poses)
