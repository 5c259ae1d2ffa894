"""In lanes: factors with fewer columns than F, and the same F F'.

Zero columns in multiples of four change no bit of a result, so a lane does not depend on the
ranks of its neighbours.
"""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, sqrt, store, where_greater

_ROUNDING = 1e-26
"""A row brings no new direction if it has only this share of the largest sum of squares left."""


@compiled
def dot(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    a = b = c = d = splat(0.0)
    whole = len(left) // 4 * 4
    for i in range(0, whole, 4):
        a += load(left, i) * load(right, i)
        b += load(left, i + 1) * load(right, i + 1)
        c += load(left, i + 2) * load(right, i + 2)
        d += load(left, i + 3) * load(right, i + 3)
    for i in range(whole, len(left)):
        a += load(left, i) * load(right, i)
    return (a + b) + (c + d)


@compiled
def any_positive(lanes: np.ndarray) -> bool:
    total = 0.0
    for lane in range(LANES):
        total += lanes[0, lane]
    return total > 0


@compiled
def _remove(row: np.ndarray, share: np.ndarray, unit: np.ndarray) -> np.ndarray:
    """row -= share * unit. Returns its new sum of squares."""
    even = odd = splat(0.0)
    for k in range(len(row)):
        value = load(row, k) - share * load(unit, k)
        store(row, k, value)
        even, odd = odd, even + value * value
    return even + odd


@compiled
def compress(work: np.ndarray, floor: float, columns: np.ndarray) -> int:
    """Fill the fewest columns C with C C' = F F', using up F in `work`. Returns their number.

    A row is left alone once it has less than `floor` of the largest row's sum of squares.
    """
    entries, width, _ = work.shape
    norms, unit = np.empty((entries, LANES)), np.empty((width, LANES))
    flags, largest = np.empty((1, LANES)), splat(0.0)
    for e in range(entries):
        size = dot(work[e], work[e])
        store(norms, e, size)
        largest = where_greater(size, largest, size, largest)
    least = floor * largest
    for rank in range(len(columns)):
        size, pivot = least, splat(0.0)
        for e in range(entries):
            pivot = where_greater(load(norms, e), size, splat(e), pivot)
            size = where_greater(load(norms, e), size, load(norms, e), size)
        scale = where_greater(size, least, 1.0 / sqrt(size), 0.0)
        store(flags, 0, scale)
        if not any_positive(flags):
            return rank
        store(flags, 0, pivot)
        for lane in range(LANES):
            row = int(flags[0, lane])
            for k in range(width):
                unit[k, lane] = work[row, k, lane]
        for k in range(width):
            store(unit, k, scale * load(unit, k))
        for e in range(entries):
            store(flags, 0, where_greater(load(norms, e), least, 1.0, 0.0))
            share = splat(0.0)
            if any_positive(flags):
                share = where_greater(load(flags, 0), 0.0, dot(unit, work[e]), 0.0)
                left = _remove(work[e], share, unit)
                store(norms, e, where_greater(load(flags, 0), 0.0, left, 0.0))
            store(columns, (rank, e), share)
    return len(columns)


@compiled
def _narrow_groups(factor: np.ndarray, out: np.ndarray) -> int:
    groups, entries, width, _ = factor.shape
    basis, row = np.empty((out.shape[2], width, LANES)), np.empty((width, LANES))
    scales, ranks, widest = np.empty((1, LANES)), np.empty(LANES, np.int64), 0
    for group in range(groups):
        largest, used = splat(0.0), 0
        ranks.fill(0)
        for e in range(entries):
            for k in range(width):
                store(row, k, load(factor, (group, e, k)))
            size = dot(row, row)
            largest = where_greater(size, largest, size, largest)
            # One pass would leave the basis too far from orthogonal to reveal the rank.
            for _ in range(2):
                for i in range(used):
                    share = dot(basis[i], row)
                    _remove(row, share, basis[i])
                    store(out, (group, e, i), load(out, (group, e, i)) + share)
            size = dot(row, row)
            store(scales, 0, where_greater(size, _ROUNDING * largest, sqrt(size), 0.0))
            for lane in range(LANES):
                if scales[0, lane] > 0 and ranks[lane] < min(entries, width):
                    if ranks[lane] == used:
                        basis[used].fill(0.0)
                        used += 1
                    for k in range(width):
                        basis[ranks[lane], k, lane] = row[k, lane] / scales[0, lane]
                    out[group, e, ranks[lane], lane] = scales[0, lane]
                    ranks[lane] += 1
        widest = max(widest, used)
    return widest


def narrow(factor: np.ndarray) -> np.ndarray:
    """Cut (groups, rows, columns, LANES) factors to their numerical rank.

    The rows are taken in order, so that no row of the result depends on a later one.
    """
    groups, rows, columns, _ = factor.shape
    out = np.zeros((groups, rows, min(rows, columns) + 4, LANES))
    rank = _narrow_groups(factor, out)
    return np.ascontiguousarray(out[:, :, : -(-max(rank, 1) // 4) * 4])
