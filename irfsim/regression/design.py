"""What is regressed on what."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from irfsim.kernels.projection.regression import Outcome


class Term(NamedTuple):
    """A regressor: a column of the series, some periods before the shock's date t."""

    column: int
    lag: int = 0
    differenced: bool = False
    times: int | None = None
    """A column whose value at t multiplies it: a regime's weight, or a unit's exposure."""

    @property
    def depth(self) -> int:
        """How many periods back it reaches."""
        return self.lag + self.differenced


def lags_of(columns: Iterable[int], first: int, last: int) -> tuple[Term, ...]:
    """Every column at lag `first`, then at the next, up to `last`."""
    listed = list(columns)
    return tuple(Term(column, lag) for lag in range(first, last + 1) for column in listed)


@dataclass(frozen=True)
class Design:
    """One regression for each outcome and horizon, all with the same regressors."""

    outcomes: tuple[Outcome, ...]
    interest: tuple[Term, ...]
    """The shock, or the instruments; one for each regime if there is a state."""
    controls: tuple[Term, ...]
    """Lags, deterministic terms, exogenous columns and their interactions."""
    intercept: bool = True

    @cached_property
    def regressors(self) -> tuple[Term, ...]:
        """Those after the intercept."""
        return (*self.controls, *self.interest)

    @cached_property
    def size(self) -> int:
        return self.intercept + len(self.regressors)

    @cached_property
    def held(self) -> int:
        """The latest horizon at which an outcome is held, or -1."""
        return max((outcome.held for outcome in self.outcomes), default=-1)

    @cached_property
    def first(self) -> int:
        """The first period that has all its lags."""
        return max(
            [0, *(o.differenced for o in self.outcomes), *(t.depth for t in self.regressors)]
        )


def outcomes_at(series: np.ndarray, outcomes: Sequence[Outcome], horizon: int) -> np.ndarray:
    """(..., periods, columns) -> (..., periods, outcomes), dated at t, and NaN past the data."""
    periods = series.shape[-2]
    out = np.full((*series.shape[:-1], len(outcomes)), np.nan)
    for place, outcome in enumerate(outcomes):
        last = horizon if outcome.held < 0 else outcome.held
        leads, length = range(0 if outcome.summed else last, last + 1), max(periods - last, 0)
        out[..., :length, place] = sum(series[..., h : h + length, outcome.column] for h in leads)
        if outcome.differenced:
            out[..., place] -= len(leads) * values_of(series, [Term(outcome.column, 1)])[..., 0]
    return out


def values_of(series: np.ndarray, terms: Sequence[Term]) -> np.ndarray:
    """(..., periods, columns) -> (..., periods, terms), NaN where a lag precedes the data."""
    periods = series.shape[-2]
    out = np.full((*series.shape[:-1], len(terms)), np.nan)
    for place, term in enumerate(terms):
        column = series[..., term.column]
        if term.differenced:
            column = np.diff(column, axis=-1)
        values = column[..., : max(periods - term.depth, 0)]
        if term.times is not None:
            values = values * series[..., term.depth :, term.times]
        out[..., term.depth :, place] = values
    return out
