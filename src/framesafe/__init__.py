"""3D attitude and frames, with the frames in the types.

`Rotation[A, B]` is the attitude of `B` relative to `A`, and carries coordinates from `A` to `B`.
"""

import importlib
import typing

from framesafe import _wiring, acceleration, algebra, errors, interpolation, registry, sequences
from framesafe._frame import Frame
from framesafe._time.series import Series
from framesafe._values.geometry.point import Point
from framesafe._values.geometry.transform import Transform
from framesafe._values.geometry.vector import Vector
from framesafe._values.linear.displacement import Displacement
from framesafe._values.linear.matrix import Matrix
from framesafe._values.linear.parts import ArrayPart, Part, ScalarPart
from framesafe._values.linear.state import Scalar, State
from framesafe._values.motion.angular_velocity import AngularVelocity
from framesafe._values.motion.inertia import Inertia
from framesafe._values.motion.motion import Motion
from framesafe._values.motion.twist import Twist
from framesafe._values.motion.wrench import Wrench
from framesafe._values.rotations.dcm import DCM
from framesafe._values.rotations.euler import EulerAngles
from framesafe._values.rotations.quaternion import Quaternion
from framesafe._values.rotations.rodrigues import ModifiedRodrigues
from framesafe._values.rotations.rotation import Rotation
from framesafe._values.rotations.rotation_vector import RotationVector
from framesafe._values.shared.joining import concatenate, stack
from framesafe.errors import (
    FrameMismatchError,
    FramesafeError,
    InvalidRotationError,
    NoConversionError,
)
from framesafe.interpolation import slerp

if typing.TYPE_CHECKING:
    from framesafe import earth, fitting, frames, kinematics, uncertainty
    from framesafe._derivatives.jacobian import jacobian
    from framesafe._graph.graph import FrameGraph

__version__ = "0.4.0"

__all__ = [
    "DCM",
    "AngularVelocity",
    "ArrayPart",
    "Displacement",
    "EulerAngles",
    "Frame",
    "FrameGraph",
    "FrameMismatchError",
    "FramesafeError",
    "Inertia",
    "InvalidRotationError",
    "Matrix",
    "ModifiedRodrigues",
    "Motion",
    "NoConversionError",
    "Part",
    "Point",
    "Quaternion",
    "Rotation",
    "RotationVector",
    "Scalar",
    "ScalarPart",
    "Series",
    "State",
    "Transform",
    "Twist",
    "Vector",
    "Wrench",
    "acceleration",
    "algebra",
    "concatenate",
    "earth",
    "errors",
    "fitting",
    "frames",
    "interpolation",
    "jacobian",
    "kinematics",
    "registry",
    "sequences",
    "slerp",
    "stack",
    "uncertainty",
]

_wiring.connect()

# These load on first use, which keeps `import framesafe` quick.
_LAZY_NAMES = {"FrameGraph": "_graph.graph", "jacobian": "_derivatives.jacobian"}
_LAZY_MODULES = (
    *("earth", "fitting", "frames", "kinematics", "uncertainty"),
    *("diagnostics", "interop", "io", "plot", "testing"),
)

if not typing.TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _LAZY_NAMES:
            module = importlib.import_module(f"{__name__}.{_LAZY_NAMES[name]}")
            return globals().setdefault(name, getattr(module, name))
        if name not in _LAZY_MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return importlib.import_module(f"{__name__}.{name}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
