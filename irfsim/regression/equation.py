"""One regression with all its coefficients, in the units of the data."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from irfsim.kernels.algebra.cholesky import cholesky, lost_columns


@dataclass(frozen=True)
class FullRegression:
    terms: list[str]
    coefficients: np.ndarray
    """(terms,): NaN for a regressor that was left out, because the others explain it."""
    se: np.ndarray
    residuals: np.ndarray
    """(periods,) or (units, periods): NaN where there is no observation."""
    facts: dict[str, str]
    """The outcome, the method and the kind of standard errors, by heading."""


def solve_equation(
    outcome: np.ndarray,
    regressors: np.ndarray,
    instruments: np.ndarray,
    dates: slice | np.ndarray,
    variance: Callable[[np.ndarray, np.ndarray], np.ndarray],
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The coefficients, standard errors and residuals of two-stage least squares on `dates`.

    `outcome` is (periods,) and the other two are (periods, columns); for least squares they are the
    same. `variance` takes the (regressors, periods) weights w of b = w y, and the residuals, which
    are both zero at the other dates.
    """
    y, x, z = outcome[dates], regressors[dates], instruments[dates]
    kept = _independent(x)
    x, z = x[:, kept], z[:, _independent(z)]
    basis, sizes = np.linalg.qr(z)[0], np.linalg.norm(x, axis=0)
    weights, residuals = np.zeros((len(sizes), len(outcome))), np.zeros(len(outcome))
    weights[:, dates] = np.linalg.pinv(basis.T @ x / sizes) @ basis.T / sizes[:, None]
    coefficients, se = np.full((2, len(kept)), np.nan)
    coefficients[kept] = weights[:, dates] @ y
    residuals[dates] = y - x @ coefficients[kept]
    se[kept] = np.sqrt(variance(weights, residuals))
    dated = np.full(len(outcome), np.nan)
    dated[dates] = residuals[dates]
    return coefficients, se, dated


def _independent(columns: np.ndarray) -> np.ndarray:
    """Which columns the earlier ones do not explain. A constant comes first, if there is one."""
    if (columns[:, 0] == 1).all():
        columns = np.column_stack([columns[:, 0], columns[:, 1:] - columns[0, 1:]])
    return ~lost_columns(cholesky((columns.T @ columns)[None]))[0]
