"""The bootstrap engine: an estimator plugs in a model that draws data, and a statistic."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from irfsim.core.allocator import keep_freed_memory
from irfsim.core.capabilities import Ability
from irfsim.core.cautions import Caution, Remedy, caution_if
from irfsim.core.composite import with_full_status
from irfsim.core.estimates import Status
from irfsim.core.fit import BootstrapModel, Fit, HasModel, able
from irfsim.core.interval import Distribution, PointEstimator
from irfsim.core.problem import Problem
from irfsim.core.steps import counted
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.intervals.base import DrawnInterval, WaldInterval
from irfsim.intervals.cautions import few_blocks, few_draws, reflection, volatility
from irfsim.intervals.distributions import Draws
from irfsim.kernels.inference.resampling import fill_blocks, fill_wild
from irfsim.kernels.lanes import LANES, empty_lanes

_CHUNK_NUMBERS = 2**19
_MOST_VALUES = 10**7


@cache
def _normal_grid(points: int = 4096) -> np.ndarray:
    """Equally likely normal quantiles, of unit variance: far cheaper to draw than normals."""
    from scipy.special import ndtri

    grid = ndtri((np.arange(points) + 0.5) / points)
    return grid / grid.std()


@dataclass(frozen=True)
class DrawnEstimate:
    """Estimates, NaN where they failed, and for `percentile_t` their standard errors."""

    value: np.ndarray
    se: np.ndarray | None = None


class Bootstrap(DrawnInterval):
    """A bootstrap that resamples a fitted model's residuals and estimates again from each draw."""

    needs: ClassVar[Ability] = "model"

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
    def draw_count(self) -> int:
        return self.draws

    @property
    def studentized(self) -> bool:
        return self.method == "percentile_t"

    def check(self, estimator: PointEstimator, problem: Problem) -> None:
        """Refuse draws that would not fit in memory."""
        most = _MOST_VALUES // (len(problem.outputs) * (problem.horizon + 1))
        if self.draws > most:
            raise OptionError(
                ("interval", "draws"),
                f"too many for these responses and horizons. Take {most} or fewer, or trace "
                "fewer responses.",
            )

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        own = self.resampling_cautions(estimator, problem) + few_draws(self, self.draws, problem)
        own += reflection(estimator) if self.method == "hall" else []
        own += few_blocks(estimator) if self.resampling == "block" else []
        return super().cautions(estimator, problem) + own

    def resampling_cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        if self.resampling != "wild":
            return volatility(estimator, problem, self.resampling == "block" or self.studentized)
        text = (
            "The wild bootstrap misjudges the estimation error of the impact responses, and so of "
            "those that follow closely."
        )
        if proxy := estimator.uses_proxy(problem):
            text = (
                "The wild bootstrap is invalid with a proxy, as it gives the proxy and the "
                "residuals one multiplier (Jentsch and Lunsford)."
            )
        fixed_impact = len(problem.names) == 1 and problem.fixed()[0, 0]
        blocks = Remedy("interval", {"resampling": "block", "multipliers": None})
        return caution_if(proxy or not fixed_impact, "wild_bootstrap", text, blocks)

    def description(self) -> str:
        method = {"efron": "Efron's", "hall": "Hall's", "percentile_t": "percentile-t"}[self.method]
        return f"{method} bootstrap, {self.draws:,} {self.resampling} draws"

    def studentizer(self) -> WaldInterval | None:
        """What gives the standard errors of `percentile_t`."""
        return None

    def distributions(self, fit: Fit, streams: Streams) -> Iterator[tuple[slice, Distribution]]:
        studentizer = self.studentizer()
        errors = None if studentizer is None else studentizer.normal(fit).se
        point = with_full_status(fit.point)
        usable = np.isfinite(point.estimate) & (point.status == Status.OK)
        for item in np.flatnonzero(usable.any(axis=(1, 2))).tolist():
            estimate = DrawnEstimate(fit.value[item], None if errors is None else errors[item])
            if found := self.distribution(fit, item, streams[item], estimate):
                found.rule = self.quantiles
                yield slice(item, item + 1), found

    def distribution(
        self, fit: Fit, item: int, generator: np.random.Generator, estimate: DrawnEstimate
    ) -> Draws | None:
        """One data set's, from the fit's own model and refits."""
        source = able(fit, HasModel)
        model, studentizer = source.model(item, self), self.studentizer()

        def statistic(draws: Any) -> DrawnEstimate:
            refit = source.refit(item, draws)
            errors = None if studentizer is None else studentizer.normal(refit).se
            return DrawnEstimate(refit.value, errors)

        return None if model is None else self.run(model, statistic, generator, estimate)

    def block_rows(self, rows: int) -> int:
        if self.resampling != "block":
            return 1
        return max(1, min(self.block_length or round(5.03 * rows**0.25), rows // 2))

    def block_starts(self, rows: int, generator: np.random.Generator, count: int) -> np.ndarray:
        """Where each block of each draw begins: (groups, blocks, LANES)."""
        length = self.block_rows(rows)
        shape = (-(-count // LANES), -(-rows // length), LANES)
        return generator.integers(rows - length + 1, size=shape, dtype=np.uint32)

    def initial_rows(self, rows: int, generator: np.random.Generator, groups: int) -> np.ndarray:
        """Where in the data each draw's initial values begin: (groups, LANES)."""
        return generator.integers(rows + 1, size=(groups, LANES))

    def resample_with_proxy(
        self, residuals: np.ndarray, generator: np.random.Generator, count: int
    ) -> np.ndarray:
        """As `resample`, the last column being a proxy, which is NaN where it is missing."""
        proxy = residuals[:, -1]
        centred = proxy - np.nansum(proxy) / np.count_nonzero(~np.isnan(proxy))
        return self.resample(np.column_stack([residuals[:, :-1], centred]), generator, count)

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
        model: BootstrapModel,
        statistic: Callable[[Any], np.ndarray],
        generator: np.random.Generator,
        draws: int,
    ) -> np.ndarray:
        """A statistic of shape (count, ...) over `draws` draws, in chunks that fit a cache."""
        keep_freed_memory()
        chunk = LANES * max(1, _CHUNK_NUMBERS // (LANES * model.size))
        counts = [min(chunk, draws - done) for done in range(0, draws, chunk)]
        sizes = counted(counts, "draws")
        return np.concatenate([statistic(model.draw(self, generator, n)) for n in sizes])

    def run(
        self,
        model: BootstrapModel,
        statistic: Callable[[Any], DrawnEstimate],
        generator: np.random.Generator,
        estimate: DrawnEstimate,
    ) -> Draws:
        """The law of one sample's `estimate`, as the model's draws show it."""
        truth = estimate.value if model.truth is None else model.truth
        as_drawn = self.method == "efron" and model.truth is None

        def pivot(data: Any) -> np.ndarray:
            drawn = statistic(data)
            if not self.studentized:
                return drawn.value if as_drawn else drawn.value - truth
            assert drawn.se is not None, "percentile_t needs the draws' standard errors"
            exact = (drawn.se == 0) & np.isfinite(drawn.value)
            return np.where(exact, 0.0, (drawn.value - truth) / drawn.se)

        found = Draws(self.replicate(model, pivot, generator, self.draws))
        if estimate.se is not None and self.studentized:
            found.scale, found.se = -estimate.se, estimate.se[None]
        elif self.method == "hall":
            found.scale = -1.0
        found.shift = 0.0 if as_drawn else estimate.value
        found.diagnostics["failed_draws"] = found.failed.max()
        return found
