"""Tables of each estimator's own statistics."""

from collections.abc import Sequence
from typing import ClassVar, Literal, get_args

import numpy as np
import pyarrow as pa
from pydantic import Field

from irfsim.errors import IrfsimError
from irfsim.report.kinds import TABLES
from irfsim.report.metrics import cell_statistics
from irfsim.report.selection import ByHorizon, KeyName
from irfsim.report.table import Measure, Table
from irfsim.store.reader import StoredRun

IntervalMeasure = Literal["coverage", "mean_length", "median_length"]


def _with_errors(*names: str) -> list[str]:
    return [column for name in names for column in (name, f"{name}_se")]


class _OwnStatistics(ByHorizon):
    def collect(
        self, run: StoredRun, names: Sequence[str], intervals_only: bool = False
    ) -> list[pa.RecordBatch]:
        records = []
        for cell, estimators in self.cells(run):
            for estimator in estimators:
                if intervals_only and estimator.level is None:
                    continue
                values = cell_statistics(run, cell, estimator, self.horizon_groups(cell))
                values["rmse_dominated"] = values["mse_dominated"] = values["dominated"]
                values["level"] = np.full(values["mse"].shape, estimator.level or np.nan)
                records.append(self.records(cell, estimator, {n: values[n] for n in names}))
        return records


@TABLES.register
class SummaryTable(_OwnStatistics):
    """Truth, bias, standard deviation, RMSE, coverage and interval length."""

    kind: Literal["summary"] = "summary"
    default_rows: ClassVar[tuple[KeyName, ...]] = ("horizon", "estimator")
    default_columns: ClassVar[tuple[KeyName, ...]] = ()

    def build(self, run: StoredRun) -> Table:
        main = ("bias", "sd", "rmse", "mae", "coverage", "mean_length")
        names = ["truth", *main, "n_ok", "n_failed", *(f"{name}_se" for name in main)]
        names += _with_errors("median_length", "median_bias", "iqr", "median_absolute_error")
        measures = [
            Measure("truth", "Truth"),
            Measure("bias", "Bias", best="nearest_zero"),
            Measure("sd", "SD", best="lowest"),
            Measure("rmse", "RMSE", best="lowest"),
            Measure("coverage", "Coverage", 2),
            Measure("mean_length", "Length", 2),
        ]
        records = self.collect(run, [*names, "n_intervals", "rmse_dominated"])
        return self.table(run, "Summary", records, measures)


@TABLES.register
class BiasVarianceTable(_OwnStatistics):
    """Bias, variance and mean squared error."""

    kind: Literal["bias-variance"] = "bias-variance"
    default_rows: ClassVar[tuple[KeyName, ...]] = ("horizon", "estimator")
    default_columns: ClassVar[tuple[KeyName, ...]] = ()

    def build(self, run: StoredRun) -> Table:
        names = [*_with_errors("bias", "variance", "mse"), "n_ok", "n_failed", "mse_dominated"]
        measures = [
            Measure("bias", "Bias", best="nearest_zero"),
            Measure("variance", "Variance", 4, "lowest"),
            Measure("mse", "MSE", 4, "lowest"),
        ]
        return self.table(run, "Bias and variance", self.collect(run, names), measures)


@TABLES.register
class CoverageTable(_OwnStatistics):
    """Coverage, and mean and median length, of the estimators that have an interval."""

    kind: Literal["coverage"] = "coverage"
    default_rows: ClassVar[tuple[KeyName, ...]] = ("horizon",)
    default_columns: ClassVar[tuple[KeyName, ...]] = ("estimator",)

    measures: tuple[IntervalMeasure, ...] = Field(get_args(IntervalMeasure), min_length=1)
    """What to show; all three by default. CSV always has all."""

    def build(self, run: StoredRun) -> Table:
        names = ["level", *_with_errors("coverage", "mean_length", "median_length")]
        records = self.collect(run, [*names, "n_intervals", "n_ok", "n_failed"], True)
        if not records:
            raise IrfsimError(
                f"no estimator of {run.path} has an interval. Add one to the config, such as "
                "`interval: {kind: delta}` on a `var`."
            )
        levels = {r.label: f"{100 * r.level:g}%" for r in run.manifest.estimators if r.level}
        nominal = ", ".join(f"{label} {level}" for label, level in levels.items())
        if len(set(levels.values())) == 1:
            nominal = next(iter(levels.values()))
        notes = [f"Nominal level: {nominal}."]
        if any(cell.fixed for cell in run.manifest.cells):
            notes[0] += " Responses that are fixed by construction have no coverage."
        lost = max(int((r["n_ok"].to_numpy() - r["n_intervals"].to_numpy()).max()) for r in records)
        if lost:
            notes.append(f"Up to {lost:,} estimates of an entry have no interval and are left out.")
        measures = [Measure(name, name.replace("_", " ").capitalize()) for name in self.measures]
        return self.table(run, "Coverage and length of intervals", records, measures, notes)
