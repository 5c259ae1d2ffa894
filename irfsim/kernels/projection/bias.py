"""Herbst and Johannsen's first-order bias correction of local projections."""

import numpy as np

from irfsim.kernels.algebra.cholesky import cholesky, forward_substitute, invert_lower
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, store, unpack
from irfsim.kernels.projection.products import gather, regressor_offsets
from irfsim.kernels.var.fit import LaneVar


@compiled
def _trace_groups(
    series: np.ndarray,
    lower: np.ndarray,
    lags: int,
    intercept: bool,
    offsets: np.ndarray,
    traces: np.ndarray,
) -> None:
    """traces[j] = the sum over t of c[t]' inv(C'C) c[t+j], for the centred controls c."""
    size, rows = len(offsets) + 1, series.shape[1] - lags
    row, white = np.empty((size, LANES)), np.empty((size, rows, LANES))
    for group in range(len(series)):
        for t in range(rows):
            gather(series[group], t + lags, offsets, intercept, row)
            forward_substitute(lower[group], size, row)
            for k in range(1, size):
                store(white, (k, t), load(row, k))
        for k in range(1, size):
            for gap in range(1, traces.shape[1]):
                even, odd = load(traces, (group, gap)), splat(0.0)
                for t in range(gap, rows - 1, 2):
                    even += load(white, (k, t)) * load(white, (k, t - gap))
                    odd += load(white, (k, t + 1)) * load(white, (k, t + 1 - gap))
                if (rows - gap) % 2:
                    odd += load(white, (k, rows - 1)) * load(white, (k, rows - 1 - gap))
                store(traces, (group, gap), even + odd)


def bias_correction_matrix(fit: LaneVar, shock: int, horizon: int) -> np.ndarray:
    """The correction, as (batch, horizon + 1, horizon + 1) matrices.

    They multiply the least-squares coefficients on column `shock`, whose controls are the
    earlier columns and the regressors of `fit`.
    """
    traces = np.zeros((len(fit.series), horizon + 1, LANES))
    offsets = regressor_offsets(fit.series.shape[2], fit.lags, shock)
    _trace_groups(fit.series, fit.lower, fit.lags, fit.has_intercept, offsets, traces)
    rows = fit.rows - np.arange(horizon + 1)
    return _recursion(unpack(traces, fit.count), fit.has_intercept, rows)


def general_bias_correction(controls: np.ndarray, intercept: bool, rows: np.ndarray) -> np.ndarray:
    """The same for any (batch, rows, k) controls, given the rows of each horizon.

    A trend or a dummy is a control like any other: the formula needs only their autocovariances.
    """
    series = np.ascontiguousarray(controls.mT)
    if intercept:
        series -= series.mean(axis=2, keepdims=True)
    traces = np.zeros((len(series), len(rows)))
    if series.shape[1]:
        white = invert_lower(cholesky(series @ series.mT)) @ series
        for gap in range(1, min(len(rows), rows[0] - 1)):
            traces[:, gap] = np.vecdot(white[:, :, gap:], white[:, :, :-gap]).sum(axis=1)
    return _recursion(traces, intercept, rows)


def _recursion(traces: np.ndarray, intercept: bool, rows: np.ndarray) -> np.ndarray:
    divisors = np.maximum(rows[0] - 1 - np.arange(len(rows)), 1) / (rows[0] - 1)
    weights = intercept + traces / divisors
    matrix = np.tile(np.eye(len(rows)), (len(traces), 1, 1))
    for h in range(1, len(rows)):
        earlier = np.ascontiguousarray(weights[:, None, h:0:-1]) / rows[h]
        matrix[:, h] += (earlier @ matrix[:, :h])[:, 0]
    return matrix
