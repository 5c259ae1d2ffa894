"""A set of rows of a panel, and columns less their unit and time effects on those rows.

Arrays end in (periods, units), with the units padded to a whole number of lanes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from irfsim.kernels.lanes import LANES
from irfsim.kernels.panel.within import combine, cross_products, margins

_ABSORBED = 1e-22
"""The effects absorb a column when they leave less than this share of its sum of squares."""


def _in_lanes(array: np.ndarray) -> np.ndarray:
    return array.reshape(*array.shape[:-1], -1, LANES)


class Rows:
    """The rows of one regression, which are the same throughout a batch."""

    def __init__(self, used: np.ndarray, time_effects: bool) -> None:
        self.used, self.time_effects = used, time_effects
        self.of_unit, self.of_period = used.sum(axis=0), used.sum(axis=1)
        self.count = int(self.of_unit.sum())
        self.units = int(np.count_nonzero(self.of_unit))
        self.periods = int(np.count_nonzero(self.of_period))

    @classmethod
    def without_singletons(cls, complete: np.ndarray, time_effects: bool) -> "Rows":
        """A row that has an effect to itself tells nothing, and would distort the errors."""
        rows = cls(complete, time_effects)
        while True:
            alone = (rows.of_unit == 1) | (time_effects & (rows.of_period == 1))[:, None]
            if not alone.any():
                return rows
            rows = cls(rows.used & ~alone, time_effects)

    @cached_property
    def halves(self) -> tuple["Rows", "Rows"]:
        """Each unit's earlier and later rows. An odd row goes to the earlier half."""
        early = 2 * np.cumsum(self.used, axis=0) <= self.of_unit + 1
        first, second = (Rows(self.used & part, self.time_effects) for part in (early, ~early))
        return first, second

    @cached_property
    def span(self) -> slice:
        present = np.flatnonzero(self.of_period)
        return slice(present[0], present[-1] + 1) if len(present) else slice(0, 0)

    def effects(self, by_unit: np.ndarray, by_period: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least-squares unit and period effects of columns with these sums."""
        sizes = np.maximum(self.of_unit, 1)
        if not self.time_effects:
            return by_unit / sizes, np.zeros_like(by_period)
        if self.count == self.units * self.periods:
            mean = by_period.sum(axis=-1, keepdims=True) / self.count
            return by_unit / sizes, by_period / self.units - mean
        used = self.used.astype(float)
        period = (by_period - (by_unit / sizes) @ used.T) @ self._period_inverse
        return (by_unit - period @ used) / sizes, period

    @cached_property
    def _period_inverse(self) -> np.ndarray:
        """Of the cross-products of the period dummies, once each unit's mean is removed."""
        used = self.used.astype(float)
        products = np.diag(self.of_period) - (used / np.maximum(self.of_unit, 1)) @ used.T
        return np.linalg.pinv(products, rcond=1e-11, hermitian=True)


@dataclass(frozen=True)
class Within:
    """Some columns of (batch, columns, periods, units) values, less their effects."""

    values: np.ndarray
    columns: np.ndarray
    rows: Rows
    unit_effects: np.ndarray
    period_effects: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, columns: np.ndarray, rows: Rows) -> "Within":
        count, _, periods, units = values.shape
        by_unit = np.zeros((count, len(columns), units))
        by_period = np.empty((count, len(columns), periods, LANES))
        margins(_in_lanes(values), columns, _weights(rows), _in_lanes(by_unit), by_period)
        return cls(values, columns, rows, *rows.effects(by_unit, by_period @ np.ones(LANES)))

    def cross_products(self) -> np.ndarray:
        """(batch, columns, columns), with zeros for a column that the effects absorb."""
        size = len(self.columns)
        lanes = np.zeros((len(self.values), size, size, LANES))
        cross_products(
            _in_lanes(self.values),
            self.columns,
            _weights(self.rows),
            _in_lanes(self.unit_effects),
            self.period_effects,
            lanes,
        )
        lower = lanes.sum(axis=-1)
        explained = np.square(self.unit_effects) @ self.rows.of_unit.astype(float)
        explained += np.square(self.period_effects) @ self.rows.of_period.astype(float)
        kept = ~(np.diagonal(lower, axis1=1, axis2=2) <= _ABSORBED * explained)
        return (lower + np.tril(lower, -1).mT) * (kept[:, :, None] & kept[:, None, :])

    def combined(self, weights: np.ndarray) -> np.ndarray:
        """The (batch, periods, units) sum of the first columns, with (batch, k) weights."""
        first = slice(weights.shape[1])
        weights = np.ascontiguousarray(weights)
        out = np.empty((len(self.values), *self.values.shape[2:]))
        combine(
            _in_lanes(self.values),
            self.columns[first],
            _weights(self.rows),
            weights,
            _in_lanes((weights[:, None] @ self.unit_effects[:, first])[:, 0]),
            (weights[:, None] @ self.period_effects[:, first])[:, 0],
            _in_lanes(out),
        )
        return out

    def period_totals(self, count: int, weights: np.ndarray) -> np.ndarray:
        """(batch, periods, count): the first columns' sums over units, with weights that
        broadcast to (batch, periods, units)."""
        weights = weights * self.rows.used[None]
        totals = np.stack([np.vecdot(self.values[:, c], weights) for c in self.columns[:count]], -1)
        totals -= weights @ self.unit_effects[:, :count].mT
        return totals - weights.sum(axis=-1, keepdims=True) * self.period_effects[:, :count].mT


def _weights(rows: Rows) -> np.ndarray:
    return _in_lanes(rows.used.astype(float))
