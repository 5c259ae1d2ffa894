"""The laws that intervals arrive at, and the pointwise band."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from irfsim.core.interval import BANDS, Band, Bounds, Distribution
from irfsim.core.streams import Streams

MOST_FAILED = 0.1
"""An entry that loses more than this share of its draws gets no bounds."""


@dataclass
class Normal(Distribution):
    """Normal, or Student's t. The arrays are (items, rows, kept horizons)."""

    center: np.ndarray
    se: np.ndarray = field()
    degrees_of_freedom: np.ndarray | None = None
    """Broadcasts to the others; None for the normal law."""
    correlation: Callable[[], np.ndarray] | None = None
    """Computes (items, rows, kept horizons, kept horizons), if the method has any."""
    diagnostics: dict[str, Any] = field(default_factory=dict)

    def pointwise(self, level: float) -> Bounds:
        from scipy.special import ndtri, stdtrit

        tail = (1 - level) / 2
        student = self.degrees_of_freedom
        reach = -(ndtri(tail) if student is None else stdtrit(student, tail)) * self.se
        return Bounds(self.center - reach, self.center + reach)


@dataclass
class Draws(Distribution):
    """One item's draws of whole paths. Its bounds are shift + scale * a quantile of the draws."""

    draws: np.ndarray
    """(draws, rows, kept horizons), NaN where one failed."""
    shift: np.ndarray | float = 0.0
    scale: np.ndarray | float = 1.0
    """Negative where the quantiles are reflected."""
    se: np.ndarray | None = None
    diagnostics: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def ordered(self) -> np.ndarray:
        """(rows, kept horizons, draws), with the failures last."""
        ordered = np.moveaxis(self.draws, 0, -1).copy()
        ordered.sort(axis=-1)
        return ordered

    @cached_property
    def failed(self) -> np.ndarray:
        """(rows, kept horizons): how many draws each entry lost."""
        return np.isnan(self.ordered).sum(axis=-1)

    def quantiles(self, probabilities: np.ndarray) -> np.ndarray:
        """(rows, kept horizons, n) by Hazen's rule: the i-th of N values lies at (i - 1/2) / N."""
        failed = self.failed[..., None]
        last = np.maximum(len(self.draws) - failed - 1, 0)
        position = np.clip(probabilities * (last + 1) - 0.5, 0, last)
        below, above = (
            np.take_along_axis(self.ordered, index.astype(int), axis=-1)
            for index in (np.floor(position), np.ceil(position))
        )
        values = np.where(above == below, below, below + position % 1 * (above - below))
        return np.where(failed > MOST_FAILED * len(self.draws), np.nan, values)

    def between(self, low: np.ndarray, high: np.ndarray) -> Bounds:
        """The bounds that two (rows, kept horizons) quantiles of the draws stand for."""
        ends = self.shift + self.scale * low, self.shift + self.scale * high
        return Bounds(np.minimum(*ends)[None], np.maximum(*ends)[None])

    def pointwise(self, level: float) -> Bounds:
        values = self.quantiles(np.array([1 - level, 1 + level]) / 2)
        return self.between(values[..., 0], values[..., 1])


@BANDS.register
class Pointwise(Band):
    """Bounds that hold at each horizon by itself."""

    kind: Literal["pointwise"] = "pointwise"

    def bounds(
        self, distribution: Distribution, level: float, fixed: np.ndarray, streams: Streams
    ) -> Bounds:
        return distribution.pointwise(level)
