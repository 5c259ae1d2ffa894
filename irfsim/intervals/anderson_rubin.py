"""Confidence sets for a ratio that hold however weak the instrument is."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.capabilities import Ability
from irfsim.core.cautions import Caution, Remedy, caution_if
from irfsim.core.estimates import SetShape
from irfsim.core.fit import (
    Fit,
    HasRatio,
    Influence,
    LongRunVariance,
    able,
)
from irfsim.core.interval import INTERVALS, Bounds, Distribution, Interval, Level, PointEstimator
from irfsim.core.problem import Problem
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.intervals.base import BartlettLags, lags_at
from irfsim.intervals.distributions import Normal
from irfsim.intervals.fieller import fieller_set
from irfsim.intervals.robust import NeweyWest
from irfsim.kernels.inference.long_run_variance import bartlett_terms


@dataclass
class Ratio(Distribution):
    """A ratio of two normal estimates, as `fieller_set` takes it: (items, rows, kept horizons)."""

    center: np.ndarray
    ratio_se: np.ndarray
    denominator_se: np.ndarray
    correlation: np.ndarray
    degrees_of_freedom: np.ndarray | None = None
    """Those of Student's t; None for a normal critical value."""
    diagnostics: dict[str, Any] = field(default_factory=dict)

    def pointwise(self, level: Level) -> Bounds:
        critical = Normal(np.zeros(1), np.ones(1), self.degrees_of_freedom).pointwise(level).upper
        moments = self.ratio_se, self.denominator_se, self.correlation
        return Bounds(*fieller_set(self.center, *moments, critical))


@dataclass
class RegimeRatios(Distribution):
    """A ratio for each regime, in rows that run over the regimes and then their difference.

    The difference is not one ratio. Its set holds every difference between the two regimes' sets
    at level (1 + level) / 2, and so covers with at least the level, by Bonferroni's inequality.
    """

    low: Ratio
    high: Ratio
    diagnostics: dict[str, Any] = field(default_factory=dict)

    def pointwise(self, level: Level) -> Bounds:
        items, responses, horizons = self.low.center.shape
        levels = np.broadcast_to(level, (items, 3 * responses, 1))
        low, high = (each.pointwise((1 + levels[:, 2::3]) / 2) for each in (self.low, self.high))
        bounded = (low.set_shape == SetShape.INTERVAL) & (high.set_shape == SetShape.INTERVAL)
        difference = (
            np.where(bounded, high.lower - low.upper, -np.inf),
            np.where(bounded, high.upper - low.lower, np.inf),
            np.where(bounded, SetShape.INTERVAL, SetShape.LINE),
        )
        own = self.low.pointwise(levels[:, 0::3]), self.high.pointwise(levels[:, 1::3])
        parts = np.stack([np.array(each) for each in (*own, difference)], axis=3)
        lower, upper, shape = parts.reshape(3, items, 3 * responses, horizons)
        return Bounds(lower, upper, shape.astype(np.int8))


class RatioSet(Interval):
    """What the Anderson-Rubin sets of time series and of panels share."""

    def _obstacle(self, estimator: PointEstimator, problem: Problem) -> str | None:
        if len(problem.instruments) > 1:
            return "an Anderson-Rubin set takes one instrument. Name one, or use another interval."
        if problem.quantity.kind == "multiplier":
            return None
        if not problem.instrumented or problem.quantity.kind != "response":
            return (
                "an Anderson-Rubin set is for a response under `identification: instrument`, or "
                "for a multiplier. Use another interval."
            )
        if estimator.scale_for(problem) != "unit":
            return (
                "a response to one standard deviation is not a ratio of two normal estimates, so "
                "it has no Anderson-Rubin set. Use `scale: unit`."
            )
        return None

    def check(self, estimator: PointEstimator, problem: Problem) -> None:
        if reason := self._obstacle(estimator, problem):
            raise OptionError(("interval", "kind"), reason)


@INTERVALS.register
class AndersonRubin(RatioSet, BartlettLags):
    """The values of a response or multiplier that a test valid for weak instruments accepts.

    The estimate is a ratio N / D, and the set holds every x for which N - x D is insignificant,
    with heteroskedasticity-robust errors. Unless D itself is significant, the set is unbounded: two
    rays, or the whole line. For a proxy VAR it is Montiel Olea, Stock and Watson's (2021). Under a
    state each regime has its own set, and the set for their difference is conservative.
    """

    needs: ClassVar[Ability] = "ratio"

    kind: Literal["anderson_rubin"] = "anderson_rubin"
    lags: Annotated[int, Field(ge=0, le=100_000)] | Literal["h", "h+1"] = 0
    """Newey-West lags, for an instrument that is predictable given the controls: a number, `h` for
    the horizon, or `h+1`."""

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        return caution_if(
            problem.state is not None and estimator.models_state(),
            "conservative_difference",
            "The Anderson-Rubin set for the difference between the regimes is conservative, since "
            "it combines the two regimes' sets by Bonferroni's inequality.",
            Remedy("interval", {"kind": "hc1"}, "It needs a strong instrument in both regimes."),
        )

    def long_run_variance(self) -> LongRunVariance | None:
        if self.lags == 0:
            return None
        return NeweyWest(lags=None if self.lags == "h" else self.lags).variance

    def description(self) -> str:
        return "Anderson-Rubin set" + f", with {self.lags} Newey-West lags" * (self.lags != 0)

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        moments = np.stack([self._moments(*parts) for parts in able(fit, HasRatio).ratio()], -1)
        if fit.problem.state is None:
            yield slice(None), Ratio(fit.value, *moments)
        else:
            low, high = np.split(moments, 2, axis=2)
            regimes = Ratio(fit.value[:, 0::3], *low), Ratio(fit.value[:, 1::3], *high)
            yield slice(None), RegimeRatios(*regimes)

    def _moments(self, numerator: Influence, denominator: Influence) -> np.ndarray:
        """The errors and the correlation of a `Ratio` at one horizon, as (3, batch, rows)."""
        lags = lags_at(self.lags, numerator.overlap)
        above, below = (bartlett_terms(part.scores, lags) for part in (numerator, denominator))
        # In the units of the numerator's scores, which cannot underflow when squared.
        unit = numerator.units * np.sqrt(numerator.inflation)
        relative = denominator.units * np.sqrt(denominator.inflation) / denominator.value
        net = above - (numerator.value * relative / unit)[..., None] * below
        size, spread = np.sqrt(np.vecdot(net, net)), np.sqrt(np.vecdot(below, below))
        sign = np.sign(unit * relative / denominator.value)
        correlation = np.where(size * spread == 0, 0.0, np.vecdot(net, below) / (size * spread))
        se = size * np.abs(unit / denominator.value)
        return np.stack(np.broadcast_arrays(se, spread * np.abs(relative), sign * correlation))
