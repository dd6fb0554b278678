"""Reads MJCF. MuJoCo compiles the file, which resolves its defaults, includes and angles."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from framesafe._engine.arrays import FloatArray
from framesafe._external.extras import needs
from framesafe._external.names import FilePath, FrameNames, resolver
from framesafe._graph.edges import Pose
from framesafe._graph.robot import BALL, FREE_BODY, HINGE_OR_SLIDE, Inertial, Joint, Robot
from framesafe._remedies import cause_of
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.motion.inertia import Inertia, make_inertia
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe.errors import FileFormatError, InvalidValueError
from framesafe.io._files.streams import File, as_paths
from framesafe.io._files.warnings import warn, warn_of_typos
from framesafe.io._robots.xml import first_tag

if TYPE_CHECKING:
    from mujoco import MjModel

# Values of MuJoCo's enums mjtJoint, mjtCamLight, mjtEq and mjtDisableBit.
_FREE, _BALL, _SLIDE, _HINGE = range(4)
_QPOS_WIDTHS = {_FREE: FREE_BODY, _BALL: BALL, _SLIDE: HINGE_OR_SLIDE, _HINGE: HINGE_OR_SLIDE}
_FIXED_CAMERA = 0
_JOINT_EQUALITY = 2
_EQUALITIES = {0: "connect", 1: "weld", _JOINT_EQUALITY: "joint", 3: "tendon"}
_CONSTRAINTS_OFF = 0b11  # all constraints, or the equalities


def read_mjcf(path: File, *, frames: FrameNames | None = None) -> Robot:
    """The robot in a MuJoCo model. It needs the `mujoco` extra.

    Bodies, sites and fixed cameras are links, and the root is `world`. A camera looks along -z,
    with y up. A camera that tracks or targets a body is left out. `frames` gives the frames for
    the names; any other link gets `Frame.named(name)`.

    A joint's value is its `qpos`, and the robot's methods also take the whole `qpos` and `qvel`.
    Free and ball joints are floating. A linear equality of two joints makes the first a mimic
    joint, and any other equality constraint gets a `DataWarning`.

    A robot has one joint above each link, and a name for everything. So the reader adds these
    names, with `_` at the end if the name is taken:

    - `JOINT_frame`: the link after a joint that is not the last of its body, or that does not turn
      about the body's origin. For a hinge or a ball, this link is at the joint's `pos`.
    - `LINK_fixed`: the fixed joint above a site, a camera, a body without joints, or a body below
      a `JOINT_frame`.
    - `NAME_site`: a site that has the name of a body.
    - `NAME_camera`: a camera that has the name of another link.
    - `body_3`, `site_3`, `camera_3`, `joint_3`: an element without a name, by its id in MuJoCo.

    MuJoCo compiles the whole model, and opens every file that the model names, starting from the
    model's folder. So pass a path, not an open file, for a model with includes or meshes. With
    `fusestatic`, MuJoCo drops the bodies that have no joint. MuJoCo prints its own warnings, and
    writes them to `MUJOCO_LOG.TXT` in the current folder.
    """
    frame_for = resolver(frames)
    with (
        as_paths(path) as given,
        open(given, "rb") as file,
        as_paths(given if file.seekable() else file) as real,  # a pipe can be read only once
    ):
        model = _compile(real)
        try:
            robot = _Builder(real, model, frame_for).robot()
        except InvalidValueError as error:  # MuJoCo accepts NaN and infinity
            raise FileFormatError(real, f"a pose is not valid: {cause_of(error)}") from None
        warn_of_typos(real, frames or (), robot.links)
        return robot


def _compile(path: FilePath) -> MjModel:
    # MuJoCo also loads URDF, but drops the fixed links.
    if (tag := first_tag(path)) != "mujoco":
        hint = ": use read_urdf" if tag == "robot" else ""
        found = f"not <{tag}>{hint}" if tag else "but the file is not XML"
        raise FileFormatError(path, f"an MJCF model starts with <mujoco>, {found}")
    with needs("mujoco", "mujoco", "reading an MJCF file"):
        import mujoco
    try:
        return mujoco.MjModel.from_xml_path(os.fsdecode(path))
    except (ValueError, mujoco.FatalError) as error:
        cause = " ".join(str(error).split())
        is_unreadable = isinstance(error, UnicodeDecodeError) or "XML parse error" in cause
        hint = ". The file must be well-formed XML in UTF-8" if is_unreadable else ""
        raise FileFormatError(path, f"MuJoCo cannot load the model: {cause}{hint}") from None


def _claim(name: str, taken: set[str]) -> str:
    """Adds `name` to `taken`, with underscores at its end if it is there already."""
    while name in taken:
        name += "_"
    taken.add(name)
    return name


def _complete(names: list[str], kind: str, taken: set[str]) -> list[str]:
    """Gives a name to each element that has none."""
    return [name or _claim(f"{kind}_{number}", taken) for number, name in enumerate(names)]


def _pose(wxyz: FloatArray, xyz: FloatArray, parent: type[Any], child: type[Any]) -> Pose:
    return Transform(Quaternion(wxyz=wxyz, of=child, relative_to=parent), Point(xyz, parent))


def _shift(xyz: FloatArray, parent: type[Any], child: type[Any]) -> Pose:
    return Transform(Quaternion.aligned(of=child, relative_to=parent), Point(xyz, parent))


def _principal(mass: float, moments: FloatArray, frame: type[Any]) -> Inertia[Any]:
    """An inertia in its principal axes, about its centre of mass."""
    return make_inertia((float(mass), 0.0, 0.0, 0.0, *np.diag(moments).ravel().tolist()), frame)


class _Builder:
    """Turns a compiled model into links, with one joint above each link but the world."""

    def __init__(
        self, path: FilePath, model: MjModel, frame_for: Callable[[str], type[Any]]
    ) -> None:
        self._path, self._model, self._frame_for = path, model, frame_for
        bodies, sites, joints = map(
            self._names_at, (model.name_bodyadr, model.name_siteadr, model.name_jntadr)
        )
        # The names in the file are taken first, so a made-up name never replaces any of them.
        self._taken_links, self._taken_joints = {*bodies, *sites}, set(joints)
        self._bodies = _complete(bodies, "body", self._taken_links)
        self._joints = _complete(joints, "joint", self._taken_joints)
        shared = set(bodies).intersection(sites)
        self._sites = [
            _claim(f"{name}_site", self._taken_links) if name in shared else name
            for name in _complete(sites, "site", self._taken_links)
        ]
        self._links: dict[str, type[Any]] = {}
        self._mimics: dict[str, tuple[str, float, float]] = {}

    def robot(self) -> Robot:
        model = self._model
        self._follow_equalities()
        self._link(self._bodies[0])
        joints = [joint for body in range(1, model.nbody) for joint in self._body_joints(body)]
        # The links between the joints of one body weigh nothing.
        inertials: dict[type[Any], Inertial] = {
            link: _principal(0.0, np.zeros(3), link) for link in self._links.values()
        }
        for number, name in enumerate(self._bodies):
            inertials[self._links[name]] = self._inertial(number, self._links[name])
        sites = zip(self._sites, model.site_bodyid, model.site_quat, model.site_pos, strict=True)
        joints += [self._attach(*site) for site in sites]
        joints += self._cameras()
        widths = [_QPOS_WIDTHS[kind] for kind in model.jnt_type.tolist()]
        return Robot(
            self._names_at([0])[0],
            tuple(self._links.items()),
            tuple(joints),
            inertials=tuple(inertials.items()),
            qpos=tuple(zip(self._joints, widths, strict=True)),
        )

    def _attach(self, name: str, body: int, wxyz: FloatArray, xyz: FloatArray) -> Joint:
        parent = self._links[self._bodies[body]]
        return self._fixed_joint(name, _pose(wxyz, xyz, parent, self._link(name)))

    def _cameras(self) -> Iterator[Joint]:
        """They get their names last, so a camera changes the name of no other link."""
        model, taken = self._model, self._taken_links
        given = self._names_at(model.name_camadr)
        shared = taken.intersection(given) - {""}
        taken.update(given)
        for n, name in enumerate(_complete(given, "camera", taken)):
            if model.cam_mode[n] == _FIXED_CAMERA:
                link = _claim(f"{name}_camera", taken) if name in shared else name
                yield self._attach(link, model.cam_bodyid[n], model.cam_quat[n], model.cam_pos[n])

    def _inertial(self, body: int, link: type[Any]) -> Inertial:
        model = self._model
        try:
            axes = _pose(model.body_iquat[body], model.body_ipos[body], link, link)
            return axes * _principal(model.body_mass[body], model.body_inertia[body], link)
        except InvalidValueError as error:
            return f"has impossible data ({cause_of(error)})"

    def _names_at(self, starts: Iterable[int]) -> list[str]:
        names = self._model.names
        return [names[start : names.index(0, start)].decode(errors="replace") for start in starts]

    def _link(self, name: str) -> type[Any]:
        return self._links.setdefault(name, self._frame_for(name))

    def _ref(self, joint: int) -> float:
        """The value of a hinge or slide at which its body has the pose that the file gives."""
        return float(self._model.qpos0[self._model.jnt_qposadr[joint]])

    def _body_joints(self, body: int) -> Iterator[Joint]:
        """The joints from the body's parent down to the body.

        A `Joint` turns its child about the child's origin. So each joint gets a link at its
        anchor, unless it is the last joint and its anchor is the body's origin.
        """
        model, name = self._model, self._bodies[body]
        parent, frame = self._links[self._bodies[model.body_parentid[body]]], self._link(name)
        # The body relative to the last link, with the joints that follow at their `ref`.
        rest = _pose(model.body_quat[body], model.body_pos[body], parent, frame)
        first = int(model.body_jntadr[body])
        joints = range(first, first + int(model.body_jntnum[body]))
        for joint in joints:
            anchor = np.zeros(3) if model.jnt_type[joint] == _SLIDE else model.jnt_pos[joint]
            if joint == joints[-1] and not anchor.any():
                yield self._moving_joint(joint, rest)
                return
            link = self._link(_claim(f"{self._joints[joint]}_frame", self._taken_links))
            yield self._moving_joint(joint, rest.then(_shift(anchor, frame, link)))
            rest = _shift(-anchor, link, frame)
        yield self._fixed_joint(name, rest)

    def _fixed_joint(self, link: str, pose: Pose) -> Joint:
        name = _claim(f"{link}_fixed", self._taken_joints)
        return Joint(name, "fixed", pose, Vector([1, 0, 0], pose.target), None, None)

    def _moving_joint(self, joint: int, at_ref: Pose) -> Joint:
        model, name, child = self._model, self._joints[joint], at_ref.target
        if model.jnt_type[joint] not in (_SLIDE, _HINGE):
            return Joint(name, "floating", at_ref, Vector([1, 0, 0], child), None, None)
        lower, upper = map(float, model.jnt_range[joint])
        limits = (lower, upper) if model.jnt_limited[joint] else None
        axis = Vector(model.jnt_axis[joint], child)
        back = axis.scaled(-self._ref(joint)).xyz
        if model.jnt_type[joint] == _SLIDE:
            kind, to_zero = "prismatic", _shift(back, child, child)
        else:
            kind = "revolute" if limits else "continuous"
            to_zero = Transform.from_rotation(RotationVector(back, of=child, relative_to=child))
        return Joint(name, kind, at_ref.then(to_zero), axis, limits, self._mimics.get(name))

    def _follow_equalities(self) -> None:
        model = self._model
        if model.opt.disableflags & _CONSTRAINTS_OFF:
            return
        ignored = []
        for equality in map(int, np.flatnonzero(model.eq_active0)):
            kind = int(model.eq_type[equality])
            if kind != _JOINT_EQUALITY:
                ignored.append(f"<{_EQUALITIES.get(kind, 'flex')}>")
            elif not self._add_mimic(equality):
                ignored.append(f"<joint> for {self._joints[model.eq_obj1id[equality]]!r}")
        if ignored:
            more = f" and {len(ignored) - 1} more" if len(ignored) > 1 else ""
            warn(
                self._path,
                f"equality constraints are not applied: {ignored[0]}{more}. Poses are right only "
                "for joint values that satisfy them, such as MuJoCo's qpos",
            )

    def _add_mimic(self, equality: int) -> bool:
        """MuJoCo holds y - y0 to a polynomial of x - x0, where x0 and y0 are the joints' `ref`."""
        model = self._model
        y, x = int(model.eq_obj1id[equality]), int(model.eq_obj2id[equality])
        constant, gain, *higher = map(float, model.eq_data[equality, :5])
        if x < 0 or any(higher) or self._joints[y] in self._mimics:
            return False
        leader = self._joints[x]
        while leader in self._mimics:
            leader = self._mimics[leader][0]
        offset = self._ref(y) + constant - gain * self._ref(x)
        if leader == self._joints[y] or not np.isfinite(offset):
            return False
        self._mimics[self._joints[y]] = self._joints[x], gain, offset
        return True
