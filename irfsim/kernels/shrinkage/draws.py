"""Posterior draws of one VAR. Draws are the last axis, and their count a multiple of `LANES`."""

from collections.abc import Iterator

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, sqrt, store
from irfsim.kernels.shrinkage.normals import standard_normal
from irfsim.kernels.var.dynamics import iterate

_BLOCK = 32 * LANES


def draw_blocks(draws: int) -> Iterator[int]:
    """Block sizes that bound memory and sum to `draws`, rounded up to whole vectors."""
    padded = -(-draws // LANES) * LANES
    return (min(_BLOCK, padded - start) for start in range(0, padded, _BLOCK))


def draw_normal_inverse_wishart(
    mean: np.ndarray,
    spread: np.ndarray,
    scatter_root: np.ndarray,
    freedom: int,
    draws: int,
    generator: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """S ~ inverse Wishart(C C', freedom), and B = mean + chol(S) Z spread' with Z standard normal.

    `mean` is (m, k) and C is `scatter_root`. Returns B, (m, k, draws), and chol(S), (m, m, draws).
    """
    m, k = mean.shape
    coefficients = spread @ standard_normal(generator, m, k, draws)
    squares = generator.chisquare(np.arange(freedom - m + 1, freedom + 1)[:, None], (m, draws))
    normals = standard_normal(generator, m * (m - 1) // 2, draws)
    roots = np.zeros((m, m, draws))
    scatter_root = np.ascontiguousarray(scatter_root)
    _fill_roots(scatter_root, _in_lanes(squares), _in_lanes(normals), _in_lanes(roots))
    _correlate(np.ascontiguousarray(mean), _in_lanes(roots), _in_lanes(coefficients))
    return coefficients, roots


def draw_normal(
    mean: np.ndarray, upper: np.ndarray, draws: int, generator: np.random.Generator
) -> np.ndarray:
    """Draws of shape (*mean.shape, draws), whose precision is U'U. Only U's triangle is read."""
    noise = standard_normal(generator, mean.size, draws)
    _back_substitute(upper, _in_lanes(noise))
    noise += mean.reshape(-1, 1)
    return noise.reshape(*mean.shape, draws)


def paths_of_draws(coefficients: np.ndarray, impact: np.ndarray, horizon: int) -> np.ndarray:
    """(m, 1 + lags * m, draws) coefficients, (m, draws) impacts -> (horizon + 1, m, draws)"""
    m, k, draws = coefficients.shape
    paths = np.empty((horizon + 1, m, draws))
    slopes, series = np.empty((m, k - 1, LANES)), np.empty((horizon + 1, m, LANES))
    _fill_paths(_in_lanes(coefficients), _in_lanes(impact), slopes, series, _in_lanes(paths))
    return paths


def _in_lanes(values: np.ndarray) -> np.ndarray:
    *shape, draws = values.shape
    return np.ascontiguousarray(values).reshape(*shape, draws // LANES, LANES)


@compiled
def _back_substitute(upper: np.ndarray, noise: np.ndarray) -> None:
    """In lanes and in place: inv(upper) @ noise for each group, with one matrix for all lanes."""
    size = len(upper)
    for group in range(noise.shape[1]):
        for stop in range(size, 0, -4):
            # Four rows at a time keep the multiply-add units busy.
            if stop >= 4:
                one, two = upper[stop - 1, stop:], upper[stop - 2, stop:]
                three, four = upper[stop - 3, stop:], upper[stop - 4, stop:]
                a, b = load(noise, (stop - 1, group)), load(noise, (stop - 2, group))
                c, d = load(noise, (stop - 3, group)), load(noise, (stop - 4, group))
                for j in range(size - stop):
                    known = load(noise, (stop + j, group))
                    a -= one[j] * known
                    b -= two[j] * known
                    c -= three[j] * known
                    d -= four[j] * known
                store(noise, (stop - 1, group), a)
                store(noise, (stop - 2, group), b)
                store(noise, (stop - 3, group), c)
                store(noise, (stop - 4, group), d)
            for i in range(stop - 1, max(stop - 5, -1), -1):
                a = load(noise, (i, group))
                for j in range(i + 1, stop if stop >= 4 else size):
                    a -= upper[i, j] * load(noise, (j, group))
                store(noise, (i, group), a * (1.0 / upper[i, i]))


@compiled
def _fill_roots(
    scatter_root: np.ndarray, squares: np.ndarray, normals: np.ndarray, roots: np.ndarray
) -> None:
    """Bartlett's decomposition: roots = C inv(M), M being lower triangular with M'M Wishart."""
    m = len(roots)
    for group in range(roots.shape[2]):
        for j in range(m - 1, -1, -1):
            inverse = 1.0 / sqrt(load(squares, (j, group)))
            for i in range(j, m):
                total = splat(scatter_root[i, j])
                for b in range(j + 1, i + 1):
                    below = load(normals, (b * (b - 1) // 2 + j, group))
                    total -= load(roots, (i, b, group)) * below
                store(roots, (i, j, group), total * inverse)


@compiled
def _correlate(mean: np.ndarray, roots: np.ndarray, noise: np.ndarray) -> None:
    """In place: noise = mean + roots @ noise, from the last equation up."""
    m, k = mean.shape
    for a in range(m - 1, -1, -1):
        for j in range(k):
            for group in range(noise.shape[2]):
                total = splat(mean[a, j])
                for b in range(a + 1):
                    total += load(roots, (a, b, group)) * load(noise, (b, j, group))
                store(noise, (a, j, group), total)


@compiled
def _fill_paths(
    coefficients: np.ndarray,
    impact: np.ndarray,
    slopes: np.ndarray,
    series: np.ndarray,
    paths: np.ndarray,
) -> None:
    m = len(impact)
    for group in range(impact.shape[1]):
        for a in range(m):
            for j in range(slopes.shape[1]):
                store(slopes, (a, j), load(coefficients, (a, 1 + j, group)))
            store(series, (0, a), load(impact, (a, group)))
            for h in range(1, len(series)):
                store(series, (h, a), splat(0.0))
        iterate(slopes, series, 1)
        for h in range(len(series)):
            for a in range(m):
                store(paths, (h, a, group), load(series, (h, a)))
