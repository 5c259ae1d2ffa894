"""Local projections on a panel, with unit and time effects."""

from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.composite import PiecewiseFit
from irfsim.core.estimator import ESTIMATORS, Estimator
from irfsim.core.features import Feature
from irfsim.core.fit import Fit
from irfsim.core.interval import Interval
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.core.target import Identification
from irfsim.core.terms import Terms
from irfsim.errors import OptionError, suggest
from irfsim.estimators.panel.design import is_instrumented
from irfsim.estimators.panel.fit import PanelFit
from irfsim.intervals.panel import Cluster, DriscollKraay, PanelEWC, UnitBootstrap, cube_root
from irfsim.regression.cautions import smooth_recursive
from irfsim.regression.panel.effects import Rows

Lags = Annotated[int, Field(ge=0, le=100)]
_PIECE_VALUES = 4_000_000
"""Data sets are fitted in pieces of about so many values."""


@ESTIMATORS.register
class PanelLP(Estimator, Terms):
    """Local projection on a panel, one regression for each horizon.

    The response of a unit at t + h is regressed on its shock at t, the variables ordered before
    it, `lags` lags of all series, and the effects. Under an instrument this is two-stage least
    squares. Each horizon uses its complete rows, less those that have an effect to themselves.
    """

    identifications: ClassVar[tuple[Identification, ...]] = ("observed", "recursive", "instrument")
    features: ClassVar[tuple[Feature, ...]] = ("panel", "instruments", "multiplier", "state")
    own_intervals: ClassVar[tuple[type[Interval], ...]] = (
        Cluster,
        DriscollKraay,
        PanelEWC,
        UnitBootstrap,
    )

    kind: Literal["panel_lp"] = "panel_lp"
    lags: Lags | Literal["cube_root"] = 2
    """Lags of every series. `cube_root` takes (T - h)^(1/3) at horizon h, rounded up."""
    shock_lags: Lags | None = None
    """Lags of the shock or the instruments; by default, `lags`."""
    lags_up_to_horizon: bool = False
    """Use at most h lags at horizon h, as Almuzara and Sancibrián do for a common shock."""
    effects: Literal["unit", "both"] = "unit"
    """Unit effects, or unit and time effects."""
    bias_correction: Literal["none", "jackknife"] = "none"
    """The split-panel jackknife removes the bias of order 1/T that unit effects cause."""
    form: Literal["levels", "long"] = "levels"
    """`long` regresses y[t+h] - y[t-1] on the shock and on lags of the variables' changes."""
    exposure: str | None = None
    """A series that multiplies the shock. The estimate is the slope of the response on it."""
    interact: Literal["all", "shock"] = "all"
    """With a state: whether the lags, or only the shock, have a coefficient in each regime. The
    effects are common to the regimes, and the regime's weight is a control."""

    def lag_counts(self, periods: int, horizon: int) -> tuple[int, int]:
        """The lags of the variables, and of the shock."""
        lags = cube_root(periods - horizon) if self.lags == "cube_root" else self.lags
        shock_lags = lags if self.shock_lags is None else self.shock_lags
        if self.lags_up_to_horizon:
            return min(lags, horizon), min(shock_lags, horizon)
        return lags, shock_lags

    def describe_lags(self, periods: int, problem: Problem) -> str:
        def spread(counts: tuple[int, ...]) -> str:
            return " to ".join(map(str, sorted({min(counts), max(counts)})))

        counts = [self.lag_counts(periods, horizon) for horizon in problem.horizons]
        lags, shock_lags = map(spread, zip(*counts, strict=True))
        shocks = problem.names[: problem.externals] or (problem.names[problem.shock],)
        others = ", ".join(name for name in problem.names if name not in shocks)
        changes = "the changes in " if self.form == "long" else ""
        text = f"{shock_lags} of {', '.join(shocks)}"
        return f"{text}; {lags} of {changes}{others}" if others else text

    def check(self, problem: Problem) -> None:
        if problem.units is None:
            raise OptionError(
                "kind", "'panel_lp' needs a panel. Name its `data.unit`, or use `kind: lp`."
            )
        super().check(problem)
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

    def cautions(self, problem: Problem, fit: Fit | None = None) -> list[str]:
        return smooth_recursive(problem) + super().cautions(problem, fit)

    def infeasibility(self, problem: Problem, periods: int) -> str | None:
        depth = max(self.lag_counts(periods, problem.horizon)) + (self.form == "long")
        left = max(periods - depth - problem.horizon, 0)
        if left < (4 if self.bias_correction == "jackknife" else 2):
            return f"{left} rows for each unit at horizon {problem.horizon}"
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
        lags = max(max(self.lag_counts(periods, h)) for h in problem.horizons)
        regimes = 1 if problem.state is None else 2
        return len(problem.names) * (lags + 1) * regimes + self.term_count(problem)
