"""Small changes of a pose."""

from __future__ import annotations

from typing import TYPE_CHECKING, Generic, overload

from typing_extensions import Never

from framesafe._engine.arrays import Data
from framesafe._engine.dispatch import run
from framesafe._frame import A, F, check_frame, label
from framesafe._kernels import twists
from framesafe._pickling import RESTORERS
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.parts import Part
from framesafe._values.linear.state import Declaration, State, family_member, make_state, set_data
from framesafe._values.shared.value import check_class

if TYPE_CHECKING:
    from framesafe._values.linear.matrix import Matrix

    class _FramePart:
        """A `Part[F]`. On the class, pyright and pyrefly would not solve the `F` of a plain one."""

        @overload
        def __get__(
            self, state: None, owner: type[Displacement[A]]
        ) -> Matrix[Displacement[A], A]: ...
        @overload
        def __get__(self, state: Displacement[A], owner: object) -> Vector[A]: ...
        def __get__(self, state: object, owner: object) -> object: ...
        def __set__(self, state: State, value: Never) -> None: ...


class Displacement(State, Generic[F]):
    """A change of the pose of the frame `F`, in the axes of `F`. Its `array` has the turn first.

    It is the error of a pose, and the space of the covariance of a pose or a twist.

    Examples:
        >>> old, new = Transform.planar(0, [1, 3], 90, of=Body, relative_to=World, degrees=True)
        >>> new.minus(old).array  # north in the world is forward in the body
        array([0., 0., 0., 2., 0., 0.])
    """

    _abstract = "for the class of one frame, write Displacement.of(frame)"
    _ARRAY = "array", (6,)
    _takes_tensors = True

    if TYPE_CHECKING:
        turn: _FramePart
        """A rotation vector about the origin of `F`, in radians."""
        shift: _FramePart
        """The translation of that origin."""
    else:

        def __new__(cls, **parts: object) -> Displacement[F]:
            if cls is Displacement:
                check_class(turn := parts.get("turn"), Vector, "turn")
                cls = Displacement.of(turn.frame)
            return object.__new__(cls)

    def __init__(self, *, turn: Vector[F], shift: Vector[F]) -> None:
        set_data(self, run(twists.join, self._read("turn", turn), self._read("shift", shift)))

    @staticmethod
    def of(frame: type[A]) -> type[Displacement[A]]:
        """The class for `frame`, to use as a space. There is one for each frame."""
        check_frame(frame, "frame")
        return family_member(Displacement, (frame,), _body)


def _body(frame: type[F]) -> tuple[str, dict[str, Declaration]]:
    return f"Displacement[{label(frame)}]", {"turn": Part(frame), "shift": Part(frame)}


def make_displacement(data: Data, frame: type[F]) -> Displacement[F]:
    return make_state(data, Displacement.of(frame))


RESTORERS["Displacement.of"] = Displacement.of
