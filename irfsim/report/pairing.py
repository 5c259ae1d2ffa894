"""Two estimators' errors on the replications that both have.

The samples on which an estimator fails are seldom typical, so a ratio of losses that each
estimator earned on its own successes would mislead.
"""

from dataclasses import dataclass

import numpy as np

from irfsim.report.pooling import Mean, pool
from irfsim.statistics.summary import BATCHES
from irfsim.store.manifest import Cell, EstimatorRecord
from irfsim.store.reader import StoredRun

FEWEST_BATCHES = 5


@dataclass(frozen=True)
class PairedMSE:
    ours: Mean
    theirs: Mean
    count: np.ndarray
    """The replications behind each entry."""


def common_squares(
    run: StoredRun, cell: Cell, estimator: EstimatorRecord, benchmark: EstimatorRecord
) -> tuple[np.ndarray, np.ndarray]:
    """Both estimators' squared errors, NaN wherever either has none."""
    truth = np.array(cell.truth)
    theirs, ours = (np.square(run.draws(cell, r).estimate - truth) for r in (benchmark, estimator))
    missing = np.isnan(ours) | np.isnan(theirs)
    if missing.any():
        ours[missing] = theirs[missing] = np.nan
    return ours, theirs


def pooled_mse(
    run: StoredRun,
    cell: Cell,
    pair: tuple[EstimatorRecord, EstimatorRecord],
    groups: list[list[int]],
) -> PairedMSE:
    """`paired_mse`, averaged over each group of horizons."""
    if run.manifest.keep == "draws":
        estimates = [run.draws(cell, record).estimate for record in pair]
        counts = [run.summary(cell, record, ["n_ok"])["n_ok"] for record in pair]
        if np.min(counts) == len(estimates[0]):
            # With nothing missing, the horizons can be pooled first, which is less work.
            errors = [each - np.array(cell.truth) for each in estimates]
            ours, theirs = (Mean.of_values(pool(np.square(e, out=e), groups)) for e in errors)
            return PairedMSE(ours, theirs, pool(counts[0], groups, np.minimum))
    mse = paired_mse(run, cell, *pair)
    return PairedMSE(
        mse.ours.pool(groups), mse.theirs.pool(groups), pool(mse.count, groups, np.minimum)
    )


def paired_mse(
    run: StoredRun, cell: Cell, estimator: EstimatorRecord, benchmark: EstimatorRecord
) -> PairedMSE:
    """Summaries hold only sums over batches of replications. Where two estimators' failures
    differ, the batches without any are used, and too few of those leave the entry blank."""
    if run.manifest.keep == "draws":
        ours, theirs = common_squares(run, cell, estimator, benchmark)
        count = len(ours) - np.isnan(ours).sum(axis=0)
        return PairedMSE(Mean.of_values(ours), Mean.of_values(theirs), count)
    names = ("batch_squares", "batch_counts")
    (ours, counts), (theirs, their_counts) = (
        [np.moveaxis(values, -1, 0) for values in run.summary(cell, record, names).values()]
        for record in (estimator, benchmark)
    )
    sizes = (run.replications(cell) - np.arange(BATCHES) - 1) // BATCHES + 1
    whole = (np.minimum(counts, their_counts) == sizes[:, None, None]) & (counts > 0)
    used = (counts == their_counts).all(axis=0) | (whole & (whole.sum(axis=0) >= FEWEST_BATCHES))
    counts = used * counts
    means = (Mean.of(np.where(used, sums, 0.0), counts) for sums in (ours, theirs))
    return PairedMSE(next(means), next(means), counts.sum(axis=0))
