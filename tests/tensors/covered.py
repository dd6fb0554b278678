"""Each operation that works on tensors, as a function of plain arrays."""

from contextlib import contextmanager
from functools import cached_property

import jax
import numpy as np
from support import BC, WB, Body, Camera, World, random
from support.values import MAKERS, pose

from framesafe import (
    DCM,
    AngularVelocity,
    Displacement,
    EulerAngles,
    ModifiedRodrigues,
    Motion,
    Point,
    Quaternion,
    RotationVector,
    Transform,
    Twist,
    Vector,
    Wrench,
    concatenate,
    slerp,
    stack,
)
from framesafe.interpolation import screw
from framesafe.kinematics import step
from framesafe.sequences import RPY, YPR, IntrinsicZXZ

CLASSES = (
    *(Quaternion, DCM, EulerAngles, RotationVector, ModifiedRodrigues),
    *(Vector, Point, Transform, AngularVelocity, Twist, Motion, Wrench, Displacement),
)
COVERED = [name for name, make in MAKERS.items() if isinstance(make(()), CLASSES)]
WBB = WB | {"expressed_in": Body}
AXES = Vector([[0, 0, 1], [0, 1, 0], [1, 0, 1]], World)
MOUNT = pose(frames=BC)


class Given:
    """Values from the three arrays `a`, `b` and `c`, each of the shape `(..., 3)`.

    `keep` marks a tensor, and `constant` turns NumPy's numbers into the kind of `a`.
    """

    def __init__(self, keep, constant, a, b, c):
        self.keep, self.constant, self.a, self.b, self.c = keep, constant, a, b, c
        self.t = c[..., 0]

    def near(self, exact, size):
        """The numbers `exact`, disturbed by `size` times a linear function of `a`."""
        mixing = np.random.default_rng(0).uniform(-1, 1, (3, np.size(exact)))
        offset = (self.a @ self.constant(size * mixing)).reshape(self.t.shape + np.shape(exact))
        return self.keep(self.constant(exact) + offset)

    turn = cached_property(lambda s: RotationVector(s.keep(s.a), **WB))
    q = cached_property(lambda s: s.turn.to(Quaternion))
    p = cached_property(lambda s: RotationVector(s.keep(s.b), **WB).to(Quaternion))
    next = cached_property(lambda s: s.p.retag(source=Body, target=Camera))
    angles = cached_property(lambda s: EulerAngles(RPY, s.keep(s.a), **WB))
    mrp = cached_property(lambda s: ModifiedRodrigues(s.keep(s.a), **WB))
    u = cached_property(lambda s: Vector(s.keep(s.b), World))
    v = cached_property(lambda s: Vector(s.keep(s.c), World))
    arm = cached_property(lambda s: Vector(s.keep(s.c), Body))
    point = cached_property(lambda s: Point(s.keep(s.c), World))
    tip = cached_property(lambda s: Point(s.keep(s.b), Body))
    pose = cached_property(lambda s: Transform(s.q, s.point))
    mount = cached_property(lambda s: Transform(s.next, s.tip))
    rate = cached_property(lambda s: AngularVelocity(s.keep(s.b), **WBB))
    twist = cached_property(lambda s: Twist(s.rate, s.arm))
    motion = cached_property(lambda s: Motion(s.pose, s.twist, s.u, s.arm))
    wrench = cached_property(lambda s: Wrench(s.u, s.v))


def dual_quaternion(s):
    return Transform.from_dual_quaternion(xyzw=s.near(pose().dual_xyzw, 1e-4), **WB)


_MATRIX, _POSE_MATRIX = random().to(DCM).matrix, pose().matrix

# Each key lists the public methods that it uses, for the test that none is left out.
OPERATIONS = {
    "Quaternion wxyz xyzw w x y z canonical": lambda s: [
        q := Quaternion(wxyz=s.near(random().wxyz, 1e-3), **WB),
        Quaternion(xyzw=s.near([1, 2, 3, 4], 1), **WB, normalize=True),
        *(q.xyzw, q.w, q.x, q.y, q.z, (-q).canonical()),
    ],
    "DCM matrix active_matrix from_active_matrix as_matrix": lambda s: [
        m := DCM.from_active_matrix(s.near(_MATRIX, 3e-4), **WB),
        *(m.active_matrix, m.as_matrix(source=Body, target=World), m.to(Quaternion)),
    ],
    "DCM(normalize=True)": lambda s: [
        DCM(s.near(5 * _MATRIX, 0.4), source=World, target=Body, normalize=True)
    ],
    "from_axes": lambda s: [
        DCM.from_axes(x=s.u, y=s.v, of=Body, exact="x"),
        DCM.from_axes(x=s.u, z=s.u.cross(s.v), of=Body),
    ],
    "DCM products": lambda s: [
        (m := s.q.to(DCM)) * s.next.to(DCM), m @ s.u, m * s.arm, m[0] @ s.u, random().to(DCM) @ s.u
    ],
    "EulerAngles radians degrees roll pitch yaw wrapped": lambda s: [
        *(s.angles.to(Quaternion), s.angles.to(DCM), s.angles.wrapped(True), s.angles.degrees / 50),
        *(s.angles.roll, s.angles.pitch, s.angles.yaw),
        EulerAngles(IntrinsicZXZ, s.keep(50 * s.a), **WB, degrees=True).to(Quaternion),
    ],
    "to": lambda s: [s.q.to(RPY), s.q.to(IntrinsicZXZ), s.angles.to(YPR), s.q.to(RotationVector)],
    "ModifiedRodrigues xyz shadow": lambda s: [
        s.mrp.to(Quaternion), s.mrp.shadow(), s.q.to(ModifiedRodrigues)
    ],
    "from_axis_angle from_vector": lambda s: [
        RotationVector.from_axis_angle(s.u, s.t, **WB),
        RotationVector.from_axis_angle("z", s.keep(s.t), **WB),
        RotationVector.from_axis_angle(s.keep(s.a), 20, **WB, degrees=True),
        RotationVector.from_vector(s.u, **WB),
        AngularVelocity.from_vector(s.u, **WB),
    ],
    "then inverse": lambda s: [
        *(s.q * s.next, s.next @ s.q, s.q.then(MOUNT.attitude), s.q @ s.u, s.q * s.arm),
        *(random() @ s.u, random() * s.arm, s.q.inverse(), s.turn.inverse(), s.mrp.inverse()),
    ],
    "plus minus": lambda s: [s.q.plus(s.arm), s.q.plus(s.v), s.q.minus(s.p)],
    "angle axis angle_to": lambda s: [
        *(s.q.angle, s.q.axis, s.q.angle_to(s.p)),
        *(s.u.angle_to(s.v), s.u.angle_to(s.v, about=s.turn.vector)),
    ],
    "power slerp": lambda s: [s.q.power(s.t, of=Camera), slerp(s.q, s.p, s.t), slerp(s.q, s.p, 2)],
    "swing_twist": lambda s: [*s.q.swing_twist(s.u, via=Camera)],
    "from_davenport davenport_angles": lambda s: [
        Quaternion.from_davenport(AXES, s.keep(s.a), order="intrinsic", of=Body),
        Quaternion.from_davenport([s.u], s.a[..., :1], order="extrinsic", of=Body),
        s.q.davenport_angles(AXES, order="intrinsic"),
    ],
    "Vector dot cross norm unit skew rotated scaled": lambda s: [
        *(s.u + s.v, s.u - s.v, -s.u, s.u * s.t, s.t * s.u, s.u / (2 + s.t * s.t), 2.0 * s.u),
        *(s.u.dot(s.v), s.u.cross(s.v), s.u.norm, s.u.unit(), s.u.skew(), s.u.rotated(s.a, s.t)),
    ],
    "Point vector": lambda s: [s.point + s.u, s.point - s.u, s.point.vector, s.point.scaled(s.t)],
    "Transform attitude position as_pose_matrix from_rotation planar": lambda s: [
        *(s.pose * s.mount, s.pose * MOUNT, s.pose.inverse(), s.pose @ s.point, s.pose * s.tip),
        *(pose() @ s.point, pose() * s.tip, s.pose @ s.u, Transform.from_rotation(s.q)),
        *(s.pose.matrix, s.pose.as_pose_matrix(**WB), Transform.planar(s.keep(s.t), 1, 2, **WB)),
    ],
    "from_matrix from_pose_matrix": lambda s: [
        Transform.from_matrix(s.keep(s.pose.matrix), source=World, target=Body),
        Transform.from_pose_matrix(s.near(_POSE_MATRIX[:3], 0.1), **WB, normalize=True),
    ],
    "look_at": lambda s: [
        Transform.look_at(eye=s.point, at=Point.origin(World), up=s.u, of=Camera)
    ],
    "exp log": lambda s: [Transform.exp(s.turn, s.u), *s.pose.log(), s.pose.power(s.t, of=Camera)],
    "screw": lambda s: [screw(s.pose, pose(), s.t)],
    "Displacement turn shift array from_array": lambda s: [
        d := Displacement(turn=s.rate.vector, shift=s.arm),
        *(s.pose.plus(d), pose().plus(Displacement.of(Body).from_array(s.near(np.ones(6), 1)))),
        *(s.pose.minus(pose()), pose().minus(s.pose), d.turn, d.shift, d.dot(d), d + d * s.t - -d),
    ],
    "where replaced": lambda s: [
        *(s.u.where(s.t > 0, s.v), s.pose.where(s.t > 0, pose()), s.q.where(True, s.p)),
        *(random().where(s.keep(s.t > 0), s.q), s.u.replaced([2, 0], s.v[:2])),
        *(s.pose.replaced(1, pose()), pose(s.t.shape).replaced(slice(2, None), s.pose[0])),
    ],
    "from_dual_quaternion dual_wxyz dual_xyzw": lambda s: [
        dual_quaternion(s), s.pose.dual_wxyz, s.pose.dual_xyzw
    ],
    "AngularVelocity minus_bias": lambda s: [
        *(s.q * s.rate, s.rate.then(s.mount), s.rate.minus_bias(s.arm), s.rate.plus(s.arm)),
        *(s.rate.cross(s.arm), s.rate - s.arm, s.rate.inverse(), s.rate.norm, s.rate * s.t),
        s.rate + s.rate.retag(**BC, expressed_in=Body),
    ],
    "Twist angular linear velocity_of": lambda s: [
        s.q * s.twist, s.twist.then(s.mount), s.twist.velocity_of(s.tip), s.twist * s.t
    ],
    "Motion pose twist acceleration angular_acceleration specific_force": lambda s: [
        s.motion * s.mount, s.motion.inverse(), s.motion.specific_force(s.u)
    ],
    "Wrench force torque from_force torque_about": lambda s: [
        *(s.pose @ s.wrench, s.wrench + s.wrench, s.wrench.torque_about(s.point)),
        *(Wrench.from_force(s.u, at=s.point), s.wrench.retag(Body).power(s.twist)),
    ],
    "step": lambda s: [step(s.q, s.q * s.rate, s.t), step(s.pose, s.twist, 0.1)],
    "stack concatenate reshape expect retag": lambda s: [
        stack([s.q, s.p, random(s.q.shape)], -1)[..., 1].expect(World, Body),
        concatenate([s.pose[1:], s.pose[0]]),
        s.u.reshape((-1, 1))[:, 0],
        stack(list(s.u)),
    ],
}  # fmt: skip


def arrays_in(result):
    """All numbers of a value, as users get them."""
    for part in (
        "attitude position",
        "angular linear",
        "force torque",
        "pose twist acceleration angular_acceleration",
    ):
        if hasattr(result, part.split()[0]):
            return [a for name in part.split() for a in arrays_in(getattr(result, name))]
    names = [
        name for name in ("wxyz", "matrix", "radians", "xyz", "array") if hasattr(result, name)
    ]
    return [getattr(result, names[0]) if names else result]


def as_function(operation, xp, keep):
    """From the three arrays to one row of numbers for each item."""

    def function(a, b, c):
        def constant(numbers):
            return xp.asarray(np.array(numbers), dtype=a.dtype, device=getattr(a, "device", None))

        arrays = [
            x for result in operation(Given(keep, constant, a, b, c)) for x in arrays_in(result)
        ]
        return xp.concatenate([x.reshape((len(a), -1)) for x in arrays], 1)

    return function


def on_numpy(operation):
    return as_function(operation, np, lambda numbers: numbers)


def pulled_back(function, inputs, weights, step=1e-6):
    """The gradient of the weighted sum by central differences."""
    gradients = np.zeros(np.shape(inputs))
    for index in np.ndindex(gradients.shape):
        offset = np.zeros(gradients.shape)
        offset[index] = step
        change = function(*(inputs + offset)) - function(*(inputs - offset))
        gradients[index] = (change * weights).sum() / (2 * step)
    return gradients


@contextmanager
def x64(is_enabled):
    """`jax.enable_x64`, which the oldest JAX does not have."""
    before = jax.config.jax_enable_x64
    jax.config.update("jax_enable_x64", is_enabled)
    try:
        yield
    finally:
        jax.config.update("jax_enable_x64", before)
