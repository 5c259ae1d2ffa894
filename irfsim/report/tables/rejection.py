"""The table of size and power."""

from typing import ClassVar, Literal

import numpy as np

from irfsim.report.hypothesis import Hypothesis
from irfsim.report.kinds import TABLES
from irfsim.report.metrics import cell_statistics
from irfsim.report.outline import Outline
from irfsim.report.selection import ByHorizon, without_interval
from irfsim.report.table import Measure, Table
from irfsim.statistics.rejection import FEWEST_BEYOND
from irfsim.store.reader import StoredRun

_NO_CRITICAL_VALUE = (
    f"An entry is blank if it has no critical value, which needs bounded intervals and "
    f"{FEWEST_BEYOND} / α replications: {FEWEST_BEYOND * 20} for a test at the 5% level."
)


@TABLES.register
class RejectionTable(Hypothesis, ByHorizon):
    """Size or power: how often the confidence interval excludes a null value."""

    kind: Literal["rejection"] = "rejection"
    default_rows: ClassVar[tuple[str, ...]] = ("horizon",)
    default_columns: ClassVar[tuple[str, ...]] = ("estimator",)

    def check(self, study: Outline) -> None:
        super().check(study)
        self.check_test(study)

    def build(self, run: StoredRun) -> Table:
        records, unadjusted = [], False
        for cell, estimator in (pair for pair in self.pairings(run) if pair[1].level):
            groups = self.horizon_groups(cell)
            rate, se, blank = self.rates(run, cell, estimator, groups)
            names = "truth", "n_intervals", "n_ok", "n_failed"
            found = cell_statistics(run, cell, estimator, groups, names)
            unadjusted |= blank
            values = {
                "level": np.full(rate.shape, estimator.level),
                "null": found["truth"] if self.null == "truth" else np.full(rate.shape, self.null),
                "size_adjusted": np.full(rate.shape, self.size_adjusted),
                "rejection": rate,
                "rejection_se": se,
            }
            records.append(self.records(cell, estimator, values | found))
        notes = [self.test_in_words(run), *without_interval(records)]
        notes += [_NO_CRITICAL_VALUE] if unadjusted else []
        name = self.rate_name()
        return self.table(run, name, records, [Measure("rejection", name)], notes)
