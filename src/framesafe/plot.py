"""Pictures, with Matplotlib, from the `plot` extra.

Each function draws on `ax`, or on a new figure, and returns the axes. The axes x, y and z of
a frame are red, green and blue.
"""

from __future__ import annotations

from collections import defaultdict
from textwrap import wrap
from typing import Any

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._external.extras import needs
from framesafe._frame import A, B, E, Frame
from framesafe._graph.graph import FrameGraph
from framesafe._graph.internal import parents_and_children
from framesafe._time.series import Series, check_series
from framesafe._time.stamps import TimeLike, to_text
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.inputs import read_tolerance
from framesafe._values.shared.units import METRES
from framesafe._values.shared.value import check_numpy_value
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.sequences import RPY, YPR
from framesafe.sequences._tag import EulerSequence, check_sequence

with needs("plot", "matplotlib", "plotting"):
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D
    from mpl_toolkits.mplot3d import Axes3D

__all__ = ["angles", "rates", "robot", "trajectory", "triad"]

_COLOURS = ("#d62728", "#2a9d3f", "#1f5fd6")
_DIRECTIONS = ("north", "south", "east", "west", "up", "down", "forward", "back", "left", "right")
_WORDS = {word[0].upper(): word for word in _DIRECTIONS}
# Stamps beyond this, about three years, are taken for dates. They are shown from the first sample,
# because a date leaves no digits for the ticks.
_DATE_NANOSECONDS = 10**17
# A series shorter than this gets a dot at each sample. More dots would hide the line.
_MAX_DOTS = 50
# Frames closer than this share of the picture's size get one number, or the numbers would overlap.
_SAME_PLACE = 0.03
# A robot's key. A taller or wider one would squeeze the picture.
_KEY_ROWS, _KEY_COLUMNS, _KEY_WIDTH = 44, 2, 44  # the width is in characters


def _plain(text: str) -> str:
    """Keeps a name from being read as a formula."""
    return text.replace("$", r"\$")


def _read_length(length: float | None) -> float:
    """A plain number is taken as it is, and None as 0."""
    if length is None or isinstance(length, int | float):
        return length or 0.0
    return read_tolerance(length, "length", METRES)


def _text(ax: Axes3D, place: FloatArray, text: str, **style: object) -> None:
    x, y, z = place
    ax.text3D(x, y, z, text, **style)


def _space(ax: Axes | None, width: float = 7) -> Axes3D:
    ax = ax or pyplot.figure(figsize=(width, 6), layout="constrained").add_subplot(projection="3d")
    if not isinstance(ax, Axes3D):
        raise InvalidTypeError("this picture needs 3D axes: add_subplot(projection='3d')")
    return ax


def _frame_view(ax: Axes3D, frame: type[Frame]) -> Axes:
    """Equal scales around all that is drawn, and labels for the coordinates of `frame`."""
    drawn = np.hstack([line.get_data_3d() for line in ax.lines if hasattr(line, "get_data_3d")])
    low, high = drawn.min(axis=1), drawn.max(axis=1)
    longest = (high - low).max()
    half = np.maximum(high - low, 0.4 * longest) / 2 + 0.05 * longest
    # Reversing both y and z puts down at the bottom without mirroring the picture.
    reach = half * ((1, -1, -1) if frame.axes and frame.axes[2] == "D" else (1, 1, 1))
    limits, labels = (
        (ax.set_xlim, ax.set_ylim, ax.set_zlim),
        (ax.set_xlabel, ax.set_ylabel, ax.set_zlabel),
    )
    for n, centre in enumerate((low + high) / 2):
        limits[n](centre - reach[n], centre + reach[n])
        labels[n](
            _plain(f"{frame.name} {'xyz'[n]}")
            + (f" ({_WORDS[frame.axes[n]]})" if frame.axes else ""),
            labelpad=10,
        )
    ax.set_box_aspect(half, zoom=0.88)
    ax.locator_params(nbins=4)
    return ax


def _draw_axes(
    ax: Axes3D, poses: Transform[Any, Any], length: float, style: str = "-"
) -> FloatArray:
    """Draws a triad for each pose, and gives the tips of their axes."""
    flat = poses.reshape(-1)
    origins = flat.position.xyz
    tips = origins[:, np.newaxis] + length * flat.attitude.to(DCM).matrix
    for n, colour in enumerate(_COLOURS):
        for origin, tip in zip(origins, tips[:, n], strict=True):
            ax.plot3D(*np.column_stack([origin, tip]), color=colour, linewidth=2, linestyle=style)
    return tips


def triad(
    pose: Rotation[A, B] | Transform[A, B],
    *,
    ax: Axes | None = None,
    length: float = 1.0,
    label: str | None = None,
    dashed: bool = False,
) -> Axes:
    """The axes of the target frame, drawn in the source frame.

    Each tip shows its letter and `label`. The default label is the name of the frame.
    """
    check_numpy_value(pose, (Rotation, Transform), "pose")
    length = _read_length(length)
    if 0 in pose.shape or not length > 0:
        raise InvalidValueError(
            "there is nothing to draw: the batch is empty or the length is not positive"
        )
    placed = pose if isinstance(pose, Transform) else Transform(pose, Point.origin(pose.source))
    space = _space(ax)
    tips = _draw_axes(space, placed, length, "--" if dashed else "-")[-1]
    tips += 0.12 * (tips - placed.reshape(-1).position.xyz[-1])
    for letter, tip, colour in zip("xyz", tips, _COLOURS, strict=True):
        text = _plain(f"{pose.target.name if label is None else label} {letter}".strip())
        _text(space, tip, text, color=colour, ha="center", va="center")
    return _frame_view(space, pose.source)


def _over_time(
    ax: Axes | None,
    series: Series[Any],
    curves: FloatArray,
    names: list[str],
    colours: list[str],
    period: float,
) -> Axes:
    """A line that jumps by more than half of `period` has wrapped around, and is broken there."""
    ax = ax or pyplot.figure(figsize=(9, 4), layout="constrained").add_subplot()
    start = int(series.nanoseconds[0])
    origin = start if abs(start) > _DATE_NANOSECONDS else 0
    seconds = series.elapsed if origin else series.seconds
    for curve, name, colour in zip(curves.T, names, colours, strict=True):
        breaks = np.flatnonzero(np.abs(np.diff(curve)) > period / 2) + 1
        x, y = np.insert(seconds, breaks, np.nan), np.insert(curve, breaks, np.nan)
        marker = "." if len(series) < _MAX_DOTS else ""
        ax.plot(x, y, label=name, color=colour, linewidth=1.2, marker=marker)
    ax.set_xlabel(f"time (s) since {to_text(origin)}" if origin else "time (s)")
    ax.grid(alpha=0.3)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return ax


def angles(
    series: Series[Rotation[A, B]] | Series[Transform[A, B]],
    *,
    ax: Axes | None = None,
    sequence: type[EulerSequence] = RPY,
    degrees: bool = True,
    continuous: bool = False,
) -> Axes:
    """The Euler angles of attitudes or poses over time.

    A line is broken where its angle wraps around. With `continuous`, the angles do not wrap,
    as in `EulerAngles.unwrapped`.
    """
    check_series(series, (Rotation, Transform), "series", 1)
    check_sequence(sequence)
    given = series.values
    values = (given.attitude if isinstance(given, Transform) else given).to(sequence)
    values = values.unwrapped() if continuous else values.wrapped()
    letters = sequence.__name__[-3:].lower()
    axes = ["xyz".index(letter) for letter in letters]
    names = [f"{n + 1}: about {letter}" for n, letter in enumerate(letters)]
    if sequence in (RPY, YPR):
        names = [("roll", "pitch", "yaw")[axis] for axis in axes]
    colours = [_COLOURS[axis] for axis in axes]
    if axes[0] == axes[2]:
        colours[2] = "#8c56c2"
    ax = _over_time(
        ax,
        series,
        values.degrees if degrees else values.radians,
        names,
        colours,
        np.inf if continuous else 360 if degrees else 2 * np.pi,
    )
    ax.set_ylabel(f"angle ({'deg' if degrees else 'rad'})")
    ax.set_title(_plain(f"Attitude of {values.target.name} relative to {values.source.name}"))
    return ax


def rates(
    series: Series[AngularVelocity[A, B, E]], *, ax: Axes | None = None, degrees: bool = True
) -> Axes:
    """Angular velocity over time."""
    check_series(series, AngularVelocity, "series", 1)
    w = series.values
    ax = _over_time(
        ax, series, w.degrees if degrees else w.xyz, list("xyz"), list(_COLOURS), np.inf
    )
    ax.set_ylabel(f"rate ({'deg' if degrees else 'rad'}/s)")
    ax.set_title(
        _plain(f"Rate of {w.of.name} relative to {w.relative_to.name}, in {w.expressed_in.name}")
    )
    return ax


def _extent(xyz: FloatArray) -> float:
    return float(np.ptp(xyz, axis=0).max()) or 1.0


def trajectory(
    series: Series[Transform[A, B]],
    *,
    ax: Axes | None = None,
    triads: int = 12,
    length: float | None = None,
) -> Axes:
    """The path of the target's origin, with `triads` of its axes spread evenly over the samples."""
    check_series(series, Transform, "series", 1)
    space, poses = _space(ax), series.values
    xyz = poses.position.xyz
    space.plot3D(*xyz.T, color="0.35", linewidth=1)
    space.plot3D(*xyz[:1].T, color="black", marker="o")
    _text(space, xyz[0], "  start")
    chosen = np.unique(np.linspace(0, len(series) - 1, triads).round().astype(int))
    _draw_axes(space, poses[chosen], _read_length(length) or 0.08 * _extent(xyz))
    space.set_title(_plain(f"Path of {poses.target.name} in {poses.source.name}"))
    return _frame_view(space, poses.source)


def robot(
    graph: FrameGraph,
    root: type[Frame],
    *,
    at: TimeLike | None = None,
    subtree: bool = False,
    ax: Axes | None = None,
    length: float | None = None,
) -> Axes:
    """The frames connected to `root`, at one time, with lines along the edges.

    With `subtree`, only `root` and its descendants are drawn: the robot without its map. A key
    names the frames. In a large robot, it may have no room for those farthest from `root`.
    """
    check_numpy_value(graph, FrameGraph, "graph")
    poses = {root: graph.lookup(root, root, at)}
    neighbours = defaultdict(list)
    for parent, child in parents_and_children(graph, None if poses[root].shape else at):
        neighbours[parent].append(child)
        if not subtree:
            neighbours[child].append(parent)
    links = [(root, root)]
    for _, frame in links:
        fresh = [other for other in neighbours[frame] if other not in poses]
        poses.update({other: graph.lookup(root, other, at) for other in fresh})
        links += [(frame, other) for other in fresh]
    if any(pose.shape for pose in poses.values()):
        raise InvalidValueError(
            "a robot is drawn at one time and one set of joint values, not a batch"
        )
    places = {frame: pose.position.xyz for frame, pose in poses.items()}
    spots, key = _key(places)
    space = _space(ax, 7 if len(key) <= _KEY_ROWS else 11)
    extent = _extent(np.array(list(places.values())))
    for start, end in links[1:]:
        space.plot3D(*np.column_stack([places[start], places[end]]), color="0.5", linewidth=1)
    for pose in poses.values():
        _draw_axes(space, pose, _read_length(length) or 0.07 * extent)
    _frame_view(space, root)
    _draw_key(space, spots, key)
    return space


def _key(places: dict[type[Frame], FloatArray]) -> tuple[list[FloatArray], list[str]]:
    """The places that get a number, and the lines of their key. Names would crowd too closely."""
    radius = _SAME_PLACE * _extent(np.array(list(places.values())))
    spots: list[tuple[FloatArray, list[str]]] = []
    for frame, place in places.items():
        names = next(
            (names for spot, names in spots if np.linalg.norm(spot - place) < radius), None
        )
        if names is None:
            spots.append((place, names := []))
        names.append(_plain(frame.name))
    lines: list[str] = []
    for index, (_, names) in enumerate(spots):
        text = f"{index + 1}  {', '.join(names)}"
        entry = wrap(text, _KEY_WIDTH, subsequent_indent="     ", max_lines=_KEY_ROWS)
        if len(lines) + len(entry) >= _KEY_ROWS * _KEY_COLUMNS:
            lines.append(f"and {sum(len(names) for _, names in spots[index:])} more frames")
            return [place for place, _ in spots[:index]], lines
        lines += entry
    return [place for place, _ in spots], lines


def _draw_key(ax: Axes3D, spots: list[FloatArray], lines: list[str]) -> None:
    for number, place in enumerate(spots, 1):
        _text(ax, place, f"  {number}", fontsize=8, fontweight="bold", va="bottom", zorder=10)
    ax.legend(
        [Line2D([], [], linestyle="")] * len(lines),
        lines,
        ncol=1 if len(lines) <= _KEY_ROWS else _KEY_COLUMNS,
        loc="center left",
        bbox_to_anchor=(1.1, 0.5),
        handlelength=0,
        labelspacing=0.25,
        columnspacing=0.5,
        frameon=False,
        fontsize=7,
    )
