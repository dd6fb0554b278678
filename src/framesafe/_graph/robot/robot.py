"""Robots."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, final

import attrs
import numpy as np

from framesafe._engine.arrays import Data, FloatArray, IntArray, broadcast, common_shape, freeze
from framesafe._engine.dispatch import run
from framesafe._frame import A, B, Frame, check_frame
from framesafe._graph.graph import FrameGraph, make_graph, make_static_graph
from framesafe._graph.robot.chain import Chain, find_chain
from framesafe._graph.robot.inertials import NO_INERTIA, Inertial, massive_links
from framesafe._graph.robot.joint import DRIVEN, FREE, Joint, Step, make_step
from framesafe._graph.robot.space import Joints
from framesafe._graph.robot.states import JointValues, StateReader
from framesafe._graph.robot.travel import mimic_travel, own_travel, with_waypoints
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._time.series import Series, make_series
from framesafe._time.stamps import TimeLike, read_times
from framesafe._values.geometry.transform import Transform, make_transform
from framesafe._values.linear.displacement import Displacement
from framesafe._values.linear.matrix import Matrix, make_matrix
from framesafe._values.motion.inertia import Inertia, make_inertia
from framesafe._values.motion.twist import Twist, make_twist
from framesafe.errors import InvalidValueError, NotConnectedError

# The cache of chains is emptied at this size, to bound its memory.
_MAX_CHAINS = 1024
# What a floating or planar joint lacks, and what to do about it.
_NO_POSE = "no value: take the pose relative to its child link, and compose the two poses"
_NO_PLACE = "no value, so the place of the mass beyond it is unknown"
_NO_RATE = (
    "no rate: take the velocity relative to its child link, and compose it with that link's Motion"
)


class _Prepared:
    """What a robot computes once, because it does not depend on the joints' values."""

    def __init__(self, robot: Robot) -> None:
        self.reader = StateReader(robot)
        self.frames = tuple(frame for _, frame in robot._links)
        self.edges = [
            (joint, make_step(joint, joint.origin, joint.axis) if joint.kind in DRIVEN else None)
            for joint in robot._joints
            if joint.kind not in FREE
        ]
        self.parents = {joint.origin.target: joint for joint, _ in self.edges}
        self.chains: dict[object, Chain] = {}


@final
@attrs.frozen(repr=False)
class Robot:
    """Links, and the joints between them, from `read_urdf` or `read_mjcf`.

    Its methods take the joints' values by name, in radians or metres. A joint that is not given
    is at 0, and arrays broadcast. A mimic joint may be listed too, if it agrees with its leader.
    They also take `Joints`, or one array whose last axis is in the order of `actuated`.

    `==` compares the name, the links and the joints, and not the inertial data.
    """

    name: str
    _links: tuple[tuple[str, type[Any]], ...]
    _joints: tuple[Joint, ...]
    _inertials: tuple[tuple[type[Any], Inertial], ...] = attrs.field(
        default=(), kw_only=True, eq=False
    )
    _prepared: _Prepared = attrs.field(
        init=False, eq=False, default=attrs.Factory(_Prepared, takes_self=True)
    )

    @property
    def links(self) -> Mapping[str, type[Any]]:
        """The frame of each link."""
        return MappingProxyType(dict(self._links))

    @property
    def joints(self) -> Mapping[str, Joint]:
        """Every joint, by name."""
        return MappingProxyType({joint.name: joint for joint in self._joints})

    @property
    def actuated(self) -> tuple[str, ...]:
        """The names of the joints that move and mimic no other, in the file's order."""
        return self._prepared.reader.actuated

    def at(self, values: JointValues | None = None) -> FrameGraph:
        """The static graph of the links, with the joints at `values`.

        Arrays give batches of poses. A floating or planar joint has no edge: add its pose to
        the graph yourself.
        """
        prepared = self._prepared
        positions, shape = prepared.reader.read(values, "values")
        poses = []
        for joint, step in prepared.edges:
            pose = joint.origin
            if step:
                data = run(step.pose, step.link, positions[step.name])
                pose = make_transform(data, pose.source, pose.target)
            poses.append(pose._broadcast_to(shape) if shape else pose)
        return make_static_graph(prepared.frames, poses)

    def over(self, times: TimeLike, values: JointValues) -> FrameGraph:
        """The graph over time, from a value of each joint for each of the `times`.

        Between two times each joint moves at a constant rate. A joint with limits stays within
        its limits. A joint without limits takes the short way, so it must turn less than half a
        turn. A mimic joint follows its leader.

        Where a joint turns by more than 3 rad between two times, its edge gets extra samples. More
        than 250 turns between two times are an error.
        """
        stamps = read_times(times, "times").nanoseconds
        positions, shape = self._prepared.reader.read(values, "values")
        if shape not in ((), stamps.shape):
            raise InvalidValueError(f"the values have shape {shape}, but the times {stamps.shape}")
        joints = self.joints
        edges = [
            self._series(joints, step, stamps, positions) if step else joint.origin
            for joint, step in self._prepared.edges
        ]
        return make_graph(None, self._prepared.frames, edges)

    def _series(
        self,
        joints: Mapping[str, Joint],
        step: Step,
        stamps: IntArray,
        positions: Mapping[str, Data],
    ) -> Series[Transform[Any, Any]]:
        def samples(name: str) -> FloatArray:
            numbers: FloatArray = broadcast(positions.get(name, (0.0,)), stamps.shape)[0]
            return numbers

        def poses(values: FloatArray) -> Transform[Any, Any]:
            data = run(step.pose, step.link, values[np.newaxis])
            return make_transform(data, joint.origin.source, joint.origin.target)

        joint, values = joints[step.name], samples(step.name)
        series = Series(stamps.astype("m8[ns]"), poses(values))
        if joint.kind == "prismatic":
            return series
        if rule := self._prepared.reader.rules.get(joint.name):
            implied = rule.gain * own_travel(joints[rule.leader], samples(rule.leader))
            travel = mimic_travel(values, implied)
        else:
            travel = own_travel(joint, values)
        finer, angles = with_waypoints(joint, stamps, values, travel)
        return series if finer is stamps else make_series(finer, poses(angles))

    def pose(self, source: type[A], target: type[B], positions: JointValues) -> Transform[A, B]:
        """The pose of the link `target` in the link `source`, without building a graph."""
        return make_transform(self._chain(source, target, _NO_POSE).pose(positions), source, target)

    def velocity(
        self,
        source: type[A],
        target: type[B],
        positions: JointValues,
        rates: JointValues,
    ) -> Twist[A, B, B]:
        """The twist of the link `target` relative to the link `source`, in the target's axes.

        `rates` are in radians or metres per second.
        """
        chain, reader = self._chain(source, target), self._prepared.reader
        place, shape = reader.read(positions, "positions")
        speed, other = reader.read(rates, "rates")
        shape = common_shape([shape, other]) if shape or other else ()
        twist = make_twist(chain.velocity(place, speed), source, target, target)
        return twist._broadcast_to(shape) if shape else twist

    def jacobian(self, source: type[A], target: type[B], positions: JointValues) -> Twist[A, B, B]:
        """The `velocity` for a rate of 1 at each joint of `actuated`, along a new last axis.

        The twist of a joint includes what its mimic joints add, and is zero if none of them lies
        between the two links.
        """
        columns, _ = self._chain(source, target).jacobian(positions)
        return make_twist(freeze(np.moveaxis(columns, -2, 0)), source, target, target)

    def linearize(
        self, source: type[A], target: type[B], positions: JointValues
    ) -> Matrix[Joints, Displacement[B]]:
        """The derivative of `pose`: how a small change of the joints displaces `target`.

        Its columns are the twists of `jacobian`, so it also takes rates to a twist.
        """
        columns, bound = self._chain(source, target).jacobian(positions)
        return make_matrix(columns, bound, self._prepared.reader.space, Displacement.of(target))

    def inertia(self, frame: type[A], positions: JointValues) -> Inertia[A]:
        """The inertia of the whole robot in the link `frame`, as if its joints were locked.

        A link counts as massless if it has a mass of 0 and a tensor of zeros. So does an empty link
        that is fixed to the root or to a link with data, such as `world` or a tool frame.

        An error names each link that:

        - has no `<inertial>`, but has a `<visual>` or any other element;
        - is empty, and moves without being fixed to a link with data;
        - has data that is incomplete, misspelt or physically impossible.

        An MJCF model has the masses that MuJoCo gives its bodies, which may come from their geoms.
        """
        check_frame(frame, "frame")
        # This also checks the link and the positions, and gives the shape of the batch.
        total = self.pose(frame, frame, positions) @ make_inertia(NO_INERTIA, frame)
        for body in massive_links(self.name, self.links, self._joints, dict(self._inertials)):
            pose = self._chain(body.frame, frame, _NO_PLACE).pose(positions)
            total += make_transform(pose, body.frame, frame) @ body
        return total

    def _chain(self, source: type[Frame], target: type[Frame], hint: str = _NO_RATE) -> Chain:
        chains = self._prepared.chains
        try:
            return chains[source, target]
        except (KeyError, TypeError):
            pass
        try:
            self.at().lookup(source, target)  # raises if the links are unknown or not connected
        except NotConnectedError as error:
            if not any(joint.kind in FREE for joint in self._joints):
                raise
            raise NotConnectedError(f"{error}. A floating or planar joint has {hint}") from None
        if len(chains) >= _MAX_CHAINS:
            chains.clear()
        return chains.setdefault(
            (source, target),
            find_chain(source, target, self._prepared.parents, self._prepared.reader),
        )

    def __repr__(self) -> str:
        return f"<Robot {self.name!r} of {len(self._links)} links and {len(self._joints)} joints>"

    def __reduce__(self) -> Reduced:
        kinematics = self.name, self._links, self._joints
        if self._inertials:
            return reduced("Robot with inertials", self._inertials, *kinematics)
        return reduced("Robot", *kinematics)


RESTORERS["Robot"] = Robot
RESTORERS["Robot with inertials"] = lambda inertials, *rest: Robot(*rest, inertials=inertials)
