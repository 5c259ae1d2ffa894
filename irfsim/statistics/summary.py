"""The statistics of one estimator in one cell, each with its Monte Carlo standard error.

A run under `keep: summaries` stores the columns in the order of their definitions here, so a new
one goes last.
"""

from collections.abc import Callable, Collection, Iterable, Sequence

import numpy as np

from irfsim.core.estimates import STATUS_NAMES, Estimates, Status
from irfsim.statistics.rejection import rejection_rate
from irfsim.statistics.sample import Sample
from irfsim.statistics.sets import SET_STATISTICS
from irfsim.statistics.statistic import Replications, Statistic, WithError

Summary = dict[str, np.ndarray]
"""Arrays of shape (responses, horizons). The `batch_` ones have a further last axis."""
_Compute = Callable[[Replications], Sequence[np.ndarray]]

BATCHES = 20
QUANTILES = {"q05": 0.05, "q10": 0.1, "q25": 0.25, "q75": 0.75, "q90": 0.9, "q95": 0.95}
REASONS = tuple(f"n_{name}" for name in STATUS_NAMES[1:])
_ROUNDING = 1e-9
_ROOT_OF_ROUNDING = 1e-5
"""A variance that is rounding noise gives an interval as long as the root of that noise."""

STATISTICS: dict[str, Statistic] = {}
"""What a table can show, by name."""
_STORED: dict[tuple[str, ...], _Compute] = {}
"""The columns of a summary, in groups that are computed together."""


def register(statistic: Statistic) -> None:
    """Make a statistic a column of the stored summaries, and of the table `summary`."""
    if set(statistic.columns) & {*stored_columns(), *STATISTICS}:
        raise TypeError(f"two statistics claim the name '{statistic.name}'")
    STATISTICS[statistic.name] = statistic
    _STORED[statistic.columns] = statistic.compute


def stored_columns() -> list[str]:
    return [name for names in _STORED for name in names]


def with_errors(*names: str) -> tuple[str, ...]:
    return tuple(column for name in names for column in (name, f"{name}_se"))


def is_of_intervals(column: str) -> bool:
    """`Statistic.of_intervals`, for the column of a value or of its error."""
    statistic = STATISTICS.get(column) or STATISTICS.get(column.removesuffix("_se"))
    return statistic is not None and statistic.of_intervals


def needs_se(columns: Collection[str]) -> bool:
    """Whether any of these columns is computed from the estimator's standard errors."""
    return any(c in columns for each in STATISTICS.values() if each.needs_se for c in each.columns)


def summarize(
    draws: Estimates,
    truth: np.ndarray,
    fixed: np.ndarray | None = None,
    population: np.ndarray | None = None,
    names: Iterable[str] | None = None,
) -> Summary:
    """Statistics over the first axis, of the estimates that did not fail: `names` or all, and those
    that come at no further cost. Joint coverage leaves out the entries that are `fixed`."""
    replications = Replications(draws, truth, fixed, population)
    wanted = set(stored_columns() if names is None else names)
    summary: Summary = {}
    with np.errstate(all="ignore"):
        for columns, compute in _STORED.items():
            if wanted.intersection(columns):
                summary |= zip(columns, compute(replications), strict=True)
    return summary


def mean_of(sample: Sample) -> WithError:
    return sample.mean, sample.se


def share_of(events: np.ndarray, count: np.ndarray) -> WithError:
    """The share of `count` replications with an event, given along the last axis."""
    share = np.count_nonzero(events, axis=-1) / count
    return share, np.sqrt(share * (1 - share) / count)


def is_exact(truth: np.ndarray, rmse: np.ndarray) -> np.ndarray:
    """Where the errors are only rounding: on impact, say, if the shock is a whole innovation."""
    return rmse <= _ROUNDING * _magnitude(truth, rmse)


def is_collapsed(truth: np.ndarray, rmse: np.ndarray, length: np.ndarray) -> np.ndarray:
    """Where the interval is a point too, so that rounding decides whether it covers."""
    return is_exact(truth, rmse) & (length <= _ROOT_OF_ROUNDING * _magnitude(truth, rmse))


def unscored(found: Replications) -> np.ndarray:
    """The entries that hold by construction, or whose interval has collapsed."""
    rmse, length = np.sqrt(found.squared_error.mean), found.length.median()[0]
    return found.fixed | is_collapsed(found.truth, rmse, length)


def _magnitude(truth: np.ndarray, rmse: np.ndarray) -> np.ndarray:
    """What rounding errors are proportional to.

    A response that dies out takes its real errors with it, so each horizon has its own. Only a
    zero impact borrows that of the next horizon.
    """
    size = np.abs(truth)
    if size.shape[1] > 1:
        following = np.where(size[:, 1] > 0, size[:, 1], rmse[:, 1])
        borrows = (size[:, 0] <= _ROUNDING * size[:, 1]) & np.isfinite(following)
        size[:, 0] = np.where(borrows, following, size[:, 0])
    return size


def _error_quantiles(found: Replications) -> dict[str, WithError]:
    values, errors = found.error.quantiles(0.5, *QUANTILES.values())
    return dict(zip(["median", *QUANTILES], zip(values, errors, strict=True), strict=True))


def _interquartile_range(found: Replications) -> WithError:
    quantiles = found.shared(_error_quantiles)
    (low, low_se), (high, high_se) = quantiles["q25"], quantiles["q75"]
    # The two quartiles have an asymptotic correlation of one third.
    return high - low, np.sqrt(low_se**2 + high_se**2 - 2 * low_se * high_se / 3)


def _estimate_quantiles(found: Replications) -> list[np.ndarray]:
    return [found.truth + found.shared(_error_quantiles)[name][0] for name in QUANTILES]


def _tail_share(found: Replications) -> list[np.ndarray]:
    """The worst 1% of replications' share of the squared error."""
    squared = found.squared_error
    worst = np.maximum(squared.count // 100, 1)
    most = worst.max()
    top = np.partition(squared.present(squared.values), -most, axis=-1)[..., -most:]
    counted = np.arange(most, 0, -1) <= worst[..., None]
    return [np.where(counted, np.sort(top), 0).sum(axis=-1) / (squared.mean * squared.count)]


def _batches(found: Replications) -> list[np.ndarray]:
    """Sums and counts of squared errors. Replication r is in batch r mod `BATCHES`."""
    values = found.squared_error.values
    padding = (0, 0), (0, 0), (0, -values.shape[-1] % BATCHES)
    batches = np.pad(values, padding, constant_values=np.nan)
    batches = batches.reshape(*found.truth.shape, -1, BATCHES)
    return [np.nansum(batches, axis=2), np.count_nonzero(~np.isnan(batches), axis=2)]


def _failures(found: Replications) -> list[np.ndarray]:
    status = found.draws.status
    assert status is not None
    if not status.any():
        return list(np.zeros((len(STATUS_NAMES), *found.truth.shape), int))
    counts = [np.count_nonzero(status == code, axis=0) for code in range(1, len(STATUS_NAMES))]
    return [np.sum(counts, axis=0) - counts[Status.EMPTY - 1], *counts]


def _se_ratio_terms(found: Replications) -> Sample:
    """The mean standard error over `sd`, plus each replication's first-order effect on that."""
    se, squares, sd = found.standard_error, found.squared_deviation, found.error.sd
    if not se.count.any():
        return se
    ratio = np.where(is_exact(found.truth, sd), np.nan, se.mean / sd)
    weight = squares.count / (se.count * sd)
    on_mean = se.present(se.values - se.mean[..., None]) * weight[..., None]
    on_sd = (squares.values / squares.mean[..., None] - 1) / 2
    return Sample(ratio[..., None] * (1 - on_sd) + on_mean)


def _joint_coverage(found: Replications) -> list[np.ndarray]:
    """The share of paths that are covered at all horizons, its error, and their number."""
    length, skipped = found.length, unscored(found)[..., None]
    whole = (skipped | ~np.isnan(length.values)).all(axis=1) & ~skipped.all(axis=1)
    count = np.count_nonzero(whole, axis=-1)
    joint = share_of(whole & (skipped | found.covers).all(axis=1), count)
    return [np.repeat(row[:, None], len(skipped[0]), axis=1) for row in (*joint, count)]


_STORED["n_ok",] = lambda found: [found.error.count]
register(
    Statistic(
        "bias",
        "Bias",
        lambda found: mean_of(found.error),
        terms=lambda found: found.error.values,
        best="nearest_zero",
    )
)
register(
    Statistic(
        "sd",
        "SD",
        lambda found: found.squared_deviation.root(found.error.sd),
        root_of="variance",
        best="lowest",
    )
)
# A summary holds only its root, from which it follows.
STATISTICS["variance"] = Statistic(
    "variance",
    "Variance",
    lambda found: (found.error.sd**2, found.squared_deviation.se),
    terms=lambda found: found.squared_deviation.values,
    digits=4,
    best="lowest",
)
register(
    Statistic(
        "mse",
        "MSE",
        lambda found: mean_of(found.squared_error),
        terms=lambda found: found.squared_error.values,
        digits=4,
        best="lowest",
    )
)
register(
    Statistic(
        "rmse",
        "RMSE",
        lambda found: found.squared_error.root(np.sqrt(found.squared_error.mean)),
        root_of="mse",
        best="lowest",
    )
)
register(
    Statistic(
        "mae",
        "MAE",
        lambda found: mean_of(found.absolute_error),
        terms=lambda found: found.absolute_error.values,
        best="lowest",
    )
)
register(
    Statistic(
        "median_bias",
        "Median bias",
        lambda found: found.shared(_error_quantiles)["median"],
        best="nearest_zero",
    )
)
register(Statistic("iqr", "IQR", _interquartile_range, best="lowest"))
register(
    Statistic(
        "median_absolute_error",
        "Median error",
        lambda found: found.absolute_error.median(),
        best="lowest",
    )
)
_STORED[tuple(QUANTILES)] = _estimate_quantiles
_STORED["tail_share",] = _tail_share
_STORED["batch_squares", "batch_counts"] = _batches
_STORED["n_intervals",] = lambda found: [found.length.count]
register(
    Statistic(
        "coverage",
        "Coverage",
        lambda found: share_of(found.covers, found.length.count),
        terms=lambda found: found.where_bounded(found.covers),
        trials=lambda found: found.length.count,
        of_intervals=True,
        digits=2,
    )
)
register(
    Statistic(
        "mean_length",
        "Length",
        lambda found: mean_of(found.length),
        terms=lambda found: found.length.values,
        of_intervals=True,
        digits=2,
    )
)
register(
    Statistic(
        "median_length",
        "Median length",
        lambda found: found.length.median(),
        of_intervals=True,
        digits=2,
    )
)
_STORED["n_failed", *REASONS] = _failures
register(
    Statistic(
        "share_unbounded",
        "Unbounded",
        lambda found: share_of(np.isinf(found.length.values), found.length.count),
        terms=lambda found: found.where_bounded(np.isinf(found.length.values)),
        trials=lambda found: found.length.count,
        of_intervals=True,
        digits=2,
    )
)
register(
    Statistic(
        "joint_coverage",
        "Joint coverage",
        lambda found: (found.shared(_joint_coverage)[0], found.shared(_joint_coverage)[1]),
        trials=lambda found: found.shared(_joint_coverage)[2],
        digits=2,
    )
)
_STORED["n_joint",] = lambda found: found.shared(_joint_coverage)[2:]
register(
    Statistic(
        "mean",
        "Mean",
        lambda found: (found.truth + found.error.mean, found.error.se),
        terms=lambda found: found.truth[..., None] + found.error.values,
    )
)
register(
    Statistic(
        "average_se",
        "Average SE",
        lambda found: mean_of(found.standard_error),
        terms=lambda found: found.standard_error.values,
        of_intervals=True,
        needs_se=True,
    )
)
register(
    Statistic(
        "se_ratio",
        "SE / SD",
        lambda found: mean_of(_se_ratio_terms(found)),
        terms=lambda found: _se_ratio_terms(found).values,
        of_intervals=True,
        needs_se=True,
        digits=2,
    )
)
register(
    Statistic(
        "rejection",
        "Rejection rate",
        lambda found: rejection_rate(found, 0.0)[:2],
        terms=lambda found: found.where_bounded(~found.contains(0.0)),
        trials=lambda found: found.length.count,
        of_intervals=True,
        digits=2,
    )
)
for _statistic in SET_STATISTICS:
    register(_statistic)
