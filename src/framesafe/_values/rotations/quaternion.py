"""Unit quaternions."""

from __future__ import annotations

from collections.abc import Iterable
from math import hypot, isfinite
from typing import TYPE_CHECKING, Any, Literal, final, overload

import attrs
import numpy as np
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._declaring.signatures import hide_catch_all
from framesafe._engine.arrays import Data, at_index, item_at
from framesafe._engine.dispatch import attempt, first_refused, run
from framesafe._frame import A, B, C, D, check_frame
from framesafe._kernels import quaternion, vector
from framesafe._remedies import NORMALIZE, Advice, Message
from framesafe._values.geometry.vector import Vector
from framesafe._values.rotations import davenport
from framesafe._values.rotations.number import QuaternionNumber
from framesafe._values.rotations.rotation import StoredRotation
from framesafe._values.shared.components import WXYZ, read_ordered
from framesafe._values.shared.inputs import draw_normal
from framesafe._values.shared.stored import show
from framesafe._values.shared.tensor_inputs import IF_KEPT
from framesafe._values.shared.value import refuse_tensors
from framesafe.errors import InvalidRotationError


def unit_wxyz(raw: Data, order: str, normalize: bool, what: str = "the quaternion") -> Data:
    if normalize:
        kernel = quaternion.normalized_wxyz if order == "wxyz" else quaternion.normalized_xyzw
    else:
        kernel = quaternion.from_wxyz if order == "wxyz" else quaternion.from_xyzw
    data = attempt(kernel, raw)
    if data is not None:
        return data
    index = first_refused(kernel, raw)
    numbers = item_at(raw, index)
    advice = ""
    if not all(map(isfinite, numbers)):
        fault = "is not finite"
    elif not any(numbers):
        fault = "is zero, which is no rotation"
    else:
        length = hypot(*numbers)
        fault = f"has length {length:.6g}, which is {abs(length - 1):.3g} from 1"
        advice = Advice(
            f"; rounded data is within {quaternion.ROUNDING}. If the length has no meaning, pass ",
            NORMALIZE,
        )
    cause = f"{what} {order}={list(numbers)}{at_index(index)} {fault}"
    raise InvalidRotationError(Message(cause, advice))


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Quaternion(WXYZ, StoredRotation[A, B]):
    """The unit Hamilton quaternion of the frame `of` relative to the frame `relative_to`.

    Pass `wxyz=` or `xyzw=`, with shape `(4,)` or `(..., 4)`. For a turn by t about the axis n, it
    is (cos t/2, n sin t/2): the numbers that ROS, PX4 and TUM files give for a body's orientation.

    A length within 0.01 of 1 counts as rounded data, and is corrected. Any other length needs
    `normalize=True`. The sign is kept: `q` and `-q` are close, but not equal.

    Examples:
        >>> q = Quaternion(xyzw=[0, 0, 0.6, 0.8], of=Body, relative_to=World)
        >>> print(q * Vector([1, 0, 0], Body))  # the body's x axis, in the world
        Vector[World]: (0.28, 0.96, 0)
    """

    @overload
    def __init__(
        self, *, wxyz: ArrayLike, of: type[B], relative_to: type[A], normalize: bool = False
    ) -> None: ...
    @overload
    def __init__(
        self, *, xyzw: ArrayLike, of: type[B], relative_to: type[A], normalize: bool = False
    ) -> None: ...
    @hide_catch_all
    def __init__(
        self,
        *unnamed: object,
        wxyz: ArrayLike | None = None,
        xyzw: ArrayLike | None = None,
        of: type[B],
        relative_to: type[A],
        normalize: bool = False,
    ) -> None:
        raw, order = read_ordered(unnamed, wxyz, xyzw, InvalidRotationError, 4, IF_KEPT)
        self._start(unit_wxyz(raw, order, normalize), of, relative_to)

    @classmethod
    def _from_array(cls, array: ArrayLike, /, *tags: Any) -> Self:
        return cls(wxyz=array, of=tags[1], relative_to=tags[0])

    @staticmethod
    def identity(frame: type[C]) -> Quaternion[C, C]:
        """The attitude of a frame relative to itself."""
        check_frame(frame, "frame")
        return Quaternion.aligned(of=frame, relative_to=frame)

    @staticmethod
    def aligned(*, of: type[D], relative_to: type[C]) -> Quaternion[C, D]:
        """The attitude of a frame whose axes are parallel to those of another."""
        return Quaternion(wxyz=quaternion.IDENTITY, of=of, relative_to=relative_to)

    @staticmethod
    def random(
        shape: int | tuple[int, ...] = (),
        *,
        of: type[D],
        relative_to: type[C],
        rng: np.random.Generator | int | None = None,
    ) -> Quaternion[C, D]:
        """Attitudes drawn uniformly, from a NumPy generator or a seed."""
        draws = draw_normal(shape, (4,), rng)
        return Quaternion(wxyz=draws, of=of, relative_to=relative_to, normalize=True)

    @staticmethod
    def from_davenport(
        axes: Vector[C] | Iterable[Vector[C]],
        angles: ArrayLike,
        *,
        order: Literal["extrinsic", "intrinsic"],
        of: type[D],
        degrees: bool = False,
    ) -> Quaternion[C, D]:
        """The attitude of `of` after turns by `angles` about one, two or three `axes`.

        Give the axes in the source frame, as they lie before any turn. Extrinsic axes stay there.
        Intrinsic axes move with each turn, as in a gimbal. Their lengths do not matter. The second
        axis must be at right angles to the others.

        For n turns, `angles` and the batch of `axes` both have the shape `(n,)` or `(..., n)`.
        """
        check_frame(of, "of")
        axes = davenport.read_axes(axes)
        return make_quaternion(davenport.to_wxyz(axes, angles, order, degrees), axes.frame, of)

    @property
    def number(self) -> QuaternionNumber:
        """The same four numbers without frames, for algebra."""
        refuse_tensors(self)
        return QuaternionNumber._trusted(self._data)

    def canonical(self) -> Quaternion[A, B]:
        """`q` or `-q`, whichever has a positive w. If w is zero, x decides, then y, then z."""
        return self._like(run(quaternion.canonical, self._data))

    def __neg__(self) -> Quaternion[A, B]:
        return self._like(run(vector.negate, self._data))

    def inverse(self) -> Quaternion[B, A]:
        """The conjugate."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        return make_quaternion(run(quaternion.conjugate, self._data), self.target, self.source)

    def _wxyz(self) -> Data:
        return self._data

    def __repr__(self) -> str:
        return f"Quaternion(wxyz={show(self._data, (4,))}, {self._frames()})"

    if TYPE_CHECKING:

        def expect(self, source: type[C], target: type[D]) -> Quaternion[C, D]: ...
        def retag(self, *, source: type[C], target: type[D]) -> Quaternion[C, D]: ...


make_quaternion = Quaternion._make
