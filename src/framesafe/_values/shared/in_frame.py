"""What the values that have one frame share: that frame, and the checks on it."""

from __future__ import annotations

from typing import Any, ClassVar, Generic

import attrs
from typing_extensions import Self

from framesafe._engine.arrays import Data
from framesafe._frame import A, F, check_frame
from framesafe._values.shared.stored import Stored, new, setter
from framesafe._values.shared.value import check_tags, describe, mismatch


@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class InFrame(Stored, Generic[F]):
    frame: type[F]
    """The frame of the coordinates."""
    _data: Data

    _TAGS: ClassVar[tuple[str, ...]] = ("frame",)

    @classmethod
    def _make(cls, data: Data, frame: type[F]) -> Self:
        """A value around trusted numbers."""
        value: Self = new(cls)
        set_data(value, data)
        set_frame(value, frame)
        return value

    def _like(self, data: Data) -> Self:
        value: Self = new(type(self))
        set_data(value, data)
        set_frame(value, self.frame)
        return value

    def _tags(self) -> tuple[type, ...]:
        return (self.frame,)

    def _require_same_frame(self, other: InFrame[F], verb: str) -> Data:
        """The numbers of `other`, which must be in the same frame."""
        if other.frame is not self.frame:
            raise mismatch(
                f"cannot {verb} {describe(self)} and {describe(other)}: "
                "carry one into the other's frame first",
                self,
                other,
            )
        return other._data

    # Each class restates these two for type checkers, with its own name in the result.
    def expect(self, frame: type[A]) -> InFrame[A]:
        """This value, after checking at run time that it is in `frame`.

        Examples:
            >>> point = Point([1, 2, 3], World)
            >>> point.expect(World).z  # a height, because the frame is the world
            3.0
        """
        checked: InFrame[Any] = self
        if frame is not checked.frame:
            check_tags(self, self.retag(frame))
        return checked

    def retag(self, frame: type[A]) -> InFrame[A]:
        """The same numbers, declared to be in `frame`. Nothing checks that they are."""
        check_frame(frame, "frame")
        cls: type[InFrame[Any]] = type(self)
        return cls._make(self._data, frame)


set_data, set_frame = setter(InFrame, "_data"), setter(InFrame, "frame")
