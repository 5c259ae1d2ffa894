"""Tables of accuracy relative to a benchmark estimator."""

from abc import abstractmethod
from typing import ClassVar, Literal

import numpy as np

from irfsim.report.kinds import TABLES
from irfsim.report.metrics import cell_statistics
from irfsim.report.outline import Outline
from irfsim.report.pairing import FEWEST_BATCHES, common_squares, paired_mse, pooled_mse
from irfsim.report.pooling import Mean, pool
from irfsim.report.selection import ByHorizon, require_benchmark
from irfsim.report.table import Measure, Table
from irfsim.statistics.summary import BATCHES
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun

Pair = tuple[EstimatorRecord, EstimatorRecord]
_COMMON = {
    "draws": "Each ratio uses the replications in which both estimators have a result.",
    "summaries": "Where two estimators' failures differ, a ratio uses the batches of replications "
    f"without any, and is blank with fewer than {FEWEST_BATCHES} of the {BATCHES}.",
}


class Relative(ByHorizon):
    """A ratio of losses on the replications that both estimators have, which are paired for its
    standard error."""

    loss_name: ClassVar[str]
    uses_moments: ClassVar[bool] = True

    benchmark: str | None = None
    """The label of the estimator in the denominator; the first one by default."""

    @abstractmethod
    def ratio(
        self, run: StoredRun, cell: Cell, pair: Pair, groups: list[list[int]]
    ) -> tuple[Mean, np.ndarray]:
        """For each response and group of horizons; and the replications behind it."""

    def check(self, study: Outline) -> None:
        super().check(study)
        label = self.benchmark or study.benchmark or study.labels[0]
        require_benchmark(label, (cell for cell, _ in self.cells(study)), study)
        if not self.uses_moments:
            self.require_draws(study)

    def build(self, run: StoredRun) -> Table:
        label = self.benchmark or run.manifest.estimators[0].label
        column, records, unequal = self.kind.replace("-", "_"), [], False
        for cell, estimators in self.cells(run):
            benchmark = next(r for r in run.manifest.estimators_of(cell) if r.label == label)
            groups = self.horizon_groups(cell)
            positions = list(groups.values())
            exact = pool(run.exact(cell, benchmark), positions, np.logical_and)
            names = ("n_ok", "n_failed", *("dominated",) * self.uses_moments)
            below = cell_statistics(run, cell, benchmark, groups, names)
            for estimator in estimators:
                with np.errstate(all="ignore"):
                    ratio, common = self.ratio(run, cell, (estimator, benchmark), positions)
                    se = ratio.se
                above = cell_statistics(run, cell, estimator, groups, names)
                values = {
                    column: np.where(exact, np.nan, ratio.value),
                    f"{column}_se": np.where(exact, np.nan, se),
                    "n_ok": above["n_ok"],
                    "n_failed": above["n_failed"],
                    "benchmark": np.full(exact.shape, label),
                }
                if self.uses_moments:
                    values[f"{column}_dominated"] = above["dominated"] | below["dominated"]
                records.append(self.records(cell, estimator, values | {"n_common": common}))
                fewer, more = (f(above["n_ok"], below["n_ok"]) for f in (np.minimum, np.maximum))
                unequal |= bool(((common < more) & (fewer > 0)).any())
        name = self.loss_name
        measure = Measure(column, f"Relative {name}", 2, "lowest")
        title = f"{name[0].upper()}{name[1:]} relative to {Outline.of(run).typeset.mark(label)}"
        notes = self.explanation() + [_COMMON[run.manifest.keep]] * unequal
        return self.table(run, title, records, [measure], notes)

    def explanation(self) -> list[str]:
        return []


@TABLES.register
class RelativeMSE(Relative):
    """Mean squared error, averaged over any group of horizons, over the benchmark's."""

    kind: Literal["relative-mse"] = "relative-mse"
    loss_name: ClassVar[str] = "MSE"

    def ratio(
        self, run: StoredRun, cell: Cell, pair: Pair, groups: list[list[int]]
    ) -> tuple[Mean, np.ndarray]:
        mse = pooled_mse(run, cell, pair, groups)
        return mse.ours.over(mse.theirs), mse.count


@TABLES.register
class RelativeRMSE(Relative):
    """Root mean squared error over the benchmark's."""

    kind: Literal["relative-rmse"] = "relative-rmse"
    loss_name: ClassVar[str] = "RMSE"

    average: Literal["mse", "rmse"] = "mse"
    """Over a group of horizons: take the root of the average MSE, or the average RMSE."""

    def ratio(
        self, run: StoredRun, cell: Cell, pair: Pair, groups: list[list[int]]
    ) -> tuple[Mean, np.ndarray]:
        if self.average == "mse":
            mse = pooled_mse(run, cell, pair, groups)
            return mse.ours.root().over(mse.theirs.root()), mse.count
        mse = paired_mse(run, cell, *pair)
        ours, theirs = (each.root().pool(groups) for each in (mse.ours, mse.theirs))
        return ours.over(theirs), pool(mse.count, groups, np.minimum)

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

    def ratio(
        self, run: StoredRun, cell: Cell, pair: Pair, groups: list[list[int]]
    ) -> tuple[Mean, np.ndarray]:
        ours, theirs = (np.sqrt(pool(each, groups)) for each in common_squares(run, cell, *pair))
        return Mean.median(ours).over(Mean.median(theirs)), np.sum(~np.isnan(ours), axis=0)

    def explanation(self) -> list[str]:
        return ["A replication's error over a group is its RMSE there."] if self.groups else []
