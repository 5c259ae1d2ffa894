"""Local projections on a shock, an instrument or a recursively ordered variable."""

from typing import ClassVar, Literal

import numpy as np

from irfsim.core.estimates import Estimates, Status, status_where
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.core.target import Identification
from irfsim.estimators.lagged import Batch, LaggedEstimator
from irfsim.kernels.projection import bias_correction_matrix, project


@ESTIMATORS.register
class LP(LaggedEstimator):
    """Least-squares local projection, one regression for each horizon."""

    identifications: ClassVar[tuple[Identification, ...]] = ("observed", "recursive", "instrument")

    kind: Literal["lp"] = "lp"
    instrument: Literal["internal"] = "internal"
    """An instrument is always a regressor, and its lags are controls."""
    bias_correction: bool = False
    """Remove the first-order bias by Herbst and Johannsen's formula."""

    @classmethod
    def fewest_lags(cls) -> int:
        return 0

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        lags = self.most_lags
        regressors = self.intercept + lags * self.system_size(problem) + problem.shock + 1
        rows = max(periods - lags - problem.horizon, 0)
        if rows <= regressors:
            return f"{regressors} regressors on {rows} rows at horizon {problem.horizon}"
        return None if isinstance(self.lags, int) else self.shortage(problem, periods, lags)

    def fit_order(self, batch: Batch, problem: Problem, lags: int, streams: Streams) -> Estimates:
        horizons = list(
            range(problem.horizon + 1) if self.bias_correction else problem.needed_horizons
        )
        contrast = np.tile(np.eye(problem.shock + 1)[-1], (batch.count, 1))
        fit = project(batch.series, lags, contrast, horizons, problem.responses, self.intercept)
        slopes = fit.slopes[..., -1]
        if self.bias_correction:
            slopes = (
                bias_correction_matrix(batch.var(lags), problem.shock, problem.horizon) @ slopes
            )
        if problem.scale == "sd":
            slopes = slopes * batch.var(lags).root[:, problem.shock, problem.shock, None, None]
        else:
            first = project(
                batch.series, lags, contrast, [problem.lead], [problem.impulse], self.intercept
            )
            slopes = slopes / first.slopes[..., -1]
        estimate = np.full((batch.count, *problem.shape), np.nan)
        estimate[:, :, horizons] = np.swapaxes(slopes, 1, 2)
        estimate = problem.accumulate(estimate)
        singular = np.isnan(estimate) | batch.var(lags).collinear[:, None, None]
        diagnostics = {}
        if problem.identification == "instrument":
            diagnostics["first_stage_f"] = batch.first_stage_f(problem, lags)
        return Estimates(
            estimate, status=status_where(singular, Status.SINGULAR), diagnostics=diagnostics
        )
