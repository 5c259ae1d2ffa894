"""The iterated estimators' models for the bootstrap engine."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from irfsim.core.cautions import Caution, Remedy, caution_if
from irfsim.core.estimates import Status
from irfsim.core.fit import (
    Fit,
)
from irfsim.core.interval import PointEstimator
from irfsim.core.problem import Problem
from irfsim.estimators.distributed_lags.base import ShockFit
from irfsim.estimators.distributed_lags.shock import SHOCK, ShockData, variable_columns
from irfsim.intervals.bootstrap import Bootstrap, DrawnEstimate
from irfsim.intervals.cautions import volatility
from irfsim.intervals.distributions import Draws
from irfsim.intervals.var_model import VarModel
from irfsim.kernels.batch import Batch
from irfsim.kernels.distributed_lags.ardl import ArdlOrder, fit_ardl
from irfsim.kernels.distributed_lags.moments import ONE, Moments, lags_of
from irfsim.kernels.lanes import LANES, pack, unpack
from irfsim.kernels.var.dynamics import iterate, response_paths
from irfsim.quantities.response import scaled_responses

Models = dict[ArdlOrder, list[int]]
"""The models chosen for one data set, each with the columns whose responses it gives."""


class ShockBootstrap(Bootstrap):
    """A recursive bootstrap that refits the sample's own variables and lag orders to each draw.

    An observed shock stays as it is, and the fitted model generates the variables from it and from
    resampled residuals; only its standard deviation is resampled. Under `recursive`, the VAR that
    recovers the shock generates each draw.
    """

    method: Literal["efron", "hall"] = "efron"
    """`efron` takes the draws' quantiles. `hall` subtracts from the estimate the quantiles of
    their errors, measured from the response of the model that generated them."""

    def cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        text = (
            "Efron's bounds are centred on the VAR that recovers the shock, and not on this "
            "estimate: they cover too often if that VAR is right, and share its bias if not."
        )
        lags = getattr(estimator, "lags", None)
        own = getattr(estimator, "identification_lags", None) or lags
        is_that_var = estimator.kind == "varx" and isinstance(lags, int) and own == lags
        apart = self.method == "efron" and not problem.has_external_series and not is_that_var
        hall = Remedy("interval", {"method": "hall"})
        return super().cautions(estimator, problem) + caution_if(apart, "other_model", text, hall)

    def resampling_cautions(self, estimator: PointEstimator, problem: Problem) -> list[Caution]:
        if self.resampling == "wild" and problem.has_external_series:
            return volatility(estimator, problem, heteroskedastic=True)
        return super().resampling_cautions(estimator, problem)

    def distribution(
        self, fit: Fit, item: int, generator: np.random.Generator, estimate: DrawnEstimate
    ) -> Draws:
        assert isinstance(fit, ShockFit)
        models: Models = {}
        for column, trace in fit.traces.items():
            chosen, p, q = trace.choice[item].tolist()
            if trace.status[item, 0] == Status.OK:
                variables = fit.estimator.variable_sets(fit.problem, column)[chosen]
                models.setdefault(ArdlOrder(variables, p, q, fit.shocks.start), []).append(column)
        run = _recovering_the_shock if fit.shocks.start else _given_the_shock
        return run(self, fit, item, models, generator)


@dataclass(frozen=True)
class ArdlModel:
    """A vector ARDL for one sample, in standardised units. Each draw starts as the data do."""

    data: np.ndarray
    """(periods, 1 + m), with the shock first."""
    slopes: np.ndarray
    inputs: np.ndarray
    """(rows, m): what the intercept and the shocks add to each period."""
    residuals: np.ndarray
    size: int
    truth: None = None

    @classmethod
    def fitted(cls, moments: Moments, order: ArdlOrder, horizon: int) -> "ArdlModel":
        """`moments` holds one data set: the shock, and the model's variables."""
        fit, item = fit_ardl(moments, order), np.zeros(1, int)
        terms = [ONE, *order.controls(), *order.impulses()]
        design = moments.series(terms, order.first(), item)[0].T
        data = moments.series(lags_of(range(moments.width), 0, 0), 0, item)[0].T
        rows, regressors = design.shape
        coefficients, slopes = fit.coefficients[0], fit.slopes[0]
        fitted = design @ coefficients.T
        inputs = fitted - design[:, 1 : 1 + slopes.shape[1]] @ slopes.T
        residuals = (data[-rows:, 1:] - fitted) * np.sqrt(rows / (rows - regressors))
        size = 4 * data.size + moments.width * (moments.width * regressors + horizon)
        return cls(data, slopes, inputs, residuals, size)

    def draw(self, bootstrap: Bootstrap, generator: np.random.Generator, count: int) -> Moments:
        errors = bootstrap.resample(self.residuals, generator, count)
        first, slopes = len(self.data) - len(self.inputs), pack(self.slopes[None])[0]
        series = np.empty((len(errors), len(self.data), *errors.shape[2:]))
        series[:, :first] = self.data[:first, 1:, None]
        np.add(errors, np.repeat(self.inputs[:, :, None], LANES, axis=2), out=series[:, first:])
        for group in series:
            iterate(slopes, group, first)
        draws = Moments.of(series, count, spare=True)
        draws.fill_spare(self.data[:, :1])
        return draws


def _given_the_shock(
    bootstrap: Bootstrap, fit: ShockFit, item: int, models: Models, generator: np.random.Generator
) -> Draws:
    """Each model generates its own draws."""
    problem, shocks, estimate = fit.problem, fit.shocks, fit.value[item]
    draws, failed = np.full((bootstrap.draws, *estimate.shape), np.nan), 0
    size = shocks.sd[item] if problem.scale == "sd" else 1.0
    for order, columns in models.items():
        rows = [problem.responses.index(column) for column in columns]
        part = replace(problem, cumulate=tuple(problem.cumulate[row] for row in rows))
        moments = shocks.moments.take(np.array([item]), np.array([[SHOCK, *order.variables]]))
        places = [order.variables.index(column) for column in columns]
        units = size * moments.scale[0, 1:][places, None] / moments.scale[0, SHOCK]
        statistic = partial(_refitted, order.renumbered(), part, places, units)
        model = ArdlModel.fitted(moments, order.renumbered(), problem.horizon)
        found = bootstrap.run(model, statistic, generator, DrawnEstimate(estimate[rows]))
        draws[:, rows], failed = found.draws, max(failed, found.diagnostics["failed_draws"])
    shift = estimate if bootstrap.method == "hall" else 0.0
    if problem.scale == "sd":
        sizes = _relative_sizes(bootstrap, fit.samples.data[item, :, :1], generator)
        draws = (draws + shift) * sizes[:, None, None] - shift
    return replace(found, draws=draws, shift=shift, diagnostics={"failed_draws": failed})


def _relative_sizes(
    bootstrap: Bootstrap, shock: np.ndarray, generator: np.random.Generator
) -> np.ndarray:
    """Draws of a (periods, 1) shock's standard deviation, over the sample's."""
    # Wild multipliers would triple the variance of the squares.
    rows = bootstrap if bootstrap.resampling == "block" else Bootstrap()
    sizes = rows.replicate(_Resampled(shock), lambda d: d.std(axis=1), generator, bootstrap.draws)
    return sizes / shock.std()


@dataclass(frozen=True)
class _Resampled:
    series: np.ndarray
    truth: None = None

    @property
    def size(self) -> int:
        return 2 * self.series.size

    def draw(self, bootstrap: Bootstrap, generator: np.random.Generator, count: int) -> np.ndarray:
        return unpack(bootstrap.resample(self.series, generator, count), count)[:, :, 0]


def _refitted(
    order: ArdlOrder, problem: Problem, places: list[int], units: np.ndarray, draws: Moments
) -> DrawnEstimate:
    paths = fit_ardl(draws, order).paths(problem.horizon)[:, :, places]
    return DrawnEstimate(
        problem.accumulate(np.swapaxes(paths, 1, 2) * units)[..., problem.horizons]
    )


def _recovering_the_shock(
    bootstrap: Bootstrap, fit: ShockFit, item: int, models: Models, generator: np.random.Generator
) -> Draws:
    """The VAR generates the draws, and each recovers its own shock."""
    problem, shocks = fit.problem, fit.shocks
    variables = lags_of(variable_columns(problem), 0, 0)
    batch, _ = Batch.scaled(shocks.moments.series(variables, 0, np.array([item])).swapaxes(1, 2))
    var, scale = batch.var(shocks.start), shocks.moments.scale[item, 1:]
    truth = (
        response_paths(var.slopes, var.covariance_root[:, :, problem.shock], problem.horizon)
        * scale
    )
    units = scale[list(problem.responses), None]
    if problem.scale == "unit":
        units = units / scale[problem.impulse]

    def statistic(draws: Batch) -> DrawnEstimate:
        drawn = ShockData.recursive(draws.series, draws.count, problem.shock, shocks.start)
        paths = np.full((draws.count, problem.horizon + 1, drawn.moments.width), np.nan)
        for order, columns in models.items():
            own = fit_ardl(drawn.moments, order).paths(problem.horizon)
            paths[:, :, columns] = own[:, :, [order.variables.index(c) for c in columns]]
        values = drawn.report(paths, problem) * units
        values[drawn.status > 0] = np.nan
        return DrawnEstimate(values[..., problem.horizons])

    extra = 3 * batch.data.size + truth.size
    # Moving Efron's quantiles from the VAR's response to the estimate would count the bias of a
    # shorter model twice.
    center = (
        scaled_responses(truth, problem)[0][:, problem.horizons]
        if bootstrap.method == "hall"
        else None
    )
    model = VarModel.fitted(batch, 0, var.slopes[0], statistic_size=extra, truth=center)
    return bootstrap.run(model, statistic, generator, DrawnEstimate(fit.value[item]))
