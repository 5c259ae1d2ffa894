"""Estimates of the variance of a sum of autocorrelated terms."""

from functools import lru_cache

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, splat, store


def bartlett_sum(series: np.ndarray, lags: int) -> np.ndarray:
    """The sum over t and s of x[t] x[s] max(0, 1 - |t - s| / (lags + 1)), along the last axis."""
    if lags == 0:
        return np.vecdot(series, series)
    # It equals the mean square of moving sums, whose cost does not grow with `lags`.
    return np.sum([np.vecdot(part, part) for part in _moving_sums(series, lags)], 0) / (lags + 1)


def bartlett_terms(series: np.ndarray, lags: int) -> np.ndarray:
    """Moving sums whose cross-products, along the last axis, are those of `bartlett_sum`."""
    if lags == 0:
        return series
    return np.concatenate(_moving_sums(series, lags), axis=-1) / np.sqrt(lags + 1)


def _moving_sums(series: np.ndarray, lags: int) -> tuple[np.ndarray, ...]:
    """Those of lags + 1 periods, in parts. The last stands for all that hold the whole series."""
    width = min(lags, series.shape[-1] - 1)
    totals = np.cumsum(series, axis=-1)
    full = totals[..., -1:]
    windows = (totals[..., : width + 1], totals[..., width + 1 :] - totals[..., : -width - 1])
    return (*windows, full - totals[..., -width - 1 : -1], np.sqrt(lags - width) * full)


def cosine_basis(periods: int, count: int) -> np.ndarray:
    """(periods, count): the squares of a series times this add up to its `cosine_sum`."""
    angles = np.outer(np.arange(periods) + 0.5, np.arange(1, count + 1)) * (np.pi / periods)
    return np.sqrt(2 / count) * np.cos(angles)


@lru_cache(maxsize=32)
def _cosines(periods: int, count: int) -> np.ndarray:
    """In lanes: (groups, periods, LANES), with zeros after the last frequency."""
    basis = np.zeros((count + -count % LANES, periods))
    basis[:count] = cosine_basis(periods, count).T
    return pack(basis)


@compiled
def _squared_transforms(series: np.ndarray, basis: np.ndarray, out: np.ndarray) -> None:
    """Four series at a time, with eight frequencies in the lanes."""
    last, transforms = len(series) - 1, np.empty((4, LANES))
    for first in range(0, len(series), 4):
        one, two = series[first], series[min(first + 1, last)]
        three, four = series[min(first + 2, last)], series[min(first + 3, last)]
        for group in range(len(basis)):
            a = b = c = d = splat(0.0)
            for t in range(len(one)):
                cosines = load(basis, (group, t))
                a += cosines * one[t]
                b += cosines * two[t]
                c += cosines * three[t]
                d += cosines * four[t]
            store(transforms, 0, a)
            store(transforms, 1, b)
            store(transforms, 2, c)
            store(transforms, 3, d)
            for k in range(min(4, len(series) - first)):
                for lane in range(LANES):
                    out[first + k] += transforms[k, lane] ** 2


def cosine_sum(series: np.ndarray, count: int) -> np.ndarray:
    """The mean over j = 1..count of (sum over t of x[t] sqrt(2) cos(pi j (t + 1/2) / n))^2."""
    periods = series.shape[-1]
    rows, out = series.reshape(-1, periods), np.zeros(series.shape[:-1])
    _squared_transforms(rows, _cosines(periods, count), out.reshape(-1))
    return out
