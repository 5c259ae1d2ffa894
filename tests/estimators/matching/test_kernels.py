"""Each kernel against a plain implementation."""

import numpy as np
import pytest
from scipy.optimize import least_squares

from irfsim.kernels.algebra.solving import solve_each
from irfsim.kernels.distance.gram_schmidt import narrow
from irfsim.kernels.distance.search import minimize
from irfsim.kernels.distance.terms import differentiate, grams, nearest_on_chords, squared_gaps
from irfsim.kernels.distance.whitening import whitener
from irfsim.kernels.lanes import pack, unpack
from irfsim.kernels.state_space.responses import state_responses
from irfsim.kernels.var.structural import long_run_impacts


def graded(count, rows, columns, seed=0):
    """Factors whose singular values fall by a different ratio in each item."""
    rng, size = np.random.default_rng(seed), min(rows, columns)
    left, right = (np.linalg.qr(rng.normal(size=(count, n, size)))[0] for n in (rows, columns))
    sizes = np.linspace(0.11, 0.57, count)[:, None, None] ** np.arange(size)
    return (left * sizes) @ np.swapaxes(right, 1, 2)


@pytest.mark.parametrize(("rows", "columns"), [(1, 5), (7, 2), (30, 50), (40, 25)])
@pytest.mark.parametrize(("cutoff", "limit"), [(1e-10, 99), (1e-14, 99), (1e-10, 3)])
def test_whitener_is_the_truncated_svd(rows, columns, cutoff, limit):
    factor, items = graded(11, rows + 1, columns), np.arange(11)
    found = whitener(narrow(pack(factor)), np.arange(1, rows + 1), cutoff, np.full(11, limit))
    vectors = np.random.default_rng(1).normal(size=(11, 3, rows))
    for own, gram, x, rank in zip(
        factor, grams(found.apply(vectors, items)), vectors, found.ranks, strict=True
    ):
        u, sizes, _ = np.linalg.svd(own[1:], full_matrices=False)
        assert rank == min(limit, np.count_nonzero(sizes**2 > cutoff * sizes[0] ** 2))
        white = x @ u[:, :rank] / sizes[:rank]
        np.testing.assert_allclose(gram, white @ white.T, atol=1e-3 * gram.max())


def test_narrow_keeps_the_covariance_and_ignores_later_rows():
    factor = graded(9, 80, 90)
    found, first = (unpack(narrow(pack(f)), 9) for f in (factor, factor[:, :10]))
    assert found.shape[2] < 72
    np.testing.assert_allclose(grams(found), factor @ np.swapaxes(factor, 1, 2), atol=1e-13)
    np.testing.assert_array_equal(first, found[:, :10, : first.shape[2]])


def test_state_responses():
    rng = np.random.default_rng(0)
    p, q, h = (rng.normal(size=(3, 3, *shape)) / 2 for shape in ((4, 4), (4, 2), (3, 4)))
    plain = np.stack([h @ np.linalg.matrix_power(p, j) @ q for j in range(6)], axis=2)
    np.testing.assert_allclose(state_responses(p, q, h, 5), plain, atol=1e-12)


def test_differences_and_rounding_errors():
    centre, slope = np.array([1.0, 2.0, 3.0]), np.array([0.5, -1.0, 2.0])
    values = centre + np.array([[0 * slope, 0.1 * slope, 1e-15 * slope, -0.1 * slope, 0 * slope]])
    out = np.empty((1, 3, 2))
    differentiate(values, np.array([0, 2]), np.full((1, 2), 0.1), np.array([[0.2, 0.0]]), out)
    np.testing.assert_allclose(out[0], [[0.5, 2], [0, 0], [1.1, 3.4]], atol=0)


def test_the_nearest_points_on_a_broken_line():
    line = np.array([[[-1.0, 1], [3, 1], [3, -2], [-3, -2]]])
    places, depths = nearest_on_chords(*squared_gaps(line, np.zeros((1, 1, 2))), 3)
    np.testing.assert_allclose(places[:2, 0], [0.25, 2.5])
    np.testing.assert_allclose(depths[:, 0], [1, 4, np.inf])


def test_one_singular_system_spares_the_others():
    found = solve_each(np.array([np.eye(2) * 2, np.ones((2, 2))]), np.ones((2, 2, 1)))
    np.testing.assert_array_equal(found[:, :, 0], [[0.5, 0.5], [np.nan, np.nan]])


def test_long_run_impacts():
    rng = np.random.default_rng(0)
    slopes, root = rng.normal(size=(5, 3, 6)) / 8, np.tril(rng.normal(size=(5, 3, 3)))
    for a, s, impact in zip(slopes, root, long_run_impacts(slopes, root), strict=True):
        total = np.eye(3) - a[:, :3] - a[:, 3:]
        effect = np.linalg.solve(total, s)
        plain = total @ np.linalg.cholesky(effect @ effect.T)
        plain[:, 2] *= np.sign(plain[2, 2])
        np.testing.assert_allclose(impact, plain, atol=1e-8)


def test_minimize_agrees_with_scipy_inside_and_on_the_bounds():
    times = np.linspace(0, 3, 12)
    data = 2 * np.exp(-times) + np.random.default_rng(0).normal(size=(24, 12)) / 2
    bounds = np.array([[0.0, 0.8, -0.2], [2.2, 3.0, 1.0]])

    def terms(x, y):
        decay = np.exp(-x[1] * times)
        return np.array([decay, -x[0] * times * decay, 0 * times + 1, x[0] * decay + x[2] - y])

    def evaluate(points, items):
        return grams(np.array([terms(x, y) for x, y in zip(points, data[items], strict=True)]))

    start = np.array([1.0, 1.0, 0.0])
    found = minimize(evaluate, np.tile(start, (24, 1)), bounds)
    assert found.converged.all()
    assert 0 < (found.point[:, None] == bounds).any(axis=(1, 2)).sum() < 24
    for y, point in zip(data, found.point, strict=True):
        plain = least_squares(lambda x, y=y: terms(x, y)[3], start, bounds=bounds, ftol=1e-14)
        np.testing.assert_allclose(point, plain.x, atol=3e-4)


def test_a_search_that_runs_into_a_forbidden_region_has_not_converged():
    def evaluate(points, items):
        rows = np.stack([np.ones_like(points), points - 5], axis=1)
        return grams(np.where(points[:, None] < 1, rows, np.nan))

    found = minimize(evaluate, np.array([[0.0], [2.0]]), np.array([[-9.0], [9.0]]))
    assert not found.converged.any()
