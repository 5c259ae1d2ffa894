"""Error bands for an average of local projections (Dinh, Nibbering and Wong, 2024, Appendix C)."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from irfsim.core.capabilities import Ability
from irfsim.core.cautions import Caution, Remedy, caution_if
from irfsim.core.fit import (
    Fit,
    able,
)
from irfsim.core.interval import INTERVALS, PointEstimator
from irfsim.core.problem import Problem
from irfsim.identification.recursive import Ordering
from irfsim.intervals.base import WaldInterval
from irfsim.intervals.distributions import Normal
from irfsim.kernels.inference.long_run_variance import bartlett_sum

_STRIP_VALUES = 1_000_000


@dataclass(frozen=True)
class AveragedRegressions:
    """The projections of one response at one horizon, and their weights in the average."""

    horizon: int
    weights: np.ndarray
    slopes: np.ndarray
    influence: np.ndarray
    """(regressions, rows): a slope is its row times the outcome."""
    residuals: np.ndarray
    """(regressions, rows)"""


class HasRegressions(ABC):
    """The ability `regressions`, of a fit that is an average of projections."""

    @abstractmethod
    def regressions(self) -> Iterator[tuple[tuple[int, int, int], AveragedRegressions]]:
        """The regressions behind each entry of `value`, with that entry's index."""


class AveragedInterval(WaldInterval):
    """A normal interval that holds the regressors, first stage and choice of controls fixed."""

    needs: ClassVar[Ability] = "regressions"

    @abstractmethod
    def standard_error(self, fits: AveragedRegressions) -> float:
        """That of `fits.weights @ fits.slopes`."""

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        found = super().cautions(estimator, problem)
        staged = problem.instrumented or not isinstance(problem.scheme, Ordering)
        staged |= problem.lead > 0
        return found + caution_if(
            staged or estimator.scale_for(problem) != "unit",
            "known_first_stage",
            "This interval treats the first stage and the shock's size as known, and can cover far "
            "less than its level.",
            Remedy("interval", {"kind": "volatility_robust"}),
            Remedy("interval", {"kind": "newey_west"}),
        )

    def normal(self, fit: Fit) -> Normal:
        errors = np.full(fit.value.shape, np.nan)
        for index, fits in able(fit, HasRegressions).regressions():
            errors[index] = self.standard_error(fits)
        return Normal(fit.value, errors)


@INTERVALS.register
class ExactBlockBootstrap(AveragedInterval):
    """Resample moving blocks of second-stage residuals, the same blocks in every regression.

    The bootstrap's variance is computed exactly, as for infinitely many draws.
    """

    kind: Literal["block_bootstrap"] = "block_bootstrap"
    block_length: int | None = Field(None, ge=1)
    """The length of a block; by default the horizon, and at least 1."""

    def standard_error(self, fits: AveragedRegressions) -> float:
        length = self.block_length or max(fits.horizon, 1)
        weighted = fits.weights[:, None] * fits.influence
        return float(np.sqrt(block_variance(weighted, fits.residuals, length)))


@INTERVALS.register
class Buckland(AveragedInterval):
    """Average the root of each regression's variance plus its squared distance from the estimate.

    This takes the regressions to be perfectly correlated (Buckland, Burnham and Augustin 1997).
    The variances are Newey and West's, with no finite-sample factor.
    """

    kind: Literal["buckland"] = "buckland"
    lags: int | None = Field(None, ge=0, le=100_000)
    """The last autocovariance with a positive weight; by default, the horizon."""

    def standard_error(self, fits: AveragedRegressions) -> float:
        lags = fits.horizon if self.lags is None else self.lags
        variances = bartlett_sum(fits.influence * fits.residuals, lags)
        distances = fits.slopes - fits.weights @ fits.slopes
        return float(fits.weights @ np.sqrt(variances + distances**2))


def block_variance(influence: np.ndarray, residuals: np.ndarray, length: int) -> float:
    """The variance of sum(influence * residuals[:, rows]) over moving-block draws of `rows`.

    A draw that puts residual s in row t adds K[t, s], with K = influence' residuals. Blocks are
    drawn independently, so the variances of their sums along K's diagonals add up. NaN if there is
    only one block to draw.
    """
    rows = residuals.shape[1]
    starts = rows - length + 1
    if starts < 2:
        return np.nan
    variance, strip = 0.0, length * max(_STRIP_VALUES // (rows * length), 1)
    for first in range(0, rows, strip):
        products = influence[:, first : first + strip].T @ residuals
        sums = np.zeros((-(-len(products) // length), starts))
        for offset in range(length):
            diagonal = products[offset::length, offset : offset + starts]
            sums[: len(diagonal)] += diagonal
        variance += sums.var(axis=1).sum()
    return variance
