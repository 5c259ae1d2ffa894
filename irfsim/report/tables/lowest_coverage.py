"""Each interval at its worst horizon."""

from collections import defaultdict
from statistics import fmean
from typing import Any, Literal

import pyarrow as pa

from irfsim.errors import IrfsimError
from irfsim.report.kinds import TABLES
from irfsim.report.outline import Outline
from irfsim.report.selection import ArrangedTable
from irfsim.report.table import Measure, Table
from irfsim.report.tables.summary import CoverageTable
from irfsim.store.reader import StoredRun

_KEYS = ("dgp", "sample_size", "estimator", "response")
_SELECTION = ("dgps", "estimators", "sample_sizes", "responses")


@TABLES.register
class LowestCoverageTable(ArrangedTable):
    """The lowest coverage over the horizons, with the average and joint coverage, and length.

    The standard error is that of the worst horizon. The lowest of many noisy rates lies a little
    below the lowest true one.
    """

    kind: Literal["lowest-coverage"] = "lowest-coverage"

    def check(self, study: Outline) -> None:
        super().check(study)
        self.require_interval(study)

    def build(self, run: StoredRun) -> Table:
        selection = {key: getattr(self, key) for key in _SELECTION}
        each = CoverageTable(**selection).build(run)
        curves: dict[tuple[Any, ...], list[dict[str, Any]]] = defaultdict(list)
        for record in each.data.to_pylist():
            if record["coverage"] is not None:
                curves[tuple(record[key] for key in _KEYS)].append(record)
        if not curves:
            raise IrfsimError(f"no response of {run.path} has a coverage. See `irfsim status`.")
        rows = []
        for keys, curve in curves.items():
            worst = min(curve, key=lambda record: record["coverage"])
            rows.append(
                {
                    **dict(zip(_KEYS, keys, strict=True)),
                    "lowest_coverage": worst["coverage"],
                    "lowest_coverage_se": worst["coverage_se"],
                    "worst_horizon": worst["horizon"],
                    "average_coverage": fmean(record["coverage"] for record in curve),
                    "average_length": fmean(record["mean_length"] for record in curve),
                    "n_failed": max(record["n_failed"] for record in curve),
                    "joint_coverage": worst["joint_coverage"],
                    "joint_coverage_se": worst["joint_coverage_se"],
                    "share_unbounded": max(record["share_unbounded"] or 0.0 for record in curve),
                }
            )
        measures = (
            Measure("lowest_coverage", "Lowest coverage"),
            Measure("worst_horizon", "At horizon", 0),
            Measure("average_coverage", "Average coverage"),
            Measure("joint_coverage", "Joint coverage"),
            Measure("average_length", "Average length"),
            *(measure for measure in each.measures if measure.column == "share_unbounded"),
        )
        title = "Coverage and length over all horizons"
        return self.arranged(title, pa.Table.from_pylist(rows), measures, each.notes)
