"""The posterior of a VAR under independent normal priors, given the error covariance."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from irfsim.kernels.lagged import lagged_gram, standardize
from irfsim.kernels.shrinkage.inverse import inverse_factor

_INTERCEPT_VARIANCE = 4000.0
_RATIO_BOUNDS = (0.01, 100.0)


@dataclass(frozen=True)
class NormalPosterior:
    """The coefficients of one VAR in centred series, stacked by equation."""

    mean: np.ndarray
    """(m, 1 + lags * m); NaN if the posterior does not exist."""
    precision_root: np.ndarray
    """The lower Cholesky factor of the precision, in Fortran order."""

    def draw(self, draws: int, generator: np.random.Generator) -> np.ndarray:
        """(m, 1 + lags * m, draws)"""
        from scipy.linalg.blas import dtrsm

        noise = generator.standard_normal((self.mean.size, draws))
        noise = dtrsm(1.0, self.precision_root, noise.T, side=1, lower=1, overwrite_b=1).T
        noise += self.mean.reshape(-1, 1)
        return noise.reshape(*self.mean.shape, draws)


def minnesota_posteriors(
    data: np.ndarray,
    lags: int,
    covariance: np.ndarray,
    random_walk: bool,
    own_variance: float,
    cross_variance: float,
) -> Iterator[NormalPosterior]:
    """One posterior for each of (batch, periods, m) data sets, given (batch, m, m) covariances.

    With G = X'X, its precision is inv(V) + inv(covariance) ⊗ G.
    """
    from scipy.linalg.lapack import dpotrf, dpotrs

    count, _, m = data.shape
    k = 1 + lags * m
    centres = standardize(data)[1]
    grams = lagged_gram(data - centres[:, None], lags)
    inverse_root = inverse_factor(covariance)[0]
    weights = np.swapaxes(inverse_root, 1, 2) @ inverse_root
    variances = np.diagonal(covariance, axis1=1, axis2=2)
    ratios = np.clip(variances[:, :, None] / variances[:, None, :], *_RATIO_BOUNDS)
    first_lag = np.where(np.eye(m, dtype=bool), own_variance, cross_variance * ratios)
    precisions = np.zeros((count, m, k))
    precisions[:, :, 1:] = np.repeat(np.arange(1, lags + 1) ** 2, m) / np.tile(first_lag, lags)

    # The prior is on the intercept of the uncentred series, which is centre + row'coefficients.
    rows = np.concatenate([np.ones((count, 1)), -np.tile(centres, lags)], axis=1)
    targets = weights @ grams[:, k:, :k] - centres[:, :, None] * rows[:, None] / _INTERCEPT_VARIANCE
    if random_walk:
        targets += precisions * np.eye(m, k, 1)
    equations = np.arange(m)
    for i, row in enumerate(rows):
        blocks = weights[i][:, None, :, None] * grams[i, :k, None, :k]
        blocks[equations, :, equations] += np.outer(row, row / _INTERCEPT_VARIANCE)
        precision = blocks.reshape(m * k, m * k)
        precision.flat[:: m * k + 1] += precisions[i].ravel()
        root, failed = dpotrf(precision.T, lower=1, clean=0, overwrite_a=1)
        mean = dpotrs(root, targets[i].ravel(), lower=1)[0].reshape(m, k)
        yield NormalPosterior(mean * np.nan if failed else mean, root)
