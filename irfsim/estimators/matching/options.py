"""The options of the matching estimator."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from pydantic import Field

from irfsim.core.capabilities import Ability
from irfsim.core.cautions import Caution, weakness_if
from irfsim.core.estimates import Estimates
from irfsim.core.estimator import AnyInterval
from irfsim.core.fit import (
    Fit,
)
from irfsim.core.interval import PointEstimator
from irfsim.core.options import Options
from irfsim.core.problem import Problem
from irfsim.estimators.lagged import LagOrder
from irfsim.intervals.base import WaldInterval
from irfsim.intervals.distributions import Normal
from irfsim.models.choice import ModelChoice

MOST_HORIZON = 200


class ResponseSet(Options):
    """Some of the model's responses."""

    responses: tuple[str, ...] | None = Field(None, min_length=1)
    """The series whose responses are matched; all by default."""
    shocks: tuple[str, ...] | None = Field(None, min_length=1)
    """The shocks whose responses are matched; all by default."""


class Selection(Options):
    """The redundant impulse response selection criterion, ln det V + n ln(r) / r."""

    horizons: tuple[int, ...] | None = Field(None, min_length=1)
    """The candidates for the last horizon; by default 1 to `horizon`. Those past it are ignored."""
    sets: tuple[ResponseSet, ...] | None = Field(None, min_length=1, max_length=64)
    """Choose among these sets of responses as well. A key left out is the estimator's own."""
    penalty: Literal["finite", "infinite"] = "finite"
    """r is sqrt(T) if the data follow a VAR of finite order, and sqrt(T) / lags if not."""
    count: Literal["horizons", "shock_horizons", "entries"] = "shock_horizons"
    """What n counts: the matched horizons, those of each shock, or every matched number."""


@dataclass
class MatchingFit(Fit):
    problem: Problem
    point: Estimates
    """With the sandwich's standard errors."""
    words: dict[str, str]

    def description(self) -> dict[str, str]:
        return self.words


class SandwichInterval(WaldInterval):
    """The estimate plus and minus a normal quantile times its sandwich standard error."""

    needs: ClassVar[Ability] = "own"

    kind: Literal["sandwich"] = "sandwich"

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        text = (
            "If volatility clusters, as under GARCH, this interval can be far too short, as the "
            "matched responses rest on the shocks' estimated sizes. Under `scale: unit` they do "
            "not."
        )
        return weakness_if(problem.target.scale != "unit", "clustered_volatility", text)

    def normal(self, fit: Fit) -> Normal:
        assert fit.point.se is not None
        return Normal(fit.value, fit.point.se)


class MatchingOptions(ResponseSet, LagOrder, ModelChoice):
    horizon: int = Field(ge=0, le=MOST_HORIZON)
    """The last horizon that is matched, or the largest that `selection` may choose; 0 is impact."""
    selection: Selection | None = None
    """Choose the last horizon by the information criterion. `rirsc` stands for its defaults."""
    method: Literal["var", "lp", "simulated"] = "var"
    """Match the model's responses to a VAR's or to local projections; or, with `simulated`, match
    the mean VAR responses of samples from the model to those of the data (Sims-Cogley-Nason)."""
    simulations: int = Field(20, ge=1, le=1000)
    """The number of artificial samples, under `method: simulated`."""
    weights: Literal["optimal", "diagonal", "identity"] = "optimal"
    """The pseudo-inverse of the responses' covariance, the inverse of its diagonal, or none."""
    covariance: Literal["delta", "simulation", "bootstrap"] = "delta"
    """How the responses' covariance is estimated: by the delta method, from normal draws of the
    VAR's parameters, or by resampling its residuals."""
    draws: int = Field(500, ge=10, le=10_000)
    """The number of draws behind a simulated or bootstrap covariance."""
    inverse: Literal["rank", "machine"] = "rank"
    """What the pseudo-inverse keeps. `rank`: as many eigenvalues as the delta-method covariance
    has above 1e-10 of its largest. `machine`: all above rounding error, which makes tests reject
    far too often when the covariance comes from draws."""
    bounds: dict[str, tuple[float, float]] = Field(default_factory=dict)
    """[lower, upper] by parameter, in place of a built-in model's own."""
    starts: int = Field(3, ge=1, le=100)
    """Local searches: one from `values`, the others from the best points of a scan of the bounds.
    A single parameter is always searched for globally."""
    variables: tuple[str, ...] | None = Field(None, min_length=1)
    """The data's columns that stand for the model's observables, in order, if named otherwise."""
    interval: AnyInterval = SandwichInterval()
    """The confidence interval."""
