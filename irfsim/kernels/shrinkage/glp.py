"""The VAR prior of Giannone, Lenza and Primiceri (2015), as rows for `fit_conjugate`."""

from dataclasses import dataclass

import numpy as np

from irfsim.kernels.shrinkage.conjugate import Posterior, PriorBlock, fit_conjugate
from irfsim.kernels.var.fit import fit_var
from irfsim.kernels.var.lagged import lag_matrix

MAX_TIGHTNESS = 5.0
_DUMMY_HYPERPRIOR = (1.0, 1.0, 50.0)
# With dummy rows the objective sometimes has a second, higher peak where they bind tightly.
_TIGHT_START = (0.33, 0.1, 0.01)


@dataclass(frozen=True)
class VarPosterior:
    """A posterior fitted in error-correction form, with the way back to the VAR's own."""

    fitted: Posterior
    coefficients: np.ndarray
    """(batch, m, 1 + lags * m): the posterior mean of the intercepts and slopes."""
    basis: np.ndarray
    """(batch, k, k): the fitted regressors are (1, w[t-1], ..., w[t-lags]) @ basis."""

    def spread(self) -> np.ndarray:
        """Square roots of the (batch, k, k) inverse of the regressors' posterior precision."""
        root = self.fitted.precision_root
        usable = np.isfinite(self.fitted.log_objective)[:, None, None]
        upper = np.swapaxes(np.where(usable, root, np.eye(root.shape[1])), 1, 2)
        return self.basis @ np.linalg.inv(upper)


def fit_glp(
    data: np.ndarray,
    lags: int,
    random_walk: bool,
    dummies: bool,
    intercept_variance: float,
    hyperprior: tuple[float, float],
) -> VarPosterior:
    """Fit (batch, periods, m) data. `hyperprior` is the mode and the s.d. of the tightness.

    The hyperparameters are the tightness and, with `dummies`, those of the initial observation
    and of the sum of coefficients.
    """
    count, _, m = data.shape
    k = 1 + lags * m
    singles = np.swapaxes(data[:, lags:], 1, 2).reshape(count * m, -1, 1)
    variances = np.square(fit_var(singles, 1).impact).reshape(count, m)
    start = data[:, :lags].sum(axis=1) / lags

    # Regress w[t] - prior mean on (1, w[t-1] - start, w[t-2] - w[t-1], ...). The cross-products of
    # trending series are then well conditioned, and each dummy row touches a single regressor.
    basis = np.tile(np.eye(k), (count, 1, 1))
    basis[:, 0, 1 : 1 + m] = -start
    basis[:, 1 : 1 + m, 1 + m :] = -np.tile(np.eye(m), lags - 1)
    offset = np.zeros((count, k, m))
    if random_walk:
        offset[:, 1 : 1 + m] = np.eye(m)
    else:
        offset[:, 0] = start
    outcomes = data[:, lags:] - (data[:, lags - 1 : -1] if random_walk else start[:, None])
    rows = np.concatenate([lag_matrix(data, lags) @ basis, outcomes], axis=2)

    prior = np.concatenate([basis, np.zeros((count, k, m))], axis=2)
    prior[:, 0, k:] = -offset[:, 0]
    decay = np.repeat(np.arange(1, lags + 1), m) * np.tile(np.sqrt(variances), lags)
    blocks = [PriorBlock(prior[:, 1:] * decay[:, :, None], *hyperprior, MAX_TIGHTNESS)]
    if dummies:
        single = np.eye(1 + m, k + m)
        blocks.append(PriorBlock(np.tile(single[:1], (count, 1, 1)), *_DUMMY_HYPERPRIOR))
        blocks.append(PriorBlock(start[:, :, None] * single[1:], *_DUMMY_HYPERPRIOR))
    degrees_of_freedom = m + 2 + (m + 1) * dummies
    fixed = prior[:, :1] / np.sqrt(intercept_variance)
    fitted = fit_conjugate(
        rows, fixed, blocks, variances, degrees_of_freedom, _TIGHT_START if dummies else None
    )
    coefficients = fitted.coefficients @ np.swapaxes(basis, 1, 2) + np.swapaxes(offset, 1, 2)
    return VarPosterior(fitted, coefficients, basis)
