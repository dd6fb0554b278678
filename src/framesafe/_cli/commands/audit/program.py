"""What the audit knows about a program, without any of mypy's classes."""

from __future__ import annotations

from enum import Enum, IntEnum, auto

import attrs


class Frames(IntEnum):
    """What a type says about frames. A type with several parts counts as its highest part."""

    NONE = auto()  # float
    ANY_ITEMS = auto()  # list[Any]
    ANY = auto()  # Any
    ANY_CLASS = auto()  # type[Any]
    KNOWN = auto()  # Vector[Body]
    DECLARED_ANY = auto()  # Vector[Any], where somebody wrote `Any`
    ERASED = auto()  # Vector[Any] for another reason, such as a bare `Vector`


class Kind(Enum):
    # Expressions.
    CALL = auto()
    OPERATOR = auto()
    SCALING = auto()  # `*` or `/` on a value that has `scaled`
    DISPLAY = auto()  # such as [a, b]
    ITEM = auto()  # a[i]
    NARROWED = auto()  # a variable after `isinstance`
    EXPRESSION = auto()  # any other
    RETAG = auto()
    NAMED = auto()
    # Declarations.
    VARIABLE = auto()
    PARAMETER = auto()
    LAMBDA_PARAMETER = auto()
    RESULT = auto()
    DECORATED = auto()
    UNCHECKED_FUNCTION = auto()
    UNCHECKED_FILE = auto()


@attrs.define(eq=False)
class Node:
    """An expression or a declaration."""

    path: str
    line: int
    kind: Kind
    name: str
    frames: Frames
    has_error: bool = False
    """Whether mypy reports an error on this line."""
    type_name: str = ""
    """The type of an expression with frames, such as `Point[Base]`."""
    is_library: bool = False
    """Whether it is a function, method or attribute of framesafe."""
    declared: Frames = Frames.NONE
    """The frames that the signature gives to the result of a call, before inference."""
    source: Node | None = None
    """Where the type comes from: a declaration, a variable's first value, an item's container."""
    operands: list[Node] = attrs.Factory(list)
    """The arguments of a call, or the parts of another expression."""
    receiver: Node | None = None
    """What a method or an attribute belongs to."""
    needs_frames: bool = False
    """Whether it stands where only a frame or a value with frames fits."""
    is_argument: bool = False
    destination: Node | None = None
    """The parameter, variable, result or container that takes this value."""

    @property
    def is_lost(self) -> bool:
        return self.frames not in (Frames.NONE, Frames.KNOWN)

    @property
    def is_erased(self) -> bool:
        return self.frames > Frames.KNOWN

    @property
    def inputs(self) -> list[Node]:
        return [node for node in (self.source, self.receiver, *self.operands) if node]


@attrs.frozen
class Program:
    files: int
    errors: int
    messages: list[str]
    """mypy's own errors and notes."""
    nodes: list[Node]
    """Each expression comes after its operands."""
