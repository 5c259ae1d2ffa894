"""The forecast errors that `volatility_robust` needs of a projection with no VAR of its own."""

import numpy as np

from irfsim.kernels.batch import Batch
from irfsim.kernels.var.unmodelled import Unmodelled


def var_innovations(data: np.ndarray, lags: int, terms: Unmodelled | None = None) -> np.ndarray:
    """Those of a VAR in (batch, periods, m) data, with fewer lags if the sample is short."""
    periods, m = data.shape[1:]
    room = (periods - m - 2 - (0 if terms is None else terms.size)) // (m + 1)
    return Batch.scaled(data, terms=terms)[0].var(max(min(lags, room), 0)).shocks
