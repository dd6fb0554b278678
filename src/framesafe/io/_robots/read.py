"""Reads URDF."""

from collections.abc import Iterator, Mapping
from math import isfinite
from typing import Any

from framesafe._external.names import FilePath, FrameNames, resolver
from framesafe._graph.edges import Pose
from framesafe._graph.robot import DRIVEN, FREE, Inertial, Joint, Robot
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.inertia import Inertia, make_inertia
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe.errors import FileFormatError, InvalidValueError
from framesafe.io._files.streams import File, as_paths
from framesafe.io._files.warnings import warn, warn_of_typos
from framesafe.io._robots.mistakes import find_mistakes, inertial_mistakes
from framesafe.io._robots.xml import Element, read_xml
from framesafe.sequences import RPY

_XACRO_DEFINITIONS = "xacro:arg", "xacro:macro", "xacro:property"
_TENSOR = "ixx", "ixy", "ixz", "iyy", "iyz", "izz"
# A shape of at most this size, in metres, only marks a frame.
_MARKER = 0.001


def _text(element: Element, name: str, default: str | None = None) -> str:
    text = element.attributes.get(name, "").strip() or default
    if text is None:
        raise element.fault(f"<{element.tag}> needs the attribute {name}")
    if "${" in text or "$(" in text:
        raise element.fault(f'{name}="{text}" is unexpanded xacro: run xacro on the file first')
    return text


def _numbers(element: Element, name: str, default: str) -> list[float]:
    text, count = _text(element, name, default), len(default.split())
    try:
        numbers = [float(word) for word in text.split()]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(map(isfinite, numbers)) or "_" in text:
        wanted = "a number" if count == 1 else f"{count} numbers with spaces between them"
        raise element.fault(f'<{element.tag} {name}="{text:.80}"> must be {wanted}')
    return numbers


def _by_name(robot: Element, tag: str) -> dict[str, Element]:
    found: dict[str, Element] = {}
    for element in robot.all(tag):
        if found.setdefault(name := _text(element, "name"), element) is not element:
            raise element.fault(f"there is a second {tag} called {name!r}")
    return found


def _link(element: Element, links: Mapping[str, type[Any]]) -> type[Any]:
    name = _text(element, "link")
    if name not in links:
        raise element.fault(f"the {element.tag} link {name!r} is not declared")
    return links[name]


def _origin(origin: Element, parent: type[Any], child: type[Any], version: str) -> Pose:
    position = Point(_numbers(origin, "xyz", "0 0 0"), parent)
    if "quat_xyzw" not in origin.attributes:
        angles = _numbers(origin, "rpy", "0 0 0")
        return Transform(EulerAngles(RPY, angles, of=child, relative_to=parent), position)
    xyzw = _numbers(origin, "quat_xyzw", "0 0 0 1")
    if version == "1.0":
        fault = 'counts only from URDF 1.1 on: write <robot version="1.1">, or give rpy'
    elif "rpy" in origin.attributes:
        fault = "and rpy both give the attitude: keep one"
    elif not any(xyzw):
        fault = "is zero"
    else:
        attitude = Quaternion(xyzw=xyzw, of=child, relative_to=parent, normalize=True)
        return Transform(attitude, position)
    raise origin.fault(f"quat_xyzw {fault}")


def _joint(name: str, element: Element, links: Mapping[str, type[Any]], version: str) -> Joint:
    kind = _text(element, "type")
    if kind not in ("fixed", *DRIVEN, *FREE):
        raise element.fault(f"the joint {name!r} has the unknown type {kind!r}")
    parent, child = _link(element.child("parent"), links), _link(element.child("child"), links)
    limit, mimic = element.child("limit"), element.child("mimic")
    pose = _origin(element.child("origin"), parent, child, version)
    axis = Vector([1, 0, 0], child)
    if kind not in ("fixed", "floating"):
        axis = Vector(_numbers(element.child("axis"), "xyz", "1 0 0"), child)
        if not axis.norm:
            raise element.child("axis").fault(f"the axis of the joint {name!r} is zero")
    limits, follows = None, None
    if kind in ("revolute", "prismatic") and limit.attributes:
        limits = _numbers(limit, "lower", "0")[0], _numbers(limit, "upper", "0")[0]
    if kind in DRIVEN and element.all("mimic"):
        follows = (
            _text(mimic, "joint"),
            _numbers(mimic, "multiplier", "1")[0],
            _numbers(mimic, "offset", "0")[0],
        )
    return Joint(name, kind, pose, axis.unit(), limits, follows)


def _inertia(inertial: Element, link: type[Any], version: str) -> Inertia[Any]:
    """Unchecked, because a file's placeholders are often impossible."""
    _text(inertial.child("mass"), "value")  # raises if it is absent
    (mass,) = _numbers(inertial.child("mass"), "value", "0")
    xx, xy, xz, yy, yz, zz = (_numbers(inertial.child("inertia"), n, "0")[0] for n in _TENSOR)
    body = make_inertia((mass, 0.0, 0.0, 0.0, xx, xy, xz, xy, yy, yz, xz, yz, zz), link)
    # The tensor is in the axes of the origin. That frame has no name, so the link stands for it.
    return _origin(inertial.child("origin"), link, link, version).inverse() @ body


def _is_marker(part: Element) -> bool:
    """Whether a `<visual>` or a `<collision>` is too small to stand for any mass."""
    shapes = part.child("geometry").children
    if len(shapes) != 1 or shapes[0].tag not in ("box", "cylinder", "sphere"):
        return False
    try:
        return max(map(float, " ".join(shapes[0].attributes.values()).split())) <= _MARKER
    except ValueError:
        return False


def _inertials(element: Element, link: type[Any], version: str) -> Iterator[Inertial]:
    """A fault is kept and not raised, because poses do not need this data."""
    if not element.all("inertial"):
        if parts := [part for part in element.children if not _is_marker(part)]:
            yield f"has a <{parts[0].tag:.40}> but no <inertial>"
        return
    try:
        body = _inertia(element.child("inertial"), link, version)
    except FileFormatError as error:
        yield f"has unreadable data ({error.cause})"
        return
    except InvalidValueError as error:
        yield f"has impossible data ({error})"
        return
    yield body
    given = element.child("inertial").child("inertia").attributes
    lacking = [f"<inertia> has no {name}" for name in _TENSOR if body.mass and name not in given]
    if mistakes := [*inertial_mistakes(element), *lacking]:
        yield f"has doubtful data ({mistakes[0]})"


def _check_expanded(robot: Element) -> None:
    """Refuses xacro where it could make links or joints, or change a joint."""
    harmless = _XACRO_DEFINITIONS if robot.all("link") else ()
    for element in (*robot.children, *(part for j in robot.all("joint") for part in j.children)):
        if element.tag.startswith("xacro:") and element.tag not in harmless:
            raise element.fault(f"<{element.tag}> is unexpanded xacro: run xacro on the file first")


def _first_in_cycle(follows: Mapping[str, str]) -> str | None:
    walks: dict[str, int] = {}
    for walk, name in enumerate(follows):
        while name in follows and name not in walks:
            walks[name] = walk
            name = follows[name]
        if walks.get(name) == walk:
            return name
    return None


def _check_tree(joints: list[Joint], elements: Mapping[str, Element]) -> None:
    into: dict[type[Any], str] = {}
    for joint in joints:
        element = elements[joint.name]
        if (first := into.setdefault(joint.origin.target, joint.name)) != joint.name:
            raise element.fault(f"the joints {first!r} and {joint.name!r} have the same child")
        if joint.mimic and joint.mimic[0] not in elements:
            raise element.fault(
                f"the joint {joint.name!r} mimics {joint.mimic[0]!r}, which is not declared"
            )
    parents = {j.name: into[j.origin.source] for j in joints if j.origin.source in into}
    leaders = {j.name: j.mimic[0] for j in joints if j.mimic}
    for follows, fault in (
        (parents, "closes a loop of links"),
        (leaders, "ends up mimicking itself"),
    ):
        if name := _first_in_cycle(follows):
            raise elements[name].fault(f"the joint {name!r} {fault}")


def read_urdf(path: File, *, frames: FrameNames | None = None) -> Robot:
    """The robot in a URDF file of at most 16 MiB. Pass a path or an open file.

    `frames` gives the frames for the names of links; any other link gets `Frame.named(name)`.
    Unexpanded xacro and entity declarations are refused. What looks like a misspelt part of a
    joint gets a `DataWarning`.

    Like ROS, it accepts a blank line before `<?xml`, `--` in a comment, a bare `&`, and a stray
    xacro tag in a link.

    Examples:
        >>> from framesafe.io import read_urdf
        >>> arm = read_urdf("arm.urdf", frames={"base": World, "hand": Body})
        >>> arm.actuated, arm.links["hand"] is Body
        (('shoulder', 'elbow'), True)
    """
    with as_paths(path) as real:
        return _read(real, frames)


def _read(path: FilePath, frames: FrameNames | None) -> Robot:
    frame_for = resolver(frames)
    tops = read_xml(path)
    root = next((top for top in tops if top.tag == "robot"), tops[0])
    if root.tag != "robot":
        hint = ": use read_mjcf" if root.tag == "mujoco" else ""
        raise root.fault(f"a URDF file starts with <robot>, not <{root.tag}>{hint}")
    _check_expanded(root)
    link_elements = _by_name(root, "link")
    links = {name: frame_for(name) for name in link_elements}
    if not links:
        raise root.fault("the robot has no links")
    warn_of_typos(path, frames or (), links)
    elements = _by_name(root, "joint")
    version = _text(root, "version", "1.0")
    joints = [_joint(name, element, links, version) for name, element in elements.items()]
    _check_tree(joints, elements)
    inertials = tuple(
        (links[name], inertial)
        for name, element in link_elements.items()
        for inertial in _inertials(element, links[name], version)
    )
    robot = Robot(
        _text(root, "name", "robot"), tuple(links.items()), tuple(joints), inertials=inertials
    )
    if found := list(find_mistakes(root)):
        more = f" ({len(found) - 1} more such mistakes follow)" if len(found) > 1 else ""
        warn(path, f"line {found[0][0]}: {found[0][1]}{more}")
    return robot
