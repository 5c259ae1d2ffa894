"""A fitted panel projection: one regression for each response and horizon."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from irfsim.core.estimates import Estimates, Status
from irfsim.core.fit import Fit, HasModel
from irfsim.core.interval import Interval
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.steps import counted
from irfsim.core.streams import Streams
from irfsim.estimators.panel.design import PanelDesign, PanelOptions
from irfsim.intervals.panel import Cluster, HasPanelScores, PanelInterval
from irfsim.regression.design import Outcome
from irfsim.regression.equation import FullRegression
from irfsim.regression.panel.effects import Rows
from irfsim.regression.panel.least_squares import PanelLayout, PanelRegression, PanelScores
from irfsim.regression.words import outcome_name

_REGIMES_AND_DIFFERENCE = np.array([[1.0, 0], [0, 1], [-1, 1]])


@dataclass(frozen=True)
class ResampledUnits:
    """Draws whole units of one panel, with replacement."""

    panel: Samples
    truth: None = None

    @property
    def size(self) -> int:
        return self.panel.data.size

    def draw(self, bootstrap: Any, generator: np.random.Generator, count: int) -> Samples:
        data, extras = self.panel.data[0], self.panel.extras
        units = generator.integers(len(data), size=(count, len(data)))
        return replace(
            self.panel, data=data[units], extras=None if extras is None else extras[0][units]
        )


class PanelFit(Fit, HasModel, HasPanelScores):
    """Of data sets with the same missing values. `known_rows` is shared with others like them."""

    def __init__(
        self,
        options: PanelOptions,
        samples: Samples,
        problem: Problem,
        known_rows: dict[tuple[int, int], Rows],
    ) -> None:
        self.options, self.samples, self.problem = options, samples, problem
        self._design, self._rows = PanelDesign(options, samples, problem), known_rows
        self._contrasts = np.eye(1) if problem.state is None else _REGIMES_AND_DIFFERENCE
        self._regressions: dict[tuple[int, int], PanelRegression] = {}
        self.point = self._estimate()

    @cached_property
    def fixed(self) -> np.ndarray:
        imposed = self.options.imposed(self.problem)[:, list(self.problem.horizons)]
        return imposed & ((self.value == 0) | (self.value == 1))

    def panel_scores(self) -> Iterator[tuple[slice, int, PanelScores]]:
        """For each regression: its rows in the result, its horizon, and its scores."""
        for (response, horizon), regression in self._regressions.items():
            self._design.write_outcome(response, horizon)
            yield self._place(response), horizon, regression.scores(self._contrasts, self._exposure)

    def model(self, item: int, bootstrap: Any) -> "ResampledUnits":
        return ResampledUnits(self.samples.take([item]))

    def refit(self, item: int, draws: Samples) -> Fit:
        return self.options.fit(draws, self.problem, Streams(0, range(len(draws))))

    def equation(
        self, horizon: int, interval: Interval | None, date: Callable[[int], str]
    ) -> FullRegression:
        """The first response's regression in the first data set, with every slope."""
        options, problem, regression = self.options, self.problem, self._regressions[0, horizon]
        errors = getattr(interval, "errors", interval)
        if not isinstance(errors, PanelInterval):
            errors = Cluster(
                by="period" if problem.names[problem.shock] in problem.common else "unit"
            )
        self._design.write_outcome(0, horizon)
        layout, weights = regression.layout, regression.residual[0]
        slopes = -np.r_[weights[: layout.controls], weights[layout.interest]]
        variance = errors.spread(regression.every_score(self._exposure), horizon).variance[0]
        lost = np.flatnonzero(regression.whole.lost[0])
        slopes[lost] = variance[lost] = np.nan
        column, summed = problem.responses[0], problem.quantity.kind == "multiplier"
        long = options.form == "long" and column in problem.variables
        outcome = Outcome(column, summed or problem.cumulate[0], long)
        facts = {
            "Outcome": outcome_name(problem.names[column], outcome, horizon),
            "Method": "two-stage least squares" if layout.instrumented else "least squares",
            "Effects": self.description()["Effects"],
            "Standard errors": errors.description(),
        }
        residuals = regression.whole.within.combined(weights).T[: self.samples.data.shape[1]]
        names = self._design.regressor_names(horizon, date)
        return FullRegression(names, slopes, np.sqrt(variance), residuals, facts)

    def description(self) -> dict[str, str]:
        options, problem = self.options, self.problem
        facts = {"Effects": "unit and time" if options.effects == "both" else "unit"}
        if options.bias_correction == "jackknife":
            facts["Effects"] += ", with the split-panel jackknife"
        if options.exposure is not None:
            facts["Exposure"] = f"the shock and its lags are multiplied by {options.exposure}"
        ends = dict.fromkeys([problem.horizons[0], problem.horizon])
        facts["Lags"] = options.describe_lags(self.samples.periods, problem)
        if options.contemporaneous:
            changes = "changes in " * (options.form == "long")
            facts["Controls"] = f"the current {changes}{', '.join(options.contemporaneous)}"
        if options.common:
            facts["Common to the regimes"] = ", ".join(options.common)
        facts["Deterministic terms"] = ", ".join(options.describe_terms(problem)) or "none"
        facts["Rows"] = "; ".join(
            f"{rows.count:,} at h = {h} ({rows.units:,} units, {rows.periods:,} periods)"
            for h, rows in ((h, self._rows[0, h]) for h in ends)
        )
        lost = max((r.whole.lost[0].sum() for r in self._regressions.values()), default=0)
        if lost:
            facts["Left out"] = f"up to {lost} controls that the effects or other controls absorb"
        return facts

    @cached_property
    def _exposure(self) -> np.ndarray:
        exposure = self._design.exposure
        return np.ones(1) if exposure is None else np.nan_to_num(self._design.padded(exposure))

    def _place(self, response: int) -> slice:
        return slice(response * len(self._contrasts), (response + 1) * len(self._contrasts))

    def _estimate(self) -> Estimates:
        problem, design = self.problem, self._design
        shape = (len(self.samples), *problem.shape)
        estimate, status = np.full(shape, np.nan), np.zeros(shape, np.int8)
        diagnostics: dict[str, np.ndarray] = {}

        def record(name: str, horizon: int, values: np.ndarray) -> None:
            diagnostics.setdefault(name, np.full(shape[::2], np.nan))[:, horizon] = values

        for response in counted(range(len(problem.responses)), "regressions"):
            if self.options.same_sample and (response, problem.horizon) not in self._rows:
                same = design.same_rows(response)
                self._rows.update({(response, horizon): same for horizon in problem.horizons})
            for horizon in counted(problem.horizons, "regressions"):
                layout, place = design.layout(response, horizon), self._place(response)
                if (response, horizon) not in self._rows:
                    self._rows[response, horizon] = design.rows(layout)
                rows = self._rows[response, horizon]
                effects = rows.units + rows.time_effects * (rows.periods - 1)
                if rows.count <= effects + layout.exogenous:
                    status[:, place, horizon] = Status.INFEASIBLE
                    continue
                jackknife = self.options.bias_correction == "jackknife"
                found = PanelRegression(design.values, layout, rows, jackknife)
                self._regressions[response, horizon] = found
                estimate[:, place, horizon] = found.coefficients @ self._contrasts.T
                status[found.singular, place, horizon] = Status.SINGULAR
                if problem.state is not None:
                    counts = design.regime_rows(rows)
                    shared = sum(c.name in self.options.common for c in design.controls(horizon))
                    own = (layout.exogenous - shared) / 2 if self.options.interact == "all" else 1
                    status[counts.min(axis=1) <= own, place, horizon] = Status.INFEASIBLE
                    for regime, count in zip(problem.state.rows[:2], counts.T, strict=True):
                        if response == 0:
                            record(f"rows_{regime}", horizon, count)
                if not problem.instrumented:
                    continue
                if problem.quantity.kind != "multiplier" and "first_stage_f" not in diagnostics:
                    diagnostics |= self._first_stage(layout, rows, effects)
                elif problem.quantity.kind == "multiplier" and response == 0:
                    for name, values in self._first_stage(layout, rows, effects).items():
                        record(name, horizon, values)
        # Rounding error would otherwise remain in what the scale or the ordering fixes.
        whole, imposed = np.round(estimate) + 0.0, self.options.imposed(problem)
        estimate = np.where(imposed & (np.abs(estimate - whole) < 1e-6), whole, estimate)
        return Estimates(estimate, status=status, diagnostics=diagnostics)

    def _first_stage(self, layout: PanelLayout, rows: Rows, effects: int) -> dict[str, np.ndarray]:
        """The weakest regressor's F: conventional, and clustered where the instrument varies."""
        common, count = self.problem.names[0] in self.problem.common, layout.instruments
        plain, robust = [], []
        for regressor in layout.columns[layout.interest]:
            columns = np.vstack([layout.columns[: layout.exogenous], regressor])
            stage = PanelRegression(
                self._design.values, PanelLayout(columns, layout.controls, count, 0), rows, False
            )
            scores = stage.scores(np.eye(count), self._exposure)
            sums = scores.by_period if common else scores.by_unit
            clusters = rows.periods if common else rows.units
            robust.append(_wald(stage.coefficients, sums @ sums.mT) * (clusters - 1) / clusters)
            products = stage.whole.within.cross_products()
            squares = (stage.residual[:, None] @ products @ stage.residual[..., None])[:, 0, 0]
            inverse = stage.whole.influence[:, :, layout.controls :]
            degrees_of_freedom = rows.count - effects - stage.slopes
            plain.append(_wald(stage.coefficients, inverse) * degrees_of_freedom / squares)
        return {
            "first_stage_f": np.min(plain, axis=0) / count,
            "first_stage_robust_f": np.min(robust, axis=0) / count,
        }


def _wald(coefficients: np.ndarray, covariance: np.ndarray) -> np.ndarray:
    scale = np.sqrt(np.diagonal(covariance, axis1=1, axis2=2))
    ratios, correlation = coefficients / scale, covariance / scale[:, None] / scale[..., None]
    inverse = np.linalg.pinv(np.nan_to_num(correlation), hermitian=True)
    return (ratios[:, None] @ inverse @ ratios[..., None])[:, 0, 0]
