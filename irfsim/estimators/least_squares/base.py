"""What the VAR and the local projections share: scaled data, and the choice of a lag order."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from pydantic import Field, field_validator

from irfsim.core.estimates import Estimates, Status
from irfsim.core.options import Options
from irfsim.core.problem import Problem
from irfsim.core.samples import Samples
from irfsim.core.streams import Streams
from irfsim.errors import OptionError
from irfsim.estimators.system import SystemEstimator
from irfsim.intervals.bootstrap import Bootstrap, Bootstrapped
from irfsim.kernels.batch import Batch
from irfsim.kernels.lanes import LANES
from irfsim.kernels.var.lag_order import Criterion, var_order

MOST_LAGS = 200
_PIECE_NUMBERS = 2**21


class LagOrder(Options):
    """The options that fix or choose a lag order."""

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


class LaggedEstimator(LagOrder, SystemEstimator):
    """A least-squares estimator whose lag order is given, or chosen by a criterion."""

    @abstractmethod
    def fit_order(self, batch: Batch, problem: Problem, lags: int, streams: Streams) -> Estimates:
        """Estimates at the kept horizons only, in the units of `batch`, with this lag order."""

    def footprint(self, problem: Problem, periods: int) -> int:
        """About how many numbers the fit of one data set holds."""
        m = self.system_size(problem)
        width = (self.most_lags + 1) * m
        if getattr(self, "interval", None) is None:
            return width**2 + (problem.horizon + 1) * (problem.horizon + m)
        return periods * (width + len(problem.needed_horizons) * (len(problem.responses) + 1))

    def check(self, problem: Problem) -> None:
        super().check(problem)
        interval = getattr(self, "interval", None)
        if isinstance(interval, Bootstrap):
            interval.check(problem)

    def shortage(self, problem: Problem, periods: int, lags: int, ahead: int = 0) -> str | None:
        """Why a VAR, with its outcomes `ahead` periods later, is too large for the sample."""
        m, rows = self.system_size(problem), max(periods - lags - ahead, 0)
        regressors = self.intercept + lags * m
        if rows >= regressors + m:
            return None
        return f"{regressors} regressors and {m} equations on {rows} rows"

    def fit(self, samples: Samples, problem: Problem, streams: Streams) -> Estimates:
        system = self.system(samples, problem)
        batch, scale = samples.shared(
            ("scaled", system.proxy is None, self.controls, self.factors, self.intercept),
            lambda: Batch.scaled(system.data, self.intercept, system.proxy),
        )
        result = self._fit_in_pieces(batch, problem, system.problem, streams)
        return _in_original_units(result, system.problem, scale)

    def _fit_in_pieces(
        self, batch: Batch, given: Problem, problem: Problem, streams: Streams
    ) -> Estimates:
        """Fit the items of each lag order together, as many at a time as memory allows."""
        room = _PIECE_NUMBERS // self.footprint(given, batch.periods)
        most = room // LANES * LANES or max(room, 1)
        if isinstance(self.lags, int):
            if batch.count <= most:
                return self.fit_order(batch, problem, self.lags, streams)
            orders = np.full(batch.count, self.lags)
        else:
            parts = _pieces(np.arange(batch.count), most)
            largest = (batch.take(part).var(self.max_lags) for part in parts)
            orders = np.concatenate([var_order(fit, self.lags) for fit in largest])
        pieces = [
            piece
            for lags in np.unique(orders)
            for piece in _pieces(np.flatnonzero(orders == lags), most)
        ]
        fitted = [
            self.fit_order(batch.take(piece), problem, int(orders[piece[0]]), streams.take(piece))
            for piece in pieces
        ]
        result = rejoin(fitted, pieces)
        if not isinstance(self.lags, int):
            result.diagnostics.setdefault("lags", orders.astype(float))
        return result


def rejoin(parts: list[Estimates], positions: list[np.ndarray]) -> Estimates:
    """The estimates of parts of a batch, back in the batch's order."""
    joined, back = Estimates.concatenate(parts), np.argsort(np.concatenate(positions))
    lower, upper, status = (
        None if array is None else array[back]
        for array in (joined.lower, joined.upper, joined.status)
    )
    diagnostics = {name: values[back] for name, values in joined.diagnostics.items()}
    return Estimates(joined.estimate[back], lower, upper, status, diagnostics, joined.error)


def _pieces(positions: np.ndarray, most: int) -> list[np.ndarray]:
    return [positions[start : start + most] for start in range(0, len(positions), most)]


def _in_original_units(result: Estimates, problem: Problem, scale: np.ndarray) -> Estimates:
    """Undo the standardisation, fill in the horizons not kept, and make fixed entries exact."""
    units = scale[:, list(problem.responses), None]
    if problem.scale == "unit":
        units = units / scale[:, problem.impulse, None, None]
    kept, shape = list(problem.horizons), (len(scale), *problem.shape)
    fixed = problem.fixed()[:, kept]
    exact = np.round(result.estimate * units) + 0.0

    def spread(values: np.ndarray) -> np.ndarray:
        full = np.full(shape, np.nan)
        full[:, :, kept] = np.where(fixed, exact, values * units)
        return full

    status = np.zeros(shape, np.int8)
    if result.status is not None:
        status[:, :, kept] = result.status
    lower, upper = (
        None if bound is None else spread(bound) for bound in (result.lower, result.upper)
    )
    return Estimates(spread(result.estimate), lower, upper, status, result.diagnostics)


def bootstrapped(
    result: Estimates, streams: Streams, run: Callable[[int, np.random.Generator], Bootstrapped]
) -> Estimates:
    """Add the bounds that `run` finds for each item that has an estimate."""
    lower, upper = np.full((2, *result.estimate.shape), np.nan)
    failed = np.full(len(streams), np.nan)
    usable = np.isfinite(result.estimate) & (result.status == Status.OK)
    for item in np.flatnonzero(usable.any(axis=(1, 2))).tolist():
        found = run(item, streams[item])
        lower[item], upper[item], failed[item] = found.lower, found.upper, found.failed_draws
    diagnostics = {**result.diagnostics, "failed_draws": failed}
    return replace(result, lower=lower, upper=upper, diagnostics=diagnostics)


def first_stage(batch: Batch, problem: Problem, lags: int) -> dict[str, np.ndarray]:
    """The diagnostic `first_stage_f` of an instrument in column 0: its squared homoskedastic
    t-ratio in the projection of the impulse."""
    if problem.identification != "instrument":
        return {}
    fit = batch.project(lags, 0, [problem.lead], [problem.impulse], "residuals")
    errors = fit.by_period[:, 0, 0]
    variance = np.vecdot(errors, errors) / (batch.var(lags).freedom - problem.lead - 1)
    return {"first_stage_f": fit.slopes[:, 0, 0, 0] ** 2 / (variance * fit.leverage[:, 0])}
