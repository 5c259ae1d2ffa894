"""Whether a VAR is stationary, from its characteristic polynomial rather than its eigenvalues.

The polynomial costs a small share of an eigenvalue problem and runs in lanes, but it loses
digits when many roots crowd near the unit circle. Each test therefore measures its own
conditioning, and the doubtful cases go on to a higher precision, or to LAPACK.
"""

from collections.abc import Iterable

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import (
    DOUBLE,
    DOUBLE_DOUBLE,
    LANES,
    load,
    splat_like,
    store,
    where_greater,
)
from irfsim.kernels.var.dynamics import largest_root

DECIDABLE = {DOUBLE: 1e16, DOUBLE_DOUBLE: 1e36}
"""For each precision, the largest `condition` at which the polynomial's verdict is trusted."""
WIDEST = 20
"""With more series than this, the polynomial is not worth its memory."""


@compiled
def expand(slopes: np.ndarray, adjugate: np.ndarray, table: np.ndarray) -> None:
    """In lanes: the coefficients of adj A(z), and in table[-1] those of det A(z).

    A(z) = I - A_1 z - ... - A_p z^p. They follow from A adj A = I det A and Jacobi's formula.
    With n = lags * m, `slopes` is (m, n), `adjugate` (n, m, m) and `table` (n + 1, n + 1); the last
    two set the precision.
    """
    m, size = slopes.shape[:2]
    lags, zero = size // m, splat_like(table, 0.0)
    for a in range(m):
        for b in range(m):
            store(adjugate, (0, a, b), splat_like(table, a == b))
    store(table, (size, 0), splat_like(table, 1.0))
    for d in range(1, size + 1):
        trace = zero
        for lag in range(max(1, d - size + lags), min(d, lags) + 1):
            part = zero
            for a in range(m):
                for b in range(m):
                    part += load(slopes, (a, (lag - 1) * m + b)) * load(adjugate, (d - lag, b, a))
            trace -= part * (splat_like(table, lag) / d)
        store(table, (size, d), trace)
        if d > size - lags:
            continue
        for a in range(m):
            # Two columns at a time share their loads; an odd last one is done twice.
            for left in range(0, m, 2):
                right = min(left + 1, m - 1)
                one, two = trace * int(a == left), trace * int(a == right)
                for lag in range(1, min(d, lags) + 1):
                    for b in range(m):
                        slope = load(slopes, (a, (lag - 1) * m + b))
                        one += slope * load(adjugate, (d - lag, b, left))
                        two += slope * load(adjugate, (d - lag, b, right))
                store(adjugate, (d, a, left), one)
                store(adjugate, (d, a, right), two)


@compiled
def step_down(table: np.ndarray, condition: np.ndarray) -> None:
    """In lanes: the Schur-Cohn test of the polynomial c in the last row of (n + 1, n + 1) `table`.

    Row k becomes the order-k predictor of the autoregression c(L) x = e, and row 0 the first
    coefficients of 1 / c. condition[0] is the variance of x times the sum of the squares of c; it
    is negative if a root is on or inside the unit circle.
    """
    size = len(table) - 1
    squares = variance = early_variance = splat_like(table, 1.0)
    store(table, (0, 0), variance)
    for k in range(1, size + 1):
        squares += load(table, (size, k)) * load(table, (size, k))
        response = splat_like(table, 0.0)
        for j in range(k):
            response -= load(table, (size, k - j)) * load(table, (0, j))
        store(table, (0, k), response)
        early_variance += response * response
    for k in range(size, 0, -1):
        reflection = load(table, (k, k))
        inverse = 1.0 / (1.0 - reflection * reflection)
        variance = where_greater(variance, 0.0, variance * inverse, variance)
        for j in range(1, k):
            reduced = load(table, (k, j)) - reflection * load(table, (k, k - j))
            store(table, (k - 1, j), reduced * inverse)
    # Rounding in `expand` grows as 1 / c does, and can fail the test before the variance shows it.
    failed = where_greater(variance, -early_variance, -early_variance, variance)
    store(condition, 0, where_greater(variance, 0.0, variance, failed) * squares)


@compiled
def _negative_determinant(matrix: np.ndarray) -> bool:
    """Whether an (m, m) matrix has one, by Gaussian elimination in place."""
    m, negative = len(matrix), False
    for j in range(m):
        for i in range(j + 1, m):
            if abs(matrix[i, j]) > abs(matrix[j, j]):
                negative = not negative
                for k in range(j, m):
                    matrix[i, k], matrix[j, k] = matrix[j, k], matrix[i, k]
            ratio = matrix[i, j] / matrix[j, j] if matrix[i, j] else 0.0
            for k in range(j + 1, m):
                matrix[i, k] -= ratio * matrix[j, k]
        negative ^= matrix[j, j] < 0
    return negative


@compiled
def _first_possible(slopes: np.ndarray, step: np.ndarray, percent: int, work: np.ndarray) -> int:
    """Lower `percent` while slopes + step percent / 100 has det A(1) < 0, but not below zero.

    That shows a real root above one at a fraction of the polynomial's cost. `slopes` and `step` are
    (m, lags * m), and `work` is (3, m, m).
    """
    m, size = slopes.shape
    for a in range(m):
        for b in range(m):
            work[0, a, b], work[1, a, b] = a == b, 0.0
            for lag in range(size // m):
                work[0, a, b] -= slopes[a, lag * m + b]
                work[1, a, b] -= step[a, lag * m + b] / 100
    at_one = work[2]
    while percent > 0:
        for a in range(m):
            for b in range(m):
                at_one[a, b] = work[0, a, b] + percent * work[1, a, b]
        if not _negative_determinant(at_one):
            break
        percent -= 1
    return percent


@compiled
def _search(
    slopes: np.ndarray,
    step: np.ndarray,
    precision: np.dtype,
    limit: float,
    percent: np.ndarray,
    doubtful: np.ndarray,
) -> None:
    """Lower `percent` until slopes + step percent / 100 is stationary, but not below zero.

    `slopes` and `step` are (batch, m, lags * m); `percent` and `doubtful` are (batch,). Only the
    doubtful items are searched. One stays so, at the `percent` in doubt, if the `condition` of a
    trial reaches `limit`. The items take turns in the lanes: most need one trial, and a few dozens.
    """
    count, m, size = slopes.shape
    adjugate = np.empty((size, m, m, LANES), precision)
    table = np.empty((size + 1, size + 1, LANES), precision)
    trial, condition, work = np.zeros((m, size, LANES)), np.empty((1, LANES)), np.empty((3, m, m))
    queue, untried = np.empty(count, np.int64), np.empty(count, np.int64)
    items, tried = np.empty(LANES, np.int64), np.empty(LANES, np.int64)
    head = tail = 0
    for item in range(count):
        if doubtful[item]:
            queue[tail], untried[item] = item, percent[item]
            percent[item], doubtful[item] = 0, False
            tail += 1
    while head < tail:
        filled = 0
        while filled < LANES and head < tail:
            item = queue[head % count]
            head += 1
            if percent[item]:
                continue
            found = _first_possible(slopes[item], step[item], untried[item], work)
            if found:
                for a in range(m):
                    for j in range(size):
                        trial[a, j, filled] = slopes[item, a, j] + found / 100 * step[item, a, j]
                items[filled], tried[filled] = item, found
                queue[tail % count], untried[item] = item, found - 1
                filled, tail = filled + 1, tail + 1
        if filled:
            expand(trial, adjugate, table)
            step_down(table, condition)
        for lane in range(filled):
            item, verdict = items[lane], condition[0, lane]
            trusted = abs(verdict) < limit
            if percent[item] == 0 and (verdict > 0 or not trusted):
                percent[item], doubtful[item] = tried[lane], not trusted


def stationary_share(
    slopes: np.ndarray,
    step: np.ndarray,
    precisions: Iterable[np.dtype],
    wanted: np.ndarray | bool = True,
) -> np.ndarray:
    """The first c of 1, 0.99, ..., 0.01 at which slopes + c step is stationary, else 0.

    Both are (batch, m, lags * m). Eigenvalues decide what none of the `precisions` can. Items that
    are not `wanted` get 1.
    """
    percent, doubtful = np.full(len(slopes), 100, np.int64), np.full(len(slopes), wanted)
    for precision in precisions:
        if slopes.shape[1] <= WIDEST and doubtful.any():
            _search(slopes, step, precision, DECIDABLE[precision], percent, doubtful)
    for item in np.flatnonzero(doubtful):
        percent[item] = _search_by_eigenvalues(slopes[item], step[item], percent[item])
    return percent / 100


def _search_by_eigenvalues(slopes: np.ndarray, step: np.ndarray, percent: int) -> int:
    """What `_search` finds, for one item."""
    m, percents = len(slopes), np.arange(percent, 0, -1)
    trials = slopes + (percents / 100)[:, None, None] * step
    signs = np.linalg.slogdet(np.eye(m) - trials.reshape(percent, m, -1, m).sum(axis=2))[0]
    possible = np.flatnonzero(signs > 0)
    return next((percents[k] for k in possible if largest_root(trials[k, None])[0] < 1), 0)
