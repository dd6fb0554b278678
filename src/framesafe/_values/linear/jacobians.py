"""The Jacobians of the exponential of rotations."""

from framesafe._engine.dispatch import run
from framesafe._frame import F
from framesafe._kernels import perturbation
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import Matrix, matrix_from_data
from framesafe._values.shared.value import check_numpy_value


def right_jacobian(turn: Vector[F]) -> Matrix[F, F]:
    """J with `r.plus(turn + d)` equal to `r.plus(turn).plus(J @ d)`, to first order in `d`.

    That is for a `turn` in the target of `r`. J has no inverse at a whole number of turns.
    """
    check_numpy_value(turn, Vector, "turn")
    return matrix_from_data(run(perturbation.right_jacobian, turn._data), turn.frame, turn.frame)


def left_jacobian(turn: Vector[F]) -> Matrix[F, F]:
    """J with `r.plus(turn + d)` equal to `r.plus(turn).plus(J @ d)`, to first order in `d`.

    That is for a `turn` in the source of `r`. J is the transpose of the right Jacobian.
    """
    check_numpy_value(turn, Vector, "turn")
    return matrix_from_data(run(perturbation.left_jacobian, turn._data), turn.frame, turn.frame)
