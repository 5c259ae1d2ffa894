"""Choosing a vector ARDL's variables and its two lag orders together, by a system criterion.

For each set of variables, one Cholesky factor partials out every number p of their lags. What is
left is a small matrix, of the shock's lags and the outcomes, whose own factor serves every q.
"""

import math
from collections.abc import Sequence

import numpy as np

from irfsim.kernels.algebra.cholesky import RANK_TOLERANCE, factor
from irfsim.kernels.distributed_lags.moments import (
    ONE,
    Moments,
    Products,
    fill_gram,
    gather,
    lags_of,
)
from irfsim.kernels.distributed_lags.regression import index_models
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, splat, store, unpack, where_greater

RIDGE = 1e-11
"""The share of a variable's sum of squares that is added to its residual's.

If the shock is one of a system's own innovations, the residual covariance is singular and its
determinant is rounding noise. The ridge pins the zero eigenvalue, so that the others decide.
"""

_PIVOTS_PER_LOG = 32


def select_system(
    moments: Moments,
    systems: Sequence[Sequence[int]],
    lags: range,
    shock_lags: range,
    first: int,
    penalty: float,
) -> np.ndarray:
    """(batch, 3): the system, p and q that minimise ln det S + penalty * coefficients / rows.

    Column 0 is the shock, and S is the residual covariance in the data's units over the periods
    from `first`. All three are -1 if every candidate is singular, as in `best_regression`.
    """
    shocks = lags_of([0], 0, shock_lags[-1])
    terms, models = index_models(
        [[ONE, *lags_of(own, 1, lags[-1]), *shocks, *lags_of(own, 0, 0)] for own in systems]
    )
    logs = 2 * np.log(moments.scale)
    units = pack(np.cumsum(logs[:, np.array(systems)], axis=2)[:, :, -1])
    winners = np.full((moments.groups, 4, LANES), [[np.inf], [-1.0], [-1.0], [-1.0]])
    width = len(systems[0])
    sizes = (len(terms), models.shape[1], len(shocks) + width, width)
    gram, lower, given_lags, covariance = (np.empty((size, size, LANES)) for size in sizes)
    _search(
        moments.products(terms), first, models, lags[0], shock_lags[0],
        penalty * width / (moments.periods - first), units, winners,
        gram, lower, given_lags, covariance, np.empty((2, LANES)),
    )  # fmt: skip
    return unpack(winners, moments.count)[:, 1:].astype(int)


@compiled
def _partial_out(lower: np.ndarray, start: int, stop: int, corner: int, size: int) -> None:
    """In lanes: take the factor's columns start..stop out of the block from `corner` to `size`."""
    for row in range(corner, size):
        for column in range(corner, row + 1):
            left = load(lower, (row, column))
            for k in range(start, stop):
                left -= load(lower, (row, k)) * load(lower, (column, k))
            store(lower, (row, column), left)


@compiled
def _copy_corner(matrix: np.ndarray, out: np.ndarray) -> None:
    """In lanes: the lower triangle of the last len(out) rows and columns."""
    corner = len(matrix) - len(out)
    for row in range(len(out)):
        for column in range(row + 1):
            store(out, (row, column), load(matrix, (corner + row, corner + column)))


@compiled
def _log_determinant(matrix: np.ndarray, ridge: float, out: np.ndarray) -> None:
    """In lanes: out[0] = ln det(matrix + ridge I). The matrix and out[1] are overwritten."""
    size = len(matrix)
    for j in range(size):
        store(matrix, (j, j), load(matrix, (j, j)) + ridge)
    factor(matrix, size, size)
    store(out, 0, splat(0.0))
    # Logarithms are slow, and too long a product would underflow.
    for start in range(0, size, _PIVOTS_PER_LOG):
        product = splat(1.0)
        for j in range(start, min(start + _PIVOTS_PER_LOG, size)):
            product *= load(matrix, (j, j))
        store(out, 1, where_greater(product, 0.0, product, np.inf))
        for lane in range(LANES):
            out[0, lane] += 2 * math.log(out[1, lane])


@compiled
def _search(
    products: Products,
    first: int,
    models: np.ndarray,
    least_lags: int,
    least_shock_lags: int,
    penalty: float,
    units: np.ndarray,
    winners: np.ndarray,
    gram: np.ndarray,
    lower: np.ndarray,
    given_lags: np.ndarray,
    covariance: np.ndarray,
    logarithm: np.ndarray,
) -> None:
    """`winners` holds each group's least criterion, and its model, p and q."""
    size, width, periods = len(lower), len(covariance), products[0].shape[2]
    corner, shocks = size - len(given_lags), len(given_lags) - width
    negligible = RANK_TOLERANCE * periods
    for group in range(len(winners)):
        fill_gram(products, group, first, gram)
        for model in range(len(models)):
            gather(gram, models[model], lower)
            factor(lower, corner, size)
            base, done = load(units, (group, model)), 0
            for p in range(least_lags, (corner - 1) // width + 1):
                _partial_out(lower, done, 1 + p * width, corner, size)
                for j in range(done, 1 + p * width):
                    pivot = load(lower, (j, j))
                    base = where_greater(pivot * pivot, negligible, base, np.inf)
                done = 1 + p * width
                _copy_corner(lower, given_lags)
                for j in range(shocks + width):
                    left = load(given_lags, (j, j))
                    store(given_lags, (j, j), where_greater(left, negligible, left, 0.0))
                    if j == 0 or j >= shocks:
                        base = where_greater(left, negligible, base, np.inf)
                factor(given_lags, shocks, shocks + width)
                for q in range(shocks):
                    _partial_out(given_lags, q, q + 1, shocks, shocks + width)
                    if q < least_shock_lags:
                        continue
                    _copy_corner(given_lags, covariance)
                    _log_determinant(covariance, RIDGE * periods, logarithm)
                    value = base + load(logarithm, 0) + penalty * (done + q + 1)
                    best = load(winners, (group, 0))
                    record = (value, splat(model), splat(p), splat(q))
                    for j in range(4):
                        old = load(winners, (group, j))
                        store(winners, (group, j), where_greater(best, value, record[j], old))
