"""What rotations, poses and motions share: a source, a target, and the checks on them."""

from __future__ import annotations

from copy import copy
from typing import Any, ClassVar, Generic

import attrs
from typing_extensions import Self

from framesafe._engine.arrays import Data
from framesafe._frame import A, B, C, D, Frame, check_frame, label
from framesafe._values.shared.inputs import is_numeric
from framesafe._values.shared.stored import Stored, new, setter
from framesafe._values.shared.value import Value, describe, mismatch
from framesafe.errors import FrameMismatchError, InvalidTypeError

_OTHER_OPERATOR = {"@": "*", "*": "@"}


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
        """This value, after checking its frames at run time. Type checkers learn them from it.

        The frames come in the order of the type: first the source, then the target.

        Examples:
            >>> q = Quaternion(xyzw=[0, 0, 0.6, 0.8], of=Body, relative_to=World)
            >>> q.expect(World, Body).xyzw
            array([0. , 0. , 0.6, 0.8])
        """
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

    def _like(self, data: Data) -> Self:
        value: Self = new(type(self))
        set_data(value, data)
        set_source(value, self.source)
        set_target(value, self.target)
        return value

    def _tags(self) -> tuple[type, ...]:
        return self.source, self.target

    def _copy(self) -> Self:
        return self._like(self._data)


set_source, set_target = setter(Directed, "source"), setter(Directed, "target")
set_data = setter(StoredDirected, "_data")


def chain_error(
    first: Directed[Any, Any], second: Directed[Any, Any], operator: str = ""
) -> FrameMismatchError:
    """For `second @ first`, `first * second` or `first.then(second)`, whose frames do not meet."""
    hints = []
    if second.target is first.source:
        if operator:
            hints.append(f"write {_OTHER_OPERATOR[operator]} in place of {operator}")
        hints.append("swap the two")
    if second.target is first.target:
        hints.append(f"invert {describe(second)}")
    if second.source is first.source:
        hints.append(f"invert {describe(first)}")
    if operator == "*":
        fault = (
            f"cannot multiply {describe(first)} * {describe(second)}: the inner frames, "
            f"{label(first.target)} and {label(second.source)}, must be the same"
        )
    else:
        fault = (
            f"cannot apply {describe(second)} after {describe(first)}: it starts from "
            f"{label(second.source)}, but the other ends in {label(first.target)}"
        )
    advice = f". It would fit if you {' or '.join(hints)}" if hints else ""
    return mismatch(fault + advice, first.source, first.target, second.source)


def carry_error(
    directed: Directed[Any, Any], operand: Value, frame: type[Frame], operator: str = "@"
) -> FrameMismatchError:
    """For an operand in `frame`. `@` takes coordinates in the source, and `*` in the target."""
    start, end = directed.source, directed.target
    if operator == "*":
        start, end = end, start
    advice = (
        f". The inverse() of the {type(directed).__name__} would fit, and so would "
        f"{_OTHER_OPERATOR[operator]} in place of {operator}"
    )
    return mismatch(
        f"{'with *, ' if operator == '*' else ''}{describe(directed)} carries coordinates from "
        f"{label(start)}, but {describe(operand)} is in {label(frame)}"
        + (advice if frame is end else ""),
        start,
        frame,
    )


def origin_error(rotation: object, other: Value) -> InvalidTypeError:
    """For a rotation in a product that needs a transform."""
    return InvalidTypeError(
        f"{describe(rotation)} has no product with {describe(other)}: a rotation does not say "
        "where the origins are. Make a Transform, or use the attitude of a pose. If the two frames "
        "share their origin, that is Transform.from_rotation(rotation)"
    )


def refuse_numbers(directed: Directed[Any, Any], other: object) -> None:
    """Says why plain numbers are no operand of `*`. Other objects are left to Python."""
    if is_numeric(other):
        raise InvalidTypeError(
            f"plain numbers have no frame, so they have no product with {describe(directed)}: "
            "make them a Vector(xyz, frame) or a Point(xyz, frame). For a multiple of a turn, use "
            "power()"
        )


def is_reversed(
    directed: Directed[Any, Any], source: type[Frame], target: type[Frame], *names: str
) -> bool:
    """Whether the two frames are its target and its source. They must be so, or its own two.

    `names` are the arguments that gave them. If the two frames are the same, they are in order.
    """
    if source is directed.source and target is directed.target:
        return False
    if source is directed.target and target is directed.source:
        return True
    frames = source, target
    for frame, name in zip(frames, names, strict=True):
        check_frame(frame, name)
    raise mismatch(
        f"{describe(directed)} relates {label(directed.source)} and {label(directed.target)}, not "
        f"{names[0]}={label(frames[0])} and {names[1]}={label(frames[1])}",
        directed,
        *frames,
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


def is_in_target(directed: Directed[Any, Any], frame: type[Frame], given: Value, what: str) -> bool:
    """For `given`, which may be in either frame. If the two are the same, it is in the target."""
    if frame is not directed.target and frame is not directed.source:
        raise mismatch(
            f"{what} {describe(directed)} must be in {label(directed.target)} or "
            f"{label(directed.source)}, not {describe(given)}",
            directed,
            given,
        )
    return frame is directed.target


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
