"""The regressions of `lp` on a batch, and the responses that follow, regime by regime."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from irfsim.core.problem import Problem
from irfsim.estimators.lp.data import WholeSample
from irfsim.estimators.lp.specification import Specification
from irfsim.kernels.algebra.solving import solve_each
from irfsim.kernels.batch import Batch, with_columns
from irfsim.kernels.projection.bias import bias_correction_matrix, general_bias_correction
from irfsim.kernels.projection.deviation import inverse_deviation, log_precision_scores
from irfsim.kernels.projection.regression import Divisor, Keep
from irfsim.kernels.var.fit import LaneVar
from irfsim.quantities.scored import Scored
from irfsim.regression.design import Design, Outcome, outcomes_at, values_of
from irfsim.regression.instruments import two_stage
from irfsim.regression.least_squares import LeastSquares


@dataclass(frozen=True)
class Regressions:
    """In standardised units. Whatever differs by regime is a list, of one without a state."""

    options: Specification
    batch: Batch
    problem: Problem
    lags: int
    scale: np.ndarray
    whole: WholeSample | None
    designs: dict[bool, Design]
    """Those already built, with and without the state. A bootstrap's chunks share them."""

    @cached_property
    def linear(self) -> LeastSquares:
        """The regressions without the state."""
        options, batch, whole = self.options, self.batch, self.whole
        problem = self.problem.without_state() if self.problem.state else self.problem
        series = batch.with_terms if whole is None else whole.series(batch, self.scale)
        window = range(batch.periods) if whole is None else whole.window
        span = options.span(self.problem, self.lags, window)
        state = self.problem.state
        if state is not None and state.variable == problem.names[0]:
            span = range(max(span.start, window.start + state.reach), span.stop)
        if options.same_sample:
            stop = series.shape[1] - options.last_horizon(problem)
            span = range(span.start, min(span.stop, stop))
        terms, known = (batch.terms, batch.projections) if whole is None else (whole.terms, {})
        design = self._design(problem)
        complete = self._complete(series[0, :, :, 0], design) if batch.gaps else None
        return LeastSquares(series, batch.count, design, span, terms, known, complete)

    def _complete(self, series: np.ndarray, design: Design) -> np.ndarray:
        """The dates at which the regressors and the state use no omitted value, and under
        `same_sample` no outcome does either."""
        options, problem, whole = self.options, self.problem, self.whole
        used = [values_of(series, design.regressors)]
        if whole is not None and whole.weight is not None:
            used.append(whole.weight[0, :, None])
        if options.same_sample:
            divisor = options.outcome(problem, problem.impulse, problem.lead)
            for horizon in range(options.last_horizon(problem) + 1):
                used.append(outcomes_at(series, (*design.outcomes, divisor), horizon))
        return ~np.isnan(np.hstack(used)).any(axis=1)

    @cached_property
    def least_squares(self) -> LeastSquares:
        problem, linear = self.problem, self.linear
        if problem.state is None:
            return linear
        series = with_columns(linear.series, self.regimes)
        return replace(linear, series=series, design=self._design(problem))

    def _design(self, problem: Problem) -> Design:
        if (key := problem.state is not None) not in self.designs:
            self.designs[key] = self.options.design(problem, self.lags, len(problem.names))
        return self.designs[key]

    @cached_property
    def regimes(self) -> np.ndarray:
        """(batch, periods, 2): the regimes' weights, or the shock's part in each."""
        state, whole, shock = self.problem.state, self.whole, self.problem.shock
        assert state is not None and whole is not None
        if whole.weight is not None:
            return np.stack([1 - whole.weight, whole.weight], axis=2)
        size = self.scale[:, shock, None]
        if self.problem.has_external_series:
            own = np.zeros(whole.data.shape[:2])
            own[:, whole.window] = whole.data[:, whole.window, 0]
        else:
            own = self.linear.net_of_controls(shock) * size
        return np.stack(state.split(own), axis=2) / size[:, :, None]

    @property
    def blocks(self) -> list[slice]:
        """Each regime's places among the regressors of interest."""
        width = len(self.linear.design.interest)
        return [slice(r * width, (r + 1) * width) for r in range(1 + bool(self.problem.state))]

    @cached_property
    def two_stage(self) -> bool:
        return self.options.two_stage(self.problem)

    @cached_property
    def divides(self) -> bool:
        """Whether the coefficient is divided by an estimate from other rows than its own."""
        problem = self.problem
        ratio = problem.scale == "sd" or problem.lead > 0 or problem.impulse != problem.shock
        return ratio and not self.two_stage

    def responses(self, horizons: list[int], scored: bool) -> list[Scored]:
        """Scaled, and not yet cumulated."""
        if self.two_stage:
            fit = self.least_squares.fit(horizons, "weights" if scored else "nothing")
            return [Scored(*two_stage(fit, block)) for block in self.blocks]
        found = self.coefficients(horizons, scored)
        if not self.divides:
            return found
        return [one / other for one, other in zip(found, self.divisors(scored), strict=True)]

    def score_squares(self, horizons: list[int]) -> np.ndarray:
        """(batch, horizons, responses): the sum of squares of the scores of `responses`, which need
        not be stored for it. For one shock, with no state, gaps or correction for bias."""
        if not self.divides:
            return self.least_squares.fit(horizons, "squares").squares
        found = self.divisors(scored=True)[0]
        assert found.scores is not None
        divisor = Divisor(found.value[:, 0, 0], found.scores[:, 0, 0])
        return self.least_squares.fit(horizons, "squares", divisor=divisor).squares / found.value**2

    def coefficients(
        self, horizons: list[int], scored: bool, outcomes: tuple[Outcome, ...] | None = None
    ) -> list[Scored]:
        """Those on a single shock or instrument, with any correction for bias."""
        keep: Keep = "weights" if self.problem.state else "scores"
        fit = self.least_squares.fit(horizons, keep if scored else "nothing", outcomes)
        found = []
        for regime in range(fit.slopes.shape[3]):
            scores = fit.by_period if scored else None
            if scores is not None and keep == "weights":
                weights = fit.weights[:, :, regime, None]
                scores = scores * weights
                if self._splits_a_residual:
                    scores += self._from_the_split(fit.slopes, weights)
            found.append(Scored(np.ascontiguousarray(fit.slopes[..., regime]), scores))
        if self.options.bias_correction and horizons[-1] > 0:
            return [found[0].mixed(self._correction)]
        return found

    def divisors(self, scored: bool) -> list[Scored]:
        """What the scale divides the coefficients by."""
        problem = self.problem
        if problem.scale == "sd":
            return self._inverse_deviations(scored)
        impulse = (self.options.outcome(problem, problem.impulse),)
        if not (problem.lead and self.options.bias_correction):
            return self.coefficients([problem.lead], scored, impulse)
        path = self.coefficients(self.options.fitted_horizons(problem), scored, impulse)[0]
        return [path.part(slice(problem.lead, problem.lead + 1), slice(None))]

    @property
    def _splits_a_residual(self) -> bool:
        problem, state = self.problem, self.problem.state
        recursive = not problem.has_external_series and self.batch.intercept
        return recursive and state is not None and not state.from_history

    def _from_the_split(self, slopes: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The error in a residual's mean moves the kink, by as much as the two slopes differ."""
        second, residuals = self.regimes[:, :, 1] != 0, self.regimes.sum(axis=2)
        moved = np.vecdot(weights, second[:, None, None] * 1.0) * (slopes[..., 1] - slopes[..., 0])
        rows = self.linear.explaining(Outcome(self.problem.shock)).rows(0)
        return moved[..., None] * residuals[:, None, None] / rows

    @cached_property
    def _is_var(self) -> bool:
        """Whether the controls are those of the batch's VAR and the columns ordered first."""
        options = self.options
        special = options.shock_lags is not None or options.contemporaneous or options.given_terms()
        plain = not (special or options.lags_of or options.same_sample)
        return self.whole is None and options.form == "levels" and plain

    @cached_property
    def _correction(self) -> np.ndarray:
        problem, fit = self.problem, self.least_squares
        if self._is_var:
            var = self.batch.var(self.lags + self.options.lag_augmentation)
            return bias_correction_matrix(var, problem.shock, problem.horizon)
        rows = np.array([fit.rows(h) for h in range(problem.horizon + 1)])
        return general_bias_correction(fit.controls(), fit.design.intercept, rows)

    def _inverse_deviations(self, scored: bool) -> list[Scored]:
        """One over the standard deviation of the shock net of the controls, with a VAR's divisor.

        A recursive shock has its own in each regime that the past sets.
        """
        problem, state, shock = self.problem, self.problem.state, self.problem.shock
        if self._is_var:
            var = self.batch.var(self.lags + self.options.lag_augmentation)
            return [_inverse_deviation(var, shock, scored)]
        by_regime = state is not None and state.from_history and not problem.has_external_series
        fit = (self.least_squares if by_regime else self.linear).explaining(Outcome(shock))
        rows, used = fit.rows(0), fit.dates(0)
        current = sum(t.lag == 0 and t.column < len(problem.names) for t in fit.design.controls)
        lost = fit.regressors(0) - len(fit.design.interest) - current
        squares = np.square(fit.net_of_controls(shock)[:, used]) * (rows / (rows - lost))
        shares = np.ones((self.batch.count, 1, rows))
        if by_regime:
            shares = np.ascontiguousarray(self.regimes[:, used].mT)
        weights = solve_each(shares @ shares.mT, shares)
        variances = weights @ squares[:, :, None]
        value, scores = variances**-0.5, np.zeros((*weights.shape[:2], fit.series.shape[1]))
        scores[:, :, used] = weights * (variances.mT @ shares - squares[:, None]) * value**3 / 2
        found = [
            Scored(value[:, regime, None], scores[:, regime, None, None] if scored else None)
            for regime in range(shares.shape[1])
        ]
        return found if by_regime else found * len(self.blocks)


def _inverse_deviation(var: LaneVar, shock: int, scored: bool) -> Scored:
    """From the VAR with the projection's lags, which is usually at hand."""
    value = inverse_deviation(var, shock)[:, None, None]
    if not scored:
        return Scored(value)
    return Scored(value, log_precision_scores(var, shock)[:, None, None] * (value[..., None] / 2))
