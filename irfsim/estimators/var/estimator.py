"""The least-squares vector autoregression."""

from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np

from irfsim.core.capabilities import EstimatorCapabilities
from irfsim.core.composite import PiecewiseFit
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.fit import Fit
from irfsim.core.interval import Interval
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.lagged import LaggedEstimator
from irfsim.estimators.sets import SetFit, check_dates
from irfsim.estimators.var.fit import VarFit, VarOptions
from irfsim.estimators.var.regimes import RegimeVarFit
from irfsim.identification.impact import DifferentiableScheme
from irfsim.identification.volatility import ChangeInVolatility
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
        schemes=("observed", "instrument", "signs", "volatility"),
        quantities=("response", "multiplier", "variance_share"),
        reduced_form=True,
        parameters=False,
        state=False,
        panel=False,
        several_shocks=True,
        several_instruments=False,
        terms=True,
        intervals_can_use=("delta", "innovations", "ratio", "model", "posterior", "set"),
        iterated=True,
        serially_correlated_scores=False,
    )
    criteria: ClassVar[tuple[str, ...]] = (*LaggedEstimator.criteria, "aic_adjusted")
    own_intervals: ClassVar[tuple[type[Interval], ...]] = (VarBootstrap,)
    intervals_with_gaps = (
        "delta",
        "volatility_robust",
        "anderson_rubin",
        "bootstrap",
        "credible",
        "identified_set",
    )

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
        self.check_rotations(problem)
        check_dates(problem, self.most_lags + self.lag_augmentation, self.pulses(problem))
        self._check_regimes(problem)
        self._check_interval(problem)

    def _check_regimes(self, problem: Problem) -> None:
        if not isinstance(problem.scheme, ChangeInVolatility):
            if self.weighting != "none":
                raise OptionError("weighting", "this key needs `identification: volatility`.")
            return
        problem.scheme.later(problem, 0)
        for key in ("bias_correction", "lag_augmentation"):
            if getattr(self, key):
                raise OptionError(key, "this does not support a change in volatility. Delete it.")
        if getattr(self.interval, "resampling", None) == "wild":
            raise OptionError(
                ("interval", "resampling"),
                "wild draws misjudge the error of the two covariances that identify the shock. Use "
                "`iid` or `block`, which resample within each regime.",
            )

    def _check_interval(self, problem: Problem) -> None:
        if (interval := self.interval) is None:
            return
        altered = self.uses_proxy(problem) or self.bias_correction or self.lag_augmentation
        if altered and interval.draw_count and interval.needs != "model":
            other = "delta" if problem.scheme.gives_set else "bootstrap"
            raise OptionError(
                ("interval", "kind"),
                "the posterior is that of a plain VAR, with no proxy, `bias_correction` or "
                f"`lag_augmentation`. Use a `{other}` interval.",
            )
        if problem.scheme.gives_set or (interval.draw_count and not interval.studentized):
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
        lags = self.most_lags + self.lag_augmentation
        if (reason := self.shortage(problem, periods, lags)) or not isinstance(
            problem.scheme, ChangeInVolatility
        ):
            return reason
        later = np.delete(
            problem.scheme.later(problem, periods), [*range(lags), *self.pulses(problem)]
        )
        fewest, m = min(later.sum(), (~later).sum()), self.system_size(problem)
        needed = m + 1
        # With fewer, one combination of the series fits a regime exactly.
        if self.weighting == "gls" or (self.interval and self.interval.needs == "posterior"):
            needed += self.intercept + lags * m + self.term_count(problem)
        if fewest < needed:
            return (
                f"a regime has {fewest} observations, and needs {needed}, so the change in "
                "`volatility` must come further from the ends of the sample"
            )
        return None

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        m = self.system_size(problem)
        width = m * (self.most_lags + self.lag_augmentation + 1)
        one = 2e-6 + 3e-10 * width * (periods * m + width**2)
        studentized = 3e-9 * periods * width * len(problem.horizons) * len(problem.responses)
        studentized *= len(problem.impulses) or 1
        draws = 0 if self.interval is None else self.interval.draw_count
        scheme = problem.scheme.seconds(problem, draws)
        if self.interval is not None and self.interval.needs == "model":
            return scheme + draws * (one + studentized * self.interval.studentized)
        return scheme + 2e-5 + 3 * one + studentized * (self.interval is not None)

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        fit = super().fit(samples, problem, streams)
        if not problem.scheme.gives_set:
            return fit
        assert isinstance(fit, PiecewiseFit)
        return replace(
            fit, build=lambda items: SetFit(fit.build(items), self.rotations, streams.take(items))
        )

    def fit_order(self, batch: Batch, problem: Problem, lags: int, scale: np.ndarray) -> Fit:
        changes = isinstance(problem.scheme, ChangeInVolatility)
        return (RegimeVarFit if changes else VarFit)(self, batch, problem, lags, scale)
