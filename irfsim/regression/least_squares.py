"""Least squares for any design, on a batch in lanes."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from irfsim.kernels.lanes import empty_lanes, unpack
from irfsim.kernels.projection.products import regressor_offsets
from irfsim.kernels.projection.regression import (
    Divisor,
    Keep,
    ProjectionLayout,
    Projections,
    project_layout,
)
from irfsim.kernels.var.unmodelled import Unmodelled
from irfsim.regression.design import Design, Outcome, Term, outcomes_at, values_of
from irfsim.regression.gaps import project_observations


@dataclass(frozen=True)
class LeastSquares:
    """A design on (groups, periods, columns, LANES) series of about unit scale."""

    series: np.ndarray
    count: int
    design: Design
    span: range
    """The dates t that may be rows, if their lags and leads exist."""
    terms: Unmodelled | None = None
    """Those among the controls, whose pulses count as regressors only within the rows."""
    known: dict[Hashable, Projections] = field(default_factory=dict)
    """Coefficients that were already computed from these series."""
    complete: np.ndarray | None = None
    """(periods,), if the series have gaps: where a date may be a row. It is one at each horizon at
    which its outcomes are not NaN."""

    @cached_property
    def first(self) -> int:
        return max(self.span.start, self.design.first)

    def stop(self, horizon: int) -> int:
        return min(self.span.stop, self.series.shape[1] - horizon)

    def dates(self, horizon: int) -> slice | np.ndarray:
        """The periods t of the observations at a horizon."""
        stop = self.stop(max(horizon, self.design.held))
        if self.complete is None:
            return slice(self.first, stop)
        outcomes = outcomes_at(self.series[0, :, :, 0], self.design.outcomes, horizon)
        present = self.complete & ~np.isnan(outcomes).any(axis=1)
        return self.first + np.flatnonzero(present[self.first : stop])

    def rows(self, horizon: int) -> int:
        dates = self.dates(horizon)
        return dates.stop - dates.start if isinstance(dates, slice) else len(dates)

    def explaining(self, *outcomes: Outcome) -> "LeastSquares":
        """The regressions of other outcomes on the same regressors."""
        design = replace(self.design, outcomes=outcomes)
        return replace(self, design=design, span=range(self.first, self.span.stop))

    def regressors(self, horizon: int) -> int:
        if self.terms is None:
            return self.design.size
        return self.design.size - self.terms.size + self.terms.count(self.dates(horizon))

    def inflation(self, horizon: int, excluded: int = 0) -> float:
        """rows / (rows - regressors), if so many of those are excluded instruments."""
        rows = self.rows(horizon)
        return rows / (rows - self.regressors(horizon) + excluded)

    def fit(
        self,
        horizons: Sequence[int],
        keep: Keep = "nothing",
        outcomes: tuple[Outcome, ...] | None = None,
        divisor: Divisor | None = None,
    ) -> Projections:
        """The regressions of the design's outcomes, or of others. `squares`, and their `divisor`,
        need series without gaps."""
        design, outcomes = self.design, self.design.outcomes if outcomes is None else outcomes
        if self.complete is not None:
            own = self.explaining(*outcomes)
            dates = [own.dates(horizon) for horizon in horizons]
            series = unpack(self.series, self.count)
            return project_observations(series, own.design, horizons, dates, keep)
        key = (design.regressors, len(design.interest), outcomes, self.span, *horizons)
        if keep == "nothing" and key in self.known:
            return self.known[key]
        series, layout = self._laid_out
        width = len(design.interest)
        contrasts = np.eye(width)[None].repeat(self.count, axis=0)
        fit = project_layout(series, layout, contrasts, horizons, outcomes, keep, divisor)
        self.known[key] = Projections(fit.slopes, fit.inverse_gram, np.empty(0))
        return fit

    def net_of_controls(self, column: int) -> np.ndarray:
        """(count, periods): what the controls leave of a series at t; zero outside the rows."""
        design = replace(self.design, outcomes=(Outcome(column),), interest=())
        alone = replace(self, design=design, span=range(self.first, self.span.stop))
        return alone.fit([0], "residuals").by_period[:, 0, 0]

    def controls(self) -> np.ndarray:
        """(count, rows, controls) at horizon 0, without the intercept."""
        values = values_of(unpack(self.series, self.count), self.design.controls)
        return values[:, self.first : self.stop(0)]

    @cached_property
    def _laid_out(self) -> tuple[np.ndarray, ProjectionLayout]:
        """The series with a column for each difference and product, and the regressors in them."""
        periods, m = self.series.shape[1:3]
        derived, offsets, lags = _offsets(self.design.regressors, m)
        whole = self.first == lags and self.span.stop >= periods
        required = np.arange(len(self.design.interest))
        layout = ProjectionLayout(
            offsets,
            self.design.intercept,
            self.first,
            self.span.stop,
            required,
            lags if whole else -1,
        )
        return _widened(self.series, derived), layout


@lru_cache(maxsize=256)
def _offsets(terms: tuple[Term, ...], m: int) -> tuple[tuple[Term, ...], np.ndarray, int]:
    """The terms that need a column, every term's offset, and the order if they are a VAR's."""
    # A difference is lagged like any series. A product is not, since one factor stays at t.
    bases = [term._replace(lag=0) if term.times is None else term for term in terms]
    derived = tuple(dict.fromkeys(b for b in bases if b.differenced or b.times is not None))
    columns = [m + derived.index(base) if base in derived else base.column for base in bases]
    lags = [term.lag - base.lag for term, base in zip(terms, bases, strict=True)]
    offsets = np.array(columns, np.int64) - np.array(lags, np.int64) * (m + len(derived))
    order = max(lags, default=0)
    current = len(terms) - order * m
    plain = not derived and 0 <= current <= m
    plain = plain and np.array_equal(offsets, regressor_offsets(m, order, current))
    return derived, offsets, order if plain else -1


def _widened(series: np.ndarray, derived: tuple[Term, ...]) -> np.ndarray:
    if not derived:
        return series
    groups, periods, m, _ = series.shape
    wide = empty_lanes(groups, periods, m + len(derived))
    wide[:, :, :m] = series
    for place, term in enumerate(derived, start=m):
        values = series[:, term.differenced : periods - term.lag, term.column]
        if term.differenced:
            values = values - series[:, : periods - term.depth, term.column]
        factor = 1.0 if term.times is None else series[:, term.depth :, term.times]
        wide[:, : term.depth, place] = 0.0
        np.multiply(values, factor, out=wide[:, term.depth :, place])
    return wide
