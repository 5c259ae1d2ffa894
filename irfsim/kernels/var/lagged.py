"""Lag matrices and their cross-products."""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, splat, store, unpack


def standardize(data: np.ndarray, centre: bool = True) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(batch, periods, m) -> the scaled data, and its (batch, m) means and scales.

    Leave `centre` off for a regression without an intercept. A constant column keeps scale 1.
    """
    # Summing along a contiguous axis rounds the same way whatever the batch's size.
    series = np.ascontiguousarray(np.swapaxes(data, 1, 2))
    mean = series.mean(axis=2) if centre else np.zeros(series.shape[:2])
    centred = series - mean[:, :, None]
    scale = np.sqrt(np.square(centred).mean(axis=2))
    scale[~(scale > 0)] = 1.0
    return np.ascontiguousarray(np.swapaxes(centred / scale[:, :, None], 1, 2)), mean, scale


def standardize_known(
    data: np.ndarray, centre: bool = True
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`standardize` for series that may have gaps, which stay NaN."""
    missing = np.isnan(data)
    if not missing.any():
        return standardize(data, centre)
    means = np.nansum(data, axis=1, keepdims=True) / (~missing).sum(axis=1, keepdims=True)
    scaled, mean, scale = standardize(np.where(missing, means, data), centre)
    return np.where(missing, np.nan, scaled), mean, scale


def lag_matrix(data: np.ndarray, lags: int, first: int | None = None) -> np.ndarray:
    """Rows (1, w[t-1], ..., w[t-lags]) for t from `first`, by default `lags`.

    (..., periods, m) -> (..., periods - first, 1 + lags * m)
    """
    first = lags if first is None else first
    periods = data.shape[-2]
    ones = np.ones((*data.shape[:-2], periods - first, 1))
    lagged = [data[..., first - lag : periods - lag, :] for lag in range(1, lags + 1)]
    return np.concatenate([ones, *lagged], axis=-1)


@compiled
def fill_lagged_gram(data: np.ndarray, lags: int, first: int, stop: int, gram: np.ndarray) -> None:
    """In lanes: cross-products of (1, w[t-1], ..., w[t-lags], w[t]) over first <= t < stop.

    `data` is (periods, m, LANES). Products the same distance apart differ by two end terms, so
    only those with w[t] are summed in full.
    """
    m = data.shape[1]
    now = 1 + lags * m
    store(gram, (0, 0), splat(stop - first))
    for a in range(m):
        total = splat(0.0)
        for t in range(first, stop):
            total += load(data, (t, a))
        for lag in range(lags + 1):
            row = now + a if lag == 0 else 1 + (lag - 1) * m + a
            if lag > 0:
                total += load(data, (first - lag, a)) - load(data, (stop - lag, a))
            store(gram, (row, 0), total)
            store(gram, (0, row), total)
    for gap in range(lags + 1):
        for a in range(m):
            for b in range(a + 1 if gap == 0 else m):
                total, odd = splat(0.0), splat(0.0)
                for t in range(first, stop - 1, 2):
                    total += load(data, (t, a)) * load(data, (t - gap, b))
                    odd += load(data, (t + 1, a)) * load(data, (t + 1 - gap, b))
                if (stop - first) % 2:
                    total += load(data, (stop - 1, a)) * load(data, (stop - 1 - gap, b))
                total += odd
                for lag in range(lags + 1 - gap):
                    if lag > 0:
                        total += load(data, (first - lag, a)) * load(data, (first - lag - gap, b))
                        total -= load(data, (stop - lag, a)) * load(data, (stop - lag - gap, b))
                    row = now + a if lag == 0 else 1 + (lag - 1) * m + a
                    column = now + b if lag + gap == 0 else 1 + (lag + gap - 1) * m + b
                    store(gram, (row, column), total)
                    store(gram, (column, row), total)


def lagged_gram(data: np.ndarray, lags: int, first: int | None = None) -> np.ndarray:
    """Cross-products of [`lag_matrix`, w[t]]: (batch, periods, m) -> (batch, k, k)."""
    packed = pack(data)
    size = 1 + (lags + 1) * data.shape[2]
    gram = np.empty((len(packed), size, size, LANES))
    for series, out in zip(packed, gram, strict=True):
        fill_lagged_gram(series, lags, lags if first is None else first, data.shape[1], out)
    return unpack(gram, len(data))
