"""The bootstraps and the least-squares estimators in plain NumPy."""

import numpy as np

from irfsim.kernels.var.dynamics import companion
from irfsim.kernels.var.lagged import lag_matrix


def _corrected_var(data: np.ndarray, lags: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Least squares and Pope's correction: the slopes, the impact matrix and the residuals."""
    x, y = lag_matrix(data, lags), data[lags:]
    inverse = np.linalg.inv(x.T @ x)
    coefficients = inverse @ (x.T @ y)
    slopes, residuals = coefficients[1:].T, y - x @ coefficients
    covariance = residuals.T @ residuals / (len(x) - x.shape[1])
    f, one = companion(slopes).T, np.eye(slopes.shape[1])
    roots, vectors = np.linalg.eig(f)
    if np.abs(roots).max() < 1:
        sums = 1 / (1 - roots) + roots / (1 - roots**2)
        sums = sums + (roots / (1 - np.outer(roots, roots))).sum(axis=1)
        total = (vectors[: len(slopes)] * sums) @ np.linalg.solve(vectors, one)
        step = covariance @ total.real @ inverse[1:, 1:]
        for share in np.linspace(1, 0, 101):
            if np.abs(np.linalg.eigvals(companion(slopes + share * step))).max() < 1:
                return slopes + share * step, np.linalg.cholesky(covariance), residuals
    return slopes, np.linalg.cholesky(covariance), residuals


def _path(slopes: np.ndarray, impact: np.ndarray, horizon: int) -> np.ndarray:
    matrix, states = companion(slopes), [np.pad(impact, (0, slopes.shape[1] - len(impact)))]
    for _ in range(horizon):
        states.append(matrix @ states[-1])
    return np.array(states)[:, : len(impact)]


def var_bootstrap(data: np.ndarray, lags: int, horizon: int, draws: int) -> np.ndarray:
    """All draws are simulated together, and each is then fitted."""
    slopes, _, residuals = _corrected_var(data, lags)
    samples = residuals[np.random.default_rng(1).integers(len(residuals), size=(draws, len(data)))]
    samples[:, :lags] = data[:lags]
    for t in range(lags, len(data)):
        samples[:, t] += samples[:, t - lags : t][:, ::-1].reshape(draws, -1) @ slopes.T
    fits = (_corrected_var(sample, lags) for sample in samples)
    return np.array([_path(slopes, root[:, 0], horizon) for slopes, root, _ in fits])


def tuple_bootstrap(data: np.ndarray, lags: int, horizon: int, draws: int) -> np.ndarray:
    """Batched over draws: gather the blocks of tuples, then solve the normal equations."""
    generator, slopes = np.random.default_rng(1), []
    for h in range(1, horizon + 1):
        x, y = lag_matrix(data[: len(data) - h + 1], lags), data[lags + h - 1 :, 1:]
        starts = generator.integers(len(x) - 3, size=(draws, -(-len(x) // 4), 1))
        rows = (starts + np.arange(4)).reshape(draws, -1)[:, : len(x)]
        drawn = x[rows]
        transposed = np.swapaxes(drawn, 1, 2)
        slopes.append(np.linalg.solve(transposed @ drawn, transposed @ y[rows]))
    return np.array(slopes)


def var_and_lp(data: np.ndarray, lags: int, horizon: int) -> None:
    """The VAR and the projections, with Pope's correction but without that of the projections."""
    slopes, root, _ = _corrected_var(data, lags)
    for _ in ("least squares", "corrected"):
        _path(slopes, root[:, 0], horizon)
    x = np.column_stack([lag_matrix(data, lags), data[lags:, 0]])
    for h in range(horizon + 1):
        rows = x[: len(x) - h]
        np.linalg.solve(rows.T @ rows, rows.T @ data[lags + h :, 1])
