"""Quantities of a VAR, and their derivatives."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from irfsim.core.problem import ImpactRestrictions, Problem, Quantity, Scheme
from irfsim.core.reduced_form import ReducedForm
from irfsim.kernels.var.dynamics import moving_average, response_paths


class Sensitivity(NamedTuple):
    """One horizon's derivatives, in what is added to a VAR's equations in each period of a path."""

    by_path: np.ndarray
    """(batch, rows, m, periods), along the path of the shock."""
    by_other_paths: np.ndarray | None = None
    """(batch, rows, shocks, m, periods), along those of the Cholesky shocks."""


class DifferentiableQuantity(Quantity):
    """A quantity whose VAR estimates have standard errors, and not only draws."""

    @abstractmethod
    def sensitivities(
        self, matrices: np.ndarray, paths: np.ndarray, problem: Problem, every: np.ndarray | None
    ) -> Iterator[Sensitivity]:
        """The derivatives of `value` at each kept horizon, given its arguments and the
        (batch, horizon + 1, m, m) moving-average matrices."""


def quantity_of_var(
    slopes: np.ndarray, impact: np.ndarray, root: np.ndarray, problem: Problem
) -> np.ndarray:
    """The problem's quantity, (batch, responses, horizon + 1), for VARs with (batch, m, lags * m)
    slopes, (batch, m) impact vectors and (batch, m, m) factors of the residual covariance."""
    paths, every = response_paths(slopes, impact, problem.horizon), None
    if problem.quantity.needs_every_shock:
        every = cholesky_paths(moving_average(slopes, problem.horizon), root)
    return problem.quantity.value(paths, problem, every)


def identified_quantity(scheme: Scheme, form: ReducedForm, problem: Problem) -> np.ndarray:
    """`quantity_of_var` for the shock that a scheme finds in each of these VARs."""
    impact, root = scheme.impact(form, problem), scheme.forecast_root(form, problem)
    return quantity_of_var(form.slopes, impact, root, problem)


def zero_on_impact(problem: Problem, imposed: ImpactRestrictions) -> np.ndarray:
    """`Quantity.fixed` for a quantity that is zero where the impact response is."""
    mask = np.zeros(problem.shape, dtype=bool)
    mask[:, 0] = [column in imposed.unmoved for column in problem.responses]
    return mask


def cholesky_paths(matrices: np.ndarray, root: np.ndarray) -> np.ndarray:
    """The responses to each Cholesky shock, as (batch, shocks, horizon + 1, m)."""
    return np.ascontiguousarray(np.moveaxis(matrices @ root[:, None], 3, 1))


def reported_effects(matrices: np.ndarray, problem: Problem) -> np.ndarray:
    """(batch, rows, m, horizon + 1): each innovation's effect on each response, perhaps summed."""
    effects = np.moveaxis(matrices[:, :, list(problem.responses)], (1, 3), (3, 1))
    return np.swapaxes(problem.accumulate(effects), 1, 2)
