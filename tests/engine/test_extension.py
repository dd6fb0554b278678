"""Holds every kernel and shortcut of the extension to the Python that it was made from."""

import copy
import inspect
import pickle
import re
import sys
import threading
import time
import weakref
from unittest import mock

import numpy as np
import pytest
from support import BC, Body, Camera, World, build, random
from support.values import MAKERS, pose, xyz

from framesafe import (
    DCM,
    AngularVelocity,
    Point,
    Quaternion,
    RotationVector,
    Transform,
    Vector,
    acceleration,
)
from framesafe._engine import blocks, dispatch, emit, switch
from framesafe._kernels import quaternion
from framesafe._values import shortcuts
from framesafe.errors import FrameMismatchError
from framesafe.registry import conversions
from framesafe.sequences import RPY

pytestmark = pytest.mark.skipif(bool(switch.absence), reason="there is no extension")
LISTED = emit.every_form()
COUNT = 19


@pytest.fixture(autouse=True)
def _on(use_engine):
    use_engine("c")


def operands(form, seed):
    """Unit quaternions and rotation matrices where a width allows, so that few are refused."""
    rng, made = np.random.default_rng(seed), []
    for n, width in enumerate(form.widths):
        rows, q = rng.uniform(0.2, 1.2, (width, COUNT)), random(COUNT, rng)
        if width == 9:
            rows = q.to(DCM)._data
        elif width in (4, 7):
            rows[:4] = q._data
        made.append(tuple(rows[:, 0].tolist()) if n in form.fixed else rows)
    return made


def outcome(kernel, items):
    result = kernel(*items)
    return result if type(result[0]) is tuple else (result, None)


def item(made, index):
    return [o if type(o) is tuple else tuple(o[:, index].tolist()) for o in made]


def test_each_kernel_gives_one_item_the_very_numbers_of_python():
    assert len(LISTED) > 300
    for kernel, form in LISTED:
        made = operands(form, 0)
        for index in range(3):
            numbers, accepted = outcome(kernel, item(made, index))
            call = dispatch.run if accepted is None else dispatch.attempt
            got = call(kernel, *item(made, index))
            assert repr(got) == repr(None if accepted is False else numbers), kernel


@pytest.mark.parametrize("level", switch.LEVELS)
def test_each_loop_agrees_with_python(level):
    switch.turn(True, (level,))
    if not switch.level:
        pytest.skip(f"this processor has no {level}")
    for kernel, form in LISTED:
        made = operands(form, 1)
        numbers, verdicts = zip(
            *[outcome(kernel, item(made, n)) for n in range(COUNT)], strict=True
        )
        out = np.full(np.shape(numbers)[::-1], np.nan)
        assert switch.native.fill(kernel, out, *made) is (False not in verdicts), kernel
        kept = [verdict is not False for verdict in verdicts]
        expected = np.array(numbers)[kept]
        bound = 1e-13 * np.abs(expected).max(initial=1)
        np.testing.assert_allclose(out.T[kept], expected, 0, bound, err_msg=repr(kernel))


@pytest.mark.parametrize("count", [9, 16, 255, 257, 4099, 600_000, 600_001, 600_002])
def test_every_length_and_layout_gives_the_numbers_of_numpy(count):
    p, q = np.random.default_rng(0).normal(size=(2, 4, count))
    for left in (p, p.T.copy().T, p[:, ::-1], (0.5, 0.1, 0.7, -0.5)):
        expected = blocks.fill(quaternion.compose, [left, q], None, 0, count)[0]
        assert np.array_equal(dispatch.run(quaternion.compose, left, q), expected)


def test_an_angle_beyond_the_polynomials_is_exact_in_a_large_batch():
    angles = np.zeros((600_000, 3))
    angles[[5, -1]] = 1e15, 2, 3
    batch = build(RPY, angles).to(Quaternion)
    assert batch[5] == batch[-1] == build(RPY, angles[5]).to(Quaternion)
    assert np.count_nonzero(batch.w != 1) == 2


def sample(cls, frames, shape):
    if cls is float:
        return 2.5 if frames["of"] is World else 3 if frames["of"] is Body else np.float32(0.1)
    if cls in (Vector, Point):
        return cls(xyz(shape, len(frames["of"].name)), frames["relative_to"])
    if cls is AngularVelocity:
        return cls(xyz(shape), **frames, expressed_in=frames["relative_to"])
    return pose(shape, 3, frames) if cls is Transform else random(shape, 4, frames).to(cls)


def attempt(method, arguments):
    try:
        return method(*arguments)
    except FrameMismatchError as error:
        return str(error)


@pytest.mark.parametrize("shape", [(), (3,), (2, 1)], ids=str)
def test_each_shortcut_does_what_its_method_does_with_any_frames(shape):
    pairs = [{"of": a, "relative_to": b} for a in (World, Body, Camera) for b in (World, Body)]
    for (owner, name), rules in shortcuts._rules().items():
        quick = getattr(owner, name)
        for rule in rules:
            first = sample(rule.takes[0], BC, shape)
            for frames in pairs:
                arguments = first, *[sample(cls, frames, shape) for cls in rule.takes[1:]]
                assert attempt(quick, arguments) == attempt(quick.__wrapped__, arguments)


def test_each_method_that_c_replaces_says_so():
    methods = [getattr(owner, name) for owner, name in shortcuts._rules()]
    methods += [getattr(cls, name).fget for cls, name, _ in shortcuts._EXPORTS]
    assert [m.__qualname__ for m in methods if "# C replaces" not in inspect.getsource(m)] == []


def test_a_shortcut_can_be_mocked_with_its_signature():
    q, expected = random(), random().inverse()
    with mock.patch.object(Quaternion, "inverse", autospec=True, return_value=7) as inverse:
        assert q.inverse() == 7
        inverse.assert_called_once_with(q)
        with pytest.raises(TypeError):
            q.inverse(1)
    assert q.inverse() == expected


def test_every_shortcut_is_inspected_as_its_function():
    for owner, name in shortcuts._rules():
        quick = getattr(owner, name)
        assert type(quick) is switch.native.Shortcut
        for ask in (inspect.getfullargspec, inspect.getsource, inspect.getclosurevars):
            assert ask(quick) == ask(quick.__wrapped__)


def test_a_shortcut_can_be_held_weakly():
    class Owner:
        def method(self):
            return 7

    Owner.method = switch.native.Shortcut(Owner.method, ())
    owner = Owner()
    held = weakref.WeakMethod(owner.method)
    assert held()() == 7
    del Owner.method
    assert held() is None


def test_a_shortcut_passes_for_its_function():
    q = random()
    assert Quaternion.inverse.__doc__ == "The conjugate."
    assert list(inspect.signature(q.then).parameters) == ["other"]
    assert q.then(other=q.inverse()) == q.then(q.inverse())
    assert pickle.loads(pickle.dumps(q.inverse))() == copy.deepcopy(q.inverse)() == q.inverse()
    assert re.search("shape", Vector.xyz.__doc__)


@pytest.mark.parametrize("shape", [(), (5,), (2, 20)], ids=str)
@pytest.mark.parametrize("name", MAKERS)
def test_pickles_hashes_and_equality_do_not_depend_on_the_path(name, shape):
    value = MAKERS[name](shape)
    stored, digest = pickle.dumps(value), hash(value)
    acceleration.set_enabled(False)
    again = pickle.loads(stored) if shape else MAKERS[name](shape)
    assert (again, hash(again), pickle.dumps(again)) == (value, digest, stored)


def test_a_replaced_converter_is_used_by_every_operator(monkeypatch):
    monkeypatch.setattr(conversions, "_edges", conversions.copy()._edges)
    turn = random().to(RotationVector)
    try:
        conversions.register(RotationVector, Quaternion, replace=True)(lambda r: random(seed=9))
        assert turn.to(Quaternion) == random(seed=9)
        assert turn @ Vector([1, 2, 3], World) == random(seed=9) @ Vector([1, 2, 3], World)
    finally:
        conversions._routes.clear()


def test_another_thread_runs_during_a_large_batch():
    """The thread is only ever given the interpreter by a call that lets go of it."""
    batch, ticks, done = random(200_000), [], threading.Event()

    def tick():
        while not done.is_set():
            ticks.append(time.sleep(1e-4))

    thread = threading.Thread(target=tick)
    thread.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        before = len(ticks)
        for _ in range(500):
            if dispatch.run(quaternion.angle, batch._data).size and len(ticks) > before:
                break
        assert len(ticks) > before
    finally:
        sys.setswitchinterval(interval)
        done.set()
        thread.join()
