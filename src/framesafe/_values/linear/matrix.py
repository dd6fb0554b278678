"""Linear maps between frames and states."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import hypot, isfinite
from operator import add, sub
from typing import TYPE_CHECKING, Any, ClassVar, Generic, final, overload

import attrs
import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._engine.arrays import Booleans, Data, FloatArray, Numbers, Shape, component
from framesafe._engine.dispatch import attempt
from framesafe._frame import A, B, C, D
from framesafe._kernels.inverse import solve_3x3
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear import entries
from framesafe._values.linear.covariance import (
    check_covariance,
    quick_sigmas,
    valid_covariance,
    variances,
)
from framesafe._values.linear.entries import LOOSE, SAFE, checked, measure, read_entries
from framesafe._values.linear.spaces import (
    W,
    X,
    Y,
    Z,
    carry_error,
    chain_error,
    dimension,
    member,
    pair_error,
    space_of,
    star_error,
)
from framesafe._values.linear.state import (
    S,
    Scalar,
    Signature,
    State,
    U,
    check_signature,
    signature,
)
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.inputs import is_numeric, read, read_number, read_tolerance
from framesafe._values.shared.scalable import SMALL_DIVISOR
from framesafe._values.shared.stored import Stored, new, setter, show_array
from framesafe._values.shared.units import SI, Unit
from framesafe._values.shared.value import (
    Value,
    check_numpy_value,
    check_tags,
    describe,
    mismatch,
    name_of,
    refuse_tensors,
)
from framesafe.errors import InvalidTypeError, InvalidValueError

if TYPE_CHECKING:
    from framesafe._values.shared.value import Index

_COLUMNS = Vector, State, AngularVelocity


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Matrix(Stored, Generic[X, Y]):
    """A linear map that carries coordinates from `source` to `target`, as a rotation does.

    The source and the target are frames or `State` classes. `array` has shape `(rows, columns)` or
    `(..., rows, columns)`. It has a row for each coordinate of the target, and a column for each
    coordinate of the source. A covariance, an inertia tensor or a gain is a `Matrix[F, F]`.

    `@` takes matrices, vectors, states, rates and, on either side, rotations. A factor or
    divisor is a number, or an array with one number per item.

    Examples:
        >>> r = RotationVector([0, 0, 90], of=Body, relative_to=World, degrees=True)
        >>> in_world = Matrix(np.diag([1, 4, 9]), source=World, target=World)
        >>> (r @ in_world @ r.inverse()).array.diagonal()  # the same covariance, in the body
        array([4., 1., 9.])
    """

    # The entries, their bound (see `entries`), the source and the target. One slot, because
    # filling four would cost as much as a small product.
    _fields: tuple[FloatArray, float, type[X], type[Y]]

    _TAGS: ClassVar[tuple[str, ...]] = ("source", "target")
    _unit: ClassVar[Unit] = SI
    _array_hint: ClassVar[str] = "use .array"

    def __init__(self, array: ArrayLike, *, source: type[X], target: type[Y]) -> None:
        item = dimension(target, "target"), dimension(source, "source")
        copy, bound = read_entries(
            array, item, "array", lambda: f"a Matrix[{name_of(source)}, {name_of(target)}]", SI
        )
        _set_fields(self, (copy, bound, source, target))

    @classmethod
    def _from_array(cls, array: ArrayLike, /, *tags: Any) -> Self:
        return cls(array, source=tags[0], target=tags[1])

    @staticmethod
    def identity(space: type[Z]) -> Matrix[Z, Z]:
        """The matrix that changes nothing."""
        return make_matrix(np.eye(dimension(space, "space")), 1.0, space, space)

    @staticmethod
    def zero(*, source: type[Z], target: type[W]) -> Matrix[Z, W]:
        """The matrix of zeros."""
        zeros = np.zeros((dimension(target, "target"), dimension(source, "source")))
        return make_matrix(zeros, 0.0, source, target)

    # With a frame in the type of `values`, numbers of type Any would make the result's frames Any.
    @staticmethod
    def diagonal(values: ArrayLike | Vector[Any] | State, space: type[Z]) -> Matrix[Z, Z]:
        """A gain or a variance for each axis, from numbers or from a member of `space`.

        For a space of n coordinates, the numbers have shape `(n,)` or `(..., n)`.

        Examples:
            >>> gain = Matrix.diagonal([8, 8, 4], Body)
            >>> print(gain @ Vector([1, 2, 3], Body))
            Vector[Body]: (8, 16, 12)
        """
        size = dimension(space, "space")

        def subject() -> str:
            return f"a diagonal of {name_of(space)}"

        if isinstance(values, (Vector, State)):
            if space_of(values) is not space:
                raise mismatch(f"{describe(values)} cannot be {subject()}", space_of(values), space)
            refuse_tensors(values)
            values = entries.from_data(values._data, (size,))
        row, bound = read_entries(values, (size,), "values", subject, SI)
        batch = row.shape[:-2]
        flat = np.zeros((*batch, 1, size * size))
        flat[..., :: size + 1] = row
        return make_matrix(flat.reshape(*batch, size, size), bound, space, space)

    @staticmethod
    def covariance(array: ArrayLike, space: type[Z]) -> Matrix[Z, Z]:
        """A covariance, from an array of shape `(n, n)` or `(..., n, n)`.

        It must be symmetric and positive semi-definite. The check accepts numbers that were rounded
        to six digits or stored as float32. It treats a variance below 1e-10 of the largest as equal
        to that floor.
        """
        given = Matrix(array, source=space, target=space)
        valid = valid_covariance(given._entries, "the covariance")
        return make_matrix(valid, measure(valid), space, space)

    @staticmethod
    def column(vector: Vector[A]) -> Matrix[Scalar, A]:
        """The matrix that scales `vector` by a `Scalar`. Its `T` takes the scalar product."""
        check_numpy_value(vector, Vector, "vector")
        return matrix_from_data(vector._data, Scalar, vector.frame)

    @property
    def source(self) -> type[X]:
        """The space of the columns, which coordinates come from."""
        return self._fields[2]

    @property
    def target(self) -> type[Y]:
        """The space of the rows, which coordinates go to."""
        return self._fields[3]

    @property
    def array(self) -> FloatArray:
        """The entries, with shape `(*shape, rows, columns)`."""
        return entries.read_only(self._entries)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the batch: `()` for one matrix."""
        return self._entries.shape[:-2]

    @property
    def T(self) -> Matrix[Y, X]:
        """The transpose."""
        a, bound, source, target = self._fields
        return make_matrix(a.T if a.ndim == 2 else a.swapaxes(-1, -2), bound, target, source)

    def inverse(self) -> Matrix[Y, X]:
        """The inverse. A singular matrix is a `SingularMatrixError`."""
        a, _, source, target = self._fields
        rows, columns = a.shape[-2:]
        if rows != columns:
            raise InvalidValueError(
                f"{describe(self)} has {rows} rows and {columns} columns: "
                "only a square matrix has an inverse"
            )
        inverse, bound = entries.invert(a, self)
        return make_matrix(inverse, bound, target, source)

    @overload
    def solve(self, other: Matrix[Z, Y]) -> Matrix[Z, X]: ...
    @overload
    def solve(self: Matrix[A, B], other: Vector[B]) -> Vector[A]: ...
    @overload
    def solve(self: Matrix[S, B], other: Vector[B]) -> S: ...
    @overload
    def solve(self: Matrix[A, S], other: S) -> Vector[A]: ...
    @overload
    def solve(self: Matrix[S, U], other: U) -> S: ...
    def solve(self, other: Any) -> object:
        """The x with `self @ x` equal to `other`: `inverse() @ other`, with a smaller residual.

        Examples:
            >>> inertia = Matrix.diagonal([2, 4, 8], Body)
            >>> print(inertia.solve(Vector([1, 1, 1], Body)))
            Vector[Body]: (0.5, 0.25, 0.125)
        """
        check_numpy_value(other, (Matrix, Vector, State), "other")
        is_matrix = isinstance(other, Matrix)
        space = other.target if is_matrix else space_of(other)
        if space is not self.target:
            raise mismatch(
                f"{describe(self)} gives coordinates in {name_of(self.target)}, so it cannot be "
                f"solved for {describe(other)}",
                self.target,
                space,
            )
        a = self._entries
        is_small = a.shape[-2:] == (3, 3) and not is_matrix
        x = attempt(solve_3x3, read(a, (3, 3), "the matrix"), other._data) if is_small else None
        if x is not None:
            return member(x, self.source)
        inverse, size, _, _ = self.inverse()._fields  # refuses a singular matrix
        right = (
            other._entries if is_matrix else entries.from_data(other._data, (len(other._data), 1))
        )
        solution, bound = entries.solve(a, inverse, right, size)
        if is_matrix:
            return make_matrix(solution, bound, other.source, self.source)
        return member(entries.to_data(solution), self.source)

    def trace(self: Matrix[Z, Z]) -> Numbers:
        """The sum of the diagonal."""
        a = self._square("trace")
        if a.ndim == 2 and isfinite(number := sum(a.diagonal().tolist(), 0.0)):
            return number
        if a.ndim > 2 and self._fields[1] < SAFE:
            return entries.read_only(a.trace(0, -2, -1))
        total, _ = checked(lambda a: a.sum(-2, keepdims=True), _column(a))
        return component(entries.to_data(total), 0)

    @overload
    def sigmas(self: Matrix[A, A]) -> Vector[A]: ...
    @overload
    def sigmas(self: Matrix[S, S]) -> S: ...
    def sigmas(self) -> object:
        """The standard deviations, as a vector or a state. The matrix must be a covariance.

        Examples:
            >>> covariance = Matrix.diagonal([1, 4, 9], World)
            >>> print(covariance.sigmas())
            Vector[World]: (1, 2, 3)
        """
        square = self._square("sigmas")
        if (data := quick_sigmas(square)) is None:
            check_covariance(square, describe(self))
            data = entries.to_data(np.sqrt(np.maximum(_column(square), 0.0)))
        return member(data, self.source)

    @overload
    def __matmul__(self, other: Matrix[Z, X]) -> Matrix[Z, Y]: ...
    @overload
    def __matmul__(self: Matrix[A, Y], other: Rotation[C, A]) -> Matrix[C, Y]: ...
    @overload
    def __matmul__(
        self: Matrix[A, B], other: Vector[A] | AngularVelocity[C, D, A]
    ) -> Vector[B]: ...
    @overload
    def __matmul__(self: Matrix[A, S], other: Vector[A] | AngularVelocity[C, D, A]) -> S: ...
    @overload
    def __matmul__(self: Matrix[S, B], other: S) -> Vector[B]: ...
    @overload
    def __matmul__(self: Matrix[S, U], other: S) -> U: ...
    def __matmul__(self, other: object) -> object:
        """`second @ first` composes; on a vector, a rate or a state it gives one in the target."""
        a, bound, source, target = self._fields
        if type(other) is Matrix:
            b, size, start, end = other._fields
        elif isinstance(other, Rotation):
            refuse_tensors(other)
            b, size, start, end = other._entries(), 1.0, other.source, other.target
        elif isinstance(other, _COLUMNS):
            if (space := space_of(other)) is not source:
                raise carry_error(self, other, space)
            refuse_tensors(other)
            return member(entries.apply(a, bound, other._data), target)
        else:
            self._refuse(other)
            return NotImplemented
        if end is not source:
            raise chain_error(other, self)
        bound *= size
        if bound < SAFE and a.ndim == 2 == b.ndim:
            # `make_matrix` spelled out: a filter's step is mostly these products.
            value = new(Matrix)
            _set_fields(value, (a.dot(b), bound, start, target))
            return value
        return make_matrix(*entries.product(a, b, bound), start, target)

    def __rmatmul__(self: Matrix[X, A], other: Rotation[A, B]) -> Matrix[X, B]:
        if not isinstance(other, Rotation):
            self._refuse(other)
            return NotImplemented
        b, bound, source, target = self._fields
        if other.source is not target:
            raise chain_error(self, other)
        refuse_tensors(other)
        a = other._entries()
        if bound < SAFE and a.ndim == 2 == b.ndim:
            return make_matrix(a.dot(b), bound, source, other.target)
        return make_matrix(*entries.product(a, b, bound), source, other.target)

    def __add__(self, other: Matrix[X, Y]) -> Matrix[X, Y]:
        return self._sum(add, other, "add") if type(other) is Matrix else self._no_sum(other)

    def __sub__(self, other: Matrix[X, Y]) -> Matrix[X, Y]:
        return self._sum(sub, other, "subtract") if type(other) is Matrix else self._no_sum(other)

    def __neg__(self) -> Matrix[X, Y]:
        return self._with(0.0 - self._entries)

    def __mul__(self, factor: ArrayLike) -> Matrix[X, Y]:
        if type(factor) is float or is_numeric(factor):
            return self.scaled(factor)
        if isinstance(factor, Value):
            raise star_error(self, factor, is_on_left=False)
        return NotImplemented

    def __rmul__(self, factor: ArrayLike) -> Matrix[X, Y]:
        if isinstance(factor, Value):
            raise star_error(self, factor, is_on_left=True)
        return self.__mul__(factor)

    def __truediv__(self, divisor: ArrayLike) -> Matrix[X, Y]:
        if not is_numeric(divisor):
            return NotImplemented
        a, bound, source, target = self._fields
        number = read_number(divisor, "the divisor", unit=SI)
        if type(number) is tuple and number[0] and (bound := bound / abs(number[0])) < SAFE:
            return make_matrix(a / number[0], bound, source, target)
        divisors = entries.from_data(number, (1, 1))
        return make_matrix(
            *checked(np.divide, a, divisors, complaint=SMALL_DIVISOR), source, target
        )

    def scaled(self, factor: ArrayLike) -> Matrix[X, Y]:
        """The same as `self * factor`, but it keeps its type if the type of `factor` is `Any`."""
        a, bound, source, target = self._fields
        if type(factor) is float and bound * abs(factor) < SAFE:
            return make_matrix(a * factor, bound * abs(factor), source, target)
        number = read_number(factor, "the factor", unit=SI)
        if type(number) is tuple and (bound := bound * abs(number[0])) < SAFE:
            return make_matrix(a * number[0], bound, source, target)
        return make_matrix(
            *checked(np.multiply, a, entries.from_data(number, (1, 1))), source, target
        )

    def isclose(self, other: Matrix[X, Y], *, atol: float = 1e-9) -> Booleans:
        """Whether the Frobenius norm of the difference is at most `atol`, item by item."""
        check_numpy_value(other, Matrix, "other")
        with np.errstate(over="ignore"):
            gaps = np.linalg.norm(self._sum(sub, other, "compare")._entries, axis=(-2, -1))
        close: Booleans = (gaps if gaps.ndim else float(gaps)) <= read_tolerance(atol, "atol", SI)
        return close

    def expect(self, source: type[Z], target: type[W]) -> Matrix[Z, W]:
        """This matrix, after checking its spaces at run time. Checkers learn them from it."""
        a, bound, start, end = self._fields
        if source is not start or target is not end:
            check_tags(self, Matrix.zero(source=source, target=target))
        return make_matrix(a, bound, source, target)

    def retag(self, *, source: type[Z], target: type[W]) -> Matrix[Z, W]:
        """The same numbers with other spaces of the same sizes. Nothing checks that they apply."""
        return Matrix(self._entries, source=source, target=target)

    def _sum(
        self, operation: Callable[..., FloatArray], other: Matrix[X, Y], verb: str
    ) -> Matrix[X, Y]:
        a, bound, source, target = self._fields
        b, size, start, end = other._fields
        if start is not source or end is not target:
            raise pair_error(verb, self, other)
        bound += size
        if bound < LOOSE and a.shape == b.shape:
            return make_matrix(operation(a, b), bound, source, target)
        return make_matrix(*checked(operation, a, b), source, target)

    def _with(self, array: FloatArray) -> Matrix[X, Y]:
        """The same spaces around entries that are no larger."""
        _, bound, source, target = self._fields
        return make_matrix(array, bound, source, target)

    def _square(self, what: str) -> FloatArray:
        if self.source is not self.target:
            raise mismatch(
                f"{describe(self)} has no {what}: its source and its target must be the same", self
            )
        return self._entries

    def _no_sum(self, other: object) -> Matrix[X, Y]:
        """Says why numbers cannot be added. Other objects are left to Python."""
        if is_numeric(other):
            raise InvalidTypeError(
                f"plain numbers have no frames, so they do not add to {describe(self)}: make them "
                "a Matrix(array, source=, target=), or a multiple of Matrix.identity"
            )
        return NotImplemented  # type: ignore[no-any-return]  # an operator passes it on

    def _refuse(self, other: object) -> None:
        """Says why a value or an array is no operand of `@`. Other objects are left to Python."""
        if isinstance(other, np.ndarray):
            raise InvalidTypeError(
                f"an array has no frames, so it has no product with {describe(self)}: make it a "
                "Matrix, a Vector or a state, or use the matrix's .array"
            )
        if isinstance(other, Value):
            raise InvalidTypeError(
                f"{describe(self)} and {describe(other)} have no product in that order. A matrix "
                "acts on a vector, a rate or a state to its right, and chains with matrices and "
                "rotations. Of a transform take the attitude, and of points their difference"
            )

    @property
    def _entries(self) -> FloatArray:
        return self._fields[0]

    @property
    def _data(self) -> Data:
        return entries.to_data(self._entries)

    def _like(self, data: Data) -> Matrix[X, Y]:
        return matrix_from_data(data, self.source, self.target)

    def _fill(self, data: Data, *tags: type) -> None:
        source, target = tags
        array = entries.from_data(data, (dimension(target, "target"), dimension(source, "source")))
        _set_fields(self, (array, measure(array), source, target))

    def __getitem__(self, index: Index) -> Matrix[X, Y]:
        """Items of the batch, as for any value. For entries, index `array`."""
        if not self.shape:
            raise InvalidTypeError(
                f"a single {describe(self)} cannot be indexed: it is not a batch. For an entry, "
                "index its .array; for a block, multiply by the parts of the state"
            )
        key: Any = index if isinstance(index, tuple) else (index,)  # NumPy checks it
        with suppress(IndexError, TypeError, ValueError):
            return self._with(self._entries[(*key, slice(None), slice(None))])
        return Stored.__getitem__(self, index)  # for its error

    def __len__(self) -> int:
        return self.shape[0] if self.shape else Stored.__len__(self)

    def __reduce__(self) -> Reduced:
        data, spaces = np.asarray(self._data, "<f8"), self._tags()
        return reduced("Matrix", spaces, tuple(map(signature, spaces)), data.shape, data.tobytes())

    def __repr__(self) -> str:
        spaces = f"source={_as_code(self.source)}, target={_as_code(self.target)}"
        return f"Matrix({show_array(self._entries, self.shape)}, {spaces})"


_set_fields = setter(Matrix, "_fields")


def make_matrix(array: FloatArray, bound: float, source: type[X], target: type[Y]) -> Matrix[X, Y]:
    """A matrix around finite entries that nobody else can write to."""
    value: Matrix[X, Y] = new(Matrix)
    _set_fields(value, (array, bound, source, target))
    return value


def matrix_from_data(data: Data, source: type[X], target: type[Y]) -> Matrix[X, Y]:
    """A matrix around finite entries, row by row, as kernels give them."""
    columns = dimension(source, "source")
    array = entries.from_data(data, (len(data) // columns, columns))
    bound = hypot(*data) if type(data) is tuple else measure(array)
    return make_matrix(array, bound, source, target)


def _as_code(space: type) -> str:
    """`Displacement[Body]` names a type, but the class is `Displacement.of(Body)`."""
    name, *arguments = vars(space).get("_call", [""])
    return f"{name}({', '.join(map(repr, arguments))})" if name else name_of(space)


def _column(square: FloatArray) -> FloatArray:
    return variances(square)[..., np.newaxis]


def _restore(
    spaces: tuple[type, ...], stored: tuple[Signature, ...], shape: Shape, numbers: bytes
) -> object:
    for space, parts in zip(spaces, stored, strict=True):
        check_signature(space, parts)
    return Matrix._restore(spaces, shape, numbers)


RESTORERS["Matrix"] = _restore
