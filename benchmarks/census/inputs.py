"""The names in calls.txt. A name that ends in an underscore is an array, and so is R or T."""

from importlib import import_module

import numpy as np
from programs import quadruped

from census import twins
from framesafe import (
    DCM,
    AngularVelocity,
    Displacement,
    Frame,
    FrameGraph,
    Inertia,
    Matrix,
    ModifiedRodrigues,
    Motion,
    Part,
    Point,
    Quaternion,
    RotationVector,
    Series,
    State,
    Transform,
    Twist,
    Vector,
    Wrench,
    earth,
    interop,
)
from framesafe.interpolation import PoseSpline, RotationSpline
from framesafe.sequences import RPY
from framesafe.uncertainty import UncertainPoint, UncertainTransform

MODULES = [
    import_module(f"framesafe{name}")
    for name in (
        "",
        ".algebra",
        ".earth",
        ".fitting",
        ".frames",
        ".interop",
        ".interpolation",
        ".kinematics",
        ".uncertainty",
    )
]


class World(Frame): ...


class Body(Frame): ...


class Camera(Frame): ...


class Error(State):
    attitude = Part(Body)
    bias = Part(Body)


WB, BC = {"of": Body, "relative_to": World}, {"of": Camera, "relative_to": Body}


def spellings(shape):
    """For each placeholder, the ways in which users write it."""

    def arrays(numbers):
        array = np.broadcast_to(numbers, (*shape, *np.shape(numbers))).astype(float)
        return {
            "array": array,
            "float32": array.astype(np.float32),
            "integers": array.astype(int),
            "strided": np.asfortranarray(np.repeat(array, 2, -1))[..., ::2],
            "list": array.tolist(),
            "list of integers": array.astype(int).tolist(),
            "list from NumPy": list(array),
        }

    numbers = {kind.__name__: kind(2) for kind in (float, int, np.float64, np.float32, np.int64)}
    if shape:
        numbers = {"float": 2.0} | {
            name: arrays(2)[name] for name in ("array", "float32", "integers")
        }
    return {
        "K": numbers,
        "XYZ": arrays([1, -2, 3]),
        "WXYZ": arrays([0, 1, 0, 0]),
        "M33": arrays([[0, -1, 0], [1, 0, 0], [0, 0, 1]]),
    }


def _values(shape, rng):
    u_, v_, w_, p_, origin_ = rng.normal(size=(5, *shape, 3))
    u, v, p, origin = Vector(u_, Body), Vector(v_, Body), Point(p_, Body), Point(origin_, World)
    q, other, mount = (
        Quaternion.random(shape, **frames, rng=rng).canonical() for frames in (WB, WB, BC)
    )
    dcm, mount_dcm, rpy, turn = q.to(DCM), mount.to(DCM), q.to(RPY), q.to(RotationVector)
    rodrigues, number = ModifiedRodrigues(v_, **WB), q.number
    q_, other_, rpy_, turn_ = (a.copy() for a in (q.wxyz, other.wxyz, rpy.radians, turn.radians))
    R, Ro, Rm = (r.to(DCM).active_matrix.copy() for r in (q, other, mount))
    x_axis, y_axis = Vector(R[..., 0], World), Vector(R[..., 1], World)
    pose, other_pose = Transform(q, origin), Transform(other, Point(u_, World))
    offset, dual_ = Transform(mount, p), pose.dual_wxyz.copy()
    T, To, Tm = map(twins.homogeneous, (R, Ro, Rm), (origin_, u_, p_))
    w, gimbal = (
        AngularVelocity(w_, **WB, expressed_in=Body),
        AngularVelocity(u_, **BC, expressed_in=Body),
    )
    twist, wrench, d_ = Twist(w, v), Wrench(u, v), np.concatenate([u_, v_], -1)
    motion, error, displacement = (
        Motion(pose, twist, u, v),
        Error.from_array(d_),
        Displacement(turn=u, shift=v),
    )
    root = rng.normal(size=(*shape, 6, 9))
    J_, P_ = twins.carried(R, np.diag([2.0, 3, 4])), root @ root.mT
    J, P = Matrix.covariance(J_, Body), Matrix.covariance(P_, Error)
    inertia, spot = Inertia(2, p, J), UncertainPoint(p, J)
    unsure, unsure_offset = (
        UncertainTransform(mean, P_, order="position first", expressed_in="source")
        for mean in (pose, offset)
    )
    place, joints_ = earth.geodetic_to_ecef(0.8, u.x, 100), rng.normal(size=(*shape, 12))
    theirs, stored = interop.to_scipy(q), interop.to_dict(pose)
    return locals()


def _at_both_sizes(rng):
    four_, seen_, up_, seconds_ = (
        *rng.normal(size=(2, 4, 3)),
        np.array([0.0, 0, 1]),
        np.array([0, 1, 2.5, 3]),
    )
    four, seen, up, zero = (
        Vector(four_, Body),
        Vector(seen_, Camera),
        Vector(up_, Body),
        Point.origin(Body),
    )
    corners, seen_corners, mask = Point(four_, Body), Point(seen_, Camera), four_[:, 0] > 0
    axes, world_axes = Vector(np.eye(3), Body), Vector(np.eye(3), World)
    turns = RotationVector(0.3 * seen_, **WB).to(Quaternion)
    series, attitudes = Series(seconds_, four), Series(seconds_, turns)
    track, track_ = Series(seconds_, Transform(turns, Point(four_, World))), turns.wxyz
    track_rpy, track_rpy_ = turns.to(RPY), turns.to(RPY).radians
    rates = Series(seconds_, AngularVelocity(four_, **WB, expressed_in=Body))
    spline, path, graph = RotationSpline(attitudes), PoseSpline(track), FrameGraph()
    graph.add(track)
    graph.add(Transform.planar(1, 2, 3, **BC))
    robot, trunk, foot = quadruped.ROBOT, quadruped.Trunk, quadruped.ROBOT.links["FL_foot"]
    return locals()


def names(shape):
    public = {name: getattr(module, name) for module in MODULES for name in module.__all__}
    rng = np.random.default_rng(0)
    return globals() | vars(twins) | public | _at_both_sizes(rng) | _values(shape, rng)
