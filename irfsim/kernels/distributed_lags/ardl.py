"""Fitting a vector ARDL of given orders, and iterating it."""

from dataclasses import dataclass, replace

import numpy as np

from irfsim.kernels.distributed_lags.moments import Moments, Term, lags_of
from irfsim.kernels.distributed_lags.regression import best_regression
from irfsim.kernels.var.dynamics import filter_var


@dataclass(frozen=True)
class ArdlOrder:
    """A model's columns and lags. Column 0 is the shock, which is known from the period `start`."""

    variables: tuple[int, ...]
    lags: int
    shock_lags: int
    start: int

    def controls(self) -> list[Term]:
        return lags_of(self.variables, 1, self.lags)

    def impulses(self) -> list[Term]:
        return lags_of([0], 0, self.shock_lags)[::-1]

    def first(self) -> int:
        return max(self.lags, self.shock_lags + self.start)

    def renumbered(self) -> "ArdlOrder":
        """For data that hold only the shock and these variables."""
        return replace(self, variables=tuple(range(1, len(self.variables) + 1)))


@dataclass(frozen=True)
class ArdlFit:
    """y[t] = c + A_1 y[t-1] + ... + A_p y[t-p] + b_q e[t-q] + ... + b_0 e[t] + v[t]."""

    coefficients: np.ndarray
    """(batch, m, regressors), in that order and in standardised units; NaN if singular."""
    lags: int
    units: np.ndarray
    """(batch, m): what turns a standardised response into the data's units."""

    @property
    def slopes(self) -> np.ndarray:
        return self.coefficients[:, :, 1 : 1 + self.lags * self.units.shape[1]]

    def paths(self, horizon: int) -> np.ndarray:
        """Responses to one unit of the shock: (batch, horizon + 1, m)."""
        count, size = self.units.shape
        loadings = self.coefficients[:, :, : self.lags * size : -1][:, :, : horizon + 1]
        inputs = np.zeros((count, horizon + 1, size))
        inputs[:, : loadings.shape[2]] = np.swapaxes(loadings, 1, 2)
        return filter_var(self.slopes, inputs) * self.units[:, None]


def fit_ardl(moments: Moments, order: ArdlOrder) -> ArdlFit:
    """Least squares on every row.

    Where an exact relation makes lags of the shock redundant, the fitted system obeys that
    relation too, so its responses are the same whichever regressor is dropped.
    """
    outcomes = lags_of(order.variables, 0, 0)
    fit = best_regression(moments, outcomes, [order.controls()], order.impulses(), 1, order.first())
    units = moments.scale[:, list(order.variables)] / moments.scale[:, :1]
    return ArdlFit(fit.coefficients, order.lags, units)
