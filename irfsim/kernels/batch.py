"""Series in lanes, with the fits that several estimators take from them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from irfsim.kernels.lanes import pack, unpack
from irfsim.kernels.projection.regression import Keep, Projections, project
from irfsim.kernels.var.fit import LaneVar, fit_lanes
from irfsim.kernels.var.lagged import standardize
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
    """Further regressors of `var`. `project` does not take them."""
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
    ) -> tuple["Batch", np.ndarray]:
        """Standardise (count, periods, m) data; also returns the (count, m) scales."""
        series, mean, scale = standardize(data, centre=intercept)
        return cls(pack(series), len(data), intercept, proxy, -mean / scale, terms), scale

    @property
    def periods(self) -> int:
        return self.series.shape[1]

    @cached_property
    def data(self) -> np.ndarray:
        """(count, periods, m)"""
        return unpack(self.series, self.count)

    def var(self, lags: int) -> LaneVar:
        if lags not in self._fits:
            self._fits[lags] = fit_lanes(self.series, self.count, lags, self.intercept, self.terms)
        return self._fits[lags]

    def project(
        self, lags: int, shock: int, horizons: Sequence[int], outcomes: Sequence[int], keep: Keep
    ) -> Projections:
        """The projections on column `shock`, given the columns before it and the lags."""
        contrast = np.zeros((self.count, shock + 1))
        contrast[:, shock] = 1.0
        return project(self.series, lags, contrast, horizons, outcomes, self.intercept, keep)

    def take(self, positions: np.ndarray) -> "Batch":
        proxy, origin = (None if a is None else a[positions] for a in (self.proxy, self.origin))
        series, terms = pack(self.data[positions]), self.terms and self.terms.take(positions)
        return Batch(series, len(positions), self.intercept, proxy, origin, terms)
