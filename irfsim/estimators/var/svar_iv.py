"""The structural VAR identified by an external instrument."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.composite import DerivedFit, with_full_status
from irfsim.core.estimates import Estimates, Status
from irfsim.core.estimator import ESTIMATORS, AnyInterval
from irfsim.core.fit import Fit, Offer, PointFit
from irfsim.core.interval import Interval
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import Identification
from irfsim.estimators.system import SystemEstimator
from irfsim.estimators.var.estimator import VAR
from irfsim.kernels.algebra.cholesky import cholesky
from irfsim.kernels.var.dynamics import moving_average, residuals
from irfsim.kernels.var.fit import fit_var
from irfsim.kernels.var.lagged import lag_matrix, standardize


@ESTIMATORS.register
class SVARIV(SystemEstimator):
    """VAR identified by an external instrument, which is first purged of its predictable part.

    The instrument is replaced by its residual on p lags of itself and of the variables. The impact
    vector is proportional to that residual's covariance with the errors of a VAR in the variables
    alone, fitted from period 2p + 1. As used by Li, Plagborg-Møller and Wolf (2022).
    """

    identifications: ClassVar[tuple[Identification, ...]] = ("instrument",)
    offers: ClassVar[tuple[Offer, ...]] = VAR.offers
    own_intervals: ClassVar[tuple[type[Interval], ...]] = VAR.own_intervals

    kind: Literal["svar_iv"] = "svar_iv"
    instrument: Literal["proxy"] = "proxy"
    """The instrument always stays outside the VAR, and may cover a shorter span."""
    lags: int = Field(4, ge=1, le=100)
    """The number of lags, p."""
    interval: AnyInterval | None = None
    """The confidence interval, if any. It takes the purged instrument as given."""

    def check(self, problem: Problem) -> None:
        super().check(problem)
        self._var().check(problem)

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        m, rows = self.system_size(problem), max(periods - 2 * self.lags, 0)
        needed = 1 + self.lags * m + max(m, self.lags + 1)
        return f"{rows} rows, but the regressions need {needed}" if rows < needed else None

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        return 1e-4 + self._var().fit_seconds(problem, periods)

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        span, p = samples.external_span(), self.lags
        if self.infeasibility(problem, span.stop - max(span.start - p, 0)):
            shape = (len(samples), *problem.shape)
            return PointFit(problem, Estimates.failed(shape, Status.INFEASIBLE))
        system = self.system(samples, problem)
        data = np.concatenate([samples.data[:, :, :1], system.data], axis=2)
        first = fit_var(data[:, span], p)
        surprise = residuals(data[:, span], first.intercept, first.slopes)[:, :, 0]
        data[:, :, 0] = np.nan
        data[:, span.start + p : span.stop, 0] = surprise
        widened = replace(problem, names=(problem.names[0], *system.problem.names))
        inner = self._var().without_interval().fitted(Samples(data[:, p:]), widened, streams)
        predictable = ~(first.impact[:, 0, 0] > 0)
        f = _first_stage_f(data[:, max(span.start, p) : span.stop], p, problem)

        def amended(results: Sequence[Estimates]) -> Estimates:
            result = with_full_status(results[0])
            assert result.status is not None
            result.status[predictable] = Status.SINGULAR
            strength = {"first_stage_f": np.where(predictable, np.nan, f)}
            return replace(result, diagnostics=result.diagnostics | strength)

        return DerivedFit(problem, [inner], amended)

    def _var(self) -> VAR:
        return VAR(
            lags=self.lags,
            instrument="proxy",
            sign=self.sign,
            scale=self.scale,
            interval=self.interval,
        )


def _first_stage_f(data: np.ndarray, lags: int, problem: Problem) -> np.ndarray:
    """The squared homoskedastic t-ratio of column 0, added to the impulse's equation of the VAR.

    With a lead, the equations are combined as in the impulse's forecast for that horizon.
    """
    series = standardize(data[:, :, 1:])[0]
    m = series.shape[2]
    design = np.concatenate([lag_matrix(series, lags), data[:, lags:, :1], series[:, lags:]], 2)
    lower = cholesky(np.swapaxes(design, 1, 2) @ design)[:, -m:, -m - 1 :]
    loadings = np.eye(m)[problem.impulse - 1, None]
    if problem.lead:
        wold = moving_average(fit_var(series, lags).slopes, problem.lead)
        loadings = wold[:, -1, problem.impulse - 1, None]
    squares = np.square(loadings @ lower)[:, 0]
    return squares[:, 0] / squares[:, 1:].sum(axis=1) * (design.shape[1] - 2 - lags * m)
