"""Identification by an instrument that stays outside the VAR."""

from typing import Literal

import numpy as np

from irfsim.core.problem import Problem
from irfsim.identification.scheme import SCHEMES, Impact, ReducedForm, Scheme
from irfsim.kernels.var.identification import proxy_impact


def centered_proxy(proxy: np.ndarray) -> np.ndarray:
    """(batch, periods) less its mean, and zero where it is missing."""
    present = ~np.isnan(proxy)
    # After the shift a constant is exactly zero, not rounding error that would pass for a signal.
    filled = np.where(present, proxy - np.fmax.reduce(proxy, axis=1, keepdims=True), 0.0)
    return present * (filled - (filled.sum(axis=1) / present.sum(axis=1))[:, None])


@SCHEMES.register
class Proxy(Scheme):
    """The impact is proportional to the residuals' covariance with the instrument."""

    kind: Literal["proxy"] = "proxy"
    raises_impulse: bool = False
    """Whether the shock raises the impulse variable on impact, and not the instrument."""

    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        assert form.comovement is not None
        impact = proxy_impact(form.covariance, form.comovement)
        return impact * np.sign(impact[:, problem.impulse, None]) if self.raises_impulse else impact

    def loadings(self, impact: Impact, gradient: np.ndarray) -> np.ndarray:
        return impact.along(gradient)

    def outside_scores(self, impact: Impact, gradient: np.ndarray) -> np.ndarray:
        other = gradient @ impact.fit.residuals.mT
        other -= gradient @ impact.vector[:, :, None] * impact.shock
        return other * impact.net_proxy / np.vecdot(impact.net_proxy, impact.shock)[..., None]
