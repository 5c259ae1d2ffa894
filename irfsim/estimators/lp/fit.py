"""Fitted local projections: their responses, their influence, and their bootstrap."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from irfsim.core.estimates import Status, status_where
from irfsim.core.fit import HasInnovations, HasModel, HasRatio, Influence, LongRunVariance
from irfsim.core.problem import Problem
from irfsim.estimators.lagged import LaggedFit
from irfsim.estimators.lp.data import WholeSample
from irfsim.estimators.lp.diagnostics import first_stages, regime_counts, regime_rows, short_regimes
from irfsim.estimators.lp.regressions import Regressions
from irfsim.estimators.lp.specification import Specification
from irfsim.estimators.var.shock import join
from irfsim.intervals.recursive import ProjectionBootstrap
from irfsim.intervals.var_model import VarModel
from irfsim.kernels.algebra.cholesky import cholesky
from irfsim.kernels.batch import Batch
from irfsim.kernels.var.dynamics import response_paths
from irfsim.kernels.var.pope import pope_correction
from irfsim.quantities.response import scaled_responses
from irfsim.quantities.scored import Scored
from irfsim.regression.design import Design
from irfsim.regression.words import row_range

MOST_SCORES = 2**24
"""Beyond this many, scores are computed for a few horizons at a time."""


@dataclass
class ProjectionFit(LaggedFit[Specification], HasInnovations, HasRatio, HasModel):
    whole: WholeSample | None = None
    designs: dict[bool, Design] = field(default_factory=dict)

    @cached_property
    def regressions(self) -> Regressions:
        return Regressions(
            self.estimator,
            self.batch,
            self.problem,
            self.lags,
            self.scale,
            self.whole,
            self.designs,
        )

    @cached_property
    def row_units(self) -> np.ndarray:
        return self.units.repeat(3, axis=1) if self.problem.state else self.units

    @cached_property
    def value(self) -> np.ndarray:
        horizons = self.estimator.fitted_horizons(self.problem)
        return np.swapaxes(self._rows(horizons, scored=False).value, 1, 2) * self.row_units

    @cached_property
    def fixed(self) -> np.ndarray:
        imposed = self.estimator.imposed(self.problem)[:, list(self.problem.horizons)]
        return np.broadcast_to(imposed, self.value.shape)

    def status(self) -> np.ndarray:
        lags = 0 if self.estimator.lags_of else self.lags + self.estimator.lag_augmentation
        collinear = self.batch.var(lags).collinear
        status = status_where(np.isnan(self.value) | collinear[:, None, None], Status.SINGULAR)
        if self.problem.state is None:
            return status
        return np.where(short_regimes(self.regressions)[:, None], Status.INFEASIBLE, status)

    def lacks_observations(self) -> bool:
        """Whether gaps leave some horizon no more observations than regressors."""
        fit, horizons = self.regressions.least_squares, self.problem.needed_horizons
        return any(fit.rows(h) <= fit.design.size for h in horizons)

    def diagnostics(self) -> dict[str, np.ndarray]:
        return first_stages(self.regressions) | regime_rows(self.regressions)

    def hac_diagnostics(self, variance: LongRunVariance) -> dict[str, np.ndarray]:
        return first_stages(self.regressions, variance)

    def influence(self) -> Iterator[Influence]:
        for horizons, found in self._scored():
            for place, h in enumerate(horizons):
                yield self._influence(found, place, h, self.row_units[:, :, 0])

    def hc1_errors(self) -> np.ndarray:
        problem, regressions = self.problem, self.regressions
        if self._mixes_horizons or problem.state or regressions.two_stage or self.batch.gaps:
            scores = (found.scores for _, found in self._scored())
            squares = np.concatenate([np.vecdot(s, s) for s in scores if s is not None], axis=1)
        else:
            squares = regressions.score_squares(list(problem.horizons))
        inflation = [self._inflation(h) for h in problem.horizons]
        return self.row_units * np.sqrt(squares.mT * inflation)

    def ratio(self) -> Iterator[tuple[Influence, Influence]]:
        if self.problem.state is None:
            return self._ratio(0)
        repeats = len(self.problem.responses)
        return (
            (join((low[0], high[0])), join((low[1],) * repeats + (high[1],) * repeats))
            for low, high in zip(self._ratio(0), self._ratio(1), strict=True)
        )

    def _ratio(self, regime: int) -> Iterator[tuple[Influence, Influence]]:
        problem, horizons = self.problem, self.estimator.fitted_horizons(self.problem)
        units = self.scale / self.scale[:, problem.shock, None]
        above, below = units[:, list(problem.responses)], units[:, [problem.impulse]]
        regressions = self.regressions
        found = regressions.coefficients(horizons, scored=True)[regime]
        if multiplier := self.estimator.two_stage(problem):
            found, divisor = (found.part(slice(None), r) for r in (slice(-1), slice(-1, None)))
        else:
            divisor = regressions.divisors(scored=True)[regime]
        # Each horizon has its own finite-sample factor, even within a sum.
        factors = np.sqrt([regressions.least_squares.inflation(h) for h in horizons])
        assert found.scores is not None
        found = Scored(found.value, found.scores * factors[:, None, None])
        found = found.reported(problem, horizons)
        for place, h in enumerate(problem.horizons):
            at = (place, h) if multiplier else (0, problem.lead)
            numerator = replace(self._influence(found, place, h, above), inflation=1.0)
            yield numerator, self._influence(divisor, *at, below)

    def innovations(self) -> np.ndarray:
        var = self.batch.var(self.lags + self.estimator.lag_augmentation)
        shocks = var.dated(var.shocks.mT).mT
        if self.whole is None:
            return shocks
        after = self.whole.data.shape[1] - self.whole.window.stop
        return np.pad(shocks, ((0, 0), (0, after), (0, 0)))

    def model(self, item: int, bootstrap: ProjectionBootstrap) -> VarModel:
        slopes, truth = self._generating_var
        size = self.batch.periods * len(self.estimator.fitted_horizons(self.problem))
        size *= len(self.problem.responses)
        keep = bootstrap.keep_intercept
        return VarModel.fitted(self.batch, item, slopes[item], keep, size, truth[item])

    def refit(self, item: int, draws: Batch) -> Self:
        return replace(self, batch=draws, scale=self.scale[item : item + 1], whole=None)

    def description(self) -> dict[str, str]:
        return super().description() | _in_words(self.regressions)

    @cached_property
    def _generating_var(self) -> tuple[np.ndarray, np.ndarray]:
        slopes, truth = _generating_var(self.estimator, self.batch, self.problem, self.lags)
        return slopes, truth * self.units

    @cached_property
    def _mixes_horizons(self) -> bool:
        return self.estimator.bias_correction or any(self.problem.cumulate)

    def _rows(self, horizons: list[int], scored: bool) -> Scored:
        """Each response, or its two regimes and their difference, at the kept horizons."""
        found = self.regressions.responses(horizons, scored)
        if self._mixes_horizons:
            found = [each.reported(self.problem, horizons) for each in found]
        if len(found) == 1:
            return found[0]
        low, high = found
        scores = None if low.scores is None else _with_difference(low.scores, high.scores)
        return Scored(_with_difference(low.value, high.value), scores)

    def _scored(self) -> Iterator[tuple[Sequence[int], Scored]]:
        """The rows with their scores, at as many of the kept horizons at a time as fit."""
        problem, horizons = self.problem, self.estimator.fitted_horizons(self.problem)
        size = self.batch.count * len(problem.responses) * self.regressions.linear.series.shape[1]
        step = len(horizons) if self._mixes_horizons else max(MOST_SCORES // size, 1)
        for start in range(0, len(horizons), step):
            some = horizons[start : start + step]
            yield problem.horizons if self._mixes_horizons else some, self._rows(some, scored=True)

    def _inflation(self, h: int) -> float:
        regressions, fit = self.regressions, self.regressions.least_squares
        if not regressions.two_stage:
            return fit.inflation(h)
        excluded = len(fit.design.interest) - len(regressions.blocks)
        return fit.inflation(h, excluded)

    def _influence(self, found: Scored, place: int, h: int, units: np.ndarray) -> Influence:
        assert found.scores is not None
        regressions, fit = self.regressions, self.regressions.least_squares
        overlap = max(h, self.problem.lead)
        # Scores end with the horizon's own rows, unless other regressions enter.
        own = overlap if regressions.two_stage else h
        stop = fit.stop(0 if self._mixes_horizons or regressions.divides else own)
        value, scores = found.value[:, place] * units, found.scores[:, place]
        spans = (slice(fit.first, stop),)
        return Influence(value, scores, units, self._inflation(h), overlap, spans)


def _with_difference(low: np.ndarray, high: np.ndarray | None) -> np.ndarray:
    """(batch, horizons, responses, ...) twice -> (batch, horizons, 3 * responses, ...)"""
    rows = np.empty((*low.shape[:2], 3 * low.shape[2], *low.shape[3:]))
    rows[:, :, 0::3], rows[:, :, 1::3] = low, high
    np.subtract(rows[:, :, 1::3], low, out=rows[:, :, 2::3])
    return rows


def _generating_var(
    options: Specification, batch: Batch, problem: Problem, lags: int
) -> tuple[np.ndarray, np.ndarray]:
    """The bias-corrected slopes of the VAR that generates the bootstrap's draws, and the true
    (batch, responses, kept horizons) values in that VAR."""
    var = batch.var(max(lags, 1))
    slopes = var.slopes + pope_correction(var)
    if options.assumes_surprise(lags):
        # Were the shock predictable, by chance, the draws would not centre on the response.
        slopes[:, : problem.externals] = 0.0
    current, shocks = options.current(problem), problem.instruments or (problem.shock,)
    order = [*current, *shocks]
    root = var.covariance_root
    if order != list(range(len(order))):
        order += [column for column in range(root.shape[1]) if column not in order]
        root = cholesky(var.covariance[:, order][:, :, order])[:, np.argsort(order)]
    impacts = [root[:, :, len(current) + place] for place in range(len(shocks))]
    paths = np.array([response_paths(slopes, impact, problem.horizon) for impact in impacts])
    kept = list(problem.horizons)
    if not options.two_stage(problem):
        return slopes, scaled_responses(paths[0], problem)[:, :, kept]
    # The instruments' innovations are now orthonormal, so two-stage least squares weighs each
    # by its effect on the impulse variable.
    effects = paths[:, :, problem.lead, problem.impulse, None, None]
    if problem.quantity.kind == "multiplier":
        paths = np.cumsum(paths, axis=2)
        effects = paths[:, :, :, problem.impulse, None]
    ratios = (effects * paths[..., problem.responses]).sum(axis=0) / np.square(effects).sum(axis=0)
    return slopes, problem.accumulate(ratios.mT)[:, :, kept]


def _in_words(regressions: Regressions) -> dict[str, str]:
    options, problem, fit = regressions.options, regressions.problem, regressions.least_squares
    words = {"Controls": _controls(regressions)}
    rows = row_range(fit.rows(0), fit.rows(problem.horizon), problem.horizon)
    if (state := problem.state) is not None:
        switching = "every coefficient" if options.interact == "all" else "the shock and constant"
        words["By regime"] = switching if state.from_history else "the shock"
        if options.common and state.from_history:
            words["By regime"] += f", except for {', '.join(options.common)}"
        low, high = regime_counts(regressions)[0, 0]
        rows += f"; {low:.0f} {state.rows[0]} and {high:.0f} {state.rows[1]}"
        rows += f" at horizon {problem.horizons[0]}"
    if options.same_sample:
        rows += "; the same at every horizon"
    if options.form == "long":
        words["Outcome"] = "the change since the period before the shock"
    return words | {"Rows": rows}


def _controls(regressions: Regressions) -> str:
    options, problem, lags = regressions.options, regressions.problem, regressions.lags
    changes = "the change in " if options.form == "long" else ""
    groups: dict[int, list[str]] = {}
    for column, name in enumerate([*problem.names, *options.lagged_only(problem.names)]):
        series = changes + name if column in problem.variables else name
        groups.setdefault(options.lag_length(problem, name, lags), []).append(series)
    parts = [f"{n} lag{'s' * (n > 1)} of {', '.join(names)}" for n, names in groups.items() if n]
    if current := [changes + problem.names[column] for column in options.current(problem)]:
        parts.append(f"the current {', '.join(current)}".replace("current the", "current"))
    return "; ".join(parts) or "none"
