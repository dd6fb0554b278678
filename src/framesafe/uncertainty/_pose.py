"""Poses with errors."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, Literal, final, overload

import attrs
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._engine.arrays import Booleans, Data, FloatArray, Numbers
from framesafe._frame import A, B, C, D, Frame, check_frame, label
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform, make_transform
from framesafe._values.linear.covariance import symmetric, valid_covariance
from framesafe._values.linear.displacement import Displacement
from framesafe._values.linear.entries import from_data, read_entries, read_only, to_data
from framesafe._values.linear.matrix import Matrix, matrix_from_data
from framesafe._values.linear.state import S, signature
from framesafe._values.shared.composite import Composite, PartSpec
from framesafe._values.shared.directed import (
    StoredDirected,
    carry_error,
    chain_error,
    expect_frames,
)
from framesafe._values.shared.stored import Stored, show_array
from framesafe._values.shared.value import (
    Value,
    check_numpy_value,
    describe,
    mismatch,
    name_of,
    refuse_tensors,
)
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.uncertainty import _gaussian, _pose_errors
from framesafe.uncertainty._gaussian import Seed, carried, summed
from framesafe.uncertainty._point import UncertainPoint, make_uncertain_point, refuse_to_follow

_Order = Literal["position first", "rotation first"]
_Side = Literal["source", "target"]


def _check_displacement(
    mean: Transform[A, B], covariance: Matrix[Any, Any], order: object, expressed_in: object
) -> None:
    space = Displacement.of(mean.target)
    if covariance.source is not space or covariance.target is not space:
        is_in_source = covariance.source is covariance.target is Displacement.of(mean.source)
        raise mismatch(
            f"the covariance of {describe(mean)} must be on {name_of(space)}, not "
            f"{describe(covariance)}"
            + (". Carry it with mean.adjoint @ P @ mean.adjoint.T" if is_in_source else ""),
            mean,
            covariance,
        )
    if order is not None or expressed_in is not None:
        raise InvalidTypeError(
            "a Displacement fixes the order and the axes: leave out order= and expressed_in="
        )


def _reordered(covariance: FloatArray, order: object) -> FloatArray:
    """From `order` to position first, or back."""
    if not isinstance(order, str) or order not in ("position first", "rotation first"):
        raise InvalidValueError(
            "order must be 'position first', as in ROS, or 'rotation first', as in GTSAM, "
            f"not {order!r:.80}"
        )
    return covariance if order == "position first" else _pose_errors.swap_halves(covariance)


def _in_target(mean: Transform[A, B], expressed_in: type[Frame] | str) -> bool:
    if isinstance(expressed_in, str):
        if expressed_in not in ("source", "target"):
            raise InvalidTypeError(
                f"expressed_in must be a frame, or 'source' or 'target', not {expressed_in!r:.80}"
            )
        return expressed_in == "target"
    check_frame(expressed_in, "expressed_in")
    if expressed_in is not mean.source and expressed_in is not mean.target:
        raise mismatch(
            f"the errors of {describe(mean)} must be expressed in {label(mean.source)} or "
            f"{label(mean.target)}, not {expressed_in!r}",
            mean,
        )
    if mean.source is mean.target:
        raise InvalidValueError(
            f"{expressed_in!r} is both the source and the target of {describe(mean)}, and their "
            "axes differ: pass expressed_in='source' or expressed_in='target'"
        )
    return expressed_in is mean.target


def _read_entries(covariance: ArrayLike | Matrix[S, S], frame: type[Frame]) -> FloatArray:
    if not isinstance(covariance, Matrix):
        return read_entries(covariance, (6, 6), "the covariance", lambda: "a pose")[0]
    frames = [part for _, part in signature(covariance.source)]
    if covariance.source is not covariance.target or frames != [frame, frame]:
        raise mismatch(
            f"{describe(covariance)} is no covariance of a pose in {label(frame)}: that takes a "
            f"Matrix[S, S] for a state S of two parts, both Part({label(frame)})",
            covariance,
        )
    return covariance._entries


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class UncertainTransform(Composite, StoredDirected[A, B]):
    """A pose with a Gaussian error: a shift of the target's origin, and a small turn about it.

    If `covariance` is a `Matrix` on the `Displacement` of the target, it needs no options.

    It can also be an array of shape `(6, 6)` or `(..., 6, 6)`, or a `Matrix` on your own state of
    two parts. Then `order` says which part comes first. Both parts are in the axes of
    `expressed_in`, which is the source or the target. If the source is also the target, write
    `"source"` or `"target"`. ROS has the position first, in the source. GTSAM has the rotation
    first, in the target.

    Products and `fuse` assume that the errors of their operands are independent.

    Examples:
        >>> mean = Transform.planar(0, 0, 90, of=Body, relative_to=World, degrees=True)
        >>> P = np.diag([0, 0, 0, 4, 1, 1])  # 2 m along the body's x, which is north
        >>> x = uncertainty.UncertainTransform(mean, P, order="rotation first", expressed_in=Body)
        >>> print(x.position.covariance.sigmas())
        Vector[World]: (1, 2, 1)
    """

    _PARTS: ClassVar[tuple[PartSpec, ...]] = (
        PartSpec("mean", Transform, ("source", "target"), key="wxyz_position"),
        PartSpec("covariance", (6, 6)),  # with the position first, and in the source
    )
    _array_hint: ClassVar[str] = "use .mean.matrix and .covariance(...)"

    @overload
    def __init__(
        self, mean: Transform[A, B], covariance: Matrix[Displacement[B], Displacement[B]]
    ) -> None: ...
    # Two overloads, because pyright would widen a frame to fit a union of both.
    @overload
    def __init__(
        self,
        mean: Transform[A, B],
        covariance: ArrayLike | Matrix[S, S],
        *,
        order: _Order,
        expressed_in: type[A] | _Side,
    ) -> None: ...
    @overload
    def __init__(
        self,
        mean: Transform[A, B],
        covariance: ArrayLike | Matrix[S, S],
        *,
        order: _Order,
        expressed_in: type[B],
    ) -> None: ...
    def __init__(
        self,
        mean: Transform[A, B],
        covariance: ArrayLike | Matrix[Any, Any],
        *,
        order: _Order | None = None,
        expressed_in: type[Frame] | _Side | None = None,
    ) -> None:
        check_numpy_value(mean, Transform, "mean")
        if isinstance(covariance, Matrix) and issubclass(covariance.source, Displacement):
            _check_displacement(mean, covariance, order, expressed_in)
            order, expressed_in = "rotation first", "target"
        if order is None or expressed_in is None:
            raise InvalidTypeError(
                "a 6x6 covariance needs both order= and expressed_in=. A Matrix on the "
                "Displacement of the target needs neither"
            )
        local = _in_target(mean, expressed_in)
        given = _read_entries(covariance, mean.target if local else mean.source)
        entries = _reordered(valid_covariance(given, "the covariance"), order)
        if local:
            entries = carried(_pose_errors.into_source(mean), entries)
        self._fill(_gaussian.join(mean._data, entries), mean.source, mean.target)

    @property
    def mean(self) -> Transform[A, B]:
        """The most likely pose."""
        return make_transform(self._data[:7], self.source, self.target)

    def covariance(self, *, order: _Order, expressed_in: type[A] | type[B] | _Side) -> FloatArray:
        """The covariance in the convention that is asked for, with shape `(*shape, 6, 6)`."""
        entries = self._entries
        if _in_target(self.mean, expressed_in):
            entries = symmetric(carried(_pose_errors.into_target(self.mean), entries))
        return read_only(_reordered(entries, order))

    @property
    def displacement_covariance(self) -> Matrix[Displacement[B], Displacement[B]]:
        """The covariance of `truth.minus(mean)`."""
        space = Displacement.of(self.target)
        entries = self.covariance(order="rotation first", expressed_in="target")
        return matrix_from_data(to_data(entries), space, space)

    @property
    def position(self) -> UncertainPoint[A]:
        """The origin of the target, in the source."""
        return make_uncertain_point(self.mean.position, self._entries[..., :3, :3])

    @property
    def attitude_covariance(self) -> Matrix[B, B]:
        """The covariance of `true_attitude.minus(mean.attitude)`, which is in the target."""
        block = symmetric(carried(self.mean.attitude._entries(), self._entries[..., 3:, 3:]))
        return matrix_from_data(to_data(block), self.target, self.target)

    @overload
    def __matmul__(
        self, other: UncertainTransform[C, A] | Transform[C, A]
    ) -> UncertainTransform[C, B]: ...
    @overload
    def __matmul__(self, other: UncertainPoint[A] | Point[A]) -> UncertainPoint[B]: ...
    def __matmul__(self, other: object) -> object:
        """`second @ first` composes; `pose @ point` gives the point in the target frame."""
        if isinstance(other, UncertainTransform | Transform):
            return _compose(other, self, "@")
        if isinstance(other, UncertainPoint | Point):
            if other.frame is not self.source:
                raise carry_error(self, other, other.frame)
            refuse_tensors(other)
            mean, point = self.mean, other if isinstance(other, Point) else other.mean
            entries = carried(_pose_errors.of_point(mean, point), self._entries)
            if isinstance(other, UncertainPoint):
                entries = summed(entries, (mean @ other)._entries)
            return make_uncertain_point(mean @ point, entries)
        self._refuse(other)
        return NotImplemented

    @overload
    def __mul__(
        self, other: UncertainTransform[B, C] | Transform[B, C]
    ) -> UncertainTransform[A, C]: ...
    @overload
    def __mul__(self, other: UncertainPoint[B] | Point[B]) -> UncertainPoint[A]: ...
    def __mul__(self, other: object) -> object:
        """The product of robotics: `a_b * b_c` is `a_c`, and `a_b * point_b` is `point_a`."""
        if isinstance(other, UncertainTransform | Transform):
            return _compose(self, other, "*")
        if isinstance(other, UncertainPoint | Point):
            if other.frame is not self.target:
                raise carry_error(self, other, other.frame, "*")
            return self.inverse() @ other
        self._refuse(other)
        return NotImplemented

    def _refuse(self, other: object) -> None:
        if isinstance(other, Value):
            raise InvalidTypeError(
                f"{describe(self)} acts on points and poses, not on {describe(other)}. "
                "Its mean is a plain Transform"
            )

    def __rmatmul__(self, other: Transform[B, C]) -> UncertainTransform[A, C]:
        if not isinstance(other, Transform):
            refuse_to_follow(self, other)
            return NotImplemented
        return _compose(self, other, "@")

    def then(self, other: UncertainTransform[B, C] | Transform[B, C]) -> UncertainTransform[A, C]:
        """This pose followed by `other`: the same as `self * other` and `other @ self`."""
        check_numpy_value(other, (UncertainTransform, Transform), "other")
        return _compose(self, other, "")

    def _after(self, first: Transform[C, A], operator: str, /) -> UncertainTransform[C, B]:
        """For `Transform.then`."""
        return _compose(first, self, operator)

    def inverse(self) -> UncertainTransform[B, A]:
        """The pose of the source in the target."""
        mean = self.mean
        return _make(mean.inverse(), carried(_pose_errors.of_inverse(mean), self._entries))

    def sample(self, shape: int | tuple[int, ...] = (), *, rng: Seed = None) -> Transform[A, B]:
        """Poses drawn with a NumPy generator or a seed. `shape` gives the leading axes."""
        return _pose_errors.moved(self.mean, _gaussian.draw(self._entries, shape, rng))

    def mahalanobis(self, other: Transform[A, B] | UncertainTransform[A, B]) -> Numbers:
        """The distance to `other` in standard deviations.

        Its square is chi-squared with 6 degrees of freedom, minus the number of directions without
        variance. If `other` is uncertain, its error is independent and its covariance is added.
        """
        check_numpy_value(other, (Transform, UncertainTransform), "other")
        expect_frames(other, self.source, self.target)
        entries = self._entries
        if isinstance(other, UncertainTransform):
            entries = summed(entries, other._entries)
        return _gaussian.distance(_pose_errors.between(self.mean, _mean(other)), entries)

    def fuse(self, other: UncertainTransform[A, B]) -> UncertainTransform[A, B]:
        """Combines two estimates of the same pose. Their errors must be independent.

        It minimises the sum of the two squared distances by Gauss-Newton steps. If the poses
        contradict each other so much that the steps do not settle, that is a `NotUniqueError`.

        An angle with a variance above 100 rad² is treated to first order only. If the attitudes are
        more than 1 rad apart, that variance is limited to 1e4. If a result would overflow,
        variances above 1e200 are reduced to 1e200.
        """
        check_numpy_value(other, UncertainTransform, "other")
        expect_frames(other, self.source, self.target)
        return _make(*_pose_errors.fuse(self.mean, self._entries, other.mean, other._entries))

    if TYPE_CHECKING:

        def isclose(self, other: UncertainTransform[A, B], *, atol: float = 1e-9) -> Booleans: ...
        def expect(self, source: type[C], target: type[D]) -> UncertainTransform[C, D]: ...
        def retag(self, *, source: type[C], target: type[D]) -> UncertainTransform[C, D]: ...

    def _parts(self) -> list[Any]:
        return [self.mean, self._entries]

    @classmethod
    def _from_parts(cls, *parts: Any) -> Self:
        return cls(*parts, order="position first", expressed_in="source")

    @property
    def _entries(self) -> FloatArray:
        return from_data(self._data[7:], (6, 6))

    def _towards(self, other: UncertainTransform[A, B], fraction: Data) -> UncertainTransform[A, B]:
        entries = Stored._towards(self, other, fraction)._entries
        _gaussian.check_extrapolated(entries, fraction)
        return _make(self.mean._towards(other.mean, fraction), entries)

    def __repr__(self) -> str:
        side = "'source'" if self.source is self.target else label(self.source)
        return (
            f"UncertainTransform({self.mean!r}, {show_array(self._entries, self.shape)}, "
            f"order='position first', expressed_in={side})"
        )


def _make(mean: Transform[A, B], entries: FloatArray) -> UncertainTransform[A, B]:
    return UncertainTransform._make(_gaussian.join(mean._data, entries), mean.source, mean.target)


def _mean(pose: Transform[A, B] | UncertainTransform[A, B]) -> Transform[A, B]:
    return pose if isinstance(pose, Transform) else pose.mean


def _compose(
    first: Transform[A, B] | UncertainTransform[A, B],
    second: Transform[B, C] | UncertainTransform[B, C],
    operator: str,
) -> UncertainTransform[A, C]:
    if first.target is not second.source:
        raise chain_error(first, second, operator)
    a, b = _mean(first), _mean(second)
    mean, terms = b @ a, []
    if isinstance(first, UncertainTransform):
        terms.append(carried(_pose_errors.through_arm(a, b), first._entries))
    if isinstance(second, UncertainTransform):
        terms.append(carried(_pose_errors.into_source(a), second._entries))
    return _make(mean, summed(*terms) if len(terms) == 2 else terms[0])
