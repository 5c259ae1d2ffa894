"""The inner loops of the bootstraps, with eight draws in the lanes."""

import numpy as np

from irfsim.kernels.algebra.cholesky import factor, solve_factored
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, store, where_greater


@compiled
def fill_blocks(
    residuals: np.ndarray, starts: np.ndarray, means: np.ndarray, out: np.ndarray
) -> None:
    """Join the blocks that begin at `starts`, less the (block length, m) `means`."""
    length, (rows, m) = len(means), residuals.shape
    for group in range(len(out)):
        for step in range(length):
            for a in range(m):
                column, mean = residuals[step:, a], means[step, a]
                for block in range((rows - step + length - 1) // length):
                    t = np.uint64(block * length + step)
                    for lane in range(LANES):
                        out[group, t, a, lane] = column[starts[group, block, lane]] - mean


@compiled
def fill_wild(residuals: np.ndarray, grid: np.ndarray, picks: np.ndarray, out: np.ndarray) -> None:
    """Multiply each row by the entry of `grid` that the low bits of (groups, rows, LANES) pick."""
    mask = np.uint16(len(grid) - 1)
    for group in range(len(out)):
        for a in range(out.shape[2]):
            for t in range(out.shape[1]):
                residual = residuals[t, a]
                for lane in range(LANES):
                    out[group, t, a, lane] = residual * grid[picks[group, t, lane] & mask]


@compiled
def simulate_var(
    data: np.ndarray,
    intercept: np.ndarray,
    oldest_first: np.ndarray,
    starts: np.ndarray,
    innovations: np.ndarray,
    out: np.ndarray,
) -> None:
    """Run one VAR for every draw, from the rows of `data` that begin at `starts`.

    `oldest_first` is [A_p ... A_1]. A recursion waits on its own last value, so four groups
    advance together.
    """
    periods, m = data.shape
    lags, last = periods - innovations.shape[1], len(out) - 1
    for group in range(len(out)):
        for t in range(lags):
            for a in range(m):
                for lane in range(LANES):
                    out[group, t, a, lane] = data[starts[group, lane] + t, a]
    for g in range(0, len(out), 4):
        u, v, w = min(g + 1, last), min(g + 2, last), min(g + 3, last)
        for t in range(lags, periods):
            for a in range(m):
                one = load(innovations, (g, t - lags, a)) + intercept[a]
                two = load(innovations, (u, t - lags, a)) + intercept[a]
                three = load(innovations, (v, t - lags, a)) + intercept[a]
                four = load(innovations, (w, t - lags, a)) + intercept[a]
                # Counting past the last column of a period moves on to the next period.
                for j in range(lags * m):
                    slope = oldest_first[a, j]
                    one += load(out, (g, t - lags, j)) * slope
                    two += load(out, (u, t - lags, j)) * slope
                    three += load(out, (v, t - lags, j)) * slope
                    four += load(out, (w, t - lags, j)) * slope
                store(out, (g, t, a), one)
                store(out, (u, t, a), two)
                store(out, (v, t, a), three)
                store(out, (w, t, a), four)


@compiled
def count_blocks(starts: np.ndarray, length: int, first: int, counts: np.ndarray) -> None:
    """Add up how often each row from `first` on is drawn; the last block is cut to fit."""
    rows = counts.shape[1] - first
    for group in range(len(counts)):
        for step in range(length):
            later = counts[group, first + step :]
            for block in range((rows - step + length - 1) // length):
                for lane in range(LANES):
                    later[starts[group, block, lane], lane] += 1.0


@compiled
def _weighted_sums(
    columns: np.ndarray, size: int, counts: np.ndarray, y: np.ndarray, first: int, out: np.ndarray
) -> None:
    """out[j] = the sum of columns[j, first + t] counts[first + t] y[t], four columns at a time."""
    last, tail = size - 1, counts[first:]
    for j in range(0, size, 4):
        u, v, w = min(j + 1, last), min(j + 2, last), min(j + 3, last)
        one, two = columns[j, first:], columns[u, first:]
        three, four = columns[v, first:], columns[w, first:]
        a = b = c = d = splat(0.0)
        for t in range(len(y)):
            weight = load(tail, t) * y[t]
            a += weight * one[t]
            b += weight * two[t]
            c += weight * three[t]
            d += weight * four[t]
        store(out, j, a)
        store(out, u, b)
        store(out, v, c)
        store(out, w, d)


@compiled
def _add_rows(
    columns: np.ndarray, counts: np.ndarray, first: int, stop: int, sign: float, gram: np.ndarray
) -> None:
    for t in range(first, stop):
        for i in range(len(gram)):
            weighted = load(counts, t) * (sign * columns[i, t])
            for j in range(i + 1):
                store(gram, (i, j), load(gram, (i, j)) + weighted * columns[j, t])


@compiled
def weighted_projections(
    columns: np.ndarray,
    m: int,
    counts: np.ndarray,
    horizons: np.ndarray,
    orders: np.ndarray,
    outcomes: np.ndarray,
    shock: int,
    slopes: np.ndarray,
) -> None:
    """Regress w[t+h] on (1, w[t], ..., w[t-q+1]), with row t counted counts[group, t] times.

    `columns` is (1 + m max(q), periods), zero where a lag is missing. `slopes` receives the
    coefficients on w[t]: (groups, horizons, outcomes, m, LANES). The cross-products are formed
    once, and rows are added or removed as h and q change.
    """
    width, periods = columns.shape
    gram, lower = np.empty((width, width, LANES)), np.empty((width, width, LANES))
    vector = np.empty((width, LANES))
    for group in range(len(counts)):
        count = counts[group]
        first, stop = orders[0] - 1, periods - horizons[0]
        for i in range(width):
            _weighted_sums(columns, i + 1, count, columns[i, first:stop], first, gram[i])
        for place in range(len(horizons)):
            h, q = horizons[place], orders[place]
            _add_rows(columns, count, periods - h, stop, -1.0, gram)
            _add_rows(columns, count, first, q - 1, -1.0, gram)
            _add_rows(columns, count, q - 1, first, 1.0, gram)
            first, stop, size = q - 1, periods - h, 1 + q * m
            for i in range(size):
                for j in range(i + 1):
                    store(lower, (i, j), load(gram, (i, j)))
            factor(lower, size, size)
            flag = where_greater(load(lower, (1 + shock, 1 + shock)), 0.0, 0.0, np.nan)
            for r in range(len(outcomes)):
                outcome = columns[1 + outcomes[r], first + h :]
                _weighted_sums(columns, size, count, outcome, first, vector)
                solve_factored(lower, size, vector)
                for j in range(m):
                    store(slopes, (group, place, r, j), load(vector, 1 + j) + flag)
