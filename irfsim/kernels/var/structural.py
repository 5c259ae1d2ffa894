"""Several shocks at once from a VAR's reduced form, by long-run restrictions.

`root` is a square root of the residual covariance throughout.
"""

import numpy as np

from irfsim.kernels.algebra.solving import solve_each
from irfsim.kernels.var.identification import triangular_rotation


def long_run_impacts(slopes: np.ndarray, root: np.ndarray) -> np.ndarray:
    """The (batch, m, m) impact that makes the cumulative effects lower triangular.

    A shock raises its own variable in the long run, except the last, which raises it on impact.
    """
    impact = root @ triangular_rotation(slopes, root)
    impact[:, :, -1] *= np.sign(impact[:, -1:, -1])
    return impact


def _regressors(m: int, lags: int, equation: int, permanent: int, policy: int) -> np.ndarray:
    """An equation's regressors, as combinations of (w[t], w[t-1], ..., w[t-lags])."""
    terms = np.eye((lags + 1) * m).reshape(lags + 1, m, -1)
    in_levels = equation + 1 if equation < permanent else m
    changes = terms[:-1] - terms[1:]
    blocks = [terms[0, :equation], *terms[1:, :in_levels], changes[0, in_levels:policy]]
    return np.concatenate([*blocks, *changes[1:, in_levels:]])


def instrumented_structure(
    slopes: np.ndarray, root: np.ndarray, lag_root: np.ndarray, permanent: int, policy: int
) -> tuple[np.ndarray, np.ndarray]:
    """Long-run and timing restrictions together, by Shapiro and Watson's (1988) regressions.

    In each of the first `permanent` equations the later variables enter in differences, and those
    from `policy` on only with a lag. The other equations are recursive. The instruments are the
    lags, whose covariance has the square root `lag_root`, and the earlier residuals. The scheme
    is overidentified, so it returns new slopes along with the (batch, m, m) impact.
    """
    count, m, width = slopes.shape
    # Every series as a vector in an orthonormal basis of the lags and the residuals.
    series = np.zeros((count, m + width, width + m))
    series[:, :m, :width], series[:, :m, width:] = slopes @ lag_root, root
    series[:, m:, :width] = lag_root
    structure = np.tile(np.eye(m, m + width), (count, 1, 1))
    basis = np.zeros((count, width + m, width + m))
    basis[:, range(width), range(width)] = 1.0
    sizes = np.empty((count, m))
    for i in range(m):
        design = _regressors(m, width // m, i, permanent, policy)
        projected = series @ basis[:, :, : width + i]
        orthogonal, triangle = np.linalg.qr((design @ projected).mT)
        coefficients = solve_each(triangle, (projected[:, i : i + 1] @ orthogonal).mT)
        structure[:, i : i + 1] -= coefficients.mT @ design
        residual = structure[:, i : i + 1] @ series
        sizes[:, i] = np.linalg.norm(residual[:, 0], axis=1)
        new = (residual - residual @ basis @ basis.mT)[:, 0]
        basis[:, :, width + i] = new / np.linalg.norm(new, axis=1, keepdims=True)
    right = np.concatenate([-structure[:, :, m:], sizes[:, None, :] * np.eye(m)], axis=2)
    reduced = solve_each(structure[:, :, :m], right)
    return reduced[:, :, :width], reduced[:, :, width:]
