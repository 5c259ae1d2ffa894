"""What the local projections with many controls share."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from pydantic import Field

from irfsim.core.capabilities import EstimatorCapabilities
from irfsim.core.costs import Costs
from irfsim.core.estimator import Estimator
from irfsim.core.fit import Influence
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.terms import Terms
from irfsim.errors import OptionError
from irfsim.estimators.many_controls.stages import StageLayout, Stages
from irfsim.kernels.var.unmodelled import Unmodelled
from irfsim.quantities.scored import Scored

Blocks = list[tuple[np.ndarray, int]]
"""Standardised (replications, periods, width) arrays of possible controls, each with its lag."""

_MAX_INTERVAL_VALUES = 5_000_000


@dataclass(frozen=True)
class ChosenSubsets:
    """The regressions to average."""

    subsets: np.ndarray
    """(draws, size): positions among the possible controls."""
    weights: np.ndarray = field(default_factory=lambda: np.ones(1))

    @classmethod
    def single(cls, positions: np.ndarray) -> "ChosenSubsets":
        return cls(positions[None])


class TwoStageLP(Terms, Estimator, Costs):
    """A weighted average of local projections that differ only in their possible controls."""

    capabilities = EstimatorCapabilities(
        schemes=("observed", "recursive", "instrument", "long_run"),
        quantities=("response",),
        reduced_form=False,
        parameters=False,
        state=False,
        panel=False,
        several_shocks=False,
        several_instruments=False,
        terms=True,
        intervals_can_use=("influence", "innovations", "regressions", "model"),
        iterated=False,
        serially_correlated_scores=False,
    )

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
    def choose(self, stages: Stages, generator: np.random.Generator) -> ChosenSubsets:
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
        if problem.instrumented and self.scale_for(problem) == "sd":
            raise OptionError(
                "scale" if self.scale else "kind",
                "a projection on an instrument does not identify the shock's standard deviation. "
                "Use `scale: unit`.",
            )
        if self.scale == "sum" and problem.identification != "long_run":
            raise OptionError("scale", "'sum' needs `identification: long_run`. Use another scale.")
        bootstrap = self.interval is not None and self.interval.needs == "model"
        drawn = [name for name in self.exogenous if name not in problem.extras]
        if bootstrap and drawn:
            raise OptionError(
                "interval",
                f"the bootstrap draws the controls anew, so '{drawn[0]}' cannot also be exogenous. "
                "Use `newey_west`.",
            )
        if bootstrap and self.scale in ("peak", "sum"):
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

    def layout(self, problem: Problem) -> StageLayout:
        reach = {
            "observed": 0,
            "recursive": 0,
            "instrument": problem.lead,
            "long_run": self.long_run_horizon,
        }
        wanted = range(problem.horizon + 1) if self.scale == "peak" else problem.horizons
        return StageLayout(
            problem,
            self.essential(problem),
            self.lags,
            self.deepest_lag(problem),
            reach[problem.scheme.kind],
            tuple(sorted({0, problem.lead, *wanted})),
            self.first_stage_lags,
            self.term_count(problem),
        )

    def without_controls(self, samples: Samples, problem: Problem) -> Samples:
        """A bootstrap then leaves them out of its VAR. They stay if one of them is exogenous."""
        needed = set(self.exogenous) - set(problem.extras)
        return samples if needed else replace(samples, controls=None)

    def own_problem(self, problem: Problem) -> Problem:
        """With the scale `unit`, or for any other `sd`: that tells the fixed entries."""
        return replace(problem, scale="unit" if self.scale_for(problem) == "unit" else "sd")

    def scale_for(self, problem: Problem) -> str:
        return self.scale or problem.scale

    def unit_places(self, layout: StageLayout, impulse: np.ndarray) -> np.ndarray | None:
        """Where each of these (batch, fitted horizons) paths is to be one, if anywhere."""
        scale = self.scale_for(layout.problem)
        if scale == "unit":
            return np.full(len(impulse), layout.horizons.index(layout.problem.lead))
        return np.argmax(np.abs(impulse), axis=1) if scale == "peak" else None

    def scaled(self, layout: StageLayout, found: Scored) -> Scored:
        """The responses, from paths whose last is the impulse variable's."""
        responses = found.part(slice(None), slice(-1))
        places = self.unit_places(layout, found.value[:, :, -1])
        if places is None:
            return responses
        at = (np.arange(len(places))[:, None], places[:, None], slice(-1, None))
        return responses / Scored(
            found.value[at], None if found.scores is None else found.scores[at]
        )

    def influence(
        self, layout: StageLayout, found: Scored, controls: int, terms: Unmodelled | None
    ) -> Iterator[Influence]:
        """That of the scaled responses, whose regressions hold so many possible controls."""
        assert found.scores is not None
        problem, periods = layout.problem, found.scores.shape[3]
        span = (slice(layout.first, periods - layout.reach),)
        for h in problem.horizons:
            place = layout.horizons.index(h)
            rows = layout.rows(periods) - int(layout.lost[place])
            idle = (
                0
                if terms is None
                else terms.size - terms.count(slice(layout.first, layout.first + rows))
            )
            inflation = rows / (rows - layout.regressors - controls + idle)
            value, scores = found.value[:, place], found.scores[:, place]
            yield Influence(value, scores, 1.0, inflation, max(h, layout.reach), span)

    @property
    def _scored(self) -> bool:
        """Whether the interval needs every regression's residuals."""
        return self.interval is not None and not self.interval.refits
