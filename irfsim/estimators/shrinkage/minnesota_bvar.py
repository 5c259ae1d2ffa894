"""The Bayesian VAR with a fixed Minnesota prior."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from pydantic import Field

from irfsim.core.cautions import Caution, weakness_if
from irfsim.core.estimates import Estimates, Status, status_where
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.fit import Fit, HasForm
from irfsim.core.problem import Problem
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.sets import SetFit, check_dates
from irfsim.estimators.shrinkage.base import ShrinkageEstimator, SystemFit
from irfsim.estimators.system import System
from irfsim.kernels.algebra.cholesky import lost_columns
from irfsim.kernels.shrinkage.draws import mean_paths
from irfsim.kernels.shrinkage.minnesota import minnesota_posteriors
from irfsim.kernels.shrinkage.scaled import Scaled
from irfsim.kernels.var.dynamics import response_paths
from irfsim.kernels.var.fit import VarInDataUnits, fit_standardized
from irfsim.regression.words import system_shortage

_MOST_COEFFICIENTS = 4000


@ESTIMATORS.register
class MinnesotaBVAR(ShrinkageEstimator):
    """Bayesian VAR with a fixed Minnesota prior and the least-squares impact vector.

    The error covariance S is held at its least-squares value. The coefficient on lag l of variable
    j in equation i has prior variance own_variance / l^2 if i = j, and otherwise
    cross_variance / l^2 times S_ii / S_jj, that ratio being kept within [0.01, 100]. Intercepts
    have variance 4000. Li, Plagborg-Møller and Wolf (2022).
    """

    capabilities = replace(
        ShrinkageEstimator.capabilities,
        schemes=("observed", "instrument", "signs"),
        intervals_can_use=("model", "set"),
    )

    kind: Literal["minnesota_bvar"] = "minnesota_bvar"
    lags: int = Field(4, ge=1, le=100)
    """The number of lags."""
    prior_mean: Literal["white_noise", "random_walk"] = "white_noise"
    """What every series in the system is shrunk towards."""
    own_variance: float = Field(0.04, ge=1e-12, le=1e12)
    """The prior variance of the coefficient on a variable's own first lag."""
    cross_variance: float = Field(0.01, ge=1e-12, le=1e12)
    """That of another variable's first lag, if the two have equal error variances."""
    draws: int = Field(100, ge=0, le=50_000)
    """Average the responses over this many posterior draws. With 0, iterate the posterior mean of
    the coefficients, as is always done under sign restrictions."""
    scale_free: bool = False
    """Leave the ratio unbounded and give intercepts a flat prior, so that the estimates do not
    depend on the data's units or origin."""

    def cautions(self, problem: Problem) -> list[Caution]:
        own = (
            "This prior depends on the data's units: it shrinks too hard if one series' errors are "
            "over ten times another's, or if a mean is large. `scale_free: true` does not."
        )
        return weakness_if(not self.scale_free, "units", own) + super().cautions(problem)

    def check(self, problem: Problem) -> None:
        super().check(problem)
        check_dates(problem, self.lags)
        self.check_draws(("draws",), self.draws, problem)
        if (count := self._coefficient_count(problem)) > _MOST_COEFFICIENTS:
            raise OptionError(
                "lags",
                f"{count} coefficients are solved for jointly, and the limit is "
                f"{_MOST_COEFFICIENTS}. Use fewer lags or series, or the kind 'glp_bvar'.",
            )

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        m = self.system_size(problem)
        return system_shortage(1 + self.lags * m, m, periods - self.lags)

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        count = self._coefficient_count(problem)
        own = 1e-4 + 2e-11 * count**3 + self.draws * count * (1e-8 + 5e-11 * count)
        return own + problem.scheme.seconds(problem, 0)

    def fit_piece(self, system: System, scaled: Scaled, streams: Streams) -> Fit:
        if system.scheme.gives_set:
            return SetFit(MinnesotaFit(self, system, scaled, streams), 0, streams)
        return super().fit_piece(system, scaled, streams)

    def posteriors(
        self, scaled: Scaled
    ) -> tuple[VarInDataUnits, Iterator[tuple[np.ndarray, np.ndarray]]]:
        """The least-squares fit, and what `minnesota_posteriors` gives."""
        fit = fit_standardized(scaled.data, scaled.mean, scaled.scale, self.lags)
        prior = self.prior_mean == "random_walk", self.own_variance, self.cross_variance
        return fit, minnesota_posteriors(scaled, self.lags, fit.impact, *prior, self.scale_free)

    def fit_system(self, system: System, scaled: Scaled, streams: Streams) -> Estimates:
        problem, horizon = system.problem, system.problem.horizon
        fit, posteriors = self.posteriors(scaled)
        impact = system.impact(fit.intercept, fit.slopes, fit.covariance)
        if self.draws:
            paths = mean_paths(posteriors, impact, streams, self.lags, self.draws, horizon)
        else:
            slopes = np.array([mean[:, 1:] for mean, _ in posteriors])
            paths = response_paths(slopes, impact, horizon)
        status = status_where(scaled.redundant | ~impact.any(axis=1), Status.SINGULAR)
        return Estimates(problem.quantity.value(paths, problem), status=status)

    def _coefficient_count(self, problem: Problem) -> int:
        m = self.system_size(problem)
        return m * (1 + self.lags * m)


@dataclass
class MinnesotaFit(SystemFit, HasForm):
    estimator: MinnesotaBVAR

    @cached_property
    def form(self) -> ReducedForm:  # type: ignore[override]
        """At the posterior mean, whose intercept is that of the centred series."""
        fit, posteriors = self.estimator.posteriors(self.scaled)
        means = np.array([mean for mean, _ in posteriors])
        centred = replace(self.system, data=self.system.data - self.scaled.mean[:, None])
        return centred.form(means[:, :, 0], means[:, :, 1:], fit.covariance)

    def form_outcome(self) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        singular = self.scaled.redundant | lost_columns(self.form.covariance_root).any(axis=1)
        return status_where(singular, Status.SINGULAR), {}
