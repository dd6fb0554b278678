"""Reads the numbers of a pose from a dual quaternion."""

from framesafe._engine.arrays import Data, at_index, item_at
from framesafe._engine.dispatch import attempt, first_refused, run
from framesafe._kernels import dual, quaternion, rigid
from framesafe._remedies import NORMALIZE, Advice, Message
from framesafe._values.rotations.quaternion import unit_wxyz
from framesafe._values.shared.inputs import require
from framesafe.errors import InvalidRotationError


def pose_numbers(raw: Data, order: str, normalize: bool) -> Data:
    """From eight unchecked components, each four of them in `order`."""
    real, rest = raw[:4], raw[4:]
    q = unit_wxyz(real, order, normalize, "the real part")
    if order == "xyzw":
        rest = run(quaternion.scalar_first, rest)
    complaint = "the dual part must give a finite position"
    p = require(dual.shift, complaint, q, real, rest, error=InvalidRotationError)
    position = p[1:] if normalize else attempt(dual.pure, p)
    if position is None:
        index = first_refused(dual.pure, p)
        cause = (
            f"the dual quaternion {order}={list(item_at(raw, index))}{at_index(index)} is no pose: "
            f"the scalar product of its two parts is {item_at(p, index)[0] / 2:.3g}, not 0. The "
            "real part must come first"
        )
        advice = Advice(". To drop that product, pass ", NORMALIZE)
        raise InvalidRotationError(Message(cause, advice))
    return run(rigid.join, q, position)
