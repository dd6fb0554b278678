"""The Jacobians of the exponential of rotations."""

from framesafe._engine.dispatch import run
from framesafe._frame import F
from framesafe._kernels import perturbation
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import Matrix, matrix_from_data
from framesafe._values.shared.value import check_numpy_value


def right_jacobian(turn: Vector[F]) -> Matrix[F, F]:
    """The right Jacobian of SO(3): J with `exp(turn + d) = exp(turn) exp(J d)`, for small `d`.

    Use it if `turn` is in the target of an attitude `r`. Then `r.plus(turn + d)` is
    `r.plus(turn).plus(J @ d)`, to first order. J has no inverse at one or more whole turns.
    """
    check_numpy_value(turn, Vector, "turn")
    return matrix_from_data(run(perturbation.right_jacobian, turn._data), turn.frame, turn.frame)


def left_jacobian(turn: Vector[F]) -> Matrix[F, F]:
    """The left Jacobian of SO(3): J with `exp(turn + d) = exp(J d) exp(turn)`, for small `d`.

    Use it if `turn` is in the source of an attitude `r`. Then `r.plus(turn + d)` is
    `r.plus(turn).plus(J @ d)`, to first order. J is the transpose of the right Jacobian.
    """
    check_numpy_value(turn, Vector, "turn")
    return matrix_from_data(run(perturbation.left_jacobian, turn._data), turn.frame, turn.frame)
