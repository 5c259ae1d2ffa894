"""Batched linear algebra in which one bad item does not fail the others."""

import numpy as np


def solve_each(matrices: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Solve (..., n, n) systems for (..., n, k) right-hand sides; NaN where one is singular."""
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        singular = (np.linalg.slogdet(matrices)[0] == 0)[..., None, None]
        regular = np.where(singular, np.eye(matrices.shape[-1]), matrices)
        return np.where(singular, np.nan, np.linalg.solve(regular, right))
