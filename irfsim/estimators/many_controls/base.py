"""What the local projections with many controls share, and the one that uses none of them."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.estimates import Estimates, Status
from irfsim.core.estimator import ESTIMATORS, Estimator
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import IDENTIFICATIONS, Identification
from irfsim.errors import OptionError
from irfsim.estimators.many_controls.design import Defeated, Design, Layout
from irfsim.estimators.many_controls.regressions import Slopes, first_stage_f, influences, project
from irfsim.intervals.averaged import Averaged, Regressions
from irfsim.kernels.var.lagged import standardize

Blocks = list[tuple[np.ndarray, int]]
"""Standardised (replications, periods, width) arrays of possible controls, each with its lag."""

_MAX_INTERVAL_VALUES = 5_000_000
_SUBSETS_FOR_F = 24


@dataclass(frozen=True)
class Choice:
    """The regressions to average."""

    subsets: np.ndarray
    """(draws, size): positions among the possible controls."""
    weights: np.ndarray = field(default_factory=lambda: np.ones(1))

    @classmethod
    def single(cls, positions: np.ndarray) -> "Choice":
        return cls(positions[None])


def _median_f(design: Design, choice: Choice, slopes: Slopes) -> float:
    """Among a few subsets of the greatest weight: all of them would double the time."""
    few = np.argsort(-choice.weights, kind="stable")[:_SUBSETS_FOR_F]
    lead = design.layout.horizons.index(design.layout.problem.lead)
    effects = slopes.values[few, lead, -1] * slopes.shock_sd[few]
    return float(np.median(first_stage_f(design, choice.subsets[few], effects)))


class TwoStageLP(Estimator):
    """A weighted average of local projections that differ only in their possible controls."""

    identifications: ClassVar[tuple[Identification, ...]] = IDENTIFICATIONS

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
    interval: Averaged | None = None
    """Error bands; none by default."""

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
        if problem.identification == "instrument" and self._scale(problem) == "sd":
            raise OptionError(
                "scale" if self.scale else "kind",
                "a projection on an instrument does not identify the shock's standard deviation. "
                "Use `scale: unit`.",
            )
        if self.scale == "sum" and problem.identification != "long_run":
            raise OptionError("scale", "'sum' needs `identification: long_run`. Use another scale.")

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        layout = self.layout(problem)
        regressors = layout.regressors + self.least_controls(problem)
        if layout.shortest(periods) <= regressors:
            return f"{regressors} regressors on {layout.shortest(periods)} rows"
        if self.interval and self.regression_count() * periods > _MAX_INTERVAL_VALUES:
            return f"bands need `draws` times periods to be at most {_MAX_INTERVAL_VALUES:,}"
        return None

    def seconds(self, problem: Problem, periods: int) -> float:
        size = self.least_controls(problem) + problem.horizon + 10
        point = size**3 * 3e-11
        bands = 0.0 if self.interval is None else periods**2 * 1e-10 * np.prod(problem.shape)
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

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Estimates:
        layout, blocks = self.layout(problem), self.blocks(samples, problem)
        data, _, units = standardize(samples.data)
        estimate, errors = np.full((2, len(samples), *problem.shape), np.nan)
        status = np.zeros(len(samples), np.int8)
        dimension, strength = np.full((2, len(samples)), np.nan)
        for i, generator in enumerate(streams):
            try:
                design = Design(layout, data[i], units[i], [(b[i], lag) for b, lag in blocks])
                choice = self.choose(design, generator)
                dimension[i] = choice.subsets.shape[1]
                if layout.regressors + dimension[i] >= layout.shortest(samples.periods):
                    raise Defeated(Status.INFEASIBLE)
                slopes = project(design, choice.subsets)
                self._average(design, choice, slopes, estimate[i], errors[i])
                if problem.identification == "instrument":
                    strength[i] = _median_f(design, choice, slopes)
            except Defeated as defeat:
                status[i] = defeat.status
        self._impose_identities(problem, estimate, errors)
        lower = upper = None
        if self.interval is not None:
            lower, upper = self.interval.normal_bounds(estimate, errors)
        diagnostics = {"dimension": dimension, "first_stage_f": strength}
        return Estimates(estimate, lower, upper, status, diagnostics)

    def _scale(self, problem: Problem) -> str:
        return self.scale or problem.scale

    def _average(
        self,
        design: Design,
        choice: Choice,
        slopes: Slopes,
        estimate: np.ndarray,
        errors: np.ndarray,
    ) -> None:
        """Fill in one data set's (responses, horizon + 1) estimates and standard errors."""
        problem, horizons = design.layout.problem, design.layout.horizons
        scale, lead = self._scale(problem), horizons.index(problem.lead)
        gains = slopes.shock_sd if scale == "sd" else np.ones(len(choice.subsets))
        if problem.identification == "instrument":
            # Two-stage least squares divides the reduced form by the first stage's slope.
            gains = 1 / slopes.values[:, lead, -1]
        impulse = choice.weights * gains @ slopes.values[:, :, -1]
        if scale in ("unit", "peak"):
            gains = gains / impulse[lead if scale == "unit" else np.argmax(np.abs(impulse))]
        each = gains[:, None, None] * slopes.values[:, :, :-1]
        estimate[:, horizons] = np.tensordot(choice.weights, each, 1).T
        if self.interval is None:
            return
        for h, (unscaled, residuals) in enumerate(influences(design, choice.subsets)):
            influence = gains[:, None] * unscaled
            for row, series in enumerate(residuals):
                fits = Regressions(horizons[h], choice.weights, each[:, h, row], influence, series)
                errors[row, horizons[h]] = self.interval.standard_error(fits)

    def _impose_identities(
        self, problem: Problem, estimate: np.ndarray, errors: np.ndarray
    ) -> None:
        """Make exact the zeros of an ordering and the one of the unit scale."""
        fixed = replace(problem, scale="unit" if self._scale(problem) == "unit" else "sd").fixed()
        ones = np.array(problem.responses)[:, None] == problem.impulse
        fixed = fixed & np.isfinite(estimate)
        np.copyto(estimate, ones, where=fixed)
        np.copyto(errors, 0.0, where=fixed)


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
