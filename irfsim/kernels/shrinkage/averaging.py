"""Hansen's (2016) averaging of the responses of AR and VAR models.

A candidate that keeps the regressors S of each equation a has the penalty
Σ_a g_a' inv(G) f_a - g_aS' inv(G_SS) f_aS, up to a constant factor. Here G = X'X, g is the
gradient of the largest model's response, f_a = Σ_t u_at x_t s_t, and s_t = Σ_a u_at x_t' inv(G) g_a
is the influence of period t on that response. Two facts make this cheap:

- With G = L L', the subtracted term is a partial sum in the coordinates inv(L) x, so that one
  pass over the regressors serves all nested models.
- g_a at horizon h is Σ_n Ψ[h - n][response, a] e_n, where e_n is the state of the response path
  at n. Only the states are transformed, not each equation's gradient at each horizon.
"""

from typing import NamedTuple

import numpy as np

from irfsim.kernels.algebra.cholesky import RANK_TOLERANCE
from irfsim.kernels.algebra.tiles import TILE, add_products, factor_tiled, solve_rows
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, empty_lanes, load, pack, splat, store, unpack, zero_lanes
from irfsim.kernels.shrinkage.simplex import simplex_weights
from irfsim.kernels.var.dynamics import iterate
from irfsim.kernels.var.lagged import fill_lagged_gram

_PERIODS = 12
"""How many periods are taken at a time."""


def average_vars(
    data: np.ndarray, max_lags: int, impact: np.ndarray, columns: list[int], horizon: int
) -> tuple[np.ndarray, np.ndarray]:
    """The candidates' responses and their weights, for (batch, periods, m) standardised data.

    Both are (batch, columns, horizon + 1, 2P), in the order AR(1..P), VAR(1..P).
    """
    count, periods, m = data.shape
    system, own = (_NestedVars(size, max_lags, horizon + 1) for size in (m, 1))
    work = _Work.of(m, max_lags, horizon + 1)
    parts = [
        _score_candidates(series, shock, columns, system, own, work)
        for series, shock in zip(pack(data), pack(impact), strict=True)
    ]
    candidates, kept = (unpack(np.stack(part), count) for part in zip(*parts, strict=True))
    rows = periods - max_lags
    penalties = (kept[..., -1:] - kept) * (rows / (rows - 1 - max_lags * m))
    return candidates, simplex_weights(candidates - candidates[..., -1:], penalties)


class _NestedVars:
    """In lanes: the VARs of every order up to P, in memory that each group uses in turn."""

    def __init__(self, m: int, orders: int, steps: int) -> None:
        k = 1 + orders * m
        self.lower = empty_lanes(k + m, k + m)
        self.slopes = empty_lanes(m, k - 1)
        """Those of the largest."""
        self.paths = empty_lanes(orders, steps, m)
        self.states = empty_lanes(steps, k)
        self._scratch = empty_lanes(k, k), empty_lanes(2 * m, k)

    def fit(self, series: np.ndarray, impact: np.ndarray) -> None:
        _fit_orders(series, impact, self.lower, *self._scratch, self.slopes, self.paths)


class _Work(NamedTuple):
    """In lanes: what is known of some periods t."""

    white: np.ndarray
    """[t]: inv(L) x[t], then the residuals."""
    leverage: np.ndarray
    """[j, n, t]: what lag j + 1 adds to x_S' inv(G_SS) e_nS."""
    total: np.ndarray
    """[n, t]: the sum over lags."""
    surprise: np.ndarray
    """[h, t]: the residuals' effect on a response at horizon h."""
    influence: np.ndarray
    """[h, t]: s_t"""
    weights: np.ndarray
    """[h, (n, t)], for a few horizons: influence[h, t] surprise[h - n, t]"""
    own: np.ndarray
    """[(a, lag), t]: u_at times the regressors of an autoregression in series a."""

    @classmethod
    def of(cls, m: int, orders: int, steps: int) -> "_Work":
        return cls(
            zero_lanes(_PERIODS, 1 + (orders + 1) * m),
            zero_lanes(orders, steps, _PERIODS),
            zero_lanes(steps, _PERIODS),
            zero_lanes(steps, _PERIODS),
            zero_lanes(steps, _PERIODS),
            zero_lanes(TILE, steps * _PERIODS),
            zero_lanes(m * (1 + orders), _PERIODS),
        )


def _score_candidates(
    series: np.ndarray,
    impact: np.ndarray,
    columns: list[int],
    system: _NestedVars,
    own: _NestedVars,
    work: _Work,
) -> tuple[np.ndarray, np.ndarray]:
    """In lanes: the responses and the subtracted terms, (columns, steps, 2P)."""
    (orders, steps, m, _), width = system.paths.shape, len(columns)
    system.fit(series, impact)
    wold = np.zeros((m, steps, m, LANES))
    for a in range(m):
        wold[a, 0, a] = 1.0
        iterate(system.slopes, wold[a], 1)
    wold = np.ascontiguousarray(wold[:, :, columns].transpose(2, 0, 1, 3))
    _fill_states(system.lower, system.paths[-1], 0, m, system.states)

    gains, scores = zero_lanes(width, steps, orders), zero_lanes(width, steps, m * (1 + orders))
    _sum_over_periods(series, system.lower, system.states, wold, work, gains, scores)
    candidates, kept = np.zeros((2, width, steps, 2 * orders, LANES))
    np.cumsum(gains, axis=2, out=kept[:, :, orders:])
    candidates[:, :, orders:] = system.paths[:, :, columns].transpose(2, 1, 0, 3)
    for a in range(m):
        own.fit(series[:, a : a + 1].copy(), impact[a : a + 1])
        if a in columns:
            candidates[columns.index(a), :, :orders] = own.paths[:, :, 0].transpose(1, 0, 2)
        _fill_states(own.lower, system.paths[-1], a, 1, own.states)
        _add_own_terms(own.lower, own.states, wold, scores, a, np.empty_like(own.states), kept)
    return candidates, kept


@compiled
def _fit_orders(
    series: np.ndarray,
    impact: np.ndarray,
    lower: np.ndarray,
    reversed_lower: np.ndarray,
    solutions: np.ndarray,
    slopes: np.ndarray,
    paths: np.ndarray,
) -> None:
    """With its rows and columns in reverse, L' is lower triangular, as `solve_rows` needs."""
    orders, steps, m = paths.shape[:3]
    k = 1 + orders * m
    fill_lagged_gram(series, orders, orders, len(series), lower)
    factor_tiled(lower, k, k + m, RANK_TOLERANCE)
    for i in range(k):
        for j in range(i + 1):
            store(reversed_lower, (k - 1 - j, k - 1 - i), load(lower, (i, j)))
    for first in range(0, orders, 2):
        pair = min(2, orders - first)
        size = 1 + (first + pair) * m
        for row in range(pair * m):
            held = 1 + (first + 1 + row // m) * m
            for j in range(size):
                right = load(lower, (k + row % m, j)) if j < held else splat(0.0)
                store(solutions, (row, k - 1 - j), right)
        solve_rows(reversed_lower, (k - size, k - 1), solutions, (0, pair * m))
        for order in range(first, first + pair):
            width = (order + 1) * m
            own = slopes.reshape(-1)[: m * width * LANES].reshape(m, width, LANES)
            for a in range(m):
                for j in range(width):
                    store(own, (a, j), load(solutions, ((order - first) * m + a, k - 2 - j)))
                for h in range(steps):
                    store(paths, (order, h, a), splat(0.0) if h else load(impact, a))
            iterate(own, paths[order], 1)


@compiled
def _fill_states(
    lower: np.ndarray, path: np.ndarray, first: int, m: int, states: np.ndarray
) -> None:
    """states[n] = inv(L) (0, path[n - 1], ..., path[n - P]), for m series from `first`."""
    steps, k = states.shape[:2]
    for n in range(steps):
        store(states, (n, 0), splat(0.0))
        for lag in range(1, 1 + (k - 1) // m):
            for a in range(m):
                value = load(path, (n - lag, first + a)) if lag <= n else splat(0.0)
                store(states, (n, 1 + (lag - 1) * m + a), value)
    solve_rows(lower, (1, k), states, (1, steps))


@compiled
def _whiten(series: np.ndarray, lower: np.ndarray, first: int, count: int, work: _Work) -> None:
    """Fill `white` and `own` for `count` periods from `first`; the others are zero."""
    white, own, m = work.white, work.own, series.shape[1]
    k, orders = len(lower) - m, len(own) // m - 1
    for t in range(count):
        store(white, (t, 0), splat(1.0))
        for lag in range(orders + 1):
            column = 1 + (lag - 1) * m if lag else k
            for a in range(m):
                store(white, (t, column + a), load(series, (first + t - lag, a)))
    for t in range(count, _PERIODS):
        for j in range(k + m):
            store(white, (t, j), splat(0.0))
    solve_rows(lower, (0, k), white, (0, count))
    add_products(white, white, lower, (0, count), (k, k + m), (0, k), 0, -1.0)
    for a in range(m):
        for t in range(count):
            error, row = load(white, (t, k + a)), a * (1 + orders)
            store(own, (row, t), error)
            for lag in range(1, orders + 1):
                store(own, (row + lag, t), error * load(series, (first + t - lag, a)))


@compiled
def _sum_over_periods(
    series: np.ndarray,
    lower: np.ndarray,
    states: np.ndarray,
    wold: np.ndarray,
    work: _Work,
    gains: np.ndarray,
    scores: np.ndarray,
) -> None:
    """Add to `gains` what each lag adds to a VAR's term, and to `scores` f_a for the own lags."""
    white, leverage, total, surprise, influence, weights, own = work
    periods, m = series.shape[:2]
    (steps, k), orders = states.shape[:2], len(leverage)
    by_order = leverage.reshape(orders, steps * _PERIODS, LANES)
    for first in range(orders, periods, _PERIODS):
        count = min(_PERIODS, periods - first)
        _whiten(series, lower, first, count, work)
        for order in range(orders):
            lag = 1 + order * m, 1 + (order + 1) * m
            add_products(leverage[order], states, white, (1, steps), (0, _PERIODS), lag, 0, 0.0)
        for n in range(1, steps):
            for t in range(_PERIODS):
                summed = splat(0.0)
                for order in range(orders):
                    summed += load(leverage, (order, n, t))
                store(total, (n, t), summed)
        for row in range(len(wold)):
            for h in range(steps):
                for t in range(_PERIODS):
                    effect = summed = splat(0.0)
                    for a in range(m):
                        effect += load(wold, (row, a, h)) * load(white, (t, k + a))
                    store(surprise, (h, t), effect)
                    for n in range(1, h + 1):
                        summed += load(surprise, (h - n, t)) * load(total, (n, t))
                    store(influence, (h, t), summed)
            for low in range(1, steps, TILE):
                high = min(low + TILE, steps)
                for h in range(low, high):
                    for n in range(1, high):
                        for t in range(_PERIODS):
                            effect = load(surprise, (h - n, t)) if n <= h else splat(0.0)
                            weight = load(influence, (h, t)) * effect
                            store(weights, (h - low, n * _PERIODS + t), weight)
                terms, out = (_PERIODS, high * _PERIODS), gains[row, low:]
                add_products(out, weights, by_order, (0, high - low), (0, orders), terms, 0, 1.0)
            add_products(scores[row], influence, own, (1, steps), (0, len(own)), (0, count), 0, 1.0)


@compiled
def _add_own_terms(
    lower: np.ndarray,
    states: np.ndarray,
    wold: np.ndarray,
    scores: np.ndarray,
    a: int,
    white: np.ndarray,
    kept: np.ndarray,
) -> None:
    """Add equation a's part of the AR candidates' terms to kept[:, :, :P]."""
    steps, k = states.shape[:2]
    for row in range(len(kept)):
        for h in range(1, steps):
            for j in range(k):
                store(white, (h, j), load(scores, (row, h, a * k + j)))
        solve_rows(lower, (0, k), white, (1, steps))
        for h in range(1, steps):
            total = splat(0.0)
            for lag in range(1, k):
                gradient = splat(0.0)
                for n in range(1, h + 1):
                    gradient += load(wold, (row, a, h - n)) * load(states, (n, lag))
                total += gradient * load(white, (h, lag))
                store(kept, (row, h, lag - 1), load(kept, (row, h, lag - 1)) + total)
