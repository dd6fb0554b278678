"""Hypothesis strategies for every class of value."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from framesafe import sequences
from framesafe._engine.arrays import FloatArray
from framesafe._external.extras import needs
from framesafe._frame import A, B, E, F
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.matrix import Matrix
from framesafe._values.linear.spaces import X, Y, dimension
from framesafe._values.linear.state import S
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.inertia import Inertia
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist
from framesafe._values.motion.wrench import Wrench
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rodrigues import ModifiedRodrigues
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.composite import Tags, is_composite
from framesafe.uncertainty import UncertainPoint, UncertainTransform

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_T = TypeVar("_T")
_Shape = int | tuple[int, ...]


def _arrays(shape: _Shape, width: int, limit: float) -> SearchStrategy[FloatArray]:
    with needs("testing", "hypothesis", "a strategy"):
        from hypothesis.extra.numpy import arrays
        from hypothesis.strategies import floats, sampled_from

    entries = floats(-limit, limit) | sampled_from([0.0, limit, -limit, 1e-9 * limit])
    return arrays(np.float64, (*np.broadcast_shapes(shape), width), elements=entries)


def _built(make: Callable[..., _T], *parts: SearchStrategy[object]) -> SearchStrategy[_T]:
    from hypothesis.strategies import tuples

    return tuples(*parts).map(lambda drawn: make(*drawn))


def _entries(shape: _Shape, rows: int, columns: int, limit: float) -> SearchStrategy[FloatArray]:
    return _arrays((*np.broadcast_shapes(shape), rows), columns, limit)


def _squares(shape: _Shape, size: int, limit: float) -> SearchStrategy[FloatArray]:
    """Symmetric and positive semi-definite entries, of which none exceeds `limit`."""
    roots = _entries(shape, size, size, 1.0)
    # On a grid, the products are exact, and none underflows.
    grid = roots.map(lambda root: np.round(root * 2**20) / 2**20)
    return grid.map(lambda root: root @ root.swapaxes(-1, -2) / size * limit)


def _from_parts(kind: Any, tags: Tags, shape: _Shape, limit: float) -> SearchStrategy[Any]:
    """Values of a class whose parts are attitudes and triples of numbers, drawn independently."""
    if kind is Quaternion:
        return quaternions(of=tags[1], relative_to=tags[0], shape=shape)
    if not is_composite(kind):
        return _arrays(shape, 3, limit).map(lambda xyz: kind._from_array(xyz, *tags))
    parts = [_from_parts(part, frames, shape, limit) for part, frames in kind._part_types(tags)]
    return _built(kind._from_parts, *parts)


def quaternions(
    *, of: type[B], relative_to: type[A], shape: _Shape = ()
) -> SearchStrategy[Quaternion[A, B]]:
    """Attitudes, of either sign."""

    def make(wxyz: FloatArray) -> Quaternion[A, B]:
        wxyz = np.where(wxyz.any(axis=-1, keepdims=True), wxyz, (1.0, 0.0, 0.0, 0.0))
        return Quaternion(wxyz=wxyz, of=of, relative_to=relative_to, normalize=True)

    return _arrays(shape, 4, 1.0).map(make)


def rotations(
    *, of: type[B], relative_to: type[A], shape: _Shape = ()
) -> SearchStrategy[Rotation[A, B]]:
    """Attitudes in every built-in representation."""
    attitudes = quaternions(of=of, relative_to=relative_to, shape=shape)
    from hypothesis.strategies import builds, sampled_from

    kinds = sampled_from([Quaternion, DCM, RotationVector, ModifiedRodrigues]) | sampled_from(
        sequences.ALL
    )
    return builds(Rotation.to, attitudes, kinds)


def vectors(
    frame: type[F], *, shape: _Shape = (), limit: float = 100.0
) -> SearchStrategy[Vector[F]]:
    """Vectors whose components are at most `limit` in size."""
    return _arrays(shape, 3, limit).map(lambda xyz: Vector(xyz, frame))


def points(frame: type[F], *, shape: _Shape = (), limit: float = 100.0) -> SearchStrategy[Point[F]]:
    """Points whose coordinates are at most `limit` in size."""
    return _arrays(shape, 3, limit).map(lambda xyz: Point(xyz, frame))


def transforms(
    *, of: type[B], relative_to: type[A], shape: _Shape = (), limit: float = 100.0
) -> SearchStrategy[Transform[A, B]]:
    """Poses whose coordinates are at most `limit` in size."""
    return _from_parts(Transform, (relative_to, of), shape, limit)


def angular_velocities(
    *,
    of: type[B],
    relative_to: type[A],
    expressed_in: type[E],
    shape: _Shape = (),
    limit: float = 10.0,
) -> SearchStrategy[AngularVelocity[A, B, E]]:
    """Rates whose components are at most `limit` radians per second in size."""
    return _from_parts(AngularVelocity, (relative_to, of, expressed_in), shape, limit)


def twists(
    *,
    of: type[B],
    relative_to: type[A],
    expressed_in: type[E],
    shape: _Shape = (),
    limit: float = 10.0,
) -> SearchStrategy[Twist[A, B, E]]:
    """Twists whose components are at most `limit` in size."""
    return _from_parts(Twist, (relative_to, of, expressed_in), shape, limit)


def motions(
    *, of: type[B], relative_to: type[A], shape: _Shape = (), limit: float = 10.0
) -> SearchStrategy[Motion[A, B]]:
    """Motions whose coordinates, velocities and accelerations are at most `limit` in size."""
    return _from_parts(Motion, (relative_to, of), shape, limit)


def wrenches(
    frame: type[F], *, shape: _Shape = (), limit: float = 100.0
) -> SearchStrategy[Wrench[F]]:
    """Wrenches whose components are at most `limit` in size."""
    return _from_parts(Wrench, (frame,), shape, limit)


def inertias(
    frame: type[F], *, shape: _Shape = (), limit: float = 10.0
) -> SearchStrategy[Inertia[F]]:
    """Bodies that can exist, down to rods and point masses, with no number above `limit`."""

    def make(share: FloatArray, centre: Point[F], spread: FloatArray) -> Inertia[F]:
        total = np.trace(spread, axis1=-2, axis2=-1)[..., np.newaxis, np.newaxis]
        tensor = Matrix(total * np.eye(3) - spread, source=frame, target=frame)
        return Inertia(limit * np.maximum(np.abs(share[..., 0]), 1e-3), centre, tensor)

    centres = points(frame, shape=shape, limit=limit)
    return _built(make, _arrays(shape, 1, 1.0), centres, _squares(shape, 3, limit / 2))


def matrices(
    *, source: type[X], target: type[Y], shape: _Shape = (), limit: float = 10.0
) -> SearchStrategy[Matrix[X, Y]]:
    """Matrices, often singular, whose entries are at most `limit` in size."""
    entries = _entries(shape, dimension(target, "target"), dimension(source, "source"), limit)
    return entries.map(lambda array: Matrix(array, source=source, target=target))


def covariances(
    space: type[X], *, shape: _Shape = (), limit: float = 10.0
) -> SearchStrategy[Matrix[X, X]]:
    """Covariances, often singular, whose variances are at most `limit`."""
    entries = _squares(shape, dimension(space, "space"), limit)
    return entries.map(lambda array: Matrix.covariance(array, space))


def states(state: type[S], *, shape: _Shape = (), limit: float = 100.0) -> SearchStrategy[S]:
    """Instances of a `State` class, whose numbers are at most `limit` in size."""
    return _arrays(shape, dimension(state, "state"), limit).map(state.from_array)


def uncertain_points(
    frame: type[F], *, shape: _Shape = (), limit: float = 100.0, variance: float = 0.01
) -> SearchStrategy[UncertainPoint[F]]:
    """Points as from `points`, with variances of at most `variance`."""
    means = points(frame, shape=shape, limit=limit)
    return _built(UncertainPoint, means, covariances(frame, shape=shape, limit=variance))


def uncertain_transforms(
    *,
    of: type[B],
    relative_to: type[A],
    shape: _Shape = (),
    limit: float = 100.0,
    variance: float = 0.01,
) -> SearchStrategy[UncertainTransform[A, B]]:
    """Poses as from `transforms`, with variances in the source of at most `variance`."""

    def make(mean: Transform[A, B], covariance: FloatArray) -> UncertainTransform[A, B]:
        return UncertainTransform(mean, covariance, order="position first", expressed_in="source")

    means = transforms(of=of, relative_to=relative_to, shape=shape, limit=limit)
    return _built(make, means, _squares(shape, 6, variance))
