"""The registry that finds the path between two representations of a rotation."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable
from itertools import count, pairwise
from threading import RLock
from typing import Any, NamedTuple, Protocol, TypeVar, get_args, get_origin

from framesafe._frame import FrameType, label
from framesafe.errors import ConverterError, InvalidTypeError, InvalidValueError, NoConversionError
from framesafe.sequences._tag import EulerSequence, is_sequence

__all__ = ["ConversionRegistry", "conversions"]

# A converter's classes are known only at run time, where its result is checked.
_Converter = Callable[[Any], Any]
_Function = TypeVar("_Function", bound=_Converter)
_R_co = TypeVar("_R_co", covariant=True)


class _Rotation(Protocol[_R_co]):
    """What the registry needs of `Rotation`, which lies above it."""

    @property
    def _kind(self) -> type: ...
    def _erased(self) -> _R_co: ...


class _Edge(NamedTuple):
    function: _Converter
    cost: float


def _kind(given: object) -> type:
    """A class of rotations, or a sequence tag, which stands for Euler angles in it."""
    kind = get_origin(given) or given
    if kind is EulerSequence._family and get_args(given):
        kind = get_args(given)[0]
    if isinstance(kind, type) and (is_sequence(kind) or hasattr(kind, "_kind")):
        return kind
    raise InvalidTypeError(
        "a representation is a subclass of Rotation, such as DCM, or a sequence tag, "
        f"such as RPY, not {given!r:.80}"
    )


def _end_kind(given: object) -> type:
    kind = _kind(given)
    if kind is EulerSequence._family:
        raise InvalidTypeError("name the sequence of the Euler angles: RPY or EulerAngles[RPY]")
    return kind


def _checked(function: _Converter, end: type) -> _Converter:
    name = getattr(function, "__qualname__", repr(function))

    def convert(rotation: Any) -> object:
        result = function(rotation)
        kind = getattr(result, "_kind", type(result))
        if kind is not end or isinstance(result, type):
            fault = f"returned {kind.__name__}"
        elif result.source is not rotation.source or result.target is not rotation.target:
            fault = (
                f"changed the frames from [{label(rotation.source)}, {label(rotation.target)}] "
                f"to [{label(result.source)}, {label(result.target)}]"
            )
        else:
            return result
        raise ConverterError(
            f"the converter {name} from {rotation._kind.__name__} to {end.__name__} {fault}"
        )

    return convert


def _chain(functions: list[_Converter]) -> _Converter:
    def convert(rotation: object) -> object:
        for function in functions:
            rotation = function(rotation)
        return rotation

    return functions[0] if len(functions) == 1 else convert


class ConversionRegistry:
    """Converters between representations, and the cheapest paths along them.

    A representation is a subclass of `Rotation`, or a sequence tag such as `RPY`. As the start
    of a converter, `EulerAngles` stands for every sequence. A new registry is empty.
    """

    def __init__(self) -> None:
        self._edges: dict[type, dict[type, _Edge]] = {}
        self._routes: dict[type, dict[object, _Converter]] = {}
        self._lock = RLock()

    def register(
        self, start: type, end: type, *, cost: float = 1, replace: bool = False
    ) -> Callable[[_Function], _Function]:
        """A decorator that adds a converter from `start` to `end`.

        The converter must return an `end` with the same frames, or the conversion raises a
        `ConverterError`. Replacing a converter needs `replace=True`, even if it is built in.
        A conversion takes the path with the lowest total `cost`, and caches the path.
        """
        first, last = _kind(start), _end_kind(end)
        if first is last:
            raise InvalidValueError(f"{first.__name__} needs no converter to itself")
        if not (isinstance(cost, int | float) and 0 <= cost < math.inf):
            raise InvalidValueError(f"cost must be a finite number, zero or more, not {cost!r}")

        def decorate(function: _Function) -> _Function:
            if not callable(function):
                raise InvalidTypeError(f"a converter must be a function, not {function!r:.80}")
            with self._lock:
                if last in self._edges_from(first) and not replace:
                    raise InvalidValueError(
                        f"there is already a converter from {first.__name__} to {last.__name__}; "
                        "pass replace=True to replace it"
                    )
                self._add(first, last, _checked(function, last), cost)
            return function

        return decorate

    def path(self, start: type, end: type) -> tuple[type, ...]:
        """The representations on the cheapest path from `start` to `end`, both included.

        The path passes through Euler angles only if there is no other path. If costs are equal,
        the converters that were registered first are used.
        """
        first, last = _kind(start), _end_kind(end)
        order = count()
        queue: list[tuple[int, float, int, tuple[type, ...]]] = [(0, 0.0, next(order), (first,))]
        seen = set()
        with self._lock:
            while queue:
                angles, cost, _, kinds = heapq.heappop(queue)
                if kinds[-1] is last:
                    return kinds
                if kinds[-1] not in seen:
                    seen.add(kinds[-1])
                    for kind, edge in self._edges_from(kinds[-1]).items():
                        rank = angles + is_sequence(kind), cost + edge.cost, next(order)
                        heapq.heappush(queue, (*rank, (*kinds, kind)))
        raise NoConversionError(
            f"no conversion leads from {first.__name__} to {last.__name__}; a class joins by "
            "registering one converter to Quaternion and one from it with conversions.register"
        )

    def convert(self, rotation: _Rotation[_R_co], kind: type) -> _R_co:
        """What `rotation.to(kind)` gives, by this registry's converters."""
        if isinstance(rotation, type) or not hasattr(rotation, "_kind"):
            raise InvalidTypeError(f"only a rotation can be converted, not {rotation!r:.80}")
        result: _R_co = self._route(rotation._kind, kind)(rotation._erased())
        return result

    def copy(self) -> ConversionRegistry:
        """An independent registry with the same converters."""
        other = ConversionRegistry()
        with self._lock:
            other._edges = {kind: dict(edges) for kind, edges in self._edges.items()}
        return other

    def _add(self, start: type, end: type, function: _Converter, cost: float = 1) -> None:
        """Adds a converter whose results need no check."""
        self._edges.setdefault(start, {})[end] = _Edge(function, cost)
        self._routes.clear()

    def _edges_from(self, kind: type) -> dict[type, _Edge]:
        shared = self._edges.get(EulerSequence._family, {}) if is_sequence(kind) else {}
        return shared | self._edges.get(kind, {})

    def _route(self, start: type, end: type) -> _Converter:
        _end_kind(end)
        with self._lock:
            routes = self._routes.setdefault(start, {})
            if end not in routes:
                steps = [
                    self._edges_from(a)[b].function for a, b in pairwise(self.path(start, end))
                ]
                frames = [frame for frame in get_args(end) if isinstance(frame, FrameType)]
                if len(frames) == 2:
                    steps.append(lambda rotation: rotation.expect(*frames))
                routes[end] = _chain(steps)
            return routes[end]


conversions: ConversionRegistry = ConversionRegistry()
"""The registry behind every `to`."""
