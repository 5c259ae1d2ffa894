"""The least-squares vector autoregression."""

from typing import ClassVar, Literal

import numpy as np

from irfsim.core.estimator import ESTIMATORS
from irfsim.core.features import Feature
from irfsim.core.fit import Fit, Offer
from irfsim.core.interval import Interval
from irfsim.core.options import Options
from irfsim.core.problem import Problem
from irfsim.core.terms import Terms
from irfsim.errors import OptionError
from irfsim.estimators.lagged import LaggedEstimator
from irfsim.estimators.var.fit import VarFit
from irfsim.intervals.delta import Delta
from irfsim.intervals.recursive import VarBootstrap
from irfsim.kernels.batch import Batch


class CovarianceRows(Options):
    covariance_rows: Literal["all", "instrument"] = "all"
    """For a proxy's shock of one standard deviation: take the residual covariance over all rows,
    or as Gertler and Karadi (2015) do over the instrument's, less the VAR's regressors."""


@ESTIMATORS.register
class VAR(Terms, CovarianceRows, LaggedEstimator):
    """Least-squares VAR, iterated from the identified impact vector.

    The response at horizon h is Psi[h] b, with Psi the moving-average matrices and b the impact of
    the shock. The residual covariance has divisor rows - regressors. With `bias_correction` and a
    `bootstrap` interval this is Kilian's (1998) bias-corrected bootstrap, in its full double loop.
    """

    offers: ClassVar[tuple[Offer, ...]] = ("delta", "innovations", "ratio", "model", "posterior")
    features: ClassVar[tuple[Feature, ...]] = ("shocks", "multiplier", "variance_share")
    criteria: ClassVar[tuple[str, ...]] = (*LaggedEstimator.criteria, "aic_adjusted")
    own_intervals: ClassVar[tuple[type[Interval], ...]] = (VarBootstrap,)

    kind: Literal["var"] = "var"
    bias_correction: bool = False
    """Remove the slopes' first-order bias by Pope's (1990) formula, shrunk as in Kilian (1998)
    until the VAR is stationary. An explosive estimate is left as it is."""
    lag_augmentation: bool = False
    """Fit one more lag, and leave it out of the responses: a guard against a unit root."""
    diagnostics: bool = False
    """Store `aic_lags`, the order up to `max_lags` that the AIC prefers when the covariance is
    adjusted for degrees of freedom, and `autocorrelation_p`, the p-value of a test against two
    lags of the residuals. One that the sample is too short for is left out."""

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if self.bias_correction and (self.exogenous or (self.seasonal and not self.intercept)):
            raise OptionError(
                "bias_correction",
                "Pope's formula allows for trends, pulses, and seasons beside an intercept, but "
                "not for `exogenous` series or seasons alone. Switch one of them off.",
            )
        if self.covariance_rows == "instrument":
            if not self.uses_proxy(problem):
                raise OptionError("covariance_rows", "this key is for `instrument: proxy`.")
            if problem.quantity == "variance_share":
                raise OptionError(
                    "covariance_rows", "a share needs the covariance of all rows. Delete the key."
                )
        self._check_interval(problem)

    def _check_interval(self, problem: Problem) -> None:
        interval = self.interval
        sieve = isinstance(interval, Delta) and interval.form == "lutkepohl_poskitt"
        if sieve and problem.quantity == "variance_share":
            raise OptionError(
                ("interval", "form"), "this form has no variance shares. Use `form: robust`."
            )
        if isinstance(interval, VarBootstrap) and interval.keep_intercept and self.given_terms():
            raise OptionError(
                ("interval", "keep_intercept"),
                f"the intercept is refitted along with `{self.given_terms()[0]}`. Delete the key.",
            )
        altered = self.uses_proxy(problem) or self.bias_correction or self.lag_augmentation
        if altered and interval is not None and interval.needs == "posterior":
            raise OptionError(
                ("interval", "kind"),
                "the posterior is that of a plain VAR, with no proxy, `bias_correction` or "
                "`lag_augmentation`. Use a `bootstrap` interval.",
            )

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        return self.shortage(problem, periods, self.most_lags + self.lag_augmentation)

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        m = self.system_size(problem)
        width = m * (self.most_lags + self.lag_augmentation + 1)
        one = 2e-6 + 3e-10 * width * (periods * m + width**2)
        studentized = 3e-9 * periods * width * len(problem.horizons) * len(problem.responses)
        studentized *= len(problem.impulses) or 1
        if isinstance(self.interval, VarBootstrap):
            return self.interval.draws * (one + studentized * self.interval.studentized)
        return 2e-5 + 3 * one + studentized * (self.interval is not None)

    def fit_order(self, batch: Batch, problem: Problem, lags: int, scale: np.ndarray) -> Fit:
        return VarFit(self, batch, problem, lags, scale)
