"""Local projections: w[t+h] on (1, w[t-1], ..., w[t-lags]) and the first columns of w[t].

Each horizon uses all its rows, t = lags, ..., periods - 1 - h. The regressors' cross-products
are formed once and lose one row for each further horizon.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from irfsim.kernels.algebra.cholesky import factor, solve_factored
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, splat, store, unpack, where_greater
from irfsim.kernels.var.fit import fill_gram

Keep = Literal["nothing", "residuals", "scores"]


@dataclass(frozen=True)
class Projections:
    """The regressions at each horizon; NaN where the controls explain the shock exactly."""

    slopes: np.ndarray
    """(batch, horizons, outcomes, width): the coefficients on the first columns of w[t]."""
    leverage: np.ndarray
    """(batch, horizons): c' inv(X'X) c. For a single coefficient, one over the sum of squares of
    its regressor net of the others."""
    by_period: np.ndarray
    """(batch, horizons, outcomes, periods), zero outside a horizon's rows: the residuals, or the
    scores c' inv(X'X) x[t] u[t], whose sum behaves as the contrast's estimation error."""


def regressor_offsets(m: int, lags: int, width: int) -> np.ndarray:
    """Where the regressors after the intercept lie in a flattened series, relative to w[t]."""
    lagged = [column - lag * m for lag in range(1, lags + 1) for column in range(m)]
    return np.array([*lagged, *range(width)], dtype=np.int64)


@compiled
def _fitted(
    flat: np.ndarray, m: int, offsets: np.ndarray, vector: np.ndarray, first: int, out: np.ndarray
) -> None:
    """out[t] = x[t]' vector, from `first` to the end of `out`, four rows at a time."""
    last = len(out) - 1
    for t in range(first, last + 1, 4):
        u, v, w = min(t + 1, last), min(t + 2, last), min(t + 3, last)
        a = b = c = d = load(vector, 0)
        for j in range(len(offsets)):
            slope, offset = load(vector, j + 1), offsets[j]
            a += slope * load(flat, t * m + offset)
            b += slope * load(flat, u * m + offset)
            c += slope * load(flat, v * m + offset)
            d += slope * load(flat, w * m + offset)
        store(out, t, a)
        store(out, u, b)
        store(out, v, c)
        store(out, w, d)


@compiled
def _moments(
    flat: np.ndarray,
    m: int,
    offsets: np.ndarray,
    ahead: int,
    first: int,
    stop: int,
    out: np.ndarray,
) -> None:
    """out = the sum of x[t] flat[t m + ahead], four regressors at a time."""
    last = len(offsets) - 1
    for j in range(0, last + 1, 4):
        u, v, w = min(j + 1, last), min(j + 2, last), min(j + 3, last)
        one, two, three, four = offsets[j], offsets[u], offsets[v], offsets[w]
        total = a = b = c = d = splat(0.0)
        for t in range(first, stop):
            outcome = load(flat, t * m + ahead)
            total += outcome
            a += outcome * load(flat, t * m + one)
            b += outcome * load(flat, t * m + two)
            c += outcome * load(flat, t * m + three)
            d += outcome * load(flat, t * m + four)
        store(out, 0, total)
        store(out, j + 1, a)
        store(out, u + 1, b)
        store(out, v + 1, c)
        store(out, w + 1, d)


@compiled
def gather(
    flat: np.ndarray, start: int, offsets: np.ndarray, intercept: bool, row: np.ndarray
) -> None:
    """In lanes: row = the regressors of the period that begins at flat[start]."""
    store(row, 0, splat(intercept))
    for j in range(len(offsets)):
        store(row, j + 1, load(flat, start + offsets[j]))


@compiled
def _spread(values: np.ndarray, lane: int, first: int, out: np.ndarray) -> None:
    """Copy one lane from `first` on, with zeros on either side."""
    for t in range(first):
        out[t] = 0.0
    source, target = values[first:], out[first:]
    for t in range(len(source)):
        target[t] = source[t, lane]
    for t in range(len(values), len(out)):
        out[t] = 0.0


@compiled
def _project_groups(
    series: np.ndarray,
    lags: int,
    intercept: bool,
    offsets: np.ndarray,
    horizons: np.ndarray,
    outcomes: np.ndarray,
    contrast: np.ndarray,
    shock: int,
    keep: int,
    slopes: np.ndarray,
    leverage: np.ndarray,
    by_period: np.ndarray,
) -> None:
    periods, m = series.shape[1:3]
    size, width, full = len(offsets) + 1, contrast.shape[1], 1 + (lags + 1) * m
    gram, lower = np.empty((full, full, LANES)), np.empty((size, size, LANES))
    vector = np.empty((size, LANES))
    weights, errors = np.empty((periods, LANES)), np.empty((periods, LANES))
    for group in range(len(series)):
        flat = series[group].reshape(periods * m, LANES)
        fill_gram(series[group], lags, intercept, gram)
        stop = periods
        for place in range(len(horizons)):
            while stop > periods - horizons[place]:
                stop -= 1
                gather(flat, stop * m, offsets, intercept, vector)
                for i in range(size):
                    for j in range(i + 1):
                        store(gram, (i, j), load(gram, (i, j)) - load(vector, i) * load(vector, j))
            for i in range(size):
                store(vector, i, splat(0.0))
                for j in range(i + 1):
                    store(lower, (i, j), load(gram, (i, j)))
            factor(lower, size, size)
            row = size - width + shock
            flag, total = where_greater(load(lower, (row, row)), 0.0, 0.0, np.nan), splat(0.0)
            for j in range(width):
                store(vector, size - width + j, load(contrast, (group, j)))
            solve_factored(lower, size, vector)
            for j in range(width):
                total += load(contrast, (group, j)) * load(vector, size - width + j)
            store(leverage, (group, place), total + flag)
            if keep == 2:
                _fitted(flat, m, offsets, vector, lags, weights[:stop])
            for r in range(len(outcomes)):
                ahead = horizons[place] * m + outcomes[r]
                _moments(flat, m, offsets, ahead, lags, stop, vector)
                solve_factored(lower, size, vector)
                for j in range(width):
                    store(slopes, (group, place, r, j), load(vector, size - width + j) + flag)
                if keep == 0:
                    continue
                _fitted(flat, m, offsets, vector, lags, errors[:stop])
                for t in range(lags, stop):
                    value = load(flat, t * m + ahead) - load(errors, t)
                    store(errors, t, value * load(weights, t) if keep == 2 else value)
                for lane in range(min(LANES, len(by_period) - group * LANES)):
                    _spread(errors[:stop], lane, lags, by_period[group * LANES + lane, place, r])


def project(
    series: np.ndarray,
    lags: int,
    contrast: np.ndarray,
    horizons: Sequence[int],
    outcomes: Sequence[int],
    intercept: bool = True,
    keep: Keep = "nothing",
    shock: int = -1,
) -> Projections:
    """Project (groups, periods, m, LANES) series of about unit scale, at increasing horizons.

    The first `width` columns of w[t] are regressors, and `contrast`, (batch, width), is the
    combination c of their coefficients that is of interest. Collinear regressors are dropped,
    except column `shock` of w[t].
    """
    groups, periods, m, _ = series.shape
    count, width = contrast.shape
    if periods - horizons[-1] <= lags:
        raise ValueError("the last horizon has no rows")
    shape = (len(horizons), len(outcomes))
    slopes, leverage = np.empty((groups, *shape, width, LANES)), np.empty((groups, shape[0], LANES))
    by_period = np.empty((count, *shape, 0 if keep == "nothing" else periods))
    _project_groups(
        series,
        lags,
        intercept,
        regressor_offsets(m, lags, width),
        np.array(horizons, dtype=np.int64),
        np.array(outcomes, dtype=np.int64),
        pack(contrast),
        shock % width,
        get_args(Keep).index(keep),
        slopes,
        leverage,
        by_period,
    )
    return Projections(unpack(slopes, count), unpack(leverage, count), by_period)
