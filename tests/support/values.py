"""A maker of seeded values, in any shape, for every class."""

import numpy as np

import framesafe
from framesafe import (
    AngularVelocity,
    ArrayPart,
    Displacement,
    Inertia,
    Matrix,
    Motion,
    Part,
    Point,
    Scalar,
    ScalarPart,
    State,
    Transform,
    Twist,
    Vector,
    Wrench,
    sequences,
)
from framesafe.algebra import QuaternionNumber
from framesafe.uncertainty import UncertainPoint, UncertainTransform
from support import FEW_KINDS, WB, Body, World, numbers, random

ROS = {"order": "position first", "expressed_in": "source"}
GTSAM = {"order": "rotation first", "expressed_in": "target"}


class Error(State):
    attitude = Part(Body)
    height = ScalarPart()
    velocity = Part(World)


class Sighting(State):
    pixel = ArrayPart(2)
    ray = Part(Body)


def xyz(shape=(), seed=0):
    return np.random.default_rng(seed).normal(size=(*shape, 3))


def pose(shape=(), seed=0, frames=WB):
    return Transform(random(shape, seed, frames), Point(xyz(shape, seed), frames["relative_to"]))


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def spread(size, shape=(), seed=0):
    """The entries of a covariance with strong correlations, and variances near 1."""
    root = normal(*shape, size, size + 1, seed=seed)
    return root @ root.swapaxes(-1, -2) / size


def twist(shape=()):
    return Twist(AngularVelocity(xyz(shape), **WB, expressed_in=Body), Vector(xyz(shape, 1), Body))


def inertia(shape=()):
    second = spread(3, shape)
    tensor = np.trace(second, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) - second
    return Inertia(
        1 + normal(*shape) ** 2, Point(xyz(shape), Body), Matrix.covariance(tensor, Body)
    )


def uncertain_pose(shape=(), seed=0, frames=WB, sigma=0.01):
    return UncertainTransform(pose(shape, seed, frames), spread(6, shape, seed) * sigma**2, **ROS)


def uncertain_point(shape=(), seed=0, sigma=0.01):
    covariance = Matrix.covariance(spread(3, shape, seed) * sigma**2, World)
    return UncertainPoint(Point(xyz(shape, seed + 9), World), covariance)


def exported(value):
    """An array that the value gives out: all its numbers, or those of one part."""
    for part in ("pose", "angular", "force", "tensor", "mean"):
        if hasattr(value, part):
            return exported(getattr(value, part))
    return value.array if hasattr(value, "array") else numbers(value)


MAKERS = {kind.__name__: lambda shape, kind=kind: random(shape).to(kind) for kind in FEW_KINDS} | {
    "Point": lambda shape: Point(xyz(shape), World),
    "Transform": pose,
    "Vector": lambda shape: Vector(xyz(shape), World),
    "AngularVelocity": lambda shape: AngularVelocity(xyz(shape), **WB, expressed_in=Body),
    "QuaternionNumber": lambda shape: random(shape).number * 3,
    "Twist": twist,
    "Motion": lambda shape: Motion(
        pose(shape), twist(shape), Vector(xyz(shape, 2), Body), Vector(xyz(shape, 3), Body)
    ),
    "Wrench": lambda shape: Wrench(Vector(xyz(shape), Body), Vector(xyz(shape, 1), Body)),
    "Inertia": inertia,
    "Matrix": lambda shape: Matrix(normal(*shape, 3, 3), source=World, target=Body),
    "Matrix of a state": lambda shape: Matrix(normal(*shape, 7, 3), source=Body, target=Error).T,
    "State": lambda shape: Error.from_array(normal(*shape, 7)),
    "Displacement": lambda shape: pose(shape).minus(pose(shape, 1)),
    "Matrix of displacements": lambda shape: Displacement.of(Body).shift @ pose(shape).adjoint,
    "State with an array": lambda shape: Sighting.from_array(normal(*shape, 5)),
    "Scalar": lambda shape: Scalar(normal(*shape)),
    "UncertainPoint": uncertain_point,
    "UncertainTransform": uncertain_pose,
}
NAMESPACE = {
    **vars(framesafe),
    **vars(sequences),
    "QuaternionNumber": QuaternionNumber,
    "UncertainPoint": UncertainPoint,
    "UncertainTransform": UncertainTransform,
    "Error": Error,
    "Sighting": Sighting,
    "World": World,
    "Body": Body,
}
