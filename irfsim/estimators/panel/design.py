"""The columns of a panel projection, laid out once for all horizons."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.kernels.lanes import LANES
from irfsim.regression.design import Term, lags_of, values_of
from irfsim.regression.panel.effects import Rows
from irfsim.regression.panel.least_squares import Layout

if TYPE_CHECKING:
    from irfsim.estimators.panel.lp import PanelLP


def is_instrumented(problem: Problem) -> bool:
    """Whether the regressor is another series than the shock's column at t."""
    ratio = problem.quantity == "multiplier" or problem.lead > 0
    return ratio or problem.identification == "instrument"


class PanelDesign:
    """Data sets with the same missing values. Leads and lags go by period, since rows are dated.

    Series are (batch, units, periods); `values` is (batch, columns, periods, padded units), with
    zeros for missing values. Its last columns are rewritten for each regression.
    """

    def __init__(self, options: "PanelLP", samples: Samples, problem: Problem) -> None:
        self.options, self.problem, self.samples = options, problem, samples
        self.exposure = None
        if options.exposure is not None:
            self.exposure = samples.series(problem, options.exposure)
        state, self.regimes = problem.state, 1 if problem.state is None else 2
        self.weight = None
        if state is not None and state.variable is not None:
            self.weight = state.weight(samples.series(problem, state.variable))
        controls = self._controls()
        shocks = problem.instruments or (problem.shock,)
        instruments = [part for c in shocks for part in self._by_regime(self._term(Term(c)))]
        self.terms = [term for term, _ in controls]
        self.instruments = len(instruments)
        self.instrumented = self.regimes * is_instrumented(problem)
        count, units, periods, _ = samples.data.shape
        columns = [*(column for _, column in controls), *instruments]
        size = len(columns) + self.instrumented + 1
        self.values = np.empty((count, size, periods, units + -units % LANES))
        self.values[..., units:] = 0
        self._present = np.zeros(self.values.shape[1:], bool)
        for place, column in enumerate(columns):
            self._put(place, column)

    def regression(self, response: int, horizon: int) -> Layout:
        """Write the outcome and any instrumented regressors, and say which columns are used."""
        problem, periods = self.problem, self.samples.periods
        multiplier = problem.quantity == "multiplier"
        summed = multiplier or problem.cumulate[response]
        first = len(self.terms) + self.instruments
        if self.instrumented:
            leads = range(horizon + 1) if multiplier else range(problem.lead, problem.lead + 1)
            impulse = self._exposed(self._ahead(problem.impulse, leads))
            for place, column in enumerate(self._by_regime(impulse)):
                self._put(first + place, column)
        leads = range(0 if summed else horizon, horizon + 1)
        self._put(-1, self._ahead(problem.responses[response], leads))
        lags, shock_lags = self.options.lag_counts(periods, horizon)
        controls = [
            place
            for place, term in enumerate(self.terms)
            if term is None or term.lag <= (shock_lags if self._is_shock(term.column) else lags)
        ]
        columns = np.array([*controls, *range(len(self.terms), self.values.shape[1])])
        return Layout(columns, len(controls), self.instruments, self.instrumented)

    def rows(self, layout: Layout) -> Rows:
        complete = self._present[layout.columns].all(axis=0)
        return Rows.without_singletons(complete, self.options.effects == "both")

    def regime_rows(self, rows: Rows) -> np.ndarray:
        """(batch, 2): the rows in each regime. A smooth state counts by its weights."""
        shocks = self.values[:, len(self.terms) :][:, :2]
        if self.weight is not None:
            high = (np.nan_to_num(self.padded(self.weight)) * rows.used).sum(axis=(1, 2))
        else:
            high = np.count_nonzero((shocks[:, 1] != 0) & rows.used, axis=(1, 2))
        return np.stack([rows.count - high, high], axis=1)

    def padded(self, series: np.ndarray) -> np.ndarray:
        out = np.zeros((len(series), *self.values.shape[2:]))
        out[..., : series.shape[1]] = series.mT
        return out

    def _controls(self) -> list[tuple[Term | None, np.ndarray]]:
        options, problem, periods = self.options, self.problem, self.samples.periods
        counts = [options.lag_counts(periods, h) for h in problem.horizons]
        lags, shock_lags = np.max(counts, axis=0).tolist()
        shocks = [c for c in range(len(problem.names)) if self._is_shock(c)]
        others = [c for c in range(len(problem.names)) if c not in shocks]
        terms = [*lags_of(range(problem.shock), 0, 0), *lags_of(shocks, 1, shock_lags)]
        terms += [t._replace(differenced=options.form == "long") for t in lags_of(others, 1, lags)]
        controls: list[tuple[Term | None, np.ndarray]] = [(t, self._term(t)) for t in terms]
        if self.weight is not None:
            if options.interact == "all":
                controls = [(t, part) for t, column in controls for part in self._by_regime(column)]
            controls.append((None, self.weight))
        unmodelled = options.term_values(self.samples, problem)
        shape = self.samples.data.shape[:-1]
        return controls + [
            (None, np.broadcast_to(c, shape)) for c in np.moveaxis(unmodelled, -1, 0)
        ]

    def _is_shock(self, column: int) -> bool:
        problem = self.problem
        return column < problem.externals or column == problem.shock

    def _term(self, term: Term) -> np.ndarray:
        data = self.samples.data
        if self.exposure is not None and (
            self._is_shock(term.column) or term.column == self.problem.impulse
        ):
            data, term = self._exposed(data[..., term.column])[..., None], term._replace(column=0)
        return values_of(data, [term])[..., 0] if term.depth else data[..., term.column]

    def _exposed(self, series: np.ndarray) -> np.ndarray:
        return series if self.exposure is None else series * self.exposure

    def _by_regime(self, series: np.ndarray) -> Sequence[np.ndarray]:
        if self.weight is not None:
            return series * (1 - self.weight), series * self.weight
        return [series] if self.problem.state is None else self.problem.state.split(series)

    def _ahead(self, column: int, leads: range) -> np.ndarray:
        """The sum over `leads`, perhaps of changes since t - 1. It ends when the last lead does."""
        series = self.samples.data[..., column]
        length = max(series.shape[-1] - leads[-1], 0)
        total = series[..., leads[0] : leads[0] + length]
        for lead in leads[1:]:
            total = total + series[..., lead : lead + length]
        if self.options.form == "long":
            before = values_of(self.samples.data, [Term(column, 1)])[..., :length, 0]
            total = total - len(leads) * before
        return total

    def _put(self, place: int, series: np.ndarray) -> None:
        _, units, periods = series.shape
        column, present = self.values[:, place], self._present[place]
        column[:, :periods, :units], column[:, periods:] = series.mT, 0
        present[:periods, :units], present[periods:] = ~np.isnan(series[0].T), False
        if not present[:periods, :units].all():
            np.copyto(column, 0, where=~present)
