"""Lag orders by information criteria, and a test for lags left out."""

from dataclasses import replace
from typing import Literal

import numpy as np

from irfsim.kernels.algebra.cholesky import RANK_TOLERANCE, cholesky, factor
from irfsim.kernels.algebra.tiles import factor_tiled
from irfsim.kernels.batch import Batch
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, empty_lanes, pack, unpack
from irfsim.kernels.var.fit import LaneVar, fill_gram
from irfsim.kernels.var.lagged import lag_matrix

Criterion = Literal["aic", "bic", "hq"]


def penalty(criterion: str, rows: int) -> float:
    """For each coefficient, times the rows."""
    return float({"aic": 2.0, "bic": np.log(rows), "hq": 2 * np.log(np.log(rows))}[criterion])


def log_determinants(matrices: np.ndarray) -> np.ndarray:
    """Of (..., m, m) cross-products; minus infinity where one is singular."""
    lower = cholesky(matrices.reshape(-1, *matrices.shape[-2:]))
    pivots = np.ascontiguousarray(np.diagonal(lower, axis1=1, axis2=2))
    with np.errstate(divide="ignore"):
        return 2 * np.log(pivots).sum(axis=1).reshape(matrices.shape[:-2])


def best_order(
    outcome_rows: np.ndarray,
    rows: int,
    criterion: str,
    adjusted: bool = False,
    terms: int = 0,
) -> np.ndarray:
    """The order, from 1 up, that minimises ln det S + penalty * order * m^2 / rows.

    `outcome_rows` is the last m rows of the (batch, k, k) lower factor of the cross-products of
    (1, all lags, outcomes), so every order is judged on the same rows. S has divisor `rows`, less
    the number of regressors, `terms` unmodelled ones among them, if `adjusted`.
    """
    count, m, _ = outcome_rows.shape
    blocks = np.ascontiguousarray(
        np.swapaxes(outcome_rows[:, :, 1 + m :].reshape(count, m, -1, m), 1, 2)
    )
    squares = np.cumsum((blocks @ np.swapaxes(blocks, 2, 3))[:, ::-1], axis=1)[:, ::-1]
    orders = np.arange(1, squares.shape[1] + 1)
    values = log_determinants(squares) + penalty(criterion, rows) * orders * m * m / rows
    if adjusted:
        values -= m * np.log(rows - m * orders - 1 - terms)
    return orders[np.argmin(values, axis=1)]


def var_order(largest: LaneVar, criterion: str, adjusted: bool = False) -> np.ndarray:
    """The best order of a VAR, given the fit with the most lags."""
    outcome_rows = _outcome_rows(largest.lower[:, -largest.series.shape[2] :], largest.count)
    terms = 0 if largest.span is None else largest.span.count
    return best_order(outcome_rows, largest.rows, criterion, adjusted, terms)


def common_sample_order(
    batch: Batch, most: int, criterion: str, adjusted: bool = False
) -> np.ndarray:
    """`var_order` for a large order, whose factors would crowd the cache if all were kept."""
    groups, periods, m, _ = batch.series.shape
    size, terms = 1 + (most + 1) * m, 0
    lower, last_rows = empty_lanes(size, size), empty_lanes(groups, m, size)
    for group in range(groups):
        fill_gram(batch.series[group], most, batch.intercept, lower)
        if batch.terms is not None:
            own = batch.terms.take(slice(group * LANES, (group + 1) * LANES))
            span = own.span(most, batch.intercept)
            span.remove_in_lanes(batch.series[group : group + 1], lower[None])
            terms = span.count
        factor_tiled(lower, size, size, RANK_TOLERANCE)
        last_rows[group] = lower[-m:]
    outcome_rows = _outcome_rows(last_rows, batch.count)
    return best_order(outcome_rows, periods - most, criterion, adjusted, terms)


def own_sample_order(batch: Batch, most: int) -> np.ndarray:
    """The order p that minimises ln det S + 2 (m^2 p + m) / (periods - most).

    Each order is fitted on all its own rows, and S has divisor rows - regressors.
    """
    periods, m = batch.series.shape[1:3]
    rows, values = len(batch.complete(most)) if batch.gaps else periods - most, []
    for lags in range(1, most + 1):
        fit = replace(batch).var(lags)  # in a copy, so that the fits are not all kept
        values.append(log_determinants(fit.covariance) + 2 * m * (m * lags + 1) / rows)
    return 1 + np.argmin(values, axis=0)


def _outcome_rows(last_rows: np.ndarray, count: int) -> np.ndarray:
    """The last m rows of factors in lanes, as (batch, m, k) with zeros above the diagonal."""
    rows, m = unpack(last_rows, count), last_rows.shape[1]
    rows[:, :, -m:] = np.tril(rows[:, :, -m:])
    return rows


def projection_order(batch: Batch, horizon: int, most: int, criterion: str) -> np.ndarray:
    """The best q in the regression of w[t+horizon] on w[t], ..., w[t-q+1] and the terms at t."""
    data, stop = batch.data, batch.periods - horizon
    regressors = lag_matrix(data[:, : stop + 1], most)
    regressors[:, :, 0] = batch.intercept
    parts, terms = [regressors, data[:, most + horizon - 1 :]], 0
    if batch.terms is not None:
        values, terms = batch.terms.scaled(batch.intercept)[:, most - 1 : stop], batch.terms.size
        parts.insert(0, np.broadcast_to(values, (batch.count, *values.shape[1:])))
    both = np.concatenate(parts, axis=2)
    lower = cholesky(np.swapaxes(both, 1, 2) @ both)
    return best_order(lower[:, -data.shape[2] :, terms:], both.shape[1], criterion)


def autocorrelation_p_value(fit: LaneVar, order: int = 2) -> np.ndarray:
    """The likelihood-ratio test of adding `order` lags of the residuals to the VAR."""
    from scipy.special import chdtrc

    m = fit.series.shape[2]
    freedom = fit.degrees_of_freedom - order - order * m
    if freedom < m:
        return np.full(fit.count, np.nan)
    # A group at a time stays in the cache.
    last_rows = np.concatenate([_augmented_rows(group, order) for group in fit.groups()])
    outcome_rows = _outcome_rows(last_rows, fit.count)
    fixed = outcome_rows.shape[2] - (fit.lags + order + 1) * m
    before, after = (np.ascontiguousarray(outcome_rows[:, :, first:]) for first in (fixed, -m))
    gain = log_determinants(before @ np.swapaxes(before, 1, 2)) - log_determinants(
        after @ np.swapaxes(after, 1, 2)
    )
    return chdtrc(order * m * m, (freedom - 0.5) * gain)


def _augmented_rows(fit: LaneVar, order: int) -> np.ndarray:
    """In lanes: the residuals' rows in the factor of (regressors, lagged residuals, residuals)."""
    m, errors = fit.series.shape[2], fit.residuals
    if fit.span is None:
        both = np.empty((fit.count, fit.rows - order, 1 + (fit.lags + order + 1) * m))
        _fill_augmented(fit.series[0], errors, fit.has_intercept, both)
    else:
        basis = np.broadcast_to(fit.span.basis.mT, (fit.count, fit.rows, len(fit.span.basis[0])))
        lagged = lag_matrix(errors, order)[:, :, 1:]
        parts = [basis[:, order:], fit.regressors[:, order:], lagged, errors[:, order:]]
        both = np.concatenate(parts, axis=2)
    lower, size = pack(both.mT @ both), both.shape[2]
    factor(lower[0], size, size)
    return lower[:, -m:].copy()


@compiled
def _fill_augmented(
    series: np.ndarray, errors: np.ndarray, intercept: bool, both: np.ndarray
) -> None:
    """Rows (1, the series' lags, the residuals' lags, the residuals), from series in lanes."""
    count, rows, m = errors.shape
    lags, order = len(series) - rows, rows - both.shape[1]
    for item in range(count):
        for t in range(order, rows):
            row = both[item, t - order]
            row[0] = intercept
            for a in range(m):
                for lag in range(lags):
                    row[1 + lag * m + a] = series[lags + t - 1 - lag, a, item]
                for lag in range(order):
                    row[1 + (lags + lag) * m + a] = errors[item, t - 1 - lag, a]
                row[1 + (lags + order) * m + a] = errors[item, t, a]
