"""Iterating a vector autoregression: simulation, responses, residuals and roots."""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import load, pack, store, unpack
from irfsim.kernels.var.lagged import lag_matrix


def residuals(
    data: np.ndarray, intercept: np.ndarray, slopes: np.ndarray, first: int | None = None
) -> np.ndarray:
    """(batch, periods, m) -> (batch, periods - first, m)"""
    regressors = lag_matrix(data, slopes.shape[2] // data.shape[2], first)[:, :, 1:]
    outcomes = data[:, data.shape[1] - regressors.shape[1] :]
    return outcomes - intercept[:, None] - regressors @ np.swapaxes(slopes, 1, 2)


def companion(slopes: np.ndarray) -> np.ndarray:
    """(..., m, lags * m) -> (..., lags * m, lags * m)"""
    m, size = slopes.shape[-2:]
    shift = np.broadcast_to(np.eye(size - m, size), (*slopes.shape[:-2], size - m, size))
    return np.concatenate([slopes, shift], axis=-2)


@compiled
def iterate(slopes: np.ndarray, series: np.ndarray, start: int) -> None:
    """In lanes and in place: add A_1 w[t-1] + ... + A_p w[t-p] to w[t], for t from `start`.

    `series` is (periods, m, LANES) and holds the innovations. Periods before 0 count as zero.
    """
    m = series.shape[1]
    lags = slopes.shape[1] // m
    for t in range(start, len(series)):
        # Three equations at a time do not wait for each other; a last one may be done twice.
        for a in range(0, m, 3):
            b, c = min(a + 1, m - 1), min(a + 2, m - 1)
            one, two, three = load(series, (t, a)), load(series, (t, b)), load(series, (t, c))
            for lag in range(min(t, lags), 0, -1):
                for j in range(m):
                    past, column = load(series, (t - lag, j)), (lag - 1) * m + j
                    one += load(slopes, (a, column)) * past
                    two += load(slopes, (b, column)) * past
                    three += load(slopes, (c, column)) * past
            store(series, (t, a), one)
            store(series, (t, b), two)
            store(series, (t, c), three)


@compiled
def _iterate_groups(slopes: np.ndarray, series: np.ndarray, start: int) -> None:
    for group in range(len(series)):
        iterate(slopes[group], series[group], start)


def filter_var(slopes: np.ndarray, innovations: np.ndarray, start: int = 0) -> np.ndarray:
    """Run (batch, periods, m) innovations through a VAR, shared or one for each item.

    The first `start` periods are initial values.
    """
    packed = pack(innovations)
    every = np.broadcast_to(slopes, (len(innovations), *slopes.shape[-2:]))
    _iterate_groups(pack(every), packed, start)
    return unpack(packed, len(innovations))


def response_paths(slopes: np.ndarray, impact: np.ndarray, horizon: int) -> np.ndarray:
    """Responses to (batch, m) impact vectors: (batch, horizon + 1, m)."""
    innovations = np.zeros((len(impact), horizon + 1, impact.shape[1]))
    innovations[:, 0] = impact
    return filter_var(slopes, innovations)


def moving_average(slopes: np.ndarray, horizon: int) -> np.ndarray:
    """The reduced-form moving-average matrices: (batch, horizon + 1, m, m)."""
    count, m = slopes.shape[:2]
    paths = response_paths(np.repeat(slopes, m, axis=0), np.tile(np.eye(m), (count, 1)), horizon)
    return np.ascontiguousarray(np.moveaxis(paths.reshape(count, m, horizon + 1, m), 1, 3))


def largest_root(slopes: np.ndarray) -> np.ndarray:
    """The largest modulus among the companion eigenvalues of (batch, m, lags * m) slopes."""
    finite = np.isfinite(slopes).all(axis=(1, 2))
    radius = np.full(len(slopes), np.nan)
    radius[finite] = np.abs(np.linalg.eigvals(companion(slopes[finite]))).max(axis=1)
    return radius


def process_root(matrices: np.ndarray) -> float:
    """`largest_root` of one process, given its (lags, m, m) matrices."""
    return float(largest_root(np.hstack(list(matrices))[None])[0])
