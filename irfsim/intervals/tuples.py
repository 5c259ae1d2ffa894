"""Kilian and Kim's (2011) intervals for Jordà's form of local projection."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.capabilities import Ability
from irfsim.core.cautions import Caution, Remedy, weakness_if
from irfsim.core.fit import (
    Fit,
    able,
)
from irfsim.core.interval import PointEstimator
from irfsim.core.problem import Problem
from irfsim.errors import OptionError
from irfsim.intervals.base import WaldInterval
from irfsim.intervals.bootstrap import Bootstrap, DrawnEstimate
from irfsim.intervals.cautions import volatility
from irfsim.intervals.distributions import Draws, Normal
from irfsim.kernels.algebra.cholesky import cholesky, lost_columns
from irfsim.kernels.inference.resampling import count_blocks, weighted_projections
from irfsim.kernels.lanes import LANES, unpack
from irfsim.kernels.var.lagged import lag_matrix

_MOST_REDRAWS = 50


class VectorProjectionFit(ABC):
    """Reduced-form projections of the whole vector, times an impact vector."""

    @abstractmethod
    def equation_11(self) -> np.ndarray:
        """Kilian and Kim's standard errors."""

    @abstractmethod
    def tuples(self, item: int) -> tuple["TupleModel", np.ndarray, "ImpactSampler"]:
        """One data set's tuples, its slopes after impact, and the law of its impact vector."""

    @abstractmethod
    def value_at(self, item: int, slopes: np.ndarray, impact: np.ndarray) -> np.ndarray:
        """`value` for a batch of other such slopes and impact vectors."""


class KilianKim(WaldInterval):
    """Equation (11) of Kilian and Kim (2011), with a normal critical value.

    The variance is b' inv(Y'MY) b times the Newey-West long-run variance of the residual, with
    as many lags as the horizon, plus the delta-method variance that comes from the impact vector
    b. It is not a sandwich: `newey_west` is.
    """

    needs: ClassVar[Ability] = "own"

    kind: Literal["kilian_kim"] = "kilian_kim"

    def check(self, estimator: PointEstimator, problem: Problem) -> None:
        lead = problem.lead and estimator.scale_for(problem) == "unit"
        if lead or any(problem.cumulate):
            raise OptionError(
                "interval",
                "'kilian_kim' has no covariance between horizons, which `cumulate` and `lead` "
                "need. Use `newey_west` or `bootstrap`.",
            )

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        own = "This interval is too long beyond horizon 1, even in large samples."
        return [
            *super().cautions(estimator, problem),
            *volatility(estimator, problem, False),
            Caution("too_long", own, (Remedy("interval", {"kind": "ewc"}),)),
        ]

    def description(self) -> str:
        return "Kilian and Kim's errors"

    def normal(self, fit: Fit) -> Normal:
        return Normal(fit.value, able(fit, VectorProjectionFit).equation_11())


class TupleBootstrap(Bootstrap):
    """Kilian and Kim's (2011) block bootstrap of the tuples (w[t+h], w[t], ..., w[t-q+1]).

    Each draw's slopes lose a bootstrap estimate of their bias, and multiply the Cholesky factor of
    a covariance drawn from the asymptotic normal distribution of the VAR's.
    """

    resampling: Literal["block"] = "block"
    """Tuples are always drawn in moving blocks."""
    block_length: int = Field(4, ge=1)
    """The tuples in a block, at most half of all tuples."""
    method: Literal["efron", "hall"] = "efron"
    """`efron` takes the draws' quantiles, and `hall` reflects them about the estimate."""
    bias_draws: int = Field(1000, ge=0, le=100_000)
    """Further draws that estimate the slopes' bias; 0 leaves the bias in."""

    @property
    def draw_count(self) -> int:
        return self.draws + self.bias_draws

    def check(self, estimator: PointEstimator, problem: Problem) -> None:
        super().check(estimator, problem)
        for key in estimator.terms.given_terms():
            raise OptionError(
                "interval",
                f"the bootstrap's tuples have no place for `{key}`. Use `newey_west` or `ewc`, or "
                "the `bootstrap` of `lp`.",
            )

    def resampling_cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        own = "This interval undercovers badly in persistent data."
        return volatility(estimator, problem, False) + weakness_if(True, "persistence", own)

    def distribution(
        self, fit: Fit, item: int, generator: np.random.Generator, estimate: DrawnEstimate
    ) -> Draws:
        vector = able(fit, VectorProjectionFit)
        model, slopes, sampler = vector.tuples(item)
        bias = self.bias(model, generator, slopes)

        def statistic(drawn: np.ndarray) -> DrawnEstimate:
            if self.bias_draws:
                drawn -= bias
            return DrawnEstimate(vector.value_at(item, drawn, sampler.draw(generator, len(drawn))))

        found = self.run(model, statistic, generator, estimate)
        found.diagnostics["redrawn_covariances"] = sampler.redrawn
        return found

    def bias(
        self, model: "TupleModel", generator: np.random.Generator, slopes: np.ndarray
    ) -> np.ndarray:
        """The mean of the draws that did not fail, less the sample's `slopes`."""
        if not self.bias_draws:
            return np.zeros_like(slopes)

        def totals(drawn: np.ndarray) -> np.ndarray:
            valid = ~np.isnan(drawn)
            return np.array([[np.sum(drawn, axis=0, where=valid), valid.sum(axis=0)]])

        total, number = self.replicate(model, totals, generator, self.bias_draws).sum(axis=0)
        return total / number - slopes


@dataclass(frozen=True)
class TupleModel:
    """One sample's tuples. A draw is each horizon's coefficients on w[t].

    One set of blocks serves all horizons, each of which keeps the tuples that it can complete. The
    draws are thus joint across horizons, as sums and ratios of responses need.
    """

    data: np.ndarray
    horizons: np.ndarray
    """Increasing, and above 0."""
    orders: np.ndarray
    outcomes: np.ndarray
    shock: int
    intercept: bool
    truth: None = None

    @property
    def size(self) -> int:
        return len(self.data) + 2 * len(self.horizons) * len(self.outcomes) * self.data.shape[1]

    def draw(self, bootstrap: Bootstrap, generator: np.random.Generator, count: int) -> np.ndarray:
        """(count, horizons, outcomes, m)"""
        periods, m = self.data.shape
        shape = (-(-count // LANES), len(self.horizons), len(self.outcomes), m, LANES)
        slopes = np.empty(shape)
        if len(self.horizons):
            first, most = self.orders.min() - 1, self.orders.max()
            padded = np.concatenate([np.zeros((most - 1, m)), self.data, np.zeros((1, m))])
            columns = np.ascontiguousarray(lag_matrix(padded, most).T)
            columns[0] = self.intercept
            rows = periods - 1 - first
            counts = np.zeros((len(slopes), periods - 1, LANES))
            starts = bootstrap.block_starts(rows, generator, count)
            count_blocks(starts, bootstrap.block_rows(rows), first, counts)
            weighted_projections(
                columns, m, counts, self.horizons, self.orders, self.outcomes, self.shock, slopes
            )
        return unpack(slopes, count)


@dataclass
class ImpactSampler:
    """Cholesky columns of covariances drawn from N(S, 2 D+ (S x S) D+' / rows)."""

    covariance_root: np.ndarray
    rows: int
    shock: int
    redrawn: int = field(default=0, init=False)
    """How many covariances were not positive definite."""

    def draw(self, generator: np.random.Generator, count: int) -> np.ndarray:
        """(count, m); NaN for a draw that stayed indefinite."""
        m = len(self.covariance_root)
        columns, pending = np.full((count, m), np.nan), np.arange(count)
        for _ in range(_MOST_REDRAWS):
            noise = generator.standard_normal((len(pending), m, m))
            lower = cholesky(np.eye(m) + (noise + noise.mT) / np.sqrt(2 * self.rows))
            failed = lost_columns(lower).any(axis=1)
            columns[pending[~failed]] = lower[~failed, :, self.shock]
            pending = pending[failed]
            self.redrawn += len(pending)
            if not len(pending):
                break
        return columns @ self.covariance_root.T
