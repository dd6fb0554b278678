"""Angular velocities."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, final, overload

import attrs
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._engine.arrays import Booleans, Data, FloatArray, Numbers, export
from framesafe._engine.dispatch import run
from framesafe._frame import A, B, C, D, E, F, label
from framesafe._kernels import vector
from framesafe._values.geometry.vector import CROSS, Vector, make_vector
from framesafe._values.motion.rate import (
    Rate,
    check_frames,
    check_own,
    set_data,
    set_expressed_in,
    set_of,
    set_relative_to,
)
from framesafe._values.shared.components import XYZ
from framesafe._values.shared.inputs import read_finite, require
from framesafe._values.shared.scalable import ADD, OVERFLOW, SUBTRACT
from framesafe._values.shared.stored import show
from framesafe._values.shared.tensor_inputs import IF_KEPT
from framesafe._values.shared.units import RATE, Unit
from framesafe._values.shared.value import (
    Value,
    check_class,
    describe,
    mismatch,
    refuse_value,
)
from framesafe.errors import InvalidTypeError, InvalidValueError

if TYPE_CHECKING:
    from framesafe._values.geometry.transform import Transform
    from framesafe._values.linear.matrix import Matrix
    from framesafe._values.rotations.rotation import Rotation


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class AngularVelocity(XYZ, Rate[A, B, E]):
    """How fast the frame `B` turns relative to `A`, in the coordinates of `E`.

    `xyz` has shape `(3,)` or `(..., 3)`, and is in radians per second unless `degrees=True`. A gyro
    measures `AngularVelocity[World, Body, Body]`. `rotation @ rate` changes `E`.

    Rates that chain add up: `[A, B, E] + [B, C, E]` is `[A, C, E]`. Adding or subtracting a
    `Vector[E]` keeps the frames.

    Examples:
        >>> gyro = AngularVelocity([0, 0, 0.75], of=Body, relative_to=World, expressed_in=Body)
        >>> bias = Vector([0, 0, 0.25], Body)  # a bias is a vector, not a rate
        >>> (gyro - bias).xyz
        array([0. , 0. , 0.5])
    """

    _unit: ClassVar[Unit] = RATE

    def __init__(
        self,
        xyz: ArrayLike,
        *,
        of: type[B],
        relative_to: type[A],
        expressed_in: type[E],
        degrees: bool = False,
    ) -> None:
        check_frames(relative_to, of, expressed_in)
        if isinstance(xyz, Value):
            refuse_value(xyz, AngularVelocity)
        set_data(self, read_finite(xyz, "xyz", InvalidValueError, degrees, (3,), RATE, IF_KEPT))
        set_relative_to(self, relative_to)
        set_of(self, of)
        set_expressed_in(self, expressed_in)

    @classmethod
    def _from_array(cls, array: ArrayLike, /, *tags: Any) -> Self:
        return cls(array, relative_to=tags[0], of=tags[1], expressed_in=tags[2])

    @staticmethod
    def from_vector(
        vector: Vector[F], *, of: type[D], relative_to: type[C]
    ) -> AngularVelocity[C, D, F]:
        """The rate with the components of `vector`, in radians per second and in its frame."""
        check_class(vector, Vector, "vector")
        check_frames(relative_to, of, vector.frame)
        return make_rate(vector._data, relative_to, of, vector.frame)

    @property
    def degrees(self) -> FloatArray:
        """The components in degrees per second."""
        return export(run(vector.in_degrees, self._data), (3,))

    @property
    def vector(self) -> Vector[E]:
        """The components as a plain vector, which no longer says what turns."""
        return make_vector(self._data, self.expressed_in)

    @property
    def norm(self) -> Numbers:
        """The speed of the turn in radians per second."""
        return self.vector.norm

    @property
    def cross_matrix(self) -> Matrix[E, E]:
        """`[w]x` with its frame: `rate.cross_matrix @ arm` is `rate.cross(arm)`."""
        return self.vector.cross_matrix

    def inverse(self) -> AngularVelocity[B, A, E]:
        """The rate of `A` relative to `B`, in the same coordinates."""
        return make_rate(
            run(vector.negate, self._data), self.of, self.relative_to, self.expressed_in
        )

    @overload
    def __add__(self, other: AngularVelocity[B, C, E]) -> AngularVelocity[A, C, E]: ...
    @overload
    def __add__(self, other: Vector[E]) -> AngularVelocity[A, B, E]: ...
    def __add__(self, other: AngularVelocity[B, C, E] | Vector[E]) -> object:
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if isinstance(other, Vector):
            return self.plus(other)
        if not isinstance(other, AngularVelocity):
            return NotImplemented
        if other.expressed_in is not self.expressed_in:
            reason = "they are expressed in different frames"
        elif other._tags() == self._tags() and other.relative_to is not self.of:
            reason = "+ chains rates. To average samples, use mean() on their .vector, or Series.at"
        elif other.relative_to is not self.of:
            reason = f"the second must be relative to {label(self.of)}"
            if other._tags()[1] is self.relative_to:
                reason += ". It would fit if you swap the two"
            elif other._tags()[1] is self.of:
                reason += ". Its inverse() would fit"
        else:
            data = require(ADD, OVERFLOW, self._data, other._data)
            return make_rate(data, self.relative_to, other.of, self.expressed_in)
        raise mismatch(f"cannot add {describe(self)} and {describe(other)}: {reason}", self, other)

    def __sub__(self, other: Vector[E]) -> AngularVelocity[A, B, E]:
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if isinstance(other, Vector):
            return self.minus_bias(other)
        if isinstance(other, AngularVelocity):
            raise InvalidTypeError(
                f"there is no {describe(self)} - {describe(other)}. To compare two rates, write "
                "a.vector - b.vector. To take off a bias, write rate - bias.vector"
            )
        return NotImplemented

    def then(
        self: AngularVelocity[A, D, D], mount: Rotation[D, C] | Transform[D, C]
    ) -> AngularVelocity[A, C, C]:
        """The rate of a frame that is fixed to `B`, in its own axes: what a gyro there reads."""
        if not (isinstance(mount, Value) and hasattr(mount, "_carry")):  # both come after rates
            raise InvalidTypeError(f"mount must be a Rotation or Transform, not {describe(mount)}")
        check_own(self, mount.source, mount, "rate")
        return make_rate((mount @ self)._data, self.relative_to, mount.target, mount.target)

    def minus_bias(self, bias: Vector[E]) -> AngularVelocity[A, B, E]:
        """The rate minus a sensor's `bias` in radians per second: the same as `rate - bias`."""
        return self._like(
            require(SUBTRACT, OVERFLOW, self._data, self._require_same_frame(bias, "bias"))
        )

    def plus(self, correction: Vector[E]) -> AngularVelocity[A, B, E]:
        """The rate plus a `correction` in radians per second: the same as `rate + correction`.

        Examples:
            >>> gyro = AngularVelocity([0, 0, 0.5], of=Body, relative_to=World, expressed_in=Body)
            >>> (gyro + Vector([0.1, 0, 0], Body)).xyz
            array([0.1, 0. , 0.5])
        """
        return self._like(
            require(ADD, OVERFLOW, self._data, self._require_same_frame(correction, "correction"))
        )

    def cross(self, arm: Vector[E]) -> Vector[E]:
        """The velocity that the turn gives to the tip of `arm`."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        data = require(CROSS, OVERFLOW, self._data, self._require_same_frame(arm, "arm"))
        return make_vector(data, self.expressed_in)

    def isclose(self, other: AngularVelocity[A, B, E], *, atol: float = 1e-9) -> Booleans:
        """Whether the two differ by at most `atol` radians per second, item by item."""
        check_class(other, AngularVelocity, "other")
        other.expect(self.relative_to, self.of, self.expressed_in)
        return self._within(other._data, atol)

    def _require_same_frame(self, other: Vector[E], what: str) -> Data:
        check_class(other, Vector, what)
        if other.frame is not self.expressed_in:
            raise mismatch(
                f"{describe(self)} is expressed in {label(self.expressed_in)}, "
                f"but the {what} is {describe(other)}",
                self,
                other,
            )
        return other._data

    def __repr__(self) -> str:
        return (
            f"AngularVelocity({show(self._data, (3,))}, of={label(self.of)}, "
            f"relative_to={label(self.relative_to)}, expressed_in={label(self.expressed_in)})"
        )

    if TYPE_CHECKING:

        def expect(
            self, relative_to: type[C], of: type[D], expressed_in: type[F]
        ) -> AngularVelocity[C, D, F]: ...
        def retag(
            self, *, of: type[D], relative_to: type[C], expressed_in: type[F]
        ) -> AngularVelocity[C, D, F]: ...


make_rate = AngularVelocity._make
