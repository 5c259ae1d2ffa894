"""Local projections on a shock, an instrument or a recursively ordered variable."""

from typing import ClassVar, Literal

import numpy as np

from irfsim.core.estimator import ESTIMATORS
from irfsim.core.fit import Fit, Offer
from irfsim.core.interval import Interval
from irfsim.core.problem import Problem
from irfsim.core.target import Identification
from irfsim.errors import OptionError
from irfsim.estimators.lagged import LaggedEstimator
from irfsim.estimators.lp.fit import ProjectionFit
from irfsim.intervals.recursive import ProjectionBootstrap
from irfsim.kernels.batch import Batch


@ESTIMATORS.register
class LP(LaggedEstimator):
    """Least-squares local projection, one regression for each horizon.

    The response at t + h is regressed on the shock's column at t, the columns ordered before it,
    and `lags` lags of all columns, over all the rows that the horizon leaves. Under the `unit`
    scale the coefficient is divided by the impulse variable's, which for an instrument gives LP-IV.
    A criterion chooses the order of the VAR, and all horizons use it.
    """

    identifications: ClassVar[tuple[Identification, ...]] = ("observed", "recursive", "instrument")
    offers: ClassVar[tuple[Offer, ...]] = ("influence", "ratio", "model")
    own_intervals: ClassVar[tuple[type[Interval], ...]] = (ProjectionBootstrap,)

    kind: Literal["lp"] = "lp"
    instrument: Literal["internal"] = "internal"
    """An instrument is always a regressor, and its lags are controls."""
    bias_correction: bool = False
    """Remove the first-order bias by Herbst and Johannsen's formula."""
    lag_augmentation: bool = False
    """Control for one more lag than `lags`; the bootstrap's VAR does without it."""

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

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        width = self.system_size(problem) * (self.most_lags + self.lag_augmentation + 1)
        work = periods * (width + 4) * len(problem.responses) + width**3 / 6
        one = 2e-6 + 2e-10 * len(problem.needed_horizons) * work * (3 if self.interval else 1)
        return 3e-5 + one * getattr(self.interval, "draws", 1)

    def fit_order(self, batch: Batch, problem: Problem, lags: int, scale: np.ndarray) -> Fit:
        return ProjectionFit(self, batch, problem, lags, scale)

    def footprint(self, problem: Problem, periods: int, scored: bool) -> int:
        scores = periods * len(self.fitted_horizons(problem)) * len(problem.responses)
        return super().footprint(problem, periods, scored) + scores * scored

    def fitted_horizons(self, problem: Problem) -> list[int]:
        every = self.bias_correction or any(problem.cumulate)
        return list(range(problem.horizon + 1) if every else problem.horizons)
