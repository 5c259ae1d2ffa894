"""The least-squares vector autoregression."""

from typing import Literal

import numpy as np

from irfsim.core.estimates import Estimates, Status, status_where
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.estimators.lagged import Batch, LaggedEstimator
from irfsim.estimators.system import System
from irfsim.kernels.identification import long_run_impact
from irfsim.kernels.lag_order import autocorrelation_p_value, var_order
from irfsim.kernels.pope import pope_correction
from irfsim.kernels.var import moving_average, residuals, response_paths


@ESTIMATORS.register
class VAR(LaggedEstimator):
    """Least-squares VAR, iterated from the identified impact vector."""

    kind: Literal["var"] = "var"
    bias_correction: bool = False
    """Remove the slopes' first-order bias by Pope's (1990) formula, shrunk as in Kilian (1998)
    until the VAR is stationary. An explosive estimate is left as it is."""
    diagnostics: bool = False
    """Store `aic_lags`, the order up to `max_lags` that the AIC prefers when the covariance is
    adjusted for degrees of freedom, and `autocorrelation_p`, the p-value of a test against two
    lags of the residuals."""

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        return self.shortage(problem, periods, self.most_lags)

    def fit_order(self, batch: Batch, problem: Problem, lags: int, streams: Streams) -> Estimates:
        fit = batch.var(lags)
        slopes = fit.slopes + pope_correction(fit) if self.bias_correction else fit.slopes
        impact = fit.root[:, :, problem.shock]
        if batch.proxy is not None:
            system = System(batch.data, problem, batch.proxy)
            impact = system.impact(
                fit.intercept, fit.slopes, fit.root @ np.swapaxes(fit.root, 1, 2)
            )
        elif problem.identification == "long_run":
            impact = long_run_impact(
                slopes, fit.root @ np.swapaxes(fit.root, 1, 2), problem.impulse
            )
        estimate = problem.report(response_paths(slopes, impact, problem.horizon))
        status = status_where(fit.collinear | ~impact.any(axis=1), Status.SINGULAR)
        return Estimates(estimate, status=status, diagnostics=self._diagnose(batch, problem, lags))

    def _diagnose(self, batch: Batch, problem: Problem, lags: int) -> dict[str, np.ndarray]:
        found = {}
        if batch.proxy is not None:
            found["first_stage_f"] = _proxy_f(batch, batch.proxy, problem, lags)
        elif problem.identification == "instrument":
            found["first_stage_f"] = batch.first_stage_f(problem, lags)
        if self.diagnostics:
            found["autocorrelation_p"] = autocorrelation_p_value(batch.var(lags))
            _, periods, m, _ = batch.series.shape
            if periods - self.max_lags > (self.max_lags + 1) * m:
                orders = var_order(batch.var(self.max_lags), "aic", adjusted=True)
                found["aic_lags"] = orders.astype(float)
        return found


def _proxy_f(batch: Batch, proxy: np.ndarray, problem: Problem, lags: int) -> np.ndarray:
    """The squared homoskedastic t-ratio of the proxy for the impulse's forecast revision."""
    fit = batch.var(lags)
    loadings = moving_average(fit.slopes, problem.lead)[:, -1, problem.impulse, :, None]
    revision = (residuals(batch.data, fit.intercept, fit.slopes) @ loadings)[:, :, 0]
    present = ~np.isnan(proxy[:, lags:])
    rows = present.sum(axis=1)
    z, u = (np.where(present, series, 0.0) for series in (proxy[:, lags:], revision))
    z, u = (present * (series - (series.sum(axis=1) / rows)[:, None]) for series in (z, u))
    explained = (z * u).sum(axis=1) ** 2 / (z * z).sum(axis=1)
    return (rows - 2) * explained / ((u * u).sum(axis=1) - explained)
