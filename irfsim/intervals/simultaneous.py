"""The pointwise tail probability at which a whole path is covered.

Every simultaneous band is a pointwise one at a higher level (Montiel Olea and Plagborg-Møller
2019). These functions give the probability in each of its two tails, for each row of a `free`
mask of shape (..., horizons) that marks the entries which count.
"""

import numpy as np

SIMULATIONS = 10_000
"""Normal vectors behind a plug-in critical value, which then has an error of about 0.013."""


def bonferroni_tail(level: float, free: np.ndarray) -> np.ndarray:
    return (1 - level) / 2 / np.maximum(free.sum(axis=-1), 1)


def sidak_tail(level: float, free: np.ndarray) -> np.ndarray:
    return -np.expm1(np.log(level) / np.maximum(free.sum(axis=-1), 1)) / 2


def plug_in_tail(
    level: float, free: np.ndarray, correlation: np.ndarray, generator: np.random.Generator
) -> np.ndarray:
    """Sup-t for normal estimates with these (rows, horizons, horizons) correlations."""
    from scipy.special import ndtr

    both = free[:, :, None] & free[:, None, :]
    # A VAR's responses have a singular correlation, so there is no Cholesky factor.
    values, vectors = np.linalg.eigh(np.where(both, correlation, 0.0))
    roots = vectors * np.sqrt(np.maximum(values, 0.0))[:, None, :] @ vectors.mT
    normals = generator.standard_normal((free.shape[1], SIMULATIONS))
    rank = min(int(level * SIMULATIONS), SIMULATIONS - 1)
    critical = np.array(
        [np.partition(np.abs(root @ normals).max(axis=0), rank)[rank] for root in roots]
    )
    # Perfect correlation and independence are the extremes; anything beyond is simulation error.
    return np.clip(ndtr(-critical), sidak_tail(level, free), (1 - level) / 2)


def calibrated_tail(
    level: float, free: np.ndarray, paths: np.ndarray, ordered: np.ndarray
) -> np.ndarray:
    """Sup-t from draws: the largest tail at which a share `level` of the paths lies wholly inside.

    `paths` is (rows, horizons, draws), with a failed draw NaN at all of its row's free horizons;
    `ordered` is the same, sorted along its last axis. The bounds at a tail of (r - 1/2) / draws
    are the r-th smallest and largest draws, so a bisection over r is exact.
    """
    tails = np.full(len(free), (1 - level) / 2)
    for row in np.flatnonzero(free.sum(axis=1) > 1):
        drawn, ranked = paths[row, free[row]], ordered[row, free[row]]
        count = int(np.count_nonzero(~np.isnan(ranked[0])))
        needed = np.ceil(level * count - 1e-9)
        low, high = 1, int(tails[row] * count) + 2
        while high - low > 1:
            r = (low + high) // 2
            inside = (drawn >= ranked[:, r - 1, None]) & (drawn <= ranked[:, count - r, None])
            enough = np.count_nonzero(inside.all(axis=0)) >= needed
            low, high = (r, high) if enough else (low, r)
        tails[row] = (low - 0.5) / max(count, 1)
    return np.clip(tails, bonferroni_tail(level, free), (1 - level) / 2)
