"""The identified set under sign restrictions, and the laws behind confidence intervals for it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field, field_validator

from irfsim.core.capabilities import Ability
from irfsim.core.fit import Fit, HasSet, able
from irfsim.core.interval import INTERVALS, Bounds, Distribution, Interval, Level, PointEstimator
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.kernels.sets.shortest import shortest_cover

_FEWEST_SETS = 20


@dataclass
class WidenedSet(Distribution):
    """Bounds that move outwards by a normal critical value times their standard errors."""

    bounds: np.ndarray
    """(items, 2, rows, kept horizons)"""
    errors: np.ndarray | float = 0.0
    diagnostics: dict[str, Any] = field(default_factory=dict)

    def pointwise(self, level: Level) -> Bounds:
        from scipy.special import ndtri

        reach = ndtri((1 + level) / 2) * self.errors * np.array([-1, 1])[:, None, None]
        return Bounds(*(self.bounds + reach).swapaxes(0, 1))


class PosteriorSets(Distribution):
    """One item's identified sets over posterior draws, without the empty ones."""

    def __init__(self, bounds: np.ndarray) -> None:
        """From (draws, 2, rows, kept horizons) bounds."""
        present = ~np.isnan(bounds).any(axis=(1, 2, 3))
        self.diagnostics = {"share_nonempty": present.mean() if len(present) else np.nan}
        enough = present.sum() >= min(_FEWEST_SETS, max(len(present), 1))
        self.bounds = bounds[present] if enough else np.full((1, *bounds.shape[1:]), np.nan)

    def pointwise(self, level: Level) -> Bounds:
        """The shortest interval that contains the whole set in this share of the draws."""
        ends = self.bounds[0]
        if len(self.bounds) > 1:
            lower, upper = np.moveaxis(self.bounds, 0, -1).reshape(2, -1, len(self.bounds))
            needed = math.ceil(round(float(level) * len(self.bounds), 6))
            ends = shortest_cover(lower, upper, max(needed, 1)).reshape(ends.shape)
        return Bounds(ends[:1], ends[1:])


def require_set(problem: Problem, key: str, value: str) -> None:
    if not problem.scheme.gives_set:
        raise OptionError(
            ("interval", key),
            f"`{value}` is for `identification: signs`, and '{problem.identification}' identifies "
            "a single shock. Choose another interval.",
        )


def require_bounds(interval: Interval, estimator: PointEstimator, problem: Problem) -> None:
    """For an interval that is built on the set's exact bounds."""
    if problem.quantity.kind != "response" or estimator.scale_for(problem) != "sd":
        raise OptionError(
            "interval",
            "the identified set has exact bounds only for the response to a shock of one standard "
            "deviation; that of a ratio can be unbounded. Use `scale: sd` and `quantity: "
            "response`, or a `credible` interval with `prior: uniform`.",
        )
    if interval.band != "pointwise":
        raise OptionError(
            ("interval", "band"), "the bounds of a set are pointwise. Delete the key."
        )


def posterior_sets(fit: Fit, draws: int, streams: Streams) -> Iterator[tuple[slice, PosteriorSets]]:
    drawn = able(fit, HasSet).posterior_sets(draws, streams.child("interval"))
    return ((slice(item, item + 1), PosteriorSets(bounds)) for item, bounds in enumerate(drawn))


@INTERVALS.register
class IdentifiedSet(Interval):
    """Under sign restrictions, the exact least and greatest response that they allow.

    It is an estimate of the identified set, and makes no allowance for sampling error.
    """

    needs: ClassVar[Ability] = "set"
    serves_sets: ClassVar[bool] = True

    kind: Literal["identified_set"] = "identified_set"
    level: float = 0.0
    """The set has no nominal coverage, so this is always 0."""
    posterior_draws: int = Field(0, ge=0, le=50_000)
    """Average the bounds over so many posterior draws, which gives Giacomini and Kitagawa's set of
    posterior means. With 0, the set is that of the fitted VAR."""

    @field_validator("level")
    @classmethod
    def _has_no_level(cls, level: float) -> float:
        if level:
            raise OptionError((), "the identified set has no nominal coverage. Delete the key.")
        return level

    @property
    def draw_count(self) -> int:
        return self.posterior_draws

    def check(self, estimator: PointEstimator, problem: Problem) -> None:
        require_set(problem, "kind", self.kind)
        require_bounds(self, estimator, problem)
        if self.posterior_draws and "posterior" not in estimator.capabilities.intervals_can_use:
            raise OptionError(
                ("interval", "posterior_draws"),
                f"'{estimator.kind}' has no posterior of the residual covariance. Delete the key, "
                "or use `var` or `glp_bvar`.",
            )

    def description(self) -> str:
        if self.posterior_draws:
            return f"the identified set's bounds, averaged over {self.draw_count:,} posterior draws"
        return "the identified set of the fitted VAR"

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        if not self.posterior_draws:
            yield slice(None), WidenedSet(able(fit, HasSet).set_bounds())
            return
        for items, sets in posterior_sets(fit, self.posterior_draws, streams):
            yield items, WidenedSet(sets.bounds.mean(axis=0)[None], diagnostics=sets.diagnostics)
