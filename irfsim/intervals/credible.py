"""Credible intervals, from a fit's posterior draws."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from pydantic import Field

from irfsim.core.fit import Fit, Offer
from irfsim.core.interval import INTERVALS, Distribution, Interval
from irfsim.core.streams import Streams
from irfsim.intervals.distributions import Draws


@INTERVALS.register
class CredibleInterval(Interval):
    """Equal-tailed quantiles of each response over posterior draws."""

    needs: ClassVar[Offer] = "posterior"

    kind: Literal["credible"] = "credible"
    draws: int = Field(1000, ge=20, le=50_000)
    """How many posterior draws the bounds use. The point estimate has its own."""

    def description(self) -> str:
        return f"credible interval from {self.draws:,} posterior draws"

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        for item, draws in enumerate(fit.posterior(self.draws, streams.child("interval"))):
            yield slice(item, item + 1), Draws(draws)
