"""Reads calibrations into a graph."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from framesafe._external.names import FilePath, FrameNames, resolver
from framesafe._graph.graph import FrameGraph
from framesafe._remedies import cause_of
from framesafe._values.geometry.transform import Transform
from framesafe.errors import (
    FileFormatError,
    InvalidValueError,
    NotConnectedError,
    UnknownFrameError,
)
from framesafe.io._calibration import kalibr, kitti
from framesafe.io._calibration.extrinsic import Extrinsic
from framesafe.io._files.streams import Files, as_paths
from framesafe.io._files.text import read_blocks
from framesafe.io._files.warnings import warn, warn_of_typos

LARGEST = 2**18
_MAX_TRANSFORMS = 500
# In metres and radians. Two calibrations of one pair of sensors may differ by this much.
_MAX_DISAGREEMENT = 0.01


def is_calibration(lines: list[str]) -> bool:
    return any(mark.match(line) for line in lines for mark in (kalibr.MARK, kitti.MARK))


def raw_files(folder: FilePath) -> list[str]:
    """The calibration files of a day of KITTI's raw data that are in `folder`."""
    paths = (os.path.join(folder, name) for name in kitti.RAW_FILES)
    return list(filter(os.path.isfile, paths))


def _lines(path: FilePath) -> list[str]:
    lines: list[str] = []
    with open(path, "rb") as file:
        for _, block in read_blocks(path, file):
            lines += block
            if sum(map(len, lines)) + len(lines) > LARGEST:
                cause = f"the file is larger than a calibration's limit of {LARGEST >> 10} KiB"
                raise FileFormatError(path, cause)
    return lines


def _extrinsics(path: FilePath) -> Iterator[Extrinsic]:
    if os.path.isdir(path):
        if not (files := raw_files(path)):
            raise FileFormatError(path, f"the folder has none of {', '.join(kitti.RAW_FILES)}")
        for file in files:
            yield from _extrinsics(file)
        return
    lines = _lines(path)
    if not is_calibration(lines):
        raise FileFormatError(path, "the file is no calibration of Kalibr, OpenVINS or KITTI")
    read = kalibr.read_kalibr if any(map(kalibr.MARK.match, lines)) else kitti.read_kitti
    for count, extrinsic in enumerate(read(path, lines), 1):
        if count > _MAX_TRANSFORMS:
            raise extrinsic.entry.fault(f"is beyond the limit of {_MAX_TRANSFORMS} transforms")
        yield extrinsic


def _add(graph: FrameGraph, pose: Transform[Any, Any], extrinsic: Extrinsic) -> None:
    """Files give some paths twice. The first is kept, and the second is compared with it."""
    with suppress(NotConnectedError, UnknownFrameError):
        known = graph.lookup(pose.source, pose.target)
        with np.errstate(over="ignore"):
            distance = np.linalg.norm(known.position.xyz - pose.position.xyz)
        angle = known.attitude.angle_to(pose.attitude)
        if distance > _MAX_DISAGREEMENT or angle > _MAX_DISAGREEMENT:
            path, line, key, _ = extrinsic.entry
            warn(
                path,
                f"line {line}: {key} was passed over. It is {distance:.3g} m and "
                f"{np.degrees(angle):.3g} degrees from what the other transforms give for "
                f"{extrinsic.source} and {extrinsic.target}",
            )
        return
    graph.add(pose.inverse() if extrinsic.is_upward else pose)


def read_calibration(path: Files, *, frames: FrameNames | None = None) -> FrameGraph:
    """The sensors of a Kalibr, OpenVINS or KITTI calibration, joined by static edges.

    Kalibr's frames are `imu`, `cam0`, `cam1` and so on. KITTI's are `imu`, `velo`, `cam0`, and
    `cam0_rect` to `cam3_rect` for the rectified cameras. Kalibr needs the `yaml` extra.

    All three components of t in KITTI's projection K [I | t] are used. So K times a point in
    `camN_rect` is its pixel. If `P0` has its own t, the projections start from the frame `rect`.

    If a file gives two paths between sensors, the path through the IMU is used, or else the first
    path. There is a `DataWarning` if the paths differ by more than 0.01 m or 0.01 rad.

    Args:
        path: A file, by its path or open, a list of files of one rig, or the folder of a day of
            KITTI's raw data.
        frames: Your classes for some of those names. Any other becomes `Frame.named(name)`.
    """
    with as_paths(path) as real:
        return _read(real, frames)


def _read(path: FilePath | Sequence[FilePath], frames: FrameNames | None) -> FrameGraph:
    frame = resolver(frames)
    paths = [path] if isinstance(path, str | bytes | os.PathLike) else list(path)
    if not paths:
        raise InvalidValueError("the list of paths is empty")
    extrinsics = [extrinsic for one in paths for extrinsic in _extrinsics(one)]
    if not extrinsics:
        raise FileFormatError(paths[0], "the calibration has no transform between two sensors")
    graph = FrameGraph()
    for extrinsic in extrinsics:
        entry, source, target, matrix, _ = extrinsic
        if frame(source) is frame(target):
            raise entry.fault(f"joins {source} to itself")
        try:
            pose = Transform.from_matrix(matrix, source=frame(source), target=frame(target))
            _add(graph, pose, extrinsic)
        except InvalidValueError as error:
            raise entry.fault(f"is no rigid transform: {cause_of(error)}") from None
    warn_of_typos(paths[0], frames or (), {name for e in extrinsics for name in e[1:3]})
    return graph
