import attrs
import numpy as np
import pytest
from support import Body, near
from support.values import MAKERS, twist, xyz

from framesafe import Point, Series, Vector
from framesafe._engine.dispatch import run
from framesafe._kernels import twists
from framesafe._values.shared.composite import Composite, PartSpec, assemble, simple_parts
from framesafe._values.shared.in_frame import InFrame

COMPOSITES = [name for name, make in MAKERS.items() if isinstance(make(()), Composite)]


@attrs.frozen(init=False, eq=False, repr=False)
class Ray(Composite, InFrame):
    _PARTS = PartSpec("start", Point, ("frame",)), PartSpec("direction", Vector, ("frame",))

    def __init__(self, start, direction):
        self._fill(run(twists.join, start._data, direction._data), start.frame)

    start = property(lambda self: Point._make(self._data[:3], self.frame))
    direction = property(lambda self: Vector._make(self._data[3:], self.frame))


def test_a_declaration_of_parts_is_enough_to_compare_and_print():
    ray = Ray(Point([1, 2, 3], Body), Vector([0, 0, 1], Body))
    assert str(ray) == "Ray[Body]: start (1, 2, 3), direction (0, 0, 1)"
    assert eval(repr(ray)) == ray
    assert ray.isclose(Ray(ray.start, ray.direction * 1.5), atol=0.6)
    assert not ray.isclose(Ray(ray.start, ray.direction * 1.5), atol=0.4)


def test_a_declaration_of_parts_is_enough_for_a_table():
    pytest.importorskip("pandas")
    from framesafe.interop import from_dataframe, to_pandas

    rays = Series([0, 1], Ray(Point(xyz((2,)), Body), Vector(xyz((2,), 1), Body)))
    table = to_pandas(rays)
    near(table["direction_y"].to_numpy(), xyz((2,), 1)[:, 1], 0)
    assert from_dataframe(table, Ray, frame=Body) == rays


@pytest.mark.parametrize("name", COMPOSITES)
def test_the_declared_parts_have_the_declared_frames_and_give_the_value_back(name):
    value = MAKERS[name]((2,))
    parts = (part for _, part in simple_parts(value))

    def read(spec, frames):
        part = next(parts)
        if isinstance(spec.kind, tuple):
            assert np.shape(part) == (2, *spec.kind)
        else:
            assert (type(part), part._tags()) == (spec.kind, tuple(frames))
        return part

    assert assemble(type(value), value._tags(), read) == value


def test_rates_and_twists_negate():
    assert -twist() == twist() * -1
    assert -twist().angular == twist().angular * -1
