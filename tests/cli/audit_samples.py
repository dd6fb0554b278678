"""Programs for the audit. `# lost:`, `# note:` and `# exit:` mark a line, with words to print."""

HEADER = """\
import copy, functools, json, pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar
import numpy as np
from framesafe import *
from framesafe.interop import from_dict, from_ros, to_dict, to_scipy
from framesafe.io import Robot, write
from framesafe.kinematics import attitude_rate, step
from framesafe.sequences import RPY
from given import *
"""

GIVEN = """\
from typing import Any, TypeVar
import numpy as np
from numpy.typing import ArrayLike, NDArray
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
def gain(numbers: ArrayLike | Vector[F], frame: type[F]) -> Matrix[F, F]: ...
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
    "scaling_in_place": (
        """
def damp(x: Vector[World], angle: float) -> Vector[World]:
    x *= np.cos(angle)  # lost: `*=`: write `value.scaled(k)`
    r @ x
    return x
""",
        "def damp(x: Vector[World], angle: float) -> Vector[World]:\n"
        "    x = x.scaled(np.cos(angle))\n    return x",
        ("-> Vector[World]", "-> Vector[Body]"),
    ),
    "division_in_place_of_an_attribute": (
        """
class Filter:
    x: Vector[World]
    def damp(self) -> None:
        self.x /= times[0]  # lost: `/=`
        r @ self.x
""",
        "class Filter:\n    x: Vector[World]\n    def damp(self) -> None:\n"
        "        self.x /= float(times[0])\n        r @ self.x",
        ("World", "Body"),
    ),
    "power_in_place": (
        "x = Transform.identity(World)\nx **= times[0]  # lost: an operand of `**=`\nx @ p",
        "x = Transform.identity(World)\nx **= np.asarray(times[0])\nx @ p",
        ("@ p", "@ q"),
    ),
    "product_in_place": (
        "x = r\nx *= untyped()  # lost: `untyped` gives\nx @ v",
        "x = r\nturn: Quaternion[Body, Body] = untyped()\nx *= turn\nx @ v",
        ("@ v", "@ b"),
    ),
    "factor_in_a_second_assignment": (
        "x = v\nx = x * np.cos(0.1)  # lost: scaled\nr @ x",
        "x = v\nx = x.scaled(np.cos(0.1))\nr @ x",
        ("= v", "= b"),
    ),
    "any_in_a_second_assignment": (
        """
def reset(x: Vector[World]) -> Vector[World]:
    x = untyped()  # lost: `untyped` gives
    return x
""",
        "def reset(x: Vector[World]) -> Vector[World]:\n"
        "    new: Vector[World] = untyped()\n    x = new\n    return x",
        ("-> Vector[World]", "-> Vector[Body]"),
    ),
    "frame_in_a_union_with_any": (
        """
noise = gain(times[0], World)  # lost: np.asarray(x)
noise @ b
r @ noise @ noise.T
""",
        "gain(np.asarray(times[0]), World) @ v",
        ("@ v", "@ b"),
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
    "exponent": (
        "Transform.identity(World) ** times[0] @ p  # lost: np.asarray(x)",
        "Transform.identity(World) ** np.asarray(times[0]) @ p",
        ("@ p", "@ q"),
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
Matrix.diagonal(times**2, World) @ Matrix.diagonal(Vector(times, World), World) @ v
RotationVector.from_axis_angle(untyped(), dt, of=Body, relative_to=World) @ v
RotationVector.from_axis_angle(r @ v, dt, of=Body, relative_to=World) @ v
x *= 2.0
dt *= times[0]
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

EXITS = """
q.z < 1.5  # exit: `z` reads the numbers of Point[Body]
(pose * twist.linear).xyz  # exit: Vector[World]
r.to(RPY).yaw  # exit: World, Body]
pose.position.x  # exit: Point[World]
pose.matrix  # exit: Transform[World, Body]
twist.angular.degrees  # exit: AngularVelocity[World, Body, Body]
Matrix.identity(World).array  # exit: Matrix[World, World]
v.skew()  # exit: `skew`
log[0].xyz  # exit: Vector[World]
[item.y for item in log_b]  # exit: Vector[Body]
to_scipy(r)  # exit: `to_scipy` reads the numbers of Quaternion[World, Body]
attitude_rate(r, twist.angular)  # exit: `attitude_rate`
pose.minus(pose).array  # exit: on its `shift` and its `turn`
earlier = q.expect(Body)
earlier.z  # exit: Point[Body]
(r @ v.expect(World)).xyz  # exit: Vector[Body]
r.expect(World, Body).then(r.inverse()).wxyz  # exit: Quaternion[World, World]
Position = Point[World]
def height(at: Position, maybe: Point[Body] | None, generic: Point[F]) -> None:
    at.z  # exit: Point[World]
    maybe and maybe.z  # exit: Point[Body]
    generic.z  # exit: Point[F]:
"""

NO_EXITS = """
p.expect(World).z
r.expect(World, Body).to(RPY).yaw
pose.expect(World, Body).attitude.to(DCM).matrix
twist.expect(World, Body, Body).linear.unit().xyz
log.values.expect(World)[0].scaled(times[0]).xyz
pose.minus(pose).shift.expect(Body).xyz
to_scipy(r.expect(World, Body))
attitude_rate(r.expect(World, Body), twist.angular)
v.norm, v.dot(a), v.angle_to(a), r.angle, r.angle_to(r), v.shape, log.seconds
pose.as_pose_matrix(of=Body, relative_to=World), r.as_matrix(source=World, target=Body)
class Error(State):
    bias = Part(Body)
Error.zero().array
@dataclass
class Message:
    z: float
    at: Point[World]
Message(1.0, p).z
"""
