"""Delta-method intervals for the responses of a VAR."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from irfsim.core.problem import Problem
from irfsim.intervals.base import Interval
from irfsim.kernels.algebra.cholesky import invert_lower
from irfsim.kernels.var.dynamics import moving_average
from irfsim.kernels.var.fit import LaneVar
from irfsim.kernels.var.lagged import lag_matrix


@dataclass(frozen=True)
class Impact:
    """How an estimated impact vector b depends on the residuals.

    To first order, a change dS in their covariance moves v'b by a' inv(L) dS inv(L)' q, where L is
    the Cholesky factor, q = inv(L) b, and a depends on v and on the identification. The methods
    take the gradients v as (batch, responses, m).
    """

    fit: LaneVar
    problem: Problem
    vector: np.ndarray
    proxy: np.ndarray | None = None

    @cached_property
    def direction(self) -> np.ndarray:
        """q, as (batch, m, 1)."""
        return invert_lower(self.fit.root) @ self.vector[:, :, None]

    def loadings(self, gradient: np.ndarray) -> np.ndarray:
        """a"""
        along = gradient @ self.vector[:, :, None] * self.direction.mT / 2
        if self.proxy is not None:
            return along
        if self.problem.identification == "long_run":
            return gradient @ self.fit.root - along
        later = np.arange(self.vector.shape[1]) - self.problem.shock
        return gradient @ self.fit.root * ((np.sign(later) + 1) / 2)

    def normal_variance(self, gradient: np.ndarray) -> np.ndarray:
        """The variance of v'b that comes from the covariance of normal residuals."""
        a = self.loadings(gradient)
        return (np.vecdot(a, a) + (a @ self.direction)[..., 0] ** 2) / self.fit.rows

    def scores(self, gradient: np.ndarray) -> np.ndarray:
        """Each row's share in the error of v'b, slopes held fixed: (batch, responses, rows)."""
        shocks = self.fit.shocks.mT
        shock = self.direction.mT @ shocks
        products = (self.loadings(gradient) @ shocks) * shock
        scores = (products - products.mean(axis=2, keepdims=True)) / self.fit.freedom
        if self.proxy is None:
            return scores
        other = gradient @ self.fit.residuals.mT
        other -= gradient @ self.vector[:, :, None] * shock
        return scores + other * self._net_proxy / np.vecdot(self._net_proxy, shock)[..., None]

    @cached_property
    def _net_proxy(self) -> np.ndarray:
        """The proxy net of the VAR's regressors, which allows for the residuals' being fitted."""
        assert self.proxy is not None
        design = self.fit.regressors
        proxy = centered_proxy(self.proxy[:, self.fit.lags :])[:, None]
        return proxy - proxy @ design @ self.fit.inverse_gram @ design.mT


def centered_proxy(proxy: np.ndarray) -> np.ndarray:
    """(batch, periods) less its mean, and zero where it is missing."""
    present = ~np.isnan(proxy)
    # After the shift a constant is exactly zero, not rounding error that would pass for a signal.
    filled = np.where(present, proxy - np.fmax.reduce(proxy, axis=1, keepdims=True), 0.0)
    return present * (filled - (filled.sum(axis=1) / present.sum(axis=1))[:, None])


class Delta(Interval):
    """The estimate plus and minus a normal critical value times its delta-method error."""

    kind: Literal["delta"] = "delta"
    form: Literal["lutkepohl", "lutkepohl_poskitt", "robust"] = "lutkepohl"
    """`lutkepohl` (1990) assumes a finite lag order and normal errors; `lutkepohl_poskitt` (1991)
    treats the VAR as an approximation to one of infinite order; `robust` is the HC1 sandwich,
    valid under heteroskedasticity. A proxy VAR always gets `robust`."""

    def standard_errors(self, impact: Impact, slopes: np.ndarray) -> np.ndarray:
        """The errors of the responses, as (batch, responses, kept horizons).

        `slopes` may be bias-corrected, and may leave out the fit's last lags.
        """
        fit, problem = impact.fit, impact.problem
        count, m, width = slopes.shape
        matrices = moving_average(slopes, problem.horizon)
        paths = (matrices @ impact.vector[:, None, :, None])[..., 0]
        padded = np.concatenate([np.zeros((count, width // m, m)), paths], axis=1)
        lagged_paths = lag_matrix(padded, width // m)[:, None, :, 1:]
        estimate = problem.report(paths)
        # (batch, responses, innovations, horizons)
        effects = np.moveaxis(matrices, 1, 3)
        summed = np.swapaxes(effects[:, list(problem.responses)], 1, 2)
        summed = np.swapaxes(problem.accumulate(summed), 1, 2)
        inverse_gram = np.ascontiguousarray(fit.inverse_gram[:, 1 : 1 + width])
        robust = self.form == "robust" or impact.proxy is not None
        weights = inverse_gram @ fit.regressors.mT if robust else inverse_gram

        variances, sizes = np.empty((2, count, len(problem.responses), len(problem.horizons)))
        for place, h in enumerate(problem.horizons):
            # pulses[..., j]: the effect on the estimate of adding to the path at period j.
            pulses = np.zeros((*summed.shape[:3], max(h, problem.lead) + 1))
            pulses[..., : h + 1] = summed[..., h::-1]
            if problem.scale == "unit":
                divisor = effects[:, None, problem.impulse, :, problem.lead :: -1]
                pulses[..., : problem.lead + 1] -= estimate[:, :, h, None, None] * divisor
                pulses /= paths[:, problem.lead, problem.impulse, None, None, None]
            by_impact = np.ascontiguousarray(pulses[..., 0])
            by_slopes = pulses @ lagged_paths[:, :, : pulses.shape[3]]
            if problem.identification == "long_run":
                by_slopes += _long_run_gradient(impact, slopes, by_impact)
            # A response that has all but died out would underflow when squared.
            size = np.abs(by_slopes).max(axis=(2, 3)) + np.abs(by_impact).max(axis=2)
            sizes[:, :, place] = size = np.where(size > 0, size, 1.0)
            by_impact = by_impact / size[..., None]
            by_slopes /= size[..., None, None]
            if robust:
                scores = np.sum(by_slopes @ weights[:, None] * fit.residuals.mT[:, None], 2)
                scores += impact.scores(by_impact)
                variances[:, :, place] = np.vecdot(scores, scores) * (fit.rows / fit.freedom)
                continue
            if self.form == "lutkepohl":
                left, right = by_slopes, by_slopes @ weights[:, None, :, 1 : 1 + width]
            else:
                left = pulses[..., 1:] / size[..., None, None]
                right = left / fit.rows
            from_slopes = np.vecdot(fit.covariance[:, None] @ left, right).sum(axis=2)
            variances[:, :, place] = from_slopes + impact.normal_variance(by_impact)
        return sizes * np.sqrt(np.maximum(variances, 0.0))


def _long_run_gradient(impact: Impact, slopes: np.ndarray, gradient: np.ndarray) -> np.ndarray:
    """The derivative of v'b with respect to the slopes, on which the restriction rests."""
    count, m, width = slopes.shape
    b, fit = impact.vector[:, :, None], impact.fit
    total = np.eye(m) - slopes.reshape(count, m, -1, m).sum(axis=2)
    # The impact is NaN wherever the long-run matrix does not exist.
    multiplier = np.linalg.inv(np.where(np.isfinite(b).all(axis=1)[..., None], total, np.eye(m)))
    right = gradient @ (fit.covariance - b @ b.mT) @ multiplier.mT
    left = invert_lower(fit.root).mT @ impact.direction
    return left[:, None] * np.tile(right, width // m)[:, :, None, :]
