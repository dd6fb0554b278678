"""Modified Rodrigues parameters."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, final

import attrs
from numpy.typing import ArrayLike

from framesafe._engine.arrays import FloatArray, Shape, export
from framesafe._engine.dispatch import run
from framesafe._frame import A, B, C, D
from framesafe._kernels import rodrigues, vector
from framesafe._values.rotations.rotation import StoredRotation
from framesafe._values.shared.inputs import read_finite, require
from framesafe._values.shared.stored import show
from framesafe._values.shared.tensor_inputs import IF_KEPT
from framesafe.errors import InvalidRotationError


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class ModifiedRodrigues(StoredRotation[A, B]):
    """n tan(t/4), for the turn by t about n that takes the frame `relative_to` to the frame `of`.

    `xyz` has shape `(3,)` or `(..., 3)`. A conversion gives a length of at most 1.

    Examples:
        >>> half_turn = ModifiedRodrigues([0, 0, 1], of=Body, relative_to=World)
        >>> round(half_turn.angle, 4)
        3.1416
    """

    _ARRAY: ClassVar[tuple[str, Shape]] = "xyz", (3,)
    _array_hint: ClassVar[str] = "use .xyz"

    def __init__(self, xyz: ArrayLike, *, of: type[B], relative_to: type[A]) -> None:
        self._start(read_finite(xyz, "xyz", InvalidRotationError, tensors=IF_KEPT), of, relative_to)

    @property
    def xyz(self) -> FloatArray:
        """The parameters, with shape `(*shape, 3)`."""
        return export(self._data, (3,))

    def shadow(self) -> ModifiedRodrigues[A, B]:
        """The other set for the same rotation, -p / |p|^2. It is an error if p is zero."""
        complaint = "the shadow set is infinite for a rotation by zero"
        return self._like(
            require(rodrigues.shadow, complaint, self._data, error=InvalidRotationError)
        )

    def inverse(self) -> ModifiedRodrigues[B, A]:
        """The negated parameters."""
        return ModifiedRodrigues._make(run(vector.negate, self._data), self.target, self.source)

    def __repr__(self) -> str:
        return f"ModifiedRodrigues({show(self._data, (3,))}, {self._frames()})"

    if TYPE_CHECKING:

        def expect(self, source: type[C], target: type[D]) -> ModifiedRodrigues[C, D]: ...
        def retag(self, *, source: type[C], target: type[D]) -> ModifiedRodrigues[C, D]: ...
