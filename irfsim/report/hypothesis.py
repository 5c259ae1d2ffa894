"""The test whose rejection rate a table or a figure shows."""

from typing import Literal

import numpy as np

from irfsim.errors import OptionError
from irfsim.report.metrics import cell_rejection, cell_statistics
from irfsim.report.outline import Outline
from irfsim.report.selection import CellSelection, Groups
from irfsim.report.verdicts import is_band
from irfsim.statistics.rejection import needs_draws
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun


class Hypothesis(CellSelection):
    null: float | Literal["truth"] = 0.0
    """The value under the null hypothesis, which is rejected if the confidence interval excludes
    it. With `truth` the rejection rate is the size of the test."""
    size_adjusted: bool = False
    """Whether to use the simulated critical value that gives the test its nominal size."""

    def check_test(self, study: Outline) -> None:
        self.require_interval(study)
        if not any(record.level for _, record in self.pairings(study)):
            raise OptionError((), "an identified set is no test. Add a confidence interval.")
        if self.size_adjusted and self.null == "truth":
            raise OptionError(
                "size_adjusted", "the adjusted size is the nominal one. Give a number as `null`."
            )
        if self.size_adjusted:
            self.require_draws(study, "size_adjusted", "a size-adjusted test")
        elif needs_draws(self.null, False):
            self.require_draws(study, "null", "a null other than 0 or `truth`")

    def rate_name(self) -> str:
        if self.null == "truth":
            return "Size"
        return "Size-adjusted power" if self.size_adjusted else "Rejection rate"

    def test_in_words(self, run: StoredRun) -> str:
        value = "the true value" if self.null == "truth" else f"{self.null:.12g}".replace("-", "−")
        sentence = f"The test rejects if the confidence interval excludes {value}"
        if self.size_adjusted:
            sentence += (
                ", once it is rescaled about its midpoint to exclude the true value at the nominal "
                "rate"
            )
        sentence += f". {self.nominal_levels(run, of_tests=True)}"
        if not self.size_adjusted and any(is_band(record) for _, record in self.pairings(run)):
            sentence += " For a simultaneous band, that is the size over all horizons at once."
        return sentence

    def rates(
        self, run: StoredRun, cell: Cell, record: EstimatorRecord, groups: Groups
    ) -> tuple[np.ndarray, np.ndarray, bool]:
        """`cell_rejection`, and whether an entry is blank for want of a critical value."""
        rate, se = cell_rejection(run, cell, record, groups, self.null, self.size_adjusted)
        coverage = cell_statistics(run, cell, record, groups, ["coverage"])["coverage"]
        return rate, se, bool((np.isnan(rate) & ~np.isnan(coverage)).any())
