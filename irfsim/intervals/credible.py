"""Credible intervals, from a fit's posterior draws."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import Field

from irfsim.core.estimator import Estimator
from irfsim.core.fit import Fit, Offer
from irfsim.core.interval import INTERVALS, Distribution
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.intervals.base import DrawnInterval
from irfsim.intervals.cautions import few_draws, volatility
from irfsim.intervals.distributions import Draws


@INTERVALS.register
class CredibleInterval(DrawnInterval):
    """Equal-tailed quantiles of each response over posterior draws."""

    needs: ClassVar[Offer] = "posterior"

    kind: Literal["credible"] = "credible"
    draws: int = Field(1000, ge=20, le=50_000)
    """How many posterior draws the bounds use. The point estimate has its own."""

    def cautions(self, estimator: Estimator, problem: Problem) -> list[str]:
        own = volatility(estimator, problem, False) + few_draws(self, self.draws, problem)
        return super().cautions(estimator, problem) + own

    def description(self) -> str:
        return f"credible interval from {self.draws:,} posterior draws"

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        for item, draws in enumerate(fit.posterior(self.draws, streams.child("interval"))):
            yield slice(item, item + 1), Draws(draws, rule=self.quantiles)
