"""Responses of x[t] = P x[t-1] + Q e[t], observed as y[t] = H x[t]."""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, store


@compiled
def _gather(matrices: np.ndarray, first: int, out: np.ndarray) -> None:
    for lane in range(LANES):
        matrix = matrices[min(first + lane, len(matrices) - 1)]
        for i in range(matrix.shape[0]):
            for j in range(matrix.shape[1]):
                out[i, j, lane] = matrix[i, j]


@compiled
def _fill_responses(
    transition: np.ndarray, impact: np.ndarray, observe: np.ndarray, out: np.ndarray
) -> None:
    count, length, outputs, shocks = out.shape
    size = transition.shape[1]
    motion, loading = np.empty((size, size, LANES)), np.empty((outputs, size, LANES))
    states, observed = np.empty((length, size, shocks, LANES)), np.empty((1, LANES))
    for first in range(0, count, LANES):
        _gather(transition, first, motion)
        _gather(observe, first, loading)
        _gather(impact, first, states[0])
        for shock in range(shocks):
            for h in range(length):
                for i in range(size if h else 0):
                    total = splat(0.0)
                    for j in range(size):
                        total += load(motion, (i, j)) * load(states, (h - 1, j, shock))
                    store(states, (h, i, shock), total)
                for i in range(outputs):
                    total = splat(0.0)
                    for j in range(size):
                        total += load(loading, (i, j)) * load(states, (h, j, shock))
                    store(observed, 0, total)
                    for lane in range(min(LANES, count - first)):
                        out[first + lane, h, i, shock] = observed[0, lane]


def state_responses(
    transition: np.ndarray, impact: np.ndarray, observe: np.ndarray, horizon: int
) -> np.ndarray:
    """H P^h Q for matrices with the same leading axes: (..., horizon + 1, outputs, shocks)."""
    out = np.empty((*impact.shape[:-2], horizon + 1, observe.shape[-2], impact.shape[-1]))
    p, q, h = (
        np.array(m, order="C").reshape(-1, *m.shape[-2:]) for m in (transition, impact, observe)
    )
    _fill_responses(p, q, h, out.reshape(-1, *out.shape[-3:]))
    return out
