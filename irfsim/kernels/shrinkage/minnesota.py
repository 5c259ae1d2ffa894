"""The posterior of a VAR under independent normal priors, given the error covariance."""

from collections.abc import Iterator

import numpy as np

from irfsim.kernels.algebra.cholesky import back_substitute
from irfsim.kernels.algebra.tiles import factor_tiled
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, empty_lanes, load, pack, splat, store
from irfsim.kernels.shrinkage.scaled import Scaled
from irfsim.kernels.var.lagged import lagged_gram

_INTERCEPT_VARIANCE = 4000.0
_RATIO_BOUNDS = (0.01, 100.0)
# The error of an equation that holds exactly, over the standard deviation of its series.
_LEAST_ERROR = 1e-5
_MOST_IN_LANES = 200
"""With more coefficients, a group's matrices no longer fit in the cache."""


def minnesota_posteriors(
    scaled: Scaled,
    lags: int,
    roots: np.ndarray,
    random_walk: bool,
    own_variance: float,
    cross_variance: float,
    scale_free: bool,
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each data set, the posterior mean and a factor U.

    `roots` are the (batch, m, m) lower factors of the error covariances S. The coefficients,
    (m, 1 + lags * m), are those of the centred series. Stacked by equation, they have the
    precision U'U = inv(V) + inv(S) ⊗ X'X. The mean is NaN if that is singular.
    """
    (count, _, m), centres, scales = scaled.data.shape, scaled.mean, scaled.scale
    k = 1 + lags * m
    units = np.concatenate([np.ones((count, 1)), np.tile(scales, lags + 1)], axis=1)
    grams = lagged_gram(scaled.data, lags) * (units[:, :, None] * units[:, None])
    equations = np.arange(m)
    roots = np.nan_to_num(roots, posinf=0, neginf=0)
    pivots = roots[:, equations, equations]
    roots[:, equations, equations] = np.where(pivots > 0, pivots, _LEAST_ERROR * scales)
    inverses = np.linalg.inv(roots)
    weights = np.swapaxes(inverses, 1, 2) @ inverses
    variances = np.square(roots).sum(axis=2)
    ratios = variances[:, :, None] / variances[:, None, :]
    if not scale_free:
        ratios = np.clip(ratios, *_RATIO_BOUNDS)
    first_lag = np.where(np.eye(m, dtype=bool), own_variance, cross_variance * ratios)
    precisions = np.zeros((count, m, k))
    precisions[:, :, 1:] = np.repeat(np.arange(1, lags + 1) ** 2, m) / np.tile(first_lag, lags)

    # The prior is on the intercept of the uncentred series, which is centre + row'coefficients.
    rows = np.concatenate([np.ones((count, 1)), -np.tile(centres, lags)], axis=1)
    if scale_free:
        rows[:] = 0.0
    targets = weights @ grams[:, k:, :k] - centres[:, :, None] * rows[:, None] / _INTERCEPT_VARIANCE
    if random_walk:
        targets += precisions * np.eye(m, k, 1)
    own = rows[:, :, None] * rows[:, None] / _INTERCEPT_VARIANCE
    parts = weights, grams[:, :k, :k], own, precisions, targets
    return _solve_in_lanes(parts) if m * k <= _MOST_IN_LANES else map(_solve, *parts)


def _solve(
    weights: np.ndarray, gram: np.ndarray, own: np.ndarray, prior: np.ndarray, target: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The precision is weights ⊗ gram + I ⊗ own + diag(prior)."""
    from scipy.linalg.lapack import dpotrf, dpotrs

    m, k = prior.shape
    precision = np.kron(weights, gram)
    for a in range(m):
        precision[a * k : (a + 1) * k, a * k : (a + 1) * k] += own + np.diag(prior[a])
    root, failed = dpotrf(precision.T, lower=1, clean=0, overwrite_a=1)
    mean = dpotrs(root, target.ravel(), lower=1)[0].reshape(m, k)
    return mean * np.nan if failed else mean, root.T


def _solve_in_lanes(parts: tuple[np.ndarray, ...]) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """`_solve` for each item. A factor's memory is used again for the next group."""
    count, m, k = parts[-1].shape
    lower, mean = empty_lanes(m * k + 1, m * k), empty_lanes(m * k)
    uppers = np.zeros((LANES, m * k, m * k))
    for group, (weights, gram, own, prior, target) in enumerate(
        zip(*map(pack, parts), strict=True)
    ):
        _solve_group(weights, gram, own, prior, target, lower, mean, uppers)
        singular = ~(np.diagonal(uppers, axis1=1, axis2=2) > 0).all(axis=1)
        means = np.where(singular, np.nan, mean).T.reshape(LANES, m, k).copy()
        yield from zip(means[: count - group * LANES], uppers, strict=False)


@compiled
def _solve_group(
    weights: np.ndarray,
    gram: np.ndarray,
    own: np.ndarray,
    prior: np.ndarray,
    target: np.ndarray,
    lower: np.ndarray,
    mean: np.ndarray,
    uppers: np.ndarray,
) -> None:
    m, k = prior.shape[:2]
    size = m * k
    for a in range(m):
        for i in range(k):
            for b in range(a + 1):
                weight = load(weights, (a, b))
                for j in range(k):
                    shared = load(own, (i, j)) if a == b else splat(0.0)
                    store(lower, (a * k + i, b * k + j), weight * load(gram, (i, j)) + shared)
            place = a * k + i
            store(lower, (place, place), load(lower, (place, place)) + load(prior, (a, i)))
            store(lower, (size, place), load(target, (a, i)))
    factor_tiled(lower, size, size + 1, 0.0)
    back_substitute(lower, size, size, mean)
    for j in range(size):
        for i in range(j, size):
            for lane in range(LANES):
                uppers[lane, j, i] = lower[i, j, lane]
