"""How what a VAR reports changes with its slopes, its impact vector and its covariance."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from irfsim.core.problem import Problem
from irfsim.identification.scheme import Impact
from irfsim.kernels.var.dynamics import moving_average
from irfsim.kernels.var.lagged import lag_matrix
from irfsim.quantities.quantity import cholesky_paths, quantity_of


class Gradient(NamedTuple):
    """One horizon's derivatives, over `size`: a response that has all but died out would
    underflow when squared."""

    by_slopes: np.ndarray
    """(batch, rows, m, lags * m)"""
    by_impact: np.ndarray
    """(batch, rows, m)"""
    by_covariance: np.ndarray | None
    """(batch, rows, m, m): in inv(L) S inv(L)', where S enters other than by the impact."""
    by_path: np.ndarray
    """(batch, rows, m, periods): the effect of an innovation to the path in each period."""
    size: np.ndarray
    """(batch, rows)"""


def derivatives(impact: Impact, problem: Problem) -> Iterator[Gradient]:
    """At each kept horizon. The slopes may be bias-corrected, and leave out the fit's last lags."""
    slopes, root, quantity = impact.slopes, impact.fit.covariance_root, quantity_of(problem)
    lags = slopes.shape[2] // slopes.shape[1]
    matrices = moving_average(slopes, problem.horizon)
    paths = (matrices @ impact.vector[:, None, :, None])[..., 0]
    every = cholesky_paths(matrices, root) if quantity.needs_every_shock else None
    own, others = _lagged(paths, lags), None if every is None else _lagged(every, lags)
    for by_path, by_others in quantity.sensitivities(matrices, paths, problem, every):
        by_impact, periods = by_path[..., 0].copy(), by_path.shape[3]
        by_slopes, by_covariance = by_path @ own[:, :, :periods], None
        if by_others is not None and others is not None:
            by_slopes += (by_others @ others[:, :, :, :periods]).sum(axis=2)
            by_covariance = by_others[..., 0] @ root[:, None] / 2
        if (through_impact := impact.scheme.slope_gradient(impact, slopes, by_impact)) is not None:
            by_slopes += through_impact
        size = np.abs(by_slopes).max(axis=(2, 3)) + np.abs(by_impact).max(axis=2)
        size = np.where(size > 0, size, 1.0)
        for values in (by_slopes, by_path, by_covariance):
            if values is not None:
                values /= size[..., None, None]
        yield Gradient(by_slopes, by_impact / size[..., None], by_covariance, by_path, size)


def _lagged(paths: np.ndarray, lags: int) -> np.ndarray:
    """(batch, ..., periods, m) -> (batch, 1, ..., periods, lags * m), with zeros before impact."""
    zeros = np.zeros((*paths.shape[:-2], lags, paths.shape[-1]))
    return lag_matrix(np.concatenate([zeros, paths], axis=-2), lags)[:, None, ..., 1:]
