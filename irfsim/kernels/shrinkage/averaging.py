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

import numpy as np

from irfsim.kernels.algebra.cholesky import back_substitute, factor, forward_substitute
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, splat, store, unpack, where_greater
from irfsim.kernels.shrinkage.simplex import simplex_weights
from irfsim.kernels.var.dynamics import iterate
from irfsim.kernels.var.lagged import fill_lagged_gram

_TILE = 4
"""Periods are taken four at a time, which keeps the multiply-add units busy."""


def average_vars(
    data: np.ndarray, max_lags: int, impact: np.ndarray, columns: list[int], horizon: int
) -> tuple[np.ndarray, np.ndarray]:
    """The candidates' responses and their weights, for (batch, periods, m) standardised data.

    Both are (batch, columns, horizon + 1, 2P), in the order AR(1..P), VAR(1..P).
    """
    count, periods, m = data.shape
    parts = [
        _score_candidates(series, max_lags, shock, columns, horizon + 1)
        for series, shock in zip(pack(data), pack(impact), strict=True)
    ]
    candidates, kept = (unpack(np.stack(part), count) for part in zip(*parts, strict=True))
    rows = periods - max_lags
    penalties = (kept[..., -1:] - kept) * (rows / (rows - 1 - max_lags * m))
    return candidates, simplex_weights(candidates - candidates[..., -1:], penalties)


def _score_candidates(
    series: np.ndarray, orders: int, impact: np.ndarray, columns: list[int], steps: int
) -> tuple[np.ndarray, np.ndarray]:
    """In lanes: the responses and the subtracted terms, (columns, steps, 2P)."""
    m, width = series.shape[1], len(columns)
    lower, slopes, paths = _fit_nested(series, orders, impact, steps)
    wold = np.zeros((m, steps, m, LANES))
    for a in range(m):
        wold[a, 0, a] = 1.0
        iterate(slopes, wold[a], 1)
    wold = np.ascontiguousarray(wold[:, :, columns].transpose(2, 0, 1, 3))
    states = np.zeros((steps, 1 + orders * m, LANES))
    _fill_states(lower, paths[-1], states)

    kept = np.zeros((width, steps, 2 * orders, LANES))
    scores = np.zeros((m, width, steps, 1 + orders, LANES))
    _sum_over_periods(series, lower, states, wold, kept, scores)
    candidates = np.empty_like(kept)
    candidates[:, :, orders:] = paths[:, :, columns].transpose(2, 1, 0, 3)
    for a in range(m):
        own_lower, _, own_paths = _fit_nested(series[:, a : a + 1].copy(), orders, impact[a], steps)
        if a in columns:
            candidates[columns.index(a), :, :orders] = own_paths[:, :, 0].transpose(1, 0, 2)
        states = np.zeros((steps, 1 + orders, LANES))
        _fill_states(own_lower, paths[-1, :, a : a + 1].copy(), states)
        _add_own_terms(own_lower, states, wold[:, a].copy(), scores[a], kept)
    return candidates, kept


def _fit_nested(
    series: np.ndarray, orders: int, impact: np.ndarray, steps: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """In lanes: L, the largest VAR's slopes, and the (P, steps, m) paths of every order."""
    m = series.shape[1]
    k = 1 + orders * m
    lower, slopes = np.empty((k + m, k + m, LANES)), np.zeros((m, k - 1, LANES))
    paths = np.zeros((orders, steps, m, LANES))
    paths[:, 0] = impact
    fill_lagged_gram(series, orders, orders, len(series), lower)
    factor(lower, k, k + m)
    _iterate_orders(lower, np.empty((k, LANES)), slopes, paths)
    return lower, slopes, paths


@compiled
def _iterate_orders(
    lower: np.ndarray, solution: np.ndarray, slopes: np.ndarray, paths: np.ndarray
) -> None:
    m = len(slopes)
    for order in range(len(paths)):
        for a in range(m):
            back_substitute(lower, 1 + (order + 1) * m, len(solution) + a, solution)
            for j in range((order + 1) * m):
                store(slopes, (a, j), load(solution, 1 + j))
        iterate(slopes, paths[order], 1)


@compiled
def _fill_states(lower: np.ndarray, path: np.ndarray, states: np.ndarray) -> None:
    """states[n] = inv(L) (0, path[n - 1], ..., path[n - P]), given zeros."""
    m, k = path.shape[1], states.shape[1]
    for n in range(1, len(states)):
        for j in range(min(n * m, k - 1)):
            store(states, (n, 1 + j), load(path, (n - 1 - j // m, j % m)))
        forward_substitute(lower, k, states[n])


@compiled
def _whiten(series: np.ndarray, lower: np.ndarray, first: int, white: np.ndarray) -> None:
    """For four periods from `first`: inv(L) x[t], then the residuals. Zero past the sample."""
    m = series.shape[1]
    k = len(lower) - m
    for i in range(k + m):
        lag, column = (0, i - k) if i >= k else (1 + (i - 1) // m, (i - 1) % m)
        for r in range(_TILE):
            value = splat(0.0)
            if first + r < len(series):
                value = load(series, (first + r - lag, column)) if i else splat(1.0)
            store(white, (i, r), value)
        a, b, c, d = (
            load(white, (i, 0)),
            load(white, (i, 1)),
            load(white, (i, 2)),
            load(white, (i, 3)),
        )
        for j in range(min(i, k)):
            entry = load(lower, (i, j))
            a -= entry * load(white, (j, 0))
            b -= entry * load(white, (j, 1))
            c -= entry * load(white, (j, 2))
            d -= entry * load(white, (j, 3))
        pivot = load(lower, (i, i)) if i < k else splat(1.0)
        scale = where_greater(pivot, 0.0, 1.0 / pivot, 0.0)
        store(white, (i, 0), a * scale)
        store(white, (i, 1), b * scale)
        store(white, (i, 2), c * scale)
        store(white, (i, 3), d * scale)


@compiled
def _accumulate_leverage(white: np.ndarray, states: np.ndarray, leverage: np.ndarray) -> None:
    """leverage[j, n] = x_S' inv(G_SS) e_nS in four periods, for the VAR of order j + 1."""
    m = (states.shape[1] - 1) // len(leverage)
    for n in range(1, len(states)):
        a = b = c = d = splat(0.0)
        for order in range(len(leverage)):
            for j in range(1 + order * m, 1 + (order + 1) * m):
                entry = load(states, (n, j))
                a += entry * load(white, (j, 0))
                b += entry * load(white, (j, 1))
                c += entry * load(white, (j, 2))
                d += entry * load(white, (j, 3))
            store(leverage, (order, n, 0), a)
            store(leverage, (order, n, 1), b)
            store(leverage, (order, n, 2), c)
            store(leverage, (order, n, 3), d)


@compiled
def _sum_over_periods(
    series: np.ndarray,
    lower: np.ndarray,
    states: np.ndarray,
    wold: np.ndarray,
    kept: np.ndarray,
    scores: np.ndarray,
) -> None:
    """Add the VARs' terms to kept[:, :, P:], and f_a for the own lags to scores[a]."""
    periods, m = series.shape[:2]
    steps, k = states.shape[:2]
    orders = (k - 1) // m
    white, leverage = np.empty((k + m, _TILE, LANES)), np.empty((orders, steps, _TILE, LANES))
    surprise, influence = np.empty((steps, _TILE, LANES)), np.empty((steps, _TILE, LANES))
    for first in range(orders, periods, _TILE):
        _whiten(series, lower, first, white)
        _accumulate_leverage(white, states, leverage)
        for row in range(len(wold)):
            for h in range(steps):
                for r in range(_TILE):
                    total = splat(0.0)
                    for j in range(m):
                        total += load(wold, (row, j, h)) * load(white, (k + j, r))
                    store(surprise, (h, r), total)
            for order in range(orders - 1, -1, -1):
                for h in range(1, steps):
                    a = b = c = d = splat(0.0)
                    for n in range(1, h + 1):
                        a += load(surprise, (h - n, 0)) * load(leverage, (order, n, 0))
                        b += load(surprise, (h - n, 1)) * load(leverage, (order, n, 1))
                        c += load(surprise, (h - n, 2)) * load(leverage, (order, n, 2))
                        d += load(surprise, (h - n, 3)) * load(leverage, (order, n, 3))
                    if order == orders - 1:
                        store(influence, (h, 0), a)
                        store(influence, (h, 1), b)
                        store(influence, (h, 2), c)
                        store(influence, (h, 3), d)
                    a = a * load(influence, (h, 0)) + b * load(influence, (h, 1))
                    c = c * load(influence, (h, 2)) + d * load(influence, (h, 3))
                    place = row, h, orders + order
                    store(kept, place, load(kept, place) + (a + c))
            _add_own_scores(series, first, white[k:], influence, row, scores)


@compiled
def _add_own_scores(
    series: np.ndarray,
    first: int,
    errors: np.ndarray,
    influence: np.ndarray,
    row: int,
    scores: np.ndarray,
) -> None:
    last = len(series) - 1
    second, third, fourth = min(first + 1, last), min(first + 2, last), min(first + 3, last)
    for j in range(series.shape[1]):
        for h in range(1, len(influence)):
            a = load(errors, (j, 0)) * load(influence, (h, 0))
            b = load(errors, (j, 1)) * load(influence, (h, 1))
            c = load(errors, (j, 2)) * load(influence, (h, 2))
            d = load(errors, (j, 3)) * load(influence, (h, 3))
            store(scores, (j, row, h, 0), load(scores, (j, row, h, 0)) + (a + b + c + d))
            for lag in range(1, scores.shape[3]):
                total = load(scores, (j, row, h, lag))
                total += a * load(series, (first - lag, j))
                total += b * load(series, (second - lag, j))
                total += c * load(series, (third - lag, j))
                total += d * load(series, (fourth - lag, j))
                store(scores, (j, row, h, lag), total)


@compiled
def _add_own_terms(
    lower: np.ndarray, states: np.ndarray, wold: np.ndarray, scores: np.ndarray, kept: np.ndarray
) -> None:
    """Add one equation's part of the AR candidates' terms to kept[:, :, :P]."""
    steps, k = states.shape[:2]
    for row in range(len(kept)):
        for h in range(1, steps):
            forward_substitute(lower, k, scores[row, h])
            total = splat(0.0)
            for lag in range(1, k):
                gradient = splat(0.0)
                for n in range(1, h + 1):
                    gradient += load(wold, (row, h - n)) * load(states, (n, lag))
                total += gradient * load(scores, (row, h, lag))
                store(kept, (row, h, lag - 1), load(kept, (row, h, lag - 1)) + total)
