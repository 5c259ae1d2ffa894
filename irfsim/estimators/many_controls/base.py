"""What the local projections with many controls share, and the one that uses none of them."""

from abc import abstractmethod
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.composite import PiecewiseFit
from irfsim.core.estimator import ESTIMATORS, Estimator
from irfsim.core.fit import Fit, Offer
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import IDENTIFICATIONS, Identification
from irfsim.errors import OptionError
from irfsim.estimators.many_controls.design import Design, Layout
from irfsim.estimators.many_controls.fit import Choice, TwoStageFit
from irfsim.intervals.recursive import SieveBootstrap
from irfsim.kernels.var.lagged import standardize

Blocks = list[tuple[np.ndarray, int]]
"""Standardised (replications, periods, width) arrays of possible controls, each with its lag."""

_MAX_INTERVAL_VALUES = 5_000_000


class TwoStageLP(Estimator):
    """A weighted average of local projections that differ only in their possible controls."""

    identifications: ClassVar[tuple[Identification, ...]] = IDENTIFICATIONS
    offers: ClassVar[tuple[Offer, ...]] = ("regressions", "model")

    lags: int = Field(4, ge=0, le=1000)
    """Lags of the essential controls: the variables, and the observed shock or instrument."""
    long_run_horizon: int = Field(12, ge=0, le=1000)
    """Under `long_run`: the horizon by which the impulse variable's cumulative response to every
    other shock is taken to be zero."""
    first_stage_lags: bool = True
    """Under `long_run`: whether the first stage holds the essential lags. Dinh, Nibbering and Wong
    leave them out, which is consistent only if current values suffice to forecast."""
    scale: Literal["sd", "unit", "peak", "sum"] | None = None
    """Scale the shock in this way, whatever the target says. `peak`: the impulse variable's
    largest response is one. `sum`, under `long_run`: the second stage's own scale, in which the
    forecast of that variable's sum up to `long_run_horizon` rises by one."""

    @abstractmethod
    def choose(self, design: Design, generator: np.random.Generator) -> Choice:
        """The subsets of one data set's possible controls."""

    def blocks(self, samples: Samples, problem: Problem) -> Blocks:
        return []

    def essential(self, problem: Problem) -> tuple[int, ...]:
        return tuple(range(len(problem.names)))

    def deepest_lag(self, problem: Problem) -> int:
        return self.lags

    def least_controls(self, problem: Problem) -> int:
        """How many possible controls a regression is sure to hold."""
        return 0

    def regression_count(self) -> int:
        return 1

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if problem.identification == "instrument" and self.scale_for(problem) == "sd":
            raise OptionError(
                "scale" if self.scale else "kind",
                "a projection on an instrument does not identify the shock's standard deviation. "
                "Use `scale: unit`.",
            )
        if self.scale == "sum" and problem.identification != "long_run":
            raise OptionError("scale", "'sum' needs `identification: long_run`. Use another scale.")
        if isinstance(self.interval, SieveBootstrap) and self.scale in ("peak", "sum"):
            raise OptionError(
                "interval", "the bootstrap needs the scale `sd` or `unit`. Use one of those."
            )

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        layout = self.layout(problem)
        regressors = layout.regressors + self.least_controls(problem)
        if layout.shortest(periods) <= regressors:
            return f"{regressors} regressors on {layout.shortest(periods)} rows"
        if self._scored and self.regression_count() * periods > _MAX_INTERVAL_VALUES:
            return f"bands need `draws` times periods to be at most {_MAX_INTERVAL_VALUES:,}"
        return None

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        size = self.least_controls(problem) + problem.horizon + 10
        point = size**3 * 3e-11
        bands = self._scored * periods**2 * 1e-10 * np.prod(problem.shape)
        return float(1e-3 + periods * 1e-6 + self.regression_count() * (point + bands))

    def layout(self, problem: Problem) -> Layout:
        reach = {"instrument": problem.lead, "long_run": self.long_run_horizon}
        wanted = range(problem.horizon + 1) if self.scale == "peak" else problem.horizons
        return Layout(
            problem,
            self.essential(problem),
            self.lags,
            self.deepest_lag(problem),
            reach.get(problem.identification, 0),
            tuple(sorted({0, problem.lead, *wanted})),
            self.first_stage_lags,
        )

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        layout, blocks = self.layout(problem), self.blocks(samples, problem)
        data, _, units = standardize(samples.data)
        used = samples if blocks else replace(samples, controls=None)
        scaled = replace(problem, scale="unit" if self.scale_for(problem) == "unit" else "sd")

        def build(items: np.ndarray) -> Fit:
            i = int(items[0])
            design = Design(layout, data[i], units[i], [(b[i], lag) for b, lag in blocks])
            return TwoStageFit(self, used, scaled, i, design, streams[i])

        return PiecewiseFit(problem, [np.arange(len(samples))], build, 1, 1)

    def scale_for(self, problem: Problem) -> str:
        return self.scale or problem.scale

    @property
    def _scored(self) -> bool:
        """Whether the interval needs every regression's residuals."""
        return self.interval is not None and not self.interval.refits


@ESTIMATORS.register
class BaseLP(TwoStageLP):
    """Local projection on the essential controls alone, under any identification.

    The benchmark of Dinh, Nibbering and Wong (2024). Under `instrument` the first stage is fitted
    once, on the longest sample, and serves every horizon. Under `long_run` the regressor is the
    forecast of the impulse variable's sum up to `long_run_horizon` (Plagborg-Møller and Wolf,
    2021).
    """

    kind: Literal["base_lp"] = "base_lp"

    def choose(self, design: Design, generator: np.random.Generator) -> Choice:
        return Choice.single(np.arange(0))
