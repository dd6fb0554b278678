import subprocess
import sys

import numpy as np
import pytest
from support import BC, WB, Body, Camera, World, near, random, rpy
from support.values import MAKERS, pose

import framesafe
from framesafe import EulerAngles, Frame, FrameGraph, Point, Series, Transform
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.sequences import RPY, IntrinsicZXZ

pyplot = pytest.importorskip("matplotlib.pyplot")
plot = framesafe.plot


@pytest.fixture(autouse=True)
def _draw_and_close():
    yield
    for number in pyplot.get_fignums():
        pyplot.figure(number).canvas.draw()
    pyplot.close("all")


def segments(ax):
    return [np.transpose(line.get_data_3d()) for line in ax.lines]


def test_a_triad_shows_the_targets_axes_in_the_source():
    ax = plot.triad(Transform(rpy(0, 0, 90), Point([1, 2, 3], World)), length=2)
    near(segments(ax), [[[1, 2, 3], [1, 4, 3]], [[1, 2, 3], [-1, 2, 3]], [[1, 2, 3], [1, 2, 5]]])
    assert [text.get_text() for text in ax.texts] == ["base_link x", "base_link y", "base_link z"]
    assert (ax.get_zlabel(), ax.zaxis_inverted(), ax.yaxis_inverted()) == (
        "World z (down)",
        True,
        True,
    )
    assert plot.triad(random(), ax=ax, label="$\\bad$", dashed=True) is ax


@pytest.mark.parametrize("degrees", [True, False])
def test_angles_have_no_streaks(degrees):
    yaw = np.arange(5, 1000, 10)
    series = Series(1.7e9 + yaw, EulerAngles(RPY, np.outer(yaw, [0, 0, 1]), **WB, degrees=True))
    ax = plot.angles(series, degrees=degrees)
    x, y = ax.lines[2].get_data()
    y = y if degrees else np.degrees(y)
    assert np.isnan(y).sum() == 3
    near(np.nanmax(np.abs(np.diff(y))), 10, 1e-12)
    near(y[~np.isnan(y)], (yaw + 180) % 360 - 180, 1e-12)
    assert (x[0], ax.get_xlabel()) == (0, "time (s) since 1700000005")
    assert [line.get_label() for line in ax.lines] == ["roll", "pitch", "yaw"]
    assert len({line.get_color() for line in plot.angles(series, sequence=IntrinsicZXZ).lines}) == 3


def test_the_angles_of_poses_can_be_drawn_through_a_loop():
    path = np.outer(np.arange(40), [1, 10, 20])
    poses = Transform(EulerAngles(RPY, path, **WB, degrees=True), Point.origin(World))
    series, axes = Series(np.arange(40), poses), pyplot.subplots(2)[1]
    plot.angles(series, ax=axes[0], continuous=True)
    plot.angles(series, ax=axes[1])
    near([line.get_ydata() for line in axes[0].lines], path.T, 1e-10)
    near(np.nanmax(axes[1].lines[1].get_ydata()), 90, 1e-10)
    with pytest.raises(InvalidTypeError, match="Rotation or Transform, not Point"):
        plot.angles(series.with_values(poses.position))


def test_rates():
    series = Series([1, 2, 4], MAKERS["AngularVelocity"]((3,)))
    ax = pyplot.figure().add_subplot()
    assert plot.rates(series, ax=ax) is ax
    near(ax.lines[1].get_data(), [[1, 2, 4], series.values.degrees[:, 1]], 0)


def test_a_trajectory_with_triads():
    series = Series(np.arange(9), pose((9,)))
    path, _, *axes = segments(plot.trajectory(series, triads=3))
    near(path, series.values.position.xyz, 0)
    near([line[0] for line in axes[:3]], path[::4], 0)
    assert len(axes) == 9


def test_a_robot_shows_what_is_connected():
    graph = FrameGraph()
    graph.add(Series([0, 1], pose((2,))))
    graph.add(Transform(random(frames=BC), Point.origin(Body)))
    graph.add(pose(frames={"of": Frame.named("a"), "relative_to": Frame.named("b")}))
    ax = plot.robot(graph, World, at=0)
    assert [text.get_text() for text in ax.get_legend().texts] == [
        "1  World",
        "2  base_link, Camera",
    ]
    near(segments(ax)[0], [[0, 0, 0], pose((2,))[0].position.xyz])
    counts = [len(plot.robot(graph, Body, subtree=only).texts) for only in (False, True)]
    assert counts == [2, 1]
    with pytest.raises(InvalidValueError, match="one time"):
        plot.robot(graph, Camera, at=[0, 1])


@pytest.mark.parametrize(
    ("count", "last"), [(60, "60  gripper_link_59"), (120, "and 33 more frames")]
)
def test_a_long_key_leaves_the_robot_its_room(count, last):
    graph = FrameGraph()
    for n in range(1, count):
        place = Point([n % 5, n // 5 % 5, n // 25], World)
        link = Frame.named(f"gripper_link_{n}")
        graph.add(Transform(random(frames={"of": link, "relative_to": World}), place))
    ax = plot.robot(graph, World)
    ax.figure.canvas.draw()
    assert ax.get_position().height > 0.75
    assert ax.figure.bbox.contains(*ax.get_legend().get_window_extent().max)
    assert ax.get_legend().texts[-1].get_text() == last


def test_a_frame_that_changed_parent_hangs_where_it_did_at_the_time():
    graph = FrameGraph()
    graph.add(pose())
    graph.add(pose((), 1, BC))
    graph.attach(Camera, to=World, at=5)
    counts = [len(plot.robot(graph, Body, at=at, subtree=True).texts) for at in (4, 5, None)]
    assert counts == [2, 1, 1]


def test_misuse_is_described():
    with pytest.raises(InvalidTypeError, match="3D axes"):
        plot.triad(random(), ax=pyplot.figure().add_subplot())
    with pytest.raises(InvalidValueError, match="nothing to draw"):
        plot.triad(random(0))
    program = "import sys; sys.modules['matplotlib'] = None; import framesafe.plot"
    assert (
        "install framesafe[plot]"
        in subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
    )
