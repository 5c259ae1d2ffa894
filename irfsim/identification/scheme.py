"""The contract of an identification scheme, and the sampling error of the impact that it gives."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from irfsim.core.options import Component
from irfsim.core.problem import Problem
from irfsim.core.registry import Registry
from irfsim.kernels.algebra.cholesky import invert_lower
from irfsim.kernels.var.fit import LaneVar


@dataclass(frozen=True)
class ReducedForm:
    """A batch of VARs, as far as a scheme needs them."""

    slopes: np.ndarray
    """(batch, m, lags * m)"""
    root: np.ndarray
    """(batch, m, m): the lower Cholesky factor of the residual covariance."""
    comovement: np.ndarray | None = None
    """(batch, m): proportional to the residuals' covariance with a proxy."""

    @property
    def covariance(self) -> np.ndarray:
        return self.root @ self.root.mT


class Scheme(Component):
    """Finds the impact b of a shock of one standard deviation.

    To first order, a change dS in the residual covariance moves v'b by a' inv(L) dS inv(L)' q,
    where L is the Cholesky factor and q = inv(L) b. The methods take the gradients v as
    (batch, rows, m). A scheme that identifies only a set would return one impact for each of its
    members, and have no derivatives.
    """

    @abstractmethod
    def impact(self, form: ReducedForm, problem: Problem) -> np.ndarray:
        """(batch, m); NaN where the shock is not identified."""

    @abstractmethod
    def loadings(self, impact: "Impact", gradient: np.ndarray) -> np.ndarray:
        """The vectors a, as (batch, rows, m)."""

    def slope_gradient(
        self, impact: "Impact", slopes: np.ndarray, gradient: np.ndarray
    ) -> np.ndarray | None:
        """The derivative of v'b in the slopes, if it has one: (batch, rows, m, lags * m)."""
        return None

    def outside_scores(self, impact: "Impact", gradient: np.ndarray) -> np.ndarray | None:
        """The scores of v'b that come from data outside the VAR: (batch, rows, periods)."""
        return None


SCHEMES: Registry[Scheme] = Registry("identification scheme", "irfsim.identification")


@dataclass(frozen=True)
class Impact:
    """An impact vector estimated by least squares, and how it depends on the residuals."""

    scheme: Scheme
    fit: LaneVar
    problem: Problem
    vector: np.ndarray
    proxy: np.ndarray | None = None
    """(batch, rows of the VAR): centred, and zero where it is missing."""

    @cached_property
    def direction(self) -> np.ndarray:
        """q, as (batch, m, 1)."""
        return invert_lower(self.fit.root) @ self.vector[:, :, None]

    @cached_property
    def shock(self) -> np.ndarray:
        """(batch, 1, rows of the VAR): the identified shock."""
        return self.direction.mT @ self.fit.shocks.mT

    @cached_property
    def net_proxy(self) -> np.ndarray:
        """The proxy net of the VAR's regressors, which allows for the residuals' being fitted."""
        assert self.proxy is not None
        design, proxy = self.fit.regressors, self.proxy[:, None]
        return proxy - proxy @ design @ self.fit.inverse_gram @ design.mT

    def along(self, gradient: np.ndarray) -> np.ndarray:
        """The loadings of a change in the shock's size alone: (v'b) q / 2."""
        return gradient @ self.vector[:, :, None] * self.direction.mT / 2

    def normal_scores(self, gradient: np.ndarray) -> np.ndarray:
        """(batch, rows, m + 1), whose squares sum to the variance of v'b under normal errors."""
        a = self.scheme.loadings(self, gradient)
        return np.concatenate([a, a @ self.direction], axis=2) / np.sqrt(self.fit.rows)

    def scores(self, gradient: np.ndarray) -> np.ndarray:
        """Each period's share in the error of v'b, slopes held fixed: (batch, rows, periods)."""
        products = (self.scheme.loadings(self, gradient) @ self.fit.shocks.mT) * self.shock
        scores = (products - products.mean(axis=2, keepdims=True)) / self.fit.freedom
        outside = self.scheme.outside_scores(self, gradient)
        return scores if outside is None else scores + outside
