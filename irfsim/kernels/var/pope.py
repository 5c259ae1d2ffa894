"""Pope's (1990) first-order bias correction of a VAR, with Kilian's (1998) adjustment.

With companion matrix F, eigenvalues u, residual covariance S and the cross-products X'X of the
centred lags, the correction is S W' inv(X'X), where W is the first m columns of

    inv(I - F) + F inv(I - F F) + sum_u u inv(I - u F).

The first term comes from the intercept. Each power of time adds it once more, and dummies for s
seasons add u inv(I - u F) at the other s-th roots of unity u; a pulse adds nothing of this order.
Block l of the first m columns of inv(I - z F) is
z^l adj A(z) / det A(z), so W is a weighted sum of the coefficients of adj A(z), and the weights
follow from the linear predictors of the scalar autoregression det A(L) x = e: no eigenvalue is
needed unless the polynomial is ill-conditioned.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from irfsim.kernels.algebra.cholesky import solve_factored
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import (
    DOUBLE,
    DOUBLE_DOUBLE,
    LANES,
    load,
    pack,
    splat,
    splat_like,
    store,
    unpack,
)
from irfsim.kernels.var.dynamics import companion
from irfsim.kernels.var.fit import LaneVar, VarInDataUnits, fit_lanes, fit_var
from irfsim.kernels.var.lagged import lag_matrix, standardize
from irfsim.kernels.var.stationarity import DECIDABLE, WIDEST, expand, stationary_share, step_down

Limits = Mapping[np.dtype, float]
"""The precisions to try in turn, each with the largest `condition` at which it is used."""
POINT_LIMITS: Limits = {DOUBLE: 1e7}
"""The polynomial then gives the correction to nine digits."""
DRAW_LIMITS: Limits = {DOUBLE: 1e13, DOUBLE_DOUBLE: 1e36}
"""The same for six digits, which is far below a bootstrap's own noise."""
_LARGEST_ROOT = 1 - 1e-10
"""The margin keeps a root of exactly one, from a deterministic trend, from being corrected."""
_EIGENVALUE_NUMBERS = 2**18


@compiled
def _eigenvalue_weights(table: np.ndarray, weights: np.ndarray) -> None:
    """In lanes: weights[k] = the sum of u^k / c(u) over the eigenvalues u, for k from 1 to n.

    `table` is what `step_down` leaves of c(z) = det A(z), of degree n. With c(L) x = e, the sum is
    the covariance of x[t-k] with y = -(c[1] x[t-1] + ... + n c[n] x[t-n]). Going through the
    autocovariances of x would lose twice as many digits as this: y is written in the uncorrelated
    errors of predicting x[t-k] from x[t-k+1], ..., x[t], and those then give back the x[t-k].
    `table` is (n + 1, n + 1), and `weights` (n + 1,).
    """
    size, variance = len(table) - 1, splat_like(table, 1.0)
    for k in range(size + 1):
        store(weights, k, load(table, (size, k)) * -k)
    for k in range(size, 0, -1):
        loading, reflection = load(weights, k), load(table, (k, k))
        for j in range(1, k + 1):
            store(weights, k - j, load(weights, k - j) - loading * load(table, (k, j)))
        store(weights, k, loading * variance)
        variance /= 1.0 - reflection * reflection
    store(weights, 0, load(weights, 0) * variance)
    for k in range(1, size + 1):
        total = load(weights, k)
        for j in range(1, k + 1):
            total -= load(table, (k, j)) * load(weights, k - j)
        store(weights, k, total)


@compiled
def _add_point(table: np.ndarray, x: float, y: float, times: float, weights: np.ndarray) -> None:
    """In lanes: weights[k] += times Re(z^k / c(z)) at z = x + iy, with c in table[-1]."""
    real = imaginary = splat_like(table, 0.0)
    for r in range(len(table) - 1, -1, -1):
        real, imaginary = real * x - imaginary * y, real * y + imaginary * x
        real += load(table, (len(table) - 1, r))
    inverse = times / (real * real + imaginary * imaginary)
    real, imaginary = real * inverse, -imaginary * inverse
    for k in range(len(table)):
        store(weights, k, load(weights, k) + real)
        real, imaginary = real * x - imaginary * y, real * y + imaginary * x


@compiled
def _polynomial_sums(
    slopes: np.ndarray,
    points: np.ndarray,
    times: np.ndarray,
    precision: np.dtype,
    radius: float,
    sums: np.ndarray,
    condition: np.ndarray,
) -> None:
    """In lanes: sums = W', for (groups, m, lags * m) slopes, computed in this precision.

    Beside the eigenvalues, z inv(I - z F) enters W so many `times` at each of the complex `points`.
    `condition`, (groups, 1), is that of `step_down`, and negative if a root reaches `radius`.
    """
    m, size = slopes.shape[1:3]
    lags = size // m
    adjugate = np.empty((size, m, m, LANES), precision)
    table = np.empty((size + 1, size + 1, LANES), precision)
    weights = np.empty((size + 1, LANES), precision)
    for group in range(len(slopes)):
        expand(slopes[group], adjugate, table)
        step_down(table, condition[group])
        _eigenvalue_weights(table, weights)
        for k in range(len(points)):
            _add_point(table, points[k].real, points[k].imag, times[k], weights)
        for lag in range(lags):
            for a in range(m):
                for b in range(m):
                    total = splat_like(table, 0.0)
                    for d in range(size - lags + 1):
                        total += load(adjugate, (d, a, b)) * load(weights, d + lag + 1)
                    store(sums, (group, b, lag * m + a), total)
        if radius < 1:
            power = splat_like(table, 1.0)
            for r in range(1, size + 1):
                power /= radius
                store(table, (size, r), load(table, (size, r)) * power)
            step_down(table, condition[group])


def _eigenvalue_sums(
    slopes: np.ndarray, fixed: np.ndarray, times: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """W' for finite (batch, m, lags * m) slopes, and whether they are stationary.

    Beside the eigenvalues, z inv(I - z F) enters W so many `times` at each `fixed` point z.
    """
    count, m, size = slopes.shape
    roots = np.linalg.eigvals(companion(slopes)).astype(complex)
    stationary = np.asarray(np.abs(roots).max(axis=1) < _LARGEST_ROOT)
    sums = np.zeros(slopes.shape)
    roots, kept = roots[stationary], slopes[stationary].reshape(-1, m, size // m, m)
    points = np.concatenate([roots, np.broadcast_to(fixed, (len(roots), len(fixed)))], axis=1)
    weights = points * np.r_[np.ones(size), times]
    powers = points[:, :, None] ** np.arange(size // m + 1)
    lagged = np.swapaxes(kept, 1, 2).reshape(len(kept), size // m, m * m)
    inverses = np.linalg.inv(np.eye(m) - (powers[:, :, 1:] @ lagged).reshape(*points.shape, m, m))
    terms = np.swapaxes(weights[:, :, None] * powers[:, :, :-1], 1, 2)
    blocks = (terms @ inverses.reshape(*points.shape, m * m)).real
    sums[stationary] = np.swapaxes(blocks.reshape(-1, size, m), 1, 2)
    return sums.reshape(count, m, size), stationary


@compiled
def _weigh(lower: np.ndarray, sums: np.ndarray, freedom: int, out: np.ndarray) -> None:
    """In lanes: out = S W' inv(X'X)."""
    m, size = sums.shape[1:3]
    vector = np.empty((size + 1, LANES))
    for group in range(len(lower)):
        for a in range(m):
            for j in range(size + 1):
                store(vector, j, splat(0.0))
            for b in range(m):
                covariance = splat(0.0)
                for k in range(size + 1, size + 2 + min(a, b)):
                    left = load(lower, (group, size + 1 + a, k))
                    covariance += left * load(lower, (group, size + 1 + b, k)) * (1 / freedom)
                for j in range(size):
                    store(
                        vector, j + 1, load(vector, j + 1) + covariance * load(sums, (group, b, j))
                    )
            solve_factored(lower[group], size + 1, vector)
            for j in range(size):
                store(out, (group, a, j), load(vector, j + 1))


def _sums(fit: LaneVar, limits: Limits) -> tuple[np.ndarray, np.ndarray]:
    """W' in lanes, (groups, m, lags * m, LANES), and whether each fit is stationary."""
    powers, seasons = (0, 1) if fit.terms is None else (fit.terms.powers, fit.terms.seasons)
    points = np.array([1, -1, *np.exp(2j * np.pi * np.arange(1, seasons) / seasons)], complex)
    times = np.array([0.5 + fit.has_intercept + powers, 0.5, *[1.0] * (seasons - 1)])
    m, size = fit.slopes.shape[1:]
    sums, stationary = np.zeros((len(fit.lower), m, size, LANES)), np.zeros(fit.count, bool)
    items = np.arange(fit.count)
    for precision, limit in limits.items():
        if m > WIDEST or not len(items):
            break
        if whole := len(items) == fit.count:
            slopes = np.ascontiguousarray(fit.coefficients[:, :, 1:])
        else:
            slopes = pack(fit.slopes[items])
        found = sums if whole else np.empty_like(slopes)
        conditions = np.empty((len(slopes), 1, LANES))
        # In doubles, the limit all but rules out a root so near one.
        radius = 1.0 if precision == DOUBLE else _LARGEST_ROOT
        _polynomial_sums(slopes, points, times, precision, radius, found, conditions)
        if not whole:
            sums[items // LANES, :, :, items % LANES] = unpack(found, len(items))
        condition = conditions.ravel()[: len(items)]
        stationary[items] = condition > 0
        items = items[~((condition > -DECIDABLE[precision]) & (condition < limit))]
    items = items[np.isfinite(fit.slopes[items]).all(axis=(1, 2))]
    most = max(1, _EIGENVALUE_NUMBERS // (size * m * m))
    for start in range(0, len(items), most):
        part = items[start : start + most]
        exact, stationary[part] = _eigenvalue_sums(fit.slopes[part], points, times)
        sums[part // LANES, :, :, part % LANES] = exact
    return sums, stationary


def pope_correction(fit: LaneVar, limits: Limits = POINT_LIMITS) -> np.ndarray:
    """What to add to the (batch, m, lags * m) slopes to remove their first-order bias.

    It is zero for a fit that is not stationary, and shrinks in steps of 1% until the corrected
    VAR is stationary.
    """
    sums, stationary = _sums(fit, limits)
    steps = np.empty_like(sums)
    _weigh(fit.lower, sums, fit.degrees_of_freedom, steps)
    step = np.where(stationary[:, None, None], unpack(steps, fit.count), 0.0)
    return step * stationary_share(fit.slopes, step, limits, stationary)[:, None, None]


def fit_corrected_var(data: np.ndarray, lags: int, intercept: bool = True) -> VarInDataUnits:
    """`fit_var` with corrected slopes, for (batch, periods, m) data.

    The covariance is that of least squares; the intercept keeps the residuals' mean at zero.
    """
    scaled, _, scale = standardize(data, centre=intercept)
    step = pope_correction(fit_lanes(pack(scaled), len(data), lags, intercept))
    step *= scale[:, :, None] / np.tile(scale, lags)[:, None, :]
    fit = fit_var(data, lags, intercept=intercept)
    constant = fit.intercept
    if intercept:
        means = lag_matrix(data, lags)[:, :, 1:].mean(axis=1)
        constant = constant - np.sum(step * means[:, None], axis=2)
    return replace(fit, intercept=constant, slopes=fit.slopes + step)
