"""Least squares from cross-products, by a Cholesky factorisation that detects rank loss.

Factor the cross-products of [regressors, outcomes]. For any k, the factor's first k columns
hold the regressions on the first k regressors, and the squares of an outcome's row from column k
on sum to its residual sum of squares: one factorisation serves all nested models.
"""

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, splat, sqrt, store, unpack, where_greater

RANK_TOLERANCE = 1e-12
"""A column is lost when the earlier ones leave less than this share of its sum of squares."""


@compiled
def factor(gram: np.ndarray, pivots: int, rows: int) -> None:
    """In lanes and in place: the first `pivots` columns of the lower factor of gram[:rows].

    Only the lower triangle is touched. A lost column, its diagonal included, is set to zero.
    """
    for j in range(pivots):
        total = load(gram, (j, j))
        left = total
        for k in range(j):
            entry = load(gram, (j, k))
            left -= entry * entry
        root = where_greater(left, RANK_TOLERANCE * total, sqrt(left), 0.0)
        inverse = where_greater(root, 0.0, 1.0 / root, 0.0)
        store(gram, (j, j), root)
        i = j + 1
        # Four rows at a time keep the multiply-add units busy.
        while i + 3 < rows:
            a, b = load(gram, (i, j)), load(gram, (i + 1, j))
            c, d = load(gram, (i + 2, j)), load(gram, (i + 3, j))
            for k in range(j):
                entry = load(gram, (j, k))
                a -= load(gram, (i, k)) * entry
                b -= load(gram, (i + 1, k)) * entry
                c -= load(gram, (i + 2, k)) * entry
                d -= load(gram, (i + 3, k)) * entry
            store(gram, (i, j), a * inverse)
            store(gram, (i + 1, j), b * inverse)
            store(gram, (i + 2, j), c * inverse)
            store(gram, (i + 3, j), d * inverse)
            i += 4
        for row in range(i, rows):
            a = load(gram, (row, j))
            for k in range(j):
                a -= load(gram, (row, k)) * load(gram, (j, k))
            store(gram, (row, j), a * inverse)


@compiled
def downdate(lower: np.ndarray, start: int, row: np.ndarray, least: np.ndarray) -> None:
    """In lanes and in place: turn the factor of G into that of G - row row', from column `start`.

    These are hyperbolic rotations in their stable, mixed form. Once a squared pivot is no more than
    its entry of `least`, it and all later pivots are NaN. `row` is overwritten.
    """
    for j in range(start, len(lower)):
        pivot, entry = load(lower, (j, j)), load(row, j)
        left = (pivot - entry) * (pivot + entry)
        root = where_greater(left, load(least, j), sqrt(left), np.nan)
        cosine, sine, secant = root / pivot, entry / pivot, pivot / root
        store(lower, (j, j), root)
        for i in range(j + 1, len(lower)):
            value = (load(lower, (i, j)) - sine * load(row, i)) * secant
            store(lower, (i, j), value)
            store(row, i, cosine * load(row, i) - sine * value)


@compiled
def back_substitute(lower: np.ndarray, regressors: int, row: int, out: np.ndarray) -> None:
    """In lanes: out[:regressors] = the coefficients of `row` on the first `regressors` columns.

    A lost column gets a zero coefficient.
    """
    for j in range(regressors):
        store(out, j, load(lower, (row, j)))
    solve_upper(lower, regressors, out)


@compiled
def solve_upper(lower: np.ndarray, size: int, out: np.ndarray) -> None:
    """In lanes and in place: solve L' x = out, with a zero for each lost column."""
    for j in range(size - 1, -1, -1):
        pivot = load(lower, (j, j))
        value = where_greater(pivot, 0.0, load(out, j) / pivot, 0.0)
        store(out, j, value)
        for k in range(j):
            store(out, k, load(out, k) - value * load(lower, (j, k)))


@compiled
def _solve_groups(gram: np.ndarray, regressors: int, coefficients: np.ndarray) -> None:
    size = gram.shape[1]
    for group in range(len(gram)):
        factor(gram[group], size, size)
        for outcome in range(size - regressors):
            row = regressors + outcome
            back_substitute(gram[group], regressors, row, coefficients[group, outcome])
        for i in range(size):
            for j in range(i):
                store(gram, (group, j, i), splat(0.0))


def regress(gram: np.ndarray, regressors: int) -> tuple[np.ndarray, np.ndarray]:
    """Regress the later columns on the first `regressors`, given (batch, k, k) cross-products.

    Returns the coefficients, (batch, k - regressors, regressors), and the lower factor.
    """
    packed = pack(gram)
    coefficients = np.empty((len(packed), gram.shape[1] - regressors, regressors, LANES))
    _solve_groups(packed, regressors, coefficients)
    return unpack(coefficients, len(gram)), unpack(packed, len(gram))


def cholesky(matrices: np.ndarray) -> np.ndarray:
    """Lower factors of (batch, k, k) matrices. Never raises: see `lost_columns`."""
    packed = pack(matrices)
    _solve_groups(packed, matrices.shape[1], np.empty((0, 0, 0, LANES)))
    return unpack(packed, len(matrices))


def lost_columns(lower: np.ndarray) -> np.ndarray:
    """Which columns of (..., k, k) factors were collinear with earlier ones, or not finite."""
    return ~(np.diagonal(lower, axis1=-2, axis2=-1) > 0)


@compiled
def forward_substitute(lower: np.ndarray, size: int, vector: np.ndarray) -> None:
    """In lanes and in place: solve lower[:size, :size] x = vector. A lost column gets zero."""
    for j in range(size):
        left = load(vector, j)
        for k in range(j):
            left -= load(lower, (j, k)) * load(vector, k)
        pivot = load(lower, (j, j))
        store(vector, j, where_greater(pivot, 0.0, left / pivot, 0.0))


@compiled
def solve_factored(lower: np.ndarray, size: int, vector: np.ndarray) -> None:
    """In lanes and in place: solve L L' x = vector, with L = lower[:size, :size]."""
    forward_substitute(lower, size, vector)
    solve_upper(lower, size, vector)


@compiled
def solve_factored_rows(lower: np.ndarray, vectors: np.ndarray, start: int) -> None:
    """`solve_factored` for each row of `vectors`, four at a time. Only x[start:] is finished."""
    size, last = len(lower), len(vectors) - 1
    for i in range(0, last + 1, 4):
        p, q = vectors[i], vectors[min(i + 1, last)]
        r, s = vectors[min(i + 2, last)], vectors[min(i + 3, last)]
        # Down the rows of L, then up those of L'.
        for step in range(2 * size - start):
            down = step < size
            j = step if down else 2 * size - 1 - step
            a, b, c, d = load(p, j), load(q, j), load(r, j), load(s, j)
            for k in range(j) if down else range(size - 1, j, -1):
                entry = load(lower, (j, k) if down else (k, j))
                a, b = a - entry * load(p, k), b - entry * load(q, k)
                c, d = c - entry * load(r, k), d - entry * load(s, k)
            pivot = load(lower, (j, j))
            store(p, j, where_greater(pivot, 0.0, a / pivot, 0.0))
            store(q, j, where_greater(pivot, 0.0, b / pivot, 0.0))
            store(r, j, where_greater(pivot, 0.0, c / pivot, 0.0))
            store(s, j, where_greater(pivot, 0.0, d / pivot, 0.0))


def invert_lower(lower: np.ndarray) -> np.ndarray:
    """The inverses of (batch, k, k) Cholesky factors, with a zero row for each lost column."""
    lost = lost_columns(lower)[:, :, None]
    usable = np.where(lost, np.eye(lower.shape[1]), np.nan_to_num(np.tril(lower)))
    return np.where(lost, 0.0, np.linalg.inv(usable))
