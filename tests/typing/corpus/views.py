import io

import numpy as np
from numpy.typing import NDArray
from typing_extensions import assert_type

from framesafe import Frame, Point, Series, Transform
from framesafe.io import Views, read_views


class World(Frame): ...


class Camera(Frame, axes="RDF"): ...


def count(views: Views[Camera, World]) -> int:
    return len(views.names)


views = read_views(io.StringIO("1 1 0 0 0 1 2 3 1 a.jpg\n\n"), of=Camera, relative_to=World)
assert_type(views, Views[World, Camera])
assert_type(views.names, tuple[str, ...])
assert_type(views.poses, Transform[World, Camera])
assert_type(views.poses[0] * Point.origin(Camera), Point[World])
assert_type(Series([0], views.poses).covers([0, 1], max_gap=0.5), NDArray[np.bool_])

views.poses @ Point.origin(Camera)  # wrong: frames
count(views)  # wrong: static
read_views("images.txt", of=Camera)  # wrong: raises
views.names = ()  # wrong: raises
