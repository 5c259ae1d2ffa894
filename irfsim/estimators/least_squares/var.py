"""The least-squares vector autoregression."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from irfsim.core.estimates import Estimates, Status, status_where
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.least_squares.base import LaggedEstimator, bootstrapped, first_stage
from irfsim.intervals.bootstrap import Bootstrapped, Statistic
from irfsim.intervals.delta import Delta, Impact, centered_proxy
from irfsim.intervals.recursive import VarBootstrap, VarModel
from irfsim.kernels.batch import Batch
from irfsim.kernels.var.dynamics import moving_average, response_paths
from irfsim.kernels.var.fit import LaneVar
from irfsim.kernels.var.identification import long_run_impact, proxy_impact
from irfsim.kernels.var.lag_order import autocorrelation_p_value, var_order
from irfsim.kernels.var.pope import DRAW_CONDITION, pope_correction


@ESTIMATORS.register
class VAR(LaggedEstimator):
    """Least-squares VAR, iterated from the identified impact vector.

    The response at horizon h is Psi[h] b, with Psi the moving-average matrices and b the impact of
    the shock. The residual covariance has divisor rows - regressors. With `bias_correction` and a
    `bootstrap` interval this is Kilian's (1998) bias-corrected bootstrap, in its full double loop.
    """

    kind: Literal["var"] = "var"
    bias_correction: bool = False
    """Remove the slopes' first-order bias by Pope's (1990) formula, shrunk as in Kilian (1998)
    until the VAR is stationary. An explosive estimate is left as it is."""
    lag_augmentation: bool = False
    """Fit one more lag, and leave it out of the responses: a guard against a unit root."""
    interval: Annotated[Delta | VarBootstrap, Field(discriminator="kind")] | None = None
    """The confidence interval, if any: `delta` or `bootstrap`."""
    diagnostics: bool = False
    """Store `aic_lags`, the order up to `max_lags` that the AIC prefers when the covariance is
    adjusted for degrees of freedom, and `autocorrelation_p`, the p-value of a test against two
    lags of the residuals. One that the sample is too short for is left out."""

    def check(self, problem: Problem) -> None:
        super().check(problem)
        sieve = isinstance(self.interval, Delta) and self.interval.form == "lutkepohl_poskitt"
        if sieve and (problem.identification == "long_run" or self.uses_proxy(problem)):
            raise OptionError(
                ("interval", "form"),
                "this form needs a shock that is identified by ordering. Use `form: robust`.",
            )

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        return self.shortage(problem, periods, self.most_lags + self.lag_augmentation)

    def seconds(self, problem: Problem, periods: int) -> float:
        m = self.system_size(problem)
        width = m * (self.most_lags + self.lag_augmentation + 1)
        one = 2e-6 + 3e-10 * width * (periods * m + width**2)
        studentized = 3e-9 * periods * width * len(problem.horizons) * len(problem.responses)
        if isinstance(self.interval, VarBootstrap):
            return self.interval.draws * (one + studentized * self.interval.studentized)
        return 2e-5 + 3 * one + studentized * (self.interval is not None)

    def fit_order(self, batch: Batch, problem: Problem, lags: int, streams: Streams) -> Estimates:
        fit = batch.var(lags + self.lag_augmentation)
        slopes = fit.slopes + pope_correction(fit) if self.bias_correction else fit.slopes
        point, impact = self._responses(batch, problem, fit, slopes)
        status = status_where(np.isnan(impact).any(axis=1), Status.UNIDENTIFIED)
        status[fit.collinear | ~impact.any(axis=1)] = Status.SINGULAR
        diagnostics = self._diagnose(batch, problem, fit)
        result = Estimates(point.value, None, None, status[:, None, None], diagnostics)
        interval = self.interval
        if interval is None:
            return result
        if isinstance(interval, Delta):
            assert point.error is not None
            lower, upper = interval.normal_bounds(point.value, point.error)
            return replace(result, lower=lower, upper=upper)

        def statistic(draws: Batch) -> Statistic:
            refit = draws.var(fit.lags)
            step = pope_correction(refit, DRAW_CONDITION) if self.bias_correction else 0.0
            drawn = self._responses(draws, problem, refit, refit.slopes + step)[0]
            drawn.value[refit.collinear] = np.nan
            return drawn

        def run(item: int, generator: np.random.Generator) -> Bootstrapped:
            size = self.footprint(problem, batch.periods) * interval.studentized
            model = VarModel.fitted(batch, item, slopes[item], interval.keep_intercept, size)
            return interval.run(model, statistic, generator, point[item])

        return bootstrapped(result, streams, run)

    def _responses(
        self, batch: Batch, problem: Problem, fit: LaneVar, slopes: np.ndarray
    ) -> tuple[Statistic, np.ndarray]:
        """The responses, with standard errors if the interval needs them, and the impact."""
        slopes = slopes[:, :, : (fit.lags - self.lag_augmentation) * slopes.shape[1]]
        if batch.proxy is not None:
            proxy = centered_proxy(batch.proxy[:, fit.lags :])
            impact = proxy_impact(fit.covariance, (proxy[:, None] @ fit.residuals)[:, 0])
            if self.sign == "impulse":
                impact *= np.sign(impact[:, problem.impulse, None])
        elif problem.identification == "long_run":
            impact = long_run_impact(slopes, fit.covariance, problem.impulse)
        else:
            impact = np.ascontiguousarray(fit.root[:, :, problem.shock])
        value = problem.report(response_paths(slopes, impact, problem.horizon))
        delta, error = self.interval, None
        if isinstance(delta, VarBootstrap):
            delta = Delta(form="robust") if delta.studentized else None
        if delta is not None:
            error = delta.standard_errors(Impact(fit, problem, impact, batch.proxy), slopes)
        return Statistic(value[:, :, list(problem.horizons)], error), impact

    def _diagnose(self, batch: Batch, problem: Problem, fit: LaneVar) -> dict[str, np.ndarray]:
        if batch.proxy is None:
            found = first_stage(batch, problem, fit.lags)
        else:
            found = {"first_stage_f": _proxy_f(fit, batch.proxy[:, fit.lags :], problem)}
        if self.diagnostics:
            found["autocorrelation_p"] = autocorrelation_p_value(fit)
            if batch.periods - self.max_lags > (self.max_lags + 1) * fit.root.shape[1]:
                # Not `batch.var`, which would keep these large factors for the other estimators.
                pieces = np.array_split(np.arange(batch.count), -(-batch.count // 64))
                largest = (batch.take(piece).var(self.max_lags) for piece in pieces)
                orders = [var_order(each, "aic", adjusted=True) for each in largest]
                found["aic_lags"] = np.concatenate(orders).astype(float)
        return found


def _proxy_f(fit: LaneVar, proxy: np.ndarray, problem: Problem) -> np.ndarray:
    """The proxy's squared homoskedastic t-ratio for the revision of the impulse's forecast."""
    loadings = moving_average(fit.slopes, problem.lead)[:, -1, problem.impulse, :, None]
    missing = np.isnan(proxy)
    z = centered_proxy(proxy)
    revision = centered_proxy(np.where(missing, np.nan, (fit.residuals @ loadings)[:, :, 0]))
    explained = np.vecdot(z, revision) ** 2 / np.vecdot(z, z)
    return ((~missing).sum(axis=1) - 2) * explained / (np.vecdot(revision, revision) - explained)
