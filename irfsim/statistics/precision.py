"""The rule that stops a cell's replications once its Monte Carlo errors are small enough.

Stored runs rest on these constants, as they do on the random streams: never change them.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from irfsim.statistics.statistic import Replications, Statistic
from irfsim.statistics.summary import STATISTICS, unscored

FIRST_CHECK = 200
_STEP = 100


class Check(NamedTuple):
    """What a cell's first so many replications show."""

    replications: int
    errors: dict[str, float]
    """The largest Monte Carlo error of each statistic that has a value in the cell."""
    needed: int
    """The count that would meet the targets if errors fall as 1 / sqrt(n), up to the limit."""
    following: int | None
    """The count at which to check again, or None to stop."""


@dataclass(frozen=True)
class Precision:
    targets: Mapping[str, float]
    """The largest Monte Carlo standard error wanted, by statistic."""
    limit: int

    @property
    def first(self) -> int:
        return min(FIRST_CHECK, self.limit)

    def check(self, count: int, estimators: Iterable[Replications]) -> Check:
        """Judge a cell by the first `count` replications of each of its estimators."""
        errors: dict[str, float] = {}
        for found in estimators:
            for name in self.targets:
                if (own := _errors(STATISTICS[name], found)).size:
                    errors[name] = max(errors.get(name, 0.0), float(own.max()))
        excess = max((error / self.targets[name] for name, error in errors.items()), default=0)
        if excess <= 1 or count == self.limit:
            return Check(count, errors, count, None)
        needed = math.ceil(min(count * excess * excess, self.limit))
        # At most twice as many, since one outlier can inflate an error; and few small steps.
        step = min(max(needed - count, count // 10), count)
        return Check(count, errors, needed, min(count + _STEP * -(-step // _STEP), self.limit))


def _errors(statistic: Statistic, found: Replications) -> np.ndarray:
    """Of the entries in which a table shows a finite value; infinite where it is not yet known."""
    with np.errstate(all="ignore"):
        value, error = statistic.compute(found)
        if statistic.trials is not None:
            # A share of 0 or 1 has an estimated error of zero. Add two events and two non-events.
            trials = statistic.trials(found)
            share = (value * trials + 2) / (trials + 4)
            error = np.sqrt(share * (1 - share) / trials)
        shown = np.isfinite(value)
        if statistic.of_intervals:
            shown &= ~unscored(found)
    return np.where(np.isnan(error), np.inf, error)[shown]
