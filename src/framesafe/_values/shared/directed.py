"""What rotations, poses and motions share: a source, a target, and the checks on them."""

from __future__ import annotations

from copy import copy
from typing import Any, ClassVar, Generic

import attrs
from typing_extensions import Self

from framesafe._engine.arrays import Data
from framesafe._frame import A, B, C, D, Frame, check_frame, label
from framesafe._values.shared.stored import Stored, new, setter
from framesafe._values.shared.value import Value, describe, mismatch
from framesafe.errors import FrameMismatchError


def _is_frame(instance: object, attribute: attrs.Attribute[Any], frame: object) -> None:
    check_frame(frame, attribute.name)


@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Directed(Value, Generic[A, B]):
    source: type[A] = attrs.field(kw_only=True, validator=_is_frame)
    """The frame that the target is relative to, and that coordinates come from."""
    target: type[B] = attrs.field(kw_only=True, validator=_is_frame)
    """The frame that is described, and that coordinates go to."""

    # Each class restates these two for type checkers, with its own name in the result.
    def expect(self, source: type[C], target: type[D]) -> Directed[C, D]:
        """This value, after checking its frames at run time. Type checkers learn them from it."""
        expect_frames(self, source, target)
        checked: Directed[Any, Any] = self
        return checked

    def retag(self, *, source: type[C], target: type[D]) -> Directed[C, D]:
        """The same numbers with other frames. Nothing checks that they apply."""
        check_frame(source, "source")
        check_frame(target, "target")
        value: Directed[Any, Any] = self._copy()
        set_source(value, source)
        set_target(value, target)
        return value

    def _copy(self) -> Self:
        return copy(self)

    def _tags(self) -> tuple[type, ...]:
        return self.source, self.target


@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class StoredDirected(Stored, Directed[A, B]):
    """The base of the built-in values with a source and a target."""

    _data: Data = attrs.field(init=False)

    _TAGS: ClassVar[tuple[str, ...]] = ("source", "target")

    @classmethod
    def _make(cls, data: Data, source: type[A], target: type[B]) -> Self:
        """A value around trusted numbers."""
        value: Self = new(cls)
        set_data(value, data)
        set_source(value, source)
        set_target(value, target)
        return value

    def _copy(self) -> Self:
        return self._like(self._data)


set_source, set_target = setter(Directed, "source"), setter(Directed, "target")
set_data = setter(StoredDirected, "_data")


def chain_error(first: Directed[Any, Any], second: Directed[Any, Any]) -> FrameMismatchError:
    """For `second @ first`, where `first` does not end in the frame that `second` starts from."""
    hints = []
    if second.target is first.source:
        hints.append("swap the two")
    if second.target is first.target:
        hints.append(f"invert {describe(second)}")
    if second.source is first.source:
        hints.append(f"invert {describe(first)}")
    return mismatch(
        f"cannot apply {describe(second)} after {describe(first)}: it starts from "
        f"{label(second.source)}, but the other ends in {label(first.target)}"
        + (f". It would fit if you {' or '.join(hints)}" if hints else ""),
        first.source,
        first.target,
        second.source,
    )


def carry_error(
    directed: Directed[Any, Any], operand: Value, frame: type[Frame]
) -> FrameMismatchError:
    return mismatch(
        f"{describe(directed)} carries coordinates from {label(directed.source)}, "
        f"but {describe(operand)} is in {label(frame)}"
        + (
            f". The inverse() of the {type(directed).__name__} would fit"
            if frame is directed.target
            else ""
        ),
        directed.source,
        frame,
    )


def check_repeatable(directed: Directed[Any, Any]) -> None:
    """For `**`, whose result keeps the frames only if they are one."""
    if directed.source is not directed.target:
        raise mismatch(
            f"a power of {describe(directed)} does not end in {label(directed.target)}: name the "
            "frame that it ends in, with power(exponent, of=...). For the way back, use inverse()",
            directed.source,
            directed.target,
        )


def expect_frames(directed: Directed[Any, Any], source: type[Frame], target: type[Frame]) -> None:
    if directed.source is source and directed.target is target:
        return
    check_frame(source, "source")
    check_frame(target, "target")
    inverted = directed.source is target and directed.target is source
    raise mismatch(
        f"expected the frames [{label(source)}, {label(target)}], got {describe(directed)}"
        + (". Its inverse() would fit" if inverted else ""),
        directed.source,
        directed.target,
        source,
        target,
    )
