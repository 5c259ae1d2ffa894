"""Credible intervals, from a fit's posterior draws."""

from collections.abc import Iterator
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.capabilities import Ability
from irfsim.core.cautions import Caution, Remedy, caution_if
from irfsim.core.fit import Fit, HasPosterior, able
from irfsim.core.interval import INTERVALS, Distribution, PointEstimator
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.intervals.base import DrawnInterval
from irfsim.intervals.cautions import few_draws, volatility
from irfsim.intervals.distributions import Draws
from irfsim.intervals.sets import posterior_sets, require_bounds, require_set

FEWEST_ACCEPTED = 100
"""With fewer accepted rotations than this, or than `draws`, there is no interval."""
_MOST_VALUES = 2 * 10**6


@INTERVALS.register
class CredibleInterval(DrawnInterval):
    """Equal-tailed quantiles of each response over posterior draws."""

    needs: ClassVar[Ability] = "posterior"
    serves_sets: ClassVar[bool] = True

    kind: Literal["credible"] = "credible"
    draws: int = Field(1000, ge=20, le=50_000)
    """How many posterior draws the bounds use. The point estimate has its own."""
    prior: Literal["uniform", "robust"] = "uniform"
    """Under sign restrictions. `uniform` draws the rotation uniformly, as Uhlig (2005) does.
    `robust` allows for every prior on the rotation, and gives the shortest interval that contains
    the whole identified set in `level` of the draws (Giacomini and Kitagawa 2021)."""

    @property
    def draw_count(self) -> int:
        return self.draws

    def check(self, estimator: PointEstimator, problem: Problem) -> None:
        if self.prior == "robust":
            require_set(problem, "prior", self.prior)
            require_bounds(self, estimator, problem)
        most = _MOST_VALUES // (len(problem.outputs) * (problem.horizon + 1))
        if problem.scheme.gives_set and self.draws > most:
            raise OptionError(
                ("interval", "draws"), f"too many for these responses. Take {most} or fewer."
            )

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        own = volatility(estimator, problem, False) + few_draws(self, self.draws, problem)
        own += caution_if(
            problem.scheme.gives_set and self.prior == "uniform",
            "uniform_prior",
            "This band reflects the uniform prior on rotations, which the data never revise. It "
            "lies inside the identified set in a long sample, and can miss the true response every "
            "time.",
            Remedy("interval", {"prior": "robust"}),
        )
        return super().cautions(estimator, problem) + own

    def description(self) -> str:
        name = "robust credible" if self.prior == "robust" else "credible"
        return f"{name} interval from {self.draws:,} posterior draws"

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        if self.prior == "robust":
            yield from posterior_sets(fit, self.draws, streams)
            return
        posterior = able(fit, HasPosterior).posterior(self.draws, streams.child("interval"))
        for item, draws in enumerate(posterior):
            found = Draws(draws, rule=self.quantiles)
            if fit.problem.scheme.gives_set:
                found.diagnostics["accepted_rotations"] = len(draws)
                if len(draws) < min(self.draws, FEWEST_ACCEPTED):
                    found.draws = np.full((1, *draws.shape[1:]), np.nan)
            yield slice(item, item + 1), found
