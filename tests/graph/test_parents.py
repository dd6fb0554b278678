"""Frames that change parent, and frames that go."""

import copy
import gc
import itertools
import json
import pickle
import weakref

import numpy as np
import pytest
from support import near
from support.tf import shifted
from support.values import pose

from framesafe import Frame, FrameGraph, Series, stack
from framesafe.errors import (
    DataWarning,
    InvalidTypeError,
    InvalidValueError,
    LoopError,
    NotConnectedError,
    TimeGapError,
    TimeRangeError,
    UnknownFrameError,
)
from framesafe.interop import from_dict, to_dict

World, Hand, Cup, Lid, Table = map(Frame.named, ["world", "hand", "cup", "lid", "table"])


def seconds(times):
    return [time / np.timedelta64(1, "s") for time in times]


@pytest.fixture
def graph():
    """The hand is at x = t for 10 s. The cup is seen to slide from 7 to 9 in the first 2 s."""
    graph = FrameGraph()
    graph.add(shifted(World, Hand, [0, 10]), at=[0, 10])
    graph.add(shifted(World, Cup, [7, 9]), at=[0, 2])
    return graph


def xs(graph, times, source=World, target=Cup, **options):
    """As an array, as a short list and one by one, which must agree."""
    many = graph.lookup(source, target, [times], **options).position.x[0]
    near(graph.lookup(source, target, times, **options).position.x, many)
    near([graph.lookup(source, target, time, **options).position.x for time in times], many)
    return many.tolist()


def test_earlier_times_keep_the_earlier_path(graph):
    graph.add(shifted(Hand, Cup, [0.5, 1.5]), at=[4, 6], reparent=True)
    graph.add(shifted(World, Cup, -1), at=8, reparent=True)
    assert xs(graph, [7, 1, 8, 3, 4, 5]) == [8.5, 8, -1, 9, 4.5, 6]
    assert xs(graph, [1, 5], Cup, Hand) == [-7, -1]
    assert graph.lookup(World, Cup, [[1], [5]]).position.x.tolist() == [[8], [6]]
    assert graph.lookup(World, Cup, []).shape == (0,)
    assert [graph.parent(Cup, time) for time in (3.9, 4, 7.9, None)] == [World, Hand, Hand, World]
    assert graph.parent(World) is None
    assert seconds(graph.span(World, Cup)) == [0, 8]
    assert [(edge.values.source, len(edge)) for edge in graph.edges()[1:]] == [
        (World, 2),
        (Hand, 2),
        (World, 1),
    ]


def test_errors_across_a_change_name_the_edge_and_the_index_in_the_callers_array(graph):
    graph.add(shifted(Hand, Cup, 0.5), at=5, reparent=True)
    for options in ({}, {"extrapolate": True}):
        with pytest.raises(
            TimeRangeError, match=r"6 s at index \(1, 1\) is 1 s after .* hand -> cup"
        ):
            graph.lookup(World, Cup, [[1, 5], [2, 6]], **options)
    with pytest.raises(TimeRangeError, match=r"1 s before the first .* world -> cup"):
        graph.lookup(World, Cup, -1)
    assert xs(graph, [-1, 3], extrapolate=True) == [6, 9]
    for at in (3, [1, 3]):
        with pytest.raises(TimeGapError, match="a gap of 3 s in the edge world -> cup"):
            graph.lookup(World, Cup, at, max_gap=2.5)


def test_an_attached_frame_moves_with_its_parent_from_where_it_stood():
    graph = FrameGraph()
    graph.add(Series([0, 4], pose((2,), 1, {"of": Hand, "relative_to": World})))
    graph.add(Series([0, 1.5], pose((2,), 2, {"of": Cup, "relative_to": World})))
    before, grip = graph.lookup(World, Cup, [0.3, 1.4, 1.5]), graph.lookup(Hand, Cup, 1.5)
    graph.attach(Cup, to=Hand, at=1.5)
    assert graph.lookup(World, Cup, [0.3, 1.4, 1.5]).isclose(before, atol=1e-13).all()
    assert graph.lookup(Hand, Cup, [1.5, 3, 1e9], max_gap=0) == stack([grip] * 3)
    assert graph.lookup(World, Cup, 3).isclose(grip @ graph.lookup(World, Hand, 3), atol=1e-14)
    assert graph.lookup_latest(Hand, Cup) == (grip, np.timedelta64(1500, "ms"))
    assert graph.lookup_latest(World, Cup)[1] == np.timedelta64(4, "s")
    assert graph.lookup(Hand, Cup) == grip


def test_a_static_frame_is_picked_up_and_put_down():
    graph = FrameGraph()
    graph.add(shifted(World, Hand, [0, 3]), at=[0, 3])
    graph.add(shifted(World, Cup, 2))
    graph.attach(Cup, to=Hand, at=1)
    graph.attach(Cup, to=World)
    for each in (graph, copy.copy(graph)):
        assert xs(each, [-1e9, 0.5, 2, 3, 1e9]) == [2, 2, 3, 4, 4]
    assert graph.span(World, Cup) is None
    assert seconds(graph.span(Hand, Cup)) == [0, 3]
    assert str(graph).splitlines()[-1] == "└── cup  [attached at 3 s; earlier under hand]"
    graph.clear(keep_static=True)
    assert graph.edges() == (shifted(World, Cup, 2),)


def test_a_frame_remembers_its_static_parent(graph):
    graph.add(shifted(Cup, Lid, 1))
    graph.attach(Lid, to=Hand, at=1)
    assert [graph.parent(Lid, time) for time in (0, 1)] == [Cup, Hand]


def test_the_latest_of_two_grips_counts():
    graph = FrameGraph()
    graph.add(shifted(Hand, Cup, 1))
    graph.add(shifted(Hand, Cup, 2), at=5, reparent=True)
    graph.attach(Cup, to=Hand, at=5)
    assert graph.lookup_latest(Hand, Cup) == (shifted(Hand, Cup, 2), np.timedelta64(5, "s"))
    graph.add(shifted(Hand, Cup, 3), at=6)
    graph.attach(Cup, to=Hand)
    assert graph.lookup_latest(Hand, Cup) == (shifted(Hand, Cup, 3), np.timedelta64(6, "s"))


def test_an_open_end_of_a_span_is_a_time_that_can_be_looked_up(graph):
    graph.attach(Cup, to=Hand, at=2)
    first, last = graph.span(Hand, Cup)
    assert first == np.timedelta64(0, "s")
    assert last > np.timedelta64(140 * 365, "D")
    assert graph.lookup(Hand, Cup, last).position.x == 7


def test_attaching_in_the_past_drops_later_samples_with_a_warning(graph):
    with pytest.warns(DataWarning, match="cup to hand at 1 s dropped 1 sample of later") as caught:
        graph.attach(Cup, to=Hand, at=1)
    assert caught[0].filename == __file__
    near(xs(graph, [0.5, 1, 5]), [7.5, 8, 12])
    assert graph.dropped == 1


def test_a_float_that_stands_for_the_time_of_a_change_takes_the_new_path():
    stamps = np.array([0, 10**9 + 190, 2 * 10**9]) + 1_700_000_000 * 10**9
    hand = Series(stamps.astype("m8[ns]"), shifted(World, Hand, [1, 1, 1]))
    for late in (0, 100):
        times = hand.times + np.timedelta64(late, "ns")
        time = float(Series(times, hand.values).seconds[1])
        graph = FrameGraph()
        graph.add(hand)
        graph.add(shifted(World, Cup, [5, 5]), at=times[:2])
        held = copy.copy(graph)
        held.attach(Cup, to=Hand, at=time)
        assert held.lookup_latest(Hand, Cup)[1] == times[1]
        graph.add(shifted(Hand, Cup, 2), at=times[1], reparent=True)
        assert xs(graph, [time]) == [3]
        assert graph.parent(Cup, time) is Hand


def test_a_float_finds_the_time_at_which_a_frame_leaves_or_joins_a_tree():
    times = ((1_700_000_000 + np.arange(3, dtype=np.int64)) * 10**9 + 290).astype("m8[ns]")
    floats = Series(times, shifted(World, Cup, [0, 0, 0])).seconds  # 52 ns too early
    graph = FrameGraph()
    for time, parent, x in zip(times, (World, Table, World), (1, 2, 3), strict=True):
        graph.add(shifted(parent, Cup, x), at=time, reparent=True)
    assert xs(graph, floats[::2]) == [1, 3]
    for at in (floats[1], [[floats[1]]]):
        with pytest.raises(NotConnectedError, match=r"at 1700000001\.00000029 s"):
            graph.lookup(World, Cup, at)


def test_a_static_frame_moves_for_all_times():
    graph = FrameGraph()
    for edge in (shifted(World, Table, 1), shifted(World, Hand, 10), shifted(Table, Cup, 2)):
        graph.add(edge)
    assert graph.lookup(World, Cup).position.x == 3
    graph.add(shifted(Hand, Cup, 2), reparent=True)
    assert graph.lookup(World, Cup).position.x == 12
    graph.attach(Cup, to=Table)
    assert graph.edges()[2:] == (shifted(Table, Cup, 11),)


def test_a_lone_sample_can_be_replaced_by_one_in_another_parent(graph):
    graph.add(shifted(Cup, Lid, 1), at=1)
    assert xs(graph, [1], World, Lid) == [9]
    graph.add(shifted(Hand, Lid, 1), at=1, reparent=True)
    assert xs(graph, [1], World, Lid) == [2]


def test_static_batches_broadcast_with_times_across_a_change(graph):
    graph.add(shifted(Cup, Lid, [[100], [200]]))
    graph.attach(Cup, to=Hand, at=2)
    assert graph.lookup(World, Lid, [1, 3]).position.x.tolist() == [[108, 110], [208, 210]]
    with pytest.raises(InvalidValueError, match="static batch"):
        graph.attach(Lid, to=Hand, at=1)
    with pytest.raises(InvalidValueError, match="static batch"):
        graph.add(shifted(Hand, Lid, 0), at=1, reparent=True)


def test_a_refused_change_of_parent_changes_nothing(graph):
    graph.add(shifted(Cup, Lid, 1))
    graph.add(shifted(Table, Lid, 1))
    graph.add(shifted(Hand, Cup, 1), at=5, reparent=True)
    before = pickle.dumps(graph)
    for change, error, words in (
        (
            lambda: graph.add(shifted(World, Cup, 0), at=6),
            LoopError,
            "hand -> cup .* reparent=True",
        ),
        (lambda: graph.add(shifted(Hand, Cup, [0, 0]), at=[1, 6]), LoopError, "world -> cup at"),
        (lambda: graph.add(shifted(Hand, Lid, 0), at=1), LoopError, "to move lid there, pass rep"),
        (lambda: graph.add(shifted(Lid, Hand, 0), at=3, reparent=True), LoopError, "loop at 5 s"),
        (lambda: graph.attach(Hand, to=Cup, at=5), LoopError, "hand -> cup is already there"),
        (lambda: graph.attach(Cup, to=Cup, at=1), LoopError, "itself"),
        (lambda: graph.attach(Cup, to=World, at=6), TimeRangeError, "after the last"),
        (lambda: graph.attach(Lid, to=Hand, at=1), InvalidValueError, "no one parent"),
        (lambda: graph.parent(Lid), InvalidValueError, "several edges, from cup and table"),
        (lambda: graph.add(shifted(World, Cup, 0), reparent=True), InvalidValueError, "needs at="),
        (lambda: graph.attach("cup", to=Hand), InvalidTypeError, "frame must be a frame"),
        (lambda: graph.attach(Cup, to="hand"), InvalidTypeError, "to must be a frame"),
        (lambda: graph.attach(Cup, to=Hand, at=[1]), InvalidValueError, "one time"),
        (lambda: graph.parent("cup"), InvalidTypeError, "must be a frame"),
        (lambda: graph.remove(Frame.named("mug")), UnknownFrameError, "mug"),
        (lambda: graph.expire(), InvalidValueError, "pass history="),
    ):
        with pytest.raises(error, match=words):
            change()
        assert pickle.dumps(graph) == before


class Model:
    """tf2's rule, as plainly as it can be put, for translations along x."""

    def __init__(self):
        self.samples = {}

    def step(self, frame, time):
        """The parent, and the position in it or None."""
        samples = self.samples.get(frame, {})
        left = max((t for t in samples if t <= time), default=None)
        right = min((t for t in samples if t >= time), default=None)
        if left is None or right is None:
            return samples.get(left, (None,))[0], None
        (parent, x), (other, y) = samples[left], samples[right]
        return parent, np.interp(time, [left, right], [x, y]) if parent is other else x

    def ancestors(self, frame, time):
        found, total = {}, 0
        while frame is not None and frame not in found:
            found[frame] = total
            frame, x = self.step(frame, time)
            total = None if None in (total, x) else total + x
        return found, frame is not None

    def x(self, source, target, time):
        ours, theirs = (self.ancestors(frame, time)[0] for frame in (source, target))
        top = next((frame for frame in ours if frame in theirs), None)
        return None if None in (ours.get(top), theirs.get(top)) else theirs[top] - ours[top]

    def has_a_loop(self):
        times = {time for samples in self.samples.values() for time in samples}
        return any(self.ancestors(frame, time)[1] for frame in self.samples for time in times)


@pytest.mark.parametrize("seed", [*range(10), 49, 74])
def test_any_parents_in_any_order_agree_with_a_plain_model(seed):
    rng, graph, model = np.random.default_rng(seed), FrameGraph(), Model()
    frames, refusals = [World, Hand, Cup, Lid, Table], 0
    for _ in range(50):
        parent, child = (frames[n] for n in rng.choice(5, 2, replace=False))
        times = (rng.integers(25) + np.arange(rng.choice([1, 1, 3]))).tolist()
        values, trial = rng.normal(size=len(times)), copy.deepcopy(model)
        trial.samples.setdefault(child, {}).update(
            {time: (parent, x) for time, x in zip(times, values, strict=True)}
        )
        one = slice(None) if len(times) > 1 else 0
        try:
            graph.add(shifted(parent, child, values[one]), at=times[one], reparent=True)
            model = trial
        except LoopError:
            refusals += 1
            assert trial.has_a_loop()
        assert not model.has_a_loop()
        for top in (frame for frame in graph.frames if child in graph):
            if (x := model.x(top, child, times[0])) is not None:
                near(xs(graph, times[:1], top, child), [x], 1e-13)
    assert 0 < refusals < 40
    stored = from_dict(json.loads(json.dumps(to_dict(graph))))
    for clone in (pickle.loads(pickle.dumps(graph)), stored):
        assert (clone.edges(), clone.frames) == (graph.edges(), graph.frames)
    for source, target in itertools.combinations(graph.frames, 2):
        expected = {time: model.x(source, target, time) for time in rng.permutation(56)[:12] / 2}
        known = [time for time, x in expected.items() if x is not None]
        near(xs(stored, known, source, target), [expected[time] for time in known], 1e-13)
        for time in expected.keys() - known:
            with pytest.raises((TimeRangeError, NotConnectedError)):
                graph.lookup(source, target, time)


def test_the_latest_time_goes_back_to_where_the_earlier_path_has_data(graph):
    graph.add(shifted(World, Table, [0, 1]), at=[0, 1])
    graph.add(shifted(Table, Lid, [3, 3]), at=[0, 11])
    graph.add(shifted(Hand, Lid, 0), at=12, reparent=True)
    assert graph.lookup_latest(World, Lid) == (shifted(World, Lid, 4), np.timedelta64(1, "s"))


def test_a_removed_parent_leaves_a_hole_and_no_stale_pose(graph):
    graph.attach(Cup, to=Hand, at=2)
    graph.attach(Cup, to=World, at=5)
    assert xs(graph, [3]) == [10]
    graph.remove(Hand)
    for each in (graph, copy.copy(graph), from_dict(to_dict(graph))):
        assert each.frames == (World, Cup)
        near(xs(each, [1, 6]), [8, 12], 1e-14)
        assert seconds(each.span(World, Cup))[0] == 5
        with pytest.raises(NotConnectedError, match="not connected at 3 s"):
            each.lookup(World, Cup, [1, 3])


def test_an_orphan_can_be_given_a_parent_again(graph):
    graph.attach(Cup, to=Hand, at=2)
    graph.remove(Hand)
    assert (graph.parent(Cup), str(graph)) == (None, "world\ncup")
    graph.add(shifted(World, Table, 1))
    graph.add(shifted(Table, Cup, 1), at=4)
    graph.add(shifted(World, Cup, 3), at=5, reparent=True)
    near(xs(graph, [1, 4, 5]), [8, 2, 3], 1e-14)


def test_a_copy_keeps_an_orphans_edge_apart_from_another_to_the_same_frame(graph):
    graph.attach(Cup, to=Hand, at=2)
    graph.add(shifted(Table, Cup, 1), at=1)
    graph.remove(Hand)
    assert copy.copy(graph).edges() == graph.edges()


def test_removing_and_clearing(graph):
    graph.add(shifted(Cup, Lid, 1))
    graph.lookup(Hand, Lid)
    whole = copy.copy(graph)
    graph.remove(Cup)
    assert (graph.frames, len(graph.edges())) == ((World, Hand, Lid), 1)
    with pytest.raises(NotConnectedError):
        graph.lookup(Hand, Lid)
    graph.add(shifted(Hand, Lid, 1))
    assert graph.lookup(Hand, Lid).position.x == 1
    graph.clear()
    assert (graph.frames, graph.edges()) == ((), ())
    with pytest.raises(UnknownFrameError):
        graph.lookup(Hand, Lid)
    whole.remove(Cup, subtree=True)
    assert whole.frames == (World, Hand)


@pytest.mark.parametrize(("subtree", "gone"), [(False, (Table,)), (True, (Table, Cup, Lid))])
def test_only_timed_edges_without_recent_samples_expire(subtree, gone):
    graph, Pen = FrameGraph(history=10), Frame.named("pen")
    graph.add(shifted(World, Table, 0), at=0)
    graph.add(shifted(World, Cup, 0), at=0)
    graph.add(shifted(Cup, Lid, 0))
    graph.add(shifted(World, Hand, [0, 0]), at=[0, 10])
    graph.add(shifted(Table, Pen, 1), at=0)
    graph.attach(Pen, to=Hand, at=0)
    assert graph.expire() == ()
    graph.add(shifted(World, Hand, 0), at=11)
    assert graph.expire(subtree=subtree) == gone
    assert graph.lookup(World, Pen).position.x == 1
    assert graph.expire(now=100) == (World,)


def test_a_frame_that_was_attached_to_a_removed_one_expires():
    graph = FrameGraph(history=10)
    for frame in (Hand, Cup):
        graph.add(shifted(World, frame, [0, 0]), at=[0, 1])
    graph.attach(Cup, to=Hand, at=1)
    graph.remove(Hand)
    graph.add(shifted(World, Table, 0))
    assert graph.expire(now=11) == ()
    assert graph.expire(now=12) == (Cup,)
    graph.add(shifted(Table, Cup, 1))
    assert graph.frames == (World, Table, Cup)


def test_a_stray_stamp_does_not_expire_the_rest():
    graph = FrameGraph(history=10)
    for frame in (Hand, Cup):
        graph.add(shifted(World, frame, [0, 0]), at=[1, 2])
    graph.add(shifted(World, Hand, 0), at=5000)
    assert graph.expire() == ()


def test_frames_that_have_gone_are_freed_so_that_memory_stays_bounded():
    class Thing(Frame): ...

    graph, alive = FrameGraph(history=2), weakref.WeakSet()
    for time in range(200):
        alive.add(thing := Thing.instance(time))
        graph.add(shifted(World, thing, 1), at=time)
        graph.add(shifted(thing, Cup, 1), at=time, reparent=True)
        assert graph.lookup(World, Cup).position.x == graph.lookup(World, thing).position.x + 1
        graph.expire()
    graph.remove(thing)
    del thing
    gc.collect()
    assert sorted(frame.name for frame in alive) == ["197/Thing", "198/Thing"]
    assert str(graph).splitlines()[1] == "├── 197/Thing  [1 sample, 197 to 197 s]"


def test_a_graph_without_a_change_is_stored_in_the_first_format(graph):
    assert to_dict(graph)["framesafe"] == 1
    assert b"Changing" not in pickle.dumps(graph)
    graph.attach(Cup, to=Hand, at=2)
    assert to_dict(graph)["framesafe"] == 2


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda edges: edges[1]["spells"].reverse(), "in order"),
        (lambda edges: edges[1]["spells"].clear(), "of one frame"),
        (lambda edges: edges[1]["spells"][0].update(kind="static"), "kind 'static'"),
        (lambda edges: edges[1]["spells"][0].pop("poses"), "damaged"),
        (lambda edges: edges[1]["spells"].append({"kind": "loose", "nanoseconds": 2**62}), "146"),
        (lambda edges: edges.append(edges[1]), "loop"),
        (lambda edges: edges[0]["values"]["source"].update(name="cup"), "loop"),
    ],
)
def test_a_damaged_change_of_parent_is_refused(graph, damage, words):
    graph.attach(Cup, to=Hand, at=2)
    data = json.loads(json.dumps(to_dict(graph)))
    damage(data["edges"])
    with pytest.raises(InvalidValueError, match=words):
        from_dict(data)
