"""What the VAR and the local projections share: scaled data, and the choice of a lag order."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Generic, Literal, Self, TypeVar

import numpy as np
from pydantic import Field, field_validator

from irfsim.core.composite import PiecewiseFit, split
from irfsim.core.estimates import Estimates
from irfsim.core.estimator import infeasible_fit
from irfsim.core.fit import Fit
from irfsim.core.options import Options
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.system import SystemEstimator
from irfsim.estimators.terms import term_key, terms_in_words, unmodelled
from irfsim.kernels.batch import Batch
from irfsim.kernels.lanes import LANES
from irfsim.kernels.var.lag_order import Criterion, own_sample_order, var_order
from irfsim.regression.words import chosen_by, system_shortage

MOST_LAGS = 200
_PIECE_NUMBERS = 2**21


class LagOrder(Options):
    """The options that fix or choose a lag order."""

    criteria: ClassVar[tuple[str, ...]] = ("aic", "bic", "hq")

    lags: int | Criterion | Literal["aic_adjusted"] = 4
    """The number of lags, or the criterion that chooses it: `aic`, `bic` or `hq`. A criterion
    compares all orders on the same rows; the chosen one is refitted on all its rows, and stored
    as the diagnostic `lags`. `var` and `lp` also take `aic_adjusted`, which fits each order on its
    own rows and corrects the covariance for degrees of freedom."""
    max_lags: int = Field(8, ge=1, le=MOST_LAGS)
    """The largest order that a criterion considers; the smallest is 1."""
    intercept: bool = True
    """Whether each regression has an intercept."""

    @field_validator("lags", mode="before")
    @classmethod
    def _check_lags(cls, lags: object) -> object:
        if isinstance(lags, str) and lags.strip().isdecimal():
            lags = int(lags)
        if lags in cls.criteria or lags in range(cls.fewest_lags(), MOST_LAGS + 1):
            return lags
        raise OptionError(
            (),
            f"{lags!r} is not a lag order. Give a whole number from {cls.fewest_lags()} to "
            f"{MOST_LAGS}, or {', '.join(cls.criteria[:-1])} or {cls.criteria[-1]}.",
        )

    @classmethod
    def fewest_lags(cls) -> int:
        return 1

    @property
    def most_lags(self) -> int:
        return self.lags if isinstance(self.lags, int) else self.max_lags


class LaggedEstimator(LagOrder, SystemEstimator):
    """A least-squares estimator whose lag order is given, or chosen by a criterion."""

    @abstractmethod
    def fit_order(self, batch: Batch, problem: Problem, lags: int, scale: np.ndarray) -> Fit:
        """The fit with this lag order. `scale` is what the series of `batch` were divided by."""

    def footprint(self, problem: Problem, periods: int, scored: bool) -> int:
        """About how many numbers the fit of one data set holds, with or without its scores.

        The bootstraps size their chunks by it, so it is part of their random streams.
        """
        m = self.system_size(problem)
        width = (self.most_lags + 1) * m
        if not scored:
            return width**2 + (problem.horizon + 1) * (problem.horizon + m)
        return periods * (width + len(problem.needed_horizons) * (len(problem.responses) + 1))

    def memory(self, problem: Problem, periods: int, count: int) -> float:
        m, scored = self.system_size(problem), self.interval is not None
        footprint, width = self.footprint(problem, periods, scored), (self.most_lags + 1) * m
        items = min(count, piece_size(footprint))
        in_lanes = -(-items // LANES) * LANES * (width**2 + 2 * periods * m)
        return 8.0 * (in_lanes + 2 * items * footprint)

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if problem.omitted and self.factors:
            raise OptionError(
                "factors",
                "principal components do not support `data.omit`. Name the `controls` to add, or "
                "delete this key.",
            )

    def shortage(self, problem: Problem, periods: int, lags: int, ahead: int = 0) -> str | None:
        """Why a VAR, with its outcomes `ahead` periods later, is too large for the sample."""
        m = self.system_size(problem)
        regressors = self.intercept + lags * m + self.terms.term_count(problem)
        return system_shortage(regressors, m, periods - lags - ahead)

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Fit:
        """The items of each lag order are fitted together, as many at a time as memory allows."""
        system = self.system(samples, problem)
        columns = system.proxy is None, self.controls, self.factors
        gaps = bool(problem.omitted)
        batch, scale = samples.shared(
            ("scaled", *columns, self.intercept, term_key(self), gaps),
            lambda: Batch.scaled(
                system.data, self.intercept, system.proxy, unmodelled(self, samples, problem), gaps
            ),
        )
        deepest = self.most_lags + getattr(self, "lag_augmentation", 0)
        if gaps and self.shortage(problem, len(batch.complete(deepest)) + deepest, deepest):
            return infeasible_fit(samples, problem)
        most = [piece_size(self.footprint(problem, batch.periods, each)) for each in (False, True)]
        orders = self.orders(batch, most[0])

        def build(items: np.ndarray) -> Fit:
            part = batch if len(items) == batch.count else batch.take(items)
            return self.fit_order(part, system.problem, int(orders[items[0]]), scale[items])

        groups = [np.flatnonzero(orders == lags) for lags in np.unique(orders)]
        return PiecewiseFit(problem, groups, build, most[0], most[1])

    def orders(self, batch: Batch, most: int) -> np.ndarray:
        """Each data set's lag order."""
        if isinstance(self.lags, int):
            return np.full(batch.count, self.lags)
        parts = split(np.arange(batch.count), most)
        if self.lags == "aic_adjusted":
            return np.concatenate([own_sample_order(batch.take(p), self.max_lags) for p in parts])
        largest = (batch.take(part).var(self.max_lags) for part in parts)
        return np.concatenate([var_order(fit, self.lags) for fit in largest])


def piece_size(footprint: int) -> int:
    """How many data sets to fit at a time, if each holds so many numbers."""
    room = _PIECE_NUMBERS // footprint
    return room // LANES * LANES or max(room, 1)


Lagged = TypeVar("Lagged", bound=LaggedEstimator)


@dataclass
class LaggedFit(Fit, Generic[Lagged]):
    """A least-squares fit to standardised series: samples, or one sample's bootstrap draws."""

    estimator: Lagged
    batch: Batch
    problem: Problem
    lags: int
    scale: np.ndarray
    """(batch or 1, m): what each series was divided by."""

    @abstractmethod
    def status(self) -> np.ndarray:
        """Broadcasts to the shape of `value`."""

    @abstractmethod
    def diagnostics(self) -> dict[str, np.ndarray]: ...

    @cached_property
    def units(self) -> np.ndarray:
        """(batch or 1, rows, 1): what restores a standardised response to the data's units."""
        return self.problem.quantity.units(self.scale, self.problem)

    @cached_property
    def fixed(self) -> np.ndarray:
        imposed = self.problem.fixed()[:, list(self.problem.horizons)]
        return np.broadcast_to(imposed, self.value.shape)

    @cached_property
    def point(self) -> Estimates:  # type: ignore[override]
        exact = np.where(self.fixed, np.round(self.value) + 0.0, self.value)
        estimate = self.problem.at_every_horizon(exact)
        status = np.zeros(estimate.shape, np.int8)
        status[:, :, list(self.problem.horizons)] = self.status()
        return Estimates(estimate, status=status, diagnostics=self.diagnostics_with_lags())

    def diagnostics_with_lags(self) -> dict[str, np.ndarray]:
        diagnostics = self.diagnostics()
        if not isinstance(self.estimator.lags, int):
            diagnostics.setdefault("lags", np.full(self.batch.count, float(self.lags)))
        return diagnostics

    def refit(self, item: int, draws: Batch) -> Self:
        return replace(self, batch=draws, scale=self.scale[item : item + 1])

    def description(self) -> dict[str, str]:
        terms = terms_in_words(self.estimator, self.problem, self.estimator.intercept)
        return {"Lags": f"{self.lags}{chosen_by(self.estimator.lags)}"} | terms
