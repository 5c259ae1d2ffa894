"""Products with a projection's regressors, which are never formed as a matrix.

A series is (periods, m, LANES). Counting before column 0 moves back a period, so a regressor is an
offset from the start of period t: column a at lag l is a - l m. The vector x[t] is the intercept,
then the regressors at `offsets`. `rows` is the (start, stop) of the periods t.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from irfsim.kernels.algebra.tiles import Span
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import load, splat, store

_AT_ONCE = 4
"""How many regressors `fill_moments` sums in one pass over the periods."""


class MomentPlan(NamedTuple):
    """How to get the sums of x[t] y[t+h] at some horizons. A regressor is its place in `offsets`.

    The regressors fall into runs of consecutive lags of one column. Only the oldest of a run is
    summed over the periods: the others follow from the previous horizon, by `shift_moments`. A sum
    has the same ancestors whichever horizons are asked for, and so is rounded in the same way.
    """

    every: np.ndarray
    """All the regressors, in order."""
    order: np.ndarray
    """The oldest of each run, from the longest run to the shortest, and then the others."""
    anew: np.ndarray
    """For each horizon from 0 to the last: how many of `order` to sum over the periods."""
    links: np.ndarray
    """(n, 2): each of the others and its next lag, the most recent regressors first."""


@lru_cache(maxsize=256)
def moment_plan(offsets: tuple[int, ...], m: int, horizons: tuple[int, ...]) -> MomentPlan:
    """For increasing horizons. Regressors that one pass can sum gain nothing from runs."""
    places = {offset: j for j, offset in enumerate(offsets)} if len(offsets) > _AT_ONCE else {}
    lengths, links = {}, []
    for j, offset in sorted(enumerate(offsets), key=lambda each: -each[1]):
        if offset - m in places:
            links.append((j, places[offset - m]))
            continue
        lengths[j] = 1
        while offset + lengths[j] * m in places:
            lengths[j] += 1
    order = [*sorted(lengths, key=lambda j: -lengths[j]), *(j for j, _ in links)]
    # A run of n lags carries a sum for n - 1 horizons, and matters only that close to a wanted one.
    steps = np.arange(horizons[-1] + 1)
    waits = np.array(horizons)[np.searchsorted(horizons, steps)] - steps
    anew = (np.array([*lengths.values()]) > waits[:, None]).sum(axis=1, dtype=np.int64)
    anew[0] = len(offsets) if anew[0] else 0
    every = np.arange(len(offsets), dtype=np.int64)
    return MomentPlan(
        every, np.array(order, np.int64), anew, np.array(links, np.int64).reshape(-1, 2)
    )


def regressor_offsets(m: int, lags: int, width: int) -> np.ndarray:
    """The offsets of all lags of all m columns, then of the first `width` columns at t."""
    lagged = [column - lag * m for lag in range(1, lags + 1) for column in range(m)]
    return np.array([*lagged, *range(width)], dtype=np.int64)


@compiled
def gather(
    series: np.ndarray, t: int, offsets: np.ndarray, intercept: bool, row: np.ndarray
) -> None:
    """In lanes: row = x[t]."""
    store(row, 0, splat(intercept))
    for j in range(len(offsets)):
        store(row, j + 1, load(series, (t, offsets[j])))


@compiled
def fill_moments(
    series: np.ndarray,
    offsets: np.ndarray,
    places: np.ndarray,
    source: np.ndarray,
    ahead: int,
    rows: Span,
    out: np.ndarray,
) -> None:
    """In lanes: out = the sum of x[t] source[t, ahead], for the intercept and the regressors at
    `places` in `offsets`. Other entries stay as they are."""
    last = len(places) - 1
    if last < 0:
        total = splat(0.0)
        for t in range(rows[0], rows[1]):
            total += load(source, (t, ahead))
        store(out, 0, total)
    for j in range(0, last + 1, _AT_ONCE):
        p, q = places[j], places[min(j + 1, last)]
        r, s = places[min(j + 2, last)], places[min(j + 3, last)]
        one, two, three, four = offsets[p], offsets[q], offsets[r], offsets[s]
        total = a = b = c = d = splat(0.0)
        for t in range(rows[0], rows[1]):
            outcome, now = load(source, (t, ahead)), series[t]
            total += outcome
            a += outcome * load(now, one)
            b += outcome * load(now, two)
            c += outcome * load(now, three)
            d += outcome * load(now, four)
        store(out, 0, total)
        store(out, p + 1, a)
        store(out, q + 1, b)
        store(out, r + 1, c)
        store(out, s + 1, d)


@compiled
def fill_any_gram(
    series: np.ndarray,
    offsets: np.ndarray,
    every: np.ndarray,
    intercept: bool,
    rows: Span,
    gram: np.ndarray,
) -> None:
    """In lanes: the lower triangle of the sum of x[t] x[t]'. `every` is `MomentPlan.every`."""
    store(gram, (0, 0), splat((rows[1] - rows[0]) * intercept))
    for i in range(len(offsets)):
        fill_moments(series, offsets, every[: i + 1], series, offsets[i], rows, gram[i + 1])
        if not intercept:
            store(gram, (i + 1, 0), splat(0.0))


@compiled
def shift_moments(
    series: np.ndarray,
    offsets: np.ndarray,
    links: np.ndarray,
    ahead: int,
    rows: Span,
    same_rows: bool,
    moments: np.ndarray,
) -> None:
    """In lanes and in place: move the sums of x[t] y[t+h-1] on to those of x[t] y[t+h].

    A regressor times y[t+h] is its next lag times y[t+h-1], a period later. The two sums thus
    differ by the term before the first row and, if both horizons have the `same_rows`, by that of
    the last row. y[t+h] is series[t, ahead]. Only the regressors in `MomentPlan.links` are moved.
    """
    before, last = rows[0] - 1, rows[1] - 1
    for link in range(len(links)):
        j, older = links[link, 0], links[link, 1]
        total = load(moments, older + 1)
        total -= load(series, (before, offsets[j])) * load(series, (before, ahead))
        if same_rows:
            total += load(series, (last, offsets[j])) * load(series, (last, ahead))
        store(moments, j + 1, total)


@compiled
def fill_fitted(
    series: np.ndarray, offsets: np.ndarray, vectors: np.ndarray, rows: Span, out: np.ndarray
) -> None:
    """In lanes: out[i, t] = x[t]' vectors[i].

    Six sums fill AVX2's registers: two vectors in three periods or, so that an odd number of
    vectors leaves none over, three in two. Views and unsigned indices save address arithmetic.
    """
    last, odd = rows[1] - 1, len(vectors) % 2 and len(vectors) > 1
    if odd:
        first, second, third = vectors[0], vectors[1], vectors[2]
        out_0, out_1, out_2 = out[0], out[1], out[2]
        for t in range(rows[0], rows[1], 2):
            u = min(t + 1, last)
            at_t, at_u = series[np.uint64(t)], series[np.uint64(u)]
            a = d = load(first, 0)
            b = e = load(second, 0)
            c = f = load(third, 0)
            for j in range(len(offsets)):
                x, y = load(at_t, offsets[j]), load(at_u, offsets[j])
                one, two, three = load(first, j + 1), load(second, j + 1), load(third, j + 1)
                a, b, c = a + one * x, b + two * x, c + three * x
                d, e, f = d + one * y, e + two * y, f + three * y
            store(out_0, t, a)
            store(out_1, t, b)
            store(out_2, t, c)
            store(out_0, u, d)
            store(out_1, u, e)
            store(out_2, u, f)
    for i in range(3 if odd else 0, len(vectors), 2):
        k = min(i + 1, len(vectors) - 1)
        first, second, out_i, out_k = vectors[i], vectors[k], out[i], out[k]
        for t in range(rows[0], rows[1], 3):
            u, v = min(t + 1, last), min(t + 2, last)
            at_t, at_u, at_v = series[np.uint64(t)], series[np.uint64(u)], series[np.uint64(v)]
            a = b = c = load(first, 0)
            d = e = f = load(second, 0)
            for j in range(len(offsets)):
                one, two, offset = load(first, j + 1), load(second, j + 1), offsets[j]
                x, y, z = load(at_t, offset), load(at_u, offset), load(at_v, offset)
                a, b, c = a + one * x, b + one * y, c + one * z
                d, e, f = d + two * x, e + two * y, f + two * z
            store(out_i, t, a)
            store(out_i, u, b)
            store(out_i, v, c)
            store(out_k, t, d)
            store(out_k, u, e)
            store(out_k, v, f)
