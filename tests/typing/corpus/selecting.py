import numpy as np
from typing_extensions import assert_type

from framesafe import (
    DCM,
    AngularVelocity,
    Displacement,
    EulerAngles,
    Frame,
    Matrix,
    Part,
    Point,
    Quaternion,
    State,
    Transform,
    Vector,
)
from framesafe.sequences import RPY, YPR


class World(Frame): ...


class Body(Frame): ...


class Error(State):
    bias = Part(Body)


mask = np.array([True, False])
arms, ups = Vector(np.ones((2, 3)), Body), Vector(np.ones((2, 3)), World)
attitudes = Quaternion.random(2, of=Body, relative_to=World, rng=0)
poses = Transform(attitudes, Point.origin(World))
rates = AngularVelocity(arms.xyz, of=Body, relative_to=World, expressed_in=Body)
errors, steps, matrices = Error(bias=arms), poses.minus(poses), arms.outer(arms)

assert_type(arms.where(mask, Vector.zero(Body)), Vector[Body])
assert_type(arms.where(arms.x > 0, arms), Vector[Body])
assert_type(arms.replaced(0, arms[1]), Vector[Body])
assert_type(attitudes.where([True, False], attitudes[0]), Quaternion[World, Body])
assert_type(attitudes.to(RPY).replaced(mask, attitudes[0].to(RPY)), EulerAngles[RPY, World, Body])
assert_type(poses.where(mask, poses), Transform[World, Body])
assert_type(poses.replaced([1, 0], poses), Transform[World, Body])
assert_type(rates.replaced(slice(1), rates[1]), AngularVelocity[World, Body, Body])
assert_type(errors.where(mask, Error.zero()), Error)
assert_type(steps.replaced(0, steps[1]), Displacement[Body])
assert_type(matrices.where(mask, Matrix.identity(Body)), Matrix[Body, Body])

arms.where(mask, ups)  # wrong: frames
arms.replaced(0, ups[0])  # wrong: frames
attitudes.where(mask, attitudes.inverse())  # wrong: frames
poses.where(mask, poses.inverse())  # wrong: frames
poses.replaced(0, poses[0].inverse())  # wrong: frames
rates.where(mask, attitudes * rates)  # wrong: frames
steps.where(mask, Displacement(turn=ups, shift=ups))  # wrong: frames
errors.replaced(0, steps[0])  # wrong: frames
matrices.where(mask, Matrix.identity(World))  # wrong: frames
arms.where(mask, Point.origin(Body))  # wrong: raises
arms.replaced(0, [1.0, 2.0, 3.0])  # wrong: raises
attitudes.where(mask, attitudes.to(DCM))  # wrong: raises
attitudes.to(RPY).where(mask, attitudes.to(YPR))  # wrong: raises
