"""The one kind of collinearity that makes responses meaningless."""

import numpy as np

from irfsim.kernels.lanes import pack
from irfsim.kernels.var.fit import fit_lanes
from irfsim.kernels.var.lagged import standardize


def redundant_series(data: np.ndarray) -> np.ndarray:
    """Which of (batch, periods, m) data sets have a series that the others determine at once.

    Exact relations that involve lags are harmless, and usual when the shock is observed.
    """
    return fit_lanes(pack(standardize(data)[0]), len(data), 1).collinear
