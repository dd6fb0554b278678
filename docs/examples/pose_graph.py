"""A robot drives round a block, and sees its start again. That corrects the drift of its odometry.

Each pose has its own frame. Gauss-Newton steps move them all, and SciPy solves the sparse system.
"""

from dataclasses import dataclass
from math import radians
from typing import Generic, TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from framesafe import Displacement, Frame, Matrix, Transform, jacobian


class World(Frame): ...


class Body(Frame): ...


A = TypeVar("A", bound=Frame)
B = TypeVar("B", bound=Frame)
# The pose of each stop, by its frame. To checkers, all these frames are Body.
Poses = dict[type[Body], Transform[World, Body]]
Edges = list[Transform[Body, Body]]
SIGMAS = [radians(1)] * 3 + [0.05] * 3  # of a measurement: the turn, and then the shift in metres


@dataclass
class Linearized(Generic[A, B]):
    residual: Displacement[B]
    by_first: Matrix[Displacement[A], Displacement[B]]
    by_second: Matrix[Displacement[B], Displacement[B]]


def linearize(
    world_a: Transform[World, A], world_b: Transform[World, B], measured: Transform[A, B]
) -> Linearized[A, B]:
    """In standard deviations. `measured` is the pose of the second frame in the first."""
    first, second = Displacement.of(measured.source), Displacement.of(measured.target)
    weights = Matrix.diagonal(np.reciprocal(SIGMAS), second)

    def residual(a: Transform[World, A], b: Transform[World, B]) -> Displacement[B]:
        return weights @ (a.inverse() * b).minus(measured)

    return Linearized(
        residual(world_a, world_b),
        jacobian(lambda d: residual(world_a.plus(d), world_b), first),
        jacobian(lambda d: residual(world_a, world_b.plus(d)), second),
    )


def improve(poses: Poses, edges: Edges) -> Poses:
    """One Gauss-Newton step. The first pose stays where it is."""
    start, *free = poses
    blocks, residuals = [], []
    for edge in edges:
        found = linearize(poses[edge.source], poses[edge.target], edge)
        row = {edge.source: found.by_first.array, edge.target: found.by_second.array}
        blocks.append([sparse.coo_matrix(row[f]) if f in row else None for f in free])
        residuals.append(found.residual.array)
    j = sparse.csc_matrix(sparse.bmat(blocks))
    steps = spsolve(j.T @ j, -j.T @ np.concatenate(residuals)).reshape(-1, 6)
    moves = zip(free, steps, strict=True)
    moved = {f: poses[f].plus(Displacement.of(f).from_array(step)) for f, step in moves}
    return {start: poses[start], **moved}


def made_up_drive(stops: int = 40) -> tuple[Poses, Edges]:
    """The true poses, and the noisy odometry. The last edge closes the loop."""
    rng, truth = np.random.default_rng(0), Poses()
    for n in range(stops):
        frame, angle = Body.instance(n), 2 * np.pi * n / stops
        x, y = 20 * np.sin(angle), 20 - 20 * np.cos(angle)
        truth[frame] = Transform.planar(x, y, angle, of=frame, relative_to=World)
    frames, edges = list(truth), Edges()
    for a, b in zip(frames, frames[1:] + frames[:1], strict=True):
        noise = Displacement.of(b).from_array(rng.normal(0, SIGMAS))
        edges.append((truth[a].inverse() * truth[b]).plus(noise))
    return truth, edges


def dead_reckoning(start: Transform[World, Body], edges: Edges) -> Poses:
    poses = {start.target: start}
    for edge in edges[:-1]:
        poses[edge.target] = poses[edge.source] * edge
    return poses


def main() -> None:
    truth, edges = made_up_drive()
    poses = dead_reckoning(truth[edges[0].source], edges)
    for steps in range(5):
        errors = [float(poses[frame].minus(truth[frame]).shift.norm) for frame in poses]
        print(f"after {steps} steps: {np.sqrt(np.mean(np.square(errors))):.3f} m RMS")
        poses = improve(poses, edges)


if __name__ == "__main__":
    main()
