"""The two-stage projection without possible controls, which a whole batch can fit at once."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from irfsim.core.composite import PiecewiseFit
from irfsim.core.estimates import Estimates
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.fit import Fit, HasInnovations, Influence
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.estimators.lagged import piece_size
from irfsim.estimators.many_controls.base import ChosenSubsets, TwoStageLP
from irfsim.estimators.many_controls.fit import TwoStageFit, in_words, make_exact
from irfsim.estimators.many_controls.stages import StageLayout, Stages
from irfsim.estimators.sieve import SieveFit
from irfsim.estimators.terms import unmodelled
from irfsim.intervals.averaged import AveragedRegressions, HasRegressions
from irfsim.kernels.algebra.solving import solve_each
from irfsim.kernels.batch import Batch
from irfsim.kernels.lanes import unpack
from irfsim.kernels.projection.regression import Projections
from irfsim.kernels.var.unmodelled import Unmodelled
from irfsim.quantities.scored import Scored
from irfsim.regression.design import Design, Outcome, Term, lags_of
from irfsim.regression.innovations import var_innovations
from irfsim.regression.instruments import first_stage_statistics
from irfsim.regression.least_squares import LeastSquares

_DELICATE = 1e-7
"""Cross-products lose too many digits when the others leave less than this of a regressor."""


@ESTIMATORS.register
class BaseLP(TwoStageLP):
    """Local projection on the essential controls alone, under any identification.

    The benchmark of Dinh, Nibbering and Wong (2024). Under `instrument` the first stage is fitted
    once, on the longest sample, and serves every horizon. Under `long_run` the regressor is the
    forecast of the impulse variable's sum up to `long_run_horizon` (Plagborg-Møller and Wolf,
    2021).
    """

    kind: Literal["base_lp"] = "base_lp"

    def choose(self, stages: Stages, generator: np.random.Generator) -> ChosenSubsets:
        return ChosenSubsets.single(np.arange(0))

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        layout, count = self.layout(problem), len(samples)
        used = self.without_controls(samples, problem)
        held = samples.periods * (len(problem.names) + len(problem.responses) + layout.terms)
        scores = 4 * samples.periods * len(layout.horizons) * (len(problem.names) + 1)

        def build(items: np.ndarray) -> Fit:
            part = used if len(items) == count else used.take(items)
            return BaseFit(self, part, self.own_problem(problem), layout)

        most = piece_size(held + layout.regressors**2), piece_size(held + scores)
        return PiecewiseFit(problem, [np.arange(count)], build, *most)


@dataclass
class BaseFit(SieveFit, HasRegressions, HasInnovations):
    """With q the first stage's coefficients on the instruments, p an outcome's and W their
    cross-products net of the controls, a slope is q'Wp / q'Wq. Only `long_run` has more than one
    instrument, the current variables; otherwise q is 1.
    """

    estimator: BaseLP
    layout: StageLayout

    @cached_property
    def scaled(self) -> tuple[Batch, np.ndarray]:
        terms = unmodelled(self.estimator, self.samples, self.problem)
        return Batch.scaled(self.samples.data, terms=terms)

    @property
    def terms(self) -> Unmodelled | None:
        return self.scaled[0].terms

    @cached_property
    def second_stage(self) -> LeastSquares:
        problem, layout, batch = self.problem, self.layout, self.scaled[0]
        outcomes = map(Outcome, (*problem.responses, problem.impulse), (*problem.cumulate, False))
        current = layout.essential if self._long_run else [problem.shock]
        controls = lags_of(layout.essential, 1, layout.lags)
        controls += lags_of(layout.current, 0, 0) + self._term_columns
        design = Design(tuple(outcomes), lags_of(current, 0, 0), controls)
        span = range(batch.periods - layout.reach)
        return LeastSquares(batch.with_terms, batch.count, design, span, self.terms)

    @cached_property
    def first_stage(self) -> Projections:
        """Of the impulse variable at `lead`, or under `long_run` of its sum."""
        stage = self.second_stage
        if self._long_run and not self.layout.first_stage_lags:
            span = range(stage.first, stage.span.stop)
            design = replace(stage.design, controls=self._term_columns)
            stage = replace(stage, design=design, span=span)
        outcome = Outcome(self.problem.impulse, summed=self._long_run)
        return stage.fit([self.layout.reach], "weights", (outcome,))

    @cached_property
    def point(self) -> Estimates:  # type: ignore[override]
        count, found = len(self.samples), self._responses(scored=False).value
        estimate, status = np.full((count, *self.problem.shape), np.nan), np.zeros(count, np.int8)
        estimate[:, :, self.layout.horizons] = found.mT
        make_exact(self.problem, estimate)
        diagnostics = {"dimension": np.zeros(count)} | self._strength()
        for item in np.flatnonzero(self._pivots[1] | ~np.isfinite(found).all(axis=(1, 2))).tolist():
            careful = self._alone(item).point
            assert careful.status is not None
            estimate[item], status[item] = careful.estimate[0], careful.status[0]
            for name, values in diagnostics.items():
                values[item] = careful.diagnostics.get(name, [np.nan])[0]
        return Estimates(estimate, status=status, diagnostics=diagnostics)

    def influence(self) -> Iterator[Influence]:
        return self.estimator.influence(self.layout, self._responses(scored=True), 0, self.terms)

    def regressions(self) -> Iterator[tuple[tuple[int, int, int], AveragedRegressions]]:
        for item in range(len(self.samples)):
            for (_, row, place), fits in self._alone(item).regressions():
                yield (item, row, place), fits

    def innovations(self) -> np.ndarray:
        return var_innovations(self.samples.data, self.layout.lags, self.terms)

    def description(self) -> dict[str, str]:
        return in_words(self.estimator, self.layout, self.samples.periods)

    @property
    def _long_run(self) -> bool:
        return self.problem.identification == "long_run"

    @property
    def _term_columns(self) -> tuple[Term, ...]:
        m = len(self.problem.names)
        return lags_of(range(m, m + self.layout.terms), 0, 0)

    def _alone(self, item: int) -> TwoStageFit:
        """By orthogonal bases, as for the other kinds: slower, but it keeps more digits."""
        batch, scale = self.scaled
        terms = self.terms and self.terms.take(slice(item, item + 1))
        stages = Stages(self.layout, batch.data[item], scale[item], [], terms)
        unused = Streams(0, [item])
        return TwoStageFit(self.estimator, self.samples, self.problem, item, stages, unused)

    @cached_property
    def _pivots(self) -> tuple[np.ndarray, np.ndarray]:
        """The rows less the rank of the controls, and which data sets are delicate."""
        batch, stage = self.scaled[0], self.second_stage
        # The VAR's factor is net of the terms, and has no columns for them.
        places = np.arange(stage.design.size - self.layout.terms)
        pivots = unpack(batch.var(self.layout.lags).lower[:, places, places], batch.count)
        # The lags of an observed shock often have an exact relation with the variables'.
        exact = (pivots == 0) & self.problem.has_external_series
        delicate = (~exact & ~(pivots**2 > _DELICATE * batch.periods)).any(axis=1)
        rank = (pivots[:, : -len(stage.design.interest)] > 0).sum(axis=1)
        return stage.rows(0) - rank - (stage.regressors(0) - len(places)), delicate

    def _strength(self) -> dict[str, np.ndarray]:
        if not self.problem.instrumented:
            return {"first_stage_f": np.full(len(self.samples), np.nan)}
        rows, degrees_of_freedom = self.second_stage.rows(0), self._pivots[0] - 1
        return first_stage_statistics(self.first_stage, rows, degrees_of_freedom)

    def _responses(self, scored: bool) -> Scored:
        problem, scale = self.problem, self.scaled[1]
        fit = self.second_stage.fit(self.layout.horizons, "weights" if scored else "nothing")
        found, inverse_size = (self._forecast if self._long_run else self._shock)(fit, scored)
        units = scale[:, None, [*problem.responses, problem.impulse]]
        if self.estimator.scale_for(problem) == "sd":
            found = found / inverse_size
        elif self._long_run:
            units = units / scale[:, None, [problem.impulse]]
        scores = None if found.scores is None else found.scores * units[..., None]
        return self.estimator.scaled(self.layout, Scored(found.value * units, scores))

    def _shock(self, fit: Projections, scored: bool) -> tuple[Scored, Scored]:
        """The slopes on column `shock`, and one over its size net of the controls."""
        found = Scored(fit.slopes[..., 0], fit.by_period * fit.weights if scored else None)
        weights = fit.weights[:, :1] if scored else None
        return found, self._inverse_size(1 / fit.inverse_gram[:, :1, 0], weights, 0.0)

    def _forecast(self, fit: Projections, scored: bool) -> tuple[Scored, Scored]:
        """The same for the first stage's fitted value."""
        first, p = self.first_stage, fit.slopes
        q, gram = first.slopes, solve_each(fit.inverse_gram, np.eye(p.shape[3]))
        squares = np.vecdot(q @ gram, q)
        a = q @ gram / squares[..., None]
        slopes = np.vecdot(a, p)
        if not scored:
            return Scored(slopes), self._inverse_size(squares[:, :1], None, 0.0)
        left, weights = (p - slopes[..., None] * q) @ gram, a @ fit.weights
        q_scores = first.weights * first.by_period
        by_q = left / squares[..., None] - slopes[..., None] * a
        scores = weights * (fit.by_period + left @ fit.weights) + by_q @ q_scores
        size = self._inverse_size(squares[:, :1], weights[:, :1], a[:, :1] @ q_scores)
        return Scored(slopes, scores), size

    def _inverse_size(
        self, squares: np.ndarray, weights: np.ndarray | None, further: np.ndarray | float
    ) -> Scored:
        """From the regressor's sum of squares and weights, and `further` scores of its log."""
        value, stage = np.sqrt(self._pivots[0][:, None, None] / squares), self.second_stage
        if weights is None:
            return Scored(value)
        shares = np.square(weights) * squares[..., None]
        shares[..., stage.first : stage.stop(0)] -= 1 / stage.rows(0)
        return Scored(value, -value[..., None] * (shares / 2 + further))
