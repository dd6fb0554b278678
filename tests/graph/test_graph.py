import copy
import gc
import io
import itertools
import pickle
import sys
import threading
import tracemalloc
from contextlib import redirect_stdout

import numpy as np
import pytest
from support import BC, Body, Camera, World, near
from support.values import pose

from framesafe import Frame, FrameGraph, Point, Quaternion, Series, Transform
from framesafe.errors import (
    InvalidTypeError,
    InvalidValueError,
    LoopError,
    NotConnectedError,
    TimeGapError,
    TimeRangeError,
    UnknownFrameError,
)

Odom, Lidar = Frame.named("odom"), Frame.named("lidar")
BODY = Series([0, 1, 2, 4], pose((4,)))
LIDAR = Series([0.5, 3], pose((2,), 2, {"of": Body, "relative_to": Lidar}))
MOUNT = pose((), 1, BC)


def shift(x, source=World, target=Body):
    return Transform(
        Quaternion.aligned(of=target, relative_to=source),
        Point(np.multiply.outer(x, [1, 0, 0]), source),
    )


@pytest.fixture
def graph():
    graph = FrameGraph()
    for edge in (MOUNT, BODY, LIDAR):
        graph.add(edge)
    return graph


@pytest.mark.parametrize("at", [0.5, 2.7, [1, 2.5], [[0.6], [3]], []], ids=str)
def test_every_lookup_is_the_product_of_matrices(graph, at):
    from_body = {
        Body: np.eye(4),
        Camera: MOUNT.matrix,
        World: np.linalg.inv(BODY.at(at).matrix),
        Lidar: np.linalg.inv(LIDAR.at(at).matrix),
    }
    for source, target in itertools.product(from_body, repeat=2):
        found = graph.lookup(source, target, at).expect(source, target)
        assert found.shape == np.shape(at)
        near(found.matrix, from_body[target] @ np.linalg.inv(from_body[source]), 1e-14)


def test_no_time_means_the_latest_on_the_path(graph):
    assert graph.lookup(World, Body) == BODY[-1]
    assert graph.lookup(World, Lidar) == graph.lookup(World, Lidar, 3)
    assert graph.lookup(Body, Camera) == graph.lookup(Body, Camera, 1e9) == MOUNT
    assert graph.span(World, Lidar) == (np.timedelta64(500, "ms"), np.timedelta64(3, "s"))
    assert graph.span(Body, Camera) is None
    graph.add(shift(0, Odom, World), at=10)
    with pytest.raises(
        TimeRangeError, match=r"no time in common: .*World -> base_link.* ends 6 s before .*odom"
    ):
        graph.lookup(Odom, Body)


def test_a_lookup_across_time(graph):
    found = graph.lookup_across(Body, Camera, source_at=1, target_at=[2, 4], fixed=World)
    assert found.isclose(MOUNT @ BODY.values[2:] @ BODY[1].inverse()).all()
    for times in ({"source_at": 1, "target_at": 5}, {"source_at": 5, "target_at": 1}):
        assert graph.lookup_across(Body, Camera, **times, fixed=World, extrapolate=True).shape == ()
        with pytest.raises(TimeGapError):
            graph.lookup_across(Body, Camera, **times, fixed=World, extrapolate=True, max_gap=1)


def test_a_time_outside_names_the_edge_and_the_gap():
    graph = FrameGraph()
    for time in (1716697696.1, 1716697697.039929):
        graph.add(shift(time, Odom), at=time)
        assert graph.lookup(Odom, Body, time).position.x == time
    with pytest.raises(TimeRangeError, match=r"0\.000585 s after .* odom -> base_link \(Body\)"):
        graph.lookup(Body, Odom, 1716697697.040514)
    with pytest.raises(TimeRangeError, match=r"0\.1 s before"):
        graph.lookup(Body, Odom, 1716697696)


@pytest.mark.parametrize("offsets", [(190, 190), (290, 290), (190, 290), (290, 190)], ids=str)
def test_the_seconds_of_a_sample_find_it_at_unix_times(offsets):
    """Both offsets give the same float, whose own time lies between them."""
    graph, values = FrameGraph(), [1e9, 0, 3e9]
    for offset, frames in zip(offsets, ((World, Body), (Body, Camera)), strict=True):
        stamps = (1_700_000_000 + np.arange(3, dtype=np.int64)) * 10**9 + offset
        series = Series(stamps.astype("m8[ns]"), shift(values, *frames))
        graph.add(series)
        for at in (series.seconds, series.seconds[np.newaxis]):
            assert graph.lookup(*frames, at).position.x.ravel().tolist() == values
        assert graph.velocity(*frames, series.seconds[1]).linear.x == -1e9
    first, last = graph.span(World, Camera)
    exact = graph.lookup(World, Camera, [first, first + np.timedelta64(1, "s"), last]).position.x
    for at in (series.seconds, series.seconds[np.newaxis]):
        near(graph.lookup(World, Camera, at).position.x.ravel(), exact, 1e-5)


def test_a_short_list_of_times_gets_the_errors_of_an_array(graph):
    with pytest.raises(TimeRangeError, match="5 s at index 1 is 1 s after"):
        graph.lookup(World, Body, [1, 5])
    with pytest.raises(InvalidTypeError, match="mixes plain numbers"):
        graph.lookup(World, Body, [1, np.timedelta64(2, "ns")])


def test_a_refused_add_changes_nothing(graph):
    before = graph.edges(), graph.frames
    for arguments, error, words in (
        ((BODY[0].inverse(), 5), LoopError, r"World -> base_link \(Body\) is already there"),
        ((MOUNT.inverse(), None), LoopError, r"add the inverse\(\)"),
        (
            (shift(0, Camera, World), None),
            LoopError,
            r"joined by Camera - base_link \(Body\) - World$",
        ),
        ((Transform.identity(Odom), None), LoopError, "itself"),
        ((MOUNT, 1), InvalidValueError, r"base_link \(Body\) -> Camera is static"),
        ((BODY[0], None), InvalidValueError, "World -> base_link .* needs at="),
        ((shift(0, Odom), np.nan), InvalidValueError, "finite"),
        ((shift(0, Odom), [1, 2]), InvalidValueError, "shape"),
        ((BODY, 1), InvalidTypeError, "own times"),
        ((MOUNT.attitude, None), InvalidTypeError, "must be a Transform"),
        ((BODY.with_values(BODY.values.attitude), None), InvalidTypeError, "must be a Transform"),
    ):
        with pytest.raises(error, match=words):
            graph.add(arguments[0], at=arguments[1])
        assert (graph.edges(), graph.frames) == before
    graph.add(shift([], Odom), at=[])
    assert Odom not in graph


def test_failed_lookups_name_the_frames(graph):
    class Scanner(Frame, name="lidar"): ...

    graph.add(shift(0, Frame.named("map"), Odom))
    for frame, error, words in (
        (Frame.named("camra"), UnknownFrameError, "camra is not in .* nearest name is Camera"),
        (Frame.named("base_link"), UnknownFrameError, "another one, Body$"),
        (Scanner, UnknownFrameError, "pass frames={'lidar': Scanner}"),
        (Odom, NotConnectedError, "not connected: they are in the trees of .*map"),
        ("lidar", InvalidTypeError, "Frame.named"),
        ([], InvalidTypeError, "must be a frame"),
    ):
        for pair in ((frame, World), (World, frame)):
            with pytest.raises(error, match=words):
                graph.lookup(*pair)
    with pytest.raises(UnknownFrameError, match="empty"):
        FrameGraph().lookup(World, World)


def test_samples_may_come_in_any_order_and_the_last_word_counts():
    graph, expected, rng = FrameGraph(), {}, np.random.default_rng(0)
    for n in range(400):
        times = (
            rng.integers(n // 2, n // 2 + 9, rng.choice([1, 3]))
            if n % 50 < 30
            else np.array([n + 200])
        )
        values = rng.normal(size=len(times))
        graph.add(shift(values), at=times)
        expected.update(zip(times, values, strict=True))
        if n % 7 == 0:
            near(graph.lookup(World, Body, list(expected)).position.x, list(expected.values()), 0)
    assert graph.edges()[0].seconds.tolist() == sorted(expected)


def test_a_static_edge_can_be_replaced(graph):
    graph.lookup(World, Camera)
    graph.add(shift(2, Body, Camera))
    assert graph.lookup(World, Camera) == shift(2, Body, Camera) @ BODY[-1]
    assert graph.edges() == (shift(2, Body, Camera), BODY, LIDAR)


@pytest.mark.parametrize("late", [0, 3])
def test_history_bounds_memory(late):
    graph, sample = FrameGraph(history=10.5), shift(1)
    tracemalloc.start()
    graph.add(shift(np.ones(20_000)), at=np.arange(-20_000, 0))
    for time in range(3000):
        graph.add(sample, at=time)
        graph.add(sample, at=time - late)
    kept = graph.edges()[0].seconds.tolist()
    # What dropping the graph frees is its own, whatever caches the first calls have filled.
    gc.collect()
    used = tracemalloc.get_traced_memory()[0]
    del graph
    gc.collect()
    used -= tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert 0 < used < 10_000
    assert kept == list(range(2988, 3000))


def test_one_thread_adds_while_others_look_up():
    graph, done, seen = FrameGraph(history=50), threading.Event(), []
    graph.add(shift(0), at=0)

    def watch():
        while not done.is_set():
            latest = graph.span(World, Body)[1] / np.timedelta64(1, "s")
            try:
                times = latest - np.array([0, 0.5, 3.25])
                seen.append(graph.lookup(World, Body, times).position.x - times)
            except TimeRangeError:
                pass

    threads = [threading.Thread(target=watch) for _ in range(2)]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        for thread in threads:
            thread.start()
        for time in np.arange(1, 2001).reshape(-1, 2)[:, ::-1].flat:
            graph.add(shift(time), at=time)
    finally:
        done.set()
        for thread in threads:
            thread.join()
        sys.setswitchinterval(interval)
    assert seen
    near(seen, 0, 1e-12)


def test_a_chain_of_ten_thousand_frames():
    frames, graph = [Frame.named(f"link{n}") for n in range(10_000)], FrameGraph()
    for a, b in itertools.pairwise(frames):
        graph.add(shift(1, a, b))
    assert graph.lookup(frames[-1], frames[0]).position.x == -9999
    assert str(graph).endswith("[depth 9999] link9999")
    assert len(str(graph)) < 2e6
    assert pickle.loads(pickle.dumps(graph)).frames == graph.frames
    with pytest.raises(LoopError, match=r"link7 - \.\.\. - link9998 - link9999$"):
        graph.add(shift(1, frames[0], frames[-1]))
    assert [graph.lookup(a, b).position.x for a, b in itertools.pairwise(frames[:1100])] == [
        1
    ] * 1099


def test_it_prints_as_a_tree(graph):
    graph.add(shift(0, Frame.named("map"), Odom), at=1)
    assert str(graph).splitlines() == [
        "World",
        "└── base_link (Body)  [4 samples, 0 to 4 s]",
        "    ├── Camera",
        "    └── lidar  [added as the source; 2 samples, 0.5 to 3 s]",
        "map",
        "└── odom  [1 sample, 1 to 1 s]",
    ]
    assert (repr(graph), str(FrameGraph())) == ("<FrameGraph of 6 frames>", "(no frames)")


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_it_prints_where_there_are_no_box_characters(graph, encoding):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as output:
        print(graph, flush=True)
    starts = [line[:12] for line in output.buffer.getvalue().splitlines()]
    assert starts == [b"World", b"`-- base_lin", b"    |-- Came", b"    `-- lida"]


def test_a_copy_is_independent_and_keeps_its_history():
    graph = FrameGraph(history=1)
    graph.add(BODY)
    for clone in (copy.copy(graph), pickle.loads(pickle.dumps(graph))):
        clone.add(BODY[0], at=5)
        assert clone.edges()[0].seconds.tolist() == [4, 5]
        assert graph.edges() == (BODY[2:],)
