"""Least-squares VARs, of data sets or of bootstrap draws that are already in lanes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from irfsim.kernels.algebra.cholesky import RANK_TOLERANCE, back_substitute, factor, invert_lower
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, empty_lanes, load, pack, splat, store, unpack
from irfsim.kernels.var.lagged import fill_lagged_gram, lag_matrix, standardize
from irfsim.kernels.var.unmodelled import TermSpan, Unmodelled


@dataclass(frozen=True)
class LaneVar:
    """VARs fitted to (groups, periods, m, LANES) series of about unit scale.

    A regressor that earlier ones explain exactly gets a zero coefficient. The properties are
    batch-first.
    """

    series: np.ndarray
    count: int
    lags: int
    has_intercept: bool
    lower: np.ndarray
    """In lanes: the Cholesky factor of the cross-products of (1, w[t-1], ..., w[t-lags], w[t])."""
    coefficients: np.ndarray
    """In lanes: (groups, m, 1 + lags * m, LANES), the intercept first."""
    terms: Unmodelled | None = None
    """Further regressors. `lower`, `regressors` and `residuals` are net of them."""
    kept: np.ndarray | None = None
    """The periods of the observations, if the series have gaps. The others are absent from `rows`,
    `regressors`, `residuals` and `shocks`."""

    @property
    def dates(self) -> np.ndarray:
        """(rows,): the period of each observation, from 0."""
        return np.arange(self.lags, self.series.shape[1]) if self.kept is None else self.kept

    def observed(self, values: np.ndarray) -> np.ndarray:
        """(batch, periods - lags, ...) -> (batch, rows, ...)"""
        return values if self.kept is None else values[:, self.kept - self.lags]

    def dated(self, values: np.ndarray) -> np.ndarray:
        """(..., rows) -> (..., periods - lags), with zeros in the gaps."""
        if self.kept is None:
            return values
        spread = np.zeros((*values.shape[:-1], self.series.shape[1] - self.lags))
        spread[..., self.kept - self.lags] = values
        return spread

    @property
    def span(self) -> TermSpan | None:
        terms = self.terms
        return None if terms is None else terms.span(self.lags, self.has_intercept, self.kept)

    def net_of_terms(self, values: np.ndarray) -> np.ndarray:
        """(batch, rows, k) values less what the terms explain."""
        return values if self.span is None else self.span.removed_from(values)

    @property
    def rows(self) -> int:
        return self.series.shape[1] - self.lags if self.kept is None else len(self.kept)

    @property
    def degrees_of_freedom(self) -> int:
        terms = 0 if self.span is None else self.span.count
        return self.rows - self.lags * self.series.shape[2] - self.has_intercept - terms

    def groups(self) -> Iterator["LaneVar"]:
        """The fits of each group of lanes."""
        for group in range(len(self.series)):
            own = slice(group, group + 1)
            yield replace(
                self,
                series=self.series[own],
                count=min(LANES, self.count - group * LANES),
                lower=self.lower[own],
                coefficients=self.coefficients[own],
                terms=self.terms and self.terms.take(slice(group * LANES, (group + 1) * LANES)),
            )

    @cached_property
    def intercept(self) -> np.ndarray:
        return unpack(self.coefficients[:, :, 0], self.count)

    @cached_property
    def slopes(self) -> np.ndarray:
        return unpack(self.coefficients[:, :, 1:], self.count)

    @cached_property
    def covariance_root(self) -> np.ndarray:
        """The lower Cholesky factor of the residuals' cross-products over `degrees_of_freedom`."""
        m = self.series.shape[2]
        return np.tril(unpack(self.lower[:, -m:, -m:], self.count)) / np.sqrt(
            self.degrees_of_freedom
        )

    @cached_property
    def covariance(self) -> np.ndarray:
        return self.covariance_root @ np.swapaxes(self.covariance_root, 1, 2)

    @cached_property
    def regressors(self) -> np.ndarray:
        """(batch, rows, 1 + lags * m)"""
        design = lag_matrix(unpack(self.series, self.count), self.lags)
        design[:, :, 0] = self.has_intercept
        return self.net_of_terms(self.observed(design))

    @cached_property
    def residuals(self) -> np.ndarray:
        """(batch, rows, m)"""
        groups, periods, m, _ = self.series.shape
        errors = empty_lanes(groups, periods - self.lags, m)
        _residual_groups(self.series, self.coefficients, errors)
        return self.net_of_terms(self.observed(unpack(errors, self.count)))

    @cached_property
    def shocks(self) -> np.ndarray:
        """(batch, rows, m): the residuals, orthogonalised by `covariance_root`."""
        return self.residuals @ np.swapaxes(invert_lower(self.covariance_root), 1, 2)

    @cached_property
    def inverse_factor(self) -> np.ndarray:
        """R with R'R = inv(X'X) for the `regressors`."""
        size = self.coefficients.shape[2]
        return invert_lower(unpack(self.lower[:, :size, :size], self.count))

    @cached_property
    def inverse_gram(self) -> np.ndarray:
        return np.swapaxes(self.inverse_factor, 1, 2) @ self.inverse_factor

    @cached_property
    def collinear(self) -> np.ndarray:
        """Whether a series is constant, not finite, or a combination of the others.

        An exact relation that involves lags does not count: an observed shock often has one with
        the variables, and the responses do not depend on which of its terms is dropped.
        """
        first = np.arange(1, 1 + self.series.shape[2])
        pivots = unpack(self.lower[:, first, first], self.count)
        return np.asarray(~(pivots > 0).all(axis=1))


@compiled
def fill_gram(series: np.ndarray, lags: int, intercept: bool, gram: np.ndarray) -> None:
    """In lanes: `fill_lagged_gram` over all rows, with a zero column for a missing intercept."""
    fill_lagged_gram(series, lags, lags, len(series), gram)
    if not intercept:
        for j in range(len(gram)):
            store(gram, (j, 0), splat(0.0))


@compiled
def _fit_groups(
    series: np.ndarray,
    lags: int,
    intercept: bool,
    fill: bool,
    solve: bool,
    lower: np.ndarray,
    coefficients: np.ndarray,
) -> None:
    m, size = series.shape[2], lower.shape[1]
    for group in range(len(series)):
        if fill:
            fill_gram(series[group], lags, intercept, lower[group])
        if solve:
            factor(lower[group], size, size)
            for a in range(m):
                back_substitute(lower[group], size - m, size - m + a, coefficients[group, a])


@compiled
def _residual_groups(series: np.ndarray, coefficients: np.ndarray, errors: np.ndarray) -> None:
    periods, m = series.shape[1:3]
    lags = periods - errors.shape[1]
    for group in range(len(series)):
        for t in range(lags, periods):
            for a in range(m):
                left = load(series, (group, t, a)) - load(coefficients, (group, a, 0))
                for lag in range(lags):
                    for b in range(m):
                        slope = load(coefficients, (group, a, 1 + lag * m + b))
                        left -= slope * load(series, (group, t - 1 - lag, b))
                store(errors, (group, t - lags, a), left)


def fit_lanes(
    series: np.ndarray,
    count: int,
    lags: int,
    intercept: bool = True,
    terms: Unmodelled | None = None,
) -> LaneVar:
    """Fit the `count` series packed in (groups, periods, m, LANES)."""
    groups, _, m, _ = series.shape
    size = 1 + (lags + 1) * m
    lower = empty_lanes(groups, size, size)
    coefficients = empty_lanes(groups, m, size - m)
    _fit_groups(series, lags, intercept, True, terms is None, lower, coefficients)
    if terms is not None:
        terms.span(lags, intercept).remove_in_lanes(series, lower)
        _fit_groups(series, lags, intercept, False, True, lower, coefficients)
    return LaneVar(series, count, lags, intercept, lower, coefficients, terms)


def fit_observations(
    data: np.ndarray, lags: int, intercept: bool, terms: Unmodelled | None, kept: np.ndarray
) -> LaneVar:
    """Fit (batch, periods, m) series with gaps, on the observations of the periods `kept`."""
    both = np.concatenate([lag_matrix(data, lags)[:, kept - lags], data[:, kept]], axis=2)
    both[:, :, 0] = intercept
    if terms is not None:
        net = terms.span(lags, intercept, kept).removed_from(both)
        # What rounding leaves of a series that the terms explain must not pass for a signal.
        left = np.square(net).sum(axis=1) > RANK_TOLERANCE * np.square(both).sum(axis=1)
        both = net * left[:, None]
    series, lower, m = pack(data), pack(both.mT @ both), data.shape[2]
    coefficients = empty_lanes(len(series), m, both.shape[2] - m)
    _fit_groups(series, lags, intercept, False, True, lower, coefficients)
    return LaneVar(series, len(data), lags, intercept, lower, coefficients, terms, kept)


@dataclass(frozen=True)
class VarInDataUnits:
    """Least-squares VARs for a batch, in the units of the data.

    `slopes` is (batch, m, lags * m): the top rows [A_1 ... A_p] of the companion matrix.
    """

    intercept: np.ndarray
    slopes: np.ndarray
    impact: np.ndarray
    """The lower Cholesky factor of the residual covariance, with divisor rows - regressors."""
    rows: int
    singular: np.ndarray
    """Whether the regressors are collinear."""

    @property
    def covariance(self) -> np.ndarray:
        return self.impact @ np.swapaxes(self.impact, 1, 2)


def fit_var(data: np.ndarray, lags: int, intercept: bool = True) -> VarInDataUnits:
    """`fit_lanes` for (batch, periods, m) data in their own units."""
    return fit_standardized(*standardize(data, centre=intercept), lags, intercept)


def fit_standardized(
    data: np.ndarray, mean: np.ndarray, scale: np.ndarray, lags: int, intercept: bool = True
) -> VarInDataUnits:
    """`fit_var`, given what `standardize` returns."""
    fit = fit_lanes(pack(data), len(data), lags, intercept)
    slopes = fit.slopes * scale[:, :, None] / np.tile(scale, lags)[:, None, :]
    constant = mean + fit.intercept * scale - np.sum(slopes * np.tile(mean, lags)[:, None], axis=2)
    regressors = np.arange(1, 1 + slopes.shape[2])
    singular = ~(unpack(fit.lower[:, regressors, regressors], len(data)) > 0).all(axis=1)
    return VarInDataUnits(
        constant, slopes, scale[:, :, None] * fit.covariance_root, fit.rows, np.asarray(singular)
    )
