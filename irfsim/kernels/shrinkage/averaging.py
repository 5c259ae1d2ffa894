"""Hansen's (2016) averaging of the responses of AR and VAR models."""

from dataclasses import dataclass

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lagged import lag_matrix, lagged_gram
from irfsim.kernels.lanes import LANES, load, pack, splat, store, unpack, where_greater
from irfsim.kernels.shrinkage.inverse import inverse_factor
from irfsim.kernels.var import moving_average, response_paths


@dataclass(frozen=True)
class Average:
    """The candidates are AR(1), ..., AR(P), VAR(1), ..., VAR(P)."""

    candidates: np.ndarray
    """(batch, columns, horizon + 1, 2P): their responses."""
    weights: np.ndarray
    """Of the same shape."""
    singular: np.ndarray


@dataclass(frozen=True)
class _NestedVars:
    """VARs of every order up to P, on the sample of the largest."""

    inverse: np.ndarray
    """(batch, k, k): inv(L), where L L' holds the cross-products of the largest's regressors."""
    coefficients: np.ndarray
    """(batch, P, m, k), with zeros for the lags that an order leaves out."""
    singular: np.ndarray


def _fit_nested(gram: np.ndarray, m: int) -> _NestedVars:
    count, k = len(gram), gram.shape[1] - m
    inverse, singular = inverse_factor(gram[:, :k, :k])
    projections = inverse @ gram[:, :k, k:]
    by_lag = projections[:, 1:].reshape(count, -1, m, m)
    coefficients = np.swapaxes(by_lag, 2, 3) @ inverse[:, 1:].reshape(count, -1, m, k)
    coefficients[:, 0, :, 0] += projections[:, 0] * inverse[:, 0, :1]
    for order in range(1, coefficients.shape[1]):
        coefficients[:, order] += coefficients[:, order - 1]
    return _NestedVars(inverse, coefficients, singular)


def _paths(fits: _NestedVars, impact: np.ndarray, horizon: int) -> np.ndarray:
    """(batch, P, horizon + 1, m)"""
    count, orders, m, k = fits.coefficients.shape
    slopes = fits.coefficients.reshape(count * orders, m, k)[:, :, 1:]
    paths = response_paths(slopes, np.repeat(impact, orders, axis=0), horizon)
    return paths.reshape(count, orders, horizon + 1, m)


def average_vars(
    data: np.ndarray, max_lags: int, impact: np.ndarray, columns: list[int], horizon: int
) -> Average:
    """Weights for the responses of `columns` of standardised (batch, periods, m) data.

    The penalty of a candidate that keeps the regressors S of each equation a is, up to a constant,
    the sum over a of g_a' inv(G) f_a - g_aS' inv(G_SS) f_aS. Here G = X'X, g is the gradient of the
    largest model's response and f = Ω (I ⊗ inv(G)) g. With inv(L) applied to g and f, the second
    term is a partial sum for all nested S.
    """
    count, periods, m = data.shape
    k, rows, steps = 1 + max_lags * m, periods - max_lags, horizon + 1
    gram = lagged_gram(data, max_lags)
    own = np.array([[0, *range(1 + a, k + m, m)] for a in range(m)])
    own_gram = gram[:, own[:, :, None], own[:, None, :]].reshape(count * m, *[max_lags + 2] * 2)
    joint, separate = _fit_nested(gram, m), _fit_nested(own_gram, 1)
    var_paths = _paths(joint, impact, horizon)
    ar_paths = _paths(separate, impact.reshape(-1, 1), horizon).reshape(count, m, max_lags, steps)
    both = np.concatenate([ar_paths, np.moveaxis(var_paths, 3, 1)], axis=2)
    candidates = np.ascontiguousarray(np.swapaxes(both[:, columns], 2, 3))

    largest = joint.coefficients[:, -1]
    regressors = lag_matrix(data, max_lags)
    errors = np.swapaxes(data[:, max_lags:], 1, 2) - largest @ np.swapaxes(regressors, 1, 2)
    # Every gradient is a combination of the states (0, path[n-1], ..., path[n-P]), n <= horizon,
    # so the large products are taken with these few vectors.
    states = lag_matrix(np.pad(var_paths[:, -1], ((0, 0), (max_lags, 0), (0, 0))), max_lags)
    states[:, :, 0] = 0.0
    whitened = states @ np.swapaxes(joint.inverse, 1, 2)
    leverage = whitened @ joint.inverse @ np.swapaxes(regressors, 1, 2)
    wold = np.pad(moving_average(largest[:, :, 1:], horizon), ((0, 0), (0, 1), (0, 0), (0, 0)))
    gaps = np.maximum(np.subtract.outer(range(steps), range(steps)), -1)
    own_inverse = np.swapaxes(separate.inverse, 1, 2).reshape(count, m, max_lags + 1, -1)
    own_states = np.ascontiguousarray(np.swapaxes(states[:, :, own[:, :-1]], 1, 2)) @ own_inverse

    penalties = np.empty_like(candidates)
    for position, column in enumerate(columns):
        mixing = np.ascontiguousarray(np.moveaxis(wold[:, :, column][:, gaps], 3, 1))
        for i in range(count):
            stacked = mixing[i].reshape(m * steps, steps)
            influence = np.einsum("at,aht->ht", errors[i], mixing[i] @ leverage[i])
            scores = (errors[i][:, None] * influence).reshape(m * steps, rows) @ regressors[i]
            own_scores = np.stack(
                [scores.reshape(m, steps, k)[a][:, own[a, :-1]] for a in range(m)]
            )
            own_terms = (mixing[i] @ own_states[i] * (own_scores @ own_inverse[i])).sum(axis=0)
            terms = (stacked @ whitened[i]) * _times_transpose(scores, joint.inverse[i])
            kept = np.cumsum(terms.reshape(m, steps, k).sum(axis=0), axis=1)
            both = np.concatenate([np.cumsum(own_terms, axis=1)[:, 1:], kept[:, m::m]], axis=1)
            penalties[i, position] = (kept[:, -1:] - both) * (rows / (rows - k))
    weights = simplex_weights(candidates - candidates[..., -1:], penalties)
    return Average(candidates, weights, joint.singular)


def _times_transpose(matrix: np.ndarray, lower: np.ndarray) -> np.ndarray:
    """matrix @ lower.T, in half the operations; `matrix` is overwritten."""
    from scipy.linalg.blas import dtrmm

    return dtrmm(1.0, lower.T, matrix.T, trans_a=1, overwrite_b=1).T


def simplex_weights(gaps: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    """Minimise (w'gaps)^2 - 2 w'penalties over the simplex, along the last axis.

    The quadratic term has rank one, so some optimum mixes at most two candidates.
    """
    size = gaps.shape[-1]
    flat = gaps.reshape(-1, size)
    packed = pack(flat)
    best = np.empty((len(packed), 3, LANES))
    _search_pairs(packed, pack(penalties.reshape(-1, size)), best)
    first, second, share = unpack(best, len(flat)).T[:, :, None]
    weights = share * (np.arange(size) == first) + (1 - share) * (np.arange(size) == second)
    return weights.reshape(gaps.shape)


@compiled
def _search_pairs(gaps: np.ndarray, penalties: np.ndarray, best: np.ndarray) -> None:
    """In lanes: the best pair and the weight on its first member, which is NaN if none exists."""
    for group in range(len(gaps)):
        least, first, second, share = splat(np.inf), splat(0.0), splat(0.0), splat(np.nan)
        for j in range(gaps.shape[1]):
            gap, penalty = load(gaps, (group, j)), load(penalties, (group, j))
            for i in range(j):
                distance = load(gaps, (group, i)) - gap
                gain = load(penalties, (group, i)) - penalty
                weight = (gain - gap * distance) / (distance * distance)
                weight = where_greater(weight, 1.0, 1.0, where_greater(weight, 0.0, weight, 0.0))
                mixed = gap + weight * distance
                loss = mixed * mixed - 2.0 * (penalty + weight * gain)
                first = where_greater(least, loss, i, first)
                second = where_greater(least, loss, j, second)
                share = where_greater(least, loss, weight, share)
                least = where_greater(least, loss, loss, least)
        store(best, (group, 0), first)
        store(best, (group, 1), second)
        store(best, (group, 2), share)
