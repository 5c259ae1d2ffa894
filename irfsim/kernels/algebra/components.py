"""Principal components of a wide panel."""

import numpy as np

from irfsim.kernels.var.lagged import standardize


def principal_components(panel: np.ndarray, count: int) -> np.ndarray:
    """The first components of the standardised series: (batch, periods, n) -> (..., count).

    Each is signed so that its largest loading is positive.
    """
    from scipy.linalg import eigh

    scaled = standardize(panel)[0]
    width = panel.shape[2]
    components = np.full((*panel.shape[:2], count), np.nan)
    for series, out in zip(scaled, components, strict=True):
        if np.isfinite(series).all():
            _, rising = eigh(series.T @ series, subset_by_index=(width - count, width - 1))
            vectors = rising[:, ::-1]
            signs = np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(count)])
            out[:] = series @ (vectors * signs)
    return components
