"""What angular velocities and twists share: three frames, and the checks on them."""

from __future__ import annotations

from typing import Any, ClassVar, Generic

import attrs
from typing_extensions import Self

from framesafe._engine.arrays import Data
from framesafe._frame import A, B, C, D, E, F, Frame, FrameType, check_frame, label
from framesafe._values.shared.directed import Directed
from framesafe._values.shared.scalable import Scalable
from framesafe._values.shared.stored import new, setter
from framesafe._values.shared.value import Value, check_tags, describe, mismatch


@attrs.frozen(init=False, eq=False, repr=False, match_args=False)
class Rate(Scalable, Generic[A, B, E]):
    relative_to: type[A]
    """The frame that the motion is seen from."""
    of: type[B]
    """The frame that moves."""
    expressed_in: type[E]
    """The frame of the components."""
    _data: Data

    _TAGS: ClassVar[tuple[str, ...]] = ("relative_to", "of", "expressed_in")
    _takes_tensors: ClassVar[bool] = True

    @classmethod
    def _make(cls, data: Data, relative_to: type[A], of: type[B], expressed_in: type[E]) -> Self:
        """A value around trusted numbers."""
        rate: Self = new(cls)
        set_data(rate, data)
        set_relative_to(rate, relative_to)
        set_of(rate, of)
        set_expressed_in(rate, expressed_in)
        return rate

    def _like(self, data: Data) -> Self:
        return self._make(data, self.relative_to, self.of, self.expressed_in)

    def _tags(self) -> tuple[type, ...]:
        return self.relative_to, self.of, self.expressed_in

    # Each class restates these two for type checkers, with its own name in the result.
    def expect(self, relative_to: type[C], of: type[D], expressed_in: type[F]) -> Rate[C, D, F]:
        """This value, after checking its frames at run time. They come in the type's order."""
        checked: Rate[Any, Any, Any] = self
        if (relative_to, of, expressed_in) != self._tags():
            check_tags(self, self.retag(of=of, relative_to=relative_to, expressed_in=expressed_in))
        return checked

    def retag(self, *, of: type[D], relative_to: type[C], expressed_in: type[F]) -> Rate[C, D, F]:
        """The same numbers with other frames. Nothing checks that they apply."""
        check_frames(relative_to, of, expressed_in)
        cls: type[Rate[Any, Any, Any]] = type(self)
        return cls._make(self._data, relative_to, of, expressed_in)


set_data, set_relative_to, set_of, set_expressed_in = (
    setter(Rate, slot) for slot in ("_data", *Rate._TAGS)
)


def check_frames(relative_to: object, of: object, expressed_in: object) -> None:
    if type(of) is not FrameType or of is Frame:
        check_frame(of, "of")
    if type(relative_to) is not FrameType or relative_to is Frame:
        check_frame(relative_to, "relative_to")
    if type(expressed_in) is not FrameType or expressed_in is Frame:
        check_frame(expressed_in, "expressed_in")


def check_own(moving: Rate[Any, Any, Any], frame: type[Frame], partner: Value, noun: str) -> None:
    """Refuses all but a rate or twist of `frame` in that frame's own axes, for `partner`."""
    if moving.of is frame and moving.expressed_in is frame:
        return
    name, hint = label(frame), ""
    if moving.of is frame:
        hint = f". Re-express it with a Rotation[{label(moving.expressed_in)}, {name}] @ {noun}"
    elif moving.of is getattr(partner, "target", None):
        hint = f". The inverse() of the {type(partner).__name__} would fit"
    raise mismatch(
        f"{describe(partner)} needs a {noun} of {name}, expressed in {name}, "
        f"not {describe(moving)}{hint}",
        partner,
        moving.of,
        moving.expressed_in,
    )


def remount_hint(rate: object, body: type[Frame], world: type[Frame]) -> str:
    """For the rate or twist of a sensor, where that of the `body` which carries it is wanted."""
    sensor = getattr(rate, "of", body)
    if sensor in (body, world) or getattr(rate, "relative_to", None) is not world:
        return ""
    own, name = label(sensor), label(body)
    return (
        f". If {own} is fixed to {name}, take it in the axes of {own}, and call its then(mount) "
        f"with a Transform[{own}, {name}]"
    )


def check_rate(moving: Directed[Any, Any], rate: Rate[Any, Any, Any], noun: str) -> None:
    """Refuses all but the rate of the target relative to the source, in the axes of either."""
    source, target = moving.source, moving.target
    if rate.relative_to is not source or rate.of is not target:
        fault, hint = (
            f"of {label(target)} relative to {label(source)}",
            remount_hint(rate, target, source),
        )
        if rate.of is source and rate.relative_to is target:
            hint = (
                f". The inverse() of the {type(moving).__name__} would fit"
                if noun == "twist"
                else ". Its inverse() would fit"
            )
    elif rate.expressed_in is not target and rate.expressed_in is not source:
        fault, hint = f"expressed in {label(target)} or {label(source)}", ""
    else:
        return
    message = f"{describe(moving)} needs a {noun} {fault}, not {describe(rate)}{hint}"
    raise mismatch(message, source, target, rate)
