"""Local projections shrunk towards a Bayesian VAR."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from irfsim.core.estimates import Estimates, Status
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.estimators.shrinkage.base import ShrinkageEstimator
from irfsim.estimators.shrinkage.glp_bvar import GLPBVAR, posterior_status
from irfsim.estimators.system import System
from irfsim.kernels.algebra.cholesky import regress
from irfsim.kernels.shrinkage.conjugate import Posterior, PriorBlock, fit_conjugate
from irfsim.kernels.shrinkage.glp import MAX_TIGHTNESS
from irfsim.kernels.shrinkage.scaled import Scaled
from irfsim.kernels.var.dynamics import companion, filter_var, residuals, response_paths
from irfsim.kernels.var.lagged import lag_matrix

_INTERCEPT_VARIANCE = 1e5
_TIGHTNESS_MODE = 0.4


@ESTIMATORS.register
class BayesianLP(ShrinkageEstimator):
    """Local projections with a conjugate prior centred on a Bayesian VAR's iterated forecast.

    The VAR, a `glp_bvar` without dummy rows, identifies the shock and gives horizons 0 and 1. At
    each later horizon h the detrended series are regressed on their lags from h on, and the
    tightness maximises the marginal likelihood times a gamma hyperprior that widens with h.
    Ferreira, Miranda-Agrippino and Ricco, as used by Dinh, Nibbering and Wong (2024).
    """

    capabilities = replace(ShrinkageEstimator.capabilities, iterated=False)

    kind: Literal["bayesian_lp"] = "bayesian_lp"
    lags: int = Field(4, ge=1, le=100)
    """The number of lags, in the VAR and in each projection."""

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        rows = max(periods - self.lags - problem.horizon, 0)
        least = max(self.lags + 2, problem.horizon + 3)
        if problem.horizon > 1 and rows < least:
            return f"{rows} rows at horizon {problem.horizon}, but the prior's scale needs {least}"
        return self._var().infeasibility(problem, periods)

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        return self._var().fit_seconds(problem, periods) * len(problem.needed_horizons)

    def fit_system(self, system: System, scaled: Scaled, streams: Streams) -> Estimates:
        problem, var = system.problem, self._var()
        posterior = var.posterior(system.data)
        form = var.plug_in(system, posterior)
        paths = response_paths(form.slopes, system.scheme.impact(form, problem), problem.horizon)
        intercept, slopes = posterior.coefficients[:, :, 0], posterior.coefficients[:, :, 1:]
        # The data less the VAR's deterministic path are the accumulated effect of its residuals.
        errors = residuals(system.data, intercept, slopes)
        detrended = filter_var(slopes, np.pad(errors, ((0, 0), (self.lags, 0), (0, 0))))

        status = np.repeat(posterior_status(posterior.fitted)[:, None], problem.horizon + 1, axis=1)
        tightness = np.full(status.shape, np.nan)
        tightness[:, :2] = posterior.fitted.hyperparameters
        transition, forecast = companion(slopes), slopes
        needed = problem.needed_horizons
        paths[:, 2:] = np.nan
        for h in range(2, problem.horizon + 1):
            forecast = forecast @ transition
            if h in needed:
                projection = _project(detrended, forecast, h)
                on_shock = (forecast + projection.coefficients[:, :, 1:])[:, :, : slopes.shape[1]]
                paths[:, h] = np.sum(on_shock * paths[:, :1], axis=2)
                status[:, h] = np.where(status[:, h], status[:, h], posterior_status(projection))
                tightness[:, h] = projection.hyperparameters[:, 0]
        paths[status != Status.OK] = tightness[status != Status.OK] = np.nan
        estimate = problem.quantity.value(paths, problem)
        return Estimates(estimate, status=status[:, None], diagnostics={"tightness": tightness})

    def _var(self) -> GLPBVAR:
        return GLPBVAR(
            lags=self.lags,
            dummies=False,
            intercept_variance=_INTERCEPT_VARIANCE,
            tightness_mode=_TIGHTNESS_MODE,
            tightness_sd=0.2,
            draws=0,
            covariance="residuals",
        )


def _project(series: np.ndarray, forecast: np.ndarray, horizon: int) -> Posterior:
    """The posterior of the projection's coefficients less `forecast`, their prior mean."""
    count, m, width = forecast.shape
    lags = width // m
    regressors = lag_matrix(series[:, : series.shape[1] - horizon + 1], lags, lags + 1)
    outcomes = series[:, lags + horizon :]
    variances = _own_long_run_variances(regressors, outcomes, horizon + 1)
    surprises = outcomes - regressors[:, :, 1:] @ np.swapaxes(forecast, 1, 2)
    single = np.eye(1 + width, 1 + width + m)
    fixed = np.tile(single[:1] / math.sqrt(_INTERCEPT_VARIANCE), (count, 1, 1))
    sd = 0.1 + 0.4 / (1 + math.exp(-0.3 * (horizon - 12)))
    shrunk = np.tile(np.sqrt(variances), lags)[:, :, None] * single[1:]
    block = PriorBlock(shrunk, _TIGHTNESS_MODE, sd, MAX_TIGHTNESS)
    rows = np.concatenate([regressors, surprises], axis=2)
    return fit_conjugate(rows, fixed, [block], variances, m + 2)


def _own_long_run_variances(regressors: np.ndarray, outcomes: np.ndarray, terms: int) -> np.ndarray:
    """Bartlett estimates for the residuals of each outcome on an intercept and its own lags.

    Each autocovariance is divided by its own number of terms. In a short sample that can give a
    negative variance; all are then divided by the number of rows, which cannot.
    """
    count, rows, m = outcomes.shape
    columns = np.swapaxes(np.concatenate([regressors, outcomes], axis=2), 1, 2)
    own = [[0, *range(1 + j, columns.shape[1], m)] for j in range(m)]
    design = np.ascontiguousarray(columns[:, own]).reshape(count * m, -1, rows)
    coefficients = regress(design @ np.swapaxes(design, 1, 2), design.shape[1] - 1)[0]
    errors = design[:, -1] - (coefficients @ design[:, :-1])[:, 0]
    gaps = np.arange(terms + 1)
    sums = np.stack([np.vecdot(errors[:, gap:], errors[:, : rows - gap]) for gap in gaps], axis=1)
    weighted = sums * np.where(gaps, 2 * (1 - gaps / (terms + 1)), 1)
    variance = np.sum(weighted / (rows - gaps), axis=1)
    return np.where(variance > 0, variance, weighted.sum(axis=1) / rows).reshape(count, m)
