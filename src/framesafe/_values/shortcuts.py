"""The operators that the extension does whole. Each rule restates a case of the method."""

from framesafe._engine.shortcut import Rule, exporting, shortcut
from framesafe._kernels import matrix, quaternion, rigid, vector
from framesafe._kernels.vector import without_overflow
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rotation import Rotation

_ADD, _SUBTRACT = without_overflow(vector.add), without_overflow(vector.subtract)
_IN_FRAME = {"frame": "a.frame"}
_ONE_FRAME = (("a.frame", "b.frame"),)


def _rules() -> dict[tuple[type, str], list[Rule]]:
    rules: dict[tuple[type, str], list[Rule]] = {}
    cls: type
    for cls, owner, kernels, inverse, carried in (
        (Quaternion, Rotation, quaternion, quaternion.conjugate, Vector),
        (DCM, DCM, matrix, matrix.transpose, Vector),
        (Transform, Transform, rigid, rigid.inverse, Point),
    ):
        after = {"source": "b.source", "target": "a.target"}, (("b.target", "a.source"),)
        before = {"source": "a.source", "target": "b.target"}, (("a.target", "b.source"),)
        moved = {"frame": "a.target"}, (("b.frame", "a.source"),)
        rules[owner, "__matmul__"] = [
            Rule((cls, carried), kernels.carry, "ab", carried, *moved),
            Rule((cls, cls), kernels.compose, "ba", cls, *after),
        ]
        moved_back = {"frame": "a.source"}, (("b.frame", "a.target"),)
        rules[owner, "__mul__"] = [
            Rule((cls, carried), kernels.carry_back, "ab", carried, *moved_back),
            Rule((cls, cls), kernels.compose, "ab", cls, *before),
        ]
        rules.setdefault((Transform if cls is Transform else Rotation, "then"), []).append(
            Rule((cls, cls), kernels.compose, "ab", cls, *before)
        )
        swapped = {"source": "a.target", "target": "a.source"}
        rules[cls, "inverse"] = [Rule((cls,), inverse, "a", cls, swapped)]
    for cls, name, other, kernel, result in (
        (Vector, "__add__", Vector, _ADD, Vector),
        (Vector, "__sub__", Vector, _SUBTRACT, Vector),
        (Vector, "cross", Vector, without_overflow(vector.cross), Vector),
        (Point, "__add__", Vector, _ADD, Point),
        (Point, "__sub__", Point, _SUBTRACT, Vector),
        (Point, "__sub__", Vector, _SUBTRACT, Point),
    ):
        rule = Rule((cls, other), kernel, "ab", result, _IN_FRAME, _ONE_FRAME)
        rules.setdefault((cls, name), []).append(rule)
    scaled = Rule((Vector, float), without_overflow(vector.scale), "ab", Vector, _IN_FRAME)
    return rules | {
        (Vector, "__mul__"): [scaled],
        (Vector, "__rmul__"): [scaled],
        (Vector, "__truediv__"): [scaled._replace(kernel=vector.divide)],
        (Vector, "__neg__"): [Rule((Vector,), vector.negate, "a", Vector, _IN_FRAME)],
        (Vector, "unit"): [Rule((Vector,), vector.unit, "a", Vector, _IN_FRAME)],
    }


def install() -> None:
    for cls, name, shape in (
        (Vector, "xyz", (3,)),
        (Point, "xyz", (3,)),
        (Quaternion, "wxyz", (4,)),
        (EulerAngles, "radians", (3,)),
        (DCM, "matrix", (3, 3)),
    ):
        setattr(cls, name, exporting(cls, name, shape))
    for (owner, name), rules in _rules().items():
        setattr(owner, name, shortcut(getattr(owner, name), *rules))
