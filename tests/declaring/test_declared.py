import doctest
import gc
import importlib
import pickle
import sys
import weakref
from textwrap import indent
from types import ModuleType

import pytest

import framesafe
from framesafe import FrameGraph, FrameMismatchError, Matrix, Point, Quaternion, Transform, Vector
from framesafe._declaring.declared import is_outdated
from framesafe.errors import InvalidTypeError, InvalidValueError, UnavailableAttributeError
from framesafe.interop import to_dict

WORLD = "class World(Frame, axes='NED'): ...\n"
CHANGED = WORLD.replace("NED", "ENU")
ERROR = "class Error(State):\n    drift = Part(World)\n    height = ScalarPart()\n"
NAMES = {name: getattr(framesafe, name) for name in framesafe.__all__}


@pytest.fixture(params=["module", "dictionary"])
def run(request, monkeypatch):
    """Runs a cell, and gives the value of an expression after it."""
    module = ModuleType("cells")
    vars(module).update(NAMES)
    if request.param == "module":
        monkeypatch.setitem(sys.modules, "cells", module)

    def run(cell, result="World"):
        exec(cell, vars(module))
        return eval(result, vars(module))

    return run


in_a_module = pytest.mark.parametrize("run", ["module"], indirect=True)


@pytest.mark.parametrize(
    "cell",
    [
        WORLD,
        "\n\nx = 1\n" + WORLD,
        "if True:\n    " + WORLD,
        "for _ in 'ab': pass\n" + WORLD + "for _ in 'ab': pass\n",
        "try:\n    1 / 0\nexcept ZeroDivisionError:\n    pass\n" + WORLD,
        "try:\n    1 / 0\nexcept ZeroDivisionError:\n    " + WORLD,
        "import contextlib\nwith contextlib.suppress():\n    " + WORLD,
    ],
)
def test_an_unchanged_declaration_gives_the_same_frame(run, cell):
    first = run(WORLD)
    drone = first.instance(1)
    assert run(cell) is run(cell) is first
    assert run("", "World.instance(1)") is drone


def test_a_frame_inside_a_class_is_kept_apart_from_others_of_its_name(run):
    cell = f"{WORLD}class A:\n    {WORLD}class B:\n    {WORLD}"
    frames = run(cell, "World, A.World, B.World")
    assert len(set(frames)) == 3
    assert run(cell, "World, A.World, B.World") == frames


@pytest.mark.parametrize("declaration", [WORLD, "class World(State):\n    x = ScalarPart()\n"])
@pytest.mark.parametrize(
    "cell",
    [
        "for _ in 'ab':\n{}",
        "while len(made) < 2:\n{}",
        "while True:\n{}    if len(made) == 2: break",
        "for _ in 'ab':\n  try:\n{}    1 / 0\n    break\n  except ZeroDivisionError: pass",
        "for _ in 'ab':\n  try: 1 / 0\n  except ZeroDivisionError:\n{}",
        "for _ in 'ab':\n  class Holder:\n{}",
        "class Holder:\n  for _ in 'ab':\n{}",
        "def make():\n{}make(), make()",
        "def make():\n    global World\n{}make(), make()",
        "def make():\n  class Holder:\n{}make(), make()",
    ],
)
def test_classes_made_in_a_loop_or_a_function_stay_distinct(run, cell, declaration):
    cell = "made = []\n" + cell.format(indent(declaration + "made.append(World)\n", "    "))
    made = [*run(cell, "made"), *run(cell, "made")]
    assert len({*made, run(declaration)}) == 5
    assert not any(map(is_outdated, made))


def test_only_the_first_pass_of_a_loop_can_give_an_earlier_frame(run):
    earlier = run(WORLD)
    cell = f"made = []\nfor _ in 'abc':\n    {WORLD}    made.append(World)"
    made = [*run(cell, "made"), *run(cell, "made")]
    assert made[0] is earlier
    assert len(set(made)) == 6


def test_a_function_never_gives_an_earlier_frame(run):
    assert run(WORLD) is not run(f"def make():\n    {WORLD}    return World", "make()")


@pytest.mark.parametrize("maker", ["type", "type(Frame)"])
def test_a_call_of_the_metaclass_gives_a_new_class_of_the_callers_module(run, maker):
    cell = f"World = {maker}('World', (Frame,), {{'__qualname__': 'World'}})"
    assert len({run("class World(Frame): ..."), run(cell), run(cell)}) == 3
    assert run(cell).__module__ == "cells"


def test_two_declarations_in_one_file_stay_two_and_are_matched_in_order(run):
    cell = f"{WORLD}first = World\n{WORLD}"
    first, second = run(cell, "first, World")
    assert first is not second
    with pytest.raises(FrameMismatchError, match=r"two frames called World: .*declare it once"):
        Vector([1, 0, 0], first) + Vector([1, 0, 0], second)
    assert run(cell, "first, World") == run("# edited\n" + cell, "first, World") == (first, second)


def test_other_namespaces_and_doctests_have_their_own_frames():
    shared = {**NAMES, "made": []}
    exec(WORLD + "made.append(World)", shared)
    for _ in range(2):
        exec(WORLD + "made.append(World)", shared, {})
        text = f">>> {WORLD}>>> made.append(World)\n>>> {WORLD}>>> World is made[-1]\nTrue"
        test = doctest.DocTestParser().get_doctest(text, shared, "test", "test", 0)
        assert doctest.DocTestRunner(verbose=False).run(test) == (0, 4)
    assert len(set(shared["made"])) == 5


def test_the_new_body_takes_effect_on_the_old_class(run):
    cell = (
        "class Mixin:\n    __slots__ = ()\n    def size(self): return {0}\n"
        "class Error(State, Mixin):\n    'Version {0}.'\n    x = ScalarPart()\n    only{0} = 0\n"
        "    def size(self): return super().size() * {0}\n"
    )
    old = run(cell.format(2), "Error(x=1)")
    new = run(cell.format(3), "Error")
    assert (type(old), old.size(), new.__doc__, new.only3) == (new, 9, "Version 3.", 0)
    assert not hasattr(new, "only2")
    assert (new.x @ old).value == 1


def test_a_declaration_that_fails_changes_nothing(run):
    first = run(WORLD)
    with pytest.raises(InvalidValueError, match="left-handed"):
        run(WORLD.replace("NED", "NEU"))
    assert (run(WORLD), first.axes) == (first, "NED")


@pytest.mark.parametrize(
    ("cell", "change"),
    [
        (CHANGED, "it had the axes NED, and now has the axes ENU"),
        ("class World(Frame, name='map'): ...", "now has the name 'map' and no axes"),
    ],
)
@pytest.mark.parametrize("frame", ["World", "World.instance(1)"])
def test_a_changed_frame_is_named_in_errors_and_both_remedies_work(run, cell, change, frame):
    old = run(WORLD, f"Quaternion.identity({frame})")
    new = run(cell, f"Vector([1, 2, 3], {frame})")
    with pytest.raises(FrameMismatchError, match=f"World was declared again: .*{change}. Run"):
        old @ new
    assert run("", f"Quaternion.identity({frame})") @ new == new
    restored = run(WORLD, f"Vector([1, 2, 3], {frame})")
    assert old @ restored == restored


def test_a_changed_frame_is_named_by_to_dict_and_assert_close(run):
    old, new = run(WORLD), run(CHANGED)
    with pytest.raises(InvalidValueError, match="World was declared again"):
        to_dict(Quaternion.aligned(of=old, relative_to=new))
    pytest.importorskip("hypothesis")
    with pytest.raises(AssertionError, match="World was declared again"):
        framesafe.testing.assert_close(Point.origin(old), Point.origin(new))


def test_a_changed_frame_is_named_by_a_graph(run):
    def edge(parent, child):
        return Transform(Quaternion.aligned(of=child, relative_to=parent), Point.origin(parent))

    body, camera = framesafe.Frame.named("body"), framesafe.Frame.named("camera")
    graph = FrameGraph()
    graph.add(edge(run(WORLD), body))
    for cell in ("class World(Frame, name='map'): ...", CHANGED):
        with pytest.raises(LookupError, match=r"not in the graph.*World was declared again"):
            graph.lookup(run(cell), body)
    graph.add(edge(run(""), camera))
    with pytest.raises(LookupError, match=r"not connected.*World was declared again"):
        graph.lookup(camera, body)


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (ERROR.replace("height", "depth"), r"now has the parts \(drift in World, depth\)"),
        (CHANGED + ERROR, "or what it is made of changed"),
    ],
)
def test_a_changed_state_is_named_in_errors(run, cell, words):
    old = run(WORLD + ERROR, "Error.zero()")
    assert run(WORLD + ERROR, "Error.zero()") == old
    new = run(cell, "Error.zero()")
    for mistake in (
        lambda: old + new,
        lambda: Matrix.identity(type(new)) @ old,
        lambda: framesafe.stack([old, new]),
    ):
        with pytest.raises(
            (FrameMismatchError, InvalidTypeError), match=f"Error was declared again.*{words}"
        ):
            mistake()


def test_the_parts_of_a_state_cannot_be_replaced(run):
    state = run(WORLD + ERROR, "Error")
    with pytest.raises(UnavailableAttributeError, match="parts of Error cannot be changed"):
        state.height = 1
    with pytest.raises(UnavailableAttributeError, match="parts of Error cannot be changed"):
        del state.height


@in_a_module
def test_pickles_work_across_a_run_and_name_a_change(run):
    values = run(WORLD + ERROR, "Error.zero(), Point.origin(World.instance(1))")
    before = pickle.dumps(values)
    run(WORLD + ERROR)
    assert pickle.loads(before) == pickle.loads(pickle.dumps(values)) == values
    run(CHANGED + ERROR.replace("height", "depth"))
    for value in values:
        with pytest.raises(pickle.PicklingError, match="was declared again"):
            pickle.dumps(value)
    with pytest.raises(InvalidValueError, match="declared again: to load this, put the earlier"):
        pickle.loads(before)
    run(WORLD + ERROR)
    assert pickle.loads(before) == values


def test_a_reloaded_module_keeps_its_classes(tmp_path, monkeypatch):
    path = tmp_path / "rig.py"
    path.write_text("from framesafe import *\n" + WORLD + ERROR)
    monkeypatch.syspath_prepend(tmp_path)
    rig = importlib.import_module("rig")
    try:
        before = rig.World, rig.Error
        path.write_text("extra = 1\n" + path.read_text())
        importlib.reload(rig)
        assert (rig.World, rig.Error, rig.extra) == (*before, 1)
    finally:
        del sys.modules["rig"]


def test_an_earlier_frame_is_freed_when_nothing_uses_it(run):
    old = weakref.ref(run(WORLD))
    run(CHANGED)
    gc.collect()
    assert old() is None
