"""Intervals of the form estimate ± critical value × standard error."""

from abc import abstractmethod
from collections.abc import Iterator

from irfsim.core.fit import Fit
from irfsim.core.interval import Distribution, Interval
from irfsim.core.streams import Streams
from irfsim.intervals.distributions import Normal


class WaldInterval(Interval):
    """The estimate plus and minus a critical value times its standard error."""

    @abstractmethod
    def normal(self, fit: Fit) -> Normal:
        """The law of the whole batch's estimates."""

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        yield slice(None), self.normal(fit)
