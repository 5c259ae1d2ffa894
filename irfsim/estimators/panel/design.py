"""The columns of a panel projection, laid out once for all horizons."""

from collections.abc import Callable, Sequence
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import Field

from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.estimators.projection_options import CONSTANT, ProjectionOptions
from irfsim.intervals.panel import cube_root
from irfsim.kernels.lanes import LANES
from irfsim.regression.design import Outcome, Term, lags_of, values_of
from irfsim.regression.panel.effects import Rows
from irfsim.regression.panel.least_squares import PanelLayout
from irfsim.regression.words import outcome_name, term_name

Lags = Annotated[int, Field(ge=0, le=100)]

Column = tuple[int, int]
"""A place in `PanelDesign.values`, and a lag."""


class Control(NamedTuple):
    column: Column
    name: str
    """Of its series. It is empty for a deterministic term, an exogenous series or the weight."""
    term: Term = Term(0)
    regime: str = ""


def is_instrumented(problem: Problem) -> bool:
    """Whether the regressor is another series than the shock's column at t."""
    ratio = problem.quantity.kind == "multiplier" or problem.lead > 0
    return ratio or problem.instrumented


class PanelOptions(ProjectionOptions):
    """The options of `panel_lp`, which its design and its fit read."""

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

    def lag_lengths(self, problem: Problem, periods: int, horizon: int) -> dict[str, int]:
        """How many lags of each series are controls at a horizon."""
        lags = cube_root(periods - horizon) if self.lags == "cube_root" else self.lags
        lengths = dict.fromkeys([*problem.names, *self.lagged_only(problem.names)], lags)
        if self.shock_lags is not None:
            lengths |= dict.fromkeys(_shock_names(problem), self.shock_lags)
        lengths |= self.lags_of
        return {
            name: min(n, horizon) if self.lags_up_to_horizon else n for name, n in lengths.items()
        }

    def describe_lags(self, periods: int, problem: Problem) -> str:
        lengths = [self.lag_lengths(problem, periods, horizon) for horizon in problem.horizons]
        shocks = _shock_names(problem)
        groups: dict[tuple[bool, str], list[str]] = {}
        for name in dict.fromkeys([*shocks, *lengths[0]]):
            counts = [each[name] for each in lengths]
            words = " to ".join(map(str, sorted({min(counts), max(counts)}))) + " of "
            if self.form == "long" and name in problem.names and name not in shocks:
                words += "the changes in "
            groups.setdefault((name in shocks, words), []).append(name)
        return "; ".join(words + ", ".join(names) for (_, words), names in groups.items())


def _shock_names(problem: Problem) -> tuple[str, ...]:
    return problem.names[: problem.externals] or (problem.names[problem.shock],)


class PanelDesign:
    """Data sets with the same missing values. Leads and lags go by period, since rows are dated.

    Series are (batch, units, periods); `values` is (batch, series, periods, padded units), with
    zeros for missing values. Its last series are written anew for each regression.
    """

    def __init__(self, options: PanelOptions, samples: Samples, problem: Problem) -> None:
        self.options, self.problem, self.samples = options, problem, samples
        self.exposure = self.weight = None
        if options.exposure is not None:
            self.exposure = samples.series(problem, options.exposure)
        if (state := problem.state) is not None and state.variable is not None:
            self.weight = state.weight(samples.series(problem, state.variable))
        self._names = [*problem.names, *options.lagged_only(problem.names)]
        self._series: list[np.ndarray] = []
        self._places: dict[tuple[int, bool, bool], int] = {}
        self._controls = self._all_controls()
        self._instruments = [
            column
            for shock in problem.instruments or (problem.shock,)
            for column in self._in_regimes(Term(shock, 0, self._changes(shock)), state is not None)
        ]
        self._instrumented = (1 if state is None else 2) * is_instrumented(problem)
        self._outcomes = [self._place(column, False, False) for column in problem.responses]
        count, units, periods, _ = samples.data.shape
        size = len(self._series) + self._instrumented + 1
        self.values = np.zeros((count, size, periods, units + -units % LANES))
        self._present = np.zeros(self.values.shape[1:], bool)
        self._scratch = range(len(self._series), size)
        while self._series:
            self._put(len(self._series) - 1, self._series.pop())

    def controls(self, horizon: int) -> list[Control]:
        lengths = self.options.lag_lengths(self.problem, self.samples.periods, horizon)
        return [each for each in self._controls if each.term.lag <= lengths.get(each.name, 0)]

    def regressor_names(self, horizon: int, date: Callable[[int], str]) -> list[str]:
        """Those of the controls at a horizon, and then of the regressors of interest."""
        options, problem, state = self.options, self.problem, self.problem.state

        def exposed(term: Term) -> str:
            exposure = term_name(str(options.exposure), Term(0, term.lag))
            return f"{exposure} × " * self._is_exposed(term.column)

        names = [
            exposed(term) + term_name(name, term) + f" | {regime}" * bool(regime)
            for _, name, term, regime in self.controls(horizon)
            if name
        ]
        names += options.term_names(self.samples, problem, date)
        if state and self.weight is not None and CONSTANT not in options.common:
            names.append(f"weight of {state.rows[1]}")
        summed, impulse = problem.quantity.kind == "multiplier", problem.impulse
        regressor = Outcome(impulse, summed, self._changes(impulse), -1 if summed else problem.lead)
        name = exposed(Term(impulse)) + outcome_name(problem.names[impulse], regressor, horizon)
        return names + ([f"{name} | {regime}" for regime in state.rows[:2]] if state else [name])

    def layout(self, response: int, horizon: int) -> PanelLayout:
        controls = [control.column for control in self.controls(horizon)]
        columns = [*controls, *self._instruments, *self.write_outcome(response, horizon)]
        return PanelLayout(
            np.array(columns), len(controls), len(self._instruments), self._instrumented
        )

    def write_outcome(self, response: int, horizon: int) -> list[Column]:
        """Any instrumented regressors, and then the outcome."""
        problem, written = self.problem, [(place, 0) for place in self._scratch]
        multiplier = problem.quantity.kind == "multiplier"
        if self._instrumented:
            leads = range(horizon + 1) if multiplier else range(problem.lead, problem.lead + 1)
            impulse = self._exposed(self._ahead(problem.impulse, leads))
            for place, series in zip(self._scratch, self._split(impulse), strict=False):
                self._put(place, series)
        leads = range(0 if multiplier or problem.cumulate[response] else horizon, horizon + 1)
        if len(leads) == 1 and self.options.form == "levels":
            return [*written[:-1], (self._outcomes[response], -horizon)]
        self._put(self._scratch[-1], self._ahead(problem.responses[response], leads))
        return written

    def rows(self, layout: PanelLayout) -> Rows:
        return Rows.without_singletons(self._complete(layout), self.options.effects == "both")

    def same_rows(self, response: int) -> Rows:
        """The observations that a response has at every horizon."""
        horizons = range(self.options.last_horizon(self.problem) + 1)
        complete = np.all([self._complete(self.layout(response, h)) for h in horizons], axis=0)
        return Rows.without_singletons(complete, self.options.effects == "both")

    def _complete(self, layout: PanelLayout) -> np.ndarray:
        complete = np.ones(self._present.shape[1:], bool)
        periods, lags = len(complete), layout.columns[:, 1]
        first, stop = max(lags.max(), 0), periods + min(lags.min(), 0)
        complete[:first] = complete[max(stop, 0) :] = False
        for place, lag in layout.columns if first < stop else ():
            complete[first:stop] &= self._present[place, first - lag : stop - lag]
        return complete

    def regime_rows(self, rows: Rows) -> np.ndarray:
        """(batch, 2): the rows in each regime. A smooth state counts by its weights."""
        if self.weight is not None:
            second = np.nan_to_num(self.padded(self.weight))
        else:
            second = self.values[:, self._instruments[1][0]] != 0
        count = (second * rows.used).sum(axis=(1, 2))
        return np.stack([rows.count - count, count], axis=1)

    def padded(self, series: np.ndarray) -> np.ndarray:
        out = np.zeros((len(series), *self.values.shape[2:]))
        out[..., : series.shape[1]] = series.mT
        return out

    def _all_controls(self) -> list[Control]:
        """Those of any horizon."""
        options, problem, names = self.options, self.problem, self._names
        horizons = problem.horizons
        if options.same_sample:
            horizons = tuple(range(options.last_horizon(problem) + 1))
        lengths = [options.lag_lengths(problem, self.samples.periods, h) for h in horizons]
        longest = [max(each[name] for each in lengths) for name in names]
        shocks = [c for c in range(len(names)) if self._is_shock(c)]
        others = [c for c in range(len(names)) if c not in shocks]
        current = sorted({*range(problem.shock), *map(names.index, options.contemporaneous)})
        terms = [*lags_of(current, 0, 0), *lags_of(shocks, 1, max(longest))]
        terms += lags_of(others, 1, max(longest))
        controls = []
        for term in (term for term in terms if term.lag <= longest[term.column]):
            name, dated = names[term.column], term._replace(differenced=self._changes(term.column))
            switches = options.interact == "all" and name not in options.common
            columns = self._in_regimes(dated, switches and self.weight is not None)
            regimes = problem.state.rows[:2] if problem.state and len(columns) > 1 else [""]
            controls += [Control(c, name, dated, r) for c, r in zip(columns, regimes, strict=True)]
        unmodelled = [*np.moveaxis(options.term_values(self.samples, problem), -1, 0)]
        if self.weight is not None and CONSTANT not in options.common:
            unmodelled.append(self.weight)
        return controls + [Control(self._add(series), "") for series in unmodelled]

    def _changes(self, column: int) -> bool:
        """Whether a column enters in differences, as a variable does even as an instrument."""
        return self.options.form == "long" and column in self.problem.variables

    def _is_shock(self, column: int) -> bool:
        return column < self.problem.externals or column == self.problem.shock

    def _is_exposed(self, column: int) -> bool:
        shock = self._is_shock(column) or column == self.problem.impulse
        return shock and self.exposure is not None

    def _in_regimes(self, term: Term, interacted: bool) -> list[Column]:
        place = self._place(term.column, term.differenced, self._is_exposed(term.column))
        if not interacted:
            return [(place, term.lag)]
        lagged = values_of(self._series[place][..., None], [Term(0, term.lag)])[..., 0]
        return [self._add(part) for part in self._split(lagged)]

    def _place(self, column: int, differenced: bool, exposed: bool) -> int:
        if (key := (column, differenced, exposed)) not in self._places:
            series = self.samples.series(self.problem, self._names[column])
            if differenced:
                series = values_of(self.samples.data, [Term(column, differenced=True)])[..., 0]
            self._places[key] = self._add(self._exposed(series) if exposed else series)[0]
        return self._places[key]

    def _add(self, series: np.ndarray) -> Column:
        self._series.append(np.broadcast_to(series, self.samples.data.shape[:-1]))
        return len(self._series) - 1, 0

    def _exposed(self, series: np.ndarray) -> np.ndarray:
        return series if self.exposure is None else series * self.exposure[..., : series.shape[-1]]

    def _split(self, series: np.ndarray) -> Sequence[np.ndarray]:
        if self.weight is not None:
            weight = self.weight[..., : series.shape[-1]]
            return series * (1 - weight), series * weight
        return [series] if self.problem.state is None else self.problem.state.split(series)

    def _ahead(self, column: int, leads: range) -> np.ndarray:
        """The sum over `leads`, perhaps of changes since t - 1. It ends when the last lead does."""
        series = self.samples.data[..., column]
        length = max(series.shape[-1] - leads[-1], 0)
        total = series[..., leads[0] : leads[0] + length]
        for lead in leads[1:]:
            total = total + series[..., lead : lead + length]
        if self._changes(column):
            before = values_of(self.samples.data, [Term(column, 1)])[..., :length, 0]
            total = total - len(leads) * before
        return total

    def _put(self, place: int, series: np.ndarray) -> None:
        _, units, periods = series.shape
        column, present = self.values[:, place], self._present[place]
        column[:, :periods, :units], column[:, periods:] = series.mT, 0
        present[:periods, :units], present[periods:] = ~np.isnan(series[0].T), False
        if not present[:periods, :units].all():
            np.copyto(column, 0, where=~present)
