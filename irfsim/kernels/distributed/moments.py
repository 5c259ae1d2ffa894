"""Cross-products of any lags of any series, from sums that are formed once for each data set."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from irfsim.kernels.distributed.series import add_terms, gather_series, standardize_series
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, splat, store, unpack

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

    def __init__(self, count: int, periods: int, width: int) -> None:
        """Empty; `of` and `take` fill it."""
        self.count, self.periods, self.width = count, periods, width
        self.scale = np.ones((count, width))
        """Root mean squares about the mean, which are not finite if the data are not."""
        groups = -(-count // LANES)
        self._series = np.empty((groups, width + 1, periods, LANES))
        self._series[:, width] = 1.0
        self._known = np.zeros((groups, width + 1, width + 1, 0), dtype=bool)
        self._sums = np.empty((*self._known.shape, LANES))

    @classmethod
    def of(cls, data: np.ndarray, count: int, spare: bool = False) -> "Moments":
        """From (count, periods, m) data or lanes. `spare` keeps column 0 for `fill_spare`."""
        _, periods, m, lanes = data.shape if data.ndim == 4 else (*data.shape, 1)
        moments = cls(count, periods, spare + m)
        group, lane = np.divmod(np.arange(count)[:, None], lanes)
        starts = (group * periods * m + np.arange(m)) * lanes + lane
        gather_series(data, starts, m * lanes, moments._series, int(spare))
        moments._standardize(int(spare), moments.width)
        return moments

    def fill_spare(self, values: np.ndarray, units: np.ndarray | float = 1.0) -> None:
        """Set column 0 to `units` times values that broadcast to (groups, periods, LANES)."""
        self._series[:, 0] = values
        self._standardize(0, 1)
        self.scale[:, 0] *= units

    def _standardize(self, start: int, stop: int) -> None:
        scales = np.empty((len(self._series), stop - start, LANES))
        standardize_series(self._series, start, stop, scales)
        self.scale[:, start:stop] = unpack(scales, self.count)

    def take(self, items: np.ndarray, columns: np.ndarray) -> "Moments":
        """Some of the items, each with its own row of `columns`."""
        part = Moments(len(items), self.periods, columns.shape[1])
        group, lane = np.divmod(items[:, None], LANES)
        starts = (group * (self.width + 1) + columns) * self.periods * LANES + lane
        gather_series(self._series, starts, LANES, part._series, 0)
        part.scale = self.scale[items[:, None], columns]
        return part

    def combine(self, terms: Sequence[Term], weights: np.ndarray, first: int) -> np.ndarray:
        """In lanes: the terms summed with (batch, terms) weights, and zero before `first`."""
        total = np.zeros((len(self._series), self.periods, LANES))
        add_terms(self._series, self.arguments(terms)[-1], pack(weights), first, total)
        return total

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

    def series(
        self, terms: Sequence[Term] | np.ndarray, first: int, items: np.ndarray
    ) -> np.ndarray:
        """Some items' standardised terms from the period `first`: (items, k, periods - first).

        `terms` is (k, 2), or (items, k, 2) if each item has its own.
        """
        windows = sliding_window_view(self._series, self.periods - first, axis=2)
        groups, lanes = np.divmod(items[:, None], LANES)
        columns, lags = np.moveaxis(np.asarray(terms), -1, 0)
        return np.ascontiguousarray(windows[groups, columns, first - lags, lanes])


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
