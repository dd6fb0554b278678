"""Adds up the inertial data of a robot's links, and judges whether its faults can matter."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from framesafe._alerts import warn_caller
from framesafe._engine.arrays import Data
from framesafe._engine.dispatch import run
from framesafe._frame import A, Frame
from framesafe._graph.robot.joint import Joint
from framesafe._graph.robot.stages import ancestry
from framesafe._kernels import dynamics, vector
from framesafe._values.geometry.transform import Transform
from framesafe._values.motion.inertia import Inertia, make_inertia
from framesafe._values.shared.inputs import require
from framesafe._values.shared.scalable import OVERFLOW
from framesafe.errors import InvalidValueError

if TYPE_CHECKING:
    from framesafe._graph.robot.robot import Robot

# A link's inertia in its own frame, unchecked, or words on what is wrong with its data, such as
# "has no <inertial>". A link may have both. A link that is only a frame has neither.
Inertial: TypeAlias = Inertia[Any] | str
_Link: TypeAlias = type[Frame]

_COMBINE = vector.without_overflow(dynamics.combine)
_NO_INERTIA = (0.0,) * 13
# A message names at most this many links, so that it stays readable.
_MAX_NAMED = 5
# A tensor cannot matter if it is below this fraction of the robot's least moment of inertia.
_NEGLIGIBLE = 1e-3


def _impossibility(body: Inertia[Any]) -> str:
    """Why no body can have this inertia, or "" if one can."""
    try:
        Inertia(body.mass, body.centre, body.tensor)
    except InvalidValueError as error:
        return str(error)
    return ""


def _links_of_robot(robot: Robot, frame: _Link) -> Collection[_Link]:
    """In an MJCF scene, the child of the world that holds `frame`, and all below it."""
    links, parents = robot._prepared.frames, robot._prepared.parents
    if robot._qpos is None or frame not in parents:
        return links
    *_, top = ancestry(frame, parents)
    if top.origin.target not in dict(robot._inertials):  # a site or a camera of the world
        return links
    members = {top.origin.target}
    for joint in robot._joints:  # in MJCF, a parent comes before its children
        if joint.origin.source in members:
            members.add(joint.origin.target)
    return members


def _mount(link: _Link, parents: Mapping[_Link, Joint]) -> Transform[Any, Any]:
    """The pose of a link in the highest link that it is fixed to."""
    pose: Transform[Any, Any] = Transform.identity(link)
    for joint in ancestry(link, parents):
        if joint.kind != "fixed":
            break
        pose = joint.origin.then(pose)
    return pose


def _impossible(bodies: Mapping[_Link, Inertia[Any]]) -> dict[_Link, str]:
    """The links whose data no body can have, unless it is too small to matter."""
    tensors = np.reshape([body.tensor.array for body in bodies.values()], (-1, 3, 3))
    moments = np.linalg.eigvalsh(tensors)
    # In no pose does the whole robot have a smaller moment than this sum.
    negligible = _NEGLIGIBLE * sum(moments[:, 0].clip(0).tolist())
    return {
        link: f"has impossible data ({cause})"
        for (link, body), size in zip(bodies.items(), np.abs(moments).max(axis=1), strict=True)
        if (size > negligible or body.mass < 0) and (cause := _impossibility(body))
    }


def _merged(
    bodies: Iterable[Inertia[Any]], mounts: Mapping[_Link, Transform[Any, Any]]
) -> list[Inertia[Any]]:
    """One body for the links that are fixed to each other.

    A sum is divided by its mass. So a negative mass is kept apart, and comes last.
    """
    merged: dict[_Link, Inertia[Any]] = {}
    negative = []
    for body in bodies:
        if body.mass < 0:
            negative.append(body)
        elif any(body._data):
            moved = mounts[body.frame] * body
            merged[moved.frame] = merged[moved.frame] + moved if moved.frame in merged else moved
    return [*merged.values(), *negative]


class Masses:
    """The bodies that make up the robot which holds the link `frame`."""

    def __init__(self, robot: Robot, frame: _Link) -> None:
        parents = robot._prepared.parents
        mounts = {link: _mount(link, parents) for link in _links_of_robot(robot, frame)}
        inertials = [(link, data) for link, data in robot._inertials if link in mounts]
        bodies = {link: data for link, data in inertials if isinstance(data, Inertia)}
        faults = {link: data for link, data in inertials if isinstance(data, str)}
        with_data = {mounts[link].source for link, _ in inertials}
        for link, mount in mounts.items():
            if mount.source is link and link in parents and link not in with_data:
                faults[link] = "moves but has no data"
        faults = {
            link: fault if link in bodies else f"{fault}, so it counts as massless"
            for link, fault in faults.items()
        }
        faults = _impossible(bodies) | faults
        named = [
            f"the link {name!r} {faults[link]}" for name, link in robot._links if link in faults
        ]
        if len(named) > _MAX_NAMED:
            named[_MAX_NAMED:] = [f"and {len(named) - _MAX_NAMED} more"]
        self._subject, self._faults = f"the inertia of the robot {robot.name!r}", "; ".join(named)
        if not bodies:
            raise InvalidValueError(
                f"{self._subject} is unknown: no link has data"
                + (f". In particular, {self._faults}" if named else "")
            )
        self.bodies = _merged(bodies.values(), mounts)
        # A sum of possible bodies is possible, so it needs no check.
        self._may_be_impossible = any(map(_impossibility, self.bodies))

    def total(self, poses: Iterable[Data], frame: type[A]) -> Inertia[A]:
        """The sum, from the pose of `frame` in the link of each of the `bodies`."""
        data: Data = _NO_INERTIA
        for pose, body in zip(poses, self.bodies, strict=True):
            data = require(_COMBINE, OVERFLOW, data, run(dynamics.carry_inertia, pose, body._data))
        whole = make_inertia(data, frame)
        if self._may_be_impossible and (cause := _impossibility(whole)):
            raise InvalidValueError(
                f"{self._subject} is impossible: {cause}"
                + (f". In the file, {self._faults}" if self._faults else "")
            )
        if self._faults:
            warn_caller(f"{self._subject} uses the file as it stands: {self._faults}")
        return whole
