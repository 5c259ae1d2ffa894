"""The sampling error of an impact vector, for the schemes that have derivatives."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from irfsim.core.problem import Problem, Scheme
from irfsim.kernels.algebra.cholesky import invert_lower
from irfsim.kernels.var.fit import LaneVar


class DifferentiableScheme(Scheme):
    """A scheme whose VAR estimates have standard errors, and not only bootstrap or posterior draws.

    Let b be the impact, L the Cholesky factor of the residual covariance S, and q = inv(L) b. To
    first order, a change dS moves v'b by a' inv(L) dS inv(L)' q. The methods take the gradients v
    as (batch, rows, m).
    """

    @abstractmethod
    def loadings(self, impact: "Impact", gradient: np.ndarray) -> np.ndarray:
        """The vectors a in the formula above, one for each gradient v: (batch, rows, m)."""

    def slope_gradient(
        self, impact: "Impact", slopes: np.ndarray, gradient: np.ndarray
    ) -> np.ndarray | None:
        """The derivative of v'b in the slopes, if it has one: (batch, rows, m, lags * m)."""
        return None

    def outside_scores(self, impact: "Impact", gradient: np.ndarray) -> np.ndarray | None:
        """The scores of v'b that come from data outside the VAR: (batch, rows, periods)."""
        return None


@dataclass(frozen=True)
class Impact:
    """An impact vector estimated by least squares, and how it depends on the residuals."""

    scheme: Scheme
    fit: LaneVar
    problem: Problem
    vector: np.ndarray
    proxy: np.ndarray | None = None
    """(batch, rows of the VAR): centred, and zero where it is missing."""
    present: np.ndarray | None = None
    """Where it is not missing."""
    used_slopes: np.ndarray | None = None
    """Those that identified it, if not the fit's own."""
    root: np.ndarray | None = None
    """`Scheme.forecast_root`, if that may not be the fit's own."""

    @property
    def derivatives(self) -> DifferentiableScheme:
        if not isinstance(self.scheme, DifferentiableScheme):
            raise TypeError(f"the scheme '{self.scheme.kind}' has no derivatives")
        return self.scheme

    @property
    def slopes(self) -> np.ndarray:
        return self.fit.slopes if self.used_slopes is None else self.used_slopes

    @cached_property
    def direction(self) -> np.ndarray:
        """q, as (batch, m, 1)."""
        return invert_lower(self.fit.covariance_root) @ self.vector[:, :, None]

    @cached_property
    def shock(self) -> np.ndarray:
        """(batch, 1, rows of the VAR): the identified shock."""
        return self.direction.mT @ self.fit.shocks.mT

    @cached_property
    def net_proxy(self) -> np.ndarray:
        """The proxy net of the VAR's regressors, which allows for the residuals' being fitted."""
        assert self.proxy is not None
        design, proxy = self.fit.regressors, self.proxy[:, None]
        return (
            self.fit.net_of_terms(proxy.mT).mT - proxy @ design @ self.fit.inverse_gram @ design.mT
        )

    def along(self, gradient: np.ndarray) -> np.ndarray:
        """The loadings of a change in the shock's size alone: (v'b) q / 2."""
        return gradient @ self.vector[:, :, None] * self.direction.mT / 2

    def normal_scores(self, gradient: np.ndarray, form: np.ndarray | None = None) -> np.ndarray:
        """(batch, rows, k), whose squares sum to the variance of v'b under normal errors.

        With matrices `form`, of that plus what `covariance_scores` describes.
        """
        a = self.derivatives.loadings(self, gradient)
        if form is None:
            return np.concatenate([a, a @ self.direction], axis=2) / np.sqrt(self.fit.rows)
        whole = a[..., None] * self.direction.mT[:, None] + form
        return (whole + whole.mT).reshape(*a.shape[:2], -1) / np.sqrt(2 * self.fit.rows)

    def covariance_scores(self, form: np.ndarray) -> np.ndarray:
        """Each period's share in tr(form inv(L) dS inv(L)'), for (batch, rows, m, m) matrices."""
        shocks, (count, rows, m, _) = np.ascontiguousarray(self.fit.shocks.mT), form.shape
        left = (form.reshape(count, -1, m) @ shocks).reshape(count, rows, m, -1)
        products = np.einsum("brmt,bmt->brt", left, shocks)
        return (products - products.mean(axis=2, keepdims=True)) / self.fit.degrees_of_freedom

    def scores(self, gradient: np.ndarray) -> np.ndarray:
        """Each period's share in the error of v'b, slopes held fixed: (batch, rows, periods)."""
        products = (self.derivatives.loadings(self, gradient) @ self.fit.shocks.mT) * self.shock
        scores = (products - products.mean(axis=2, keepdims=True)) / self.fit.degrees_of_freedom
        outside = self.derivatives.outside_scores(self, gradient)
        return scores if outside is None else scores + outside

    def unnormalized_scores(self, gradient: np.ndarray) -> np.ndarray:
        """`scores` when b is not rescaled to a shock of unit variance, but moves as a regression
        coefficient or a covariance does. That is normal however weak an instrument is."""
        if self.present is None:
            loadings = self.derivatives.loadings(self, gradient) - self.along(gradient)
            return (loadings @ self.fit.shocks.mT) * self.shock / self.fit.degrees_of_freedom
        products = gradient @ self.fit.residuals.mT * self.net_proxy
        shares = (self.present / self.present.sum(axis=1, keepdims=True))[:, None]
        products -= shares * products.sum(axis=2, keepdims=True)
        return products / np.vecdot(self.net_proxy, self.shock)[..., None]
