"""Regressors that are not modelled, and their removal from a VAR's cross-products.

By Frisch and Waugh's theorem the slopes and residuals are those of the VAR on series net of these
terms, so that all later steps keep the layout of a plain VAR.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from irfsim.kernels.algebra.cholesky import RANK_TOLERANCE, cholesky, invert_lower, lost_columns
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, empty_lanes, load, pack, splat, store, where_greater
from irfsim.kernels.var.lagged import standardize_known


@dataclass(frozen=True)
class Unmodelled:
    """Powers of time, seasonal dummies, pulses and exogenous series, in this order."""

    values: np.ndarray
    """(batch or 1, periods, terms)"""
    powers: int = 0
    seasons: int = 1
    exogenous: int = 0
    _spans: dict[Hashable, "TermSpan"] = field(default_factory=dict, init=False, repr=False)

    @property
    def size(self) -> int:
        return self.values.shape[2]

    def count(self, rows: slice | np.ndarray) -> int:
        """How many are regressors on these rows: a pulse outside them is not."""
        pulses = slice(self.powers + self.seasons - 1, self.size - self.exogenous)
        return self.size - int((~self.values[0, rows, pulses].any(axis=0)).sum())

    def scaled(self, intercept: bool) -> np.ndarray:
        """At unit scale. Dummies keep their zeros, so one without a row is exactly collinear."""
        dense = np.r_[: self.powers, self.size - self.exogenous : self.size]
        scaled = self.values.copy()
        scaled[:, :, dense] = standardize_known(self.values[:, :, dense], centre=intercept)[0]
        return scaled

    def take(self, items: np.ndarray | slice) -> "Unmodelled":
        return self if len(self.values) == 1 else replace(self, values=self.values[items])

    def span(self, first: int, intercept: bool, kept: np.ndarray | None = None) -> "TermSpan":
        """The terms over a regression's rows: from period `first`, or the periods `kept`."""
        key = (first, intercept, None if kept is None else kept.tobytes())
        if key not in self._spans:
            rows = slice(first, None) if kept is None else kept
            self._spans[key] = TermSpan.of(self, rows, intercept)
        return self._spans[key]


@dataclass(frozen=True)
class TermSpan:
    """The space that the terms add to an intercept. Its first axis has length batch or 1."""

    columns: np.ndarray
    """(batch or 1, 1 + terms, rows): the intercept or zeros, then the terms, still sparse."""
    whitener: np.ndarray
    """(batch or 1, terms, 1 + terms): what turns `columns` into `basis`."""
    count: int
    """The degrees of freedom that they take. A dummy that adds nothing to these rows takes none."""

    @classmethod
    def of(cls, terms: Unmodelled, rows: slice | np.ndarray, intercept: bool) -> "TermSpan":
        values = terms.values[:, rows]
        batch, periods, size = values.shape
        columns = np.full((batch, 1 + size, periods), float(intercept))
        columns[:, 1:] = values.mT
        fixed = 1 + size - terms.exogenous
        for dense in (columns[:, 1 : 1 + terms.powers], columns[:, fixed:]):
            if intercept:
                dense -= dense[:, :, dense.shape[2] // 2, None].copy()
            largest = np.abs(dense).max(axis=2, keepdims=True, initial=0.0)
            dense /= np.where(largest == 0, 1.0, largest)
        lower = cholesky(columns @ columns.mT)
        count = size - int(lost_columns(lower)[0, 1:fixed].sum())
        return cls(columns, invert_lower(lower)[:, 1:], count)

    @cached_property
    def basis(self) -> np.ndarray:
        """(batch or 1, terms, rows): orthonormal, but for zeros, and orthogonal to an intercept."""
        return self.whitener @ self.columns

    def removed_from(self, values: np.ndarray) -> np.ndarray:
        """(batch, rows, k) less their projection on `basis`."""
        return values - self.basis.mT @ (self.basis @ values)

    def remove_in_lanes(self, series: np.ndarray, grams: np.ndarray) -> None:
        """From the (groups, k, k, LANES) cross-products of a VAR in these series, in place."""
        products = empty_lanes(2, self.columns.shape[1], grams.shape[1])
        _remove_terms(series, *self._in_lanes, products, grams)

    @cached_property
    def _in_lanes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """With the rows in which each column is not zero, end to end, and where each list ends."""
        present = (self.columns != 0).any(axis=0)
        rows = np.ascontiguousarray(np.nonzero(present)[1])
        return pack(self.columns), pack(self.whitener), rows, np.cumsum(present.sum(axis=1))


@compiled
def _remove_terms(
    series: np.ndarray,
    columns: np.ndarray,
    whitener: np.ndarray,
    rows: np.ndarray,
    ends: np.ndarray,
    products: np.ndarray,
    grams: np.ndarray,
) -> None:
    (periods, m), terms, size = series.shape[1:3], whitener.shape[1], grams.shape[1]
    lags = periods - columns.shape[2]
    raw, white = products[0], products[1]
    for group in range(len(series)):
        own, gram = min(group, len(columns) - 1), grams[group]
        # A period's series follow the previous period's, so a row of the VAR is one stretch.
        flat = series[group].reshape(periods * m, LANES)
        for i in range(1, 1 + terms):
            for j in range(0, size - 1, 4):
                u, v, w = min(j + 1, size - 2), min(j + 2, size - 2), min(j + 3, size - 2)
                a = b = c = d = splat(0.0)
                for n in range(ends[i - 1], ends[i]):
                    term, start = load(columns, (own, i, rows[n])), rows[n] * m
                    a, b = a + term * load(flat, start + j), b + term * load(flat, start + u)
                    c, d = c + term * load(flat, start + v), d + term * load(flat, start + w)
                store(raw, (i, j), a)
                store(raw, (i, u), b)
                store(raw, (i, v), c)
                store(raw, (i, w), d)
        for lag in range(lags + 1):
            for k in range(m):
                place, j = (1 + (lag - 1) * m if lag else size - m) + k, (lags - lag) * m + k
                store(raw, (0, j), load(gram, (place, 0)))
                for i in range(terms):
                    total = splat(0.0)
                    for n in range(i + 2):
                        total += load(whitener, (own, i, n)) * load(raw, (n, j))
                    store(white, (i, place), total)
        for j in range(1, size):
            before = load(gram, (j, j))
            for k in range(1, j + 1):
                total = load(gram, (j, k))
                for i in range(terms):
                    total -= load(white, (i, j)) * load(white, (i, k))
                store(gram, (j, k), total)
            # What rounding leaves of a series that the terms explain must not pass for a signal.
            left = load(gram, (j, j))
            store(gram, (j, j), where_greater(left, RANK_TOLERANCE * before, left, 0.0))
