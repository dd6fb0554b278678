"""The short paths for small matrices accept and give what LAPACK does."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import Body, World, near
from support.values import Error, normal, spread

from framesafe import Displacement, Matrix, Vector
from framesafe._values.linear.covariance import check_covariance, quick_sigmas, whitening
from framesafe._values.linear.entries import measure
from framesafe.errors import InvalidCovarianceError, InvalidValueError, SingularMatrixError

SPACES = {3: Body, 6: Displacement.of(Body), 7: Error}


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("size", SPACES)
@pytest.mark.parametrize("shape", [(), (4,), (20,), (2, 2), (0,)], ids=str)
def test_sigmas_are_the_roots_of_the_diagonal(size, shape):
    entries = spread(size, shape)
    sigmas = Matrix.covariance(entries, SPACES[size]).sigmas()
    near(sigmas.xyz if size == 3 else sigmas.array, np.sqrt(entries.diagonal(0, -2, -1)), 0)


@pytest.mark.parametrize("size", [3, 6])
def test_the_quick_test_accepts_rounding_and_nothing_that_the_eigenvalues_refuse(size):
    rng, verdicts = np.random.default_rng(0), []
    for flaw in np.repeat(10.0 ** np.arange(-8, 0), 60):
        root = rng.normal(size=(size, rng.integers(1, size + 1)))
        root /= np.linalg.norm(root, axis=1, keepdims=True)
        noise = flaw * rng.uniform(-1, 1, (size, size))
        scales = 10.0 ** (rng.uniform(-7, 7, size) * rng.integers(2) + rng.integers(-99, 99))
        entries = root @ root.T + noise + rng.choice([0, 1]) * (noise.T - noise)
        entries *= np.outer(scales, scales)
        verdicts.append(quick_sigmas(entries) is not None)
        assert verdicts[-1] or flaw > 1e-7
        if verdicts[-1]:
            check_covariance(entries, "it")
    assert verdicts.count(False) > 100


@pytest.mark.usefixtures("engine")
@pytest.mark.parametrize("size", [3, 6])
@pytest.mark.parametrize("least", [1, 1e-4, 1e-8, 1e-12])
def test_whitening_inverts_the_cholesky_factor_at_any_scale(size, least):
    rng = np.random.default_rng(0)
    factor = np.tril(rng.uniform(-0.5, 0.5, (20, size, size)), -1) + np.eye(size)
    factor[:, -1, -1] = least**0.5
    factor *= 10.0 ** rng.uniform(-99, 99, (20, size, 1))
    for root in (factor, factor[0]):
        weights = whitening(root @ root.swapaxes(-1, -2), np.zeros((size, 1)), "it")
        near(weights @ root - np.eye(size), 0, 1e-14 / least)


@pytest.mark.parametrize(
    "entries",
    [
        np.diag([1, -1e-3, 1]),
        -np.eye(3),
        [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]],
        [[1, 0.1, 0], [0, 1, 0], [0, 0, 1]],
        [[0, 1e300, 0], [1e300, 0, 0], [0, 0, 0]],
    ],
)
def test_sigmas_of_no_covariance_are_refused(entries, engine):
    for array in (entries, [np.eye(3), entries] * 6):
        with pytest.raises(InvalidCovarianceError):
            Matrix(array, source=Body, target=Body).sigmas()


@pytest.mark.parametrize("size", SPACES)
@pytest.mark.parametrize("digits", range(0, 13, 2))
def test_solve_leaves_a_residual_of_rounding_at_any_condition(size, digits):
    space = SPACES[size]
    for seed in range(10):
        left, _, right = np.linalg.svd(normal(size, size, seed=seed))
        a, b = left * np.logspace(0, -digits, size) @ right, left[:, :3] @ normal(3, 3, seed=seed)
        matrix, rhs = Matrix(a, source=space, target=space), Matrix(b, source=World, target=space)
        x = matrix.solve(rhs).array
        near(a @ x, b, 1e-15 * size * np.abs(x).max())
        x = matrix.solve(rhs @ Vector([1, 0, 0], World))
        x = x.xyz if size == 3 else x.array
        near(a @ x, b[:, 0], 1e-15 * size * np.abs(x).max())


@pytest.mark.usefixtures("engine")
def test_a_small_solve_still_refuses_what_has_no_solution():
    with pytest.raises(SingularMatrixError, match="at index 1"):
        Matrix.diagonal([[1, 1, 1], [1, 0, 1]], Body).solve(Vector([1, 0, 1], Body))
    with pytest.raises(InvalidValueError, match="overflows"):
        Matrix.diagonal([1e-10] * 3, Body).solve(Vector([1e300, 0, 0], Body))


@given(st.lists(st.floats(-1e306, 1e306), min_size=6, max_size=6), st.integers(0, 600))
def test_the_bound_holds_at_every_scale(numbers, shrink):
    entries = np.ldexp(np.reshape(numbers, (2, 3)), -3 * shrink)
    assert np.abs(entries).sum() * (1 - 1e-15) <= measure(entries) <= 7 * np.abs(entries).max()
