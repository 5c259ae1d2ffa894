"""Posterior draws of one VAR. Draws are the last axis, and their count a multiple of `LANES`."""

from collections.abc import Iterable, Iterator

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, empty_lanes, load, splat, sqrt, store
from irfsim.kernels.shrinkage.normals import fill_normal, standard_normal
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


def mean_paths(
    posteriors: Iterable[tuple[np.ndarray, np.ndarray]],
    impacts: np.ndarray,
    generators: Iterable[np.random.Generator],
    lags: int,
    draws: int,
    horizon: int,
) -> np.ndarray:
    """The (batch, horizon + 1, m) mean responses to fixed impacts, over normal coefficients.

    A posterior is their (m, 1 + lags * m) mean, and a triangle U such that their precision is U'U.
    """
    count, m = impacts.shape
    totals, series = np.zeros((count, horizon + 1, m, LANES)), empty_lanes(horizon + 1, m)
    slopes, size = empty_lanes(m, lags * m), m * (1 + lags * m)
    memory = empty_lanes(size * next(draw_blocks(draws)) // LANES).reshape(-1)
    items = zip(posteriors, np.ascontiguousarray(impacts), generators, totals, strict=True)
    for (mean, upper), impact, generator, total in items:
        for block, padded in enumerate(draw_blocks(draws)):
            fill_normal(generator, memory[: size * padded])
            noise, left = memory[: size * padded].reshape(size, -1, LANES), draws - block * _BLOCK
            _back_substitute(upper, noise)
            _add_paths(np.ascontiguousarray(mean), noise, impact, left, slopes, series, total)
    return totals.sum(axis=3) / draws


def paths_of_draws(coefficients: np.ndarray, impact: np.ndarray, horizon: int) -> np.ndarray:
    """(m, 1 + lags * m, draws) coefficients, (m, draws) impacts -> (horizon + 1, m, draws)"""
    m, k, draws = coefficients.shape
    paths = np.empty((horizon + 1, m, draws))
    scratch = empty_lanes(k + horizon, m)
    slopes, series = scratch[: k - 1].reshape(m, k - 1, LANES), scratch[k - 1 :]
    _fill_paths(_in_lanes(coefficients), _in_lanes(impact), slopes, series, _in_lanes(paths))
    return paths


def _in_lanes(values: np.ndarray) -> np.ndarray:
    *shape, draws = values.shape
    return np.ascontiguousarray(values).reshape(*shape, draws // LANES, LANES)


@compiled
def _back_substitute(upper: np.ndarray, noise: np.ndarray) -> None:
    """In lanes and in place: inv(upper) @ noise for each group, with one matrix for all lanes."""
    size, groups = noise.shape[:2]
    # Four rows of two groups keep the multiply-add units busy; an odd last group is done twice.
    for left in range(0, groups, 2):
        right = min(left + 1, groups - 1)
        for stop in range(size, 0, -4):
            if stop >= 4:
                one, two = upper[stop - 1, stop:], upper[stop - 2, stop:]
                three, four = upper[stop - 3, stop:], upper[stop - 4, stop:]
                a = b = c = d = e = f = g = h = splat(0.0)
                for j in range(size - stop):
                    x, y = load(noise, (stop + j, left)), load(noise, (stop + j, right))
                    a, b, c, d = a + one[j] * x, b + two[j] * x, c + three[j] * x, d + four[j] * x
                    e, f, g, h = e + one[j] * y, f + two[j] * y, g + three[j] * y, h + four[j] * y
                known = (a, e), (b, f), (c, g), (d, h)
            else:
                zeros = splat(0.0), splat(0.0)
                known = zeros, zeros, zeros, zeros
            for i in range(stop - 1, max(stop - 5, -1), -1):
                x = load(noise, (i, left)) - known[stop - 1 - i][0]
                y = load(noise, (i, right)) - known[stop - 1 - i][1]
                for j in range(i + 1, stop if stop >= 4 else size):
                    x -= upper[i, j] * load(noise, (j, left))
                    y -= upper[i, j] * load(noise, (j, right))
                inverse = 1.0 / upper[i, i]
                store(noise, (i, left), x * inverse)
                store(noise, (i, right), y * inverse)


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


@compiled
def _add_paths(
    mean: np.ndarray,
    noise: np.ndarray,
    impact: np.ndarray,
    draws: int,
    slopes: np.ndarray,
    series: np.ndarray,
    total: np.ndarray,
) -> None:
    m, k = mean.shape
    for group in range(noise.shape[1]):
        for a in range(m):
            for j in range(1, k):
                store(slopes, (a, j - 1), load(noise, (a * k + j, group)) + mean[a, j])
            for h in range(len(series)):
                store(series, (h, a), splat(0.0 if h else impact[a]))
        iterate(slopes, series, 1)
        for lane in range(draws - group * LANES, LANES):
            series[:, :, lane] = 0.0
        for h in range(len(series)):
            for a in range(m):
                store(total, (h, a), load(total, (h, a)) + load(series, (h, a)))
