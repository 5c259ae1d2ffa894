"""Series in lanes, with the fits that several estimators take from them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from irfsim.kernels.lanes import empty_lanes, pack, unpack
from irfsim.kernels.projection.regression import (
    Keep,
    Outcome,
    ProjectionLayout,
    Projections,
    project_layout,
)
from irfsim.kernels.var.fit import LaneVar, fit_lanes, fit_observations
from irfsim.kernels.var.lagged import lag_matrix, standardize, standardize_known
from irfsim.kernels.var.unmodelled import Unmodelled


@dataclass(frozen=True)
class Batch:
    """Samples or bootstrap draws of about unit scale."""

    series: np.ndarray
    """(groups, periods, m, LANES)"""
    count: int
    intercept: bool
    """Whether regressions on these series have an intercept."""
    proxy: np.ndarray | None = None
    """(count, periods): an instrument outside the system, NaN where it is missing."""
    origin: np.ndarray | None = None
    """(count, m): where the zero of the original data lies."""
    terms: Unmodelled | None = None
    """Further regressors of every fit."""
    gaps: bool = False
    """Whether NaN marks omitted values of the series and terms, the same in every data set."""
    _fits: dict[int, LaneVar] = field(default_factory=dict, init=False, repr=False)
    projections: dict[Hashable, Projections] = field(default_factory=dict, init=False, repr=False)
    """Coefficients that projections on these series share."""

    @classmethod
    def scaled(
        cls,
        data: np.ndarray,
        intercept: bool = True,
        proxy: np.ndarray | None = None,
        terms: Unmodelled | None = None,
        gaps: bool = False,
    ) -> tuple["Batch", np.ndarray]:
        """Standardise (count, periods, m) data; also returns the (count, m) scales."""
        series, mean, scale = (standardize_known if gaps else standardize)(data, centre=intercept)
        return cls(pack(series), len(data), intercept, proxy, -mean / scale, terms, gaps), scale

    @property
    def periods(self) -> int:
        return self.series.shape[1]

    @cached_property
    def data(self) -> np.ndarray:
        """(count, periods, m)"""
        return unpack(self.series, self.count)

    def var(self, lags: int) -> LaneVar:
        if lags not in self._fits:
            self._fits[lags] = (
                fit_observations(self.data, lags, self.intercept, self.terms, self.complete(lags))
                if self.gaps
                else fit_lanes(self.series, self.count, lags, self.intercept, self.terms)
            )
        return self._fits[lags]

    def complete(self, lags: int) -> np.ndarray:
        """The periods in which a VAR with so many lags uses no omitted value."""
        used = [lag_matrix(self.data[0], lags), self.data[0, lags:]]
        used += [] if self.terms is None else [self.terms.values[0, lags:]]
        return lags + np.flatnonzero(~np.isnan(np.hstack(used)).any(axis=1))

    @cached_property
    def with_terms(self) -> np.ndarray:
        """`series`, followed by a column for each term."""
        if self.terms is None:
            return self.series
        return with_columns(self.series, self.terms.scaled(self.intercept))

    def regressors(self, lags: int, current: int, horizon: int) -> int:
        """How many `project` has at a horizon, with so many columns of w[t]."""
        terms = 0 if self.terms is None else self.terms.count(slice(lags, self.periods - horizon))
        return self.intercept + lags * self.series.shape[2] + current + terms

    def project(
        self,
        lags: int,
        contrast: np.ndarray,
        horizons: Sequence[int],
        outcomes: Sequence[int],
        keep: Keep = "nothing",
        shock: int = -1,
    ) -> Projections:
        """`project_layout` on all lags of all series, the terms at t and the first of w[t].

        `contrast`, (batch, width), combines the coefficients of those last, of which the one in
        place `shock` is required.
        """
        series, width = self.with_terms, contrast.shape[1]
        m, stride = self.series.shape[2], series.shape[2]
        lagged = [column - lag * stride for lag in range(1, lags + 1) for column in range(m)]
        offsets = np.array([*lagged, *range(m, stride), *range(width)], np.int64)
        required, var_lags = np.array([shock % width]), lags if m == stride else -1
        layout = ProjectionLayout(offsets, self.intercept, lags, self.periods, required, var_lags)
        levels = [Outcome(column) for column in outcomes]
        return project_layout(series, layout, contrast[:, None], horizons, levels, keep)

    def take(self, positions: np.ndarray) -> "Batch":
        proxy, origin = (None if a is None else a[positions] for a in (self.proxy, self.origin))
        series, terms = pack(self.data[positions]), self.terms and self.terms.take(positions)
        return Batch(series, len(positions), self.intercept, proxy, origin, terms, self.gaps)


def with_columns(series: np.ndarray, further: np.ndarray) -> np.ndarray:
    """Series in lanes, followed by the columns of a (batch or 1, periods, k) array."""
    groups, periods, m, _ = series.shape
    out = empty_lanes(groups, periods, m + further.shape[2])
    out[:, :, :m], out[:, :, m:] = series, pack(further)
    return out
