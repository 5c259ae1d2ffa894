"""Maximising a batch of smooth functions of a few variables."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

Objective = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""(items, points) -> values: (n,) positions in the batch, (n, count, variables) -> (n, count)."""

_SPACING = 2e-3
_LONGEST_STEP = 1.0
_SMALL_STEP = 1e-3
_SMALL_GAIN = 1e-9
_ITERATIONS = 100


def maximize(objective: Objective, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Local maxima from (batch, variables) starting points, and whether each search converged.

    Newton's method on finite differences, for variables whose natural scale is about one. An
    item stops by its own rule, so its result does not depend on the others.
    """
    count, size = start.shape
    axes = np.eye(size)
    corners = [axes[i] + axes[j] for i, j in combinations(range(size), 2)]
    stencil = _SPACING * np.vstack([np.zeros(size), axes, -axes, *corners])
    point, step = start.copy(), np.zeros_like(start)
    best, converged = np.full(count, -np.inf), np.zeros(count, dtype=bool)
    active = np.arange(count)
    for _ in range(_ITERATIONS):
        values = objective(active, (point + step)[active, None] + stencil)
        finite = np.isfinite(values).all(axis=1)
        better = finite & (values[:, 0] > best[active])
        moved, overshot = active[better], active[~better]
        point[moved] += step[moved]
        best[moved] = values[better, 0]
        step[moved], gain = _newton_step(values[better], size)
        step[overshot] /= 4
        short = np.abs(step[active]).max(axis=1) < _SMALL_STEP
        converged[active] = short & np.isfinite(best[active])
        converged[moved] |= gain < _SMALL_GAIN
        active = active[~(short | converged[active])]
        if not len(active):
            break
    # Convergence is quadratic, so the last step, unchecked, squares the error.
    return point + step, converged


def _newton_step(values: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """An uphill step from the values on the stencil, and the gain that the slope promises."""
    rises = values[:, 1:] - values[:, :1]
    ahead, behind, corners = np.split(rises, [size, 2 * size], axis=1)
    slope = (ahead - behind) / (2 * _SPACING)
    hessian = (ahead + behind)[:, :, None] * np.eye(size)
    for corner, (i, j) in enumerate(combinations(range(size), 2)):
        hessian[:, j, i] = corners[:, corner] - ahead[:, i] - ahead[:, j]
    curvature, directions = np.linalg.eigh(hessian / _SPACING**2)
    along = np.sum(directions * slope[:, :, None], axis=1)
    # Curvature of the wrong sign, or too little of it, gives the longest step uphill.
    lengths = along / np.maximum(np.maximum(-curvature, np.abs(along) / _LONGEST_STEP), 1e-12)
    return np.sum(directions * lengths[:, None], axis=2), np.sum(along * lengths, axis=1)
