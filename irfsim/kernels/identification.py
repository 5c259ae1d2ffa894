"""Impact vectors of unit-variance shocks, from a VAR's reduced form."""

import numpy as np

from irfsim.kernels.cholesky import cholesky, lost_columns, regress


def solve_symmetric(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Solve (batch, m, m) positive definite systems; NaN where one is singular."""
    count, m = vectors.shape
    bordered = np.zeros((count, m + 1, m + 1))
    bordered[:, :m, :m], bordered[:, m, :m] = matrices, vectors
    solution, lower = regress(bordered, m)
    return np.where(lost_columns(lower)[:, :m].any(axis=1, keepdims=True), np.nan, solution[:, 0])


def recursive_impact(covariance: np.ndarray, shock: int) -> np.ndarray:
    """Column `shock` of the Cholesky factors of (batch, m, m) covariances."""
    return cholesky(covariance)[:, :, shock]


def proxy_impact(covariance: np.ndarray, comovement: np.ndarray) -> np.ndarray:
    """b = g / sqrt(g' inv(S) g), g being the residuals' (batch, m) covariance with an instrument.

    The shock covaries positively with the instrument.
    """
    size = np.sum(comovement * solve_symmetric(covariance, comovement), axis=1, keepdims=True)
    return comovement / np.sqrt(size)


def long_run_impact(slopes: np.ndarray, covariance: np.ndarray, variable: int) -> np.ndarray:
    """The only shock with a cumulative effect on `variable` (Blanchard and Quah).

    b = S c / sqrt(c' S c), with c' that variable's row of inv(I - A_1 - ... - A_p).
    """
    count, m = slopes.shape[:2]
    total = np.eye(m) - slopes.reshape(count, m, -1, m).sum(axis=2)
    determinant = np.linalg.det(np.nan_to_num(total))
    usable = np.isfinite(total).all(axis=(1, 2)) & (determinant != 0)
    row = np.linalg.inv(np.where(usable[:, None, None], total, np.eye(m)))[:, variable]
    impact = np.sum(covariance * row[:, None, :], axis=2)
    impact /= np.sqrt(np.sum(row * impact, axis=1, keepdims=True))
    return np.where(usable[:, None], impact, np.nan)
