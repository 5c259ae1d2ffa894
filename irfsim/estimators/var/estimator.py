"""The least-squares vector autoregression."""

from typing import ClassVar, Literal

import numpy as np

from irfsim.core.capabilities import EstimatorCapabilities
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.fit import Fit
from irfsim.core.interval import Interval
from irfsim.core.problem import Problem
from irfsim.errors import OptionError
from irfsim.estimators.lagged import LaggedEstimator
from irfsim.estimators.var.fit import VarFit, VarOptions
from irfsim.identification.impact import DifferentiableScheme
from irfsim.intervals.recursive import VarBootstrap
from irfsim.kernels.batch import Batch
from irfsim.quantities.of_var import DifferentiableQuantity


@ESTIMATORS.register
class VAR(VarOptions):
    """Least-squares VAR, iterated from the identified impact vector.

    The response at horizon h is Psi[h] b, with Psi the moving-average matrices and b the impact of
    the shock. The residual covariance has divisor rows - regressors. With `bias_correction` and a
    `bootstrap` interval this is Kilian's (1998) bias-corrected bootstrap, in its full double loop.
    """

    capabilities = EstimatorCapabilities(
        schemes=("observed", "instrument"),
        quantities=("response", "multiplier", "variance_share"),
        reduced_form=True,
        parameters=False,
        state=False,
        panel=False,
        several_shocks=True,
        several_instruments=False,
        terms=True,
        intervals_can_use=("delta", "innovations", "ratio", "model", "posterior"),
        iterated=True,
        serially_correlated_scores=False,
    )
    criteria: ClassVar[tuple[str, ...]] = (*LaggedEstimator.criteria, "aic_adjusted")
    own_intervals: ClassVar[tuple[type[Interval], ...]] = (VarBootstrap,)
    intervals_with_gaps = ("delta", "volatility_robust", "anderson_rubin", "bootstrap", "credible")

    kind: Literal["var"] = "var"

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if self.bias_correction and (self.exogenous or (self.seasonal and not self.intercept)):
            raise OptionError(
                "bias_correction",
                "Pope's formula allows for trends, pulses, and seasons beside an intercept, but "
                "not for `exogenous` series or seasons alone. Switch one of them off.",
            )
        if self.diagnostics and problem.omitted:
            raise OptionError("diagnostics", "these do not support `data.omit`. Delete the key.")
        if self.covariance_rows == "instrument":
            if not self.uses_proxy(problem):
                raise OptionError("covariance_rows", "this key is for `instrument: proxy`.")
            if problem.quantity.needs_every_shock:
                raise OptionError(
                    "covariance_rows", "a share needs the covariance of all rows. Delete the key."
                )
        self._check_interval(problem)

    def _check_interval(self, problem: Problem) -> None:
        if (interval := self.interval) is None:
            return
        altered = self.uses_proxy(problem) or self.bias_correction or self.lag_augmentation
        if altered and interval.needs == "posterior":
            raise OptionError(
                ("interval", "kind"),
                "the posterior is that of a plain VAR, with no proxy, `bias_correction` or "
                "`lag_augmentation`. Use a `bootstrap` interval.",
            )
        if interval.draw_count and not interval.studentized:
            return
        if not isinstance(self.scheme(problem), DifferentiableScheme):
            subject = f"identification '{problem.identification}'"
        elif not isinstance(problem.quantity, DifferentiableQuantity):
            subject = f"the quantity '{problem.quantity.kind}'"
        else:
            return
        raise OptionError(
            "interval",
            f"this interval needs standard errors, and {subject} has no formula for them. Use a "
            "`bootstrap` interval with `method: efron`.",
        )

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        return self.shortage(problem, periods, self.most_lags + self.lag_augmentation)

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        m = self.system_size(problem)
        width = m * (self.most_lags + self.lag_augmentation + 1)
        one = 2e-6 + 3e-10 * width * (periods * m + width**2)
        studentized = 3e-9 * periods * width * len(problem.horizons) * len(problem.responses)
        studentized *= len(problem.impulses) or 1
        if self.interval is not None and self.interval.needs == "model":
            return self.interval.draw_count * (one + studentized * self.interval.studentized)
        return 2e-5 + 3 * one + studentized * (self.interval is not None)

    def fit_order(self, batch: Batch, problem: Problem, lags: int, scale: np.ndarray) -> Fit:
        return VarFit(self, batch, problem, lags, scale)
