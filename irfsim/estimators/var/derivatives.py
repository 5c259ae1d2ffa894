"""How a VAR's responses change with its slopes and its impact vector."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from irfsim.identification.scheme import Impact
from irfsim.kernels.var.dynamics import moving_average
from irfsim.kernels.var.lagged import lag_matrix


class Gradient(NamedTuple):
    """One horizon's derivatives, over `size`: a response that has all but died out would
    underflow when squared."""

    by_slopes: np.ndarray
    """(batch, rows, m, lags * m)"""
    by_impact: np.ndarray
    """(batch, rows, m)"""
    by_path: np.ndarray
    """(batch, rows, m, periods): the effect of an innovation to the path in each period."""
    size: np.ndarray
    """(batch, rows)"""


def derivatives(impact: Impact, slopes: np.ndarray) -> Iterator[Gradient]:
    """At each kept horizon. `slopes` may be bias-corrected, and leave out the fit's last lags."""
    problem = impact.problem
    count, m, width = slopes.shape
    matrices = moving_average(slopes, problem.horizon)
    paths = (matrices @ impact.vector[:, None, :, None])[..., 0]
    padded = np.concatenate([np.zeros((count, width // m, m)), paths], axis=1)
    lagged_paths = lag_matrix(padded, width // m)[:, None, :, 1:]
    estimate = problem.report(paths)
    # (batch, responses, innovations, horizons)
    effects = np.moveaxis(matrices, 1, 3)
    summed = np.swapaxes(effects[:, list(problem.responses)], 1, 2)
    summed = np.swapaxes(problem.accumulate(summed), 1, 2)
    for h in problem.horizons:
        by_path = np.zeros((*summed.shape[:3], max(h, problem.lead) + 1))
        by_path[..., : h + 1] = summed[..., h::-1]
        if problem.scale == "unit":
            divisor = effects[:, None, problem.impulse, :, problem.lead :: -1]
            by_path[..., : problem.lead + 1] -= estimate[:, :, h, None, None] * divisor
            by_path /= paths[:, problem.lead, problem.impulse, None, None, None]
        by_impact = by_path[..., 0].copy()
        by_slopes = by_path @ lagged_paths[:, :, : by_path.shape[3]]
        if (through_impact := impact.scheme.slope_gradient(impact, slopes, by_impact)) is not None:
            by_slopes += through_impact
        size = np.abs(by_slopes).max(axis=(2, 3)) + np.abs(by_impact).max(axis=2)
        size = np.where(size > 0, size, 1.0)
        by_slopes /= size[..., None, None]
        by_path /= size[..., None, None]
        yield Gradient(by_slopes, by_impact / size[..., None], by_path, size)
