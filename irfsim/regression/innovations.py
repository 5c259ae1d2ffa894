"""The forecast errors that `volatility_robust` needs of a projection with no VAR of its own."""

import numpy as np

from irfsim.kernels.batch import Batch


def var_innovations(data: np.ndarray, lags: int) -> np.ndarray:
    """Those of a VAR in (batch, periods, m) data, with fewer lags if the sample is short."""
    periods, m = data.shape[1:]
    return Batch.scaled(data)[0].var(max(min(lags, (periods - m - 2) // (m + 1)), 0)).shocks
