"""The posterior of a VAR under independent normal priors, given the error covariance."""

from collections.abc import Iterator

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.var.lagged import lagged_gram, standardize

_INTERCEPT_VARIANCE = 4000.0
_RATIO_BOUNDS = (0.01, 100.0)
# The error of an equation that holds exactly, over the standard deviation of its series.
_LEAST_ERROR = 1e-5


def minnesota_posteriors(
    data: np.ndarray,
    lags: int,
    roots: np.ndarray,
    random_walk: bool,
    own_variance: float,
    cross_variance: float,
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each of (batch, periods, m) data sets, the posterior mean and a factor U.

    `roots` are the (batch, m, m) lower factors of the error covariances S. The coefficients,
    (m, 1 + lags * m), are those of the centred series. Stacked by equation, they have the
    precision U'U = inv(V) + inv(S) ⊗ X'X. The mean is NaN if that is singular.
    """
    from scipy.linalg.lapack import dpotrf, dpotrs

    count, _, m = data.shape
    k = 1 + lags * m
    _, centres, scales = standardize(data)
    grams = lagged_gram(data - centres[:, None], lags)
    equations = np.arange(m)
    roots = np.nan_to_num(roots, posinf=0, neginf=0)
    pivots = roots[:, equations, equations]
    roots[:, equations, equations] = np.where(pivots > 0, pivots, _LEAST_ERROR * scales)
    inverses = np.linalg.inv(roots)
    weights = np.swapaxes(inverses, 1, 2) @ inverses
    variances = np.square(roots).sum(axis=2)
    ratios = np.clip(variances[:, :, None] / variances[:, None, :], *_RATIO_BOUNDS)
    first_lag = np.where(np.eye(m, dtype=bool), own_variance, cross_variance * ratios)
    precisions = np.zeros((count, m, k))
    precisions[:, :, 1:] = np.repeat(np.arange(1, lags + 1) ** 2, m) / np.tile(first_lag, lags)

    # The prior is on the intercept of the uncentred series, which is centre + row'coefficients.
    rows = np.concatenate([np.ones((count, 1)), -np.tile(centres, lags)], axis=1)
    targets = weights @ grams[:, k:, :k] - centres[:, :, None] * rows[:, None] / _INTERCEPT_VARIANCE
    if random_walk:
        targets += precisions * np.eye(m, k, 1)
    for i, row in enumerate(rows):
        upper = np.empty((m * k, m * k))
        _fill_precision(weights[i], grams[i], row, precisions[i], upper)
        root, failed = dpotrf(upper.T, lower=1, clean=0, overwrite_a=1)
        mean = dpotrs(root, targets[i].ravel(), lower=1)[0].reshape(m, k)
        yield mean * np.nan if failed else mean, root.T


@compiled
def _fill_precision(
    weights: np.ndarray, gram: np.ndarray, row: np.ndarray, prior: np.ndarray, out: np.ndarray
) -> None:
    """The blocks on and above the diagonal."""
    m, k = prior.shape
    for a in range(m):
        for i in range(k):
            for b in range(a, m):
                block, weight = out[a * k + i, b * k :], weights[a, b]
                for j in range(k):
                    block[j] = weight * gram[i, j]
            block, weight = out[a * k + i, a * k :], row[i] / _INTERCEPT_VARIANCE
            for j in range(k):
                block[j] += weight * row[j]
            block[i] += prior[a, i]
