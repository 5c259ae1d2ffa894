"""The Bayesian VAR whose prior is tuned by the marginal likelihood."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.estimates import Estimates, Status, status_where
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.fit import Fit, HasFormDraws, HasPosterior
from irfsim.core.problem import Problem
from irfsim.core.reduced_form import ReducedForm
from irfsim.core.steps import counted
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.sets import Rotations, SetFit, check_dates
from irfsim.estimators.shrinkage.base import ShrinkageEstimator, SystemFit, part_of
from irfsim.estimators.system import System
from irfsim.identification.recursive import Ordering
from irfsim.kernels.shrinkage.conjugate import Posterior
from irfsim.kernels.shrinkage.draws import draw_blocks, draw_normal_inverse_wishart, paths_of_draws
from irfsim.kernels.shrinkage.glp import VarPosterior, fit_glp
from irfsim.kernels.shrinkage.scaled import Scaled
from irfsim.kernels.var.dynamics import residuals
from irfsim.quantities.of_var import identified_quantity

_HYPERPARAMETERS = ("tightness", "initial_observation", "sum_of_coefficients")


@ESTIMATORS.register
class GLPBVAR(Rotations, ShrinkageEstimator):
    """Bayesian VAR with a conjugate prior whose tightness the data choose.

    S ~ inverse Wishart(diag(psi), m + 2), with psi the residual variances of AR(1) fits. Given S,
    the coefficient on lag l of variable j in equation i has variance
    S_ii lambda^2 / (l^2 psi_j). The hyperparameters maximise the marginal likelihood times their
    gamma hyperpriors. Giannone, Lenza and Primiceri (2015), with the defaults of Li,
    Plagborg-Møller and Wolf (2024).
    """

    capabilities = replace(
        ShrinkageEstimator.capabilities,
        schemes=("observed", "instrument", "signs"),
        quantities=("response", "multiplier", "variance_share"),
        intervals_can_use=("posterior", "model", "set"),
    )
    implied_interval: ClassVar[str | None] = "credible"

    kind: Literal["glp_bvar"] = "glp_bvar"
    lags: int = Field(4, ge=1, le=100)
    """The number of lags."""
    prior_mean: Literal["random_walk", "white_noise"] = "random_walk"
    """What every series in the system is shrunk towards."""
    dummies: bool = True
    """Whether the random-walk prior includes the initial-observation and sum-of-coefficients
    dummy rows. The white-noise prior never does."""
    intercept_variance: float = Field(1e7, gt=0, le=1e12)
    """The prior variance of an intercept, over that of its equation's error."""
    tightness_mode: float = Field(0.2, ge=1e-3, le=4)
    """The mode of the gamma hyperprior on lambda."""
    tightness_sd: float = Field(0.4, ge=1e-3, le=100)
    """The standard deviation of the gamma hyperprior on lambda."""
    draws: int = Field(100, ge=0, le=50_000)
    """Average the responses over this many posterior draws. With 0, iterate the posterior mean of
    the coefficients, as is always done under sign restrictions."""
    covariance: Literal["posterior", "residuals"] = "posterior"
    """With `draws: 0`, identify the shock from the posterior mode of the error covariance, or from
    the sample covariance of the residuals."""

    @model_validator(mode="after")
    def _check_covariance(self) -> Self:
        if self.covariance == "residuals" and self.draws:
            raise OptionError("covariance", "each draw has its own covariance. Add `draws: 0`.")
        return self

    def check(self, problem: Problem) -> None:
        super().check(problem)
        self.check_rotations(problem)
        check_dates(problem, self.lags)
        paths = 1 + self.system_size(problem) * problem.quantity.needs_every_shock
        self.check_draws(("draws",), self.draws, problem, paths)
        if self.interval is None or self.interval.needs != "posterior":
            return
        self.check_draws(("interval", "draws"), self.interval.draw_count, problem, paths)
        if self.uses_proxy(problem):
            raise OptionError(
                "interval",
                "the posterior leaves out the sampling error of a proxy, so the interval would "
                "be too short. Use `instrument: internal`, or a `bootstrap` interval.",
            )

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        rows = max(periods - self.lags, 0)
        least = max(4, self.system_size(problem) + 1 if self.covariance == "residuals" else 0)
        return f"{rows} rows, but the prior's scale needs {least}" if rows < least else None

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        m = self.system_size(problem)
        draws = self.draws
        if self.interval is not None and self.interval.needs == "posterior":
            draws += self.interval.draw_count
        own = 1e-4 + 3e-9 * (m * (self.lags + 1)) ** 3 + 2e-8 * draws * m * m * self.lags
        return own + problem.scheme.seconds(problem, draws)

    def fit_system(self, system: System, scaled: Scaled, streams: Streams) -> Estimates:
        return self.fit_piece(system, scaled, streams).point

    def fit_piece(self, system: System, scaled: Scaled, streams: Streams) -> Fit:
        fit = PosteriorFit(self, system, scaled, streams)
        return SetFit(fit, self.rotations, streams) if system.scheme.gives_set else fit

    def posterior(self, data: np.ndarray) -> VarPosterior:
        walk = self.prior_mean == "random_walk"
        hyperprior = self.tightness_mode, self.tightness_sd
        dummies = walk and self.dummies
        return fit_glp(data, self.lags, walk, dummies, self.intercept_variance, hyperprior)

    def plug_in(self, system: System, posterior: VarPosterior) -> ReducedForm:
        """The VAR at the posterior mean of the coefficients."""
        intercept, slopes = posterior.coefficients[:, :, 0], posterior.coefficients[:, :, 1:]
        if self.covariance == "residuals":
            errors = np.swapaxes(residuals(system.data, intercept, slopes), 1, 2).copy()
            root, divisor = errors - errors.mean(axis=2, keepdims=True), errors.shape[2] - 1
        else:
            root = posterior.fitted.scatter_root
            divisor = posterior.fitted.degrees_of_freedom + root.shape[1] + 1
        return system.form(intercept, slopes, root @ root.mT / divisor)


@dataclass
class PosteriorFit(SystemFit, HasPosterior, HasFormDraws):
    estimator: GLPBVAR

    @cached_property
    def law(self) -> VarPosterior:
        return self.estimator.posterior(self.system.data)

    @cached_property
    def form(self) -> ReducedForm:  # type: ignore[override]
        return self.estimator.plug_in(self.system, self.law)

    def form_outcome(self) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        status = posterior_status(self.law.fitted)
        chosen = np.where(status == Status.OK, self.law.fitted.hyperparameters.T, np.nan)
        return status, dict(zip(_HYPERPARAMETERS, chosen, strict=False))

    def form_draws(
        self, item: int, draws: int, generator: np.random.Generator
    ) -> Iterator[ReducedForm]:
        return (self._form_of(item, *each) for each in self._draws(item, draws, generator))

    def estimates(self) -> Estimates:
        problem, quantity, draws = self.problem, self.problem.quantity, self.estimator.draws
        if not draws:
            value = identified_quantity(self.system.scheme, self.form, problem)
        elif not (quantity.has_scale or quantity.is_ratio):
            value = np.array([each.mean(axis=0) for each in self._values(draws, self.streams)])
        else:
            # A ratio has no posterior mean, so it is taken of the mean responses.
            sampled = self._sample(draws, self.streams)
            value = quantity.value(np.array([each[0].mean(axis=2) for each in sampled]), problem)
        status, diagnostics = self.form_outcome()
        return Estimates(value, status=status, diagnostics=diagnostics)

    def posterior(self, draws: int, streams: Streams) -> Iterator[np.ndarray]:
        return (each[:, :, list(self.problem.horizons)] for each in self._values(draws, streams))

    def _values(self, draws: int, streams: Streams) -> Iterator[np.ndarray]:
        for sampled in self._sample(draws, streams):
            paths = np.moveaxis(sampled, 3, 0)
            yield self.problem.quantity.value(paths[:, 0], self.problem, paths[:, 1:])

    def _sample(self, draws: int, streams: Streams) -> Iterator[np.ndarray]:
        """For each data set, the (shocks, horizon + 1, m, draws) responses of posterior draws: to
        the target's shock, and then, if the quantity needs them, to a whole set of shocks."""
        problem, scheme = self.problem, self.system.scheme
        for item, generator in enumerate(streams):
            blocks = []
            for drawn, roots in self._draws(item, draws, generator):
                if isinstance(scheme, Ordering):
                    impact = roots[:, problem.shock]
                else:
                    form = self._form_of(item, drawn, roots)
                    impact = scheme.impact(form, problem).T
                    roots = np.moveaxis(scheme.forecast_root(form, problem), 0, 2)
                others = (
                    list(np.swapaxes(roots, 0, 1)) if problem.quantity.needs_every_shock else []
                )
                blocks.append(
                    [paths_of_draws(drawn, b, problem.horizon) for b in (impact, *others)]
                )
            yield np.concatenate(blocks, axis=3)[..., :draws]

    def _draws(
        self, item: int, draws: int, generator: np.random.Generator
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        fitted = self.law.fitted
        law = self.law.coefficients[item], self._spreads[item], fitted.scatter_root[item]
        for size in counted(list(draw_blocks(draws)), "draws"):
            yield draw_normal_inverse_wishart(*law, fitted.degrees_of_freedom, size, generator)

    @cached_property
    def _spreads(self) -> np.ndarray:
        return self.law.spread()

    def _form_of(self, item: int, drawn: np.ndarray, roots: np.ndarray) -> ReducedForm:
        coefficients, roots = (np.moveaxis(values, 2, 0).copy() for values in (drawn, roots))
        single = part_of(self.system, slice(item, item + 1))
        form = single.form(coefficients[:, :, 0], coefficients[:, :, 1:], roots @ roots.mT)
        return replace(form, origin=self.form.item(item))


def posterior_status(posterior: Posterior) -> np.ndarray:
    status = status_where(~posterior.converged, Status.NOT_CONVERGED)
    status[~np.isfinite(posterior.log_objective)] = Status.SINGULAR
    return status
