"""Uhlig's sign restrictions in plain NumPy and SciPy, one posterior draw at a time."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import nnls

from irfsim.kernels.var.lagged import lag_matrix

SIGNS = {3: 1, 1: -1, 2: -1, 4: -1}
"""By column: the funds rate rises, and prices, commodity prices and reserves fall."""
LAGS, HORIZON, RESTRICTED = 12, 60, 6


def _responses(slopes: np.ndarray, root: np.ndarray) -> np.ndarray:
    """(horizons, variables, shocks), from the lags stacked oldest first."""
    m = len(root)
    reverse = slopes.reshape(m, LAGS, m)[:, ::-1].reshape(m, -1)
    paths = np.zeros((LAGS + HORIZON, m, m))
    paths[LAGS - 1] = root
    for h in range(HORIZON):
        paths[LAGS + h] = reverse @ paths[h : LAGS + h].reshape(-1, m)
    return paths[LAGS - 1 :]


def _walls(paths: np.ndarray) -> np.ndarray:
    return np.vstack([sign * paths[:RESTRICTED, column] for column, sign in SIGNS.items()])


def _posterior(data: np.ndarray, draws: int) -> Iterator[np.ndarray]:
    generator, m = np.random.default_rng(1), data.shape[1]
    x, y = lag_matrix(data, LAGS)[:, 1:], data[LAGS:]
    coefficients = np.linalg.lstsq(x, y)[0]
    residuals = y - x @ coefficients
    spread = np.linalg.inv(np.linalg.qr(x, mode="r"))
    scale = np.linalg.cholesky(np.linalg.inv(residuals.T @ residuals))
    for _ in range(draws):
        bartlett = np.tril(generator.standard_normal((m, m)), -1)
        factor = scale @ (bartlett + np.diag(np.sqrt(generator.chisquare(len(y) - np.arange(m)))))
        root = np.linalg.cholesky(np.linalg.inv(factor @ factor.T))
        drawn = coefficients + spread @ generator.standard_normal(coefficients.shape) @ root.T
        yield _responses(drawn.T, root)


def _bounds(paths: np.ndarray) -> np.ndarray:
    """The lengths of projections on the cone. They are zero where the restrictions sign a response
    strictly, so this leaves out the search over the cone's edges."""
    walls, targets = _walls(paths).T, paths.reshape(-1, paths.shape[2])
    return np.array([[side * nnls(walls, -side * g)[1] for g in targets] for side in (-1, 1)])


def band_and_set(data: np.ndarray, draws: int, rotations: int) -> tuple[np.ndarray, np.ndarray]:
    """The band from uniform rotations, and the bounds for one VAR."""
    generator, accepted = np.random.default_rng(2), []
    for paths in _posterior(data, draws):
        q = generator.standard_normal((data.shape[1], rotations))
        slack = _walls(paths) @ q
        q = np.hstack([q[:, (slack >= 0).all(axis=0)], -q[:, (slack <= 0).all(axis=0)]])
        accepted.append(paths @ (q / np.linalg.norm(q, axis=0)))
    return np.quantile(np.concatenate(accepted, axis=2), [0.16, 0.84], axis=2), _bounds(paths)


def posterior_sets(data: np.ndarray, draws: int) -> np.ndarray:
    return np.array([_bounds(paths) for paths in _posterior(data, draws)])
