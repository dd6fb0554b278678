"""Euler angles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, Generic, final

import attrs
from numpy.typing import ArrayLike
from typing_extensions import TypeVar

from framesafe._engine.arrays import (
    Booleans,
    Data,
    FloatArray,
    Numbers,
    Shape,
    component,
    export,
    freeze,
)
from framesafe._engine.dispatch import run
from framesafe._frame import C, D, Frame
from framesafe._kernels import euler, vector
from framesafe._values.rotations.continuity import continuous
from framesafe._values.rotations.rotation import Seq, StoredRotation
from framesafe._values.shared.inputs import read_finite
from framesafe._values.shared.stored import setter, show
from framesafe._values.shared.tensor_inputs import IF_KEPT
from framesafe._values.shared.units import ANGLE
from framesafe.errors import InvalidRotationError, UnavailableAttributeError
from framesafe.sequences import RPY, YPR
from framesafe.sequences._tag import EulerSequence, check_sequence

# The defaults let `to` take `EulerAngles[RPY]`.
A = TypeVar("A", bound=Frame, default=Any)
B = TypeVar("B", bound=Frame, default=Any)


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class EulerAngles(StoredRotation[A, B], Generic[Seq, A, B]):
    """Three turns that take the frame `relative_to` to the frame `of`.

    `sequence` is a tag from `framesafe.sequences`. `angles` has shape `(3,)` or `(..., 3)`, in the
    order of the tag's letters. The angles are kept as given, and `wrapped` brings them into range.

    A conversion gives outer angles in [-pi, pi]. The middle angle is in [-pi/2, pi/2], or in
    [0, pi] if an axis repeats. At gimbal lock, the first angle of an extrinsic sequence is 0, and
    so is the last angle of an intrinsic sequence.

    Examples:
        >>> from framesafe.sequences import RPY, YPR
        >>> angles = EulerAngles(RPY, [10, 20, 30], of=Body, relative_to=World, degrees=True)
        >>> angles.to(YPR).degrees  # the same attitude, with the yaw first
        array([30., 20., 10.])
    """

    sequence: type[Seq] = attrs.field(init=False)
    """The tag that gives the axes and their order."""

    _TAGS: ClassVar[tuple[str, ...]] = ("sequence", "source", "target")
    _ARRAY: ClassVar[tuple[str, Shape]] = "radians", (3,)
    _array_hint: ClassVar[str] = "use .radians or .degrees"

    def __init__(
        self,
        sequence: type[Seq],
        angles: ArrayLike,
        *,
        of: type[B],
        relative_to: type[A],
        degrees: bool = False,
    ) -> None:
        if type(sequence) is not type or sequence.__base__ is not EulerSequence:
            check_sequence(sequence)
        data = read_finite(angles, "angles", InvalidRotationError, degrees, (3,), ANGLE, IF_KEPT)
        self._start(data, of, relative_to)
        set_sequence(self, sequence)

    def _like(self, data: Data) -> EulerAngles[Seq, A, B]:
        angles = self._make(data, self.source, self.target)
        set_sequence(angles, self.sequence)
        return angles

    def _tags(self) -> tuple[type, ...]:
        return self.sequence, self.source, self.target

    @property
    def radians(self) -> FloatArray:
        """The angles in the order of the sequence, with shape `(*shape, 3)`."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        return export(self._data, (3,))

    @property
    def degrees(self) -> FloatArray:
        """The angles in degrees."""
        return export(run(vector.in_degrees, self._data), (3,))

    @property
    def is_singular(self) -> Booleans:
        """Whether the angles are at gimbal lock, to within rounding."""
        return component(run(euler.singular(self.sequence._axis_order), self._data), 0) > 0.0

    @property
    def roll(self: EulerAngles[RPY, A, B] | EulerAngles[YPR, A, B]) -> Numbers:
        """The turn about x in radians. For `RPY` and `YPR` only."""
        return self._named_angle("roll", 0)

    @property
    def pitch(self: EulerAngles[RPY, A, B] | EulerAngles[YPR, A, B]) -> Numbers:
        """The turn about y in radians. For `RPY` and `YPR` only."""
        return self._named_angle("pitch", 1)

    @property
    def yaw(self: EulerAngles[RPY, A, B] | EulerAngles[YPR, A, B]) -> Numbers:
        """The turn about z in radians. For `RPY` and `YPR` only."""
        return self._named_angle("yaw", 2)

    def wrapped(self, positive: bool = False) -> EulerAngles[Seq, A, B]:
        """The same rotation with the angles in the ranges that a conversion gives.

        With `positive`, the outer angles are in [0, 2 pi), as for a compass heading.
        """
        return self._like(run(euler.wrapped(self.sequence._axis_order, bool(positive)), self._data))

    def unwrapped(self) -> EulerAngles[Seq, A, B]:
        """The same rotations, with angles that are continuous along the first axis.

        Yaw continues past 180 degrees, and pitch past 90. Samples should be well under a quarter
        turn apart. The first item keeps its angles, unless it is at gimbal lock.

        At gimbal lock (within 1e-12 rad), only the sum or difference of the outer angles counts.
        The neighbours then decide how it is shared. On a finely sampled path close to the lock, the
        outer angles really swing by nearly half a turn. Only another sequence avoids this.
        """
        if isinstance(self._data, tuple) or not self._data.size:
            return self
        return self._like(freeze(continuous(self._data, self.sequence._axis_order)))

    def _named_angle(self, name: str, index: int) -> Numbers:
        if self.sequence not in (RPY, YPR):
            raise UnavailableAttributeError(
                f"{self.sequence.__name__} angles have no {name}: convert them with .to(RPY)"
            )
        return component(self._data, 2 - index if self.sequence._axis_order.reverse else index)

    def __repr__(self) -> str:
        return f"EulerAngles({self.sequence.__name__}, {show(self._data, (3,))}, {self._frames()})"

    if TYPE_CHECKING:

        def inverse(self) -> EulerAngles[Seq, B, A]: ...
        def expect(self, source: type[C], target: type[D]) -> EulerAngles[Seq, C, D]: ...
        def retag(self, *, source: type[C], target: type[D]) -> EulerAngles[Seq, C, D]: ...


set_sequence = setter(EulerAngles, "sequence")
