"""The regression of a data set on its own lags, with trends, dummies and a panel's effects."""

from dataclasses import dataclass

import numpy as np

_SPARSE = 0.3
"""The share of exact zeros from which a shock counts as a series of events."""
_SWEEPS = 50


@dataclass(frozen=True)
class Regression:
    """Outcomes and lags, both net of the effects, the terms and any current events."""

    outcomes: np.ndarray
    lags: np.ndarray
    """(rows, lags * series), the first lag first."""
    absorbed: int
    """How many regressors were taken out."""

    def least_squares(self) -> np.ndarray:
        """(series other than events, lags * series)"""
        return projection(self.lags, self.outcomes)[0].T


@dataclass(frozen=True)
class VarSample:
    """A time series is a panel of one unit."""

    names: tuple[str, ...]
    values: np.ndarray
    """(units, periods, series), NaN where absent."""
    terms: np.ndarray
    """(units or 1, periods, terms), without the constant."""
    events: int = 0
    """How many of the first series are unpredictable. They are drawn as they are, zeros and all."""
    time_effects: bool = False

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def periods(self) -> int:
        return self.values.shape[1]

    def rows(self, lags: int) -> tuple[np.ndarray, np.ndarray]:
        """The units and periods whose values and `lags` lags are all present."""
        present = ~np.isnan(self.values).any(axis=2)
        complete = np.lib.stride_tricks.sliding_window_view(present, lags + 1, axis=1).all(axis=2)
        units, periods = np.nonzero(complete & ~np.isnan(self.terms).any(axis=2)[:, lags:])
        return units, periods + lags

    def lagged(self, lags: int, rows: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        units, periods = rows
        return np.hstack([self.values[units, periods - lag] for lag in range(1, lags + 1)])

    def regression(self, lags: int, initial: int = 0) -> Regression:
        """On the rows that `initial` lags leave, if those are more."""
        rows = self.rows(max(lags, initial))
        net, absorbed = self.net(np.hstack([self.values[rows], self.lagged(lags, rows)]), rows)
        return Regression(net[:, self.events : self.size], net[:, self.size :], absorbed)

    def net(
        self, columns: np.ndarray, rows: tuple[np.ndarray, np.ndarray]
    ) -> tuple[np.ndarray, int]:
        """The columns less their fit on the effects, terms and events, and the number of those."""
        others = np.hstack([self.terms_at(rows), self.values[rows][:, : self.events]])
        within = self.within(np.hstack([others, columns]), rows)
        others, columns = np.split(within, [others.shape[1]], axis=1)
        fitted, rank = projection(others, columns)
        effects = len(set(rows[0].tolist())) + self.time_effects * (len(set(rows[1].tolist())) - 1)
        return columns - others @ fitted, rank + effects

    def terms_at(self, rows: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        return np.broadcast_to(self.terms, (*self.values.shape[:2], self.terms.shape[2]))[rows]

    def within(self, columns: np.ndarray, rows: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        """Less each unit's mean and, under time effects, each period's."""
        if not columns.shape[1]:
            return columns
        for groups in rows * _SWEEPS if self.time_effects else rows[:1]:
            counts = np.maximum(np.bincount(groups), 1)
            means = np.array([np.bincount(groups, column) / counts for column in columns.T])
            columns = columns - means.T[groups]
        return columns

    def with_event_equations(self, slopes: np.ndarray) -> np.ndarray:
        """The slopes of the other series, under the events' rows of zeros."""
        return np.vstack([np.zeros((self.events, slopes.shape[1])), slopes])

    def residuals(self, slopes: np.ndarray, parameters: float) -> np.ndarray:
        """(rows, series), enlarged for the `parameters` slopes that each equation has fitted.

        An event keeps its own value, and its effect on the other series.
        """
        lags = slopes.shape[1] // self.size
        rows = self.rows(lags)
        errors = self.values[rows] - self.lagged(lags, rows) @ slopes.T
        net, absorbed = self.net(errors, rows)
        net *= np.sqrt(len(net) / (len(net) - absorbed - parameters))
        if self.events:
            events = errors[:, : self.events]
            others = self.within(np.hstack([events, self.terms_at(rows)]), rows)
            effects = projection(others, self.within(errors, rows))[0][: self.events]
            net += (events - events.mean(axis=0)) @ effects
            net[:, : self.events] = events
        return net


def projection(regressors: np.ndarray, outcomes: np.ndarray) -> tuple[np.ndarray, int]:
    """Least-squares coefficients and the regressors' rank, whatever their units."""
    if not regressors.shape[1]:
        return np.zeros((0, outcomes.shape[1])), 0
    size = np.linalg.norm(regressors, axis=0)
    size[size == 0] = 1
    coefficients, _, rank, _ = np.linalg.lstsq(regressors / size, outcomes, rcond=1e-10)
    return coefficients / size[:, None], int(rank)


def leading_events(values: np.ndarray, candidates: int) -> int:
    """How many of the first `candidates` series, in a row, are mostly or often exactly zero."""
    zeros = np.sum(values == 0, axis=(0, 1)) / np.sum(~np.isnan(values), axis=(0, 1))
    sparse = zeros[: min(candidates, len(zeros) - 1)] >= _SPARSE
    return int(np.cumprod(sparse).sum())


def longest_order(periods: int, size: int) -> int:
    """The most lags that leave twice as many rows as regressors."""
    return (periods - 2) // (2 * size + 1)
