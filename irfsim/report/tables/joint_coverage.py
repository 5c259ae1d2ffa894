"""Each interval judged as a band around the whole path."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from irfsim.core.notices import notify
from irfsim.errors import OptionError
from irfsim.report.kinds import TABLES
from irfsim.report.outline import Outline
from irfsim.report.pooling import Mean
from irfsim.report.selection import ArrangedTable, require_label
from irfsim.report.table import Measure, Table
from irfsim.statistics.statistic import set_lengths
from irfsim.statistics.summary import with_errors
from irfsim.store import arrays
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun

_STATISTICS = (*with_errors("joint_coverage"), "n_joint")


@TABLES.register
class JointCoverageTable(ArrangedTable):
    """How often the bounds hold the truth at every horizon at once, and their relative width.

    The width is the mean length summed over the horizons, over the same for the benchmark.
    """

    kind: Literal["joint-coverage"] = "joint-coverage"
    benchmark: str | None = None
    """The label of the estimator whose width is one; the first with an interval by default."""

    def check(self, study: Outline) -> None:
        super().check(study)
        self.require_interval(study)
        if self.benchmark is not None:
            require_label("benchmark", self.benchmark, study.labels)

    def idle_options(self, study: Outline) -> Iterator[OptionError]:
        yield from super().idle_options(study)
        label = self.benchmark or study.benchmark
        if label and not any(r.label == label and r.level for r in study.estimators):
            yield OptionError(
                "benchmark",
                f"'{label}' has no interval, so the widths are blank. Name another `benchmark`.",
            )

    def build(self, run: StoredRun) -> Table:
        rows: list[dict[str, Any]] = []
        for cell, records in self.cells(run):
            bounded = [r for r in run.manifest.estimators_of(cell) if r.level is not None]
            benchmark = next((r for r in bounded if self.benchmark in (None, r.label)), None)
            for record in (record for record in records if record.level is not None):
                summary = run.summary(cell, record, (*_STATISTICS, "n_failed"))
                values = {name: column.max(axis=1) for name, column in summary.items()}
                widths = _relative_width(run, cell, record, benchmark)
                values |= zip(with_errors("relative_width"), widths, strict=True)
                rows += [
                    {"dgp": cell.dgp, "sample_size": cell.sample_size, "estimator": record.label}
                    | {"response": cell.responses[row], "level": record.level}
                    | {name: column[row].item() for name, column in values.items()}
                    | {"benchmark": benchmark and benchmark.label}
                    for row in self.response_rows(cell)
                ]
        mark = Outline.of(run).typeset.mark
        benchmarks = " or ".join(
            dict.fromkeys(mark(r["benchmark"]) for r in rows if r["benchmark"])
        )
        notes = [f"{self.replications(run)} replications. {self.nominal_levels(run)}"]
        notes += [f"Widths are relative to {benchmarks}."] if benchmarks else []
        if any(np.isnan(row["n_joint"]) for row in rows):
            notes.append("Some summaries were stored without joint coverage.")
            notify(["To get the joint coverage, run the study again with --overwrite."])
        measures = (
            Measure("joint_coverage", "Joint coverage"),
            Measure("relative_width", "Width", 2),
        )
        title = "Coverage of the whole path"
        return self.arranged(title, arrays.table_of_rows(rows), measures, notes)


def _relative_width(
    run: StoredRun, cell: Cell, record: EstimatorRecord, benchmark: EstimatorRecord | None
) -> tuple[np.ndarray, np.ndarray]:
    """For each response, with its standard error. That from summaries is an upper bound."""
    if benchmark is None:
        return np.full(len(cell.responses), np.nan), np.full(len(cell.responses), np.nan)
    pair, free = (record, benchmark), ~run.unscored(cell, benchmark)

    def total(values: np.ndarray) -> np.ndarray:
        return np.where(free, values, 0.0).sum(axis=-1)

    with np.errstate(all="ignore"):
        if run.manifest.keep == "draws":
            draws = [run.draws(cell, each) for each in pair]
            if all(each.lower is not None for each in draws):
                widths = np.array([total(set_lengths(each)) for each in draws])
                widths[:, np.isnan(widths).any(axis=0)] = np.nan
                ratio = Mean.of_values(widths[0]).over(Mean.of_values(widths[1]))
                return ratio.value, ratio.se
        (ours, our_se), (theirs, their_se) = (
            map(total, run.summary(cell, each, with_errors("mean_length")).values())
            for each in pair
        )
        se = (our_se + their_se * ours / theirs) / theirs
        return ours / theirs, se * (record is not benchmark)
