"""The operators that the extension does whole. Each rule restates a case of the method.

Each such method has the comment "C replaces", since an edit there has no effect on these cases.
"""

from collections import defaultdict
from collections.abc import Iterator

from framesafe._engine.shortcut import Rule, exporting, shortcut
from framesafe._kernels import matrix, quaternion, rigid, vector
from framesafe._kernels.vector import without_overflow
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rotation import Rotation

_ADD, _SUBTRACT = without_overflow(vector.add), without_overflow(vector.subtract)
_CROSS, _SCALE = without_overflow(vector.cross), without_overflow(vector.scale)
_EXPORTS = (
    (Vector, "xyz", (3,)),
    (Point, "xyz", (3,)),
    (Quaternion, "wxyz", (4,)),
    (EulerAngles, "radians", (3,)),
    (DCM, "matrix", (3, 3)),
)
# The class that has the method, the method's name, and one case of it.
_Cases = Iterator[tuple[type, str, Rule]]


def _chains() -> _Cases:
    after = {"source": "b.source", "target": "a.target"}, (("b.target", "a.source"),)
    before = {"source": "a.source", "target": "b.target"}, (("a.target", "b.source"),)
    swapped = {"source": "a.target", "target": "a.source"}
    cls: type
    for cls, owner, compose, inverse in (
        (Quaternion, Rotation, quaternion.compose, quaternion.conjugate),
        (DCM, DCM, matrix.compose, matrix.transpose),
        (Transform, Transform, rigid.compose, rigid.inverse),
    ):
        product = Rule((cls, cls), compose, "ab", cls, *before)
        yield owner, "__matmul__", Rule((cls, cls), compose, "ba", cls, *after)
        yield owner, "__mul__", product
        yield Transform if cls is Transform else Rotation, "then", product
        yield cls, "inverse", Rule((cls,), inverse, "a", cls, swapped)


def _changes_of_frame() -> _Cases:
    cls: type
    for cls, owner, carried, forward, back in (
        (Quaternion, Rotation, (Vector, AngularVelocity), quaternion.carry, quaternion.carry_back),
        (DCM, DCM, (Vector, AngularVelocity), matrix.carry, matrix.carry_back),
        (Transform, Transform, (Point,), rigid.carry, rigid.carry_back),
        (Transform, Transform, (Vector, AngularVelocity), rigid.turn, rigid.turn_back),
    ):
        for other in carried:
            *kept, frame = other._TAGS
            for name, kernel, start, end in (
                ("__matmul__", forward, "a.source", "a.target"),
                ("__mul__", back, "a.target", "a.source"),
            ):
                tags = {tag: f"b.{tag}" for tag in kept} | {frame: end}
                same = ((f"b.{frame}", start),)
                yield owner, name, Rule((cls, other), kernel, "ab", other, tags, same)


def _arithmetic() -> _Cases:
    for cls, name, other, kernel, result in (
        (Vector, "__add__", Vector, _ADD, Vector),
        (Vector, "__sub__", Vector, _SUBTRACT, Vector),
        (Vector, "cross", Vector, _CROSS, Vector),
        (Point, "__add__", Vector, _ADD, Point),
        (Point, "__sub__", Point, _SUBTRACT, Vector),
        (Point, "__sub__", Vector, _SUBTRACT, Point),
        (AngularVelocity, "__add__", Vector, _ADD, AngularVelocity),
        (AngularVelocity, "__sub__", Vector, _SUBTRACT, AngularVelocity),
        (AngularVelocity, "cross", Vector, _CROSS, Vector),
    ):
        frame = f"a.{cls._TAGS[-1]}"
        tags = {tag: f"a.{tag}" for tag in cls._TAGS} if result is cls else {"frame": frame}
        yield cls, name, Rule((cls, other), kernel, "ab", result, tags, ((frame, "b.frame"),))
    in_frame = {"frame": "a.frame"}
    for name, kernel in (("__mul__", _SCALE), ("__rmul__", _SCALE), ("__truediv__", vector.divide)):
        yield Vector, name, Rule((Vector, float), kernel, "ab", Vector, in_frame)
    yield Vector, "__neg__", Rule((Vector,), vector.negate, "a", Vector, in_frame)
    yield Vector, "unit", Rule((Vector,), vector.unit, "a", Vector, in_frame)


def _rules() -> dict[tuple[type, str], list[Rule]]:
    rules = defaultdict(list)
    for owner, name, rule in (*_chains(), *_changes_of_frame(), *_arithmetic()):
        rules[owner, name].append(rule)
    return rules


def install() -> None:
    for cls, name, shape in _EXPORTS:
        setattr(cls, name, exporting(cls, name, shape))
    for (owner, name), rules in _rules().items():
        setattr(owner, name, shortcut(getattr(owner, name), *rules))
