"""One item at a time, beside the compiled types of other libraries. Each keeps its own types."""

import gtsam
import numpy as np
import pinocchio
import quaternion as npq
from operations import Body, Camera, World
from pyglm import glm
from timing import agree, figure, race, table

from framesafe import Point, Quaternion, Transform, Vector, acceleration


def cases():
    """A title, our call and its numbers, and for each peer the same."""
    p = Quaternion.random(of=Body, relative_to=World, rng=0)
    q = Quaternion.random(of=Camera, relative_to=Body, rng=1)
    a, b = Transform(p, Point([1, 2, 3], World)), Transform(q, Point([3, 1, 2], Body))
    xyz = np.array([0.3, -1.2, 2.0])
    v, point = Vector(xyz, World), Point(xyz, World)
    np_p, np_q = npq.quaternion(*p.wxyz), npq.quaternion(*q.wxyz)
    glm_p, glm_v = glm.dquat(*p.inverse().wxyz), glm.dvec3(*xyz)
    gtsam_a, gtsam_b = gtsam.Pose3(a.matrix), gtsam.Pose3(b.matrix)
    pin_a, pin_b = pinocchio.SE3(a.matrix.copy()), pinocchio.SE3(b.matrix.copy())
    yield (
        "product of quaternions",
        (lambda: q @ p, lambda r: r.wxyz),
        {"numpy-quaternion": (lambda: np_p * np_q, npq.as_float_array)},
    )
    yield (
        "rotated vector",
        (lambda: p @ v, lambda r: r.xyz),
        {"PyGLM": (lambda: glm_p * glm_v, np.array)},
    )
    yield (
        "product of poses",
        (lambda: b @ a, lambda r: r.matrix),
        {
            "GTSAM": (lambda: gtsam_b.compose(gtsam_a), lambda r: r.matrix()),
            "Pinocchio": (lambda: pin_b * pin_a, lambda r: r.homogeneous),
        },
    )
    yield (
        "moved point",
        (lambda: a @ point, lambda r: r.xyz),
        {
            "GTSAM": (lambda: gtsam_a.transformFrom(xyz), np.array),
            "Pinocchio": (lambda: pin_a.act(xyz), np.array),
        },
    )
    T = a.as_pose_matrix(of=Body, relative_to=World).copy()
    yield (
        "pose from a 4x4 matrix",
        (
            lambda: Transform.from_pose_matrix(T, of=Body, relative_to=World),
            lambda r: r.inverse().matrix,
        ),
        {"GTSAM": (lambda: gtsam.Pose3(T), lambda r: r.matrix())},
    )
    yield (
        "`a * b` of poses",
        (lambda: a * b, lambda r: r.matrix),
        {"`b @ a`": (lambda: b @ a, lambda r: r.matrix)},
    )
    back, seen = a.inverse(), a @ point
    yield (
        "`a * point`",
        (lambda: a * seen, lambda r: r.xyz),
        {"`@`": (lambda: back @ seen, lambda r: r.xyz)},
    )
    yield "`v + v`", (lambda: v + v, lambda r: r.xyz), {"NumPy": (lambda: xyz + xyz, np.array)}


def report():
    rows = []
    for title, (ours, read), peers in cases():
        for call, read_theirs in peers.values():
            agree(read(ours()), read_theirs(call()), 1e-14)
        calls = {"C": ours, "plain": ours} | {name: call for name, (call, _) in peers.items()}
        times = race(calls, before=lambda name: acceleration.set_enabled(name != "plain"))
        rows += [
            [title, name, *(figure(times[name] / times[path]) for path in ("C", "plain"))]
            for name in peers
        ]
    table("One item, beside compiled types", ["One", "Peer", "Times faster", "Without C"], rows)
