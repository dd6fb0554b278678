import sys

import numpy as np
import pytest
from support import Body, near, scipy_transform
from support.ros import store, write_bag
from support.tf import random_history, transform

from framesafe import Frame, FrameGraph, Series
from framesafe.errors import DataWarning, FileFormatError, MissingExtraError
from framesafe.interop import add_tf
from framesafe.io import read_bag

named = Frame.named


@pytest.mark.parametrize(
    "name", ["nav2_turtlebot_sim.mcap", "evo_tf_example_ros2", "evo_tf_example_ros2/tf_example.db3"]
)
def test_real_bags_give_every_message_at_its_header_stamp(data, name):
    path, expected = data / "bags" / name, {}
    types = store()
    with pytest.importorskip("rosbags.highlevel").AnyReader([path], default_typestore=types) as bag:
        for connection, _, raw in bag.messages([c for c in bag.connections if "/tf" in c.topic]):
            for t in bag.deserialize(raw, connection.msgtype).transforms:
                edge = expected.setdefault((t.header.frame_id, t.child_frame_id), {})
                edge[t.header.stamp.sec * 10**9 + t.header.stamp.nanosec] = t.transform
    graph = read_bag(path)
    assert len(graph.edges()) == len(expected)
    assert sum(not isinstance(edge, Series) for edge in graph.edges()) == (
        29 if "nav2" in name else 1
    )
    for (parent, child), samples in expected.items():
        found = graph.lookup(named(child), named(parent), np.array(list(samples), "m8[ns]")).matrix
        xyzw = [[getattr(t.rotation, n) for n in "xyzw"] for t in samples.values()]
        near(found[:, :3, :3], scipy_transform().Rotation.from_quat(xyzw).as_matrix())
        near(
            found[:, :3, 3],
            [[getattr(t.translation, n) for n in "xyz"] for t in samples.values()],
            1e-13,
        )


def test_a_ros1_bag_with_slashes_and_late_samples(tmp_path):
    moving = [
        ("/odom", "base_link", 3 * 10**9, (3, 0, 0)),
        ("odom", "/base_link", 10**9, (1, 0, 0)),
    ]
    fixed = [("base_link", "cam", 0, (0, 9, 0)), ("base_link", "cam", 0, (0, 1, 0))]
    path = write_bag(tmp_path / "a.bag", {"tf": moving, "/tf_static": fixed})
    with pytest.warns(DataWarning, match="static transform of cam changes in mid-bag"):
        graph = read_bag(path, frames={"/base_link": Body})
    assert set(graph.frames) == {named("odom"), Body, named("cam")}
    near(graph.lookup(named("odom"), named("cam"), 2).position.xyz, [2, 1, 0])


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (("a", "b", 5, (0, 0, 0), (0, 0, 0, 0)), r"'a' -> 'b' at 0\.000000005 s: .* is zero"),
        (("c", "d", 5, (np.nan, 0, 0)), "finite"),
        (("b", "a", 5), "close a loop"),
        (("", "c", 5), "without a name"),
    ],
)
def test_a_bad_transform_is_an_error_or_is_skipped(tmp_path, bad, words):
    path = write_bag(tmp_path / "a.bag", {"/tf": [*[("a", "b", n) for n in range(10, 50)], bad]})
    with pytest.raises(FileFormatError, match=f"{words}.*skip_invalid=True"):
        read_bag(path)
    with pytest.warns(DataWarning, match=f"skipped 1 .*{words}"):
        assert [len(edge) for edge in read_bag(path, skip_invalid=True).edges()] == [40]


def test_a_clock_reset_and_a_slip_in_frames_are_reported(tmp_path):
    path = write_bag(
        tmp_path / "a.bag", {"/tf": [("odom", "base_link", t * 10**9) for t in (9, 0)]}
    )
    with pytest.warns(DataWarning) as caught:
        read_bag(path, frames={"base_lnk": Body})
    assert [str(warning.message).rpartition(": ")[2] for warning in caught] == [
        "was the clock reset?",
        "frames= has 'base_lnk', which is not in the file; is it 'base_link'?",
    ]


def test_other_topics(tmp_path):
    path = write_bag(
        tmp_path / "a.bag", {"/r/tf": [("a", "b", 1)], "/r/tf_static": [("a", "b", 0)]}
    )
    with pytest.raises(
        FileFormatError, match="no /tf or /tf_static; the topics are /r/tf, /r/tf_static"
    ):
        read_bag(path)
    with pytest.warns(DataWarning, match="on both topics"):
        assert len(read_bag(path, topic="/r/tf", static_topic="/r/tf_static").edges()[0]) == 1


@pytest.mark.parametrize("name", ["a.bag", "a.mcap", "a.db3", "a.txt"])
def test_a_damaged_or_missing_bag(tmp_path, name):
    store()
    with pytest.raises(FileNotFoundError):
        read_bag(tmp_path / name)
    (tmp_path / name).write_text("not a bag" * 100)
    with pytest.raises(FileFormatError, match="cannot be read as a ROS bag"):
        read_bag(tmp_path / name)


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "rosbags.highlevel", None)
    with pytest.raises(MissingExtraError, match=r"framesafe\[ros\]"):
        read_bag("a.bag")


def test_a_cup_is_under_the_hand_while_it_is_held(tmp_path):
    moves = []
    for second in range(9):
        held = 3 <= second < 6
        moves += [
            ("world", "hand", second * 10**9, (1, 0, 0)),
            ("hand" if held else "world", "cup", second * 10**9, (0.1 if held else 7, 0, 0)),
        ]
    graph = read_bag(write_bag(tmp_path / "a.bag", {"/tf": moves}))
    near(graph.lookup(named("world"), named("cup"), [1, 4.5, 7]).position.x, [7, 1.1, 7])


def test_a_static_frame_has_its_newest_parent_and_only_a_change_gets_a_warning(tmp_path):
    fixed = [("a", "c", 0, (1, 0, 0), (0, 0, 0, sign)) for sign in (1, 1, -1)]
    assert len(read_bag(write_bag(tmp_path / "a.bag", {"/tf_static": fixed})).edges()) == 1
    path = write_bag(tmp_path / "b.bag", {"/tf_static": [*fixed, ("b", "c", 0, (1, 0, 0))]})
    with pytest.warns(DataWarning, match="changes in mid-bag; the last one, in b,"):
        assert read_bag(path).parent(named("c")) is named("b")


def test_an_invalid_first_transform_does_not_claim_the_frame(tmp_path):
    moves = [("x", "b", 0, (0, 0, 0), (0, 0, 0, 0)), ("a", "b", 1), ("a", "b", 2)]
    with pytest.warns(DataWarning, match="skipped 1 "):
        graph = read_bag(write_bag(tmp_path / "a.bag", {"/tf": moves}), skip_invalid=True)
    assert (graph.frames, len(graph.edges()[0]), graph.dropped) == ((named("a"), named("b")), 2, 1)


def test_a_tree_that_is_turned_over_in_two_messages_loses_nothing(tmp_path):
    moves = [("w", "a", 1), ("a", "b", 1), ("b", "a", 2, (4, 0, 0)), ("w", "b", 2, (1, 0, 0))]
    graph = read_bag(write_bag(tmp_path / "a.bag", {"/tf": moves}))
    assert graph.lookup(named("w"), named("a"), 2e-9).position.x == 5


@pytest.mark.filterwarnings("ignore::framesafe.errors.DataWarning")
def test_a_bag_gives_the_graph_that_a_node_would_have_had(tmp_path):
    live, topics = FrameGraph(), {"/tf": [], "/tf_static": []}
    for arguments, static in random_history(1):
        add_tf(live, transform(*arguments), static=static)
        topics["/tf_static" if static else "/tf"].append(arguments)
    graph = read_bag(write_bag(tmp_path / "a.bag", topics), skip_invalid=True)
    assert set(graph.edges()) == set(live.edges())
    assert graph.dropped == live.dropped > 0


@pytest.mark.parametrize("place", range(5))
def test_a_stamp_left_at_zero_gets_a_warning(tmp_path, place):
    stamps = [0 if n == place else 17 * 10**17 + n * 10**7 for n in range(5)]
    path = write_bag(tmp_path / "a.bag", {"/tf": [("a", "b", stamp) for stamp in stamps]})
    with pytest.warns(DataWarning, match=r"a\.bag: the stamps of .* (jump from 0 s|go back)"):
        read_bag(path)
