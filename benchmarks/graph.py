"""The frame graph against tf2's own core, called from Python in the same process.

The comparison needs ROS 1's `tf2_py` and `geometry_msgs`, as Debian's python3-tf2 has them.
`python benchmarks/graph.py --hour` also feeds a graph for an hour of samples, which takes minutes.
"""

import gc
import json
import os
import subprocess
import sys
import threading
from importlib.util import find_spec
from itertools import count, cycle
from time import perf_counter

import numpy as np
from timing import figure, race, table

from framesafe import Frame, FrameGraph, Point, Quaternion, Transform
from framesafe.interop import add_tf, from_ros, to_ros

START, STEP = 1_700_000_000 * 10**9, 5_000_000
A, B, C = map(Frame.named, "abc")
DEBIAN = "/usr/lib/python3/dist-packages"


def poses(parent, child, shape, seed=0):
    rng = np.random.default_rng(seed)
    attitude = Quaternion.random(shape, of=child, relative_to=parent, rng=rng)
    return Transform(attitude, Point(rng.normal(size=(*attitude.shape, 3)), parent))


def stamps(samples):
    return (START + STEP * np.arange(samples)).astype("m8[ns]")


def chain(samples, history=None, bystanders=0):
    """Two moving edges at 200 Hz."""
    graph = FrameGraph(history=history)
    for seed, (parent, child) in enumerate(((A, B), (B, C))):
        graph.add(poses(parent, child, (samples,), seed), at=stamps(samples))
    for n in range(bystanders):
        graph.add(poses(A, Frame.named(f"bystander{n}"), ()), at=0.0)
    return graph


def per_item(makers, size=2000, turns=25):
    """The median time of calls that each need a fresh argument, which is made off the clock."""
    times = {name: [] for name in makers}
    for turn in range(turns):
        for name, (make, consume) in makers.items():
            items = [make(turn * size + n) for n in range(size)]
            gc.disable()
            began = perf_counter()
            consume(items)
            times[name].append((perf_counter() - began) / size)
            gc.enable()
    return {name: float(np.median(each)) for name, each in times.items()}


def adding(graph, samples, as_time):
    pose = poses(A, B, ())

    def consume(times):
        for time in times:
            graph.add(pose, at=time)

    return (lambda n: as_time(START + STEP * (samples + n))), consume


def exact(nanoseconds):
    return np.timedelta64(nanoseconds, "ns")


def against_tf2():
    """Our time over tf2's, or nothing without tf2."""
    if not find_spec("tf2_py"):
        sys.path.append(DEBIAN)
    try:
        import genpy
        import tf2_py
        from geometry_msgs.msg import TransformStamped
    except ImportError:
        return {}

    graph, core = chain(2000, history=10), tf2_py.BufferCore(genpy.Duration(10))
    for series in graph.edges():
        for pose, time in zip(series, series.times, strict=True):
            core.set_transform(to_ros(pose, TransformStamped, at=time), "benchmark")
    # tf2 searches a list from its newest sample, so a recent time is its best case.
    recent = START + 1995 * STEP + 1_234_000
    stamp, time, seconds = genpy.Time(*divmod(recent, 10**9)), exact(recent), recent / 1e9
    latest = genpy.Time(0)
    # Between samples tf2 works on times as floats, which are off by up to 5e-5 of a step.
    for theirs, ours, atol in ((stamp, time, 1e-3), (stamp, seconds, 1e-3), (latest, None, 1e-12)):
        expected = from_ros(core.lookup_transform_core("a", "c", theirs), of=C, relative_to=A)
        assert graph.lookup(A, C, ours).isclose(expected, atol=atol)
    t = race(
        {
            "tf2": lambda: core.lookup_transform_core("a", "c", stamp),
            "exact": lambda: graph.lookup(A, C, time),
            "float": lambda: graph.lookup(A, C, seconds),
            "tf2 latest": lambda: core.lookup_transform_core("a", "c", latest),
            "latest": lambda: graph.lookup(A, C),
        }
    )
    pose, fed = poses(A, B, ()), chain(2000, history=10)

    def message(n):
        made = TransformStamped(child_frame_id="b", transform=content)
        made.header.frame_id = "a"
        made.header.stamp = genpy.Time(*divmod(START + STEP * (2000 + n), 10**9))
        return made

    def set_transforms(messages):
        for each in messages:
            core.set_transform(each, "benchmark")

    def add_messages(messages):
        for each in messages:
            add_tf(fed, each)

    content = to_ros(pose, TransformStamped).transform
    a = per_item(
        {
            "tf2": (message, set_transforms),
            "exact": adding(graph, 2000, exact),
            "float": adding(chain(2000, history=10), 2000, lambda n: n / 1e9),
            "message": (message, add_messages),
        },
        turns=15,
    )
    return {
        "`lookup` over two moving edges at a `timedelta64`": t["exact"] / t["tf2"],
        "`lookup` over two moving edges at a float": t["float"] / t["tf2"],
        "latest `lookup` over two moving edges": t["latest"] / t["tf2 latest"],
        "`add` of one sample at a `timedelta64`": a["exact"] / a["tf2"],
        "`add` of one sample at a float": a["float"] / a["tf2"],
        "`add_tf` of one transform, with its checks": a["message"] / a["tf2"],
    }


def two_times():
    """The time of a lookup of two times over that of one."""
    graph, times = chain(2000), stamps(2000)[[500, 1500]] + exact(1_234_567)
    one = times[0]
    t = race({"one": lambda: graph.lookup(A, C, one), "two": lambda: graph.lookup(A, C, times)})
    return [["time of `lookup` at two times, over one time", figure(t["two"] / t["one"])]]


def growth():
    """The time in a large graph over that in a small one."""
    graphs = {
        "small": (chain(2000), 2000),
        "1,000,000 samples an edge": (chain(10**6), 10**6),
        "5,000 frames": (chain(2000, bystanders=5000), 2000),
    }
    calls = {}
    for name, (graph, samples) in graphs.items():
        recent = cycle(stamps(samples)[-1000:-1] + exact(1_234_567))
        calls[name] = lambda graph=graph, recent=recent: graph.lookup(A, C, next(recent))
    looking = race(calls)
    plain = per_item({name: adding(*both, exact) for name, both in graphs.items()}, turns=9)
    repeated = {}
    for name, (graph, samples) in graphs.items():
        pose, times = poses(B, C, ()), count(START + STEP * samples, STEP)

        def twice(graph=graph, pose=pose, times=times):
            time = exact(next(times))
            for _ in range(2):
                graph.add(pose, at=time)
                graph.lookup(B, C, time)

        repeated[name] = twice
    return [
        [
            f"time of {what} with {name}, over 2,000 samples and 3 frames",
            figure(t[name] / t["small"]),
        ]
        for what, t in (
            ("`lookup`", looking),
            ("`add`", plain),
            ("a repeated stamp", race(repeated)),
        )
        for name in list(graphs)[1:]
    ]


def endurance(seconds):
    """Feeds 50 frames at 200 Hz with `history=10`, while two threads look up and check.

    Gives the resident memory in bytes after each tenth, and the number of lookups.
    """
    frames = [Frame.named(f"link{n}") for n in range(51)]
    edges = [poses(frames[n // 2], frames[n + 1], (), n) for n in range(50)]
    graph, still, done = FrameGraph(history=10), FrameGraph(), threading.Event()
    for edge in edges:
        still.add(edge)
        graph.add(edge, at=exact(START - 10 * STEP))
        graph.add(edge, at=exact(START - STEP))
    answers, memory = {True: 0, False: 0}, []

    def read(source, target):
        while not done.wait(0.001):
            pose, time = graph.lookup_latest(source, target)
            earlier = graph.lookup(source, target, time - exact(STEP // 2))
            for found in (pose, earlier):
                answers[bool(found.isclose(still.lookup(source, target), atol=1e-12))] += 1

    readers = [threading.Thread(target=read, args=(frames[n], frames[-1])) for n in (0, 31)]
    for reader in readers:
        reader.start()
    ticks = 200 * seconds
    try:
        for tick in range(ticks):
            time = exact(START + tick * STEP)
            for edge in edges:
                graph.add(edge, at=time)
            if (tick + 1) % (ticks // 10) == 0:
                with open("/proc/self/statm") as file:
                    memory.append(int(file.read().split()[1]) * os.sysconf("SC_PAGESIZE"))
        assert all(reader.is_alive() for reader in readers)
    finally:
        done.set()
        for reader in readers:
            reader.join()
    assert not answers[False]
    assert not graph.dropped
    return memory, answers[True]


def in_a_new_process(call, **environment):
    program = f"import graph, json; print(json.dumps(graph.{call}))"
    output = subprocess.check_output(
        [sys.executable, "-c", program],
        cwd=os.path.dirname(os.path.abspath(__file__)),
        env=os.environ | environment,
    )
    return json.loads(output)


def flatness(seconds):
    if not os.path.exists("/proc/self/statm"):
        return []
    memory, lookups = in_a_new_process(f"endurance({seconds})")
    what = (
        f"memory after {seconds:,} s of 50 frames at 200 Hz with `history=10`, over that after "
        f"{seconds // 10} s; two other threads checked {lookups:,} lookups"
    )
    return [[what, f"{memory[-1] / memory[0]:.3f}"]]


def rows(seconds=200):
    fast, plain = against_tf2(), in_a_new_process("against_tf2()", FRAMESAFE_FAST="0")
    return [
        *([f"time of {what}, over tf2's", figure(ratio)] for what, ratio in fast.items()),
        *(
            [f"time of {what} without the extension, over tf2's", figure(ratio)]
            for what, ratio in plain.items()
        ),
        *two_times(),
        *growth(),
        *flatness(seconds),
    ]


if __name__ == "__main__":
    table("The frame graph", ["", "Ratio"], rows(3600 if "--hour" in sys.argv else 200))
