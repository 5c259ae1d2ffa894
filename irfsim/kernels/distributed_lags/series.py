"""Moving series into lanes, one series after another: (groups, columns, periods, LANES)."""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, sqrt, store, where_greater


def gather_series(
    source: np.ndarray, starts: np.ndarray, step: int, out: np.ndarray, at: int
) -> None:
    """Item i's column `at` + a of `out` is read from source.flat[starts[i, a]::step]."""
    flat = source.ravel().view()
    flat.flags.writeable = False  # Numba would compile again for a writeable array.
    _gather(flat, np.ascontiguousarray(starts), step, out, at)


@compiled
def _gather(flat: np.ndarray, starts: np.ndarray, step: int, out: np.ndarray, at: int) -> None:
    for group in range(len(out)):
        for a in range(starts.shape[1]):
            for lane in range(LANES):
                source = flat[starts[min(group * LANES + lane, len(starts) - 1), a] :: step]
                for t in range(out.shape[2]):
                    out[group, at + a, t, lane] = source[t]


@compiled
def standardize_series(series: np.ndarray, start: int, stop: int, scales: np.ndarray) -> None:
    """In place: centre and scale these columns, whose root mean squares go to `scales`."""
    periods = series.shape[2]
    for group in range(len(series)):
        for a in range(start, stop):
            total = squares = splat(0.0)
            for t in range(periods):
                total += load(series, (group, a, t))
            mean = total / periods
            for t in range(periods):
                centred = load(series, (group, a, t)) - mean
                squares += centred * centred
            scale = sqrt(squares / periods)
            inverse = where_greater(scale, 0.0, 1.0 / scale, 0.0)
            for t in range(periods):
                store(series, (group, a, t), (load(series, (group, a, t)) - mean) * inverse)
            store(scales, (group, a - start), scale)


@compiled
def add_terms(
    series: np.ndarray, terms: np.ndarray, weights: np.ndarray, first: int, out: np.ndarray
) -> None:
    """Add a weighted sum of (column, lag) terms to (groups, periods, LANES), from `first` on."""
    for group in range(len(series)):
        for j in range(len(terms)):
            column, lag, weight = terms[j, 0], terms[j, 1], load(weights, (group, j))
            for t in range(first, series.shape[2]):
                term = weight * load(series, (group, column, t - lag))
                store(out, (group, t), load(out, (group, t)) + term)
