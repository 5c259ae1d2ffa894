"""Series from simulated factors."""

import numpy as np

from irfsim.kernels.jit import compiled


@compiled
def _fill_panel(
    factors: np.ndarray, loadings: np.ndarray, ar: np.ndarray, panel: np.ndarray
) -> None:
    periods, count = panel.shape[1:]
    for item in range(len(panel)):
        series = panel[item]
        for t in range(1, periods):
            for lag in range(min(t, len(ar))):
                for i in range(count):
                    series[t, i] += ar[lag, i] * series[t - 1 - lag, i]
        for t in range(periods):
            for k in range(len(loadings)):
                value = factors[item, t, k]
                for i in range(count):
                    series[t, i] += loadings[k, i] * value


def factor_panel(
    factors: np.ndarray, loadings: np.ndarray, ar: np.ndarray, innovations: np.ndarray
) -> np.ndarray:
    """Loadings times factors, plus an autoregression of each series' own innovations from zero.

    `factors` is (batch, periods, k), `loadings` (n, k), `ar` (n, lags), and `innovations`
    (batch, periods, n), which is the result's shape.
    """
    panel = np.array(innovations, dtype=float, order="C")
    _fill_panel(np.ascontiguousarray(factors), loadings.T.copy(), ar.T.copy(), panel)
    return panel
