"""The shock as a regressor: observed, or recovered from a recursive VAR."""

from dataclasses import dataclass

import numpy as np

from irfsim.core.estimates import Status, status_where
from irfsim.core.problem import Problem
from irfsim.kernels.distributed.moments import Moments, Term
from irfsim.kernels.var import fit_var, residuals

SHOCK = 0


def first_period(terms: list[Term], start: int) -> int:
    """The first period in which all the terms are known, if the shock is known from `start`."""
    return max(lag + start * (column == SHOCK) for column, lag in terms)


def variable_columns(problem: Problem) -> range:
    """The variables' columns in `ShockData.data`."""
    return range(1, len(problem.variables) + 1)


def shifted(problem: Problem, column: int) -> int:
    """The place in `ShockData.data` of one of the problem's columns."""
    return column + (not problem.has_external_series)


def traced_columns(problem: Problem) -> list[int]:
    """The columns whose paths the reported responses need."""
    needs_impulse = problem.scale == "unit" and problem.lead > 0
    wanted = dict.fromkeys([*problem.responses, *[problem.impulse] * needs_impulse])
    return [shifted(problem, column) for column in wanted]


@dataclass(frozen=True)
class ShockData:
    """A batch with the shock in column 0, and the variables after it."""

    data: np.ndarray
    start: int
    """The first period with a shock; before it the column holds zeros."""
    sd: np.ndarray
    """(batch,): the shock's standard deviation."""
    moments: Moments
    status: np.ndarray

    @classmethod
    def observed(cls, data: np.ndarray) -> "ShockData":
        moments = Moments(data)
        sd = moments.scale[:, SHOCK] * np.sqrt(moments.periods / (moments.periods - 1))
        return cls(data, 0, sd, moments, status_where(~moments.finite[:, SHOCK], Status.NOT_FINITE))

    @classmethod
    def recursive(cls, data: np.ndarray, impulse: int, lags: int) -> "ShockData":
        """The shock is what a VAR and the variables before it leave unexplained of the impulse."""
        fit = fit_var(data, lags)
        errors = residuals(data, fit.intercept, fit.slopes)
        for j in range(impulse):
            loadings = fit.impact[:, j + 1 : impulse + 1, j] / fit.impact[:, j, j, None]
            errors[:, :, j + 1 : impulse + 1] -= errors[:, :, j, None] * loadings[:, None]
        joined = np.concatenate([np.zeros((*data.shape[:2], 1)), data], axis=2)
        joined[:, lags:, SHOCK] = errors[:, :, impulse]
        moments = Moments(joined)
        pivots = np.diagonal(fit.impact, axis1=1, axis2=2)[:, : impulse + 1]
        status = status_where(fit.singular | ~(pivots > 0).all(axis=1), Status.SINGULAR)
        status[~moments.finite[:, 1:].all(axis=1)] = Status.NOT_FINITE
        return cls(joined, lags, pivots[:, impulse], moments, status)

    def failure(self, singular: np.ndarray, columns: list[int]) -> np.ndarray:
        """The status of a fit to these columns."""
        status = status_where(singular, Status.SINGULAR)
        status[~self.moments.finite[:, columns].all(axis=1)] = Status.NOT_FINITE
        return np.where(self.status == Status.OK, status, self.status)

    def report(self, paths: np.ndarray, problem: Problem) -> np.ndarray:
        """`Problem.report` for (batch, horizon + 1, columns) responses to one unit of the shock."""
        paths = paths[:, :, shifted(problem, 0) :].copy()
        # The ordering and the shock's units fix these; an estimate of them would only add noise.
        paths[:, 0, : problem.shock], paths[:, 0, problem.shock] = 0.0, 1.0
        return problem.report(paths * self.sd[:, None, None] if problem.scale == "sd" else paths)
