"""Li, Plagborg-Møller and Wolf's six estimators of 2022, for a shock that is the first series.

Each gives the (batch, horizon + 1) responses of series `r`.
"""

import numpy as np
from scipy.linalg import solve_triangular

from benchmarks.batched.algebra import gram, lagged, paths
from benchmarks.batched.var import Var
from irfsim.estimators.shrinkage.penalized_lp import penalty_grid
from tests.reference.shrinkage import spline

LAGS, MOST_LAGS, FOLDS = 4, 20, 5


def _minnesota(fit: Var, r: int, horizon: int, draws: int) -> np.ndarray:
    count, m, k = fit.coefficients.shape
    variances = np.diagonal(fit.covariance, axis1=1, axis2=2)
    ratios = np.clip(variances[:, :, None] / variances[:, None], 0.01, 100)
    first_lag = np.where(np.eye(m, dtype=bool), 0.04, 0.01 * ratios)
    prior = np.full((count, m, k), 1 / 4000)
    prior[:, :, 1:] = np.repeat(np.arange(1, LAGS + 1) ** 2, m) / np.tile(first_lag, LAGS)
    weight = np.linalg.inv(fit.covariance)
    precision = weight[:, :, None, :, None] * gram(fit.x)[:, None, :, None]
    precision = precision.reshape(count, m * k, m * k)
    precision[:, range(m * k), range(m * k)] += prior.reshape(count, -1)
    targets = (weight @ fit.y @ fit.x.swapaxes(1, 2)).reshape(count, -1, 1)
    drawn = np.zeros((count, m * k, 1))
    if draws:
        drawn = np.random.default_rng(0).standard_normal((count, m * k, draws))
    # NumPy has no triangular solve, and this loop is faster than its general one.
    for lower, target, noise in zip(np.linalg.cholesky(precision), targets, drawn, strict=True):
        noise += solve_triangular(lower, target, lower=True, check_finite=False)
        noise[:] = solve_triangular(lower, noise, trans=1, lower=True, check_finite=False)
    slopes = np.ascontiguousarray(drawn.swapaxes(1, 2).reshape(count, -1, m, k)[..., 1:])
    impact = fit.covariance[:, None, :, :1] / np.sqrt(fit.covariance[:, None, :1, :1])
    return paths(slopes, impact, horizon)[..., r, 0].mean(axis=1)


def _shifted(y: np.ndarray, horizon: int) -> np.ndarray:
    """(batch, horizon + 1, rows): the leads, with zeros past the end."""
    padded = np.pad(y, ((0, 0), (0, horizon)))
    return np.lib.stride_tricks.sliding_window_view(padded, y.shape[1], axis=1).copy()


def _projections(x: np.ndarray, y: np.ndarray, horizon: int) -> tuple[np.ndarray, np.ndarray]:
    """Each horizon's coefficients, and the last column of its inverse cross-products."""
    last = x[:, :, : -horizon - 1 : -1].swapaxes(1, 2)
    grams = np.repeat(gram(x)[:, None], horizon + 1, axis=1)
    grams[:, 1:] -= np.cumsum(last[..., None] * last[..., None, :], axis=1)
    cross = _shifted(y, horizon) @ x.swapaxes(1, 2)
    right = np.stack([cross, np.broadcast_to(np.eye(x.shape[1])[-1], cross.shape)], axis=-1)
    solved = np.linalg.solve(grams, right)
    return solved[..., 0], solved[..., 1]


def _smoothed(slopes: np.ndarray, variances: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    """(batch, penalties, horizon + 1), from one eigendecomposition for all penalties."""
    steps = slopes.shape[1]
    basis, differences = spline(steps - 1)[0], np.diff(np.eye(steps), 3, axis=0)
    inner = basis[:-3, :-3]
    white = np.linalg.solve(np.linalg.cholesky(gram(inner)), differences)
    values, vectors = np.linalg.eigh((white * variances[:, None]) @ white.T)
    loadings = vectors.swapaxes(1, 2) @ white
    parts = (loadings @ slopes[..., None]).swapaxes(1, 2) / (
        values[:, None] + 1 / penalties[..., None]
    )
    return slopes[:, None] - variances[:, None] * (parts @ loadings)


def _plain_and_penalized(fit: Var, r: int, horizon: int) -> list[np.ndarray]:
    x, y = np.concatenate([fit.x, fit.y[:, :1]], axis=1), fit.y[:, r]
    rows, grid = y.shape[1], penalty_grid(y.shape[1] + LAGS)
    losses = np.zeros((len(x), len(grid)))
    for fold in range(FOLDS):
        start, stop = rows * fold // FOLDS, rows * (fold + 1) // FOLDS
        kept, used = np.r_[:start, stop:rows], np.arange(max(start - horizon, 0), stop)
        coefficients, last = _projections(x[:, :, kept], y[:, kept], horizon)
        dates = used + np.arange(horizon + 1)[:, None]
        held = (dates >= start) & (dates < stop)
        errors = (y[:, dates.clip(max=rows - 1)] - coefficients @ x[:, :, used]) * held
        net = (last / last[..., -1:]) @ x[:, :, used] * held
        slopes = coefficients[..., -1]
        moves = _smoothed(slopes, last[..., -1], grid) - slopes[:, None]
        square, cross = ((net * other).sum(axis=2)[:, None] for other in (net, errors))
        losses += (moves * (moves * square - 2 * cross)).sum(axis=2) / held.sum()
    coefficients, last = _projections(x, y, horizon)
    slopes, best = coefficients[..., -1], grid[losses.argmin(axis=1), None]
    return [slopes, _smoothed(slopes, last[..., -1], best)[:, 0]]


def _nested(
    x: np.ndarray, y: np.ndarray, impact: np.ndarray, horizon: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """inv(L) of X'X = L L', and the coefficients and the paths of the VARs of every order."""
    white, m = np.linalg.inv(np.linalg.cholesky(gram(x))), y.shape[1]
    loadings = y @ x.swapaxes(1, 2) @ white.swapaxes(1, 2)
    found = []
    for size in range(1 + m, x.shape[1] + 1, m):
        coefficients = loadings[:, :, :size] @ white[:, :size, :size]
        found.append(paths(coefficients[:, :, 1:], impact, horizon)[..., 0])
    return white, coefficients, np.stack(found, axis=1)


def _average(data: np.ndarray, r: int, n: int, horizon: int) -> np.ndarray:
    x, y = lagged(data, MOST_LAGS)
    (count, k, rows), m, steps = x.shape, y.shape[1], horizon + 1
    covariance = Var.of(x[:, : 1 + LAGS * m], y).covariance
    impact = covariance[:, :, :1] / covariance[:, [n], :1]
    white, coefficients, system = _nested(x, y, impact, horizon)
    errors = y - coefficients @ x
    wold = paths(coefficients[:, :, 1:], np.eye(m), horizon)[:, :, r].swapaxes(1, 2)
    states = np.zeros((count, steps, k))
    for lag in range(1, min(steps, MOST_LAGS + 1)):
        states[:, lag:, 1 + (lag - 1) * m : 1 + lag * m] = system[:, -1, :-lag]
    gaps = np.subtract.outer(range(steps), range(steps))
    toeplitz = wold[:, :, gaps] * (gaps >= 0)
    gradients = toeplitz @ (states @ white.swapaxes(1, 2))[:, None]
    whitened = white @ x
    influence = (gradients @ whitened[:, None] * errors[:, :, None]).sum(axis=1)
    scores = influence[:, None] * errors[:, :, None]
    terms = (gradients * (scores @ whitened.swapaxes(1, 2)[:, None])).sum(axis=1)
    kept_system, kept_own = terms.cumsum(axis=2)[:, :, m::m], 0.0
    for a in range(m):
        own = np.r_[0, 1 + a : k : m]
        if a == r:
            factor, _, single = _nested(x[:, own], y[:, [a]], impact[:, [a]], horizon)
        else:
            factor = np.linalg.inv(np.linalg.cholesky(gram(x[:, own])))
        left, right = toeplitz[:, a] @ states[:, :, own], scores[:, a] @ x[:, own].swapaxes(1, 2)
        products = (left @ factor.swapaxes(1, 2)) * (right @ factor.swapaxes(1, 2))
        kept_own += products.cumsum(axis=2)[:, :, 1:]
    responses = np.concatenate([single[..., 0], system[..., r]], axis=1).swapaxes(1, 2)
    kept = np.concatenate([kept_own, kept_system], axis=2)
    return _best_mixture(responses, (kept[..., -1:] - kept) * rows / (rows - k))


@np.errstate(all="ignore")
def _best_mixture(responses: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    gaps = responses - responses[..., -1:]
    i, j = np.triu_indices(gaps.shape[-1], 1)
    gap, penalty = gaps[..., j], penalties[..., j]
    distance, gain = gaps[..., i] - gap, penalties[..., i] - penalty
    share = np.fmin(np.fmax((gain - gap * distance) / distance**2, 0), 1)
    mixed = gap + share * distance
    best = (mixed**2 - 2 * (penalty + share * gain)).argmin(axis=-1)
    return responses[..., -1] + np.take_along_axis(mixed, best[..., None], -1)[..., 0]


def six_estimators(data: np.ndarray, r: int, n: int, horizon: int, draws: int) -> list[np.ndarray]:
    """In the order of `workloads.SIX`, for a shock that moves series `n` by one on impact."""
    fit = Var.of(*lagged(data, LAGS))
    moves = fit.covariance[:, n, :1]
    per_sd, per_unit = np.sqrt(fit.covariance[:, 0, :1]) / moves, fit.covariance[:, 0, :1] / moves
    plain, penalized = _plain_and_penalized(fit, r, horizon)
    return [
        fit.responses(fit.coefficients[:, :, 1:], horizon)[..., r] * per_sd,
        fit.responses(fit.corrected_slopes(), horizon)[..., r] * per_sd,
        plain * per_unit,
        _minnesota(fit, r, horizon, draws) * per_sd,
        penalized * per_unit,
        _average(data, r, n, horizon),
    ]
