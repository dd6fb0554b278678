"""The worst error against mpmath, beside SciPy and transforms3d: `nox -s accuracy`."""

import sys
import warnings
from operator import matmul, methodcaller
from pathlib import Path

import numpy as np
import torch
from operations import Body, Camera, World
from scipy.spatial.transform import Rotation, Slerp
from timing import table
from transforms3d import euler, quaternions

import framesafe.jax
import framesafe.torch
from framesafe import (
    DCM,
    EulerAngles,
    ModifiedRodrigues,
    Quaternion,
    RotationVector,
    Vector,
    sequences,
    slerp,
)

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import ENGINES, reference, scipy_name, take_path

COUNT = 2000
FRAMES = {"of": Body, "relative_to": World}


def on_every_path(call):
    for path in ENGINES.values():
        take_path(*path)
        yield call()


def worst(measure, ours, scipy, other):
    """The error of each library. `other` is None where transforms3d lacks the operation."""
    return max(map(measure, on_every_path(ours))), measure(scipy()), other and measure(other())


def as_rotations(expected, kind):
    return lambda items: reference.worst(expected, kind, items)


def meanings(kind, items):
    return [reference.meaning(kind, item) for item in items]


def rounded(items):
    return np.array(items, float)


def wxyz(rotation):
    return rotation.as_quat(scalar_first=True)


def euler_errors(raw, awkward):
    errors = []
    for n, sequence in enumerate(sequences.ALL):
        name, rng = sequence.__name__, np.random.default_rng(n)
        theirs = scipy_name(sequence)
        axes = ("r" if name[0] == "I" else "s") + name[-3:].lower()
        angles = (
            reference.near_lock(name, rng)
            if awkward
            else rng.uniform(-np.pi, np.pi, (len(raw) // 24, 3))
        )
        exact = meanings(name, angles)
        q = np.concatenate([rounded(exact), raw]) if awkward else rounded(exact)
        errors.append(euler_pair(sequence, theirs, axes, angles, exact, q))
    return zip(
        ("Euler angles to quaternion", "quaternion to Euler angles"),
        np.max(errors, axis=0),
        strict=True,
    )


def euler_pair(sequence, theirs, axes, angles, exact, q):
    forth = worst(
        as_rotations(exact, "Quaternion"),
        lambda: EulerAngles(sequence, angles, **FRAMES).to(Quaternion).wxyz,
        lambda: wxyz(Rotation.from_euler(theirs, angles)),
        lambda: [euler.euler2quat(*item, axes) for item in angles],
    )
    back = worst(
        as_rotations(meanings("Quaternion", q), sequence.__name__),
        lambda: Quaternion(wxyz=q, **FRAMES).to(sequence).radians,
        lambda: Rotation.from_quat(q, scalar_first=True).as_euler(theirs),
        lambda: [euler.quat2euler(item, axes) for item in q],
    )
    return forth, back


def errors(raw, awkward):
    rng = np.random.default_rng(1)
    exact, other = meanings("Quaternion", raw), rng.permutation(raw)
    ours, theirs = Quaternion(wxyz=raw, **FRAMES), Rotation.from_quat(raw, scalar_first=True)
    pairs = list(zip(raw, other, strict=True))
    matrices = rounded([reference.to_matrix(q) for q in exact])
    turns = rounded([reference.to_rotation_vector(q) for q in exact])
    if awkward:
        turns = np.concatenate([turns, 1000 * turns])
    v = Vector(rng.normal(size=(len(raw), 3)), World).unit().xyz.copy()
    carried = np.array(
        [
            reference.carry(reference.conjugate(q), reference.exact(x))
            for q, x in zip(exact, v, strict=True)
        ]
    )
    # Both ways are shortest between attitudes a half turn apart, so slerp avoids those.
    apart = np.abs((raw * other).sum(1)) > 1e-6

    yield from euler_errors(raw, awkward)
    yield (
        "quaternion to DCM",
        worst(
            as_rotations(exact, "DCM"),
            lambda: ours.to(DCM).matrix,
            lambda: theirs.as_matrix().swapaxes(1, 2),
            lambda: [quaternions.quat2mat(q).T for q in raw],
        ),
    )
    yield (
        "DCM to quaternion",
        worst(
            as_rotations(meanings("DCM", matrices), "Quaternion"),
            lambda: DCM(matrices, source=World, target=Body).to(Quaternion).wxyz,
            lambda: wxyz(Rotation.from_matrix(matrices.swapaxes(1, 2))),
            lambda: [quaternions.mat2quat(m.T) for m in matrices],
        ),
    )
    yield (
        "quaternion to rotation vector",
        worst(
            as_rotations(exact, "RotationVector"),
            lambda: ours.to(RotationVector).radians,
            theirs.as_rotvec,
            lambda: [np.multiply(*quaternions.quat2axangle(q)) for q in raw],
        ),
    )
    yield (
        "rotation vector to quaternion",
        worst(
            as_rotations(meanings("RotationVector", turns), "Quaternion"),
            lambda: RotationVector(turns, **FRAMES).to(Quaternion).wxyz,
            lambda: wxyz(Rotation.from_rotvec(turns)),
            None,
        ),
    )
    yield (
        "quaternion to Rodrigues parameters",
        worst(
            as_rotations(exact, "ModifiedRodrigues"),
            lambda: ours.to(ModifiedRodrigues).xyz,
            theirs.as_mrp,
            None,
        ),
    )
    yield (
        "compose",
        worst(
            as_rotations(
                list(map(reference.product, exact, meanings("Quaternion", other))), "Quaternion"
            ),
            lambda: (Quaternion(wxyz=other, of=Camera, relative_to=Body) @ ours).wxyz,
            lambda: wxyz(theirs * Rotation.from_quat(other, scalar_first=True)),
            lambda: [quaternions.qmult(*pair) for pair in pairs],
        ),
    )
    yield (
        "rotate a unit vector",
        worst(
            lambda result: float(max(map(reference.norm, carried - result))),
            lambda: (ours.inverse() @ Vector(v, Body)).xyz,
            lambda: theirs.apply(v),
            lambda: np.array(list(map(quaternions.rotate_vector, v, raw))),
        ),
    )
    starts, ends = raw[apart], other[apart]
    yield (
        "slerp",
        worst(
            as_rotations(
                [
                    reference.slerp(*meanings("Quaternion", pair), 0.375)
                    for pair in zip(starts, ends, strict=True)
                ],
                "Quaternion",
            ),
            lambda: (
                slerp(
                    Quaternion(wxyz=starts, **FRAMES), Quaternion(wxyz=ends, **FRAMES), 0.375
                ).wxyz
            ),
            lambda: [
                wxyz(Slerp([0, 1], Rotation.from_quat(pair, scalar_first=True))(0.375))
                for pair in zip(starts, ends, strict=True)
            ],
            None,
        ),
    )


def single_precision(raw, awkward):
    """Each operation, and its inputs."""
    rng = np.random.default_rng(1)
    q, other = Quaternion(wxyz=raw, **FRAMES), Quaternion(wxyz=rng.permutation(raw), **FRAMES)
    for sequence in sequences.ALL:
        near_lock = reference.near_lock(sequence.__name__, rng)
        angles = EulerAngles(sequence, near_lock, **FRAMES) if awkward else q.to(sequence)
        yield "Euler angles to quaternion", methodcaller("to", Quaternion), [angles]
        yield "quaternion to Euler angles", methodcaller("to", sequence), [angles.to(Quaternion)]
    for name, kind in (
        ("DCM", DCM),
        ("rotation vector", RotationVector),
        ("Rodrigues parameters", ModifiedRodrigues),
    ):
        yield f"quaternion to {name}", methodcaller("to", kind), [q]
        yield f"{name} to quaternion", methodcaller("to", Quaternion), [q.to(kind)]
    yield "compose", matmul, [q.inverse(), other]
    yield "rotate a unit vector", matmul, [q, Vector(rng.normal(size=(len(raw), 3)), World).unit()]
    apart = q.angle_to(other) < np.pi - 1e-3
    yield "slerp", lambda a, b: slerp(a, b, 0.375), [q[apart], other[apart]]


def float32_errors(raw, awkward):
    """The worse of PyTorch and JAX, against float64 on the same rounded input."""
    found = {}
    for library, dtype in ((framesafe.torch, torch.float32), (framesafe.jax, "float32")):
        for name, operation, values in single_precision(raw, awkward):
            given = [library.to(value, dtype=dtype) for value in values]
            ours = library.to_numpy(operation(*given))
            exact = operation(*map(library.to_numpy, given))
            error = (ours - exact).norm if isinstance(ours, Vector) else ours.angle_to(exact)
            found[name] = max(found.get(name, 0), error.max())
    return found


def main():
    warnings.filterwarnings("ignore", "Gimbal lock")
    random = rounded(meanings("Quaternion", np.random.default_rng(0).normal(size=(COUNT, 4))))
    for title, raw, awkward in (
        ("Random input", random, False),
        ("Awkward input", reference.awkward_quaternions(), True),
    ):
        rows = [
            [name, *("" if e is None else f"{e:.1e}" for e in found)]
            for name, found in errors(raw, awkward)
        ]
        table(title, ["Operation", "framesafe", "SciPy", "transforms3d"], rows)
    usual, awkward = (
        float32_errors(random, False),
        float32_errors(reference.awkward_quaternions(), True),
    )
    rows = [[name, f"{usual[name]:.1e}", f"{awkward[name]:.1e}"] for name in usual]
    table("Float32", ["Operation", "Random input", "Awkward input"], rows)


if __name__ == "__main__":
    main()
