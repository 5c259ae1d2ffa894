"""The bootstrap engine: an estimator plugs in a model that draws data, and a statistic."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal, Protocol, Self, TypeVar

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.problem import Problem
from irfsim.errors import OptionError
from irfsim.intervals.base import Bounds, Interval
from irfsim.kernels.inference.resampling import fill_blocks, fill_wild
from irfsim.kernels.lanes import LANES, empty_lanes

Drawn = TypeVar("Drawn", covariant=True)
Data = TypeVar("Data")

_CHUNK_NUMBERS = 2**19
_MOST_VALUES = 10**7
_MOST_FAILED = 0.1


@cache
def _normal_grid(points: int = 4096) -> np.ndarray:
    """Equally likely normal quantiles, of unit variance: far cheaper to draw than normals."""
    from scipy.special import ndtri

    grid = ndtri((np.arange(points) + 0.5) / points)
    return grid / grid.std()


class Model(Protocol[Drawn]):
    """A data-generating process fitted to one sample."""

    @property
    def size(self) -> int:
        """About how many numbers one draw and its statistic hold; it sizes the chunks."""

    def draw(self, scheme: "Bootstrap", generator: np.random.Generator, count: int) -> Drawn:
        """`count` data sets, in any form that the statistic takes."""


@dataclass(frozen=True)
class Statistic:
    """Estimates, NaN where they failed, and for `percentile_t` their standard errors."""

    value: np.ndarray
    error: np.ndarray | None = None

    def __getitem__(self, item: int) -> "Statistic":
        return Statistic(self.value[item], None if self.error is None else self.error[item])


@dataclass(frozen=True)
class Bootstrapped:
    lower: np.ndarray
    upper: np.ndarray
    failed_draws: int
    """The most draws that any entry lost. Above a tenth of them, its bounds are NaN."""


class Bootstrap(Interval):
    """A bootstrap that resamples a fitted model's residuals and estimates again from each draw."""

    kind: Literal["bootstrap"] = "bootstrap"
    draws: int = Field(2000, ge=20, le=100_000)
    """The number of bootstrap data sets."""
    resampling: Literal["iid", "wild", "block"] = "iid"
    """`iid` draws rows of residuals with replacement; `wild` multiplies each row by a standard
    normal number; `block` draws moving blocks of rows. Both allow heteroskedastic errors, but
    `wild` misjudges the uncertainty of their covariance, and so of the impact responses."""
    block_length: int | None = Field(None, ge=1)
    """The rows in a block, at most half of all rows; by default, 5.03 rows^(1/4), rounded."""
    method: Literal["efron", "hall", "percentile_t"] = "efron"
    """`efron` takes the draws' quantiles, `hall` reflects them about the estimate, and
    `percentile_t` does so for the draws' t-ratios. All are equal-tailed."""

    @model_validator(mode="after")
    def _check_blocks(self) -> Self:
        if self.block_length is not None and self.resampling != "block":
            raise OptionError("block_length", "this key needs `resampling: block`.")
        return self

    @property
    def studentized(self) -> bool:
        return self.method == "percentile_t"

    def check(self, problem: Problem) -> None:
        """Refuse draws that would not fit in memory."""
        most = _MOST_VALUES // (len(problem.outputs) * (problem.horizon + 1))
        if self.draws > most:
            raise OptionError(
                ("interval", "draws"),
                f"too many for these responses and horizons. Take {most} or fewer, or trace "
                "fewer responses.",
            )

    def block_rows(self, rows: int) -> int:
        if self.resampling != "block":
            return 1
        return max(1, min(self.block_length or round(5.03 * rows**0.25), rows // 2))

    def block_starts(self, rows: int, generator: np.random.Generator, count: int) -> np.ndarray:
        """Where each block of each draw begins: (groups, blocks, LANES)."""
        length = self.block_rows(rows)
        shape = (-(-count // LANES), -(-rows // length), LANES)
        return generator.integers(rows - length + 1, size=shape, dtype=np.uint32)

    def resample(
        self, residuals: np.ndarray, generator: np.random.Generator, count: int
    ) -> np.ndarray:
        """Draws of (rows, m) residuals, in lanes: (groups, rows, m, LANES).

        A row stays together. `iid` and `block` draws have mean zero at every period, NaN aside.
        """
        residuals = np.array(residuals, dtype=float, order="C")
        rows, m = residuals.shape
        out = empty_lanes(-(-count // LANES), rows, m)
        if self.resampling == "wild":
            bits = generator.bit_generator.random_raw((len(out), rows, LANES // 4))
            fill_wild(residuals, _normal_grid(), bits.view(np.uint16), out)
            return out
        length = self.block_rows(rows)
        present = ~np.isnan(residuals)
        sums = np.zeros((2, rows + 1, m))
        np.cumsum([np.where(present, residuals, 0.0), present], axis=1, out=sums[:, 1:])
        total, number = sums[:, -length:] - sums[:, :length]
        means = total / np.maximum(number, 1)
        fill_blocks(residuals, self.block_starts(rows, generator, count), means, out)
        return out

    def replicate(
        self,
        model: Model[Data],
        statistic: Callable[[Data], np.ndarray],
        generator: np.random.Generator,
        draws: int,
    ) -> np.ndarray:
        """A statistic of shape (count, ...) over `draws` draws, in chunks that fit a cache."""
        # Freeing one large block makes glibc keep freed memory, which spares each chunk's arrays
        # their page faults.
        np.empty(7 * _CHUNK_NUMBERS)
        chunk = LANES * max(1, _CHUNK_NUMBERS // (LANES * model.size))
        counts = [min(chunk, draws - done) for done in range(0, draws, chunk)]
        return np.concatenate([statistic(model.draw(self, generator, n)) for n in counts])

    def run(
        self,
        model: Model[Data],
        statistic: Callable[[Data], Statistic],
        generator: np.random.Generator,
        estimate: Statistic,
        center: np.ndarray | None = None,
    ) -> Bootstrapped:
        """The interval for one sample's `estimate`.

        `center` is what the statistic estimates when `model` is true, if that is not the estimate.
        """
        truth = estimate.value if center is None else center

        def root(data: Data) -> np.ndarray:
            drawn = statistic(data)
            if not self.studentized:
                return drawn.value
            assert drawn.error is not None, "percentile_t needs the draws' standard errors"
            return np.where(drawn.error == 0, 0.0, (drawn.value - truth) / drawn.error)

        (low, high), failed = self.quantiles(self.replicate(model, root, generator, self.draws))
        if self.studentized:
            low, high = (estimate.value - t * estimate.error for t in (high, low))
        elif self.method == "hall":
            low, high = (estimate.value - (value - truth) for value in (high, low))
        elif center is not None:
            low, high = (estimate.value + (value - center) for value in (low, high))
        return Bootstrapped(low, high, failed)

    def quantiles(self, draws: np.ndarray) -> tuple[Bounds, int]:
        """The two tails of (draws, ...) values by Hazen's rule, and the most NaN in any entry."""
        ordered = np.ascontiguousarray(np.moveaxis(draws, 0, -1))
        ordered.sort(axis=-1)
        failed = np.isnan(ordered).sum(axis=-1, keepdims=True)
        last = np.maximum(len(draws) - failed - 1, 0)
        tails = np.array([1 - self.level, 1 + self.level]) / 2
        position = np.clip(tails * (last + 1) - 0.5, 0, last)
        below, above = (
            np.take_along_axis(ordered, index.astype(int), axis=-1)
            for index in (np.floor(position), np.ceil(position))
        )
        values = np.where(above == below, below, below + position % 1 * (above - below))
        values = np.where(failed > _MOST_FAILED * len(draws), np.nan, values)
        return (values[..., 0], values[..., 1]), int(failed.max())
