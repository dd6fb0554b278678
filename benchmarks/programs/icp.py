"""Point-to-plane ICP of a scan on a map of a bumpy floor. Both search SciPy's k-d tree."""

import numpy as np
from scipy.spatial import KDTree

from framesafe import Displacement, Frame, Point, Scalar, Transform, Vector, jacobian
from framesafe.fitting import total
from programs.rotations import exp

TITLE = "point-to-plane ICP on 1,500 points with `jacobian`, vs NumPy with a hand-made Jacobian"
POINTS, STEPS = 1500, 10


def floor(count, seed):
    """Points of the surface, and its normals there."""
    x, y = np.random.default_rng(seed).uniform(-5, 5, (2, count))
    normals = np.column_stack([-np.cos(x) * np.cos(y), np.sin(x) * np.sin(y), np.ones(count)])
    points = np.column_stack([x, y, np.sin(x) * np.cos(y)])
    return points, normals / np.linalg.norm(normals, axis=1, keepdims=True)


MAP, NORMALS = floor(5000, 0)
NOISE = 0.01 * np.random.default_rng(2).normal(size=(POINTS, 3))
SCAN = (floor(POINTS, 1)[0] + NOISE - [0.2, -0.1, 0.1]) @ exp(np.array([0.02, -0.03, 0.05]))
TREE = KDTree(MAP)


class Map(Frame): ...


class Lidar(Frame): ...


def typed():
    points, normals, scan = Point(MAP, Map), Vector(NORMALS, Map), Point(SCAN, Lidar)
    pose = Transform.planar(0, 0, 0, of=Lidar, relative_to=Map)
    for _ in range(STEPS):
        _, nearest = TREE.query((pose * scan).xyz)

        def distances(d, pose=pose, points=points[nearest], normals=normals[nearest]):
            return Scalar(normals.dot(pose.plus(d) * scan - points))

        space = Displacement.of(Lidar)
        J = jacobian(distances, space)
        pose = pose.plus(-total(J.T @ J).solve(total(J.T @ distances(space.zero()))))
    return (pose.as_pose_matrix(of=Lidar, relative_to=Map)[:3],)


def plain():
    R, t = np.eye(3), np.zeros(3)
    for _ in range(STEPS):
        moved = SCAN @ R.T + t
        _, nearest = TREE.query(moved)
        normals = NORMALS[nearest]
        distances = np.einsum("ij,ij->i", normals, moved - MAP[nearest])
        local = normals @ R
        J = np.hstack([np.cross(SCAN, local), local])
        d = -np.linalg.solve(J.T @ J, J.T @ distances)
        R, t = R @ exp(d[:3]), t + R @ d[3:]
    return (np.column_stack([R, t]),)
