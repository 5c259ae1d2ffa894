"""Impact vectors of unit-variance shocks, from a VAR's reduced form."""

import numpy as np

from irfsim.kernels.algebra.solving import solve_each, solve_symmetric


def proxy_impact(covariance: np.ndarray, comovement: np.ndarray) -> np.ndarray:
    """b = g / sqrt(g' inv(S) g), g being the residuals' (batch, m) covariance with an instrument.

    The shock covaries positively with the instrument.
    """
    size = np.sum(comovement * solve_symmetric(covariance, comovement), axis=1, keepdims=True)
    return comovement / np.sqrt(size)


def long_run_multiplier(slopes: np.ndarray) -> np.ndarray:
    """inv(I - A_1 - ... - A_p) for (batch, m, lags * m) slopes; NaN where there is none."""
    count, m = slopes.shape[:2]
    return solve_each(np.eye(m) - slopes.reshape(count, m, -1, m).sum(axis=2), np.eye(m)[None])


def long_run_impact(slopes: np.ndarray, covariance: np.ndarray, variable: int) -> np.ndarray:
    """The only shock with a cumulative effect on `variable` (Blanchard and Quah).

    b = S c / sqrt(c' S c), with c' that variable's row of `long_run_multiplier`.
    """
    row = long_run_multiplier(slopes)[:, variable]
    impact = np.sum(covariance * row[:, None, :], axis=2)
    return impact / np.sqrt(np.sum(row * impact, axis=1, keepdims=True))


def triangular_rotation(slopes: np.ndarray, root: np.ndarray) -> np.ndarray:
    """Q such that the long-run effects of root @ Q are lower triangular with a positive diagonal.

    `root` is a square root of the residual covariance.
    """
    rotation, triangle = np.linalg.qr((long_run_multiplier(slopes) @ root).mT)
    return rotation * np.sign(np.diagonal(triangle, axis1=1, axis2=2))[:, None, :]
