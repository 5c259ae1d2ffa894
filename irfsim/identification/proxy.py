"""Identification by an instrument that stays outside the VAR."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from irfsim.core.problem import Problem
from irfsim.core.reduced_form import ReducedForm
from irfsim.identification.impact import DifferentiableScheme, Impact
from irfsim.kernels.algebra.cholesky import cholesky
from irfsim.kernels.algebra.solving import solve_symmetric
from irfsim.kernels.var.fit import LaneVar
from irfsim.kernels.var.identification import proxy_impact


def centered_proxy(proxy: np.ndarray) -> np.ndarray:
    """(batch, periods) less its mean, and zero where it is missing."""
    present = ~np.isnan(proxy)
    # After the shift a constant is exactly zero, not rounding error that would pass for a signal.
    filled = np.where(present, proxy - np.fmax.reduce(proxy, axis=1, keepdims=True), 0.0)
    return present * (filled - (filled.sum(axis=1) / present.sum(axis=1))[:, None])


def comovement(proxy: np.ndarray, residuals: np.ndarray) -> np.ndarray:
    """Proportional to the covariance of (batch, periods, m) residuals with the proxy, which are
    aligned at the last period."""
    return (centered_proxy(proxy[:, -residuals.shape[1] :])[:, None] @ residuals)[:, 0]


class Proxy(DifferentiableScheme):
    """The impact is proportional to the residuals' covariance with the instrument.

    A VAR with `instrument: proxy` uses this in place of the target's scheme.
    """

    kind: Literal["proxy"] = "proxy"
    raises_impulse: bool = False
    """Whether the shock raises the impulse variable on impact, and not the instrument."""

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        assert form.comovement is not None
        impact = proxy_impact(form.covariance, form.comovement)
        return impact * np.sign(impact[:, problem.impulse, None]) if self.raises_impulse else impact

    def describe(self, problem: Problem) -> str:
        return "by a proxy outside the VAR"

    def loadings(self, impact: Impact, gradient: np.ndarray) -> np.ndarray:
        return impact.along(gradient)

    def outside_scores(self, impact: Impact, gradient: np.ndarray) -> np.ndarray:
        other = gradient @ impact.fit.residuals.mT
        other -= gradient @ impact.vector[:, :, None] * impact.shock
        return other * impact.net_proxy / np.vecdot(impact.net_proxy, impact.shock)[..., None]


def window_root(fit: LaneVar, present: np.ndarray) -> np.ndarray:
    """The Cholesky factor of the residual covariance over the instrument's rows."""
    errors = fit.residuals * present[:, :, None]
    return cholesky(errors.mT @ errors / _window_degrees_of_freedom(fit, present)[:, None, None])


def _window_degrees_of_freedom(fit: LaneVar, present: np.ndarray) -> np.ndarray:
    """Those rows less all the VAR's regressors; NaN if that leaves none."""
    degrees_of_freedom = present.sum(axis=1) - (fit.rows - fit.degrees_of_freedom)
    return np.where(degrees_of_freedom > 0, degrees_of_freedom, np.nan)


@dataclass(frozen=True, kw_only=True)
class WindowImpact(Impact):
    """A proxy's impact vector whose size comes from `window_root`."""

    present: np.ndarray
    covariance: np.ndarray

    @cached_property
    def shock(self) -> np.ndarray:
        return solve_symmetric(self.covariance, self.vector)[:, None] @ self.fit.residuals.mT

    def scores(self, gradient: np.ndarray) -> np.ndarray:
        squares = np.square(self.shock[:, 0]) * self.present
        squares -= self.present * (squares.sum(axis=1) / self.present.sum(axis=1))[:, None]
        relative = squares / (2 * _window_degrees_of_freedom(self.fit, self.present)[:, None])
        outside = self.derivatives.outside_scores(self, gradient)
        return gradient @ self.vector[:, :, None] * relative[:, None] + outside
