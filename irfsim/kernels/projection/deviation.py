"""The standard deviation of a recursive shock, from a VAR that is already fitted."""

import numpy as np

from irfsim.kernels.algebra.cholesky import back_substitute
from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, store, unpack
from irfsim.kernels.projection.products import fill_fitted, regressor_offsets
from irfsim.kernels.var.fit import LaneVar


@compiled
def _score_groups(
    series: np.ndarray, lower: np.ndarray, lags: int, offsets: np.ndarray, out: np.ndarray
) -> None:
    """out[t] = 1 / rows - e[t]^2 / e'e, for the residuals e of the last regressor on the others."""
    periods, row = series.shape[1], len(offsets)
    vector = np.empty((1, row, LANES))
    for group in range(len(series)):
        back_substitute(lower[group], row, row, vector[0])
        fill_fitted(series[group], offsets[:-1], vector, (lags, periods), out[group : group + 1])
        inverse = 1.0 / load(lower, (group, row, row))
        for t in range(lags, periods):
            share = (load(series, (group, t, offsets[-1])) - load(out, (group, t))) * inverse
            store(out, (group, t), 1 / (periods - lags) - share * share)


def inverse_deviation(fit: LaneVar, shock: int) -> np.ndarray:
    """(batch,): one over the standard deviation of column `shock`, net of the lags and the earlier
    columns."""
    row = shock - fit.series.shape[2]
    return 1 / (unpack(fit.lower[:, row, row], fit.count) / np.sqrt(fit.degrees_of_freedom))


def log_precision_scores(fit: LaneVar, shock: int) -> np.ndarray:
    """(batch, periods): scores of 2 ln `inverse_deviation`, for a VAR with no terms or gaps."""
    groups, periods, m, _ = fit.series.shape
    out = np.zeros((groups, periods, LANES))
    _score_groups(fit.series, fit.lower, fit.lags, regressor_offsets(m, fit.lags, shock + 1), out)
    return unpack(out, fit.count)
