"""Local projections on a panel, with unit and time effects."""

from typing import ClassVar, Literal

import numpy as np

from irfsim.core.capabilities import EstimatorCapabilities
from irfsim.core.cautions import Caution
from irfsim.core.composite import PiecewiseFit
from irfsim.core.costs import Costs
from irfsim.core.estimator import ESTIMATORS
from irfsim.core.fit import Fit
from irfsim.core.interval import Interval
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.errors import OptionError, suggest
from irfsim.estimators.panel.design import PanelOptions, is_instrumented
from irfsim.estimators.panel.fit import PanelFit
from irfsim.intervals.panel import Cluster, DriscollKraay, PanelEWC, UnitBootstrap
from irfsim.intervals.panel_anderson_rubin import PanelAndersonRubin
from irfsim.regression.cautions import smooth_recursive
from irfsim.regression.panel.effects import Rows

_PIECE_VALUES = 4_000_000
"""Data sets are fitted in pieces of about so many values."""


@ESTIMATORS.register
class PanelLP(PanelOptions, Costs):
    """Local projection on a panel, one regression for each horizon.

    The response of a unit at t + h is regressed on its shock at t, the variables ordered before
    it, `lags` lags of all series, and the effects. Under an instrument this is two-stage least
    squares. Each horizon uses its complete rows, less those that have an effect to themselves.
    """

    capabilities = EstimatorCapabilities(
        schemes=("observed", "recursive", "instrument"),
        quantities=("response", "multiplier"),
        reduced_form=False,
        parameters=False,
        state=True,
        panel=True,
        several_shocks=False,
        several_instruments=True,
        terms=True,
        intervals_can_use=(),
        iterated=False,
        serially_correlated_scores=False,
    )
    own_intervals: ClassVar[tuple[type[Interval], ...]] = (
        Cluster,
        DriscollKraay,
        PanelEWC,
        UnitBootstrap,
        PanelAndersonRubin,
    )
    intervals_with_gaps = ("cluster", "driscoll_kraay", "ewc", "bootstrap", "anderson_rubin")

    kind: Literal["panel_lp"] = "panel_lp"

    def check(self, problem: Problem) -> None:
        if problem.units is None:
            raise OptionError(
                "kind", "'panel_lp' needs a panel. Name its `data.unit`, or use `kind: lp`."
            )
        super().check(problem)
        if not problem.impulses:
            self.check_controls(problem, problem.names)
        if problem.scale == "sd":
            raise OptionError(
                ("target", "scale"),
                "a panel's units have shocks of different sizes. Set `scale: unit`.",
            )
        if self.form == "long" and problem.identification == "recursive":
            raise OptionError(
                "form",
                "a recursive shock needs the lagged levels. Use `levels`, or an observed shock.",
            )
        if self.exposure is not None and self.exposure not in problem.extras:
            hint = suggest(self.exposure, problem.extras)
            raise OptionError("exposure", f"no unmodelled series '{self.exposure}'. {hint}")
        if problem.state and not problem.state.from_history and is_instrumented(problem):
            raise OptionError(
                ("target", "state"),
                "an instrument's sign or size is not the shock's. Use `identification: observed`.",
            )
        varies = self.exposure is not None and self.exposure not in problem.common
        shock = problem.names[problem.shock]
        if self.effects == "both" and shock in problem.common and not varies:
            raise OptionError(
                "effects",
                f"'{shock}' is the same for every unit, so time effects absorb it. Use `effects: "
                "unit`, or name an `exposure` that differs between units.",
            )

    def cautions(self, problem: Problem) -> list[Caution]:
        return smooth_recursive(problem)

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        last = self.last_horizon(problem)
        depth = max(self.lag_lengths(problem, periods, last).values()) + (self.form == "long")
        left = max(periods - depth - last, 0)
        if left < (4 if self.bias_correction == "jackknife" else 2):
            return f"{left} rows for each unit at horizon {last}"
        return None

    def fit_seconds(self, problem: Problem, periods: int) -> float:
        rows = (problem.units or 1) * periods * len(problem.horizons) * len(problem.responses)
        passes = 3 if self.bias_correction == "jackknife" else 1
        return 1e-4 + 3e-9 * rows * self._columns(problem, periods) * passes

    def memory(self, problem: Problem, periods: int, count: int) -> float:
        columns = 2 * self._columns(problem, periods) + 8
        return 8.0 * count * ((problem.units or 1) + 8) * periods * columns

    def takes_short_shock(self, problem: Problem) -> bool:
        return True

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        arrays = [a for a in (samples.data, samples.extras) if a is not None]
        alike = all((gaps == gaps[0]).all() for gaps in map(np.isnan, arrays))
        size = samples.data[0, ..., 0].size * self._columns(problem, samples.periods)
        most = max(_PIECE_VALUES // size, 1) if alike else 1
        rows: dict[tuple[int, int], Rows] = {}
        fits: dict[range, Fit] = {}

        def build(places: np.ndarray) -> Fit:
            span = range(places[0], places[-1] + 1)
            if span not in fits:
                piece = samples.take(slice(span.start, span.stop))
                fits[span] = PanelFit(self, piece, problem, rows if alike else {})
            return fits[span]

        return PiecewiseFit(problem, [np.arange(len(samples))], build, most, most)

    def _columns(self, problem: Problem, periods: int) -> int:
        lengths = [self.lag_lengths(problem, periods, h) for h in problem.horizons]
        lags = max(max(each.values()) for each in lengths)
        regimes = 1 if problem.state is None else 2
        return len(lengths[0]) * (lags + 1) * regimes + self.term_count(problem)
