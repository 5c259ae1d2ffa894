"""A set of rows of a panel, and columns less their unit and time effects on those rows.

Arrays end in (periods, units), with the units padded to a whole number of lanes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from irfsim.kernels.lanes import LANES
from irfsim.kernels.panel.within import cross_products, margins, product_sums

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
            return by_unit / sizes, np.zeros((*by_unit.shape[:-1], len(self.used)))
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


class Sums(NamedTuple):
    """Of a number for each row. The first axis is the batch."""

    by_unit: np.ndarray
    by_period: np.ndarray
    squares: np.ndarray


@dataclass(frozen=True)
class Within:
    """Lags and leads of (batch, series, periods, units) values, less their effects."""

    values: np.ndarray
    columns: np.ndarray
    """(columns, 2): a series, and its lag."""
    rows: Rows
    unit_effects: np.ndarray
    period_effects: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, columns: np.ndarray, rows: Rows) -> "Within":
        count, _, periods, units = values.shape
        by_unit = np.zeros((count, len(columns), units))
        by_period = np.zeros((count, len(columns), periods * rows.time_effects))
        margins(*_operands(values, columns, rows), _in_lanes(by_unit), by_period)
        return cls(values, columns, rows, *rows.effects(by_unit, by_period))

    def cross_products(self) -> np.ndarray:
        """(batch, columns, columns), with zeros for a column that the effects absorb."""
        lower = np.zeros((len(self.values), len(self.columns), len(self.columns)))
        operands = _operands(self.values, self.columns, self.rows)
        cross_products(*operands, _in_lanes(self.unit_effects), self.period_effects, lower)
        explained = np.square(self.unit_effects) @ self.rows.of_unit.astype(float)
        explained += np.square(self.period_effects) @ self.rows.of_period.astype(float)
        kept = ~(np.diagonal(lower, axis1=1, axis2=2) <= _ABSORBED * explained)
        return (lower + np.tril(lower, -1).mT) * (kept[:, :, None] & kept[:, None, :])

    def product_sums(self, weights: np.ndarray, parts: Sequence["Within"] = ()) -> Sums:
        """Of the product of two sums of the columns, with (batch, 2, columns) weights.

        `parts` divide the rows. Within each, the second sum is then doubled, less that same sum
        under the part's own effects.
        """
        count, _, periods, units = self.values.shape
        sums = Sums(np.zeros((count, units)), np.zeros((count, periods)), np.zeros(count))
        for part in parts or [self]:
            unit, period = weights @ self.unit_effects, weights @ self.period_effects
            if parts:
                unit[:, 1:] += unit[:, 1:] - weights[:, 1:] @ part.unit_effects
                period[:, 1:] += period[:, 1:] - weights[:, 1:] @ part.period_effects
            operands = _operands(self.values, self.columns, part.rows)
            product_sums(
                *operands, weights, _in_lanes(unit), period, _in_lanes(sums.by_unit), *sums[1:]
            )
        return sums

    def combined(self, weights: np.ndarray) -> np.ndarray:
        """(periods, units): the first data set's weighted sum of the columns, NaN off the rows."""
        total = -weights @ self.unit_effects[0] - (weights @ self.period_effects[0])[:, None]
        for weight, (series, lag) in zip(weights, self.columns, strict=True):
            total += weight * np.roll(self.values[0, series], lag, axis=0)
        return np.where(self.rows.used, total, np.nan)

    def period_totals(self, count: int, weights: np.ndarray) -> np.ndarray:
        """(batch, periods, count): the first columns' sums over units, with weights that
        broadcast to (batch, periods, units)."""
        weights, span = weights * self.rows.used[None], self.rows.span
        totals = -weights @ self.unit_effects[:, :count].mT
        totals -= weights.sum(axis=-1, keepdims=True) * self.period_effects[:, :count].mT
        for place, (series, lag) in enumerate(self.columns[:count]):
            lagged = self.values[:, series, span.start - lag : span.stop - lag]
            totals[:, span, place] += np.vecdot(lagged, weights[:, span])
        return totals


def _operands(
    values: np.ndarray, columns: np.ndarray, rows: Rows
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    used = _in_lanes(rows.used.astype(float))
    return _in_lanes(values), columns, used, np.flatnonzero(rows.of_period)
