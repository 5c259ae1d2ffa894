"""Jordà's local projection, with the impact vector taken from an observed shock."""

from typing import Literal

import numpy as np

from irfsim.core.estimates import Status
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.estimators.observed.base import Lags, ObservedShockEstimator, Trace, shortage
from irfsim.estimators.observed.shock import SHOCK, ShockData, traced_columns, variable_columns
from irfsim.kernels.distributed.moments import lags_of
from irfsim.kernels.distributed.regression import best_regression


@ESTIMATORS.register
class JordaProjection(ObservedShockEstimator):
    """Jordà's projection of all the variables, applied to the shock's impact.

    The response is B_h r. B_h is the coefficient on z[t] when z[t+h] is regressed on an intercept
    and z[t], ..., z[t-p+1], and r is the slope of a VAR(p)'s residuals on the shock. Choi and
    Chudik (2019), equations (4) and (5).
    """

    kind: Literal["jlp"] = "jlp"
    lags: Lags = 1
    """The number of lags p."""

    def regression_shortage(self, problem: Problem, periods: int) -> str | None:
        regressors = 2 + self.lags * len(problem.variables)
        return shortage(regressors, periods - max(self.lags, self.shock_start(problem)), regressors)

    def seconds(self, problem: Problem, periods: int) -> float:
        size = self.lags * len(problem.variables)
        return 1e-5 + 1e-10 * len(problem.needed_horizons) * (size**3 + 10 * size * periods)

    def traces(self, shocks: ShockData, problem: Problem) -> dict[int, Trace]:
        moments, traced = shocks.moments, traced_columns(problem)
        columns, outcomes = list(variable_columns(problem)), lags_of(traced, 0, 0)
        impact, singular = self._impact(shocks, columns)
        paths = np.full((moments.count, len(traced), problem.horizon + 1), np.nan)
        status = np.full((moments.count, problem.horizon + 1), Status.INFEASIBLE, np.int8)
        paths[:, :, 0] = impact[:, np.array(traced) - 1]
        status[:, 0] = shocks.failure(singular, columns)
        for h in (h for h in problem.needed_horizons if h > 0):
            controls, first = lags_of(columns, h, h + self.lags - 1), h + self.lags - 1
            if shortage(1 + len(controls), moments.periods - first, 0):
                break
            fit = best_regression(moments, outcomes, [controls], [], 0, first)
            slopes = fit.coefficients[:, :, 1 : 1 + len(columns)]
            paths[:, :, h] = np.sum(slopes * impact[:, None], axis=2)
            status[:, h] = shocks.failure(singular | (fit.choice < 0), columns)
        paths *= moments.scale[:, traced, None] / moments.scale[:, SHOCK, None, None]
        return {column: Trace(paths[:, row], status, impact) for row, column in enumerate(traced)}

    def _impact(self, shocks: ShockData, columns: list[int]) -> tuple[np.ndarray, np.ndarray]:
        """r, in standardised units, and where it is singular."""
        first, controls = max(self.lags, shocks.start), lags_of(columns, 1, self.lags)
        fit, alone = (
            best_regression(shocks.moments, lags_of(columns, 0, 0), [own], [(SHOCK, 0)], 1, first)
            for own in (controls, [])
        )
        # By Frisch and Waugh, r is the VARX coefficient times the share of the shock's variation
        # that the lags leave.
        share = fit.variation / alone.variation
        return fit.coefficients[:, :, -1] * share[:, None], fit.choice < 0
