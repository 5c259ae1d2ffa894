"""Tables of each estimator's own statistics."""

from collections.abc import Sequence
from typing import Annotated, ClassVar, Literal

import numpy as np
import pyarrow as pa
from pydantic import Field

from irfsim.core.options import Choices
from irfsim.report.kinds import TABLES
from irfsim.report.metrics import cell_statistics
from irfsim.report.outline import Outline
from irfsim.report.selection import ByHorizon, without_interval
from irfsim.report.table import Measure, Table
from irfsim.statistics.summary import STATISTICS, needs_se, with_errors
from irfsim.store.reader import StoredRun

_TRUTHS = {"truth": "Truth", "set_lower": "Set, lower", "set_upper": "Set, upper"}


def _summary_measures() -> list[str]:
    """The squares of statistics are left to the table `bias-variance`."""
    squares = {each.root_of for each in STATISTICS.values()}
    return [*_TRUTHS, *(name for name in STATISTICS if name not in squares)]


def _interval_measures() -> list[str]:
    listed = [name for name in _summary_measures() if name not in _TRUTHS]
    return [*(name for name in listed if STATISTICS[name].of_intervals), "joint_coverage"]


def _measure(name: str) -> Measure:
    if name in _TRUTHS:
        return Measure(name, _TRUTHS[name])
    statistic = STATISTICS[name]
    return Measure(name, statistic.heading, statistic.digits, statistic.best)


def _with_the_rest(columns: list[str], measures: list[str], sets: bool) -> list[str]:
    """Released columns keep their places, and the other statistics follow. Those of identified
    sets do so only if there are `sets`."""
    rest = [name for name in measures if name not in (*columns, *_TRUTHS)]
    rest = [name for name in rest if sets or not STATISTICS[name].of_sets]
    return [*columns, *with_errors(*rest), *(("set_lower", "set_upper", "n_empty") if sets else ())]


def _has_sets(study: Outline) -> bool:
    return any(cell.is_set_identified for cell in study.cells)


SummaryMeasure = Annotated[str, Choices(_summary_measures)]
IntervalMeasure = Annotated[str, Choices(_interval_measures)]
_OF_SETS = (*with_errors("joint_coverage", "share_unbounded"), "n_joint")
_UNBOUNDED = (
    "An unbounded confidence set covers if it holds the truth, and its length is infinite. So is "
    "the mean length, if any set is unbounded."
)


def _any_unbounded(records: list[pa.RecordBatch]) -> bool:
    return any(any(batch["share_unbounded"].to_pylist()) for batch in records)


class _OwnStatistics(ByHorizon):
    def check_measures(self, study: Outline, measures: Sequence[str]) -> None:
        for name in (name for name in measures if needs_se([name])):
            self.require_se(study, "measures", f"`{name}`")
        for name in (name for name in measures if name != "truth"):
            if name in _TRUTHS or STATISTICS[name].of_sets:
                self.require_sets(study, "measures", name)
        if "rejection" in measures:
            self.require_interval(study)

    def collect(
        self, run: StoredRun, names: Sequence[str], intervals_only: bool = False
    ) -> list[pa.RecordBatch]:
        records = []
        for cell, estimators in self.cells(run):
            for estimator in estimators:
                if intervals_only and estimator.level is None:
                    continue
                groups = self.horizon_groups(cell)
                own = {n: "dominated" if n.endswith("_dominated") else n for n in names}
                wanted = [name for name in own.values() if name != "level"]
                values = cell_statistics(run, cell, estimator, groups, wanted)
                values["level"] = np.full(values["n_ok"].shape, estimator.level or np.nan)
                records.append(self.records(cell, estimator, {n: values[own[n]] for n in names}))
        return records


@TABLES.register
class SummaryTable(_OwnStatistics):
    """Truth, bias, standard deviation, RMSE, coverage and interval length."""

    kind: Literal["summary"] = "summary"
    default_rows: ClassVar[tuple[str, ...]] = ("horizon", "estimator")
    default_columns: ClassVar[tuple[str, ...]] = ()

    measures: tuple[SummaryMeasure, ...] | None = Field(None, min_length=1)
    """What to show in place of those. CSV always has all."""

    def check(self, study: Outline) -> None:
        super().check(study)
        self.check_measures(study, self.measures or ())

    def build(self, run: StoredRun) -> Table:
        if needs_se(self.measures or ()):
            self.require_stored_se(run)
        main = ("bias", "sd", "rmse", "mae", "coverage", "mean_length")
        names = ["truth", *main, "n_ok", "n_failed", *(f"{name}_se" for name in main)]
        names += with_errors("median_length", "median_bias", "iqr", "median_absolute_error")
        names += ["n_intervals", "rmse_dominated", *_OF_SETS]
        names += ["truth_se"] * any(cell.truth_se for cell in run.manifest.cells)
        sets = _has_sets(Outline.of(run))
        records = self.collect(run, _with_the_rest(names, _summary_measures(), sets))
        unbounded, shown = _any_unbounded(records), ["truth", "bias", "sd", "rmse", "coverage"]
        shown += ["median_length", "share_unbounded"] if unbounded else ["mean_length"]
        if all(cell.identified_set for cell, _ in self.cells(run)):
            shown = [*_TRUTHS, "bias", "coverage", "set_coverage", "excess_length", "wrong_sign"]
        measures = [_measure(name) for name in dict.fromkeys(self.measures or shown)]
        return self.table(run, "Summary", records, measures, [_UNBOUNDED] * unbounded)


@TABLES.register
class BiasVarianceTable(_OwnStatistics):
    """Bias, variance and mean squared error."""

    kind: Literal["bias-variance"] = "bias-variance"
    default_rows: ClassVar[tuple[str, ...]] = ("horizon", "estimator")
    default_columns: ClassVar[tuple[str, ...]] = ()

    def build(self, run: StoredRun) -> Table:
        names = [*with_errors("bias", "variance", "mse"), "n_ok", "n_failed", "mse_dominated"]
        measures = [_measure(name) for name in ("bias", "variance", "mse")]
        return self.table(run, "Bias and variance", self.collect(run, names), measures)


@TABLES.register
class CoverageTable(_OwnStatistics):
    """Coverage, and mean and median length, of the estimators that have an interval."""

    kind: Literal["coverage"] = "coverage"
    default_rows: ClassVar[tuple[str, ...]] = ("horizon",)
    default_columns: ClassVar[tuple[str, ...]] = ("estimator",)

    measures: tuple[IntervalMeasure, ...] = Field(
        ("coverage", "mean_length", "median_length"), min_length=1
    )
    """What to show. The share of unbounded sets is added if there are any. CSV always has all."""

    def check(self, study: Outline) -> None:
        super().check(study)
        self.require_interval(study)
        self.check_measures(study, self.measures)

    def build(self, run: StoredRun) -> Table:
        if needs_se(self.measures):
            self.require_stored_se(run)
        names = ["level", *with_errors("coverage", "mean_length", "median_length")]
        names += ["n_intervals", "n_ok", "n_failed", *_OF_SETS]
        names = _with_the_rest(names, _interval_measures(), _has_sets(Outline.of(run)))
        records = self.collect(run, names, True)
        notes, shown = [self.nominal_levels(run)], dict.fromkeys(self.measures)
        if any(
            run.unscored(cell, estimator).any()
            for cell, estimators in self.cells(run)
            for estimator in estimators
            if estimator.level is not None
        ):
            notes[0] += (
                " Responses that are fixed by construction, or estimated exactly, have no coverage."
            )
        if _any_unbounded(records):
            notes.append(_UNBOUNDED)
            shown["share_unbounded"] = None
        notes += without_interval(records)
        measures = [Measure(name, name.replace("_", " ").capitalize()) for name in shown]
        return self.table(run, "Coverage and length of intervals", records, measures, notes)
