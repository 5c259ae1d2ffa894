"""Batched linear algebra in which one bad item does not fail the others."""

import numpy as np

from irfsim.kernels.algebra.cholesky import lost_columns, regress


def solve_each(matrices: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Solve (..., n, n) systems for (..., n, k) right-hand sides; NaN where one is singular."""
    try:
        return np.linalg.solve(matrices, right)
    except np.linalg.LinAlgError:
        singular = (np.linalg.slogdet(matrices)[0] == 0)[..., None, None]
        regular = np.where(singular, np.eye(matrices.shape[-1]), matrices)
        return np.where(singular, np.nan, np.linalg.solve(regular, right))


def solve_symmetric(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Solve (batch, m, m) positive definite systems; NaN where one is singular."""
    count, m = vectors.shape
    bordered = np.zeros((count, m + 1, m + 1))
    bordered[:, :m, :m], bordered[:, m, :m] = matrices, vectors
    solution, lower = regress(bordered, m)
    return np.where(lost_columns(lower)[:, :m].any(axis=1, keepdims=True), np.nan, solution[:, 0])


def eigh_each(matrices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rising eigenvalues and the eigenvectors of (batch, n, n) symmetric matrices; NaN where one
    is not finite."""
    finite = np.isfinite(matrices).all(axis=(1, 2), keepdims=True)
    values, vectors = np.linalg.eigh(np.where(finite, matrices, 0.0))
    return np.where(finite[:, 0], values, np.nan), np.where(finite, vectors, np.nan)
