"""The contract of a quantity: what is reported of a shock's responses, and its derivatives."""

from abc import abstractmethod
from collections.abc import Iterator
from functools import cache
from typing import ClassVar, NamedTuple

import numpy as np

from irfsim.core.estimates import Estimates
from irfsim.core.options import Component
from irfsim.core.problem import Problem
from irfsim.core.registry import Registry
from irfsim.kernels.var.dynamics import moving_average, response_paths


class Sensitivity(NamedTuple):
    """One horizon's derivatives, in what is added to a VAR's equations in each period of a path."""

    by_path: np.ndarray
    """(batch, rows, m, periods), along the path of the shock."""
    by_other_paths: np.ndarray | None = None
    """(batch, rows, shocks, m, periods), along those of the Cholesky shocks."""


class Quantity(Component):
    """A function of `paths`, the (..., horizon + 1, m) responses to a shock of unit variance."""

    needs_every_shock: ClassVar[bool] = False

    @abstractmethod
    def value(
        self, paths: np.ndarray, problem: Problem, every: np.ndarray | None = None
    ) -> np.ndarray:
        """(..., rows, horizon + 1). `every` is (..., shocks, horizon + 1, m): the responses to
        uncorrelated shocks of unit variance that make up the forecast errors."""

    @abstractmethod
    def units(self, scale: np.ndarray, problem: Problem) -> np.ndarray:
        """(batch, rows, 1): what restores a value, if the series were divided by `scale`."""

    @abstractmethod
    def sensitivities(
        self, matrices: np.ndarray, paths: np.ndarray, problem: Problem, every: np.ndarray | None
    ) -> Iterator[Sensitivity]:
        """At each kept horizon, given the (batch, horizon + 1, m, m) moving-average matrices."""

    def within_range(self, result: Estimates) -> Estimates:
        """With its bounds cut to the values that the quantity can take."""
        return result

    def of_var(
        self, slopes: np.ndarray, impact: np.ndarray, root: np.ndarray, problem: Problem
    ) -> np.ndarray:
        """`value` for VARs with these impact vectors and factors of the residual covariance."""
        paths, every = response_paths(slopes, impact, problem.horizon), None
        if self.needs_every_shock:
            every = cholesky_paths(moving_average(slopes, problem.horizon), root)
        return self.value(paths, problem, every)


QUANTITIES: Registry[Quantity] = Registry("quantity", "irfsim.quantities")


@cache
def _named(kind: str) -> Quantity:
    return QUANTITIES.build({"kind": kind})


def quantity_of(problem: Problem) -> Quantity:
    return _named(problem.quantity)


def cholesky_paths(matrices: np.ndarray, root: np.ndarray) -> np.ndarray:
    """(batch, shocks, horizon + 1, m)"""
    return np.ascontiguousarray(np.moveaxis(matrices @ root[:, None], 3, 1))


def reported_effects(matrices: np.ndarray, problem: Problem) -> np.ndarray:
    """(batch, rows, m, horizon + 1): each innovation's effect on each response, perhaps summed."""
    effects = np.moveaxis(matrices[:, :, list(problem.responses)], (1, 3), (3, 1))
    return np.swapaxes(problem.accumulate(effects), 1, 2)
