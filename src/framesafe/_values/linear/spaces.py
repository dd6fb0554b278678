"""What a matrix maps between: frames and states, their members, and how to say they do not fit."""

from __future__ import annotations

from typing import Any, Protocol, TypeVar, get_origin

from framesafe._engine.arrays import Data
from framesafe._frame import Frame, FrameType
from framesafe._values.geometry.vector import Vector, make_vector
from framesafe._values.linear.state import Place, State, check_state, make_state
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.shared.directed import Directed
from framesafe._values.shared.value import Value, describe, mismatch, name_of
from framesafe.errors import FrameMismatchError, InvalidTypeError

X = TypeVar("X", bound=Frame | State)
Y = TypeVar("Y", bound=Frame | State)
Z = TypeVar("Z", bound=Frame | State)
W = TypeVar("W", bound=Frame | State)


class Map(Protocol):
    """A matrix or a rotation."""

    @property
    def source(self) -> type: ...
    @property
    def target(self) -> type: ...


def dimension(space: object, argument: str) -> int:
    """The number of coordinates in `space`, which must be a frame or a state."""
    if isinstance(space, FrameType) and space is not Frame:
        return 3
    if isinstance(space, type) and issubclass(space, State) and space._size:
        return space._size
    if isinstance(base := get_origin(space) or space, type) and State in base.__bases__:
        check_state(base)
    raise InvalidTypeError(
        f"{argument} must be a frame or a state, declared like `class Body(Frame): ...` or "
        f"`class Error(State): ...`, not {space!r:.80}"
    )


def parts_of(space: type[Any]) -> dict[str, Place]:
    """The parts of a state. A frame has one, without a name."""
    return space._places if issubclass(space, State) else {"": Place(space, slice(0, 3))}


def coordinate_names(space: type) -> list[str]:
    parts = parts_of(space).items()
    return [name for part, place in parts for name in place.names(part, "." if part else "")]


def member(data: Data, space: type[Any]) -> Any:
    """The vector or the state with these numbers. The caller's signature gives its type."""
    return make_vector(data, space) if isinstance(space, FrameType) else make_state(data, space)


def space_of(value: Vector[Any] | State | AngularVelocity[Any, Any, Any]) -> type:
    if isinstance(value, Vector):
        return value.frame
    return type(value) if isinstance(value, State) else value.expressed_in


def _reversed(operand: Map) -> str:
    """Which of the two is right for a matrix depends on what it means, so a hint names both."""
    how = "inverse()" if isinstance(operand, Rotation) else ".T or inverse()"
    return f"the {how} of {describe(operand)}"


def chain_error(first: Map, second: Map) -> FrameMismatchError:
    """For `second @ first`, where `first` does not end in the space that `second` starts from."""
    hints = []
    if second.target is first.target:
        hints.append(f"take {_reversed(second)}")
    if second.source is first.source:
        hints.append(f"take {_reversed(first)}")
    if second.target is first.source:
        hints.append("swap the two")
    return mismatch(
        f"cannot apply {describe(second)} after {describe(first)}: it starts from "
        f"{name_of(second.source)}, but the other ends in {name_of(first.target)}"
        + (f". It would fit if you {', or '.join(hints)}" if hints else ""),
        first.source,
        first.target,
        second.source,
    )


def carry_error(matrix: Map, operand: object, space: type) -> FrameMismatchError:
    what = "a state of its own" if isinstance(operand, State) else f"in {name_of(space)}"
    return mismatch(
        f"{describe(matrix)} carries coordinates from {name_of(matrix.source)}, "
        f"but {describe(operand)} is {what}"
        + (f". It would fit {_reversed(matrix)}" if space is matrix.target else ""),
        matrix.source,
        space,
    )


def pair_error(verb: str, matrix: Map, other: Map) -> FrameMismatchError:
    """For two matrices that must have the same source and the same target."""
    hint = ""
    if matrix.source is other.target and matrix.target is other.source:
        hint = f". It would fit {_reversed(other)}"
    elif all(m.source is m.target and isinstance(m.source, FrameType) for m in (matrix, other)):
        hint = ". Carry one into the other's frame first, with r @ m @ r.inverse()"
    return mismatch(
        f"cannot {verb} {describe(matrix)} and {describe(other)}{hint}",
        matrix.source,
        matrix.target,
        other.source,
        other.target,
    )


def star_error(matrix: Map, other: Value, *, is_on_left: bool) -> InvalidTypeError:
    """For `other * matrix` or `matrix * other`. It gives the product with `@` that fits."""
    fault = f"* only scales {describe(matrix)} by numbers. Its product with {describe(other)} is @"
    if not isinstance(other, Directed):
        is_column = isinstance(other, Vector | State | AngularVelocity)
        return InvalidTypeError(fault + (": write matrix @ value" if is_column else ""))
    space = matrix.target if is_on_left else matrix.source
    is_pose = not isinstance(other, Rotation)
    call = vars(space).get("_call", ("",))
    if is_pose and call[0] == "Displacement.of":
        frame, forward, backward = call[1], "pose.adjoint", "pose.inverse().adjoint"
    else:
        frame, forward = space, "pose.attitude" if is_pose else "rotation"
        backward = f"{forward}.inverse()"
    if frame is not other.source and frame is not other.target:
        return InvalidTypeError(f"{fault}, but that has no frame in common with {name_of(space)}")
    # Where both would fit, take the one that `*` stands for.
    is_forward = frame is not other.target if is_on_left else frame is other.source
    out, back = (forward, backward) if is_forward else (backward, forward)
    remedy = f"{out} @ matrix" if is_on_left else f"matrix @ {back}"
    if matrix.source is matrix.target:
        back = back if frame is space else f"{out}.T"
        remedy += f". To carry a covariance or a tensor, write {out} @ matrix @ {back}"
    return InvalidTypeError(f"{fault}: write {remedy}")
