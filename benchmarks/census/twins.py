"""The helpers of a program in plain NumPy. They take one item or a batch, and check nothing.

A rotation is the matrix of robotics, and a pose is a 4x4 matrix.
"""

import numpy as np

_GENERATORS = np.cross(np.eye(3)[:, None], np.eye(3)).swapaxes(1, 2).reshape(3, 9)


def column(k):
    return k[..., None] if isinstance(k, np.ndarray) else k


def norm(v):
    return np.sqrt(np.vecdot(v, v))


def unit(v):
    return v / column(norm(v))


def hat(v):
    return (v @ _GENERATORS).reshape(*v.shape, 3)


def diagonal(v):
    return np.diag(v) if v.ndim == 1 else v[..., None] * np.eye(v.shape[-1])


def replaced(array, index, new):
    array = array.copy()
    array[index] = new
    return array


def exp(v):
    angle, K = column(column(norm(v))), hat(v)
    return np.eye(3) + np.sin(angle) / angle * K + (1 - np.cos(angle)) / angle**2 * K @ K


def log(R):
    v = (R - R.mT)[..., (2, 0, 1), (1, 2, 0)]
    return v * column(np.arctan2(norm(v), np.trace(R, 0, -2, -1) - 1) / norm(v))


def from_wxyz(q):
    K = hat(q[..., 1:])
    return np.eye(3) + 2 * (q[..., :1, None] * K + K @ K)


def product(p, q):
    (a, b, c, d), (e, f, g, h) = p.T, q.T
    w, x = a * e - b * f - c * g - d * h, a * f + b * e + c * h - d * g
    y, z = a * g - b * h + c * e + d * f, a * h + b * g - c * f + d * e
    return np.array([w, x, y, z]).T


def from_rpy(angles):
    (cr, cp, cy), (sr, sp, sy) = np.cos(angles).T, np.sin(angles).T
    x = cy * cp, sy * cp, -sp
    y = cy * sp * sr - sy * cr, sy * sp * sr + cy * cr, cp * sr
    z = cy * sp * cr + sy * sr, sy * sp * cr - cy * sr, cp * cr
    return np.array([x, y, z]).T


def to_rpy(R):
    roll, yaw = np.arctan2(R[..., 2, 1], R[..., 2, 2]), np.arctan2(R[..., 1, 0], R[..., 0, 0])
    return np.array([roll, -np.arcsin(R[..., 2, 0]), yaw]).T


def from_axes(x, y):
    x = unit(x)
    z = unit(np.cross(x, y))
    return np.stack([x, np.cross(z, x), z], -1)


def look_along(forward, up):
    return from_axes(forward, np.cross(up, forward))


def homogeneous(R, t):
    T = np.zeros((*R.shape[:-2], 4, 4))
    T[..., :3, :3], T[..., :3, 3], T[..., 3, 3] = R, t, 1
    return T


def blocks(R, lever):
    J = np.zeros((*max(R.shape, np.shape(lever), key=len)[:-2], 6, 6))
    J[..., :3, :3], J[..., :3, 3:], J[..., 3:, 3:] = R, lever, R
    return J


def adjoint(R, t):
    return blocks(R.mT, (hat(t) @ R).mT).mT


def carried(J, P):
    return J @ P @ J.mT


def to_ecef(latitude, longitude, height):
    e2, sine = 6.69437999014e-3, np.sin(latitude)
    radius = 6378137 / np.sqrt(1 - e2 * sine**2)
    level, z = (radius + height) * np.cos(latitude), (radius * (1 - e2) + height) * sine
    return np.array([level * np.cos(longitude), level * np.sin(longitude), z + 0 * longitude]).T


def kabsch(a, b):
    U, _, Vt = np.linalg.svd(a.T @ b)
    return U @ np.diag([1, 1, np.linalg.det(U @ Vt)]) @ Vt


def kabsch_points(a, b):
    centre_a, centre_b = a.mean(0), b.mean(0)
    R = kabsch(a - centre_a, b - centre_b)
    return homogeneous(R, centre_a - R @ centre_b)


def interp(t, times, values):
    return np.array([np.interp(t, times, axis) for axis in values.T]).T
