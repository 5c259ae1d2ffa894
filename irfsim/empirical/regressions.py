"""What lies behind the estimates on real data: regressions, residuals and identified shocks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from irfsim.config.spec import Application
from irfsim.core.composite import PiecewiseFit
from irfsim.core.fit import Fit
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.data.periods import Frequency
from irfsim.empirical.fitting import Applied
from irfsim.errors import IrfsimError, suggest
from irfsim.estimators.equations import projection_equation, var_equations
from irfsim.estimators.lp.fit import ProjectionFit
from irfsim.estimators.panel.fit import PanelFit
from irfsim.estimators.var.fit import VarFit
from irfsim.kernels.var.dynamics import response_paths
from irfsim.regression.equation import FullRegression
from irfsim.store import arrays

WITH_REGRESSIONS = ("lp", "panel_lp", "var")


def choose(results: Sequence[Applied], label: str | None, kinds: Sequence[str]) -> Applied:
    """The first result of the estimator with this label, or of the only one of these kinds."""
    first: dict[str, Applied] = {}
    for applied in results:
        first.setdefault(applied.entry.point_label, applied)
    able = [name for name, applied in first.items() if applied.entry.estimator.kind in kinds]
    if label is not None and label not in first:
        raise IrfsimError(f"no estimator is called '{label}'. {suggest(label, first)}")
    if label is None and len(able) > 1:
        raise IrfsimError(f"name the estimator, as in `estimator={able[0]!r}`. {suggest('', able)}")
    if not able or (label is not None and label not in able):
        remedy = suggest("", able) if able else "Add one to the spec's `estimators`."
        raise IrfsimError(f"this needs an estimator of the kind {' or '.join(kinds)}. {remedy}")
    return first[label or able[0]]


@dataclass(frozen=True)
class Behind:
    """One estimator on the data. Each table's metadata say what it holds."""

    application: Application
    applied: Applied

    def regression(self, response: str, horizon: int, shock: str | None) -> pa.Table:
        equation = self._equations([response], horizon, shock)[response]
        columns = {"term": equation.terms, "coefficient": equation.coefficients, "se": equation.se}
        rows = {"Observations": str(np.count_nonzero(~np.isnan(equation.residuals)))}
        return arrays.table(columns).replace_schema_metadata(equation.facts | rows)

    def residuals(self, horizon: int, shock: str | None) -> pa.Table:
        equations = self._equations(None, horizon, shock)
        outcomes = ", ".join(equation.facts["Outcome"] for equation in equations.values())
        facts = {"Outcomes": outcomes, "Period": "the date t of the regressors"}
        return self._dated({name: each.residuals for name, each in equations.items()}, facts)

    def shocks(self) -> pa.Table:
        fit, series = self._fit(self._problem), {}
        assert isinstance(fit, VarFit)
        for shock in fit.shocks:
            problem, impact, sign = shock.problem, shock.impact, 1.0
            if problem.quantity.has_scale and problem.scale == "unit":
                paths = response_paths(impact.slopes, impact.vector, problem.lead)
                sign = np.sign(paths[0, problem.lead, problem.impulse])
            values = series[str(problem.target.impulse)] = np.full(self._samples.periods, np.nan)
            values[fit.var.dates] = sign * impact.shock[0, 0]
        facts = {"Shock": fit.description()["Shock"], "Unit": "one standard deviation"}
        return self._dated(series, facts)

    @property
    def _problem(self) -> Problem:
        problem = self.application.problem
        return problem if self.applied.entry.estimator.models_state() else problem.without_state()

    @property
    def _samples(self) -> Samples:
        return self.applied.entry.estimator.usable(self.application.samples, self._problem)

    def _fit(self, problem: Problem, horizon: int = 0) -> Fit:
        estimator = self.applied.entry.estimator.without_interval()
        fit = estimator.fitted(self.application.samples, problem, self.applied.streams)
        place = problem.horizons.index(horizon) if horizon else 0
        if not isinstance(fit, PiecewiseFit) or np.isnan(fit.value[0, :, place]).all():
            raise IrfsimError(
                f"'{self.applied.entry.point_label}' failed here, so it has no regression to show. "
                "The column `status` of `to_arrow()` gives the reason."
            )
        return fit.first()

    @np.errstate(all="ignore")
    def _equations(
        self, names: Sequence[str] | None, horizon: int, shock: str | None
    ) -> dict[str, FullRegression]:
        """Of these series; by default of all a VAR's series, or of a projection's responses."""
        estimator, problem, samples = self.applied.entry.estimator, self._problem, self._samples
        interval, date = estimator.interval, self.application.dataset.label
        if estimator.kind == "var":
            fit = self._fit(problem)
            assert isinstance(fit, VarFit)
            _require_known(names, fit.problem.names)
            return var_equations(fit, samples, problem, interval, date)
        _require_known(names, problem.names)
        if horizon not in problem.horizons:
            raise IrfsimError(
                f"there is no horizon {horizon!r}. {suggest('', map(str, problem.horizons))}"
            )
        problem, equations = _of_shock(problem, shock), {}
        for column in problem.responses if names is None else map(problem.names.index, names):
            summed = dict(zip(problem.responses, problem.cumulate, strict=True)).get(column, False)
            one = replace(problem, responses=(column,), cumulate=(summed,))
            fit = self._fit(one, horizon)
            if isinstance(fit, PanelFit):
                equation = fit.equation(horizon, interval, date)
            else:
                assert isinstance(fit, ProjectionFit)
                equation = projection_equation(fit, samples, one, horizon, interval, date)
            equations[problem.names[column]] = equation
        return equations

    def _dated(self, series: Mapping[str, np.ndarray], facts: dict[str, str]) -> pa.Table:
        """A row for each period, or unit and period, in which any of the series has a value."""
        dataset, values = self.application.dataset, np.array(list(series.values()))
        present = ~np.isnan(values).all(axis=0)
        *units, rows = np.nonzero(present)
        rows = rows + self._samples.start
        numbered = dataset.frequency is Frequency.NUMBERED
        periods = dataset.periods[rows] if numbered else [*map(dataset.label, rows.tolist())]
        columns = [*(np.array(dataset.units)[each] for each in units), periods, *values[:, present]]
        names = [*["unit"] * len(units), "period", *series]
        table = pa.Table.from_arrays([arrays.column(column) for column in columns], names)
        return table.replace_schema_metadata(facts)


def _require_known(names: Sequence[str] | None, series: Sequence[str]) -> None:
    for name in names or ():
        if name not in series:
            raise IrfsimError(f"no series '{name}' is modelled. {suggest(str(name), series)}")


def _of_shock(problem: Problem, shock: str | None) -> Problem:
    each = {str(one.target.impulse): one for one in problem.each_shock()}
    if shock is None and len(each) == 1:
        return next(iter(each.values()))
    if shock not in each:
        raise IrfsimError(f"`shock` must name the shock of the projection. {suggest('', each)}")
    return each[shock]
