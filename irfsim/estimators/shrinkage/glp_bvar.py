"""The Bayesian VAR whose prior is tuned by the marginal likelihood."""

from collections.abc import Iterator
from typing import Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.estimates import Estimates, Status, status_where
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.shrinkage.base import ShrinkageEstimator, part_of
from irfsim.estimators.system import System
from irfsim.intervals.base import Interval
from irfsim.kernels.shrinkage.conjugate import Posterior
from irfsim.kernels.shrinkage.draws import draw_blocks, draw_normal_inverse_wishart, paths_of_draws
from irfsim.kernels.shrinkage.glp import VarPosterior, fit_glp
from irfsim.kernels.var.dynamics import residuals, response_paths

_HYPERPARAMETERS = ("tightness", "initial_observation", "sum_of_coefficients")


class CredibleInterval(Interval):
    """Equal-tailed quantiles of each response over posterior draws."""

    kind: Literal["credible"] = "credible"
    draws: int = Field(1000, ge=20, le=50_000)
    """How many posterior draws the bounds use. The point estimate has its own."""


@ESTIMATORS.register
class GLPBVAR(ShrinkageEstimator):
    """Bayesian VAR with a conjugate prior whose tightness the data choose.

    S ~ inverse Wishart(diag(psi), m + 2), with psi the residual variances of AR(1) fits. Given S,
    the coefficient on lag l of variable j in equation i has variance
    S_ii lambda^2 / (l^2 psi_j). The hyperparameters maximise the marginal likelihood times their
    gamma hyperpriors. Giannone, Lenza and Primiceri (2015), with the defaults of Li,
    Plagborg-Møller and Wolf (2024).
    """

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
    the coefficients."""
    covariance: Literal["posterior", "residuals"] = "posterior"
    """With `draws: 0`, identify the shock from the posterior mode of the error covariance, or from
    the sample covariance of the residuals."""
    interval: CredibleInterval | None = None
    """A credible interval."""

    @model_validator(mode="after")
    def _check_covariance(self) -> Self:
        if self.covariance == "residuals" and self.draws:
            raise OptionError("covariance", "each draw has its own covariance. Add `draws: 0`.")
        return self

    def check(self, problem: Problem) -> None:
        super().check(problem)
        self.check_draws(("draws",), self.draws, problem)
        if self.interval:
            self.check_draws(("interval", "draws"), self.interval.draws, problem)
        if self.interval and self.uses_proxy(problem):
            raise OptionError(
                "interval",
                "the posterior leaves out the sampling error of a proxy, so the interval would "
                "be too short. Use `instrument: internal`.",
            )

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        rows = max(periods - self.lags, 0)
        least = max(4, self.system_size(problem) + 1 if self.covariance == "residuals" else 0)
        return f"{rows} rows, but the prior's scale needs {least}" if rows < least else None

    def seconds(self, problem: Problem, periods: int) -> float:
        m = self.system_size(problem)
        draws = self.draws + (self.interval.draws if self.interval else 0)
        return 1e-4 + 3e-9 * (m * (self.lags + 1)) ** 3 + 2e-8 * draws * m * m * self.lags

    def fit_system(self, system: System, streams: Streams) -> Estimates:
        posterior = self.posterior(system.data)
        if self.draws:
            sampled = _sample(system, posterior, self.draws, streams)
            paths = np.array([draws.mean(axis=2) for draws in sampled])
        else:
            paths = self.plug_in(system, posterior)
        lower = upper = None
        if self.interval:
            tails = (1 - self.interval.level) / 2, (1 + self.interval.level) / 2
            sampled = _sample(system, posterior, self.interval.draws, streams.child("interval"))
            responses = (system.problem.report(np.moveaxis(draws, 2, 0)) for draws in sampled)
            lower, upper = np.stack(
                [np.quantile(r, tails, axis=0, method="hazen") for r in responses], axis=1
            )
        status = posterior_status(posterior.fitted)
        chosen = np.where(status == Status.OK, posterior.fitted.hyperparameters.T, np.nan)
        diagnostics = dict(zip(_HYPERPARAMETERS, chosen, strict=False))
        return Estimates(system.problem.report(paths), lower, upper, status, diagnostics)

    def posterior(self, data: np.ndarray) -> VarPosterior:
        walk = self.prior_mean == "random_walk"
        hyperprior = self.tightness_mode, self.tightness_sd
        dummies = walk and self.dummies
        return fit_glp(data, self.lags, walk, dummies, self.intercept_variance, hyperprior)

    def plug_in(self, system: System, posterior: VarPosterior) -> np.ndarray:
        """The (batch, horizon + 1, m) responses at the posterior mean of the coefficients."""
        intercept, slopes = posterior.coefficients[:, :, 0], posterior.coefficients[:, :, 1:]
        if self.covariance == "residuals":
            errors = np.swapaxes(residuals(system.data, intercept, slopes), 1, 2).copy()
            root, divisor = errors - errors.mean(axis=2, keepdims=True), errors.shape[2] - 1
        else:
            root = posterior.fitted.scatter_root
            divisor = posterior.fitted.freedom + root.shape[1] + 1
        impact = system.impact(intercept, slopes, root @ np.swapaxes(root, 1, 2) / divisor)
        return response_paths(slopes, impact, system.problem.horizon)


def posterior_status(posterior: Posterior) -> np.ndarray:
    status = status_where(~posterior.converged, Status.NOT_CONVERGED)
    status[~np.isfinite(posterior.log_objective)] = Status.SINGULAR
    return status


def _sample(
    system: System, posterior: VarPosterior, draws: int, streams: Streams
) -> Iterator[np.ndarray]:
    """For each data set, the (horizon + 1, m, draws) responses of posterior draws."""
    problem, fitted = system.problem, posterior.fitted
    for i, (spread, generator) in enumerate(zip(posterior.spread(), streams, strict=True)):
        mean, scatter_root = posterior.coefficients[i], fitted.scatter_root[i]
        blocks = []
        for size in draw_blocks(draws):
            drawn, roots = draw_normal_inverse_wishart(
                mean, spread, scatter_root, fitted.freedom, size, generator
            )
            if system.proxy is None and problem.identification != "long_run":
                impact = roots[:, problem.shock]
            else:
                forms, roots = (np.moveaxis(values, 2, 0).copy() for values in (drawn, roots))
                covariance = roots @ np.swapaxes(roots, 1, 2)
                single = part_of(system, slice(i, i + 1))
                impact = single.impact(forms[:, :, 0], forms[:, :, 1:], covariance).T
            blocks.append(paths_of_draws(drawn, impact, problem.horizon))
        yield np.concatenate(blocks, axis=2)[:, :, :draws]
