"""The two forms of interval: a multiple of a standard error, and quantiles of draws."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator
from typing import ClassVar

import numpy as np
from pydantic import field_validator

from irfsim.core.fit import Fit
from irfsim.core.interval import Distribution, Interval
from irfsim.core.options import Options
from irfsim.core.streams import Streams
from irfsim.intervals.distributions import Normal, QuantileRule


class WaldInterval(Interval):
    """The estimate plus and minus a critical value times its standard error."""

    @abstractmethod
    def normal(self, fit: Fit) -> Normal:
        """The law of the whole batch's estimates."""

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        yield slice(None), self.normal(fit)


class DrawnInterval(Interval):
    """Bounds that are quantiles of draws of whole paths."""

    joint: ClassVar[bool] = True

    quantiles: QuantileRule = "hazen"
    """The i-th of N draws lies at (i - 1/2) / N under `hazen`, and at i / (N + 1) under `weibull`,
    which keeps the level even with a few dozen draws."""


class BartlettLags(Options):
    """A base for intervals whose `lags` is a number, the horizon, or `h+1`."""

    @field_validator("lags", mode="before", check_fields=False)
    @classmethod
    def _without_spaces(cls, given: object) -> object:
        return given.replace(" ", "") if isinstance(given, str) else given


def lags_at(lags: int | str | None, horizon: int) -> int:
    """The autocovariances that such an option asks for."""
    return lags if isinstance(lags, int) else horizon + (lags == "h+1")


def correlation(terms: Iterable[np.ndarray]) -> np.ndarray:
    """(batch, rows, horizons, horizons), from each horizon's (batch, rows, n) terms, whose
    cross-products are proportional to the covariances."""
    stacked = np.stack(list(terms), axis=2)
    stacked /= np.sqrt(np.vecdot(stacked, stacked))[..., None]
    return stacked @ stacked.mT
