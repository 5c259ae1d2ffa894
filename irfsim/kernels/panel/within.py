"""Sums over a panel's rows, with eight units in the lanes.

`values` is (batch, columns, periods, groups, LANES), and `used` (periods, groups, LANES) is one
for the regression's rows and zero elsewhere. A column less its unit and period effects is formed
as it is needed, and never stored.
"""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, store


@compiled
def margins(
    values: np.ndarray,
    columns: np.ndarray,
    used: np.ndarray,
    by_unit: np.ndarray,
    by_period: np.ndarray,
) -> None:
    """Add to (batch, columns, groups, LANES), and fill (batch, columns, periods, LANES)."""
    for item in range(len(values)):
        for place in range(len(columns)):
            column, units = values[item, columns[place]], by_unit[item, place]
            for t in range(len(used)):
                total = splat(0.0)
                for group in range(used.shape[1]):
                    value = load(column, (t, group)) * load(used, (t, group))
                    store(units, group, load(units, group) + value)
                    total += value
                store(by_period, (item, place, t), total)


@compiled
def cross_products(
    values: np.ndarray,
    columns: np.ndarray,
    used: np.ndarray,
    unit_effects: np.ndarray,
    period_effects: np.ndarray,
    out: np.ndarray,
) -> None:
    """Add to the lower triangles of (batch, columns, columns, LANES)."""
    count, groups = len(columns), used.shape[1]
    within = np.empty((count, groups, LANES))
    for item in range(len(values)):
        for t in range(len(used)):
            for j in range(count):
                column, effect = columns[j], period_effects[item, j, t]
                for group in range(groups):
                    value = load(values, (item, column, t, group))
                    value -= load(unit_effects, (item, j, group)) + effect
                    store(within, (j, group), value * load(used, (t, group)))
                for k in range(j + 1):
                    total = splat(0.0)
                    for group in range(groups):
                        total += load(within, (j, group)) * load(within, (k, group))
                    store(out, (item, j, k), load(out, (item, j, k)) + total)


@compiled
def combine(
    values: np.ndarray,
    columns: np.ndarray,
    used: np.ndarray,
    weights: np.ndarray,
    unit_effects: np.ndarray,
    period_effects: np.ndarray,
    out: np.ndarray,
) -> None:
    """Fill (batch, periods, groups, LANES) with a weighted sum of columns, less its effects."""
    for item in range(len(values)):
        for t in range(len(used)):
            for group in range(used.shape[1]):
                total = -period_effects[item, t] - load(unit_effects, (item, group))
                for j in range(len(columns)):
                    total += weights[item, j] * load(values, (item, columns[j], t, group))
                store(out, (item, t, group), total * load(used, (t, group)))
