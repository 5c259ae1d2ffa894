"""Sums over a panel's rows, with eight units in the lanes.

`values` is (batch, series, periods, groups, LANES). A row of `columns` names a series and its lag,
which is negative for a lead. `used`, (periods, groups, LANES), is one for the regression's rows and
zero elsewhere, and `periods` lists the periods that have any. A column less its unit and period
effects is formed as it is needed, and never stored.
"""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, store


@compiled
def margins(
    values: np.ndarray,
    columns: np.ndarray,
    used: np.ndarray,
    periods: np.ndarray,
    by_unit: np.ndarray,
    by_period: np.ndarray,
) -> None:
    """Add to (batch, columns, groups, LANES) and (batch, columns, periods)."""
    lanes = np.empty((1, LANES))
    for item in range(len(values)):
        for j in range(len(columns)):
            series, lag, units = values[item, columns[j, 0]], columns[j, 1], by_unit[item, j]
            for t in periods:
                total = splat(0.0)
                for group in range(used.shape[1]):
                    value = load(series, (t - lag, group)) * load(used, (t, group))
                    store(units, group, load(units, group) + value)
                    total += value
                if by_period.shape[2]:
                    store(lanes, 0, total)
                    by_period[item, j, t] = _lane_sum(lanes, 0)


@compiled
def _lane_sum(lanes: np.ndarray, row: int) -> float:
    total = 0.0
    for lane in range(LANES):
        total += lanes[row, lane]
    return total


@compiled
def cross_products(
    values: np.ndarray,
    columns: np.ndarray,
    used: np.ndarray,
    periods: np.ndarray,
    unit_effects: np.ndarray,
    period_effects: np.ndarray,
    out: np.ndarray,
) -> None:
    """Fill the lower triangles of (batch, columns, columns)."""
    count, groups = len(columns), used.shape[1]
    # A block of periods stays in the first cache, and serves two by two columns at a time.
    block, even = max(1, 48 // groups), count + count % 2
    within, totals = np.zeros((even, block * groups, LANES)), np.empty((even * even, LANES))
    for item in range(len(values)):
        totals[:] = 0.0
        for start in range(0, len(periods), block):
            rows = min(block, len(periods) - start)
            for j in range(count):
                series, lag, units = (
                    values[item, columns[j, 0]],
                    columns[j, 1],
                    unit_effects[item, j],
                )
                for row in range(rows):
                    t = periods[start + row]
                    effect = period_effects[item, j, t]
                    for group in range(groups):
                        value = load(series, (t - lag, group)) - load(units, group) - effect
                        store(within, (j, row * groups + group), value * load(used, (t, group)))
            for j in range(0, even, 2):
                for k in range(0, j + 1, 2):
                    upper, lower = j * even + k, (j + 1) * even + k
                    a, b = load(totals, upper), load(totals, upper + 1)
                    c, d = load(totals, lower), load(totals, lower + 1)
                    for place in range(rows * groups):
                        one, two = load(within, (j, place)), load(within, (j + 1, place))
                        three, four = load(within, (k, place)), load(within, (k + 1, place))
                        a += one * three
                        b += one * four
                        c += two * three
                        d += two * four
                    store(totals, upper, a)
                    store(totals, upper + 1, b)
                    store(totals, lower, c)
                    store(totals, lower + 1, d)
        for j in range(count):
            for k in range(j + 1):
                out[item, j, k] = _lane_sum(totals, j * even + k)


@compiled
def product_sums(
    values: np.ndarray,
    columns: np.ndarray,
    used: np.ndarray,
    periods: np.ndarray,
    weights: np.ndarray,
    unit_effects: np.ndarray,
    period_effects: np.ndarray,
    by_unit: np.ndarray,
    by_period: np.ndarray,
    squares: np.ndarray,
) -> None:
    """Add up the products of two weighted sums of columns, each less its effects.

    `weights` is (batch, 2, columns). The products' sums go to (batch, groups, LANES) and
    (batch, periods), and their sum of squares to (batch,).
    """
    groups = used.shape[1]
    pair, lanes = np.empty((2, groups, LANES)), np.empty((1, LANES))
    for item in range(len(values)):
        square = splat(0.0)
        for t in periods:
            for side in range(2):
                effect = -period_effects[item, side, t]
                for group in range(groups):
                    store(pair, (side, group), effect - load(unit_effects, (item, side, group)))
            for j in range(len(columns)):
                series, at = columns[j, 0], t - columns[j, 1]
                first, second = weights[item, 0, j], weights[item, 1, j]
                for group in range(groups):
                    value = load(values, (item, series, at, group))
                    store(pair, (0, group), load(pair, (0, group)) + first * value)
                    store(pair, (1, group), load(pair, (1, group)) + second * value)
            total = splat(0.0)
            for group in range(groups):
                product = load(pair, (0, group)) * load(pair, (1, group)) * load(used, (t, group))
                store(by_unit, (item, group), load(by_unit, (item, group)) + product)
                total += product
                square += product * product
            store(lanes, 0, total)
            by_period[item, t] += _lane_sum(lanes, 0)
        store(lanes, 0, square)
        squares[item] += _lane_sum(lanes, 0)
