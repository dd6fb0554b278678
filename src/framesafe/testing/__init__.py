"""For your own tests: assertions, and Hypothesis strategies, which need the `testing` extra.

The strategies shrink towards no turn and the origin. They often give the awkward cases: tiny
turns, half turns and gimbal lock.
"""

from framesafe.testing._closeness import assert_close
from framesafe.testing._jacobians import assert_jacobian
from framesafe.testing._strategies import (
    angular_velocities,
    covariances,
    inertias,
    matrices,
    motions,
    points,
    quaternions,
    rotations,
    states,
    transforms,
    twists,
    uncertain_points,
    uncertain_transforms,
    vectors,
    wrenches,
)

__all__ = [
    "angular_velocities",
    "assert_close",
    "assert_jacobian",
    "covariances",
    "inertias",
    "matrices",
    "motions",
    "points",
    "quaternions",
    "rotations",
    "states",
    "transforms",
    "twists",
    "uncertain_points",
    "uncertain_transforms",
    "vectors",
    "wrenches",
]
