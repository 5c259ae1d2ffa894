"""What the VAR and the local projections share: scaled data, and the choice of a lag order."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from pydantic import Field, field_validator

from irfsim.core.estimates import Estimates
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.system import System, SystemEstimator
from irfsim.kernels.lag_order import Criterion, var_order
from irfsim.kernels.lagged import standardize
from irfsim.kernels.lanes import pack, unpack
from irfsim.kernels.projection import project
from irfsim.kernels.var_lanes import LaneVar, fit_lanes

MOST_LAGS = 200


@dataclass(frozen=True)
class Batch:
    """Series in lanes and of about unit scale: a batch of samples, or of bootstrap draws."""

    series: np.ndarray
    """(groups, periods, m, LANES)"""
    count: int
    intercept: bool
    proxy: np.ndarray | None = None
    _fits: dict[int, LaneVar] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def data(self) -> np.ndarray:
        """(count, periods, m)"""
        return unpack(self.series, self.count)

    def var(self, lags: int) -> LaneVar:
        if lags not in self._fits:
            self._fits[lags] = fit_lanes(self.series, self.count, lags, self.intercept)
        return self._fits[lags]

    def take(self, positions: np.ndarray) -> "Batch":
        proxy = None if self.proxy is None else self.proxy[positions]
        return Batch(pack(self.data[positions]), len(positions), self.intercept, proxy)

    def first_stage_f(self, problem: Problem, lags: int) -> np.ndarray:
        """The squared homoskedastic t-ratio of column 0 in the projection of the impulse."""
        horizons, outcomes = [problem.lead], [problem.impulse]
        ones = np.ones((self.count, 1))
        fit = project(self.series, lags, ones, horizons, outcomes, self.intercept, "residuals")
        squares = np.square(unpack(fit.by_period[:, 0, 0], self.count)).sum(axis=1)
        variance = squares / (self.var(lags).freedom - problem.lead - 1)
        return fit.slopes[:, 0, 0, 0] ** 2 / (variance * fit.leverage[:, 0])


class LaggedEstimator(SystemEstimator):
    """A least-squares estimator whose lag order is given, or chosen by a criterion."""

    lags: int | Criterion = 4
    """The number of lags, or the criterion that chooses it: `aic`, `bic` or `hq`. A criterion
    compares all orders on the same rows; the chosen one is refitted on all its rows, and stored
    as the diagnostic `lags`."""
    max_lags: int = Field(8, ge=1, le=MOST_LAGS)
    """The largest order that a criterion considers; the smallest is 1."""
    intercept: bool = True
    """Whether each regression has an intercept."""

    @field_validator("lags", mode="before")
    @classmethod
    def _check_lags(cls, lags: object) -> object:
        if lags in ("aic", "bic", "hq") or lags in range(cls.fewest_lags(), MOST_LAGS + 1):
            return lags
        raise OptionError(
            (),
            f"{lags!r} is not a lag order. Give a whole number from {cls.fewest_lags()} to "
            f"{MOST_LAGS}, or aic, bic or hq.",
        )

    @classmethod
    def fewest_lags(cls) -> int:
        return 1

    @property
    def most_lags(self) -> int:
        return self.lags if isinstance(self.lags, int) else self.max_lags

    @abstractmethod
    def fit_order(self, batch: Batch, problem: Problem, lags: int, streams: Streams) -> Estimates:
        """Estimates in the units of `batch`, whose items all have this lag order."""

    def check(self, problem: Problem) -> None:
        super().check(problem)
        internal = problem.identification == "instrument" and not self.uses_proxy(problem)
        if internal and problem.scale == "sd" and self.scale is None:
            raise OptionError(
                "kind",
                "an instrument among the regressors does not reveal the shock's standard "
                "deviation. Use `scale: unit`, or a `var` with `instrument: proxy`.",
            )

    def shortage(self, problem: Problem, periods: int, lags: int, ahead: int = 0) -> str | None:
        """Why a VAR, with its outcomes `ahead` periods later, is too large for the sample."""
        m, rows = self.system_size(problem), max(periods - lags - ahead, 0)
        regressors = self.intercept + lags * m
        if rows >= regressors + m:
            return None
        return f"{regressors} regressors and {m} equations on {rows} rows"

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Estimates:
        system = self.system(samples, problem)
        batch, scale = self.scaled(samples, system)
        problem = system.problem
        if isinstance(self.lags, int):
            result = self.fit_order(batch, problem, self.lags, streams)
        else:
            result = self.fit_chosen(batch, problem, self.lags, streams)
        units = scale[:, list(problem.responses), None]
        if problem.scale == "unit":
            units = units / scale[:, problem.impulse, None, None]
        lower, upper = (None if b is None else b * units for b in (result.lower, result.upper))
        return replace(result, estimate=result.estimate * units, lower=lower, upper=upper)

    def scaled(self, samples: Samples, system: System) -> tuple[Batch, np.ndarray]:
        """The standardised series and their (batch, m) scales, shared between estimators."""

        def compute() -> tuple[Batch, np.ndarray]:
            data, _, scale = standardize(system.data, centre=self.intercept)
            return Batch(pack(data), len(data), self.intercept, system.proxy), scale

        key = ("scaled", system.proxy is None, self.controls, self.factors, self.intercept)
        return samples.shared(key, compute)

    def fit_chosen(
        self, batch: Batch, problem: Problem, criterion: Criterion, streams: Streams
    ) -> Estimates:
        """Fit the items of each chosen order together."""
        orders = var_order(batch.var(self.max_lags), criterion)
        groups = {int(lags): np.flatnonzero(orders == lags) for lags in np.unique(orders)}
        joined = Estimates.concatenate(
            [
                self.fit_order(batch.take(positions), problem, lags, streams.take(positions))
                for lags, positions in groups.items()
            ]
        )
        back = np.argsort(np.concatenate(list(groups.values())))
        arrays = [
            None if a is None else a[back] for a in (joined.lower, joined.upper, joined.status)
        ]
        diagnostics = {name: values[back] for name, values in joined.diagnostics.items()}
        diagnostics["lags"] = orders.astype(float)
        return Estimates(joined.estimate[back], arrays[0], arrays[1], arrays[2], diagnostics)
