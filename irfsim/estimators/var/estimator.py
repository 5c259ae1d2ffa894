"""The least-squares vector autoregression."""

from typing import ClassVar, Literal

import numpy as np

from irfsim.core.estimator import ESTIMATORS
from irfsim.core.fit import Fit, Offer
from irfsim.core.interval import Interval
from irfsim.core.problem import Problem
from irfsim.estimators.lagged import LaggedEstimator
from irfsim.estimators.var.fit import VarFit
from irfsim.intervals.recursive import VarBootstrap
from irfsim.kernels.batch import Batch


@ESTIMATORS.register
class VAR(LaggedEstimator):
    """Least-squares VAR, iterated from the identified impact vector.

    The response at horizon h is Psi[h] b, with Psi the moving-average matrices and b the impact of
    the shock. The residual covariance has divisor rows - regressors. With `bias_correction` and a
    `bootstrap` interval this is Kilian's (1998) bias-corrected bootstrap, in its full double loop.
    """

    offers: ClassVar[tuple[Offer, ...]] = ("delta", "model")
    own_intervals: ClassVar[tuple[type[Interval], ...]] = (VarBootstrap,)

    kind: Literal["var"] = "var"
    bias_correction: bool = False
    """Remove the slopes' first-order bias by Pope's (1990) formula, shrunk as in Kilian (1998)
    until the VAR is stationary. An explosive estimate is left as it is."""
    lag_augmentation: bool = False
    """Fit one more lag, and leave it out of the responses: a guard against a unit root."""
    diagnostics: bool = False
    """Store `aic_lags`, the order up to `max_lags` that the AIC prefers when the covariance is
    adjusted for degrees of freedom, and `autocorrelation_p`, the p-value of a test against two
    lags of the residuals. One that the sample is too short for is left out."""

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        return self.shortage(problem, periods, self.most_lags + self.lag_augmentation)

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        m = self.system_size(problem)
        width = m * (self.most_lags + self.lag_augmentation + 1)
        one = 2e-6 + 3e-10 * width * (periods * m + width**2)
        studentized = 3e-9 * periods * width * len(problem.horizons) * len(problem.responses)
        if isinstance(self.interval, VarBootstrap):
            return self.interval.draws * (one + studentized * self.interval.studentized)
        return 2e-5 + 3 * one + studentized * (self.interval is not None)

    def fit_order(self, batch: Batch, problem: Problem, lags: int, scale: np.ndarray) -> Fit:
        return VarFit(self, batch, problem, lags, scale)
