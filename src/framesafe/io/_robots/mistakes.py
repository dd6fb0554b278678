"""Finds likely mistakes in a URDF file: misspelt or misplaced parts, which a reader ignores."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches

from framesafe.io._robots.xml import Element

# The parts of a joint that affect poses, with their attributes.
_PARTS = {
    "origin": ("xyz", "rpy", "quat_xyzw"),
    "axis": ("xyz",),
    "limit": ("lower", "upper"),
    "mimic": ("joint", "multiplier", "offset"),
}
_POSE_ATTRIBUTES = {"xyz", "rpy", "quat_xyzw"}
_MIN_SIMILARITY = 0.75  # one wrong letter in four, as in <axes>
_COMPARED_LENGTH = 20  # longer than any known name; it bounds the cost of a comparison


def find_mistakes(robot: Element) -> Iterator[tuple[int, str]]:
    """The line and a description of each mistake."""
    for element in robot.children:
        if element.tag == "joint":
            yield from _joint_mistakes(element)
        elif element.tag != "link" and (meant := _closest(element.tag, ("joint", "link"))):
            yield element.line, f"<{element.tag}> is ignored; is it <{meant}>?"


def _joint_mistakes(joint: Element) -> Iterator[tuple[int, str]]:
    for name in sorted(_POSE_ATTRIBUTES.intersection(joint.attributes)):
        yield joint.line, f"{name}= on a <joint> is ignored; it belongs in its <origin>"
    seen = set()
    for part in joint.children:
        if part.tag in seen:
            yield part.line, f"a second <{part.tag}> in a joint is ignored"
        elif part.tag in _PARTS:
            seen.add(part.tag)
            yield from _attribute_mistakes(part)
        elif meant := _closest(part.tag, _PARTS):
            yield part.line, f"<{part.tag}> in a joint is ignored; is it <{meant}>?"
        elif _POSE_ATTRIBUTES.intersection(part.attributes):
            yield part.line, f"<{part.tag}> in a joint is ignored; only <origin> places it"


def inertial_mistakes(link: Element) -> Iterator[str]:
    """What would be ignored in a link's inertial data, and so make its inertia wrong."""
    if len(link.all("inertial")) > 1:
        yield "there is a second <inertial>"
    seen = set()
    for part in link.child("inertial").children:
        if part.tag in seen:
            yield f"there is a second <{part.tag}>"
        elif part.tag == "origin":
            yield from (mistake for _, mistake in _attribute_mistakes(part))
        elif part.tag not in ("mass", "inertia"):
            yield f"<inertial> takes no <{part.tag:.40}>"
        seen.add(part.tag)


def _attribute_mistakes(part: Element) -> Iterator[tuple[int, str]]:
    known = _PARTS[part.tag]
    for name in part.attributes:
        # A limit has many more attributes, which do not affect poses.
        if name not in known and (
            _closest(name, known) or not (part.tag == "limit" or ":" in name)
        ):
            yield part.line, f"{name:.40}= on <{part.tag}> is ignored; it takes {', '.join(known)}"


def _closest(name: str, known: Collection[str]) -> str | None:
    return next(
        iter(get_close_matches(name[:_COMPARED_LENGTH].lower(), known, 1, cutoff=_MIN_SIMILARITY)),
        None,
    )
