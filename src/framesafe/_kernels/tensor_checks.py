"""How the checks of numbers differ on tensors."""

from itertools import permutations
from math import inf

from framesafe._kernels import matrix, quaternion, vector
from framesafe._kernels.elementary import safe_scale
from framesafe._kernels.primitives import Checked, Item, where
from framesafe._kernels.stand_ins import positive_root, stands_in_for

# Eight times the spacing of bfloat16 at 1. The usual tolerance is about one such step.
_ROUNDING = 2.0**-4
# More stand-ins, for numbers that came in as bfloat16.
FOR_BFLOAT16: dict[int, object] = {
    id(quaternion.ROUNDING): _ROUNDING,
    id(quaternion._SHORTEST): (1.0 - _ROUNDING) ** 2,
    id(quaternion._LONGEST): (1.0 + _ROUNDING) ** 2,
}
# The numbers of a refused item are set to zero, lest they overflow. These kernels give no number
# above 1 in any case, and are spared that step.
BOUNDED = {vector.unit, *[matrix.from_two_axes(*rows) for rows in permutations(range(3), 2)]}


def _unit_above(v: Item, shortest: float) -> Checked:
    """One guard serves the root and the quotient. In PyTorch, a guard costs several products."""
    squared = vector.dot(v, v)[0]
    accepted = (squared > shortest * shortest) & (squared < inf)
    length = positive_root(where(accepted, squared, 1.0))
    return tuple([x / length for x in v]), accepted


@stands_in_for(vector.unit)
def unit(v: Item) -> Checked:
    return _unit_above(vector.scale(v, (safe_scale(v),)), 0.0)


@stands_in_for(matrix.perpendicular)
def perpendicular(first: Item, second: Item) -> Checked:
    """Here the length is that of the normal, and its square can neither overflow nor vanish."""
    return _unit_above(vector.cross(vector.cross(first, second), first), vector.PARALLEL)
