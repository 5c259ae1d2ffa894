"""Cross-products of any lags of any series, from sums that are formed once for each data set."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, sqrt, store, unpack, where_greater

Term = tuple[int, int]
"""A column of the data and a lag."""

ONE: Term = (-1, 0)
"""The intercept."""

_GAPS = 4


def lags_of(columns: Sequence[int], first: int, last: int) -> list[Term]:
    """Lags `first` to `last` of the columns, lag by lag."""
    return [(column, lag) for lag in range(first, last + 1) for column in columns]


class Moments:
    """A batch of standardised series, and the sums of their products that have been asked for.

    Every regression on the batch runs to the last period, and shares these sums.
    """

    def __init__(
        self, data: np.ndarray, items: np.ndarray | None = None, columns: np.ndarray | None = None
    ) -> None:
        """Of (batch, periods, m) data, or of some of its items, each with a row of `columns`."""
        if items is None or columns is None:
            items, columns = np.indices((len(data), data.shape[2]))
            items = items[:, 0].copy()
        self.count, self.width = columns.shape
        self.periods, groups = data.shape[1], -(-self.count // LANES)
        self._series = np.empty((groups, self.width + 1, self.periods, LANES))
        scales = np.empty((groups, self.width, LANES))
        readable = np.ascontiguousarray(data).view()
        readable.flags.writeable = False  # Numba would compile again for a writeable array.
        _standardize(readable, items, columns, self._series, scales)
        self.scale = unpack(scales, self.count)
        """(batch, columns): root mean squares about the mean; NaN or inf if the data are."""
        self.finite = np.isfinite(self.scale)
        self._known = np.zeros((groups, self.width + 1, self.width + 1, 0), dtype=bool)
        self._sums = np.empty((*self._known.shape, LANES))

    def arguments(self, terms: Sequence[Term]) -> tuple[np.ndarray, ...]:
        """The series, the sums, which of them are known, and the terms: see `fill_gram`."""
        listed = np.array(terms, dtype=np.int64)
        listed[:, 0] %= self.width + 1
        held, blocks = self._known.shape[3], int(listed[:, 1].max()) // _GAPS + 1
        if blocks > held:
            known = np.zeros((*self._known.shape[:3], max(blocks, 2 * held, 3)), dtype=bool)
            sums = np.empty((*known.shape[:3], _GAPS * known.shape[3], LANES))
            known[..., :held], sums[:, :, :, : _GAPS * held] = self._known, self._sums
            self._known, self._sums = known, sums
        return self._series, self._sums, self._known, listed

    def series(self, terms: np.ndarray, first: int, items: np.ndarray) -> np.ndarray:
        """Some items' standardised terms from the period `first`: (items, k, periods - first).

        `terms` is (k, 2), or (items, k, 2) if each item has its own.
        """
        windows = sliding_window_view(self._series, self.periods - first, axis=2)
        groups, lanes = np.divmod(items[:, None], LANES)
        return np.ascontiguousarray(windows[groups, terms[..., 0], first - terms[..., 1], lanes])


@compiled
def _standardize(
    data: np.ndarray, items: np.ndarray, columns: np.ndarray, series: np.ndarray, scales: np.ndarray
) -> None:
    """Gather, centre and scale while a series is in the cache. The last series is all ones."""
    periods, width = data.shape[1], columns.shape[1]
    for group in range(len(series)):
        for a in range(width):
            for lane in range(LANES):
                row = min(group * LANES + lane, len(items) - 1)
                item, column = items[row], columns[row, a]
                for t in range(periods):
                    series[group, a, t, lane] = data[item, t, column]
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
            store(scales, (group, a), scale)
        for t in range(periods):
            store(series, (group, width, t), splat(1.0))


@compiled
def _sum_products(series: np.ndarray, a: int, b: int, gap: int, sums: np.ndarray) -> None:
    """sums[a, b, g] = the sum over t of w_a[t] w_b[t - g], for four gaps g from `gap`."""
    s0 = s1 = s2 = s3 = b0 = b1 = b2 = splat(0.0)
    for t in range(gap, series.shape[1]):
        now = load(series, (a, t))
        b0, b1, b2, b3 = load(series, (b, t - gap)), b0, b1, b2
        s0 += now * b0
        s1 += now * b1
        s2 += now * b2
        s3 += now * b3
    store(sums, (a, b, gap), s0)
    store(sums, (a, b, gap + 1), s1)
    store(sums, (a, b, gap + 2), s2)
    store(sums, (a, b, gap + 3), s3)


@compiled
def fill_gram(
    series: np.ndarray,
    sums: np.ndarray,
    known: np.ndarray,
    terms: np.ndarray,
    first: int,
    gram: np.ndarray,
) -> None:
    """In lanes: the cross-products of the terms over the periods from `first`.

    Each is a sum over the whole sample, less the few products at its ends.
    """
    periods = series.shape[1]
    for row in range(len(terms)):
        for column in range(row + 1):
            late, early = (row, column) if terms[row, 1] < terms[column, 1] else (column, row)
            if terms[late, 1] == terms[early, 1] and terms[late, 0] > terms[early, 0]:
                late, early = early, late
            a, b, lag = terms[late, 0], terms[early, 0], terms[late, 1]
            gap = terms[early, 1] - lag
            if not known[a, b, gap // _GAPS]:
                _sum_products(series, a, b, gap - gap % _GAPS, sums)
                known[a, b, gap // _GAPS] = True
            total = load(sums, (a, b, gap))
            for t in range(gap, first - lag):
                total -= load(series, (a, t)) * load(series, (b, t - gap))
            for t in range(periods - lag, periods):
                total -= load(series, (a, t)) * load(series, (b, t - gap))
            store(gram, (row, column), total)
            store(gram, (column, row), total)


@compiled
def gather(gram: np.ndarray, positions: np.ndarray, out: np.ndarray) -> None:
    """In lanes: the lower triangle of gram[positions][:, positions]."""
    for row in range(len(positions)):
        for column in range(row + 1):
            store(out, (row, column), load(gram, (positions[row], positions[column])))
