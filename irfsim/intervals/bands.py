"""Bounds for each horizon by itself, or for a response's whole path."""

from abc import abstractmethod
from typing import Literal

import numpy as np

from irfsim.core.interval import BANDS, Band, Bounds, Distribution
from irfsim.core.streams import Streams
from irfsim.intervals.simultaneous import bonferroni_tail, sidak_tail


@BANDS.register
class Pointwise(Band):
    """Bounds that hold at each horizon by itself."""

    kind: Literal["pointwise"] = "pointwise"

    def bounds(
        self, distribution: Distribution, level: float, fixed: np.ndarray, streams: Streams
    ) -> Bounds:
        return distribution.pointwise(level)


class Simultaneous(Band):
    """Bounds that hold at all of a response's kept horizons at once."""

    @abstractmethod
    def tail(
        self, distribution: Distribution, level: float, free: np.ndarray, streams: Streams
    ) -> np.ndarray:
        """(items, rows): the probability in each tail at each horizon."""

    def bounds(
        self, distribution: Distribution, level: float, fixed: np.ndarray, streams: Streams
    ) -> Bounds:
        alone = distribution.pointwise(level)
        free = ~fixed & (alone.lower < alone.upper)
        tail = self.tail(distribution, level, free, streams)
        return distribution.pointwise(1 - 2 * tail[..., None])


@BANDS.register
class SupT(Simultaneous):
    """The narrowest band with one pointwise level, given the dependence between horizons."""

    kind: Literal["sup_t"] = "sup_t"

    def tail(
        self, distribution: Distribution, level: float, free: np.ndarray, streams: Streams
    ) -> np.ndarray:
        return distribution.sup_t_tail(level, free, streams)


@BANDS.register
class Sidak(Simultaneous):
    """Exact for independent horizons, and conservative for any other normal estimates."""

    kind: Literal["sidak"] = "sidak"

    def tail(
        self, distribution: Distribution, level: float, free: np.ndarray, streams: Streams
    ) -> np.ndarray:
        return sidak_tail(level, free)


@BANDS.register
class Bonferroni(Simultaneous):
    """Conservative under any dependence."""

    kind: Literal["bonferroni"] = "bonferroni"

    def tail(
        self, distribution: Distribution, level: float, free: np.ndarray, streams: Streams
    ) -> np.ndarray:
        return bonferroni_tail(level, free)
