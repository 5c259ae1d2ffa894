"""Fitted projections of the whole vector: reduced-form responses times a VAR's impact vector."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from irfsim.core.estimates import Status, status_where
from irfsim.core.fit import HasInnovations, Influence
from irfsim.core.problem import Problem
from irfsim.core.reduced_form import ReducedForm
from irfsim.estimators.lagged import LaggedEstimator, LaggedFit
from irfsim.identification.impact import Impact
from irfsim.intervals.tuples import ImpactSampler, TupleModel, VectorProjectionFit
from irfsim.kernels.inference.long_run_variance import bartlett_sum
from irfsim.kernels.projection.regression import Keep, Projections
from irfsim.kernels.var.lag_order import projection_order
from irfsim.quantities.scored import Scored
from irfsim.regression.instruments import projected_first_stage


@dataclass(frozen=True)
class _Layout:
    """The regressions that a problem needs."""

    problem: Problem

    @cached_property
    def horizons(self) -> list[int]:
        return sorted({0, *self.problem.needed_horizons})

    @cached_property
    def outcomes(self) -> list[int]:
        """The responses, and under the `unit` scale the impulse after them."""
        problem = self.problem
        return [*problem.responses, *[problem.impulse] * (problem.scale == "unit")]

    def report(self, found: Scored) -> Scored:
        problem = self.problem
        if problem.scale == "unit":
            at = self.horizons.index(problem.lead)
            divisor = found.part(slice(at, at + 1), slice(-1, None))
            found = found.part(slice(None), slice(-1)) / divisor
        return found.reported(problem, self.horizons)

    def responses(self, later: np.ndarray, impact: np.ndarray) -> np.ndarray:
        """(batch, horizons after 0, outcomes, m), (batch, m) -> (batch, responses, kept ones)"""
        count, steps, outcomes, m = later.shape
        flat = later.reshape(count, steps * outcomes, m) @ impact[:, :, None]
        paths = np.hstack([impact[:, None, self.outcomes], flat.reshape(count, steps, outcomes)])
        return np.swapaxes(self.report(Scored(paths)).value, 1, 2)


@dataclass
class JordaFit(LaggedFit[LaggedEstimator], VectorProjectionFit, HasInnovations):
    _slopes: np.ndarray | None = field(default=None, init=False)

    @cached_property
    def layout(self) -> _Layout:
        return _Layout(self.problem)

    @cached_property
    def impact(self) -> Impact:
        var, scheme = self.batch.var(self.lags), self.estimator.scheme(self.problem)
        vector = scheme.impact(
            ReducedForm(var.slopes, var.covariance_root, self.scale), self.problem
        )
        return Impact(scheme, var, self.problem, vector)

    @cached_property
    def orders(self) -> np.ndarray:
        """(batch, horizons): a criterion chooses the order of each horizon by itself."""
        options, horizons = self.estimator, self.layout.horizons
        orders = np.full((self.batch.count, len(horizons)), self.lags)
        for place, h in enumerate(horizons):
            if h > 1 and not isinstance(options.lags, int):
                assert options.lags != "aic_adjusted"
                orders[:, place] = projection_order(self.batch, h, options.max_lags, options.lags)
        return orders

    @property
    def rows(self) -> np.ndarray:
        return self.batch.periods + 1 - self.orders - self.layout.horizons

    @property
    def regressors(self) -> np.ndarray:
        """(batch, horizons). On impact they are the VAR's."""
        counts, m = np.empty_like(self.orders), len(self.problem.names)
        for order in np.unique(self.orders).tolist():
            each = [self.batch.regressors(order - 1, m, h) for h in self.layout.horizons]
            np.copyto(counts, each, where=self.orders == order)
        counts[:, 0] = self.impact.fit.rows - self.impact.fit.degrees_of_freedom
        return counts

    @property
    def slopes(self) -> np.ndarray:
        """(batch, horizons, outcomes, m)"""
        return self._project("nothing").slopes if self._slopes is None else self._slopes

    @cached_property
    def value(self) -> np.ndarray:
        return self.layout.responses(self.slopes[:, 1:], self.impact.vector) * self.units

    def status(self) -> np.ndarray:
        lost = self.impact.fit.collinear | ~self.impact.vector.any(axis=1)
        return status_where(np.isnan(self.value) | lost[:, None, None], Status.SINGULAR)

    def diagnostics(self) -> dict[str, np.ndarray]:
        found = {}
        if self.problem.instrumented:
            found = projected_first_stage(self.batch, self.problem, self.lags)
        if not isinstance(self.estimator.lags, int):
            found["lags"] = np.full((self.batch.count, self.problem.horizon + 1), np.nan)
            found["lags"][:, self.layout.horizons] = self.orders
        return found

    def influence(self) -> Iterator[Influence]:
        problem, layout, impact = self.problem, self.layout, self.impact
        fit = self._project("scores")
        scores = fit.by_period
        for place in range(len(layout.horizons)):
            gradient = np.ascontiguousarray(fit.slopes[:, place])
            scores[:, place, :, self.lags :] += impact.scores(gradient)
        found = layout.report(Scored(np.vecdot(fit.slopes, impact.vector[:, None, None]), scores))
        assert found.scores is not None
        inflation = self.rows / (self.rows - self.regressors)
        for kept, h in enumerate(problem.horizons):
            yield Influence(
                self.value[:, :, kept],
                found.scores[:, kept],
                self.units[:, :, 0],
                inflation[:, layout.horizons.index(h), None],
                max(h, problem.lead),
            )

    def innovations(self) -> np.ndarray:
        return self.impact.fit.shocks

    def equation_11(self) -> np.ndarray:
        problem, impact, rows = self.problem, self.impact, self.rows
        fit = self._project("residuals")
        count, errors = len(problem.responses), []
        for h in problem.horizons:
            place = self.layout.horizons.index(h)
            long_run = bartlett_sum(fit.by_period[:, place, :count], h) / rows[:, place, None]
            gradient, divisor = fit.slopes[:, place, :count].copy(), np.ones(1)
            if problem.scale == "unit":
                divisor = impact.vector[:, problem.impulse, None]
                response = np.vecdot(gradient, impact.vector[:, None])
                gradient[:, :, problem.impulse] -= response / divisor
            from_impact = np.square(impact.normal_scores(gradient)).sum(axis=2)
            variance = fit.inverse_gram[:, place, 0] * long_run + from_impact
            errors.append(np.sqrt(variance) / np.abs(divisor))
        return np.stack(errors, axis=2) * self.units

    def tuples(self, item: int) -> tuple[TupleModel, np.ndarray, ImpactSampler]:
        batch, layout, shock, var = self.batch, self.layout, self.problem.shock, self.impact.fit
        horizons, outcomes = np.array(layout.horizons)[1:], np.array(layout.outcomes)
        orders = self.orders[item, 1:]
        model = TupleModel(batch.data[item], horizons, orders, outcomes, shock, batch.intercept)
        return (
            model,
            self.slopes[item, 1:],
            ImpactSampler(var.covariance_root[item], var.rows, shock),
        )

    def value_at(self, item: int, slopes: np.ndarray, impact: np.ndarray) -> np.ndarray:
        return self.layout.responses(slopes, impact) * self.units[item]

    def description(self) -> dict[str, str]:
        rows = f"{self.impact.fit.rows} in the VAR"
        if self.problem.horizon:
            rows += f", and {self.rows[0, -1]} at horizon {self.problem.horizon}"
        return {"Series": ", ".join(self.problem.names)} | super().description() | {"Rows": rows}

    def _project(self, keep: Keep) -> Projections:
        """Each item's regressions at its own orders."""
        batch, layout, orders, impact = self.batch, self.layout, self.orders, self.impact.vector
        shape, m = (*orders.shape, len(layout.outcomes)), impact.shape[1]
        periods = 0 if keep == "nothing" else batch.periods
        found = Projections(
            np.zeros((*shape, m)), np.zeros((*shape[:2], 1, 1)), np.zeros((*shape, periods))
        )
        found.slopes[:, 0] = np.eye(m)[layout.outcomes]
        later, horizons = orders[:, 1:], np.array(layout.horizons[1:])
        for order in np.unique(later).tolist():
            used = np.flatnonzero((later == order).any(axis=0))
            ahead = horizons[used].tolist()
            fit = batch.project(order - 1, impact, ahead, layout.outcomes, keep, self.problem.shock)
            items, places = np.nonzero(later[:, used] == order)
            for name in ("slopes", "inverse_gram", "by_period"):
                getattr(found, name)[items, 1 + used[places]] = getattr(fit, name)[items, places]
        self._slopes = found.slopes
        return found
