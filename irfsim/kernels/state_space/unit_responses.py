"""Moving averages whose coefficients differ from unit to unit."""

from typing import Any

import numpy as np

from irfsim.kernels.jit import compiled
from irfsim.kernels.lanes import LANES, load, splat, sqrt, store


@compiled
def _fill_coefficients(roots: np.ndarray, ar: int, scale: Any, out: np.ndarray) -> None:
    """Those of prod(1 - θL) / prod(1 - φL), with a sum of squares of `scale` squared. The first
    `ar` roots are the φ."""
    out[:] = 0.0
    out[0] = 1.0
    for which in range(len(roots)):
        root, previous = load(roots, which), splat(1.0)
        for lag in range(1, len(out)):
            current = load(out, lag)
            if which < ar:
                previous = current + root * previous
                store(out, lag, previous)
            else:
                store(out, lag, current - root * previous)
                previous = current
    squares = splat(0.0)
    for lag in range(len(out)):
        squares += load(out, lag) * load(out, lag)
    factor = scale / sqrt(squares)
    for lag in range(len(out)):
        store(out, lag, load(out, lag) * factor)


@compiled
def fill_moving_averages(
    roots: np.ndarray,
    ar: int,
    scales: np.ndarray,
    common: np.ndarray,
    own: np.ndarray,
    out: np.ndarray,
) -> None:
    """The sum of three moving averages, for units in groups of LANES: `out` is (groups, periods,
    LANES).

    `roots` is (groups, 3, roots, LANES) and `scales` (groups, 3, LANES). The first two averages are
    of the (2, lags + periods) `common` shocks, the third of the (groups, lags + periods, LANES)
    `own`.
    """
    lags = common.shape[1] - out.shape[1]
    weights = np.empty((3, lags + 1, LANES))
    for group in range(len(out)):
        for which in range(3):
            _fill_coefficients(
                roots[group, which], ar, load(scales, (group, which)), weights[which]
            )
        for t in range(out.shape[1]):
            first, second, third = splat(0.0), splat(0.0), splat(0.0)
            for lag in range(lags + 1):
                then = lags + t - lag
                first += load(weights, (0, lag)) * splat(common[0, then])
                second += load(weights, (1, lag)) * splat(common[1, then])
                third += load(weights, (2, lag)) * load(own, (group, then))
            store(out, (group, t), first + second + third)
