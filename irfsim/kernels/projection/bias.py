"""Herbst and Johannsen's first-order bias correction of local projections."""

import numpy as np

from irfsim.kernels.algebra.cholesky import forward_substitute
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, store, unpack
from irfsim.kernels.projection.regression import gather, regressor_offsets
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
    periods, m = series.shape[1:3]
    size, rows = len(offsets) + 1, periods - lags
    row, white = np.empty((size, LANES)), np.empty((size, rows, LANES))
    for group in range(len(series)):
        flat = series[group].reshape(periods * m, LANES)
        for t in range(rows):
            gather(flat, (t + lags) * m, offsets, intercept, row)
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
    divisors = (fit.rows - 1 - np.arange(horizon + 1)) / (fit.rows - 1)
    weights = fit.has_intercept + unpack(traces, fit.count) / divisors
    matrix = np.tile(np.eye(horizon + 1), (fit.count, 1, 1))
    for h in range(1, horizon + 1):
        earlier = np.ascontiguousarray(weights[:, None, h:0:-1]) / (fit.rows - h)
        matrix[:, h] += (earlier @ matrix[:, :h])[:, 0]
    return matrix
