"""The contract of a Monte Carlo statistic, and the replications that it is computed from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeVar

import numpy as np

from irfsim.core.estimates import Estimates, SetShape, Status
from irfsim.statistics.sample import Sample

Shared = TypeVar("Shared")
WithError = tuple[np.ndarray, np.ndarray]
"""A value and its Monte Carlo standard error, each of shape (responses, horizons)."""


class Replications:
    """One estimator's results in one cell, with what several statistics share.

    A `Sample` here is (responses, horizons, replications), and NaN where a replication failed.
    """

    def __init__(
        self,
        draws: Estimates,
        truth: np.ndarray,
        fixed: np.ndarray | None = None,
        population: np.ndarray | None = None,
    ) -> None:
        self.draws = draws
        self.truth = truth
        """(responses, horizons)"""
        self.fixed = np.zeros(truth.shape, bool) if fixed is None else fixed
        """The entries that hold by construction."""
        self.population = population
        """(2, responses, horizons): the bounds of the population's identified set, if any."""
        self._shared: dict[Callable, Any] = {}

    @cached_property
    def error(self) -> Sample:
        """The estimate less the truth."""
        return Sample(replications_last(self.draws.estimate - self.truth))

    @cached_property
    def squared_error(self) -> Sample:
        return Sample(self.error.values**2)

    @cached_property
    def absolute_error(self) -> Sample:
        return Sample(np.abs(self.error.values))

    @cached_property
    def squared_deviation(self) -> Sample:
        """Of the estimate from its mean."""
        return Sample(np.square(self.error.values - self.error.mean[..., None]))

    @cached_property
    def length(self) -> Sample:
        """Of the confidence set: infinite if it is unbounded, and NaN if there is none."""
        return Sample(replications_last(set_lengths(self.sets)))

    @cached_property
    def covers(self) -> np.ndarray:
        """Whether the confidence set holds the truth; false if there is none."""
        return self.contains(self.truth)

    def contains(self, value: float | np.ndarray) -> np.ndarray:
        """Whether the confidence set holds `value`; false if there is none."""
        return replications_last(self.sets.covers(np.asarray(value))) & self._has_set

    def where_bounded(self, values: np.ndarray) -> np.ndarray:
        """The values as numbers, and NaN where a replication has no confidence set."""
        return np.where(self._has_set, values, np.nan)

    @cached_property
    def _has_set(self) -> np.ndarray:
        return ~np.isnan(self.length.values)

    @cached_property
    def standard_error(self) -> Sample:
        """The estimator's own. An entry has none unless every confidence set comes with one, since
        the replications that earlier releases stored lack them."""
        if self.draws.se is None:
            return Sample(np.full((*self.truth.shape, 1), np.nan))
        values = self.where_bounded(replications_last(self.draws.se))
        values[(np.isnan(values) & self._has_set).any(axis=-1)] = np.nan
        return Sample(values)

    @cached_property
    def sets(self) -> Estimates:
        """The draws or, if they have no confidence sets, one replication of NaN bounds."""
        if self.draws.lower is not None and self.draws.upper is not None:
            return self.draws
        blank = np.full((1, *self.truth.shape), np.nan)
        return Estimates(blank, blank, blank)

    def shared(self, compute: Callable[["Replications"], Shared]) -> Shared:
        """Compute something once for all statistics."""
        if compute not in self._shared:
            self._shared[compute] = compute(self)
        return self._shared[compute]


@dataclass(frozen=True)
class Statistic:
    """All that the store and the tables know of a statistic. Pass it to `register`."""

    name: str
    """Its column. That of its Monte Carlo error is `name_se`."""
    heading: str
    compute: Callable[[Replications], WithError]
    terms: Callable[[Replications], np.ndarray] | None = None
    """If it is a mean: each replication's term, as (responses, horizons, replications). They give
    the exact error of its average over horizons, which is otherwise bounded from above."""
    root_of: str | None = None
    """The statistic whose square root it is. Over several horizons it is the root of that mean."""
    of_intervals: bool = False
    """Whether it is left blank where the confidence interval is a point by construction."""
    trials: Callable[[Replications], np.ndarray] | None = None
    """If it is a share: of how many replications. `precision` then distrusts a share of 0 or 1."""
    needs_se: bool = False
    """Whether it uses the estimator's standard errors, which are otherwise not read."""
    of_sets: bool = False
    """Whether it is for sign restrictions, and so is left out of other studies' tables."""
    digits: int = 3
    best: Literal["lowest", "highest", "nearest_zero"] | None = None
    """Which estimator a table marks."""

    @property
    def columns(self) -> tuple[str, str]:
        return self.name, f"{self.name}_se"


def set_lengths(draws: Estimates) -> np.ndarray:
    """Infinite for an unbounded confidence set, zero for an empty one, and NaN if there is none."""
    assert draws.lower is not None and draws.upper is not None
    length = draws.upper - draws.lower
    if draws.status is not None and draws.status.any():
        length[np.isnan(length) & (draws.status == Status.EMPTY)] = 0.0
    if draws.set_shape is None:
        return length
    return np.where((draws.set_shape == SetShape.INTERVAL) | np.isnan(length), length, np.inf)


def replications_last(values: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.moveaxis(values, 0, -1))
