"""One data set's weighted average of two-stage projections."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from irfsim.core.estimates import Estimates, Status
from irfsim.estimators.many_controls.design import Design, NoEstimateError
from irfsim.estimators.many_controls.regressions import Slopes, first_stage_f, influences, project
from irfsim.estimators.sieve import SampleSieve, SieveFit
from irfsim.intervals.averaged import AveragedFit, Regressions
from irfsim.intervals.recursive import SieveBootstrap
from irfsim.regression.words import row_range

if TYPE_CHECKING:
    from irfsim.estimators.many_controls.base import TwoStageLP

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


@dataclass
class TwoStageFit(SieveFit, AveragedFit):
    """`problem` has the scale `unit` or, for any other, `sd`."""

    estimator: "TwoStageLP"
    item: int
    """The data set's place in `samples`."""
    design: Design
    generator: np.random.Generator

    @cached_property
    def choice(self) -> Choice:
        if not self.design.finite:
            raise NoEstimateError(Status.NOT_FINITE)
        return self.estimator.choose(self.design, self.generator)

    @cached_property
    def slopes(self) -> Slopes:
        layout = self.design.layout
        if layout.regressors + self.choice.subsets.shape[1] >= layout.shortest(self.design.periods):
            raise NoEstimateError(Status.INFEASIBLE)
        return project(self.design, self.choice.subsets)

    @cached_property
    def gains(self) -> np.ndarray:
        """(regressions,): what turns each one's slopes into responses to the target's shock."""
        problem, slopes = self.problem, self.slopes
        scale, lead = self.estimator.scale_for(problem), self._place(problem.lead)
        gains = slopes.shock_sd if scale == "sd" else np.ones(len(self.choice.subsets))
        if problem.identification == "instrument":
            # Two-stage least squares divides the reduced form by the first stage's slope.
            gains = 1 / slopes.values[:, lead, -1]
        impulse = self.choice.weights * gains @ slopes.values[:, :, -1]
        if scale in ("unit", "peak"):
            gains = gains / impulse[lead if scale == "unit" else np.argmax(np.abs(impulse))]
        return gains

    @cached_property
    def responses(self) -> np.ndarray:
        """(regressions, fitted horizons, rows)"""
        return self.gains[:, None, None] * self.slopes.values[:, :, :-1]

    @cached_property
    def point(self) -> Estimates:  # type: ignore[override]
        problem, status = self.problem, np.zeros(1, np.int8)
        estimate = np.full((1, *problem.shape), np.nan)
        dimension, strength = np.full((2, 1), np.nan)
        try:
            dimension[0] = self.choice.subsets.shape[1]
            average = np.tensordot(self.choice.weights, self.responses, 1)
            estimate[0][:, self.design.layout.horizons] = average.T
            if problem.identification == "instrument":
                strength[0] = _median_f(self.design, self.choice, self.slopes)
        except NoEstimateError as failure:
            status[0] = failure.status
        # The zeros of an ordering and the one of the unit scale are exact.
        ones = np.array(problem.responses)[:, None] == problem.impulse
        np.copyto(estimate, ones, where=problem.fixed() & np.isfinite(estimate))
        diagnostics = {"dimension": dimension, "first_stage_f": strength}
        return Estimates(estimate, status=status, diagnostics=diagnostics)

    def regressions(self) -> Iterator[tuple[int, int, Regressions]]:
        if np.isnan(self.value).all():
            return
        choice, kept = self.choice, self.problem.horizons
        fitted = zip(
            self.design.layout.horizons, influences(self.design, choice.subsets), strict=True
        )
        for place, (h, (unscaled, residuals)) in enumerate(fitted):
            influence = self.gains[:, None] * unscaled
            for row, series in enumerate(residuals if h in kept else ()):
                slopes = self.responses[:, place, row]
                yield row, kept.index(h), Regressions(h, choice.weights, slopes, influence, series)

    def model(self, item: int, bootstrap: SieveBootstrap) -> SampleSieve | None:
        return super().model(self.item, bootstrap)

    def description(self) -> dict[str, str]:
        layout, periods = self.design.layout, self.design.periods
        words = {"Series": ", ".join(self.problem.names[column] for column in layout.essential)}
        words |= {"Lags": str(layout.lags), "Deterministic terms": "a constant"}
        if self.design.count and np.isfinite(size := self.point.diagnostics["dimension"][0]):
            words["Controls"] = f"{size:.0f} of {self.design.count} possible ones"
        rows = row_range(layout.rows(periods), layout.shortest(periods), self.problem.horizon)
        return words | {"Rows": rows}

    def _place(self, horizon: int) -> int:
        return self.design.layout.horizons.index(horizon)
