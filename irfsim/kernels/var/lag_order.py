"""Lag orders by information criteria, and a test for lags left out."""

from typing import Literal

import numpy as np

from irfsim.kernels.algebra.cholesky import cholesky
from irfsim.kernels.lanes import unpack
from irfsim.kernels.var.fit import LaneVar
from irfsim.kernels.var.lagged import lag_matrix

Criterion = Literal["aic", "bic", "hq"]


def log_determinants(matrices: np.ndarray) -> np.ndarray:
    """Of (..., m, m) cross-products; minus infinity where one is singular."""
    lower = cholesky(matrices.reshape(-1, *matrices.shape[-2:]))
    pivots = np.ascontiguousarray(np.diagonal(lower, axis1=1, axis2=2))
    with np.errstate(divide="ignore"):
        return 2 * np.log(pivots).sum(axis=1).reshape(matrices.shape[:-2])


def best_order(
    outcome_rows: np.ndarray, rows: int, criterion: Criterion, adjusted: bool = False
) -> np.ndarray:
    """The order, from 1 up, that minimises ln det S + penalty * order * m^2 / rows.

    `outcome_rows` is the last m rows of the (batch, k, k) lower factor of the cross-products of
    (1, all lags, outcomes), so every order is judged on the same rows. S has divisor `rows`, less
    the number of regressors if `adjusted`.
    """
    count, m, _ = outcome_rows.shape
    blocks = np.ascontiguousarray(
        np.swapaxes(outcome_rows[:, :, 1 + m :].reshape(count, m, -1, m), 1, 2)
    )
    squares = np.cumsum((blocks @ np.swapaxes(blocks, 2, 3))[:, ::-1], axis=1)[:, ::-1]
    orders = np.arange(1, squares.shape[1] + 1)
    penalty = {"aic": 2.0, "bic": np.log(rows), "hq": 2 * np.log(np.log(rows))}[criterion]
    values = log_determinants(squares) + penalty * orders * m * m / rows
    if adjusted:
        values -= m * np.log(rows - m * orders - 1)
    return orders[np.argmin(values, axis=1)]


def var_order(largest: LaneVar, criterion: Criterion, adjusted: bool = False) -> np.ndarray:
    """The best order of a VAR, given the fit with the most lags."""
    _, _, m, _ = largest.series.shape
    outcome_rows = unpack(largest.lower[:, -m:], largest.count)
    outcome_rows[:, :, -m:] = np.tril(outcome_rows[:, :, -m:])
    return best_order(outcome_rows, largest.rows, criterion, adjusted)


def projection_order(
    data: np.ndarray, horizon: int, most: int, criterion: Criterion, intercept: bool = True
) -> np.ndarray:
    """The best q in the regression of w[t+horizon] on w[t], ..., w[t-q+1]."""
    regressors = lag_matrix(data[:, : data.shape[1] - horizon + 1], most)
    regressors[:, :, 0] = intercept
    both = np.concatenate([regressors, data[:, most + horizon - 1 :]], axis=2)
    lower = cholesky(np.swapaxes(both, 1, 2) @ both)
    return best_order(lower[:, -data.shape[2] :], both.shape[1], criterion)


def autocorrelation_p_value(fit: LaneVar, order: int = 2) -> np.ndarray:
    """The likelihood-ratio test of adding `order` lags of the residuals to the VAR."""
    from scipy.special import chdtrc

    errors = fit.residuals
    m = errors.shape[2]
    freedom = fit.freedom - order - order * m
    if freedom < m:
        return np.full(fit.count, np.nan)
    parts = [fit.regressors[:, order:], lag_matrix(errors, order)[:, :, 1:], errors[:, order:]]
    both = np.concatenate(parts, axis=2)
    outcome_rows = cholesky(np.swapaxes(both, 1, 2) @ both)[:, -m:]
    before, after = (np.ascontiguousarray(outcome_rows[:, :, first:]) for first in (1, -m))
    gain = log_determinants(before @ np.swapaxes(before, 1, 2)) - log_determinants(
        after @ np.swapaxes(after, 1, 2)
    )
    return chdtrc(order * m * m, (freedom - 0.5) * gain)
