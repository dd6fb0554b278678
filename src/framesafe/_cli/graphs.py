"""Reads files that give a graph of frames, as the flags say."""

import os
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack, suppress

from framesafe._cli.console import is_pipe, reading
from framesafe._cli.options import add_output, add_skip_invalid
from framesafe._external.names import FilePath
from framesafe._graph.graph import FrameGraph
from framesafe._graph.robot import FREE
from framesafe.errors import FileFormatError, InvalidValueError
from framesafe.io import read_calibration, read_mjcf, read_urdf
from framesafe.io._bags.storage import is_bag
from framesafe.io._bags.tf import load_bag
from framesafe.io._calibration.read import is_calibration, raw_files
from framesafe.io._files.other_formats import root_tag
from framesafe.io._files.streams import copied
from framesafe.io._files.text import first_lines
from framesafe.io._log.options import Options
from framesafe.io._log.source import Source
from framesafe.io._robots import xml
from framesafe.io._series.opening import open_log
from framesafe.io._views.formats import holds_views

# The kind of a file is told from this many lines, which leaves room for a long licence comment.
_HEAD_LINES = 1000


def add_graph_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="+", metavar="FILE", help="one, or the parts of one bag or calibration"
    )
    add_output(parser)
    add_skip_invalid(parser)


def _head(path: FilePath) -> list[str]:
    with open(path, "rb") as file:
        return first_lines(path, file, _HEAD_LINES)


def is_views(path: FilePath) -> bool:
    """Whether it is a set of cameras, such as NeRF's transforms.json or a folder that has one."""
    if is_pipe(path) or is_bag(path):
        return False
    with suppress(FileFormatError), ExitStack() as stack:
        return holds_views(Source(path, Options(), None, stack))
    return False


def robot_kind(path: FilePath) -> str | None:
    """Whether the content is that of a "bag", a "urdf", an "mjcf" or a "calibration"."""
    if os.path.isdir(path):
        if raw_files(path):
            return "calibration"
        return None if is_views(path) else "bag"
    if is_pipe(path):
        return None  # a pipe can be read only once
    if is_bag(path):
        return "bag"
    try:
        lines = _head(path)
    except FileFormatError:
        return None
    tag = root_tag("\n".join(lines))
    if tag in ("", "robot"):
        return "urdf"
    if tag == "mujoco":
        return "mjcf"
    return "calibration" if is_calibration(lines) else None


def _what_it_is(path: FilePath) -> str:
    wanted = "a URDF file, a ROS bag or a calibration"
    if is_views(path):
        return f"this seems to be a set of views, not {wanted}: try `framesafe plot`"
    with suppress(FileFormatError), open_log(path, Options()) as log:
        if log.format.name != "csv":
            return f"the file is {log.format.title}, not {wanted}: try `framesafe convert`"
    lines = _head(path)  # raises if the file is compressed or is not text
    if tag := root_tag("\n".join(lines)):
        return f"the file starts with <{tag}>, where a URDF file has <robot> and MJCF <mujoco>"
    if not "".join(lines).strip():
        return "the file is empty"
    return f"the file is not {wanted}, and it is not MJCF"


def _whole_model(path: FilePath) -> FrameGraph:
    """Free and ball joints get their pose in the file, so that all bodies are in one tree."""
    robot = read_mjcf(path)
    graph = robot.at()
    for joint in robot.joints.values():
        if joint.kind in FREE:
            graph.add(joint.origin)
    return graph


def _from_pipe(path: str, options: Namespace) -> FrameGraph:
    with open(path, "rb") as pipe:
        content = pipe.read(xml.LARGEST + 1)
    if len(content) > xml.LARGEST:
        cause = f"the file is larger than a pipe's limit of {xml.LARGEST >> 20} MiB"
        raise FileFormatError(path, cause)
    with copied(path, [content]) as copy:
        return _load([copy], options)


def _load(paths: list[FilePath], options: Namespace) -> FrameGraph:
    kinds = {path: robot_kind(path) for path in paths}
    kind = kinds[paths[0]]
    if len(paths) > 1 and any(map(is_pipe, paths)):
        raise InvalidValueError("a pipe can only be read by itself")
    for path in paths:
        if kinds[path] is None:
            raise FileFormatError(path, _what_it_is(path))
    if len(paths) > 1 and set(kinds.values()) not in ({"bag"}, {"calibration"}):
        raise InvalidValueError("several files must all be bags, or all be calibrations")
    if kind == "urdf":
        return read_urdf(paths[0]).at()
    if kind == "mjcf":
        return _whole_model(paths[0])
    if kind == "calibration":
        return read_calibration(paths)
    with reading(str(paths[0])) as progress:
        return load_bag(paths, skip_invalid=options.skip_invalid, progress=progress)


def load_graph(options: Namespace) -> FrameGraph:
    paths = options.file if isinstance(options.file, list) else [options.file]
    if len(paths) == 1 and is_pipe(paths[0]):
        return _from_pipe(paths[0], options)
    return _load(paths, options)
