"""Size and power of the test that rejects a null value when its confidence set excludes it."""

from typing import Literal, NamedTuple

import numpy as np

from irfsim.statistics.sample import Sample
from irfsim.statistics.statistic import Replications, replications_last

Null = float | Literal["truth"]
"""The value under the null hypothesis. Under `truth` the rejection rate is the test's size."""

FEWEST_BEYOND = 5
"""A critical value needs this many replications on either side: 100 in all at the 5% level."""


class Rejection(NamedTuple):
    """A rejection rate and its Monte Carlo standard error, each (responses, horizons)."""

    rate: np.ndarray
    se: np.ndarray
    terms: np.ndarray | None
    """As `Statistic.terms`, for the error of an average over horizons. Summaries have none."""


def needs_draws(null: Null, size_adjusted: bool) -> bool:
    """Whether a run under `keep: summaries` cannot give this rejection rate."""
    return size_adjusted or null not in (0, "truth")


def rejection_rate(found: Replications, null: float | np.ndarray) -> Rejection:
    """The share of confidence sets that exclude `null`, with its binomial error."""
    rejects = Sample(found.where_bounded(~found.contains(null)))
    rate = rejects.mean
    return Rejection(rate, np.sqrt(rate * (1 - rate) / rejects.count), rejects.values)


def size_adjusted_rate(found: Replications, null: float | np.ndarray, level: float) -> Rejection:
    """The share of replications with S(null) > c, where c is the `level` quantile of S(truth).

    S is `_distance`. The estimated c adds to the error: to first order, the rate is the mean of
    1{S(null) > c} - k (1{S(truth) > c} - size), where k is the slope of power against size.
    """
    under_null, tested = _distance(found, found.truth), _distance(found, null)
    count = under_null.count
    critical = under_null.quantile_intervals(level)[:, 0]
    # The first axis holds the critical value, between the ends of its 95% confidence interval.
    sizes, powers = (
        np.stack([np.count_nonzero(s.values > c[..., None], axis=-1) / count for c in critical])
        for s in (under_null, tested)
    )
    slope = (powers[0] - powers[2]) / (sizes[0] - sizes[2])
    wrongly, rejects = (s.values > critical[1, ..., None] for s in (under_null, tested))
    terms = found.where_bounded(rejects - slope[..., None] * (wrongly - sizes[1, ..., None]))
    known = (critical[1] > 0) & np.isfinite(critical[1]) & np.isfinite(slope)
    known &= np.round(count * min(level, 1 - level), 6) >= FEWEST_BEYOND
    terms[~known] = np.nan
    return Rejection(np.where(known, powers[1], np.nan), Sample(terms).se, terms)


def _distance(found: Replications, value: float | np.ndarray) -> Sample:
    """|value - midpoint| / half-length, which is |t| / z for the interval estimate +- z se.

    An unbounded set or a point cannot be stretched. Its distance is zero if it holds the value
    and otherwise infinite, so that it gives the same verdict at every critical value.
    """
    assert found.sets.lower is not None and found.sets.upper is not None
    length = found.length.values
    distance = replications_last(np.abs(found.sets.lower + found.sets.upper - 2 * value)) / length
    verdict = np.where(found.contains(value), 0.0, np.inf)
    return Sample(
        found.where_bounded(np.where((length > 0) & (length < np.inf), distance, verdict))
    )
