"""Local projections on the whole vector of variables, identified by a VAR."""

from dataclasses import dataclass, replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.estimates import Estimates, Status, status_where
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.core.target import Identification
from irfsim.errors import OptionError
from irfsim.estimators.least_squares.base import LaggedEstimator, bootstrapped, first_stage
from irfsim.intervals.bootstrap import Bootstrapped, Statistic
from irfsim.intervals.delta import Impact
from irfsim.intervals.robust import NeweyWest
from irfsim.intervals.scores import Scored
from irfsim.intervals.tuples import ImpactSampler, KilianKim, TupleBootstrap, TupleModel
from irfsim.kernels.batch import Batch
from irfsim.kernels.inference.long_run_variance import bartlett_sum
from irfsim.kernels.projection.regression import Keep, Projections, project
from irfsim.kernels.var.lag_order import projection_order

JordaInterval = Annotated[KilianKim | NeweyWest | TupleBootstrap, Field(discriminator="kind")]


@dataclass(frozen=True)
class _Layout:
    """The regressions that a problem needs."""

    problem: Problem

    @property
    def horizons(self) -> list[int]:
        return sorted({0, *self.problem.needed_horizons})

    @property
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

    def responses(self, slopes: np.ndarray, impact: np.ndarray) -> np.ndarray:
        """(batch, horizons, outcomes, m) and (batch, m) -> (batch, responses, kept horizons)"""
        flat = slopes.reshape(len(slopes), -1, slopes.shape[3]) @ impact[:, :, None]
        return np.swapaxes(self.report(Scored(flat.reshape(slopes.shape[:3]))).value, 1, 2)


@ESTIMATORS.register
class JordaLP(LaggedEstimator):
    """Jordà's (2005) local projection: reduced-form responses times a VAR's Cholesky factor.

    w[t+h] is regressed on w[t], ..., w[t-lags+1], and the coefficients on w[t] multiply the impact
    vector of a VAR with as many lags. A criterion chooses the order of the VAR, and that of each
    horizon, separately. This is the form that Kilian and Kim (2011) study.
    """

    identifications: ClassVar[tuple[Identification, ...]] = ("observed", "recursive", "instrument")

    kind: Literal["jorda_lp"] = "jorda_lp"
    instrument: Literal["internal"] = "internal"
    """An instrument is always the first variable of the system."""
    interval: JordaInterval | None = None
    """The confidence interval, if any: `kilian_kim`, `newey_west` or `bootstrap`."""

    def check(self, problem: Problem) -> None:
        super().check(problem)
        lead = problem.lead and (self.scale or problem.scale) == "unit"
        if isinstance(self.interval, KilianKim) and (lead or any(problem.cumulate)):
            raise OptionError(
                "interval",
                "'kilian_kim' has no covariance between horizons, which `cumulate` and `lead` "
                "need. Use `newey_west` or `bootstrap`.",
            )

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        return self.shortage(problem, periods, self.most_lags, max(problem.horizon - 1, 0))

    def seconds(self, problem: Problem, periods: int) -> float:
        width, horizons = (
            1 + self.system_size(problem) * self.most_lags,
            len(problem.needed_horizons),
        )
        work = periods * width * len(problem.responses) + width**3 / 6
        draws = 3
        if isinstance(self.interval, TupleBootstrap):
            draws = self.interval.draws + self.interval.bias_draws
        return 1e-4 + horizons * (1e-9 * periods * width**2 + draws * (1e-7 + 1e-10 * work))

    def footprint(self, problem: Problem, periods: int) -> int:
        width = self.system_size(problem) * (self.most_lags + 1)
        return super().footprint(problem, periods) + 2 * periods * width

    def fit_order(self, batch: Batch, problem: Problem, lags: int, streams: Streams) -> Estimates:
        layout, var, interval = _Layout(problem), batch.var(lags), self.interval
        impact = Impact(var, problem, np.ascontiguousarray(var.root[:, :, problem.shock]))
        orders = np.full((batch.count, len(layout.horizons)), lags)
        diagnostics = first_stage(batch, problem, lags)
        if not isinstance(self.lags, int):
            for place, h in enumerate(layout.horizons):
                if h > 1:
                    orders[:, place] = projection_order(
                        batch.data, h, self.max_lags, self.lags, self.intercept
                    )
            diagnostics["lags"] = np.full((batch.count, problem.horizon + 1), np.nan)
            diagnostics["lags"][:, layout.horizons] = orders
        fit = self._project(batch, layout, orders, impact.vector)
        estimate = layout.responses(fit.slopes, impact.vector)
        singular = np.isnan(estimate) | (var.collinear | ~impact.vector.any(axis=1))[:, None, None]
        result = Estimates(
            estimate, None, None, status_where(singular, Status.SINGULAR), diagnostics
        )
        if interval is None:
            return result
        if isinstance(interval, TupleBootstrap):
            return _bootstrap(interval, result, batch, layout, orders, fit.slopes, impact, streams)
        rows = batch.periods + 1 - orders - layout.horizons
        if isinstance(interval, KilianKim):
            error = _equation_11(layout, fit, impact, rows)
        else:
            regressors = self.intercept + orders * batch.series.shape[2]
            error = _sandwich(interval, layout, fit, impact, rows, regressors)
        lower, upper = interval.normal_bounds(estimate, error)
        return replace(result, lower=lower, upper=upper)

    def _project(
        self, batch: Batch, layout: _Layout, orders: np.ndarray, impact: np.ndarray
    ) -> Projections:
        """Each item's regressions at its own (batch, horizons) orders."""
        keeps: dict[type, Keep] = {KilianKim: "residuals", NeweyWest: "scores"}
        keep = keeps.get(type(self.interval), "nothing")
        shape, m = (*orders.shape, len(layout.outcomes)), impact.shape[1]
        periods = 0 if keep == "nothing" else batch.periods
        found = Projections(np.zeros((*shape, m)), np.zeros(shape[:2]), np.zeros((*shape, periods)))
        found.slopes[:, 0] = np.eye(m)[layout.outcomes]
        later, horizons = orders[:, 1:], np.array(layout.horizons[1:])
        for order in np.unique(later).tolist():
            used = np.flatnonzero((later == order).any(axis=0))
            fit = project(
                batch.series,
                order - 1,
                impact,
                horizons[used].tolist(),
                layout.outcomes,
                self.intercept,
                keep,
                layout.problem.shock,
            )
            items, places = np.nonzero(later[:, used] == order)
            for name in ("slopes", "leverage", "by_period"):
                getattr(found, name)[items, 1 + used[places]] = getattr(fit, name)[items, places]
        return found


def _equation_11(layout: _Layout, fit: Projections, impact: Impact, rows: np.ndarray) -> np.ndarray:
    problem, count = layout.problem, len(layout.problem.responses)
    errors = []
    for h in problem.horizons:
        place = layout.horizons.index(h)
        long_run = bartlett_sum(fit.by_period[:, place, :count], h) / rows[:, place, None]
        gradient, divisor = fit.slopes[:, place, :count].copy(), np.ones(1)
        if problem.scale == "unit":
            divisor = impact.vector[:, problem.impulse, None]
            gradient[:, :, problem.impulse] -= np.vecdot(gradient, impact.vector[:, None]) / divisor
        variance = fit.leverage[:, place, None] * long_run + impact.normal_variance(gradient)
        errors.append(np.sqrt(variance) / np.abs(divisor))
    return np.stack(errors, axis=2)


def _sandwich(
    interval: NeweyWest,
    layout: _Layout,
    fit: Projections,
    impact: Impact,
    rows: np.ndarray,
    regressors: np.ndarray,
) -> np.ndarray:
    problem, scores = layout.problem, fit.by_period
    for place in range(len(layout.horizons)):
        gradient = np.ascontiguousarray(fit.slopes[:, place])
        scores[:, place, :, impact.fit.lags :] += impact.scores(gradient)
    found = layout.report(Scored(np.vecdot(fit.slopes, impact.vector[:, None, None]), scores))
    assert found.scores is not None
    errors = []
    for kept, h in enumerate(problem.horizons):
        at = (slice(None), layout.horizons.index(h), None)
        reach = max(h, problem.lead)
        errors.append(
            interval.standard_error(found.scores[:, kept], reach, regressors[at], rows[at])
        )
    return np.stack(errors, axis=2)


def _bootstrap(
    interval: TupleBootstrap,
    result: Estimates,
    batch: Batch,
    layout: _Layout,
    orders: np.ndarray,
    slopes: np.ndarray,
    impact: Impact,
    streams: Streams,
) -> Estimates:
    shock, redrawn = layout.problem.shock, np.full(batch.count, np.nan)
    horizons, outcomes = np.array(layout.horizons)[1:], np.array(layout.outcomes)

    def run(item: int, generator: np.random.Generator) -> Bootstrapped:
        data = batch.data[item]
        model = TupleModel(data, horizons, orders[item, 1:], outcomes, shock, batch.intercept)
        sampler = ImpactSampler(impact.fit.root[item], impact.fit.rows, shock)
        bias = interval.bias(model, generator, slopes[item, 1:])

        def statistic(drawn: np.ndarray) -> Statistic:
            every = np.empty((len(drawn), *slopes.shape[1:]))
            every[:, 0], every[:, 1:] = slopes[item, 0], drawn - bias
            return Statistic(layout.responses(every, sampler.draw(generator, len(drawn))))

        found = interval.run(model, statistic, generator, Statistic(result.estimate[item]))
        redrawn[item] = sampler.redrawn
        return found

    bounded = bootstrapped(result, streams, run)
    return replace(bounded, diagnostics={**bounded.diagnostics, "redrawn_covariances": redrawn})
