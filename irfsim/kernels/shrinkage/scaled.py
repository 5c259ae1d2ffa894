"""Standardised data, which the shrinkage estimators share."""

from typing import NamedTuple

import numpy as np

from irfsim.kernels.lanes import pack
from irfsim.kernels.var.fit import fit_lanes
from irfsim.kernels.var.lagged import standardize


class Scaled(NamedTuple):
    data: np.ndarray
    """(batch, periods, m)"""
    mean: np.ndarray
    scale: np.ndarray
    redundant: np.ndarray
    """Whether the other series determine one at once, which makes responses meaningless. Exact
    relations that involve lags are harmless, and usual when the shock is observed."""

    @classmethod
    def of(cls, data: np.ndarray) -> "Scaled":
        scaled, mean, scale = standardize(data)
        return cls(scaled, mean, scale, fit_lanes(pack(scaled), len(data), 1).collinear)

    def take(self, items: slice) -> "Scaled":
        return Scaled(*(values[items] for values in self))
