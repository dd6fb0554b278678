"""What the twins share. They avoid `np.cross` and SciPy, which are slow on one item."""

from math import atan2, cos, sin, sqrt

import numpy as np

EYE = np.eye(3)


def hat(v):
    x, y, z = v.tolist()
    return np.array([[0.0, -z, y], [z, 0.0, -x], [-y, x, 0.0]])


def cross(u, v):
    (a, b, c), (x, y, z) = u.tolist(), v.tolist()
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x])


def exp(v):
    """The rotation matrix of a rotation vector."""
    angle, K = sqrt(v @ v), hat(v)
    if angle < 1e-6:
        return EYE + K + 0.5 * K @ K
    return EYE + sin(angle) / angle * K + (1 - cos(angle)) / angle**2 * K @ K


def log(R):
    """The rotation vector of a rotation matrix that is not near a half turn."""
    v = 0.5 * np.array([R[2, 1] - R[1, 2], R[0, 2] - R[2, 0], R[1, 0] - R[0, 1]])
    sine = sqrt(v @ v)
    return v * (atan2(sine, 0.5 * (R.trace() - 1)) / sine) if sine else v
