"""One estimator on the data, with the small VAR that the checks read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from irfsim.calibration.var_sample import VarSample
from irfsim.config.rivals import usual_lags
from irfsim.config.spec import Application
from irfsim.core.estimator import Estimator
from irfsim.core.problem import Problem
from irfsim.empirical.fitting import Applied
from irfsim.kernels.var.dynamics import largest_root

_RIDGE = 1e-14


class Measurement(NamedTuple):
    found: bool
    """Whether the data show the risk."""
    text: str
    """What was measured, as a clause that reads true either way."""


class UncheckableError(Exception):
    """The data do not allow a check. The message is a clause that says why."""


class PilotVar:
    """A least-squares VAR in all the series, with a panel's unit effects.

    Its arrays have one row for each usable observation, unit after unit.
    """

    def __init__(self, sample: VarSample, lags: int) -> None:
        self.sample, self.lags = sample, lags
        self.rows = sample.rows(self.lags)
        """The unit and the period of each observation."""
        regression = sample.regression(self.lags)
        self.slopes = regression.least_squares()
        self.fitted = regression.lags @ self.slopes.T
        """The forecasts, net of the constant and the other unmodelled regressors."""
        self.residuals = regression.outcomes - self.fitted
        # The ridge allows for a series that others determine, such as a cumulated shock.
        ridge = _RIDGE * np.diag(regression.outcomes.var(axis=0))
        self.impact = np.linalg.cholesky(np.cov(self.residuals.T, bias=True) + ridge)
        self.shocks = self.residuals @ np.linalg.inv(self.impact).T
        """The recursive shocks, of unit variance."""
        self._by_lags = {lags: self}

    def with_lags(self, lags: int) -> "PilotVar":
        if lags not in self._by_lags:
            self._by_lags[lags] = PilotVar(self.sample, lags)
        return self._by_lags[lags]

    @cached_property
    def root(self) -> float:
        return float(largest_root(self.slopes[None])[0])


def _aic_order(sample: VarSample, most: int) -> int:
    size = sample.size
    while most > 1 and len(sample.rows(most)[0]) < 2 * size * (most + 1):
        most -= 1
    if len(sample.rows(most)[0]) <= size * (most + 1) + sample.terms.shape[2] + len(sample.values):
        raise UncheckableError("too few observations are left for a VAR in all the series")
    regression = sample.regression(most)
    # Below row k, the last columns of R hold the residuals from the first k regressors.
    columns = np.hstack([regression.lags, regression.outcomes])
    tails = np.asarray(np.linalg.qr(columns, "r"))[:, most * size :]
    criteria = [
        np.linalg.slogdet(tails[lags * size :].T @ tails[lags * size :])[1]
        + 2 * lags * size**2 / len(regression.lags)
        for lags in range(1, most + 1)
    ]
    return 1 + int(np.argmin(criteria))


@dataclass(frozen=True)
class Subject:
    """What a check is given. A time series is a panel of one unit."""

    application: Application
    applied: Applied
    results: Sequence[Applied]
    """Those of all the spec's estimators."""

    @property
    def problem(self) -> Problem:
        return self.application.problem

    @property
    def estimator(self) -> Estimator:
        return self.applied.entry.estimator

    @property
    def shock_name(self) -> str:
        return self.problem.names[self.problem.shock]

    @property
    def values(self) -> np.ndarray:
        """(units, periods, series)"""
        data = self.application.samples.within_shock_sample(self.problem).data
        return data.reshape(-1, *data.shape[-2:])

    def series(self, name: str) -> np.ndarray:
        """(units, periods)"""
        return np.atleast_2d(self.application.samples.series(self.problem, name)[0])

    @property
    def pilot(self) -> PilotVar:
        """With the AIC's lag order, and this estimator's trend, dummies, exogenous series and time
        effects."""
        terms, samples = self.estimator.terms, self.application.samples
        time_effects = getattr(self.estimator, "effects", None) == "both"

        def fit() -> PilotVar:
            values, columns = self.values, terms.term_values(samples, self.problem)[0]
            if time_effects:
                # One pass is exact in a balanced panel, and close enough for a check in others.
                own = [name not in self.problem.common for name in self.problem.names]
                counts = np.maximum(np.isfinite(values).sum(axis=0), 1)
                values = values - own * np.nansum(values, axis=0) / counts
            sample = VarSample(self.problem.names, values, np.array(columns, ndmin=3))
            return PilotVar(sample, _aic_order(sample, usual_lags(self.application.dataset)))

        key = ("pilot VAR", time_effects, *terms.describe_terms(self.problem))
        return samples.shared(key, fit)

    @property
    def periods(self) -> int:
        """How many observations a unit has, on average, for an impact response."""
        units = self.pilot.rows[0]
        return round(len(units) / len(np.unique(units)))

    def regime_weights(self) -> dict[str, np.ndarray]:
        """(units, periods) weights for each regime, and none if the estimator is linear."""
        state = self.problem.state
        if state is None or not self.estimator.models_state():
            return {}
        if state.variable is not None:
            second = state.weight(self.series(state.variable)[None])[0]
        else:
            second = (state.split(self.values[..., self.problem.shock])[1] != 0).astype(float)
        return dict(zip(state.rows, (1 - second, second), strict=False))
