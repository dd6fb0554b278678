"""Keeps a graph from the messages of `/tf` and `/tf_static`."""

from collections.abc import Mapping
from typing import Any

from framesafe._external.names import FrameNames, resolver
from framesafe._graph.graph import FrameGraph
from framesafe._graph.internal import add_transforms
from framesafe._values.shared.value import check_numpy_value, describe
from framesafe.errors import InvalidTypeError

_OTHER_POSES = ": write graph.add(from_ros(message, of=..., relative_to=...), at=ros_time(message))"


def add_tf(
    graph: FrameGraph, message: object, *, frames: FrameNames | None = None, static: bool = False
) -> None:
    """Adds a `TFMessage` or one `TransformStamped`, of ROS 1 or 2, by tf2's rules.

    It is the callback for `/tf`, and with `static` for `/tf_static`. `frames` gives the frames
    for names, without a leading slash; any other name gets `Frame.named(name)`. A frame moves to
    the parent that its transform names. Other threads see a message whole or not at all.

    Bad data raises no error. A transform is dropped if it has bad numbers or names, or closes a
    loop. The first of many gets a `DataWarning`, and `graph.dropped` counts them all. There is also
    a warning if a name is not in `frames`, but the graph has a declared frame of that name.
    """
    check_numpy_value(graph, FrameGraph, "graph")
    transforms: Any = getattr(message, "transforms", None)
    if transforms is None:
        if not hasattr(message, "transform"):
            raise InvalidTypeError(
                f"expected a TFMessage or a TransformStamped, not {describe(message)}"
                + (_OTHER_POSES if hasattr(message, "pose") else "")
            )
        transforms = (message,)
    if not (frames is None or isinstance(frames, Mapping)):
        resolver(frames)  # raises the error
    add_transforms(graph, transforms, frames, static)
