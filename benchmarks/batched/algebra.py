"""What the batched baselines share. The first axis of every array is the batch."""

import numpy as np


def gram(rows: np.ndarray) -> np.ndarray:
    """Of (..., terms, periods) series."""
    return rows @ rows.swapaxes(-1, -2)


def lagged(data: np.ndarray, lags: int) -> tuple[np.ndarray, np.ndarray]:
    """A VAR's regressors, the intercept first, and its outcomes, each (batch, terms, rows)."""
    series = data.swapaxes(1, 2)
    y = np.ascontiguousarray(series[:, :, lags:])
    past = [series[:, :, lags - lag : -lag] for lag in range(1, lags + 1)]
    return np.concatenate([np.ones_like(y[:, :1]), *past], axis=1), y


def paths(slopes: np.ndarray, impact: np.ndarray, horizon: int) -> np.ndarray:
    """(..., m, lags * m) slopes and (..., m, shocks) impacts -> (..., horizon + 1, m, shocks)"""
    *batch, m, size = slopes.shape
    # The latest period comes first, so that a state is a slice.
    values = np.zeros((*batch, horizon * m + size, impact.shape[-1]))
    values[..., horizon * m : (horizon + 1) * m, :] = impact
    for at in range(horizon * m, 0, -m):
        values[..., at - m : at, :] = slopes @ values[..., at : at + size, :]
    return values[..., : (horizon + 1) * m, :].reshape(*batch, horizon + 1, m, -1)[..., ::-1, :, :]
