"""Direction cosine matrices."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, Literal, final, overload

import attrs
from numpy import ndarray
from numpy.typing import ArrayLike
from typing_extensions import Self

from framesafe._engine.arrays import (
    FLOAT,
    PACK,
    Data,
    FloatArray,
    Shape,
    export,
)
from framesafe._engine.dispatch import run
from framesafe._engine.linear import carry_many
from framesafe._frame import A, B, C, D, check_frame, label
from framesafe._kernels import matrix as kernels
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.rotations import axes
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rotation import Rotation, StoredRotation
from framesafe._values.shared.directed import chain_error
from framesafe._values.shared.inputs import read
from framesafe._values.shared.orthonormal import nearest_rotation
from framesafe._values.shared.stored import show
from framesafe._values.shared.tensor_inputs import IF_KEPT
from framesafe.errors import InvalidRotationError, InvalidTypeError

if TYPE_CHECKING:
    from framesafe._values.motion.twist import Twist

_pack = PACK[9]


@final
@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class DCM(StoredRotation[A, B]):
    """The matrix R with `x_target = R x_source`, for column vectors.

    `matrix` has shape `(3, 3)` or `(..., 3, 3)`. `DCM[World, Body]` is the aerospace direction
    cosine matrix. For the rotation matrix of robotics, or SciPy's `as_matrix()`, use
    `from_active_matrix`: those are the transpose, a `DCM[Body, World]`.

    A matrix within 0.01 of orthonormal counts as rounded data, and is moved to the nearest
    rotation. Any other matrix needs `normalize=True`. A reflection is always refused.

    Examples:
        >>> dcm = DCM([[0, 1, 0], [-1, 0, 0], [0, 0, 1]], source=World, target=Body)
        >>> print(dcm * Vector([1, 0, 0], Body))  # the body's x axis is the first row
        Vector[World]: (0, 1, 0)
    """

    _ARRAY: ClassVar[tuple[str, Shape]] = "matrix", (3, 3)
    _array_hint: ClassVar[str] = "use .as_matrix(source=, target=), .matrix or .active_matrix"

    def __init__(
        self, matrix: ArrayLike, *, source: type[A], target: type[B], normalize: bool = False
    ) -> None:
        check_frame(source, "source")
        check_frame(target, "target")
        raw = read(matrix, (3, 3), "matrix", InvalidRotationError, IF_KEPT)
        self._start(nearest_rotation(raw, normalize), target, source)

    @classmethod
    def _from_array(cls, array: ArrayLike, /, *tags: Any) -> Self:
        return cls(array, source=tags[0], target=tags[1])

    @staticmethod
    def from_active_matrix(
        matrix: ArrayLike, *, of: type[D], relative_to: type[C], normalize: bool = False
    ) -> DCM[C, D]:
        """From the rotation matrix of robotics, whose columns are the axes of the frame `of`.

        `matrix` has shape `(3, 3)` or `(..., 3, 3)`. `R_world_body` has `of=Body` and
        `relative_to=World`.

        Examples:
            >>> R_world_body = [[0, -1, 0], [1, 0, 0], [0, 0, 1]]
            >>> dcm = DCM.from_active_matrix(R_world_body, of=Body, relative_to=World)
            >>> print(dcm * Vector([1, 0, 0], Body))  # the body's x axis is the first column
            Vector[World]: (0, 1, 0)
        """
        check_frame(of, "of")
        check_frame(relative_to, "relative_to")
        return DCM(matrix, source=of, target=relative_to, normalize=normalize).inverse()

    @staticmethod
    def from_axes(
        *,
        x: Vector[C] | None = None,
        y: Vector[C] | None = None,
        z: Vector[C] | None = None,
        of: type[D],
        normalize: bool = False,
        exact: Literal["x", "y", "z"] | None = None,
    ) -> DCM[C, D]:
        """The attitude of the frame `of`, from the directions of two or three of its axes.

        Their lengths do not matter. Without `exact`, the axes must be perpendicular, and any error
        is shared equally. A cosine above 0.001 gets a warning, and above 0.01 an error, unless you
        pass `normalize=True`.

        With `exact`, pass two axes that are not parallel. The named axis is kept, and the other is
        turned as little as possible. With `x`, `y` and `exact="x"`, this is the 6D representation
        of neural networks.

        Examples:
            >>> ahead, up = Vector([0, 2, 1], World), Vector([0, 0, 1], World)
            >>> level = DCM.from_axes(x=ahead, z=up, exact="z", of=Body)
            >>> print(level * Vector([1, 0, 0], Body))  # x gives way
            Vector[World]: (0, 1, 0)
        """
        given = {name: axis for name, axis in (("x", x), ("y", y), ("z", z)) if axis is not None}
        if len(given) < 2:
            raise InvalidTypeError("from_axes needs at least two of x=, y= and z=")
        check_frame(of, "of")
        units = axes.unit_axes(given)
        if exact is None:
            rows = axes.with_shared_error(units, normalize)
        else:
            rows = axes.with_exact_axis(units, exact)
        return DCM._make(rows, next(iter(given.values())).frame, of)

    @property
    def matrix(self) -> FloatArray:
        """R, with shape `(*shape, 3, 3)`. Its rows are the target's axes in the source."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        data = self._data
        # `export` spelled out: on one item, even the extra call shows in the benchmark.
        return ndarray((3, 3), FLOAT, _pack(*data)) if type(data) is tuple else export(data, (3, 3))

    @property
    def active_matrix(self) -> FloatArray:
        """The transpose of R. It turns the source's axes onto the target's.

        It is also the form for row vectors: `x_target = x_source @ active_matrix`.
        """
        return self.matrix.swapaxes(-1, -2)

    # The ignores: two DCMs that are annotated as Rotation also give a DCM. See docs/guarantees.md.
    @overload  # type: ignore[override]
    def __matmul__(self, other: DCM[C, A]) -> DCM[C, B]: ...  # type: ignore[overload-overlap]
    @overload
    def __matmul__(self, other: Rotation[C, A]) -> Quaternion[C, B]: ...
    @overload
    def __matmul__(self, other: Vector[A]) -> Vector[B]: ...
    @overload
    def __matmul__(self, other: AngularVelocity[C, D, A]) -> AngularVelocity[C, D, B]: ...
    def __matmul__(self, other: Any) -> object:
        """As for any rotation, but the product of two DCMs is a DCM."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if not isinstance(other, DCM):
            return Rotation.__matmul__(self, other)
        if other.target is not self.source:
            raise chain_error(other, self, "@")
        return DCM._make(run(kernels.compose, other._data, self._data), other.source, self.target)

    @overload  # type: ignore[override]
    def __mul__(self, other: DCM[B, C]) -> DCM[A, C]: ...  # type: ignore[overload-overlap]
    @overload
    def __mul__(self, other: Rotation[B, C]) -> Quaternion[A, C]: ...
    @overload
    def __mul__(self, other: Vector[B]) -> Vector[A]: ...
    @overload
    def __mul__(self, other: AngularVelocity[C, D, B]) -> AngularVelocity[C, D, A]: ...
    @overload
    def __mul__(self, other: Twist[C, D, B]) -> Twist[C, D, A]: ...
    def __mul__(self, other: Any) -> object:
        """As for any rotation, but the product of two DCMs is a DCM."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        if not isinstance(other, DCM):
            return Rotation.__mul__(self, other)
        if other.source is not self.target:
            raise chain_error(self, other, "*")
        return DCM._make(run(kernels.compose, self._data, other._data), self.source, other.target)

    def inverse(self) -> DCM[B, A]:
        """The transpose."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        return DCM._make(run(kernels.transpose, self._data), self.target, self.source)

    def _carry(self, xyz: Data) -> Data:
        if isinstance(self._data, tuple) and not isinstance(xyz, tuple):
            return carry_many(self._data, xyz)
        return run(kernels.carry, self._data, xyz)

    def _carry_back(self, xyz: Data) -> Data:
        if isinstance(self._data, tuple) and not isinstance(xyz, tuple):
            return carry_many(kernels.transpose(self._data), xyz)
        return run(kernels.carry_back, self._data, xyz)

    def _entries(self) -> FloatArray:
        return self.matrix

    def __repr__(self) -> str:
        frames = f"source={label(self.source)}, target={label(self.target)}"
        return f"DCM({show(self._data, (3, 3))}, {frames})"

    if TYPE_CHECKING:

        def expect(self, source: type[C], target: type[D]) -> DCM[C, D]: ...
        def retag(self, *, source: type[C], target: type[D]) -> DCM[C, D]: ...
        @overload
        def then(self, other: DCM[B, C]) -> DCM[A, C]: ...  # type: ignore[overload-overlap]
        @overload
        def then(self, other: Rotation[B, C]) -> Quaternion[A, C]: ...
        def then(self, other: Rotation[B, C]) -> Rotation[A, C]: ...
