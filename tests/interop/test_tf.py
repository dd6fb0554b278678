import gc
import sys
import weakref
from unittest.mock import Mock

import numpy as np
import pytest
from support import ROOT, Body, World, near
from support.tf import random_history, tf_message, transform

from framesafe import Frame, FrameGraph
from framesafe.errors import DataWarning, InvalidTypeError, InvalidValueError
from framesafe.interop import add_tf

named, SECOND = Frame.named, 10**9
TF2_VALUES = [
    (("f6", "f1"), 2.8005, [1.676093980296, -0.745911816252, -0.442576956298]),
    (("f6", "f1"), 3.6005, [-1.00887914768, 0.158131579798, 0.116372029586]),
    (("f5", "f4"), 3.0005, [-2.242039805791, 2.606292967603, 1.10992920725]),
    (("f0", "f6"), 4.2005, [1.74701063192, 0.182078548887, 1.462239591156]),
    (("f3", "f5"), None, [-2.474895073595, 1.483318090246, -0.15236056575]),
]


def x(graph, source, target, at=None):
    return graph.lookup(named(source), named(target), at).position.x


@pytest.mark.parametrize("ros", [1, 2])
def test_a_transform_is_the_pose_of_the_child_at_its_exact_stamp(ros):
    graph, stamp = FrameGraph(), 1403636579758555393
    message = transform("/map", "base", stamp, (1, 2, 3), (0, 0.6, 0, 0.8), ros)
    add_tf(graph, message, frames={"map": World, "/base": Body})
    pose, time = graph.lookup_latest(World, Body)
    assert (time, graph.parent(Body)) == (np.timedelta64(stamp, "ns"), World)
    near([*pose.position.xyz, *pose.attitude.wxyz], [1, 2, 3, 0.8, 0, 0.6, 0])


def test_a_random_history_gives_what_tf2_gave():
    """The values are from tf2 0.7.6. tests/oracles has the comparison in full."""
    graph = FrameGraph()
    with pytest.warns(DataWarning, match="dropped a transform"):  # noqa: PT031
        for arguments, static in random_history(0):
            add_tf(graph, transform(*arguments), static=static)
    for pair, time, expected in TF2_VALUES:
        near(graph.lookup(*map(named, pair), time).position.xyz, expected, 1e-11)


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        (("a", "c", 5, (0, 0, 0), (0, 0, 0, 0)), r"'a' -> 'c' at 0\.000000005 s: .* is zero"),
        (("a", "c", 5, (0, 0, 0), (0, 0, 0, 2)), "length 2[^;]*$"),
        (("a", "c", 5, (0, np.inf, 0)), "finite"),
        (("a", "c", 1_700_000_000_000 * SECOND), "146 years"),
        (("b", "a", 5), "close a loop"),
        (("c", "/c", 5), "itself"),
        (("/", "c", 5), "without a name"),
    ],
)
def test_a_flood_of_bad_transforms_gets_one_warning_and_the_rest_goes_in(bad, words):
    graph = FrameGraph(history=10)
    with pytest.warns(DataWarning, match=words) as caught:  # noqa: PT031
        for stamp in range(100):
            add_tf(graph, tf_message(("a", "b", stamp), bad, ("a", "d", stamp)))
    assert (len(caught), caught[0].filename, graph.dropped) == (1, __file__, 100)
    assert [len(edge) for edge in graph.edges()] == [100, 100]


def test_a_tree_may_be_turned_over_in_one_message_in_any_order():
    graph = FrameGraph()
    add_tf(graph, tf_message(("w", "a", SECOND, (1, 0, 0)), ("a", "b", SECOND, (2, 0, 0))))
    add_tf(graph, tf_message(("b", "a", 2 * SECOND, (10, 0, 0)), ("w", "b", 2 * SECOND, (5, 0, 0))))
    assert x(graph, "w", "a", [1, 2]).tolist() == [1, 15]


def test_a_static_frame_takes_its_newest_parent_and_pose():
    graph = FrameGraph()
    for parent, position in (("a", 1), ("a", 2), ("b", 3)):
        add_tf(graph, tf_message((parent, "c", 0, (position, 0, 0))), static=True)
        assert (graph.parent(named("c")), x(graph, parent, "c", 99)) == (named(parent), position)


@pytest.mark.parametrize("static_first", [False, True])
def test_of_a_frame_on_both_topics_the_timed_transforms_count(static_first):
    graph = FrameGraph()
    add_tf(graph, transform("a", "b", 0, (static_first, 0, 0)), static=static_first)
    with pytest.warns(DataWarning, match="a -> b is on both topics"):
        add_tf(graph, transform("a", "b", 0, (not static_first, 0, 0)), static=not static_first)
    assert (x(graph, "a", "b"), len(graph.edges()[0])) == (0, 1)


def test_an_exact_repeat_is_harmless_and_another_gets_a_warning():
    graph = FrameGraph()
    add_tf(graph, tf_message(("a", "b", 5), ("a", "b", 5)))
    with pytest.warns(DataWarning, match="b has two different transforms"):
        add_tf(graph, transform("a", "b", 5, (1, 0, 0)))
    assert (x(graph, "a", "b"), graph.dropped) == (1, 1)


def test_two_publishers_with_different_parents_get_a_warning():
    with pytest.warns(DataWarning, match="c changes its parent again and again") as caught:
        add_tf(FrameGraph(), tf_message(*[("ab"[n % 2], "c", n) for n in range(100)]))
    assert len(caught) == 1


@pytest.mark.parametrize("history", [None, 10, 60])
def test_a_restarted_clock_gets_one_warning_with_any_history(history):
    graph = FrameGraph(history=history)
    add_tf(graph, tf_message(*[("a", "b", n * SECOND) for n in range(20, 41)]))
    with pytest.warns(DataWarning, match=r"40 s.*clear\(\)") as caught:
        add_tf(graph, tf_message(*[("a", "b", n * SECOND) for n in range(4)]))
    assert len(caught) == 1


def test_the_frames_of_vanished_objects_are_freed():
    graph = FrameGraph(history=1)
    add_tf(graph, transform("map", "passer-by", 0))
    frame = weakref.ref(graph.frames[1])
    add_tf(graph, transform("map", "base", 5 * SECOND))
    graph.expire()
    gc.collect()
    assert frame() is None


def test_a_programmers_mistake_is_an_error():
    graph, message = FrameGraph(), tf_message(("a", "b", 0))
    for arguments, frames, error, words in (
        ((message, graph), None, InvalidTypeError, "graph must be a FrameGraph"),
        ((graph, [message]), None, InvalidTypeError, "expected a TFMessage"),
        ((graph, message), [Body], InvalidTypeError, "must map names"),
        ((graph, message), {"a": ["Body"]}, InvalidTypeError, "must be a frame"),
        ((graph, message), {"a": Body, "b": Body}, InvalidValueError, "for both"),
    ):
        with pytest.raises(error, match=words):
            add_tf(*arguments, frames=frames)
    assert not graph.frames


def test_the_node_in_the_docs_keeps_a_graph(monkeypatch):
    """rclpy is not on PyPI, so a stand-in takes the calls."""
    ros = Mock()
    ros.Node = type("Node", (), {"__init__": lambda *_: None, "__getattr__": ros.__getattr__})
    for name in ("", ".clock", ".duration", ".node", ".qos"):
        monkeypatch.setitem(sys.modules, f"rclpy{name}", ros)
    monkeypatch.setitem(sys.modules, "tf2_msgs.msg", ros)
    program = {"__name__": "tf_node"}
    exec((ROOT / "docs/ros.md").read_text("utf-8").split('.py"\n')[1].split("```")[0], program)
    program["Locator"]()
    receive = {call.args[1]: call.args[2] for call in ros.create_subscription.call_args_list}
    report, log = ros.create_timer.call_args.args[1], ros.get_logger()

    receive["/tf_static"](tf_message(("map", "odom", 0, (10, 0, 0))))
    for second in (100, 1):
        ros.get_clock().now().nanoseconds = second * SECOND
        report()
        assert "base_link (Base) is not in the graph" in log.warning.call_args.args[0]
        receive["/tf"](tf_message(("odom", "base_link", second * SECOND, (second, 0, 0))))
        report()
        assert log.info.call_args.args[0].startswith(f"at [{10 + second}.")
        ros.get_clock().create_jump_callback.call_args.kwargs["post_callback"](None)


@pytest.mark.parametrize("history", [None, 10])
@pytest.mark.parametrize("place", range(5))
@pytest.mark.parametrize(("usual", "stray"), [(1_700_000_000, 0), (5, 1_700_000_000)])
def test_one_stamp_decades_from_the_rest_gets_a_warning(history, place, usual, stray):
    graph = FrameGraph(history=history)
    with pytest.warns(DataWarning, match="jump|go back"):  # noqa: PT031
        for n in range(5):
            stamp = stray * SECOND if n == place else usual * SECOND + n * 10**7
            add_tf(graph, transform("a", "b", stamp))
