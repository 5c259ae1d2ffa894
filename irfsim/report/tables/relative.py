"""Tables of accuracy relative to a benchmark estimator."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.errors import IrfsimError
from irfsim.report.kinds import TABLES
from irfsim.report.metrics import cell_statistics
from irfsim.report.pooling import Mean, pool
from irfsim.report.selection import ByHorizon, require_label
from irfsim.report.table import Measure, Table
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun


class Relative(ByHorizon):
    """A ratio of losses. Its standard error uses the pairing of estimators by replication."""

    loss_name: ClassVar[str]
    uses_moments: ClassVar[bool] = True

    benchmark: str | None = None
    """The label of the estimator in the denominator; the first one by default."""
    digits: int = Field(2, ge=0, le=8)
    """Decimals to show."""

    @abstractmethod
    def loss(
        self, run: StoredRun, cell: Cell, estimator: EstimatorRecord, groups: list[list[int]]
    ) -> Mean:
        """The loss for each response and group of horizons."""

    def check(self, estimators: Sequence[str], horizons: Sequence[int]) -> None:
        super().check(estimators, horizons)
        if self.benchmark is not None:
            require_label("benchmark", self.benchmark, estimators)

    def build(self, run: StoredRun) -> Table:
        label = self.benchmark or run.manifest.estimators[0].label
        column, records = self.kind.replace("-", "_"), []
        for cell, estimators in self.cells(run):
            benchmark = next(
                (r for r in run.manifest.estimators_of(cell) if r.label == label), None
            )
            if benchmark is None:
                raise IrfsimError(
                    f"the benchmark '{label}' does not run on the DGP '{cell.dgp}'. Choose another "
                    "with --benchmark."
                )
            groups = self.horizon_groups(cell)
            positions = list(groups.values())
            fixed = pool(cell.fixed_mask(), positions, np.logical_and)
            below = cell_statistics(run, cell, benchmark, groups)
            with np.errstate(all="ignore"):
                denominator = self.loss(run, cell, benchmark, positions)
                for estimator in estimators:
                    ratio = self.loss(run, cell, estimator, positions).over(denominator)
                    above = cell_statistics(run, cell, estimator, groups)
                    blank = fixed | ~(denominator.value > 0)
                    values = {
                        column: np.where(blank, np.nan, ratio.value),
                        f"{column}_se": np.where(blank, np.nan, ratio.se),
                        "n_ok": above["n_ok"],
                        "n_failed": above["n_failed"],
                        "benchmark": np.full(blank.shape, label),
                    }
                    if self.uses_moments:
                        values[f"{column}_dominated"] = above["dominated"] | below["dominated"]
                    records.append(self.records(cell, estimator, values))
        name = self.loss_name
        measure = Measure(column, f"Relative {name}", self.digits, "lowest")
        title = f"{name[0].upper()}{name[1:]} relative to {label}"
        return self.table(run, title, records, [measure], self.explanation())

    def explanation(self) -> list[str]:
        return []


@TABLES.register
class RelativeMSE(Relative):
    """Mean squared error, averaged over any group of horizons, over the benchmark's."""

    kind: Literal["relative-mse"] = "relative-mse"
    loss_name: ClassVar[str] = "MSE"

    def loss(
        self, run: StoredRun, cell: Cell, estimator: EstimatorRecord, groups: list[list[int]]
    ) -> Mean:
        return Mean.of(*run.squared_errors(cell, estimator)).pool(groups)


@TABLES.register
class RelativeRMSE(Relative):
    """Root mean squared error over the benchmark's."""

    kind: Literal["relative-rmse"] = "relative-rmse"
    loss_name: ClassVar[str] = "RMSE"

    average: Literal["mse", "rmse"] = "mse"
    """Over a group of horizons: take the root of the average MSE, or the average RMSE."""

    def loss(
        self, run: StoredRun, cell: Cell, estimator: EstimatorRecord, groups: list[list[int]]
    ) -> Mean:
        mse = Mean.of(*run.squared_errors(cell, estimator))
        return mse.pool(groups).root() if self.average == "mse" else mse.root().pool(groups)

    def explanation(self) -> list[str]:
        pooled = {"mse": "the root of its average MSE", "rmse": "the average of its horizons'"}
        return [f"A group's RMSE is {pooled[self.average]}."] if self.groups else []


@TABLES.register
class RelativeMedianError(Relative):
    """Median absolute error over the benchmark's: a measure for estimators without moments.

    Over a group of horizons, a replication's error is the root of its mean squared error.
    """

    kind: Literal["relative-median-error"] = "relative-median-error"
    loss_name: ClassVar[str] = "median absolute error"
    uses_moments: ClassVar[bool] = False

    def loss(
        self, run: StoredRun, cell: Cell, estimator: EstimatorRecord, groups: list[list[int]]
    ) -> Mean:
        squares = np.square(run.draws(cell, estimator).estimate - np.array(cell.truth))
        return Mean.median(np.sqrt(pool(squares, groups)))

    def explanation(self) -> list[str]:
        return ["A replication's error over a group is its RMSE there."] if self.groups else []
