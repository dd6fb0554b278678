"""The pictures that the command draws. Importing this module imports Matplotlib."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np

from framesafe import plot
from framesafe._cli.graphs import is_views, load_graph, robot_kind
from framesafe._cli.logs import ANYTHING, Framing, load
from framesafe._frame import Frame
from framesafe._graph.graph import FrameGraph
from framesafe._graph.internal import main_root
from framesafe._time.series import Series
from framesafe._values.geometry.transform import Transform
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe.errors import InvalidValueError
from framesafe.io._files.atomic import replacing
from framesafe.io._log.source import NotInFile
from framesafe.io._views.formats import format_of
from framesafe.io._views.read import open_views, read_source
from framesafe.kinematics import differentiate

# isort: split
# After `plot`, whose error says what to install.
from matplotlib import pyplot
from matplotlib.figure import Figure

_MAX_TRIADS = 150  # of cameras; more would hide each other


def _draw_log(series: Series[Any], figure: Figure) -> None:
    if isinstance(series.values, AngularVelocity):
        plot.rates(series, ax=figure.add_subplot())
        return
    grid = figure.add_gridspec(2, 2 if isinstance(series.values, Transform) else 1)
    if isinstance(series.values, Transform):
        plot.trajectory(series, ax=figure.add_subplot(grid[:, 1], projection="3d"))
        series = series.with_values(series.values.attitude)
    top = plot.angles(series, ax=figure.add_subplot(grid[0, 0]))
    if len(series) > 1:
        bottom = plot.rates(
            differentiate(series, method="hold"), ax=figure.add_subplot(grid[1, 0], sharex=top)
        )
        bottom.set_title("Body rate, from the change in attitude")


def _draw_robot(graph: FrameGraph, options: Namespace, figure: Figure) -> None:
    if not graph.frames:
        raise InvalidValueError(f"{options.file} has no frames")
    root = Frame.named(options.root) if options.root else main_root(graph)
    plot.robot(graph, root, subtree=bool(options.root), ax=figure.add_subplot(projection="3d"))


def _draw_views(options: Namespace, figure: Figure) -> None:
    """A dot for each camera, and the axes of some. A scaled rotation does no harm in a picture."""
    framing = Framing(options)
    of, relative_to, _ = framing.given
    with ExitStack() as stack:
        source = open_views(options.file, stack)
        poses = framing.apply(read_source(source, of, relative_to, normalize=True).poses)
        axes = poses.target.axes or format_of(source).axes
    xyz, ax = poses.position.xyz, figure.add_subplot(projection="3d")
    ax.plot(*xyz.T, color="0.35", linestyle="", marker=".", markersize=4)
    length = 0.05 * (np.ptp(xyz, axis=0).max() or 1.0)
    plot.triad(poses[:: ceil(len(xyz) / _MAX_TRIADS)], ax=ax, length=length, label="")
    ax.set_title(f"Cameras ({len(xyz)}), with the axes {axes}")


def _save(figure: Figure, path: str, format: str) -> None:
    try:
        with replacing(path) as file:
            figure.savefig(file, format=format, dpi=120, bbox_inches="tight", pad_inches=0.4)
    except RuntimeError as error:  # some formats need another program
        raise InvalidValueError(f"Matplotlib cannot write {path}: {error}") from error


@contextmanager
def canvas(output: str | None) -> Iterator[Figure]:
    """A figure that is saved as `output` once it has been drawn, or else shown."""
    figure = pyplot.figure(figsize=(12, 6.5), layout="constrained")
    try:
        suffix = Path(output or "").suffix[1:].lower()
        if output and suffix not in figure.canvas.get_supported_filetypes():
            raise InvalidValueError(f"-o must name a picture such as out.png, not {output!r}")
        if not (output or figure.canvas.required_interactive_framework):
            raise InvalidValueError("no window can be opened here: pass -o out.png")
        yield figure
        if output:
            _save(figure, output, suffix)
        else:
            pyplot.show()
    finally:
        pyplot.close(figure)


def _graph(options: Namespace) -> FrameGraph | None:
    """None for a log. A bag counts as a log if a flag selects a series, or if it has no /tf."""
    kind = robot_kind(options.file)
    if not kind or (kind == "bag" and (options.topic or options.body or options.format)):
        return None
    try:
        return load_graph(options)
    except NotInFile:
        return None


def run(options: Namespace) -> None:
    with canvas(options.output) as figure:
        graph = _graph(options)
        if graph is not None:
            _draw_robot(graph, options, figure)
        elif not options.format and is_views(options.file):
            _draw_views(options, figure)
        else:
            _draw_log(load(options, ANYTHING), figure)
