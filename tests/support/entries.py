"""Every public argument that takes numbers: a call, plain numbers for it, and what they measure."""

import io
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest

from framesafe import (
    DCM,
    AngularVelocity,
    Displacement,
    EulerAngles,
    FrameGraph,
    Inertia,
    Matrix,
    ModifiedRodrigues,
    Point,
    Quaternion,
    RotationVector,
    Scalar,
    Series,
    Transform,
    Vector,
    earth,
    fitting,
    interop,
    interpolation,
    kinematics,
    testing,
)
from framesafe import io as files
from framesafe.algebra import QuaternionNumber
from framesafe.frames import NED
from framesafe.interpolation import PoseSpline, RotationSpline
from framesafe.sequences import RPY
from framesafe.uncertainty import UncertainTransform
from support import BC, WB, Body, Camera, World, random, rpy
from support.values import MAKERS, ROS, Error, inertia, pose, twist, xyz


class Entry(NamedTuple):
    call: object
    numbers: object
    takes: str  # a key of TAKES


# Some units, with their size in SI. Both libraries parse these.
UNITS = {
    "deg": np.pi / 180,
    "deg / min": np.pi / 180 / 60,
    "ms": 1e-3,
    "kHz": 1e3,
    "m": 1,
    "mm": 1e-3,
    "m / s": 1,
    "km / hour": 1 / 3.6,
    "kg": 1,
    "g": 1e-3,
    "N": 1,
}
TAKES = {
    "none": (),
    "angle": ("deg",),
    "rate": ("deg / min",),
    "time": ("ms",),
    "frequency": ("kHz",),
    "length": ("m", "mm"),
    "speed": ("m / s", "km / hour"),
    "metres": ("m",),
    "kilograms": ("kg",),
    "SI": ("deg", "deg / min", "ms", "kHz", "m", "m / s", "kg", "N"),
    "any": tuple(UNITS),
}

THREE, FOUR = [0.25, -0.5, 1.0], [0.5, 0.5, -0.5, 0.5]
MASK = np.array([True, False])
WBB = WB | {"expressed_in": Body}
POSES = Series([0, 1, 2], pose((3,)))
SPLINE = RotationSpline(POSES.with_values(POSES.values.attitude))
A, B = Vector(xyz((3,)), World), Vector(xyz((3,), 1), Body)
AXES = Vector(np.eye(3), World)
P, Q = Point(A.xyz, World), Point(A.xyz * 2, Body)
COUNTED = "qw,qx,qy,qz,x,y,z,wx (rad/s),wy (rad/s),wz (rad/s),ax,ay,az\n" + (
    "1,0,0,0,1,2,3,4,5,6,7,8,9\n" * 2
)
MASS = """<inertial><mass value="1"/>
<inertia ixx="1" iyy="1" izz="1" ixy="0" ixz="0" iyz="0"/></inertial>"""
ARM = f"""<robot name="arm"><link name="a"/>
<link name="b">{MASS}</link><link name="c">{MASS}</link>
<joint name="turn" type="continuous"><parent link="a"/><child link="b"/></joint>
<joint name="slide" type="prismatic"><parent link="b"/><child link="c"/>
<limit lower="-9" upper="9" effort="1" velocity="1"/></joint></robot>"""


@cache
def arm():
    return files.read_urdf(io.StringIO(ARM), frames={"a": World, "c": Body})


def graph(**options):
    made = FrameGraph(**options)
    made.add(POSES)
    made.add(pose(frames=BC))
    return made


def after(method, *arguments, **options):
    changed = graph()
    getattr(changed, method)(*arguments, **options)
    return interop.to_dict(changed)


def stamped(at):
    typesys = pytest.importorskip("rosbags.typesys")
    kind = typesys.get_typestore(typesys.Stores.LATEST).types["geometry_msgs/msg/PoseStamped"]
    return interop.ros_time(interop.to_ros(pose(), kind, at=at))


def passes(value, other, atol):
    try:
        testing.assert_close(value, other, atol=atol)
    except AssertionError:
        return False
    return True


def apart(size):
    """Pairs that differ by `size`, with what their tolerance measures."""
    rate = AngularVelocity([size, 0, 0], **WBB)
    matrix = Matrix.diagonal([size, 0, 0], Body)
    return {
        "Rotation": (rpy(0, 0, 0), rpy(np.degrees(size), 0, 0), "angle"),
        "AngularVelocity": (rate, rate * 2, "rate"),
        "Vector": (rate.vector, rate.vector * 2, "SI"),
        "Point": (Point([size, 0, 0], Body), Point.origin(Body), "metres"),
        "Matrix": (matrix, matrix * 2, "SI"),
    }


ENTRIES = {
    "Vector(xyz)": (lambda x: Vector(x, Body), THREE, "SI"),
    "Point(xyz)": (lambda x: Point(x, Body), THREE, "metres"),
    "Quaternion(wxyz)": (lambda x: Quaternion(wxyz=x, **WB), FOUR, "none"),
    "Quaternion(xyzw)": (lambda x: Quaternion(xyzw=x, **WB), FOUR, "none"),
    "QuaternionNumber(wxyz)": (lambda x: QuaternionNumber(wxyz=x), FOUR, "none"),
    "QuaternionNumber(xyzw)": (lambda x: QuaternionNumber(xyzw=x), FOUR, "none"),
    "DCM(matrix)": (lambda x: DCM(x, source=World, target=Body), np.eye(3), "none"),
    "EulerAngles(angles)": (lambda x: EulerAngles(RPY, x, **WB), THREE, "angle"),
    "RotationVector(xyz)": (lambda x: RotationVector(x, **WB), THREE, "angle"),
    "RotationVector.from_axis_angle(axis)": (
        lambda x: RotationVector.from_axis_angle(x, 1, **WB), THREE, "any"),
    "RotationVector.from_axis_angle(angle)": (
        lambda x: RotationVector.from_axis_angle("x", x, **WB), 0.5, "angle"),
    "ModifiedRodrigues(xyz)": (lambda x: ModifiedRodrigues(x, **WB), THREE, "none"),
    "AngularVelocity(xyz)": (lambda x: AngularVelocity(x, **WBB), THREE, "rate"),
    "Vector.rotated(axis)": (lambda x: A.rotated(x, 1), THREE, "any"),
    "Vector.rotated(angle)": (lambda x: A.rotated("z", x), THREE, "angle"),
    "Transform.from_pose_matrix(matrix)": (
        lambda n: Transform.from_pose_matrix(n, **WB), np.eye(4), "none"),
    "DCM.from_active_matrix(matrix)": (
        lambda n: DCM.from_active_matrix(n, **WB), np.eye(3), "none"),
    "Transform.planar(x)": (lambda n: Transform.planar(n, 1, 1, **WB), 0.25, "metres"),
    "Transform.planar(y)": (lambda n: Transform.planar(1, n, 1, **WB), 0.25, "metres"),
    "Transform.planar(yaw)": (lambda n: Transform.planar(1, 1, n, **WB), 0.25, "angle"),
    "Transform.from_matrix(matrix)": (
        lambda x: pose().from_matrix(x, source=World, target=Body), np.eye(4), "none"),
    "Transform.isclose(position_atol)": (
        lambda x: pose().isclose(pose(), position_atol=x), 0.5, "metres"),
    "Inertia(mass)": (lambda x: Inertia(x, inertia().centre, inertia().tensor), 2.0, "kilograms"),
    "Matrix(array)": (lambda x: Matrix(x, source=World, target=Body), np.eye(3), "SI"),
    "Matrix.diagonal(values)": (lambda x: Matrix.diagonal(x, Body), THREE, "SI"),
    "Matrix.covariance(array)": (lambda x: Matrix.covariance(x, Body), np.eye(3), "SI"),
    "Displacement.from_array(array)": (Displacement.of(Body).from_array, THREE * 2, "SI"),
    "testing.assert_jacobian(atol)": (
        lambda x: testing.assert_jacobian(Matrix.identity(Body), lambda v: v, atol=x), 0.5, "none"),
    "Scalar(value)": (Scalar, 0.5, "SI"),
    "Scalar.from_array(array)": (Scalar.from_array, [0.5], "SI"),
    "State.from_array(array)": (Error.from_array, THREE + FOUR, "SI"),
    "Joints.from_array(array)": (lambda x: joints().from_array(x), [0.5, 1.0], "SI"),
    "Joints.scaled(factor)": (lambda x: joints().scaled(x), 0.5, "SI"),
    "Joints.where(mask)": (lambda x: joints().where(x, joints()), MASK, "none"),
    "Joints.isclose(atol)": (lambda x: joints().isclose(joints(), atol=x), 0.5, "none"),
    "State(parts)": (lambda x: Error(attitude=B, height=x, velocity=A), THREE, "SI"),
    "UncertainTransform(covariance)": (
        lambda x: UncertainTransform(pose(), x, **ROS), np.eye(6), "none"),
    "Series(times)": (lambda x: Series(x, A), [0.25, 0.5, 2], "time"),
    "Series.at(times)": (POSES.at, [0.25, 0.5], "time"),
    "Series.at(max_gap)": (lambda x: POSES.at(0.5, max_gap=x), 1.5, "time"),
    "Series.covers(times)": (lambda x: POSES.covers(x).tolist(), [0.25, 2.5], "time"),
    "Series.covers(max_gap)": (lambda x: POSES.covers(0.5, max_gap=x), 1.5, "time"),
    "Series.between(start)": (lambda x: POSES.between(x, None), 0.5, "time"),
    "Series.between(stop)": (lambda x: POSES.between(None, x), 1.5, "time"),
    "PoseSpline.at(times)": (PoseSpline(POSES).at, 0.5, "time"),
    "PoseSpline.motion(times)": (PoseSpline(POSES).motion, 0.5, "time"),
    "RotationSpline.at(times)": (SPLINE.at, 0.5, "time"),
    "RotationSpline.angular_velocity(times)": (SPLINE.angular_velocity, 0.5, "time"),
    "RotationSpline.angular_acceleration(times)": (SPLINE.angular_acceleration, 0.5, "time"),
    "slerp(t)": (lambda x: interpolation.slerp(random(), random((), 1), x), 0.25, "none"),
    "screw(t)": (lambda x: interpolation.screw(pose(), pose((), 1), x), 0.25, "none"),
    "step(dt)": (lambda x: kinematics.step(random(), twist().angular, x), THREE, "time"),
    "step(dt) of a pose": (lambda x: kinematics.step(pose(), twist(), x), 0.5, "time"),
    "angular_velocity(rate)": (
        lambda x: kinematics.angular_velocity(rpy(1, 2, 3), x), THREE, "rate"),
    "angular_velocity(rate) of a quaternion": (
        lambda x: kinematics.angular_velocity(random(), x), FOUR, "frequency"),
    "mean(weights)": (lambda x: fitting.mean(random((3,)), x), [1, 2, 4], "any"),
    "align(weights)": (lambda x: fitting.align(A, B, x), [1, 2, 4], "any"),
    "align_points(weights)": (lambda x: fitting.align_points(P, Q, x), [1, 2, 4], "any"),
    "align_scaled(weights)": (lambda x: fitting.align_scaled(P, Q, x)[1], [1, 2, 4], "any"),
    "align_noisy(sigma)": (lambda x: fitting.align_noisy(A, B, sigma=x)[2], 0.5, "SI"),
    "Quaternion.from_davenport(angles)": (
        lambda x: Quaternion.from_davenport(AXES, x, order="extrinsic", of=Body), THREE, "angle"),
    "Transform.from_dual_quaternion(wxyz)": (
        lambda x: pose().from_dual_quaternion(wxyz=x, **WB), FOUR + [0] * 4, "none"),
    "Transform.from_dual_quaternion(xyzw)": (
        lambda x: pose().from_dual_quaternion(xyzw=x, **WB), FOUR + [0] * 4, "none"),
    "FrameGraph(history)": (lambda x: interop.to_dict(graph(history=x)), 0.5, "time"),
    "FrameGraph.add(at)": (lambda x: after("add", pose(), at=x), 2.5, "time"),
    "FrameGraph.attach(at)": (lambda x: after("attach", Camera, to=World, at=x), 1.5, "time"),
    "FrameGraph.expire(now)": (lambda x: graph(history=1).expire(now=x), 2.5, "time"),
    "FrameGraph.parent(at)": (lambda x: graph().parent(Body, at=x), 0.5, "time"),
    "Robot.over(times)": (
        lambda x: arm().over(x, {"turn": [0, 1]}).lookup(World, Body, 0.5), [0, 2], "time"),
    "to_ros(at)": (stamped, 1.5, "time"),
}  # fmt: skip


def _keywords(name, function, takes, **plain):
    for key, number in plain.items():
        ENTRIES[f"{name}({key})"] = (
            lambda x, key=key: function(**plain | {key: x}),
            number,
            takes.get(key, takes[""]),
        )


def _add_places():
    takes, place = {"": "angle", "height": "length"}, {"latitude": 0.5, "longitude": 1, "height": 2}
    _keywords("geodetic_to_ecef", earth.geodetic_to_ecef, takes, **place)
    _keywords("local_tangent", lambda **k: earth.local_tangent(NED, **k), takes, **place)


def _add_lookups():
    for method, more in {
        "lookup": {"at": 0.5},
        "velocity": {"at": 0.5},
        "lookup_latest": {},
        "lookup_across": {"source_at": 0.5, "target_at": 1.5},
    }.items():
        fixed = {"source": World, "target": Body} | ({"fixed": World} if len(more) > 1 else {})

        def call(method=method, fixed=fixed, **times):
            return getattr(graph(), method)(**fixed, **times)

        _keywords(f"FrameGraph.{method}", call, {"": "time"}, **more, max_gap=1.5, timeout=0.25)


def joints():
    return files.Joints.of(arm()).from_array([1, 2])


def _add_joints():
    calls = {
        "at(values)": lambda given: arm().at(given).lookup(World, Body),
        "over(values)": lambda given: arm().over([0, 1], given).lookup(World, Body, 0.5),
        "jacobian(positions)": lambda given: arm().jacobian(World, Body, given),
        "pose(positions)": lambda given: arm().pose(World, Body, given),
        "linearize(positions)": lambda given: arm().linearize(World, Body, given),
        "inertia(positions)": lambda given: arm().inertia(World, given),
        "velocity(positions)": lambda given: arm().velocity(World, Body, given, {"turn": 1}),
        "velocity(rates)": lambda given: arm().velocity(World, Body, {}, given),
    }
    for name, call in calls.items():
        takes = ("rate", "speed") if "rates" in name else ("angle", "length")
        for joint, kind in zip(("turn", "slide"), takes, strict=True):
            ENTRIES[f"Robot.{name} to {joint}"] = (lambda x, c=call, j=joint: c({j: x}), 0.5, kind)


def _add_readers():
    for reader, frames in {
        files.read_attitudes: WB,
        files.read_poses: WB,
        files.read_rates: WBB,
        files.read_accelerations: {"frame": Body},
        files.read_vectors: {"frame": Body},
    }.items():

        def call(rate, reader=reader, frames=frames):
            return reader(io.StringIO(COUNTED), **frames, rate=rate)

        ENTRIES[f"{reader.__name__}(rate)"] = (call, 250.0, "frequency")


def _add_methods():
    for name, make in MAKERS.items():
        value = make(())
        owner = name if name in ("State", "Scalar") else type(value).__name__
        if hasattr(value, "scaled"):
            ENTRIES[f"{owner}.scaled(factor)"] = (value.scaled, 0.5, "SI")
        if hasattr(value, "power") and owner != "Wrench":
            ENTRIES[f"{owner}.power(exponent)"] = (
                lambda x, v=value: v.power(x, of=Camera), 0.5, "none"
            )  # fmt: skip
        ENTRIES[f"{owner}.where(mask)"] = (lambda x, v=value: v.where(x, v), MASK, "none")
        takes = "angle" if hasattr(value, "to") else "none"
        ENTRIES[f"{owner}.isclose(atol)"] = (lambda x, v=value: v.isclose(v, atol=x), 0.5, takes)
    ENTRIES["Rotation.power(exponent)"] = ENTRIES["Quaternion.power(exponent)"]
    ENTRIES["Rotation.where(mask)"] = ENTRIES["Value.where(mask)"] = ENTRIES["DCM.where(mask)"]
    # Just within and just beyond the tolerance, so that its size shows.
    for name, (*near, takes) in apart(0.499).items():
        pairs = near, apart(0.501)[name][:2]
        ENTRIES[f"{name}.isclose(atol)"] = (
            lambda x, pairs=pairs: [a.isclose(b, atol=x) for a, b in pairs], 0.5, takes
        )  # fmt: skip
        ENTRIES[f"assert_close(atol) of {name}"] = (
            lambda x, pairs=pairs: [passes(a, b, x) for a, b in pairs], 0.5, takes
        )  # fmt: skip


for _add in (_add_places, _add_lookups, _add_joints, _add_readers, _add_methods):
    _add()
ENTRIES = {name: Entry(*entry) for name, entry in ENTRIES.items()}
