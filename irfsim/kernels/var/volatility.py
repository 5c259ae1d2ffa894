"""The recursive shocks of a set of residuals, and their GARCH(1, 1) variances."""

import numpy as np


def orthogonalised(errors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The shocks of unit variance in centred (rows, m) errors, and their triangular impact."""
    impact = np.linalg.cholesky(errors.T @ errors / len(errors))
    return errors @ np.linalg.inv(impact).T, impact


def conditional_variances(shocks: np.ndarray, arch: np.ndarray, garch: np.ndarray) -> np.ndarray:
    """v[t] = 1 + arch (e[t-1]^2 - 1) + garch (v[t-1] - 1), from v[0] = 1, down the first axis."""
    variances = np.ones((len(shocks), *np.broadcast_shapes(shocks.shape[1:], arch.shape)))
    for t in range(1, len(shocks)):
        variances[t] += arch * (shocks[t - 1] ** 2 - 1) + garch * (variances[t - 1] - 1)
    return variances
