"""Components by name: the three of a vector, and the four of a quaternion."""

from __future__ import annotations

from typing import ClassVar

from framesafe._engine.arrays import Data, FloatArray, Numbers, Shape, component, export
from framesafe._engine.dispatch import run
from framesafe._kernels import quaternion
from framesafe._values.shared.inputs import Error, read
from framesafe._values.shared.stored import Stored
from framesafe._values.shared.tensor_inputs import REFUSE, TensorPolicy
from framesafe.errors import InvalidTypeError


def read_ordered(
    unnamed: tuple[object, ...],
    wxyz: object,
    xyzw: object,
    error: Error,
    count: int = 4,
    tensors: TensorPolicy = REFUSE,
) -> tuple[Data, str]:
    """The raw components, and the name of their order."""
    if unnamed or (wxyz is None) == (xyzw is None):
        raise InvalidTypeError(
            "name the order of the components, once: wxyz= has the scalar first (PX4, MATLAB), "
            "xyzw= has it last (ROS, SciPy)"
        )
    order, given = ("wxyz", wxyz) if xyzw is None else ("xyzw", xyzw)
    return read(given, (count,), order, error, tensors), order


class XYZ(Stored):
    __slots__ = ()
    _array_hint: ClassVar[str] = "use .xyz"
    _ARRAY: ClassVar[tuple[str, Shape]] = "xyz", (3,)

    @property
    def xyz(self) -> FloatArray:
        """The components, with shape `(*shape, 3)`."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        return export(self._data, (3,))

    @property
    def x(self) -> Numbers:
        """The first component."""
        return component(self._data, 0)

    @property
    def y(self) -> Numbers:
        """The second component."""
        return component(self._data, 1)

    @property
    def z(self) -> Numbers:
        """The third component."""
        return component(self._data, 2)


class WXYZ(Stored):
    __slots__ = ()
    _array_hint: ClassVar[str] = "use .wxyz or .xyzw"
    _ARRAY: ClassVar[tuple[str, Shape]] = "wxyz", (4,)

    @property
    def wxyz(self) -> FloatArray:
        """The components with the scalar first, with shape `(*shape, 4)`."""
        # C replaces the usual cases: see `_values/shortcuts.py`.
        return export(self._data, (4,))

    @property
    def xyzw(self) -> FloatArray:
        """The components with the scalar last."""
        return export(run(quaternion.scalar_last, self._data), (4,))

    @property
    def w(self) -> Numbers:
        """The scalar part."""
        return component(self._data, 0)

    @property
    def x(self) -> Numbers:
        """The coefficient of i."""
        return component(self._data, 1)

    @property
    def y(self) -> Numbers:
        """The coefficient of j."""
        return component(self._data, 2)

    @property
    def z(self) -> Numbers:
        """The coefficient of k."""
        return component(self._data, 3)
