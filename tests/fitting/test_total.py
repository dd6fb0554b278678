import numpy as np
import pytest
from support import Body, World, near, random

from framesafe import Displacement, Matrix, Vector
from framesafe.errors import InvalidTypeError, InvalidValueError
from framesafe.fitting import total

SPACE = Displacement.of(Body)
KINDS = {
    "vector": ((3,), lambda x: Vector(x, World)),
    "matrix": ((3, 6), lambda x: Matrix(x, source=SPACE, target=World)),
    "state": ((6,), SPACE.from_array),
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("shape", "axis"), [((), None), ((0,), None), ((2, 4), None), ((2, 4), 0), ((2, 0, 4), (0, 2))]
)
def test_it_is_the_sum_of_the_arrays(kind, shape, axis):
    item, make = KINDS[kind]
    numbers = np.random.default_rng(0).normal(size=shape + item)
    expected = make(numbers.sum(tuple(range(len(shape))) if axis is None else axis))
    found = total(make(numbers), axis=axis)
    assert found.shape == expected.shape
    assert np.all(found.isclose(expected, atol=1e-14))


def test_weights_are_not_normalised():
    near(total(Matrix.identity(World).scaled([1, 2, 4])).array, 7 * np.eye(3), 0)


def test_what_has_no_sum_is_refused():
    with pytest.raises(InvalidTypeError, match="values must be"):
        total(random(3))
    with pytest.raises(InvalidValueError, match="overflow"):
        total(Vector([[1e308, 0, 0]] * 2, World))
