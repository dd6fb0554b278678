"""What every representation of a rotation can do."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Protocol, TypeVar, overload

import attrs
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._engine.arrays import Booleans, Data, FloatArray, Numbers, component, export
from framesafe._engine.dispatch import run
from framesafe._engine.linear import carry_many
from framesafe._frame import A, B, C, D, Frame, FrameType, check_frame, label
from framesafe._kernels import matrix, perturbation, powers, quaternion, rotation_vector, twists
from framesafe._kernels.quaternion import carry, carry_back, product
from framesafe._values.geometry.vector import Vector, direction_of, make_vector
from framesafe._values.motion.angular_velocity import AngularVelocity, make_rate
from framesafe._values.motion.rate import Rate
from framesafe._values.rotations import davenport
from framesafe._values.shared.directed import (
    Directed,
    StoredDirected,
    carry_error,
    chain_error,
    check_repeatable,
    expect_frames,
    is_in_target,
    is_reversed,
    origin_error,
    refuse_numbers,
    set_data,
    set_source,
    set_target,
)
from framesafe._values.shared.in_frame import InFrame
from framesafe._values.shared.inputs import read_number, read_tolerance, require
from framesafe._values.shared.stored import new
from framesafe._values.shared.tensor_inputs import if_kept_or_with
from framesafe._values.shared.units import ANGLE, Unit
from framesafe._values.shared.value import Value, check_class, describe, mismatch, no_operator
from framesafe.errors import InvalidTypeError
from framesafe.registry import conversions
from framesafe.sequences._tag import EulerSequence

if TYPE_CHECKING:
    from framesafe._values.motion.twist import Twist
    from framesafe._values.rotations.dcm import DCM
    from framesafe._values.rotations.euler import EulerAngles
    from framesafe._values.rotations.quaternion import Quaternion
    from framesafe._values.rotations.rodrigues import ModifiedRodrigues
    from framesafe._values.rotations.rotation_vector import RotationVector

Seq = TypeVar("Seq", bound=EulerSequence)
R = TypeVar("R", bound="Rotation[Any, Any]")
R_co = TypeVar("R_co", covariant=True)

_routes = conversions._routes


class _HasSequence(Protocol[R_co]):
    """`EulerAngles[Seq]`. Pyright finds the class itself ambiguous while its frames are Any."""

    @property
    def sequence(self) -> type[R_co]: ...


class _FromRotation(Protocol[A, B, R_co]):
    """A class whose generic static method tells checkers what `to` returns."""

    def from_rotation(self, rotation: Rotation[A, B], /) -> R_co: ...


class _Power(Protocol):
    """The type of `**`. On a method, mypy would let `self: Rotation[C, C]` take two frames."""

    @overload
    def __get__(
        self, value: Rotation[C, C], owner: object = None, /
    ) -> Callable[[ArrayLike], Quaternion[C, C]]: ...
    @overload
    def __get__(self, value: object, owner: object = None, /) -> object: ...


@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Rotation(Directed[A, B]):
    """The attitude of the frame `B` relative to `A`. It carries coordinates from `A` to `B`.

    This is the abstract base of all representations. A subclass gains every method here by
    registering one converter to `Quaternion` and one from it.

    Examples:
        >>> world_body = RotationVector([0, 0, 90], of=Body, relative_to=World, degrees=True)
        >>> north = Vector([0, 1, 0], World)
        >>> print(world_body @ north)  # the body faces north
        Vector[Body]: (1, 0, 0)
    """

    _unit: ClassVar[Unit] = ANGLE
    # The node in the registry: the class, or the sequence of Euler angles.
    _kind: ClassVar[type]
    _quaternion: ClassVar[type[Quaternion[Any, Any]]]  # see `_wiring`

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls._kind = cls

    def __init__(self, *, source: type[A], target: type[B]) -> None:
        if type(self) is Rotation:
            raise InvalidTypeError("Rotation is abstract: make a Quaternion, DCM or EulerAngles")
        check_frame(source, "source")
        check_frame(target, "target")
        set_source(self, source)
        set_target(self, target)

    @overload
    def to(self, kind: type[Quaternion[Any, Any]]) -> Quaternion[A, B]: ...
    @overload
    def to(self, kind: type[DCM[Any, Any]]) -> DCM[A, B]: ...
    @overload
    def to(self, kind: type[Seq]) -> EulerAngles[Seq, A, B]: ...
    @overload
    def to(self, kind: type[_HasSequence[Seq]]) -> EulerAngles[Seq, A, B]: ...
    @overload
    def to(self, kind: type[RotationVector[Any, Any]]) -> RotationVector[A, B]: ...
    @overload
    def to(self, kind: type[ModifiedRodrigues[Any, Any]]) -> ModifiedRodrigues[A, B]: ...
    @overload
    def to(self, kind: _FromRotation[A, B, R]) -> R: ...
    @overload
    def to(self, kind: type[Rotation[Any, Any]]) -> Rotation[A, B]: ...
    def to(self, kind: Any) -> object:
        """The same rotation as a `Quaternion`, a `DCM`, Euler angles such as `RPY`, and so on.

        Examples:
            >>> q = Quaternion(xyzw=[0, 0, 0.6, 0.8], of=Body, relative_to=World)
            >>> print(q.to(sequences.RPY))  # pass the sequence, not EulerAngles
            EulerAngles[ExtrinsicXYZ, World, Body]: (roll=0, pitch=0, yaw=73.7398) deg
        """
        try:
            route = _routes[self._kind][kind]
        except (KeyError, TypeError):
            route = conversions._route(self._kind, kind)
        return route(self)

    @overload
    def __matmul__(self, other: Rotation[C, A]) -> Quaternion[C, B]: ...
    @overload
    def __matmul__(self, other: Vector[A]) -> Vector[B]: ...
    @overload
    def __matmul__(self, other: AngularVelocity[C, D, A]) -> AngularVelocity[C, D, B]: ...
    def __matmul__(self, other: object) -> object:
        """`second @ first` composes; `rotation @ vector` gives the vector in the target frame.

        Examples:
            >>> world_body = RotationVector([0, 0, 90], of=Body, relative_to=World, degrees=True)
            >>> print(world_body @ Vector([1, 0, 0], World))  # east is on the body's right
            Vector[Body]: (0, -1, 0)
        """
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if isinstance(other, Rotation):
            if other.target is not self.source:
                raise chain_error(other, self, "@")
            p, q = other._wxyz(), self._wxyz()
            value = new(Rotation._quaternion)
            if type(p) is tuple and type(q) is tuple:
                set_data(value, product(p, q, True))
            else:
                set_data(value, run(quaternion.compose, p, q))
            set_source(value, other.source)
            set_target(value, self.target)
            return value
        if isinstance(other, Vector):
            if other.frame is not self.source:
                raise carry_error(self, other, other.frame)
            return make_vector(self._carry(other._data), self.target)
        if isinstance(other, AngularVelocity):
            if other.expressed_in is not self.source:
                raise carry_error(self, other, other.expressed_in)
            return make_rate(self._carry(other._data), other.relative_to, other.of, self.target)
        if isinstance(other, Value) and not hasattr(other, "__rmatmul__"):
            raise origin_error(self, other)
        return NotImplemented

    @overload
    def __mul__(self, other: Rotation[B, C]) -> Quaternion[A, C]: ...
    @overload
    def __mul__(self, other: Vector[B]) -> Vector[A]: ...
    @overload
    def __mul__(self, other: AngularVelocity[C, D, B]) -> AngularVelocity[C, D, A]: ...
    @overload
    def __mul__(self, other: Twist[C, D, B]) -> Twist[C, D, A]: ...
    def __mul__(self, other: object) -> object:
        """The product of robotics: `a_b * b_c` is `a_c`, and `a_b * vector_b` is `vector_a`.

        Examples:
            >>> world_body = RotationVector([0, 0, 90], of=Body, relative_to=World, degrees=True)
            >>> body_camera = frames.axis_change(Body, Camera)
            >>> print(world_body * body_camera * Vector([0, 0, 1], Camera))  # it looks north
            Vector[World]: (0, 1, 0)
        """
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if isinstance(other, Rotation):
            if other.source is not self.target:
                raise chain_error(self, other, "*")
            p, q = self._wxyz(), other._wxyz()
            value = new(Rotation._quaternion)
            if type(p) is tuple and type(q) is tuple:
                set_data(value, product(p, q, True))
            else:
                set_data(value, run(quaternion.compose, p, q))
            set_source(value, self.source)
            set_target(value, other.target)
            return value
        if isinstance(other, Vector):
            if other.frame is not self.target:
                raise carry_error(self, other, other.frame, "*")
            return make_vector(self._carry_back(other._data), self.source)
        if isinstance(other, Rate):
            if other.expressed_in is not self.target:
                raise carry_error(self, other, other.expressed_in, "*")
            if isinstance(other, AngularVelocity):
                data = self._carry_back(other._data)
            else:
                data = run(twists.carry, run(quaternion.conjugate, self._wxyz()), other._data)
            return other._make(data, other.relative_to, other.of, self.source)
        if isinstance(other, InFrame | Directed):
            raise origin_error(self, other)
        refuse_numbers(self, other)
        return NotImplemented

    def then(self, other: Rotation[B, C]) -> Quaternion[A, C]:
        """This rotation followed by `other`: the same as `self * other` and `other @ self`."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if not (isinstance(other, Rotation) and other.source is self.target):
            check_class(other, Rotation, "other")
            raise chain_error(self, other)
        return other @ self

    @overload
    def as_matrix(self, *, source: type[A], target: type[B]) -> FloatArray: ...
    @overload
    def as_matrix(self, *, source: type[B], target: type[A]) -> FloatArray: ...
    def as_matrix(self, *, source: type[Frame], target: type[Frame]) -> FloatArray:
        """The matrix M with `x_target = M x_source`, with shape `(*shape, 3, 3)`.

        Name the two frames in either order.

        Examples:
            >>> q = Quaternion(xyzw=[0, 0, 0.6, 0.8], of=Body, relative_to=World)
            >>> R_world_body = q.as_matrix(source=Body, target=World)
            >>> R_world_body[:, 0]  # the body's x axis, in the world
            array([0.28, 0.96, 0.  ])
        """
        entries = self._entries()
        is_back = is_reversed(self, source, target, "source", "target")
        return entries.swapaxes(-1, -2) if is_back else entries

    def inverse(self) -> Rotation[B, A]:
        """The attitude of the source relative to the target, in the same representation."""
        data = run(quaternion.conjugate, self._wxyz())
        result: Rotation[B, A] = Rotation._quaternion._make(data, self.target, self.source).to(
            self._kind
        )
        return result

    def plus(self, turn: Vector[B] | Vector[A]) -> Quaternion[A, B]:
        """The attitude after the target turns further by the rotation vector `turn`, in radians.

        `turn` is in the target for a local error, or in the source for a global error. If the
        source and the target are the same frame, the error is local.

        Examples:
            >>> north = RotationVector([0, 0, 90], of=Body, relative_to=World, degrees=True)
            >>> north.plus(Vector([0.1, 0, 0], Body)).to(sequences.RPY).radians  # a roll
            array([0.1   , 0.    , 1.5708])
            >>> north.plus(Vector([0.1, 0, 0], World)).to(sequences.RPY).radians  # a pitch
            array([ 0.    , -0.1   ,  1.5708])
        """
        if not isinstance(turn, Vector):
            raise InvalidTypeError(
                f"turn must be a Vector, not {describe(turn)}. To turn at a rate, use "
                "kinematics.step; to follow with a rotation, use then()"
            )
        local = turn.frame is self.target or is_in_target(self, turn.frame, turn, "a turn of")
        kernel = rotation_vector.advance if local else perturbation.advance_in_source
        data = run(kernel, self._wxyz(), turn._data)
        return Rotation._quaternion._make(data, self.source, self.target)

    def minus(self, other: Rotation[A, B]) -> Vector[B]:
        """The shortest turn from `other` to this attitude, in the target and in radians.

        `b.plus(a.minus(b))` is `a`.

        Examples:
            >>> old, new = RotationVector([[0, 0, 0.1], [0, 0, 0.3]], of=Body, relative_to=World)
            >>> print(new.minus(old))
            Vector[Body]: (0, 0, 0.2)
        """
        check_class(other, Rotation, "other")
        expect_frames(other, self.source, self.target)
        return make_vector(run(rotation_vector.between, other._wxyz(), self._wxyz()), self.target)

    def power(self, exponent: ArrayLike, *, of: type[C]) -> Quaternion[A, C]:
        """The turn about the same axis by `exponent` times the angle.

        The result ends in a new frame. Name it with `of`. For the same body at another time, you
        may name the target. If the source and the target are the same frame, you can write
        `rotation ** exponent`.

        The short turn is multiplied, which is at most pi. `exponent` broadcasts.

        Examples:
            >>> turn = RotationVector([0, 0, 270], of=Body, relative_to=World, degrees=True)
            >>> print(turn.power(0.5, of=Camera).to(RotationVector))  # half of -90 degrees
            RotationVector[World, Camera]: (0, 0, -45) deg
        """
        check_frame(of, "of")
        q = self._wxyz()
        times = read_number(exponent, "exponent", tensors=if_kept_or_with(q))
        data = require(powers.of_rotation, "the power overflows", q, times)
        return Rotation._quaternion._make(data, self.source, of)

    if TYPE_CHECKING:
        __pow__: ClassVar[_Power]
    else:
        __add__ = no_operator("+", "for a further turn, use plus(vector); to compose, use * or @")
        __sub__ = no_operator("-", "for the turn between two attitudes, use minus() or angle_to()")

        def __pow__(self, exponent: ArrayLike) -> Quaternion[A, B]:
            """The same as `power`, if the source and the target are the same frame."""
            check_repeatable(self)
            return self.power(exponent, of=self.target)

    @overload
    def swing_twist(
        self, axis: Vector[B], *, via: type[C]
    ) -> tuple[Quaternion[A, C], Quaternion[C, B]]: ...
    @overload
    def swing_twist(
        self, axis: Vector[A], *, via: type[C]
    ) -> tuple[Quaternion[C, B], Quaternion[A, C]]: ...
    def swing_twist(self, axis: Vector[Any], *, via: type[Frame]) -> object:
        """`(swing, twist)`: a turn about a line perpendicular to `axis`, and a turn about `axis`.

        `via` is the frame between the two turns. The frame of `axis` gives their order:

        - In the target, as along a limb, this rotation is `swing * twist`. This also holds if the
          source and the target are the same frame.
        - In the source, as the vertical, it is `twist * swing`: a heading, and then a tilt.

        If the swing is a half turn, any twist fits, and the twist is set to 0.
        """
        check_class(axis, Vector, "axis")
        check_frame(via, "via")
        make, q = Rotation._quaternion._make, self._wxyz()
        twist = run(quaternion.twist_about, q, direction_of(axis))
        untwist = run(quaternion.conjugate, twist)
        if is_in_target(self, axis.frame, axis, "the axis of"):
            swing = run(quaternion.compose, q, untwist)
            return make(swing, self.source, via), make(twist, via, self.target)
        swing = run(quaternion.compose, untwist, q)
        return make(swing, via, self.target), make(twist, self.source, via)

    def davenport_angles(
        self,
        axes: Vector[A] | Iterable[Vector[A]],
        *,
        order: Literal["extrinsic", "intrinsic"],
        degrees: bool = False,
    ) -> FloatArray:
        """The angles about three `axes` from which `Quaternion.from_davenport` gives this attitude.

        The outer angles are in [-pi, pi]. The middle angle lies between two gimbal locks, in a
        range of pi that includes zero. At a lock, the first extrinsic angle is 0, and so is the
        last intrinsic angle.
        """
        axes = davenport.read_axes(axes)
        if axes.frame is not self.source:
            raise mismatch(
                f"the axes of {describe(self)} must be in {label(self.source)}, as they lie "
                f"before any turn, not {describe(axes)}",
                self,
                axes,
            )
        return davenport.from_wxyz(self._wxyz(), axes, order, degrees)

    @property
    def angle(self) -> Numbers:
        """The size of the turn, in radians in [0, pi]."""
        return component(run(quaternion.angle, self._wxyz()), 0)

    @property
    def axis(self) -> FloatArray:
        """The unit axis that goes with `angle`; x where there is no turn.

        Its coordinates are the same in the source and in the target.
        """
        return export(run(quaternion.axis, self._wxyz()), (3,))

    def angle_to(self, other: Rotation[A, B]) -> Numbers:
        """The angle between two attitudes of the same frames, in radians in [0, pi]."""
        check_class(other, Rotation, "other")
        expect_frames(other, self.source, self.target)
        return component(run(quaternion.angle_between, self._wxyz(), other._wxyz()), 0)

    def isclose(self, other: Rotation[A, B], *, atol: float = 1e-9) -> Booleans:
        """Whether the two are within `atol` radians as rotations, item by item."""
        return self.angle_to(other) <= read_tolerance(atol, "atol", ANGLE)

    if TYPE_CHECKING:

        def expect(self, source: type[C], target: type[D]) -> Rotation[C, D]: ...
        def retag(self, *, source: type[C], target: type[D]) -> Rotation[C, D]: ...

    def _erased(self) -> Rotation[Any, Any]:
        """This rotation, with the type that the registry gives to its results."""
        return self

    def _wxyz(self) -> Data:
        converted: Quaternion[A, B] = self.to(Rotation._quaternion)
        return converted._data

    def _carry(self, xyz: Data) -> Data:
        q = self._wxyz()
        if not isinstance(q, tuple):
            return run(carry, q, xyz)
        return (
            carry(q, xyz) if isinstance(xyz, tuple) else carry_many(matrix.from_quaternion(q), xyz)
        )

    def _carry_back(self, xyz: Data) -> Data:
        q = self._wxyz()
        if not isinstance(q, tuple):
            return run(carry_back, q, xyz)
        if isinstance(xyz, tuple):
            return carry_back(q, xyz)
        return carry_many(matrix.transpose(matrix.from_quaternion(q)), xyz)

    def _entries(self) -> FloatArray:
        """The direction cosine matrix."""
        return export(run(matrix.from_quaternion, self._wxyz()), (3, 3))

    def _towards(self, other: Self, fraction: Data) -> Self:
        data = run(quaternion.slerp, self._wxyz(), other._wxyz(), fraction)
        return Rotation._like(self, data)

    def _numbers(self) -> Data:
        return self._wxyz()

    def _like(self, data: Data) -> Self:
        kind: Any = self._kind  # known only at run time
        result: Self = Rotation._quaternion._make(data, self.source, self.target).to(kind)
        return result


@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class StoredRotation(StoredDirected[A, B], Rotation[A, B]):
    """The base of the built-in representations."""

    _takes_tensors: ClassVar[bool] = True

    @classmethod
    def _from_array(cls, array: ArrayLike, /, *tags: Any) -> Self:
        constructor: Callable[..., Self] = cls
        *sequence, source, target = tags
        return constructor(*sequence, array, of=target, relative_to=source)

    def _start(self, data: Data, of: type[B], relative_to: type[A]) -> None:
        if type(of) is not FrameType or of is Frame:
            check_frame(of, "of")
        if type(relative_to) is not FrameType or relative_to is Frame:
            check_frame(relative_to, "relative_to")
        set_data(self, data)
        set_source(self, relative_to)
        set_target(self, of)

    def _frames(self) -> str:
        return f"of={label(self.target)}, relative_to={label(self.source)}"
