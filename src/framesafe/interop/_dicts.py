"""Values as plain dictionaries, for JSON. docs/interop.md describes the format."""

import reprlib
from collections.abc import Mapping
from functools import partial
from math import prod
from typing import Any, TypeVar, get_args, get_origin, overload

import numpy as np

from framesafe._engine.arrays import FloatArray, Numbers, Shape, components_first, export, freeze
from framesafe._external.names import FrameNames, resolver
from framesafe._graph.graph import FrameGraph
from framesafe._time.series import Series
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import Matrix
from framesafe._values.linear.spaces import dimension
from framesafe._values.linear.state import State
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.inertia import Inertia
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist
from framesafe._values.motion.wrench import Wrench
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.number import QuaternionNumber
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rodrigues import ModifiedRodrigues
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.composite import PartSpec, Tags, assemble, is_composite, simple_parts
from framesafe._values.shared.inputs import as_floats
from framesafe._values.shared.stored import Stored
from framesafe._values.shared.value import Value, describe, refuse_tensors
from framesafe.errors import FramesafeError, InvalidTypeError, InvalidValueError
from framesafe.interop._graph_dict import dump_graph, load_graph
from framesafe.interop._tags import FrameFor, TagWriter, read_frame, read_tag
from framesafe.uncertainty import UncertainPoint, UncertainTransform

_T = TypeVar("_T")
# A constructor may move our own numbers by this much. They are then kept as they were stored.
_ROUNDING = 1e-14
_VALUES = (
    *(Quaternion, DCM, EulerAngles, RotationVector, ModifiedRodrigues, QuaternionNumber),
    *(Vector, Point, Transform, AngularVelocity, Twist, Motion, Wrench, Inertia),
    *(Matrix, State, UncertainPoint, UncertainTransform),
)
# A graph holds series, and a series holds values. Nothing lies deeper.
_NESTING: dict[type, int] = {FrameGraph: 0, Series: 1} | dict.fromkeys(_VALUES, 2)
_CLASSES = {cls.__name__: cls for cls in _NESTING}


def to_dict(value: Value | Series[Value] | FrameGraph) -> dict[str, Any]:
    """A dictionary that is ready for JSON. `from_dict` gives exactly the same value back.

    Examples:
        >>> from framesafe.interop import from_dict, to_dict
        >>> data = to_dict(Point([1, 2, 3], World))
        >>> from_dict(data, Point[World])  # without the kind, the frame is Frame.named("World")
        Point([1.0, 2.0, 3.0], World)
    """
    return {"framesafe": 1, **_dump(value, TagWriter())}


def _dump(value: object, write_tag: TagWriter) -> dict[str, Any]:
    refuse_tensors(value)
    cls: type = State if isinstance(value, State) else type(value)
    fields: dict[str, object]
    if isinstance(value, Series):
        # Strings, because many JSON readers round integers beyond 2**53.
        fields = {
            "nanoseconds": list(map(str, value.nanoseconds.tolist())),
            "values": _dump(value.values, write_tag),
        }
    elif isinstance(value, FrameGraph):
        fields = dump_graph(value, lambda edge: _dump(edge, write_tag), write_tag)
    elif isinstance(value, Stored) and cls in _NESTING:
        tags = [type(value)] if cls is State else list(value._tags())
        fields = dict(zip(_slots(cls), map(write_tag, tags), strict=True))
        fields["shape"] = list(value.shape)
        for part, numbers in simple_parts(value, descend=_is_stored_by_parts):
            name, array = _as_array(numbers)
            fields[part.key or part.name or name] = array.tolist()
    else:
        raise InvalidTypeError(
            f"to_dict takes built-in values, series and graphs, not {describe(value)}"
        )
    return {"type": cls.__name__, **fields}


def _is_stored_by_parts(kind: object) -> bool:
    return is_composite(kind) and not hasattr(kind, "_ARRAY")


def _array_of(kind: type[Stored], tags: Tags) -> tuple[str, Shape]:
    """The name and the item shape of the one array that a value is stored as."""
    if kind is Matrix:
        return "array", (dimension(tags[1], "target"), dimension(tags[0], "source"))
    return ("array", (kind._size,)) if issubclass(kind, State) else kind._ARRAY


def _as_array(part: Stored | Numbers) -> tuple[str, FloatArray]:
    if not isinstance(part, Stored):
        return "", np.asarray(part)
    name, item = _array_of(type(part), part._tags())
    return name, export(part._data, item)


def _slots(cls: type[Stored]) -> tuple[str, ...]:
    """The keys of the tags. A state's one tag is its own class."""
    return ("state",) if cls is State else cls._TAGS


@overload
def from_dict(
    data: Mapping[str, Any], kind: type[_T], *, frames: FrameNames | None = None
) -> _T: ...
@overload
def from_dict(data: Mapping[str, Any], *, frames: FrameNames | None = None) -> Any: ...
def from_dict(
    data: Mapping[str, Any], kind: Any = None, *, frames: FrameNames | None = None
) -> Any:
    """The value, series or graph that `to_dict` stored.

    `kind` is the type that you expect, such as `Series[Transform[World, Body]]`. The stored class,
    frame names and axes must match it. Other frames come from `frames` by name, or else are
    `Frame.named(name)`. For a `State` of your own, `kind` must name the class, as in
    `Matrix[Error, Error]`.
    """
    if not isinstance(data, Mapping) or "framesafe" not in data:
        raise InvalidValueError("this is not from to_dict: it has no 'framesafe' version")
    # Format 2 adds only the edges of a graph whose frames change their parents.
    if data["framesafe"] not in ((1, 2) if data.get("type") == "FrameGraph" else (1,)):
        raise InvalidValueError(
            f"the data has format {reprlib.repr(data['framesafe'])}, which needs a newer framesafe"
        )
    frame_for = resolver(frames)
    try:
        return _load(data, kind, frame_for, 0)
    except FramesafeError:
        raise
    except (KeyError, TypeError, ValueError, OverflowError, RecursionError) as error:
        what = data["type"] if isinstance(data.get("type"), str) else "value"
        raise InvalidValueError(f"the stored {what} is damaged: {error!r}") from error


def _load(data: Mapping[str, Any], kind: object, frame_for: FrameFor, depth: int) -> Any:
    wanted, parameters = get_origin(kind) or kind, get_args(kind)
    cls = _CLASSES[data["type"]]
    if _NESTING[cls] < depth:
        raise InvalidValueError(
            f"the stored data is damaged: it has a {cls.__name__} nested too deeply. A graph "
            "holds series and a series holds values, which makes three levels at most"
        )
    if cls is State and isinstance(wanted, type) and issubclass(wanted, State):
        wanted, parameters = State, (kind,)
    if kind not in (None, Any) and not (isinstance(wanted, type) and issubclass(cls, wanted)):
        raise InvalidTypeError(
            f"expected {getattr(wanted, '__name__', wanted)}, but the data holds {data['type']}"
        )
    if cls is Series:
        stamps = np.array([int(stamp) for stamp in data["nanoseconds"]], "m8[ns]")
        return Series(stamps, _load(data["values"], next(iter(parameters), None), frame_for, 2))
    if cls is FrameGraph:
        return load_graph(
            data,
            lambda edge: _load(edge, None, frame_for, 1),
            lambda entry: read_frame(entry, None, "frame", frame_for),
        )
    return _load_value(cls, data, parameters, frame_for)


def _load_value(
    cls: type[Stored], data: Mapping[str, Any], parameters: tuple[object, ...], frame_for: FrameFor
) -> object:
    # `Rotation[A, B]` gives only the last of the parameters of `EulerAngles`.
    expected = dict(zip(_slots(cls)[::-1], parameters[::-1], strict=False))
    tags = [read_tag(data[slot], expected.get(slot), slot, frame_for) for slot in _slots(cls)]
    if cls is State:
        return _load_part(data, PartSpec("", tags[0]), ())
    return assemble(cls, tags, partial(_load_part, data), descend=_is_stored_by_parts)


def _load_part(data: Mapping[str, Any], part: PartSpec, tags: Tags) -> Any:
    name, item = ("", part.kind) if isinstance(part.kind, tuple) else _array_of(part.kind, tags)
    key, shape = part.key or part.name or name, tuple(data["shape"])
    numbers = as_floats(data[key], key)
    if numbers.shape != shape + item and (numbers.size or 0 not in shape):
        raise InvalidValueError(f"the stored {key} has shape {numbers.shape}, not {shape + item}")
    numbers = numbers.reshape(shape + item)
    if isinstance(part.kind, tuple):
        return numbers
    value = part.kind._from_array(numbers, *tags)
    stored = components_first(numbers.reshape(*shape, prod(item))).copy()
    is_unchanged = np.all(np.abs(stored - value._data) < _ROUNDING)
    return value._like(freeze(stored)) if is_unchanged else value
