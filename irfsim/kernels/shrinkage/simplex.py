"""A quadratic program of rank one over the simplex."""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, splat, store, unpack, where_greater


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
