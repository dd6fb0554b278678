"""Points with errors."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, final

import attrs
import numpy as np

from framesafe._engine.arrays import Booleans, Data, FloatArray, Numbers
from framesafe._frame import A, B, F, label
from framesafe._values.geometry.point import Point, make_point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import make_vector
from framesafe._values.linear.covariance import valid_covariance
from framesafe._values.linear.entries import checked, from_data, to_data
from framesafe._values.linear.matrix import Matrix, matrix_from_data
from framesafe._values.shared.composite import Composite, PartSpec
from framesafe._values.shared.directed import carry_error
from framesafe._values.shared.in_frame import InFrame
from framesafe._values.shared.value import (
    Value,
    check_numpy_value,
    describe,
    mismatch,
    refuse_tensors,
)
from framesafe.errors import InvalidTypeError
from framesafe.uncertainty import _gaussian
from framesafe.uncertainty._gaussian import Seed, carried, column, summed


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class UncertainPoint(Composite, InFrame[F]):
    """A point with a Gaussian error. A transform carries its mean and its covariance.

    The mean and the covariance broadcast.

    Examples:
        >>> covariance = Matrix.diagonal([4, 1, 1], World)  # variances, not sigmas
        >>> landmark = uncertainty.UncertainPoint(Point.origin(World), covariance)
        >>> round(landmark.mahalanobis(Point([6, 0, 0], World)), 4)
        3.0
    """

    _PARTS: ClassVar[tuple[PartSpec, ...]] = (
        PartSpec("mean", Point, ("frame",), key="xyz"),
        PartSpec("covariance", Matrix, ("frame", "frame")),
    )
    _array_hint: ClassVar[str] = "use .mean.xyz and .covariance.array"

    def __init__(self, mean: Point[F], covariance: Matrix[F, F]) -> None:
        check_numpy_value(mean, Point, "mean")
        check_numpy_value(covariance, Matrix, "covariance")
        if covariance.source is not mean.frame or covariance.target is not mean.frame:
            name = label(mean.frame)
            raise mismatch(
                f"the covariance of {describe(mean)} must be a Matrix[{name}, {name}], "
                f"not {describe(covariance)}",
                mean,
                covariance,
            )
        entries = valid_covariance(covariance._entries, "the covariance")
        self._fill(_gaussian.join(mean._data, entries), mean.frame)

    @property
    def mean(self) -> Point[F]:
        """The most likely place."""
        return make_point(self._data[:3], self.frame)

    @property
    def covariance(self) -> Matrix[F, F]:
        """The covariance of the error."""
        return matrix_from_data(self._data[3:], self.frame, self.frame)

    def __rmatmul__(self, other: Transform[F, B]) -> UncertainPoint[B]:
        if not isinstance(other, Transform):
            refuse_to_follow(self, other)
            return NotImplemented
        if other.source is not self.frame:
            raise carry_error(other, self, self.frame)
        refuse_tensors(other)
        turn = other.attitude._entries()
        return make_uncertain_point(other @ self.mean, carried(turn, self._entries))

    def sample(self, shape: int | tuple[int, ...] = (), *, rng: Seed = None) -> Point[F]:
        """Points drawn with a NumPy generator or a seed. `shape` gives the leading axes."""
        return self.mean + make_vector(_gaussian.draw(self._entries, shape, rng), self.frame)

    def mahalanobis(self, other: Point[F] | UncertainPoint[F]) -> Numbers:
        """The distance to `other` in standard deviations.

        Its square is chi-squared with 3 degrees of freedom, minus the number of directions without
        variance. If `other` is uncertain, its error is independent and its covariance is added.
        """
        check_numpy_value(other, (Point, UncertainPoint), "other")
        if isinstance(other, Point):
            return _gaussian.distance(self._offset(other), self._entries)
        return _gaussian.distance(self._offset(other.mean), summed(self._entries, other._entries))

    def fuse(self, other: UncertainPoint[F]) -> UncertainPoint[F]:
        """Combines two estimates of the same point. Their errors must be independent."""
        check_numpy_value(other, UncertainPoint, "other")
        offset = self._offset(other.mean)
        weight, entries = _gaussian.weigh(self._entries, other._entries, offset)
        shift = make_vector(to_data(checked(np.matmul, weight, offset)[0]), self.frame)
        return make_uncertain_point(self.mean + shift, entries)

    if TYPE_CHECKING:
        # `Transform.__mul__` does this, but lies in a layer that cannot name this class.
        def __rmul__(self, other: Transform[A, F]) -> UncertainPoint[A]: ...
        def isclose(self, other: UncertainPoint[F], *, atol: float = 1e-9) -> Booleans: ...
        def expect(self, frame: type[A]) -> UncertainPoint[A]: ...
        def retag(self, frame: type[A]) -> UncertainPoint[A]: ...

    @property
    def _entries(self) -> FloatArray:
        return from_data(self._data[3:], (3, 3))

    def _offset(self, other: Point[F]) -> FloatArray:
        self.mean._require_same_frame(other, "compare")
        return column((other - self.mean)._data)

    def _towards(self, other: UncertainPoint[F], fraction: Data) -> UncertainPoint[F]:
        between = InFrame._towards(self, other, fraction)
        _gaussian.check_extrapolated(between._entries, fraction)
        return between


def make_uncertain_point(mean: Point[F], entries: FloatArray) -> UncertainPoint[F]:
    return UncertainPoint._make(_gaussian.join(mean._data, entries), mean.frame)


def refuse_to_follow(uncertain: Value, other: object) -> None:
    """Says why a value cannot stand to the left of `@`. Other objects are left to Python."""
    if isinstance(other, Value):
        raise InvalidTypeError(
            f"{describe(other)} cannot act on {describe(uncertain)}: that takes a Transform, "
            "which says where the origins are"
        )
