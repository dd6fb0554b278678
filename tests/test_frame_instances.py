"""Frames that are made at run time: `Frame.instance`, and how long it and `Frame.named` live."""

import copy
import enum
import gc
import pickle
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from support import Body, Camera, World, through_another_process

from framesafe import Frame, FrameMismatchError, Matrix, Quaternion, Vector, _frame
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.frames import FRD, NED
from framesafe.interop import from_dict, to_dict


def test_each_key_has_one_frame_with_the_axes_and_a_longer_name():
    alpha = Body.instance("alpha")
    assert (alpha.name, alpha.axes, repr(alpha)) == (
        "alpha/base_link",
        "FRD",
        "Body.instance('alpha')",
    )
    assert alpha is Body.instance("alpha")
    others = Body, Body.instance("beta"), Camera.instance("alpha"), Frame.named(alpha.name)
    assert len({alpha, *others}) == 5
    assert alpha.instance(3).name == "3/alpha/base_link"
    assert repr(Frame.named("a").instance(0.5)) == "Frame.named('a').instance('0.5')"


def test_keys_count_by_their_text():
    drone = enum.Enum("Drone", {"SEVEN": "7"}, type=str).SEVEN
    keys = 7, "7", 7.0, np.int32(7), np.float64(7), np.str_("7"), drone
    assert len({Body.instance(key) for key in keys}) == 1
    assert Body.instance(2**60) is not Body.instance(2**60 + 1)


def test_instances_do_not_mix_at_run_time():
    here, there = (Vector([1, 0, 0], Body.instance(key)) for key in "ab")
    with pytest.raises(
        FrameMismatchError,
        match=r"Vector\[Body.instance\('a'\)\] and Vector\[Body.instance\('b'\)\]",
    ):
        here + there
    with pytest.raises(FrameMismatchError):
        Matrix.identity(Body) @ here


def test_bad_keys_are_refused():
    for key in (None, True, (1, 2), b"a", np.timedelta64(1, "s"), Body):
        with pytest.raises(InvalidTypeError, match="a name or a finite number"):
            Body.instance(key)
    for key in ("", np.nan, np.inf):
        with pytest.raises(InvalidValueError, match="a name or a finite number"):
            Body.instance(key)
    with pytest.raises(InvalidTypeError, match="not Frame itself"):
        Frame.instance("a")
    frame = Body
    for key in range(16):
        frame = frame.instance(key)
    with pytest.raises(InvalidValueError, match=r"call instance\(\) on Body itself"):
        frame.instance(16)


@pytest.mark.parametrize(
    "make", [Body.instance, lambda key: Frame.named(f"unused {key}").instance(key)]
)
def test_a_frame_lives_as_long_as_a_value_has_it_and_no_longer(make):
    def use(key):
        q = Quaternion.random(of=make(key), relative_to=World, rng=0)
        q.inverse() @ q, (q @ Matrix.identity(World)).inverse(), q @ Vector([1, 0, 0], World) * 2.0
        from_dict(to_dict(q))
        return pickle.loads(pickle.dumps(q))

    def alive():
        gc.collect()
        return len(_frame._made), len(_frame._findable), len(Frame.__subclasses__())

    while gc.collect():  # a state of an earlier test frees its frames one collection after itself
        pass
    before, values = alive(), [use(f"key {n}") for n in range(50)]
    frames = [weakref.ref(value.target) for value in values]
    alive()
    assert values[7].target is make("key 7")
    del values
    assert alive() == before
    assert not any(frame() for frame in frames)


def test_threads_get_the_same_frame():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            lists = list(pool.map(lambda _: [Camera.instance(n) for n in range(300)], range(4)))
    finally:
        sys.setswitchinterval(interval)
    assert all(frames == lists[0] for frames in lists)


def test_instances_pickle_and_cross_to_another_process():
    frames = [FRD.instance("é.1"), FRD.instance(1).instance(2), Frame.named("a").instance("b")]
    values = [Quaternion.aligned(of=frame, relative_to=NED) for frame in frames]
    assert through_another_process([frames, values]) == [frames, values]
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert pickle.loads(pickle.dumps(frames, protocol)) == copy.deepcopy(frames) == frames


def test_cloudpickle_keeps_an_instance_of_a_frame_that_it_copies():
    class Drone(Frame): ...

    data = pytest.importorskip("cloudpickle").dumps((Drone, Drone.instance("a")))
    check = "import pickle, sys; a, b = pickle.load(sys.stdin.buffer); print(a.instance('a') is b)"
    assert subprocess.check_output([sys.executable, "-c", check], input=data).strip() == b"True"
