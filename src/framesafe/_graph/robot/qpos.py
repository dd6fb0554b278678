"""Turns MuJoCo's whole `qpos` and `qvel` into states."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import TypeAlias

from framesafe._engine.arrays import Data
from framesafe._engine.dispatch import attempt, run
from framesafe._graph.robot.layout import POSE, Layout, Selection, make_state
from framesafe._kernels import joints as kernels
from framesafe._kernels import rigid
from framesafe._values.shared.inputs import require

# The name of each moving joint in MuJoCo's order, and the count of its numbers in `qpos`.
Widths: TypeAlias = tuple[tuple[str, int], ...]
HINGE_OR_SLIDE, BALL, FREE_BODY = 1, 4, 7

_QVEL_WIDTHS = {HINGE_OR_SLIDE: 1, BALL: 3, FREE_BODY: 6}
_NO_VELOCITY = (0.0, 0.0, 0.0)


class _MujocoArray:
    """Where the joints lie in one of the two arrays."""

    name: str

    def __init__(self, layout: Layout, widths: Sequence[tuple[str, int]]) -> None:
        ends = list(accumulate(width for _, width in widths))
        self.shape = (sum(width for _, width in widths),)
        self._rows = {
            name: slice(end - width, end) for (name, width), end in zip(widths, ends, strict=True)
        }
        self._has_driven = bool(layout.rows)
        self._driven = Selection(self._rows[name] for name in layout.rows)

    def _driven_parts(self, data: Data) -> list[Data]:
        return [self._driven.of(data)] if self._has_driven else []


class Qpos(_MujocoArray):
    name = "qpos"

    def __init__(self, layout: Layout, widths: Widths) -> None:
        super().__init__(layout, widths)
        kinds = dict(widths)
        self._floating = [
            (
                kernels.ball_pose if kinds[name] == BALL else kernels.free_pose,
                layout.joints[name].origin._data,
                self._rows[name],
                f"the quaternion of the joint {name!r} in qpos is zero",
            )
            for name in layout.floating
        ]

    def to_state(self, qpos: Data, positions: Data) -> Data:
        """Only `Qvel` needs `positions`."""
        if type(qpos) is tuple:
            state = self._driven.of_item(qpos)
            for kernel, origin, rows, _ in self._floating:
                if type(pose := attempt(kernel, origin, qpos[rows])) is not tuple:
                    break  # reported below
                state += pose
            else:
                return state
        poses = [
            require(kernel, complaint, origin, qpos[rows])
            for kernel, origin, rows, complaint in self._floating
        ]
        return make_state([*self._driven_parts(qpos), *poses])


class Qvel(_MujocoArray):
    name = "qvel"

    def __init__(self, layout: Layout, widths: Widths) -> None:
        super().__init__(layout, [(name, _QVEL_WIDTHS[width]) for name, width in widths])
        kinds = dict(widths)
        self._floating = [
            (kinds[name] == BALL, self._rows[name], layout.floating_rows(name, POSE))
            for name in layout.floating
        ]

    def to_state(self, qvel: Data, positions: Data) -> Data:
        """`positions` is the state whose attitudes turn the linear velocities."""
        parts = self._driven_parts(qvel)
        for is_ball, rows, pose_rows in self._floating:
            if is_ball:
                parts += qvel[rows], _NO_VELOCITY
            else:
                # If the joint has no pose, no path crosses it, so its twist is not used.
                pose = positions[pose_rows] if len(positions) > pose_rows.start else rigid.IDENTITY
                parts.append(run(kernels.free_twist, pose, qvel[rows]))
        return make_state(parts)
