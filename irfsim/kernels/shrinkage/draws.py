"""Posterior draws of one VAR. Draws are the last axis, and their count a multiple of `LANES`."""

from collections.abc import Iterator

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, sqrt, store
from irfsim.kernels.var import iterate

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
    coefficients = spread @ generator.standard_normal((m, k, draws))
    squares = generator.chisquare(np.arange(freedom - m + 1, freedom + 1)[:, None], (m, draws))
    normals = generator.standard_normal((m * (m - 1) // 2, draws))
    roots = np.zeros((m, m, draws))
    scatter_root = np.ascontiguousarray(scatter_root)
    _fill_roots(scatter_root, _in_lanes(squares), _in_lanes(normals), _in_lanes(roots))
    _correlate(np.ascontiguousarray(mean), _in_lanes(roots), _in_lanes(coefficients))
    return coefficients, roots


def paths_of_draws(coefficients: np.ndarray, impact: np.ndarray, horizon: int) -> np.ndarray:
    """(m, 1 + lags * m, draws) coefficients, (m, draws) impacts -> (horizon + 1, m, draws)"""
    m, k, draws = coefficients.shape
    paths = np.empty((horizon + 1, m, draws))
    slopes, series = np.empty((m, k - 1, LANES)), np.empty((horizon + 1, m, LANES))
    _fill_paths(_in_lanes(coefficients), _in_lanes(impact), slopes, series, _in_lanes(paths))
    return paths


def _in_lanes(values: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(values).reshape(
        *values.shape[:-1], values.shape[-1] // LANES, LANES
    )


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
