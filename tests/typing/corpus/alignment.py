import numpy as np
from typing_extensions import assert_type

from framesafe import Frame, Point, Quaternion, Transform, Vector
from framesafe.fitting import align, align_points


class World(Frame): ...


class Body(Frame): ...


reference, measured = Vector(np.eye(3), World), Vector([np.eye(3)] * 2, Body)
markers, seen = Point(np.eye(3), World), Point([np.eye(3)] * 2, Body)
up, body_up = Vector([0, 0, 1], World), Vector([0, 0, 1], Body)

assert_type(align(reference, measured, axis=1), Quaternion[World, Body])
assert_type(align(reference, measured, axis=(0, 1), about=up), Quaternion[World, Body])
assert_type(align_points(markers, seen, axis=-1), Transform[World, Body])
assert_type(align_points(markers, seen, about=up), Transform[World, Body])
align(reference, measured, about=body_up)  # wrong: frames
align_points(markers, seen, about=body_up)  # wrong: frames
align(reference, measured, about=[0, 0, 1])  # wrong: raises
align_points(markers, seen, about=markers[2])  # wrong: raises
align(reference, measured, axis=up)  # wrong: raises
align_points(markers, seen, axis=up)  # wrong: raises
