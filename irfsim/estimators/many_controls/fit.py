"""One data set's weighted average of two-stage projections."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from irfsim.core.estimates import Estimates, Status
from irfsim.core.fit import HasInnovations, Influence
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.estimators.many_controls.base import ChosenSubsets, TwoStageLP
from irfsim.estimators.many_controls.regressions import (
    Slopes,
    first_stage_f,
    influences,
    project,
    through_first_stage,
)
from irfsim.estimators.many_controls.stages import NoEstimateError, StageLayout, Stages
from irfsim.estimators.sieve import SampleSieve, SieveFit
from irfsim.estimators.terms import terms_in_words
from irfsim.intervals.averaged import AveragedRegressions, HasRegressions
from irfsim.intervals.recursive import SieveBootstrap
from irfsim.quantities.scored import Scored
from irfsim.regression.innovations import var_innovations
from irfsim.regression.words import row_range

_SUBSETS_FOR_F = 24


def _median_f(stages: Stages, choice: ChosenSubsets, slopes: Slopes) -> float:
    """Among a few subsets of the greatest weight: all of them would double the time."""
    few = np.argsort(-choice.weights, kind="stable")[:_SUBSETS_FOR_F]
    lead = stages.layout.horizons.index(stages.layout.problem.lead)
    effects = slopes.values[few, lead, -1] * slopes.shock_sd[few]
    return float(np.median(first_stage_f(stages, choice.subsets[few], effects)))


def make_exact(problem: Problem, estimate: np.ndarray) -> None:
    """In place: the zeros of an ordering, and the one of the unit scale."""
    ones, fixed = _identities(problem)
    np.copyto(estimate, ones, where=fixed & np.isfinite(estimate))


@lru_cache(maxsize=16)
def _identities(problem: Problem) -> tuple[np.ndarray, np.ndarray]:
    return np.array(problem.responses)[:, None] == problem.impulse, problem.fixed()


def in_words(estimator: TwoStageLP, layout: StageLayout, periods: int) -> dict[str, str]:
    problem = layout.problem
    return {
        "Series": ", ".join(problem.names[column] for column in layout.essential),
        "Lags": str(layout.lags),
        **terms_in_words(estimator, problem),
        "Rows": row_range(layout.rows(periods), layout.shortest(periods), problem.horizon),
    }


@dataclass
class TwoStageFit(SieveFit, HasRegressions, HasInnovations):
    estimator: TwoStageLP
    item: int
    """The data set's place in `samples`."""
    stages: Stages
    streams: Streams

    @cached_property
    def choice(self) -> ChosenSubsets:
        if not self.stages.finite:
            raise NoEstimateError(Status.NOT_FINITE)
        return self.estimator.choose(self.stages, self.streams[0])

    @cached_property
    def slopes(self) -> Slopes:
        layout = self.stages.layout
        if layout.regressors + self.choice.subsets.shape[1] >= layout.shortest(self.stages.periods):
            raise NoEstimateError(Status.INFEASIBLE)
        return project(self.stages, self.choice.subsets)

    @cached_property
    def own_gains(self) -> np.ndarray:
        """(regressions,): the part of the scale that each one estimates for itself."""
        if self.problem.instrumented:
            # Two-stage least squares divides the reduced form by the first stage's slope.
            return 1 / self.slopes.values[:, self._place(self.problem.lead), -1]
        sized = self.estimator.scale_for(self.problem) == "sd"
        return self.slopes.shock_sd if sized else np.ones(len(self.choice.subsets))

    @cached_property
    def gains(self) -> np.ndarray:
        """(regressions,): what turns each one's slopes into responses to the target's shock."""
        impulse = self.choice.weights * self.own_gains @ self.slopes.values[:, :, -1]
        place = self.estimator.unit_places(self.stages.layout, impulse[None])
        return self.own_gains if place is None else self.own_gains / impulse[place[0]]

    @cached_property
    def responses(self) -> np.ndarray:
        """(regressions, fitted horizons, rows)"""
        return self.gains[:, None, None] * self.slopes.values[:, :, :-1]

    @cached_property
    def point(self) -> Estimates:  # type: ignore[override]
        problem, status = self.problem, np.zeros(1, np.int8)
        estimate = np.full((1, len(problem.responses), problem.horizon + 1), np.nan)
        dimension, strength = np.full((2, 1), np.nan)
        try:
            dimension[0] = self.choice.subsets.shape[1]
            average = np.tensordot(self.choice.weights, self.responses, 1)
            estimate[0][:, self.stages.layout.horizons] = average.T
            if problem.instrumented:
                strength[0] = _median_f(self.stages, self.choice, self.slopes)
        except NoEstimateError as failure:
            status[0] = failure.status
        make_exact(problem, estimate)
        diagnostics = {"dimension": dimension, "first_stage_f": strength}
        return Estimates(estimate, status=status, diagnostics=diagnostics)

    def regressions(self) -> Iterator[tuple[tuple[int, int, int], AveragedRegressions]]:
        if np.isnan(self.value).all():
            return
        choice, kept, horizons = self.choice, self.problem.horizons, self.stages.layout.horizons
        for place, (unscaled, residuals) in enumerate(influences(self.stages, choice.subsets)):
            influence, h = self.gains[:, None] * unscaled, horizons[place]
            for row in range(len(self.problem.responses) * (h in kept)):
                slopes = self.responses[:, place, row]
                fits = AveragedRegressions(h, choice.weights, slopes, influence, next(residuals))
                yield (0, row, kept.index(h)), fits

    def influence(self) -> Iterator[Influence]:
        layout, periods = self.stages.layout, self.stages.periods
        shape = (1, len(layout.horizons), len(self.problem.responses) + 1)
        found, size = Scored(np.full(shape, np.nan), np.full((*shape, periods), np.nan)), 0
        if not np.isnan(self.value).all():
            found, size = self._average(), self.choice.subsets.shape[1]
        scaled = self.estimator.scaled(layout, found)
        return self.estimator.influence(layout, scaled, size, self.stages.terms)

    def _average(self) -> Scored:
        """Of the slopes times `own_gains`, with the scores of both stages. The choice is given."""
        stages, layout, subsets = self.stages, self.stages.layout, self.choice.subsets
        values, shares = self.slopes.values, self.choice.weights * self.own_gains
        scores = np.zeros((*values.shape[1:], stages.rows))
        log_gains = np.zeros((len(subsets), stages.rows))
        instrumented = self.problem.instrumented
        for place, (weights, residuals) in enumerate(influences(stages, subsets)):
            rows, inverse = weights.shape[1], np.vecdot(weights, weights)[:, None]
            for outcome, errors in enumerate(residuals):
                own, slopes = np.zeros_like(log_gains), values[:, place, outcome, None]
                if stages.long_run:
                    own[:, :rows] = errors * inverse - slopes * weights
                    own = through_first_stage(stages, subsets, own)
                own[:, :rows] += weights * errors
                scores[place, outcome] = shares @ own
            if instrumented and layout.horizons[place] == self.problem.lead:
                log_gains = -own / slopes
            elif place == 0 and self.estimator.scale_for(self.problem) == "sd":
                log_gains = (np.square(weights) / inverse - 1 / rows) / 2
                if stages.long_run:
                    log_gains += through_first_stage(stages, subsets, weights)
        scores += np.tensordot(shares[:, None, None] * values, log_gains, (0, 0))
        dated = np.pad(scores, ((0, 0), (0, 0), (layout.first, layout.reach)))
        return Scored(np.tensordot(shares, values, 1)[None], dated[None])

    def innovations(self) -> np.ndarray:
        stages = self.stages
        return var_innovations(self.samples.data[[self.item]], stages.layout.lags, stages.terms)

    def model(self, item: int, bootstrap: SieveBootstrap) -> SampleSieve | None:
        return super().model(self.item, bootstrap)

    def description(self) -> dict[str, str]:
        words = in_words(self.estimator, self.stages.layout, self.stages.periods)
        if self.stages.count and np.isfinite(size := self.point.diagnostics["dimension"][0]):
            words["Controls"] = f"{size:.0f} of {self.stages.count} possible ones"
        return words

    def _place(self, horizon: int) -> int:
        return self.stages.layout.horizons.index(horizon)
