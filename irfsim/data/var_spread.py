"""A spread of processes that could each have produced a data set.

One fitted VAR would flatter the VAR estimator with the same lags.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from irfsim.data.var_calibration import fit_checked, lag_matrices
from irfsim.kernels.lanes import LANES, pack
from irfsim.kernels.shrinkage.draws import draw_normal_inverse_wishart
from irfsim.kernels.var.dynamics import largest_root, residuals
from irfsim.kernels.var.fit import fit_lanes
from irfsim.kernels.var.lag_order import var_order
from irfsim.kernels.var.lagged import lag_matrix, standardize

DRAWS = 2
"""Random processes of each sort, at each of two lag orders."""
MOVING_AVERAGE_SIZE = 0.5
"""A standardised moving-average coefficient's sd, in standard errors of an autocorrelation."""
_INVERTIBLE_ROOT = 0.98
_DIGITS = 9


@dataclass(frozen=True)
class _Process:
    slopes: np.ndarray
    covariance: np.ndarray
    moving_average: np.ndarray | None = None


def longest_order(periods: int, size: int) -> int:
    """The most lags that leave twice as many rows as regressors."""
    return (periods - 2) // (2 * size + 1)


def bic_order(values: np.ndarray, most: int) -> int:
    return int(var_order(fit_lanes(pack(standardize(values[None])[0]), 1, most), "bic")[0])


def var_spread(
    values: np.ndarray,
    names: tuple[str, ...],
    long: int,
    *,
    instrumented: bool,
    radius: float,
    generator: np.random.Generator,
) -> dict[str, dict[str, dict[str, Any]]]:
    """`var` and `varma` entries, by scenario and label. No root exceeds `radius`."""
    longest = _fitted(values, names, long)
    short = bic_order(values, max(long // 2, 1))
    fits = {lags: _fitted(values, names, lags) for lags in (short, (short + long) // 2)}
    scenarios = {
        "short lags": {f"VAR({short})": fits[short]},
        "long lags": {f"VAR({long})": longest},
        "uncertain": {
            f"VAR({lags}) draw {number}": draw
            for lags, fit in fits.items()
            for number, draw in enumerate(_posterior_draws(values, fit, generator), start=1)
        },
        "moving average": {
            f"VARMA({lags}, {long}) draw {number + 1}": replace(
                fit, moving_average=_moving_average(fit, long, len(values), generator)
            )
            for lags, fit in fits.items()
            for number in range(DRAWS)
        },
    }
    if instrumented:
        scenarios["invertible"] = {
            f"VAR({lags})": _invertible(values, names, lags) for lags in fits
        }
    return {
        scenario: {
            f"{scenario}: {label}": _entry(process, values, names, radius)
            for label, process in members.items()
        }
        for scenario, members in scenarios.items()
    }


def _fitted(values: np.ndarray, names: tuple[str, ...], lags: int) -> _Process:
    fit = fit_checked(values, names, lags)
    return _Process(fit.slopes[0], fit.covariance[0])


def _posterior_draws(
    values: np.ndarray, fit: _Process, generator: np.random.Generator
) -> list[_Process]:
    """From the normal-inverse-Wishart posterior under a flat prior."""
    size, count = fit.slopes.shape
    regressors = lag_matrix(values, count // size)[:, 1:]
    spread = np.linalg.inv(np.linalg.qr(regressors - regressors.mean(axis=0), mode="r"))
    freedom = len(regressors) - count - 1
    scatter_root = np.linalg.cholesky(freedom * fit.covariance)
    slopes, roots = draw_normal_inverse_wishart(
        fit.slopes, spread, scatter_root, freedom, LANES, generator
    )
    return [_Process(slopes[..., i], roots[..., i] @ roots[..., i].T) for i in range(DRAWS)]


def _moving_average(
    fit: _Process, lags: int, periods: int, generator: np.random.Generator
) -> np.ndarray:
    """[M_1 ... M_q], with independent normal entries in the basis of unit-variance shocks."""
    root = np.linalg.cholesky(fit.covariance)
    standard = generator.normal(0, MOVING_AVERAGE_SIZE / np.sqrt(periods), (lags, *root.shape))
    return -_within(-np.hstack(list(root @ standard @ np.linalg.inv(root))), _INVERTIBLE_ROOT)


def _invertible(values: np.ndarray, names: tuple[str, ...], lags: int) -> _Process:
    """The proxy SVAR's world: the instrument is white noise, and its lags predict nothing."""
    size, variables = len(names), values[None, :, 1:]
    fit = fit_checked(variables[0], names[1:], lags)
    errors = residuals(variables, fit.intercept, fit.slopes)[0]
    slopes = np.zeros((size, lags, size))
    slopes[1:, :, 1:] = fit.slopes[0].reshape(size - 1, lags, size - 1)
    covariance = np.cov(np.column_stack([values[lags:, 0], errors]).T)
    return _Process(slopes.reshape(size, -1), covariance)


def _within(slopes: np.ndarray, radius: float) -> np.ndarray:
    """All the roots shrunk in proportion, if the largest is over `radius`."""
    size, count = slopes.shape
    ratio = radius / max(float(largest_root(slopes[None])[0]), radius)
    return slopes * ratio ** (1 + np.arange(count) // size)


def _rounded(values: np.ndarray) -> np.ndarray:
    return np.reshape([float(f"{value:.{_DIGITS}g}") for value in values.flat], values.shape)


def _entry(
    process: _Process, values: np.ndarray, names: tuple[str, ...], radius: float
) -> dict[str, Any]:
    """Started from the data's first rows, with the intercept that fits the data's means."""
    slopes = _rounded(_within(process.slopes, radius))
    lags = slopes.shape[1] // len(names)
    intercept = values[lags:].mean(axis=0) - slopes @ lag_matrix(values, lags)[:, 1:].mean(axis=0)
    entry = {
        "kind": "var",
        "variables": list(names),
        "intercept": _rounded(intercept).tolist(),
        "coefficients": lag_matrices(slopes),
        "covariance": _rounded((process.covariance + process.covariance.T) / 2).tolist(),
        "initial_values": _rounded(values[:lags]).tolist(),
    }
    if process.moving_average is not None:
        entry |= {"kind": "varma", "moving_average": lag_matrices(_rounded(process.moving_average))}
    return entry
