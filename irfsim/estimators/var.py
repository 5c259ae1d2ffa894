"""The least-squares vector autoregression."""

from typing import Literal

from pydantic import Field

from irfsim.core.estimates import Estimates, Status, status_where
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.estimators.system import SystemEstimator
from irfsim.kernels.var import fit_var, response_paths


@ESTIMATORS.register
class VAR(SystemEstimator):
    """Least-squares VAR, iterated from the identified impact vector."""

    kind: Literal["var"] = "var"
    lags: int = Field(4, ge=1)
    """The number of lags."""
    intercept: bool = True
    """Whether each equation has an intercept."""

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        regressors = self.intercept + self.lags * self.system_size(problem)
        rows = max(periods - self.lags, 0)
        return f"{regressors} regressors on {rows} rows" if rows <= regressors else None

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Estimates:
        system = self.system(samples, problem)
        fit = fit_var(system.data, self.lags, intercept=self.intercept)
        impact = system.impact(fit.intercept, fit.slopes, fit.covariance)
        paths = response_paths(fit.slopes, impact, problem.horizon)
        status = status_where(fit.singular, Status.SINGULAR)
        return Estimates(system.problem.report(paths), status=status)
