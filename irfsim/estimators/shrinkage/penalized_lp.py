"""Local projections smoothed over horizons."""

from typing import Literal

import numpy as np
from pydantic import Field

from irfsim.core.capabilities import EstimatorCapabilities
from irfsim.core.cautions import Caution, weakness_if
from irfsim.core.estimates import Estimates, Status, status_where
from irfsim.core.estimator import ESTIMATORS, JointOverHorizons
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.estimators.shrinkage.base import ShrinkageEstimator
from irfsim.estimators.system import System
from irfsim.kernels.shrinkage.scaled import Scaled
from irfsim.kernels.shrinkage.smoothing import FoldedProjections, cross_validation, project, smooth


def penalty_grid(periods: int) -> np.ndarray:
    """The 51 values that cross-validation compares, in ascending order."""
    per_period = [
        np.linspace(0.001, 0.021, 5),
        np.linspace(0.05, 1.05, 11),
        np.arange(2, 20),
        np.arange(20, 101, 20),
        np.arange(200, 2001, 200),
    ]
    return np.concatenate([[1e-4], periods * np.concatenate(per_period), [1e10]])


@ESTIMATORS.register
class PenalizedLP(JointOverHorizons, ShrinkageEstimator):
    """Local projection shrunk towards a quadratic in the horizon.

    The response is a cubic B-spline in h with unit knot spacing. It minimises the sum of squared
    residuals over all horizons plus lambda times the squared third differences of the spline's
    coefficients. The shock's size comes from least squares. Barnichon and Brownlees (2019), as
    used by Li, Plagborg-Møller and Wolf (2022).
    """

    capabilities = EstimatorCapabilities(
        schemes=("observed", "recursive", "instrument"),
        quantities=("response",),
        reduced_form=False,
        parameters=False,
        state=False,
        panel=False,
        several_shocks=False,
        several_instruments=False,
        terms=False,
        intervals_can_use=("model",),
        iterated=False,
        serially_correlated_scores=False,
    )

    kind: Literal["penalized_lp"] = "penalized_lp"
    instrument: Literal["internal"] = "internal"
    """An instrument is always a regressor, and its lags are controls."""
    lags: int = Field(4, ge=0, le=100)
    """How many lags of every series are controls."""
    penalty: float | None = Field(None, ge=1e-12, le=1e18)
    """lambda, in the squared units of the shock's series. By default each response chooses its own
    by cross-validation."""
    folds: int = Field(5, ge=2, le=100)
    """How many runs of consecutive periods cross-validation leaves out in turn."""
    scale_free: bool = False
    """Measure lambda and its grid in the variance of the shock's innovation, so that the estimates
    do not depend on the data's units."""

    def cautions(self, problem: Problem) -> list[Caution]:
        own = (
            "The penalties that are compared depend on the data's units, and suit a shock whose "
            "variance is near one. With `scale_free: true` they do not."
        )
        depends = self.penalty is None and not self.scale_free
        return weakness_if(depends, "units", own) + super().cautions(problem)

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        regressors = 2 + self.lags * self.system_size(problem) + problem.shock
        rows = max(periods - self.lags, 0)
        if self.penalty is None:
            if rows < self.folds:
                return f"{self.folds} folds of {rows} rows"
            rows = rows * (self.folds - 1) // self.folds
        horizon = self.last_horizon(problem)
        rows = max(rows - horizon, 0)
        if rows <= regressors:
            where = " once a fold is left out" if self.penalty is None else ""
            return f"{regressors} regressors on {rows} rows at horizon {horizon}{where}"
        return None

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        k = 2 + self.lags * self.system_size(problem)
        fits = (self.last_horizon(problem) + 1) * (self.folds + 1 if self.penalty is None else 1)
        return 2e-5 + 2e-10 * fits * k * (k * k / 6 + periods * len(problem.responses))

    def fit_system(self, system: System, scaled: Scaled, streams: Streams) -> Estimates:
        problem, scale, (count, periods, _) = system.problem, scaled.scale, scaled.data.shape
        columns = list(problem.responses)
        if problem.scale == "unit" and problem.impulse not in columns:
            columns.append(problem.impulse)
        fits = self.projections(scaled.data, problem, columns)
        degrees_of_freedom = periods - self.lags - 1 - self.lags * len(problem.names)
        variance = fits.information[:, -1, :1] / degrees_of_freedom
        units = 1 / variance if self.scale_free else np.square(scale[:, problem.shock, None])
        information = fits.information * units[:, :, None]
        singular = scaled.redundant | np.isnan(information).any(axis=(1, 2))
        values = np.empty((count, *problem.shape))
        diagnostics = {}
        for row, name in enumerate(problem.outputs):
            if self.penalty is None:
                grid = penalty_grid(periods)
                chosen = grid[cross_validation(fits, row, grid / units).argmin(axis=1)]
                key = "penalty" if len(problem.outputs) == 1 else f"penalty {name}"
                diagnostics[key] = np.where(singular, np.nan, chosen)
            else:
                chosen = np.full(count, self.penalty)
            smoothed = smooth(fits.slopes[:, -1, row], information[:, -1], chosen[:, None])
            values[:, row] = smoothed[:, 0, : problem.horizon + 1] * scale[:, columns[row], None]
        if problem.scale == "unit":
            moves = fits.slopes[:, -1, columns.index(problem.impulse), problem.lead]
            size = 1 / (moves * scale[:, problem.impulse])
        else:
            size = np.sqrt(variance[:, 0])
        status = status_where(singular, Status.SINGULAR)
        estimate = problem.accumulate(values * size[:, None, None])
        return Estimates(estimate, status=status, diagnostics=diagnostics)

    def projections(
        self, data: np.ndarray, problem: Problem, columns: list[int]
    ) -> FoldedProjections:
        folds = self.folds if self.penalty is None else 0
        return project(data, self.lags, problem.shock, columns, self.last_horizon(problem), folds)
