"""Values that are made of other values, as a wrench is of a force and a torque.

Such a class declares its parts once. Comparison, printing, `to_dict`, tables, ROS messages and
the Hypothesis strategies are driven by that declaration.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import and_
from typing import Any, ClassVar, NamedTuple

import numpy as np
from typing_extensions import Self

from framesafe._engine.arrays import Booleans, Shape
from framesafe._values.shared.inputs import read_tolerance
from framesafe._values.shared.stored import Stored, show_array
from framesafe._values.shared.value import check_class


class PartSpec(NamedTuple):
    """One part of a composite value."""

    name: str  # of the attribute
    kind: type[Stored] | Shape  # the class, or the item shape of plain numbers
    frames: tuple[str, ...] = ()  # the owner's attributes that give the part's frames, in order
    unit: str = ""  # of a vector that holds angles, such as "rad/s^2"
    key: str = ""  # in `to_dict`, if it is not the name
    column: str = ""  # what a vector's columns start with in a table, if it is not "name_"


# In the order in which messages list them.
FRAME_KEYWORDS = ("frame", "of", "relative_to", "expressed_in")
Tags = Sequence[type[Any]]
Descend = Callable[[type], bool]


class Composite(Stored):
    __slots__ = ()
    # In the order of the constructor's arguments.
    _PARTS: ClassVar[tuple[PartSpec, ...]]

    # The parts have the classes that `_PARTS` gives, which no annotation can say.
    def _parts(self) -> list[Any]:
        return [getattr(self, part.name) for part in self._PARTS]

    @classmethod
    def _from_parts(cls, *parts: Any) -> Self:
        return cls(*parts)

    @classmethod
    def _part_types(cls, tags: Tags) -> list[tuple[type[Stored] | Shape, Tags]]:
        """The class and the frames of each part, given the frames of the whole."""
        frames = dict(zip(cls._TAGS, tags, strict=True))
        return [(part.kind, [frames[name] for name in part.frames]) for part in cls._PARTS]

    def isclose(self, other: Self, *, atol: float = 1e-9) -> Booleans:
        """Whether every part differs by at most `atol`, item by item."""
        check_class(other, type(self), "other")
        atol = read_tolerance(atol, "atol")  # no one unit fits all parts
        triples = zip(self._PARTS, self._parts(), other._parts(), strict=True)
        close: Booleans = reduce(and_, [_is_close(*triple, atol) for triple in triples])
        return close

    def __repr__(self) -> str:
        texts = [
            repr(value) if isinstance(value, Stored) else show_array(np.asarray(value), self.shape)
            for value in self._parts()
        ]
        return f"{type(self).__name__}({', '.join(texts)})"


def _is_close(part: PartSpec, ours: Any, theirs: Any, atol: float) -> Any:
    if not isinstance(part.kind, tuple):
        return ours.isclose(theirs, atol=atol)
    with np.errstate(over="ignore"):
        squares = np.square(np.subtract(ours, theirs)).sum(tuple(range(-len(part.kind), 0)))
    close = np.sqrt(squares) <= atol
    return close if close.ndim else bool(close)


def is_composite(kind: object) -> bool:
    return isinstance(kind, type) and issubclass(kind, Composite)


def simple_parts(
    value: Any, part: PartSpec | None = None, descend: Descend = is_composite
) -> Iterator[tuple[PartSpec, Any]]:
    """The parts at the lowest level, each with its declaration. A simple value is its own part."""
    if not descend(type(value)):
        yield part or PartSpec("", type(value)), value
        return
    for inner, inner_value in zip(value._PARTS, value._parts(), strict=True):
        yield from simple_parts(inner_value, inner, descend)


def assemble(
    kind: Any,
    tags: Tags,
    read: Callable[[PartSpec, Tags], object],
    part: PartSpec | None = None,
    descend: Descend = is_composite,
) -> Any:
    """The inverse of `simple_parts`. `read` gives each part, from its declaration and frames."""
    if not descend(kind):
        return read(part or PartSpec("", kind), tags)
    inner = zip(kind._part_types(tags), kind._PARTS, strict=True)
    return kind._from_parts(*[assemble(k, t, read, spec, descend) for (k, t), spec in inner])


def frame_arguments(kind: type[Stored]) -> tuple[str, ...]:
    """The keywords by which users give the frames of `kind`, in the order of its type."""
    keywords = {"source": "relative_to", "target": "of"}
    return tuple([keywords.get(tag, tag) for tag in kind._TAGS])
