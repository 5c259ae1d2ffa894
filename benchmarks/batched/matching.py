"""Hall, Inoue, Nason and Rossi's Table 3(a), with their covariance, for a batch of samples."""

import numpy as np

from benchmarks.batched.algebra import gram
from benchmarks.plain.matching import BOUND, GRID, HORIZONS

_LAST = HORIZONS[-1]
_BISECTIONS = 14


def _responses(slopes: np.ndarray) -> np.ndarray:
    """(batch, horizons, draws), of (batch, draws, 2) coefficients."""
    psi = [np.zeros_like(slopes[..., 0]), np.ones_like(slopes[..., 0])]
    for _ in range(_LAST):
        psi.append(slopes[..., 0] * psi[-1] + slopes[..., 1] * psi[-2])
    return np.stack(psi[2:], axis=1)


def _moments(y: np.ndarray, normals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The responses, and a factor of their covariance that is cut to its numerical rank."""
    x = np.stack([y[:, 1:-1], y[:, :-2]], axis=1)
    slopes = np.linalg.solve(gram(x), x @ y[:, 2:, None]).swapaxes(1, 2)
    variance = gram(y[:, None, 2:] - slopes @ x) / (x.shape[2] - 2)
    root = np.sqrt(variance) * np.linalg.inv(np.linalg.cholesky(gram(x)))
    draws = _responses(slopes + normals @ root)
    factor = (draws - draws.mean(axis=2, keepdims=True)) / np.sqrt(draws.shape[2] - 1)
    _, sizes, right = np.linalg.svd(factor)
    rank = (sizes > 1e-11 * sizes[:, :1]).sum(axis=1).max()
    return _responses(slopes), factor @ right[:, :rank].swapaxes(1, 2)


def _model(rho: np.ndarray, h: int) -> np.ndarray:
    """(batch, h, 2): the model's responses, and their derivatives."""
    powers = np.vander(rho, h + 1, increasing=True)
    return np.stack([powers[:, 1:], powers[:, :-1] * np.arange(1, h + 1)], axis=2)


def table(y: np.ndarray, normals: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The (batch, 12) estimates, as `plain_table` gives them, and each horizon's mean rank."""
    target, factor = _moments(y, normals)
    on_grid, root_t = GRID ** np.arange(1, _LAST + 1)[:, None], np.sqrt(y.shape[1])
    estimates, criteria, ranks = [], [], []
    for h in range(1, _LAST + 1):
        vectors, sizes, _ = np.linalg.svd(factor[:, :h], full_matrices=False)
        kept = sizes**2 > h * np.finfo(float).eps * sizes[:, :1] ** 2
        white = (vectors / np.where(kept, sizes, np.inf)[:, None]).swapaxes(1, 2)
        white = np.ascontiguousarray(white[:, : kept.sum(axis=1).max()])
        own = white @ target[:, :h]
        rho = GRID[np.square(own - white @ on_grid[:h]).sum(axis=1).argmin(axis=1)]
        for step in (GRID[1] - GRID[0]) / 2.0 ** np.arange(1, _BISECTIONS + 1):
            value, slope = np.moveaxis(white @ _model(rho, h), 2, 0)
            rho = rho + step * np.sign(((own[..., 0] - value) * slope).sum(axis=1))
        estimates.append(rho.clip(-BOUND, BOUND))
        criteria.append(h * np.log(root_t) / root_t - np.log(np.square(slope).sum(axis=1)))
        ranks.append(kept.sum() / len(y))
    chosen = [np.argmin(criteria[:h], axis=0) for h in HORIZONS]
    places = np.array([*(np.full(len(y), h - 1) for h in HORIZONS), *chosen])
    return np.take_along_axis(np.array(estimates), places, 0).T, np.array(ranks)
