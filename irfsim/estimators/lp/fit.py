"""Fitted local projections: their responses, their influence, and their bootstrap."""

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from irfsim.core.estimates import Status, status_where
from irfsim.core.fit import Influence
from irfsim.core.problem import Problem
from irfsim.estimators.lagged import LaggedFit, first_stage
from irfsim.intervals.recursive import ProjectionBootstrap
from irfsim.intervals.var_model import VarModel
from irfsim.kernels.batch import Batch
from irfsim.kernels.projection.bias import bias_correction_matrix
from irfsim.kernels.projection.regression import Keep
from irfsim.kernels.var.dynamics import response_paths
from irfsim.kernels.var.pope import pope_correction
from irfsim.quantities.scored import Scored

if TYPE_CHECKING:
    from irfsim.estimators.lp.estimator import LP  # noqa: F401


class ProjectionFit(LaggedFit["LP"]):
    @property
    def control_lags(self) -> int:
        return self.lags + self.estimator.lag_augmentation

    @cached_property
    def value(self) -> np.ndarray:
        return np.swapaxes(self._responses(scored=False).value, 1, 2) * self.units

    def status(self) -> np.ndarray:
        collinear = self.batch.var(self.control_lags).collinear
        return status_where(np.isnan(self.value) | collinear[:, None, None], Status.SINGULAR)

    def diagnostics(self) -> dict[str, np.ndarray]:
        return first_stage(self.batch, self.problem, self.control_lags)

    def influence(self) -> Iterator[Influence]:
        found = self._responses(scored=True)
        for place, h in enumerate(self.problem.horizons):
            yield self._influence(found, place, h, self.units[:, :, 0])

    def ratio(self) -> Iterator[tuple[Influence, Influence]]:
        problem, horizons = self.problem, self.estimator.fitted_horizons(self.problem)
        found, divisor = self._coefficients(scored=True)
        assert divisor is not None
        found, units = found.reported(problem, horizons), self.scale / self.scale[:, :1]
        below = self._influence(divisor, 0, problem.lead, units[:, [problem.impulse]])
        for place, h in enumerate(problem.horizons):
            yield self._influence(found, place, h, units[:, list(problem.responses)]), below

    def model(self, item: int, bootstrap: ProjectionBootstrap) -> VarModel:
        slopes, truth = self._generating_var
        size = self.batch.periods * len(self.estimator.fitted_horizons(self.problem))
        size *= len(self.problem.responses)
        keep = bootstrap.keep_intercept
        return VarModel.fitted(self.batch, item, slopes[item], keep, size, truth[item])

    @cached_property
    def _generating_var(self) -> tuple[np.ndarray, np.ndarray]:
        """The bias-corrected slopes, and the responses that they imply."""
        problem, var = self.problem, self.batch.var(max(self.lags, 1))
        slopes = var.slopes + pope_correction(var)
        paths = response_paths(slopes, var.root[:, :, problem.shock], problem.horizon)
        return slopes, problem.report(paths)[:, :, list(problem.horizons)] * self.units

    @cached_property
    def _correction(self) -> np.ndarray:
        var = self.batch.var(self.control_lags)
        return bias_correction_matrix(var, self.problem.shock, self.problem.horizon)

    def _influence(self, found: Scored, place: int, h: int, units: np.ndarray) -> Influence:
        assert found.scores is not None
        problem, periods, lags = self.problem, self.batch.periods, self.control_lags
        regressors = self.estimator.intercept + lags * len(problem.names) + problem.shock + 1
        rows = periods - lags - h
        return Influence(
            found.value[:, place] * units,
            found.scores[:, place],
            units,
            rows / (rows - regressors),
            max(h, problem.lead),
            (slice(lags, _last_score(problem, periods, h, self.estimator.bias_correction)),),
        )

    def _responses(self, scored: bool) -> Scored:
        found, divisor = self._coefficients(scored)
        found = found if divisor is None else found / divisor
        return found.reported(self.problem, self.estimator.fitted_horizons(self.problem))

    def _coefficients(self, scored: bool) -> tuple[Scored, Scored | None]:
        """Those on the shock's column, and what the scale divides them by."""
        batch, problem, lags = self.batch, self.problem, self.control_lags
        corrected = self.estimator.bias_correction

        def regress(horizons: list[int], outcomes: tuple[int, ...]) -> Scored:
            keep: Keep = "scores" if scored else "nothing"
            fit = batch.project(lags, problem.shock, horizons, outcomes, keep)
            value = np.ascontiguousarray(fit.slopes[..., -1])
            return Scored(value, fit.by_period if scored else None)

        horizons = self.estimator.fitted_horizons(problem)
        found = regress(horizons, problem.responses)
        if corrected:
            found = found.mixed(self._correction)
        if problem.scale == "sd":
            return found, _inverse_deviation(batch, problem.shock, lags, scored)
        if problem.lead and corrected:
            impulse = regress(horizons, (problem.impulse,)).mixed(self._correction)
            return found, impulse.part(slice(problem.lead, problem.lead + 1), slice(None))
        return found, regress([problem.lead], (problem.impulse,)) if _is_ratio(problem) else None


def _is_ratio(problem: Problem) -> bool:
    """Whether the coefficient is divided by something that is estimated."""
    return problem.scale == "sd" or problem.lead > 0 or problem.impulse != problem.shock


def _last_score(problem: Problem, periods: int, horizon: int, corrected: bool) -> int:
    """Where the scores end: after the horizon's own rows, unless other horizons enter."""
    mixed = corrected or _is_ratio(problem) or any(problem.cumulate)
    return periods if mixed else periods - horizon


def _inverse_deviation(batch: Batch, shock: int, lags: int, scored: bool) -> Scored:
    """One over the shock's standard deviation in the VAR with the same lags."""
    fit = batch.var(lags)
    value = 1 / fit.root[:, shock, shock, None, None]
    if not scored:
        return Scored(value)
    squares = np.square(fit.shocks[:, :, shock])
    scores = np.zeros((batch.count, 1, 1, batch.periods))
    scores[:, 0, 0, lags:] = 1 / fit.rows - squares / fit.freedom
    return Scored(value, scores * (value[..., None] / 2))
