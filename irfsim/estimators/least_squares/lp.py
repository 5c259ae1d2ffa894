"""Local projections on a shock, an instrument or a recursively ordered variable."""

from dataclasses import replace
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
from irfsim.intervals.recursive import ProjectionBootstrap, VarModel
from irfsim.intervals.robust import EWC, HC1, NeweyWest, RobustInterval
from irfsim.intervals.scores import Scored
from irfsim.kernels.batch import Batch
from irfsim.kernels.projection.bias import bias_correction_matrix
from irfsim.kernels.projection.regression import Keep
from irfsim.kernels.var.dynamics import response_paths
from irfsim.kernels.var.pope import pope_correction

LPInterval = Annotated[HC1 | NeweyWest | EWC | ProjectionBootstrap, Field(discriminator="kind")]


@ESTIMATORS.register
class LP(LaggedEstimator):
    """Least-squares local projection, one regression for each horizon.

    The response at t + h is regressed on the shock's column at t, the columns ordered before it,
    and `lags` lags of all columns, over all the rows that the horizon leaves. Under the `unit`
    scale the coefficient is divided by the impulse variable's, which for an instrument gives LP-IV.
    A criterion chooses the order of the VAR, and all horizons use it.
    """

    identifications: ClassVar[tuple[Identification, ...]] = ("observed", "recursive", "instrument")

    kind: Literal["lp"] = "lp"
    instrument: Literal["internal"] = "internal"
    """An instrument is always a regressor, and its lags are controls."""
    bias_correction: bool = False
    """Remove the first-order bias by Herbst and Johannsen's formula."""
    lag_augmentation: bool = False
    """Control for one more lag than `lags`; the bootstrap's VAR does without it."""
    interval: LPInterval | None = None
    """The confidence interval, if any: `hc1`, `newey_west`, `ewc` or `bootstrap`."""

    @classmethod
    def fewest_lags(cls) -> int:
        return 0

    def check(self, problem: Problem) -> None:
        super().check(problem)
        static = self.lags == 0 and not self.lag_augmentation and self.system_size(problem) > 1
        if static and isinstance(self.interval, ProjectionBootstrap):
            raise OptionError(
                "lags",
                "without lags, the projection does not estimate the response of the bootstrap's "
                "VAR. Give it a lag, or use `newey_west` or `ewc`.",
            )

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        lags = self.most_lags + self.lag_augmentation
        regressors = self.intercept + lags * self.system_size(problem) + problem.shock + 1
        rows = max(periods - lags - problem.horizon, 0)
        if rows <= regressors:
            return f"{regressors} regressors on {rows} rows at horizon {problem.horizon}"
        if isinstance(self.lags, int) and not isinstance(self.interval, ProjectionBootstrap):
            return None
        return self.shortage(problem, periods, max(self.most_lags, 1))

    def seconds(self, problem: Problem, periods: int) -> float:
        width = self.system_size(problem) * (self.most_lags + self.lag_augmentation + 1)
        work = periods * (width + 4) * len(problem.responses) + width**3 / 6
        one = 2e-6 + 2e-10 * len(problem.needed_horizons) * work * (3 if self.interval else 1)
        return 3e-5 + one * getattr(self.interval, "draws", 1)

    def fit_order(self, batch: Batch, problem: Problem, lags: int, streams: Streams) -> Estimates:
        controls, interval = lags + self.lag_augmentation, self.interval
        point = self._responses(batch, problem, controls)
        singular = np.isnan(point.value) | batch.var(controls).collinear[:, None, None]
        status = status_where(singular, Status.SINGULAR)
        result = Estimates(point.value, None, None, status, first_stage(batch, problem, controls))
        if interval is None:
            return result
        if isinstance(interval, RobustInterval):
            assert point.error is not None
            lower, upper = np.empty((2, *point.value.shape))
            for place, h in enumerate(problem.horizons):
                scored = _last_score(problem, batch.periods, h, self.bias_correction) - controls
                bounds = interval.bounds(point.value[..., place], point.error[..., place], scored)
                lower[..., place], upper[..., place] = bounds
            return replace(result, lower=lower, upper=upper)

        var = batch.var(max(lags, 1))
        slopes = var.slopes + pope_correction(var)
        paths = response_paths(slopes, var.root[:, :, problem.shock], problem.horizon)
        centers = problem.report(paths)[:, :, list(problem.horizons)]
        size = batch.periods * len(self._horizons(problem)) * len(problem.responses)

        def statistic(draws: Batch) -> Statistic:
            return self._responses(draws, problem, controls)

        def run(item: int, generator: np.random.Generator) -> Bootstrapped:
            model = VarModel.fitted(batch, item, slopes[item], interval.keep_intercept, size)
            return interval.run(model, statistic, generator, point[item], centers[item])

        return bootstrapped(result, streams, run)

    def footprint(self, problem: Problem, periods: int) -> int:
        scores = periods * len(self._horizons(problem)) * len(problem.responses)
        return super().footprint(problem, periods) + scores * (self.interval is not None)

    def _horizons(self, problem: Problem) -> list[int]:
        every = self.bias_correction or any(problem.cumulate)
        return list(range(problem.horizon + 1) if every else problem.horizons)

    def _responses(self, batch: Batch, problem: Problem, lags: int) -> Statistic:
        """The responses at the kept horizons, with standard errors if the interval needs them."""
        interval = self.interval
        sandwich = interval.sandwich() if isinstance(interval, ProjectionBootstrap) else interval
        keep: Keep = "nothing" if sandwich is None else "scores"

        def regress(horizons: list[int], outcomes: tuple[int, ...]) -> Scored:
            fit = batch.project(lags, problem.shock, horizons, outcomes, keep)
            value = np.ascontiguousarray(fit.slopes[..., -1])
            return Scored(value, None if sandwich is None else fit.by_period)

        horizons = self._horizons(problem)
        found = regress(horizons, problem.responses)
        if self.bias_correction:
            matrices = bias_correction_matrix(batch.var(lags), problem.shock, problem.horizon)
            found = found.mixed(matrices)
        if problem.scale == "sd":
            found /= _inverse_deviation(batch, problem.shock, lags, sandwich is not None)
        elif problem.lead and self.bias_correction:
            impulse = regress(horizons, (problem.impulse,)).mixed(matrices)
            found /= impulse.part(slice(problem.lead, problem.lead + 1), slice(None))
        elif _is_ratio(problem):
            found /= regress([problem.lead], (problem.impulse,))
        found = found.reported(problem, horizons)
        value = np.swapaxes(found.value, 1, 2)
        if sandwich is None or found.scores is None:
            return Statistic(value)
        regressors = self.intercept + lags * batch.series.shape[2] + problem.shock + 1
        error = np.empty(value.shape)
        for place, h in enumerate(problem.horizons):
            stop = _last_score(problem, batch.periods, h, self.bias_correction)
            scores, rows = found.scores[:, place, :, lags:stop], batch.periods - lags - h
            error[..., place] = sandwich.standard_error(
                scores, max(h, problem.lead), regressors, rows
            )
        return Statistic(value, error)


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
