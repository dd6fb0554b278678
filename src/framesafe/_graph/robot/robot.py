"""Robots."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, final

import attrs
import numpy as np

from framesafe._engine.arrays import Data, FloatArray, IntArray, broadcast, freeze, shape_of
from framesafe._engine.dispatch import run
from framesafe._engine.tensors import Tensors
from framesafe._frame import A, B, Frame, check_frame
from framesafe._graph.graph import FrameGraph, make_graph, make_static_graph
from framesafe._graph.robot.chain import Chain
from framesafe._graph.robot.inertials import Inertial, Masses
from framesafe._graph.robot.joint import DRIVEN, Joint, Step, make_step
from framesafe._graph.robot.layout import POSE, Layout
from framesafe._graph.robot.qpos import Widths
from framesafe._graph.robot.space import Joints
from framesafe._graph.robot.stages import find_path
from framesafe._graph.robot.states import JointValues, StateReader
from framesafe._graph.robot.travel import mimic_travel, own_travel, with_waypoints
from framesafe._pickling import RESTORERS, Reduced, reduced
from framesafe._time.series import Series, make_series
from framesafe._time.stamps import TimeLike, read_times
from framesafe._values.geometry.transform import Transform, make_transform
from framesafe._values.linear.displacement import Displacement
from framesafe._values.linear.matrix import Matrix, make_matrix
from framesafe._values.motion.inertia import Inertia
from framesafe._values.motion.twist import Twist, make_twist
from framesafe._values.shared.joining import stack
from framesafe._values.shared.tensor_inputs import IF_KEPT, if_kept_or_with
from framesafe.errors import InvalidValueError

# The cache of chains is emptied at this size, to bound its memory.
_MAX_CHAINS = 1024


class _Prepared:
    """What a robot computes once, because it does not depend on the joints' values."""

    def __init__(self, robot: Robot) -> None:
        self.layout = Layout(robot)
        self.positions = StateReader(self.layout, "positions")
        self.values = StateReader(self.layout, "values")
        self.rates = StateReader(self.layout, "rates")
        self.frames = tuple(frame for _, frame in robot._links)
        self.edges = [
            (joint, make_step(joint, joint.origin, joint.axis) if joint.kind in DRIVEN else None)
            for joint in robot._joints
        ]
        self.parents = {joint.origin.target: joint for joint in robot._joints}
        self.chains: dict[object, Chain] = {}
        self.masses: dict[type[Frame], Masses] = {}


@final
@attrs.frozen(repr=False)
class Robot:
    """Links, and the joints between them, from `read_urdf` or `read_mjcf`.

    Its methods take the joints' values by name, in radians or metres. A joint that is not given
    is at 0, and arrays broadcast. A mimic joint may be listed too, if it agrees with its leader.
    They also take `Joints`, or one array of shape `(..., len(actuated))` in that order.

    By name, a floating or planar joint takes the `Transform` of its child link in its parent link.
    Its rate is the child link's `Twist` in the child's axes. Such a joint has no default. A robot
    from MJCF also takes MuJoCo's whole `qpos` and `qvel`, of shapes `(..., nq)` and `(..., nv)`.

    `==` compares the name, the links and the joints, and not the inertial data.
    """

    name: str
    _links: tuple[tuple[str, type[Any]], ...]
    _joints: tuple[Joint, ...]
    _inertials: tuple[tuple[type[Any], Inertial], ...] = attrs.field(
        default=(), kw_only=True, eq=False
    )
    _qpos: Widths | None = attrs.field(default=None, kw_only=True, eq=False)  # only from MJCF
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
        return self._prepared.layout.actuated

    def at(self, values: JointValues | None = None) -> FrameGraph:
        """The static graph of the links, with the joints at `values`.

        Arrays give batches of poses. A floating or planar joint without a value has no edge.
        """
        prepared = self._prepared
        positions, absent = prepared.values.read_numpy(values)
        rows, shape = prepared.layout.rows, shape_of(positions)
        poses = []
        for joint, step in prepared.edges:
            pose = joint.origin
            if step:
                data = run(step.pose, step.link, positions[rows[step.name]])
                poses.append(make_transform(data, pose.source, pose.target))
            elif joint.kind == "fixed":
                poses.append(pose._broadcast_to(shape) if shape else pose)
            elif joint.name not in absent:
                poses.append(self._floating_pose(joint, positions))
        return make_static_graph(prepared.frames, poses)

    def _floating_pose(self, joint: Joint, positions: Data) -> Transform[Any, Any]:
        return joint.origin._like(positions[self._prepared.layout.floating_rows(joint.name, POSE)])

    def over(self, times: TimeLike, values: JointValues) -> FrameGraph:
        """The graph over time, from a value of each joint for each of the `times`.

        Between two times each joint moves at a constant rate. A joint with limits stays within
        its limits. A joint without limits takes the short way, so it must turn less than half a
        turn. A mimic joint follows its leader. A floating joint is interpolated as a pose.

        Where a joint turns by more than 3 rad between two times, its edge gets extra samples. More
        than 250 turns between two times are an error.
        """
        stamps = read_times(times, "times").nanoseconds
        positions, absent = self._prepared.values.read_numpy(values)
        if (shape := shape_of(positions)) not in ((), stamps.shape):
            raise InvalidValueError(f"the values have shape {shape}, but the times {stamps.shape}")
        edges: list[Transform[Any, Any] | Series[Transform[Any, Any]]] = []
        for joint, step in self._prepared.edges:
            if step:
                edges.append(self._series(joint, step, stamps, positions))
            elif joint.kind == "fixed":
                edges.append(joint.origin)
            elif joint.name not in absent:
                poses = self._floating_pose(joint, positions)._broadcast_to(stamps.shape)
                edges.append(Series(stamps.astype("m8[ns]"), poses))
        return make_graph(None, self._prepared.frames, edges)

    def _series(
        self, joint: Joint, step: Step, stamps: IntArray, positions: Data
    ) -> Series[Transform[Any, Any]]:
        layout = self._prepared.layout

        def samples(name: str) -> FloatArray:
            rows = layout.rows.get(name)
            numbers: FloatArray = broadcast(positions[rows] if rows else (0.0,), stamps.shape)[0]
            return numbers

        def poses(values: FloatArray) -> Transform[Any, Any]:
            data = run(step.pose, step.link, values[np.newaxis])
            return make_transform(data, joint.origin.source, joint.origin.target)

        values = samples(joint.name)
        series = Series(stamps.astype("m8[ns]"), poses(values))
        if joint.kind == "prismatic":
            return series
        if rule := layout.rules.get(joint.name):
            implied = rule.gain * own_travel(layout.joints[rule.leader], samples(rule.leader))
            travel = mimic_travel(values, implied)
        else:
            travel = own_travel(joint, values)
        finer, angles = with_waypoints(joint, stamps, values, travel)
        return series if finer is stamps else make_series(finer, poses(angles))

    def pose(self, source: type[A], target: type[B], positions: JointValues) -> Transform[A, B]:
        """The pose of the link `target` in the link `source`, without building a graph.

        Like `velocity` and `jacobian`, it takes tensors that are marked with `keep`.

        Examples:
            >>> from framesafe.io import read_urdf
            >>> arm = read_urdf("arm.urdf", frames={"base": World, "hand": Body})
            >>> print(arm.pose(World, Body, {"shoulder": np.pi / 2}).position)  # the elbow is at 0
            Point[World]: (0, 2, 0)
        """
        prepared = self._prepared
        try:  # spares a call, which shows in the time for one state
            chain = prepared.chains[source, target]
        except (KeyError, TypeError):
            chain = self._chain(source, target)
        state, absent = prepared.positions.read(positions, IF_KEPT)
        if absent and chain.floating:
            prepared.positions.require_given(chain.floating, absent)
        return make_transform(chain.pose(state), source, target)

    def velocity(
        self,
        source: type[A],
        target: type[B],
        positions: JointValues,
        rates: JointValues,
    ) -> Twist[A, B, B]:
        """The twist of the link `target` relative to the link `source`, in the target's axes.

        `rates` are in radians or metres per second.

        Examples:
            >>> from framesafe.io import read_urdf
            >>> arm = read_urdf("arm.urdf", frames={"base": World, "hand": Body})
            >>> print(arm.velocity(World, Body, [np.pi / 2, 0], [1, 0]).linear)  # the hand's axes
            Vector[Body]: (0, 2, 0)
        """
        chain, prepared = self._chain(source, target), self._prepared
        place, no_pose = prepared.positions.read(positions, IF_KEPT)
        speed, no_rate = prepared.rates.read(rates, if_kept_or_with(place), place)
        if chain.floating:
            prepared.positions.require_given(chain.floating, no_pose)
            prepared.rates.require_given(chain.floating, no_rate)
        return make_twist(chain.velocity(place, speed), source, target, target)

    def jacobian(self, source: type[A], target: type[B], positions: JointValues) -> Twist[A, B, B]:
        """The `velocity` for a rate of 1 at each joint of `actuated`, along a new last axis.

        The twist of a joint includes what its mimic joints add, and is zero if none of them lies
        between the two links. Floating joints are held still.
        """
        chain, reader = self._chain(source, target), self._prepared.positions
        state, absent = reader.read(positions, IF_KEPT)
        reader.require_given(chain.floating, absent)
        if isinstance(state, Tensors):
            if not self.actuated:
                raise InvalidValueError(f"{self!r} has no actuated joint, so no Jacobian")
            twists = chain.tensor_columns(state)
            return stack([make_twist(data, source, target, target) for data in twists], -1)
        columns, _ = chain.jacobian(state)
        rows = columns.transpose(-2, *range(columns.ndim - 2), -1)
        return make_twist(freeze(rows), source, target, target)

    def linearize(
        self, source: type[A], target: type[B], positions: JointValues
    ) -> Matrix[Joints, Displacement[B]]:
        """The derivative of `pose`: how a small change of the joints displaces `target`.

        Its columns are the twists of `jacobian`, so it also takes rates to a twist.
        """
        chain, prepared = self._chain(source, target), self._prepared
        state, absent = prepared.positions.read_numpy(positions)
        prepared.positions.require_given(chain.floating, absent)
        columns, bound = chain.jacobian(state)
        return make_matrix(columns, bound, prepared.layout.space, Displacement.of(target))

    def inertia(self, frame: type[A], positions: JointValues) -> Inertia[A]:
        """The inertia of the whole robot in the link `frame`, as if its joints were locked.

        The file is used as it stands: a link without `<inertial>` has no mass, and a tensor that no
        body can have is added all the same. One `DataWarning` names such links, unless they cannot
        matter. It is an error if no body can have the sum, or if no link has data.

        In an MJCF scene, the robot is the child of `world` that holds `frame`, with all below it.
        For `world`, and its own sites and cameras, it is everything. The bodies have the masses
        that MuJoCo gives them, which may come from their geoms.
        """
        check_frame(frame, "frame")
        self._chain(frame, frame)  # raises if the link is unknown
        prepared = self._prepared
        state, absent = prepared.positions.read_numpy(positions)
        if frame not in prepared.masses:
            prepared.masses[frame] = Masses(self, frame)
        masses = prepared.masses[frame]
        poses = []
        for body in masses.bodies:
            chain = self._chain(body.frame, frame)
            if chain.floating:
                prepared.positions.require_given(chain.floating, absent)
            poses.append(chain.pose(state))
        return masses.total(poses, frame)._broadcast_to(shape_of(state))

    def _chain(self, source: type[Frame], target: type[Frame]) -> Chain:
        prepared = self._prepared
        try:
            return prepared.chains[source, target]
        except (KeyError, TypeError):
            pass
        # This raises if the links are unknown or not connected.
        make_static_graph(prepared.frames, [j.origin for j in self._joints]).lookup(source, target)
        if len(prepared.chains) >= _MAX_CHAINS:
            prepared.chains.clear()
        chain = Chain(*find_path(source, target, prepared.parents), prepared.layout)
        return prepared.chains.setdefault((source, target), chain)

    def __repr__(self) -> str:
        return f"<Robot {self.name!r} of {len(self._links)} links and {len(self._joints)} joints>"

    def __reduce__(self) -> Reduced:
        kinematics = self.name, self._links, self._joints
        if self._qpos is not None:
            return reduced("Robot from MJCF", self._inertials, self._qpos, *kinematics)
        if self._inertials:
            return reduced("Robot with inertials", self._inertials, *kinematics)
        return reduced("Robot", *kinematics)


RESTORERS["Robot"] = Robot
RESTORERS["Robot with inertials"] = lambda inertials, *rest: Robot(*rest, inertials=inertials)
RESTORERS["Robot from MJCF"] = lambda inertials, qpos, *rest: Robot(
    *rest, inertials=inertials, qpos=qpos
)
