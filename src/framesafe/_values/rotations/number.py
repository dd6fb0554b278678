"""Quaternions as numbers."""

from __future__ import annotations

from typing import Any, final, overload

import attrs
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._declaring.signatures import hide_catch_all
from framesafe._engine.arrays import Booleans, Data, FloatArray, Numbers, component, export
from framesafe._engine.dispatch import run
from framesafe._kernels import quaternion, vector
from framesafe._values.shared.components import WXYZ, read_ordered
from framesafe._values.shared.inputs import is_numeric, read_number, require
from framesafe._values.shared.scalable import ADD, OVERFLOW, SUBTRACT, Scalable
from framesafe._values.shared.stored import show
from framesafe._values.shared.value import check_numpy_value
from framesafe.errors import InvalidValueError

_PRODUCT = vector.without_overflow(quaternion.product)


def _operand(other: object) -> Data | None:
    if isinstance(other, QuaternionNumber):
        return other._data
    return (
        run(quaternion.from_real, read_number(other, "the operand")) if is_numeric(other) else None
    )


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class QuaternionNumber(Scalable, WXYZ):
    """A quaternion of any length and without frames, with Hamilton's product (ij = k).

    Pass `wxyz=` or `xyzw=`, with shape `(4,)` or `(..., 4)`. The other operand of `+ - * /` may
    also be real. `p / q` is `p * q.inverse()`.

    Examples:
        >>> i, j = algebra.QuaternionNumber(wxyz=[[0, 1, 0, 0], [0, 0, 1, 0]])
        >>> print(i * j + 2)
        QuaternionNumber: (w=2, x=0, y=0, z=1)
    """

    _data: Data

    @overload
    def __init__(self, *, wxyz: ArrayLike) -> None: ...
    @overload
    def __init__(self, *, xyzw: ArrayLike) -> None: ...
    @hide_catch_all
    def __init__(
        self, *unnamed: object, wxyz: ArrayLike | None = None, xyzw: ArrayLike | None = None
    ) -> None:
        raw, order = read_ordered(unnamed, wxyz, xyzw, InvalidValueError)
        data = require(vector.finite, f"{order} is not finite", raw)
        self._fill(data if order == "wxyz" else run(quaternion.scalar_first, data))

    @classmethod
    def _from_array(cls, array: ArrayLike, /, *tags: Any) -> Self:
        return cls(wxyz=array)

    def __add__(self, other: QuaternionNumber | ArrayLike) -> QuaternionNumber:
        data = _operand(other)
        if data is None:
            return NotImplemented
        return self._like(require(ADD, OVERFLOW, self._data, data))

    def __radd__(self, other: ArrayLike) -> QuaternionNumber:
        return self.__add__(other)

    def __sub__(self, other: QuaternionNumber | ArrayLike) -> QuaternionNumber:
        data = _operand(other)
        if data is None:
            return NotImplemented
        return self._like(require(SUBTRACT, OVERFLOW, self._data, data))

    def __rsub__(self, other: ArrayLike) -> QuaternionNumber:
        return (-self).__add__(other)

    def __mul__(self, other: QuaternionNumber | ArrayLike) -> QuaternionNumber:
        if isinstance(other, QuaternionNumber):
            return self._like(require(_PRODUCT, OVERFLOW, self._data, other._data))
        return Scalable.__mul__(self, other)

    def __truediv__(self, other: QuaternionNumber | ArrayLike) -> QuaternionNumber:
        if isinstance(other, QuaternionNumber):
            return self * other.inverse()
        return Scalable.__truediv__(self, other)

    def __rtruediv__(self, other: ArrayLike) -> QuaternionNumber:
        if not is_numeric(other):
            return NotImplemented
        return self.inverse() * other

    def conjugate(self) -> QuaternionNumber:
        """The number with its vector part negated."""
        return self._like(run(quaternion.conjugate, self._data))

    @property
    def norm(self) -> Numbers:
        """The length."""
        return component(run(vector.norm, self._data), 0)

    def inverse(self) -> QuaternionNumber:
        """The conjugate divided by the squared length."""
        return self._like(
            require(
                quaternion.reciprocal,
                "the number is zero, or its inverse does not fit a float",
                self._data,
            )
        )

    def normalized(self) -> QuaternionNumber:
        """The number divided by its length."""
        return self._like(require(vector.unit, "zero cannot be normalized", self._data))

    def exp(self) -> QuaternionNumber:
        """The exponential."""
        return self._like(require(quaternion.exponential, OVERFLOW, self._data))

    def log(self) -> QuaternionNumber:
        """The principal logarithm. For a negative real number, the angle is along i."""
        return self._like(
            require(
                quaternion.logarithm,
                "the number is zero, or its length does not fit a float",
                self._data,
            )
        )

    @property
    def left_matrix(self) -> FloatArray:
        """The 4x4 matrix L with `(self * q).wxyz == L @ q.wxyz`."""
        return export(run(quaternion.left_matrix, self._data), (4, 4))

    @property
    def right_matrix(self) -> FloatArray:
        """The 4x4 matrix R with `(q * self).wxyz == R @ q.wxyz`."""
        return export(run(quaternion.right_matrix, self._data), (4, 4))

    def isclose(self, other: QuaternionNumber, *, atol: float = 1e-9) -> Booleans:
        """Whether the two are at most `atol` apart, item by item."""
        check_numpy_value(other, QuaternionNumber, "other")
        return self._within(other._data, atol)

    def __repr__(self) -> str:
        return f"QuaternionNumber(wxyz={show(self._data, (4,))})"
