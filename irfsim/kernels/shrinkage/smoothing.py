"""Local projections smoothed over horizons by a penalised cubic B-spline.

With the controls projected out, horizon h leaves a least-squares slope b_h and the impulse's sum
of squares g_h. The penalised slopes minimise Σ g_h (b_h - β_h)^2 + λ |third differences of the
spline's coefficients|^2.
"""

from dataclasses import dataclass

import numpy as np

from irfsim.kernels.algebra.cholesky import back_substitute, factor
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, pack, splat, store, unpack

_THIRD_DIFFERENCE = (-1.0, 3.0, -3.0, 1.0)
# Autocorrelations of the spline's weights (1, 4, 1) / 6.
_SPLINE_PRODUCTS = (18 / 36, 8 / 36, 1 / 36, 0.0)


@dataclass(frozen=True)
class Projections:
    """Least-squares projections without each fold in turn and, last, on all rows."""

    slopes: np.ndarray
    """(batch, folds + 1, outcomes, horizon + 1)"""
    information: np.ndarray
    """(batch, folds + 1, horizon + 1): g, or NaN where the controls determine the impulse."""
    held_out: np.ndarray
    """(batch, folds, outcomes, horizon + 1, 3): a fold's mean squared error at the slopes β is the
    sum over horizons of [0] - 2 [1] β + [2] β^2."""


def project(regressors: np.ndarray, outcomes: np.ndarray, horizon: int, folds: int) -> Projections:
    """Project (batch, rows, outcomes) on (batch, rows, k) regressors, the impulse being the last.

    A fold is a run of rows. It is deleted and the gap is closed before the outcomes are led.
    Collinear controls are dropped.
    """
    count, rows, k = regressors.shape
    width, steps = outcomes.shape[2], horizon + 1
    x, y = pack(regressors), pack(outcomes)
    slopes = np.empty((len(x), folds + 1, width, steps, LANES))
    information = np.empty((len(x), folds + 1, steps, LANES))
    held_out = np.zeros((len(x), folds, width, steps, 3, LANES))
    edges = (
        [*(rows * fold // folds for fold in range(folds)), rows, rows] if folds else [rows, rows]
    )
    everything = np.arange(rows)
    work = np.empty((k + width, k, LANES))
    fitted = np.empty((1 + width, k, LANES))
    for group in range(len(x)):
        whole = np.zeros((k, k, LANES))
        _add_products(x[group], everything, 1.0, whole)
        for fold in range(folds + 1):
            start, stop = edges[fold], edges[fold + 1]
            gram = whole.copy()
            _add_products(x[group], everything[start:stop], -1.0, gram)
            kept = np.concatenate([everything[:start], everything[stop:]])
            scores = held_out[group, fold] if fold < folds else np.empty((0, 0, 0, LANES))
            out = slopes[group, fold], information[group, fold], scores
            _project_rows(x[group], y[group], kept, start, stop, gram, work, fitted, *out)
    for fold in range(folds):
        held_out[:, fold] /= np.minimum(everything[edges[fold] : edges[fold + 1]] + 1, steps).sum()
    information[~(information > 0)] = np.nan
    return Projections(*(unpack(values, count) for values in (slopes, information, held_out)))


def smooth(slopes: np.ndarray, information: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    """(batch, horizon + 1) slopes and g, (batch, n) values of λ -> (batch, n, horizon + 1)"""
    count, steps = slopes.shape
    packed = pack(penalties)
    out = np.empty((*packed.shape[:2], steps, LANES))
    _smooth(pack(slopes), pack(1 / information), packed, np.zeros((3, steps + 6, 5, LANES)), out)
    return unpack(out, count)


@compiled
def _add_products(x: np.ndarray, rows: np.ndarray, sign: float, gram: np.ndarray) -> None:
    """In lanes: add sign * x[t] x[t]' to the lower triangle, for t in `rows`."""
    for first in range(0, len(rows), 16):
        stop = min(first + 16, len(rows))
        for i in range(x.shape[1]):
            for j in range(i + 1):
                total = splat(0.0)
                for n in range(first, stop):
                    total += load(x, (rows[n], i)) * load(x, (rows[n], j))
                store(gram, (i, j), load(gram, (i, j)) + sign * total)


@compiled
def _project_rows(
    x: np.ndarray,
    y: np.ndarray,
    kept: np.ndarray,
    start: int,
    stop: int,
    gram: np.ndarray,
    work: np.ndarray,
    fitted: np.ndarray,
    slopes: np.ndarray,
    information: np.ndarray,
    held_out: np.ndarray,
) -> None:
    """In lanes: fit on the rows `kept`, whose products are `gram`; predict start <= t < stop."""
    k, width = x.shape[1], y.shape[1]
    impulse = k - 1
    for h in range(len(information)):
        rows = len(kept) - h
        for i in range(k):
            dropped = load(x, (kept[rows], i)) if h else splat(0.0)
            for j in range(i + 1):
                entry = load(gram, (i, j)) - dropped * load(x, (kept[rows - (h == 0)], j))
                store(gram, (i, j), entry)
                store(work, (i, j), entry)
        for r in range(width):
            _cross_products(x, y, r, kept, h, work[k + r])
        factor(work, k, k + width)
        pivot = load(work, (impulse, impulse))
        store(information, h, pivot * pivot)
        for r in range(width):
            store(slopes, (r, h), load(work, (k + r, impulse)) / pivot)
        if start == stop:
            continue
        for r in range(1 + width):
            back_substitute(work, impulse, impulse + r, fitted[r])
        for r in range(width):
            for t in range(max(start, h), stop):
                d, e = load(x, (t - h, impulse)), load(y, (t, r))
                for j in range(impulse):
                    control = load(x, (t - h, j))
                    d -= control * load(fitted, (0, j))
                    e -= control * load(fitted, (1 + r, j))
                store(held_out, (r, h, 0), load(held_out, (r, h, 0)) + e * e)
                store(held_out, (r, h, 1), load(held_out, (r, h, 1)) + e * d)
                store(held_out, (r, h, 2), load(held_out, (r, h, 2)) + d * d)


@compiled
def _cross_products(
    x: np.ndarray, y: np.ndarray, outcome: int, kept: np.ndarray, lead: int, out: np.ndarray
) -> None:
    """In lanes: the products of x with an outcome that is `lead` places later in `kept`."""
    rows = len(kept) - lead
    for j in range(len(out)):
        store(out, j, splat(0.0))
    for n in range(0, rows - 3, 4):
        a, b = load(y, (kept[n + lead], outcome)), load(y, (kept[n + lead + 1], outcome))
        c, d = load(y, (kept[n + lead + 2], outcome)), load(y, (kept[n + lead + 3], outcome))
        s, t, u, v = kept[n], kept[n + 1], kept[n + 2], kept[n + 3]
        for j in range(len(out)):
            total = load(out, j) + a * load(x, (s, j)) + b * load(x, (t, j))
            store(out, j, total + c * load(x, (u, j)) + d * load(x, (v, j)))
    for n in range(rows - rows % 4, rows):
        a = load(y, (kept[n + lead], outcome))
        for j in range(len(out)):
            store(out, j, load(out, j) + a * load(x, (kept[n], j)))


@compiled
def _smooth(
    slopes: np.ndarray,
    variances: np.ndarray,
    penalties: np.ndarray,
    work: np.ndarray,
    out: np.ndarray,
) -> None:
    """In lanes: β = b - V D' inv(K / λ + D V D') D b, with V = diag(1 / g).

    D takes third differences and K is the band of `_SPLINE_PRODUCTS`. Unlike the normal equations,
    this banded system stays well conditioned however large λ is. Row i of a band is at 3 + i,
    between zeros; its columns hold the entries 0 to 3 places left of the diagonal, then D b.
    """
    steps = slopes.shape[1]
    band, unit, scaled = work[0], work[1], work[2]
    for group in range(len(slopes)):
        for i in range(steps - 3):
            for gap in range(4):
                total = splat(0.0)
                for n in range(4 - gap):
                    weight = _THIRD_DIFFERENCE[n] * _THIRD_DIFFERENCE[n + gap]
                    total += weight * load(variances, (group, i + n))
                store(band, (3 + i, gap), total)
            total = splat(0.0)
            for n in range(4):
                total += _THIRD_DIFFERENCE[n] * load(slopes, (group, i + n))
            store(band, (3 + i, 4), total)
        for point in range(penalties.shape[1]):
            slack = 1.0 / load(penalties, (group, point))
            # An LDL' factorisation: `unit` holds 1 / D and L, `scaled` holds L D.
            for i in range(3, steps):
                pivot = load(band, (i, 0)) + slack * _SPLINE_PRODUCTS[0]
                right = load(band, (i, 4))
                for gap in range(3, 0, -1):
                    entry = load(band, (i, gap)) + slack * _SPLINE_PRODUCTS[gap]
                    for far in range(gap + 1, 4):
                        entry -= load(scaled, (i, far)) * load(unit, (i - gap, far - gap))
                    ratio = entry * load(unit, (i - gap, 0))
                    store(scaled, (i, gap), entry)
                    store(unit, (i, gap), ratio)
                    pivot -= ratio * entry
                    right -= ratio * load(unit, (i - gap, 4))
                store(unit, (i, 0), 1.0 / pivot)
                store(unit, (i, 4), right)
            for i in range(steps - 1, 2, -1):
                right = load(unit, (i, 4)) * load(unit, (i, 0))
                for gap in range(3, 0, -1):
                    right -= load(unit, (i + gap, gap)) * load(unit, (i + gap, 4))
                store(unit, (i, 4), right)
            for h in range(steps):
                total = splat(0.0)
                for n in range(4):
                    total += _THIRD_DIFFERENCE[n] * load(unit, (3 + h - n, 4))
                shrunk = load(slopes, (group, h)) - load(variances, (group, h)) * total
                store(out, (group, point, h), shrunk)
