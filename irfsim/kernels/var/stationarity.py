"""Whether a VAR is stationary, from its characteristic polynomial rather than its eigenvalues.

The polynomial costs a small share of an eigenvalue problem and runs in lanes, but it loses
digits when many roots crowd near the unit circle. Each test therefore measures its own
conditioning, and the doubtful cases go to LAPACK.
"""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, splat, store, unpack, where_greater
from irfsim.kernels.var.dynamics import largest_root

DECIDABLE = 1e16
"""The largest `condition` at which the polynomial's verdict is trusted."""
WIDEST = 20
"""With more series than this, the polynomial is not worth its memory."""
_STEPS = 100


@compiled
def expand(slopes: np.ndarray, adjugate: np.ndarray, table: np.ndarray) -> None:
    """In lanes: the coefficients of adj A(z), and in table[-1] those of det A(z).

    A(z) = I - A_1 z - ... - A_p z^p. They follow from A adj A = I det A and Jacobi's formula.
    """
    m, size = slopes.shape[:2]
    lags = size // m
    for a in range(m):
        for b in range(m):
            store(adjugate, (0, a, b), splat(a == b))
    store(table, (size, 0), splat(1.0))
    for d in range(1, size + 1):
        trace = splat(0.0)
        for lag in range(max(1, d - size + lags), min(d, lags) + 1):
            part = splat(0.0)
            for a in range(m):
                for b in range(m):
                    part += load(slopes, (a, (lag - 1) * m + b)) * load(adjugate, (d - lag, b, a))
            trace -= part * (lag / d)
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
    """In lanes: the Schur-Cohn test of the polynomial c in table[-1].

    Row k becomes the order-k predictor of the autoregression c(L) x = e, and table[0, 0] the
    variance of x. condition[0] is that variance times the sum of the squares of c; it is negative
    if a root is on or inside the unit circle.
    """
    size = len(table) - 1
    squares, variance = splat(1.0), splat(1.0)
    for j in range(1, size + 1):
        squares += load(table, (size, j)) * load(table, (size, j))
    for k in range(size, 0, -1):
        reflection = load(table, (k, k))
        inverse = 1.0 / (1.0 - reflection * reflection)
        variance = where_greater(variance, 0.0, variance * inverse, variance)
        for j in range(1, k):
            reduced = load(table, (k, j)) - reflection * load(table, (k, k - j))
            store(table, (k - 1, j), reduced * inverse)
    store(table, (0, 0), variance)
    store(condition, 0, variance * squares)


@compiled
def _search(slopes: np.ndarray, step: np.ndarray, shares: np.ndarray) -> None:
    """Try eight shares at a time; NaN where a verdict is doubtful."""
    m, size = slopes.shape[1:]
    trial, total = np.empty((m, size, LANES)), np.empty((m, m, LANES))
    adjugate, table = np.empty((size, m, m, LANES)), np.empty((size + 1, size + 1, LANES))
    small, work = np.empty((m + 1, m + 1, LANES)), np.empty((3, LANES))
    for item in range(len(slopes)):
        shares[item] = 0.0
        for top in range(_STEPS - 1, 0, -LANES):
            for lane in range(LANES):
                work[1, lane] = max(top - lane, 1) / _STEPS
            for a in range(m):
                for b in range(m):
                    summed = splat(0.0)
                    for j in range(b, size, m):
                        value = load(work, 1) * step[item, a, j] + slopes[item, a, j]
                        store(trial, (a, j), value)
                        summed += value
                    store(total, (a, b), summed)
            # A negative det A(1) shows a real root above one at a fraction of the cost.
            expand(total, adjugate, small)
            possible = False
            for lane in range(LANES):
                determinant, magnitude = 0.0, 0.0
                for d in range(m + 1):
                    determinant += small[m, d, lane]
                    magnitude += abs(small[m, d, lane])
                possible |= determinant > -1e-11 * magnitude
            if not possible:
                continue
            expand(trial, adjugate, table)
            step_down(table, work)
            for lane in range(LANES - 1, -1, -1):
                if not abs(work[0, lane]) < DECIDABLE:
                    shares[item] = np.nan
                elif work[0, lane] > 0:
                    shares[item] = work[1, lane]
            if shares[item] != 0.0:
                break


@compiled
def _test_groups(slopes: np.ndarray, condition: np.ndarray) -> None:
    m, size = slopes.shape[1:3]
    adjugate, table = np.empty((size, m, m, LANES)), np.empty((size + 1, size + 1, LANES))
    for group in range(len(slopes)):
        expand(slopes[group], adjugate, table)
        step_down(table, condition[group])


def is_stationary(slopes: np.ndarray) -> np.ndarray:
    """Whether every companion eigenvalue of (batch, m, lags * m) slopes is below one in modulus."""
    if slopes.shape[1] > WIDEST:
        return largest_root(slopes) < 1
    packed = pack(slopes)
    conditions = np.empty((len(packed), 1, LANES))
    _test_groups(packed, conditions)
    condition = unpack(conditions, len(slopes))[:, 0]
    stationary = condition > 0
    doubtful = ~(np.abs(condition) < DECIDABLE)
    if doubtful.any():
        stationary[doubtful] = largest_root(slopes[doubtful]) < 1
    return stationary


def stationary_share(slopes: np.ndarray, step: np.ndarray) -> np.ndarray:
    """The first c of 1, 0.99, ..., 0.01 at which slopes + c step is stationary, else 0."""
    shares = np.ones(len(slopes))
    failed = np.flatnonzero(~is_stationary(slopes + step))
    found = np.full(len(failed), np.nan)
    if len(failed) and slopes.shape[1] <= WIDEST:
        _search(slopes[failed], step[failed], found)
    shares[failed] = found
    for item in np.flatnonzero(np.isnan(shares)):
        shares[item] = _search_by_eigenvalues(slopes[item], step[item])
    return shares


def _search_by_eigenvalues(slopes: np.ndarray, step: np.ndarray) -> float:
    m = len(slopes)
    shares = np.arange(_STEPS - 1, 0, -1) / _STEPS
    trials = slopes + shares[:, None, None] * step
    signs = np.linalg.slogdet(np.eye(m) - trials.reshape(len(shares), m, -1, m).sum(axis=2))[0]
    possible = np.flatnonzero(signs > 0)
    return next((shares[k] for k in possible if largest_root(trials[k, None])[0] < 1), 0.0)
