"""Programs for the audit. `# lost: WORDS` and `# note: WORDS` mark each line that it must print."""

HEADER = """\
import copy, functools, json, pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar
import numpy as np
from framesafe import *
from framesafe.interop import from_dict, from_ros, to_dict
from framesafe.io import Robot, write
from framesafe.kinematics import step
from framesafe.sequences import RPY
from given import *
"""

GIVEN = """\
from typing import Any, TypeVar
import numpy as np
from numpy.typing import NDArray
from framesafe import *
class World(Frame): ...
class Body(Frame): ...
F = TypeVar("F", bound=Frame)
T = TypeVar("T")
v: Vector[World]
a: Vector[World]
b: Vector[Body]
p: Point[World]
q: Point[Body]
r: Quaternion[World, Body]
pose: Transform[World, Body]
twist: Twist[World, Body, Body]
log: Series[Vector[World]]
log_b: Series[Vector[Body]]
times: NDArray[np.float64]
graph: FrameGraph
def untyped() -> Any: ...
def sink(anything: Any) -> None: ...
"""

# Each has a program that loses frames, the program after the advice, and two texts: the second in
# place of the first makes a mistake in the frames.
LOSSES = {
    "factor": (
        """
dt = times[1] - times[0]
new = v + a * dt  # lost: value.scaled(k)
later = (new + v).unit() * new.norm
r @ later
""",
        "dt = times[1] - times[0]\nnew = v + a.scaled(dt)",
        ("a.scaled", "b.scaled"),
    ),
    "factor_on_the_left": (
        "v + np.cos(0.1) * a  # lost: float(k)",
        "v + float(np.cos(0.1)) * a",
        ("* a", "* b"),
    ),
    "divisor": ("v + a / times[0]  # lost: 1 / k", "v + a.scaled(1 / times[0])", ("+ a", "+ b")),
    "factor_in_place": (
        "x = v\nx += a * times[0]  # lost: scaled",
        "x = v\nx += a.scaled(times[0])",
        ("a.scaled", "b.scaled"),
    ),
    "factor_of_a_matrix": (
        "(Matrix.identity(World) * times[0]) @ v  # lost: scaled",
        "Matrix.identity(World).scaled(times[0]) @ v",
        ("@ v", "@ b"),
    ),
    "nested_call": (
        "m = Motion(Transform(r, q), twist)  # lost: `Transform(...)`\nm.pose @ v",
        "inner = Transform(r, p)\nm = Motion(inner, twist)",
        ("r, p", "r, q"),
    ),
    "call_inside_a_call_that_takes_any": (
        "sink(Transform(r, q))  # lost: variable first",
        "inner = Transform(r, p)\nsink(inner)",
        ("r, p", "r, q"),
    ),
    "call_inside_write": (
        "write('a.tum', Series(times, Transform(r, Point.origin(Body))))  # lost: variable first",
        "inner = Transform(r, Point.origin(World))\nwrite('a.tum', Series(times, inner))",
        ("World", "Body"),
    ),
    "unannotated_function": (
        """
def carry(x):  # lost: does not check `carry`
    return r @ x
carry(v) + b
carry(a) + b
""",
        "def carry(x: Vector[World]) -> Vector[Body]:\n    return r @ x\ncarry(v) + b",
        ("carry(v)", "carry(b)"),
    ),
    "unannotated_function_that_is_given_frames": (
        "def add(x, y):  # lost: does not check `add`\n    return x + y\nadd(v, a)",
        "def add(x: Vector[F], y: Vector[F]) -> Vector[F]:\n    return x + y\nadd(v, a)",
        ("v, a", "v, b"),
    ),
    "unannotated_method": (
        """
class Filter:
    x: Vector[World]
    def twice(self):  # lost: does not check `twice`
        return self.x + self.x
""",
        "class Filter:\n    x: Vector[World]\n    def twice(self) -> Vector[World]:\n"
        "        return self.x + self.x",
        ("-> Vector[World]", "-> Vector[Body]"),
    ),
    "unannotated_parameter": (
        """
def carry(
    dt: float,
    x,  # lost: parameter `x`
) -> None:
    y = r @ x
    v.cross(x)
""",
        "def carry(dt: float, x: Vector[World]) -> None:\n    r @ x",
        ("World", "Body"),
    ),
    "unannotated_result": (
        "def carry(x: Vector[World]):  # lost: result of `carry`\n    return r @ x\ncarry(v) + v",
        "def carry(x: Vector[World]) -> Vector[Body]:\n    return r @ x\ncarry(v) + b",
        ("+ b", "+ v"),
    ),
    "bare_parameter": (
        """
def double(x: Vector) -> None:  # lost: parameter `x`
    y = x + x
    r @ y
double(Vector([1, 2, 3], Body))
""",
        "def double(x: Vector[World]) -> None:\n    r @ (x + x)",
        ("World", "Body"),
    ),
    "bare_variable": (
        "x: Vector = Vector([1, 2, 3], Body)  # lost: variable `x`\nx + v",
        "x: Vector[World] = Vector([1, 2, 3], World)\nx + v",
        ("+ v", "+ b"),
    ),
    "bare_field": (
        "@dataclass\nclass Fix:\n    at: Point  # lost: variable `at`\nFix(p).at - p",
        "@dataclass\nclass Fix:\n    at: Point[World]\nFix(p).at - p",
        ("- p", "- q"),
    ),
    "bare_field_of_a_named_tuple": (
        "class Fix(NamedTuple):\n    at: Point  # lost: variable `at`\nfix = Fix(p)\nfix.at - p",
        "class Fix(NamedTuple):\n    at: Point[World]\nFix(p).at - p",
        ("- p", "- q"),
    ),
    "euler_angles_without_frames": (
        "def show(e: EulerAngles[RPY]) -> None:  # lost: parameter `e`\n    e @ v",
        "def show(e: EulerAngles[RPY, World, Body]) -> None:\n    e @ v",
        ("@ v", "@ b"),
    ),
    "written_any_that_is_given_known_frames": (
        "def carry(x: Vector[Any]) -> None:  # lost: parameter `x`\n    r @ x\ncarry(v)",
        "def carry(x: Vector[World]) -> None:\n    r @ x\ncarry(v)",
        ("carry(v)", "carry(b)"),
    ),
    "from_dict": (
        "x = from_dict(to_dict(v))  # lost: needs a kind\nx + v\nx + a",
        "from_dict(to_dict(v), Vector[World]) + v",
        ("World", "Body"),
    ),
    "from_dict_with_a_bare_kind": (
        "print(from_dict(to_dict(v), Vector))  # lost: needs a kind",
        "from_dict(to_dict(v), Vector[World]) + v",
        ("World", "Body"),
    ),
    "from_ros": (
        "from_ros(untyped(), of=Body, relative_to=World) @ v  # lost: needs a kind",
        "from_ros(untyped(), Transform, of=Body, relative_to=World) @ v",
        ("@ v", "@ b"),
    ),
    "pickle": (
        "x = pickle.loads(b'')  # lost: `loads` gives\nr @ x\nv + x",
        "x: Vector[World] = pickle.loads(b'')\nr @ x",
        ("World", "Body"),
    ),
    "lambda": (
        "carry = lambda x: r @ x  # lost: write a `def`\ncarry(v) + b",
        "def carry(x: Vector[World]) -> Vector[Body]:\n    return r @ x\ncarry(v) + b",
        ("+ b", "+ v"),
    ),
    "factor_in_a_lambda": (
        "list(map(lambda x: v + x * times[0], log))  # lost: scaled",
        "list(map(lambda x: v + x.scaled(times[0]), log))",
        ("log", "log_b"),
    ),
    "bare_list": (
        "xs: list = []  # lost: variable `xs`\nxs.append(v)\nfor x in xs:\n    r @ x\nr @ xs[0]",
        "xs: list[Vector[World]] = []\nxs.append(v)",
        ("(v)", "(b)"),
    ),
    "dict_of_any": (
        "state: dict[str, Any] = {'v': v}  # lost: variable `state`",
        "state: dict[str, Vector[World]] = {'v': v}",
        (": v}", ": b}"),
    ),
    "list_of_bare_vectors": (
        "xs: list[Vector] = [v, a]  # lost: variable `xs`\nstack(xs) + v\n[x + v for x in xs]",
        "xs: list[Vector[World]] = [v, a]",
        ("v, a", "v, b"),
    ),
    "bare_series": (
        "def first(s: Series) -> None:  # lost: parameter `s`\n    s[0] + v\n    s.at(1.0) + v",
        "def first(s: Series[Vector[World]]) -> None:\n    s[0] + v",
        ("World", "Body"),
    ),
    "index_of_a_series": (
        "log[np.arange(3)[0]] + v  # lost: int(i)",
        "log[int(np.arange(3)[0])] + v",
        ("+ v", "+ b"),
    ),
    "operand_that_fits_two_overloads": (
        "RotationVector.from_axis_angle(untyped(), 1, of=Body, relative_to=World)  # lost: asarray",
        "RotationVector.from_axis_angle(np.asarray(untyped()), 1, of=Body, relative_to=World) @ v",
        ("@ v", "@ b"),
    ),
    "parameter_for_anything": (
        "def show(x: Any) -> None: ...  # lost: `object`\nshow(r @ v)",
        "def show(x: object) -> None: ...\nshow(r @ v)",
        ("@ v", "@ b"),
    ),
    "decorator": (
        """
def timed(function): return function
@timed  # lost: annotate the decorator
def carry(x: Vector[World]) -> Vector[Body]: return r @ x
carry(v) + b
""",
        "def timed(function: T) -> T: return function\n@timed\n"
        "def carry(x: Vector[World]) -> Vector[Body]: return r @ x\ncarry(v) + b",
        ("carry(v)", "carry(b)"),
    ),
}

RIGHT = """
dt = times[1] - times[0]
x = v + a.scaled(dt) + a * float(dt) + Vector(v.xyz * dt, World)
motion = Motion(Transform(r, p), twist)
graph.add(Transform(r, p), at=times[0])
graph.lookup(World, Body, at=times[0]) @ p
step(r, twist.angular, dt) * b
print(v, f"{r @ v}", json.dumps(to_dict(v)), v == untyped())
sink(v)
sink([r.inverse() * r, Vector([1, 2, 3], Body), pose * pose.inverse()])
untyped().write(v, Quaternion.random(of=Body, relative_to=World))
pickle.dumps(copy.deepcopy(v) + a)
stored: Vector[World] = pickle.loads(b"")
best = max(log, key=lambda item: float(item.norm))
total = functools.reduce(lambda x, y: x + y, log)
track = []
for item, k in zip(log, times):
    track.append(item.scaled(k))
stack(track) + v
settings: dict[str, Any] = {"gain": 2.0, "xyz": v.xyz}
def plain(x, y):
    return np.cos(x) * y
def both() -> tuple[Vector[World], Any]:
    return v, times[0]
def twice(x: Vector[F]) -> Vector[F]:
    return x * 2
def items() -> Iterator[Vector[World]]:
    yield v
class Track(Generic[F]):
    def __init__(self, first: Vector[F]) -> None:
        self.items = [first]
    @property
    def last(self) -> Vector[F]:
        return self.items[-1]
    def label(self):
        return "track"
r @ Track(twice(both()[0])).last
"""

AT_RUN_TIME = """
b.retag(World) + v  # note: `retag`
Tool = Frame.named("tool")  # note: `Frame.named`
tip = Vector([0, 0, 1], Tool)
tool = graph.lookup(World, Tool)
(tool * tip + v).cross(tool.inverse() @ tip)
for frame in graph.frames:  # note: `frames`
    graph.lookup(frame, World) @ Point([0, 0, 0], frame)
def reach(robot: Robot) -> Transform[World, Any]:  # note: `reach`
    return graph.lookup(World, robot.links["tool"])  # note: `links`
def length(x: object) -> None:
    if isinstance(x, Vector):
        print(x.norm)  # note: `x`
        print(x + x)
from_dict(to_dict(v), Vector[Any])  # note: `from_dict`
tip.expect(World) + v
"""
