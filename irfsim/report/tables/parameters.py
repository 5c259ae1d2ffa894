"""The table for a target of model parameters."""

from typing import ClassVar, Literal

from irfsim.errors import OptionError
from irfsim.report.kinds import TABLES
from irfsim.report.metrics import cell_statistics
from irfsim.report.outline import Outline
from irfsim.report.selection import ByHorizon
from irfsim.report.table import Measure, Table
from irfsim.store.reader import StoredRun

_KEPT = ("truth", "bias", "bias_se", "mae", "mae_se", "n_ok", "n_failed", "n_intervals")


@TABLES.register
class ParametersTable(ByHorizon):
    """Bias, mean absolute error and rejection rate of each estimated parameter.

    The rejection rate is that of a two-sided test of the true value: one minus the coverage.
    """

    kind: Literal["parameters"] = "parameters"
    default_columns: ClassVar[tuple[str, ...]] = ()

    def check(self, study: Outline) -> None:
        super().check(study)
        if all(cell.responses and cell.horizons != [None] for cell, _ in self.cells(study)):
            raise OptionError(
                "kind", "the study estimates responses, not parameters. Use the table `summary`."
            )

    def build(self, run: StoredRun) -> Table:
        records, sizes, truths = [], set(), set()
        mark = Outline.of(run).typeset.mark
        for cell, estimators in self.cells(run):
            if cell.horizons != [None]:
                continue
            rows = self.response_rows(cell)
            listed = (f"{mark(cell.responses[i])} = {cell.truth[i][0]:g}" for i in rows)
            truths.add(", ".join(listed))
            for estimator in estimators:
                names = (*_KEPT, "coverage", "coverage_se")
                found = cell_statistics(run, cell, estimator, self.horizon_groups(cell), names)
                values = {name: found[name] for name in _KEPT}
                values["rejection_rate"] = 1 - found["coverage"]
                values["rejection_rate_se"] = found["coverage_se"]
                records.append(self.records(cell, estimator, values))
                if estimator.level:
                    sizes.add(f"{100 * (1 - estimator.level):.4g}%")
        note = "Bias is the estimate minus the truth."
        if len(truths) == 1:
            note += f" True values: {truths.pop()}."
        if sizes:
            note += f" Nominal size of the tests: {', '.join(sorted(sizes))}."
        measures = [
            Measure("bias", "Bias", 4),
            Measure("mae", "Mean absolute error", 4),
            Measure("rejection_rate", "Rejection rate"),
        ]
        return self.table(run, "Estimated parameters", records, measures, [note])
