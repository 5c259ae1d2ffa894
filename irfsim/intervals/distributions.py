"""The laws that intervals arrive at."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from irfsim.core.interval import Bounds, Distribution, Level
from irfsim.core.streams import Streams
from irfsim.intervals.simultaneous import calibrated_tail, plug_in_tail

QuantileRule = Literal["hazen", "weibull"]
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

    def pointwise(self, level: Level) -> Bounds:
        from scipy.special import ndtri, stdtrit

        tail = (1 - level) / 2
        student = self.degrees_of_freedom
        reach = -(ndtri(tail) if student is None else stdtrit(student, tail)) * self.se
        return Bounds(self.center - reach, self.center + reach)

    def sup_t_tail(self, level: float, free: np.ndarray, streams: Streams) -> np.ndarray:
        """Under Student's t it is still that of normal estimates with these correlations."""
        items = zip(free, self._correlations, streams, strict=True)
        return np.array([plug_in_tail(level, *each) for each in items])

    @cached_property
    def _correlations(self) -> np.ndarray:
        assert self.correlation is not None
        return np.nan_to_num(self.correlation())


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
    rule: QuantileRule = "hazen"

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
        """(rows, kept horizons, n). The i-th of N values lies at (i - 1/2) / N by Hazen's rule, and
        at i / (N + 1) by Weibull's."""
        failed = self.failed[..., None]
        last = np.maximum(len(self.draws) - failed - 1, 0)
        margin = 0.5 if self.rule == "hazen" else 1.0
        position = np.clip(probabilities * (last + 2 * margin) - margin, 0, last)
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

    def pointwise(self, level: Level) -> Bounds:
        levels = level[0, :, :, None] if isinstance(level, np.ndarray) else level
        values = self.quantiles((1 + levels * np.array([-1, 1])) / 2)
        return self.between(values[..., 0], values[..., 1])

    def sup_t_tail(self, level: float, free: np.ndarray, streams: Streams) -> np.ndarray:
        paths, ordered = np.moveaxis(self.draws, 0, -1), self.ordered
        if self.failed[free[0]].any():
            broken = (np.isnan(paths) & free[0, :, :, None]).any(axis=1, keepdims=True)
            paths = np.where(broken, np.nan, paths)
            ordered = np.sort(paths)
        return calibrated_tail(level, free[0], paths, ordered)[None]
