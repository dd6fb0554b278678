"""Which messages of a bag hold what a reader asks for, and where."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import Any

from framesafe._graph.tf import stamp_of, without_slash
from framesafe.io._bags.storage import TF_TYPES, Bag
from framesafe.io._files.text import Progress

IMU = "sensor_msgs/msg/Imu"
ODOMETRY = "nav_msgs/msg/Odometry"
PATH = "nav_msgs/msg/Path"


def _fields(path: str, names: str) -> list[str]:
    return [f"{path}.{name}" for name in names]


def _pose(attitude: str, position: str) -> dict[str, list[str]]:
    wxyz = _fields(attitude, "wxyz")
    return {"poses": wxyz + _fields(position, "xyz"), "attitudes": wxyz}


_TRANSFORM = _pose("transform.rotation", "transform.translation")
_IN_POSE = _pose("pose.orientation", "pose.position")
_IN_TWO_POSES = _pose("pose.pose.orientation", "pose.pose.position")


def _with_covariance(pose: dict[str, list[str]], field: str) -> dict[str, list[str]]:
    return pose | {"uncertain poses": [*pose["poses"], field]}


_UNCERTAIN = _with_covariance(_IN_TWO_POSES, "pose.covariance")
_RATES = _fields("twist.twist.angular", "xyz")
# For each type, the fields of each content. All are those of the body relative to its reference,
# in metres, radians and seconds, with rates, twists and accelerations in the body's axes.
LAYOUTS: dict[str, dict[str, list[str]]] = {
    "geometry_msgs/msg/Pose": _pose("orientation", "position"),
    "geometry_msgs/msg/PoseStamped": _IN_POSE,
    "geometry_msgs/msg/PoseWithCovariance": _with_covariance(_IN_POSE, "covariance"),
    "geometry_msgs/msg/PoseWithCovarianceStamped": _UNCERTAIN,
    "geometry_msgs/msg/QuaternionStamped": {"attitudes": _fields("quaternion", "wxyz")},
    "geometry_msgs/msg/Transform": _pose("rotation", "translation"),
    "geometry_msgs/msg/TransformStamped": _TRANSFORM,
    **dict.fromkeys(TF_TYPES, _TRANSFORM),
    PATH: _IN_POSE,  # the fields of each of its poses
    ODOMETRY: _UNCERTAIN
    | {"rates": _RATES, "twists": _RATES + _fields("twist.twist.linear", "xyz")},
    IMU: {
        "attitudes": _fields("orientation", "wxyz"),
        "rates": _fields("angular_velocity", "xyz"),
        "accelerations": _fields("linear_acceleration", "xyz"),
    },
}


def topics_with(bag: Bag, content: str) -> list[str]:
    """The topics whose type can hold the content."""
    return sorted(topic for topic, kind in bag.topics.items() if content in LAYOUTS.get(kind, ()))


def measured(message: Any, content: str) -> bool:
    """Whether an Imu has the content. By its definition, a first covariance of -1 says no."""
    field = LAYOUTS[IMU][content][0].partition(".")[0]
    if getattr(message, f"{field}_covariance")[0] == -1:
        return False
    # Many drivers without a filter just leave the quaternion at zero.
    return content != "attitudes" or not is_zero(message, content)


def is_zero(message: Any, content: str) -> bool:
    """Whether an Imu has only zeros for the content, as when each sensor has its own topic."""
    return not any(attrgetter(*LAYOUTS[IMU][content])(message))


class Samples:
    """The samples of one body on one topic."""

    def __init__(self) -> None:
        self.stamps, self.received = array("q"), array("q")
        self.numbers = array("d")
        # The name of the frame that each sample is given in, where the type says so.
        self.references: list[str] = []


def gather(
    items: Iterable[tuple[int, Any]], kind: str, content: str, default_frame: str = ""
) -> dict[str, Samples]:
    """The samples of each body. Its name is empty where the type has none."""
    numbers = attrgetter(*LAYOUTS[kind][content])
    bodies: dict[str, Samples] = defaultdict(Samples)
    names: dict[str, str] = {}
    for received, message in items:
        if kind == IMU and not measured(message, content):
            continue
        header = getattr(message, "header", None)
        frame = without_slash(header.frame_id or default_frame) if header else ""
        body, reference = (
            (frame, "") if kind == IMU else (getattr(message, "child_frame_id", ""), frame)
        )
        samples = bodies[without_slash(body)]
        samples.stamps.append(stamp_of(header) if header else 0)
        samples.received.append(received)
        row = numbers(message)
        samples.numbers.extend((*row[:-1], *row[-1]) if content == "uncertain poses" else row)
        samples.references.append(names.setdefault(reference, reference))
    return bodies


def items_on(bag: Bag, topic: str, progress: Progress | None) -> Iterator[tuple[int, Any]]:
    """Each message, or each transform of a TFMessage, with its time of receipt."""
    nested = bag.topics[topic] in TF_TYPES
    for _, received, message in bag.messages([without_slash(topic)], progress):
        for item in message.transforms if nested else (message,):
            yield received, item
