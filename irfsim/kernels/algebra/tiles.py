"""Matrix products and triangular systems in lanes, for matrices that outgrow the fastest cache.

A tile of the result stays in registers, so that each load feeds several multiply-adds. AVX-512 has
room for four rows by four columns, and other processors for two by two. Both give the same numbers.
Arrays are (rows, columns, LANES), from `empty_lanes`, and a span is (start, stop).
"""

import numpy as np

from irfsim.kernels.jit import Deferred, compiled
from irfsim.kernels.lanes import load, splat, sqrt, store, where_greater

TILE = 4
Span = tuple[int, int]


def _has_avx512() -> bool:
    from llvmlite import binding

    try:
        return bool(binding.get_host_cpu_features().get("avx512f"))
    except RuntimeError:  # LLVM does not know this processor
        return False


_WIDE = Deferred(_has_avx512)


@compiled
def add_products(
    out: np.ndarray,
    a: np.ndarray,
    b: np.ndarray,
    rows: Span,
    columns: Span,
    terms: Span,
    shift: int,
    sign: float,
) -> None:
    """out[i, j] += sign * the sum over k in `terms` of a[i, k] b[j, k + shift].

    A sign of zero stands for out[i, j] = that sum.
    """
    if _WIDE:
        _add_in_fours(out, a, b, rows, columns, terms, shift, sign)
    else:
        _add_in_pairs(out, a, b, rows, columns, terms, shift, sign)


@compiled
def _add_in_pairs(
    out: np.ndarray,
    a: np.ndarray,
    b: np.ndarray,
    rows: Span,
    columns: Span,
    terms: Span,
    shift: int,
    sign: float,
) -> None:
    for j in range(columns[0], columns[1], 2):
        right = min(j + 1, columns[1] - 1)
        for i in range(rows[0], rows[1], 2):
            bottom = min(i + 1, rows[1] - 1)
            p = q = r = s = splat(0.0)
            for k in range(terms[0], terms[1]):
                x, y = load(a, (i, k)), load(a, (bottom, k))
                u, v = load(b, (j, k + shift)), load(b, (right, k + shift))
                p, q, r, s = p + x * u, q + x * v, r + y * u, s + y * v
            if sign:
                p, q = load(out, (i, j)) + sign * p, load(out, (i, right)) + sign * q
                r, s = load(out, (bottom, j)) + sign * r, load(out, (bottom, right)) + sign * s
            store(out, (i, j), p)
            store(out, (i, right), q)
            store(out, (bottom, j), r)
            store(out, (bottom, right), s)


@compiled
def _add_in_fours(
    out: np.ndarray,
    a: np.ndarray,
    b: np.ndarray,
    rows: Span,
    columns: Span,
    terms: Span,
    shift: int,
    sign: float,
) -> None:
    def four(array: np.ndarray, i: int, last: int, k: int) -> tuple:
        first, second = load(array, (i, k)), load(array, (min(i + 1, last), k))
        return first, second, load(array, (min(i + 2, last), k)), load(array, (last, k))

    def plus(total: tuple, x: float, y: tuple) -> tuple:
        return total[0] + x * y[0], total[1] + x * y[1], total[2] + x * y[2], total[3] + x * y[3]

    def put(i: int, j: int, last: int, total: tuple) -> None:
        if sign:
            old = load(out, (i, j)), load(out, (i, min(j + 1, last)))
            total = plus(
                (*old, load(out, (i, min(j + 2, last))), load(out, (i, last))), sign, total
            )
        store(out, (i, j), total[0])
        store(out, (i, min(j + 1, last)), total[1])
        store(out, (i, min(j + 2, last)), total[2])
        store(out, (i, last), total[3])

    zero = splat(0.0)
    for j in range(columns[0], columns[1], TILE):
        right = min(j + TILE, columns[1]) - 1
        for i in range(rows[0], rows[1], TILE):
            bottom = min(i + TILE, rows[1]) - 1
            p = q = r = s = zero, zero, zero, zero
            for k in range(terms[0], terms[1]):
                x, y = four(a, i, bottom, k), four(b, j, right, k + shift)
                p, q, r, s = plus(p, x[0], y), plus(q, x[1], y), plus(r, x[2], y), plus(s, x[3], y)
            put(i, j, right, p)
            if i + 1 <= bottom:
                put(i + 1, j, right, q)
            if i + 2 <= bottom:
                put(i + 2, j, right, r)
            if i + 3 <= bottom:
                put(i + 3, j, right, s)


@compiled
def add_gram(gram: np.ndarray, x: np.ndarray, terms: Span, sign: float) -> None:
    """`add_products` of x with itself, of which only the lower triangle is complete."""
    for j in range(0, len(x), TILE):
        add_products(gram, x, x, (j, len(x)), (j, min(j + TILE, len(x))), terms, 0, sign)


@compiled
def _finish_column(lower: np.ndarray, panel: int, j: int, out: np.ndarray, rows: Span) -> None:
    """Subtract the share of the panel's columns before j, and divide by the pivot."""
    second, third = min(panel + 1, j), min(panel + 2, j)
    a = where_greater(j, panel, load(lower, (j, panel)), 0.0)
    b = where_greater(j, second, load(lower, (j, second)), 0.0)
    c = where_greater(j, third, load(lower, (j, third)), 0.0)
    pivot = load(lower, (j, j))
    inverse = where_greater(pivot, 0.0, 1.0 / pivot, 0.0)
    for i in range(rows[0], rows[1]):
        left = load(out, (i, j)) - a * load(out, (i, panel))
        left = left - b * load(out, (i, second)) - c * load(out, (i, third))
        store(out, (i, j), left * inverse)


@compiled
def factor_tiled(gram: np.ndarray, pivots: int, rows: int, tolerance: float) -> None:
    """As `cholesky.factor` with its `RANK_TOLERANCE`, but entries just above the diagonal are
    overwritten too."""
    for panel in range(0, pivots, TILE):
        stop = min(panel + TILE, pivots)
        second, third = min(panel + 1, stop - 1), min(panel + 2, stop - 1)
        early = load(gram, (panel, panel)), load(gram, (second, second))
        totals = *early, load(gram, (third, third)), load(gram, (stop - 1, stop - 1))
        add_products(gram, gram, gram, (panel, rows), (panel, stop), (0, panel), 0, -1.0)
        for j in range(panel, stop):
            left = load(gram, (j, j))
            for k in range(panel, j):
                left -= load(gram, (j, k)) * load(gram, (j, k))
            least = tolerance * totals[j - panel]
            store(gram, (j, j), where_greater(left, least, sqrt(left), 0.0))
            _finish_column(gram, panel, j, gram, (j + 1, rows))


@compiled
def solve_rows(lower: np.ndarray, columns: Span, out: np.ndarray, rows: Span) -> None:
    """In place: each row x of `out` becomes inv(L) x, over `columns`. A lost column gets zero."""
    for panel in range(columns[0], columns[1], TILE):
        stop = min(panel + TILE, columns[1])
        add_products(out, out, lower, rows, (panel, stop), (columns[0], panel), 0, -1.0)
        for j in range(panel, stop):
            _finish_column(lower, panel, j, out, rows)
