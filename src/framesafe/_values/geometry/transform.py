"""Poses."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, TypeVar, final, overload

import attrs
import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._declaring.signatures import hide_catch_all
from framesafe._engine import switch
from framesafe._engine.arrays import Booleans, Data, FloatArray, Shape, export
from framesafe._engine.dispatch import run
from framesafe._engine.linear import carry_many
from framesafe._frame import A, B, C, D, Frame, check_frame, label
from framesafe._kernels import dual, perturbation, powers, rigid, vector
from framesafe._kernels import matrix as matrices
from framesafe._values.geometry.dual import pose_numbers
from framesafe._values.geometry.homogeneous import read_matrix
from framesafe._values.geometry.point import Point, make_point
from framesafe._values.geometry.vector import Vector, make_vector
from framesafe._values.linear.displacement import Displacement, make_displacement
from framesafe._values.linear.matrix import Matrix, matrix_from_data
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.rate import Rate
from framesafe._values.rotations.axes import looking_along
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.quaternion import Quaternion, make_quaternion
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.components import read_ordered
from framesafe._values.shared.composite import Composite, PartSpec
from framesafe._values.shared.coordinates import Coordinates
from framesafe._values.shared.directed import (
    StoredDirected,
    carry_error,
    chain_error,
    check_repeatable,
    expect_frames,
    is_reversed,
    origin_error,
    refuse_numbers,
    set_data,
    set_source,
    set_target,
)
from framesafe._values.shared.in_frame import InFrame
from framesafe._values.shared.inputs import (
    read_number,
    read_tolerance,
    require,
)
from framesafe._values.shared.scalable import OVERFLOW
from framesafe._values.shared.tensor_inputs import IF_KEPT, if_kept_or_with
from framesafe._values.shared.units import ANGLE, METRES
from framesafe._values.shared.value import (
    check_class,
    describe,
    mismatch,
    no_operator,
    refuse_tensors,
)
from framesafe.errors import InvalidRotationError, InvalidTypeError

if TYPE_CHECKING:
    from framesafe._values.motion.inertia import Inertia
    from framesafe._values.motion.wrench import Wrench

_ADJOINT = vector.without_overflow(perturbation.adjoint)
_BETWEEN = vector.without_overflow(perturbation.displacement_between)
_DISPLACE = vector.without_overflow(perturbation.displace)

R = TypeVar("R")
R_co = TypeVar("R_co", covariant=True)


class _Follower(Protocol[A, B, R_co]):
    """A richer kind of pose, which knows how to come after a plain one."""

    def _after(self, first: Transform[A, B], operator: str, /) -> R_co: ...


class _Power(Protocol):
    """The type of `**`, which is written as for rotations."""

    @overload
    def __get__(
        self, value: Transform[C, C], owner: object = None, /
    ) -> Callable[[ArrayLike], Transform[C, C]]: ...
    @overload
    def __get__(self, value: object, owner: object = None, /) -> object: ...


def _check_start(rotation: Rotation[A, B], offset: Coordinates[A], what: str) -> None:
    if offset.frame is not rotation.source:
        raise mismatch(
            f"the {what} that goes with {describe(rotation)} must be in "
            f"{label(rotation.source)}, not {describe(offset)}"
            + (". The rotation's inverse() would fit" if offset.frame is rotation.target else ""),
            rotation,
            offset,
        )


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Transform(Composite, StoredDirected[A, B]):
    """The pose of the frame `B` in `A`. It carries coordinates from `A` to `B`.

    `position` is where the origin of `B` lies in `A`. It broadcasts with `attitude`. A transform
    moves points, and only turns vectors and rates.

    Examples:
        >>> north = RotationVector([0, 0, 90], of=Body, relative_to=World, degrees=True)
        >>> world_body = Transform(north, Point([10, 0, 0], World))
        >>> print(world_body * Point([5, 0, 0], Body))  # 5 m ahead of the body
        Point[World]: (10, 5, 0)
    """

    _PARTS: ClassVar[tuple[PartSpec, ...]] = (
        PartSpec("attitude", Quaternion, ("source", "target")),
        PartSpec("position", Point, ("source",)),
    )
    _ARRAY: ClassVar[tuple[str, Shape]] = "wxyz_position", (7,)
    _array_hint: ClassVar[str] = "use .as_pose_matrix(of=, relative_to=), or .matrix"
    _takes_tensors: ClassVar[bool] = True

    def __init__(self, attitude: Rotation[A, B], position: Point[A]) -> None:
        if not (
            isinstance(attitude, Rotation)
            and type(position) is Point
            and position.frame is attitude.source
        ):
            check_class(attitude, Rotation, "attitude")
            check_class(position, Point, "position")
            _check_start(attitude, position, "position")
        set_data(self, run(rigid.join, attitude._wxyz(), position._data))
        set_source(self, attitude.source)
        set_target(self, attitude.target)

    @classmethod
    def _from_array(cls, array: ArrayLike, /, *tags: Any) -> Self:
        rows = np.asarray(array)
        return cls(Quaternion._from_array(rows[..., :4], *tags), Point(rows[..., 4:], tags[0]))

    @staticmethod
    def identity(frame: type[C]) -> Transform[C, C]:
        """The pose of a frame in itself."""
        check_frame(frame, "frame")
        return make_transform(rigid.IDENTITY, frame, frame)

    @staticmethod
    def from_matrix(
        matrix: ArrayLike, *, source: type[C], target: type[D], normalize: bool = False
    ) -> Transform[C, D]:
        """From the 4x4 matrix M with `x_target = M x_source`, or its first three rows.

        `matrix` has shape `(..., 4, 4)` or `(..., 3, 4)`. Its rotation is checked as for a `DCM`.
        For the matrix of a pose in robotics, use `from_pose_matrix`.
        """
        check_frame(source, "source")
        check_frame(target, "target")
        return make_transform(read_matrix(matrix, False, normalize), source, target)

    @staticmethod
    def from_pose_matrix(
        matrix: ArrayLike, *, of: type[D], relative_to: type[C], normalize: bool = False
    ) -> Transform[C, D]:
        """From the 4x4 matrix of robotics, or its first three rows.

        `matrix` has shape `(..., 4, 4)` or `(..., 3, 4)`. Its columns are the axes and the origin
        of the frame `of`. Its rotation is checked as for a `DCM`.

        Examples:
            >>> T_world_body = [[0, -1, 0, 10], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
            >>> print(Transform.from_pose_matrix(T_world_body, of=Body, relative_to=World))
            Transform[World, Body]: position (10, 0, 0), attitude (roll=0, pitch=0, yaw=90) deg
        """
        check_frame(of, "of")
        check_frame(relative_to, "relative_to")
        return make_transform(read_matrix(matrix, True, normalize), relative_to, of)

    @staticmethod
    def from_rotation(rotation: Rotation[C, D]) -> Transform[C, D]:
        """The pose with this attitude, for two frames that share their origin."""
        check_class(rotation, Rotation, "rotation")
        return Transform(rotation, Point.origin(rotation.source))

    @staticmethod
    def planar(
        x: ArrayLike,
        y: ArrayLike,
        yaw: ArrayLike,
        *,
        of: type[D],
        relative_to: type[C],
        degrees: bool = False,
    ) -> Transform[C, D]:
        """A pose in the plane z = 0, turned by `yaw` about z. The three broadcast.

        Examples:
            >>> path = Transform.planar([0, 1], 5, 90, of=Body, relative_to=World, degrees=True)
            >>> print(path[1])
            Transform[World, Body]: position (1, 5, 0), attitude (roll=0, pitch=0, yaw=90) deg
        """
        check_frame(of, "of")
        check_frame(relative_to, "relative_to")
        place = (
            read_number(x, "x", unit=METRES, tensors=IF_KEPT),
            read_number(y, "y", unit=METRES, tensors=IF_KEPT),
        )
        turn = read_number(yaw, "yaw", degrees=degrees, unit=ANGLE, tensors=IF_KEPT)
        return make_transform(run(rigid.planar, *place, turn), relative_to, of)

    @staticmethod
    def look_at(*, eye: Point[C], at: Point[C], up: Vector[C], of: type[D]) -> Transform[C, D]:
        """The pose of a frame `of` that stands at `eye` and faces `at`, with its top to `up`.

        The `axes` of `of` say which of its axes is forward and which is up. A view along `up`
        is an error.

        Examples:
            >>> eye, goal = Point([3, 4, 0], World), Point.origin(World)
            >>> pose = Transform.look_at(eye=eye, at=goal, up=Vector([0, 0, 1], World), of=Camera)
            >>> print(pose @ goal)  # the camera's axes are RDF, so z is forward
            Point[Camera]: (0, 0, 5)
        """
        check_class(eye, Point, "eye")
        check_class(at, Point, "at")
        check_frame(of, "of")
        return Transform(DCM._make(looking_along(at - eye, up, of), eye.frame, of), eye)

    @overload
    @staticmethod
    def from_dual_quaternion(
        *, wxyz: ArrayLike, of: type[D], relative_to: type[C], normalize: bool = False
    ) -> Transform[C, D]: ...
    @overload
    @staticmethod
    def from_dual_quaternion(
        *, xyzw: ArrayLike, of: type[D], relative_to: type[C], normalize: bool = False
    ) -> Transform[C, D]: ...
    @staticmethod
    @hide_catch_all
    def from_dual_quaternion(
        *unnamed: object,
        wxyz: ArrayLike | None = None,
        xyzw: ArrayLike | None = None,
        of: type[D],
        relative_to: type[C],
        normalize: bool = False,
    ) -> Transform[C, D]:
        """From eight numbers, laid out as `dual_wxyz` or `dual_xyzw` gives them.

        Pass `wxyz=` or `xyzw=`, with shape `(8,)` or `(..., 8)`. The real part is checked as for a
        `Quaternion`. The scalar product of the two parts may differ from zero by 0.01, or by 1% of
        the dual part's length if that is more. `normalize=True` skips both checks.
        """
        check_frame(of, "of")
        check_frame(relative_to, "relative_to")
        raw, order = read_ordered(unnamed, wxyz, xyzw, InvalidRotationError, 8, IF_KEPT)
        return make_transform(pose_numbers(raw, order, normalize), relative_to, of)

    @staticmethod
    def exp(rotation: RotationVector[C, D], linear: Vector[C]) -> Transform[C, D]:
        """The pose after one second at a constant angular and linear velocity in the moving frame.

        That motion is a screw. `rotation` and `linear` are the two velocities at the start.
        """
        check_class(rotation, RotationVector, "rotation")
        check_class(linear, Vector, "linear")
        _check_start(rotation, linear, "linear part")
        return make_transform(
            run(rigid.exp, rotation._data, linear._data), rotation.source, rotation.target
        )

    def log(self) -> tuple[RotationVector[A, B], Vector[A]]:
        """The arguments of `exp` that give this pose, with a turn of at most pi."""
        twist = run(rigid.log, self._data)
        turn = RotationVector._make(twist[:3], self.source, self.target)
        return turn, make_vector(twist[3:], self.source)

    @property
    def attitude(self) -> Quaternion[A, B]:
        """The attitude of the target relative to the source."""
        return make_quaternion(self._data[:4], self.source, self.target)

    @property
    def position(self) -> Point[A]:
        """The origin of the target, in the source."""
        return make_point(self._data[4:], self.source)

    @property
    def matrix(self) -> FloatArray:
        """M with `x_target = M x_source`, for homogeneous columns, with shape `(*shape, 4, 4)`."""
        return export(run(rigid.to_matrix, self._data), (4, 4))

    @overload
    def as_matrix(self, *, source: type[A], target: type[B]) -> FloatArray: ...
    @overload
    def as_matrix(self, *, source: type[B], target: type[A]) -> FloatArray: ...
    def as_matrix(self, *, source: type[Frame], target: type[Frame]) -> FloatArray:
        """The 4x4 matrix M with `x_target = M x_source`. Name the two frames in either order."""
        is_back = is_reversed(self, source, target, "source", "target")
        return export(run(rigid.to_pose_matrix if is_back else rigid.to_matrix, self._data), (4, 4))

    @overload
    def as_pose_matrix(self, *, of: type[B], relative_to: type[A]) -> FloatArray: ...
    @overload
    def as_pose_matrix(self, *, of: type[A], relative_to: type[B]) -> FloatArray: ...
    def as_pose_matrix(self, *, of: type[Frame], relative_to: type[Frame]) -> FloatArray:
        """The 4x4 matrix whose columns are the axes and the origin of the frame `of`.

        Name the two frames in either order. The shape is `(*shape, 4, 4)`.

        Examples:
            >>> pose = Transform.planar(10, 0, 0, of=Body, relative_to=World)
            >>> T_world_body = pose.as_pose_matrix(of=Body, relative_to=World)
            >>> T_world_body[:, 3]
            array([10.,  0.,  0.,  1.])
        """
        is_back = is_reversed(self, relative_to, of, "relative_to", "of")
        return export(run(rigid.to_matrix if is_back else rigid.to_pose_matrix, self._data), (4, 4))

    @property
    def dual_wxyz(self) -> FloatArray:
        """The unit dual quaternion, with shape `(*shape, 8)` and each part's scalar first.

        The real part is the attitude q, and the dual part is (0, p) q / 2 for the position p.
        """
        return export(run(dual.to_wxyz, self._data), (8,))

    @property
    def dual_xyzw(self) -> FloatArray:
        """The same as `dual_wxyz`, with each part's scalar last."""
        return export(run(dual.to_xyzw, self._data), (8,))

    @overload
    def __matmul__(self, other: Transform[C, A]) -> Transform[C, B]: ...
    @overload
    def __matmul__(self, other: Point[A]) -> Point[B]: ...
    @overload
    def __matmul__(self, other: Vector[A]) -> Vector[B]: ...
    @overload
    def __matmul__(self, other: AngularVelocity[C, D, A]) -> AngularVelocity[C, D, B]: ...
    def __matmul__(self, other: object) -> object:
        """`second @ first` composes; `transform @ point` gives the point in the target frame.

        Examples:
            >>> world_body = Transform.planar(10, 0, 90, of=Body, relative_to=World, degrees=True)
            >>> print(world_body @ Point([10, 5, 0], World))  # 5 m ahead of the body
            Point[Body]: (5, 0, 0)
        """
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if isinstance(other, Transform):
            if other.target is not self.source:
                raise chain_error(other, self, "@")
            return make_transform(
                run(rigid.compose, other._data, self._data), other.source, self.target
            )
        if isinstance(other, Point):
            if other.frame is not self.source:
                raise carry_error(self, other, other.frame)
            return make_point(self._carry(other._data), self.target)
        if isinstance(other, Vector | AngularVelocity):
            frame = other.frame if isinstance(other, Vector) else other.expressed_in
            if frame is not self.source:
                raise carry_error(self, other, frame)
            return self.attitude @ other
        if isinstance(other, Rotation):
            raise origin_error(other, self)
        return NotImplemented

    @overload
    def __mul__(self, other: Transform[B, C]) -> Transform[A, C]: ...
    @overload
    def __mul__(self, other: Point[B]) -> Point[A]: ...
    @overload
    def __mul__(self, other: Vector[B]) -> Vector[A]: ...
    @overload
    def __mul__(self, other: AngularVelocity[C, D, B]) -> AngularVelocity[C, D, A]: ...
    @overload
    def __mul__(self, other: Wrench[B]) -> Wrench[A]: ...
    @overload
    def __mul__(self, other: Inertia[B]) -> Inertia[A]: ...
    @overload
    def __mul__(self, other: _Follower[A, B, R]) -> R: ...
    def __mul__(self, other: Any) -> object:
        """The product of robotics: `a_b * b_c` is `a_c`, and `a_b * point_b` is `point_a`.

        Examples:
            >>> world_body = Transform.planar(10, 0, 90, of=Body, relative_to=World, degrees=True)
            >>> body_camera = Transform.planar(2, 0, 0, of=Camera, relative_to=Body)
            >>> print((world_body * body_camera).position)
            Point[World]: (10, 2, 0)
        """
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if isinstance(other, Transform):
            if other.source is not self.target:
                raise chain_error(self, other, "*")
            return make_transform(
                run(rigid.compose, self._data, other._data), self.source, other.target
            )
        if isinstance(other, InFrame | AngularVelocity):
            frame = other.frame if isinstance(other, InFrame) else other.expressed_in
            if frame is not self.target:
                raise carry_error(self, other, frame, "*")
            if isinstance(other, Point):
                return make_point(self._carry_back(other._data), self.source)
            if isinstance(other, Vector | AngularVelocity):
                return self.attitude * other
            carried: Any = other  # a wrench, an inertia or an uncertain point
            return self.inverse() @ carried
        if isinstance(other, Rotation):
            raise origin_error(other, self)
        if isinstance(other, Rate):
            raise InvalidTypeError(
                f"{describe(self)} * {describe(other)} could mean two things. For the twist of "
                f"{label(self.source)}, with the lever arm, use twist.then(transform.inverse()); "
                "for the same twist in other axes, use transform.attitude * twist"
            )
        if hasattr(other, "_after"):
            return other._after(self, "*")
        refuse_numbers(self, other)
        return NotImplemented

    @overload
    def then(self, other: Transform[B, C]) -> Transform[A, C]: ...
    @overload
    def then(self, other: _Follower[A, B, R]) -> R: ...
    def then(self, other: Transform[B, C] | _Follower[A, B, object]) -> object:
        """This transform followed by `other`: the same as `self * other` and `other @ self`.

        `other` may also be a `Motion` or an `UncertainTransform`, and then so is the result.
        """
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if isinstance(other, Transform):
            if other.source is not self.target:
                raise chain_error(self, other)
            return self * other
        if not hasattr(other, "_after"):
            check_class(other, Transform, "other")
        return other._after(self, "")

    def inverse(self) -> Transform[B, A]:
        """The pose of the source in the target.

        Examples:
            >>> world_body = Transform.planar(10, 0, 90, of=Body, relative_to=World, degrees=True)
            >>> print(world_body.inverse().position)  # the world's origin is on the body's left
            Point[Body]: (0, 10, 0)
        """
        # C replaces the usual cases: see `_values/shortcuts.py`.
        return make_transform(run(rigid.inverse, self._data), self.target, self.source)

    def plus(self, displacement: Displacement[B]) -> Transform[A, B]:
        """The pose after the target turns by `turn`, and moves by `shift` along its old axes.

        Examples:
            >>> pose = Transform.planar(10, 0, 90, of=Body, relative_to=World, degrees=True)
            >>> ahead = Displacement(turn=Vector([0, 0, 0.5], Body), shift=Vector([1, 0, 0], Body))
            >>> print(pose.plus(ahead).position)  # the turn does not bend the shift
            Point[World]: (10, 1, 0)
        """
        if type(displacement) is not Displacement.of(self.target):
            check_class(displacement, Displacement, "displacement")
            is_in_source = type(displacement) is Displacement.of(self.source)
            raise mismatch(
                f"{describe(self)} takes a Displacement[{label(self.target)}], not "
                f"{describe(displacement)}"
                + (". Carry it there with pose.adjoint @ displacement" if is_in_source else ""),
                self,
                displacement.turn,
            )
        data = require(_DISPLACE, OVERFLOW, self._data, displacement._data)
        return make_transform(data, self.source, self.target)

    def minus(self, other: Transform[A, B]) -> Displacement[B]:
        """The displacement from `other` to this pose: `b.plus(a.minus(b))` is `a`."""
        check_class(other, Transform, "other")
        expect_frames(other, self.source, self.target)
        return make_displacement(require(_BETWEEN, OVERFLOW, other._data, self._data), self.target)

    @property
    def adjoint(self) -> Matrix[Displacement[A], Displacement[B]]:
        """Takes a small displacement of the source to the displacement of the target.

        This holds if both frames are fixed to one rigid body. The matrix also carries the
        covariance of a twist from the source to the target.
        """
        refuse_tensors(self)
        spaces = Displacement.of(self.source), Displacement.of(self.target)
        return matrix_from_data(require(_ADJOINT, OVERFLOW, self._data), *spaces)

    def power(self, exponent: ArrayLike, *, of: type[C]) -> Transform[A, C]:
        """The motion along the same screw, `exponent` times as far.

        The result ends in a new frame. Name it with `of`. The screw comes from `log`, so the origin
        follows a helix. `exponent` and `**` are as for `Rotation.power`.
        """
        check_frame(of, "of")
        times = read_number(exponent, "exponent", tensors=if_kept_or_with(self._data))
        data = require(powers.of_pose, "the power overflows", self._data, times)
        return make_transform(data, self.source, of)

    if TYPE_CHECKING:
        __pow__: ClassVar[_Power]
    else:
        __sub__ = no_operator("-", "use minus(); for the pose of a in b, write a @ b.inverse()")

        def __pow__(self, exponent: ArrayLike) -> Transform[A, B]:
            """The same as `power`, if the source and the target are the same frame."""
            check_repeatable(self)
            return self.power(exponent, of=self.target)

    def isclose(
        self, other: Transform[A, B], *, atol: float = 1e-9, position_atol: float | None = None
    ) -> Booleans:
        """Whether the two poses are close, item by item.

        `atol` bounds the angle in radians, and the distance too unless `position_atol` is given.
        """
        check_class(other, Transform, "other")
        expect_frames(other, self.source, self.target)
        if position_atol is None:
            reach = read_tolerance(atol, "atol, which without position_atol bounds a distance too,")
        else:
            reach = read_tolerance(position_atol, "position_atol", METRES)
        near = self.position.isclose(other.position, atol=reach)
        return near & self.attitude.isclose(other.attitude, atol=atol)

    if TYPE_CHECKING:

        def expect(self, source: type[C], target: type[D]) -> Transform[C, D]: ...
        def retag(self, *, source: type[C], target: type[D]) -> Transform[C, D]: ...

    def _carry(self, xyz: Data) -> Data:
        pose = self._data
        if isinstance(pose, tuple) and not isinstance(xyz, tuple):
            return carry_many(matrices.from_quaternion(pose[:4]), xyz, pose[4:])
        return run(rigid.carry, pose, xyz)

    def _carry_back(self, xyz: Data) -> Data:
        if isinstance(self._data, tuple) and not (isinstance(xyz, tuple) or switch.level):
            return self.inverse()._carry(xyz)  # by BLAS
        return run(rigid.carry_back, self._data, xyz)

    def _towards(self, other: Transform[A, B], fraction: Data) -> Transform[A, B]:
        return self._like(run(rigid.interpolate, self._data, other._data, fraction))


make_transform = Transform._make
