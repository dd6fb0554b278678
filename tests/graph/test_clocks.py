"""Streams whose stamps are late, repeated, stray or restarted."""

import copy
import warnings

import numpy as np
import pytest
from support import Body, Camera, World, near
from support.tf import shifted

from framesafe import FrameGraph
from framesafe._graph import lookups, reports
from framesafe._graph.intake import Intake
from framesafe._time.stamps import quick_stamp, read_times
from framesafe.errors import DataWarning


def feed(graph, times, sign=1, child=Body):
    """Samples with x = t, one by one."""
    for time in times:
        graph.add(shifted(World, child, sign * time), at=time)


def kept(graph):
    return graph.edges()[0].seconds.tolist()


def test_a_restarted_clock_gets_one_warning_whose_advice_works():
    graph = FrameGraph(history=10)
    graph.add(shifted(Body, Camera, 0.5))
    feed(graph, range(100, 121))
    with pytest.warns(
        DataWarning, match=r"World -> base_link.* jump of 120 s.*clear\(\)"
    ) as caught:
        feed(graph, np.arange(0, 3, 0.002), -1)
    assert (len(caught), caught[0].filename, graph.dropped) == (1, __file__, 1500)
    assert "110 to 120 s; 1500 dropped" in str(graph)
    graph.clear(keep_static=True)
    feed(graph, range(40), -1)
    assert graph.lookup(World, Camera).position.x == -38.5
    with pytest.warns(DataWarning, match="jump of 39 s"):
        feed(graph, [0])


def test_a_flood_on_many_edges_is_news_again_only_after_a_quiet_minute(monkeypatch):
    graph, clock = FrameGraph(history=1), [0]
    monkeypatch.setattr(reports, "monotonic", lambda: clock[0])
    with pytest.warns(DataWarning) as caught:  # noqa: PT031
        for clock[0] in (0, 50, 100, 150, 211):
            for child in (Body, Camera):
                feed(graph, [*(100 + clock[0] / 100 + np.arange(5) / 10), 0], child=child)
    assert (len(caught), graph.dropped) == (2, 10)


@pytest.mark.parametrize("strays", [[1.7e9], [150], [1.7e9, 1.7e9 + 1], [1e9, 2e9, 3e9]], ids=str)
def test_stray_stamps_cost_neither_the_history_nor_later_samples(strays):
    graph = FrameGraph(history=10)
    feed(graph, range(90, 101))
    with pytest.warns(DataWarning, match="stray") as caught:  # noqa: PT031
        feed(graph, strays)
        assert graph.lookup(World, Body, 92.5).position.x == 92.5
        graph = copy.copy(graph) if strays == [150] else graph
        feed(graph, [101])
    assert (len(caught), graph.dropped) == (1, len(strays))
    assert graph.lookup(World, Body).position.x == 101
    feed(graph, range(102, 105))
    assert kept(graph) == list(range(94, 105))


def test_an_edge_recovers_from_a_stray_first_stamp_and_from_one_between_batches():
    graph = FrameGraph(history=10)
    with pytest.warns(DataWarning, match="stray jump"):
        feed(graph, [1.7e9, 100, 101, 102])
    graph.add(shifted(World, Body, [103, 900]), at=[103, 900])
    graph.add(shifted(World, Body, [104, 105]), at=[104, 105])
    assert (kept(graph), graph.dropped) == ([100, 101, 102, 103, 104, 105], 2)


def test_a_pause_and_a_slow_edge_are_no_trouble():
    graph, slow = FrameGraph(history=10), FrameGraph(history=10)
    feed(graph, [*range(5), 500])
    assert graph.lookup(World, Body).position.x == 500
    feed(graph, range(501, 504))
    feed(slow, range(0, 600, 60))
    assert (kept(graph), kept(slow)) == ([4, 500, 501, 502, 503], [480, 540])


def test_of_a_batch_only_the_samples_before_the_history_are_dropped():
    graph = FrameGraph(history=10)
    feed(graph, range(90, 101))
    with pytest.warns(DataWarning, match="its time, 1 s"):
        graph.add(shifted(World, Body, [0, 0, 7]), at=[2, 1, 95.5])
    assert (graph.dropped, graph.lookup(World, Body, 95.5).position.x) == (2, 7)


def test_a_handler_of_warnings_may_use_the_graph():
    graph, seen = FrameGraph(history=1), []
    feed(graph, np.arange(100, 101, 0.1))
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        warnings.showwarning = lambda *_: seen.append(graph.clear())
        feed(graph, [0, 1])
    assert (seen, kept(graph)) == ([None], [1])


@pytest.mark.parametrize("look_every", [1, 10, 200, 10**6])
def test_samples_from_far_back_in_a_long_history_find_their_places(look_every):
    rng, graph = np.random.default_rng(0), FrameGraph()
    expected = dict.fromkeys(range(0, 8000, 2), 0.0)
    graph.add(shifted(World, Body, np.zeros(4000)), at=list(expected))
    for n in range(1, 700):
        times = (rng.integers(-50, 8050) + np.arange(3 if n % 9 == 0 else 1)).tolist()
        one = slice(None) if len(times) > 1 else 0
        graph.add(shifted(World, Body, np.full(len(times), n)[one]), at=times[one])
        expected.update(dict.fromkeys(times, n))
        if n % look_every == 0:
            assert graph.lookup(World, Body, times[0]).position.x == n
    (series,) = graph.edges()
    assert series.seconds.tolist() == sorted(expected)
    near(series.values.position.x, [expected[time] for time in sorted(expected)], 0)


def test_one_time_is_read_exactly_as_an_array_of_times_is():
    rng = np.random.default_rng(0)
    floats = rng.choice([-1, 1, 1], 4000) * 10 ** rng.uniform(-10, 9.66, 4000)
    floats = np.concatenate([floats, floats.round(6), rng.uniform(1e9, 4e9, 4000).round(6)])
    quick = [quick_stamp(time) for time in floats.tolist()]
    expected = read_times(floats, "times").nanoseconds.tolist()
    assert all(found in (None, stamp) for found, stamp in zip(quick, expected, strict=True))
    assert quick.count(None) < 1000
    assert (quick_stamp(-3), quick_stamp(np.timedelta64(-3, "ns"))) == (-3 * 10**9, -3)
    for other in (
        np.nan,
        np.inf,
        True,
        10**10,
        np.timedelta64("NaT", "ns"),
        np.timedelta64(1, "s"),
    ):
        assert quick_stamp(other) is None


def test_a_steady_stream_and_its_lookups_take_the_short_way(monkeypatch):
    graph = FrameGraph(history=10)
    feed(graph, [1])
    graph.lookup(World, Body)
    monkeypatch.delattr(Intake, "add_sample")
    monkeypatch.delattr(lookups, "read_time")
    monkeypatch.delattr(lookups, "evaluate")
    feed(graph, [2, 3])
    assert [graph.lookup(World, Body, at).position.x for at in (2.5, None)] == [2.5, 3]
    for few in ([2.5, 3], np.array([2.5, 3]), np.array([2.5e9, 3e9]).astype("m8[ns]")):
        assert graph.lookup(World, Body, few).position.x.tolist() == [2.5, 3]


def test_a_restart_on_an_edge_of_few_samples_gets_a_warning():
    graph = FrameGraph(history=10)
    feed(graph, [100, 110, 120])
    with pytest.warns(DataWarning, match=r"jump of 120 s.*clear\(\)"):
        feed(graph, range(4))
    assert (kept(graph), graph.dropped) == ([110, 120], 4)


@pytest.mark.filterwarnings("ignore::framesafe.errors.DataWarning")
@pytest.mark.parametrize("seed", range(8))
def test_whatever_the_clock_does_a_sample_is_there_afterwards_or_is_counted(seed):
    rng, graph, now = np.random.default_rng(seed), FrameGraph(history=10), 1000
    for n in range(300):
        now += int(rng.choice([1, 7, 60, -45], p=[0.7, 0.15, 0.1, 0.05]))
        time = now + int(rng.choice([0, -3, -30, 5000], p=[0.8, 0.1, 0.05, 0.05]))
        parent, dropped = [World, Camera][int(rng.random() < 0.2)], graph.dropped
        if n % 5:
            graph.add(shifted(parent, Body, n), at=time, reparent=True)
        else:
            graph.add(shifted(parent, Body, [n, n]), at=[time - 1, time], reparent=True)
        if graph.dropped == dropped:
            assert graph.lookup(parent, Body, time).position.x == n
        if n % 50 == 49:
            graph.expire(now=0)
            assert set(graph.frames) == {Body, *(edge.values.source for edge in graph.edges())}
            assert copy.copy(graph).edges() == graph.edges()
            graph.clear()
